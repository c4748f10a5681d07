//! The state of a dense context: a count of four bits for each of the sixteen outcomes.

use std::hint::select_unpredictable;

use bytemuck::{Pod, Zeroable};
use synz_coder::class_shift;

use super::mixer::CLASS_ONE;
use super::recency::Recency;

/// The lowest bit of each count.
const ONES: u64 = 0x1111_1111_1111_1111;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Counts {
    /// Packed as the mixer's classes are.
    pub counts: u64,
    /// The context's [`Recency`], with its check while it is in a table.
    recency: u32,
    /// How often the context has been seen.
    total: u32,
}

impl Counts {
    /// What this slot holds for the context with this check.
    #[inline(always)]
    pub fn read(self, check: u32) -> Counts {
        let recency = Recency::read(self.recency, check).0;
        Counts {
            counts: select_unpredictable(recency != 0, self.counts, 0),
            recency,
            total: select_unpredictable(recency != 0, self.total, 0),
        }
    }

    #[inline(always)]
    pub fn recency(self) -> Recency {
        Recency(self.recency)
    }

    /// Below 256: how often the context has been seen, and how many outcomes it has had.
    #[inline(always)]
    pub fn category(self) -> usize {
        let seen = crate::fact::magnitude(self.total).min(15) as usize;
        seen * 16 + (occupied(self.counts).count_ones() as usize).min(15)
    }

    /// The slot to store after the outcome `lane`. When a count is full, all are halved; one that
    /// is above 0 stays so.
    #[inline(always)]
    pub fn next(self, lane: usize, check: u32) -> Counts {
        let is_full = self.counts >> class_shift(lane) & 15 == 15;
        let halved = (self.counts >> 1 & (7 * ONES)) + (self.counts & ONES);
        Counts {
            counts: select_unpredictable(is_full, halved, self.counts) + CLASS_ONE[lane % 16],
            recency: self.recency().next(lane).0 | check,
            total: self.total.saturating_add(1),
        }
    }
}

/// 1 for each count that is not 0.
#[inline(always)]
fn occupied(counts: u64) -> u64 {
    let pairs = counts | counts >> 2;
    (pairs | pairs >> 1) & ONES
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_count_halves_all_and_loses_none() {
        let lanes = [3].into_iter().chain([4; 6]).chain([9; 16]);
        let slot = lanes.fold(Counts::default(), |slot, lane| slot.next(lane, 0));
        let count = |lane| slot.counts >> class_shift(lane) & 15;
        assert_eq!([count(3), count(4), count(9), count(0)], [1, 3, 9, 0]);
        assert_eq!(slot.category() % 16, 3);
    }
}
