//! The form that the passes work on: a graph with a node for each distinct symbol.

use std::collections::HashSet;

use crate::read::ast::Repeat;
use crate::{Atom, Span};

/// An index into [`Rules::nodes`].
pub type NodeId = usize;

/// A grammar with no macros.
pub struct Rules {
    pub nodes: Vec<Node>,
    /// The `pub` rules.
    pub entries: Vec<NodeId>,
}

pub struct Node {
    pub kind: Kind,
    /// As a grammar would write it, cut short if need be.
    pub name: String,
    /// A rule's name where it is defined, or any other symbol's first use.
    pub span: Span,
    /// In the coding grammar's terms: `X?` is nothing or `X`, `X*` is nothing or `X X*`, and `X+`
    /// is `X X*`.
    pub choices: Vec<Choice>,
    /// How deeply the symbol is composed.
    pub depth: usize,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Kind {
    Terminal(Atom),
    Recovery,
    /// `index` is the rule's place in the file.
    Rule {
        index: usize,
        arguments: Vec<NodeId>,
        inline: bool,
        is_level: bool,
    },
    Group(Vec<NodeId>),
    Repeat(NodeId, Repeat),
}

pub struct Choice {
    pub symbols: Vec<NodeId>,
    pub span: Span,
}

impl Rules {
    /// Which nodes the entries lead to.
    pub fn reachable(&self) -> Vec<bool> {
        let mut reached = vec![false; self.nodes.len()];
        let mut pending = self.entries.clone();
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut reached[node], true) {
                pending.extend(
                    self.nodes[node]
                        .choices
                        .iter()
                        .flat_map(|choice| &choice.symbols),
                );
            }
        }
        reached
    }

    /// Takes all choices from the nodes that no entry leads to.
    pub fn clear_unreachable(&mut self) {
        for (reached, node) in self.reachable().into_iter().zip(&mut self.nodes) {
            node.choices.retain(|_| reached);
        }
    }

    /// Each `X*` that is the tail of an `X+`.
    pub fn loops_of_plus(&self) -> HashSet<NodeId> {
        let pluses = self
            .nodes
            .iter()
            .filter(|it| matches!(it.kind, Kind::Repeat(_, Repeat::Plus)));
        pluses
            .flat_map(|plus| &plus.choices)
            .map(|choice| choice.symbols[1])
            .collect()
    }
}
