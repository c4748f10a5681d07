//! Terms in the form that rewriting wants: a variable names the position of its abstraction.
//!
//! Unlike a de Bruijn index, that is the same at every occurrence, so equal contexts look equal
//! wherever they stand, and moving a subterm shifts nothing.

use std::ops::Range;

use crate::{ConstId, Names, Node, NodeId, Term};

/// In a draft, the number in `Var` and `Abs` is any name; in a [`Code`] it is a position.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Cell {
    Const(ConstId),
    Var(u32),
    Abs(u32),
    App,
}

/// A term in preorder. `==` is α-equivalence.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Code {
    cells: Vec<Cell>,
    /// For each cell, the position just after its subterm.
    ends: Vec<NodeId>,
}

impl Code {
    /// From a draft whose names are below `names`. A variable belongs to the latest abstraction
    /// of its name.
    pub fn new(mut cells: Vec<Cell>, names: usize) -> Code {
        let mut positions = vec![0; names];
        for (id, cell) in (0..).zip(&mut cells) {
            match cell {
                Cell::Abs(name) => positions[std::mem::replace(name, id) as usize] = id,
                Cell::Var(name) => *name = positions[*name as usize],
                Cell::Const(_) | Cell::App => {}
            }
        }
        let mut ends = vec![0; cells.len()];
        for (id, cell) in cells.iter().enumerate().rev() {
            ends[id] = match cell {
                Cell::Const(_) | Cell::Var(_) => id as NodeId + 1,
                Cell::Abs(_) => ends[id + 1],
                Cell::App => ends[ends[id + 1] as usize],
            };
        }
        Code { cells, ends }
    }

    pub fn from_term(term: &Term) -> Code {
        let cell = |(node, binder): (&Node, NodeId)| match *node {
            Node::Var(_) => Cell::Var(binder),
            Node::Const(constant) => Cell::Const(constant),
            Node::Abs => Cell::Abs(binder),
            Node::App { .. } => Cell::App,
        };
        Code {
            cells: term.nodes().iter().zip(term.binders()).map(cell).collect(),
            ends: term.ends(),
        }
    }

    pub fn to_term(&self, constants: &Names) -> Term {
        // How many abstractions enclose each cell.
        let mut depths = vec![0; self.size()];
        let node = |(id, cell): (usize, &Cell)| match *cell {
            Cell::Const(constant) => Node::Const(constant),
            Cell::Var(binder) => Node::Var(depths[id] - depths[binder as usize] - 1),
            Cell::Abs(_) => {
                depths[id + 1] = depths[id] + 1;
                Node::Abs
            }
            Cell::App => {
                let argument = self.ends[id + 1];
                (depths[id + 1], depths[argument as usize]) = (depths[id], depths[id]);
                Node::App { argument }
            }
        };
        let nodes = self.cells.iter().enumerate().map(node).collect();
        Term::from_preorder(nodes, constants.clone())
    }

    /// The term under `count` abstractions, whose variables replace the constants from `first` on.
    pub fn bind(&self, first: ConstId, count: u32) -> Code {
        let names = self.positions().end;
        let body = self.cells.iter().map(|&cell| match cell {
            Cell::Const(constant) if constant >= first => Cell::Var(names + constant - first),
            _ => cell,
        });
        let cells = (names..names + count).map(Cell::Abs).chain(body);
        Code::new(cells.collect(), (names + count) as usize)
    }

    pub fn size(&self) -> usize {
        self.cells.len()
    }

    pub fn positions(&self) -> Range<NodeId> {
        0..self.size() as NodeId
    }

    pub fn cell(&self, id: NodeId) -> Cell {
        self.cells[id as usize]
    }

    pub fn cells(&self, range: Range<NodeId>) -> &[Cell] {
        &self.cells[range.start as usize..range.end as usize]
    }

    pub fn end(&self, id: NodeId) -> NodeId {
        self.ends[id as usize]
    }

    pub fn subterm(&self, id: NodeId) -> &[Cell] {
        self.cells(id..self.end(id))
    }

    /// The argument of an application. Its function is the next cell.
    pub fn argument(&self, application: NodeId) -> NodeId {
        self.end(application + 1)
    }

    /// Whether this is the application of a redex. Its abstraction is the next cell.
    pub fn is_let(&self, id: NodeId) -> bool {
        self.cell(id) == Cell::App && matches!(self.cell(id + 1), Cell::Abs(_))
    }

    /// For each abstraction, how often its variable occurs.
    pub fn uses(&self) -> Vec<u32> {
        let mut uses = vec![0; self.size()];
        for cell in &self.cells {
            if let Cell::Var(binder) = cell {
                uses[*binder as usize] += 1;
            }
        }
        uses
    }

    /// Whether two subterms are α-equivalent, with the same free variables. Counts cells in `work`.
    pub fn same(&self, left: NodeId, right: NodeId, work: &mut u64) -> bool {
        let (first, second) = (self.subterm(left), self.subterm(right));
        let alike = |cells: (&Cell, &Cell)| {
            *work += 1;
            match cells {
                (Cell::Abs(_), Cell::Abs(_)) => true,
                (&Cell::Var(one), &Cell::Var(other)) if one >= left || other >= right => {
                    one.checked_sub(left) == other.checked_sub(right)
                }
                (one, other) => one == other,
            }
        };
        first.len() == second.len() && first.iter().zip(second).all(alike)
    }
}
