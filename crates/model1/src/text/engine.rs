//! The engine that runs a recipe: it turns facts into contexts, and contexts into coded decisions.
//!
//! A context has one entry of a hashed table for each decision of a symbol, all near its home, so that
//! a symbol costs one cache line per context. An entry is a check and a bit history. The prior is
//! a second table of the same form that is never written.
//!
//! The one loop here is compiled for each plan of each recipe, which unrolls it and folds the
//! plan into it: that halves its instructions.

use std::hint::select_unpredictable;

use synz_coder::{Coder, Isa, Kernel, LANES, Lanes, LargeTable, Row, hash, prefetch, reduce};

use super::alphabet::{self, After};
use super::facts::{Fact, Facts};
use super::forecast::{Ballot, Forecast};
use super::plan::{MAX_COUNTERS, MAX_INPUTS, MAX_SLOTS, MAX_WEIGHTED, Plan, Stage};
use super::recipe::Recipe;
use super::tally::Tally;
use crate::history::{self, STATES};
use crate::network::{Network, Rates};

/// No decision's number reaches this, and each table's length is a multiple of it.
pub const NODES: usize = 256;
/// Numbers below this are coded in unary, and the others by doubling and halving.
const UNARY: u32 = 12;

/// Where a context's first entry is in a table of `length`. Decision `n` is at `home ^ n`, so the
/// first 32 share a cache line, and the contexts that share it do not all want the same entries.
#[inline(always)]
pub fn home(context: u64, length: usize) -> usize {
    reduce((context >> 32) as u32, length)
}

/// The bits that a context's entries have above their state.
#[inline(always)]
pub fn check(context: u64) -> u16 {
    (context >> 16) as u16 & !(STATES as u16 - 1)
}

/// A number to be coded. For a stage that spells, it is a rank of the alphabet.
#[derive(Clone, Copy)]
pub struct Symbol {
    /// Means nothing when decoding.
    pub value: u32,
    /// Above the value, and at least 2.
    pub limit: u32,
    /// Symbols whose decisions mean different things have different alphabets. It is the first
    /// value of [`Fact::Node`], or for a stage that spells an [`After`].
    pub alphabet: u32,
    pub ballot: Ballot,
}

impl Symbol {
    /// A single decision.
    #[inline(always)]
    pub fn flag<const N: usize>(is_true: bool, forecasts: [Forecast; N]) -> Symbol {
        Symbol {
            value: is_true.into(),
            limit: 2,
            alphabet: 0,
            ballot: Ballot::of(forecasts),
        }
    }
}

/// What the engine has learned of one language, and what it knew beforehand.
pub struct Knowledge<'a> {
    /// One for each [`Stage`].
    pub networks: Vec<Network>,
    /// A multiple of [`NODES`] long; empty without a prior.
    statistics: &'a [[u8; 2]],
    /// The same, where there is text enough to repay moving them to better memory.
    moved: Option<LargeTable<[u8; 2]>>,
}

impl<'a> Knowledge<'a> {
    pub fn new(networks: Vec<Network>, statistics: &'a [[u8; 2]]) -> Self {
        Knowledge {
            networks,
            statistics,
            moved: None,
        }
    }

    /// Copies the statistics to a huge page. In the program's image they have small pages, and lie
    /// across cache lines.
    pub fn move_statistics(&mut self) {
        if !self.statistics.is_empty() {
            let mut moved = LargeTable::new(self.statistics.len().max(LargeTable::<[u8; 2]>::HUGE));
            moved[..self.statistics.len()].copy_from_slice(self.statistics);
            self.moved = Some(moved);
        }
    }
}

pub struct Engine<'a> {
    pub facts: Facts,
    /// What the guess slots say of the present candidate.
    pub slot_states: [u32; MAX_SLOTS],
    pub knowledge: Knowledge<'a>,
    /// The sum of the errors, of 2^16, since someone last reset it.
    pub surprise: u32,
    /// The chance that the last decision's `true` was given, of 2^16.
    pub chance: u16,
    /// Set while a prior is trained.
    pub tally: Option<&'a mut Tally>,
    pub rates: Rates,
    pub isa: Isa,
    recipe: Recipe,
    plans: &'static [Plan; Stage::COUNT],
    histories: LargeTable<u16>,
    tick: u32,
}

