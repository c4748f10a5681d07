//! The match model: an earlier place in the text that is expected to go on as this one does.
//!
//! There is one match at a time, and it has three sources. The latest place with the same order-6
//! context serves most text. A [`LongIndex`] finds repeats that are far away or over a small
//! alphabet. [`Recovery`] finds a long match again after an insertion or a deletion.

use std::hint::select_unpredictable;

use synz_coder::LargeTable;

use crate::context::Contexts;
use crate::recency::{ORDER, Slot};
use crate::text::{LONGEST_SUFFIX, START, before, common_suffix, room, scatter};

pub const LENGTH_CLASSES: usize = 16;
pub const MATCH_STATES: usize = LENGTH_CLASSES * 8;

/// Lengths are counted up to this.
const LONGEST: u32 = 255;
/// The most credit that outlasts a miss.
const MOST_SPARE_CREDIT: u32 = 28;

static CLASS_OF_LENGTH: [u8; 256] = {
    const LEAST: [u8; LENGTH_CLASSES] = [0, 1, 2, 3, 4, 6, 8, 12, 16, 20, 24, 32, 48, 64, 128, 255];
    let (mut classes, mut length) = ([0; 256], 1);
    while length < 256 {
        let class = classes[length - 1];
        classes[length] = class + (length as u8 == LEAST[class as usize + 1]) as u8;
        length += 1;
    }
    classes
};

#[derive(Debug, Clone, Copy)]
pub struct Match {
    /// The position of the byte that it predicts, which is before the one being coded.
    pub source: usize,
    /// The bytes that have agreed since the last that did not.
    pub length: u32,
    /// The length that a candidate must beat. It is at least `length`, and a miss only halves it,
    /// so that a long match outlives a changed byte.
    credit: u32,
}

impl Match {
    pub const NONE: Match = Match {
        source: START - 1,
        length: 0,
        credit: 0,
    };

    #[inline(always)]
    pub fn length_class(self) -> usize {
        usize::from(CLASS_OF_LENGTH[self.length as usize % 256]) % LENGTH_CLASSES
    }

    /// Below [`MATCH_STATES`]: its length, and how good it was before its last miss.
    #[inline(always)]
    pub fn state(self) -> usize {
        self.length_class() * 8 + (self.credit - self.length + 3) as usize / 4 % 8
    }

    #[inline(always)]
    pub fn hit(&mut self, count: usize) {
        self.source += count;
        let count = (count as u32).min(LONGEST - self.length);
        self.length += count;
        self.credit += count;
    }

    #[inline(always)]
    pub fn miss(&mut self) {
        self.source += 1;
        self.length = 0;
        self.credit = (self.credit / 2).min(MOST_SPARE_CREDIT);
    }

    /// After `byte`, goes to `source` if that is better. `slot` is what the order-6 context had
    /// before the byte, and `source` is after its byte. The slot's check stands in for a look at
    /// the text, which would wait for memory.
    #[inline(always)]
    pub fn offer(&mut self, slot: Slot, source: usize, byte: u8) {
        // A place that had another byte still gives the alignment, as in a column of numbers.
        let agrees = slot.byte() == byte;
        let credit = select_unpredictable(agrees, ORDER + 1, ORDER / 2);
        let is_better = (slot.state() != 0) & (self.credit < credit);
        self.source = select_unpredictable(is_better, source, self.source);
        self.length = select_unpredictable(is_better, credit * u32::from(agrees), self.length);
        self.credit = select_unpredictable(is_better, credit, self.credit);
    }
}

/// Positions by a hash of the 16 or 40 bytes before them, or of a separator and the four bytes
/// after it, which is how a hash or a key is known again. It is searched and filled only after
/// literals: new text has many of those, and so has a repeat that has not been found yet.
///
/// An entry has a check, and below that the low bits of a position.
pub struct LongIndex {
    entries: LargeTable<u32>,
    /// One less than the number of entries that are used.
    mask: usize,
}

impl LongIndex {
    /// After a match of this length has failed, any context counts.
    const URGENT: u32 = 20;
    /// So a match is at most 16 MiB away.
    const POSITION_BITS: u32 = 24;
    const POSITION_MASK: u32 = (1 << Self::POSITION_BITS) - 1;

    pub fn new(length: usize) -> LongIndex {
        LongIndex {
            entries: LargeTable::new(Self::memory(length) / size_of::<u32>()),
            mask: Self::entries(length) - 1,
        }
    }

    pub fn memory(length: usize) -> usize {
        room(Self::entries(length) * size_of::<u32>())
    }

    fn entries(length: usize) -> usize {
        (length / 8).next_power_of_two().clamp(1 << 10, 1 << 22)
    }

