//! The mixer: geometric mixing of up to sixteen outcomes at once, in the lanes of one vector.
//!
//! Mattern, "Mixing Strategies in Data Compression", section 4, defines geometric mixing for any
//! alphabet. Where paq stretches one probability for each input, an input here sorts the sixteen
//! lanes into *classes*, and its *category* (a counter's state, a match's length) selects a table
//! with a score for each class. The scores are weighed and summed into logits, and a softmax gives
//! the distribution. The weights are a sum of weight sets: one for each input's category, and one
//! for each selector. Scores are trained beforehand, and weights go on learning as text is coded.

use std::marker::PhantomData;

use synz_coder::{Coder, LANES, Lanes, Row, class_shift};

use super::network::{MAX_BIASES, MAX_INPUTS, MAX_SELECTORS};
use super::unroll::{Spec, unroll};

/// The weight of an input whose sets are all zero. A weight counts 2^13 as 1.
const USUAL_WEIGHT: i16 = 2400;
/// A step is worked out with this many bits more than a weight has, and rounded with a dither, so
/// that steps too small for a weight still add up.
const FINE_BITS: i32 = 5;

/// For each lane, the class 1 in that lane alone. The last stands for no lane.
pub static CLASS_ONE: [u64; 32] = {
    let mut ones = [0; 32];
    let mut lane = 0;
    while lane < LANES {
        ones[lane] = 1 << class_shift(lane);
        lane += 1;
    }
    ones
};

/// For each lane, a probability of 1 in that lane alone, of 2^14.
static CERTAIN: [Row; LANES] = {
    let mut rows = [Row([0; LANES]); LANES];
    let mut lane = 0;
    while lane < LANES {
        rows[lane].0[lane] = 1 << 14;
        lane += 1;
    }
    rows
};

/// How fast a mixer learns.
#[derive(Debug, Clone, Copy)]
pub struct Rates {
    /// Of the weight sets that inputs select, of 2^22.
    pub input: i16,
    /// Of the weight sets of the selectors, of 2^22.
    pub selector: i16,
    /// Of the biases, of 2^16.
    pub bias: i16,
    /// An error up to this, of 2^16, teaches nothing, which saves the time of learning.
    pub tolerance: u16,
}

/// A coded step.
#[derive(Debug, Clone, Copy)]
pub struct Outcome {
    pub lane: usize,
    /// The probability that the lane was given, of 2^16.
    pub probability: u16,
}

/// What training needs to know of a step.
pub struct Gradient<'s> {
    /// For each input, the row of its scores and its classes.
    pub inputs: &'s [(usize, u64)],
    pub weights: &'s [Row],
    /// For each lane, the outcome less the probability, of 2^14.
    pub errors: Row,
}

/// One step of a mixer: its inputs are added, then it is coded, and then it learns.
pub struct Step<S, L> {
    /// An input's scores count 2^12 as one bit.
    scores: [L; MAX_INPUTS],
    /// For each input, the row of its scores, after which comes its weight set; and its classes.
    sources: [(usize, u64); MAX_INPUTS],
    selected: [usize; MAX_SELECTORS],
    biases: [usize; MAX_BIASES],
    weights: [Row; 2],
    probabilities: L,
    spec: PhantomData<S>,
}

impl<S: Spec, L: Lanes> Step<S, L> {
    #[inline(always)]
    pub fn new() -> Self {
        Step {
            scores: [L::splat(0); MAX_INPUTS],
            sources: [(0, 0); MAX_INPUTS],
            selected: [0; MAX_SELECTORS],
            biases: [0; MAX_BIASES],
            weights: [Row::default(); 2],
            probabilities: L::splat(0),
            spec: PhantomData,
        }
    }

    /// Sets the input with this number to these classes and this category.
    #[inline(always)]
    pub fn input(&mut self, rows: &[Row], input: usize, (classes, category): (u64, usize)) {
        let row = S::LAYOUT.inputs[input].row(category, 1 + S::WIDTH);
        self.scores[input] = L::look_up(&rows[row], classes);
        self.sources[input] = (row, classes);
    }

    /// Gives a selector one of its weight sets.
    #[inline(always)]
    pub fn select(&mut self, selector: usize, set: usize) {
        self.selected[selector] = S::LAYOUT.selectors[selector].row(set, S::WIDTH);
    }

    /// Gives a bias one of its rows, which goes into the logits as it is.
    #[inline(always)]
    pub fn bias(&mut self, bias: usize, row: usize) {
        self.biases[bias] = S::LAYOUT.biases[bias].row(row, 1);
    }

    /// The logits, which count 2^10 as one bit.
    #[inline(always)]
    fn mix(&mut self, rows: &[Row]) -> L {
        unroll!(for part in (S::WIDTH, 4) {
            let mut weights = L::splat(USUAL_WEIGHT);
            unroll!(for place in (S::NETWORK.selectors.len(), 16) {
                weights = weights.saturating_add(L::load(&rows[self.selected[place] + part]));
            });
            unroll!(for input in (S::INPUTS, 32) {
                weights = weights.saturating_add(L::load(&rows[self.sources[input].0 + 1 + part]));
            });
            weights.store(&mut self.weights[part % 2]);
        });
        // A weight is quicker to broadcast from memory than from its lane of a register.
        let stored = self.weights;
        let weights = std::hint::black_box(&stored);
        let mut logits = L::splat(0);
        unroll!(for place in (S::NETWORK.biases.len(), 4) {
            logits = logits.saturating_add(L::load(&rows[self.biases[place]]));
        });
        unroll!(for input in (S::INPUTS, 32) {
            let weight = L::splat(weights[input / LANES].0[input % LANES]);
            logits = logits.saturating_add(self.scores[input].scale(weight));
        });
        logits
    }

