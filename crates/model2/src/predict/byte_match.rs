//! The match model for bytes: it finds where the last bytes of the history came before, and expects
//! what followed them there.
//!
//! One follower keeps to the longest match, and recovers from a changed byte. The other takes the
//! latest occurrence of the shortest order.

use synz_coder::{Coder, LargeTable, prefetch, reduce};

use super::history::{History, VERIFIED};
use super::word::{class_of, is_in_part};
use crate::engine::Engine;
use crate::fact::magnitude;
use crate::recipe::Settings;
use crate::weights::Counters;

const MOST_ORDERS: usize = 4;
/// A slot has a position in its low bits, and a check above them.
const POSITION: u32 = (1 << 28) - 1;
/// A follower gives up after more misses than this in sixteen bytes.
const MOST_MISSES: u32 = 5;
const PENALTIES: usize = 1 << 14;

#[derive(Debug, Clone, Copy, Default)]
pub struct Follower {
    /// The expected byte's position, or 0.
    pub at: u32,
    /// The bytes that have matched in a row.
    pub length: u32,
    /// One bit for each recent byte, set if it was not the expected one.
    misses: u32,
    /// How many of the last sixteen bits are set.
    recent_misses: u32,
}

impl Follower {
    #[inline(always)]
    fn new(at: u32, length: u32) -> Follower {
        Follower {
            at,
            length,
            ..Follower::default()
        }
    }

    #[inline(always)]
    fn hit(&mut self) {
        self.recent_misses -= self.misses >> 15 & 1;
        (self.at, self.length, self.misses) = (self.at + 1, self.length + 1, self.misses << 1);
    }

    /// Below 60.
    #[inline(always)]
    pub fn strength(self) -> u32 {
        magnitude(self.length).min(14) + 15 * self.recent_misses.min(3)
    }

    #[inline(always)]
    fn follow(&mut self, history: &History, byte: u8) {
        if self.at == 0 {
            return;
        }
        let expected = history.byte(self.at);
        if expected == byte {
            return self.hit();
        }
        self.recent_misses += !self.misses >> 15 & 1;
        (self.length, self.misses) = (0, self.misses << 1 | 1);
        self.at = match byte {
            _ if self.recent_misses > MOST_MISSES => 0,
            // The tokens stay in step, though one is longer.
            0 => (history.word(self.at)).map_or(0, |rest| self.at + rest.len() as u32 + 1),
            _ => self.at + u32::from(expected != 0),
        };
        if self.at >= history.len() {
            self.at = 0;
        }
    }

    /// A match that has seldom failed is worth more than its present length.
    #[inline(always)]
    fn merit(self) -> u32 {
        let is_recovering =
            self.at != 0 && self.misses != 0 && self.misses & (self.misses - 1) == 0;
        self.length + u32::from(is_recovering) * 12
    }
}

/// A match model's longest order is for long repeats over a small alphabet. It finds those soon
/// enough if it files only the hashes that pass this test.
#[inline(always)]
pub fn is_sampled(hash: u64) -> bool {
    hash >> 60 == 5
}

pub struct ByteMatch {
    pub longest: Follower,
    pub latest: Follower,
    table: LargeTable<u32>,
    /// For each order but the long one, the bits that it takes of the last sixteen bytes.
    masks: Vec<u128>,
    files_every_byte: bool,
    /// The slots and checks of the hashes one byte ago. They have had that long to be fetched.
    pending: [(usize, u32); MOST_ORDERS],
    pending_orders: usize,
    sure_from: u32,
    /// After a long match mispredicts in some order-3 context, the mixer is not skipped there
    /// until the match has been right this many times.
    miss_penalty: u8,
    penalties: Box<[u8; PENALTIES]>,
}

impl ByteMatch {
    pub fn new(settings: &Settings, total: usize) -> ByteMatch {
        ByteMatch {
            longest: Follower::default(),
            latest: Follower::default(),
            table: LargeTable::at_least(settings.match_slots.of(total)),
            masks: settings
                .byte_orders
                .iter()
                .map(|order| !0 << (128 - 8 * order))
                .collect(),
            files_every_byte: settings.files_every_byte,
            pending: [(0, 0); MOST_ORDERS],
            pending_orders: 0,
            sure_from: settings.sure_from,
            miss_penalty: settings.miss_penalty,
            penalties: Box::new([0; PENALTIES]),
        }
    }

    /// Starts a token for which the token match expects the word at `start`, or 0.
    #[inline(always)]
    pub fn begin(&mut self, history: &History, start: u32) {
        if start != 0 && start != self.longest.at && self.longest.length < 16 {
            let length = history.common_length(start);
            if length >= self.longest.length {
                self.longest = Follower::new(start, length);
            }
        }
    }

    #[inline(always)]
    fn penalty(&mut self, tail: u64) -> &mut u8 {
        &mut self.penalties[reduce(((tail as u32) << 8).wrapping_mul(0x9E37_79B1), PENALTIES)]
    }

    /// Whether the match is so long that one decision can stand in for the mixer.
    #[inline(always)]
    pub fn is_sure(&mut self, tail: u64) -> bool {
        self.longest.length >= self.sure_from && *self.penalty(tail) == 0
    }