impl Engine<'_> {
    pub fn new(recipe: Recipe, entries: usize) -> Self {
        Engine {
            facts: Facts::default(),
            slot_states: [0; MAX_SLOTS],
            knowledge: Knowledge::new(Vec::new(), &[]),
            surprise: 0,
            chance: 0,
            tally: None,
            rates: recipe.ingredients().rates,
            isa: Isa::detect(),
            recipe,
            plans: &recipe.ingredients().plans,
            histories: LargeTable::new(entries.next_multiple_of(NODES)),
            tick: 0,
        }
    }

    #[inline(always)]
    pub fn plan(&self, stage: Stage) -> &'static Plan {
        &self.plans[stage as usize]
    }

    /// The hash of a stage's gate context.
    #[inline(always)]
    pub fn gate<const STAGE: usize>(&self) -> u64 {
        let facts = &self.facts;
        match self.recipe {
            Recipe::Fast => {
                const { &Recipe::Fast.ingredients().plans[STAGE].gate }.hash_constant(facts)
            }
            _ => self.plans[STAGE].gate.hash(facts),
        }
    }

    /// Codes a symbol of the stage with the number `STAGE`, from the facts as they stand.
    #[inline(always)]
    pub fn code<const STAGE: usize>(&mut self, coder: &mut Coder, symbol: Symbol) -> u32 {
        let (isa, recipe) = (self.isa, self.recipe);
        match recipe {
            Recipe::Fast => isa.run(Coding::<0, STAGE> {
                engine: self,
                coder,
                symbol,
            }),
            Recipe::Default => isa.run(Coding::<1, STAGE> {
                engine: self,
                coder,
                symbol,
            }),
            Recipe::Best => isa.run(Coding::<2, STAGE> {
                engine: self,
                coder,
                symbol,
            }),
        }
    }
}

/// The inner loop of the whole compressor.
struct Coding<'e, 'a, 'c, const RECIPE: usize, const STAGE: usize> {
    engine: &'e mut Engine<'a>,
    coder: &'e mut Coder<'c>,
    symbol: Symbol,
}

