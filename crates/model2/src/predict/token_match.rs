//! The match model for tokens. It keeps each token with the choices and the layout that led to it,
//! and two followers expect these again. The longest jumps to whatever fits best. The steady one
//! stays in step through a changed name, as when a line is repeated with other operands.

use bytemuck::{Pod, Zeroable};
use synz_coder::{LargeTable, prefetch, reduce};
use synz_grammar::TerminalId;

use super::byte_match::is_sampled;
use super::history::{Word, common_suffix};
use crate::engine::Forecast;
use crate::fact::{magnitude, ones};
use crate::recipe::Settings;

/// The model starts afresh when it has this many tokens, which bounds its memory.
pub const MOST_TOKENS: usize = 1 << 21;
const POSITION: u32 = MOST_TOKENS as u32 - 1;
const MOST_ORDERS: usize = 3;
/// The slots in a cache line.
const LINE: usize = 16;
/// How far a match is verified, and how far ahead a follower looks for its way.
const VERIFIED: usize = 16;
const REACH: usize = 8;
/// A match of this length is left only for one that the long order finds.
const SETTLED: u32 = 6;
/// The bits of a record's events that hold choices.
const CHOICE_BITS: u32 = 48;

#[derive(Debug, Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct Record {
    /// A byte for each of its first six choices, then four bits for each of its first four steps
    /// of layout.
    events: u64,
    word: u32,
    tag: u16,
    terminal: u16,
}

/// The records' tags by themselves, which take less of the cache. [`VERIFIED`] zeros come first.
struct Tags(Vec<[u8; 2]>);

impl Tags {
    #[inline(always)]
    fn len(&self) -> usize {
        self.0.len() - VERIFIED
    }

    /// How many tags before the token `at` are the same as the last ones, up to [`VERIFIED`].
    #[inline(always)]
    fn common_length(&self, at: usize) -> u32 {
        let bytes = self.0.as_flattened();
        common_suffix(&bytes[..2 * (at + VERIFIED)], bytes) / 2
    }

    /// How far from the token `at` this tag comes, if within [`REACH`] and before the last token.
    #[inline(always)]
    fn find(&self, at: usize, tag: u16) -> Option<usize> {
        const ONES: u128 = u128::MAX / 0xffff;
        let ahead = &self.0[at + VERIFIED..self.0.len() - 1];
        let Some(&bytes) = ahead.as_flattened().first_chunk::<{ 2 * REACH }>() else {
            return ahead.iter().position(|&later| later == tag.to_le_bytes());
        };
        let differences = u128::from_le_bytes(bytes) ^ (ONES * u128::from(tag));
        let zeros = differences.wrapping_sub(ONES) & !differences & ONES << 15;
        (zeros != 0).then(|| zeros.trailing_zeros() as usize / 16)
    }
}

#[derive(Debug, Clone, Copy, Default)]
struct Follower {
    /// The expected token's index, or 0.
    at: usize,
    length: u32,
    /// One bit for each recent token, set if it was not the expected one.
    misses: u32,
    expected: Record,
    /// Its choices that have not been used.
    choices: u64,
    /// Below 21.
    strength: u32,
    /// What the strength becomes when an event goes against the forecast.
    strayed: u32,
}

impl Follower {
    /// Steps over the newest token.
    #[inline(always)]
    fn follow(&mut self, tags: &Tags, token: Record) {
        if self.at == 0 {
            return;
        }
        let is_hit = self.expected.tag == token.tag;
        self.misses = self.misses << 1 | u32::from(!is_hit);
        self.length = if is_hit { self.length + 1 } else { 0 };
        self.at += if self.expected.terminal == token.terminal {
            1
        } else {
            // Tokens were left out if this one comes soon; otherwise it was put in.
            tags.find(self.at, token.tag).map_or(0, |found| found + 1)
        };
    }

    /// Goes to `at` if the tokens before it match at least as well.
    #[inline(always)]
    fn try_at(&mut self, tags: &Tags, at: usize) {
        if at == 0 || at >= tags.len() || at == self.at {
            return;
        }
        let length = tags.common_length(at);
        if length >= self.length.max(1) {
            (self.at, self.length) = (at, length);
        }
    }

