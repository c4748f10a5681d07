//! A loaded grammar as a block of format 2 carries it: only as much as the block's trees use.
//!
//! `prune` makes the smaller table. `structure` codes its productions, starting from `weights`, and
//! `words` its keywords and names, from a `vocabulary` or else through the text model.

mod prune;
mod structure;
#[cfg(test)]
mod tests;
mod vocabulary;
mod weights;
mod words;

pub use prune::{Pruned, RuleNames};

use super::head::Settings;
use crate::coder::{Coder, Corrupt};
use crate::grammar::{Grammar, Role, Shape, Spelling};

/// The most that a pruned table may have of symbols and productions together, and again of bytes in
/// its spellings and names. A larger one travels whole.
const LARGEST: usize = 1 << 14;
const TOO_LARGE: Corrupt = Corrupt("a grammar's table is too large");

/// Codes the table of a [`Pruned`], and returns its bytes. A decoder gives none, and has yet to check
/// what it gets.
pub fn code(
    coder: &mut Coder,
    given: Option<&Grammar>,
    settings: Settings,
) -> Result<Vec<u8>, Corrupt> {
    let mut outline = structure::code(coder, given)?;
    words::code(coder, &mut outline, given, settings)?;
    Ok(outline.table.to_bytes())
}

/// Whether the steps of a path in this grammar are its rules' names.
pub fn is_queried_by_rules(table: &Grammar) -> bool {
    !table.has_header && table.terminals.iter().all(|it| it.role != Role::Label)
}

fn rule_names(table: &Grammar) -> impl Iterator<Item = &str> {
    let rules = (table.nonterminals.iter()).filter(|it| it.shape == Shape::Rule);
    rules.map(|it| &*it.name).filter(|name| !name.is_empty())
}

/// Whether a query cannot count in this table's trees, since the names that it needs were dropped.
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub fn lacks_names(table: &Grammar) -> bool {
    is_queried_by_rules(table) && rule_names(table).next().is_none()
}

/// Whether pruning `whole` may have given `part`, to judge by its tokens and names.
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub fn may_be_part_of(part: &Grammar, whole: &Grammar) -> bool {
    let has = |spelling: &Spelling, role| {
        (whole.terminals.iter()).any(|it| it.spelling == *spelling && it.role == role)
    };
    is_queried_by_rules(part) == is_queried_by_rules(whole)
        && part.terminals.iter().all(|it| has(&it.spelling, it.role))
        && rule_names(part).all(|name| rule_names(whole).any(|it| it == name))
}
