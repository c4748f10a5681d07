//! Training what a mixer does not go on learning: the scores of its inputs, and its hidden units.
//! It is gradient descent with the rates of Duchi, Hazan and Singer's AdaGrad. Only the basic
//! operations of IEEE 754 are used, so every machine gets the same result.

use std::array::from_fn;

use synz_coder::{LANES, Row, hash};

use crate::engine::{Gradient, MAX_INPUTS, Network, Stage};
use crate::recipe::Recipe;
use crate::weights::Weights;

/// What a row counts as one bit of a score, as a weight of 1, and as one bit of a logit.
const SCORE_UNIT: f32 = 16.0;
const WEIGHT_UNIT: f32 = 8192.0;
const LOGIT_UNIT: f32 = 1024.0;
/// A step with no larger error than this, of 2^14, is not worth its time.
const NEGLIGIBLE: i16 = 64;
/// The mixer's sums stop at 32 bits, which the gradient does not show. So each is pulled back where it
/// is beyond so many bits, with this share of its excess.
const LARGEST_LOGIT: f32 = 18.0;
const LARGEST_OUTPUT: f32 = 8.0;
const PULL: f32 = 0.01;

type Vector = [f32; LANES];

/// Parameters, each with the sum of its squared gradients.
#[derive(Clone, Copy)]
struct Parameters<const N: usize> {
    values: [f32; N],
    squares: [f32; N],
}

impl<const N: usize> Parameters<N> {
    #[inline(always)]
    fn descend(&mut self, gradient: &[f32; N], rate: f32, limit: f32) {
        for ((value, square), gradient) in
            self.values.iter_mut().zip(&mut self.squares).zip(gradient)
        {
            *square += gradient * gradient;
            *value = (*value + rate * gradient / square.sqrt()).clamp(-limit, limit);
        }
    }
}

struct Mixer {
    /// For each row of the inputs, the scores in bits.
    tables: Vec<Parameters<LANES>>,
    /// For each hidden unit, a weight for each input, and then its bias in bits.
    units: Vec<Parameters<{ MAX_INPUTS + 4 }>>,
    first_hidden: usize,
    /// For each input, the row of category 0, whose scores stay 0.
    absent: Vec<usize>,
    steps: usize,
}

pub struct Scores {
    mixers: [Mixer; Stage::COUNT],
    /// It starts at 1, and is lowered as training ends.
    pub pace: f32,
}

impl Scores {
    pub fn new(recipe: Recipe, weights: &Weights) -> Scores {
        let settings = recipe.settings();
        Scores {
            mixers: from_fn(|stage| {
                Mixer::new(
                    &settings.networks[stage],
                    &weights.rows[settings.rows_before(stage)..],
                )
            }),
            pace: 1.0,
        }
    }

    pub fn descend(&mut self, stage: Stage, rows: &mut [Row], gradient: Gradient) {
        if gradient.errors.0.iter().any(|&error| error > NEGLIGIBLE) {
            self.mixers[stage as usize].descend(rows, gradient, self.pace);
        }
    }
}

fn dot(left: &Vector, right: &Vector) -> f32 {
    let quarter: [f32; 4] = from_fn(|lane| {
        [0, 4, 8, 12]
            .iter()
            .map(|at| left[at + lane] * right[at + lane])
            .sum()
    });
    (quarter[0] + quarter[2]) + (quarter[1] + quarter[3])
}

fn add_scaled(sum: &mut Vector, vector: &Vector, factor: f32) {
    *sum = from_fn(|lane| sum[lane] + factor * vector[lane]);
}

/// The gradient that keeps a sum within `limit`.
fn pull(sum: f32, limit: f32) -> f32 {
    PULL * (sum.clamp(-limit, limit) - sum)
}

/// The nearest integer, for a value that is below 2^15 in size.
fn rounded(value: f32) -> i32 {
    (value + 32768.5) as i32 - 32768
}

