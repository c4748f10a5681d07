//! LPN coding: Cameron, "Source Encoding Using Syntactic Information Source Models", as described
//! in section 2 of Tarhio, "On Compression of Parse Trees".
//!
//! Each nonterminal counts its own alternatives. An insignificant production is free, and the tree
//! needs no end symbol, since it ends when its last node does.

use synz_coder::{Coder, Corrupt, ProductionCounts};
use synz_grammar::Grammar;

use super::chooser::{Chooser, Site};

pub struct Lpn {
    counts: Vec<ProductionCounts>,
}

impl Lpn {
    pub fn new(grammar: &Grammar) -> Lpn {
        let alternatives = grammar
            .nonterminals
            .iter()
            .map(|nonterminal| nonterminal.productions.len());
        Lpn {
            counts: alternatives.map(ProductionCounts::new).collect(),
        }
    }
}

impl Chooser for Lpn {
    fn choose(
        &mut self,
        coder: &mut Coder,
        site: &Site,
        alternative: usize,
    ) -> Result<usize, Corrupt> {
        Ok(match site.alternatives() {
            1 => 0,
            _ => self.counts[site.nonterminal.index()].code_any(coder, alternative),
        })
    }
}
