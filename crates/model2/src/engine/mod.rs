//! The engine that runs a recipe: from facts to contexts, from contexts to the mixer's inputs, and
//! from those to a coded symbol.

mod alphabet;
mod bypass;
mod counts;
mod kernel;
mod misses;
mod mixer;
mod network;
mod recency;
mod statistics;
mod unroll;

#[cfg(test)]
pub(crate) use alphabet::tests::steps_to;
pub use alphabet::{Child, NO_LANE, NODES, Node, Numbers};
pub use bypass::{Bypass, Patience};
pub use mixer::{Gradient, Outcome, Rates};
pub use network::{Input, MAX_INPUTS, Network, Selector, Stage};
pub use recency::Recency;
pub use statistics::{Cell, Density, Statistics, check, dense_entry, home};
use synz_coder::{Coder, Isa, LargeTable, Row, hash};

use crate::counter::Counter;
use crate::fact::Facts;
use crate::recipe::{Recipe, Settings};
use crate::weights::Weights;
use counts::Counts;
use kernel::Coding;
use misses::Misses;
use mixer::Workspace;
use unroll::Of;

/// From this many bytes of text, a block has its own copy of the shared statistics.
pub const LARGE_BLOCK: usize = 1 << 19;

/// The most forecasts that a model makes of one symbol.
pub const FORECASTS: usize = 8;

/// A symbol that a match model or the like expects.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Forecast {
    pub symbol: u32,
    /// What its source knows of how far to trust it. It is below [`STRENGTHS`], and need not grow
    /// with the trust.
    pub strength: u32,
}

impl Forecast {
    /// Its symbol is above any number, and its low byte spells nothing.
    pub const NONE: Forecast = Forecast {
        symbol: 0x7fff_ff00 | b'C' as u32,
        strength: 0,
    };

    #[inline(always)]
    pub fn new(symbol: impl Into<u32>, strength: u32) -> Forecast {
        Forecast {
            symbol: symbol.into(),
            strength,
        }
    }
}

/// A symbol to be coded.
#[derive(Clone, Copy)]
pub struct Symbol<N> {
    /// Means nothing when decoding.
    pub value: u32,
    pub root: N,
    /// The lanes of the root that it can take, if the root has them.
    pub lanes: u16,
    /// A value that it is known not to have, or that of [`Forecast::NONE`].
    pub excluded: u32,
    /// Symbols whose lanes mean different things have different alphabets.
    pub alphabet: u32,
}

/// Is shown each step while a prior is trained.
pub trait Observer {
    /// `contexts` are those of the network's shared statistics, and then of the language's.
    fn count(&mut self, network: &Network, contexts: &[u32], node: usize, outcome: Outcome);
    fn descend(&mut self, stage: Stage, rows: &[std::cell::Cell<Row>], gradient: Gradient);
}

pub struct Engine<'p> {
    pub facts: Facts,
    pub forecasts: [Forecast; FORECASTS],
    /// The probability that the last symbol was given, of 2^16.
    pub probability: u16,
    pub weights: Weights,
    shared: Statistics<'p>,
    /// For a large block, a copy of those in huge pages, where a look-up seldom misses the TLB.
    shared_copy: Option<LargeTable<Cell>>,
    /// The language's statistics, and a user's, which come first.
    pub own: (Statistics<'p>, Option<Statistics<'p>>),
    pub observer: Option<&'p mut dyn Observer>,
    pub rates: [Rates; Stage::COUNT],
    pub isa: Isa,
    pub settings: &'static Settings,
    recipe: Recipe,
    recency: LargeTable<u32>,
    counts: LargeTable<Counts>,
    workspace: Box<Workspace>,
    misses: Misses,
}

impl<'p> Engine<'p> {
    /// For `total` bytes of text.
    pub fn new(recipe: Recipe, total: usize, weights: Weights, shared: Statistics<'p>) -> Self {
        let settings = recipe.settings();
        Engine {
            facts: Facts::default(),
            forecasts: [Forecast::NONE; FORECASTS],
            probability: 0,
            weights,
            shared,
            shared_copy: (total >= LARGE_BLOCK).then(|| {
                let mut copy = LargeTable::new(shared.cells().len());
                copy.copy_from_slice(shared.cells());
                copy
            }),
            own: Default::default(),
            observer: None,
            rates: settings.rates,
            isa: Isa::detect(),
            settings,
            recipe,
            recency: LargeTable::new(settings.recency_slots.of(total).next_multiple_of(NODES)),
            counts: LargeTable::new(settings.count_slots.of(total).next_multiple_of(NODES)),
            workspace: Workspace::new(),
            misses: Misses::default(),
        }
    }

    #[inline(always)]
    pub fn counter(&mut self, index: usize) -> &mut Counter {
        &mut self.weights.counters[index]
    }

    /// The hash of the context in which a symbol of the stage can take the bypass.
    #[inline(always)]
    pub fn bypass_context<const STAGE: usize>(&self, alphabet: u32) -> u32 {
        let (facts, salt) = (&self.facts, alphabet.wrapping_mul(0x9E37_79B1));
        let context = match self.recipe {
            Recipe::Fast => const { &Recipe::Fast.settings().bypasses[STAGE] }.hash(facts, salt),
            Recipe::Default => {
                const { &Recipe::Default.settings().bypasses[STAGE] }.hash(facts, salt)
            }
            Recipe::Best => const { &Recipe::Best.settings().bypasses[STAGE] }.hash(facts, salt),
        };
        hash(context, 0)
    }

    /// Codes a symbol of the stage with the number `STAGE`, from the facts and forecasts as they
    /// stand.
    #[inline(always)]
    pub fn code<const STAGE: usize, N: Node>(
        &mut self,
        coder: &mut Coder,
        symbol: Symbol<N>,
    ) -> u32 {
        let isa = self.isa;
        match self.recipe {
            Recipe::Fast => isa.run(Coding(Of::<0, STAGE>, self, coder, symbol)),
            Recipe::Default => isa.run(Coding(Of::<1, STAGE>, self, coder, symbol)),
            Recipe::Best => isa.run(Coding(Of::<2, STAGE>, self, coder, symbol)),
        }
    }
}
