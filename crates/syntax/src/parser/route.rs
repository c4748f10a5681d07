//! The way out: from any stack, a short run of terminals that completes the text. It closes the
//! innermost construct first, so its beginnings are the natural things to insert at an error.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Parser;
use super::stack::{Level, Stack};
use crate::Action;
use crate::grammar::shortest::{Weighed, lightest};
use crate::grammar::{Part, TerminalId};

/// What a terminal adds to a route. The cheaper implied markers are what the parser would supply.
const WEIGHT: u64 = 4;
/// A guess is the last thing that a route should rely on.
const GUESS_WEIGHT: u64 = 64;

/// A reduction, and how many of its parts are on the stack.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Item {
    reduction: u16,
    dot: u16,
}

/// What a parser's tables no longer say.
pub struct Routes {
    /// By state: its kernel, with the weight of what each item lacks.
    kernels: Vec<Vec<(Item, u64)>>,
    /// By nonterminal: the reduction that starts its lightest sentence.
    lightest: Vec<u16>,
}

impl Routes {
    pub fn new(parser: &Parser) -> Self {
        let weigh = |terminal| match parser.is_marker(terminal) {
            true if parser.readings.guesses.contains(&terminal) => GUESS_WEIGHT,
            true => 1,
            false => WEIGHT,
        };
        let count = parser
            .shapes
            .last()
            .map_or(0, |shape| usize::from(shape.0) + 1);
        let weighed = parser.reductions.iter().map(|reduction| {
            let (left, mut weight, mut children) = (usize::from(reduction.left), 0, Vec::new());
            for part in &reduction.right {
                match *part {
                    Part::Terminal(terminal) => weight += weigh(terminal),
                    Part::Nonterminal(child) => children.push(usize::from(child)),
                }
            }
            Weighed {
                left,
                weight,
                children,
            }
        });
        let best = lightest(count, weighed)
            .into_iter()
            .collect::<Option<Vec<_>>>();
        let best = best.expect("every nonterminal derives some text");
        let weighted = |item: Item| {
            let weights = rest(parser, item).iter().map(|part| match *part {
                Part::Terminal(terminal) => weigh(terminal),
                Part::Nonterminal(child) => best[usize::from(child)].0,
            });
            (item, weights.fold(0, u64::saturating_add))
        };
        let kernels = kernels(parser, count).into_iter();
        Self {
            kernels: kernels
                .map(|items| items.into_iter().map(weighted).collect())
                .collect(),
            lightest: best.iter().map(|best| best.1 as u16).collect(),
        }
    }
}

fn rest(parser: &Parser, item: Item) -> &[Part] {
    &parser.reductions[usize::from(item.reduction)].right[usize::from(item.dot)..]
}

/// Finds each state's kernel by following the tables from the start states.
fn kernels(parser: &Parser, nonterminals: usize) -> Vec<Vec<Item>> {
    let tables = &parser.tables;
    let mut kernels: Vec<Vec<Item>> = vec![Vec::new(); tables.states()];
    // The state through which each state was first reached: all ways give the same kernel.
    let mut sources = vec![None; tables.states()];
    let mut closed = vec![None; nonterminals];
    let starts = parser.starts.iter();
    let mut pending: Vec<_> = starts
        .map(|start| (start.state, Some(start.nonterminal)))
        .collect();
    while let Some((state, entry)) = pending.pop() {
        let mut items = kernels[usize::from(state)].clone();
        let mut close = |left: u16, items: &mut Vec<Item>| {
            if closed[usize::from(left)].replace(state) != Some(state) {
                let first = parser.shapes.partition_point(|shape| shape.0 < left);
                let own = parser.shapes[first..]
                    .iter()
                    .take_while(|shape| shape.0 == left);
                items.extend(
                    own.zip(first as u16..)
                        .map(|(_, reduction)| Item { reduction, dot: 0 }),
                );
            }
        };
        entry.into_iter().for_each(|entry| close(entry, &mut items));
        while let Some(item) = items.pop() {
            let target = match rest(parser, item).first() {
                Some(&Part::Nonterminal(child)) => {
                    close(child, &mut items);
                    tables.goto(state, child)
                }
                Some(&Part::Terminal(terminal)) => match tables.action(state, Some(terminal)) {
                    Action::Shift(target) => target,
                    _ => continue,
                },
                None => continue,
            };
            let source = sources[usize::from(target)].get_or_insert_with(|| {
                pending.push((target, None));
                state
            });
            if *source == state {
                let dot = item.dot + 1;
                kernels[usize::from(target)].push(Item { dot, ..item });
            }
        }
    }
    kernels
}

