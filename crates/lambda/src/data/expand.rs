//! Writing the data that a term stands for, as it is computed.

use std::io::{self, BufWriter, Write};

use super::{Format, is_word_byte, xml};
use crate::eval::{Exceeded, Head, Limits, MAX_CELLS, Normaliser, Symbol};
use crate::print::Spelled;
use crate::term::{ConstId, Term};

#[derive(Debug, thiserror::Error)]
pub enum ExpandError {
    #[error(transparent)]
    Limit(#[from] Exceeded),
    #[error("the term is not {expected}: {reason}")]
    Shape {
        expected: &'static str,
        reason: String,
    },
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// Writes the term's normal form as data. After an error, `out` has all that came before it.
pub fn expand(
    term: &Term,
    format: Format,
    limits: Limits,
    out: &mut dyn Write,
) -> Result<(), ExpandError> {
    let mut writer = Writer {
        term,
        machine: Normaliser::new(term, limits),
        out: BufWriter::with_capacity(1 << 16, out),
        limit: limits.output,
        room: limits.output,
    };
    let written = match format {
        Format::Text | Format::Words => writer.string(format == Format::Words),
        Format::Xml => writer.xml(),
        Format::Term => writer.term(),
    };
    writer.out.flush()?;
    written
}

struct Writer<'a> {
    term: &'a Term,
    machine: Normaliser,
    out: BufWriter<&'a mut dyn Write>,
    limit: u64,
    room: u64,
}

fn shape(expected: &'static str, reason: impl Into<String>) -> ExpandError {
    let reason = reason.into();
    ExpandError::Shape { expected, reason }
}

impl<'a> Writer<'a> {
    #[inline(always)]
    fn put(&mut self, bytes: &[u8]) -> Result<(), ExpandError> {
        if bytes.len() as u64 > self.room {
            self.out.write_all(&bytes[..self.room as usize])?;
            return Err(Exceeded::Output(self.limit).into());
        }
        self.room -= bytes.len() as u64;
        Ok(self.out.write_all(bytes)?)
    }

    /// The next constant and its number of arguments.
    #[inline(always)]
    fn next_node(&mut self, expected: &'static str) -> Result<Option<(ConstId, u32)>, ExpandError> {
        match self.machine.next_head()? {
            None => Ok(None),
            Some(Head {
                abstractions: 0,
                symbol: Symbol::Const(constant),
                arguments,
                ..
            }) => Ok(Some((constant, arguments))),
            Some(_) => Err(shape(expected, "its normal form holds a function")),
        }
    }

    fn string(&mut self, words: bool) -> Result<(), ExpandError> {
        let mut in_word = false;
        while let Some((constant, arguments @ 1..)) = self.next_node("a string")? {
            let name = self.term.constant(constant);
            if arguments > 1 {
                let reason = format!("{} has {arguments} arguments", Spelled(name));
                return Err(shape("a string", reason));
            }
            let (Some(&first), Some(&last)) = (name.first(), name.last()) else {
                // Counted, or an endless chain of empty names would earn steps for ever.
                self.room = (self.room.checked_sub(1)).ok_or(Exceeded::Output(self.limit))?;
                continue;
            };
            if in_word && is_word_byte(first) {
                self.put(b" ")?;
            }
            in_word = words && is_word_byte(last);
            self.put(name)?;
        }
        Ok(())
    }

    /// The element that a constant stands for, and whether its last argument is what follows it.
    fn element(&self, constant: ConstId) -> (&'a [u8], bool) {
        let name = self.term.constant(constant);
        let name = name.strip_prefix(b"'").unwrap_or(name);
        name.strip_suffix(b"'")
            .map_or((name, false), |name| (name, true))
    }

    fn xml(&mut self) -> Result<(), ExpandError> {
        // The open elements, each with the number of arguments that are still to be its children.
        let mut open: Vec<(ConstId, u32)> = Vec::new();
        while let Some((constant, arguments)) = self.next_node("XML")? {
            let (name, has_sibling) = self.element(constant);
            let spelled = Spelled(self.term.constant(constant));
            if !xml::is_name(name) {
                return Err(shape("XML", format!("{spelled} names no element")));
            }
            let Some(children) = arguments.checked_sub(has_sibling.into()) else {
                return Err(shape("XML", format!("{spelled} lacks its next sibling")));
            };
            if let (false, Some((_, left))) = (has_sibling, open.last_mut()) {
                *left -= 1;
            }
            self.put(b"<")?;
            self.put(name)?;
            self.put(if children == 0 { b"/>" } else { b">" })?;
            open.extend((children > 0).then_some((constant, children)));
            if open.len() > MAX_CELLS {
                return Err(Exceeded::Memory.into());
            }
            while let Some((constant, _)) = open.pop_if(|(_, left)| *left == 0) {
                self.put(b"</")?;
                self.put(self.element(constant).0)?;
                self.put(b">")?;
            }
        }
        self.put(b"\n")
    }

    fn term(&mut self) -> Result<(), ExpandError> {
        let names = self.term.constants();
        let spelled: Vec<String> = names.iter().map(|name| Spelled(name).to_string()).collect();
        let mut stem = String::from("x");
        let clashes = |stem: &str, name: &String| {
            let rest = name.strip_prefix(stem);
            rest.is_some_and(|rest| rest.parse::<u32>().is_ok())
        };
        while spelled.iter().any(|name| clashes(&stem, name)) {
            stem.push('_');
        }
        // For each unfinished application: its arguments to come, and the parentheses after them.
        let mut open: Vec<(u32, u64)> = Vec::new();
        while let Some(head) = self.machine.next_head()? {
            let mut closers = 0;
            if let Some((left, after)) = open.pop() {
                self.put(b" ")?;
                match left {
                    1 => closers = after,
                    _ => open.push((left - 1, after)),
                }
                if head.abstractions + head.arguments > 0 {
                    self.put(b"(")?;
                    closers += 1;
                }
            }
            for level in head.depth..head.depth + head.abstractions {
                let before = if level == head.depth { '\\' } else { ' ' };
                self.put(format!("{before}{stem}{level}").as_bytes())?;
            }
            self.put(if head.abstractions > 0 { b". " } else { b"" })?;
            match head.symbol {
                Symbol::Level(level) => self.put(format!("{stem}{level}").as_bytes())?,
                Symbol::Const(constant) => self.put(spelled[constant as usize].as_bytes())?,
            }
            match head.arguments {
                0 => (0..closers).try_for_each(|_| self.put(b")"))?,
                arguments => open.push((arguments, closers)),
            }
        }
        self.put(b"\n")
    }
}
