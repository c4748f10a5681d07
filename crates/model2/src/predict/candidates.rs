//! Whole words that a token may turn out to be. Several sources each name one, and counters say
//! which is likeliest, and how likely.
//!
//! The first sources are fixed when the token starts, and drop out when the spelling leaves them.
//! The others are looked up after each byte: the last word that had this beginning, in each of a few
//! contexts.

use bytemuck::{Pod, Zeroable};
use synz_coder::{LargeTable, prefetch, reduce};

use super::history::{History, Word};
use super::place::after;
use crate::engine::{Engine, FORECASTS, Forecast};
use crate::fact::{Context, Fact, Facts, magnitude, ones};
use crate::recipe::Settings;
use crate::weights::Counters;

/// The longest and the steady token match, the copy of an earlier token, and the place's last word.
pub const FIXED: usize = 4;
/// A recipe uses the first so many.
const CONTEXTS: [Context; FORECASTS - FIXED] = [
    Context::of(&[]),
    Context::of(&[Fact::Place, Fact::Partner]),
    Context::of(&[Fact::Token2]),
    Context::of(&[Fact::Place]),
];
/// After so many wrong offers, a token is spelled to its end.
pub const MOST_REFUSALS: usize = 3;

#[derive(Debug, Clone, Copy, Default)]
pub struct Source {
    pub word: Word,
    /// Below 32.
    pub strength: u32,
}

#[derive(Debug, Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct Slot {
    start: u32,
    tag: u16,
    check: u8,
    run: u8,
}

/// The likeliest word.
#[derive(Debug, Clone, Copy, Default)]
pub struct Candidate {
    pub word: Word,
    /// Of 2^16.
    pub probability: u16,
}

/// A bit for each source.
#[derive(Debug, Clone, Copy, Default)]
struct Sources(u8);

impl Sources {
    #[inline(always)]
    fn len(self) -> usize {
        ones(self.0) as usize
    }

    #[inline(always)]
    fn set(&mut self, number: usize, is_member: bool) {
        self.0 = self.0 & !(1 << number) | u8::from(is_member) << number;
    }
}

impl Iterator for Sources {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let first = std::num::NonZero::new(self.0)?.trailing_zeros();
        self.0 &= self.0 - 1;
        Some(first as usize)
    }
}

pub struct Candidates {
    /// Each source's word and strength, and the sources whose word has begun as the token has.
    starts: [u32; FORECASTS],
    tags: [u16; FORECASTS],
    strengths: [u8; FORECASTS],
    alive: Sources,
    table: LargeTable<Slot>,
    hashes: [u32; CONTEXTS.len()],
    settings: &'static Settings,
    /// The token's class, 0 to 3.
    class: usize,
    /// Whether no earlier word had the present beginning.
    is_new: bool,
    /// The slots and checks that this token has visited.
    visited: Vec<(u32, u8)>,
    /// The tokens until one from which the counters learn.
    wait: u32,
    /// The counters that such a token has consulted, each with the tag of the word that it was for.
    bets: Vec<(u16, u16)>,
    refused: [Option<u16>; MOST_REFUSALS],
    refusals: usize,
}

/// A probability of 2^16 on a scale from 0 to 11 that is finer near 1.
#[inline(always)]
pub fn level(probability: u16) -> u32 {
    static LEVELS: [u8; 256] = {
        let (mut levels, mut top) = ([0; 256], 0);
        while top < 256 {
            levels[top] = match top as u8 {
                low @ ..0x80 => (low >> 5) + (low >= 0x0c) as u8,
                0xff => 11,
                high => 4 + high.leading_ones() as u8,
            };
            top += 1;
        }
        levels
    };
    LEVELS[usize::from(probability >> 8)].into()
}

impl Candidates {
    pub fn new(settings: &'static Settings, total: usize) -> Candidates {
        Candidates {
            starts: Default::default(),
            tags: Default::default(),
            strengths: Default::default(),
            alive: Sources(0),
            table: LargeTable::at_least(settings.candidate_slots.of(total)),
            hashes: Default::default(),
            settings,
            class: 0,
            is_new: false,
            visited: Vec::new(),
            wait: 0,
            bets: Vec::new(),
            refused: Default::default(),
            refusals: 0,
        }
    }

    #[inline(always)]
    pub fn begin(&mut self, facts: &Facts, class: usize, fixed: [Source; FIXED]) {
        for (hash, context) in self.hashes.iter_mut().zip(&CONTEXTS) {
            *hash = context.hash(facts, class as u32);
        }
        (self.class, self.is_new, self.refused, self.refusals) =
            (class, false, Default::default(), 0);
        self.alive = Sources(0);
        for (number, Source { word, strength }) in fixed.into_iter().enumerate() {
            self.put(number, word, strength as u8, word.start != 0);
        }
        // With no byte spelled, the empty context says nothing.
        for order in 1..self.settings.candidate_contexts {
            self.look_up(order, 0);
        }
    }

    #[inline(always)]
    fn put(&mut self, number: usize, word: Word, strength: u8, is_alive: bool) {
        (
            self.starts[number],
            self.tags[number],
            self.strengths[number],
        ) = (word.start, word.tag, strength);
        self.alive
            .set(number, is_alive & !self.is_refused(word.tag));
    }

    #[inline(always)]
    fn is_refused(&self, tag: u16) -> bool {
        self.refusals > 0 && self.refused.contains(&Some(tag))
    }

    /// Where a source's word is, or 0, and its strength.
    #[inline(always)]
    pub fn source(&self, number: usize) -> (u32, u32) {
        let is_alive = u32::from(self.alive.0 >> number & 1);
        (
            self.starts[number] * is_alive,
            self.strengths[number].into(),
        )
    }

