//! The match model for bytes: it finds where the last bytes of the history came before, and expects
//! what followed them there.
//!
//! One follower keeps to the longest match, and recovers from a changed byte. The other takes the
//! latest occurrence of the shortest order.

use synz_coder::{Coder, LargeTable, prefetch, reduce};

use super::history::{History, VERIFIED};
use crate::engine::Engine;
use crate::fact::magnitude;
use crate::recipe::Settings;
use crate::weights::Counters;

pub const MOST_ORDERS: usize = 4;
/// A slot has a position in its low bits, and a check above them.
const POSITION: u32 = (1 << 28) - 1;
const PENALTIES: usize = 1 << 14;

#[derive(Debug, Clone, Copy, Default)]
pub struct Follower {
    /// The expected byte's position, or 0.
    pub at: u32,
    /// The bytes that have matched in a row.
    pub length: u32,
    /// One bit for each recent byte, set if it was not the expected one.
    misses: u32,
}

impl Follower {
    /// Below 60.
    #[inline(always)]
    pub fn strength(self) -> u32 {
        magnitude(self.length).min(14) + 15 * ((self.misses & 0xffff).count_ones().min(3))
    }

    #[inline(always)]
    fn follow(&mut self, history: &History, byte: u8) {
        if self.at == 0 {
            return;
        }
        let expected = history.byte(self.at);
        self.misses <<= 1;
        if expected == byte {
            (self.at, self.length) = (self.at + 1, self.length + 1);
            return;
        }
        (self.length, self.misses) = (0, self.misses | 1);
        self.at = match byte {
            _ if (self.misses & 0xffff).count_ones() > 8 => 0,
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
        let is_recovering = self.at != 0 && self.misses.is_power_of_two();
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
    /// For each order, how far its rolling hash shifts with each byte. The shortest is first.
    shifts: &'static [u32],
    hashes: [u64; MOST_ORDERS],
    /// The slots and checks of the hashes one byte ago. They have had that long to be fetched.
    pending: [(usize, u32); MOST_ORDERS],
    pending_orders: usize,
    follows_latest: bool,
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
            table: LargeTable::new(settings.match_slots.of(total)),
            shifts: settings.byte_shifts,
            hashes: [0; MOST_ORDERS],
            pending: [(0, 0); MOST_ORDERS],
            pending_orders: 0,
            follows_latest: settings.is_thorough,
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
                self.longest = Follower {
                    at: start,
                    length,
                    misses: 0,
                };
            }
        }
    }

    #[inline(always)]
    fn penalty(&mut self, tail: u64) -> &mut u8 {
        &mut self.penalties[reduce(((tail as u32) << 8).wrapping_mul(0x9E37_79B1), PENALTIES)]
    }

    /// The expected byte, if the match is so long that one decision can stand in for the mixer.
    #[inline(always)]
    pub fn sure_byte(&mut self, history: &History, tail: u64) -> Option<u8> {
        let is_sure = self.longest.length >= self.sure_from && *self.penalty(tail) == 0;
        is_sure.then(|| history.byte(self.longest.at))
    }

    /// Codes whether [`ByteMatch::sure_byte`] is right.
    #[inline(always)]
    pub fn confirm(
        &self,
        engine: &mut Engine,
        coder: &mut Coder,
        bytes: [u8; 2],
        is_right: bool,
    ) -> bool {
        let [last, expected] = bytes.map(|byte| usize::from(super::word::class_of(byte)) / 2);
        let context = (magnitude(self.longest.length).min(31) as usize * 4 + last) * 4 + expected;
        engine
            .counter(Counters::sure_match(context))
            .code(coder, is_right)
    }

    /// Moves on over `byte`, which has joined the history. `tail` is what came before it.
    #[inline(always)]
    pub fn update(&mut self, history: &History, tail: u64, byte: u8) {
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
        if self.follows_latest {
            self.latest.follow(history, byte);
        }
        self.look_up(history);
        self.roll(byte);
        // What a long match covers has been filed before.
        self.pending_orders = 0;
        if self.longest.length < self.sure_from.max(VERIFIED) {
            self.locate();
        }
    }

    /// Moves on over the bytes from `start`, which joined the history at once.
    #[inline(always)]
    pub fn skip(&mut self, history: &History, start: u32) {
        let bytes = history.since(start);
        for follower in [&mut self.longest, &mut self.latest] {
            *follower = match follower.at != 0 && history.since(follower.at).starts_with(bytes) {
                true => Follower {
                    at: follower.at + bytes.len() as u32,
                    length: follower.length + bytes.len() as u32,
                    misses: follower.misses.unbounded_shl(bytes.len() as u32),
                },
                false => Follower::default(),
            };
        }
        bytes.iter().for_each(|&byte| self.roll(byte));
        self.pending_orders = 0;
    }

    #[inline(always)]
    fn roll(&mut self, byte: u8) {
        let term = (u64::from(byte) + 1).wrapping_mul(0xD6E8_FEB8_6659_FD93);
        for (hash, &shift) in self.hashes.iter_mut().zip(self.shifts) {
            *hash = (*hash << shift).wrapping_add(term);
        }
    }

    #[inline(always)]
    fn locate(&mut self) {
        let table = &*self.table;
        let longest = self.hashes[(self.shifts.len() - 1) % MOST_ORDERS];
        self.pending_orders = self.shifts.len() - usize::from(!is_sampled(longest));
        for (pending, &hash) in self
            .pending
            .iter_mut()
            .zip(&self.hashes[..self.pending_orders])
        {
            let mixed = (hash ^ hash >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            *pending = (
                reduce((mixed >> 32) as u32, table.len()),
                mixed as u32 & !POSITION,
            );
            prefetch(table, pending.0);
        }
    }

    /// Files the present position under the pending hashes, and tries what was there.
    #[inline(always)]
    fn look_up(&mut self, history: &History) {
        let table = &mut *self.table;
        for (order, &(index, check)) in self.pending[..self.pending_orders].iter().enumerate() {
            let at = std::mem::replace(&mut table[index], check | history.len()) ^ check;
            let is_for_latest = order == 0 && self.follows_latest;
            let is_wanted =
                is_for_latest || at != self.longest.at && self.longest.length < VERIFIED;
            if at == 0 || at >= history.len() || !is_wanted {
                continue;
            }
            let length = history.common_length(at);
            let found = Follower {
                at,
                length,
                misses: 0,
            };
            if length > self.longest.merit() {
                self.longest = found;
            }
            if is_for_latest && length > 1 && at != self.latest.at {
                self.latest = found;
            }
        }
    }
}