    #[inline(always)]
    fn aim(&mut self, records: &[Record], strength: u32, strayed: u32) {
        self.expected = records[self.at];
        self.choices = self.expected.events % (1 << CHOICE_BITS);
        (self.strength, self.strayed) = (strength, strayed);
        prefetch(records, self.at + 4);
    }

    #[inline(always)]
    fn choice(&mut self, first: u8, count: u32) -> Forecast {
        let mut choices = self.choices;
        while choices != 0 {
            let alternative = (choices as u8).wrapping_sub(first);
            choices >>= 8;
            if u32::from(alternative) < count {
                self.choices = choices;
                return Forecast::new(alternative, self.strength);
            }
        }
        Forecast::NONE
    }
}

pub struct TokenMatch {
    /// The first is no token.
    records: Vec<Record>,
    tags: Tags,
    /// The events of the coming token, and how many choices and steps it has had.
    events: u64,
    choices: u32,
    steps: u32,
    table: LargeTable<u32>,
    /// For each order, how far its rolling hash shifts with each token.
    shifts: &'static [u32],
    /// Each order's hash without the coming token. It chooses a cache line, which can thus be fetched
    /// early, and the token a slot in that line.
    hashes: [u64; MOST_ORDERS],
    files_until: u32,
    followers: [Follower; 2],
}

impl TokenMatch {
    pub fn new(settings: &Settings, total: usize) -> TokenMatch {
        let mut records = Vec::with_capacity((total / 2).min(MOST_TOKENS));
        records.push(Record::default());
        TokenMatch {
            tags: Tags(vec![[0; 2]; VERIFIED + 1]),
            records,
            events: 0,
            choices: 0,
            steps: 0,
            table: LargeTable::at_least(settings.token_slots.of(total)),
            shifts: settings.token_shifts,
            hashes: [0; MOST_ORDERS],
            files_until: settings.files_tokens_until,
            followers: Default::default(),
        }
    }

    /// The index of the coming token.
    #[inline(always)]
    pub fn now(&self) -> u32 {
        self.records.len() as u32
    }

    /// How far the longest match is to be trusted, 0 to 3.
    #[inline(always)]
    pub fn trust(&self) -> u32 {
        const TRUST: [u8; 32] = *b"\0\0\0\x01\x01\x01\x01\x02\x02\x02\x03\x03\x03\x03\x03\x03\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0";
        TRUST[self.followers[0].strength as usize % 32].into()
    }

    /// What each follower expects of a nonterminal with `count` productions from `first` on.
    #[inline(always)]
    pub fn expect_choice(&mut self, first: u16, count: u32) -> [Forecast; 2] {
        let [longest, steady] = &mut self.followers;
        let first = (first as u8).wrapping_add(1);
        [longest.choice(first, count), steady.choice(first, count)]
    }

    #[inline(always)]
    pub fn record_choice(&mut self, first: u16, alternative: u32, expected: [Forecast; 2]) {
        let byte = (first as u8)
            .wrapping_add(1)
            .wrapping_add(alternative as u8);
        self.events |= u64::from(byte).unbounded_shl(self.choices) % (1 << CHOICE_BITS);
        self.choices = self.choices.saturating_add(8);
        self.judge(alternative, expected);
    }

    /// What each follower expects of the next step of layout.
    #[inline(always)]
    pub fn expect_step(&self) -> [Forecast; 2] {
        self.followers
            .each_ref()
            .map(|follower| match follower.at != 0 && self.steps < 16 {
                true => {
                    let step = (follower.expected.events >> (CHOICE_BITS + self.steps)) as u32 % 16;
                    Forecast::new(step, follower.strength)
                }
                false => Forecast::NONE,
            })
    }

    /// `step` is below 16.
    #[inline(always)]
    pub fn record_step(&mut self, step: u32, expected: [Forecast; 2]) {
        self.events |= u64::from(step).unbounded_shl(CHOICE_BITS + self.steps);
        self.steps = (self.steps + 4).min(16);
        self.judge(step, expected);
    }

    #[inline(always)]
    fn judge(&mut self, value: u32, expected: [Forecast; 2]) {
        for (follower, expected) in self.followers.iter_mut().zip(expected) {
            let is_right = expected.symbol == value;
            follower.strength = if is_right {
                follower.strength
            } else {
                follower.strayed
            };
        }
    }

