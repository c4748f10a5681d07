//! The inner loop of the whole compressor: look up, mix, code and update, for each step of a symbol.
//!
//! It is compiled for each network of each recipe, which unrolls it and folds the network into it.
//! A step's update is put off until the next step of its stage has asked for its cache lines, and so
//! costs little more than the wait for those.

use std::hint::select_unpredictable;

use bytemuck::Zeroable;
use synz_coder::{Coder, Kernel, Lanes, prefetch};

use super::alphabet::{Child, NO_LANE, Node};
use super::counts::Counts;
use super::mixer::{CLASS_ONE, Mixer, Workspace};
use super::network::STRENGTHS;
use super::recency::Recency;
use super::statistics::{Entry, Statistics, check, home};
use super::unroll::{Spec, unroll};
use super::{Engine, FORECASTS, Forecast, Symbol};
use crate::fact::{Context, Fact, Facts};

/// The most contexts in each of a network's lists.
const MOST: usize = 16;
/// Errors within the tolerance are learned from once they add up to this, of 2^16. Otherwise a symbol
/// that is certain but has no bypass would keep its small cost for ever.
const MOST_UNLEARNED: u32 = 12_000;

pub struct Coding<'e, 'p, 'c, S, N>(
    pub S,
    pub &'e mut Engine<'p>,
    pub &'e mut Coder<'c>,
    pub Symbol<N>,
);

/// What a stage keeps from one call to the next.
#[derive(Zeroable)]
pub struct Scratch {
    workspace: Workspace,
    hashes: Hashes,
    last: LastStep,
}

/// The hashes of a symbol's contexts, list by list.
#[derive(Zeroable)]
struct Hashes {
    recency: [u32; MOST],
    counts: [u32; MOST],
    shared: [u32; MOST],
    own: [u32; MOST],
}

/// The slots that the last step read, each with its index, and its outcome.
#[derive(Zeroable)]
struct LastStep {
    recency: [(u32, Recency); MOST],
    counts: [(u32, Counts); MOST],
    lane: u16,
    /// The probability that the other lanes had, of 2^16.
    error: u16,
    /// The sum of the errors since the mixer last learned.
    unlearned: u32,
}

/// What a symbol's steps read and write, apart from the mixer.
struct Tables<'e> {
    facts: &'e Facts,
    forecasts: &'e [Forecast; FORECASTS],
    recency: &'e mut [u32],
    counts: &'e mut [Counts],
    shared: Statistics<'e>,
    own: Statistics<'e>,
    users: Option<Statistics<'e>>,
}

impl<S: Spec, N: Node> Kernel for Coding<'_, '_, '_, S, N> {
    type Output = u32;

    #[inline(always)]
    fn run<L: Lanes>(self) -> u32 {
        let Coding(_, engine, coder, symbol) = self;
        engine.locate::<S>(symbol.alphabet, |it| !S::STAGE.is_spelled() || it.is_late);
        let mut tables = Tables {
            facts: &engine.facts,
            forecasts: &engine.forecasts,
            recency: &mut engine.recency,
            counts: &mut engine.counts,
            shared: engine.shared,
            own: engine.own.0,
            users: engine.own.1,
        };
        let Scratch {
            workspace,
            hashes,
            last,
        } = &mut engine.scratch[S::STAGE as usize];
        let rows = &mut engine.weights.rows[S::FIRST_ROW..];
        let mut mixer = Mixer::<S, L>::new(rows, workspace);
        let rates = &engine.rates[S::STAGE as usize];
        let (mut node, mut lanes, mut probability) = (symbol.root, symbol.lanes, 1 << 16);
        loop {
            last.unlearned += u32::from(last.error);
            let is_overdue = last.unlearned > MOST_UNLEARNED;
            if last.error > rates.update_tolerance || is_overdue {
                update(&mixer, &mut tables, last);
                if last.error > rates.tolerance || is_overdue {
                    last.unlearned = 0;
                    mixer.learn(last.lane.into(), rates, &mut engine.visits[S::FIRST_ROW..]);
                }
            }
            gather(&mut mixer, &tables, hashes, last, node, symbol.alphabet);
            let allowed = exclude(node, node.lanes() & lanes, symbol.excluded);
            let outcome = mixer.code(coder, node.lane(symbol.value), allowed);
            (last.lane, last.error) = (outcome.lane as u16, !outcome.probability);
            if let Some(observer) = &mut engine.observer {
                std::hint::cold_path();
                mixer.show(outcome.lane, *observer);
                let salt = salt::<S>(symbol.alphabet);
                observer.count(S::STAGE, tables.facts, salt, node.number(), outcome);
            }

            probability = (probability * u32::from(outcome.probability)) >> 16;
            match node.child(outcome.lane) {
                Child::Node(child) => (node, lanes) = (child, u16::MAX),
                Child::Leaf(value) => {
                    engine.probability = probability as u16;
                    if S::COUNTS_MISSES {
                        engine.facts[Fact::Misses] = engine.misses.update(engine.probability);
                    }
                    return value;
                }
            }
        }
    }
}

