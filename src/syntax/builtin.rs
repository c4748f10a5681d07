//! The languages that `build.rs` made from `grammars/`, and the choice among them.

use std::path::Path;
use std::sync::OnceLock;

use logos::Logos;

use super::{Language, Match, Matcher};
use crate::grammar::compiled::Compiled;
use crate::grammar::image::Image;

/// How much of a text's start is searched for the signs of a language.
const SAMPLE: usize = 1 << 14;

type Generated = fn(usize, &[u8]) -> Match;

struct Builtin {
    name: &'static str,
    endings: &'static [&'static str],
    is_default: bool,
    content: Generated,
    matcher: Generated,
    image: &'static [u8],
    fingerprint: u32,
    /// The file `NAME.prior` beside the grammar's.
    prior: Option<&'static [u8]>,
    language: OnceLock<Language>,
}

include!(concat!(env!("OUT_DIR"), "/builtins.rs"));

impl Builtin {
    fn language(&'static self) -> &'static Language {
        self.language.get_or_init(|| {
            let compiled = Compiled::take(&mut &*self.image);
            let mut language = Language::new(self.name, compiled, Box::new(Lexer(self.matcher)));
            language.prior = self.prior;
            language.endings = self.endings;
            language
        })
    }
}

struct Lexer(Generated);

impl Matcher for Lexer {
    fn longest(&self, mode: usize, text: &[u8]) -> Match {
        self.0(mode, text)
    }
}

/// Runs a logos lexer once.
#[inline]
fn longest<'a, Mode>(text: &'a [u8], number: fn(Mode) -> u16) -> Match
where
    Mode: Logos<'a, Source = [u8], Extras = ()>,
{
    let mut lexer = Mode::lexer(text);
    let rule = lexer.next().and_then(Result::ok).map(number);
    let looked = lexer.span().end;
    Match {
        rule,
        len: if rule.is_some() { looked } else { 0 },
        looked,
    }
}

/// A set of built-in languages. A grammar file that both have is one [`Language`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Catalogue {
    /// Those of `grammars/`.
    Current,
    /// Those of `grammars/frozen/`, as synz 1.0.0 had them.
    Format1,
}

impl Catalogue {
    fn builtins(self) -> impl Iterator<Item = &'static Builtin> {
        let list = match self {
            Catalogue::Current => CURRENT,
            Catalogue::Format1 => FORMAT_1,
        };
        list.iter().copied()
    }

    /// In the order of their names.
    pub fn languages(self) -> impl Iterator<Item = &'static Language> {
        self.builtins().map(Builtin::language)
    }

    /// The language whose table has this fingerprint. The others are not loaded for it.
    pub fn with_table(self, fingerprint: u32) -> Option<&'static Language> {
        let builtin = self.builtins().find(|it| it.fingerprint == fingerprint)?;
        Some(builtin.language())
    }

    /// The language whose file is `NAME.lalrpop`.
    pub fn named(self, name: &str) -> Option<&'static Language> {
        let builtin = self.builtins().find(|builtin| builtin.name == name)?;
        Some(builtin.language())
    }

    /// The language of the files that no other claims.
    pub fn plain(self) -> &'static Language {
        self.detect(None, b"")
    }

    /// The language that claims the file's ending, or else the most of its start, or else the
    /// default. `content` has been through [`super::encoding::undo`].
    pub fn detect(self, file_name: Option<&Path>, content: &[u8]) -> &'static Language {
        let name = file_name.map_or(&[][..], |path| path.as_os_str().as_encoded_bytes());
        let name = name.to_ascii_lowercase();
        let by_ending = self.builtins().find(|builtin| {
            let mut endings = builtin.endings.iter();
            endings.any(|ending| name.ends_with(ending.as_bytes()))
        });
        let by_content = || {
            let sample = &content[..content.len().min(SAMPLE)];
            let claim = |builtin: &&Builtin| ((builtin.content)(0, sample).len, builtin.is_default);
            self.builtins().max_by_key(claim)
        };
        let builtin = by_ending.or_else(by_content);
        builtin.expect("build.rs insists on a default").language()
    }
}

/// All current built-in languages, in the order of their names.
pub fn builtins() -> impl Iterator<Item = &'static Language> {
    Catalogue::Current.languages()
}

/// The current built-in language of this name.
pub fn builtin(name: &str) -> Option<&'static Language> {
    Catalogue::Current.named(name)
}

/// [`Catalogue::detect`] among the current built-in languages.
pub fn detect(file_name: Option<&Path>, content: &[u8]) -> &'static Language {
    Catalogue::Current.detect(file_name, content)
}
