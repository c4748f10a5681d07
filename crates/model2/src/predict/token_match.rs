//! The match model for tokens. It keeps each token with the choices and the layout that led to it,
//! and two followers expect these again. The longest jumps to whatever fits best. The steady one
//! stays in step through a changed name, as when a line is repeated with other operands.

use bytemuck::{Pod, Zeroable};
use synz_coder::{LargeTable, prefetch, reduce};
use synz_grammar::TerminalId;

use super::byte_match::is_sampled;
use super::history::Word;
use crate::engine::Forecast;
use crate::fact::magnitude;
use crate::recipe::Settings;

/// The model starts afresh when it has this many tokens, which bounds its memory.
pub const MOST_TOKENS: usize = 1 << 21;
const POSITION: u32 = MOST_TOKENS as u32 - 1;
const MOST_ORDERS: usize = 3;
/// How far a match is verified, and how far ahead a follower looks for its way.
const VERIFIED: usize = 16;
const REACH: usize = 8;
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
    fn follow(&mut self, records: &[Record], token: Record) {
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
            let mut ahead = records[self.at..records.len() - 1].iter().take(REACH);
            ahead
                .position(|later| later.tag == token.tag)
                .map_or(0, |found| found + 1)
        };
    }

    /// Goes to `at` if the tokens before it match at least as well.
    #[inline(always)]
    fn try_at(&mut self, records: &[Record], at: usize) {
        if at == 0 || at >= records.len() || at == self.at {
            return;
        }
        let pairs = records[..at]
            .iter()
            .rev()
            .zip(records.iter().rev())
            .take(VERIFIED);
        let length = pairs
            .take_while(|(earlier, latest)| earlier.tag == latest.tag)
            .count() as u32;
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
    /// The events of the coming token, and how many choices and steps it has had.
    events: u64,
    choices: u32,
    steps: u32,
    table: LargeTable<u32>,
    /// For each order, how far its rolling hash shifts with each token.
    shifts: &'static [u32],
    hashes: [u64; MOST_ORDERS],
    followers: [Follower; 2],
}

impl TokenMatch {
    pub fn new(settings: &Settings, total: usize) -> TokenMatch {
        let mut records = Vec::with_capacity((total / 2).min(MOST_TOKENS));
        records.push(Record::default());
        TokenMatch {
            records,
            events: 0,
            choices: 0,
            steps: 0,
            table: LargeTable::new(settings.token_slots.of(total)),
            shifts: settings.token_shifts,
            hashes: [0; MOST_ORDERS],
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

        let (records, table) = (&self.records[..], &mut *self.table);
        let [longest, steady] = &mut self.followers;
        longest.follow(records, token);
        steady.follow(records, token);
        if longest.length <= 1 && last_use != 0 {
            longest.try_at(records, last_use as usize + 1);
        }
        let term = (u64::from(word.tag) + 1).wrapping_mul(0xD6E8_FEB8_6659_FD93);
        for (hash, &shift) in self.hashes.iter_mut().zip(self.shifts) {
            *hash = (*hash << shift).wrapping_add(term);
            if shift <= 2 && !is_sampled(*hash) {
                continue;
            }
            let mixed = (*hash ^ *hash >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            let (index, check) = (
                reduce((mixed >> 32) as u32, table.len()),
                mixed as u32 & !POSITION,
            );
            if longest.length < VERIFIED as u32 {
                longest.try_at(records, (table[index] ^ check) as usize);
            }
            table[index] = check | records.len() as u32;
        }
        let length = longest.length;
        longest.aim(
            records,
            magnitude(length).min(15),
            16 + magnitude(length / 4).min(4),
        );

        let is_lost = steady.at == 0 || (steady.misses & 0xff).count_ones() >= 4;
        if length > steady.length + if is_lost { 0 } else { 12 } {
            (steady.at, steady.length, steady.misses) = (longest.at, length, 1 << length.min(31));
        }
        let misses = steady.misses;
        let strength = match steady.at == longest.at {
            true => 18 + (misses & 0xffff).count_ones().min(2),
            false => misses % 4 + 4 * (misses & 0x3fc).count_ones().min(3),
        };
        steady.aim(records, strength, 16 + (!misses & 1));
    }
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
