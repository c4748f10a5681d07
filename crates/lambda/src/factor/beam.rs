//! The search of Kobayashi, Matsuda and Shinohara, section 5: go `depth` steps from each term, keep
//! the `width` smallest, and do so `rounds` times.
//!
//! A step may make a term larger, since the way to a higher-order pattern often leads uphill.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Options;
use super::names::names_a_numeral;
use super::steps::successors;
use crate::code::Code;
use crate::simplify::Eta;
use crate::{Names, infer};

/// The search ends after this many steps that find no smaller term.
const PATIENCE: usize = 8;
/// The work that one step from a term wants, for each cell of the term.
const WORK_PER_CELL: u64 = 600;
/// With less than this, a single step would overrun the effort.
const LEAST_WORK_PER_CELL: u64 = 50;
/// A large term's beam is narrowed so that the effort lasts for about this many steps.
const STEPS_WANTED: u64 = 12;
/// What a cell costs. Most of the bit codings need a simple type, so in a term with none it costs
/// one more.
const CELL_COST: usize = 16;
/// A term that names a Church numeral says more about its data, so it beats one a cell smaller.
const NUMERAL_CREDIT: usize = CELL_COST + 1;

/// A term with its cost.
#[derive(Clone)]
pub struct Scored {
    pub cost: usize,
    pub code: Code,
}

pub struct Search<'a> {
    pub options: &'a Options,
    pub constants: &'a Names,
    pub eta: Eta,
}

impl Search<'_> {
    /// `None` if the options rule the term out.
    pub fn score(&self, code: Code) -> Option<Scored> {
        let size = code.size();
        let cost = match infer(&code.to_term(self.constants)) {
            Some(_) => size * CELL_COST,
            None if self.options.typed => return None,
            None => size * (CELL_COST + 1),
        };
        let cost = cost - NUMERAL_CREDIT * usize::from(names_a_numeral(&code));
        Some(Scored { cost, code })
    }

    /// The one that costs least.
    pub fn least(&self, terms: Vec<Code>) -> Option<Code> {
        Some(self.smallest(terms, 1, &mut 0).pop()?.code)
    }

    /// The best term that is reached from `start` with so much work.
    pub fn improve(&self, start: Scored, effort: u64) -> Scored {
        if effort < LEAST_WORK_PER_CELL * start.code.size() as u64 {
            return start;
        }
        let mut seen = FxHashSet::from_iter([FxBuildHasher.hash_one(&start.code)]);
        let mut frontier = vec![start.code.clone()];
        let (mut best, mut work, mut idle) = (start, 0, 0);
        for _ in 0..self.options.rounds {
            // A term on the way may be smaller than any at the full depth.
            let mut passed = Vec::new();
            for level in 0..self.options.depth {
                passed.extend(frontier.first().filter(|_| level > 0).cloned());
                frontier = self.step(&frontier, &mut seen, effort, &mut work);
                idle += 1;
                if frontier.is_empty() {
                    break;
                }
            }
            let wanted = WORK_PER_CELL * STEPS_WANTED * best.code.size() as u64;
            let width = self.options.width.min((effort / wanted).max(1) as usize);
            let kept = self.smallest(frontier, width, &mut work);
            let passed = self.smallest(passed, 1, &mut work);
            for scored in kept.iter().take(1).chain(&passed) {
                if scored.cost < best.cost {
                    (best, idle) = (scored.clone(), 0);
                }
            }
            frontier = kept.into_iter().map(|scored| scored.code).collect();
            if frontier.is_empty() || work >= effort || idle >= PATIENCE {
                break;
            }
        }
        best
    }

    /// The new terms one step from these, the smallest first.
    fn step(
        &self,
        terms: &[Code],
        seen: &mut FxHashSet<u64>,
        effort: u64,
        work: &mut u64,
    ) -> Vec<Code> {
        let mut next = Vec::new();
        for code in terms {
            if *work >= effort {
                break;
            }
            let allowance = (effort / STEPS_WANTED).min(effort - *work);
            let found = successors(code, self.eta, allowance, work).into_iter();
            next.extend(found.filter(|code| seen.insert(FxBuildHasher.hash_one(code))));
        }
        next.sort_by_key(Code::size);
        next
    }

    /// The `count` terms that cost least, in order.
    fn smallest(&self, mut terms: Vec<Code>, count: usize, work: &mut u64) -> Vec<Scored> {
        terms.sort_by_key(Code::size);
        let mut kept: Vec<Scored> = Vec::new();
        for code in terms {
            let last = kept.get(count - 1);
            if last.is_some_and(|last| last.cost + NUMERAL_CREDIT <= code.size() * CELL_COST) {
                break;
            }
            *work += 8 * code.size() as u64;
            if let Some(scored) = self.score(code) {
                kept.insert(kept.partition_point(|k| k.cost <= scored.cost), scored);
                kept.truncate(count);
            }
        }
        kept
    }
}
