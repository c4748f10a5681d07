//! All that a recipe learns beforehand and goes on learning in each block: the mixers' rows and
//! the counters.

mod packing;

use synz_coder::Row;

use crate::counter::Counter;
use crate::engine::{Density, Input, Network, Stage};
use crate::recipe::Recipe;

/// A stored counter counts as having seen at most this many decisions.
const STORED_COUNT: u32 = 60;

/// Where each group of counters lies.
pub struct Counters;

impl Counters {
    const BYPASS: usize = 0;
    const SURE_MATCH: usize = Self::BYPASS + Stage::COUNT * 16;
    const ECHO: usize = Self::SURE_MATCH + 512;
    const SURE_OFFER: usize = Self::ECHO + 4;
    const SOURCE: usize = Self::SURE_OFFER + 256;
    const CANDIDATE: usize = Self::SOURCE + 4096;
    const COUNT: usize = Self::CANDIDATE + 4096;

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

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Weights {
    /// For each stage, as [`Network::layout`] lays them out.
    pub mixers: [Vec<Row>; Stage::COUNT],
    pub counters: Vec<Counter>,
}

impl Weights {
    /// Before any training: each input's scores are a rough guess, and all weights are equal.
    pub fn untrained(recipe: Recipe) -> Weights {
        let mut counters = vec![Counter::new(1 << 14, 0); Counters::COUNT];
        counters[..Counters::SOURCE].fill(Counter::new(65_000, 20));
        counters[Counters::expectation(true)] = Counter::new(u16::MAX, 1000);
        Weights {
            mixers: recipe.settings().networks.each_ref().map(untrained_rows),
            counters,
        }
    }

    /// Sets back to zero the rows that local facts select.
    pub fn forget_grammars(&mut self, recipe: Recipe) {
        for (rows, network) in self.mixers.iter_mut().zip(&recipe.settings().networks) {
            let mut rest = &mut rows[..];
            for (length, is_local) in network.tables() {
                let table;
                (table, rest) = rest.split_at_mut(length);
                if is_local {
                    table.fill(Row::default());
                }
            }
        }
    }

    /// The counters, then each mixer's rows but for the local ones.
    pub fn to_bytes(&self, recipe: Recipe) -> Vec<u8> {
        let counters = self.counters.iter();
        let counters = counters.map(|counter| counter.loosened(STORED_COUNT).0);
        let mut bytes: Vec<u8> = counters.flat_map(u32::to_le_bytes).collect();
        for (rows, network) in self.mixers.iter().zip(&recipe.settings().networks) {
            let mut rows = rows.iter();
            for (length, is_local) in network.tables() {
                let table = rows.by_ref().take(length).filter(|_| !is_local);
                table.for_each(|row| packing::pack(row, &mut bytes));
            }
        }
        bytes
    }

    /// `None` if the bytes do not have the recipe's length.
    pub fn from_bytes(recipe: Recipe, mut bytes: &[u8]) -> Option<Weights> {
        let counters = bytes.split_off(..4 * Counters::COUNT)?.as_chunks().0.iter();
        let mut weights = Weights {
            mixers: Default::default(),
            counters: counters
                .map(|&it| Counter(u32::from_le_bytes(it)))
                .collect(),
        };
        for (rows, network) in weights.mixers.iter_mut().zip(&recipe.settings().networks) {
            rows.reserve_exact(network.layout().rows);
            for (length, is_local) in network.tables() {
                if is_local {
                    rows.resize(rows.len() + length, Row::default());
                    continue;
                }
                for _ in 0..length {
                    rows.push(packing::unpack(&mut bytes)?);
                }
            }
        }
        bytes.is_empty().then_some(weights)
    }
}

fn untrained_rows(network: &Network) -> Vec<Row> {
    let mut rows = Vec::new();
    for input in (0..).map_while(|index| network.input(index)) {
        for category in 0..input.categories() {
            let scores = std::array::from_fn(|class| match category {
                0 => 0,
                _ => untrained_score(input, class as i8),
            });
            rows.push(Row::of_scores(scores));
            rows.resize(rows.len() + network.width(), Row::default());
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
