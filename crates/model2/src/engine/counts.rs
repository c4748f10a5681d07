//! The state of a dense context: a count of four bits for each of the sixteen outcomes.

use bytemuck::{Pod, Zeroable};
use synz_coder::class_shift;

use super::recency::Recency;
use crate::fact::magnitude;

/// The lowest bit of each count.
const ONES: u64 = 0x1111_1111_1111_1111;

/// For how often a context has been seen, sixteen times the magnitude of that, less 1 for its first outcome.
static EVIDENCE: [u8; 256] = {
    let mut evidence = [0; 256];
    let mut seen = 0;
    while seen < 256 {
        evidence[seen] = (16 * magnitude(seen as u32) as u8).saturating_sub(1);
        seen += 1;
    }
    evidence
};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Counts {
    /// Packed as the mixer's classes are.
    pub counts: u64,
    /// The context's [`Recency`], which has its check.
    recency: u32,
    /// How often the context has been seen, up to 255, and above that byte how many outcomes it has
    /// had.
    totals: u32,
}

impl Counts {
    /// What this slot holds for the context with this check.
    #[inline(always)]
    pub fn read(self, check: u32) -> Counts {
        let recency = Recency::read(self.recency, check).0;
        let mask = u64::from(recency == self.recency).wrapping_neg();
        Counts {
            counts: self.counts & mask,
            recency,
            totals: self.totals & mask as u32,
        }
    }

    #[inline(always)]
    pub fn recency(self) -> Recency {
        Recency(self.recency)
    }

    /// Below 256, and 0 for a context never seen.
    #[inline(always)]
    pub fn category(self) -> usize {
        usize::from(EVIDENCE[self.totals as usize % 256].wrapping_add((self.totals >> 8) as u8))
    }

    /// The slot to store after the outcome `lane`. When a count is full, all are halved; one that
    /// is above 0 stays so. Its recency is kept only if it `has_recency`.
    #[inline(always)]
    pub fn next(self, lane: usize, has_recency: bool) -> Counts {
        let (shift, mut counts) = (class_shift(lane), self.counts);
        let (count, seen) = (counts >> shift & 15, self.totals % 256);
        if count == 15 {
            std::hint::cold_path();
            counts = (counts >> 1 & (7 * ONES)) + (counts & ONES);
        }
        Counts {
            counts: counts + (1 << shift),
            recency: if has_recency {
                self.recency().next(lane).0
            } else {
                self.recency
            },
            totals: self.totals + u32::from(seen < 255) + 256 * u32::from(count == 0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_count_halves_all_and_loses_none() {
        let lanes = [3].into_iter().chain([4; 6]).chain([9; 16]);
        let slot = lanes.fold(Counts::default(), |slot, lane| slot.next(lane, true));
        let count = |lane| slot.counts >> class_shift(lane) & 15;
        assert_eq!([count(3), count(4), count(9), count(0)], [1, 3, 9, 0]);
        assert_eq!(slot.category(), 16 * magnitude(23) as usize + 2);
    }
}
