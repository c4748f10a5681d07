//! The LR(1) automaton, with states merged by weak compatibility (Pager, "A Practical General Method
//! for Constructing LR(k) Parsers"). That takes every LR(1) grammar, and so all that LALRPOP takes,
//! in about as many states as LALR(1).
//!
//! No crate does this within a budget, and a small grammar can have exponentially many states.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::items::{Item, Items};
use super::sets::{self, Sets};
use crate::grammar::{Part, limits};

/// The limit that a grammar's parser goes beyond, and what it counts.
pub struct TooLarge(pub usize, pub &'static str);

pub struct State {
    /// In rising order.
    pub kernel: Vec<Item>,
    /// One set for each item of the kernel.
    lookaheads: Sets,
    /// Sorted by symbol.
    pub edges: Vec<(Part, usize)>,
    /// The items with the dot at the end, and their lookaheads.
    pub finished: Vec<(Item, Vec<u64>)>,
    is_queued: bool,
}

impl State {
    pub fn after(&self, symbol: Part) -> Option<usize> {
        let index = self
            .edges
            .binary_search_by_key(&symbol, |&(symbol, _)| symbol)
            .ok()?;
        Some(self.edges[index].1)
    }
}

/// The states. The first ones are where the entries start, in order.
pub fn build(items: &mut Items) -> Result<Vec<State>, TooLarge> {
    let mut budget = Budget(limits::TABLE_STEPS);
    while items.grow_first_sets() {
        budget.spend(items.len() * items.sets(0).words())?;
    }
    let mut builder = Builder {
        states: Vec::new(),
        by_kernel: FxHashMap::default(),
        queue: VecDeque::new(),
        budget,
    };
    let mut at_end = items.sets(1);
    sets::insert(&mut at_end[0], items.end);
    for &goal in items.goals() {
        builder.state_for(&[goal], &at_end)?;
    }
    let mut closure = Closure::new(items);
    while let Some(state) = builder.queue.pop_front() {
        builder.expand(state, &mut closure)?;
    }
    Ok(without_unreachable(builder.states, items.goals().len()))
}

struct Budget(usize);

impl Budget {
    fn spend(&mut self, steps: usize) -> Result<(), TooLarge> {
        let left = self.0.checked_sub(steps);
        self.0 = left.ok_or(TooLarge(limits::TABLE_STEPS, "steps to build its parser"))?;
        Ok(())
    }
}

/// The items that a kernel implies. All openings of one nonterminal have the same lookaheads.
struct Closure<'a> {
    items: &'a Items<'a>,
    /// The nonterminals that are opened.
    opened: Vec<u16>,
    is_open: Vec<bool>,
    lookaheads: Sets,
}

impl<'a> Closure<'a> {
    fn new(items: &'a Items) -> Self {
        let count = items.grammar.names.len();
        Self {
            items,
            opened: Vec::new(),
            is_open: vec![false; count],
            lookaheads: items.sets(count),
        }
    }

    fn close(&mut self, state: &State, budget: &mut Budget) -> Result<(), TooLarge> {
        for nonterminal in self.opened.drain(..).map(usize::from) {
            self.is_open[nonterminal] = false;
            self.lookaheads[nonterminal].fill(0);
        }
        let mut grown = VecDeque::new();
        let mut scratch = self.items.sets(1);
        for (row, &item) in state.kernel.iter().enumerate() {
            self.open(item, &state.lookaheads[row], &mut scratch[0], &mut grown);
        }
        let mut inherited = Vec::new();
        while let Some(nonterminal) = grown.pop_front() {
            self.lookaheads[nonterminal.into()].clone_into(&mut inherited);
            let openings = self.items.openings(nonterminal);
            budget.spend(openings.len() * (2 + inherited.len()))?;
            for &item in openings {
                self.open(item, &inherited, &mut scratch[0], &mut grown);
            }
        }
        Ok(())
    }

    /// Opens the nonterminal after the dot, if there is one, and notes whether that changed it.
    fn open(
        &mut self,
        item: Item,
        lookaheads: &[u64],
        follow: &mut [u64],
        grown: &mut VecDeque<u16>,
    ) {
        let Some(Part::Nonterminal(next)) = self.items.next(item) else {
            return;
        };
        follow.fill(0);
        if self.items.add_first(item + 1, follow) {
            sets::join(follow, lookaheads);
        }
        if !std::mem::replace(&mut self.is_open[usize::from(next)], true) {
            self.opened.push(next);
        }
        if sets::join(&mut self.lookaheads[next.into()], follow) && grown.back() != Some(&next) {
            grown.push_back(next);
        }
    }
}

struct Builder {
    states: Vec<State>,
    by_kernel: FxHashMap<Vec<Item>, Vec<usize>>,
    /// The states whose edges are missing or out of date.
    queue: VecDeque<usize>,
    budget: Budget,
}

