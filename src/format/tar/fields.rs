//! Models for one field of a header, which is usually as it was before or as something foretold.

use super::paths::PathModel;
use crate::coder::{AdaptiveBit, AdaptiveNumber, Coder, Corrupt};
use crate::format::Version;
use crate::format::string_model::StringModel;

const RECENT: usize = 15;

/// One numeric field.
#[derive(Clone, Default)]
pub struct NumberField {
    /// Its latest distinct values, newest first.
    recent: Vec<u64>,
    is_guess: [AdaptiveBit; 2],
    /// 0 for a new value, or else its place in `recent`, counted from 1.
    place: AdaptiveNumber,
    is_near: AdaptiveBit,
    difference: AdaptiveNumber,
    value: AdaptiveNumber,
}

impl NumberField {
    /// Codes a value, which may well be one of at most two `guesses`.
    pub fn code(&mut self, coder: &mut Coder, value: u64, guesses: &[u64]) -> u64 {
        let mut offers = guesses.iter().zip(&mut self.is_guess);
        let guessed =
            offers.find_map(|(&guess, bit)| bit.code(coder, guess == value).then_some(guess));
        let value = guessed.unwrap_or_else(|| self.code_unguessed(coder, value));
        self.recent.retain(|&other| other != value);
        self.recent.insert(0, value);
        self.recent.truncate(RECENT);
        value
    }

    fn code_unguessed(&mut self, coder: &mut Coder, value: u64) -> u64 {
        let place = self.recent.iter().position(|&other| other == value);
        let place = self
            .place
            .code(coder, place.map_or(0, |place| place as u64 + 1));
        if let Some(&value) = self.recent.get((place as usize).wrapping_sub(1)) {
            return value;
        }
        let latest = self.recent.first().copied().unwrap_or(0);
        let signed = value.wrapping_sub(latest) as i64;
        let folded = (signed << 1 ^ signed >> 63) as u64;
        if self.is_near.code(coder, folded < value >> 4) {
            let folded = self.difference.code(coder, folded);
            latest.wrapping_add(folded >> 1 ^ (folded & 1).wrapping_neg())
        } else {
            self.value.code(coder, value)
        }
    }
}

/// A version's model of all the strings in headers.
pub enum Strings {
    One(StringModel),
    Two(Box<PathModel>),
}

impl Default for Strings {
    fn default() -> Self {
        Strings::new(Version::One)
    }
}

impl Strings {
    pub fn new(version: Version) -> Self {
        match version {
            Version::One => Strings::One(StringModel::default()),
            Version::Two => Strings::Two(Box::default()),
        }
    }

    pub fn code(
        &mut self,
        coder: &mut Coder,
        value: &[u8],
        guess: &[u8],
        longest: usize,
    ) -> Result<Vec<u8>, Corrupt> {
        match self {
            Strings::One(model) => model.code(coder, value, guess, longest),
            Strings::Two(model) => model.code(coder, value, guess, longest),
        }
    }
}

/// One field of any bytes.
#[derive(Clone, Default)]
pub struct TextField {
    is_guess: AdaptiveBit,
}

impl TextField {
    /// Codes at most `longest` bytes, which may well equal `guess` or start as it does.
    pub fn code(
        &mut self,
        coder: &mut Coder,
        strings: &mut Strings,
        value: &[u8],
        guess: &[u8],
        longest: usize,
    ) -> Result<Vec<u8>, Corrupt> {
        let guess = &guess[..guess.len().min(longest)];
        if self.is_guess.code(coder, value == guess) {
            return Ok(guess.to_vec());
        }
        strings.code(coder, value, guess, longest)
    }
}
