//! A level is a recipe: the contexts, table sizes and rates that the one engine runs.

mod best;
mod default;
mod fast;

use crate::engine::{LARGE_BLOCK, Network, Patience, Rates, Stage};
use crate::fact::Context;
use crate::predict::series::SeriesModel;
use crate::predict::token_match::MOST_TOKENS;
use synz_coder::Row;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Recipe {
    Fast,
    Default,
    Best,
}

impl Recipe {
    /// In the order of their numbers in an archive.
    pub const ALL: [Recipe; 3] = [Recipe::Fast, Recipe::Default, Recipe::Best];

    pub const fn settings(self) -> &'static Settings {
        match self {
            Recipe::Fast => &fast::FAST,
            Recipe::Default => &default::DEFAULT,
            Recipe::Best => &best::BEST,
        }
    }
}

/// The size of a table that grows with the text, so that a small file starts quickly.
#[derive(Debug, Clone, Copy)]
pub struct Slots {
    /// For each KiB of text.
    pub per_kib: usize,
    pub most: usize,
}

impl Slots {
    /// For `total` bytes of text.
    pub fn of(self, total: usize) -> usize {
        (total / 1024 + 2)
            .saturating_mul(self.per_kib)
            .min(self.most)
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Settings {
    /// Each of these has an item for each [`Stage`].
    pub networks: [Network; Stage::COUNT],
    pub rates: [Rates; Stage::COUNT],
    pub patience: [Patience; Stage::COUNT],
    /// The context in which a choice, a step and a detail can take the bypass.
    pub bypasses: [Context; 3],

    /// For each order of the match models, how far its hash shifts with each byte or token. The
    /// order is 64 over that.
    pub byte_shifts: &'static [u32],
    pub token_shifts: &'static [u32],
    /// The length from which a match of bytes can stand in for the mixer.
    pub sure_from: u32,
    /// After such a match mispredicts in some order-3 context, the mixer is not skipped there
    /// until the match has been right this many times.
    pub miss_penalty: u8,

    /// The contexts in which the last word with each beginning is remembered. The first is empty.
    pub candidate_contexts: &'static [Context],
    /// For each class of token, the bytes after which no word is offered.
    pub offers_until: [usize; 4],
    /// The probability, of 2^16, from which a word is offered, and from which the offer needs no mixer.
    pub offer_from: u16,
    pub sure_offer_from: u16,
    /// Whether the part match learns the words that were not spelled.
    pub files_parts: bool,
    /// Whether the indirect model and the latest match are kept, and each source's word is a forecast.
    pub is_thorough: bool,

    pub recency_slots: Slots,
    pub count_slots: Slots,
    pub bypass_slots: Slots,
    pub match_slots: Slots,
    pub token_slots: Slots,
    pub candidate_slots: Slots,
    pub part_slots: Slots,
    pub word_slots: Slots,
    pub place_slots: Slots,
    pub series_slots: Slots,
    pub record_slots: Slots,
    pub noise_slots: Slots,
}

impl Settings {
    /// About the most bytes that coding `total` bytes of text takes.
    pub fn memory(&self, total: usize) -> usize {
        let tables = [
            (self.recency_slots, 4),
            (self.count_slots, 16),
            (self.bypass_slots, 4),
            (self.match_slots, 4),
            (self.token_slots, 4),
            (self.candidate_slots, 8),
            (self.part_slots, 4),
            (self.word_slots, 16),
            (self.place_slots, 16),
            (self.series_slots, SeriesModel::SLOT),
            (self.record_slots, 64),
            (self.noise_slots, 8),
        ];
        let tables: usize = tables
            .iter()
            .map(|(slots, bytes)| slots.of(total) * bytes)
            .sum();
        let weights: usize = self
            .networks
            .iter()
            .map(|it| it.layout().rows * size_of::<Row>())
            .sum();
        // The history has each byte, and a zero after each token.
        tables
            + weights
            + 2 * total
            + 16 * total.min(MOST_TOKENS)
            + (1 << 19)
            + synz_priors2::SHARED.len() * usize::from(total >= LARGE_BLOCK)
    }
}

/// A list of contexts, each a row of facts.
macro_rules! contexts {
    ($($($fact:ident)+),* $(,)?) => {
        &[$($crate::fact::Context::of(&[$($crate::fact::Fact::$fact),+])),*]
    };
}

/// A list of contexts of a prior, each with the form of its entries.
macro_rules! known {
    ($($density:ident: $($fact:ident)+),* $(,)?) => {
        &[$((
            $crate::fact::Context::of(&[$($crate::fact::Fact::$fact),+]),
            $crate::engine::Density::$density,
        )),*]
    };
}

/// A list of selectors, each two facts with their ranges.
macro_rules! selectors {
    ($($major:ident $majors:literal $minor:ident $minors:literal),* $(,)?) => {
        &[$($crate::engine::Selector([
            ($crate::fact::Fact::$major, $majors),
            ($crate::fact::Fact::$minor, $minors),
        ])),*]
    };
}

/// A list of biases, each a number of rows and the facts of a context.
macro_rules! biases {
    ($($rows:literal: $($fact:ident)+),* $(,)?) => {
        &[$(($crate::fact::Context::of(&[$($crate::fact::Fact::$fact),+]), $rows)),*]
    };
}

use {biases, contexts, known, selectors};
