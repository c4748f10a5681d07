//! Runs: as much of a long match as can be trusted, coded as one decision and learned from by no
//! context. A run stops short of a byte where matches have failed lately, so both sides know its
//! length, and the decision is only whether all of it is right.

use bytemuck::{Pod, Zeroable};
use synz_coder::{AdaptiveBit, Coder};

use crate::context::Contexts;
use crate::match_model::{LENGTH_CLASSES, Match};
use crate::text::home;

/// The shortest match that can make a run.
pub const SHORTEST_MATCH: u32 = 7;
pub const LONGEST_RUN: usize = 255;
/// A run's size is its length's logarithm, and the longest run has a size of its own.
const SIZES: usize = 9;

/// For each hash of three bytes and a prediction, how many more times matches must be right there
/// before a run may pass.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Penalties([u8; 1 << 15]);

impl Penalties {
    /// The shortest match whose misses count.
    const BLAMED: u32 = 6;
    /// A match of this length is trusted more, and so its misses count for more.
    const TRUSTED: u32 = 12;
    /// The penalty that such a match may pass.
    const TOLERANCE: u8 = 4;

    #[inline(always)]
    fn of(&mut self, contexts: Contexts, predicted: u8) -> &mut u8 {
        let key = (contexts.order(8) << 8) as u32 | u32::from(predicted);
        &mut self.0[home(&self.0, key.wrapping_mul(0x9E37_79B1))]
    }

    #[inline(always)]
    pub fn hit(&mut self, contexts: Contexts, predicted: u8) {
        let penalty = self.of(contexts, predicted);
        *penalty = penalty.saturating_sub(1);
    }

    #[inline(always)]
    pub fn miss(&mut self, contexts: Contexts, predicted: u8, failed: Match) {
        let penalty = self.of(contexts, predicted);
        let more = 2 * u8::from(failed.length >= Self::BLAMED)
            + 2 * u8::from(failed.length >= Self::TRUSTED);
        *penalty = penalty.saturating_add(more);
    }

    /// How many of the bytes that `current` predicts can be trusted, and the contexts after them.
    #[inline(always)]
    pub fn reach(
        &mut self,
        current: Match,
        predicted: &[u8],
        mut contexts: Contexts,
    ) -> (usize, Contexts) {
        let tolerance = Self::TOLERANCE * u8::from(current.length >= Self::TRUSTED);
        for (count, &byte) in predicted.iter().enumerate() {
            if *self.of(contexts, byte) > tolerance {
                return (count, contexts);
            }
            contexts = contexts.then(byte);
        }
        (predicted.len(), contexts)
    }
}

pub struct Runs {
    /// By the match's length and the run's size.
    is_whole: [[AdaptiveBit; SIZES]; LENGTH_CLASSES],
    /// Whether a run breaks in its first half, and if so in its first quarter, and so on.
    is_early: [[AdaptiveBit; 3]; SIZES],
}

impl Runs {
    pub const NEW: Runs = Runs {
        is_whole: [[AdaptiveBit::expecting(52_000, 4); SIZES]; LENGTH_CLASSES],
        is_early: [[AdaptiveBit::expecting(1 << 15, 8); 3]; SIZES],
    };

    /// Codes how many bytes of a run are `right`. Its `length` is not 0.
    #[inline(always)]
    pub fn code(
        &mut self,
        coder: &mut Coder,
        current: Match,
        length: usize,
        right: usize,
    ) -> usize {
        let size = length.ilog2() as usize + usize::from(length == LONGEST_RUN);
        if self.is_whole[current.length_class()][size].code(coder, right == length) {
            return length;
        }
        let (mut low, mut high) = (0, length);
        for is_early in &mut self.is_early[size] {
            let middle = high / 2;
            if middle == 0 || !is_early.code(coder, right < middle) {
                low = middle;
                break;
            }
            high = middle;
        }
        low + coder.uniform(right.saturating_sub(low) as u64, (high - low) as u64) as usize
    }
}
