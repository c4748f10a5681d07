//! A language as plain data: all that lexing and parsing need, but for the matcher of patterns.

use std::borrow::Cow;

use crate::{
    Definition, Directives, Grammar, Lexing, Part, ProductionId, Readings, Step, TerminalId,
};

pub struct Compiled {
    pub grammar: Grammar,
    pub lexing: Lexing,
    pub readings: Readings,
    pub reductions: Vec<Reduction>,
    /// The `pub` symbols to try, in order. There is one at least.
    pub starts: Vec<Start>,
    pub tables: Tables,
}

/// A production of the parsing grammar. See [`crate::Reduction`].
pub struct Reduction {
    pub left: u16,
    pub right: Vec<Part>,
    pub template: Vec<Step>,
}

/// Where the parse of one `pub` symbol begins.
#[derive(Clone, Copy)]
pub struct Start {
    pub state: u16,
    pub nonterminal: u16,
    pub choice: Option<ProductionId>,
}

impl Compiled {
    /// `states` has the start state of each of the definition's entries.
    pub fn new(
        definition: Definition,
        directives: Directives,
        tables: Tables,
        states: &[u16],
    ) -> Self {
        let starts = (definition.parsing.entries.iter().zip(states)).map(|(entry, &state)| Start {
            state,
            nonterminal: entry.nonterminal,
            choice: entry.choice,
        });
        let reductions = (definition.parsing.reductions.into_iter()).map(|reduction| Reduction {
            left: reduction.left,
            right: reduction.right,
            template: reduction.template,
        });
        Self {
            grammar: definition.grammar,
            lexing: directives.lexing,
            readings: directives.readings,
            reductions: reductions.collect(),
            starts: starts.collect(),
            tables,
        }
    }
}

/// What an LR parser does next. States and reductions are numbered below 32,767.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Error,
    Accept,
    Shift(u16),
    Reduce(u16),
}

/// The tables of an LR parser, whoever made them.
pub struct Tables {
    pub terminals: u16,
    /// The cells in a row: one for each terminal, the end of the text, and each nonterminal.
    pub width: u32,
    /// A row for each state. A cell is bytes, so that a built-in's table is used where it lies.
    pub cells: Cow<'static, [[u8; 2]]>,
}

impl Tables {
    /// A terminal of `None` is the end of the text. Where there is no `goto`, any value will do.
    pub fn new(
        definition: &Definition,
        states: u16,
        action: impl Fn(u16, Option<TerminalId>) -> Action,
        goto: impl Fn(u16, u16) -> u16,
    ) -> Self {
        let terminals = definition.grammar.terminals.len() as u16;
        let nonterminals = definition.parsing.names.len() as u16;
        let mut cells = Vec::new();
        for state in 0..states {
            let columns = (0..terminals).map(TerminalId).map(Some).chain([None]);
            let actions = columns.map(|terminal| match action(state, terminal) {
                Action::Error => 0,
                Action::Accept => 1,
                Action::Shift(state) => 2 + 2 * state,
                Action::Reduce(reduction) => 3 + 2 * reduction,
            });
            let gotos = (0..nonterminals).map(|nonterminal| goto(state, nonterminal));
            cells.extend(actions.chain(gotos).map(u16::to_le_bytes));
        }
        Self {
            terminals,
            width: u32::from(terminals) + 1 + u32::from(nonterminals),
            cells: Cow::Owned(cells),
        }
    }

    pub fn states(&self) -> usize {
        self.cells.len() / self.width as usize
    }

    #[inline]
    pub fn action(&self, state: u16, terminal: Option<TerminalId>) -> Action {
        let column = terminal.map_or(self.terminals, |terminal| terminal.0);
        match self.cell(state, usize::from(column)) {
            0 => Action::Error,
            1 => Action::Accept,
            cell if cell & 1 == 0 => Action::Shift(cell / 2 - 1),
            cell => Action::Reduce(cell / 2 - 1),
        }
    }

    #[inline]
    pub fn goto(&self, state: u16, nonterminal: u16) -> u16 {
        self.cell(
            state,
            usize::from(self.terminals) + 1 + usize::from(nonterminal),
        )
    }

    #[inline]
    fn cell(&self, state: u16, column: usize) -> u16 {
        u16::from_le_bytes(self.cells[usize::from(state) * self.width as usize + column])
    }
}
