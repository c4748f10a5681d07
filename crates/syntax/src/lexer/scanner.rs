//! The lexing of one text: the main loop, modes, keywords and unmatched bytes.

use std::ops::Range;

use super::closers::{Searcher, Waiting};
use super::forks::Forks;
use super::indentation::Line;
use super::stacks::{Stacks, Top};
use super::tags::Elements;
use super::{Lexer, nesting};
use crate::Token;
use crate::grammar::{Jump, Outcome, TerminalId};

/// How often, on average, a byte may be looked at in vain. An opening quote that never closes
/// costs a look at all that follows, and a text may consist of nothing else.
const VAIN_LOOKS: usize = 16;
/// How far a search for a closer or a contextual token may look once its budget is spent.
const SHORT_SEARCH: usize = 256;
/// The tokens that are lexed at a time, where the parser may have them lexed anew.
const BATCH: usize = 32;

pub struct Scanner<'a> {
    pub(super) lexer: &'a Lexer,
    pub(super) text: &'a [u8],
    /// Runs of unmatched bytes are among them, and the lexer's markers, which are empty.
    pub tokens: Vec<Token>,
    pub comments: Vec<Token>,
    pub(super) state: State,
    pub(super) stacks: Stacks,
    pub(super) forks: Forks,
    pub(super) searcher: Searcher,
    pub(super) elements: Elements,
    /// The tokens before this one may be with the parser, and cannot grow.
    pub(super) settled: usize,
    first_mode: u16,
}

/// The lexer's place in a text. Lexing can go on from any copy.
#[derive(Clone, Copy, Default)]
pub(super) struct State {
    pub at: usize,
    pub mode: u16,
    /// The modes to return to.
    pushed: Top,
    /// Whether a word that starts here is never a keyword.
    unreserved: bool,
    is_done: bool,
    /// The bytes that patterns may still look at in vain.
    pub pattern_budget: usize,
    /// The same for the searches that directives ask for.
    pub search_budget: usize,
    pub line: Line,
    pub waiting: Waiting,
}

/// What a pattern has matched, or else the unmatched bytes.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub rule: Option<u16>,
    pub len: usize,
}

impl<'a> Scanner<'a> {
    /// If the text's first token is given, lexing starts after it.
    pub fn new(lexer: &'a Lexer, text: &'a [u8], first: Option<Token>) -> Self {
        assert!(u32::try_from(text.len()).is_ok(), "offsets have 32 bits");
        let budget = text.len().saturating_mul(VAIN_LOOKS) + (1 << 16);
        let first_mode = lexer.first_mode(text);
        let mut scanner = Self {
            lexer,
            text,
            tokens: Vec::with_capacity(text.len() / 5),
            comments: Vec::new(),
            state: State {
                at: first.map_or(0, |first| first.end as usize),
                mode: first_mode,
                pattern_budget: budget,
                search_budget: budget,
                ..State::default()
            },
            stacks: Stacks::default(),
            forks: Forks::default(),
            searcher: Searcher::default(),
            elements: Elements::default(),
            settled: 0,
            first_mode,
        };
        if let Some(first) = first {
            let comment = Outcome::Comment(first.terminal);
            match lexer.rules.iter().any(|rule| rule.outcome == comment) {
                true => scanner.comments.push(first),
                false => scanner.tokens.push(first),
            }
        }
        scanner
    }

    /// Whether tokens come a few at a time, and can be replaced.
    pub fn is_lazy(&self) -> bool {
        self.lexer.contextual.is_some()
    }

    /// The number of tokens, or a guess at it.
    pub fn expected_tokens(&self) -> usize {
        self.tokens.len() + (self.text.len() - self.state.at) / 5
    }

    /// The comments that touch or lie among some tokens, and all further ones if no token follows.
    pub fn comments_around(&self, tokens: Range<usize>) -> &[Token] {
        let before = |token: &Token| self.comments.partition_point(|it| it.start < token.start);
        let first = self.tokens[..tokens.start].last().map_or(0, before);
        let end = self.tokens.get(tokens.end).map(before);
        &self.comments[first..end.unwrap_or(self.comments.len())]
    }

    /// Lexes all of the text, or if lazy a few tokens and no further than a fork. Gives `false` if
    /// nothing was left.
    pub fn advance(&mut self) -> bool {
        if self.state.is_done {
            return false;
        }
        self.settled = self.tokens.len();
        let most = match self.is_lazy() {
            true => self.settled + BATCH,
            false => usize::MAX,
        };
        while self.state.at < self.text.len() {
            if self.step() || self.tokens.len() >= most {
                return true;
            }
        }
        self.close_elements();
        self.close_lines();
        self.state.is_done = true;
        true
    }

    /// Moves over one byte at least, and says whether that was a fork.
    #[inline]
    fn step(&mut self) -> bool {
        let rest = self.rest();
        if rest.is_empty() {
            self.take_heredoc();
            return false;
        }
        let (lexer, found) = (self.lexer, self.find(rest));
        let mut is_fork = false;
        if let Outcome::Token(terminal) = self.outcome(found) {
            if let Some(lines) = &lexer.lines {
                self.mark_line(lines, terminal);
            }
            if let Some(starts) = &lexer.contextual {
                is_fork = self.fork(starts, found, terminal);
            }
        }
        self.take(found);
        is_fork
    }

