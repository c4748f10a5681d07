//! One parse of one text: the main loop, and how a single token is read.

use super::Parser;
use super::branches::Branches;
use super::stack::{Mark, Stack};
use crate::compiled::Start;
use crate::grammar::TerminalId;
use crate::lexer::Lexed;
use crate::{Parse, SyntaxError, Token, Tree};

/// The farthest that the parser goes back, in tokens. A power of two.
pub const MEMORY: usize = 2048;
/// Searches may take this many steps, and [`EFFORT_PER_TOKEN`] more for each token passed. Beyond
/// that, tokens that do not fit are simply skipped, which keeps the time linear.
const EFFORT_AT_START: u64 = 500_000;
const EFFORT_PER_TOKEN: u64 = 24;
/// With so much effort overdrawn, even trying a token is too dear, and it is skipped unread.
const OVERDRAFT: u64 = 1_000_000;

/// A decision about a token, which holds whenever the parser comes by again.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    Plain,
    /// As a token of another terminal.
    As(TerminalId),
    /// With a marker before it.
    After(TerminalId),
    /// In a branch of conditional compilation that is taken for a comment.
    Inactive,
    Skipped,
}

pub struct Run<'a> {
    pub parser: &'a Parser,
    pub start: Start,
    pub lexed: &'a Lexed,
    pub readings: Vec<Reading>,
    pub stack: Stack<'a>,
    /// The index of the next token. The end of the text counts as one.
    pub next: usize,
    /// The last repair was made here, and is not to be undone.
    pub floor: usize,
    /// The stack as it was before each recent token, by its index modulo [`MEMORY`].
    marks: Vec<Mark>,
    pub branches: Option<Branches>,
    pub errors: Vec<SyntaxError>,
    /// The tokens that fitted only after a repair.
    pub repaired: usize,
}

impl<'a> Run<'a> {
    pub fn new(parser: &'a Parser, start: Start, lexed: &'a Lexed) -> Self {
        let tokens = lexed.tokens.len();
        Self {
            parser,
            start,
            lexed,
            readings: vec![Reading::Plain; tokens],
            stack: Stack::new(parser, start.state, tokens),
            next: 0,
            floor: 0,
            marks: vec![Mark::BOTTOM; MEMORY.min(tokens + 1)],
            branches: None,
            errors: Vec::new(),
            repaired: 0,
        }
    }

    /// Parses to the end. The tree's extras lack the comments.
    pub fn finish(mut self) -> Parse {
        while self.next <= self.end() {
            self.marks[self.next % MEMORY] = self.stack.mark();
            if self.read(self.next, true) {
                self.next += 1;
            } else if !self.reread() {
                self.repair();
            }
        }

        let (productions, tokens) = self.stack.finish(self.start.choice);
        let (mut extras, mut inactive) = (Vec::new(), 0);
        for (&token, &reading) in self.lexed.tokens.iter().zip(&self.readings) {
            if matches!(reading, Reading::Inactive | Reading::Skipped) {
                extras.push(token);
                inactive += usize::from(reading == Reading::Inactive);
            }
        }
        let active = self.lexed.tokens.len() - inactive;
        Parse {
            errors: self.errors,
            tokens: active,
            recovered_tokens: active.min(extras.len() - inactive + self.repaired),
            inactive_tokens: inactive,
            tree: Tree {
                productions,
                tokens,
                extras,
            },
        }
    }

    /// The index that stands for the end of the text.
    pub fn end(&self) -> usize {
        self.lexed.tokens.len()
    }

    /// The stack as it was before the first token, or before one that is less than [`MEMORY`] back.
    pub fn before(&self, index: usize) -> Mark {
        match index {
            0 => Mark::BOTTOM,
            _ => self.marks[index % MEMORY],
        }
    }

    fn allowance(&self) -> u64 {
        EFFORT_AT_START + EFFORT_PER_TOKEN * self.next as u64
    }

    pub fn can_search(&self) -> bool {
        self.stack.effort < self.allowance()
    }

    pub fn is_overdrawn(&self) -> bool {
        self.stack.effort > self.allowance() + OVERDRAFT
    }

    /// Gives the stack the token at `index`. Changes nothing if it does not fit. The wildcard is
    /// tried only if `wild`.
    #[inline]
    pub fn read(&mut self, index: usize, wild: bool) -> bool {
        let Some(&token) = self.lexed.tokens.get(index) else {
            return self.offer(None);
        };
        match self.readings[index] {
            Reading::Plain => self.read_plain(token, wild),
            Reading::As(terminal) => self.offer(Some(Token { terminal, ..token })),
            Reading::After(marker) => {
                let before = self.stack.mark();
                let fits = self.offer_invented(marker) && self.read_plain(token, wild);
                self.keep_if(fits, before)
            }
            Reading::Inactive | Reading::Skipped => true,
        }
    }

    #[inline]
    fn read_plain(&mut self, token: Token, wild: bool) -> bool {
        self.offer(Some(token)) || self.read_otherwise(token, wild)
    }

    fn read_otherwise(&mut self, token: Token, wild: bool) -> bool {
        let soft = self.parser.soft[token.terminal.index()];
        let wildcard = self.parser.readings.wildcard.filter(|_| wild);
        let mut terminals = soft.into_iter().chain(wildcard);
        terminals.any(|terminal| self.offer(Some(Token { terminal, ..token })))
    }

    /// Shifts a token, or accepts the end, after any implied markers that it needs.
    #[inline]
    pub fn offer(&mut self, token: Option<Token>) -> bool {
        self.stack.take(token) || self.imply_until(|stack| stack.take(token))
    }

    pub fn offer_invented(&mut self, terminal: TerminalId) -> bool {
        self.stack.invent(terminal) || self.imply_until(|stack| stack.invent(terminal))
    }

    fn imply_until(&mut self, take: impl Fn(&mut Stack) -> bool) -> bool {
        self.supply_until(self.parser.readings.implied.iter().copied(), take)
    }

    /// Shifts the first of `markers` that fits, until `take` succeeds. Changes nothing if it never
    /// does.
    pub fn supply_until(
        &mut self,
        markers: impl Iterator<Item = TerminalId> + Clone,
        take: impl Fn(&mut Stack) -> bool,
    ) -> bool {
        let before = self.stack.mark();
        // A marker is meant to close something. This bound stops a grammar in which it does not.
        for _ in 0..2 * self.stack.size() + 16 {
            if !markers.clone().any(|marker| self.stack.step(Some(marker))) {
                break;
            }
            if take(&mut self.stack) {
                return true;
            }
        }
        self.keep_if(false, before)
    }

    fn keep_if(&mut self, fits: bool, before: Mark) -> bool {
        if !fits {
            self.stack.reset(before);
        }
        fits
    }

    /// Runs `trial` from an earlier stack, and undoes it.
    pub fn try_from<T>(&mut self, from: Mark, trial: impl FnOnce(&mut Self) -> T) -> T {
        let now = self.stack.mark();
        self.stack.revisit(from);
        let outcome = trial(self);
        self.stack.reset(now);
        outcome
    }

    /// Goes back to just before the token at `index`.
    pub fn rewind(&mut self, index: usize) {
        self.stack.reset(self.before(index));
        self.next = index;
    }
}
