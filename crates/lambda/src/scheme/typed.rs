//! The second model of `best`, for higher-order terms whose types say more than their data does.
//!
//! It codes the derivation of Takeda et al., section 4.2, with no maps of rules in front: a rule is
//! on offer as soon as a variable of its type is in scope. Choices are predicted by mixing, from
//! the path and from how recently a variable was bound.

use rustc_hash::FxHashMap;
use synz_coder::{Coder, Corrupt, Sums, hash};

use super::Draft;
use super::bits::Bits;
use super::packing::{read_information, write_information};
use super::scope::Scope;
use super::spine::{Head, ILL_TYPED, Judgement, Model, Role, walk};
use super::type_code::TypeCode;
use crate::best::{Mixer, Weights};
use crate::infer::Typing;
use crate::term::{Node, Term};
use crate::types::{Shape, Type, Types};

/// The types of variable that can head a term of one type, each weighing its number in scope.
#[derive(Default)]
struct Fitting {
    types: Vec<Type>,
    weights: Sums,
}

/// A subterm that is still to come: the last step to it, the last two, and its depth.
#[derive(Clone, Copy, Default)]
struct PathContext([u32; 2], u32);

#[derive(Clone, Copy)]
enum Question {
    Abstraction,
    Redex,
    MoreArguments,
    ArgumentType,
    VariableType,
    Index,
}

struct DecisionModel<'a> {
    coder: Coder<'a>,
    mixer: Mixer,
    weights: [Weights; 6],
    contexts: [u32; 4],
}

impl DecisionModel<'_> {
    fn ask(&mut self, question: Question, subject: u32, odds: [u64; 2], bit: bool) -> bool {
        let (weights, name) = (
            &mut self.weights[question as usize],
            hash(question as u32, subject),
        );
        self.mixer
            .code(&mut self.coder, weights, (name, odds), &self.contexts, bit)
    }

    fn pick(&mut self, question: Question, weights: &Sums, index: usize) -> usize {
        weights.descend(|split, odds| self.ask(question, split as u32, odds, index >= split))
    }

    /// An index below `count`: first its magnitude, so that the nearest variables are soon found.
    fn index(&mut self, index: u32, count: u32) -> u32 {
        let (mut low, mut high) = (0, count);
        while high - low > 1 {
            let doubled = 2 * low + 1;
            let split = if doubled < high {
                doubled
            } else {
                low + (high - low).next_power_of_two() / 2
            };
            let odds = [split - low, high - split].map(u64::from);
            *if self.ask(Question::Index, split, odds, index >= split) {
                &mut low
            } else {
                &mut high
            } = split;
        }
        low
    }
}

struct Derivation<'a> {
    decisions: DecisionModel<'a>,
    /// The types that arguments of redexes have, in order.
    arguments: Fitting,
    scope: Scope,
    fitting: FxHashMap<Type, Fitting>,
    /// Where a variable's type stands among those that fit each of its suffixes.
    ranks: FxHashMap<(Type, Type), usize>,
    paths: Vec<PathContext>,
    previous: u32,
    /// How many more arguments of redexes there can be.
    room: usize,
}

impl<'a> Derivation<'a> {
    fn new(coder: Coder<'a>, arguments: Vec<Type>, max_size: usize) -> Self {
        let mut weights = Sums::default();
        arguments.iter().for_each(|_| weights.push(1));
        let trust = [300, 300, 300, 200, 200, 120];
        Derivation {
            decisions: DecisionModel {
                coder,
                mixer: Mixer::default(),
                weights: trust.map(Weights::new),
                contexts: [0; 4],
            },
            arguments: Fitting {
                types: arguments,
                weights,
            },
            scope: Scope::default(),
            fitting: FxHashMap::default(),
            ranks: FxHashMap::default(),
            paths: vec![PathContext::default()],
            previous: 0,
            room: max_size,
        }
    }

    /// Codes the type of an abstraction that is applied, as the types of its arguments.
    fn redex(
        &mut self,
        types: &mut Types,
        expected: Type,
        mut given: Option<Type>,
    ) -> Result<Type, Corrupt> {
        let mut arguments = Vec::new();
        loop {
            self.decisions.coder.check()?;
            self.room = self
                .room
                .checked_sub(1)
                .filter(|_| !self.arguments.types.is_empty())
                .ok_or(ILL_TYPED)?;
            let (from, to) = given.and_then(|ty| types.split(ty)).unzip();
            let wanted = from.and_then(|from| self.arguments.types.binary_search(&from).ok());
            let index = self.decisions.pick(
                Question::ArgumentType,
                &self.arguments.weights,
                wanted.unwrap_or(0),
            );
            self.arguments.weights.add(index, 1);
            arguments.push(self.arguments.types[index]);
            given = to;
            if !self
                .decisions
                .ask(Question::MoreArguments, 0, [4, 1], to != Some(expected))
            {
                return Ok(arguments
                    .into_iter()
                    .rfold(expected, |to, from| types.intern(Shape::Arrow(from, to))));
            }
        }
    }

    /// Codes a variable, and returns its level, type and index among those of its type.
    fn variable(&mut self, types: &Types, expected: Type, level: Option<u32>) -> (u32, Type, u32) {
        let (ty, index) = level.map(|level| self.scope.index(level)).unzip();
        let fitting = &self.fitting[&expected];
        let rank = ty.map_or(0, |ty| self.ranks[&(ty, expected)]);
        let ty = fitting.types[self
            .decisions
            .pick(Question::VariableType, &fitting.weights, rank)];
        let levels = self.scope.levels(ty);
        let count = levels.len() as u32;
        let [_, path, _, previous] = self.decisions.contexts;
        self.decisions.contexts =
            [0, path, count, previous].map(|context| hash(context, types.digest(ty)));
        let index = self.decisions.index(index.unwrap_or(0), count);
        (levels[(count - 1 - index) as usize], ty, index)
    }
}