    /// All that the next token can hold. That ends where a here-document starts.
    #[inline]
    pub(super) fn rest(&self) -> &'a [u8] {
        let heredoc = self.state.waiting.heredoc;
        let end = heredoc.map_or(self.text.len(), |heredoc| heredoc.start as usize);
        &self.text[self.state.at..end]
    }

    /// As much of `text` as a search may look at.
    pub(super) fn within_budget(&self, text: &'a [u8]) -> &'a [u8] {
        &text[..text.len().min(SHORT_SEARCH + self.state.search_budget)]
    }

    pub(super) fn spend(&mut self, bytes: usize) {
        self.state.search_budget = self.state.search_budget.saturating_sub(bytes);
    }

    #[inline]
    fn find(&mut self, rest: &[u8]) -> Found {
        let (lexer, state) = (self.lexer, &mut self.state);
        let found = lexer.matcher.longest(usize::from(state.mode), rest);
        let in_vain = found.looked.saturating_sub(found.len + VAIN_LOOKS);
        if in_vain > state.pattern_budget {
            let len = found.looked.min(rest.len());
            return Found { rule: None, len };
        }
        state.pattern_budget -= in_vain;
        let Some(mut rule) = found.rule else {
            return Found { rule: None, len: 1 };
        };
        if !state.unreserved
            && Some(lexer.rules[usize::from(rule)].outcome) == lexer.word.map(Outcome::Token)
            && let Some(keyword) = lexer.keywords.find(&rest[..found.len], state.mode)
        {
            rule = keyword;
        }
        Found {
            rule: Some(rule),
            len: found.len,
        }
    }

    #[inline]
    pub(super) fn outcome(&self, found: Found) -> Outcome {
        match found.rule {
            Some(rule) => self.lexer.rules[usize::from(rule)].outcome,
            None => Outcome::Token(self.lexer.unmatched),
        }
    }

    /// Makes the token, and does all that follows from it.
    #[inline(always)]
    pub(super) fn take(&mut self, found: Found) {
        let (lexer, start) = (self.lexer, self.state.at);
        let Some(index) = found.rule.map(usize::from) else {
            return self.take_unmatched(found.len);
        };
        let (rule, mut len) = (&lexer.rules[index], found.len);
        if let Some(ending) = &rule.trailing
            && let Some(own) = self.text[start..start + len].strip_suffix(&ending[..])
            && let own @ [_, ..] = own.trim_ascii_end()
        {
            self.state.pattern_budget = self.state.pattern_budget.saturating_sub(len - own.len());
            len = own.len();
        }
        if let Some(nesting) = &rule.nesting {
            let (rest, state) = (self.rest(), &mut self.state);
            let window = &rest[..rest.len().min(len + state.pattern_budget)];
            let in_vain;
            (len, in_vain) = nesting::extent(nesting, len, window, state.mode, &*lexer.matcher);
            state.pattern_budget = state.pattern_budget.saturating_sub(in_vain);
        }
        self.state.at += len;
        self.state.unreserved = rule.unreserves;
        self.jump(rule.jump);
        if let Some(lines) = &lexer.lines {
            self.follow_lines(lines, rule.outcome, start);
        }
        let (terminal, list) = match rule.outcome {
            Outcome::Token(terminal) => (terminal, &mut self.tokens),
            Outcome::Comment(terminal) => (terminal, &mut self.comments),
            Outcome::Layout => return,
        };
        let token = token(terminal, start..self.state.at);
        list.push(token);
        if let (Some(pairing), Outcome::Token(_)) = (&lexer.pairing, rule.outcome) {
            self.pair(pairing, token);
        }
        if lexer.opens[index] {
            self.open(token, matches!(rule.outcome, Outcome::Comment(_)));
        }
    }

    fn take_unmatched(&mut self, len: usize) {
        let bytes = token(self.lexer.unmatched, self.state.at..self.state.at + len);
        self.state.at += len;
        self.state.unreserved = false;
        match self.tokens[self.settled..].last_mut() {
            Some(last) if (last.terminal, last.end) == (bytes.terminal, bytes.start) => {
                last.end = bytes.end;
            }
            _ => self.tokens.push(bytes),
        }
    }

    #[inline]
    fn jump(&mut self, jump: Jump) {
        let State { mode, pushed, .. } = &mut self.state;
        match jump {
            Jump::Stay => {}
            Jump::Switch(next) => *mode = next,
            Jump::Push(next) => (self.stacks).push(pushed, std::mem::replace(mode, next).into()),
            Jump::Pop => {
                *mode = self
                    .stacks
                    .pop(pushed)
                    .map_or(self.first_mode, |it| it as u16)
            }
        }
    }
}

pub(super) fn token(terminal: TerminalId, range: Range<usize>) -> Token {
    Token {
        terminal,
        start: range.start as u32,
        end: range.end as u32,
    }
}