    /// The slot of the beginning whose hash is `prefix`, in the context with this number.
    #[inline(always)]
    fn visit(&mut self, order: usize, prefix: u32) -> (usize, u8) {
        let key = key(self.hashes[order], prefix);
        let (index, check) = (reduce(key, self.table.len()), (key >> 4) as u8);
        self.visited.push((index as u32, check));
        (index, check)
    }

    #[inline(always)]
    fn look_up(&mut self, order: usize, prefix: u32) {
        let order = order % CONTEXTS.len();
        let (index, check) = self.visit(order, prefix);
        let Slot {
            start,
            tag,
            check: found,
            run,
        } = self.table[index];
        self.put(
            FIXED + order,
            Word { start, tag },
            run,
            (found == check) & (start != 0),
        );
    }

    /// Moves on over `byte`, which ends a beginning of `length` bytes whose hash is `prefix`.
    #[inline(always)]
    pub fn advance(&mut self, history: &History, byte: u8, length: u32, prefix: u32) {
        if self.is_new {
            let (index, _) = self.visit(0, prefix);
            return prefetch(&self.table, index);
        }
        let orders = match length <= self.settings.contexts_until {
            true => self.settings.candidate_contexts,
            false => 1,
        };
        let looked_up = (((1 << orders) - 1) << FIXED) as u8;
        for number in Sources(self.alive.0 & !looked_up) {
            self.alive.set(
                number,
                history.byte(self.starts[number] + length - 1) == byte,
            );
        }
        for order in 0..orders {
            self.look_up(order, prefix);
        }
        self.is_new = self.alive.0 == 0 && self.refusals == 0;
    }

    /// Moves on over the bytes from `start`, which follow `length` others, with no look-up.
    pub fn skip(&mut self, history: &History, length: u32, start: u32) {
        for number in self.alive {
            let rest = history.since(self.starts[number] + length);
            self.alive
                .set(number, rest.starts_with(history.since(start)));
        }
    }

    /// The sources that are alive and have a word with this tag.
    #[inline(always)]
    fn agreeing(&self, tag: u16) -> Sources {
        let same = (0..FORECASTS).fold(0, |same, it| same | u8::from(self.tags[it] == tag) << it);
        Sources(same & self.alive.0)
    }

    /// The likeliest word that has not been refused, after `length` bytes.
    #[inline(always)]
    pub fn best(&mut self, engine: &mut Engine, length: u32) -> Option<Candidate> {
        if self.alive.0 == 0 {
            return None;
        }
        let situation = self.class * 4 + (length as usize).div_ceil(2).min(3);
        let mut best = 0;
        for number in self.alive {
            let context =
                (situation * FORECASTS + number) * 32 + usize::from(self.strengths[number]);
            let probability = self.consult(engine, Counters::source(context), self.tags[number]);
            best = best.max(usize::from(probability) * FORECASTS + number);
        }
        let (probability, number) = ((best / FORECASTS) as u16, best % FORECASTS);
        let word = Word {
            start: self.starts[number],
            tag: self.tags[number],
        };
        let agreeing = self.agreeing(word.tag).len();
        let against = self.alive.len() - agreeing + 2 * self.refusals;
        let support = (agreeing - 1).min(4) * 4 + against.min(3);
        let context = (situation * 12 + level(probability) as usize) * 20 + support;
        let probability = self.consult(engine, Counters::candidate(context), word.tag);
        Some(Candidate { word, probability })
    }

    /// A counter's probability that the word with this tag is right.
    #[inline(always)]
    fn consult(&mut self, engine: &mut Engine, counter: usize, tag: u16) -> u16 {
        if self.wait == 0 {
            self.bets.push((counter as u16, tag));
        }
        engine.counter(counter).probability()
    }

    /// Each source's word on whether `word` is right.
    #[inline(always)]
    pub fn votes(&self, word: Word) -> [Forecast; FORECASTS] {
        std::array::from_fn(|number| {
            let agrees = u32::from(self.tags[number] == word.tag);
            let is_alive = self.alive.0 & 1 << number != 0;
            Forecast {
                symbol: std::hint::select_unpredictable(is_alive, agrees, Forecast::NONE.symbol),
                strength: u32::from(self.strengths[number]) + 31 * agrees,
            }
        })
    }

    #[inline(always)]
    pub fn refuse(&mut self, word: Word) {
        self.alive.0 &= !self.agreeing(word.tag).0;
        self.refused[self.refusals % MOST_REFUSALS] = Some(word.tag);
        self.refusals += 1;
    }

    #[inline(always)]
    pub fn refusals(&self) -> usize {
        self.refusals
    }

    /// Learns that the token was `word`.
    #[inline(always)]
    pub fn end(&mut self, engine: &mut Engine, word: Word) {
        for &(counter, tag) in &self.bets {
            engine.counter(counter.into()).update(tag == word.tag);
        }
        self.wait = self
            .wait
            .checked_sub(1)
            .unwrap_or(self.settings.rating_period - 1);
        let table = &mut *self.table;
        for &(index, check) in &self.visited {
            let slot = &mut table[index as usize];
            let is_known = (slot.check == check) & (slot.start != 0);
            *slot = Slot {
                start: word.start,
                tag: word.tag,
                check,
                run: after(slot.run, slot.tag == word.tag) * u8::from(is_known),
            };
        }
        self.bets.clear();
        self.visited.clear();
    }
}

#[inline(always)]
fn key(context: u32, prefix: u32) -> u32 {
    context.wrapping_add(prefix).wrapping_mul(0x9E37_79B1)
}

/// How long ago a word was last used, 0 to 15.
#[inline(always)]
pub fn age(history: &History, word: Word) -> u32 {
    (magnitude((history.len() - word.start) / 16) / 2).min(15)
}