impl Builder {
    /// Finds the state's edges anew. With more lookaheads, one may lead elsewhere than before.
    fn expand(&mut self, id: usize, closure: &mut Closure) -> Result<(), TooLarge> {
        let items = closure.items;
        let state = &mut self.states[id];
        state.is_queued = false;
        closure.close(state, &mut self.budget)?;

        let own = state.lookaheads.clone();
        let kernel = state
            .kernel
            .iter()
            .enumerate()
            .map(|(row, &item)| (item, &own[row]));
        let implied = closure.opened.iter().flat_map(|&nonterminal| {
            let lookaheads = &closure.lookaheads[nonterminal.into()];
            items
                .openings(nonterminal)
                .iter()
                .map(move |&item| (item, lookaheads))
        });
        let mut all: Vec<_> = kernel
            .chain(implied)
            .map(|(item, set)| (items.next(item), item, set))
            .collect();
        self.budget.spend(all.len() * (16 + own.words()))?;
        all.sort_unstable_by_key(|&(next, item, _)| (next, item));

        let (mut edges, mut finished) = (Vec::new(), Vec::new());
        let (mut kernel, mut lookaheads) = (Vec::new(), items.sets(0));
        for group in all.chunk_by(|one, other| one.0 == other.0) {
            let Some(symbol) = group[0].0 else {
                finished.extend(group.iter().map(|&(_, item, set)| (item, set.to_vec())));
                continue;
            };
            kernel.clear();
            lookaheads.clear();
            for &(_, item, set) in group {
                kernel.push(item + 1);
                lookaheads.push(set);
            }
            edges.push((symbol, self.state_for(&kernel, &lookaheads)?));
        }
        (self.states[id].edges, self.states[id].finished) = (edges, finished);
        Ok(())
    }

    /// A state with this kernel that has these lookaheads, and perhaps more.
    fn state_for(&mut self, kernel: &[Item], lookaheads: &Sets) -> Result<usize, TooLarge> {
        let rivals = self.by_kernel.get(kernel).map_or(&[][..], Vec::as_slice);
        self.budget.spend(rivals.len() * lookaheads.all().len())?;
        let covers =
            |&&id: &&usize| sets::covers(self.states[id].lookaheads.all(), lookaheads.all());
        if let Some(&id) = rivals.iter().find(covers) {
            return Ok(id);
        }
        for &id in rivals {
            let state = &mut self.states[id];
            if weakly_compatible(
                &state.lookaheads,
                lookaheads,
                kernel.len(),
                &mut self.budget,
            )? {
                sets::join(state.lookaheads.all_mut(), lookaheads.all());
                if !std::mem::replace(&mut state.is_queued, true) {
                    self.queue.push_back(id);
                }
                return Ok(id);
            }
        }

        let id = self.states.len();
        if id == limits::STATES {
            return Err(TooLarge(limits::STATES, "parser states"));
        }
        // What stays in memory is charged dearly, so that the budget bounds memory too.
        self.budget
            .spend(8 * (kernel.len() + lookaheads.all().len()))?;
        self.by_kernel.entry(kernel.to_vec()).or_default().push(id);
        self.queue.push_back(id);
        self.states.push(State {
            kernel: kernel.to_vec(),
            lookaheads: lookaheads.clone(),
            edges: Vec::new(),
            finished: Vec::new(),
            is_queued: true,
        });
        Ok(id)
    }
}

/// Whether merging makes no two items share a lookahead unless they share one already.
fn weakly_compatible(
    a: &Sets,
    b: &Sets,
    rows: usize,
    budget: &mut Budget,
) -> Result<bool, TooLarge> {
    // Inlining makes large kernels whose rows are mostly alike, and rows that are alike never clash.
    let mut pairs: Vec<_> = (0..rows).map(|row| (&a[row], &b[row])).collect();
    pairs.dedup();
    budget.spend(pairs.len() * pairs.len() * a.words())?;
    Ok(pairs.iter().enumerate().all(|(index, &(a_i, b_i))| {
        pairs[..index].iter().all(|&(a_j, b_j)| {
            sets::meet(a_i, a_j)
                || sets::meet(b_i, b_j)
                || !(sets::meet(a_i, b_j) || sets::meet(a_j, b_i))
        })
    }))
}

/// Drops the states that lost their last edge, and numbers the rest breadth first.
fn without_unreachable(states: Vec<State>, starts: usize) -> Vec<State> {
    let mut numbers: Vec<_> = (0..states.len())
        .map(|id| (id < starts).then_some(id))
        .collect();
    let mut waiting: Vec<_> = states.into_iter().map(Some).collect();
    let mut order: Vec<usize> = (0..starts).collect();
    let mut kept = Vec::new();
    while let Some(mut state) = order.get(kept.len()).and_then(|&id| waiting[id].take()) {
        for (_, target) in &mut state.edges {
            *target = *numbers[*target].get_or_insert_with(|| {
                order.push(*target);
                order.len() - 1
            });
        }
        kept.push(state);
    }
    kept
}
