//! For each context, the last three distinct words that followed it: the source of guesses.
//!
//! The slots of a token are worked on side by side, as arrays without branches, which the compiler
//! turns into vector instructions.

use std::hint::select_unpredictable as select;

use synz_coder::{Isa, Kernel, Lanes, LargeTable, prefetch, reduce};

use super::facts::{Context, Facts};
use super::lexicon::WordId;
use super::plan::MAX_SLOTS;

const RANKS: usize = 3;
/// An entry is a word's id, its initial and its count. An empty one is 0.
const ID_SHIFT: u32 = 12;
const INITIAL_SHIFT: u32 = 4;
const COUNT: u32 = 15;

/// A head, then the entries, latest first. The head has the context's check above eight bits, and
/// in the lowest three how the last word was found (never, first, later, not at all) and whether
/// the one before was first.
type Slot = [u32; 1 + RANKS];
type Column = [u32; MAX_SLOTS];

/// The slots of the present token.
#[derive(Default)]
struct Open {
    heads: Column,
    entries: [Column; RANKS],
    /// The entries again, with 0 for each that has been refused.
    live: [Column; RANKS],
}

pub struct Slots {
    table: LargeTable<Slot>,
    open: Open,
    places: [usize; MAX_SLOTS],
    count: usize,
}

impl Slots {
    pub fn new(entries: usize) -> Slots {
        Slots {
            table: LargeTable::new(entries),
            open: Open::default(),
            places: [0; MAX_SLOTS],
            count: 0,
        }
    }

    /// Finds the slots of a token, ahead of [`Slots::open`] so that memory has time to answer.
    #[inline]
    pub fn locate(&mut self, contexts: &[Context], facts: &Facts) {
        self.count = contexts.len().min(MAX_SLOTS);
        let (table, heads) = (&*self.table, &mut self.open.heads);
        for (index, context) in contexts[..self.count].iter().enumerate() {
            let context = context.hash(facts);
            self.places[index] = reduce((context >> 32) as u32, table.len());
            heads[index] = context as u32 & 0xffff_0000 | 0x100;
            prefetch(table, self.places[index]);
        }
    }

    #[inline]
    pub fn open(&mut self) {
        let (
            table,
            Open {
                heads,
                entries,
                live,
            },
        ) = (&*self.table, &mut self.open);
        for index in 0..self.count {
            let [head, first, second, third] = table[self.places[index]];
            let keep = u32::from(head >> 8 != heads[index] >> 8).wrapping_sub(1);
            heads[index] |= head & keep;
            (entries[0][index], entries[1][index], entries[2][index]) =
                (first & keep, second & keep, third & keep);
        }
        *live = *entries;
    }

    /// The latest word of each slot, or none.
    #[inline(always)]
    pub fn latest(&self) -> impl Iterator<Item = WordId> {
        self.open.entries[0][..self.count]
            .iter()
            .map(|entry| WordId(entry >> ID_SHIFT))
    }

    /// The likeliest word that has not been refused, with its initial.
    #[inline]
    pub fn likeliest(&self) -> Option<(WordId, u8)> {
        let entry = self
            .open
            .live
            .iter()
            .find_map(|rank| rank[..self.count].iter().find(|&&entry| entry != 0))?;
        Some((WordId(entry >> ID_SHIFT), (entry >> INITIAL_SHIFT) as u8))
    }

    /// The words with this initial that have not been refused, likeliest first.
    #[inline]
    pub fn with_initial(&self, initial: u8, words: &mut Vec<WordId>) {
        for rank in &self.open.live {
            for &entry in &rank[..self.count] {
                if (entry >> INITIAL_SHIFT) as u8 == initial && entry != 0 {
                    words.push(WordId(entry >> ID_SHIFT));
                }
            }
        }
    }

    /// Writes what each slot says of `word`, as a number below 128, and takes the word out of play.
    #[inline(always)]
    pub fn weigh(&mut self, isa: Isa, word: WordId, states: &mut Column) {
        match self.count {
            ..=8 => isa.run(Weigh::<8> {
                open: &mut self.open,
                word,
                states,
            }),
            _ => isa.run(Weigh::<MAX_SLOTS> {
                open: &mut self.open,
                word,
                states,
            }),
        }
    }

    /// Files the word that came.
    #[inline]
    pub fn close(&mut self, isa: Isa, word: WordId, initial: u8) {
        let fresh = word.0 << ID_SHIFT | u32::from(initial) << INITIAL_SHIFT;
        match self.count {
            ..=8 => isa.run(Promote::<8> {
                open: &mut self.open,
                fresh,
            }),
            _ => isa.run(Promote::<MAX_SLOTS> {
                open: &mut self.open,
                fresh,
            }),
        }
        let (table, Open { heads, entries, .. }) = (&mut *self.table, &self.open);
        for index in 0..self.count.min(MAX_SLOTS) {
            table[self.places[index]] = [
                heads[index],
                entries[0][index],
                entries[1][index],
                entries[2][index],
            ];
        }
    }
}

struct Weigh<'s, const SLOTS: usize> {
    open: &'s mut Open,
    word: WordId,
    states: &'s mut Column,
}

impl<const SLOTS: usize> Kernel for Weigh<'_, SLOTS> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self) {
        let Open {
            heads,
            entries,
            live,
        } = self.open;
        let mut after = *live;
        let mut states = [0; SLOTS];
        for index in 0..SLOTS {
            let (mut found, mut ahead) = (0, 0);
            for rank in 0..RANKS {
                let entry = live[rank][index];
                let own = select(entry >> ID_SHIFT == self.word.0, entry, 0);
                found |= own;
                ahead += u32::from((found == 0) & (entry != 0));
                after[rank][index] = entry ^ own;
            }
            let count = found & COUNT;
            let grade = u32::from(count > 1) + u32::from(count > 2) + u32::from(count > 6);
            let absent = ahead.min(2) + u32::from(entries[0][index] != 0);
            states[index] =
                8 * select(found != 0, 4 + 4 * ahead + grade, absent) + (heads[index] & 7);
        }
        *live = after;
        self.states[..SLOTS].copy_from_slice(&states);
    }
}

struct Promote<'s, const SLOTS: usize> {
    open: &'s mut Open,
    /// The word's entry, with a count of 0.
    fresh: u32,
}

impl<const SLOTS: usize> Kernel for Promote<'_, SLOTS> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self) {
        let Open {
            heads,
            entries: [firsts, seconds, thirds],
            ..
        } = self.open;
        for index in 0..SLOTS {
            let [first, second, third] = [firsts[index], seconds[index], thirds[index]];
            let is = |entry: u32| entry >> ID_SHIFT == self.fresh >> ID_SHIFT;
            let entry = select(
                is(first),
                first,
                select(is(second), second, select(is(third), third, self.fresh)),
            );
            let how = select(
                is(first),
                1,
                select(entry != self.fresh, 2, select(first != 0, 3, 0)),
            );
            heads[index] = heads[index] & !7 | select(heads[index] & 3 == 1, 4, 0) | how;
            // A word that has come often outlasts a stray one.
            let gives_way = is(third) | (second & COUNT >= (third & COUNT) / 2);
            let last = select(gives_way, second, third.wrapping_sub(1));
            firsts[index] = entry + u32::from(entry & COUNT < COUNT);
            seconds[index] = select(is(first), second, first);
            thirds[index] = select(is(first) | is(second), third, last);
        }
    }
}
