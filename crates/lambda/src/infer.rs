//! Inference of simple types by unification, in almost linear time.
//!
//! The occurs check is made once, at the end. A `let` is a redex, so it is not polymorphic, and a
//! type that nothing constrains is `o`.

use super::term::{Names, Node, NodeId, Term, intern};
use super::types::{Shape, Type, Types, fold_annotation};

pub struct Typing {
    pub types: Types,
    /// The names of the base types.
    pub bases: Names,
    pub nodes: Vec<Type>,
    pub constants: Vec<Type>,
}

impl Typing {
    /// The type of the whole term. A very long one is cut short.
    pub fn show(&self) -> String {
        self.types.show(self.nodes[0], &self.bases, 1 << 24)
    }
}

/// The first application that cannot be typed, with the types that its two sides had until then.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("a term of type {function} is applied to one of type {argument}{}",
    if *.circular { ", so a type would have to contain itself" } else { "" })]
pub struct TypeError {
    pub node: NodeId,
    function: String,
    argument: String,
    circular: bool,
}

#[derive(Clone, Copy)]
enum Cell {
    Unknown,
    Same(u32),
    Base(u32),
    Arrow(u32, u32),
}

/// The first cells are the types of the nodes, and the next ones those of the constants.
#[derive(Clone)]
struct Solver {
    cells: Vec<Cell>,
    bases: Names,
}

impl Solver {
    fn new(term: &Term) -> Self {
        let mut cells = vec![Cell::Unknown; term.size() + term.constants().len()];
        let mut bases = Names::default();
        intern(&mut bases, b"o");
        let add = |cells: &mut Vec<Cell>, cell| {
            cells.push(cell);
            cells.len() as u32 - 1
        };
        for ((id, &node), binder) in (0..).zip(term.nodes()).zip(term.binders()) {
            cells[id as usize] = match (node, cells[binder as usize]) {
                (Node::Var(_), Cell::Arrow(variable, _)) => Cell::Same(variable),
                (Node::Const(constant), _) => Cell::Same(term.size() as u32 + constant),
                (Node::Abs, _) => {
                    let written = term.annotation(id).and_then(|text| {
                        fold_annotation(text, |part| match part {
                            Ok(name) => {
                                add(&mut cells, Cell::Base(intern(&mut bases, name.as_bytes())))
                            }
                            Err((from, to)) => add(&mut cells, Cell::Arrow(from, to)),
                        })
                    });
                    Cell::Arrow(
                        written.unwrap_or_else(|| add(&mut cells, Cell::Unknown)),
                        id + 1,
                    )
                }
                _ => Cell::Unknown,
            };
        }
        Solver { cells, bases }
    }

    fn find(&mut self, mut cell: u32) -> u32 {
        while let Cell::Same(next) = self.cells[cell as usize] {
            if let shortcut @ Cell::Same(_) = self.cells[next as usize] {
                self.cells[cell as usize] = shortcut;
            }
            cell = next;
        }
        cell
    }

    /// Imposes the typing rule of each application, given with its argument. Fails on a clash.
    fn apply(mut self, applications: &[(NodeId, NodeId)]) -> Option<Self> {
        let mut pairs = Vec::new();
        for &(id, argument) in applications {
            let function = self.find(id + 1) as usize;
            match self.cells[function] {
                Cell::Unknown => self.cells[function] = Cell::Arrow(argument, id),
                Cell::Arrow(from, to) => pairs.extend([(id, to), (argument, from)]),
                _ => return None,
            }
            while let Some((left, right)) = pairs.pop() {
                let (left, right) = (self.find(left), self.find(right));
                let (old, new) = match (self.cells[left as usize], self.cells[right as usize]) {
                    _ if left == right => continue,
                    (Cell::Unknown, _) => (left, right),
                    (_, Cell::Unknown) => (right, left),
                    (Cell::Base(one), Cell::Base(other)) if one == other => continue,
                    (Cell::Arrow(from, to), Cell::Arrow(other_from, other_to)) => {
                        pairs.extend([(from, other_from), (to, other_to)]);
                        (left, right)
                    }
                    _ => return None,
                };
                self.cells[old as usize] = Cell::Same(new);
            }
        }
        Some(self)
    }

