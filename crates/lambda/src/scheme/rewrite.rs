//! The three rewrites of Takeda et al., section 4.3, applied until none is left, in one pass:
//!
//! - `(let x = M in L) N` becomes `let x = M in L N`;
//! - `let x = y in M` becomes `M` with `y` for `x`;
//! - `let x = (let y = N in M) in L` becomes `let y = N in let x = M in L`.

use crate::term::{Node, NodeId, Term};

/// A part of the result, in terms of the original's nodes.
#[derive(Clone, Copy)]
enum Piece {
    /// A node that is copied alone.
    Node(NodeId),
    /// A subterm that has yet to be rewritten.
    Subterm(NodeId),
}

struct Rewriter<'a> {
    term: &'a Term,
    binders: Vec<NodeId>,
    /// For the abstraction of a `let x = y`, an occurrence of `y`.
    aliases: Vec<Option<NodeId>>,
    /// Any application of the term. Its argument is filled in anew.
    application: NodeId,
    /// The rest of the result, its next piece last.
    pieces: Vec<Piece>,
    arguments: Vec<NodeId>,
    /// The `let`s whose value is being read, each with the length that `arguments` had.
    open: Vec<(NodeId, usize)>,
}

impl Rewriter<'_> {
    /// Gathers the `let`s that belong in front of a subterm. Their values go onto `pieces` in the
    /// order they are found, and then the body, which is the reverse of preorder.
    fn flatten(&mut self, mut id: NodeId, order: &mut Vec<NodeId>) {
        loop {
            let base = self.open.last().map_or(0, |&(_, base)| base);
            let head = self.term.unwind(id, &mut self.arguments);
            let is_abstraction = self.term.node(head) == Node::Abs;
            let count = self.arguments.len() - base;
            if let Some(value) = self.arguments.pop_if(|_| is_abstraction && count > 0) {
                self.open.push((head, self.arguments.len()));
                id = value;
                continue;
            }
            let atom = self.aliases[self.binders[head as usize] as usize].unwrap_or(head);
            let binder = self.open.pop().map(|(binder, _)| binder);
            match binder {
                Some(binder) if count == 0 && !is_abstraction => {
                    self.aliases[binder as usize] = Some(atom)
                }
                _ => {
                    order.extend(
                        binder
                            .into_iter()
                            .flat_map(|binder| [self.application, binder]),
                    );
                    self.pieces
                        .extend(self.arguments.drain(base..).map(Piece::Subterm));
                    self.pieces
                        .extend(is_abstraction.then_some(Piece::Subterm(head + 1)));
                    self.pieces.push(Piece::Node(atom));
                    self.pieces
                        .extend((0..count).map(|_| Piece::Node(self.application)));
                }
            }
            let Some(binder) = binder else { return };
            id = binder + 1;
        }
    }
}

/// A β-equal term that is no larger and follows the grammar of `M` and `N`.
pub fn rewrite(term: &Term) -> Term {
    let application = term
        .nodes()
        .iter()
        .position(|node| matches!(node, Node::App { .. }));
    let mut rewriter = Rewriter {
        term,
        binders: term.binders(),
        aliases: vec![None; term.size()],
        application: application.unwrap_or(0) as NodeId,
        pieces: vec![Piece::Subterm(0)],
        arguments: Vec::new(),
        open: Vec::new(),
    };
    let mut order = Vec::with_capacity(term.size());
    while let Some(piece) = rewriter.pieces.pop() {
        match piece {
            Piece::Node(id) => order.push(id),
            Piece::Subterm(id) => rewriter.flatten(id, &mut order),
        }
    }
    term.rearranged(&order)
}
