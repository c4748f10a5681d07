//! The terms that are one step from a term.
//!
//! Kobayashi, Matsuda and Shinohara compare every pair of subterms, and so does this for a small
//! term. In a larger one, a subterm is compared only with a few that begin in the same way.

use std::cmp::Reverse;
use std::hash::{Hash, Hasher};

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHasher};

use super::context::{Comparison, Context};
use crate::NodeId;
use crate::code::{Cell, Code};
use crate::simplify::{Eta, inline, simplify};

/// Up to this many subterms, all pairs are compared.
const FEW_SUBTERMS: usize = 64;
/// The most holes of a context that may stand for applied functions.
const MOST_FUNCTIONS: usize = 3;
/// The most contexts that are tried on one term.
const MOST_CONTEXTS: usize = 48;
/// The most `let`s of one term that are written out to see what comes of it.
const MOST_INLINED: usize = 6;

/// How two subterms may begin alike.
#[derive(Clone, Copy)]
enum Similarity {
    /// In so many cells.
    Literal(usize),
    /// In so many cells, but for a renaming of the variables and constants.
    Renamed(usize),
}

/// The most telling come first, since the work may run out.
const SIMILARITIES: [Similarity; 7] = [
    Similarity::Literal(256),
    Similarity::Literal(32),
    Similarity::Renamed(20),
    Similarity::Literal(8),
    Similarity::Renamed(9),
    Similarity::Renamed(5),
    Similarity::Literal(3),
];

/// Simplified terms with the same normal form. Stops soon after `work` has grown by `allowance`.
pub fn successors(code: &Code, eta: Eta, allowance: u64, work: &mut u64) -> Vec<Code> {
    let limit = work.saturating_add(allowance);
    let mut found = Vec::new();
    for context in promising(code, allowance / 2, work) {
        let expanded = context.extract(code, work);
        found.extend(expanded.map(|expanded| simplify(expanded, eta, work)));
        if *work > limit {
            return found;
        }
    }
    let uses = code.uses();
    let growth =
        |&id: &NodeId| uses[id as usize + 1] as usize * code.subterm(code.argument(id)).len();
    let mut lets: Vec<NodeId> = code.positions().filter(|&id| code.is_let(id)).collect();
    lets.retain(|id| growth(id) <= 2 * code.size());
    lets.sort_by_key(growth);
    for id in lets.into_iter().take(MOST_INLINED) {
        if *work <= limit {
            found.push(simplify(inline(code, id), eta, work));
        }
    }
    found
}

/// Common contexts, those first that look like saving the most.
fn promising(code: &Code, allowance: u64, work: &mut u64) -> Vec<Context> {
    let mut contexts: IndexSet<Context, FxBuildHasher> = IndexSet::default();
    let mut sightings: Vec<(usize, NodeId)> = Vec::new();
    let mut comparison = Comparison::new(code, allowance);
    for pair in pairs(code, work) {
        for functions in 0..=MOST_FUNCTIONS {
            if let Some(context) = comparison.common(pair, functions) {
                // Building and hashing a context is worth several steps of the walk.
                comparison.work += 8 + context.definition_size() as u64;
                let index = contexts.insert_full(context).0;
                sightings.extend(pair.map(|id| (index, id)));
            }
            if !comparison.cut_short {
                break;
            }
        }
        if comparison.work > allowance {
            break;
        }
    }
    *work += comparison.work;
    sightings.sort_unstable();
    sightings.dedup();
    let mut ranked = Vec::new();
    for seen in sightings.chunk_by(|one, other| one.0 == other.0) {
        let context = &contexts[seen[0].0];
        let (mut calls, mut total, mut covered) = (0, -context.definition_size(), 0..0);
        for &(_, id) in seen {
            // One that starts within the last one counted probably overlaps it.
            if covered.contains(&id) {
                continue;
            }
            if let Some((saving @ 0.., arguments)) = context.occurrence(code, id, work) {
                (calls, total) = (calls + 1, total + saving);
                let rest = arguments.into_iter().max().filter(|&last| last > id);
                covered = id..rest.unwrap_or(code.end(id));
            }
        }
        ranked.extend((calls > 0).then_some((Reverse(total), seen[0].0)));
    }
    ranked.sort_unstable();
    let best = ranked.into_iter().take(MOST_CONTEXTS);
    best.map(|(_, index)| contexts[index].clone()).collect()
}

/// Pairs of subterms to compare, the earlier of each first.
fn pairs(code: &Code, work: &mut u64) -> Vec<[NodeId; 2]> {
    // A `let` holds all the rest of the term, so two of them have little in common.
    let is_subject = |&id: &NodeId| match code.cell(id) {
        Cell::App => !code.is_let(id),
        Cell::Abs(_) => id == 0 || !code.is_let(id - 1),
        Cell::Var(_) | Cell::Const(_) => false,
    };
    let subjects: Vec<NodeId> = code.positions().filter(is_subject).collect();
    if subjects.len() <= FEW_SUBTERMS {
        let later = |index: usize| subjects[index + 1..].iter().map(move |&id| (index, id));
        let all = (0..subjects.len()).flat_map(later);
        return all.map(|(index, id)| [subjects[index], id]).collect();
    }
    let mut pairs: IndexSet<[NodeId; 2], FxBuildHasher> = IndexSet::default();
    for similarity in SIMILARITIES {
        let keyed = |&id: &NodeId| (beginning(code, id, similarity, work), id);
        let mut keyed: Vec<(u64, NodeId)> = subjects.iter().map(keyed).collect();
        keyed.sort_unstable();
        let mut found = Vec::new();
        for group in keyed.chunk_by(|one, other| one.0 == other.0) {
            found.extend(group.windows(2).map(|pair| [pair[0].1, pair[1].1]));
            // Within a run, neighbours have only one period in common.
            let further = [2, 3, group.len().isqrt()].into_iter().filter(|&at| at > 1);
            found.extend(further.filter_map(|at| Some([group[0].1, group.get(at)?.1])));
        }
        // The hashes differ from one kind of machine to another, and the result must not.
        found.sort_unstable();
        pairs.extend(found);
    }
    pairs.into_iter().collect()
}

/// A hash of how a subterm begins.
fn beginning(code: &Code, id: NodeId, similarity: Similarity, work: &mut u64) -> u64 {
    let (Similarity::Literal(length) | Similarity::Renamed(length)) = similarity;
    let cells = &code.subterm(id)[..length.min(code.subterm(id).len())];
    *work += 4 + cells.len() as u64 / 4;
    let mut hasher = FxHasher::default();
    for cell in cells {
        let key: (u8, u32) = match (*cell, similarity) {
            (Cell::App, _) => (0, 0),
            (Cell::Abs(_), _) => (1, 0),
            (Cell::Var(binder), _) if binder >= id => (2, binder - id),
            (_, Similarity::Renamed(_)) => (
                3,
                cells.iter().take_while(|&other| other != cell).count() as u32,
            ),
            (Cell::Var(binder), _) => (4, binder),
            (Cell::Const(constant), _) => (5, constant),
        };
        key.hash(&mut hasher);
    }
    hasher.finish()
}
