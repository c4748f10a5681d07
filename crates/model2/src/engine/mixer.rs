//! The mixer: geometric mixing of up to sixteen outcomes at once, in the lanes of one vector.
//!
//! Mattern, "Mixing Strategies in Data Compression", section 4, defines geometric mixing for any
//! alphabet. Where paq stretches one probability for each input, an input here sorts the sixteen
//! lanes into *classes*, and its *category* (a counter's state, a match's length) selects a table
//! with a score for each class. The scores are weighed and summed into logits, and a softmax gives
//! the distribution. The weights are a sum of weight sets: one for each input's category, and one
//! for each selector. Scores are trained beforehand, and weights go on learning as text is coded.
//!
//! A few hidden units, also trained beforehand, see each lane's scores together. They say what a sum
//! cannot: that contexts which agree are partly the same evidence.

use std::marker::PhantomData;

use bytemuck::Zeroable;
use synz_coder::{Coder, LANES, Lanes, Row, softmax};

use super::Observer;
use super::network::{MAX_BIASES, MAX_HIDDEN, MAX_INPUTS, MAX_SELECTORS};
use super::unroll::{Spec, unroll};

/// The weight of an input whose sets are all zero. A weight counts 2^13 as 1.
const USUAL_WEIGHT: i16 = 2400;
/// A step is worked out with this many bits more than a weight has, and rounded with a dither, so
/// that steps too small for a weight still add up.
const FINE_BITS: i32 = 5;

/// Where the upper byte of a lane is in memory.
const HIGH_BYTE: usize = cfg!(target_endian = "little") as usize;

/// For how often a bias has learned, what is left of its first rate, of 2^15.
static DECAY: [i16; 256] = {
    let mut decay = [0; 256];
    let mut visits = 0;
    while visits < 255 {
        decay[visits] = (i16::MAX as usize * 12 / (12 + visits)) as i16;
        visits += 1;
    }
    decay
};

/// For each lane, a row with `value` in that lane alone. The rows after those are empty.
pub const fn one_hot<const ROWS: usize>(value: i16) -> [Row; ROWS] {
    let mut rows = [Row([0; LANES]); ROWS];
    let mut lane = 0;
    while lane < LANES {
        rows[lane].0[lane] = value;
        lane += 1;
    }
    rows
}

/// For each bit of a class and each lane, the classes in which only that lane has that bit.
pub static CLASS_ONE: [[Row; 32]; 4] = [
    one_hot(1 << 8),
    one_hot(2 << 8),
    one_hot(4 << 8),
    one_hot(8 << 8),
];
/// A probability of 1, of 2^14.
static CERTAIN: [Row; LANES] = one_hot(1 << 14);

/// How fast a mixer learns.
#[derive(Debug, Clone, Copy)]
pub struct Rates {
    /// Of the weight sets that inputs select, of 2^22.
    pub input: i16,
    /// Of the weight sets of the selectors, of 2^22.
    pub selector: i16,
    /// Of the biases that have been trained, of 2^16.
    pub bias: i16,
    /// Of the local biases, which start at zero: at first, and in the end.
    pub local_bias: [i16; 2],
    /// An error up to this, of 2^16, teaches the weights nothing, which saves the time of learning.
    pub tolerance: u16,
    /// After an error up to this, the contexts' slots are not updated either.
    pub update_tolerance: u16,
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
    /// For each input, the row of its scores.
    pub tables: &'s [usize],
    /// For each input, 2^8 times each lane's class.
    pub classes: &'s [Row],
    pub weights: &'s [Row],
    /// For each lane, the outcome less the probability, of 2^14.
    pub errors: Row,
}

/// The last step of a mixer: vectors that are too many for the registers, and which rows it used.
#[derive(Zeroable)]
pub struct Workspace {
    classes: [Row; MAX_INPUTS],
    /// An input's scores count 2^12 as one bit.
    scores: [Row; MAX_INPUTS],
    weights: [Row; 2],
    probabilities: Row,
    categories: [u8; MAX_INPUTS],
    sets: [u16; MAX_SELECTORS],
    biases: [u16; MAX_BIASES],
    dither: u16,
}

