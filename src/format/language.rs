//! Grammars and priors as users of the library hold them.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use super::Error;
use crate::syntax::{self, Catalogue, Language};
use crate::text;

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
    Loaded(Arc<Language>),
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
            .map(Grammar::of_loaded)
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

    pub(crate) fn of_loaded(language: Language) -> Grammar {
        Grammar(Origin::Loaded(Arc::new(language)))
    }

    pub(crate) fn language(&self) -> &Language {
        match &self.0 {
            Origin::Builtin(language) => language,
            Origin::Loaded(language) => language,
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

/// A model that `synz train` has made from a user's own files. Clones share their bytes.
#[derive(Clone)]
pub struct Prior(pub(crate) Arc<text::Prior>);

impl Prior {
    /// Takes the content of a file that `synz train` wrote.
    ///
    /// # Errors
    ///
    /// [`Error::BadPrior`] if it is something else, or damaged.
    pub fn from_bytes(bytes: Vec<u8>) -> Result<Prior, Error> {
        let prior = text::Prior::from_bytes(Cow::Owned(bytes));
        prior
            .map(Prior::of)
            .map_err(|error| Error::BadPrior(error.to_string()))
    }

    /// The number by which an archive asks for this prior.
    pub fn fingerprint(&self) -> u32 {
        self.0.fingerprint()
    }

    pub(crate) fn of(prior: text::Prior) -> Prior {
        Prior(Arc::new(prior))
    }
}

impl fmt::Debug for Prior {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Prior({:08x})", self.fingerprint())
    }
}
