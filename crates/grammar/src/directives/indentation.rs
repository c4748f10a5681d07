//! The directives for languages in which lines and their indentation count.

use super::readings::markers;
use super::{Arguments, open, set_outcome};
use crate::{Class, Definition, Mistake, Outcome, TerminalId};

/// The markers that the lexer puts between lines, and the tokens that bear on them.
#[derive(Debug, Clone)]
pub struct Indentation {
    /// The indent and the dedent, unless only line ends count.
    pub levels: Option<(TerminalId, TerminalId)>,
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
    /// Its line gets the marker of a line end. Lines with neither this nor the next then get none.
    OnLine,
    /// Its line gets that marker if it is the last token there.
    LastOnLine,
}

pub(super) fn declare(
    indentation: &mut Option<Indentation>,
    arguments: &mut Arguments,
    definition: &mut Definition,
) -> Result<(), Mistake> {
    match markers(arguments, definition)?[..] {
        [indent, dedent, newline] if indent != dedent && ![indent, dedent].contains(&newline) => {
            begin(indentation, Some((indent, dedent)), newline, arguments)
        }
        _ => Err(arguments.expected("three markers: the indent, the dedent and the line end")),
    }
}

/// Lets line ends count, but not indentation.
pub(super) fn declare_line_end(
    indentation: &mut Option<Indentation>,
    arguments: &mut Arguments,
    definition: &mut Definition,
) -> Result<(), Mistake> {
    match markers(arguments, definition)?[..] {
        [newline] => begin(indentation, None, newline, arguments),
        _ => Err(arguments.expected("one marker")),
    }
}

fn begin(
    indentation: &mut Option<Indentation>,
    levels: Option<(TerminalId, TerminalId)>,
    newline: TerminalId,
    arguments: &Arguments,
) -> Result<(), Mistake> {
    if indentation.is_some() {
        let message = "a grammar has one `indentation` directive at most, or one `line-end`";
        return Err(arguments.mistake(message));
    }
    *indentation = Some(Indentation {
        levels,
        newline,
        effects: Vec::new(),
    });
    Ok(())
}

/// Gives the terminals an effect. [`Effect::OpensBracket`] takes pairs of an opener and a closer.
pub(super) fn add(
    effect: Effect,
    indentation: &mut Option<Indentation>,
    arguments: &mut Arguments,
    definition: &mut Definition,
) -> Result<(), Mistake> {
    let needs_levels = matches!(effect, Effect::Hanging | Effect::Indented);
    let effects = match indentation {
        Some(it) if it.levels.is_some() || !needs_levels => &mut it.effects,
        _ if needs_levels => return Err(arguments.expected("an `indentation` directive before it")),
        _ => return Err(arguments.expected("an `indentation` directive or `line-end` before it")),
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