/// For each step, a mixer is given its inputs, then codes, and then may learn.
pub struct Mixer<'m, S, L> {
    rows: &'m mut [Row],
    workspace: &'m mut Workspace,
    /// The sums of the weight sets and of the biases so far.
    weights: [L; 2],
    logits: L,
    spec: PhantomData<S>,
}

impl<'m, S: Spec, L: Lanes> Mixer<'m, S, L> {
    #[inline(always)]
    pub fn new(rows: &'m mut [Row], workspace: &'m mut Workspace) -> Self {
        Mixer {
            rows: &mut rows[..S::LAYOUT.rows],
            workspace,
            weights: [L::splat(0); 2],
            logits: L::splat(0),
            spec: PhantomData,
        }
    }

    #[inline(always)]
    pub fn begin(&mut self) {
        (self.weights, self.logits) = ([L::splat(USUAL_WEIGHT); 2], L::splat(0));
    }

    #[inline(always)]
    fn add_weights(&mut self, set: usize) {
        unroll!(for part in (S::WIDTH, 4) {
            let weights = &mut self.weights[part % 2];
            *weights = weights.saturating_add(L::load(&self.rows[set + part]));
        });
    }

    /// Sets the input with this number to this category, and to 2^8 times these classes.
    #[inline(always)]
    pub fn input(&mut self, input: usize, classes: L, category: usize) {
        let table = S::LAYOUT.inputs[input].row(category);
        classes.store(&mut self.workspace.classes[input]);
        L::load(&self.rows[table])
            .look_up(classes)
            .store(&mut self.workspace.scores[input]);
        self.workspace.categories[input] = category as u8;
        self.add_weights(table + 1);
    }

    /// The class that an input gave a lane.
    #[inline(always)]
    pub fn class(&self, input: usize, lane: usize) -> usize {
        bytemuck::bytes_of(&self.workspace.classes[input])[2 * (lane % LANES) + HIGH_BYTE].into()
    }

    /// Gives a selector one of its weight sets.
    #[inline(always)]
    pub fn select(&mut self, selector: usize, set: usize) {
        self.workspace.sets[selector] = set as u16;
        self.add_weights(S::LAYOUT.selectors[selector].row(set));
    }

    /// Gives a bias one of its rows, which goes into the logits as it is.
    #[inline(always)]
    pub fn bias(&mut self, bias: usize, row: usize) {
        self.workspace.biases[bias] = row as u16;
        let row = &self.rows[S::LAYOUT.biases[bias].row(usize::from(row as u16))];
        self.logits = self.logits.saturating_add(L::load(row));
    }

    /// The logits, which count 2^10 as one bit.
    #[inline(always)]
    fn mix(&mut self) -> L {
        unroll!(for part in (S::WIDTH, 4) {
            self.weights[part % 2].store(&mut self.workspace.weights[part % 2]);
        });
        // A weight is quicker to broadcast from memory than from its lane of a register.
        let Workspace {
            scores, weights, ..
        } = std::hint::black_box(&*self.workspace);
        let hidden = &self.rows[S::LAYOUT.hidden..];
        let (mut logits, mut units) = (self.logits, [L::splat(0); MAX_HIDDEN]);
        unroll!(for unit in (S::NETWORK.hidden, 16) {
            units[unit] = L::load(&hidden[S::INPUTS * S::NETWORK.hidden + unit]);
        });
        unroll!(for input in (S::INPUTS, 32) {
            let (scores, weight) = (
                L::load(&scores[input]),
                weights[input / LANES].0[input % LANES],
            );
            logits = logits.saturating_add(scores.scale(L::splat(weight)));
            feed::<S, L>(&mut units, scores, &hidden[input * S::NETWORK.hidden..]);
        });
        // The units come in pairs, whose difference does not overflow where both are large.
        unroll!(for pair in (S::NETWORK.hidden / 2, 8) {
            let raising = units[2 * pair].max(L::splat(0));
            let lowering = units[2 * pair + 1].max(L::splat(0));
            logits = logits.saturating_add(raising.saturating_sub(lowering));
        });
        logits
    }

    /// Codes one of the lanes that have a bit in `allowed`, of which there is at least one.
    #[inline(always)]
    pub fn code(&mut self, coder: &mut Coder, lane: usize, allowed: u16) -> Outcome {
        let probabilities = softmax(self.mix(), allowed);
        probabilities.store(&mut self.workspace.probabilities);
        let lane = coder.lane(probabilities, lane);
        let probability = self.workspace.probabilities.0[lane % LANES] as u16;
        Outcome { lane, probability }
    }

