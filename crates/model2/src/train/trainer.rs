//! What watches the engine while it codes a sample.

use synz_coder::Row;

use super::scores::Scores;
use super::tally::{SHARED, TableId, Tally};
use crate::engine::{Counted, Gradient, Observer, Outcome, Stage};
use crate::fact::Facts;
use crate::recipe::counted;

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
    fn count(&mut self, stage: Stage, facts: &Facts, salt: u32, node: usize, outcome: Outcome) {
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
        let Counted { shared, own } = counted(stage);
        let shared = shared.iter().filter(|_| counts_shared);
        let all = (shared.map(|it| (SHARED, it))).chain(own.iter().map(|it| (table, it)));
        let keys = all.map(|(table, &(context, density))| {
            (Tally::key(table, context.hash(facts, salt), node), density)
        });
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
