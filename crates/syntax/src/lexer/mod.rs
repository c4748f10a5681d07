//! Cutting a text into tokens and comments. Patterns are a [`Matcher`]'s business; modes, keywords,
//! nesting and unmatched bytes are dealt with here.

mod keywords;
mod nesting;

use keywords::Keywords;

use super::Token;
use crate::grammar::{Jump, Lexing, Outcome, Rule, TerminalId};

/// How often, on average, a byte may be looked at in vain. An opening quote that never closes
/// costs a look at all that follows, and a text may consist of nothing else.
const VAIN_LOOKS: usize = 16;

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
    unmatched: TerminalId,
}

/// All of a text that is not layout.
#[derive(Default)]
pub struct Lexed {
    /// Runs of unmatched bytes are among them.
    pub tokens: Vec<Token>,
    pub comments: Vec<Token>,
}

/// The lexer's place in a text.
struct Cursor<'a> {
    text: &'a [u8],
    at: usize,
    mode: u16,
    /// The modes to return to.
    pushed: Vec<u16>,
    /// The bytes that may still be looked at in vain.
    patience: usize,
}

impl Lexer {
    pub fn new(lexing: Lexing, matcher: Box<dyn Matcher>) -> Self {
        Self {
            matcher,
            rules: lexing.rules,
            keywords: Keywords::new(lexing.keywords),
            word: lexing.word,
            unmatched: lexing.unmatched,
        }
    }

    /// If the text's first token is given, lexing starts after it.
    pub fn lex(&self, text: &[u8], first: Option<Token>) -> Lexed {
        assert!(u32::try_from(text.len()).is_ok(), "offsets have 32 bits");
        let mut lexed = Lexed::default();
        lexed.tokens.reserve(text.len() / 5);
        if let Some(first) = first {
            let comment = Outcome::Comment(first.terminal);
            match self.rules.iter().any(|rule| rule.outcome == comment) {
                true => lexed.comments.push(first),
                false => lexed.tokens.push(first),
            }
        }
        let mut cursor = Cursor {
            text,
            at: first.map_or(0, |first| first.end as usize),
            mode: 0,
            pushed: Vec::new(),
            patience: text.len().saturating_mul(VAIN_LOOKS) + (1 << 16),
        };
        let mut unreserved = false;
        while cursor.at < text.len() {
            let start = cursor.at;
            let rule = self.advance(&mut cursor, unreserved);
            unreserved = rule.is_some_and(|rule| rule.unreserves);
            let token = |terminal| Token {
                terminal,
                start: start as u32,
                end: cursor.at as u32,
            };
            match (rule.map(|rule| rule.outcome), lexed.tokens.last_mut()) {
                (Some(Outcome::Token(terminal)), _) => lexed.tokens.push(token(terminal)),
                (Some(Outcome::Comment(terminal)), _) => lexed.comments.push(token(terminal)),
                (Some(Outcome::Layout), _) => {}
                (None, Some(last))
                    if last.terminal == self.unmatched && last.end == start as u32 =>
                {
                    last.end = cursor.at as u32;
                }
                (None, _) => lexed.tokens.push(token(self.unmatched)),
            }
        }
        lexed
    }

    /// Moves over one byte at least, and gives the rule that matched.
    #[inline]
    fn advance(&self, cursor: &mut Cursor, unreserved: bool) -> Option<&Rule> {
        let rest = &cursor.text[cursor.at..];
        let found = self.matcher.longest(usize::from(cursor.mode), rest);
        let in_vain = found.looked.saturating_sub(found.len + VAIN_LOOKS);
        if in_vain > cursor.patience {
            cursor.at += found.looked.min(rest.len());
            return None;
        }
        cursor.patience -= in_vain;
        let Some(index) = found.rule else {
            cursor.at += 1;
            return None;
        };

        let mut rule = &self.rules[usize::from(index)];
        if !unreserved
            && Some(rule.outcome) == self.word.map(Outcome::Token)
            && let Some(index) = self.keywords.find(&rest[..found.len], cursor.mode)
        {
            rule = &self.rules[usize::from(index)];
        }
        cursor.at += match &rule.nesting {
            Some(nesting) => nesting::extent(nesting, found.len, cursor, &*self.matcher),
            None => found.len,
        };
        match rule.jump {
            Jump::Stay => {}
            Jump::Switch(mode) => cursor.mode = mode,
            Jump::Push(mode) => cursor
                .pushed
                .push(std::mem::replace(&mut cursor.mode, mode)),
            Jump::Pop => cursor.mode = cursor.pushed.pop().unwrap_or(0),
        }
        Some(rule)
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
