//! The part of the model that belongs to one language.

use synz_grammar::{Grammar, Symbol, TerminalId};

use super::engine::Knowledge;
use super::vocabulary::Vocabulary;

/// It is lent to the model for the length of a text.
pub struct Dialect<'a> {
    pub grammar: &'a Grammar,
    pub knowledge: Knowledge<'a>,
    pub(super) vocabulary: Vocabulary<'a>,
    /// The terminals, with those that only an extra can have (comments) first.
    pub(super) extras: Vec<TerminalId>,
}

impl<'a> Dialect<'a> {
    pub fn new(grammar: &'a Grammar, knowledge: Knowledge<'a>, vocabulary: Vocabulary<'a>) -> Self {
        let mut is_derived = vec![false; grammar.terminals.len()];
        for symbol in grammar
            .productions
            .iter()
            .flat_map(|production| &production.right)
        {
            if let Symbol::Terminal(terminal) = symbol {
                is_derived[terminal.index()] = true;
            }
        }
        let mut extras: Vec<_> = (0..is_derived.len())
            .map(|index| TerminalId(index as u16))
            .collect();
        extras.sort_by_key(|terminal| is_derived[terminal.index()]);
        Dialect {
            grammar,
            knowledge,
            vocabulary,
            extras,
        }
    }
}