impl Engine<'_> {
    /// Hashes the contexts that are `wanted`, and asks for all their cache lines at once.
    #[inline(always)]
    pub(super) fn locate<S: Spec>(&mut self, alphabet: u32, wanted: impl Fn(&Context) -> bool) {
        #[inline(always)]
        fn fetch<T>(hash: u32, table: &[T]) -> u32 {
            prefetch(table, home(hash, table.len()));
            hash
        }
        let (facts, salt) = (&self.facts, salt::<S>(alphabet));
        let (recency, counts) = (&*self.recency, &*self.counts);
        let (shared, own) = (self.shared.cells(), self.own.0.cells());
        let hashes = &mut self.scratch[S::STAGE as usize].hashes;
        unroll!(for place in (S::NETWORK.recency.len(), 16) {
            let context = &S::NETWORK.recency[place];
            if wanted(context) {
                hashes.recency[place] = fetch(context.hash(facts, salt), recency);
            }
        });
        unroll!(for place in (S::NETWORK.counts.len(), 16) {
            let context = &S::NETWORK.counts[place];
            if wanted(context) {
                hashes.counts[place] = fetch(context.hash(facts, salt), counts);
            }
        });
        unroll!(for place in (S::NETWORK.shared.len(), 16) {
            let (context, _) = &S::NETWORK.shared[place];
            if wanted(context) {
                hashes.shared[place] = fetch(context.hash(facts, salt), shared);
            }
        });
        unroll!(for place in (S::NETWORK.own.len(), 16) {
            let (context, _) = &S::NETWORK.own[place];
            if wanted(context) {
                hashes.own[place] = fetch(context.hash(facts, salt), own);
            }
        });
    }
}

