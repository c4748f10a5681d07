//! The versions of the format, and the one place that picks each version's model.

use std::borrow::Cow;
use std::sync::Arc;

use synz_model1::Model1;
use synz_model2::Model2;

use crate::backend::{BlockLanguage, BlockSettings, Model, TextCoder};
use crate::grammar::Grammar;
use crate::syntax::Catalogue;
use crate::syntax::encoding::Form;

/// A version of the archive format. A decoder reads them all.
///
/// ```
/// let archive = synz::Options::new().format(synz::Version::One).compress(b"for synz 1.0.0")?;
/// assert_eq!(synz::decompress(&archive)?, b"for synz 1.0.0");
/// # Ok::<(), synz::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Version {
    /// The format of synz 1.0.0, with its five grammars.
    One = 1,
    /// Smaller, and with all the built-in grammars. synz 1.0.0 refuses it as newer.
    #[default]
    Two = 2,
}

/// What a model knows of one language before it has seen any text.
#[derive(Clone)]
pub enum ModelPrior {
    One(Arc<synz_model1::Prior>),
    Two(synz_model2::Prior),
}

/// Format 2's recipe after those of model 2: nothing is parsed, and [`synz_bytewise`] codes all of a
/// block's texts as one.
pub const BYTEWISE: u8 = Model2::RECIPES;

impl Version {
    pub(crate) fn from_number(number: u8) -> Option<Version> {
        match number {
            1 => Some(Version::One),
            2 => Some(Version::Two),
            _ => None,
        }
    }

    /// The built-ins among which an encoder chooses.
    pub(crate) fn catalogue(self) -> Catalogue {
        match self {
            Version::One => Catalogue::Format1,
            Version::Two => Catalogue::Current,
        }
    }

    /// The form of the text that starts with `bytes`, among those that this version can state.
    pub(crate) fn form_of(self, bytes: &[u8]) -> Form {
        match self {
            Version::One => Form::detect_for_format_1(bytes),
            Version::Two => Form::detect(bytes),
        }
    }

    /// A table as this version knows it. Format 1 has no columns.
    pub(crate) fn table(self, table: &Grammar) -> Cow<'_, Grammar> {
        match self {
            Version::One if table.has_columns() => Cow::Owned(table.without_columns()),
            _ => Cow::Borrowed(table),
        }
    }

    /// Whether a manifest with tar headers ends in a checksum.
    pub(crate) fn checks_tar_headers(self) -> bool {
        self != Version::One
    }

    /// As [`Model::RECIPES`].
    pub(crate) fn recipes(self) -> u8 {
        match self {
            Version::One => Model1::RECIPES,
            Version::Two => BYTEWISE + 1,
        }
    }

    pub(crate) fn is_bytewise(self, recipe: u8) -> bool {
        self == Version::Two && recipe == BYTEWISE
    }

    /// The preset for binary data. A lower one than xz's default can lose a third against that.
    pub(crate) fn lzma_preset(self, level: u8) -> u8 {
        match self {
            Version::One => level,
            Version::Two => level.max(6),
        }
    }

    /// As [`Model::recipe_of_level`].
    pub(crate) fn recipe_of_level(self, level: u8) -> u8 {
        match self {
            Version::One => Model1::recipe_of_level(level),
            Version::Two => Model2::recipe_of_level(level),
        }
    }

    /// As [`Model::memory`].
    pub(crate) fn model_memory(self, recipe: u8, total_len: usize) -> u64 {
        match self {
            Version::One => Model1::memory(recipe, total_len) as u64,
            Version::Two if recipe == BYTEWISE => synz_bytewise::memory(total_len) as u64,
            Version::Two => Model2::memory(recipe, total_len) as u64,
        }
    }

    /// As [`Model::start`]. There is one of `priors` for each of `tables`.
    pub(crate) fn start_model<'a>(
        self,
        settings: BlockSettings,
        tables: &[&'a Grammar],
        priors: &'a [Option<ModelPrior>],
    ) -> Box<dyn TextCoder + 'a> {
        match self {
            Version::One => start::<Model1>(settings, tables, priors, |prior| match prior {
                ModelPrior::One(prior) => Some(prior),
                _ => None,
            }),
            Version::Two => start::<Model2>(settings, tables, priors, |prior| match prior {
                ModelPrior::Two(prior) => Some(prior),
                _ => None,
            }),
        }
    }
}

fn start<'a, M: Model<Prior: 'a>>(
    settings: BlockSettings,
    tables: &[&'a Grammar],
    priors: &'a [Option<ModelPrior>],
    own: fn(&ModelPrior) -> Option<&M::Prior>,
) -> Box<dyn TextCoder + 'a> {
    let language = |(&grammar, prior): (&&'a Grammar, &'a Option<ModelPrior>)| BlockLanguage {
        grammar,
        prior: prior.as_ref().and_then(own),
    };
    M::start(
        settings,
        &Vec::from_iter(tables.iter().zip(priors).map(language)),
    )
}