    /// Enters `position` under the keys that it has, and takes a position that it replaces if that
    /// is better than `current`. `lost` is the length of a match that has just failed, or 0.
    #[inline(always)]
    pub fn search(&mut self, current: &mut Match, text: &[u8], position: usize, lost: u32) {
        let last = before(text, position);
        if matches!((last >> 32) as u8, 0..=b'*' | b',' | b'=') {
            self.exchange(
                current,
                text,
                position,
                scatter(last & 0xff_ffff_ffff),
                false,
            );
        }
        // The hash says which eighth of the contexts count, so a repeat has the same ones.
        let mut hash = scatter(scatter(last) ^ before(text, position - 8));
        let is_urgent = lost >= Self::URGENT;
        if hash >> 61 == 0 || is_urgent {
            hash = scatter(hash ^ hash >> 32);
            if hash >> 63 == 0 {
                for back in [16, 24, 32] {
                    hash = scatter(hash.rotate_left(32) ^ before(text, position - back));
                }
            }
            self.exchange(current, text, position, hash, is_urgent);
        }
    }

    #[inline(always)]
    fn exchange(
        &mut self,
        current: &mut Match,
        text: &[u8],
        position: usize,
        hash: u64,
        is_urgent: bool,
    ) {
        let index = (hash >> 40) as usize & self.mask;
        let new =
            ((hash >> 32) as u32) << Self::POSITION_BITS | position as u32 & Self::POSITION_MASK;
        let old = std::mem::replace(&mut self.entries[index], new);
        let source = position.wrapping_sub((new.wrapping_sub(old) & Self::POSITION_MASK) as usize);
        if (old ^ new) >> Self::POSITION_BITS == 0 && (START..position).contains(&source) {
            let length = common_suffix(text, source, position);
            if length == LONGEST_SUFFIX && is_urgent {
                // In text that is like itself at all scales, the oldest place goes on longest.
                self.entries[index] = old;
            }
            if length > current.credit || length == LONGEST_SUFFIX {
                *current = Match {
                    source,
                    length,
                    credit: length,
                };
            }
        }
    }
}

/// For a while after a long match has failed, looks for it a few bytes to either side. No index
/// would find it there, since runs enter nothing.
#[derive(Default)]
pub struct Recovery {
    /// How far back the lost match was.
    distance: usize,
    /// The position at which the search ends.
    until: usize,
}

impl Recovery {
    /// The places that are tried, and the bytes for which the search goes on.
    const WINDOW: usize = 32;
    /// The shortest match that is looked for.
    const SHORTEST: u32 = 64;
    /// A match of this length ends the search.
    const ENOUGH: u32 = 8;
    /// The credit that a place gets for being near the lost match.
    const BONUS: u32 = 16;

    /// `lost` has mispredicted the byte at `position`.
    #[inline(always)]
    pub fn start(&mut self, lost: Match, position: usize) {
        let distance = position - lost.source;
        if lost.length >= Self::SHORTEST
            && distance > Self::WINDOW
            && lost.source > START + Self::WINDOW
        {
            let until = position + Self::WINDOW;
            *self = Recovery { distance, until };
        }
    }

    #[inline(always)]
    pub fn search(&self, current: &mut Match, text: &[u8], position: usize, contexts: Contexts) {
        if position < self.until && current.length < Self::ENOUGH {
            let first = position - self.distance - Self::WINDOW / 2;
            let mut places = Self::places_after(&text[first - 3..], contexts);
            while places != 0 {
                let source = first + places.trailing_zeros() as usize;
                let length = common_suffix(text, source, position);
                if length > current.length || length == current.credit {
                    let credit = length + Self::BONUS;
                    *current = Match {
                        source,
                        length,
                        credit,
                    };
                }
                places &= places - 1;
            }
        }
    }

    /// A bit for each place in the window where the last three bytes stand.
    #[inline(always)]
    fn places_after(window: &[u8], contexts: Contexts) -> u32 {
        let window: &[u8; Self::WINDOW + 2] =
            window.first_chunk().expect("the window is in the past");
        let [third, second, first, ..] = contexts.order(3).to_le_bytes();
        let mut fits = [0; Self::WINDOW];
        for (at, fits) in fits.iter_mut().enumerate() {
            *fits = u8::from(
                (window[at] == first) & (window[at + 1] == second) & (window[at + 2] == third),
            );
        }
        if fits == [0; Self::WINDOW] {
            return 0;
        }
        // The product has the low bit of each byte in its top byte.
        let bits =
            |&eight| (u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u32;
        let eights = fits.as_chunks().0.iter().rev();
        eights.fold(0, |places, eight| places << 8 | bits(eight))
    }
}
