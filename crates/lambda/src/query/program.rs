//! A term as definitions `d x1 … xk = head a1 … an`, whose head and arguments are atoms.
//!
//! Every argument that is not an atom becomes a definition, and a variable that a redex binds
//! becomes its argument, so `let` disappears.

use std::ops::Range;

use crate::{ConstId, Node, Term};

/// An index into [`Program::definitions`]. The whole term is 0.
pub type DefinitionId = u32;

/// The home of a definition that depends on no parameter but its own.
pub const GLOBAL: DefinitionId = DefinitionId::MAX;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Atom {
    Constant(ConstId),
    Parameter { owner: DefinitionId, index: u32 },
    Defined(DefinitionId),
}

#[derive(Debug, Clone)]
pub struct Definition {
    pub parameters: u32,
    /// The definition within which this one lies. Whatever an atom names belongs to the definition
    /// that holds the atom, or to one of its chain of homes.
    pub home: DefinitionId,
    pub head: Atom,
    pub arguments: Range<u32>,
}

#[derive(Debug, Default)]
pub struct Program {
    pub definitions: Vec<Definition>,
    pub arguments: Vec<Atom>,
}

impl Program {
    pub fn compile(term: &Term) -> Program {
        let mut program = Program::flatten(term);
        program.lift_closed();
        program
    }

    pub fn definition(&self, id: DefinitionId) -> &Definition {
        &self.definitions[id as usize]
    }

    pub fn arguments(&self, id: DefinitionId) -> &[Atom] {
        let Range { start, end } = self.definition(id).arguments;
        &self.arguments[start as usize..end as usize]
    }

    /// The head and then the arguments.
    pub fn atoms(&self, id: DefinitionId) -> impl Iterator<Item = Atom> {
        let arguments = self.arguments(id).iter().copied();
        std::iter::once(self.definition(id).head).chain(arguments)
    }

    pub fn push_arguments(&mut self, arguments: impl IntoIterator<Item = Atom>) -> Range<u32> {
        let start = self.arguments.len() as u32;
        self.arguments.extend(arguments);
        start..self.arguments.len() as u32
    }

    /// In preorder a term is a row of spines: applications and abstractions that end in a leaf.
    /// Definitions are numbered as their spines are, so each names only later ones.
    fn flatten(term: &Term) -> Program {
        let (nodes, binders) = (term.nodes(), term.binders());
        let is_leaf = |at: usize| matches!(nodes[at], Node::Var(_) | Node::Const(_));
        let starts_definition = |&at: &usize| at == 0 || (is_leaf(at - 1) && !is_leaf(at));
        let starts: Vec<usize> = (0..nodes.len()).filter(starts_definition).collect();
        let mut ids = vec![GLOBAL; nodes.len()];
        (0..).zip(&starts).for_each(|(id, &start)| ids[start] = id);

        let mut program = Program::default();
        let mut homes = vec![GLOBAL; starts.len()];
        let mut bound = vec![Atom::Constant(0); nodes.len()];
        let mut pending = Vec::new();
        for (id, &start) in (0..).zip(&starts) {
            let atom = |at: usize, bound: &[Atom]| match nodes[at] {
                Node::Var(_) => bound[binders[at] as usize],
                Node::Const(constant) => Atom::Constant(constant),
                _ => Atom::Defined(ids[at]),
            };
            let (mut parameters, mut at) = (0, start);
            while !is_leaf(at) {
                if let Node::App { argument } = nodes[at] {
                    pending.push(atom(argument as usize, &bound));
                } else {
                    bound[at] = pending.pop().unwrap_or_else(|| {
                        let (owner, index) = (id, parameters);
                        parameters += 1;
                        Atom::Parameter { owner, index }
                    });
                }
                at += 1;
            }
            let home = homes[id as usize];
            for node in &nodes[start..at] {
                match *node {
                    Node::App { argument } if !is_leaf(argument as usize) => {
                        let inner = ids[argument as usize] as usize;
                        homes[inner] = if parameters > 0 { id } else { home };
                    }
                    _ => {}
                }
            }
            let arguments = program.push_arguments(pending.drain(..).rev());
            program.definitions.push(Definition {
                parameters,
                home,
                head: atom(at, &bound),
                arguments,
            });
        }
        program
    }

    /// Makes closed definitions global, so that what is learnt of one serves all calls of its home.
    fn lift_closed(&mut self) {
        // An outer definition has the smaller number.
        let mut outermost_owner = vec![GLOBAL; self.definitions.len()];
        for id in (0..self.definitions.len() as DefinitionId).rev() {
            let owners = self.atoms(id).map(|atom| match atom {
                Atom::Constant(_) => GLOBAL,
                Atom::Parameter { owner, .. } => owner,
                Atom::Defined(other) => outermost_owner[other as usize],
            });
            match owners.min().filter(|&owner| owner < id) {
                Some(owner) => outermost_owner[id as usize] = owner,
                None => self.definitions[id as usize].home = GLOBAL,
            }
        }
    }
}
