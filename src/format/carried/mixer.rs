//! One choice among candidates, as a softmax over weighted evidence.
//!
//! Each context votes for what has followed it, in the primer and in the table so far. A vote is
//! linear in the logarithms of the follower's count and of the context's total.

use super::counts::Counts;
use super::weights::Weights;
use crate::coder::{Coder, exp2_below, hash, log2};

/// What a candidate is, from the narrowest view to the widest.
#[derive(Debug, Clone, Copy)]
pub struct Candidate {
    /// Within this table.
    pub identity: usize,
    /// In any table.
    pub meaning: usize,
    /// Its relation to what has come before.
    pub kind: usize,
    /// An index into [`Weights::tiers`].
    pub tier: usize,
}

pub struct Question<'a> {
    pub weights: &'static Weights,
    /// These predict a meaning from the primer, and an identity from the table.
    pub contexts: &'a [u32],
    pub kind_contexts: &'a [u32],
    /// Indexes into [`Weights::kinds`].
    pub rows: [usize; 2],
}

impl Question<'_> {
    /// Each context's key in the counts, and whether it predicts kinds.
    fn keys(&self) -> impl Iterator<Item = (u32, bool)> {
        let all = self.contexts.iter().chain(self.kind_contexts);
        (all.zip(0..)).map(|(&context, index)| {
            let key = hash(hash(self.weights.salt, index), context);
            (key, index as usize >= self.contexts.len())
        })
    }
}

pub struct Mixer<'a, 'c> {
    /// There is none while the primer is counted.
    coding: Option<(&'a mut Coder<'c>, &'a Counts)>,
    pub counts: Counts,
}

impl<'a, 'c> Mixer<'a, 'c> {
    pub fn new(coder: &'a mut Coder<'c>, primer: &'a Counts) -> Self {
        Mixer {
            coding: Some((coder, primer)),
            counts: Counts::default(),
        }
    }

    /// One that only counts.
    pub fn for_primer() -> Self {
        Mixer {
            coding: None,
            counts: Counts::default(),
        }
    }

    pub fn coder(&mut self) -> Option<&mut Coder<'c>> {
        self.coding.as_mut().map(|(coder, _)| &mut **coder)
    }

    /// Codes one of `all`, which is not empty. A decoder gives any value.
    pub fn choose<T: Copy + PartialEq>(
        &mut self,
        question: &Question,
        given: T,
        all: impl Iterator<Item = T>,
        describe: impl Fn(T) -> Candidate,
    ) -> T {
        let mut chosen = given;
        if let Some((coder, primer)) = &mut self.coding {
            let all = Vec::from_iter(all);
            let candidates = Vec::from_iter(all.iter().map(|&it| describe(it)));
            let chances = chances(question, &candidates, primer, &self.counts);
            let index = all.iter().position(|&it| it == given).unwrap_or(0);
            chosen = all[coder.symbol(index, &chances)];
        }
        let candidate = describe(chosen);
        for (key, is_for_kinds) in question.keys() {
            let id = match self.coding {
                _ if is_for_kinds => candidate.kind,
                None => candidate.meaning,
                Some(_) => candidate.identity,
            };
            self.counts.add(key, id);
        }
        chosen
    }
}

fn chances(question: &Question, all: &[Candidate], primer: &Counts, own: &Counts) -> Vec<u32> {
    // Scores are in 256ths of a bit, and weights in 64ths.
    let (weights, [first, second]) = (question.weights, question.rows);
    let biases = weights.kinds[first].iter().zip(weights.kinds[second]);
    let mut kinds = Vec::from_iter(biases.map(|(&a, &b)| 4 * i32::from(a + b)));
    // The members of a kind share its chance.
    let mut sizes = vec![0; kinds.len()];
    all.iter().for_each(|it| sizes[it.kind] += 1);
    (kinds.iter_mut().zip(sizes)).for_each(|(score, size)| *score -= log2(size) as i32);
    let ids = all.iter().map(|it| it.identity.max(it.meaning) + 1).max();
    let [mut meanings, mut identities] = [(); 2].map(|()| vec![0; ids.unwrap_or(0)]);
    for ((key, is_for_kinds), weights) in question.keys().zip(weights.contexts) {
        for (counts, scores, weights) in [
            (primer, &mut meanings, &weights[0]),
            (own, &mut identities, &weights[1]),
        ] {
            let scores = if is_for_kinds { &mut kinds } else { scores };
            let [base, by_count, by_total, as_latest] = weights.map(i32::from);
            for seen in counts.after(key) {
                let vote = 256 * (base + as_latest * i32::from(seen.is_latest))
                    + by_count * log2(seen.count) as i32
                    + by_total * log2(seen.total) as i32;
                if let Some(score) = scores.get_mut(seen.id) {
                    *score += vote >> 6;
                }
            }
        }
    }
    let scores = Vec::from_iter(all.iter().map(|it| {
        let tier = 4 * i32::from(weights.tiers[it.tier]);
        identities[it.identity] + meanings[it.meaning] + kinds[it.kind] + tier
    }));
    let best = scores.iter().copied().max().unwrap_or(0);
    Vec::from_iter(
        scores
            .iter()
            .map(|score| 1 + exp2_below(best.abs_diff(*score))),
    )
}
