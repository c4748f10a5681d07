//! What a term's constants stand for, their types, and the table of those that have labels.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::label_model::LabelModel;
use crate::coder::{AdaptiveBit, AdaptiveNumber, Coder, Corrupt, ProductionCounts};
use crate::grammar::{Grammar, ProductionId, Role, Symbol, Terminal};
use crate::lambda::ConstId;
use crate::lambda::best::{Pace, Rank, Signature};

pub const DONE: ConstId = 0;
pub const MORE: ConstId = 1;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Constant {
    /// The end of the list of trees.
    Done,
    /// Takes a tree and the rest of the list.
    More,
    /// Takes a tree for each nonterminal of the production's right side.
    Node {
        production: ProductionId,
        /// The text of each [`Role::Label`] terminal there. It is empty if recovery invented it.
        labels: Vec<Vec<u8>>,
    },
}

pub fn is_label(terminal: &Terminal) -> bool {
    terminal.role == Role::Label
}

/// Each production, with how many labels it has.
fn label_counts(grammar: &Grammar) -> impl Iterator<Item = (ProductionId, usize)> {
    let counted = |symbol: &&Symbol| matches!(symbol, Symbol::Terminal(id) if is_label(grammar.terminal(*id)));
    let productions = grammar.productions.iter().enumerate();
    productions.map(move |(id, production)| {
        (
            ProductionId(id as u16),
            production.right.iter().filter(counted).count(),
        )
    })
}

/// The constants that the grammar alone settles. They come first.
pub fn unlabelled(grammar: &Grammar) -> Vec<Constant> {
    let nodes = label_counts(grammar).filter(|&(_, labels)| labels == 0);
    let nodes = nodes.map(|(production, _)| Constant::Node {
        production,
        labels: Vec::new(),
    });
    [Constant::Done, Constant::More]
        .into_iter()
        .chain(nodes)
        .collect()
}

/// Lists of trees have the base type after the nonterminals.
fn list_type(grammar: &Grammar) -> u32 {
    grammar.nonterminals.len() as u32
}

pub fn rank(grammar: &Grammar, constant: &Constant) -> Rank {
    let list = list_type(grammar);
    let (arguments, result) = match constant {
        Constant::Done => (Vec::new(), list),
        Constant::More => (vec![grammar.start.0.into(), list], list),
        Constant::Node { production, .. } => {
            let production = grammar.production(*production);
            let child = |symbol: &Symbol| match symbol {
                Symbol::Nonterminal(id) => Some(u32::from(id.0)),
                Symbol::Terminal(_) => None,
            };
            let children = production.right.iter().filter_map(child);
            (children.collect(), production.left.0.into())
        }
    };
    Rank { arguments, result }
}

/// From this many bytes on, a block's terms are coded for the speed of a query. Decoding them is
/// most of its time, and they are a small part of the archive.
const LARGE_BLOCK: usize = 1 << 19;

/// For a block of `total_len` bytes.
pub fn signature(grammar: &Grammar, constants: &[Constant], total_len: usize) -> Signature {
    Signature {
        constants: constants
            .iter()
            .map(|constant| rank(grammar, constant))
            .collect(),
        root: list_type(grammar),
        pace: match total_len {
            ..LARGE_BLOCK => Pace::Thorough,
            _ => Pace::Quick,
        },
    }
}

/// The coder of a block's tables. Each label is spelled once.
pub struct Labels {
    model: LabelModel,
    known: IndexSet<Vec<u8>, FxBuildHasher>,
    is_known: AdaptiveBit,
    /// Each entry stands for tokens of its own, so the labels are no longer than the block.
    room: usize,
}

impl Labels {
    pub fn new(total_len: usize) -> Self {
        Labels {
            model: LabelModel::new(),
            known: IndexSet::default(),
            is_known: AdaptiveBit::default(),
            room: total_len,
        }
    }

    /// Codes a language's constants. A decoder passes none.
    pub fn code(
        &mut self,
        coder: &mut Coder,
        grammar: &Grammar,
        given: &[Constant],
    ) -> Result<Vec<Constant>, Corrupt> {
        let mut constants = unlabelled(grammar);
        let labelled: Vec<_> = label_counts(grammar)
            .filter(|&(_, labels)| labels > 0)
            .collect();
        if labelled.is_empty() {
            return Ok(constants);
        }
        let entries = given.len().saturating_sub(constants.len()) as u64;
        let entries = AdaptiveNumber::default().code(coder, entries);
        let mut productions = ProductionCounts::new(labelled.len());
        // An entry whose labels were all invented takes no room, but a production has only one.
        let mut invented = vec![false; labelled.len()];
        for _ in 0..entries {
            let (index, texts) = match given.get(constants.len()) {
                Some(Constant::Node { production, labels }) => (
                    labelled.partition_point(|other| other.0 < *production),
                    &labels[..],
                ),
                _ => (0, &[][..]),
            };
            let index = productions.code_any(coder, index);
            let (production, count) = labelled[index];
            let text = |label| texts.get(label).map_or(&[][..], Vec::as_slice);
            let labels = (0..count).map(|label| self.label(coder, text(label)));
            let labels: Vec<Vec<u8>> = labels.collect::<Result<_, _>>()?;
            if labels.iter().all(Vec::is_empty) && std::mem::replace(&mut invented[index], true) {
                return Err(Corrupt("a constant is listed twice"));
            }
            constants.push(Constant::Node { production, labels });
        }
        Ok(constants)
    }

    fn label(&mut self, coder: &mut Coder, text: &[u8]) -> Result<Vec<u8>, Corrupt> {
        coder.check()?;
        let index = self.known.get_index_of(text);
        let text = if !self.known.is_empty() && self.is_known.code(coder, index.is_some()) {
            let index = coder.uniform(index.unwrap_or(0) as u64, self.known.len() as u64);
            self.known[index as usize].clone()
        } else {
            let text = self.model.code(coder, text, self.room)?;
            self.known.insert(text.clone());
            text
        };
        let room = self.room.checked_sub(text.len());
        self.room = room.ok_or(Corrupt("the labels are longer than their block"))?;
        Ok(text)
    }
}
