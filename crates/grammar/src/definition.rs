//! All that a grammar file says, with its Rust left out.

use super::{Grammar, Mistake, ParsingGrammar, Span, TerminalId};

/// A grammar file, read and normalised.
#[derive(Debug, Clone)]
pub struct Definition {
    /// The coding grammar, without the rules that no `pub` symbol reaches.
    pub grammar: Grammar,
    /// The same language, in the form that an LR parser needs.
    pub parsing: ParsingGrammar,
    /// The longest match wins, then the highest priority, then the earliest rule.
    pub lexicon: Vec<LexicalRule>,
    /// The terminal of bytes that no lexical rule matches.
    pub unmatched: TerminalId,
    pub skipping: Skipping,
    pub directives: Vec<Directive>,
    pub warnings: Vec<Mistake>,
    /// Of the word `grammar`, which takes the caret for what concerns the whole file.
    pub span: Span,
}

/// How a grammar file says what the lexer skips.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Skipping {
    /// It has no `match` block, and white space is implied.
    NoMatchBlock,
    /// Its `match` block has no skip rule, and white space is implied until it gets one.
    Implied,
    /// It has skip rules.
    Written,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct LexicalRule {
    pub pattern: Pattern,
    /// As in LALRPOP: an earlier `match` block beats a later one, and within a block a literal
    /// beats a regular expression.
    pub priority: u16,
    pub outcome: Outcome,
    pub span: Span,
}

/// What a lexical rule matches. A match of no bytes never counts.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Pattern {
    Literal(String),
    /// This lower-case text, with each ASCII letter in either case.
    CaseBlind(String),
    /// In the syntax of the `regex` crate. `(?-u:...)` matches bytes that need not be UTF-8.
    Regex(String),
}

impl Pattern {
    /// The pattern as a regular expression.
    pub fn regex(&self) -> String {
        match self {
            Self::Literal(text) => regex_syntax::escape(text),
            Self::CaseBlind(text) => text
                .chars()
                .map(|c| match c {
                    'a'..='z' => format!("[{c}{}]", c.to_ascii_uppercase()),
                    _ => regex_syntax::escape(c.encode_utf8(&mut [0; 4])),
                })
                .collect(),
            Self::Regex(regex) => regex.clone(),
        }
    }
}

/// What becomes of the text that a lexical rule matches.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    /// It goes to the parser.
    Token(TerminalId),
    /// A skip rule that can match more than white space: the text is an extra of the tree.
    Comment(TerminalId),
    /// A skip rule for white space only, such as the one that LALRPOP implies.
    Layout,
}

/// A comment of the form `//@ word arguments...`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Directive {
    pub word: String,
    /// Of the word.
    pub span: Span,
    pub arguments: Vec<Argument>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Argument {
    pub atom: Atom,
    pub span: Span,
}

/// One of the three ways to write a terminal, or a directive's argument.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Atom {
    /// A bare name. In a directive, any run of characters up to a space.
    Word(String),
    /// `"..."`, with its escapes undone.
    Literal(String),
    /// `r"..."` or `r#"..."#`.
    Regex(String),
}

/// Writes the atom as a grammar file would. This is also the name of the terminal it stands for.
impl std::fmt::Display for Atom {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Word(word) => f.write_str(word),
            Self::Literal(text) => write!(f, "{}", format!("{text:?}").replace("\\'", "'")),
            Self::Regex(regex) if regex.contains('"') => write!(f, "r#\"{regex}\"#"),
            Self::Regex(regex) => write!(f, "r\"{regex}\""),
        }
    }
}

impl Definition {
    /// The terminal that the rules write as `atom`. A comment goes by the pattern of its skip rule.
    pub fn terminal(&self, atom: &Atom) -> Option<TerminalId> {
        let name = atom.to_string();
        let index = self
            .grammar
            .terminals
            .iter()
            .position(|terminal| terminal.name == name)?;
        Some(TerminalId(index as u16))
    }
}
