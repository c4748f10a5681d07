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
pub use bypass::{Bypass, Patience, Visit};
pub use mixer::{Gradient, Outcome, Rates};
pub use network::{Counted, Input, MAX_INPUTS, Network, Selector, Stage};
pub use recency::Recency;
pub use statistics::{Cell, Density, Statistics, check, dense_entry, home};
use synz_coder::{Coder, Isa, Kernel, Lanes, LargeTable, Row};
pub use unroll::{Of, Spec};

use crate::counter::Counter;
use crate::fact::Facts;
use crate::recipe::{Recipe, Settings};
use crate::weights::Weights;
use counts::Counts;
use kernel::{Coding, Scratch};
use misses::Misses;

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
    /// The hash of a context is `context.hash(facts, salt)`.
    fn count(&mut self, stage: Stage, facts: &Facts, salt: u32, node: usize, outcome: Outcome);
    fn descend(&mut self, stage: Stage, rows: &mut [Row], gradient: Gradient);
}

pub struct Engine<'p> {
    pub facts: Facts,
    pub forecasts: [Forecast; FORECASTS],
    /// The probability that the last symbol was given, of 2^16.
    pub probability: u16,
    pub weights: Weights,
    shared: Statistics<'p>,
    /// The language's statistics, and a user's, which come first.
    pub own: (Statistics<'p>, Option<Statistics<'p>>),
    pub observer: Option<&'p mut dyn Observer>,
    pub rates: [Rates; Stage::COUNT],
    pub isa: Isa,
    pub settings: &'static Settings,
    pub recipe: Recipe,
    recency: LargeTable<u32>,
    counts: LargeTable<Counts>,
    scratch: Box<[Scratch; Stage::COUNT]>,
    /// For each row, how often it has learned if it is a local bias.
    visits: Vec<u8>,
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
            visits: vec![0; weights.rows.len()],
            weights,
            shared,
            own: Default::default(),
            observer: None,
            rates: settings.rates,
            isa: Isa::detect(),
            settings,
            recipe,
            recency: LargeTable::at_least(settings.recency_slots.of(total).next_multiple_of(NODES)),
            counts: LargeTable::at_least(settings.count_slots.of(total).next_multiple_of(NODES)),
            scratch: bytemuck::zeroed_box(),
            misses: Misses::default(),
        }
    }

    #[inline(always)]
    pub fn counter(&mut self, index: usize) -> &mut Counter {
        &mut self.weights.counters[index]
    }

    /// Asks for the cache lines of a spelled symbol's contexts, but for those that are
    /// [late](crate::fact::Context::is_late). It must be called before the symbol is coded.
    #[inline(always)]
    pub fn prepare<S: Spec>(&mut self, alphabet: u32) {
        self.locate::<S>(alphabet, |context| !context.is_late);
    }

    /// Codes a symbol with one network, from the facts and forecasts as they stand.
    #[inline(always)]
    pub fn code_in<S: Spec, L: Lanes>(
        &mut self,
        coder: &mut Coder,
        symbol: Symbol<impl Node>,
    ) -> u32 {
        Coding(S::default(), self, coder, symbol).run::<L>()
    }

    /// The same, with the recipe's network for the stage with the number `STAGE`.
    #[inline(always)]
    pub fn code<const STAGE: usize>(&mut self, coder: &mut Coder, symbol: Symbol<Numbers>) -> u32 {
        let isa = self.isa;
        match self.recipe {
            Recipe::Fast => isa.run(Coding(Of::<0, STAGE>, self, coder, symbol)),
            Recipe::Default => isa.run(Coding(Of::<1, STAGE>, self, coder, symbol)),
            Recipe::Best => isa.run(Coding(Of::<2, STAGE>, self, coder, symbol)),
            Recipe::Small => isa.run(Coding(Of::<3, STAGE>, self, coder, symbol)),
        }
    }
}
