//! Cutting a text into tokens and comments. Patterns are a [`Matcher`]'s business. All that the
//! directives add to them is dealt with here, by a [`Scanner`].

mod closers;
mod forks;
mod indentation;
mod keywords;
mod nesting;
mod scanner;
mod stacks;
mod tags;

use closers::Openings;
use forks::Starts;
pub use forks::{Choice, Tail};
use indentation::Lines;
use keywords::Keywords;
pub use scanner::Scanner;
use tags::Pairing;

use super::Token;
use crate::grammar::{Lexing, Outcome, Rule, TerminalId};

/// How much of a text's start decides its first mode.
const SAMPLE: usize = 1 << 14;

/// Finds lexical rules in a text.
pub trait Matcher: Send + Sync {
    /// The longest match at the start of `text` among the rules that [`Lexing::modes`] lists.
    fn longest(&self, mode: usize, text: &[u8]) -> Match;
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Match {
    /// An index into the lexicon, if a rule matches one byte or more.
    pub rule: Option<u16>,
    pub len: usize,
    /// How far the matcher read, if it knows. At least `len`.
    pub looked: usize,
}

pub struct Lexer {
    matcher: Box<dyn Matcher>,
    rules: Vec<Rule>,
    keywords: Keywords,
    word: Option<TerminalId>,
    pub unmatched: TerminalId,
    /// By rule: whether its tokens open a stretch of text, or let one begin.
    opens: Vec<bool>,
    /// The list of the rules that choose a first mode, and each of those with its mode.
    starts: (usize, Vec<(u16, u16)>),
    openings: Openings,
    contextual: Option<Starts>,
    lines: Option<Lines>,
    pairing: Option<Pairing>,
}

impl Lexer {
    pub fn new(lexing: Lexing, matcher: Box<dyn Matcher>) -> Self {
        let openings = Openings::new(lexing.openings);
        let opens = |rule: &Rule| match rule.outcome {
            Outcome::Token(terminal) | Outcome::Comment(terminal) => openings.concern(terminal),
            Outcome::Layout => false,
        };
        Self {
            matcher,
            opens: lexing.rules.iter().map(opens).collect(),
            rules: lexing.rules,
            keywords: Keywords::new(lexing.keywords),
            word: lexing.word,
            unmatched: lexing.unmatched,
            starts: (lexing.modes.len() - 1, lexing.starts),
            openings,
            contextual: Starts::new(lexing.contextual),
            lines: lexing.indentation.map(Lines::new),
            pairing: lexing.tags.map(Pairing::new),
        }
    }

    fn first_mode(&self, text: &[u8]) -> u16 {
        let (list, starts) = &self.starts;
        if starts.is_empty() {
            return 0;
        }
        let found = self.matcher.longest(*list, &text[..text.len().min(SAMPLE)]);
        let start = starts.iter().find(|start| Some(start.0) == found.rule);
        start.map_or(0, |start| start.1)
    }
}

/// Joins two lists that are in the order of the text.
pub fn merge(mut tokens: Vec<Token>, others: Vec<Token>) -> Vec<Token> {
    if !others.is_empty() {
        tokens.extend(others);
        // The stable sort finds the two runs and merges them.
        tokens.sort_by_key(|token| token.start);
    }
    tokens
}
