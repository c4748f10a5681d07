//! The guess: which byte is likeliest, and how likely it is.
//!
//! The probability comes from a network with one hidden layer of sixteen rectified units, which
//! are the lanes of a vector. As in the NNUE of chess programs, its inputs are a few features that
//! each select a row, so the layer is a sum of rows. It starts trained and goes on learning.

use bytemuck::{Pod, Zeroable};
use synz_coder::{Coder, Lanes, Row};

use crate::context::Contexts;
use crate::match_model::MATCH_STATES;
use crate::recency::CONTEXTS;
use crate::text::{hash, home};

/// Each slot's byte, and the match's.
pub const CANDIDATES: usize = CONTEXTS + 1;
/// What each source of a candidate says of the guess, the last byte, and the guess itself.
pub const FEATURES: usize = CANDIDATES + 2;

/// A byte that could come next, and the state of its slot or match.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub byte: u8,
    pub state: usize,
}

/// For each source and state, how often its candidate was right in training, of 2^16.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Confidence(pub [[u16; MATCH_STATES]; CANDIDATES]);

impl Confidence {
    #[inline(always)]
    pub fn choose(&self, candidates: [Candidate; CANDIDATES]) -> u8 {
        let mut best = 0;
        for (states, Candidate { byte, state }) in self.0.iter().zip(&candidates) {
            best = best.max(u32::from(states[*state]) << 8 | u32::from(*byte));
        }
        best as u8
    }

    pub fn train(&mut self, candidates: [Candidate; CANDIDATES], outcome: u8) {
        for (states, Candidate { byte, state }) in self.0.iter_mut().zip(candidates) {
            if byte == outcome {
                states[state] += !states[state] >> 8;
            } else {
                states[state] -= states[state] >> 8;
            }
        }
    }
}

/// The probability, of 2^16, for each logit from -16 bits to 16 in steps of 1/32.
static SQUASH: [u16; 1024] = {
    /// 2^(-1/32), of 2^32.
    const STEP: u64 = 4_202_935_003;
    let (mut table, mut odds, mut step) = ([1; 1024], 1u64 << 32, 0);
    while step < 512 {
        let against = ((odds << 16) / (odds + (1 << 32))) as u16;
        let against = if against == 0 { 1 } else { against };
        (table[512 - step], table[512 + step]) = (against, against.wrapping_neg());
        odds = (odds * STEP) >> 32;
        step += 1;
    }
    table
};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Layers {
    /// A row for each value of each feature.
    pub hidden: [[Row; 256]; FEATURES],
    /// Its product with the hidden layer counts 2^23 as one bit.
    pub output: Row,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Network {
    pub layers: Layers,
    /// Added to the logit, by a hash of the skeleton and the guess. They count 2^10 as one bit.
    biases: [i16; 1 << 15],
}

/// What a [`Network`] carries from one update to the next.
#[derive(Default)]
pub struct Learner {
    /// The errors of the right guesses since the last that it learned from, of 2^16.
    owed: i32,
    /// Rounds the steps, so that those too small for a weight still add up.
    dither: i16,
}

impl Network {
    const HIDDEN_RATE: i32 = 600;
    const OUTPUT_RATE: i32 = 240;
    const BIAS_RATE: i32 = 700;
    /// Right guesses teach nothing until their errors add up to this, and then the last one takes
    /// them all. That skips most updates, and unlike a threshold it has no bias.
    const LEAST_ERROR: i32 = 45_000;

    /// Codes whether `guess` is right. `views` has what each source of a candidate says of it.
    #[inline(always)]
    pub fn code<L: Lanes>(
        &mut self,
        coder: &mut Coder,
        learner: &mut Learner,
        contexts: Contexts,
        views: [u8; CANDIDATES],
        guess: u8,
        is_right: bool,
    ) -> bool {
        let [a, b, c, d] = views;
        let features = [a, b, c, d, contexts.order(1) as u8, guess];
        let mut sums = L::splat(0);
        for (rows, &feature) in self.layers.hidden.iter().zip(&features) {
            sums = sums.saturating_add(L::load(&rows[usize::from(feature)]));
        }
        let (hidden, output) = (sums.max(L::splat(0)), L::load(&self.layers.output));
        let key = contexts.skeleton(4) << 8 | u64::from(guess);
        let bias = &mut self.biases[home(&self.biases, hash(key))];
        let logit = (hidden.dot(output) >> 13) + i32::from(*bias);
        let chance = SQUASH[((logit >> 5).clamp(-512, 511) + 512) as usize];
        let is_right = coder.bit(is_right, chance);

        let mut error = -i32::from(chance);
        if is_right {
            learner.owed += (1 << 16) + error;
            if learner.owed < Self::LEAST_ERROR {
                return true;
            }
            error = std::mem::take(&mut learner.owed);
        }
        learner.dither = (learner.dither + 13) & 31;
        let step = |rate: i32| ((error * rate) >> 13) as i16;
        let change = output.scale(L::splat(step(Self::HIDDEN_RATE)));
        let change = change.saturating_add(L::splat(learner.dither >> 2));
        let change = change.shift_right::<3>().where_greater(sums, L::splat(0));
        for (rows, &feature) in self.layers.hidden.iter_mut().zip(&features) {
            let row = &mut rows[usize::from(feature)];
            L::load(row).saturating_add(change).store(row);
        }
        let change = hidden.scale(L::splat(step(Self::OUTPUT_RATE)));
        let change = change
            .saturating_add(L::splat(learner.dither))
            .shift_right::<5>();
        output.saturating_add(change).store(&mut self.layers.output);
        *bias = bias.saturating_add((step(Self::BIAS_RATE) + 16) >> 5);
        is_right
    }
}
