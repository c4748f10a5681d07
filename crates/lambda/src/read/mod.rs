//! Terms from text, through `terms.lalrpop`, which is this crate's copy of synz's `lambda` grammar.

mod escapes;
mod form;
mod reader;

use std::fmt::Display;
use std::ops::Range;
use std::sync::LazyLock;

pub use form::{Form, forms};

use super::infer::explain;
use super::print::Spelled;
use super::term::Term;
use reader::Reader;
use synz_syntax::{Language, Tree};

/// The language of terms.
pub fn language() -> &'static Language {
    static LANGUAGE: LazyLock<Language> = LazyLock::new(|| {
        let loaded = Language::load("lambda.lalrpop", include_str!("terms.lalrpop"), None);
        loaded.expect("the grammar of terms is sound")
    });
    &LANGUAGE
}

/// What a name means inside its own definition.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Lets {
    /// What it meant outside: a `let` is a redex.
    #[default]
    Plain,
    /// The value itself, through a fixed-point combinator, as in Tromp's files.
    Recursive,
}

/// A message about a place in a term's text.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{line}:{column}: {message}\n    {excerpt}\n    {carets}")]
pub struct Diagnostic {
    pub line: usize,
    pub column: usize,
    pub message: String,
    excerpt: String,
    carets: String,
}

impl Diagnostic {
    /// The most characters that are shown before the place, and from it on.
    const SHOWN: usize = 48;

    pub fn new(text: &[u8], span: Range<usize>, message: impl Display) -> Self {
        let is_break = |byte: &u8| *byte == b'\n';
        let shown = |bytes: &[u8]| -> Vec<char> {
            let blank = |letter: char| if letter.is_control() { ' ' } else { letter };
            String::from_utf8_lossy(bytes).chars().map(blank).collect()
        };
        let before = shown(
            text[..span.start]
                .rsplit(is_break)
                .next()
                .unwrap_or_default(),
        );
        let rest = text[span.start..]
            .split(is_break)
            .next()
            .unwrap_or_default();
        let marked = shown(&rest[..span.len().min(rest.len())]).len();
        let lead = &before[before.len().saturating_sub(Self::SHOWN)..];
        let excerpt: String = lead
            .iter()
            .chain(shown(rest).iter().take(Self::SHOWN))
            .collect();
        Diagnostic {
            line: text[..span.start].split(is_break).count(),
            column: before.len() + 1,
            message: message.to_string(),
            excerpt: excerpt.trim_end().into(),
            carets: " ".repeat(lead.len()) + &"^".repeat(marked.clamp(1, Self::SHOWN)),
        }
    }
}

/// A term, and how it was written.
pub struct Written {
    pub term: Term,
    /// For each node, its bytes in the text.
    spans: Vec<Range<u32>>,
    /// The first constant that stands inside a definition of the same name.
    recursion: Option<Range<u32>>,
    /// For each parenthesis that starts a term, how many arguments follow it.
    pub applied: Vec<u32>,
}

fn widened(span: &Range<u32>) -> Range<usize> {
    span.start as usize..span.end as usize
}

impl Written {
    pub fn read(text: &[u8], lets: Lets) -> Result<Self, Diagnostic> {
        if u32::try_from(text.len()).is_err() {
            return Err(Diagnostic::new(
                b"",
                0..0,
                "the text of a term must be shorter than 4 GiB",
            ));
        }
        let parse = language().parse(text);
        if let Some(error) = parse.errors.first() {
            let start = error.offset(text);
            let end = error.found.map_or(start, |token| token.end as usize);
            return Err(Diagnostic::new(
                text,
                start..end,
                error.message(language().grammar(), text),
            ));
        }
        Reader::new(text, &parse.tree, lets, true)
            .run()
            .map_err(|span| {
                let message = r#"unknown escape; there are \\ \" \' \n \r \t \0 \xFF and \u{3bb}"#;
                Diagnostic::new(text, widened(&span), message)
            })
    }

    /// The term of any parse tree, recovered or not. A constant's name is its token, quotes and all.
    pub fn verbatim(text: &[u8], tree: &Tree) -> Self {
        let written = Reader::new(text, tree, Lets::Plain, false).run();
        written.expect("only escapes can be wrong")
    }

    /// Where and why the term has no simple type.
    pub fn type_error(&self, text: &[u8]) -> Option<Diagnostic> {
        let error = explain(&self.term)?;
        Some(Diagnostic::new(
            text,
            widened(&self.spans[error.node as usize]),
            error,
        ))
    }

    /// A definition that looks as if it was meant to be recursive.
    pub fn recursion(&self, text: &[u8]) -> Option<Diagnostic> {
        let span = widened(self.recursion.as_ref()?);
        let message = format!(
            "{} is a constant here, since a let is not recursive",
            Spelled(&text[span.clone()])
        );
        Some(Diagnostic::new(text, span, message))
    }
}

/// The term that `text` spells.
pub fn read(text: impl AsRef<[u8]>) -> Result<Term, Diagnostic> {
    Ok(Written::read(text.as_ref(), Lets::Plain)?.term)
}