    /// Codes one of the lanes that have a bit in `allowed`, of which there is at least one.
    #[inline(always)]
    pub fn code(&mut self, rows: &[Row], coder: &mut Coder, lane: usize, allowed: u16) -> Outcome {
        self.probabilities = softmax(self.mix(rows), allowed);
        let ends = self.probabilities.running_sums();
        let (mut widths, mut stored_ends) = (Row::default(), Row::default());
        self.probabilities.store(&mut widths);
        ends.store(&mut stored_ends);
        let share = |lane: usize| {
            let width = widths.0[lane % LANES] as u16;
            (stored_ends.0[lane % LANES] as u16 - width, width)
        };
        let total = stored_ends.0[LANES - 1] as u16;
        let lane = match coder.target() {
            Some(target) => ends.count_at_most(target.min(total - 1)),
            None => lane,
        };
        let (start, probability) = share(lane);
        coder.narrow(start, probability);
        Outcome { lane, probability }
    }

    #[inline(always)]
    fn errors(&self, lane: usize) -> L {
        let predicted = self.probabilities.multiply_high(L::splat(1 << 14));
        L::load(&CERTAIN[lane % LANES]).saturating_sub(predicted)
    }

    /// Gradient descent on the step's cost.
    #[inline(always)]
    pub fn learn(&self, rows: &mut [Row], lane: usize, rates: Rates, dither: &mut i16) {
        let errors = self.errors(lane);
        *dither = dither.wrapping_add(13) & ((1 << FINE_BITS) - 1);
        let dither = L::splat(*dither);
        unroll!(for part in (S::WIDTH, 4) {
            let mut products = [L::splat(0); LANES];
            unroll!(for input in (S::INPUTS, 32) {
                if input / LANES == part {
                    products[input % LANES] = self.scores[input].scale(errors);
                }
            });
            let gradient = L::sum_each(products);
            let change = step(gradient, rates.input, dither);
            unroll!(for input in (S::INPUTS, 32) {
                add(&mut rows[self.sources[input].0 + 1 + part], change);
            });
            let change = step(gradient, rates.selector, dither);
            unroll!(for place in (S::NETWORK.selectors.len(), 16) {
                add(&mut rows[self.selected[place] + part], change);
            });
        });
        let change = step(errors, rates.bias, dither);
        unroll!(for place in (S::NETWORK.biases.len(), 4) {
            add(&mut rows[self.biases[place]], change);
        });
    }

    /// Shows the step to `train`. It gets copies, so that the step itself can stay in registers.
    #[inline(always)]
    pub fn show(&self, lane: usize, train: impl FnOnce(Gradient)) {
        let (mut sources, weights, mut errors) =
            ([(0, 0); MAX_INPUTS], self.weights, Row::default());
        unroll!(for input in (S::INPUTS, 32) {
            sources[input] = self.sources[input];
        });
        self.errors(lane).store(&mut errors);
        train(Gradient {
            inputs: &sources[..S::INPUTS],
            weights: &weights,
            errors,
        });
    }
}

#[inline(always)]
fn step<L: Lanes>(gradient: L, rate: i16, dither: L) -> L {
    let fine = gradient.scale(L::splat(rate)).saturating_add(dither);
    fine.shift_right::<FINE_BITS>()
}

#[inline(always)]
fn add<L: Lanes>(row: &mut Row, change: L) {
    L::load(row).saturating_add(change).store(row);
}

/// Probabilities of 2^16, read as unsigned. Each allowed lane has at least 1, the others have 0,
/// and together they have less than 2^16.
#[inline(always)]
fn softmax<L: Lanes>(logits: L, allowed: u16) -> L {
    const SHARED: u32 = (1 << 16) - 1 - LANES as u32;
    let allowed = L::from_bits(allowed);
    let logits = logits.min(allowed.xor(L::splat(i16::MIN)));
    let powers = power_of_half(logits.largest().saturating_sub(logits)).and(allowed);
    // The likeliest lane alone has 2^15 - 1, so the factor fits 16 bits.
    let factor = (SHARED << 15) / powers.dot(L::splat(1)) as u32;
    let doubled = powers.wrapping_add(powers);
    let shares = doubled.multiply_high(L::splat(factor as i16));
    shares.wrapping_add(allowed.and(L::splat(1)))
}

/// 2^(15 - exponent / 2^10) within 0.4%, and below 2^15, for exponents of 0 and more.
#[inline(always)]
fn power_of_half<L: Lanes>(exponent: L) -> L {
    let exponent = exponent.min(L::splat((16 << 10) - 1));
    let fraction = exponent.and(L::splat(1023)).shift_left::<5>();
    // 2^-f is about 1 - f (0.6689 - 0.1689 f).
    let slope = L::splat(21_918).saturating_sub(fraction.scale(L::splat(5534)));
    let mantissa = fraction.scale(slope).shift_left::<1>().xor(L::splat(-1));
    mantissa.multiply_high(exponent.shift_right::<10>().top_bit_shifted())
}
