//! Higher-order compression: a small term for a tree.
//!
//! Kobayashi, Matsuda and Shinohara, "Functional Programs as Compressed Data", section 3. Their
//! search for β-expansions starts here from several terms: the best that RePair finds, one for a
//! substitution if the data is such a word, and the data itself if it is small.

mod beam;
mod context;
mod lift;
mod names;
mod repair;
mod rules;
mod runs;
mod steps;
mod substitution;
#[cfg(test)]
mod tests;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::numeral::Form;
use super::{ConstId, Limits, Names, Normaliser, PlainTree, Symbol, Term, order_lets};
use crate::code::Code;
use crate::simplify::{Eta, simplify};
use beam::Search;
use rules::Rules;
use runs::Numerals;

/// The most holes that RePair allows in each of its passes. Starting with one keeps the siblings
/// of a long list from growing into wide contexts before their children are whole.
const SCHEDULES: [&[u32]; 2] = [&[1, 4], &[4, 4]];
/// Beyond this many nodes only the first schedule is tried.
const LARGEST_FOR_ALL_SCHEDULES: usize = 1 << 20;
/// The search starts from the data itself if that has at most this many nodes.
const LARGEST_PLAIN_START: usize = 2100;
/// How far a term is evaluated in the hope of factoring its data afresh.
const EXPANSION: Limits = Limits {
    output: 1 << 22,
    steps: 1 << 22,
    steps_per_symbol: 16,
};

/// How hard to search. The names are those of the paper's section 5.
#[derive(Debug, Clone, Copy)]
pub struct Options {
    /// D: the steps that are taken before the beam is cut. At least 1.
    pub depth: usize,
    /// W: the terms that are kept. At least 1.
    pub width: usize,
    /// N: how often that is done.
    pub rounds: usize,
    /// About how many cells of terms the search may visit.
    pub effort: u64,
    /// Whether the result must have a simple type.
    pub typed: bool,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            depth: 1,
            width: 4,
            rounds: 100,
            effort: 40_000_000,
            typed: false,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("no term with a simple type was found for this data")]
pub struct NoSimpleType;

/// A small term whose normal form is the tree.
pub fn factor_tree(tree: PlainTree, options: &Options) -> Result<Term, NoSimpleType> {
    let plain = Rules::new((0..).zip(tree.arities), tree.symbols);
    let search = Search {
        options,
        constants: &tree.constants,
        eta: Eta::Allowed,
    };
    best_from(starts(&plain, &search), &search)
}

/// A term with the same normal form that is no larger, unless it has to be for a simple type.
pub fn factor_term(term: &Term, options: &Options) -> Result<Term, NoSimpleType> {
    let mut search = Search {
        options,
        constants: term.constants(),
        eta: Eta::Forbidden,
    };
    let mut all = Vec::new();
    if let Some((plain, parameters)) = data_of(term) {
        let first = term.constants().len();
        let (mut constants, mut number) = (term.constants().clone(), 0u64);
        while constants.len() < first + parameters as usize {
            constants.insert(number.to_le_bytes().into());
            number += 1;
        }
        let open = Search {
            constants: &constants,
            ..search
        };
        let bind = |code: Code| code.bind(first as ConstId, parameters);
        all.extend(starts(&plain, &open).into_iter().map(bind));
        if parameters == 0 {
            search.eta = Eta::Allowed;
        }
    }
    all.push(simplify(Code::from_term(term), search.eta, &mut 0));
    let found = best_from(all, &search)?;
    // The author's names are better than made-up ones.
    let keep = term.size() <= found.size() && search.score(Code::from_term(term)).is_some();
    Ok(if keep { term.clone() } else { found })
}

