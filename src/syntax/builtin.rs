//! The languages that `build.rs` made from `grammars/`, and the choice among them.

use std::path::Path;
use std::sync::OnceLock;

use super::{Automata, Dfa, Language};
use crate::grammar::compiled::Compiled;
use crate::grammar::image::Image;

/// How much of a text's start is searched for the signs of a language.
const SAMPLE: usize = 1 << 14;

/// Endings that are put after a file's own: those of templates and of backups.
const ADDED_ENDINGS: [&str; 6] = [".in", ".orig", ".bak", ".old", ".example", "~"];

/// See [`crate::grammar::Detection`].
struct Builtin {
    name: &'static str,
    endings: &'static [&'static str],
    is_default: bool,
    names: &'static [&'static str],
    yields: bool,
    is_fallback: bool,
    /// The image of the automaton of its `content`.
    content: &'static [u8],
    /// That of its tables, and then of its lexer's automata.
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
            let (compiled, matcher) = <(Compiled, Automata)>::take(&mut &*self.image);
            let mut language = Language::new(self.name, compiled, Box::new(matcher));
            language.prior = self.prior;
            language.endings = self.endings;
            language
        })
    }

    /// How much of a text's start its `content` matches.
    fn claim(&self, text: &[u8]) -> usize {
        let sample = &text[..text.len().min(SAMPLE)];
        Dfa::take(&mut &*self.content).longest(sample).len
    }
}

/// A name without what is added to that of a rotated log, a backup or a template.
fn original_name(name: &str) -> Option<&str> {
    let undated = name.trim_end_matches(|it| matches!(it, '0'..='9' | '.' | '-' | '_'));
    let is_rotated = name[undated.len()..].starts_with(['.', '-']);
    let mut endings = ADDED_ENDINGS.iter();
    (endings.find_map(|ending| name.strip_suffix(ending))).or(is_rotated.then_some(undated))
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
        let plain = self.builtins().find(|builtin| builtin.is_default);
        plain.expect("build.rs insists on a default").language()
    }

    /// The language that claims the file's name, or else the most of its start, or else the
    /// default. `content` has been through [`super::encoding::undo`].
    pub fn detect(self, file_name: Option<&Path>, content: &[u8]) -> &'static Language {
        let builtin = match file_name.and_then(|name| self.by_name(name)) {
            Some(named) if !named.yields || named.claim(content) > 0 => Some(named),
            named => self.by_content(content).or(named),
        };
        builtin.map_or_else(|| self.plain(), Builtin::language)
    }

    /// What to try, before plain text, for a file that is not in the language of the `first` guess.
    pub fn second_guesses(
        self,
        first: &Language,
        file_name: Option<&Path>,
        content: &[u8],
    ) -> Vec<&'static Language> {
        if self == Catalogue::Format1 {
            return Vec::new();
        }
        let claimed = self.by_content(content);
        let last = match file_name.and_then(|name| self.by_name(name)) {
            Some(named) if named.yields => Some(named),
            // Prose can start as anything does.
            None if claimed.is_some_and(|it| it.name == first.name()) => None,
            _ => self.builtins().find(|builtin| builtin.is_fallback),
        };
        let guesses = claimed
            .into_iter()
            .chain(last)
            .filter(|it| it.name != first.name());
        guesses.map(Builtin::language).collect()
    }

    fn by_name(self, path: &Path) -> Option<&'static Builtin> {
        let name = path.file_name()?.to_string_lossy().to_ascii_lowercase();
        let claimant = |name: &str| {
            let mut builtins = self.builtins();
            builtins.find(|it| {
                it.names.contains(&name) || it.endings.iter().any(|it| name.ends_with(it))
            })
        };
        let original = || original_name(&name).filter(|_| self != Catalogue::Format1);
        claimant(&name).or_else(|| claimant(original()?))
    }

    fn by_content(self, content: &[u8]) -> Option<&'static Builtin> {
        let claims = self
            .builtins()
            .map(|builtin| (builtin.claim(content), builtin));
        let (length, builtin) = claims.max_by_key(|&(length, _)| length)?;
        (length > 0).then_some(builtin)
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
