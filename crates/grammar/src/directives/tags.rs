//! The directives for markup in which an end tag may be left out, or have no start tag.

use super::Arguments;
use super::readings::markers;
use crate::{Definition, Mistake, Span, TerminalId, limits};

/// The names that the lexer pairs, and the markers with which it tells the parser of a name that
/// has no partner.
#[derive(Debug, Clone)]
pub struct Tags {
    pub start: TerminalId,
    pub end: TerminalId,
    pub unclosed: TerminalId,
    pub stray: TerminalId,
    /// These end a start tag together with its element.
    pub self_closing: Vec<TerminalId>,
    pub omissions: Vec<Omission>,
}

/// Where a start tag implies an end tag. All three are lists of names, in lower case.
#[derive(Debug, Clone)]
pub struct Omission {
    pub ended: Vec<Vec<u8>>,
    pub before: Vec<Vec<u8>>,
    /// An element is not ended from inside one of these.
    pub shields: Vec<Vec<u8>>,
}

#[derive(Default)]
pub(super) struct Draft(Option<(Tags, Span)>);

impl Draft {
    pub fn declare(
        &mut self,
        arguments: &mut Arguments,
        definition: &mut Definition,
    ) -> Result<(), Mistake> {
        if self.0.is_some() {
            return Err(arguments.mistake("a grammar has one `tags` directive at most"));
        }
        let span = arguments.span;
        let start = arguments.lexed_terminal(definition)?;
        let end = arguments.lexed_terminal(definition)?;
        let all_differ = |all: [TerminalId; 4]| (1..4).all(|at| !all[..at].contains(&all[at]));
        match markers(arguments, definition)?[..] {
            [unclosed, stray] if all_differ([start, end, unclosed, stray]) => {
                let tags = Tags {
                    start,
                    end,
                    unclosed,
                    stray,
                    self_closing: Vec::new(),
                    omissions: Vec::new(),
                };
                self.0 = Some((tags, span));
                Ok(())
            }
            _ => Err(arguments.expected("two names and two markers, which all differ")),
        }
    }

    pub fn self_closing(
        &mut self,
        arguments: &mut Arguments,
        definition: &Definition,
    ) -> Result<(), Mistake> {
        let tags = self.declared(arguments)?;
        (tags.self_closing).extend(arguments.all(|it| it.lexed_terminal(definition))?);
        Ok(())
    }

    pub fn omit(&mut self, arguments: &mut Arguments) -> Result<(), Mistake> {
        let omissions = &mut self.declared(arguments)?.omissions;
        if omissions.len() == limits::OMISSIONS {
            let what = "`ends` directives";
            return Err(Mistake::beyond_limit(
                arguments.span,
                limits::OMISSIONS,
                what,
            ));
        }
        omissions.push(Omission {
            ended: names(arguments)?,
            before: names(arguments)?,
            shields: match arguments.is_empty() {
                true => Vec::new(),
                false => names(arguments)?,
            },
        });
        Ok(())
    }

    fn declared(&mut self, arguments: &Arguments) -> Result<&mut Tags, Mistake> {
        let tags = self.0.as_mut().map(|(tags, _)| tags);
        tags.ok_or_else(|| arguments.expected("a `tags` directive before it"))
    }

    /// Markers are put before a token that has been lexed, which the parser must not have seen.
    pub fn finish(self, has_contextual: bool) -> Result<Option<Tags>, Mistake> {
        match self.0 {
            Some((_, span)) if has_contextual => Err(Mistake::new(
                span,
                "a grammar cannot have both `tags` and `contextual`",
            )),
            tags => Ok(tags.map(|(tags, _)| tags)),
        }
    }
}

fn names(arguments: &mut Arguments) -> Result<Vec<Vec<u8>>, Mistake> {
    let list = arguments.literal("names in one pair of quotes, with spaces between them")?;
    let names = list.split(|&byte| byte == b' ');
    Ok(names.map(<[u8]>::to_ascii_lowercase).collect())
}
