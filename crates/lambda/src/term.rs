//! λ-terms in de Bruijn form, as one flat array in preorder.
//!
//! A subterm is a contiguous range that starts at its root, so a forward loop visits parents
//! first, a backward loop visits children first, and nothing has to recurse.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// A position in a term's preorder. The root is 0.
pub type NodeId = u32;
/// An index into a term's [`Names`] of constants.
pub type ConstId = u32;

/// Distinct names in order of arrival. They are bytes, since a letter of a string may be any byte.
pub type Names = IndexSet<Box<[u8]>, FxBuildHasher>;

/// The index of `name`, which is added if it is new.
pub fn intern(names: &mut Names, name: &[u8]) -> u32 {
    let known = names.get_index_of(name);
    known.unwrap_or_else(|| names.insert_full(name.into()).0) as u32
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Node {
    /// A de Bruijn index: 0 is the nearest enclosing abstraction.
    Var(u32),
    Const(ConstId),
    /// The body is the next node.
    Abs,
    /// The function is the next node. `let x = M in N` is the redex `(\x. N) M`.
    App {
        argument: NodeId,
    },
}

/// A term with no free variables but its constants. `==` is α-equivalence.
#[derive(Clone)]
pub struct Term {
    nodes: Vec<Node>,
    constants: Names,
    /// What some abstractions would like their variable to be called.
    hints: Notes,
    /// The types that were written for some abstractions' variables.
    annotations: Notes,
}

/// Texts attached to some abstractions, in order of node.
pub type Notes = Vec<(NodeId, Box<str>)>;

fn note(notes: &Notes, id: NodeId) -> Option<&str> {
    let found = notes.binary_search_by_key(&id, |note| note.0);
    found.ok().map(|index| &*notes[index].1)
}

/// Names that are just the numbers below `count`, for a term that has been decoded without any.
pub fn placeholders(count: usize) -> Names {
    let names = (0..count).map(|number| number.to_string().into_bytes().into());
    names.collect()
}

impl Term {
    /// Makes a term of nodes in preorder, and fills in each `argument`, whatever it held.
    ///
    /// # Panics
    /// If the nodes are not exactly one tree.
    pub fn from_preorder(mut nodes: Vec<Node>, constants: Names) -> Term {
        let mut ends: Vec<NodeId> = Vec::new();
        for (id, node) in nodes.iter_mut().enumerate().rev() {
            match node {
                Node::Var(_) | Node::Const(_) => ends.push(id as NodeId + 1),
                Node::Abs => assert!(!ends.is_empty(), "an abstraction has a body"),
                Node::App { argument } => {
                    *argument = ends.pop().expect("an application has a function");
                    assert!(!ends.is_empty(), "an application has an argument");
                }
            }
        }
        assert_eq!(ends.len(), 1, "the nodes are one tree");
        Term {
            nodes,
            constants,
            hints: Vec::new(),
            annotations: Vec::new(),
        }
    }

    /// Suggests names for the variables of some abstractions, given in order of node.
    pub fn with_hints(self, hints: Notes) -> Term {
        debug_assert!(hints.is_sorted_by_key(|hint| hint.0));
        Term { hints, ..self }
    }

    /// Requires types of some abstractions' variables. Each text is a well-formed type.
    pub(super) fn with_annotations(self, annotations: Notes) -> Term {
        Term {
            annotations,
            ..self
        }
    }

    /// The same term with other names for its constants.
    pub fn with_constants(self, constants: Names) -> Term {
        Term { constants, ..self }
    }

    /// The same term with just the constants that occur, numbered in order of occurrence.
    pub(super) fn renumbered(&self) -> Term {
        let mut numbers = vec![None; self.constants.len()];
        let mut constants = Names::default();
        let mut number = |old| {
            *numbers[old as usize].get_or_insert_with(|| intern(&mut constants, self.constant(old)))
        };
        let nodes = self.nodes.iter().map(|&node| match node {
            Node::Const(old) => Node::Const(number(old)),
            other => other,
        });
        Term {
            nodes: nodes.collect(),
            constants,
            hints: self.hints.clone(),
            annotations: self.annotations.clone(),
        }
    }

    /// The term whose preorder is `order`, a list of this term's nodes. Each variable keeps its
    /// binder, which has to enclose it still.
    pub(super) fn rearranged(&self, order: &[NodeId]) -> Term {
        let binders = self.binders();
        let mut levels = vec![0; self.size()];
        let (mut depth, mut depths) = (0, Vec::new());
        let nodes = order.iter().map(|&id| {
            let mut node = self.node(id);
            if let Node::Var(index) = &mut node {
                *index = depth - 1 - levels[binders[id as usize] as usize];
            }
            match node {
                Node::Abs => (levels[id as usize], depth) = (depth, depth + 1),
                Node::App { .. } => depths.push(depth),
                _ => depth = depths.pop().unwrap_or(0),
            }
            node
        });
        let moved = |notes: &Notes| {
            let abstractions = (0..)
                .zip(order)
                .filter(|(_, id)| self.node(**id) == Node::Abs);
            let notes =
                abstractions.filter_map(|(new, &old)| Some((new, note(notes, old)?.into())));
            notes.collect()
        };
        Term::from_preorder(nodes.collect(), self.constants.clone())
            .with_hints(moved(&self.hints))
            .with_annotations(moved(&self.annotations))
    }

    /// The number of variables, constants, abstractions and applications.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// In preorder.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The node at a position.
    pub fn node(&self, id: NodeId) -> Node {
        self.nodes[id as usize]
    }

    /// If the node is the redex `let x = M in N`, the position of `M`; `N` is at `id + 2`.
    pub fn let_value(&self, id: NodeId) -> Option<NodeId> {
        match self.node(id) {
            Node::App { argument } if self.node(id + 1) == Node::Abs => Some(argument),
            _ => None,
        }
    }

    /// The constants' names. Some may not occur in the term.
    pub fn constants(&self) -> &Names {
        &self.constants
    }

    /// A constant's name.
    pub fn constant(&self, id: ConstId) -> &[u8] {
        &self.constants[id as usize]
    }

    /// The name suggested for the variable of an abstraction.
    pub fn hint(&self, abstraction: NodeId) -> Option<&str> {
        note(&self.hints, abstraction)
    }

    /// The type that was written for the variable of an abstraction.
    pub fn annotation(&self, abstraction: NodeId) -> Option<&str> {
        note(&self.annotations, abstraction)
    }

    /// The head of the application at `id`. Its arguments are pushed, the last one first.
    pub fn unwind(&self, mut id: NodeId, arguments: &mut Vec<NodeId>) -> NodeId {
        while let Node::App { argument } = self.node(id) {
            arguments.push(argument);
            id += 1;
        }
        id
    }

    /// For each node, the position just after its subterm.
    pub fn ends(&self) -> Vec<NodeId> {
        let mut ends = vec![0; self.size()];
        for (id, node) in self.nodes.iter().enumerate().rev() {
            ends[id] = match *node {
                Node::Var(_) | Node::Const(_) => id as NodeId + 1,
                Node::Abs => ends[id + 1],
                Node::App { argument } => ends[argument as usize],
            };
        }
        ends
    }

    /// For each variable, the abstraction that binds it; for any other node, the node itself.
    pub fn binders(&self) -> Vec<NodeId> {
        let mut scope: Vec<NodeId> = Vec::new();
        // How deep the scope is at each argument that is still to come.
        let mut depths = Vec::new();
        let mut binders = Vec::with_capacity(self.size());
        for (id, &node) in (0..).zip(&self.nodes) {
            binders.push(match node {
                Node::Var(index) => scope[scope.len() - 1 - index as usize],
                _ => id,
            });
            match node {
                Node::Abs => scope.push(id),
                Node::App { .. } => depths.push(scope.len()),
                _ => scope.truncate(depths.pop().unwrap_or(0)),
            }
        }
        binders
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        let same = |(left, right): (&Node, &Node)| match (*left, *right) {
            (Node::Const(left), Node::Const(right)) => self.constant(left) == other.constant(right),
            (left, right) => left == right,
        };
        self.size() == other.size() && self.nodes.iter().zip(&other.nodes).all(same)
    }
}

impl Eq for Term {}
