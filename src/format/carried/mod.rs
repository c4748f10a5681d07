//! A loaded grammar as a block of format 2 carries it: only as much as the block's trees use.
//!
//! `prune` makes the smaller table, and `structure` goes through it. Its `symbols` and `names` are
//! choices of the `mixer`, which has `counts` from the `primer`. The `words` that the `vocabulary`
//! lacks go through the text model at the end, in `spell`.

mod counts;
mod mixer;
mod names;
mod primer;
mod prune;
mod spell;
mod structure;
mod symbols;
#[cfg(test)]
mod tests;
mod vocabulary;
mod weights;
mod words;

use std::sync::LazyLock;

pub use prune::Pruned;

use self::counts::Counts;
use self::mixer::Mixer;
use self::structure::{Outline, Token};
use self::words::Case;
use super::head::Settings;
use crate::coder::{Coder, Corrupt};
use crate::grammar::{
    Column, Grammar, Nonterminal, NonterminalId, Production, Role, Shape, Spelling, Symbol,
    Terminal,
};

/// The most that a pruned table may have of rules, of terminals, of steps in its productions and
/// names, and of bytes in its spellings and names. A larger one travels whole.
const MOST_RULES: usize = 1 << 10;
const MOST_TERMINALS: usize = 1 << 10;
const MOST_STEPS: usize = 1 << 13;
const MOST_TEXT: usize = 1 << 14;
const TOO_LARGE: Corrupt = Corrupt("a grammar's table is too large");

static PRIMED: LazyLock<Counts> = LazyLock::new(|| {
    let mut mixer = Mixer::for_primer();
    for grammar in primer::grammars() {
        structure::code(&mut mixer, Some(&grammar), true).expect("the primer's tables are small");
    }
    mixer.counts
});

/// Codes the table of a [`Pruned`], and returns its bytes. A decoder gives none, and has yet to check
/// what it gets.
pub fn code(
    coder: &mut Coder,
    given: Option<&Grammar>,
    settings: Settings,
) -> Result<Vec<u8>, Corrupt> {
    let has_names = given.is_some_and(|given| rule_names(given).next().is_some());
    let has_names = coder.bit(has_names, 3 << 14);
    let mut outline = structure::code(&mut Mixer::new(coder, &PRIMED), given, has_names)?;
    spell::code(coder, &mut outline.words.new, settings)?;
    Ok(table_of(&outline)?.to_bytes())
}

fn table_of(outline: &Outline) -> Result<Grammar, Corrupt> {
    let mut room = MOST_TEXT;
    let mut text = |case: Case, word| {
        let text = case.applied(outline.words.text(word));
        room = room.checked_sub(text.len()).ok_or(TOO_LARGE)?;
        Ok(text)
    };
    let (mut terminals, mut nonterminals, mut productions) = (Vec::new(), Vec::new(), Vec::new());
    for &token in &outline.tokens {
        let (spelling, role) = match token {
            Token::Open(class, role) => (Spelling::Open(class), role),
            Token::Fixed(Case::Blind, word) => {
                (Spelling::CaseBlind(text(Case::Blind, word)?), Role::Plain)
            }
            Token::Fixed(case, word) => (Spelling::Fixed(text(case, word)?), Role::Plain),
        };
        let name = String::new();
        terminals.push(Terminal {
            name,
            spelling,
            role,
        });
    }
    for (rule, left) in outline.rules.iter().zip((0..).map(NonterminalId)) {
        let (first, mut name) = (productions.len(), Vec::new());
        let tail = (rule.shape == Shape::Loop).then_some(Symbol::Nonterminal(left));
        let rights = (rule.alternatives.iter()).map(|it| it.iter().copied().chain(tail).collect());
        let rights = tail.map(|_| Vec::new()).into_iter().chain(rights);
        productions.extend(rights.map(|right| Production { left, right }));
        if rule.shape == Shape::Rule {
            for &(case, word) in &outline.names[rule.name].parts {
                name.extend(text(case, word)?);
            }
        }
        nonterminals.push(Nonterminal {
            name: String::from_utf8(name).map_err(|_| Corrupt("a rule's name is not UTF-8"))?,
            shape: rule.shape,
            column: Column::None,
            productions: first as u16..productions.len() as u16,
        });
    }
    Ok(Grammar {
        terminals,
        nonterminals,
        productions,
        start: NonterminalId(0),
        has_header: false,
    })
}

/// Whether the steps of a path in this grammar are its rules' names.
fn is_queried_by_rules(table: &Grammar) -> bool {
    !table.has_header && table.terminals.iter().all(|it| it.role != Role::Label)
}

/// Whether this table is pruned, and then has rule names.
pub fn keeps_names(whole: &Grammar) -> bool {
    !whole.has_columns() && is_queried_by_rules(whole)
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
