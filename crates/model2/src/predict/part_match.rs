//! A match model for the parts of words: it expects a part to go on as the latest one that began
//! like it did, in whatever letter case. So `SetColor` follows from `FColor`, and `GL_BLEND_FUNC`
//! from `glBlendFunc`.

use synz_coder::Table;

use super::history::History;
use super::word::Part;
use crate::engine::Forecast;
use crate::spell::{Keyboard, SHIFT};

/// A part is filed under this many of its beginnings.
const BEGINNINGS: u32 = 3;

pub struct PartMatch {
    /// For the beginning of a part, the position after it when it was last used.
    beginnings: Table<u32>,
    /// The expected byte's position, or 0.
    at: u32,
    /// The letters and digits that have matched.
    length: u32,
}

impl PartMatch {
    pub fn new(slots: usize) -> PartMatch {
        PartMatch {
            beginnings: Table::new(slots),
            at: 0,
            length: 0,
        }
    }

    #[inline(always)]
    pub fn begin(&mut self) {
        (self.at, self.length) = (0, 0);
    }

    #[inline(always)]
    pub fn forecast(&self, history: &History, keyboard: Keyboard, part: Part) -> Forecast {
        if self.at == 0 {
            return Forecast::NONE;
        }
        let (before, byte) = (history.byte(self.at - 1), history.byte(self.at));
        let is_hump = before.is_ascii_lowercase() && byte.is_ascii_uppercase() && part.length > 0;
        let symbol = match byte {
            b'_' | b' ' => b' ',
            _ if is_hump && keyboard.caps_lock => b' ',
            _ if is_hump && !keyboard.is_shifted => SHIFT,
            _ if byte.is_ascii_alphabetic() => byte.to_ascii_lowercase(),
            _ => keyboard.symbols()[usize::from(byte)],
        };
        let age = (history.len() - self.at).ilog2().saturating_sub(4) / 2;
        let length = match self.length > part.length {
            true => 5 + u32::from(self.length > part.length + 6),
            false => self.length.min(5).saturating_sub(1),
        };
        Forecast::new(symbol, 9 * length + age.min(8))
    }

    /// Moves on over `byte`, which has joined the history and `part`.
    #[inline(always)]
    pub fn update(&mut self, history: &History, byte: u8, part: Part) {
        if self.at != 0 {
            let is_joint = |byte| matches!(byte, b'_' | b' ' | b'-');
            // One spelling of a name may have a joint between its parts where the other has none.
            let at = self.at + u32::from(is_joint(history.byte(self.at)) && !is_joint(byte));
            let expected = history.byte(at);
            (self.at, self.length) = match byte {
                _ if expected.eq_ignore_ascii_case(&byte) => (at + 1, self.length + 1),
                _ if is_joint(byte) && is_joint(expected) => (at + 1, self.length + 1),
                _ if is_joint(byte) && expected.is_ascii_uppercase() => (at, self.length + 1),
                _ => (0, 0),
            };
        }
        if (1..=BEGINNINGS).contains(&part.length) {
            let at = std::mem::replace(self.beginnings.at(part.hash), history.len());
            if self.length < part.length {
                (self.at, self.length) = (at, part.length);
            }
        }
        if self.at >= history.len() {
            self.begin();
        }
    }

    /// Files the parts of the name at `start`, which was not spelled to its end.
    #[inline]
    pub fn file(&mut self, history: &History, start: u32) {
        let mut part = Part::default();
        for (end, &byte) in (start + 1..).zip(history.since(start)) {
            part.push(byte);
            if (1..=BEGINNINGS).contains(&part.length) {
                *self.beginnings.at(part.hash) = end;
            }
        }
    }
}
