//! What watches the engine while it codes a sample.

use synz_coder::Row;

use super::scores::Scores;
use super::tally::{SHARED, TableId, Tally};
use crate::engine::{Gradient, Network, Observer, Outcome, Stage};

/// An outcome that the model gave more than this, of 2^16, is not counted.
const UNSURPRISING: u16 = 64_000;

pub enum Trainer<'t> {
    Scoring(&'t mut Scores),
    Counting {
        tally: &'t mut Tally,
        /// The table for the language's own contexts.
        table: TableId,
        counts_shared: bool,
    },
}

impl<'t> Trainer<'t> {
    /// Starts a new group.
    pub fn counting(tally: &'t mut Tally, table: TableId, counts_shared: bool) -> Self {
        tally.next_group();
        Trainer::Counting {
            tally,
            table,
            counts_shared,
        }
    }
}

impl Observer for Trainer<'_> {
    fn count(&mut self, network: &Network, contexts: &[u32], node: usize, outcome: Outcome) {
        let &mut Trainer::Counting {
            ref mut tally,
            table,
            counts_shared,
        } = self
        else {
            return;
        };
        if outcome.probability > UNSURPRISING {
            return;
        }
        let shared = network.shared.iter().map(|&(_, density)| (SHARED, density));
        let own = network.own.iter().map(|&(_, density)| (table, density));
        let all = shared.chain(own).zip(contexts);
        let all = all.filter(|&((table, _), _)| table != SHARED || counts_shared);
        let keys =
            all.map(|((table, density), &context)| (Tally::key(table, context, node), density));
        keys.clone().for_each(|(key, _)| tally.prefetch(key));
        let given = u32::from(outcome.probability);
        keys.fold(given, |best, (key, density)| {
            tally.count(key, density, outcome, best)
        });
    }

    fn descend(&mut self, stage: Stage, rows: &mut [Row], gradient: Gradient) {
        if let Trainer::Scoring(scores) = self {
            scores.descend(stage, rows, gradient);
        }
    }
}
