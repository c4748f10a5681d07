//! Naming a head that has been met before.

use synz_coder::Corrupt;

use super::{Parameter, Subterm, Walk};
use crate::best::site::{Candidate, Kind, Site};
use crate::best::symbols::{ROOTLESS, SymbolId};

impl Walk<'_, '_> {
    pub(super) fn known(
        &mut self,
        site: &Site,
        kind: Kind,
        recent: [Option<SymbolId>; 2],
        symbol: Option<SymbolId>,
    ) -> Result<SymbolId, Corrupt> {
        let mut family = symbol.map_or(ROOTLESS, |id| self.symbols.all[id as usize].family);
        if kind == Kind::Known {
            family = self.choices.family(site, &self.symbols, family);
        }
        // A recent `let` would have been called so.
        let recent =
            recent.map(|id| id.filter(|&id| self.symbols.all[id as usize].family == family));
        recent
            .iter()
            .flatten()
            .for_each(|&id| self.symbols.set_offered(id, false));
        let id = self.choices.member(site, &self.symbols, family, symbol);
        recent
            .iter()
            .flatten()
            .for_each(|&id| self.symbols.set_offered(id, true));
        self.is_visible(id)
            .then_some(id)
            .ok_or(Corrupt("a variable is not in scope"))
    }

    pub(super) fn parameter(
        &mut self,
        site: &Site,
        subterm: Subterm,
        symbol: Option<SymbolId>,
    ) -> Result<SymbolId, Corrupt> {
        let visible = &self.parameters[self.frames[self.frames.len() - 1].scope..];
        let index = visible.len() - visible.partition_point(|other| Some(other.symbol) <= symbol);
        let unused = |parameter: &Parameter| self.symbols.all[parameter.symbol as usize].uses == 0;
        let candidate = |index: usize| {
            let (parameter, outer) = visible[..visible.len() - index]
                .split_last()
                .expect("in scope");
            let is_next = unused(parameter) && !outer.last().is_some_and(unused);
            let spine = self
                .shapes
                .spine(self.symbols.all[parameter.symbol as usize].ty);
            let fit = match (spine.result, site.expected.result) {
                (Some(found), Some(wanted)) if found != wanted => 0,
                (Some(_), _) if spine.arrows < site.expected.arrows => 0,
                (None, _) => 1 + spine.arrows.min(1),
                _ => 3 + (spine.arrows - site.expected.arrows).min(2),
            };
            let traits = u32::from(unused(parameter)) | u32::from(is_next) << 1 | fit << 2;
            Candidate {
                symbol: parameter.symbol,
                traits,
            }
        };
        let index = self
            .choices
            .parameter(site, visible.len(), candidate, index)?;
        let parameter = &visible[visible.len() - 1 - index];
        if unused(parameter) {
            let frame = &mut self.frames[parameter.frame];
            frame.unused -= 1;
            let path = subterm.path.since(frame.start);
            if let Some(hole) = parameter.hole {
                // A path through other parameters alone says nothing of the expanded tree.
                frame.holes[hole] = (frame.root.is_some() || path.is_empty()).then_some(path);
            }
        }
        Ok(parameter.symbol)
    }
}
