//! All that a recipe learns beforehand and goes on learning in each block: the mixers' rows and
//! the counters.

mod packing;

use std::ops::Range;

use synz_coder::{LargeTable, Row};

use crate::counter::Counter;
use crate::engine::{Density, Input, Network, Stage};
use crate::recipe::Recipe;

/// A stored counter counts as having seen at most this many decisions.
pub const STORED_COUNT: u32 = 60;

/// Where each group of counters lies.
pub struct Counters;

impl Counters {
    const BYPASS: usize = 0;
    const SURE_MATCH: usize = Self::BYPASS + Stage::COUNT * 16;
    const ECHO: usize = Self::SURE_MATCH + 512;
    const SURE_OFFER: usize = Self::ECHO + 4;
    const SOURCE: usize = Self::SURE_OFFER + 256;
    const CANDIDATE: usize = Self::SOURCE + 4096;
    const ENDING: usize = Self::CANDIDATE + 4096;
    pub const COUNT: usize = Self::ENDING + 4096;

    /// Whether the symbol is the usual one, by the magnitude of its run.
    #[inline(always)]
    pub fn bypass(stage: Stage, level: usize) -> usize {
        Self::BYPASS + stage as usize * 16 + level % 16
    }

    /// Whether a long match of bytes goes on.
    #[inline(always)]
    pub fn sure_match(context: usize) -> usize {
        Self::SURE_MATCH + context % 512
    }

    /// Whether a token is the label that it echoes, or the text that the back end foretold.
    #[inline(always)]
    pub fn expectation(is_foretold: bool) -> usize {
        Self::ECHO + usize::from(is_foretold)
    }

    /// Whether a nearly certain candidate is right.
    #[inline(always)]
    pub fn sure_offer(context: usize) -> usize {
        Self::SURE_OFFER + context % 256
    }

    /// Whether a word goes on in its usual way.
    #[inline(always)]
    pub fn ending(context: usize) -> usize {
        Self::ENDING + context % 4096
    }

    /// Whether one source's word is right.
    #[inline(always)]
    pub fn source(context: usize) -> usize {
        Self::SOURCE + context % 4096
    }

    /// Whether the word of the best source is right.
    #[inline(always)]
    pub fn candidate(context: usize) -> usize {
        Self::CANDIDATE + context % 4096
    }
}

pub struct Weights {
    /// The stages' rows in turn, each as [`Network::layout`] lays them out. Filling a huge page or two
    /// is quicker than filling hundreds of small ones.
    pub rows: LargeTable<Row>,
    pub counters: Box<[Counter; Counters::COUNT]>,
}

impl Clone for Weights {
    fn clone(&self) -> Weights {
        let mut rows = LargeTable::new(self.rows.len());
        rows.copy_from_slice(&self.rows);
        Weights {
            rows,
            counters: self.counters.clone(),
        }
    }
}

/// The rows of each of a recipe's tables, and whether they are local.
fn tables(recipe: Recipe) -> impl Iterator<Item = (Range<usize>, bool)> {
    let tables = recipe.settings().networks.iter().flat_map(Network::tables);
    tables.scan(0, |end, (length, is_local)| {
        *end += length;
        Some((*end - length..*end, is_local))
    })
}

impl Weights {
    /// Before any training: each input's scores are a rough guess, and all weights are equal.
    pub fn untrained(recipe: Recipe) -> Weights {
        let mut counters = Box::new([Counter::new(1 << 14, 0); Counters::COUNT]);
        counters[..Counters::SOURCE].fill(Counter::new(65_000, 20));
        counters[Counters::expectation(true)] = Counter::new(u16::MAX, STORED_COUNT);
        let mut rows = LargeTable::at_least(recipe.settings().rows());
        let untrained = recipe.settings().networks.iter().flat_map(untrained_rows);
        rows.iter_mut()
            .zip(untrained)
            .for_each(|(row, untrained)| *row = untrained);
        Weights { rows, counters }
    }

    /// Sets back to zero the rows that local facts select.
    pub fn forget_grammars(&mut self, recipe: Recipe) {
        for (table, _) in tables(recipe).filter(|&(_, is_local)| is_local) {
            self.rows[table].fill(Row::default());
        }
    }

    /// The counters, then the rows but for the local ones.
    pub fn to_bytes(&self, recipe: Recipe) -> Vec<u8> {
        let mut bytes: Vec<u8> = self
            .counters
            .iter()
            .flat_map(|it| it.0.to_le_bytes())
            .collect();
        for (table, _) in tables(recipe).filter(|&(_, is_local)| !is_local) {
            self.rows[table]
                .iter()
                .for_each(|row| packing::pack(row, &mut bytes));
        }
        bytes
    }

    /// `None` if the bytes do not have the recipe's length.
    pub fn from_bytes(recipe: Recipe, mut bytes: &[u8]) -> Option<Weights> {
        let counters = bytes.split_off(..4 * Counters::COUNT)?.as_chunks().0.iter();
        let counters: Box<_> = counters
            .map(|&it| Counter(u32::from_le_bytes(it)))
            .collect();
        let mut rows = LargeTable::at_least(recipe.settings().rows());
        for (table, _) in tables(recipe).filter(|&(_, is_local)| !is_local) {
            for row in &mut rows[table] {
                *row = packing::unpack(&mut bytes)?;
            }
        }
        let counters = counters.try_into().ok()?;
        bytes.is_empty().then_some(Weights { rows, counters })
    }
}

fn untrained_rows(network: &Network) -> Vec<Row> {
    let mut rows = Vec::new();
    for input in (0..).map_while(|index| network.input(index)) {
        for category in 0..input.categories() {
            let scores = std::array::from_fn(|class| match category {
                0 => 0,
                // The inputs of a wide network say much the same.
                _ => untrained_score(input, class as i8) / network.width() as i8,
            });
            rows.push(Row::of_scores(scores));
            rows.resize(rows.len() + network.category_rows() - 1, Row::default());
        }
    }
    rows.resize(network.layout().rows, Row::default());
    rows
}

/// In sixteenths of a bit.
fn untrained_score(input: Input, class: i8) -> i8 {
    match input {
        Input::Recency | Input::Statistics(Density::Sparse) => {
            [0, 64, 40, 64, 28, 64, 40, 64][class as usize % 8] - 32
        }
        Input::Counts => 8 * crate::fact::magnitude(2 * class as u32) as i8 - 32,
        Input::Statistics(Density::Dense) => 14 * class.min(7) - 48,
        Input::Forecast(bit) => 48 * (class >> bit & 1) - 24,
    }
}
