//! Ordering independent `let`s (Takeda et al., end of section 4.3), so that their order can be
//! used in the probabilities.
//!
//! The paper leaves the order open. Here a chain of `let`s is cut into groups, each needing only
//! those before it, and a group is sorted as the alternatives of its derivations are.

use std::cmp::Reverse;

use super::spine::Head;
use crate::infer::Typing;
use crate::term::{Node, NodeId, Term};
use crate::types::Type;

/// One step of a derivation, ordered as [`super::rules::Grammar`] orders alternatives.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Step {
    Var(Type, Reverse<u32>),
    Abs,
    Let(Type),
}

/// The `let`s that stand one inside the other at `id`, each with its value.
fn chain(term: &Term, id: NodeId) -> impl Iterator<Item = (NodeId, NodeId)> {
    (id..)
        .step_by(2)
        .map_while(|id| Some((id, term.let_value(id)?)))
}

/// For each `let`, the length of the longest series of `let`s in its chain that it needs.
fn groups(term: &Term, binders: &[NodeId]) -> Vec<u32> {
    /// A chain, and the `let` whose value is entered; `None` for its body.
    type Entry = (NodeId, Option<NodeId>);
    let mut groups = vec![0; term.size()];
    // For a `let`, the first of its chain; for that one, the `let` whose value is being visited.
    let (mut first, mut current) = (vec![None; term.size()], vec![None; term.size()]);
    let mut tasks: Vec<(NodeId, Option<Entry>)> = vec![(0, None)];
    while let Some((id, entering)) = tasks.pop() {
        if let Some((chain, owner)) = entering {
            current[chain as usize] = owner;
        }
        match term.node(id) {
            Node::Var(_) => {
                let binder = binders[id as usize] as usize;
                if let Some(user) = first[binder].and_then(|chain: NodeId| current[chain as usize])
                {
                    groups[user as usize] = groups[user as usize].max(groups[binder - 1] + 1);
                }
            }
            Node::Const(_) => {}
            Node::Abs => tasks.push((id + 1, None)),
            Node::App { argument } if term.let_value(id).is_none() => {
                tasks.extend([(argument, None), (id + 1, None)]);
            }
            Node::App { .. } => {
                let lets: Vec<_> = chain(term, id).collect();
                tasks.push((id + 2 * lets.len() as NodeId, Some((id, None))));
                for &(member, value) in lets.iter().rev() {
                    first[member as usize + 1] = Some(id);
                    tasks.push((value, Some((id, Some(member)))));
                }
            }
        }
    }
    groups
}

struct Sorter<'a> {
    term: &'a Term,
    typing: &'a Typing,
    binders: Vec<NodeId>,
    ends: Vec<NodeId>,
    groups: Vec<u32>,
    /// For each abstraction, the level that its variable has in the result.
    levels: Vec<u32>,
}

