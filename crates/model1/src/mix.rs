//! The `mix` back end: the text model's engine prices the choices too, from Tarhio's path contexts
//! together with left siblings, the tokens before, labels and earlier matches.
//!
//! The facts of the tree are kept for every back end, since the text model uses them as well.

use synz_coder::{Coder, hash, reduce};
use synz_grammar::ProductionId;
use synz_model::{Frame, Site};

use crate::text::{Fact, Facts, Model};

pub struct TreeFacts {
    /// For a nonterminal and a depth, its last two alternatives.
    siblings: [u16; 1024],
    /// The last significant productions, a byte each.
    choices: u64,
}

impl TreeFacts {
    pub fn new() -> TreeFacts {
        TreeFacts {
            siblings: [0; 1024],
            choices: 0,
        }
    }

    /// Codes a significant choice.
    #[inline(always)]
    pub fn choose(
        &mut self,
        model: &mut Model,
        coder: &mut Coder,
        site: &Site,
        depth: usize,
        alternative: usize,
    ) -> usize {
        let siblings =
            &mut self.siblings[reduce(hash(site.nonterminal.0.into(), depth as u32), 1024)];
        let facts = model.facts();
        facts[Fact::Key] = site.nonterminal.0.into();
        facts[Fact::Siblings] = (*siblings).into();
        let productions = &site.grammar.nonterminal(site.nonterminal).productions;
        let value = (alternative as u32, productions.len() as u32);
        let chosen = model
            .symbols
            .choice(coder, site.nonterminal, productions.start, value);
        *siblings = *siblings << 8 | (chosen as u16 + 1) & 0xff;
        chosen as usize
    }

    /// Moves on over a significant production.
    #[inline(always)]
    pub fn push(&mut self, facts: &mut Facts, production: ProductionId) {
        self.choices = self.choices << 8 ^ u64::from(production.0);
        facts[Fact::Choices3] = self.choices as u32 & 0xff_ffff;
        facts[Fact::Choices8] = hash((self.choices >> 32) as u32, self.choices as u32);
    }
}

/// Sets the path contexts.
#[inline(always)]
pub fn publish_path(facts: &mut Facts, path: &[Frame]) {
    let lowest = path.last_chunk().copied().unwrap_or_else(|| {
        let mut padded = [Frame {
            production: ProductionId(0),
            branch: 0,
        }; 5];
        padded[5 - path.len()..].copy_from_slice(path);
        padded
    });
    let [fifth, fourth, third, second, first] = lowest;
    let longer = |shorter: u32, Frame { production, branch }| {
        (shorter.rotate_left(15) ^ (u32::from(branch) << 16 | u32::from(production.0)))
            .wrapping_mul(0x9E37_79B1)
    };
    facts[Fact::Site] = longer(0, first);
    facts[Fact::Path2] = longer(facts[Fact::Site], second);
    facts[Fact::Path3] = longer(facts[Fact::Path2], third);

    facts[Fact::Path5] = longer(longer(facts[Fact::Path3], fourth), fifth);
}
