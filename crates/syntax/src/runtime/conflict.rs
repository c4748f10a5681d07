//! Finds the conflicts of an automaton and explains each with a short input.
//!
//! The input comes from the shortest lookahead-sensitive path (Isradisaikul and Myers, "Finding
//! Counterexamples from Parsing Conflicts"). The plain shortest path to the state often gives an
//! input after which the lookahead cannot come at all.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::automaton::State;
use super::items::{Item, Items};
use super::sets;
use crate::grammar::shortest::{Weighed, lightest};
use crate::grammar::{Grammar, Mistake, Part, Span, TerminalId};

const CONFLICTS_SHOWN: usize = 5;
const TOKENS_SHOWN: usize = 40;
/// Beyond this a conflict is reported with no example.
const SEARCH_STEPS: usize = 1_000_000;

/// In `state`, before `lookahead`, the parser could finish one item or follow another.
struct Conflict {
    state: usize,
    lookahead: usize,
    finished: Item,
    /// Another finished item, or nothing for a shift.
    rival: Option<Item>,
}

pub struct Explainer<'a> {
    items: &'a Items<'a>,
    states: &'a [State],
    grammar: &'a Grammar,
    /// For each terminal, a short text.
    samples: &'a [String],
    /// For each nonterminal, the length of its shortest text and the reduction that gives it.
    shortest: Vec<(u64, usize)>,
}

/// A step of the search: an item of a state, and whether the lookahead can follow its production.
type SearchNode = (usize, Item, bool);

impl<'a> Explainer<'a> {
    pub fn new(
        items: &'a Items,
        states: &'a [State],
        grammar: &'a Grammar,
        samples: &'a [String],
    ) -> Self {
        let weighed = items.grammar.reductions.iter().map(|reduction| {
            let children: Vec<usize> = (reduction.right.iter())
                .filter_map(|part| match *part {
                    Part::Nonterminal(child) => Some(child.into()),
                    Part::Terminal(_) => None,
                })
                .collect();
            let weight = (reduction.right.len() - children.len()) as u64;
            Weighed {
                left: reduction.left.into(),
                weight,
                children,
            }
        });
        let shortest = lightest(items.grammar.names.len(), weighed)
            .into_iter()
            .flatten()
            .collect();
        Self {
            items,
            states,
            grammar,
            samples,
            shortest,
        }
    }

    /// The first few conflicts, one for each alternative of the file that has any.
    pub fn conflicts(&self) -> Vec<Mistake> {
        let mut mistakes: Vec<Mistake> = Vec::new();
        for conflict in self
            .states
            .iter()
            .enumerate()
            .flat_map(|(id, it)| self.find(id, it))
        {
            if mistakes
                .iter()
                .all(|earlier| earlier.span != self.span(conflict.finished))
            {
                mistakes.push(self.explain(&conflict));
            }
            if mistakes.len() == CONFLICTS_SHOWN {
                break;
            }
        }
        mistakes
    }

    fn find(&self, id: usize, state: &State) -> Vec<Conflict> {
        let mut taken = self.items.sets(1);
        for &(symbol, _) in &state.edges {
            if let Part::Terminal(terminal) = symbol {
                sets::insert(&mut taken[0], terminal.index());
            }
        }
        let mut conflicts = Vec::new();
        for (index, (item, lookaheads)) in state.finished.iter().enumerate() {
            let clash = sets::columns(lookaheads).find(|&it| sets::contains(&taken[0], it));
            if let Some(lookahead) = clash.filter(|_| conflicts.len() < CONFLICTS_SHOWN) {
                let rival = state.finished[..index]
                    .iter()
                    .find(|it| sets::contains(&it.1, lookahead));
                let rival = rival.map(|&(rival, _)| rival);
                // A goal has no place in the file, so the other item gets the caret.
                let (finished, rival) = match rival {
                    Some(rival) if self.items.is_goal(*item) => (rival, Some(*item)),
                    _ => (*item, rival),
                };
                conflicts.push(Conflict {
                    state: id,
                    lookahead,
                    finished,
                    rival,
                });
            }
            sets::join(&mut taken[0], lookaheads);
        }
        conflicts
    }

    fn span(&self, item: Item) -> Span {
        let reduction = self
            .items
            .grammar
            .reductions
            .get(self.items.production(item));
        reduction.map_or(Span::default(), |reduction| reduction.span)
    }