    /// Codes whether a sure match is right. `bytes` are the last one and the expected one.
    #[inline(always)]
    pub fn confirm(
        &self,
        engine: &mut Engine,
        coder: &mut Coder,
        bytes: [u8; 2],
        is_right: bool,
    ) -> bool {
        let [last, expected] = bytes.map(|byte| usize::from(class_of(byte)) / 2);
        let context = (magnitude(self.longest.length).min(31) as usize * 4 + last) * 4 + expected;
        engine
            .counter(Counters::sure_match(context))
            .code(coder, is_right)
    }

    /// Moves on over a byte of a run.
    #[inline(always)]
    pub fn hit(&mut self) {
        self.longest.hit();
    }

    #[inline(always)]
    pub fn end_run(&mut self) {
        (self.latest, self.pending_orders) = (Follower::default(), 0);
    }

    /// Moves the longest match on over `byte`, which has joined the history. `tail` is what came before it.
    #[inline(always)]
    pub fn follow(&mut self, history: &History, tail: u64, byte: u8) {
        let length = self.longest.length;
        self.longest.follow(history, byte);
        if 2 * length >= self.sure_from {
            let (is_hit, miss_penalty) = (self.longest.length > 0, self.miss_penalty);
            let penalty = self.penalty(tail);
            *penalty = match is_hit {
                true => penalty.saturating_sub(1),
                false => penalty.saturating_add(miss_penalty),
            };
        }
    }

    /// Looks for a better match, after [`ByteMatch::follow`] of the same byte.
    #[inline(always)]
    pub fn search(&mut self, history: &History, byte: u8, follows_latest: bool) {
        if follows_latest {
            self.latest.follow(history, byte);
        }
        if self.pending_orders > 0 {
            self.look_up(history, follows_latest);
        }
        // What a long match covers has been filed before.
        if self.longest.length < self.sure_from.max(VERIFIED) {
            self.locate(history, byte);
        }
    }

    /// Moves on over the bytes from `start`, which joined the history at once.
    #[inline(always)]
    pub fn skip(&mut self, history: &History, start: u32) {
        let (
            bytes,
            Follower {
                at, length, misses, ..
            },
        ) = (history.since(start), self.longest);
        let count = bytes.len() as u32;
        let is_followed = at != 0
            && match count <= VERIFIED {
                true => history.common_length(at + count) >= count,
                false => history.since(at).starts_with(bytes),
            };
        self.longest = Follower::default();
        if is_followed {
            let misses = misses.unbounded_shl(count);
            let recent_misses = if misses == 0 {
                0
            } else {
                (misses & 0xffff).count_ones()
            };
            self.longest = Follower {
                at: at + count,
                length: length + count,
                misses,
                recent_misses,
            };
        }
        self.end_run();
    }

    /// Hashes the orders that are filed here, and asks for their slots.
    #[inline(always)]
    fn locate(&mut self, history: &History, byte: u8) {
        let mix = |sum: u64, bytes: u64| {
            (sum.rotate_left(32) ^ bytes).wrapping_mul(0x9E37_79B9_7F4A_7C15)
        };
        let [.., last] = history.last();
        let sample = mix(0, last);
        // A match in prose starts with a word. In digits or another script, it can start anywhere.
        let is_filed = self.files_every_byte
            || !is_in_part(byte)
            || !byte.is_ascii_lowercase() && mix(0, last >> 32) >> 62 == 0;
        if !is_filed && !is_sampled(sample) {
            return;
        }
        let (table, groups) = (&*self.table, history.last());
        let mut file = |hash: u64| {
            let hash = mix(hash, 0);
            let index = reduce((hash >> 32) as u32, table.len());
            self.pending[self.pending_orders % MOST_ORDERS] = (index, hash as u32 & !POSITION);
            self.pending_orders += 1;
            prefetch(table, index);
        };
        if is_filed {
            for &mask in &self.masks {
                file(mix(
                    mix(0, groups[4] & mask as u64),
                    last & (mask >> 64) as u64,
                ));
            }
        }
        if is_sampled(sample) {
            file(groups.into_iter().fold(0, mix));
        }
    }

    /// Files the present position under the pending hashes, and tries what was there.
    #[inline(always)]
    fn look_up(&mut self, history: &History, follows_latest: bool) {
        let (table, orders) = (&mut *self.table, std::mem::take(&mut self.pending_orders));
        for (order, &(index, check)) in self.pending[..orders].iter().enumerate() {
            let at = std::mem::replace(&mut table[index], check | history.len()) ^ check;
            let is_for_latest = order == 0 && follows_latest;
            let is_wanted =
                is_for_latest || at != self.longest.at && self.longest.length < VERIFIED;
            if at == 0 || at >= history.len() || !is_wanted {
                continue;
            }
            let length = history.common_length(at);
            if length > self.longest.merit() {
                self.longest = Follower::new(at, length);
            }
            if is_for_latest && length > 1 && at != self.latest.at {
                self.latest = Follower::new(at, length);
            }
        }
    }
}
