//! Building a term from its leaves up, with named variables in place of de Bruijn indices.

use super::term::{ConstId, Names, Node, NodeId, Term, intern};

/// A variable, to be bound by [`Builder::abs`] or [`Builder::let_in`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Binder(u32);

/// A subterm under construction. It may be used many times; each use is a copy in the result.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Expr(u32);

impl Expr {
    /// How many were made before it.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy)]
enum Draft {
    Var(Binder),
    Const(ConstId),
    Abs(Binder, Expr),
    App(Expr, Expr),
}

#[derive(Default)]
pub struct Builder {
    drafts: Vec<Draft>,
    hints: Vec<Box<str>>,
    constants: Names,
}

impl Builder {
    /// A builder whose constants start with these, under the same numbers.
    pub fn with_constants(constants: Names) -> Self {
        Builder {
            constants,
            ..Builder::default()
        }
    }

    /// A new variable. The printer calls it `hint` if it can, and picks a name if that is empty.
    pub fn binder(&mut self, hint: &str) -> Binder {
        self.hints.push(hint.into());
        Binder(self.hints.len() as u32 - 1)
    }

    pub fn var(&mut self, binder: Binder) -> Expr {
        self.push(Draft::Var(binder))
    }

    pub fn constant(&mut self, name: &[u8]) -> Expr {
        let id = intern(&mut self.constants, name);
        self.constant_by_id(id)
    }

    pub fn constant_by_id(&mut self, id: ConstId) -> Expr {
        self.push(Draft::Const(id))
    }

    pub fn abs(&mut self, binder: Binder, body: Expr) -> Expr {
        self.push(Draft::Abs(binder, body))
    }

    pub fn app(&mut self, function: Expr, argument: Expr) -> Expr {
        self.push(Draft::App(function, argument))
    }

    pub fn apply(&mut self, function: Expr, arguments: impl IntoIterator<Item = Expr>) -> Expr {
        let arguments = arguments.into_iter();
        arguments.fold(function, |function, argument| self.app(function, argument))
    }

    pub fn let_in(&mut self, binder: Binder, value: Expr, body: Expr) -> Expr {
        let function = self.abs(binder, body);
        self.app(function, value)
    }

    /// Copies in a whole term, with each constant replaced by what `constant` makes of it.
    pub fn import(
        &mut self,
        term: &Term,
        mut constant: impl FnMut(&mut Self, ConstId) -> Expr,
    ) -> Expr {
        let bound_at = term.binders();
        let binders: Vec<Binder> = (0..term.size() as NodeId)
            .map(|id| match term.node(id) {
                Node::Abs => self.binder(term.hint(id).unwrap_or("")),
                _ => Binder(0),
            })
            .collect();
        let mut made = vec![Expr(0); term.size()];
        for (id, &node) in term.nodes().iter().enumerate().rev() {
            made[id] = match node {
                Node::Var(_) => self.var(binders[bound_at[id] as usize]),
                Node::Const(id) => constant(self, id),
                Node::Abs => self.abs(binders[id], made[id + 1]),
                Node::App { argument } => self.app(made[id + 1], made[argument as usize]),
            };
        }
        made[0]
    }

    /// # Panics
    /// If a variable occurs outside the abstraction that binds it.
    pub fn finish(self, root: Expr) -> Term {
        self.finish_with(root, |_| ())
    }

    /// As [`Builder::finish`], and tells `visit` what each node was made from, in preorder.
    pub fn finish_with(self, root: Expr, mut visit: impl FnMut(Expr)) -> Term {
        enum Task {
            Visit(Expr),
            Unbind(Binder, Option<u32>),
        }
        let mut levels: Vec<Option<u32>> = vec![None; self.hints.len()];
        let (mut nodes, mut hints, mut depth) = (Vec::new(), Vec::new(), 0);
        let mut tasks = vec![Task::Visit(root)];
        while let Some(task) = tasks.pop() {
            let expr = match task {
                Task::Visit(expr) => expr,
                Task::Unbind(binder, outer) => {
                    levels[binder.0 as usize] = outer;
                    depth -= 1;
                    continue;
                }
            };
            visit(expr);
            nodes.push(match self.drafts[expr.0 as usize] {
                Draft::Var(binder) => {
                    let level = levels[binder.0 as usize].expect("a variable is in scope");
                    Node::Var(depth - 1 - level)
                }
                Draft::Const(id) => Node::Const(id),
                Draft::Abs(binder, body) => {
                    let hint = &self.hints[binder.0 as usize];
                    if !hint.is_empty() {
                        hints.push((nodes.len() as NodeId, hint.clone()));
                    }
                    let outer = levels[binder.0 as usize].replace(depth);
                    depth += 1;
                    tasks.extend([Task::Unbind(binder, outer), Task::Visit(body)]);
                    Node::Abs
                }
                Draft::App(function, argument) => {
                    tasks.extend([Task::Visit(argument), Task::Visit(function)]);
                    Node::App { argument: 0 }
                }
            });
        }
        Term::from_preorder(nodes, self.constants).with_hints(hints)
    }

    fn push(&mut self, draft: Draft) -> Expr {
        self.drafts.push(draft);
        Expr(self.drafts.len() as u32 - 1)
    }
}
