//! The inner loop of the whole compressor: look up, mix, code and update, for each step of a symbol.
//!
//! It is compiled for each network of each recipe, which unrolls it and folds the network into it.

use std::hint::select_unpredictable;

use synz_coder::{Coder, Kernel, Lanes, Row, hash, prefetch, reduce};

use super::alphabet::{Child, NO_LANE, Node};
use super::counts::Counts;
use super::mixer::{CLASS_ONE, Step};
use super::network::{MAX_INPUTS, STRENGTHS};
use super::recency::Recency;
use super::statistics::{check, home};
use super::unroll::{Spec, unroll};
use super::{Engine, FORECASTS, Forecast, Symbol};
use crate::fact::{Fact, Facts};

/// The most contexts in each of a network's lists.
const MOST: usize = 16;

pub struct Coding<'e, 'p, 'c, S, N>(
    pub S,
    pub &'e mut Engine<'p>,
    pub &'e mut Coder<'c>,
    pub Symbol<N>,
);

/// A context's hash, and the index of its root node in its table.
#[derive(Clone, Copy, Default)]
struct Home {
    hash: u64,
    index: usize,
}

/// Where a symbol's contexts are, list by list.
#[derive(Default)]
struct Homes {
    recency: [Home; MOST],
    counts: [Home; MOST],
    shared: [Home; MOST],
    own: [Home; MOST],
    biases: [usize; MOST],
}

/// The slots that a step has read, and will update.
#[derive(Default)]
struct Slots {
    recency: [Recency; MOST],
    counts: [Counts; MOST],
}

impl<S: Spec, N: Node> Kernel for Coding<'_, '_, '_, S, N> {
    type Output = u32;

    #[inline(always)]
    fn run<L: Lanes>(self) -> u32 {
        let Coding(_, engine, coder, symbol) = self;
        let stage = S::STAGE;
        let homes = locate::<S>(engine, hash(stage.family(), symbol.alphabet));
        let (mut node, mut lanes, mut probability) = (symbol.root, symbol.lanes, 1 << 16);
        loop {
            let mut step = Step::<S, L>::new();
            let rows = &engine.weights.mixers[stage as usize][..S::LAYOUT.rows];
            let slots = gather(&mut step, rows, engine, &homes, node, symbol.alphabet);
            let allowed = exclude(node, node.lanes() & lanes, symbol.excluded);
            let outcome = step.code(rows, coder, node.lane(symbol.value), allowed);
            update::<S>(engine, &homes, &slots, node.number(), outcome.lane);

            let (rows, rates) = (
                &mut engine.weights.mixers[stage as usize][..S::LAYOUT.rows],
                engine.rates[stage as usize],
            );
            if outcome.probability < !rates.tolerance {
                step.learn(rows, outcome.lane, rates, &mut engine.dither);
            }
            if let Some(observer) = &mut engine.observer {
                std::hint::cold_path();
                step.show(outcome.lane, |gradient| {
                    observer.descend(stage, rows, gradient)
                });
                let (contexts, count) = known_contexts::<S>(&homes);
                observer.count(S::NETWORK, &contexts[..count], node.number(), outcome);
            }

            probability = (probability * u32::from(outcome.probability)) >> 16;
            match node.child(outcome.lane) {
                Child::Node(child) => (node, lanes) = (child, u16::MAX),
                Child::Leaf(value) => {
                    engine.probability = probability as u16;
                    return value;
                }
            }
        }
    }
}

/// The `lanes` of a node, less the leaf of `symbol` unless that is the only one.
#[inline(always)]
fn exclude(node: impl Node, lanes: u16, symbol: u32) -> u16 {
    if symbol == Forecast::NONE.symbol {
        return lanes;
    }
    match node.lane(symbol) {
        NO_LANE => lanes,
        lane if lanes != 1 << lane && matches!(node.child(lane), Child::Leaf(_)) => {
            lanes & !(1 << lane)
        }
        _ => lanes,
    }
}

