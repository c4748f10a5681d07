//! The inner loop of the whole compressor: look up, mix, code and update, for each step of a symbol.
//!
//! It is compiled for each network of each recipe, which unrolls it and folds the network into it.

use std::cell::Cell;
use std::hint::select_unpredictable;

use synz_coder::{Coder, Kernel, Lanes, prefetch};

use super::alphabet::{Child, NO_LANE, Node};
use super::counts::Counts;
use super::mixer::{CLASS_ONE, Outcome, Step};
use super::network::{MAX_INPUTS, STRENGTHS};
use super::recency::Recency;
use super::statistics::{Entry, Statistics, check, home};
use super::unroll::{Spec, unroll};
use super::{Engine, FORECASTS, Forecast, Observer, Symbol};
use crate::fact::{Fact, Facts};

/// The most contexts in each of a network's lists.
const MOST: usize = 16;

pub struct Coding<'e, 'p, 'c, S, N>(
    pub S,
    pub &'e mut Engine<'p>,
    pub &'e mut Coder<'c>,
    pub Symbol<N>,
);

/// What a symbol's steps read and write, apart from the mixer.
struct Tables<'e> {
    facts: &'e Facts,
    forecasts: &'e [Forecast; FORECASTS],
    recency: &'e [Cell<u32>],
    counts: &'e [Cell<Counts>],
    shared: Statistics<'e>,
    own: Statistics<'e>,
    users: Option<Statistics<'e>>,
}

/// A context's hash, and the index of its root node in its table.
#[derive(Clone, Copy, Default)]
struct Home {
    hash: u32,
    index: u32,
}

impl Home {
    /// Asks for the context's cache line.
    #[inline(always)]
    fn of<T>(hash: u32, table: &[T]) -> Home {
        let index = home(hash, table.len());
        prefetch(table, index);
        Home {
            hash,
            index: index as u32,
        }
    }

