//! Training a recipe's weights. They must learn how far statistics from other projects can be
//! trusted, so their samples are none of those that were counted.

use synz_coder::{Coder, hash};

use super::Sample;
use super::average::Average;
use super::scores::Scores;
use super::trainer::Trainer;
use crate::engine::{Rates, Statistics};
use crate::language::Language;
use crate::recipe::Recipe;
use crate::session::Session;
use crate::weights::Weights;

/// The error, of 2^16, of a step that was as certain as the coder allows. Learning from it would raise
/// the weights until the logits overflow.
const CERTAIN_ERROR: u16 = 30;

/// Samples that pass through one session, as those of a block do.
#[derive(Clone, Copy)]
pub struct Lesson<'a> {
    pub language: &'a Language<'a>,
    pub samples: &'a [Sample],
}

impl Lesson<'_> {
    pub fn bytes(&self) -> usize {
        self.samples.iter().map(|sample| sample.text.len()).sum()
    }

    /// Its first samples, up to the one that reaches `bytes`.
    pub fn first(self, bytes: usize) -> Self {
        let starts = self.samples.iter().scan(0, |end, sample| {
            Some(std::mem::replace(end, *end + sample.text.len()))
        });
        let count = starts.take_while(|&start| start < bytes).count();
        Lesson {
            samples: &self.samples[..count],
            ..self
        }
    }

    /// Codes the samples in view of `trainer`, and returns what the weights have become.
    pub fn study(
        &self,
        recipe: Recipe,
        weights: Weights,
        shared: Statistics,
        mut trainer: Trainer,
    ) -> Weights {
        let mut session = Session::new(recipe, self.bytes(), weights, shared);
        let engine = &mut session.model.symbols.engine;
        engine.observer = Some(&mut trainer);
        // Leaving out the small errors would bias what is learned, and all weights must learn here.
        engine.rates = engine.rates.map(|rates| Rates {
            tolerance: CERTAIN_ERROR,
            input: recipe.settings().training_rate,
            ..rates
        });
        for Sample { text, tree } in self.samples {
            session.encode(&mut Coder::encoder(), self.language, (text, tree), None);
        }
        let mut weights = session.model.symbols.engine.weights;
        weights.forget_grammars(recipe);
        weights
    }
}

/// The items in an order that only `seed` and their number decide.
pub fn scattered<T>(items: impl IntoIterator<Item = T>, seed: u32) -> Vec<T> {
    let mut items: Vec<_> = (0..).zip(items).collect();
    items.sort_by_key(|&(index, _)| hash(index, seed));
    items.into_iter().map(|(_, item)| item).collect()
}

/// Goes through the lessons in a fixed, scattered order. It learns ever more
/// slowly, so that the last lessons count no more than the others.
pub fn weights(
    recipe: Recipe,
    lessons: &[Lesson],
    shared: Statistics,
    progress: &mut dyn FnMut(usize),
) -> Weights {
    let mut weights = Weights::untrained(recipe);
    let mut scores = Scores::new(recipe, &weights);
    let mut average = Average::new(recipe, &weights);
    let (total, mut done) = (lessons.iter().map(Lesson::bytes).sum::<usize>().max(1), 0);
    for lesson in scattered(lessons, 1) {
        let slowness = [1, 1, 2, 2, 4, 4, 8, 16][8 * done / total % 8] as f32;
        scores.pace = 1.0 / slowness.sqrt();
        weights = lesson.study(recipe, weights, shared, Trainer::Scoring(&mut scores));
        average.add(&mut weights, 0.5 / slowness);
        done += lesson.bytes();
        progress(lesson.bytes());
    }
    weights
}
