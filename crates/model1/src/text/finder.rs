//! Finding the longest earlier match of a growing sequence, be it of bytes or of tokens.

use synz_coder::{Table, prefetch};

const MAX_ORDERS: usize = 3;
/// Lengths are verified this far; a match that is as long is not challenged.
const VERIFIED: usize = 32;

/// A place in the history, with the number of items before it that equal the latest ones.
#[derive(Debug, Clone, Copy, Default)]
pub struct Match {
    /// The item that is expected next; 0 for no match.
    pub at: usize,
    pub length: u32,
}

impl Match {
    /// Moves to `at` if at least as much of the history's end stands before it.
    #[inline(always)]
    pub fn challenge<T: PartialEq>(&mut self, history: &[T], at: usize) {
        if at == self.at || at >= history.len() {
            return;
        }
        let pairs = history[at.saturating_sub(VERIFIED)..at]
            .iter()
            .rev()
            .zip(history.iter().rev());
        let length = pairs.take_while(|(a, b)| a == b).count() as u32;
        if length > 0 && length >= self.length {
            *self = Match { at, length };
        }
    }
}

/// An entry is a place in its low bits, and a check above them, so that the history is hardly
/// ever read in vain. Beyond this many items no more matches are filed.
const PLACE_BITS: u32 = 26;

#[derive(Clone, Copy)]
struct Order {
    items: u32,
    /// An item is shifted out of the hash after `items` more.
    shift: u32,
    hash: u64,
    index: usize,
    check: u32,
}

pub struct Finder {
    /// For a hash of the last few items, the history's length when they were last seen.
    ends: Table<u32>,
    orders: [Order; MAX_ORDERS],
    count: usize,
}

impl Finder {
    /// `lengths` says how many items each hash covers, shortest first; each is at least 2.
    pub fn new(entries: usize, lengths: &[u32]) -> Finder {
        let order = |index: usize| {
            let items = lengths.get(index).copied().unwrap_or(64);
            Order {
                items,
                shift: 64u32.div_ceil(items),
                hash: 0,
                index: 0,
                check: 0,
            }
        };
        Finder {
            ends: Table::new(entries),
            orders: std::array::from_fn(order),
            count: lengths.len(),
        }
    }

    /// Whether it looks for matches at all.
    #[inline(always)]
    pub fn is_on(&self) -> bool {
        self.count > 0
    }

    /// Takes the next item, ahead of [`Finder::improve`] so that memory has time to answer.
    #[inline(always)]
    pub fn push(&mut self, item: u32) {
        let ends = &*self.ends;
        for order in self.orders.iter_mut().take(self.count) {
            order.hash = order.hash << order.shift ^ u64::from(item);
            let mixed = (order.hash ^ order.hash >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            order.index = synz_coder::reduce((mixed >> 32) as u32, ends.len());
            order.check = mixed as u32 >> PLACE_BITS << PLACE_BITS;
            prefetch(ends, order.index);
        }
    }

    /// Lets the earlier places of the pushed items challenge `best`, and files this one.
    /// `history` has `lag` items more than have been pushed.
    #[inline(always)]
    pub fn improve<T: PartialEq>(&mut self, history: &[T], lag: usize, best: &mut Match) {
        let (ends, end) = (
            &mut *self.ends,
            (history.len() - lag).min((1 << PLACE_BITS) - 1),
        );
        for order in self.orders[..self.count.min(MAX_ORDERS)].iter().rev() {
            let earlier =
                std::mem::replace(&mut ends[order.index], order.check | end as u32) ^ order.check;
            if best.length <= 2 * order.items && earlier < 1 << PLACE_BITS {
                best.challenge(history, earlier as usize + lag);
            }
        }
    }
}
