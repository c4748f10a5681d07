//! Training a recipe's weights. They must learn how far statistics from other projects can be
//! trusted, so their samples are none of those that were counted.

use synz_coder::{Coder, hash};

use super::Sample;
use super::scores::Scores;
use super::trainer::Trainer;
use crate::engine::{Rates, Statistics};
use crate::language::Language;
use crate::recipe::Recipe;
use crate::session::Session;
use crate::weights::Weights;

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

    /// Codes the samples in view of `trainer`, with the rates divided by `slowness`, and returns
    /// what the weights have become.
    pub fn study(
        &self,
        recipe: Recipe,
        weights: Weights,
        shared: Statistics,
        mut trainer: Trainer,
        slowness: i16,
    ) -> Weights {
        let mut session = Session::new(recipe, self.bytes(), weights, shared);
        let engine = &mut session.model.symbols.engine;
        engine.observer = Some(&mut trainer);
        engine.rates = engine.rates.map(|rates| Rates {
            input: rates.input / slowness,
            selector: rates.selector / slowness,
            bias: rates.bias / slowness,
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

/// Goes through the lessons in a fixed, scattered order, the longer ones earlier. It learns ever more
/// slowly, so that the last lessons count no more than the others.
pub fn weights(
    recipe: Recipe,
    lessons: &[Lesson],
    shared: Statistics,
    progress: &mut dyn FnMut(usize),
) -> Weights {
    let mut order: Vec<_> = (0..).zip(lessons).collect();
    order.sort_by_cached_key(|&(index, lesson)| {
        let is_long = lesson.bytes() > 200_000;
        hash(index, 1) / 8 * if is_long { 7 } else { 8 }
    });
    let mut weights = Weights::untrained(recipe);
    let mut scores = Scores::new(recipe, &weights);
    let (total, mut done) = (lessons.iter().map(Lesson::bytes).sum::<usize>().max(1), 0);
    for (_, lesson) in order {
        let slowness = [1, 1, 1, 1, 2, 2, 4, 8][8 * done / total % 8];
        scores.pace = 1.0 / f32::from(slowness);
        let trainer = Trainer::Scoring(&mut scores);
        weights = lesson.study(recipe, weights, shared, trainer, slowness);
        done += lesson.bytes();
        progress(lesson.bytes());
    }
    weights
}