    #[inline(always)]
    fn of_node(self, node: usize) -> usize {
        self.index as usize ^ node
    }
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
        let tables = Tables {
            facts: &engine.facts,
            forecasts: &engine.forecasts,
            recency: Cell::from_mut(&mut *engine.recency).as_slice_of_cells(),
            counts: Cell::from_mut(&mut *engine.counts).as_slice_of_cells(),
            shared: (engine.shared_copy.as_deref())
                .and_then(Statistics::new)
                .unwrap_or(engine.shared),
            own: engine.own.0,
            users: engine.own.1,
        };
        let homes = locate::<S>(&tables, symbol.alphabet);
        let rows = &mut engine.weights.mixers[S::STAGE as usize][..S::LAYOUT.rows];
        let (rows, rates) = (
            Cell::from_mut(rows).as_slice_of_cells(),
            &engine.rates[S::STAGE as usize],
        );
        let (mut node, mut lanes, mut probability) = (symbol.root, symbol.lanes, 1 << 16);
        loop {
            let mut step = Step::<S, L>::new(rows, &mut engine.workspace);
            let slots = gather(&mut step, &tables, &homes, node, symbol.alphabet);
            let allowed = exclude(node, node.lanes() & lanes, symbol.excluded);
            let outcome = step.code(coder, node.lane(symbol.value), allowed);
            update(&step, &tables, &homes, &slots, node.number(), outcome.lane);
            if outcome.probability < !rates.tolerance {
                step.learn(outcome.lane, rates);
            }
            if let Some(observer) = &mut engine.observer {
                std::hint::cold_path();
                show(&step, &homes, *observer, node.number(), outcome);
            }

            probability = (probability * u32::from(outcome.probability)) >> 16;
            match node.child(outcome.lane) {
                Child::Node(child) => (node, lanes) = (child, u16::MAX),
                Child::Leaf(value) => {
                    engine.probability = probability as u16;
                    engine.facts[Fact::Misses] = engine.misses.update(engine.probability);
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
fn locate<S: Spec>(tables: &Tables, alphabet: u32) -> Homes {
    let salt = (alphabet ^ S::STAGE.family() << 20).wrapping_mul(0x9E37_79B1);
    let (facts, mut homes) = (tables.facts, Homes::default());
    unroll!(for place in (S::NETWORK.shared.len(), 16) {
        let (context, _) = S::NETWORK.shared[place];
        homes.shared[place] = Home::of(context.hash(facts, salt), tables.shared.cells());
    });
    unroll!(for place in (S::NETWORK.recency.len(), 16) {
        let context = S::NETWORK.recency[place];
        homes.recency[place] = Home::of(context.hash(facts, salt), tables.recency);
    });
    unroll!(for place in (S::NETWORK.counts.len(), 16) {
        let context = S::NETWORK.counts[place];
        homes.counts[place] = Home::of(context.hash(facts, salt), tables.counts);
    });
    unroll!(for place in (S::NETWORK.own.len(), 16) {
        let (context, _) = S::NETWORK.own[place];
        homes.own[place] = Home::of(context.hash(facts, salt), tables.own.cells());
    });
    unroll!(for place in (S::NETWORK.biases.len(), 8) {
        let (context, _) = S::NETWORK.biases[place];
        homes.biases[place] = context.hash(facts, salt) as usize >> 16;
    });
    homes
}

/// Gives the step its selectors, biases and inputs, the last in the order of the network's layout.
#[inline(always)]
fn gather<S: Spec, L: Lanes>(
    step: &mut Step<S, L>,
    tables: &Tables,
    homes: &Homes,
    node: impl Node,
    alphabet: u32,
) -> Slots {
    let (number, mut slots) = (node.number(), Slots::default());
    // These need no table, and so are done while the tables' lines arrive.
    gather_forecasts(step, tables.forecasts, node);
    unroll!(for place in (S::NETWORK.biases.len(), 8) {
        step.bias(place, homes.biases[place] + number);
    });

    unroll!(for place in (S::NETWORK.recency.len(), 16) {
        let home = homes.recency[place];
        let slot = Recency::read(tables.recency[home.of_node(number)].get(), check(home.hash));
        step.input(place, slot.classes(), slot.state());
        slots.recency[place] = slot;
    });
    let first = S::NETWORK.recency.len();
    unroll!(for place in (S::NETWORK.counts.len(), 16) {
        let home = homes.counts[place];
        let slot = tables.counts[home.of_node(number)]
            .get()
            .read(check(home.hash));
        step.input(first + place, L::spread(slot.counts), slot.category());
        slots.counts[place] = slot;
    });
    let first = first + S::NETWORK.counts.len();
    unroll!(for place in (S::NETWORK.counts_with_recency, 16) {
        let slot = slots.counts[place].recency();
        step.input(first + place, slot.classes(), slot.state());
    });
    let first = first + S::NETWORK.counts_with_recency;
    unroll!(for place in (S::NETWORK.shared.len(), 16) {
        let ((_, density), home) = (S::NETWORK.shared[place], homes.shared[place]);
        let entry = tables.shared.read(home.of_node(number), home.hash, density);
        step.input(
            first + place,
            entry.classes(density),
            entry.category(density),
        );
    });
    let first = first + S::NETWORK.shared.len();
    let mut entries = [Entry::NONE; MOST];
    unroll!(for place in (S::NETWORK.own.len(), 16) {
        let ((_, density), home) = (S::NETWORK.own[place], homes.own[place]);
        entries[place] = tables.own.read(home.of_node(number), home.hash, density);
    });
    if let Some(users) = tables.users {
        std::hint::cold_path();
        unroll!(for place in (S::NETWORK.own.len(), 16) {
            let ((_, density), hash) = (S::NETWORK.own[place], homes.own[place].hash);
            let entry = users.read(home(hash, users.cells().len()) ^ number, hash, density);
            entries[place] = if entry == Entry::NONE {
                entries[place]
            } else {
                entry
            };
        });
    }
    unroll!(for place in (S::NETWORK.own.len(), 16) {
        let (_, density) = S::NETWORK.own[place];
        step.input(
            first + place,
            entries[place].classes(density),
            entries[place].category(density),
        );
    });

    unroll!(for place in (S::NETWORK.selectors.len(), 16) {
        let [major, minor] = S::NETWORK.selectors[place].0;
        let (facts, slots) = (tables.facts, &slots.recency[..S::NETWORK.recency.len()]);
        let node = alphabet as usize * 4 + number.min(3);
        let set = select(major, facts, node, slots) * usize::from(minor.1)
            + select(minor, facts, node, slots);
        step.select(place, set);
    });
    slots
}

#[inline(always)]
fn gather_forecasts<S: Spec, L: Lanes>(
    step: &mut Step<S, L>,
    forecasts: &[Forecast; FORECASTS],
    node: impl Node,
) {
    let lane = |forecast: u8| node.lane(forecasts[usize::from(forecast)].symbol) % 32;
    let first = S::INPUTS - S::NETWORK.forecasts.len();
    unroll!(for place in (S::NETWORK.forecasts.len(), 16) {
        let (own, [a, b, c, d]) = S::NETWORK.forecasts[place];
        let category = 1
            + forecasts[usize::from(own)].strength as usize
            + usize::from(node.number() != 0) * STRENGTHS;
        let low = L::load(&CLASS_ONE[lane(a)]).xor(L::load(&CLASS_ONE[lane(b)]).shift_left::<1>());
        let high = L::load(&CLASS_ONE[lane(c)]).xor(L::load(&CLASS_ONE[lane(d)]).shift_left::<1>());
        let classes = low.xor(high.shift_left::<2>());
        step.input(
            first + place,
            classes,
            select_unpredictable(lane(own) == NO_LANE, 0, category),
        );
    });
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
fn update<S: Spec, L: Lanes>(
    step: &Step<S, L>,
    tables: &Tables,
    homes: &Homes,
    slots: &Slots,
    node: usize,
    lane: usize,
) {
    unroll!(for place in (S::NETWORK.recency.len(), 16) {
        let (home, slot) = (homes.recency[place], slots.recency[place]);
        tables.recency[home.of_node(node)]
            .set(slot.next_by(lane, step.class(place, lane)).0 | check(home.hash));
    });
    unroll!(for place in (S::NETWORK.counts.len(), 16) {
        let (home, has_recency) = (homes.counts[place], place < S::NETWORK.counts_with_recency);
        tables.counts[home.of_node(node)].set(slots.counts[place].next(
            lane,
            check(home.hash),
            has_recency,
        ));
    });
}

#[inline(always)]
fn show<S: Spec, L: Lanes>(
    step: &Step<S, L>,
    homes: &Homes,
    observer: &mut dyn Observer,
    node: usize,
    outcome: Outcome,
) {
    step.show(outcome.lane, observer);
    let (mut contexts, shared) = ([0; MAX_INPUTS], S::NETWORK.shared.len());
    unroll!(for place in (S::NETWORK.shared.len(), 16) {
        contexts[place] = homes.shared[place].hash;
    });
    unroll!(for place in (S::NETWORK.own.len(), 16) {
        contexts[shared + place] = homes.own[place].hash;
    });
    observer.count(
        S::NETWORK,
        &contexts[..shared + S::NETWORK.own.len()],
        node,
        outcome,
    );
}
