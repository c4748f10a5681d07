//! Grammars as users of the library hold them, and the choice of one for a format and a prior.

use std::fmt;
use std::sync::Arc;

use super::{Error, Version};
use crate::syntax::{self, Catalogue, Language};

/// A language that synz can parse: a built-in one, or one read from a `.lalrpop` file. Clones
/// share their tables.
///
/// ```
/// let source = r#"
///     grammar;
///     pub Sum: () = { Number ("+" Number)* };
///     Number: () = r"[0-9]+";
/// "#;
/// let sums = synz::Grammar::from_source(source, None)?;
/// let content = "1 + 22 + 333 + ".repeat(50);
/// let archive = synz::Options::new().grammar(sums).compress(content.as_bytes())?;
/// // The archive carries the grammar, so it opens without it.
/// assert_eq!(synz::decompress(&archive)?, content.as_bytes());
/// # Ok::<(), synz::Error>(())
/// ```
#[derive(Clone)]
pub struct Grammar(Origin);

#[derive(Clone)]
enum Origin {
    Builtin(&'static Language),
    Loaded(Arc<Loaded>),
}

struct Loaded {
    language: Language,
    /// What it was made of, for a prior to hold.
    source: String,
    start: Option<String>,
}

impl Grammar {
    /// The built-in grammar of this name, such as `pascal`, `xml`, `json` or `text`.
    pub fn builtin(name: &str) -> Option<Grammar> {
        syntax::builtin(name).map(Grammar::of_builtin)
    }

    /// Reads the text of a `.lalrpop` file. `start` picks one of several `pub` symbols; without
    /// it, the first one that parses is used.
    ///
    /// # Errors
    ///
    /// [`Error::BadGrammar`], with the line of each mistake.
    pub fn from_source(source: &str, start: Option<&str>) -> Result<Grammar, Error> {
        let loaded = Language::load("grammar", source, start);
        loaded
            .map(|language| Grammar::of_loaded(language, source, start))
            .map_err(|report| Error::BadGrammar(report.to_string()))
    }

    /// The number by which an archive asks for a grammar that it does not carry. It depends on the
    /// productions, the rules' names, and the tokens' fixed spellings, classes and roles. Comments
    /// and actions do not change it, and a pattern does only by changing its token's class.
    pub fn fingerprint(&self) -> u32 {
        self.language().grammar().fingerprint()
    }

    pub(crate) fn of_builtin(language: &'static Language) -> Grammar {
        Grammar(Origin::Builtin(language))
    }

    pub(crate) fn of_loaded(language: Language, source: &str, start: Option<&str>) -> Grammar {
        Grammar(Origin::Loaded(Arc::new(Loaded {
            language,
            source: source.into(),
            start: start.map(String::from),
        })))
    }

    /// The text of its file and the chosen start symbol, unless it is built in.
    pub(super) fn source(&self) -> Option<(&str, Option<&str>)> {
        match &self.0 {
            Origin::Builtin(_) => None,
            Origin::Loaded(loaded) => Some((&loaded.source, loaded.start.as_deref())),
        }
    }

    /// The fingerprint of its table as a format knows it.
    pub(super) fn fingerprint_in(&self, version: Version) -> u32 {
        version.table(self.language().grammar()).fingerprint()
    }

    pub(crate) fn language(&self) -> &Language {
        match &self.0 {
            Origin::Builtin(language) => language,
            Origin::Loaded(loaded) => &loaded.language,
        }
    }

    pub(crate) fn is(&self, other: &Grammar) -> bool {
        std::ptr::eq(self.language(), other.language())
    }

    /// A built-in as format 1 has it. Any other grammar stays as it is.
    pub(crate) fn in_format_1(self) -> Grammar {
        let released = match self.0 {
            Origin::Builtin(language) => Catalogue::Format1.named(language.name()),
            Origin::Loaded(_) => None,
        };
        released.map_or(self, Grammar::of_builtin)
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Grammar({:?})", self.language().name())
    }
}
