//! The LR items of a parsing grammar, and what each nonterminal can start with.

use std::ops::Range;

use super::sets::{self, Sets};
use crate::grammar::{ParsingGrammar, Part};

/// A production with a dot in it. Adding 1 moves the dot over a symbol.
pub type Item = u32;

/// The productions are the grammar's reductions and then one goal for each entry, which derives just
/// that entry. The columns of a lookahead set are the terminals and then the end of the input.
pub struct Items<'a> {
    pub grammar: &'a ParsingGrammar,
    /// The column of the end of the input.
    pub end: usize,
    /// For each item, the symbol after its dot.
    next: Vec<Option<Part>>,
    production: Vec<u32>,
    /// For each production, its item with the dot in front.
    openings: Vec<Item>,
    /// For each nonterminal, its productions.
    alternatives: Vec<Range<usize>>,
    first: Sets,
    nullable: Vec<bool>,
}

impl<'a> Items<'a> {
    pub fn new(grammar: &'a ParsingGrammar, terminals: usize) -> Self {
        let count = grammar.names.len();
        let start = |left| {
            grammar
                .reductions
                .partition_point(|it| usize::from(it.left) < left)
        };
        let mut items = Self {
            grammar,
            end: terminals,
            next: Vec::new(),
            production: Vec::new(),
            openings: Vec::new(),
            alternatives: (0..count)
                .map(|left| start(left)..start(left + 1))
                .collect(),
            first: Sets::new(count, terminals + 1),
            nullable: vec![false; count],
        };
        for reduction in &grammar.reductions {
            items.add(&reduction.right);
        }
        for entry in &grammar.entries {
            items.add(&[Part::Nonterminal(entry.nonterminal)]);
        }
        items
    }

    fn add(&mut self, right: &[Part]) {
        self.next
            .extend(right.iter().copied().map(Some).chain([None]));
        let opening = self.production.len() as Item;
        self.production
            .resize(self.next.len(), self.openings.len() as u32);
        self.openings.push(opening);
    }

    /// One round towards the FIRST sets, which says whether any of them grew.
    pub fn grow_first_sets(&mut self) -> bool {
        let mut grew = false;
        let mut first = self.sets(1);
        // Nonterminals are numbered from the top down, and what they start with rises.
        for left in (0..self.alternatives.len()).rev() {
            first[0].fill(0);
            let mut nullable = false;
            for &opening in self.openings(left as u16) {
                nullable |= self.add_first(opening, &mut first[0]);
            }
            grew |= sets::join(&mut self.first[left], &first[0]);
            grew |= std::mem::replace(&mut self.nullable[left], nullable) != nullable;
        }
        grew
    }

    pub fn len(&self) -> usize {
        self.next.len()
    }

    /// `count` empty lookahead sets.
    pub fn sets(&self, count: usize) -> Sets {
        Sets::new(count, self.end + 1)
    }

    pub fn next(&self, item: Item) -> Option<Part> {
        self.next[item as usize]
    }

    pub fn production(&self, item: Item) -> usize {
        self.production[item as usize] as usize
    }

    /// How many symbols stand before the dot.
    pub fn dot(&self, item: Item) -> usize {
        (item - self.openings[self.production(item)]) as usize
    }

    pub fn openings(&self, nonterminal: u16) -> &[Item] {
        &self.openings[self.alternatives[usize::from(nonterminal)].clone()]
    }

    /// The opening item of each entry's goal.
    pub fn goals(&self) -> &[Item] {
        &self.openings[self.grammar.reductions.len()..]
    }

    pub fn is_goal(&self, item: Item) -> bool {
        self.production(item) >= self.grammar.reductions.len()
    }

    /// Adds what can come first after the dot, and says whether all after the dot can be empty.
    pub fn add_first(&self, mut item: Item, set: &mut [u64]) -> bool {
        loop {
            match self.next(item) {
                None => return true,
                Some(Part::Terminal(terminal)) => {
                    sets::insert(set, terminal.index());
                    return false;
                }
                Some(Part::Nonterminal(nonterminal)) => {
                    sets::join(set, &self.first[nonterminal.into()]);
                    if !self.nullable[usize::from(nonterminal)] {
                        return false;
                    }
                }
            }
            item += 1;
        }
    }
}
