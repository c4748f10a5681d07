//! The shortest derivations of a grammar's nonterminals (Knuth, "A Generalization of Dijkstra's
//! Algorithm").

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Grammar, ProductionId, Symbol};

/// A production, as far as the length of its derivations goes.
pub struct Weighed {
    pub left: usize,
    /// What it adds by itself.
    pub weight: u64,
    pub children: Vec<usize>,
}

/// For each of `count` nonterminals, the weight of its lightest derivation and the index of the
/// production at its root. Following these productions always ends.
pub fn lightest(
    count: usize,
    productions: impl Iterator<Item = Weighed>,
) -> Vec<Option<(u64, usize)>> {
    let mut productions: Vec<Weighed> = productions.collect();
    let mut uses = vec![Vec::new(); count];
    let mut ready = BinaryHeap::new();
    for (index, production) in productions.iter().enumerate() {
        production
            .children
            .iter()
            .for_each(|&child| uses[child].push(index));
        ready.extend(
            production
                .children
                .is_empty()
                .then_some(Reverse((production.weight, index))),
        );
    }
    let mut best = vec![None; count];
    while let Some(Reverse((weight, index))) = ready.pop() {
        let left = productions[index].left;
        best[left].get_or_insert((weight, index));
        for user in std::mem::take(&mut uses[left]) {
            // Only the number of children that are still unweighed matters.
            let production = &mut productions[user];
            production.weight = production.weight.saturating_add(weight);
            production.children.pop();
            ready.extend(
                production
                    .children
                    .is_empty()
                    .then_some(Reverse((production.weight, user))),
            );
        }
    }
    best
}

impl Grammar {
    /// For each nonterminal that has a tree, the symbols in its smallest and the production at the
    /// root of that.
    pub fn smallest_trees(&self) -> Vec<Option<(u64, ProductionId)>> {
        let weighed = self.productions.iter().map(|production| {
            let children = production.right.iter().filter_map(|symbol| match symbol {
                Symbol::Nonterminal(id) => Some(id.index()),
                Symbol::Terminal(_) => None,
            });
            let weight = production.right.len() as u64;
            Weighed {
                left: production.left.index(),
                weight,
                children: children.collect(),
            }
        });
        let best = lightest(self.nonterminals.len(), weighed).into_iter();
        best.map(|best| best.map(|(size, index)| (size, ProductionId(index as u16))))
            .collect()
    }
}
