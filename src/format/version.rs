//! The versions of the format, and the one place that picks each version's model.

use synz_model1::Model1;

use super::Prior;
use crate::backend::{BlockLanguage, BlockSettings, Model, TextCoder};
use crate::grammar::Grammar;

/// A frame states its version, which holds for all its blocks.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Version {
    #[default]
    One = 1,
}

impl Version {
    pub fn from_number(number: u8) -> Option<Version> {
        match number {
            1 => Some(Version::One),
            _ => None,
        }
    }

    /// As [`Model::RECIPES`].
    pub fn recipes(self) -> u8 {
        match self {
            Version::One => Model1::RECIPES,
        }
    }

    /// As [`Model::recipe_of_level`].
    pub fn recipe_of_level(self, level: u8) -> u8 {
        match self {
            Version::One => Model1::recipe_of_level(level),
        }
    }

    /// As [`Model::memory`].
    pub fn model_memory(self, recipe: u8, total_len: usize) -> u64 {
        match self {
            Version::One => Model1::memory(recipe, total_len) as u64,
        }
    }

    /// As [`Model::start`]. There is one of `priors` for each of `tables`.
    pub fn start_model<'a>(
        self,
        settings: BlockSettings,
        tables: &[&'a Grammar],
        priors: &'a [Option<Prior>],
    ) -> Box<dyn TextCoder + 'a> {
        let language = |(&grammar, prior): (&&'a Grammar, &'a Option<Prior>)| BlockLanguage {
            grammar,
            prior: prior.as_ref().map(|prior| &*prior.0),
        };
        let languages: Vec<_> = tables.iter().zip(priors).map(language).collect();
        match self {
            Version::One => Model1::start(settings, &languages),
        }
    }
}
