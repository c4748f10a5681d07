//! A grammar with its lexer and its parser.

use super::lexer::{Lexer, Scanner, merge};
use super::parser::Parser;
use super::{Compiled, Matcher, Token, Tree, cut};
use crate::grammar::{Delimited, Grammar, Skipping, TerminalId};

/// All that is needed to read texts of one kind, and to code their trees.
pub struct Language {
    name: String,
    grammar: Grammar,
    lexer: Lexer,
    parser: Parser,
    delimited: Vec<Delimited>,
    /// Known only of a grammar that was loaded from its file.
    pub(super) skipping: Option<Skipping>,
    pub prior: Option<&'static [u8]>,
    pub endings: &'static [&'static str],
}

/// How a text was read.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Parse {
    pub tree: Tree,
    /// The first [`SyntaxError::LISTED`], in the order of the text.
    pub errors: Vec<SyntaxError>,
    /// All but layout, comments and inactive tokens.
    pub tokens: usize,
    /// Those of `tokens` that were skipped, or that fitted only after a repair.
    pub recovered_tokens: usize,
    /// Tokens in branches of conditional compilation that were read as comments.
    pub inactive_tokens: usize,
}

/// A place where parsing needed recovery.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct SyntaxError {
    /// The token that did not fit, or `None` at the end of the text. An empty one is a marker of
    /// the lexer's.
    pub found: Option<Token>,
    /// The first token that the repair invented.
    pub missing: Option<TerminalId>,
}

impl SyntaxError {
    pub const LISTED: usize = 1000;
    /// The most bytes of a token that a message quotes.
    const QUOTED: usize = 30;

    pub fn offset(&self, text: &[u8]) -> usize {
        let end = || text.trim_ascii_end().len();
        self.found.map_or_else(end, |token| token.start as usize)
    }

    /// Holds no control character.
    pub fn message(&self, grammar: &Grammar, text: &[u8]) -> String {
        let found = self.found.map_or("end of input".into(), |token| {
            if token.is_missing() {
                let marker = &grammar.terminal(token.terminal).name;
                return marker.replace(char::is_control, "\u{fffd}");
            }
            let bytes = &text[token.range()];
            let quoted = String::from_utf8_lossy(&bytes[..bytes.len().min(Self::QUOTED)]);
            let more = if bytes.len() > Self::QUOTED {
                "..."
            } else {
                ""
            };
            format!("{quoted:?}{more}")
        });
        match self
            .missing
            .map(|terminal| &grammar.terminal(terminal).name)
        {
            Some(name) => {
                let name = name.replace(char::is_control, "\u{fffd}");
                format!("unexpected {found}; {name} may be missing")
            }
            None => format!("unexpected {found}"),
        }
    }
}

impl Language {
    pub fn new(name: &str, compiled: Compiled, matcher: Box<dyn Matcher>) -> Self {
        let Compiled {
            grammar,
            lexing,
            readings,
            reductions,
            starts,
            tables,
        } = compiled;
        Self {
            name: name.to_owned(),
            parser: Parser::new(tables, reductions, starts, readings, &lexing),
            delimited: lexing.delimited.clone(),
            lexer: Lexer::new(lexing, matcher),
            grammar,
            skipping: None,
            prior: None,
            endings: &[],
        }
    }

    /// The name of its grammar file, without the ending.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The coding grammar.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// The prior that stood beside its file, if this is a built-in.
    pub fn prior(&self) -> Option<&'static [u8]> {
        self.prior
    }

    /// The file endings that a built-in claims.
    pub fn endings(&self) -> &'static [&'static str] {
        self.endings
    }

    /// The terminal of bytes that no lexical rule matches.
    pub(super) fn unmatched_terminal(&self) -> TerminalId {
        self.lexer.unmatched
    }

    /// The tokens and comments of a text, in order, with no parsing, and so with no contextual ones.
    pub fn tokens(&self, text: &[u8]) -> impl Iterator<Item = Token> + use<> {
        let mut scanner = Scanner::new(&self.lexer, text, None);
        while scanner.advance() {
            scanner.forget_forks_before(scanner.tokens.len());
        }
        let all = merge(scanner.tokens, scanner.comments);
        all.into_iter().filter(|token| !token.is_missing())
    }

    /// Takes time and memory in proportion to the text, which must be shorter than 4 GiB.
    pub fn parse(&self, text: &[u8]) -> Parse {
        let parse_from = |first| self.parser.parse(|| Scanner::new(&self.lexer, text, first));
        let plain = parse_from(None);
        match cut::remnant(&self.delimited, text, &plain.errors) {
            Some(remnant) => cut::choose(plain, parse_from(Some(remnant)), remnant),
            None => plain,
        }
    }
}
