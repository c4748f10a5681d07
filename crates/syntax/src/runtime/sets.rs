//! Sets of lookaheads, as rows of bits in one array.

use std::ops::{Index, IndexMut};

/// Some sets over the same columns.
#[derive(Clone)]
pub struct Sets {
    words: usize,
    bits: Vec<u64>,
}

impl Sets {
    /// `count` empty sets.
    pub fn new(count: usize, columns: usize) -> Self {
        let words = columns.div_ceil(64);
        Self {
            words,
            bits: vec![0; count * words],
        }
    }

    /// The words that one set takes.
    pub fn words(&self) -> usize {
        self.words
    }

    /// All the sets end to end, which can be joined and compared as one.
    pub fn all(&self) -> &[u64] {
        &self.bits
    }

    pub fn all_mut(&mut self) -> &mut [u64] {
        &mut self.bits
    }

    pub fn push(&mut self, set: &[u64]) {
        self.bits.extend_from_slice(set);
    }

    pub fn clear(&mut self) {
        self.bits.clear();
    }
}

impl Index<usize> for Sets {
    type Output = [u64];

    fn index(&self, row: usize) -> &[u64] {
        &self.bits[row * self.words..][..self.words]
    }
}

impl IndexMut<usize> for Sets {
    fn index_mut(&mut self, row: usize) -> &mut [u64] {
        &mut self.bits[row * self.words..][..self.words]
    }
}

pub fn insert(set: &mut [u64], column: usize) {
    set[column / 64] |= 1 << (column % 64);
}

pub fn contains(set: &[u64], column: usize) -> bool {
    set[column / 64] >> (column % 64) & 1 == 1
}

/// Adds `more` to `set`, and says whether it grew.
pub fn join(set: &mut [u64], more: &[u64]) -> bool {
    let mut added = 0;
    for (word, more) in set.iter_mut().zip(more) {
        added |= more & !*word;
        *word |= more;
    }
    added != 0
}

pub fn covers(set: &[u64], part: &[u64]) -> bool {
    set.iter().zip(part).all(|(set, part)| part & !set == 0)
}

pub fn meet(one: &[u64], other: &[u64]) -> bool {
    one.iter().zip(other).any(|(one, other)| one & other != 0)
}

pub fn columns(set: &[u64]) -> impl Iterator<Item = usize> {
    set.iter().enumerate().flat_map(|(index, &word)| {
        let words = std::iter::successors(Some(word), |word| Some(word & word.wrapping_sub(1)));
        words
            .take_while(|&word| word != 0)
            .map(move |word| 64 * index + word.trailing_zeros() as usize)
    })
}