impl Mixer {
    fn new(network: &Network, rows: &[Row]) -> Mixer {
        let layout = network.layout();
        let table = |row: &Row| Parameters {
            values: row.scores().map(|score| f32::from(score) / SCORE_UNIT),
            squares: [1.0; LANES],
        };
        let unit = |unit: usize| Parameters {
            values: from_fn(|input| (hash(unit as u32, input as u32) % 2001) as f32 / 1e4 - 0.1),
            squares: [100.0; MAX_INPUTS + 4],
        };
        Mixer {
            tables: rows[..layout.hidden].iter().map(table).collect(),
            units: (0..network.hidden).map(unit).collect(),
            first_hidden: layout.hidden,
            absent: layout.inputs[..network.inputs()]
                .iter()
                .map(|span| span.first)
                .collect(),
            steps: 0,
        }
    }

    fn descend(&mut self, rows: &mut [Row], step: Gradient, pace: f32) {
        let errors = step.errors.0.map(|error| f32::from(error) / 16384.0);
        let class = |classes: &Row, lane: usize| (classes.0[lane] >> 8) as usize % 16;
        let count = step.tables.len();
        let (mut scores, mut gradients) = ([[0.0; LANES]; MAX_INPUTS], [[0.0; LANES]; MAX_INPUTS]);
        let weight =
            |input: usize| f32::from(step.weights[input / LANES].0[input % LANES]) / WEIGHT_UNIT;
        let mut logits = [0.0; LANES];
        for (input, (&row, classes)) in step.tables.iter().zip(step.classes).enumerate() {
            scores[input] = from_fn(|lane| self.tables[row].values[class(classes, lane)]);
            add_scaled(&mut logits, &scores[input], weight(input));
        }
        let pulled = from_fn(|lane| errors[lane] + pull(logits[lane], LARGEST_LOGIT));
        for (input, gradient) in gradients[..count].iter_mut().enumerate() {
            add_scaled(gradient, &pulled, weight(input));
        }

        for (number, unit) in self.units.iter_mut().enumerate() {
            let mut sums = [unit.values[count]; LANES];
            for (scores, &weight) in scores[..count].iter().zip(&unit.values) {
                add_scaled(&mut sums, scores, weight);
            }
            let sign = if number % 2 == 0 { 1.0 } else { -1.0 };
            let errors: Vector = from_fn(|lane| {
                if sums[lane] > 0.0 {
                    sign * errors[lane] + pull(sums[lane], LARGEST_OUTPUT)
                } else {
                    0.0
                }
            });
            let mut gradient = [0.0; MAX_INPUTS + 4];
            gradient[count] = errors.iter().sum();
            for input in 0..count {
                gradient[input] = dot(&errors, &scores[input]);
                add_scaled(&mut gradients[input], &errors, unit.values[input]);
            }
            unit.descend(&gradient, pace * 0.1, 3.9);
        }
        self.steps += 1;
        if self.steps.is_multiple_of(16) {
            self.publish_units(rows, count);
        }

        for (input, (&row, classes)) in step.tables.iter().zip(step.classes).enumerate() {
            if row == self.absent[input] {
                continue;
            }
            let mut gradient = [0.0; LANES];
            for (lane, part) in gradients[input].iter().enumerate() {
                gradient[class(classes, lane)] += part;
            }
            let table = &mut self.tables[row];
            table.descend(&gradient, pace * 0.6, 127.0 / SCORE_UNIT);
            rows[row] = Row::of_scores(table.values.map(|score| rounded(score * SCORE_UNIT) as i8));
        }
    }

    fn publish_units(&self, rows: &mut [Row], inputs: usize) {
        for (index, row) in rows[self.first_hidden..][..self.units.len() * (inputs + 1)]
            .iter_mut()
            .enumerate()
        {
            let (input, unit) = (index / self.units.len(), index % self.units.len());
            let scale = if input < inputs {
                WEIGHT_UNIT
            } else {
                LOGIT_UNIT
            };
            *row = Row([rounded(self.units[unit].values[input] * scale) as i16; LANES]);
        }
    }
}