/// RePair and numerals alone, for when time matters more than size. A `let` is kept only if it
/// saves more than `toll`. However the constants are typed, the term has a simple type if the tree
/// has.
pub fn factor_quickly(tree: PlainTree, toll: u64) -> Term {
    let mut rules = Rules::new((0..).zip(tree.arities), tree.symbols);
    let mut numerals = Numerals::new(Form::Typed);
    compress(&mut rules, SCHEDULES[0], toll, Some(&mut numerals));
    let code = simplified(&rules.to_term(&tree.constants, &mut numerals));
    tidy(&code, &tree.constants)
}

/// The term with its definitions on top, in the order that is coded best.
fn tidy(code: &Code, constants: &Names) -> Term {
    order_lets(&lift::lift(code).to_term(constants))
}

fn compress(rules: &mut Rules, schedule: &[u32], toll: u64, mut numerals: Option<&mut Numerals>) {
    for &most_holes in schedule {
        repair::repair(rules, most_holes, numerals.as_deref_mut());
        rules.prune(toll);
    }
}

fn simplified(term: &Term) -> Code {
    simplify(Code::from_term(term), Eta::Allowed, &mut 0)
}

/// The normal form, if it is not too large and is a tree under so many abstractions. Their
/// variables are given as further constants.
fn data_of(term: &Term) -> Option<(Rules, u32)> {
    let mut alphabet: IndexSet<(ConstId, u32), FxBuildHasher> = IndexSet::default();
    let (mut normaliser, mut tree) = (Normaliser::new(term, EXPANSION), Vec::new());
    let mut parameters = None;
    while let Some(head) = normaliser.next_head().ok()? {
        let is_flat =
            *parameters.get_or_insert(head.abstractions) == head.depth + head.abstractions;
        if !is_flat || tree.len() > term.size().max(EXPANSION.output as usize) {
            return None;
        }
        let constant = match head.symbol {
            Symbol::Const(constant) => constant,
            Symbol::Level(level) => term.constants().len() as ConstId + level,
        };
        tree.push(alphabet.insert_full((constant, head.arguments)).0 as u32);
    }
    Some((Rules::new(alphabet.into_iter(), tree), parameters?))
}

/// Terms for the data that are worth searching from.
fn starts(plain: &Rules, search: &Search) -> Vec<Code> {
    let constants = search.constants;
    let mut forms = vec![Numerals::new(Form::Typed)];
    forms.extend((!search.options.typed).then(|| Numerals::new(Form::Smallest)));
    let schedules = match plain.nodes() <= LARGEST_FOR_ALL_SCHEDULES {
        true => &SCHEDULES[..],
        false => &SCHEDULES[..1],
    };
    let mut grammars = Vec::new();
    for schedule in schedules {
        let mut rules = plain.clone();
        compress(&mut rules, schedule, 0, forms.last_mut());
        let terms = forms.iter_mut().map(|form| rules.to_term(constants, form));
        grammars.extend(terms.map(|term| simplified(&term)));
    }
    let mut starts = Vec::from_iter(search.least(grammars));
    if let Some(word) = plain.string().as_deref().and_then(substitution::find) {
        let terms = forms.iter_mut().map(|form| word.to_term(constants, form));
        starts.extend(search.least(terms.map(|term| simplified(&term)).collect()));
    }
    if plain.nodes() <= LARGEST_PLAIN_START {
        starts.push(simplified(&plain.to_term(constants, &mut forms[0])));
    }
    starts
}

fn best_from(starts: Vec<Code>, search: &Search) -> Result<Term, NoSimpleType> {
    let starts: IndexSet<Code, FxBuildHasher> = starts.into_iter().collect();
    let effort = search.options.effort / starts.len().max(1) as u64;
    let scored = starts.into_iter().filter_map(|code| search.score(code));
    let improved = scored.map(|start| search.improve(start, effort));
    let best = improved
        .min_by_key(|scored| scored.cost)
        .ok_or(NoSimpleType)?;
    let term = tidy(&best.code, search.constants);
    let names = names::suggest(&Code::from_term(&term));
    Ok(term.with_hints(names))
}
