//! Grammars and priors as users of the library hold them.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use super::{Error, Options};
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

/// The options with which format 1 is written: detection and the built-ins' names give the grammars
/// of synz 1.0.0, whatever has become of `grammars/` since.
pub fn for_format_1(options: &Options) -> Options {
    let trained = options.prior.as_ref().map(|it| it.0.grammar_fingerprint());
    let choose = |given: Grammar| match trained {
        Some(trained) if trained == given.fingerprint() => given,
        _ => given.in_format_1(),
    };
    Options {
        catalogue: Catalogue::Format1,
        grammar: options.grammar.clone().map(choose),
        ..options.clone()
    }
}

/// Any built-in that has this table, and if there are two, the one in the options' catalogue.
pub fn builtin_with(fingerprint: u32, options: &Options) -> Option<&'static Language> {
    let catalogues = [options.catalogue, Catalogue::Format1, Catalogue::Current];
    let mut builtins = catalogues.into_iter().flat_map(Catalogue::languages);
    builtins.find(|builtin| builtin.grammar().fingerprint() == fingerprint)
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

/// The grammar that the user's prior was trained with. It is an error if that is not the one that
/// the user gave, or if the user gave none and it is not built in.
pub fn grammar_of_prior(options: &Options) -> Result<Option<Grammar>, Error> {
    let Some(prior) = &options.prior else {
        return Ok(None);
    };
    let wanted = prior.0.grammar_fingerprint();
    let builtin = builtin_with(wanted, options);
    let found = match &options.grammar {
        Some(given) => Some(given.clone()).filter(|given| given.fingerprint() == wanted),
        None => builtin.map(Grammar::of_builtin),
    };
    let mismatch = || match builtin {
        Some(builtin) => format!(
            "the prior was trained for another grammar, {}",
            builtin.name()
        ),
        None => format!("the prior was trained for another grammar, with fingerprint {wanted:08x}"),
    };
    found.map(Some).ok_or_else(|| Error::BadPrior(mismatch()))
}
