//! The directives for languages in which lines and their indentation count.

use super::readings::markers;
use super::{Arguments, open, set_outcome};
use crate::{Class, Definition, Mistake, Outcome, TerminalId};

/// The markers that the lexer puts between lines, and the tokens that bear on them.
#[derive(Debug, Clone)]
pub struct Indentation {
    pub indent: TerminalId,
    pub dedent: TerminalId,
    pub newline: TerminalId,
    pub effects: Vec<(TerminalId, Effect)>,
}

/// What a token does to lines and levels.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    OpensBracket,
    ClosesBracket,
    /// First on a line, it ends all open brackets.
    Unbracketed,
    /// A comment whose line ends do not count.
    Continuation,
    /// The next token on its line opens a level.
    Hanging,
    /// It runs on over the deeper lines that follow.
    Indented,
}

pub(super) fn declare(
    indentation: &mut Option<Indentation>,
    arguments: &mut Arguments,
    definition: &mut Definition,
) -> Result<(), Mistake> {
    if indentation.is_some() {
        return Err(arguments.mistake("a grammar has one `indentation` directive at most"));
    }
    match markers(arguments, definition)?[..] {
        [indent, dedent, newline] if indent != dedent && ![indent, dedent].contains(&newline) => {
            *indentation = Some(Indentation {
                indent,
                dedent,
                newline,
                effects: Vec::new(),
            });
            Ok(())
        }
        _ => Err(arguments.expected("three markers: the indent, the dedent and the line end")),
    }
}

/// Gives the terminals an effect. [`Effect::OpensBracket`] takes pairs of an opener and a closer.
pub(super) fn add(
    effect: Effect,
    indentation: &mut Option<Indentation>,
    arguments: &mut Arguments,
    definition: &mut Definition,
) -> Result<(), Mistake> {
    let Some(Indentation { effects, .. }) = indentation else {
        return Err(arguments.expected("an `indentation` directive before it"));
    };
    let terminals = match effect {
        Effect::Continuation => set_outcome(Outcome::Comment, arguments, definition)?,
        _ => arguments.all(|arguments| arguments.lexed_terminal(definition))?,
    };
    if effect == Effect::OpensBracket && terminals.len() % 2 == 1 {
        return Err(arguments.expected("a closing bracket after this opening one"));
    }
    for (index, terminal) in terminals.into_iter().enumerate() {
        if effect == Effect::Indented {
            open(definition, terminal, Class::Prose);
        }
        effects.push(match effect {
            Effect::OpensBracket if index % 2 == 1 => (terminal, Effect::ClosesBracket),
            _ => (terminal, effect),
        });
    }
    Ok(())
}
