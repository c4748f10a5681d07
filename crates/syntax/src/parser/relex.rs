//! Tokens that depend on what the parser can accept. Where the lexer can make more than one token,
//! the parser picks one, and all that follows is lexed anew.

use super::run::{MEMORY, Reading, Run};
use crate::Token;
use crate::grammar::TerminalId;
use crate::lexer::{Choice, Tail};

/// Lexing so many bytes in vain counts as one step of effort.
const BYTES_PER_STEP: usize = 16;

/// The tokens that a trial has replaced, from a fork on, and the readings of those after the fork.
pub struct Undo {
    fork: usize,
    tail: Tail,
    readings: Vec<Reading>,
}

impl Run<'_> {
    /// Lexes until there is a token at `index`, or the text ends.
    pub fn lex_through(&mut self, index: usize) -> Option<Token> {
        if self.undo.is_none() {
            (self.scanner).forget_forks_before(self.next.saturating_sub(MEMORY));
        }
        while self.scanner.tokens.len() <= index && self.scanner.advance() {}
        (self.readings).resize(self.scanner.tokens.len(), Reading::Plain);
        self.scanner.tokens.get(index).copied()
    }

    /// Reads the longest token that fits, and one that needs no implied marker first.
    pub fn read_fork(&mut self, index: usize, wild: bool) -> bool {
        let count = self.scanner.choices(index).len();
        for imply in [false, true] {
            for choice in 0..count {
                let terminal = self.scanner.choices(index)[choice].terminal;
                if self.shift(terminal, imply) {
                    return self.adopt(index, choice, terminal);
                }
            }
        }
        let mut choices = self.scanner.choices(index).iter().enumerate();
        let Some((choice, &Choice { terminal, .. })) = choices.find(|it| !it.1.is_contextual)
        else {
            return false;
        };
        let mut others = self.other_terminals(terminal, wild);
        let fitting = others.find(|&other| self.shift(other, false) || self.shift(other, true));
        fitting.is_some_and(|other| self.adopt(index, choice, other))
    }

    /// Reads one of the fork's tokens. That of a forgotten fork is read as it was lexed last.
    pub fn read_choice(&mut self, index: usize, choice: usize) -> bool {
        let Some(&Choice { terminal, .. }) = self.scanner.choices(index).get(choice) else {
            return self.offer(Some(self.scanner.tokens[index]));
        };
        (self.shift(terminal, false) || self.shift(terminal, true))
            && self.adopt(index, choice, terminal)
    }

    fn shift(&mut self, terminal: TerminalId, imply: bool) -> bool {
        match imply {
            false => self.stack.step(Some(terminal)),
            true => self.imply_until(|stack| stack.step(Some(terminal))),
        }
    }

    /// Makes a choice the token at `index`, which has been shifted as `terminal`. Always succeeds.
    fn adopt(&mut self, index: usize, choice: usize, terminal: TerminalId) -> bool {
        if let Some(tail) = self.scanner.choose(index, choice) {
            self.stack.effort += (tail.work / BYTES_PER_STEP) as u64;
            let readings = self.readings.split_off(index + 1);
            (self.readings).resize(self.scanner.tokens.len(), Reading::Plain);
            if let Some(undo) = &mut self.undo {
                undo.push(Undo {
                    fork: index,
                    tail,
                    readings,
                });
            }
        }
        let token = self.scanner.tokens[index];
        self.stack.record(Token { terminal, ..token });
        true
    }

    /// Whether the present trial has changed any token.
    pub fn has_relexed(&self) -> bool {
        self.undo.as_ref().is_some_and(|undo| !undo.is_empty())
    }

    pub fn restore(&mut self, undo: Undo) {
        let work = self.scanner.restore(undo.tail);
        self.stack.effort += (work / BYTES_PER_STEP) as u64;
        self.readings.truncate(undo.fork + 1);
        self.readings.extend(undo.readings);
    }
}
