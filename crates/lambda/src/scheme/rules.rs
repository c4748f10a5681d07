//! The grammar of one term, and its bit representation (Takeda et al., sections 4.2 and 4.4).
//!
//! The maps are the paper's, without the entries for pairs of types that no rule could have.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use synz_coder::Corrupt;

use super::bits::Bits;
use super::spine::{Judgement, MAX_ARROWS, Role, TOO_INTRICATE};
use super::type_code::TypeCode;
use crate::types::{Type, Types};

/// `M_τ` or `N_τ`.
pub type Nonterminal = (Role, Type);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Rule {
    /// `n M1 .. Mk`, where `n` counts only the variables of its own type.
    Var(Type, u32),
    /// `λ. M`
    Abs,
    /// `(λ: τ'. M_τ'') M1 .. Mk` with `k` above 0, by `τ'` and `τ''`.
    Redex(Type, Type),
}

/// Each nonterminal's alternatives: the variables by type and index, then `Abs`, then the redexes.
pub type Grammar = IndexMap<Nonterminal, IndexSet<Rule, FxBuildHasher>, FxBuildHasher>;

/// The rules that an encoder has found in its term. A decoder has none.
pub type Used = FxHashSet<(Nonterminal, Rule)>;

pub(super) const MAX_RULES: usize = 1 << 24;

fn sorted(types: impl Iterator<Item = Type>) -> Vec<Type> {
    let mut types: Vec<Type> = types.collect();
    types.sort_unstable();
    types.dedup();
    types
}

struct Maps<'a> {
    used: &'a Used,
    grammar: Grammar,
    rules: usize,
    steps: u64,
}

impl Maps<'_> {
    fn step(&mut self) -> Result<(), Corrupt> {
        self.steps += 1;
        (self.steps <= MAX_ARROWS && self.rules <= MAX_RULES)
            .then_some(())
            .ok_or(TOO_INTRICATE)
    }

    fn add(&mut self, left: Nonterminal, rule: Rule) -> Result<(), Corrupt> {
        self.grammar[&left].insert(rule);
        self.rules += 1;
        self.step()
    }

    /// One bit of a map, which says whether the rule exists.
    fn flag(&mut self, bits: &mut Bits, left: Nonterminal, rule: Rule) -> Result<(), Corrupt> {
        if bits.bit(self.used.contains(&(left, rule)))? {
            self.add(left, rule)?;
        }
        Ok(())
    }

    /// The maps `Vmax` and `V`.
    fn variables(
        &mut self,
        bits: &mut Bits,
        types: &Types,
        variables: &[Type],
    ) -> Result<(), Corrupt> {
        let mut counts: FxHashMap<(Nonterminal, Type), u32> = FxHashMap::default();
        for &(left, rule) in self.used {
            if let Rule::Var(ty, index) = rule {
                let count = counts.entry((left, ty)).or_default();
                *count = (*count).max(index + 1);
            }
        }
        for &ty in variables {
            for left in types
                .suffixes(ty)
                .flat_map(|ty| [(Role::Any, ty), (Role::Value, ty)])
            {
                self.step()?;
                if self.grammar.contains_key(&left) && left != (Role::Value, ty) {
                    let count = counts.get(&(left, ty)).copied().unwrap_or(0);
                    if let Some(last) = (bits.number(count as usize)? as u32).checked_sub(1) {
                        (0..last)
                            .try_for_each(|index| self.flag(bits, left, Rule::Var(ty, index)))?;
                        self.add(left, Rule::Var(ty, last))?;
                    }
                }
            }
        }
        Ok(())
    }

    /// The map `L`. Without section 4.3, a redex may have further arguments, and a second map
    /// says how many.
    fn redexes(
        &mut self,
        bits: &mut Bits,
        types: &Types,
        [bodies, variables]: [&[Type]; 2],
        optimised: bool,
    ) -> Result<(), Corrupt> {
        let rules: FxHashSet<Rule> = self.used.iter().map(|&(_, rule)| rule).collect();
        for &body in bodies {
            for rule in variables
                .iter()
                .map(|&variable| Rule::Redex(variable, body))
            {
                if !bits.bit(rules.contains(&rule))? {
                    continue;
                }
                if optimised || types.arity(body) == 0 {
                    self.add((Role::Any, body), rule)?;
                    continue;
                }
                for left in types.suffixes(body).map(|ty| (Role::Any, ty)) {
                    self.step()?;
                    if self.grammar.contains_key(&left) {
                        self.flag(bits, left, rule)?;
                    }
                }
            }
        }
        Ok(())
    }
}

/// Codes the grammar information. `known` is `None` in a reader.
pub fn code(
    bits: &mut Bits,
    types: &mut Types,
    known: Option<(&Judgement, &Used)>,
    optimised: bool,
) -> Result<(Judgement, Grammar), Corrupt> {
    let none = Used::default();
    let (judgement, used) =
        known.map_or((None, &none), |(judgement, used)| (Some(judgement), used));
    let lefts = |role| {
        sorted(
            used.iter()
                .filter(|(left, _)| left.0 == role)
                .map(|(left, _)| left.1),
        )
    };
    let (any, values) = (lefts(Role::Any), lefts(Role::Value));
    let variables = sorted(used.iter().filter_map(|&(_, rule)| match rule {
        Rule::Var(ty, _) | Rule::Redex(ty, _) => Some(ty),
        Rule::Abs => None,
    }));
    let lists = [&any, &values, &variables].into_iter().flatten().copied();
    let mut code = TypeCode::start(
        bits,
        types,
        lists.chain(judgement.iter().flat_map(|known| known.types())),
    )?;
    let judgement = Judgement::code(bits, &mut code, types, judgement)?;
    let any = code.list(bits, types, &any)?;
    let values = if optimised {
        code.list(bits, types, &values)?
    } else {
        values
    };
    let variables = code.list(bits, types, &variables)?;

    let lefts = any
        .iter()
        .map(|&ty| (Role::Any, ty))
        .chain(values.iter().map(|&ty| (Role::Value, ty)));
    let grammar = lefts
        .clone()
        .map(|left| (left, IndexSet::default()))
        .collect();
    let mut maps = Maps {
        used,
        grammar,
        rules: 0,
        steps: 0,
    };
    maps.variables(bits, types, &variables)?;
    // The map `A`.
    for left in lefts.filter(|left| types.arity(left.1) > 0) {
        maps.flag(bits, left, Rule::Abs)?;
    }
    maps.redexes(bits, types, [&any, &variables], optimised)?;
    Ok((judgement, maps.grammar))
}
