//! The directives that give a parser more than one way to read a token. They let a grammar that is
//! LR(1) describe a language that is not.

use super::{Arguments, open};
use crate::{Class, Definition, Mistake, Outcome, Pattern, Shape, Spelling, Symbol, TerminalId};

#[derive(Debug, Clone, Default)]
pub struct Readings {
    /// Pairs of a terminal and the open one that its tokens may be read as.
    pub soft: Vec<(TerminalId, TerminalId)>,
    /// Markers that the parser supplies wherever the next token does not fit.
    pub implied: Vec<TerminalId>,
    /// Markers that the parser supplies only to get past an error.
    pub guesses: Vec<TerminalId>,
    /// The open terminal that any token may be read as.
    pub wildcard: Option<TerminalId>,
    pub conditional: Option<Conditional>,
}

/// The comments of conditional compilation.
#[derive(Debug, Clone, Copy)]
pub struct Conditional {
    pub open: TerminalId,
    pub otherwise: TerminalId,
    pub close: TerminalId,
}

impl Readings {
    pub(super) fn soften(
        &mut self,
        arguments: &mut Arguments,
        definition: &mut Definition,
    ) -> Result<(), Mistake> {
        let target = arguments.terminal(definition)?;
        for terminal in arguments.terminals(definition)? {
            let class = match definition.grammar.terminal(terminal).spelling {
                Spelling::Open(class) => class,
                _ => Class::Name,
            };
            make_target(definition, target, class);
            self.soft.push((terminal, target));
        }
        Ok(())
    }

    pub(super) fn set_wildcard(
        &mut self,
        arguments: &mut Arguments,
        definition: &mut Definition,
    ) -> Result<(), Mistake> {
        let terminal = arguments.terminal(definition)?;
        make_target(definition, terminal, Class::Name);
        match self.wildcard.replace(terminal) {
            Some(_) => Err(arguments.mistake("a grammar has one wildcard at most")),
            None => Ok(()),
        }
    }

    pub(super) fn set_conditional(
        &mut self,
        arguments: &mut Arguments,
        definition: &Definition,
    ) -> Result<(), Mistake> {
        let [open, otherwise, close] = arguments.unused_terminals(definition)?[..] else {
            return Err(arguments.expected("three comments: its `if`, its `else` and its end"));
        };
        self.conditional = Some(Conditional {
            open,
            otherwise,
            close,
        });
        Ok(())
    }
}

/// Makes a terminal fit to stand for other tokens. If it is written as a literal, that is only a
/// placeholder, since LALRPOP wants a pattern for every terminal.
pub(super) fn make_target(definition: &mut Definition, terminal: TerminalId, class: Class) {
    open(definition, terminal, class);
    definition.lexicon.retain(|rule| {
        rule.outcome != Outcome::Token(terminal) || matches!(rule.pattern, Pattern::Regex(_))
    });
}

/// Takes terminals out of the lexer and out of the coding grammar. They only steer the parser.
pub(super) fn markers(
    arguments: &mut Arguments,
    definition: &mut Definition,
) -> Result<Vec<TerminalId>, Mistake> {
    let markers = arguments.terminals(definition)?;
    let grammar = &mut definition.grammar;
    for &marker in &markers {
        (definition.lexicon).retain(|rule| rule.outcome != Outcome::Token(marker));
        for production in &mut grammar.productions {
            (production.right).retain(|&symbol| symbol != Symbol::Terminal(marker));
        }
    }
    let idles = grammar.productions.iter().any(|production| {
        grammar.nonterminal(production.left).shape == Shape::Loop
            && production.right == [Symbol::Nonterminal(production.left)]
    });
    if idles {
        return Err(arguments.mistake("a repetition cannot consist of markers alone"));
    }
    Ok(markers)
}
