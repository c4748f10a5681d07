//! The weights that a block should start from: an average of what they become in each lesson. It is
//! Nichol, Achiam and Schulman's Reptile ("On First-Order Meta-Learning Algorithms").

use synz_coder::LANES;

use crate::counter::Counter;
use crate::recipe::Recipe;
use crate::weights::{STORED_COUNT, Weights};

pub struct Average {
    /// The index and the mean of each row that goes on learning in a block.
    rows: Vec<(usize, [f32; LANES])>,
    /// Each counter's probability of 2^16, and how many decisions it has seen.
    counters: Vec<(f32, u32)>,
}

impl Average {
    pub fn new(recipe: Recipe, weights: &Weights) -> Average {
        let (settings, mut rows) = (recipe.settings(), Vec::new());
        for (stage, network) in settings.networks.iter().enumerate() {
            let first = settings.rows_before(stage);
            rows.extend(
                network
                    .adaptive_rows()
                    .map(|row| (first + row, [0.0; LANES])),
            );
        }
        let counter = |it: &Counter| (it.probability().into(), it.count());
        Average {
            rows,
            counters: weights.counters.iter().map(counter).collect(),
        }
    }

    /// Moves a `share` of the way to what a lesson has made of the weights, and sets those to the result.
    pub fn add(&mut self, weights: &mut Weights, share: f32) {
        for (row, means) in &mut self.rows {
            for (mean, lane) in means.iter_mut().zip(&mut weights.rows[*row].0) {
                *mean += share * (f32::from(*lane) - f32::from(*mean as i16));
                *lane = *mean as i16;
            }
        }
        for ((mean, seen), counter) in self.counters.iter_mut().zip(&mut weights.counters[..]) {
            let new = counter.count().saturating_sub((*seen).min(STORED_COUNT));
            // A counter that is seldom used needs all that it has seen.
            let share = if *seen < STORED_COUNT { 1.0 } else { share };
            *mean += share * (f32::from(counter.probability()) - f32::from(*mean as u16));
            *seen = seen.saturating_add(new);
            *counter = Counter::new(*mean as u16, (*seen).min(STORED_COUNT));
        }
    }
}
