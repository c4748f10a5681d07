//! The record model: it expects a token to be like the last one in its place, and a line of a long
//! token to be like the line above. It stays in step field by field.

use super::history::History;
use super::word::{class_of, is_in_part};

/// How far ahead a separator is looked for.
const REACH: usize = 16;

#[derive(Debug, Clone, Copy, Default)]
pub struct RecordModel {
    /// The expected byte's position, or 0.
    pub at: u32,
    /// One bit for each byte, set if it was not the expected one.
    misses: u32,
    /// Bytes so far, up to 3.
    length: u32,
    /// Whether a byte had another class than the expected one.
    is_astray: bool,
    line_start: u32,
    /// The token so far less the one above, as numbers, if that is -1, 0 or 1.
    distance: Option<i32>,
}

impl RecordModel {
    /// Starts a token at `start`, after the one at `above`.
    #[inline(always)]
    pub fn begin(&mut self, above: u32, start: u32) {
        *self = RecordModel {
            at: above,
            line_start: start,
            distance: Some(0).filter(|_| above != 0),
            ..RecordModel::default()
        };
    }

    /// Below 36.
    #[inline(always)]
    pub fn strength(self) -> u32 {
        match self.misses {
            0 => 32 + self.length,
            misses => misses % 16 + 16 * u32::from(self.is_astray),
        }
    }

    /// See [`Fact::Above`](crate::fact::Fact).
    #[inline(always)]
    pub fn above(self, history: &History) -> u32 {
        (self.distance).map_or(0, |distance| {
            ((distance + 2) as u32) << 8 | u32::from(history.byte(self.at))
        })
    }

    /// Moves on over so many bytes, as if they had been expected.
    #[inline(always)]
    pub fn skip(&mut self, length: u32) {
        self.at += length * u32::from(self.at != 0);
    }

    /// Moves on over `byte`, which ends at `end` in the history.
    #[inline(always)]
    pub fn update(&mut self, history: &History, byte: u8, end: u32) {
        if byte == b'\n' {
            return self.begin(self.line_start, end);
        }
        if self.at == 0 {
            return;
        }
        let expected = history.byte(self.at);
        self.misses = self.misses << 1 | self.misses & 1 << 31 | u32::from(expected != byte);
        self.length = (self.length + 1).min(3);
        let base = if byte.is_ascii_digit() { 10 } else { 1 };
        let distance = self
            .distance
            .map(|it| it * base + i32::from(byte) - i32::from(expected));
        self.distance = distance.filter(|it| it.abs() <= 1);
        if (expected == byte) | is_in_part(byte) & is_in_part(expected) {
            self.is_astray |= class_of(byte) != class_of(expected);
            self.at += 1;
            return;
        }
        self.is_astray = true;
        if !is_in_part(byte) {
            let ahead = history.since(self.at).iter().take(REACH);
            let mut field = ahead.take_while(|&&later| later != 0 && later != b'\n');
            self.at += field
                .position(|&later| later == byte)
                .map_or(0, |found| found as u32 + 1);
        }
    }
}
