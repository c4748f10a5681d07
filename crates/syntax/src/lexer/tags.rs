//! Pairs start and end tags by their names, with a stack of open elements as in the HTML Standard,
//! section 13.2.4. A tag that has no partner gets a marker, so that the rest nests as it should.

use std::iter::repeat_n;

use rustc_hash::FxHashMap;

use super::Scanner;
use super::scanner::token;
use crate::Token;
use crate::grammar::{Tags, TerminalId};

/// An end tag is compared with this many open elements, which keeps the time linear.
const REACH: usize = 128;

/// The parts that a name has in [`Tags::omissions`], with a bit for each of those.
#[derive(Clone, Copy, Default)]
struct Parts {
    ended: u32,
    before: u32,
    shield: u32,
}

pub(super) struct Pairing {
    tags: Tags,
    /// By name in lower case.
    parts: FxHashMap<Vec<u8>, Parts>,
}

impl Pairing {
    pub fn new(tags: Tags) -> Self {
        let mut parts = FxHashMap::<_, Parts>::default();
        for (bit, omission) in tags.omissions.iter().enumerate() {
            for name in &omission.ended {
                parts.entry(name.clone()).or_default().ended |= 1 << bit;
            }
            for name in &omission.before {
                parts.entry(name.clone()).or_default().before |= 1 << bit;
            }
            for name in &omission.shields {
                parts.entry(name.clone()).or_default().shield |= 1 << bit;
            }
        }
        Self { tags, parts }
    }
}

struct Element {
    name: Token,
    /// A bit for each omission that could end this element or one around it.
    endable: u32,
}

#[derive(Default)]
pub(super) struct Elements {
    /// The innermost last.
    open: Vec<Element>,
    /// The terminal that opened the innermost's start tag, until another tag begins.
    starting: Option<TerminalId>,
    lower_case: Vec<u8>,
}

impl Elements {
    fn endable(&self) -> u32 {
        self.open.last().map_or(0, |element| element.endable)
    }
}

impl Scanner<'_> {
    /// Acts on the token that was made last.
    pub(super) fn pair(&mut self, pairing: &Pairing, last: Token) {
        let tags = &pairing.tags;
        if last.terminal == tags.start {
            self.start_element(pairing, last);
        } else if last.terminal == tags.end {
            self.end_element(tags, last);
        } else if let Some(opener) = self.elements.starting {
            if tags.self_closing.contains(&last.terminal) {
                self.elements.open.pop();
                self.elements.starting = None;
            } else if last.terminal == opener {
                self.elements.starting = None;
            }
        }
    }

    fn start_element(&mut self, pairing: &Pairing, name: Token) {
        let elements = &mut self.elements;
        self.text[name.range()].clone_into(&mut elements.lower_case);
        elements.lower_case.make_ascii_lowercase();
        let parts = pairing.parts.get(&elements.lower_case);
        let parts = parts.copied().unwrap_or_default();
        let depth = elements.open.len();
        while elements.endable() & parts.before != 0 {
            elements.open.pop();
        }
        let ended = depth - elements.open.len();
        let endable = elements.endable() & !parts.shield | parts.ended;
        elements.open.push(Element { name, endable });
        elements.starting = self.tokens.iter().nth_back(1).map(|it| it.terminal);
        self.mark_tag(pairing.tags.unclosed, ended);
    }

    fn end_element(&mut self, tags: &Tags, name: Token) {
        let (open, text) = (&mut self.elements.open, self.text);
        let is_partner =
            |it: &Element| text[it.name.range()].eq_ignore_ascii_case(&text[name.range()]);
        self.elements.starting = None;
        match open.iter().rev().take(REACH).position(is_partner) {
            Some(inside) => {
                open.truncate(open.len() - inside - 1);
                self.mark_tag(tags.unclosed, inside);
            }
            None => self.mark_tag(tags.stray, 1),
        }
    }

    /// Puts markers before the tag whose name was made last. It starts one token earlier.
    fn mark_tag(&mut self, marker: TerminalId, count: usize) {
        if count > 0 {
            let index = self.tokens.len().saturating_sub(2);
            let at = self.tokens[index].start as usize;
            (self.tokens).splice(index..index, repeat_n(token(marker, at..at), count));
        }
    }

    /// Ends all elements, at the end of the text.
    pub(super) fn close_elements(&mut self) {
        if let Some(pairing) = &self.lexer.pairing {
            let marker = token(pairing.tags.unclosed, self.state.at..self.state.at);
            (self.tokens).extend(self.elements.open.drain(..).map(|_| marker));
        }
    }
}