impl Model for Derivation<'_> {
    fn head(
        &mut self,
        types: &mut Types,
        expected: Type,
        _: Role,
        head: Option<Head>,
    ) -> Result<Head, Corrupt> {
        self.decisions.coder.check()?;
        let PathContext([step, steps], depth) = self.paths.pop().ok_or(ILL_TYPED)?;
        let key = types.digest(expected);
        self.decisions.contexts = [0, step, hash(steps, depth), hash(self.previous, step)]
            .map(|context| hash(context, key));
        let (level, abstraction) = match head {
            Some(Head::Var(level)) => (Some(level), None),
            Some(Head::Abs(ty)) => (None, Some(ty)),
            _ => (None, None),
        };
        let has_variable = self
            .fitting
            .get(&expected)
            .is_some_and(|fitting| fitting.weights.total() > 0);
        let has_redex = !self.arguments.types.is_empty();
        let is_forced = !has_variable && !has_redex;
        let (head, ty, symbol) = if types.arity(expected) > 0
            && (is_forced
                || self.decisions.ask(
                    Question::Abstraction,
                    0,
                    [1, 1],
                    abstraction == Some(expected),
                )) {
            (Head::Abs(expected), expected, 0)
        } else if !has_variable
            || (has_redex
                && self
                    .decisions
                    .ask(Question::Redex, 0, [4, 1], level.is_none()))
        {
            let ty = self.redex(types, expected, abstraction)?;
            (Head::Abs(ty), ty, 1)
        } else {
            let (level, ty, index) = self.variable(types, expected, level);
            self.previous = hash(types.digest(ty), index);
            (Head::Var(level), ty, 2)
        };
        let children =
            types.arity(ty) - types.arity(expected) + u32::from(matches!(head, Head::Abs(_)));
        let symbol = hash(types.digest(ty), symbol);
        self.paths.extend((0..children).rev().map(|child| {
            let last = hash(symbol, child);
            PathContext([last, hash(step, last)], depth + u32::from(children > 1))
        }));
        Ok(head)
    }

    fn scope(&mut self, types: &Types, variable: Type, enters: bool) {
        self.scope.change(variable, enters);
        for suffix in types.suffixes(variable) {
            let fitting = self.fitting.entry(suffix).or_default();
            let rank = *self.ranks.entry((variable, suffix)).or_insert_with(|| {
                fitting.types.push(variable);
                fitting.weights.push(0);
                fitting.types.len() - 1
            });
            fitting.weights.add(rank, if enters { 1 } else { -1 });
        }
    }
}

/// The judgement, and the types of the redexes' arguments. `known` is `None` in a reader.
fn information(
    bits: &mut Bits,
    types: &mut Types,
    known: Option<(&Judgement, &[Type])>,
) -> Result<(Judgement, Vec<Type>), Corrupt> {
    let (judgement, arguments) = known.unzip();
    let arguments = arguments.unwrap_or_default();
    let coming = judgement
        .iter()
        .flat_map(|known| known.types())
        .chain(arguments.iter().copied());
    let mut code = TypeCode::start(bits, types, coming)?;
    Ok((
        Judgement::code(bits, &mut code, types, judgement)?,
        code.list(bits, types, arguments)?,
    ))
}

/// Whether enough of the term's nodes are functions that take a function next. A long list of
/// definitions is better coded by what they expand to, whatever their types.
pub fn suits(term: &Term, typing: &Typing) -> bool {
    let takes_function = |ty| {
        typing
            .types
            .split(ty)
            .is_some_and(|(from, _)| typing.types.arity(from) > 0)
    };
    let is_dictionary = (0..64).all(|index| term.let_value(2 * index).is_some());
    let nodes = term.nodes().iter().zip(&typing.nodes);
    // The abstraction of a `let` takes whatever is defined, which says nothing of the rest.
    let count = nodes
        .filter(|&(&node, &ty)| node != Node::Abs && takes_function(ty))
        .count();
    count > term.size() / 64 && !is_dictionary
}

pub fn encode(term: &Term, typing: &Typing, heads: &[Head]) -> Result<Draft, Corrupt> {
    let (mut arguments, mut is_redex) = (Vec::new(), false);
    for &node in term.nodes().iter().rev() {
        match node {
            Node::App { argument } if is_redex => arguments.push(typing.nodes[argument as usize]),
            Node::App { .. } => {}
            head => is_redex = head == Node::Abs,
        }
    }
    arguments.sort_unstable();
    arguments.dedup();
    let (mut types, judgement) = (typing.types.clone(), Judgement::of(typing));
    let (_, bytes) =
        write_information(|bits| information(bits, &mut types, Some((&judgement, &arguments))))?;
    let mut model = Derivation::new(Coder::encoder(), arguments, usize::MAX);
    walk(&mut types, &judgement, &mut model, Some(heads), usize::MAX)?;
    Ok(Draft::new(bytes, &model.decisions.coder.finish()))
}

pub fn decode(bytes: &[u8], max_size: usize) -> Result<Term, Corrupt> {
    let mut types = Types::default();
    let ((judgement, arguments), rest) =
        read_information(bytes, |bits| information(bits, &mut types, None))?;
    let mut model = Derivation::new(Coder::decoder(rest), arguments, max_size);
    let term = walk(&mut types, &judgement, &mut model, None, max_size)?;
    Ok(term.finish(judgement.environment.len()))
}
