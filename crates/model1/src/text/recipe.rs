//! Recipes: the contexts, table sizes and rates that the one engine runs. A level is a recipe.
//!
//! A released recipe never changes. Tuning adds one, under the next number.

use super::gate::Patience;
use super::plan::{Plan, Stage};
use super::recipes::{BEST, DEFAULT, FAST};
use crate::network::{Rates, Size};

/// The size of a table: `per_kib` entries for each KiB of input, up to `most`.
#[derive(Debug, Clone, Copy)]
pub struct Extent {
    pub per_kib: usize,
    pub most: usize,
}

impl Extent {
    pub fn entries(self, total_len: usize) -> usize {
        (total_len / 1024 + 4)
            .saturating_mul(self.per_kib)
            .min(self.most)
    }
}

/// How hard whole tokens are guessed at.
#[derive(Debug, Clone, Copy)]
pub struct Guessing {
    /// The most guesses before a token is spelled.
    pub guesses: u32,
    /// No guess follows a wrong one whose chance, of 2^16, was below this.
    pub hopeless: u16,
    /// The longest beginning of a name that is completed; twice that for other tokens.
    pub offers: usize,
    /// After this many tokens the text's own words are enough, and the prior's are not looked up.
    pub vocabulary_until: u32,
    /// Whether the facts of a candidate's earlier uses are worked out.
    pub weighs_past: bool,
}

#[derive(Debug)]
pub struct Ingredients {
    pub plans: [Plan; Stage::COUNT],
    /// Vectors in each network's hidden layer.
    pub width: usize,
    pub rates: Rates,
    pub patience: Patience,
    pub guessing: Guessing,
    /// The lengths at which earlier matches are looked up.
    pub token_orders: &'static [u32],
    pub byte_orders: &'static [u32],
    /// A byte that has been right this often, of 2^16, first gets a decision of its own.
    pub repeat_from: u16,
    /// A match of this many bytes is followed without the mixer.
    pub sure_from: u32,
    /// The bytes that long matches must get right at a place to make up for one failure there.
    pub penance: u8,
    /// Whether the costlier facts and forecasts are kept: the steady match, the latest parts, the
    /// template, the favourite, and a text's shape, column and earlier parts.
    pub is_thorough: bool,
    pub histories: Extent,
    pub slots: Extent,
    pub gates: Extent,
    pub matches: Extent,
}

impl Ingredients {
    /// The size of a stage's network.
    pub const fn size(&self, stage: usize) -> Size {
        self.plans[stage].size(self.width)
    }
}

/// The discriminant is the number in an archive.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Recipe {
    Fast = 0,
    Default = 1,
    Best = 2,
}

impl Recipe {
    pub const ALL: [Recipe; 3] = [Recipe::Fast, Recipe::Default, Recipe::Best];

    pub fn of_level(level: u8) -> Recipe {
        match level {
            ..=3 => Recipe::Fast,
            4..=6 => Recipe::Default,
            7.. => Recipe::Best,
        }
    }

    pub fn number(self) -> u8 {
        self as u8
    }

    pub fn from_number(number: u8) -> Option<Recipe> {
        Recipe::ALL.get(usize::from(number)).copied()
    }

    /// About the most bytes that the model of `total_len` bytes of ordinary text takes.
    pub fn memory(self, total_len: usize) -> usize {
        let Ingredients {
            histories,
            slots,
            gates,
            matches,
            ..
        } = self.ingredients();
        let tables = [(histories, 2), (slots, 16), (gates, 12), (matches, 8)];
        let tables = tables
            .iter()
            .map(|(extent, bytes)| bytes * extent.entries(total_len));
        let networks = self.sizes().map(|size| 2 * size.stored());
        tables
            .chain(networks)
            .sum::<usize>()
            .saturating_add(total_len.saturating_mul(8))
    }

    pub const fn ingredients(self) -> &'static Ingredients {
        match self {
            Recipe::Fast => &FAST,
            Recipe::Default => &DEFAULT,
            Recipe::Best => &BEST,
        }
    }

    /// The size of each stage's network.
    pub fn sizes(self) -> impl Iterator<Item = Size> {
        (0..Stage::COUNT).map(move |stage| self.ingredients().size(stage))
    }
}
