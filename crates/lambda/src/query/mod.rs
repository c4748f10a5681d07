//! Questions about the tree that a term stands for, and changes to it, without expanding the term.
//!
//! Kobayashi, Matsuda and Shinohara, "Functional Programs as Compressed Data", section 4. Every
//! query is a transducer: `infer` finds the term's refinement types under it, `derive` follows
//! them to a program for the output, and that is either counted or printed.

mod budget;
mod count;
mod derive;
mod dialogue;
mod emit;
mod header;
mod infer;
mod machine;
mod matcher;
mod path;
mod polynomial;
mod program;
mod rules;
mod strings;
#[cfg(test)]
mod tests;

use num_bigint::BigUint;

pub use budget::Allowance;
pub use header::HEADER_ROWS;
pub use path::LabelPath;
pub use rules::{Kind, Rules};
pub use strings::Letters;

use super::{ConstId, Names, Term};
use crate::code::Code;
use crate::simplify::{Eta, simplify};
use budget::Budget;
use count::Data;
use derive::Derivation;
use infer::Inference;
use machine::Machine;
use path::{Meaning, PathEnds};
use program::Program;
use rules::Run;
use strings::{Occurrences, Replacement, Search, UpToFirst};
use synz_grammar::Grammar;

/// Why a query has no answer.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "each variant has its message")]
pub enum QueryError {
    #[error("the query passed the limit of {0} steps")]
    Steps(u64),
    #[error("the query passed the limit of {} of memory", binary_size(*.0))]
    Memory(u64),
    #[error(
        "the query needs a number beyond the limit of {} bits",
        polynomial::MOST_BITS
    )]
    Number,
    #[error("the term is not a tree: its normal form holds a function")]
    NoTree,
    #[error("the term is not a string: {0} has {1} arguments")]
    NoString(String, u32),
    #[error("the term is not a parse tree of its grammar")]
    NoParseTree,
    #[error("the text to replace is empty")]
    EmptyPattern,
    #[error("the transducer has no output for this term: no choice of rules fits its tree")]
    NoOutput,
}

/// A term that is ready to be asked. Each query has the whole allowance to itself.
pub struct Subject<'a> {
    term: &'a Term,
    program: Program,
    allowance: Allowance,
}

impl<'a> Subject<'a> {
    /// Takes time in proportion to the term.
    pub fn new(term: &'a Term, allowance: Allowance) -> Self {
        Subject {
            term,
            program: Program::compile(term),
            allowance,
        }
    }

    /// Whether the automaton accepts the tree.
    pub fn accepts(&self, automaton: &Rules) -> Result<bool, QueryError> {
        self.decide(&mut Run::new(automaton, self.term.constants()))
    }

    /// A term for one of the transducer's outputs.
    pub fn transform(&self, transducer: &Rules) -> Result<Term, QueryError> {
        let mut machine = Run::new(transducer, self.term.constants());
        let derivation = self.derive(&mut machine, &mut self.budget())?;
        output(derivation, machine.written)
    }

    /// Whether the string holds the pattern.
    pub fn contains(&self, pattern: &[u8], letters: Letters) -> Result<bool, QueryError> {
        self.decide(&mut UpToFirst(self.search(pattern, letters)))
    }

    /// How often the string holds the pattern, overlaps included.
    pub fn count(&self, pattern: &[u8], letters: Letters) -> Result<BigUint, QueryError> {
        let total = self.weigh(
            &mut Occurrences(self.search(pattern, letters)),
            Data::String,
        )?;
        total.ok_or(QueryError::NoOutput)
    }

    /// How many letters come before the first match.
    pub fn first(&self, pattern: &[u8], letters: Letters) -> Result<Option<BigUint>, QueryError> {
        let search = self.search(pattern, letters);
        let length = search.pattern_length();
        let end = self.weigh(&mut UpToFirst(search), Data::String)?;
        Ok(end.map(|end| end - length))
    }

    /// A term for the string with matches replaced from the left, without overlap.
    pub fn replace(&self, from: &[u8], to: &[u8], letters: Letters) -> Result<Term, QueryError> {
        if from.is_empty() {
            return Err(QueryError::EmptyPattern);
        }
        let mut machine = Replacement::new(self.search(from, letters), to);
        let derivation = self.derive(&mut machine, &mut self.budget())?;
        output(derivation, machine.written)
    }

    /// How many nodes end the path, in the parse trees that the term stands for.
    pub fn count_path<'b>(
        &self,
        path: &'b LabelPath,
        grammar: &'b Grammar,
        meaning: impl Fn(ConstId) -> Meaning<'b>,
    ) -> Result<BigUint, QueryError> {
        let total = self.weigh(&mut PathEnds::new(path, grammar, meaning), Data::Tree)?;
        total.ok_or(QueryError::NoParseTree)
    }

    fn search(&self, pattern: &[u8], letters: Letters) -> Search<'a> {
        Search::new(pattern, letters, self.term.constants())
    }

    fn budget(&self) -> Budget {
        Budget::new(self.allowance, self.term.size())
    }

    fn decide(&self, machine: &mut dyn Machine) -> Result<bool, QueryError> {
        Inference::new(&self.program, machine, &mut self.budget()).accepts()
    }

    fn derive(
        &self,
        machine: &mut dyn Machine,
        budget: &mut Budget,
    ) -> Result<Option<Derivation>, QueryError> {
        let mut inference = Inference::new(&self.program, machine, budget);
        let accepted = inference.accepts()?;
        accepted.then(|| Derivation::extract(inference)).transpose()
    }

    fn weigh(&self, machine: &mut dyn Machine, data: Data) -> Result<Option<BigUint>, QueryError> {
        let mut budget = self.budget();
        let derivation = self.derive(machine, &mut budget)?;
        let total = derivation.map(|derivation| count::total(&derivation, data, &mut budget));
        total.transpose()
    }
}

fn output(derivation: Option<Derivation>, constants: Names) -> Result<Term, QueryError> {
    let derivation = derivation.ok_or(QueryError::NoOutput)?;
    let term = emit::term(derivation, constants);
    let simpler = simplify(Code::from_term(&term), Eta::Allowed, &mut 0);
    Ok(simpler.to_term(term.constants()))
}

/// Such as `2.00 MiB`.
fn binary_size(bytes: u64) -> String {
    match bytes.max(1).ilog(1024) {
        0 => format!("{bytes} B"),
        power => {
            let unit = ["KiB", "MiB", "GiB", "TiB", "PiB", "EiB"][power as usize - 1];
            format!("{:.2} {unit}", bytes as f64 / 1024u64.pow(power) as f64)
        }
    }
}
