//! The off-side rule: markers for the end of a line and for each change of indentation, made as in
//! "The Python Language Reference", section 2.1.

use super::Scanner;
use super::scanner::token;
use super::stacks::Top;
use crate::grammar::{Effect, Indentation, Outcome, TerminalId};

const TAB: u32 = 8;

pub(super) struct Lines {
    /// The indent and the dedent.
    levels: Option<(TerminalId, TerminalId)>,
    newline: TerminalId,
    /// Whether a line gets `newline` with no token that asks for it.
    ends_every_line: bool,
    /// By terminal, a bit for each [`Effect`]. The list may end early.
    effects: Vec<u8>,
}

impl Lines {
    pub fn new(indentation: Indentation) -> Self {
        let mut effects = Vec::new();
        let mut ends_every_line = true;
        for (terminal, effect) in indentation.effects {
            ends_every_line &= !matches!(effect, Effect::OnLine | Effect::LastOnLine);
            effects.resize(effects.len().max(terminal.index() + 1), 0);
            effects[terminal.index()] |= 1 << effect as u8;
        }
        Self {
            levels: indentation.levels,
            newline: indentation.newline,
            ends_every_line,
            effects,
        }
    }

    fn has(&self, terminal: TerminalId, effect: Effect) -> bool {
        (self.effects.get(terminal.index())).is_some_and(|bits| bits >> effect as u8 & 1 == 1)
    }
}

/// What the lexer knows of the present line.
#[derive(Clone, Copy, Default)]
pub(super) struct Line {
    /// The columns of the open levels, which rise. Below them is the level of column 0.
    levels: Top,
    brackets: u32,
    /// Whether there has been a token. If so, a line is open until the next marker ends it.
    has_begun: bool,
    /// Whether a line end has come since the last token.
    is_broken: bool,
    /// Whether any token of the open line asks for a marker at its end.
    any_asks: bool,
    /// Whether its last token does.
    last_asks: bool,
    /// Whether the last token was a hanging one.
    is_hanging: bool,
    /// Whether the last token opened a level.
    is_deeper: bool,
    /// An offset and its column. While `is_broken`, it is the start of the line.
    known: (u32, u32),
}

impl Scanner<'_> {
    /// Makes the markers that stand before the next token.
    pub(super) fn mark_line(&mut self, lines: &Lines, terminal: TerminalId) {
        let line = &mut self.state.line;
        let is_first = std::mem::take(&mut line.is_broken) || !line.has_begun;
        let is_hanging = std::mem::take(&mut line.is_hanging);
        line.is_deeper = false;
        if is_first && lines.has(terminal, Effect::Unbracketed) {
            line.brackets = 0;
        }
        if line.brackets > 0 {
            return;
        }
        if is_first && lines.levels.is_none() {
            self.end_line(lines);
        } else if is_first {
            let (_, column) = indentation(&self.text[line.known.0 as usize..self.state.at]);
            self.end_line(lines);
            self.move_to(lines, column);
        } else if is_hanging {
            self.catch_up_column();
            self.move_to(lines, self.state.line.known.1);
        }
    }

    /// Ends the last line and all levels.
    pub(super) fn close_lines(&mut self) {
        if let Some(lines) = &self.lexer.lines {
            self.end_line(lines);
            self.move_to(lines, 0);
        }
    }

    fn end_line(&mut self, lines: &Lines) {
        let line = &mut self.state.line;
        let is_due = std::mem::take(&mut line.any_asks) || line.last_asks || lines.ends_every_line;
        if std::mem::replace(&mut line.has_begun, true) && is_due {
            let end = self.tokens.last().map_or(0, |last| last.end as usize);
            self.tokens.push(token(lines.newline, end..end));
        }
    }

    /// Closes the levels that are deeper than `column`, and opens one there if there is none.
    fn move_to(&mut self, lines: &Lines, column: u32) {
        let Some((indent, dedent)) = lines.levels else {
            return;
        };
        let (at, line) = (self.state.at, &mut self.state.line);
        while self.stacks.peek(line.levels) > column {
            self.stacks.pop(&mut line.levels);
            self.tokens.push(token(dedent, at..at));
        }
        if self.stacks.peek(line.levels) < column {
            self.stacks.push(&mut line.levels, column);
            self.tokens.push(token(indent, at..at));
            line.is_deeper = true;
        }
    }

    /// Brings the known column up to the present place, so that no byte is counted twice.
    pub(super) fn catch_up_column(&mut self) {
        if self.lexer.lines.is_some() {
            let (offset, column) = self.state.line.known;
            let bytes = self.text[offset as usize..self.state.at].iter();
            self.state.line.known = (self.state.at as u32, bytes.fold(column, next_column));
        }
    }

    /// Takes note of the text from `start` to the present place, which it may move on.
    pub(super) fn follow_lines(&mut self, lines: &Lines, outcome: Outcome, start: usize) {
        let line = &mut self.state.line;
        match outcome {
            Outcome::Token(terminal) => {
                line.any_asks |= lines.has(terminal, Effect::OnLine);
                line.last_asks = lines.has(terminal, Effect::LastOnLine);
                line.is_hanging = lines.has(terminal, Effect::Hanging);
                if lines.has(terminal, Effect::OpensBracket) {
                    line.brackets += 1;
                } else if lines.has(terminal, Effect::ClosesBracket) {
                    line.brackets = line.brackets.saturating_sub(1);
                } else if lines.has(terminal, Effect::Indented) && line.brackets == 0 {
                    self.run_over_deeper_lines();
                }
            }
            Outcome::Comment(terminal) if lines.has(terminal, Effect::Continuation) => {}
            _ => {
                let skipped = &self.text[start..self.state.at];
                if let Some(last) = skipped.iter().rposition(is_line_end) {
                    line.is_broken = true;
                    line.known = ((start + last + 1) as u32, 0);
                }
            }
        }
    }

    /// Moves to the end of the last of the following lines that are deeper than the token's level.
    /// A level that the token itself has opened does not count.
    fn run_over_deeper_lines(&mut self) {
        let mut levels = self.state.line.levels;
        if self.state.line.is_deeper {
            self.stacks.pop(&mut levels);
        }
        let (level, rest) = (self.stacks.peek(levels), self.rest());
        let line_end = |text: &[u8]| text.iter().position(is_line_end);
        let window = self.within_budget(rest);
        let Some(mut at) = line_end(window) else {
            return self.spend(window.len());
        };
        let mut len = 0;
        while at < rest.len() {
            let (blanks, column) = indentation(&rest[at + 1..]);
            at += 1 + blanks;
            if rest.get(at).is_none_or(is_line_end) {
                continue;
            } else if column <= level {
                break;
            }
            at = line_end(&rest[at..]).map_or(rest.len(), |end| at + end);
            len = at;
        }
        self.spend(at - len);
        self.state.at += len;
    }
}

fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// The number of blanks that a line starts with, and the column after them.
fn indentation(line: &[u8]) -> (usize, u32) {
    let is_blank = |byte: &&u8| matches!(byte, b' ' | b'\t' | b'\x0c');
    let blanks = line.iter().take_while(is_blank).count();
    (blanks, line[..blanks].iter().fold(0, next_column))
}

fn next_column(column: u32, byte: &u8) -> u32 {
    match byte {
        b'\n' | b'\r' | b'\x0c' => 0,
        b'\t' => (column - column % TAB).saturating_add(TAB),
        // These continue a character in UTF-8.
        0x80..0xc0 => column,
        _ => column.saturating_add(1),
    }
}
