//! The terms as choices for the walk. They are expanded only as far as it asks, so the walk's own
//! limit on a tree is the limit on expansion too.

use super::Outline;
use super::constants::{Constant, DONE, MORE, is_label};
use crate::backend::{Chooser, Site};
use crate::coder::{Coder, Corrupt};
use crate::grammar::{self, Grammar, TerminalId};
use crate::lambda::{ConstId, Head, Limits, Normaliser, Symbol, Term};

const MISFIT: Corrupt = Corrupt("a term does not fit its grammar");

/// The constants of a term's tree, in preorder, for work in proportion to their number.
pub struct Expansion(Normaliser);

impl Expansion {
    pub fn new(term: &Term) -> Self {
        Expansion(Normaliser::new(term, Expansion::limits(term.size())))
    }

    pub(super) fn limits(term_size: usize) -> Limits {
        Limits {
            output: u64::MAX,
            steps: 64 * term_size as u64 + (1 << 16),
            steps_per_symbol: 128,
        }
    }

    /// The next constant, and how many children it has.
    pub fn next(&mut self) -> Result<(ConstId, u32), Corrupt> {
        match self.0.next_head() {
            Ok(Some(Head {
                abstractions: 0,
                symbol: Symbol::Const(constant),
                arguments,
                ..
            })) => Ok((constant, arguments)),
            Ok(_) => Err(MISFIT),
            Err(_) => Err(Corrupt("a term takes too long to expand")),
        }
    }
}

/// What the walks over a block's texts will choose.
pub struct Script(Vec<Part>);

/// The part of the script that is in one language.
struct Part {
    expansion: Option<Expansion>,
    constants: Vec<Constant>,
    /// Indexed by terminal.
    is_label: Vec<bool>,
    /// The labels that the nodes on the path have yet to show: a constant, and which of its own.
    due: Vec<(ConstId, usize)>,
}

impl Script {
    pub(super) fn new(grammars: &[&Grammar], outlines: Vec<Outline>) -> Script {
        let part = |(grammar, outline): (&&Grammar, Outline)| Part {
            expansion: outline.term.as_ref().map(Expansion::new),
            constants: outline.constants,
            is_label: grammar.terminals.iter().map(is_label).collect(),
            due: Vec::new(),
        };
        Script(grammars.iter().zip(outlines).map(part).collect())
    }

    /// For the walk over the next text in this language.
    pub fn chooser(&mut self, language: usize) -> &mut dyn Chooser {
        &mut self.0[language]
    }

    /// Fails if trees are left over.
    pub fn finish(self) -> Result<(), Corrupt> {
        for mut expansion in self.0.into_iter().filter_map(|part| part.expansion) {
            if expansion.next()? != (DONE, 0) {
                return Err(Corrupt("a block has more trees than texts"));
            }
        }
        Ok(())
    }
}

impl Chooser for Part {
    fn choose(&mut self, _: &mut Coder, site: &Site, _: usize) -> Result<usize, Corrupt> {
        let expansion = self.expansion.as_mut().ok_or(MISFIT)?;
        if site.path.is_empty() && expansion.next()? != (MORE, 2) {
            return Err(Corrupt("a block has more texts than trees"));
        }
        let (constant, children) = expansion.next()?;
        let Some(Constant::Node { production, labels }) = self.constants.get(constant as usize)
        else {
            return Err(MISFIT);
        };
        let grammar::Production { left, right } = site.grammar.production(*production);
        let is_child = |symbol: &&_| matches!(symbol, grammar::Symbol::Nonterminal(_));
        if *left != site.nonterminal || right.iter().filter(is_child).count() != children as usize {
            return Err(MISFIT);
        }
        self.due
            .extend((0..labels.len()).rev().map(|label| (constant, label)));
        Ok(site.grammar.alternative(*production))
    }

    fn foretell(&mut self, terminal: TerminalId) -> Option<&[u8]> {
        let (constant, label) = self.due.pop_if(|_| self.is_label[terminal.index()])?;
        match &self.constants[constant as usize] {
            Constant::Node { labels, .. } => Some(&labels[label]),
            Constant::More | Constant::Done => None,
        }
    }
}
