//! Grammar-based coding (Takeda et al., section 4): the typing rules are the productions of a
//! grammar, and the leftmost derivation is coded as Cameron does, by the coder that `lpn` uses.

use rustc_hash::FxHashMap;
use synz_coder::{AdaptiveBit, Coder, Corrupt, ProductionCounts};

use super::Draft;
use super::packing::{read_information, write_information};
use super::rules::{self, Grammar, Nonterminal, Rule, Used};
use super::scope::Scope;
use super::spine::{Head, ILL_TYPED, Judgement, Model, OUT_OF_SCOPE, Role, walk};
use crate::term::Term;
use crate::types::{Shape, Type, Types};

fn rule(scope: &Scope, types: &Types, expected: Type, head: Head) -> Rule {
    match head {
        Head::Var(level) => {
            let (ty, index) = scope.index(level);
            Rule::Var(ty, index)
        }
        Head::Abs(ty) => match types.split(ty) {
            Some((variable, body)) if ty != expected => Rule::Redex(variable, body),
            _ => Rule::Abs,
        },
        Head::Let { variable, .. } => Rule::Redex(variable, expected),
    }
}

fn nonterminal(role: Role, ty: Type) -> Nonterminal {
    (
        if role == Role::NextLet {
            Role::Any
        } else {
            role
        },
        ty,
    )
}

/// The encoder's first pass, which finds the rules that the term uses.
struct Survey(Scope, Used);

impl Model for Survey {
    fn head(
        &mut self,
        types: &mut Types,
        expected: Type,
        role: Role,
        head: Option<Head>,
    ) -> Result<Head, Corrupt> {
        let head = head.expect("only an encoder surveys");
        self.1.insert((
            nonterminal(role, expected),
            rule(&self.0, types, expected, head),
        ));
        Ok(head)
    }

    fn scope(&mut self, _: &Types, variable: Type, enters: bool) {
        self.0.change(variable, enters);
    }
}

/// Section 4.3's order among the `let`s of a group. A `let`'s key is its derivation, up to and
/// including the first `let` inside it, and is no less than the key before it.
#[derive(Default)]
struct Order {
    /// For each group that has more `let`s to come, the key of its last one.
    keys: Vec<Vec<usize>>,
    recording: bool,
    /// While this derivation has been equal to the last, what is left of that one, reversed.
    bound: Vec<usize>,
    more: [AdaptiveBit; 2],
}

impl Order {
    /// The first alternative that is still possible.
    fn least(&mut self, role: Role) -> usize {
        if role == Role::NextLet {
            self.recording = false;
            self.bound = self.keys.pop().unwrap_or_default();
            self.bound.reverse();
        }
        self.bound.last().copied().unwrap_or(0)
    }

    fn chosen(&mut self, alternative: usize) {
        if self.bound.pop() != Some(alternative) {
            self.bound.clear();
        }
        if let (true, Some(key)) = (self.recording, self.keys.last_mut()) {
            key.push(alternative);
        }
    }

    /// Codes whether the group has more `let`s after the one just chosen.
    fn more(&mut self, coder: &mut Coder, role: Role, alternative: usize, more: bool) -> bool {
        self.recording = self.more[usize::from(role == Role::NextLet)].code(coder, more);
        self.keys.extend(self.recording.then(|| vec![alternative]));
        self.recording
    }
}

struct Derivation<'a> {
    coder: Coder<'a>,
    grammar: Grammar,
    /// In the order of `grammar`.
    counts: Vec<ProductionCounts>,
    /// By type and index, the nonterminals and alternatives that need that variable in scope.
    needing: FxHashMap<(Type, u32), Vec<(usize, usize)>>,
    scope: Scope,
    /// `None` without section 4.3.
    order: Option<Order>,
}

impl<'a> Derivation<'a> {
    fn new(coder: Coder<'a>, grammar: Grammar, optimised: bool) -> Self {
        let mut counts: Vec<_> = grammar
            .values()
            .map(|rules| ProductionCounts::new(rules.len()))
            .collect();
        let mut needing: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (left, rules) in grammar.values().enumerate() {
            for (alternative, &rule) in rules.iter().enumerate() {
                if let Rule::Var(ty, index) = rule {
                    counts[left].set_offered(alternative, false);
                    needing
                        .entry((ty, index))
                        .or_default()
                        .push((left, alternative));
                }
            }
        }
        let (scope, order) = (Scope::default(), optimised.then(Order::default));
        Derivation {
            coder,
            grammar,
            counts,
            needing,
            scope,
            order,
        }
    }
}

