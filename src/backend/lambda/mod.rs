//! The `lambda` back end: a block's parse trees as small typed terms, coded before any text.
//!
//! Kobayashi, Matsuda and Shinohara's compression and Takeda et al.'s typed coding, on parse trees.
//! Nonterminals are base types and productions are constants. Each language has one term for all
//! its texts, and the tree stream holds all that [`read_outlines`] needs to answer a query.

mod constants;
mod flatten;
mod label_model;
mod script;
mod source;
#[cfg(test)]
mod tests;

pub use constants::Constant;
pub use script::Script;
pub use source::TermChooser;

use crate::coder::{Coder, Corrupt, Part};
use crate::grammar::Grammar;
use crate::lambda::factor::factor_quickly;
use crate::lambda::{Node, Term, best};
use crate::syntax::Tree;
use constants::Labels;

/// A text with its tree.
pub struct Source<'a> {
    /// An index into the block's grammars.
    pub language: usize,
    pub text: &'a [u8],
    pub tree: &'a Tree,
}

/// The trees of one language, not expanded.
pub struct Outline {
    /// A list of trees. There is none if the block has no text in this language.
    pub term: Option<Term>,
    /// Indexed by the term's constants.
    pub constants: Vec<Constant>,
}

/// Writes the tree stream of a block of `total_len` bytes, and returns what the walks over its
/// texts will choose. If a decoder's limits would refuse the trees, it writes nothing.
pub fn encode_trees(
    coder: &mut Coder,
    grammars: &[&Grammar],
    sources: &[Source],
    total_len: usize,
) -> Option<Script> {
    let outline = |(language, grammar): (usize, &&Grammar)| {
        let texts = sources.iter().filter(|source| source.language == language);
        outline_of(grammar, texts)
    };
    let outlines: Vec<Outline> = grammars
        .iter()
        .enumerate()
        .map(outline)
        .collect::<Option<_>>()?;
    let terms = outlines.iter().filter_map(|outline| outline.term.as_ref());
    if terms.map(Term::size).sum::<usize>() > largest_terms(total_len) {
        return None;
    }
    let (mut labels, mut check) = (Labels::new(total_len), Check::default());
    for (outline, grammar) in outlines.iter().zip(grammars) {
        coder.charge(Part::Tree);
        coder.bit(outline.term.is_some(), 1 << 15);
        if let Some(term) = &outline.term {
            coder.charge(Part::Names);
            let coded = labels.code(coder, grammar, &outline.constants);
            coded.expect("the labels are part of the block");
            coder.charge(Part::Tree);
            best::encode(
                coder,
                term,
                Some(&constants::signature(
                    grammar,
                    &outline.constants,
                    total_len,
                )),
            );
            check.add(term, &outline.constants);
        }
    }
    coder.charge(Part::Header);
    coder.uniform(check.value(), 1 << 32);
    Some(Script::new(grammars, outlines))
}

/// Reads the tree stream of a block of `total_len` bytes.
pub fn decode_trees(
    coder: &mut Coder,
    grammars: &[&Grammar],
    total_len: usize,
) -> Result<Script, Corrupt> {
    Ok(Script::new(
        grammars,
        read_outlines(coder, grammars, total_len)?,
    ))
}

/// Reads the tree stream, and returns an outline for each grammar. The stream has a check of its
/// own, so a damaged one is noticed though no text is decoded.
pub fn read_outlines(
    coder: &mut Coder,
    grammars: &[&Grammar],
    total_len: usize,
) -> Result<Vec<Outline>, Corrupt> {
    let (mut labels, mut check) = (Labels::new(total_len), Check::default());
    let (mut outlines, mut room) = (Vec::new(), largest_terms(total_len));
    for grammar in grammars {
        let (mut term, mut constants) = (None, Vec::new());
        if coder.bit(false, 1 << 15) {
            constants = labels.code(coder, grammar, &[])?;
            let signature = constants::signature(grammar, &constants, total_len);
            let decoded = term.insert(best::decode(coder, Some(&signature), room)?);
            room = room.saturating_sub(decoded.size());
            check.add(decoded, &constants);
        }
        outlines.push(Outline { term, constants });
    }
    match coder.uniform(0, 1 << 32) == check.value() || crate::fuzzing::ignores_checksums() {
        true => Ok(outlines),
        false => Err(Corrupt("the trees do not match their checksum")),
    }
}

/// The size of all of a block's terms together. It bounds the memory that a hostile archive can ask
/// for, and real text needs less than half of it.
fn largest_terms(total_len: usize) -> usize {
    total_len.saturating_add(1 << 16)
}

/// How much of the term's size a `let` must save. A short repeat costs fewer bits when it is
/// predicted than when it is named, but the smallest term is the fastest to read, and for a large
/// tree that counts for more.
fn toll(nodes: usize) -> u64 {
    ((1 << 18) / nodes as u64).min(100)
}

/// `None` if the term cannot be expanded within a decoder's limits.
fn outline_of<'a>(
    grammar: &Grammar,
    sources: impl Iterator<Item = &'a Source<'a>>,
) -> Option<Outline> {
    let (tree, constants) = flatten::flatten(grammar, sources);
    if tree.symbols.len() == 1 {
        let (term, constants) = (None, Vec::new());
        return Some(Outline { term, constants });
    }
    let symbols = tree.symbols.clone();
    let term = factor_quickly(tree, toll(symbols.len()));
    let mut expansion = script::Expansion::new(&term);
    let same = (symbols.iter()).all(|&symbol| expansion.next().is_ok_and(|next| next.0 == symbol));
    let term = Some(term);
    same.then_some(Outline { term, constants })
}

/// A CRC of terms and their labels.
#[derive(Default)]
struct Check(crc32fast::Hasher);

impl Check {
    fn add(&mut self, term: &Term, constants: &[Constant]) {
        let mut bytes = Vec::with_capacity(4 * term.size());
        for node in term.nodes() {
            let number = match *node {
                Node::Abs => 0,
                Node::App { .. } => 1,
                Node::Var(index) => index << 2 | 2,
                Node::Const(constant) => constant << 2 | 3,
            };
            bytes.extend(number.to_le_bytes());
        }
        for constant in constants {
            if let Constant::Node { production, labels } = constant {
                bytes.extend(production.0.to_le_bytes());
                bytes.extend(labels.join(&0));
            }
        }
        self.0.update(&bytes);
    }

    fn value(&self) -> u64 {
        self.0.clone().finalize().into()
    }
}
