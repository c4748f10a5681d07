//! An LR parser's stack that forgets nothing.
//!
//! Each push appends an entry that links to the one below, and a pop only follows links. So every
//! earlier stack is still there: a trial can start from it, and is undone by truncating. In the
//! end the entries are the log of reductions.

use super::Parser;
use crate::grammar::{self, ProductionId, TerminalId};
use crate::{Action, Token};

/// In place of a reduction, for an entry that a shift made.
const SHIFTED: u16 = u16::MAX;
/// Tables differ in how many reductions they make before they see an error. Up to this many count
/// as no effort, so that recovery does not depend on who made the tables.
const FREE_REDUCTIONS: usize = 256;

#[derive(Clone, Copy)]
struct Entry {
    below: u32,
    state: u16,
    reduction: u16,
}

pub struct Stack<'a> {
    parser: &'a Parser,
    entries: Vec<Entry>,
    top: u32,
    tokens: Vec<Token>,
    /// The work that was undone again, in steps.
    pub effort: u64,
}

/// A moment to which the stack can go back.
#[derive(Clone, Copy)]
pub struct Mark {
    top: u32,
    entries: u32,
    tokens: u32,
}

impl Mark {
    pub const BOTTOM: Self = Self {
        top: 0,
        entries: 1,
        tokens: 0,
    };
}

/// The top of a stack that once was.
#[derive(Clone, Copy)]
pub struct Level(u32);

impl<'a> Stack<'a> {
    pub fn new(parser: &'a Parser, state: u16, tokens: usize) -> Self {
        let mut entries = Vec::with_capacity(3 * tokens + 16);
        entries.push(Entry {
            below: 0,
            state,
            reduction: SHIFTED,
        });
        Self {
            parser,
            entries,
            top: 0,
            tokens: Vec::with_capacity(tokens),
            effort: 0,
        }
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark {
            top: self.top,
            entries: self.entries.len() as u32,
            tokens: self.tokens.len() as u32,
        }
    }

    /// Undoes all that came after the mark.
    pub fn reset(&mut self, mark: Mark) {
        self.effort +=
            1 + ((self.entries.len() - mark.entries as usize) / FREE_REDUCTIONS * 64) as u64;
        self.entries.truncate(mark.entries as usize);
        self.tokens.truncate(mark.tokens as usize);
        self.top = mark.top;
    }

    /// Goes on from an earlier stack, and keeps the present one. Only for a trial: the log makes no
    /// sense until [`Self::reset`] has undone this.
    pub fn revisit(&mut self, mark: Mark) {
        self.top = mark.top;
    }

    /// More than the depth of the stack.
    pub fn size(&self) -> usize {
        self.entries.len()
    }

    pub fn top(&self) -> Level {
        Level(self.top)
    }

    pub fn state(&self, level: Level) -> u16 {
        self.entries[level.0 as usize].state
    }

    pub fn below(&self, level: Level, count: u16) -> Level {
        (0..count).fold(level, |level, _| {
            Level(self.entries[level.0 as usize].below)
        })
    }

    /// Takes a token or the end of the text, if what came before can go on with it.
    #[inline]
    pub fn take(&mut self, token: Option<Token>) -> bool {
        let fits = self.step(token.map(|token| token.terminal));
        if fits && let Some(token) = token {
            self.record(token);
        }
        fits
    }

    /// Notes the token whose terminal was shifted last.
    #[inline]
    pub fn record(&mut self, token: Token) {
        if !self.parser.traceless[token.terminal.index()] {
            self.tokens.push(token);
        }
    }

    /// As [`Self::take`], for a token that the text lacks.
    pub fn invent(&mut self, terminal: TerminalId) -> bool {
        let end = self.tokens.last().map_or(0, |token| token.end);
        self.take(Some(Token {
            terminal,
            start: end,
            end,
        }))
    }

    /// Reduces, and shifts the terminal or accepts the end. Changes nothing if it cannot.
    #[inline]
    pub fn step(&mut self, terminal: Option<TerminalId>) -> bool {
        let Parser { tables, shapes, .. } = self.parser;
        let before = self.mark();
        let mut state = self.state(self.top());
        loop {
            let (below, reduction) = match tables.action(state, terminal) {
                Action::Shift(next) => {
                    state = next;
                    (self.top, SHIFTED)
                }
                Action::Reduce(reduction) => {
                    let (left, len) = shapes[usize::from(reduction)];
                    let below = self.below(self.top(), len);
                    state = tables.goto(self.state(below), left);
                    (below.0, reduction)
                }
                Action::Accept => return true,
                Action::Error => {
                    self.reset(before);
                    return false;
                }
            };
            self.top = self.entries.len() as u32;
            self.entries.push(Entry {
                below,
                state,
                reduction,
            });
            if reduction == SHIFTED {
                return true;
            }
        }
    }

    /// The left parse and the tokens, once the end has been accepted.
    pub fn finish(self, choice: Option<ProductionId>) -> (Vec<ProductionId>, Vec<Token>) {
        let mut log = vec![0; self.entries.len()];
        let mut len = 0;
        for entry in self.entries {
            // Without a branch, which could not be predicted.
            log[len] = entry.reduction;
            len += usize::from(entry.reduction != SHIFTED);
        }
        let template = |index| &self.parser.reductions[usize::from(index)].template[..];
        (
            grammar::left_parse(choice, &log[..len], template),
            self.tokens,
        )
    }
}
