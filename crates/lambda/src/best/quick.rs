//! A quicker predictor than `mixer`, for terms whose decoding would take too long with that.
//!
//! Each context holds a correction to the logit of the prior estimate. The corrections are added
//! up with no weights, and each follows the error, by smaller steps the more often it has moved.

use std::hint::select_unpredictable;

use synz_coder::Coder;

use super::mixer::{LIMIT, log, squash};

const TABLE_BITS: u32 = 16;
/// An error up to this, of 2^16, teaches nothing.
const TOLERANCE: i32 = 1024;
const MOVES: u8 = 32;

/// How far the largest error moves a correction, by how often that has moved.
static STEPS: [i32; MOVES as usize] = {
    let (mut steps, mut moves) = ([0; MOVES as usize], 0);
    while moves < steps.len() {
        steps[moves] = 600 / (moves as i32 + 2) + 40;
        moves += 1;
    }
    steps
};

/// One decision's past in one context.
#[derive(Clone, Copy, Default)]
#[repr(align(4))]
struct Slot {
    correction: i16,
    check: u8,
    moves: u8,
}

pub struct Quick {
    slots: Box<[Slot; 1 << TABLE_BITS]>,
}

impl Default for Quick {
    fn default() -> Self {
        let slots = vec![Slot::default(); 1 << TABLE_BITS].try_into();
        Quick {
            slots: slots.ok().expect("the length is that of the array"),
        }
    }
}

impl Quick {
    /// Codes the decision called `name`, whose `odds` for `false` and `true` are above 0.
    /// `chosen` has a bit for each context that is consulted.
    #[inline(always)]
    pub fn code<const N: usize>(
        &mut self,
        coder: &mut Coder,
        (name, odds): (u32, [u64; 2]),
        contexts: &[u32; N],
        chosen: u8,
        bit: bool,
    ) -> bool {
        let mut logit = (log(odds[1]) - log(odds[0])).clamp(-LIMIT, LIMIT);
        let indices = || (0..N).filter(|index| chosen >> index & 1 == 1);
        let (mut places, mut slots) = ([0; N], [Slot::default(); N]);
        for index in indices() {
            let salt = name.wrapping_add(index as u32).wrapping_mul(0x2C1B_3C6D);
            let key = (contexts[index] ^ salt).wrapping_mul(0x9E37_79B1);
            places[index] = (key >> (32 - TABLE_BITS)) as usize;
            let (found, check) = (self.slots[places[index]], (key >> 8) as u8);
            let new = Slot {
                check,
                ..Slot::default()
            };
            slots[index] = select_unpredictable(found.check == check, found, new);
            logit += i32::from(slots[index].correction);
        }
        let chance = squash(logit);
        let bit = coder.bit(bit, chance);
        let error = (i32::from(bit) << 16) - i32::from(chance);
        if error.abs() > TOLERANCE {
            for index in indices() {
                let (place, slot) = (places[index], slots[index]);
                let step = (error * STEPS[usize::from(slot.moves % MOVES)] + (1 << 15)) >> 16;
                self.slots[place] = Slot {
                    correction: slot.correction.saturating_add(step as i16),
                    check: slot.check,
                    moves: (slot.moves + 1).min(MOVES - 1),
                };
            }
        }
        bit
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// No golden archive has odds as long as these.
    #[test]
    fn odds_count_up_to_their_released_bound() {
        let bytes = |odds: u64| {
            let (mut quick, mut coder) = (Quick::default(), Coder::encoder());
            for _ in 0..100 {
                quick.code(&mut coder, (0, [1, odds]), &[0], 1, false);
            }
            coder.finish()
        };
        assert_eq!(bytes(1 << 15), bytes(1 << 40));
        assert_ne!(bytes(1 << 15), bytes(1 << 14));
    }

    #[test]
    fn only_a_chosen_context_is_learned_from() {
        let bytes = |chosen| {
            let (mut quick, mut coder) = (Quick::default(), Coder::encoder());
            let mut random = fastrand::Rng::with_seed(1);
            for _ in 0..8_000 {
                let bit = random.bool();
                quick.code(&mut coder, (0, [1, 1]), &[0, bit.into()], chosen, bit);
            }
            coder.finish().len()
        };
        assert!(bytes(0b11) < 40 && bytes(0b01) > 990);
    }
}
