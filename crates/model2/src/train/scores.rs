//! Training the scores of the mixers' inputs, by gradient descent. It keeps them more finely than a
//! mixer does, and each category's rate falls as it is seen.

use synz_coder::{LANES, Row, class_shift};

use crate::engine::{Gradient, Network, Stage};
use crate::recipe::Recipe;
use crate::weights::Weights;

/// A score is kept with this many more bits.
const FINE_BITS: u32 = 16;
const LIMIT: i32 = 127 << FINE_BITS;

#[derive(Clone, Copy, Default)]
struct Table {
    scores: [i32; LANES],
    /// The sum of the errors that it has learned from, of 2^8. It is `u32::MAX` for category 0,
    /// whose scores stay 0.
    experience: u32,
}

pub struct Scores {
    /// For each stage, one for each row of its inputs.
    tables: [Vec<Table>; Stage::COUNT],
}

impl Scores {
    pub fn new(recipe: Recipe, weights: &Weights) -> Scores {
        let networks = &recipe.settings().networks;
        Scores {
            tables: std::array::from_fn(|stage| tables(&networks[stage], &weights.mixers[stage])),
        }
    }

    pub fn descend(&mut self, stage: Stage, rows: &mut [Row], gradient: Gradient) {
        let largest = gradient
            .errors
            .0
            .iter()
            .max()
            .map_or(0, |&error| error as u32 >> 6);
        if largest == 0 {
            return;
        }
        for (input, &(row, classes)) in gradient.inputs.iter().enumerate() {
            let table = &mut self.tables[stage as usize][row];
            if table.experience == u32::MAX {
                continue;
            }
            table.experience = (table.experience + largest).min(1 << 30);
            // About 1 / sqrt(experience).
            let rate = (1 << 17) >> ((table.experience + (1 << 12)).ilog2() / 2);
            let weight = i32::from(gradient.weights[input / LANES].0[input % LANES]);
            let factor = (weight.clamp(-3000, 3000) * rate) >> 11;
            for (lane, &error) in gradient.errors.0.iter().enumerate() {
                table.scores[(classes >> class_shift(lane)) as usize % 16] +=
                    (i32::from(error) * factor) >> 9;
            }
            table.scores = table.scores.map(|score| score.clamp(-LIMIT, LIMIT));
            let rounded = |score: i32| ((score + (1 << (FINE_BITS - 1))) >> FINE_BITS) as i8;
            rows[row] = Row::of_scores(table.scores.map(rounded));
        }
    }
}

fn tables(network: &Network, rows: &[Row]) -> Vec<Table> {
    let table = |row: &Row| Table {
        scores: row.scores().map(|score| i32::from(score) << FINE_BITS),
        experience: 0,
    };
    let mut tables: Vec<_> = rows[..network.layout().input_rows]
        .iter()
        .map(table)
        .collect();
    for input in &network.layout().inputs[..network.inputs()] {
        tables[input.first].experience = u32::MAX;
    }
    tables
}
