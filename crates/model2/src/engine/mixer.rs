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

use std::cell::Cell;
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

const VISITS: usize = 1 << 17;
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

pub static CLASS_ONE: [Row; 32] = one_hot(1 << 8);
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
    /// For each input, the row of its scores.
    pub tables: &'s [usize],
    /// For each input, 2^8 times each lane's class.
    pub classes: &'s [Row],
    pub weights: &'s [Row],
    /// For each lane, the outcome less the probability, of 2^14.
    pub errors: Row,
}

/// The vectors of a step, which are too many for the registers.
#[derive(Zeroable)]
pub struct Workspace {
    classes: [Row; MAX_INPUTS],
    /// An input's scores count 2^12 as one bit.
    scores: [Row; MAX_INPUTS],
    weights: [Row; 2],
    dither: i16,
    /// How often each local bias has learned, up to 255, by a hash of its stage and row.
    visits: [u8; VISITS],
}

impl Workspace {
    pub fn new() -> Box<Workspace> {
        bytemuck::zeroed_box()
    }
}

/// One step of a mixer: its inputs are added, then it is coded, and then it learns.
pub struct Step<'s, S, L> {
    rows: &'s [Cell<Row>],
    workspace: &'s mut Workspace,
    /// For each input, the row of its scores and then its weight set.
    tables: [&'s [Cell<Row>]; MAX_INPUTS],
    selected: [&'s [Cell<Row>]; MAX_SELECTORS],
    biases: [&'s [Cell<Row>]; MAX_BIASES],
    /// The sum of the weight sets so far.
    weights: [L; 2],
    probabilities: L,
    spec: PhantomData<S>,
}

#[inline(always)]
fn load<L: Lanes>(row: &Cell<Row>) -> L {
    L::load(&row.get())
}

impl<'s, S: Spec, L: Lanes> Step<'s, S, L> {
    #[inline(always)]
    pub fn new(rows: &'s [Cell<Row>], workspace: &'s mut Workspace) -> Self {
        Step {
            rows,
            workspace,
            tables: [&[]; MAX_INPUTS],
            selected: [&[]; MAX_SELECTORS],
            biases: [&[]; MAX_BIASES],
            weights: [L::splat(USUAL_WEIGHT); 2],
            probabilities: L::splat(0),
            spec: PhantomData,
        }
    }

    #[inline(always)]
    fn add_weights(&mut self, set: &[Cell<Row>]) {
        unroll!(for part in (S::WIDTH, 4) {
            self.weights[part % 2] = self.weights[part % 2].saturating_add(load(&set[part]));
        });
    }

    /// Sets the input with this number to this category, and to 2^8 times these classes.
    #[inline(always)]
    pub fn input(&mut self, input: usize, classes: L, category: usize) {
        let table = S::LAYOUT.inputs[input].item(self.rows, category, 1 + S::WIDTH);
        classes.store(&mut self.workspace.classes[input]);
        load::<L>(&table[0])
            .look_up(classes)
            .store(&mut self.workspace.scores[input]);
        self.add_weights(&table[1..]);
        self.tables[input] = table;
    }

    /// The class that an input gave a lane.
    #[inline(always)]
    pub fn class(&self, input: usize, lane: usize) -> usize {
        self.workspace.classes[input].0[lane % LANES].to_le_bytes()[1].into()
    }

    /// Gives a selector one of its weight sets.
    #[inline(always)]
    pub fn select(&mut self, selector: usize, set: usize) {
        self.selected[selector] = S::LAYOUT.selectors[selector].item(self.rows, set, S::WIDTH);
        self.add_weights(self.selected[selector]);
    }

    /// Gives a bias one of its rows, which goes into the logits as it is.
    #[inline(always)]
    pub fn bias(&mut self, bias: usize, row: usize) {
        self.biases[bias] = S::LAYOUT.biases[bias].item(self.rows, row, 1);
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
        let hidden = S::LAYOUT
            .hidden
            .item(self.rows, 0, S::NETWORK.hidden * (S::INPUTS + 1));
        let (mut logits, mut units) = (L::splat(0), [L::splat(0); MAX_HIDDEN]);
        unroll!(for place in (S::NETWORK.biases.len(), 8) {
            logits = logits.saturating_add(load(&self.biases[place][0]));
        });
        unroll!(for unit in (S::NETWORK.hidden, 16) {
            units[unit] = load(&hidden[S::INPUTS * S::NETWORK.hidden + unit]);
        });
        unroll!(for input in (S::INPUTS, 32) {
            let (scores, weight) = (
                L::load(&scores[input]),
                weights[input / LANES].0[input % LANES],
            );
            logits = logits.saturating_add(scores.scale(L::splat(weight)));
            feed::<S, L>(&mut units, scores, &hidden[input * S::NETWORK.hidden..]);
        });
        unroll!(for unit in (S::NETWORK.hidden, 16) {
            let output = units[unit].max(L::splat(0));
            logits = if unit.is_multiple_of(2) {
                logits.saturating_add(output)
            } else {
                logits.saturating_sub(output)
            };
        });
        logits
    }

    /// Codes one of the lanes that have a bit in `allowed`, of which there is at least one.
    #[inline(always)]
    pub fn code(&mut self, coder: &mut Coder, lane: usize, allowed: u16) -> Outcome {
        self.probabilities = softmax(self.mix(), allowed);
        let (lane, mut widths) = (coder.lane(self.probabilities, lane), Row::default());
        self.probabilities.store(&mut widths);
        let probability = widths.0[lane % LANES] as u16;
        Outcome { lane, probability }
    }

    #[inline(always)]
    fn errors(&self, lane: usize) -> L {
        let predicted = self.probabilities.multiply_high(L::splat(1 << 14));
        L::load(&CERTAIN[lane % LANES]).saturating_sub(predicted)
    }

    /// Gradient descent on the step's cost.
    #[inline(always)]
    pub fn learn(&mut self, lane: usize, rates: &Rates) {
        let errors = self.errors(lane);
        self.workspace.dither = (self.workspace.dither + 13) & ((1 << FINE_BITS) - 1);
        let dither = L::splat(self.workspace.dither);
        unroll!(for part in (S::WIDTH, 4) {
            let mut products = [L::splat(0); LANES];
            unroll!(for input in (S::INPUTS, 32) {
                if input / LANES == part {
                    products[input % LANES] = L::load(&self.workspace.scores[input]).scale(errors);
                }
            });
            let gradient = L::sum_each(products);
            let change = step(gradient, rates.input, dither);
            unroll!(for input in (S::INPUTS, 32) {
                add(&self.tables[input][1 + part], change);
            });
            let change = step(gradient, rates.selector, dither);
            unroll!(for place in (S::NETWORK.selectors.len(), 16) {
                add(&self.selected[place][part], change);
            });
        });
        let [first, last] = rates.local_bias.map(i32::from);
        unroll!(for place in (S::NETWORK.biases.len(), 8) {
            let (bias, mut rate) = (&self.biases[place][0], rates.bias);
            if S::NETWORK.biases[place].0.is_local() {
                let visits = &mut self.workspace.visits
                    [(index_of(bias, self.rows) + S::STAGE as usize * 17_001) % VISITS];
                rate = (last + (((first - last) * i32::from(DECAY[usize::from(*visits)])) >> 15))
                    as i16;
                *visits = visits.saturating_add(1);
            }
            add(bias, step(errors, rate, dither));
        });
    }

    #[inline(always)]
    pub fn show(&self, lane: usize, observer: &mut dyn Observer) {
        let (mut tables, mut errors) = ([0; MAX_INPUTS], Row::default());
        unroll!(for input in (S::INPUTS, 32) {
            tables[input] = index_of(&self.tables[input][0], self.rows);
        });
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

#[inline(always)]
fn index_of(row: &Cell<Row>, rows: &[Cell<Row>]) -> usize {
    (row.as_ptr().addr() - rows.as_ptr().addr()) / size_of::<Row>()
}

/// Adds one input's scores to the hidden units, each by its weight.
#[inline(always)]
fn feed<S: Spec, L: Lanes>(units: &mut [L; MAX_HIDDEN], scores: L, weights: &[Cell<Row>]) {
    unroll!(for unit in (S::NETWORK.hidden, 16) {
        units[unit] = units[unit].saturating_add(scores.scale(load(&weights[unit])));
    });
}

#[inline(always)]
fn step<L: Lanes>(gradient: L, rate: i16, dither: L) -> L {
    let fine = gradient.scale(L::splat(rate)).saturating_add(dither);
    fine.shift_right::<FINE_BITS>()
}

#[inline(always)]
fn add<L: Lanes>(row: &Cell<Row>, change: L) {
    let mut sum = Row::default();
    load::<L>(row).saturating_add(change).store(&mut sum);
    row.set(sum);
}
