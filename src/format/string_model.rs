//! A small model for the few bytes that are not content: names in tar headers, and the tables of
//! grammars. It needs no prior, so an archive can be listed and queried without the text model.

use crate::coder::{AdaptiveBit, Coder, Corrupt};

/// The symbol after a string's last byte. Symbols have nine bits.
const END: u16 = 256;
/// For each order of context from 0, how many sixteenths of an observation the shorter contexts'
/// estimate is worth against its own counts.
const TRUST_IN_SHORTER: [u64; 4] = [32, 48, 24, 16];
/// The match model predicts from an earlier occurrence of the last so many symbols.
const MIN_MATCH: usize = 5;
const LONGEST_HISTORY: usize = 1 << 20;
const COUNT_BITS: u32 = 19;
const MATCH_BITS: u32 = 14;

#[derive(Default)]
pub struct StringModel {
    /// How often each bit value was seen, by a hash of the context. Empty until it is needed.
    counts: Vec<[u8; 2]>,
    /// Where in `history` a run of [`MIN_MATCH`] symbols last ended, by its hash.
    match_table: Vec<u32>,
    history: Vec<u16>,
    /// By the source of the expectation, the run of hits, and whether a path's part starts.
    is_expected: [[[AdaptiveBit; 2]; 4]; 2],
}

impl StringModel {
    /// The bytes that a new model takes for a string.
    pub fn cost(value: &[u8]) -> usize {
        let mut coder = Coder::encoder();
        let coded = StringModel::default().code(&mut coder, value, &[], usize::MAX);
        coded.expect("only a decoder can find fault with its input");
        coder.finish().len()
    }

    /// Codes a string of at most `longest` bytes, which may start as `guess` does.
    pub fn code(
        &mut self,
        coder: &mut Coder,
        value: &[u8],
        guess: &[u8],
        longest: usize,
    ) -> Result<Vec<u8>, Corrupt> {
        if self.counts.is_empty() {
            self.counts = vec![[0; 2]; 1 << COUNT_BITS];
        }
        if self.match_table.is_empty() || self.history.len() > LONGEST_HISTORY {
            (self.match_table, self.history) = (vec![0; 1 << MATCH_BITS], Vec::new());
        }
        let symbol_of = |bytes: &[u8], at: usize| bytes.get(at).map_or(END, |&byte| byte.into());
        let mut coded = Vec::new();
        let (mut follows_guess, mut match_at, mut hits) = (!guess.is_empty(), None, 0usize);
        while coded.len() < longest {
            coder.check()?;
            let given = symbol_of(value, coded.len());
            let expected = match match_at {
                _ if follows_guess => Some(symbol_of(guess, coded.len())),
                Some(place) => self.history.get(place).copied(),
                None => None,
            };
            let starts_part = coded.last().is_none_or(|&byte| byte == b'/');
            let by_hits = &mut self.is_expected[usize::from(follows_guess)];
            let bit = &mut by_hits[hits.div_ceil(3).min(3)][usize::from(starts_part)];
            let symbol = match expected {
                Some(expected) if bit.code(coder, given == expected) => {
                    (match_at, hits) = (match_at.map(|place| place + 1), hits + 1);
                    expected
                }
                _ => {
                    (follows_guess, match_at, hits) = (false, None, 0);
                    self.spell(coder, given, &coded)
                }
            };
            let earlier = self.remember(symbol);
            match_at = match_at.or(earlier).filter(|_| !follows_guess);
            match u8::try_from(symbol) {
                Ok(byte) => coded.push(byte),
                Err(_) => break,
            }
        }
        Ok(coded)
    }

    /// Adds to the history, and finds where its last few symbols stood before.
    fn remember(&mut self, symbol: u16) -> Option<usize> {
        self.history.push(symbol);
        let suffix = self.history.last_chunk::<MIN_MATCH>()?;
        let key = suffix
            .iter()
            .fold(0, |key, &symbol| key << 9 | u64::from(symbol));
        let slot = &mut self.match_table[slot(key, MATCH_BITS)];
        let earlier = std::mem::replace(slot, self.history.len() as u32) as usize;
        self.history[..earlier].ends_with(suffix).then_some(earlier)
    }

    /// Codes a symbol bit by bit, each context refining the estimate of the shorter ones.
    fn spell(&mut self, coder: &mut Coder, given: u16, before: &[u8]) -> u16 {
        let contexts: [u64; TRUST_IN_SHORTER.len()] = std::array::from_fn(|order| {
            let bytes = &before[before.len().saturating_sub(order)..];
            bytes
                .iter()
                .fold(order as u64 + 1, |key, &byte| key << 9 | u64::from(byte))
        });
        let mut node = 1u16;
        for place in (0..9).rev() {
            let slots = contexts.map(|key| slot(key << 9 | u64::from(node), COUNT_BITS));
            let mut chance = if place >= 7 { 1 << 12 } else { 1 << 15 };
            for (slot, trust) in slots.into_iter().zip(TRUST_IN_SHORTER) {
                let [zeros, ones] = self.counts[slot].map(u64::from);
                chance = ((ones << 20) + trust * chance) / (((zeros + ones) << 4) + trust);
            }
            let bit = coder.bit(given >> place & 1 == 1, chance.clamp(32, 65_503) as u16);
            for slot in slots {
                let counts = &mut self.counts[slot];
                if counts[usize::from(bit)] == u8::MAX {
                    *counts = counts.map(|count| count / 2);
                }
                counts[usize::from(bit)] += 1;
            }
            node = node << 1 | u16::from(bit);
            if node == 0b11 {
                return END;
            }
        }
        node & 0xff
    }
}

fn slot(key: u64, bits: u32) -> usize {
    (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - bits)) as usize
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    type Code<M> = fn(&mut M, &mut Coder, &[u8], &[u8], usize) -> Result<Vec<u8>, Corrupt>;

    /// Codes strings of these letters, each with the one before as its guess, and decodes them.
    pub fn assert_strings_come_back<M: Default>(letters: &[u8; 5], code: Code<M>) {
        let mut random = fastrand::Rng::with_seed(1);
        let mut string = || -> Vec<u8> {
            let letters = (0..random.usize(..=20)).map(|_| letters[random.usize(..5)]);
            letters.collect()
        };
        let strings: Vec<_> = (0..500).map(|_| string()).collect();
        let (mut coder, mut model) = (Coder::encoder(), M::default());
        for [guess, value] in strings.array_windows() {
            code(&mut model, &mut coder, value, guess, 20).unwrap();
        }
        let bytes = coder.finish();
        let (mut coder, mut model) = (Coder::decoder(&bytes), M::default());
        for [guess, value] in strings.array_windows() {
            assert_eq!(
                &code(&mut model, &mut coder, b"", guess, 20).unwrap(),
                value
            );
        }
    }

    #[test]
    fn strings_come_back_whatever_was_guessed() {
        assert_strings_come_back(b"ab/\0\xff", StringModel::code);
    }
}
