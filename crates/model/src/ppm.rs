//! PPM over path contexts: section 3 of Tarhio, "On Compression of Parse Trees".
//!
//! The context of order n is the n lowest nodes above the choice. Order 0 is LPN coding, among the
//! alternatives that no longer context has offered.

use rustc_hash::FxHashMap;
use synz_coder::{Coder, Corrupt};
use synz_grammar::Grammar;

use super::chooser::{Chooser, Frame, Site};
use super::lpn::Lpn;

/// The contexts are forgotten when there are this many, or this many counts in them.
const MAX_CONTEXTS: usize = 1 << 20;
const MAX_COUNTS: usize = 1 << 23;
/// A context's counts are halved when one reaches this, so that its weight fits in 32 bits.
const MAX_COUNT: u32 = 1 << 22;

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
    order_zero: Lpn,
    /// From a context, and the item that makes it one longer, to the longer context. A context is
    /// named by where its counts start, plus the number of nonterminals; those of order 0 by their
    /// nonterminal.
    longer: FxHashMap<(u32, (u32, u16)), u32>,
    counts: Vec<u32>,
    /// For the present choice: where each order's counts start, what is excluded, and the weights.
    starts: Vec<usize>,
    excluded: Vec<bool>,
    weights: Vec<u32>,
}

impl Ppm {
    pub fn new(grammar: &Grammar, settings: PpmSettings) -> Ppm {
        Ppm {
            settings,
            order_zero: Lpn::new(grammar),
            longer: FxHashMap::default(),
            counts: Vec::new(),
            starts: Vec::new(),
            excluded: Vec::new(),
            weights: Vec::new(),
        }
    }

    /// Finds or makes the contexts of orders 1 and up.
    fn find_contexts(&mut self, site: &Site) {
        if self.longer.len() >= MAX_CONTEXTS || self.counts.len() >= MAX_COUNTS {
            self.longer.clear();
            self.counts.clear();
        }
        let nonterminals = site.grammar.nonterminals.len();
        let (mut context, mut above) = (u32::from(site.nonterminal.0), site.path.iter().rev());
        self.starts.clear();
        for _ in 0..self.settings.order {
            let item = self.settings.item.of(site.grammar, above.next());
            context = *self.longer.entry((context, item)).or_insert_with(|| {
                let start = self.counts.len();
                self.counts.resize(start + site.alternatives(), 0);
                (nonterminals + start) as u32
            });
            self.starts.push(context as usize - nonterminals);
        }
    }

    /// Sets `weights` to those of a context's alternatives and then its escape, and excludes the
    /// alternatives from shorter contexts. Returns how many it offers.
    fn weigh(&mut self, start: usize, remaining: usize) -> usize {
        self.weights.clear();
        let counts = self.counts[start..].iter().zip(&mut self.excluded);
        self.weights.extend(counts.map(|(&count, excluded)| {
            let offered = if *excluded { 0 } else { count };
            *excluded |= count > 0;
            offered
        }));
        let offered = self.weights.iter().filter(|&&count| count > 0).count();
        // With nothing to escape to, all methods use the plain counts.
        if offered < remaining {
            let (weight, escape): (fn(u32) -> u32, _) = match self.settings.escape {
                Escape::A => (|count| count, 1),
                Escape::C => (|count| count, offered as u32),
                Escape::D => (|count| (2 * count).saturating_sub(1), offered as u32),
                Escape::APrime => (
                    |count| 1000 * count,
                    self.settings.escape_weight.max(1).into(),
                ),
            };
            self.weights
                .iter_mut()
                .for_each(|count| *count = weight(*count));
            self.weights.push(escape);
        }
        offered
    }
}

impl Chooser for Ppm {
    fn choose(
        &mut self,
        coder: &mut Coder,
        site: &Site,
        alternative: usize,
    ) -> Result<usize, Corrupt> {
        let alternatives = site.alternatives();
        if alternatives == 1 {
            return Ok(0);
        }
        self.find_contexts(site);
        self.excluded.clear();
        self.excluded.resize(alternatives, false);

        let (mut level, mut remaining) = (self.starts.len(), alternatives);
        let chosen = loop {
            if remaining == 1 {
                break self
                    .excluded
                    .iter()
                    .position(|&excluded| !excluded)
                    .unwrap_or(0);
            }
            let Some(shorter) = level.checked_sub(1) else {
                break self
                    .order_zero
                    .choose_among(coder, site, alternative, |other| !self.excluded[other]);
            };
            level = shorter;
            let offered = self.weigh(self.starts[level], remaining);
            if offered > 0 {
                let symbol = if self.weights[alternative] > 0 {
                    alternative
                } else {
                    alternatives
                };
                let symbol = coder.symbol(symbol, &self.weights);
                if symbol < alternatives {
                    break symbol;
                }
                remaining -= offered;
            }
        };

        // Update exclusion: only the contexts that were consulted learn.
        for &start in &self.starts[level..] {
            let counts = &mut self.counts[start..start + alternatives];
            counts[chosen] += 1;
            if counts[chosen] >= MAX_COUNT / u32::try_from(alternatives.div_ceil(128)).unwrap_or(1)
            {
                counts
                    .iter_mut()
                    .for_each(|count| *count = count.div_ceil(2));
            }
        }
        Ok(chosen)
    }
}
