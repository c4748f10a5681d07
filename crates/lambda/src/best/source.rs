//! The encoder's view of its term: what the head at a node is, in the words of the model.

use super::order;
use super::site::Kind;
use super::symbols::{Binding, ROOTLESS, SymbolId, Symbols};
use crate::term::{ConstId, Node, NodeId, Term};

/// What an encoder is about to code. A decoder has the default, which the coder ignores.
#[derive(Default)]
pub struct Head {
    pub kind: Kind,
    pub symbol: Option<SymbolId>,
    /// The abstraction of a `let`, or the node of a new constant.
    pub binder: NodeId,
    pub arguments: usize,
}

pub struct Source<'a> {
    term: &'a Term,
    binders: Vec<NodeId>,
    /// Where coding starts. The `let`s before it are coded at their first use.
    pub body: NodeId,
    by_binder: Vec<Option<SymbolId>>,
    by_constant: Vec<Option<SymbolId>>,
    /// In the order of their symbols.
    pub constants: Vec<ConstId>,
    /// Of the application being coded, the last one first.
    arguments: Vec<NodeId>,
}

impl<'a> Source<'a> {
    /// The first `known` constants are those of the signature.
    pub fn new(term: &'a Term, known: u32) -> Self {
        let binders = term.binders();
        let ids = 0..term.constants().len() as ConstId;
        Source {
            term,
            body: if order::is_ordered(term, &binders) {
                order::body(term)
            } else {
                0
            },
            binders,
            by_binder: vec![None; term.size()],
            by_constant: ids.map(|id| (id < known).then_some(id)).collect(),
            constants: (0..known).collect(),
            arguments: Vec::new(),
        }
    }

    pub fn head(&mut self, node: NodeId, symbols: &Symbols, recent: [Option<SymbolId>; 2]) -> Head {
        self.arguments.clear();
        let head = self.term.unwind(node, &mut self.arguments);
        let binder = self.binders[head as usize];
        let (symbol, new) = match self.term.node(head) {
            Node::Const(id) => (self.by_constant[id as usize], Kind::NewConstant),
            Node::Var(_) => (self.by_binder[binder as usize], Kind::FirstUse),
            _ => (
                None,
                self.arguments
                    .pop()
                    .map_or(Kind::Abstraction, |_| Kind::Let),
            ),
        };
        let kind = match symbol.map(|id| &symbols.all[id as usize]) {
            None => new,
            Some(_) if recent.contains(&symbol) => Kind::Recent,
            Some(known) if matches!(known.binding, Binding::Parameter(_)) => Kind::Parameter,
            Some(known) if known.family == ROOTLESS => Kind::Combinator,
            Some(_) => Kind::Known,
        };
        let arguments = self.arguments.len();
        Head {
            kind,
            symbol,
            binder,
            arguments,
        }
    }

    /// Goes back to the last `count` arguments of an application, after a definition.
    pub fn unwind(&mut self, node: NodeId, count: u32) {
        self.arguments.clear();
        self.term.unwind(node, &mut self.arguments);
        self.arguments.truncate(count as usize);
    }

    pub fn next_argument(&mut self) -> NodeId {
        self.arguments.pop().expect("the arguments were counted")
    }

    pub fn value(&self, binder: NodeId) -> NodeId {
        self.term
            .let_value(binder - 1)
            .expect("the binder is a let's")
    }

    pub fn bind(&mut self, binder: NodeId, symbol: SymbolId) {
        self.by_binder[binder as usize] = Some(symbol);
    }

    pub fn introduce(&mut self, node: NodeId, symbol: SymbolId) {
        if let Node::Const(id) = self.term.node(node) {
            self.by_constant[id as usize] = Some(symbol);
            self.constants.push(id);
        }
    }
}
