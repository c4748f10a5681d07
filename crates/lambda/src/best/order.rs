//! The order of first use. Outermost `let`s in this order are coded where they are first used,
//! which saves naming them there, and gives each definition the context of that use.

use crate::term::{Node, NodeId, Term};

/// The first node that is not one of the outermost `let`s. These are at 0, 2, 4 and so on.
pub fn body(term: &Term) -> NodeId {
    let mut id = 0;
    while term.let_value(id).is_some() {
        id += 2;
    }
    id
}

/// The outermost `let`s that the body needs, each after those that its own value is first to use.
fn by_first_use(term: &Term, binders: &[NodeId]) -> Vec<NodeId> {
    enum Task {
        Visit(NodeId),
        Emit(NodeId),
    }
    let body = body(term);
    let mut seen = vec![false; body as usize];
    let (mut order, mut tasks) = (Vec::new(), vec![Task::Visit(body)]);
    while let Some(task) = tasks.pop() {
        let id = match task {
            Task::Visit(id) => id,
            Task::Emit(id) => {
                order.push(id);
                continue;
            }
        };
        match term.node(id) {
            Node::Var(_) if seen.get(binders[id as usize] as usize) == Some(&false) => {
                let binder = binders[id as usize];
                seen[binder as usize] = true;
                tasks.push(Task::Emit(binder - 1));
                tasks.extend(term.let_value(binder - 1).map(Task::Visit));
            }
            Node::Var(_) | Node::Const(_) => {}
            Node::Abs => tasks.push(Task::Visit(id + 1)),
            Node::App { argument } if term.let_value(id).is_some() => {
                tasks.extend([Task::Visit(id + 2), Task::Visit(argument)]);
            }
            Node::App { argument } => tasks.extend([Task::Visit(argument), Task::Visit(id + 1)]),
        }
    }
    order
}

pub fn is_ordered(term: &Term, binders: &[NodeId]) -> bool {
    let written = (0..body(term)).step_by(2);
    written.eq(by_first_use(term, binders))
}

/// The term with its outermost `let`s in the order that `best` codes best, and unused ones gone.
pub fn order_lets(term: &Term) -> Term {
    let (lets, ends) = (by_first_use(term, &term.binders()), term.ends());
    let values = lets.iter().rev().filter_map(|&id| term.let_value(id));
    let subterms = std::iter::once(body(term)).chain(values);
    let mut order: Vec<NodeId> = lets.iter().flat_map(|&id| [id, id + 1]).collect();
    order.extend(subterms.flat_map(|id| id..ends[id as usize]));
    term.rearranged(&order)
}
