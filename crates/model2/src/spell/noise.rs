//! Random digits, as in hashes, UUIDs and base64. Where the mixer has done no better than an even
//! guess over such an alphabet, the even guess takes its place for a while, which is both quicker
//! and shorter.

use bytemuck::{Pod, Zeroable};
use synz_coder::{Coder, Table, log2};

use crate::counter::Counter;

const ALPHABETS: [&[u8]; 8] = [
    b"0123456789",
    b"0123456789abcdef",
    b"0123456789ABCDEF",
    b"0123456789abcdefghijklmnopqrstuvwxyz",
    b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ",
    b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz",
    b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz+/",
    b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz-_",
];

/// For each byte, a bit for each alphabet that lacks it; and its place in each alphabet.
static DIGITS: ([u8; 256], [[u8; 256]; 8]) = {
    let (mut lacking, mut places, mut alphabet) = ([u8::MAX; 256], [[0; 256]; 8], 0);
    while alphabet < ALPHABETS.len() {
        let mut place = 0;
        while place < ALPHABETS[alphabet].len() {
            let byte = ALPHABETS[alphabet][place] as usize;
            lacking[byte] &= !(1 << alphabet);
            places[alphabet][byte] = place as u8;
            place += 1;
        }
        alphabet += 1;
    }
    (lacking, places)
};

/// The even guess takes over when the mixer has lost this much against it, in 256ths of a bit.
const ENOUGH: i16 = 6 * 256;
/// It is credited with this much for each byte, for being quick.
const ALLOWANCE: i32 = 8;

#[inline(always)]
pub fn is_digit(byte: u8) -> bool {
    DIGITS.0[usize::from(byte)] != u8::MAX
}

/// What is known of one position in the tokens of one place.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Noise {
    /// Whether the byte is outside the alphabet.
    escape: Counter,
    /// What the mixer has lost against the even guess.
    loss: i16,
    /// A bit for each alphabet that has lacked a byte here.
    lacking: u8,
    /// The bytes that the even guess will code before the mixer is tried again.
    turns: u8,
}

pub type NoiseTable = Table<Noise>;

impl Noise {
    #[inline(always)]
    fn alphabet(self) -> usize {
        self.lacking.trailing_ones() as usize % ALPHABETS.len()
    }

    /// Whether the even guess has taken over.
    #[inline(always)]
    pub fn is_open(self) -> bool {
        self.turns > 0
    }

    /// The byte, if the even guess has taken over and the byte is in its alphabet.
    #[inline(always)]
    pub fn code(&mut self, coder: &mut Coder, actual: Option<u8>) -> Option<u8> {
        self.turns = self.turns.checked_sub(1)?;
        let (alphabet, byte) = (self.alphabet(), usize::from(actual.unwrap_or(0)));
        if self.escape.code(coder, DIGITS.0[byte] >> alphabet & 1 == 1) {
            self.turns /= 2;
            return None;
        }
        let digits = ALPHABETS[alphabet];
        Some(digits[coder.uniform(DIGITS.1[alphabet][byte].into(), digits.len() as u64) as usize])
    }

    /// Learns from a byte to which the mixer gave this probability, of 2^16.
    #[inline(always)]
    pub fn compare(&mut self, byte: Option<u8>, probability: u16) {
        if self.turns > 0 {
            return;
        }
        let lacking = DIGITS.0[usize::from(byte.unwrap_or(0))];
        self.escape.update(lacking == u8::MAX);
        if lacking == u8::MAX {
            return;
        }
        if self.lacking | lacking == u8::MAX || self.loss < -ENOUGH {
            (self.lacking, self.loss) = (0, -ENOUGH / 2);
        }
        self.lacking |= lacking;
        let even = u32::from(!self.escape.probability()) / ALPHABETS[self.alphabet()].len() as u32;
        let loss = log2(even) as i32 - log2(probability.into()) as i32 + ALLOWANCE;
        self.loss += loss.min(256) as i16;
        if self.loss >= ENOUGH {
            (self.loss, self.turns) = (ENOUGH - 256, u8::MAX);
        }
    }
}