impl<const RECIPE: usize, const STAGE: usize> Kernel for Coding<'_, '_, '_, RECIPE, STAGE> {
    type Output = u32;

    #[inline(always)]
    fn run<L: Lanes>(self) -> u32 {
        let Coding {
            engine,
            coder,
            symbol,
        } = self;
        let Symbol {
            value,
            limit,
            alphabet,
            mut ballot,
        } = symbol;
        let stage = const { Stage::ALL[STAGE] };
        let plan = const { &Recipe::ALL[RECIPE].ingredients().plans[STAGE] };
        let size = const { Recipe::ALL[RECIPE].ingredients().size(STAGE) };
        let (facts, histories) = (&engine.facts, &mut *engine.histories);
        let Knowledge {
            networks,
            statistics,
            moved,
        } = &mut engine.knowledge;
        let statistics = match moved {
            Some(moved) => &moved[..statistics.len()],
            None if statistics.is_empty() => &[[0; 2]; NODES],
            None => *statistics,
        };

        // The counters are the contexts' histories, then the prior's entries for the known ones.
        let (contexts, counters) = (plan.contexts.len(), plan.contexts.len() + plan.known);
        let salt = u64::from(hash(stage.family(), alphabet)) * 0x1_0001_0001;
        let context = |index: usize| plan.contexts[index].hash_constant(facts).wrapping_add(salt);
        let mut homes = [0; MAX_COUNTERS];
        let mut checks = [[0; LANES]; MAX_COUNTERS / LANES];
        for index in 0..contexts {
            let context = context(index);
            homes[index] = home(context, histories.len());
            checks.as_flattened_mut()[index] = check(context) as i16;
            prefetch(histories, homes[index]);
            if stage.spells() && alphabet == After::Lead as u32 {
                prefetch(histories, homes[index] ^ 32);
            }
            if index < plan.known {
                homes[contexts + index] = home(context, statistics.len());
                prefetch(statistics, homes[contexts + index]);
                checks.as_flattened_mut()[contexts + index] = check(context) as i16;
            }
        }
        // With its top bit flipped, an entry less its check is least where the check is right.
        let flipped = checks.map(|checks| L::gather(checks).xor(L::splat(i16::MIN)));

        let mut weighted = [0; MAX_WEIGHTED];
        for (home, (context, _)) in weighted.iter_mut().zip(plan.weighted) {
            *home = (context.hash_constant(facts).wrapping_add(salt) >> 48) as usize;
        }

        let mut mixer = networks[STAGE].mixer(size, engine.rates);
        let tree = alphabet::tree(if stage.spells() {
            alphabet as usize
        } else {
            After::Letter as usize
        });
        let (mut low, mut high, mut fork) = (0, limit, 0u8);
        loop {
            // The decision is whether the value is at least `split`.
            let (split, node, cue) = if stage.spells() {
                (
                    tree[usize::from(fork)].split.into(),
                    fork,
                    48 * alphabet + u32::from(fork.min(47)),
                )
            } else {
                let split = if low < UNARY {
                    low + 1
                } else {
                    (2 * low).min(low.midpoint(high))
                };
                (split, (split - 1) as u8, alphabet + split - 1)
            };
            let node = usize::from(node);
            let votes = ballot.on(split);
            let fact = |fact: Fact| match fact {
                Fact::Node => cue,
                Fact::Vote1 => votes.of(0),
                Fact::Vote2 => votes.of(1),
                Fact::Vote3 => votes.of(2),
                Fact::Vote4 => votes.of(3),
                Fact::Votes => votes.joint(),
                _ => facts[fact],
            };

            // A counter whose check is wrong counts as state 0.
            let mut entries = [[0; LANES]; MAX_COUNTERS / LANES];
            for index in 0..counters {
                entries.as_flattened_mut()[index] = match index < contexts {
                    true => histories[homes[index] ^ node] as i16,
                    false => i16::from_le_bytes(statistics[homes[index] ^ node]),
                };
            }
            let mut states = [Row::default(); MAX_COUNTERS / LANES];
            for part in 0..counters.div_ceil(LANES) {
                if counters <= 2 {
                    // Too few to repay the way into a vector and back.
                    let state = |lane: usize| (entries[0][lane] ^ checks[0][lane]) as u16;
                    let state = |lane| {
                        select_unpredictable(state(lane) < STATES as u16, state(lane), 0) as i16
                    };
                    (states[0].0[0], states[0].0[1]) = (state(0), state(1));
                    break;
                }
                let state = L::gather(entries[part]).xor(flipped[part]);
                let lowest = L::splat(i16::MIN);
                state
                    .xor(lowest)
                    .where_greater(L::splat(i16::MIN + STATES as i16), state)
                    .store(&mut states[part]);
            }
            let state =
                |counter: usize| states[counter / LANES].0[counter % LANES] as usize % STATES;

            // The network's inputs, in the order that `Plan::size` counts them.
            let mut active = [0; MAX_INPUTS];
            let (mut count, mut first) = (0, 0);
            let mut activate = |category: usize, categories: usize| {
                active[count] = first + category % categories;
                (count, first) = (count + 1, first + categories);
            };
            for counter in 0..counters {
                activate(state(counter), STATES);
            }
            for index in 0..plan.slots.len() {
                activate(engine.slot_states[index] as usize, STATES);
            }
            for &(cue, categories) in plan.cues {
                activate(fact(cue) as usize, categories.into());
            }
            for (home, &(_, categories)) in weighted.iter().zip(plan.weighted) {
                activate(home + node, categories.into());
            }
            let output = fact(plan.selector.0) as usize % size.outputs;
            let outcome = mixer.code::<L>(coder, value >= split, &active[..count], output);

            engine.tick = engine.tick.wrapping_add(1);
            let next = history::successors(outcome.bit, engine.tick);
            for index in 0..contexts {
                histories[homes[index] ^ node] =
                    checks.as_flattened()[index] as u16 | u16::from(next[state(index)]);
            }
            if !stage.spells() {
                engine.surprise = engine
                    .surprise
                    .saturating_add(outcome.error().unsigned_abs());
            }
            // A prior is gathered with the recipe that has the contexts of all the others.
            if RECIPE == Recipe::Best as usize
                && let Some(tally) = &mut engine.tally
            {
                for index in 0..plan.known {
                    tally.count(context(index), node, state(index) as u8, outcome);
                }
            }

            ballot.settle(votes, outcome.bit);
            low = select_unpredictable(outcome.bit, split, low);
            high = select_unpredictable(outcome.bit, high, split);
            if stage.is_flag() || high - low == 1 {
                engine.chance = outcome.chance;
                return low;
            }
            fork = tree[usize::from(fork)].next[usize::from(outcome.bit)];
        }
    }
}
