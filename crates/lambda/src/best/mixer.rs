//! Logistic mixing of what a decision has done in several contexts.
//!
//! Each context corrects a prior estimate by its counts, and the corrections are weighed by how
//! many counts stand behind them. The weights start at values that already predict, because most
//! terms are too small to train them.

use std::hint::select_unpredictable;

use synz_coder::{Coder, reduce};

/// Logits are in bits, and count this as 1.
const ONE: i32 = 256;
pub const LIMIT: i32 = 15 * ONE;
pub const MAX_CONTEXTS: usize = 8;
const CONFIDENCES: usize = 12;
const SMALLEST_TABLE: usize = 1 << 10;
/// Beyond this, cache misses cost more than forgetting rare contexts does.
const CACHED_TABLE: usize = 1 << 15;
const LARGEST_TABLE: usize = 1 << 16;
/// An error up to this, of 2^16, teaches nothing.
const TOLERANCE: i32 = 512;
const RATE: i32 = 20;

/// `log2(1 + i / 256)`, of [`ONE`], by repeated squaring.
static MANTISSA: [u8; 256] = {
    let mut table = [0; 256];
    let mut index = 0;
    while index < 256 {
        let (mut value, mut place) = ((256 + index as u64) << 22, 8);
        while place > 0 {
            place -= 1;
            value = (value * value) >> 30;
            if value >= 1 << 31 {
                value >>= 1;
                table[index] |= 1 << place;
            }
        }
        index += 1;
    }
    table
};

/// `1 / (1 + 2^(i / ONE))`, of 2^16.
static RARE: [u16; LIMIT as usize + 1] = {
    /// 2^(-1/256), of 2^32.
    const DECAY: u64 = 4_283_353_945;
    let mut table = [0; LIMIT as usize + 1];
    let (mut index, mut power) = (0, 1u64 << 31);
    while index <= LIMIT as usize {
        table[index] = ((power << 16) / ((1 << 31) + power)) as u16;
        power = (power * DECAY) >> 32;
        index += 1;
    }
    table
};

#[inline(always)]
pub fn log(value: u64) -> i32 {
    let zeros = value.leading_zeros();
    (63 - zeros as i32) * ONE + i32::from(MANTISSA[(value << zeros >> 55) as usize & 255])
}

/// The chance of `true`, of 2^16 and never 0.
#[inline(always)]
pub fn squash(logit: i32) -> u16 {
    let rare = RARE[logit.abs().min(LIMIT) as usize];
    if logit < 0 { rare } else { rare.wrapping_neg() }
}

/// One decision's past in one context.
#[derive(Clone, Copy, Default)]
#[repr(align(8))]
struct Slot {
    key: u32,
    counts: [u8; 2],
    /// The last outcomes, the newest in the lowest bit.
    recent: u8,
}

impl Slot {
    #[inline(always)]
    fn total(self) -> usize {
        usize::from(self.counts[0]) + usize::from(self.counts[1])
    }

    /// 0 for a slot that has seen nothing.
    #[inline(always)]
    fn confidence(self) -> usize {
        const MAGNITUDES: [u8; 18] = [0, 0, 2, 4, 4, 6, 6, 6, 6, 8, 8, 8, 8, 8, 8, 8, 8, 10];
        let unanimous = (self.counts[0] == 0) != (self.counts[1] == 0);
        usize::from(MAGNITUDES[self.total().min(17)]) + usize::from(unanimous)
    }

    #[inline(always)]
    fn after(mut self, bit: bool) -> Slot {
        if self.counts.contains(&u8::MAX) {
            self.counts = self.counts.map(|count| count / 2);
        }
        self.counts = [
            self.counts[0] + u8::from(!bit),
            self.counts[1] + u8::from(bit),
        ];
        self.recent = self.recent << 1 | u8::from(bit);
        self
    }
}

/// The weights for one kind of decision, of 2^16.
#[derive(Clone)]
pub struct Weights {
    prior: i32,
    /// Of a context's correction, and of its last outcomes.
    by_confidence: [[[i32; 2]; CONFIDENCES]; MAX_CONTEXTS],
    /// Added to the correction's weight, by how many contexts have been seen before.
    by_contexts_seen: [[i32; MAX_CONTEXTS]; MAX_CONTEXTS + 1],
    /// Added to the learning rate, of 2^16. It decays with each update.
    rate_boost: i32,
}

impl Weights {
    /// `trust`, of 256, is about the sum of the corrections' weights at the start.
    pub fn new(trust: i32) -> Self {
        // Unanimous counts are believed more, and large ones repeat what others say.
        let start = |confidence: i32| [(confidence % 2 * 20 - confidence / 2 * 5) << 8, 30 << 8];
        Weights {
            prior: 1 << 16,
            by_confidence: [std::array::from_fn(|confidence| start(confidence as i32));
                MAX_CONTEXTS],
            by_contexts_seen: std::array::from_fn(|seen| {
                [(trust << 12) / (16 * seen as i32 + 26); MAX_CONTEXTS]
            }),
            rate_boost: 90 << 16,
        }
    }
}

pub struct Mixer {
    /// Pairs of slots. It doubles as it fills, so that a small term stays in the cache.
    slots: Vec<[Slot; 2]>,
    added: usize,
    /// The table doubles once `added` is above this.
    grows_after: usize,
}

impl Default for Mixer {
    fn default() -> Self {
        Mixer {
            slots: vec![Default::default(); SMALLEST_TABLE],
            added: 0,
            grows_after: SMALLEST_TABLE,
        }
    }
}

