//! Whole words that a token may turn out to be. Several sources each name one, and counters say
//! which is likeliest, and how likely.
//!
//! The first sources are fixed when the token starts, and drop out when the spelling leaves them.
//! The others are looked up after each byte: the last word that had this beginning, in each of the
//! recipe's contexts.

use bytemuck::{Pod, Zeroable};
use synz_coder::{LargeTable, hash, prefetch, reduce};

use super::history::{History, Word};
use super::place::after;
use crate::engine::{Engine, FORECASTS, Forecast};
use crate::fact::{Context, Facts, magnitude};
use crate::weights::Counters;

/// The longest and the steady token match, the copy of an earlier token, and the place's last word.
pub const FIXED: usize = 4;
const MOST_CONTEXTS: usize = FORECASTS - FIXED;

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

pub struct Candidates {
    pub sources: [Source; FORECASTS],
    table: LargeTable<Slot>,
    /// The first is always the empty one.
    contexts: &'static [Context],
    hashes: [u32; MOST_CONTEXTS],
    /// The token's class, 0 to 3.
    class: usize,
    /// Whether no earlier word had the present beginning.
    is_new: bool,
    /// The slots and checks that this token has visited.
    visited: Vec<(u32, u8)>,
    /// The counters that this token has consulted, each with the tag of the word that it was for.
    bets: Vec<(u16, u16)>,
    refused: Vec<u16>,
}

/// A probability of 2^16 on a scale from 0 to 11 that is finer near 1.
#[inline(always)]
pub fn level(probability: u16) -> u32 {
    match probability {
        ..0x8000 => u32::from(probability >> 13) + u32::from(probability >= 0x0c00),
        _ => 4 + (!probability).leading_zeros().min(7),
    }
}

impl Candidates {
    pub fn new(slots: usize, contexts: &'static [Context]) -> Candidates {
        Candidates {
            sources: Default::default(),
            table: LargeTable::new(slots),
            contexts,
            hashes: [0; MOST_CONTEXTS],
            class: 0,
            is_new: false,
            visited: Vec::new(),
            bets: Vec::new(),
            refused: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn begin(&mut self, facts: &Facts, class: usize, fixed: [Source; FIXED]) {
        self.sources = Default::default();
        self.sources[..FIXED].copy_from_slice(&fixed);
        for (hash, context) in self.hashes.iter_mut().zip(self.contexts) {
            *hash = context.hash(facts, class as u32);
        }
        (self.class, self.is_new) = (class, false);
        self.refused.clear();
    }

    /// Looks up the words that have begun with the `length` bytes whose hash is `prefix`.
    #[inline(always)]
    pub fn look_up(&mut self, prefix: u32, length: u32) {
        let table = &*self.table;
        // With no byte spelled, the empty context says nothing.
        let first = usize::from(length == 0);
        let last = if self.is_new { 1 } else { self.contexts.len() };
        for order in first..last {
            let key = hash(self.hashes[order], prefix);
            let (index, check) = (reduce(key, table.len()), key as u8);
            self.visited.push((index as u32, check));
            if self.is_new {
                return prefetch(table, index);
            }
            let Slot {
                start,
                tag,
                check: found,
                run,
            } = table[index];
            let start = if found == check { start } else { 0 };
            self.sources[FIXED + order] = Source {
                word: Word { start, tag },
                strength: run.into(),
            };
        }
        self.is_new = length > 0 && self.sources.iter().all(|source| source.word.start == 0);
    }

    /// The likeliest word that has not been refused, after `length` bytes.
    #[inline(always)]
    pub fn best(&mut self, engine: &mut Engine, length: u32) -> Option<Candidate> {
        if self.is_new {
            return None;
        }
        let situation = self.class * 4 + (length as usize).div_ceil(2).min(3);
        let mut best = Candidate::default();
        for (number, source) in self.sources.iter_mut().enumerate() {
            if source.word.start == 0 {
                continue;
            }
            if self.refused.contains(&source.word.tag) {
                source.word.start = 0;
                continue;
            }
            let counter =
                Counters::source((situation * FORECASTS + number) * 32 + source.strength as usize);
            self.bets.push((counter as u16, source.word.tag));
            let probability = engine.counter(counter).probability();
            if probability >= best.probability {
                best = Candidate {
                    word: source.word,
                    probability,
                };
            }
        }
        if best.word.start == 0 {
            return None;
        }
        let (mut alive, mut agreeing) = (0, 0);
        for Source { word, .. } in &self.sources {
            alive += usize::from(word.start != 0);
            agreeing += usize::from(word.start != 0 && word.tag == best.word.tag);
        }
        let support =
            (agreeing - 1).min(4) * 4 + (alive - agreeing + 2 * self.refused.len()).min(3);
        let counter =
            Counters::candidate((situation * 12 + level(best.probability) as usize) * 20 + support);
        self.bets.push((counter as u16, best.word.tag));
        best.probability = engine.counter(counter).probability();
        Some(best)
    }

    /// Each source's word on whether `word` is right.
    #[inline(always)]
    pub fn votes(&self, word: Word) -> [Forecast; FORECASTS] {
        self.sources.map(|source| match source.word.start {
            0 => Forecast::NONE,
            _ => {
                let agrees = source.word.tag == word.tag;
                Forecast::new(agrees, source.strength + 31 * u32::from(agrees))
            }
        })
    }

    #[inline(always)]
    pub fn refuse(&mut self, word: Word) {
        self.refused.push(word.tag);
    }

    #[inline(always)]
    pub fn refusals(&self) -> usize {
        self.refused.len()
    }

    /// Drops the fixed sources that do not have `byte` after `length` bytes.
    #[inline(always)]
    pub fn advance(&mut self, history: &History, length: u32, byte: u8) {
        for Source { word, .. } in &mut self.sources[..FIXED] {
            let goes_on = word.start != 0 && history.byte(word.start + length) == byte;
            word.start = if goes_on { word.start } else { 0 };
        }
    }

    /// Learns that the token was `word`.
    #[inline(always)]
    pub fn end(&mut self, engine: &mut Engine, word: Word) {
        for (counter, tag) in self.bets.drain(..) {
            engine.counter(counter.into()).update(tag == word.tag);
        }
        let table = &mut *self.table;
        for (index, check) in self.visited.drain(..) {
            let slot = &mut table[index as usize];
            let is_known = slot.check == check && slot.start != 0;
            *slot = Slot {
                start: word.start,
                tag: word.tag,
                check,
                run: if is_known {
                    after(slot.run, slot.tag == word.tag)
                } else {
                    0
                },
            };
        }
    }
}

/// How long ago a word was last used, 0 to 15.
#[inline(always)]
pub fn age(history: &History, word: Word) -> u32 {
    (magnitude((history.len() - word.start) / 16) / 2).min(15)
}