impl Sorter<'_> {
    fn level(&self, id: NodeId) -> u32 {
        match self.term.node(id) {
            Node::Const(constant) => self.term.constants().len() as u32 - 1 - constant,
            _ => self.levels[self.binders[id as usize] as usize],
        }
    }

    /// The least type in the first group of a chain, which is the type that it will start with.
    fn first_let(&self, id: NodeId) -> Option<Step> {
        let first = chain(self.term, id).filter(|&(member, _)| self.groups[member as usize] == 0);
        first
            .map(|(_, value)| Step::Let(self.typing.nodes[value as usize]))
            .min()
    }

    /// A value's derivation as far as its first `let`. `depth` variables are in scope.
    fn key(&mut self, value: NodeId, mut depth: u32) -> Vec<Step> {
        let mut key = vec![Step::Let(self.typing.nodes[value as usize])];
        for id in value..self.ends[value as usize] {
            if let Some(step) = self.first_let(id) {
                key.push(step);
                break;
            }
            match self.term.node(id) {
                Node::App { .. } => {}
                Node::Abs => {
                    // Only the order of the levels matters here.
                    (self.levels[id as usize], depth) = (depth, depth + 1);
                    key.push(Step::Abs);
                }
                _ => key.push(Step::Var(
                    self.typing.nodes[id as usize],
                    Reverse(self.level(id)),
                )),
            }
        }
        key
    }

    /// The chain at `id` in its new order, with the levels assigned.
    fn sort(&mut self, id: NodeId, mut depth: u32) -> Vec<Member> {
        let mut lets: Vec<_> = chain(self.term, id).collect();
        let group_of = |&(member, _): &(NodeId, NodeId)| self.groups[member as usize];
        lets.sort_by_key(group_of);
        let sizes: Vec<usize> = lets
            .chunk_by(|a, b| group_of(a) == group_of(b))
            .map(<[_]>::len)
            .collect();
        let mut members = Vec::with_capacity(lets.len());
        for size in sizes {
            let group = &mut lets[members.len()..][..size];
            group.sort_by_cached_key(|&(_, value)| self.key(value, depth));
            for (index, &mut (id, value)) in group.iter_mut().enumerate() {
                self.levels[id as usize + 1] = depth + index as u32;
                members.push(Member {
                    id,
                    value,
                    depth,
                    more: index + 1 < size,
                });
            }
            depth += size as u32;
        }
        members
    }
}

#[derive(Clone, Copy)]
struct Member {
    id: NodeId,
    value: NodeId,
    /// How many variables its value sees.
    depth: u32,
    more: bool,
}

/// Sorts the `let`s of a rewritten term. Returns the result and its heads.
pub fn reorder(term: &Term, typing: &Typing) -> (Term, Vec<Head>) {
    enum Task {
        Term(NodeId, u32),
        Let(Member),
    }
    let binders = term.binders();
    let (ends, groups, levels) = (term.ends(), groups(term, &binders), vec![0; term.size()]);
    let mut sorter = Sorter {
        term,
        typing,
        binders,
        ends,
        groups,
        levels,
    };
    let mut chains = rustc_hash::FxHashMap::default();
    let mut heads = Vec::new();
    let mut tasks = vec![Task::Term(0, term.constants().len() as u32)];
    while let Some(task) = tasks.pop() {
        match task {
            Task::Let(Member {
                value, depth, more, ..
            }) => {
                heads.push(Head::Let {
                    variable: typing.nodes[value as usize],
                    more,
                });
                tasks.push(Task::Term(value, depth));
            }
            Task::Term(id, depth) if term.let_value(id).is_some() => {
                let members = sorter.sort(id, depth);
                let count = members.len() as u32;
                tasks.push(Task::Term(id + 2 * count, depth + count));
                tasks.extend(members.iter().rev().copied().map(Task::Let));
                chains.insert(id, members);
            }
            Task::Term(id, depth) => match term.node(id) {
                Node::App { argument } => {
                    tasks.extend([Task::Term(argument, depth), Task::Term(id + 1, depth)])
                }
                Node::Abs => {
                    sorter.levels[id as usize] = depth;
                    heads.push(Head::Abs(typing.nodes[id as usize]));
                    tasks.push(Task::Term(id + 1, depth + 1));
                }
                _ => heads.push(Head::Var(sorter.level(id))),
            },
        }
    }

    let (mut order, mut pending) = (Vec::with_capacity(term.size()), vec![0]);
    while let Some(id) = pending.pop() {
        match (
            term.let_value(id).and_then(|_| chains.get(&id)),
            term.node(id),
        ) {
            (Some(members), _) => {
                order.extend(members.iter().flat_map(|member| [member.id, member.id + 1]));
                pending.extend(members.iter().map(|member| member.value));
                pending.push(id + 2 * members.len() as NodeId);
                continue;
            }
            (_, Node::App { argument }) => pending.extend([argument, id + 1]),
            (_, Node::Abs) => pending.push(id + 1),
            _ => {}
        }
        order.push(id);
    }
    (term.rearranged(&order), heads)
}
