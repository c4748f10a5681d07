//! A grammar file as it is written, less its Rust and whatever `#[cfg]` turns off.

use crate::{Atom, Directive, Mistake, Span};

#[derive(Debug, Default)]
pub struct File {
    pub rules: Vec<Rule>,
    /// The `match` block and its `else` blocks.
    pub blocks: Vec<Vec<MatchItem>>,
    pub external: Option<ExternalLexer>,
    pub directives: Vec<Directive>,
    pub warnings: Vec<Mistake>,
    /// Of the word `grammar`.
    pub span: Span,
}

/// The `enum` of an `extern` block.
#[derive(Debug)]
pub struct ExternalLexer {
    pub span: Span,
    pub tokens: Vec<ExternalToken>,
}

/// `terminal => Token::Pattern`.
#[derive(Debug)]
pub struct ExternalToken {
    pub terminal: Atom,
    pub carries_value: bool,
}

#[derive(Debug)]
pub enum MatchItem {
    /// `_`: every terminal that the rules spell out and no block names.
    Rest,
    /// A skip rule has no name.
    Rule {
        pattern: Atom,
        name: Option<Atom>,
        span: Span,
    },
}

#[derive(Debug, Clone)]
pub struct Rule {
    pub name: String,
    /// Of the name.
    pub span: Span,
    pub parameters: Vec<String>,
    pub public: bool,
    pub inline: bool,
    /// Made for a level of `#[precedence]`, and not by the author.
    pub is_level: bool,
    pub alternatives: Vec<Alternative>,
}

#[derive(Debug, Clone)]
pub struct Alternative {
    pub symbols: Vec<Expr>,
    pub condition: Option<Condition>,
    pub level: Option<u32>,
    pub side: Option<Side>,
    pub span: Span,
}

/// The argument of `#[assoc]`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
    None,
    All,
}

/// `if parameter == "text"`, or the same with `!=`, `~~` or `!~`.
#[derive(Debug, Clone)]
pub struct Condition {
    pub parameter: String,
    pub text: String,
    pub is_regex: bool,
    pub negated: bool,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub enum ExprKind {
    Atom(Atom),
    Call(String, Vec<Expr>),
    /// `@L` and `@R` are empty groups.
    Group(Vec<Expr>),
    Repeat(Box<Expr>, Repeat),
    /// `!`
    Recovery,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Repeat {
    Optional,
    Star,
    Plus,
}