    /// The word that each follower expects for a token of this terminal, and its strength.
    #[inline(always)]
    pub fn expect_word(&self, terminal: TerminalId) -> [(Word, u32); 2] {
        (self.followers.each_ref()).map(|it| (word_of(it.expected, terminal), it.strength))
    }

    /// The word of the token so far before the coming one.
    #[inline(always)]
    pub fn word_before(&self, distance: usize) -> Word {
        let record = self.records.get(self.records.len().wrapping_sub(distance));
        record.map_or_else(Word::default, |record| {
            word_of(*record, TerminalId(record.terminal))
        })
    }

    /// Ends a token. `last_use` is the index of the last one with the same word, or 0.
    #[inline]
    pub fn push(&mut self, terminal: TerminalId, word: Word, last_use: u32) {
        if self.records.len() + 1 >= MOST_TOKENS {
            self.records.truncate(1);
            self.tags.0.truncate(VERIFIED + 1);
            self.followers = Default::default();
        }
        let token = Record {
            events: std::mem::take(&mut self.events),
            word: word.start,
            tag: word.tag,
            terminal: terminal.0,
        };
        (self.choices, self.steps) = (0, 0);
        self.records.push(token);
        self.tags.0.push(word.tag.to_le_bytes());

        let (records, tags, table) = (&self.records[..], &self.tags, &mut *self.table);
        let [longest, steady] = &mut self.followers;
        longest.follow(tags, token);
        steady.follow(tags, token);
        if longest.length <= 1 && last_use != 0 {
            longest.try_at(tags, last_use as usize + 1);
        }
        let term = (u64::from(word.tag) + 1).wrapping_mul(0xD6E8_FEB8_6659_FD93);
        // What a long match covers has been filed before.
        let is_filing = longest.length < self.files_until;
        let line = |hash: u64, slots| reduce((mixed(hash) >> 32) as u32, slots / LINE) * LINE;
        for (hash, &shift) in self.hashes.iter_mut().zip(self.shifts) {
            let (before, whole) = (*hash, hash.wrapping_add(term));
            *hash = whole << shift;
            if !is_filing {
                continue;
            }
            let is_long = shift <= 2;
            if !is_long || is_sampled(before) {
                let index = line(before, table.len()) + (term >> 60) as usize;
                let check = mixed(whole) as u32 & !POSITION;
                let slot = std::mem::replace(&mut table[index], check | records.len() as u32);
                if longest.length < if is_long { VERIFIED as u32 } else { SETTLED } {
                    longest.try_at(tags, (slot ^ check) as usize);
                }
            }
            if !is_long {
                prefetch(table, line(*hash, table.len()));
            }
        }
        let length = longest.length;
        static STRENGTHS: [[u8; 2]; 256] = {
            let (mut strengths, mut length) = ([[0; 2]; 256], 0);
            while length < 256 {
                let strayed = if length < 16 {
                    magnitude(length / 4)
                } else {
                    4
                };
                strengths[length as usize] = [magnitude(length) as u8, 16 + strayed as u8];
                length += 1;
            }
            strengths
        };
        let [strength, strayed] = STRENGTHS[length.min(255) as usize];
        longest.aim(records, strength.into(), strayed.into());

        let is_lost = steady.at == 0 || ones(steady.misses as u8) >= 4;
        if length > steady.length + if is_lost { 0 } else { 12 } {
            (steady.at, steady.length, steady.misses) = (longest.at, length, 1 << length.min(31));
        }
        let misses = steady.misses;
        let strength = match steady.at == longest.at {
            true => 18 + (ones(misses as u8) + ones((misses >> 8) as u8)).min(2),
            false => misses % 4 + 4 * ones((misses >> 2) as u8).min(3),
        };
        steady.aim(records, strength, 16 + (!misses & 1));
    }
}

#[inline(always)]
fn mixed(hash: u64) -> u64 {
    (hash ^ hash >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

#[inline(always)]
fn word_of(record: Record, terminal: TerminalId) -> Word {
    Word {
        start: if record.terminal == terminal.0 {
            record.word
        } else {
            0
        },
        tag: record.tag,
    }
}
