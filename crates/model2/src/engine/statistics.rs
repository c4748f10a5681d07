//! A prior's statistics: a hashed table, read where it lies, of what followed each context in the
//! training data.
//!
//! A cell of eight bytes is one dense entry or two sparse ones. A sparse entry has the form of a
//! [`Recency`] slot: the three likeliest lanes, and a category for their odds. A dense entry has
//! three bits for the probability of each lane; of the sixteen bits between them, twelve are its
//! check and four its category.

use std::hint::select_unpredictable;

use synz_coder::{prefetch, reduce};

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

    /// The cell of a context's root node, which is asked for at once.
    #[inline(always)]
    pub fn locate(self, context: u64) -> usize {
        let home = home(context, self.cells.len());
        prefetch(self.cells, home);
        home
    }

    /// This table's entry for a context's node, or `other` if it has none.
    #[inline(never)]
    pub fn prefer(
        self,
        other: (u64, usize),
        context: u64,
        node: usize,
        density: Density,
    ) -> (u64, usize) {
        match self.read(home(context, self.cells.len()) ^ node, context, density) {
            (_, 0) => other,
            entry => entry,
        }
    }

    /// The classes and the category of an entry. The category is 0 if there is none.
    #[inline(always)]
    pub fn read(self, index: usize, context: u64, density: Density) -> (u64, usize) {
        let cell = u64::from_le_bytes(self.cells[index]);
        match density {
            Density::Sparse => {
                let [first, second] = [cell as u32, (cell >> 32) as u32];
                let check = check(context);
                let entry = select_unpredictable(first & CHECK == check, first, second);
                let entry = Recency::read(entry, check);
                (entry.classes(), entry.state())
            }
            Density::Dense => {
                let is_found = (cell ^ dense_check(context)) & DENSE_CHECK == 0;
                let category = ((cell & 0x8888) * 0x249) as usize >> 12 & 15;
                let category = select_unpredictable(is_found, category, 0);
                (cell & DENSE_CLASSES, category)
            }
        }
    }
}

/// Where a context's root node is in a table of `length`. Node `n` is at `home ^ n`, so that the
/// common nodes share a cache line, and the contexts that share it do not all want the same slots.
#[inline(always)]
pub fn home(context: u64, length: usize) -> usize {
    reduce((context >> 32) as u32, length)
}

/// The bits of a context's hash that its slots keep.
#[inline(always)]
pub fn check(context: u64) -> u32 {
    context as u32 & CHECK
}

/// The context's [`check`], spread over a word.
#[inline(always)]
fn dense_check(context: u64) -> u64 {
    u64::from(check(context) >> 20).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

/// A dense entry.
pub fn dense_entry(context: u64, classes: u64, category: usize) -> u64 {
    let spread = (0..4).map(|bit| (category as u64 >> bit & 1) << (4 * bit + 3));
    dense_check(context) & DENSE_CHECK | classes | spread.sum::<u64>()
}
