//! What a user of the library can choose.

use std::path::PathBuf;
use std::sync::Arc;

use super::Prior;
use super::language::Grammar;
use super::version::{BYTEWISE, Version};
use super::workers::Budget;
use crate::backend::PpmSettings;

/// The bounds of [`Options::block_size`].
pub(crate) const BLOCK_SIZES: std::ops::RangeInclusive<usize> = 4 << 10..=32 << 20;

/// How the parse tree is coded. All back ends share one model of names, comments and layout.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// Mixes many contexts. It writes the smallest archives.
    #[default]
    Mix,
    /// Cameron's coding: counts for each nonterminal.
    Lpn,
    /// Tarhio's PPM over paths in the tree.
    Ppm,
    /// The tree as a small typed λ-term, which can be queried without decoding the text.
    Lambda,
}

impl Backend {
    /// In the order of their numbers in an archive.
    pub(crate) const ALL: [Backend; 4] =
        [Backend::Mix, Backend::Lpn, Backend::Ppm, Backend::Lambda];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Backend::Mix => "mix",
            Backend::Lpn => "lpn",
            Backend::Ppm => "ppm",
            Backend::Lambda => "lambda",
        }
    }
}

/// Settings for compressing and decompressing.
///
/// An archive says how it was made, so decompressing needs only the limits, and a grammar or prior
/// that the archive names but does not hold.
///
/// ```
/// use synz::{Backend, Grammar, Options};
///
/// let source = b"program hello; begin writeln('hello') end.";
/// let pascal = Grammar::builtin("pascal").unwrap();
/// let options = Options::new().level(9).backend(Backend::Ppm).grammar(pascal);
/// let archive = options.compress(source)?;
/// assert_eq!(synz::decompress(&archive)?, source);
/// # Ok::<(), synz::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Options {
    /// See [`Options::version`].
    pub(crate) format: Option<Version>,
    pub(crate) level: u8,
    pub(crate) backend: Backend,
    pub(crate) ppm: PpmSettings,
    pub(crate) grammar: Option<Grammar>,
    pub(crate) embeds_grammar: bool,
    /// It is off only for a block that format 1 would store.
    pub(crate) keeps_rule_names: bool,
    pub(crate) prior: Option<Prior>,
    pub(crate) uses_builtin_priors: bool,
    pub(crate) file_name: Option<PathBuf>,
    pub(crate) block_size: Option<usize>,
    pub(crate) budget: Arc<Budget>,
    /// Whether an encoder keeps account of where its bits go.
    pub(crate) is_metered: bool,
    /// Whether an encoder looks for the rules that a loaded grammar lacks.
    pub(crate) gives_advice: bool,
}

impl Default for Options {
    fn default() -> Self {
        Options::new()
    }
}

impl Options {
    /// Level 6 and [`Backend::Mix`] on one thread, with the grammar chosen by the content.
    pub fn new() -> Self {
        Options {
            format: None,
            level: 6,
            backend: Backend::Mix,
            ppm: PpmSettings::default(),
            grammar: None,
            embeds_grammar: true,
            keeps_rule_names: true,
            prior: None,
            uses_builtin_priors: true,
            file_name: None,
            block_size: None,
            budget: Budget::new(1, None),
            is_metered: false,
            gives_advice: false,
        }
    }

    /// The format to write. By default it is the prior's, if one is given, and else the newest.
    pub fn format(mut self, version: Version) -> Self {
        self.format = Some(version);
        self
    }

    /// The format that an encoder writes.
    pub(crate) fn version(&self) -> Version {
        let of_prior = self.prior.as_ref().map(Prior::format);
        self.format.or(of_prior).unwrap_or_default()
    }

    /// Whether text is coded with no parsing. An option that is about trees or priors asks for them.
    pub(crate) fn is_bytewise(&self) -> bool {
        let has_usual_prior = self.prior.is_none() && self.uses_builtin_priors;
        let is_usual = self.backend == Backend::Mix && self.grammar.is_none() && has_usual_prior;
        self.version() == Version::Two && self.level == 1 && is_usual
    }

    /// The number of the recipe that an encoder uses.
    pub(crate) fn recipe(&self) -> u8 {
        match self.is_bytewise() {
            true => BYTEWISE,
            false => self.version().recipe_of_level(self.level),
        }
    }

    #[cfg(feature = "cli")]
    pub(crate) fn has_loaded_grammar(&self) -> bool {
        (self.grammar.as_ref()).is_some_and(|it| it.source().is_some())
    }

    /// From 1, the fastest, to 9, the smallest. Another number counts as the nearest of these.
    ///
    /// Level 1 does not parse, unless a back end, a grammar or a prior is chosen.
    pub fn level(mut self, level: u8) -> Self {
        self.level = level.clamp(1, 9);
        self
    }

    /// How the parse tree is coded.
    pub fn backend(mut self, backend: Backend) -> Self {
        self.backend = backend;
        self
    }

    /// Reads all text through this grammar, whatever its name and content suggest. For
    /// decompressing, it is the grammar that an archive left out.
    pub fn grammar(mut self, grammar: Grammar) -> Self {
        self.grammar = Some(grammar);
        self
    }

    /// Whether a grammar that is not built in travels in the archive, as it does by default.
    /// Without it, an archive is smaller and opens only where the grammar is given.
    pub fn embed_grammar(mut self, embed: bool) -> Self {
        self.embeds_grammar = embed;
        self
    }

    /// Starts from this trained model. The archive then opens only where the same prior is given.
    /// With `None`, not even a built-in grammar's own prior is used.
    pub fn prior(mut self, prior: Option<Prior>) -> Self {
        self.uses_builtin_priors = prior.is_some();
        self.prior = prior;
        self
    }

    /// The input's name, whose ending helps to choose the grammar. It is not stored.
    pub fn file_name(mut self, name: impl Into<PathBuf>) -> Self {
        self.file_name = Some(name.into());
        self
    }

    /// The most bytes in a block, from 4 KiB to 32 MiB; another number counts as the nearest of
    /// these. The model learns within one block only. By default the level decides.
    pub fn block_size(mut self, bytes: usize) -> Self {
        self.block_size = Some(bytes.clamp(*BLOCK_SIZES.start(), *BLOCK_SIZES.end()));
        self
    }

    /// How many blocks are worked on at once, by all the encoders and decoders made from these
    /// options and their clones. 0 means one for each core. The archive does not depend on it.
    pub fn threads(mut self, threads: usize) -> Self {
        self.budget = self.budget.with_threads(threads);
        self
    }

    /// Refuses to decode a block that could need more memory than this, 2 GiB by default, and
    /// works on fewer blocks at once than would. [`Options::decompress`] also refuses to return
    /// more bytes than this.
    ///
    /// An encoder with a limit writes only blocks that a decoder with the same limit takes. They
    /// are shorter if need be, and then of a lower level, and at last coded as binary data.
    pub fn memory_limit(mut self, bytes: u64) -> Self {
        self.budget = self.budget.with_memory(bytes);
        self
    }
}