impl Mixer {
    /// Codes the decision called `name`, whose `odds` for `false` and `true` are above 0.
    ///
    /// Nothing here branches on what the table holds, so that its cache misses overlap.
    #[inline(always)]
    pub fn code<const N: usize>(
        &mut self,
        coder: &mut Coder,
        weights: &mut Weights,
        (name, odds): (u32, [u64; 2]),
        contexts: &[u32; N],
        bit: bool,
    ) -> bool {
        if self.added > self.grows_after {
            self.grow();
        }
        let (mut places, mut slots, mut seen) = ([0; N], [Slot::default(); N], 0);
        for index in 0..N {
            let salt = name.wrapping_add(index as u32).wrapping_mul(0x2C1B_3C6D);
            (places[index], slots[index]) =
                self.find((contexts[index] ^ salt).wrapping_mul(0x9E37_79B1) | 1);
            seen += usize::from(slots[index].total() > 0);
        }
        self.added += N - seen;

        let prior = (log(odds[1]) - log(odds[0])).clamp(-LIMIT, LIMIT);
        let chance = u64::from(squash(prior));
        // The prior counts as one observation.
        let pseudo = [65536 - chance, chance];
        let estimate = |counts: [u8; 2]| {
            log((u64::from(counts[1]) << 16) + pseudo[1])
                - log((u64::from(counts[0]) << 16) + pseudo[0])
        };
        let unmoved = estimate([0; 2]);
        let shared = &mut weights.by_contexts_seen[seen];
        let mut inputs = [(0, [0; 2]); N];
        let mut sum = i64::from(weights.prior) * i64::from(prior);
        for (index, slot) in slots.iter().enumerate() {
            let (confidence, correction) = (slot.confidence(), estimate(slot.counts) - unmoved);
            let trend = [-ONE, ONE / 3, -ONE / 3, ONE][usize::from(slot.recent & 3)]
                * i32::from(confidence > 0);
            let [weight, trend_weight] = weights.by_confidence[index][confidence];
            sum += i64::from(weight + shared[index]) * i64::from(correction);
            sum += i64::from(trend_weight) * i64::from(trend);
            inputs[index] = (confidence, [correction, trend]);
        }
        let chance = squash((sum >> 16) as i32);
        let bit = coder.bit(bit, chance);

        for (place, slot) in places.into_iter().zip(slots) {
            self.slots.as_flattened_mut()[place] = slot.after(bit);
        }
        let error = (i32::from(bit) << 16) - i32::from(chance);
        if error.abs() > TOLERANCE {
            weights.rate_boost -= weights.rate_boost >> 11;
            let step = (error * (RATE + (weights.rate_boost >> 16))) >> 8;
            let train = |weight: &mut i32, input: i32| {
                *weight = (*weight + ((step * input + (1 << 11)) >> 12)).clamp(-1 << 20, 1 << 20);
            };
            train(&mut weights.prior, prior);
            for (index, (confidence, [correction, trend])) in inputs.into_iter().enumerate() {
                let [weight, trend_weight] = &mut weights.by_confidence[index][confidence];
                train(weight, correction);
                train(trend_weight, trend);
                train(&mut shared[index], correction);
            }
        }
        bit
    }

    /// The slot for `key` and its place. A new one takes over the less used of its pair.
    #[inline(always)]
    fn find(&self, key: u32) -> (usize, Slot) {
        let index = reduce(key, self.slots.len());
        let [first, second] = self.slots[index];
        let is_second =
            (second.key == key) | ((first.key != key) & (second.total() < first.total()));
        let found = select_unpredictable(is_second, second, first);
        let new = Slot {
            key,
            ..Slot::default()
        };
        (
            2 * index + usize::from(is_second),
            select_unpredictable(found.key == key, found, new),
        )
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![Default::default(); 2 * self.slots.len()];
        self.grows_after = match larger.len() {
            LARGEST_TABLE.. => usize::MAX,
            length @ CACHED_TABLE.. => 32 * length,
            length => length,
        };
        for slot in std::mem::replace(&mut self.slots, larger)
            .into_iter()
            .flatten()
        {
            let index = reduce(slot.key, self.slots.len());
            let pair = &mut self.slots[index];
            let place = usize::from(pair[0].key != 0);
            pair[place] = select_unpredictable(slot.key == 0, pair[place], slot);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// No golden archive is long and strange enough to reach this.
    #[test]
    fn a_weight_stops_at_its_released_bound() {
        for (bit, bound) in [(true, 1 << 20), (false, -1 << 20)] {
            let (mut mixer, mut weights) = (Mixer::default(), Weights::new(0));
            let mut coder = Coder::encoder();
            for context in 0..500_000 {
                mixer.code(&mut coder, &mut weights, (0, [6, 7]), &[context], bit);
            }
            assert_eq!(weights.prior, bound);
        }
    }

    #[test]
    fn the_tables_are_the_logarithm_and_its_inverse() {
        for value in [1, 3, 1000, 65_537, u64::MAX / 3] {
            assert!((f64::from(log(value)) - 256.0 * (value as f64).log2()).abs() < 2.5);
        }
        for logit in [-LIMIT, -300, 0, 1, 2000, LIMIT] {
            let exact = 65536.0 / (1.0 + (-f64::from(logit) / 256.0).exp2());
            assert!((f64::from(squash(logit)) - exact).abs() <= 1.5);
        }
        assert!(squash(i32::MIN / 2) > 0 && squash(i32::MAX) > 0);
    }
}
