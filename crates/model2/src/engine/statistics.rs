//! A prior's statistics: a hashed table, read where it lies, of what followed each context in the
//! training data.
//!
//! A cell of eight bytes is one dense entry or two sparse ones. A sparse entry has the form of a
//! [`Recency`] slot: the three likeliest lanes, and a category for their odds. A dense entry has
//! three bits for the probability of each lane; of the sixteen bits between them, twelve are its
//! check and four its category.

use std::hint::select_unpredictable;

use synz_coder::{Lanes, reduce};

use super::alphabet::NODES;
use super::recency::{CHECK, Recency};

pub type Cell = [u8; 8];

pub const DENSE_CLASSES: u64 = 0x7777_7777_7777_7777;
const DENSE_CHECK: u64 = 0x8888_8888_8888_0000;
/// A dense entry's category is above 0 and below this.
pub const DENSE_CATEGORIES: usize = 16;

/// The form of a context's entries.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Density {
    Sparse,
    Dense,
}

#[derive(Debug, Clone, Copy)]
pub struct Statistics<'p> {
    /// A multiple of [`NODES`] long, and not empty.
    cells: &'p [Cell],
}

impl Default for Statistics<'_> {
    fn default() -> Self {
        Statistics {
            cells: &[[0; 8]; NODES],
        }
    }
}

impl<'p> Statistics<'p> {
    pub fn new(cells: &'p [Cell]) -> Option<Self> {
        match cells.len() {
            0 => Some(Statistics::default()),
            length => length.is_multiple_of(NODES).then_some(Statistics { cells }),
        }
    }

    pub fn from_bytes(bytes: &'p [u8]) -> Option<Self> {
        let (cells, rest) = bytes.as_chunks();
        Statistics::new(cells).filter(|_| rest.is_empty())
    }

    #[inline(always)]
    pub fn cells(self) -> &'p [Cell] {
        self.cells
    }

    /// The context's entry for the node with this number.
    #[inline(always)]
    pub fn read(self, context: u32, node: usize, density: Density) -> Entry {
        let cell = u64::from_le_bytes(self.cells[home(context, self.cells.len()) ^ node]);
        Entry(match density {
            Density::Sparse => {
                let [first, second] =
                    [cell as u32, (cell >> 32) as u32].map(|it| it ^ check(context));
                Recency::read(first.min(second), 0).0.into()
            }
            Density::Dense => {
                select_unpredictable((cell ^ dense_check(context)) & DENSE_CHECK == 0, cell, 0)
            }
        })
    }
}

/// What a prior knows of one node of one context.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Entry(u64);

impl Entry {
    pub const NONE: Entry = Entry(0);

    #[inline(always)]
    pub fn classes<L: Lanes>(self, density: Density) -> L {
        match density {
            Density::Sparse => Recency(self.0 as u32).classes(),
            Density::Dense => L::spread(self.0 & DENSE_CLASSES),
        }
    }

    /// It is 0 for [`Entry::NONE`].
    #[inline(always)]
    pub fn category(self, density: Density) -> usize {
        match density {
            Density::Sparse => Recency(self.0 as u32).state(),
            Density::Dense => ((self.0 & 0x8888) * 0x249) as usize >> 12 & 15,
        }
    }
}

/// Where a context's root node is in a table of `length`. Node `n` is at `home ^ n`, so that the
/// common nodes share a cache line, and the contexts that share it do not all want the same slots.
#[inline(always)]
pub fn home(context: u32, length: usize) -> usize {
    reduce(context, length)
}

/// The bits of a context's hash that its slots keep.
#[inline(always)]
pub fn check(context: u32) -> u32 {
    context << CHECK.trailing_zeros()
}

/// The context's hash, spread over a word.
#[inline(always)]
fn dense_check(context: u32) -> u64 {
    u64::from(context).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

pub fn dense_entry(context: u32, classes: u64, category: usize) -> u64 {
    let spread = (0..4).map(|bit| (category as u64 >> bit & 1) << (4 * bit + 3));
    dense_check(context) & DENSE_CHECK | classes | spread.sum::<u64>()
}
