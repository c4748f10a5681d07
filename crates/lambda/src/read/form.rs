//! The productions of `terms.lalrpop`, by meaning.

use synz_grammar::{Grammar, NonterminalId};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Name,
    Quoted,
    Parenthesis,
    Abstraction,
    Let,
    /// No more arguments, or no arrow.
    Nothing,
    /// Either way to write λ.
    Sign,
    Dot,
    Variable,
    Annotation,
    NoDot,
    Definition,
    AnnotatedDefinition,
    In,
    SemicolonIn,
    Semicolon,
    Arrow,
}

/// A nonterminal's alternatives.
pub fn forms(grammar: &Grammar, nonterminal: NonterminalId) -> &'static [Form] {
    use Form::*;
    match grammar.nonterminal(nonterminal).name.as_str() {
        "Term" => &[Name, Quoted, Parenthesis, Abstraction, Let],
        "Arguments" => &[Name, Quoted, Parenthesis, Abstraction, Let, Nothing],
        "Lambda" => &[Sign, Sign],
        "Header" => &[Dot, Variable, Annotation, NoDot],
        "Variables" => &[Dot, Variable, Annotation],
        "Annotated" => &[Dot, Variable],
        "Definition" => &[Definition, AnnotatedDefinition],
        "Scope" => &[In, SemicolonIn, Semicolon],
        "Type" => &[Name, Parenthesis],
        "Result" => &[Nothing, Arrow],
        other => unreachable!("the grammar of terms has no rule {other}"),
    }
}
