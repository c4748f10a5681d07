//! About what LZMA would make of a block's texts, at a small fraction of its cost. No archive depends
//! on it, but it has no floating point, so that all machines write the same one.

use std::ops::{Range, RangeInclusive};

use super::binary;
use super::block::Block;
use crate::coder::log2;

/// Costs are in 256ths of a bit.
const BIT: u64 = 256;
/// Of a match in LZMA.
const LONGEST: usize = 273;
/// A match is found by so many bytes: by more in a small alphabet, to have about 40 bits.
const KEY: RangeInclusive<u64> = 8..=16;
/// It is found at every so many places.
const STRIDE: usize = 3;
/// The text is cut into chunks of this length, and about so many of them are parsed.
const CHUNK: usize = 258;
const SAMPLES: usize = 256;

/// LZMA itself is run on at most so many bytes, and only for a text that has eight times as many or is
/// largely digits.
const TRIAL: usize = 8192;

/// Whether LZMA may need less than `coded` bytes for the texts. It is not so for ordinary text.
pub fn may_beat(block: &Block, coded: u64) -> bool {
    let Some(estimate) = of_texts(block) else {
        return false;
    };
    let Estimate {
        size,
        entropy,
        length,
        digits,
    } = estimate;
    // LZMA also gains by short matches and by distances that recur, of which the estimate knows nothing:
    // in a dump of bytes with many repeats, and in a column of counters.
    let is_dump = coded > size - size / 8 && size < entropy - entropy / 8
        || coded > size - size / 6 && size < entropy / 2 && entropy < length / 2;
    let may_be_counters = 3 * digits > length || coded < size / 2 && length >= 8 * TRIAL as u64;
    // A slice takes from a third more than its share to five times as much, since LZMA starts cold there.
    let telling = (size / 2).clamp(coded + coded / 3, 5 * coded);
    let is_misjudged = |thirds| of_slice(block, thirds, length) < telling;
    coded > size + size / 32 || is_dump || may_be_counters && is_misjudged(1) && is_misjudged(2)
}

/// What all `length` bytes of text would take at LZMA's rate for a slice after so many thirds of them.
fn of_slice(block: &Block, thirds: u64, length: u64) -> u64 {
    let places = texts(block).flatten().skip((length * thirds / 3) as usize);
    let slice = Vec::from_iter(
        places
            .take(TRIAL.min(length as usize / 3))
            .map(|at| block.bytes[at]),
    );
    binary::trial(&slice) as u64 * length / slice.len().max(1) as u64
}

fn texts(block: &Block) -> impl Iterator<Item = Range<usize>> {
    let places = block.places();
    places.filter(|it| it.0.is_modelled()).map(|it| it.1)
}

/// All in bytes.
struct Estimate {
    /// The lesser of two, of which one knows long repeats and the other short ones.
    size: u64,
    /// Of order 0.
    entropy: u64,
    length: u64,
    digits: u64,
}

fn of_texts(block: &Block) -> Option<Estimate> {
    let (overlap, length) = (
        block.overlap?,
        texts(block).map(|it| it.len()).sum::<usize>(),
    );
    if length == 0 {
        return None;
    }
    let mut counts = [0u32; 256];
    for text in texts(block) {
        let step = if text.len() > 1 << 16 { 13 } else { 1 };
        let bytes = block.bytes[text].iter().step_by(step);
        bytes.for_each(|&byte| counts[usize::from(byte)] += step as u32);
    }
    let total: u32 = counts.iter().sum();
    let literals = counts.map(|count| u64::from(log2(total) - log2(count)));
    let entropy: u64 = (counts.iter().zip(literals))
        .map(|(&count, cost)| u64::from(count) * cost)
        .sum();
    let per_byte = entropy / u64::from(total);
    let new = length.saturating_sub(overlap.within_texts) as u64;
    // LZMA pays for each longest match.
    let by_long_repeats = per_byte * new / (8 * BIT) + length as u64 / 6500;

    let mut parser = Parser {
        bytes: &block.bytes,
        literals,
        key: (40 * BIT / per_byte.max(1)).clamp(*KEY.start(), *KEY.end()) as usize,
        places: vec![0; (length / STRIDE).next_power_of_two().clamp(1 << 8, 1 << 21)],
    };
    let chunks = texts(block).flat_map(|text| {
        (text.clone().step_by(CHUNK)).map(move |start| start..text.end.min(start + CHUNK))
    });
    let (period, mut cost, mut parsed) = ((length / CHUNK / SAMPLES).max(1), 0, 0);
    for (index, chunk) in chunks.enumerate() {
        if index % period == period / 2 {
            (cost, parsed) = (
                cost + parser.cost(chunk.clone()),
                parsed + chunk.len() as u64,
            );
        } else {
            chunk.step_by(STRIDE).for_each(|at| parser.enter(at));
        }
    }
    let by_short_repeats = cost / (8 * BIT) * length as u64 / parsed.max(1);
    Some(Estimate {
        size: by_long_repeats.min(by_short_repeats),
        entropy: per_byte * length as u64 / (8 * BIT),
        length: length as u64,
        digits: counts[b'0'.into()..=b'9'.into()].iter().sum::<u32>().into(),
    })
}

/// A greedy parser, as in LZ77.
struct Parser<'a> {
    bytes: &'a [u8],
    /// The cost of each byte outside of a match.
    literals: [u64; 256],
    key: usize,
    /// By a hash of the key there.
    places: Vec<u32>,
}

impl Parser<'_> {
    #[inline]
    fn slot(&self, at: usize) -> usize {
        let bytes = self.bytes[at..].first_chunk().copied().unwrap_or_default();
        let key = u128::from_le_bytes(bytes) << (128 - 8 * self.key);
        let key = (key as u64)
            .wrapping_mul(0xbf58_476d_1ce4_e5b9)
            .rotate_left(32)
            ^ (key >> 64) as u64;
        (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - self.places.len().ilog2())) as usize
    }

    #[inline]
    fn enter(&mut self, at: usize) {
        let slot = self.slot(at);
        self.places[slot] = at as u32;
    }

    /// Each byte has its share of the match around it, which may reach beyond the chunk.
    fn cost(&mut self, chunk: Range<usize>) -> u64 {
        let bytes = self.bytes;
        let mut costs = Vec::from_iter(
            bytes[chunk.clone()]
                .iter()
                .map(|&it| self.literals[usize::from(it)]),
        );
        let mut matched = 0;
        for at in chunk.clone() {
            let source = self.places[self.slot(at)] as usize;
            if (at - chunk.start).is_multiple_of(STRIDE) {
                self.enter(at);
            }
            if at >= 2 && bytes[at - 2..at] == [bytes[at]; 2] {
                costs[at - chunk.start] = costs[at - chunk.start].min(BIT / 4);
            }
            if at < matched || source >= at {
                continue;
            }
            let ahead = bytes[at..].iter().zip(&bytes[source..]).take(LONGEST);
            let ahead = ahead.take_while(|(a, b)| a == b).count();
            let behind = bytes[matched..at]
                .iter()
                .rev()
                .zip(bytes[..source].iter().rev());
            let behind = behind
                .take(LONGEST - ahead)
                .take_while(|(a, b)| a == b)
                .count();
            if ahead >= self.key {
                let share =
                    (u64::from(log2((at - source) as u32)) + 3 * BIT) / (behind + ahead) as u64;
                let covered = (at - behind).max(chunk.start)..(at + ahead).min(chunk.end);
                for place in covered {
                    costs[place - chunk.start] = costs[place - chunk.start].min(share);
                }
                matched = at + ahead;
            }
        }
        costs.iter().sum()
    }
}