#[inline(always)]
fn salt<S: Spec>(alphabet: u32) -> u32 {
    (alphabet ^ S::STAGE.family() << 20).wrapping_mul(0x9E37_79B1)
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

/// Gives the mixer its biases, inputs and selectors, the inputs in the order of the network's layout.
#[inline(always)]
fn gather<S: Spec, L: Lanes>(
    mixer: &mut Mixer<S, L>,
    tables: &Tables,
    hashes: &Hashes,
    step: &mut LastStep,
    node: impl Node,
    alphabet: u32,
) {
    let number = node.number();
    mixer.begin();
    // These need no table, and so are done while the tables' lines arrive.
    gather_forecasts(mixer, tables.forecasts, node);
    unroll!(for place in (S::NETWORK.biases.len(), 8) {
        let hash = S::NETWORK.biases[place]
            .0
            .hash(tables.facts, salt::<S>(alphabet));
        mixer.bias(place, (hash as usize >> 16) + number);
    });

    unroll!(for place in (S::NETWORK.recency.len(), 16) {
        let hash = hashes.recency[place];
        let index = home(hash, tables.recency.len()) ^ number;
        let slot = Recency::read(tables.recency[index], check(hash));
        mixer.input(place, slot.classes(), slot.state());
        step.recency[place] = (index as u32, slot);
    });
    let first = S::NETWORK.recency.len();
    unroll!(for place in (S::NETWORK.counts.len(), 16) {
        let hash = hashes.counts[place];
        let index = home(hash, tables.counts.len()) ^ number;
        let slot = tables.counts[index].read(check(hash));
        mixer.input(first + place, L::spread(slot.counts), slot.category());
        step.counts[place] = (index as u32, slot);
    });
    let first = first + S::NETWORK.counts.len();
    unroll!(for place in (S::NETWORK.counts_with_recency, 16) {
        let slot = step.counts[place].1.recency();
        mixer.input(first + place, slot.classes(), slot.state());
    });
    gather_statistics(mixer, tables, hashes, number);

    unroll!(for place in (S::NETWORK.selectors.len(), 16) {
        let [major, minor] = S::NETWORK.selectors[place].0;
        let (facts, slots) = (tables.facts, &step.recency[..S::NETWORK.recency.len()]);
        let node = alphabet as usize * 4 + number.min(3);
        let set = select(major, facts, node, slots) * usize::from(minor.1)
            + select(minor, facts, node, slots);
        mixer.select(place, set);
    });
}

#[inline(always)]
fn gather_statistics<S: Spec, L: Lanes>(
    mixer: &mut Mixer<S, L>,
    tables: &Tables,
    hashes: &Hashes,
    node: usize,
) {
    let first = S::NETWORK.recency.len() + S::NETWORK.counts.len() + S::NETWORK.counts_with_recency;
    unroll!(for place in (S::NETWORK.shared.len(), 16) {
        let (_, density) = S::NETWORK.shared[place];
        let entry = tables.shared.read(hashes.shared[place], node, density);
        mixer.input(
            first + place,
            entry.classes(density),
            entry.category(density),
        );
    });
    let first = first + S::NETWORK.shared.len();
    let mut entries = [Entry::NONE; MOST];
    unroll!(for place in (S::NETWORK.own.len(), 16) {
        entries[place] = tables
            .own
            .read(hashes.own[place], node, S::NETWORK.own[place].1);
    });
    if let Some(users) = tables.users {
        std::hint::cold_path();
        unroll!(for place in (S::NETWORK.own.len(), 16) {
            let entry = users.read(hashes.own[place], node, S::NETWORK.own[place].1);
            if entry != Entry::NONE {
                entries[place] = entry;
            }
        });
    }
    unroll!(for place in (S::NETWORK.own.len(), 16) {
        let (entry, (_, density)) = (entries[place], S::NETWORK.own[place]);
        mixer.input(
            first + place,
            entry.classes(density),
            entry.category(density),
        );
    });
}

#[inline(always)]
fn gather_forecasts<S: Spec, L: Lanes>(
    mixer: &mut Mixer<S, L>,
    forecasts: &[Forecast; FORECASTS],
    node: impl Node,
) {
    let mut lanes = [NO_LANE; FORECASTS];
    unroll!(for number in (FORECASTS, 8) {
        if S::FORECASTS >> number & 1 == 1 {
            lanes[number] = node.lane(forecasts[number].symbol) % 32;
        }
    });
    let first = S::INPUTS - S::NETWORK.forecasts.len();
    unroll!(for place in (S::NETWORK.forecasts.len(), 16) {
        let (own, among) = S::NETWORK.forecasts[place];
        let mut classes = L::splat(0);
        unroll!(for bit in (4, 4) {
            if let Some(&number) = among.get(bit) {
                classes = classes.xor(L::load(&CLASS_ONE[bit][lanes[usize::from(number)]]));
            }
        });
        let category = 1
            + forecasts[usize::from(own)].strength as usize
            + usize::from(node.number() != 0) * STRENGTHS;
        let is_absent = lanes[usize::from(own)] == NO_LANE;
        mixer.input(
            first + place,
            classes,
            select_unpredictable(is_absent, 0, category),
        );
    });
}

/// A selector's fact, within its range.
#[inline(always)]
fn select(
    (fact, range): (Fact, u16),
    facts: &Facts,
    node: usize,
    slots: &[(u32, Recency)],
) -> usize {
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
fn agreement(slots: &[(u32, Recency)]) -> usize {
    let mut bits = 0;
    for place in 1..slots.len().min(9) {
        let (slot, before) = (slots[place].1, slots[place - 1].1);
        bits |= usize::from((slot.front() == before.front()) & (slot.state() != 0)) << (place - 1);
    }
    bits
}

#[inline(always)]
fn update<S: Spec, L: Lanes>(mixer: &Mixer<S, L>, tables: &mut Tables, step: &LastStep) {
    let lane = usize::from(step.lane) % 16;
    unroll!(for place in (S::NETWORK.recency.len(), 16) {
        let (index, slot) = step.recency[place];
        tables.recency[index as usize] = slot.next_by(lane, mixer.class(place, lane)).0;
    });
    unroll!(for place in (S::NETWORK.counts.len(), 16) {
        let (index, slot) = step.counts[place];
        tables.counts[index as usize] = slot.next(lane, place < S::NETWORK.counts_with_recency);
    });
}
