//! The directives for a closer that depends on its opener: raw strings, fences, here-documents.

use regex_automata::nfa::thompson::{self, pikevm::PikeVM};
use regex_automata::util::syntax;

use super::readings::make_target;
use super::{Arguments, open};
use crate::{Atom, Class, Definition, Mistake, TerminalId, limits};

/// A kind of token that starts a stretch of text, and says how it ends.
#[derive(Debug, Clone)]
pub struct Opening {
    pub opener: TerminalId,
    /// A regular expression that finds the tag in the opener's text.
    pub tag: String,
    /// The closer is these pieces, with the tag between each two.
    pub closer: Vec<Vec<u8>>,
    pub anchor: Anchor,
    pub case_blind: bool,
    pub stretch: Stretch,
    /// Whether a body is a token for each of its lines.
    pub by_line: bool,
    /// If there are any, a body starts only after the next token of one of them.
    pub after: Vec<TerminalId>,
}

/// Where a closer counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Anchor {
    Anywhere,
    /// As the first word of a line.
    First,
    /// Alone on a line.
    Line,
}

/// What the text between an opener and its closer becomes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stretch {
    /// With the closer, a part of the opener's token.
    Token,
    /// Without the closer, a token of this terminal.
    Body(TerminalId),
    /// From the next line and with the closer, a comment of this terminal.
    Heredoc(TerminalId),
}

/// The matcher of an [`Opening::tag`], which works on bytes. Fails with the cause.
pub fn tag_matcher(regex: &str) -> Result<PikeVM, String> {
    let nfa = thompson::Config::new()
        .utf8(false)
        .nfa_size_limit(Some(limits::TAG_MATCHER_BYTES));
    let syntax = syntax::Config::new().unicode(false).utf8(false);
    let built = PikeVM::builder().syntax(syntax).thompson(nfa).build(regex);
    built.map_err(|error| match std::error::Error::source(&error) {
        Some(cause) => cause.to_string(),
        None => error.to_string(),
    })
}

pub(super) fn closer(
    arguments: &mut Arguments,
    definition: &mut Definition,
) -> Result<Opening, Mistake> {
    let opener = arguments.lexed_terminal(definition)?;
    open(definition, opener, Class::String);
    opening(opener, Stretch::Token, arguments, definition)
}

pub(super) fn body(
    arguments: &mut Arguments,
    definition: &mut Definition,
) -> Result<Opening, Mistake> {
    let opener = arguments.lexed_terminal(definition)?;
    let body = arguments.terminal(definition)?;
    make_target(definition, body, Class::String);
    opening(opener, Stretch::Body(body), arguments, definition)
}

pub(super) fn heredoc(
    arguments: &mut Arguments,
    definition: &mut Definition,
) -> Result<Opening, Mistake> {
    let opener = arguments.lexed_terminal(definition)?;
    let body = arguments.unused_terminal(definition)?;
    make_target(definition, body, Class::Prose);
    opening(opener, Stretch::Heredoc(body), arguments, definition)
}

/// Reads the tag, the closer and the options.
fn opening(
    opener: TerminalId,
    stretch: Stretch,
    arguments: &mut Arguments,
    definition: &Definition,
) -> Result<Opening, Mistake> {
    let Some(Atom::Regex(tag)) = arguments.next() else {
        return Err(arguments.expected("a regular expression for the tag, written r\"...\""));
    };
    if let Err(cause) = tag_matcher(tag) {
        return Err(arguments.mistake("this cannot find a tag").note(cause));
    }
    let closer = arguments.literal("the closer in quotes, with {} for the tag")?;
    let closer = String::from_utf8_lossy(&closer);
    let mut opening = Opening {
        opener,
        tag: tag.clone(),
        closer: closer.split("{}").map(Vec::from).collect(),
        anchor: match stretch {
            Stretch::Heredoc(_) => Anchor::Line,
            _ => Anchor::Anywhere,
        },
        case_blind: false,
        stretch,
        by_line: false,
        after: Vec::new(),
    };
    let is_body = matches!(stretch, Stretch::Body(_));
    let options = match is_body {
        true => "`line`, `first`, `case-blind`, `by-line` or `after` here, or nothing",
        false => "`line`, `first` or `case-blind` here, or nothing",
    };
    while !arguments.is_empty() {
        match arguments.word(options)? {
            "line" => opening.anchor = Anchor::Line,
            "first" => opening.anchor = Anchor::First,
            "case-blind" => opening.case_blind = true,
            "by-line" if is_body => opening.by_line = true,
            "after" if is_body => opening.after = arguments.terminals(definition)?,
            _ => return Err(arguments.expected(options)),
        }
    }
    Ok(opening)
}
