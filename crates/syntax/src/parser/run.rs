//! One parse of one text: the main loop, and how a single token is read.

use super::Parser;
use super::branches::Branches;
use super::relex::Undo;
use super::stack::{Mark, Stack};
use crate::compiled::Start;
use crate::grammar::TerminalId;
use crate::lexer::{Scanner, merge};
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
    /// As this one of the tokens that the lexer can make here.
    Lexed(u8),
    /// With a marker before it.
    After(TerminalId),
    /// In a branch of conditional compilation that is taken for a comment.
    Inactive,
    Skipped,
}

pub struct Run<'a> {
    pub parser: &'a Parser,
    pub start: Start,
    pub scanner: Scanner<'a>,
    /// One for each token that the scanner has made.
    pub readings: Vec<Reading>,
    pub stack: Stack<'a>,
    /// The index of the next token. The end of the text counts as one.
    pub next: usize,
    /// The last repair was made here, and is not to be undone.
    pub floor: usize,
    /// The stack as it was before each recent token, by its index modulo [`MEMORY`].
    marks: Vec<Mark>,
    /// During a trial, what restores the tokens that it had lexed anew.
    pub undo: Option<Vec<Undo>>,
    pub branches: Option<Branches>,
    pub errors: Vec<SyntaxError>,
    /// The tokens that fitted only after a repair.
    pub repaired: usize,
}

impl<'a> Run<'a> {
    pub fn new(parser: &'a Parser, start: Start, mut scanner: Scanner<'a>) -> Self {
        scanner.advance();
        let (lexed, tokens) = (scanner.tokens.len(), scanner.expected_tokens());
        Self {
            parser,
            start,
            readings: vec![Reading::Plain; lexed],
            stack: Stack::new(parser, start.state, tokens),
            next: 0,
            floor: 0,
            marks: vec![
                Mark::BOTTOM;
                if scanner.is_lazy() {
                    MEMORY
                } else {
                    MEMORY.min(lexed + 1)
                }
            ],
            scanner,
            undo: None,
            branches: None,
            errors: Vec::new(),
            repaired: 0,
        }
    }

    /// Parses to the end.
    pub fn finish(mut self) -> Parse {
        // The token before the next one has been lexed, unless it was the end.
        while self.next <= self.scanner.tokens.len() {
            self.marks[self.next % MEMORY] = self.stack.mark();
            if self.read(self.next, true) {
                self.next += 1;
            } else if !self.reread() {
                self.repair();
            }
        }

        let (productions, tokens) = self.stack.finish(self.start.choice);
        let (mut extras, mut active, mut inactive, mut skipped) = (Vec::new(), 0, 0, 0);
        for (&token, &reading) in self.scanner.tokens.iter().zip(&self.readings) {
            skipped += usize::from(reading == Reading::Skipped);
            match reading {
                _ if token.is_missing() => continue,
                Reading::Inactive => inactive += 1,
                _ => active += 1,
            }
            if matches!(reading, Reading::Inactive | Reading::Skipped) {
                extras.push(token);
            }
        }
        Parse {
            errors: self.errors,
            tokens: active,
            recovered_tokens: active.min(skipped + self.repaired),
            inactive_tokens: inactive,
            tree: Tree {
                productions,
                tokens,
                extras: merge(self.scanner.comments, extras),
            },
        }
    }

    /// The token at `index`, which is lexed now if need be. An empty one is a marker of the lexer's.
    #[inline]
    pub fn token(&mut self, index: usize) -> Option<Token> {
        let lexed = self.scanner.tokens.get(index).copied();
        lexed.or_else(|| self.lex_through(index))
    }

    /// `index`, or the index that stands for the end of the text if that is less.
    pub fn clamp(&mut self, index: usize) -> usize {
        self.token(index);
        index.min(self.scanner.tokens.len())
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
        let Some(token) = self.token(index) else {
            return self.offer(None);
        };
        match self.readings[index] {
            Reading::Plain => self.read_plain(index, token, wild),
            Reading::Lexed(choice) => self.read_choice(index, usize::from(choice)),
            Reading::As(terminal) => self.offer(Some(Token { terminal, ..token })),
            Reading::After(marker) => {
                let before = self.stack.mark();
                let fits = self.offer_invented(marker) && self.read_plain(index, token, wild);
                self.keep_if(fits, before)
            }
            Reading::Inactive | Reading::Skipped => true,
        }
    }

    #[inline]
    fn read_plain(&mut self, index: usize, token: Token, wild: bool) -> bool {
        if self.scanner.is_fork(index) && !self.is_overdrawn() {
            return self.read_fork(index, wild);
        }
        self.offer(Some(token)) || self.read_otherwise(token, wild)
    }

    fn read_otherwise(&mut self, token: Token, wild: bool) -> bool {
        let mut terminals = self.other_terminals(token.terminal, wild);
        !token.is_missing()
            && terminals.any(|terminal| self.offer(Some(Token { terminal, ..token })))
    }

    /// What a token may be read as if it does not fit as itself.
    pub fn other_terminals(
        &self,
        own: TerminalId,
        wild: bool,
    ) -> impl Iterator<Item = TerminalId> + use<> {
        let wildcard = self.parser.readings.wildcard.filter(|_| wild);
        self.parser.soft[own.index()].into_iter().chain(wildcard)
    }

    /// Shifts a token, or accepts the end, after any implied markers that it needs.
    #[inline]
    pub fn offer(&mut self, token: Option<Token>) -> bool {
        self.stack.take(token) || self.imply_until(|stack| stack.take(token))
    }

    pub fn offer_invented(&mut self, terminal: TerminalId) -> bool {
        self.stack.invent(terminal) || self.imply_until(|stack| stack.invent(terminal))
    }

    pub fn imply_until(&mut self, take: impl Fn(&mut Stack) -> bool) -> bool {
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
        let outer = self.undo.replace(Vec::new());
        let outcome = trial(self);
        let undo = std::mem::replace(&mut self.undo, outer);
        undo.into_iter()
            .flatten()
            .rev()
            .for_each(|undo| self.restore(undo));
        self.stack.reset(now);
        outcome
    }

    /// Goes back to just before the token at `index`.
    pub fn rewind(&mut self, index: usize) {
        self.stack.reset(self.before(index));
        self.next = index;
    }
}