impl Model for Derivation<'_> {
    fn head(
        &mut self,
        types: &mut Types,
        expected: Type,
        role: Role,
        head: Option<Head>,
    ) -> Result<Head, Corrupt> {
        self.coder.check()?;
        let (left, _, rules) = self
            .grammar
            .get_full(&nonterminal(role, expected))
            .ok_or(ILL_TYPED)?;
        let wanted =
            head.and_then(|head| rules.get_index_of(&rule(&self.scope, types, expected, head)));
        let least = self.order.as_mut().map_or(0, |order| order.least(role));
        let alternative = self.counts[left].code_from(&mut self.coder, wanted.unwrap_or(0), least);
        let alternative = alternative.ok_or(OUT_OF_SCOPE)?;
        if let Some(order) = &mut self.order {
            order.chosen(alternative);
        }
        Ok(match (rules[alternative], &mut self.order) {
            (Rule::Var(ty, index), _) => {
                let levels = self.scope.levels(ty);
                Head::Var(levels[levels.len() - 1 - index as usize])
            }
            (Rule::Abs, _) => Head::Abs(expected),
            (Rule::Redex(variable, body), None) => {
                Head::Abs(types.intern(Shape::Arrow(variable, body)))
            }
            (Rule::Redex(variable, _), Some(order)) => {
                let more = matches!(head, Some(Head::Let { more: true, .. }));
                let more = order.more(&mut self.coder, role, alternative, more);
                Head::Let { variable, more }
            }
        })
    }

    /// Remark 4.1: a rule whose variable is out of scope has no probability.
    fn scope(&mut self, _: &Types, variable: Type, enters: bool) {
        let index = self.scope.change(variable, enters);
        for &(left, alternative) in self.needing.get(&(variable, index)).into_iter().flatten() {
            self.counts[left].set_offered(alternative, enters);
        }
    }
}

/// The heads are `optimised` if they come from [`super::reorder`].
pub fn encode(
    mut types: Types,
    judgement: Judgement,
    heads: &[Head],
    optimised: bool,
) -> Result<Draft, Corrupt> {
    let mut survey = Survey(Scope::default(), Used::default());
    walk(&mut types, &judgement, &mut survey, Some(heads), usize::MAX)?;
    let known = Some((&judgement, &survey.1));
    let ((_, grammar), information) =
        write_information(|bits| rules::code(bits, &mut types, known, optimised))?;
    let mut model = Derivation::new(Coder::encoder(), grammar, optimised);
    walk(&mut types, &judgement, &mut model, Some(heads), usize::MAX)?;
    Ok(Draft::new(information, &model.coder.finish()))
}

pub fn decode(bytes: &[u8], optimised: bool, max_size: usize) -> Result<Term, Corrupt> {
    let mut types = Types::default();
    let ((judgement, grammar), rest) =
        read_information(bytes, |bits| rules::code(bits, &mut types, None, optimised))?;
    let mut model = Derivation::new(Coder::decoder(rest), grammar, optimised);
    let term = walk(&mut types, &judgement, &mut model, None, max_size)?;
    Ok(term.finish(judgement.environment.len()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn remark_4_1_shares_out_the_probability_of_a_rule_out_of_scope() {
        let mut types = Types::default();
        let base = types.intern(Shape::Base(0));
        let unary = types.intern(Shape::Arrow(base, base));
        let rules = [Rule::Var(base, 0), Rule::Var(unary, 0), Rule::Var(unary, 1)];
        let grammar = Grammar::from_iter([((Role::Any, base), rules.into_iter().collect())]);
        let mut model = Derivation::new(Coder::encoder(), grammar, false);
        model.scope(&types, base, true);
        model.scope(&types, unary, true);
        // The first choice leaves the counts at 2, 1 and 1, which are the paper's probabilities.
        for chance in [1.0 / 2.0, 2.0 / 3.0f64] {
            let before = model.coder.bits();
            model
                .head(&mut types, base, Role::Any, Some(Head::Var(0)))
                .unwrap();
            assert!((model.coder.bits() - before + chance.log2()).abs() < 1e-6);
        }
    }

    #[test]
    fn a_let_excludes_the_rules_below_those_of_the_one_before() {
        let (mut order, mut coder) = (Order::default(), Coder::encoder());
        order.more(&mut coder, Role::Any, 7, true);
        [3, 5]
            .into_iter()
            .for_each(|alternative| order.chosen(alternative));
        assert_eq!(order.least(Role::NextLet), 7);
        order.chosen(7);
        assert_eq!(order.least(Role::Value), 3);
        order.chosen(4);
        assert_eq!(order.least(Role::Any), 0);
    }
}
