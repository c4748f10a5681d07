//! A level is a recipe: the contexts, table sizes and rates that the one engine runs.

mod best;
mod counted;
mod default;
mod fast;
mod small;

use crate::engine::{Network, Patience, Rates, Stage};
use crate::fact::Fact;
use crate::predict::series::SeriesModel;
use crate::predict::token_match::MOST_TOKENS;
use crate::prior::COPIED_FROM;
pub use counted::counted;
use synz_coder::{LargeTable, Row};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Recipe {
    Fast,
    Default,
    Best,
    /// It takes the default's place in a small block, and has no number of its own in an archive.
    Small,
}

impl Recipe {
    /// Those that have a number in an archive come first, in its order.
    pub const ALL: [Recipe; 4] = [Recipe::Fast, Recipe::Default, Recipe::Best, Recipe::Small];
    /// The one that statistics are counted with.
    pub const COUNTING: Recipe = Recipe::Small;
    /// How many have a number.
    pub const NUMBERED: u8 = 3;

    /// The one that a block with this number and `total` bytes of text runs. A user's prior makes a
    /// longer block count as small, since the default recipe does not read its names.
    pub fn of(number: u8, total: usize, has_users_prior: bool) -> Recipe {
        let small_block = small::SMALL_BLOCK * if has_users_prior { 16 } else { 1 };
        match Recipe::ALL[usize::from(number)] {
            Recipe::Default if total < small_block => Recipe::Small,
            recipe => recipe,
        }
    }

    pub const fn settings(self) -> &'static Settings {
        match self {
            Recipe::Fast => &fast::FAST,
            Recipe::Default => &default::DEFAULT,
            Recipe::Best => &best::BEST,
            Recipe::Small => &small::SMALL,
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
    /// What takes the place of [`Rates::input`] while the weights are trained.
    pub training_rate: i16,

    /// The orders of the match model for bytes, the shortest first, up to 16. It also has a long one.
    pub byte_orders: &'static [u32],
    /// Whether it files every position, or only those at which a match is likely to start.
    pub files_every_byte: bool,
    /// For each order of the match model for tokens, how far its hash shifts with each token. The
    /// order is 64 over that.
    pub token_shifts: &'static [u32],
    /// The length of a match from which the tokens in it are not filed again.
    pub files_tokens_until: u32,
    /// The length from which a match of bytes can stand in for the mixer.
    pub sure_from: u32,
    /// After such a match mispredicts in some order-3 context, the mixer is not skipped there
    /// until the match has been right this many times.
    pub miss_penalty: u8,

    /// The letters of a word, at least 1, after which the next can go round the mixer, and the
    /// probability, of 2^16, from which it does.
    pub endings_from: u32,
    pub sure_ending_from: u16,

    /// In how many contexts the last word with each beginning is remembered, and for how many bytes in
    /// those that are not empty.
    pub candidate_contexts: usize,
    pub contexts_until: u32,
    /// The counters that rate the candidates learn from one token in so many.
    pub rating_period: u32,
    /// For each class of token, the bytes after which no word is offered.
    pub offers_until: [usize; 4],
    /// The probability, of 2^16, from which a word is offered, and from which the offer needs no mixer.
    pub offer_from: u16,
    pub sure_offer_from: u16,
    /// Whether the part match learns the words that were not spelled.
    pub files_parts: bool,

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
    /// The rows of the mixers of the first so many stages.
    pub const fn rows_before(&self, stages: usize) -> usize {
        match stages.checked_sub(1) {
            Some(last) => self.rows_before(last) + self.networks[last].layout().rows,
            None => 0,
        }
    }

    pub const fn rows(&self) -> usize {
        self.rows_before(Stage::COUNT)
    }

    /// Whether any of the networks reads the fact.
    pub const fn reads(&self, fact: Fact) -> bool {
        let mut stage = 0;
        while stage < Stage::COUNT && !self.networks[stage].facts().has(fact) {
            stage += 1;
        }
        stage < Stage::COUNT
    }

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
            .map(|(slots, bytes)| LargeTable::<u8>::length_for(slots.of(total) * bytes))
            .sum();
        let weights = LargeTable::<Row>::length_for(self.rows()) * size_of::<Row>() + self.rows();
        // The history has each byte, and a zero after each token.
        tables
            + weights
            + 2 * total
            + 18 * total.min(MOST_TOKENS)
            + (1 << 19)
            + synz_priors2::SHARED.len() * usize::from(total >= COPIED_FROM)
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