    fn explain(&self, conflict: &Conflict) -> Mistake {
        let terminal =
            (conflict.lookahead < self.items.end).then_some(TerminalId(conflict.lookahead as u16));
        let next = terminal.map_or("the end of the input", |id| &self.grammar.terminal(id).name);
        let (kind, rival) = match conflict.rival {
            Some(rival) => ("reduce/reduce", Some(rival)),
            None => (
                "shift/reduce",
                terminal.and_then(|it| self.shifting(conflict.state, it)),
            ),
        };
        let mut mistake = Mistake::new(
            self.span(conflict.finished),
            format!("{kind} conflict before {next}"),
        );
        if let Some(path) = self.path(conflict) {
            let mut words = self.sentence(path);
            words.push("•");
            words.extend(terminal.map(|id| self.samples[id.index()].as_str()));
            mistake = mistake.note(format!("example input: {}", words.join(" ")));
        }
        for (item, start) in [
            (Some(conflict.finished), "the parser could"),
            (rival, "or it could"),
        ] {
            mistake
                .notes
                .extend(item.map(|item| format!("{start} {}", self.option(item))));
        }
        mistake
    }

    /// An item of the state that shifts the terminal.
    fn shifting(&self, state: usize, terminal: TerminalId) -> Option<Item> {
        let target = self.states[state].after(Part::Terminal(terminal))?;
        Some(self.states[target].kernel.first()? - 1)
    }

    /// What following the item means, in words.
    fn option(&self, item: Item) -> String {
        let parsing = self.items.grammar;
        let Some(reduction) = parsing.reductions.get(self.items.production(item)) else {
            return "end the file".to_owned();
        };
        let name = |part: &Part| match *part {
            Part::Terminal(id) => self.grammar.terminal(id).name.as_str(),
            Part::Nonterminal(id) => parsing.names[usize::from(id)].as_str(),
        };
        let mut words: Vec<&str> = reduction.right.iter().map(name).collect();
        words.insert(self.items.dot(item), "•");
        let verb = if self.items.next(item).is_none() {
            "finish"
        } else {
            "go on with"
        };
        format!(
            "{verb} {} = {}",
            parsing.names[usize::from(reduction.left)],
            words.join(" ")
        )
    }

    /// The symbols that lead to the conflict with the fewest tokens, by Dijkstra's algorithm.
    fn path(&self, conflict: &Conflict) -> Option<Vec<Part>> {
        let items = self.items;
        let at_end = conflict.lookahead == items.end;
        let starts = items
            .goals()
            .iter()
            .enumerate()
            .map(|(state, &goal)| (state, goal, at_end));
        let mut queue: BinaryHeap<_> = starts.map(|start| Reverse((0, start, None))).collect();
        let mut came_from: FxHashMap<SearchNode, Option<SearchNode>> = FxHashMap::default();
        let mut opened = FxHashSet::default();
        let goal = (conflict.state, conflict.finished, true);
        while !came_from.contains_key(&goal) {
            let Reverse((length, node, previous)) = queue.pop()?;
            let Entry::Vacant(slot) = came_from.entry(node) else {
                continue;
            };
            slot.insert(previous);
            if came_from.len() + queue.len() > SEARCH_STEPS {
                return None;
            }
            let (state, item, follows) = node;
            let Some(symbol) = items.next(item) else {
                continue;
            };
            let shifted = (self.states[state].after(symbol)?, item + 1, follows);
            queue.push(Reverse((
                self.length(symbol).saturating_add(length),
                shifted,
                Some(node),
            )));
            let Part::Nonterminal(nonterminal) = symbol else {
                continue;
            };
            let mut first = items.sets(1);
            let follows = items.add_first(item + 1, &mut first[0]) && follows
                || sets::contains(&first[0], conflict.lookahead);
            if opened.insert((state, nonterminal, follows)) {
                let openings = items.openings(nonterminal).iter();
                queue.extend(
                    openings.map(|&it| Reverse((length, (state, it, follows), Some(node)))),
                );
            }
        }
        let nodes = std::iter::successors(Some(goal), |node| came_from[node]);
        let shifts = nodes.filter(|&(_, item, _)| items.dot(item) > 0);
        let mut path: Vec<Part> = shifts
            .filter_map(|(_, item, _)| items.next(item - 1))
            .collect();
        path.reverse();
        Some(path)
    }

    fn length(&self, symbol: Part) -> u64 {
        match symbol {
            Part::Terminal(_) => 1,
            Part::Nonterminal(id) => self.shortest[usize::from(id)].0,
        }
    }

    /// The last tokens of the shortest text that the symbols derive.
    fn sentence(&self, mut pending: Vec<Part>) -> Vec<&str> {
        let mut words = Vec::new();
        while let Some(symbol) = pending.pop() {
            match symbol {
                _ if self.length(symbol) == 0 => {}
                _ if words.len() == TOKENS_SHOWN => {
                    words.push("...");
                    break;
                }
                Part::Terminal(id) => words.push(self.samples[id.index()].as_str()),
                Part::Nonterminal(id) => {
                    let (_, reduction) = self.shortest[usize::from(id)];
                    pending.extend(&self.items.grammar.reductions[reduction].right);
                }
            }
        }
        words.reverse();
        words
    }
}
