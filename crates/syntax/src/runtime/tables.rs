//! From a parsing grammar to the tables that the driver runs.

use super::automaton::{self, State, TooLarge};
use super::conflict::Explainer;
use super::items::Items;
use super::sets;
use crate::compiled::{Action, Tables};
use crate::grammar::{Definition, Mistake, Part, TerminalId, limits};

/// The tables, in which entry `n` starts in state `n`. `samples` has a text for each terminal.
pub fn build(definition: &Definition, samples: &[String]) -> Result<Tables, Vec<Mistake>> {
    let (grammar, parsing) = (&definition.grammar, &definition.parsing);
    let too_large =
        |TooLarge(limit, what)| vec![Mistake::beyond_limit(definition.span, limit, what)];
    let mut items = Items::new(parsing, grammar.terminals.len());
    let states = automaton::build(&mut items).map_err(too_large)?;
    if states.len() * (items.end + 1 + parsing.names.len()) > limits::TABLE_CELLS {
        return Err(too_large(TooLarge(
            limits::TABLE_CELLS,
            "cells in its parser's tables",
        )));
    }
    let conflicts = Explainer::new(&items, &states, grammar, samples).conflicts();
    if !conflicts.is_empty() {
        return Err(conflicts);
    }
    let action = |state: u16, terminal| action(&items, &states[usize::from(state)], terminal);
    let goto = |state: u16, nonterminal| {
        states[usize::from(state)]
            .after(Part::Nonterminal(nonterminal))
            .unwrap_or(0) as u16
    };
    Ok(Tables::new(definition, states.len() as u16, action, goto))
}

fn action(items: &Items, state: &State, terminal: Option<TerminalId>) -> Action {
    if let Some(next) = terminal.and_then(|terminal| state.after(Part::Terminal(terminal))) {
        return Action::Shift(next as u16);
    }
    let column = terminal.map_or(items.end, TerminalId::index);
    match state
        .finished
        .iter()
        .find(|(_, lookaheads)| sets::contains(lookaheads, column))
    {
        None => Action::Error,
        Some(&(item, _)) if items.is_goal(item) => Action::Accept,
        Some(&(item, _)) => Action::Reduce(items.production(item) as u16),
    }
}