/// Hashes the contexts, and asks for all their cache lines at once.
#[inline(always)]
fn locate<S: Spec>(engine: &Engine, alphabet: u32) -> Homes {
    let salt = u64::from(alphabet) * 0x1_0001_0001;
    let (facts, mut homes) = (&engine.facts, Homes::default());
    unroll!(for place in (S::NETWORK.recency.len(), 16) {
        let context = S::NETWORK.recency[place];
        let hash = context.hash(facts).wrapping_add(salt);
        let index = home(hash, engine.recency.len());
        prefetch(&engine.recency, index);
        homes.recency[place] = Home { hash, index };
    });
    unroll!(for place in (S::NETWORK.counts.len(), 16) {
        let context = S::NETWORK.counts[place];
        let hash = context.hash(facts).wrapping_add(salt);
        let index = home(hash, engine.counts.len());
        prefetch(&engine.counts, index);
        homes.counts[place] = Home { hash, index };
    });
    unroll!(for place in (S::NETWORK.shared.len(), 16) {
        let (context, _) = S::NETWORK.shared[place];
        let hash = context.hash(facts).wrapping_add(salt);
        let index = engine.shared.locate(hash);
        homes.shared[place] = Home { hash, index };
    });
    unroll!(for place in (S::NETWORK.own.len(), 16) {
        let (context, _) = S::NETWORK.own[place];
        let hash = context.hash(facts).wrapping_add(salt);
        let index = engine.own.0.locate(hash);
        homes.own[place] = Home { hash, index };
    });
    unroll!(for place in (S::NETWORK.biases.len(), 4) {
        let (context, _) = S::NETWORK.biases[place];
        homes.biases[place] = reduce(
            (context.hash(facts).wrapping_add(salt) >> 32) as u32,
            1 << 16,
        );
    });
    homes
}

/// Gives the step its inputs, selectors and biases, in the order of [`Network::layout`].
#[inline(always)]
fn gather<S: Spec, L: Lanes>(
    step: &mut Step<S, L>,
    rows: &[Row],
    engine: &Engine,
    homes: &Homes,
    node: impl Node,
    alphabet: u32,
) -> Slots {
    let (number, first) = (node.number(), 0);
    let mut slots = Slots::default();

    unroll!(for place in (S::NETWORK.recency.len(), 16) {
        let Home { hash, index } = homes.recency[place];
        let slot = Recency::read(engine.recency[index ^ number], check(hash));
        step.input(rows, first + place, (slot.classes(), slot.state()));
        slots.recency[place] = slot;
    });
    let first = first + S::NETWORK.recency.len();
    unroll!(for place in (S::NETWORK.counts.len(), 16) {
        let Home { hash, index } = homes.counts[place];
        let slot = engine.counts[index ^ number].read(check(hash));
        step.input(rows, first + place, (slot.counts, slot.category()));
        slots.counts[place] = slot;
    });
    let first = first + S::NETWORK.counts.len();
    unroll!(for place in (S::NETWORK.counts_with_recency, 16) {
        let slot = slots.counts[place].recency();
        step.input(rows, first + place, (slot.classes(), slot.state()));
    });
    let first = first + S::NETWORK.counts_with_recency;
    unroll!(for place in (S::NETWORK.shared.len(), 16) {
        let (_, density) = S::NETWORK.shared[place];
        let Home { hash, index } = homes.shared[place];
        step.input(
            rows,
            first + place,
            engine.shared.read(index ^ number, hash, density),
        );
    });
    let first = first + S::NETWORK.shared.len();
    unroll!(for place in (S::NETWORK.own.len(), 16) {
        let (_, density) = S::NETWORK.own[place];
        let Home { hash, index } = homes.own[place];
        let mut entry = engine.own.0.read(index ^ number, hash, density);
        if let Some(users) = engine.own.1 {
            std::hint::cold_path();
            entry = users.prefer(entry, hash, number, density);
        }
        step.input(rows, first + place, entry);
    });
    let mut ones = [0; FORECASTS];
    unroll!(for place in (FORECASTS, 16) {
        ones[place % FORECASTS] =
            CLASS_ONE[node.lane(engine.forecasts[place % FORECASTS].symbol) % 32];
    });
    let first = first + S::NETWORK.own.len();
    unroll!(for place in (S::NETWORK.forecasts.len(), 16) {
        let [a, b, c, d] = S::NETWORK.forecasts[place];
        let [a, b, c, d] = [a as usize, b as usize, c as usize, d as usize];
        let category =
            1 + engine.forecasts[a].strength as usize + usize::from(number != 0) * STRENGTHS;
        let category = select_unpredictable(ones[a] == 0, 0, category);
        let classes = ones[a] + 2 * ones[b] + 4 * ones[c] + 8 * ones[d];
        step.input(rows, first + place, (classes, category));
    });
    if S::NETWORK.has_estimate {
        step.input(
            rows,
            S::INPUTS - 1,
            if number == 0 { engine.estimate } else { (0, 0) },
        );
    }

    unroll!(for place in (S::NETWORK.selectors.len(), 16) {
        let selector = S::NETWORK.selectors[place];
        let [major, minor] = selector.0;
        let (facts, slots) = (&engine.facts, &slots.recency[..S::NETWORK.recency.len()]);
        let node = alphabet as usize * 4 + number.min(3);
        let set = select(major, facts, node, slots) * usize::from(minor.1)
            + select(minor, facts, node, slots);
        step.select(place, set);
    });
    unroll!(for place in (S::NETWORK.biases.len(), 4) {
        step.bias(place, homes.biases[place] + number);
    });
    slots
}