    /// The types of the `wanted` cells, or `None` if one is circular.
    fn resolve(
        &mut self,
        wanted: impl Iterator<Item = u32>,
        types: &mut Types,
        mut unknown: impl FnMut(&mut Names) -> u32,
    ) -> Option<Vec<Type>> {
        #[derive(Clone, Copy)]
        enum State {
            New,
            Open,
            Done(Type),
        }
        let mut states = vec![State::New; self.cells.len()];
        let (mut found, mut path) = (Vec::new(), Vec::new());
        for cell in wanted {
            path.push(self.find(cell));
            while let Some(&cell) = path.last() {
                let shape = match (states[cell as usize], self.cells[cell as usize]) {
                    (State::Done(ty), _) => {
                        path.pop();
                        found.extend(path.is_empty().then_some(ty));
                        continue;
                    }
                    (_, Cell::Arrow(from, to)) => {
                        states[cell as usize] = State::Open;
                        let parts = [self.find(from), self.find(to)];
                        match parts.map(|part| states[part as usize]) {
                            [State::Done(from), State::Done(to)] => Shape::Arrow(from, to),
                            [State::Open, _] | [_, State::Open] => return None,
                            [first, _] => {
                                path.push(parts[usize::from(matches!(first, State::Done(_)))]);
                                continue;
                            }
                        }
                    }
                    (_, Cell::Base(base)) => Shape::Base(base),
                    _ => Shape::Base(unknown(&mut self.bases)),
                };
                states[cell as usize] = State::Done(types.intern(shape));
            }
        }
        Some(found)
    }

    fn finish(mut self, term: &Term) -> Option<Typing> {
        let mut types = Types::default();
        let cells = 0..(term.size() + term.constants().len()) as u32;
        let mut nodes = self.resolve(cells, &mut types, |_| 0)?;
        let constants = nodes.split_off(term.size());
        let bases = self.bases;
        Some(Typing {
            types,
            bases,
            nodes,
            constants,
        })
    }
}

/// The applications in the order that a reader would check them: from the inside out, from left to
/// right, and a `let` before its body.
fn applications(term: &Term) -> Vec<(NodeId, NodeId)> {
    let (mut order, mut tasks) = (Vec::new(), vec![(0, false)]);
    while let Some((id, entered)) = tasks.pop() {
        match term.node(id) {
            Node::App { argument } if entered => order.push((id, argument)),
            Node::App { argument } if term.let_value(id).is_some() => {
                tasks.extend([(id + 1, false), (id, true), (argument, false)]);
            }
            Node::App { argument } => {
                tasks.extend([(id, true), (argument, false), (id + 1, false)])
            }
            Node::Abs => tasks.push((id + 1, false)),
            _ => {}
        }
    }
    order
}

/// The term's simple type, if it has one. [`explain`] says why not.
pub fn infer(term: &Term) -> Option<Typing> {
    Solver::new(term).apply(&applications(term))?.finish(term)
}

/// Finds the fault by bisection, which takes some twenty times as long as [`infer`].
pub fn explain(term: &Term) -> Option<TypeError> {
    let (start, all) = (Solver::new(term), applications(term));
    let counts: Vec<usize> = (1..=all.len()).collect();
    let solved = |count: usize| start.clone().apply(&all[..count]);
    let sound = counts.partition_point(|&count| {
        solved(count)
            .and_then(|solver| solver.finish(term))
            .is_some()
    });
    let &(node, argument) = all.get(sound)?;

    let (mut solver, mut types, mut unknowns) = (solved(sound)?, Types::default(), 0);
    let sides = solver.resolve([node + 1, argument].into_iter(), &mut types, |bases| {
        unknowns += 1;
        intern(bases, format!("?{unknowns}").as_bytes())
    })?;
    let [function, argument] = [0, 1].map(|side| types.show(sides[side], &solver.bases, 200));
    let circular = solved(sound + 1).is_some();
    Some(TypeError {
        node,
        function,
        argument,
        circular,
    })
}
