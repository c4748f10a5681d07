//! Removes the alternatives that no text takes, and reports rules that are of no use.
//!
//! An alternative with `!` stands for an error, and synz has a recovery of its own. It goes without
//! a word, as does a rule that `!`, `#[cfg]` or a macro's conditions leave with no alternative.

use std::collections::HashSet;

use super::nodes::{Kind, Node, Rules};
use crate::read::ast::File;
use crate::{Mistake, limits};

/// Afterwards a node that no entry reaches has no choices.
pub fn prune(
    file: &File,
    rules: &mut Rules,
    warnings: &mut Vec<Mistake>,
) -> Result<(), Vec<Mistake>> {
    let reached = rules.reachable();
    let used: HashSet<usize> = rule_indices(rules, |node| reached[node]).collect();
    for (index, rule) in file.rules.iter().enumerate() {
        if !used.contains(&index) && !rule.is_level {
            let message = format!("rule `{}` is unreachable", rule.name);
            warnings.push(Mistake::new(rule.span, message).note("no `pub` symbol leads to it"));
        }
    }

    let ends = productive(&rules.nodes, |node| node.choices.is_empty());
    let mut endless: Vec<usize> =
        rule_indices(rules, |node| reached[node] && !ends[node]).collect();
    endless.dedup();
    if !endless.is_empty() {
        let mistakes = endless.iter().take(limits::MISTAKES).map(|&index| {
            let rule = &file.rules[index];
            Mistake::new(rule.span, format!("rule `{}` is unproductive", rule.name))
                .note("it derives no text: each alternative needs a rule that never ends")
        });
        return Err(mistakes.collect());
    }

    let alive = productive(&rules.nodes, |node| matches!(node.kind, Kind::Terminal(_)));
    for node in &mut rules.nodes {
        node.choices
            .retain(|choice| choice.symbols.iter().all(|&symbol| alive[symbol]));
    }
    let first = &rules.nodes[rules.entries[0]];
    rules.entries.retain(|&entry| alive[entry]);
    if rules.entries.is_empty() {
        let message = format!("rule `{}` is unproductive", first.name);
        let note = "it has no alternative but those with `!` and those that are turned off";
        return Err(vec![Mistake::new(first.span, message).note(note)]);
    }

    rules.clear_unreachable();
    Ok(())
}

/// The places in the file of the rules whose nodes are `wanted`.
fn rule_indices(rules: &Rules, wanted: impl Fn(usize) -> bool) -> impl Iterator<Item = usize> {
    rules
        .nodes
        .iter()
        .enumerate()
        .filter_map(move |(id, node)| match node.kind {
            Kind::Rule { index, .. } if wanted(id) => Some(index),
            _ => None,
        })
}

/// Which nodes derive a sequence of leaves.
fn productive(nodes: &[Node], is_leaf: impl Fn(&Node) -> bool) -> Vec<bool> {
    // For each choice, its node and how many of its symbols are still in doubt.
    let mut unresolved = Vec::new();
    let mut uses = vec![Vec::new(); nodes.len()];
    let mut pending = Vec::new();
    for (id, node) in nodes.iter().enumerate() {
        if is_leaf(node) || node.choices.iter().any(|choice| choice.symbols.is_empty()) {
            pending.push(id);
        }
        for choice in &node.choices {
            choice
                .symbols
                .iter()
                .for_each(|&symbol| uses[symbol].push(unresolved.len()));
            unresolved.push((id, choice.symbols.len()));
        }
    }
    let mut productive = vec![false; nodes.len()];
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut productive[node], true) {
            for &choice in &uses[node] {
                let (owner, left) = &mut unresolved[choice];
                *left -= 1;
                pending.extend((*left == 0).then_some(*owner));
            }
        }
    }
    productive
}