/// A walk along the way out. The stack may take the terminals meanwhile.
pub struct Route<'a> {
    parser: &'a Parser,
    routes: &'a Routes,
    /// The nonterminal and the state of the start.
    goal: (u16, u16),
    /// The stack as it will be once `pending` is in: a level of the real one, and a state on it.
    place: Option<(Level, u16)>,
    /// In reverse order.
    pending: Vec<Part>,
}

impl<'a> Route<'a> {
    pub fn new(parser: &'a Parser, stack: &Stack, nonterminal: u16, state: u16) -> Self {
        let top = stack.top();
        let is_empty = stack.state(top) == state;
        Self {
            parser,
            routes: parser.routes(),
            goal: (nonterminal, state),
            place: (!is_empty).then(|| (stack.below(top, 1), stack.state(top))),
            pending: is_empty
                .then_some(Part::Nonterminal(nonterminal))
                .into_iter()
                .collect(),
        }
    }

    /// The next terminal, markers included. `None` once the text is complete.
    pub fn next(&mut self, stack: &mut Stack) -> Option<TerminalId> {
        loop {
            match self.pending.pop() {
                Some(Part::Terminal(terminal)) => return Some(terminal),
                Some(Part::Nonterminal(child)) => self.add(Item {
                    reduction: self.routes.lightest[usize::from(child)],
                    dot: 0,
                }),
                None => {
                    let (base, state) = self.place?;
                    self.descend(stack, base, state);
                    stack.effort += 1;
                }
            }
        }
    }

    fn add(&mut self, item: Item) {
        self.pending.extend(rest(self.parser, item).iter().rev());
    }

    /// Finds the lightest way to pop `base`, or to finish if it is the bottom. An item with one
    /// part on the stack only replaces the state on `base`, so this is a search for a shortest path.
    fn descend(&mut self, stack: &Stack, base: Level, mut state: u16) {
        let (tables, below) = (&self.parser.tables, stack.state(base));
        let left = |item: Item| self.parser.shapes[usize::from(item.reduction)].0;
        // Each item that was completed, and the index of the one before it.
        let mut steps: Vec<(Item, Option<usize>)> = Vec::new();
        let (mut frontier, mut weight) = (BinaryHeap::new(), 0_u64);
        self.place = loop {
            if below == self.goal.1 && state == tables.goto(below, self.goal.0) {
                break None;
            }
            let previous = steps.len().checked_sub(1);
            for &(item, lacking) in &self.routes.kernels[usize::from(state)] {
                frontier.push(Reverse((weight.saturating_add(lacking), item, previous)));
            }
            let is_new =
                |item: Item| item.dot > 1 || steps.iter().all(|step| left(step.0) != left(item));
            let mut candidates = std::iter::from_fn(|| frontier.pop());
            let best = candidates.find(|candidate| is_new(candidate.0.1));
            let Reverse((total, item, previous)) = best.expect("every LR stack can be completed");
            steps.push((item, previous));
            let level = stack.below(base, item.dot - 1);
            (weight, state) = (total, tables.goto(stack.state(level), left(item)));
            if item.dot > 1 {
                break Some((level, state));
            }
        };
        let mut step = steps.len().checked_sub(1);
        while let Some(index) = step {
            self.add(steps[index].0);
            step = steps[index].1;
        }
    }
}
