//! PPM over path contexts: section 3 of Tarhio, "On Compression of Parse Trees".
//!
//! The context of order n is the n lowest nodes above the choice. Order 0 is LPN coding, among the
//! alternatives that no longer context has offered.

mod context;
#[cfg(test)]
mod tests;

use std::ops::Range;

use rustc_hash::FxHashMap;
use synz_coder::{Coder, Corrupt};
use synz_grammar::Grammar;

use super::chooser::{Chooser, Frame, Site};
use context::{Context, Weighing};

/// The contexts are forgotten when there are this many, or their rules have this many alternatives
/// together.
const MAX_CONTEXTS: usize = 1 << 20;
const MAX_COUNTS: usize = 1 << 23;
/// A context's counts are halved when one reaches this, divided by the rule's alternatives in 128s.
const MAX_COUNT: u64 = 1 << 22;

/// The escape methods of the paper's Table 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Escape {
    A,
    C,
    D,
    /// A with the escape's weight h in place of 1.
    APrime,
}

/// What a context holds of each node above; the last three are those that section 5 tries.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ContextItem {
    ProductionBranch,
    Production,
    NonterminalBranch,
    Nonterminal,
}

impl ContextItem {
    /// The item for a node, numbered from 1 as in the paper. Above the root it is (0, 0).
    pub fn of(self, grammar: &Grammar, frame: Option<&Frame>) -> (u32, u16) {
        let Some(&Frame { production, branch }) = frame else {
            return (0, 0);
        };
        let nonterminal = u32::from(grammar.production(production).left.0) + 1;
        let production = u32::from(production.0) + 1;
        match self {
            ContextItem::ProductionBranch => (production, branch),
            ContextItem::Production => (production, 0),
            ContextItem::NonterminalBranch => (nonterminal, branch),
            ContextItem::Nonterminal => (nonterminal, 0),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct PpmSettings {
    /// Up to [`PpmSettings::MAX_ORDER`].
    pub order: u8,
    pub escape: Escape,
    /// The h of [`Escape::APrime`], in thousandths; at least 1.
    pub escape_weight: u16,
    pub item: ContextItem,
}

impl PpmSettings {
    pub const MAX_ORDER: u8 = 16;
}

impl Default for PpmSettings {
    fn default() -> Self {
        PpmSettings {
            order: 5,
            escape: Escape::APrime,
            escape_weight: 350,
            item: ContextItem::ProductionBranch,
        }
    }
}

pub struct Ppm {
    settings: PpmSettings,
    /// Those of order 0 come first, by their nonterminal.
    contexts: Vec<Context>,
    /// From a context, and the item that makes it one longer, to the longer context.
    longer: FxHashMap<(u32, (u32, u16)), u32>,
    /// What is held against [`MAX_COUNTS`].
    counts: usize,
    /// The contexts of the present choice, from order 0 up.
    chain: Vec<usize>,
    gaps: Vec<Range<u64>>,
}

impl Ppm {
    pub fn new(grammar: &Grammar, settings: PpmSettings) -> Ppm {
        let rules = grammar.nonterminals.iter();
        Ppm {
            settings,
            contexts: Vec::from_iter(rules.map(|it| Context::with_all(it.productions.len()))),
            longer: FxHashMap::default(),
            counts: 0,
            chain: Vec::new(),
            gaps: Vec::new(),
        }
    }

    /// Finds or makes the contexts of a choice.
    fn find_contexts(&mut self, site: &Site) {
        if self.longer.len() >= MAX_CONTEXTS || self.counts >= MAX_COUNTS {
            self.longer.clear();
            self.contexts.truncate(site.grammar.nonterminals.len());
            self.counts = 0;
        }
        let (mut context, mut above) = (u32::from(site.nonterminal.0), site.path.iter().rev());
        self.chain.clear();
        self.chain.push(context as usize);
        for _ in 0..self.settings.order {
            let item = self.settings.item.of(site.grammar, above.next());
            context = *self.longer.entry((context, item)).or_insert_with(|| {
                self.counts += site.alternatives();
                self.contexts.push(Context::default());
                self.contexts.len() as u32 - 1
            });
            self.chain.push(context as usize);
        }
    }

    /// For a context that offers so many alternatives, and has others to escape to.
    fn weighing(&self, offered: usize) -> Weighing {
        let (scale, discount, escape) = match self.settings.escape {
            Escape::A => (1, 0, 1),
            Escape::C => (1, 0, offered as u64),
            Escape::D => (2, 1, offered as u64),
            Escape::APrime => (1000, 0, self.settings.escape_weight.max(1).into()),
        };
        Weighing {
            scale,
            discount,
            escape,
        }
    }

    /// The choice, and the lowest order that was consulted.
    ///
    /// A context that can escape has seen nothing that the shorter ones have not. So the one before
    /// holds all that is excluded.
    fn code(&mut self, coder: &mut Coder, all: usize, alternative: usize) -> (usize, usize) {
        let mut excluded = Context::EMPTY;
        for (order, &context) in self.chain.iter().enumerate().rev() {
            let context = &self.contexts[context];
            // With nothing to escape to, all methods use the plain counts.
            let weighing = match context.seen() - excluded.seen() {
                0 => continue,
                _ if context.seen() == all => Weighing::PLAIN,
                offered => self.weighing(offered),
            };
            match context.code(coder, alternative, weighing, excluded, &mut self.gaps) {
                Some(chosen) => return (chosen, order),
                None if context.seen() == all - 1 => return (context.first_unseen(), order),
                None => excluded = context,
            }
        }
        unreachable!("order 0 has no escape")
    }
}

impl Chooser for Ppm {
    fn choose(
        &mut self,
        coder: &mut Coder,
        site: &Site,
        alternative: usize,
    ) -> Result<usize, Corrupt> {
        let all = site.alternatives();
        if all == 1 {
            return Ok(0);
        }
        self.find_contexts(site);
        let (chosen, lowest) = self.code(coder, all, alternative);
        // Update exclusion: only the contexts that were consulted learn.
        for (order, &context) in self.chain.iter().enumerate().skip(lowest) {
            let context = &mut self.contexts[context];
            if context.count(chosen) >= MAX_COUNT / all.div_ceil(128) as u64 && order > 0 {
                context.halve();
            }
        }
        Ok(chosen)
    }
}