    #[inline(always)]
    fn errors(&self, lane: usize) -> L {
        let predicted = L::load(&self.workspace.probabilities).multiply_high(L::splat(1 << 14));
        L::load(&CERTAIN[lane % LANES]).saturating_sub(predicted)
    }

    /// The row of the scores that an input had.
    #[inline(always)]
    fn table(&self, input: usize) -> usize {
        S::LAYOUT.inputs[input].row(self.workspace.categories[input].into())
    }

    #[inline(always)]
    fn add(&mut self, row: usize, change: L) {
        let row = &mut self.rows[row];
        L::load(row).saturating_add(change).store(row);
    }

    /// Gradient descent on the last step's cost. `visits` say how often each local bias has learned.
    #[inline(always)]
    pub fn learn(&mut self, lane: usize, rates: &Rates, visits: &mut [u8]) {
        let (errors, visits) = (self.errors(lane), &mut visits[..S::LAYOUT.rows]);
        self.workspace.dither = self.workspace.dither.wrapping_add(0x9E37);
        let dither = L::splat((self.workspace.dither >> (16 - FINE_BITS)) as i16);
        self.learn_weights(errors, rates, dither);
        unroll!(for place in (S::NETWORK.biases.len(), 8) {
            let row = S::LAYOUT.biases[place].row(self.workspace.biases[place].into());
            let mut rate = rates.bias;
            if S::NETWORK.biases[place].0.is_local {
                rate = decayed(rates.local_bias, visits[row]);
                visits[row] = visits[row].saturating_add(1);
            }
            self.add(row, step(errors, rate, dither));
        });
    }

    #[inline(always)]
    fn learn_weights(&mut self, errors: L, rates: &Rates, dither: L) {
        unroll!(for part in (S::WIDTH, 4) {
            let mut products = [L::splat(0); LANES];
            unroll!(for input in (S::INPUTS, 32) {
                if input / LANES == part {
                    products[input % LANES] = L::load(&self.workspace.scores[input]).scale(errors);
                }
            });
            let gradient = L::sum_each(products);
            if rates.input > 0 {
                let change = step(gradient, rates.input, dither);
                unroll!(for input in (S::INPUTS, 32) {
                    self.add(self.table(input) + 1 + part, change);
                });
            }
            let change = step(gradient, rates.selector, dither);
            unroll!(for place in (S::NETWORK.selectors.len(), 16) {
                let set = S::LAYOUT.selectors[place].row(self.workspace.sets[place].into());
                self.add(set + part, change);
            });
        });
    }

    #[inline(always)]
    pub fn show(&mut self, lane: usize, observer: &mut dyn Observer) {
        let (mut tables, mut errors) = ([0; MAX_INPUTS], Row::default());
        for (input, table) in tables[..S::INPUTS].iter_mut().enumerate() {
            *table = self.table(input);
        }
        self.errors(lane).store(&mut errors);
        let gradient = Gradient {
            tables: &tables[..S::INPUTS],
            classes: &self.workspace.classes,
            weights: &self.workspace.weights,
            errors,
        };
        observer.descend(S::STAGE, self.rows, gradient);
    }
}

/// Adds one input's scores to the hidden units, each by its weight.
#[inline(always)]
fn feed<S: Spec, L: Lanes>(units: &mut [L; MAX_HIDDEN], scores: L, weights: &[Row]) {
    unroll!(for unit in (S::NETWORK.hidden, 16) {
        units[unit] = units[unit].saturating_add(scores.scale(L::load(&weights[unit])));
    });
}

/// The rate between a first and a last, after so many visits.
#[inline(always)]
fn decayed(rates: [i16; 2], visits: u8) -> i16 {
    let [first, last] = rates.map(i32::from);
    (last + (((first - last) * i32::from(DECAY[usize::from(visits)])) >> 15)) as i16
}

#[inline(always)]
fn step<L: Lanes>(gradient: L, rate: i16, dither: L) -> L {
    let fine = gradient.scale(L::splat(rate)).saturating_add(dither);
    fine.shift_right::<FINE_BITS>()
}
