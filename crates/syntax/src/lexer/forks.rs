//! A fork is a place where a contextual token matches, beside the ordinary one. The scanner takes
//! the ordinary one and keeps its state, so that the parser can have it take another.

use std::cmp::Reverse;
use std::collections::VecDeque;

use super::Scanner;
use super::scanner::{Found, State};
use crate::Token;
use crate::grammar::{Contextual, Outcome, TerminalId};

/// The contextual terminals, by the bytes with which they start.
pub(super) struct Starts {
    terminals: Vec<Contextual>,
    /// Bit `n` stands for `terminals[n]`.
    by_byte: [u16; 256],
}

impl Starts {
    pub fn new(terminals: Vec<Contextual>) -> Option<Self> {
        let mut by_byte = [0; 256];
        for (bit, terminal) in terminals.iter().enumerate() {
            for &byte in &terminal.firsts {
                by_byte[usize::from(byte)] |= 1 << bit;
            }
        }
        (!terminals.is_empty()).then_some(Self { terminals, by_byte })
    }
}

/// A token that the lexer can make at a fork.
#[derive(Clone, Copy)]
pub struct Choice {
    pub terminal: TerminalId,
    pub is_contextual: bool,
    found: Found,
}

#[derive(Clone)]
struct Fork {
    /// The index of its token.
    token: usize,
    /// How many comments come before it.
    comments: usize,
    state: State,
    /// The longest first, and of two as long the contextual one.
    choices: Vec<Choice>,
    taken: usize,
}

#[derive(Default)]
pub(super) struct Forks {
    /// In the order of the text.
    recent: VecDeque<Fork>,
    /// By token: whether it is among them. The list may end early.
    flags: Vec<bool>,
}

impl Forks {
    fn push(&mut self, fork: Fork) {
        self.flags.resize(fork.token, false);
        self.flags.push(true);
        self.recent.push_back(fork);
    }

    fn position(&self, token: usize) -> usize {
        match self.recent.back() {
            Some(last) if last.token == token => self.recent.len() - 1,
            _ => self.recent.partition_point(|fork| fork.token < token),
        }
    }
}

/// All that was lexed from a fork on.
pub struct Tail {
    tokens: Vec<Token>,
    comments: Vec<Token>,
    /// The first is the fork itself.
    forks: VecDeque<Fork>,
    state: State,
    /// The bytes that were looked at to make it.
    pub work: usize,
}

impl Scanner<'_> {
    /// Notes a fork before the `ordinary` token, if there is one.
    #[inline]
    pub(super) fn fork(&mut self, starts: &Starts, ordinary: Found, terminal: TerminalId) -> bool {
        let candidates = starts.by_byte[usize::from(self.text[self.state.at])];
        if candidates == 0 {
            return false;
        }
        let mut choices = self.contextual_choices(starts, candidates);
        if choices.is_empty() {
            return false;
        }
        choices.push(Choice {
            terminal,
            is_contextual: false,
            found: ordinary,
        });
        choices.sort_by_key(|choice| Reverse(choice.found.len));
        let taken = choices.iter().take_while(|it| it.is_contextual).count();
        self.catch_up_column();
        self.settled = self.tokens.len();
        self.forks.push(Fork {
            token: self.tokens.len(),
            comments: self.comments.len(),
            state: self.state,
            choices,
            taken,
        });
        true
    }

    fn contextual_choices(&mut self, starts: &Starts, candidates: u16) -> Vec<Choice> {
        let mut choices = Vec::new();
        for (bit, contextual) in starts.terminals.iter().enumerate() {
            if candidates >> bit & 1 == 0 || contextual.modes >> self.state.mode & 1 == 0 {
                continue;
            }
            let window = self.within_budget(self.rest());
            let matched = (self.lexer.matcher).longest(usize::from(contextual.list), window);
            self.spend(matched.looked);
            let found = Found {
                rule: matched.rule,
                len: matched.len,
            };
            if let (Some(_), Outcome::Token(terminal)) = (found.rule, self.outcome(found)) {
                choices.push(Choice {
                    terminal,
                    is_contextual: true,
                    found,
                });
            }
        }
        choices
    }

    #[inline]
    pub fn is_fork(&self, token: usize) -> bool {
        self.forks.flags.get(token) == Some(&true)
    }

    /// In the order of preference. There are none if the token is no fork.
    pub fn choices(&self, token: usize) -> &[Choice] {
        match self.is_fork(token) {
            true => &self.forks.recent[self.forks.position(token)].choices,
            false => &[],
        }
    }

    /// Makes a choice the fork's token. If it was not, gives all that had been lexed from there on.
    pub fn choose(&mut self, token: usize, choice: usize) -> Option<Tail> {
        let fork = &self.forks.recent[self.forks.position(token)];
        if fork.taken == choice {
            return None;
        }
        let fork = Fork {
            taken: choice,
            ..fork.clone()
        };
        let (found, tail) = (fork.choices[choice].found, self.cut(token));
        (self.state, self.settled) = (fork.state, token);
        self.forks.push(fork);
        self.take(found);
        Some(tail)
    }

    /// Undoes a [`Self::choose`], and gives the [`Tail::work`] of what that had led to.
    pub fn restore(&mut self, tail: Tail) -> usize {
        let work = self.cut(tail.forks[0].token).work;
        self.tokens.extend(tail.tokens);
        self.comments.extend(tail.comments);
        (tail.forks.into_iter()).for_each(|fork| self.forks.push(fork));
        self.state = tail.state;
        work
    }

    fn cut(&mut self, token: usize) -> Tail {
        let forks = self.forks.recent.split_off(self.forks.position(token));
        self.forks.flags.truncate(token);
        let (from, to) = (&forks[0].state, &self.state);
        Tail {
            work: to.at - from.at
                + (from.pattern_budget - to.pattern_budget)
                + (from.search_budget - to.search_budget),
            tokens: self.tokens.split_off(token),
            comments: self.comments.split_off(forks[0].comments),
            state: self.state,
            forks,
        }
    }

    /// Leaves the tokens of earlier forks as they are, for good.
    pub fn forget_forks_before(&mut self, token: usize) {
        while let Some(fork) = self.forks.recent.pop_front_if(|fork| fork.token < token) {
            self.forks.flags[fork.token] = false;
        }
    }
}