/// A selector's fact, within its range.
#[inline(always)]
fn select((fact, range): (Fact, u16), facts: &Facts, node: usize, slots: &[Recency]) -> usize {
    let value = match fact {
        Fact::Nothing => 0,
        Fact::Node => node,
        Fact::Agreement => agreement(slots),
        _ => facts[fact] as usize,
    };
    value % usize::from(range)
}

/// A bit for each of the slots after the first that has the same front as the one before it.
#[inline(always)]
fn agreement(slots: &[Recency]) -> usize {
    let mut bits = 0;
    for place in 1..slots.len().min(9) {
        let agrees = slots[place].front() == slots[place - 1].front();
        bits |= usize::from(agrees & (slots[place].0 != 0)) << (place - 1);
    }
    bits
}

#[inline(always)]
fn update<S: Spec>(engine: &mut Engine, homes: &Homes, slots: &Slots, number: usize, lane: usize) {
    let (recency, counts) = (&mut *engine.recency, &mut *engine.counts);
    unroll!(for place in (S::NETWORK.recency.len(), 16) {
        let Home { hash, index } = homes.recency[place];
        recency[index ^ number] = slots.recency[place].next(lane).0 | check(hash);
    });
    unroll!(for place in (S::NETWORK.counts.len(), 16) {
        let Home { hash, index } = homes.counts[place];
        counts[index ^ number] = slots.counts[place].next(lane, check(hash));
    });
}

/// The hashes of the contexts that priors have statistics for, and how many there are.
#[inline(always)]
fn known_contexts<S: Spec>(homes: &Homes) -> ([u64; MAX_INPUTS], usize) {
    let (mut contexts, shared) = ([0; MAX_INPUTS], S::NETWORK.shared.len());
    unroll!(for place in (S::NETWORK.shared.len(), 16) {
        contexts[place] = homes.shared[place].hash;
    });
    unroll!(for place in (S::NETWORK.own.len(), 16) {
        contexts[shared + place] = homes.own[place].hash;
    });
    (contexts, shared + S::NETWORK.own.len())
}
