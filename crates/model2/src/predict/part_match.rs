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
    /// Where the last new name's stem begins, or 0. It is expected where a part begins.
    stem: u32,
    /// Where this token's longest match began, or else its first letter, and that match's length.
    best: (u32, u32),
}

impl PartMatch {
    pub fn new(slots: usize) -> PartMatch {
        PartMatch {
            beginnings: Table::new(slots),
            at: 0,
            length: 0,
            stem: 0,
            best: (0, 0),
        }
    }

    #[inline(always)]
    pub fn begin(&mut self) {
        (self.at, self.length, self.best) = (0, 0, (0, 0));
    }

    /// Ends a name that was spelled to its end, and so is probably new.
    #[inline(always)]
    pub fn end_name(&mut self) {
        self.stem = if self.best.0 == 0 {
            self.stem
        } else {
            self.best.0
        };
    }

    #[inline(always)]
    pub fn forecast(&self, history: &History, keyboard: Keyboard, part: Part) -> Forecast {
        let is_lost = self.at == 0
            || keyboard.is_shifted
                && !history.byte(self.at).is_ascii_alphabetic()
                && history.byte(self.at) != b'_';
        if is_lost {
            if self.stem == 0 || part.length > 0 && !keyboard.is_shifted {
                return Forecast::NONE;
            }
            let strength = 56
                + u32::from(keyboard.is_shifted)
                + 2 * (history.len() - self.stem)
                    .ilog2()
                    .saturating_sub(3)
                    .min(4)
                    .div_ceil(2);
            return Forecast::new(history.byte(self.stem).to_ascii_lowercase(), strength);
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
        Forecast::new(symbol, 8 * length + age.min(7))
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
                let is_stem =
                    part.length == 1 && history.byte(self.stem).eq_ignore_ascii_case(&byte);
                (self.at, self.length) = (if is_stem { self.stem + 1 } else { at }, part.length);
            }
        }
        if self.at >= history.len() {
            (self.at, self.length) = (0, 0);
        }
        if self.best.0 == 0 && byte.is_ascii_alphabetic() {
            self.best = (history.len() - 1, 3);
        } else if self.at != 0 && self.length > self.best.1 {
            self.best = (history.len().saturating_sub(self.length), self.length);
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
