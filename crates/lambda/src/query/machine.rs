//! Top-down, nondeterministic tree transducers (Kobayashi, Matsuda and Shinohara, Definition 4.2).
//! An automaton is a transducer whose output nobody reads.

use super::QueryError;
use crate::ConstId;

pub type State = u32;

/// A node of a rule's output.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Piece {
    /// A constant of the output's alphabet. Where only a number is wanted, `symbol` is what the
    /// node adds to it.
    Node { symbol: ConstId, children: u32 },
    /// The output for this child of the node that was read.
    Child(u32),
}

#[derive(Debug, Clone)]
pub struct Rule {
    /// The state in which each child is read. Without one, any subtree will do.
    pub children: Vec<Option<State>>,
    /// A tree in preorder, which names only children that are read.
    pub output: Vec<Piece>,
}

impl Rule {
    /// Adds `weight` to the numbers of the children that are read.
    pub fn tally(weight: u32, children: Vec<Option<State>>) -> Rule {
        let read = (0..).zip(&children).filter(|(_, state)| state.is_some());
        let read = read.map(|(child, _)| Piece::Child(child));
        let root = Piece::Node {
            symbol: weight,
            children: read.clone().count() as u32,
        };
        let output = std::iter::once(root).chain(read).collect();
        Rule { children, output }
    }
}

/// Rules are made on demand, since few pairs of a state and a symbol ever meet.
pub trait Machine {
    fn initial(&self) -> State {
        0
    }

    /// The rules for a node with `rank` children, in the order in which they are tried.
    fn rules(&mut self, state: State, symbol: ConstId, rank: u32) -> Result<Vec<Rule>, QueryError>;
}
