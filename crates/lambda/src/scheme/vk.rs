//! The game for well-typed terms of Vytiniotis and Kennedy, "Every Bit Counts".
//!
//! A term is asked for by a pattern: the first few argument types that it must take. The questions
//! are: is it a variable (if any fits), and then which, from the innermost outwards; or else is it
//! an abstraction. An application gives its argument first, whose type then joins the function's
//! pattern. An abstraction states its variable's type only if the pattern is empty.

use rustc_hash::FxHashMap;
use synz_coder::Corrupt;

use super::bits::Bits;
use super::spine::{ILL_TYPED, MAX_ARROWS, TOO_INTRICATE, levels};
use super::type_code::TypeCode;
use crate::assemble::Assembler;
use crate::build::Binder;
use crate::infer::Typing;
use crate::term::{Node, NodeId, Term};
use crate::types::{Shape, Type, Types};

/// A list of types as a polynomial modulo a prime, which can be extended at either end. That finds
/// the variables that fit a pattern in constant time, where the original searches the environment.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Default)]
struct Digest(u64);

impl Digest {
    const PRIME: u128 = (1 << 61) - 1;
    const RADIX: Digest = Digest(0x1234_5679_9E37_79B9);

    fn of(ty: Type) -> Digest {
        Digest(u64::from(ty.0) + 1)
    }

    fn plus_product(self, left: Digest, right: Digest) -> Digest {
        Digest(
            ((u128::from(self.0) + u128::from(left.0) * u128::from(right.0)) % Self::PRIME) as u64,
        )
    }

    /// The patterns that a variable of this type fits.
    fn prefixes(types: &Types, ty: Type) -> impl Iterator<Item = Digest> {
        let arguments = types.suffixes(ty).filter_map(|ty| types.split(ty));
        let longer = arguments.scan((Digest(0), Digest(1)), |(digest, power), (argument, _)| {
            *digest = digest.plus_product(*power, Digest::of(argument));
            *power = Digest(0).plus_product(*power, Self::RADIX);
            Some(*digest)
        });
        std::iter::once(Digest(0)).chain(longer)
    }
}

/// A list of types, as the index of its first cell. Cell 0 is the empty list.
type Pattern = usize;

enum Task {
    Term(NodeId, Pattern),
    /// The argument is complete, and the function follows.
    Function(NodeId, Pattern),
    Apply,
    Close,
}

struct Game {
    types: Types,
    cells: Vec<(Type, Pattern, Digest)>,
    scope: Vec<(Type, Option<Binder>)>,
    /// The levels of the variables that fit each pattern.
    fitting: FxHashMap<Digest, Vec<u32>>,
    arrows: u64,
}

impl Game {
    fn bind(&mut self, ty: Type, binder: Option<Binder>) -> Result<(), Corrupt> {
        self.arrows += u64::from(self.types.arity(ty));
        if self.arrows > MAX_ARROWS / 8 {
            return Err(TOO_INTRICATE);
        }
        for digest in Digest::prefixes(&self.types, ty) {
            self.fitting
                .entry(digest)
                .or_default()
                .push(self.scope.len() as u32);
        }
        self.scope.push((ty, binder));
        Ok(())
    }

    fn unbind(&mut self) -> Option<(Type, Binder)> {
        let (ty, binder) = self.scope.pop()?;
        for digest in Digest::prefixes(&self.types, ty) {
            self.fitting.get_mut(&digest)?.pop();
        }
        Some((ty, binder?))
    }
}

/// Plays the game after the constants' types. `known` is `None` in a reader, which gets the term.
pub fn code(
    bits: &mut Bits,
    known: Option<(&Term, &Typing)>,
    max_size: usize,
) -> Result<Option<Term>, Corrupt> {
    let (term, typing) = known.unzip();
    let mut types = typing
        .map(|typing| typing.types.clone())
        .unwrap_or_default();
    let variable_at = |id: NodeId| {
        typing.and_then(|typing| Some(typing.types.split(typing.nodes[id as usize])?.0))
    };
    let nodes = term.map_or(&[][..], Term::nodes);
    let variables = (0..)
        .zip(nodes)
        .filter(|(_, node)| **node == Node::Abs)
        .filter_map(|(id, _)| variable_at(id));
    let constants = typing.map_or(&[][..], |typing| &typing.constants);
    let mut code = TypeCode::start(bits, &types, variables.chain(constants.iter().copied()))?;
    let constants = code.list(bits, &mut types, constants)?;

    let levels = term.map(levels).unwrap_or_default();
    let cells = vec![(Type(0), 0, Digest(0))];
    let mut game = Game {
        types,
        cells,
        scope: Vec::new(),
        fitting: FxHashMap::default(),
        arrows: 0,
    };
    constants
        .iter()
        .rev()
        .try_for_each(|&ty| game.bind(ty, None))?;
    let mut out = Assembler::new(term.is_none(), max_size);
    // The type of the subterm that was completed last.
    let mut found = Type(0);
    let mut tasks = vec![Task::Term(0, 0)];
    while let Some(task) = tasks.pop() {
        match task {
            Task::Term(id, pattern) => {
                out.reserve(0, 1)?;
                let node = nodes.get(id as usize).copied().unwrap_or(Node::Abs);
                let (first, rest, digest) = game.cells[pattern];
                let fitting = game.fitting.get(&digest).map_or(&[][..], Vec::as_slice);
                if !fitting.is_empty() && bits.bit(matches!(node, Node::Var(_) | Node::Const(_)))? {
                    let level = levels.get(id as usize).copied().unwrap_or(0);
                    let inner = fitting.len() - fitting.partition_point(|&other| other <= level);
                    let last = fitting.len() - 1;
                    let level = fitting[last - bits.unary(inner as u64, last as u64)? as usize];
                    found = game.scope[level as usize].0;
                    match game.scope[level as usize].1 {
                        Some(binder) => out.variable(binder),
                        None => out.constant(constants.len() as u32 - 1 - level),
                    }
                } else if bits.bit(node == Node::Abs)? {
                    let variable = match pattern {
                        0 => code.code(bits, &mut game.types, variable_at(id))?,
                        _ => first,
                    };
                    game.bind(variable, Some(out.binder()))?;
                    tasks.extend([Task::Close, Task::Term(id + 1, rest)]);
                } else {
                    let argument = if let Node::App { argument } = node {
                        argument
                    } else {
                        0
                    };
                    tasks.extend([Task::Function(id + 1, pattern), Task::Term(argument, 0)]);
                }
            }
            Task::Function(id, pattern) => {
                let digest = Digest::of(found).plus_product(Digest::RADIX, game.cells[pattern].2);
                game.cells.push((found, pattern, digest));
                tasks.extend([Task::Apply, Task::Term(id, game.cells.len() - 1)]);
            }
            Task::Apply => {
                game.cells.pop();
                found = game.types.split(found).ok_or(ILL_TYPED)?.1;
                out.apply_backwards();
            }
            Task::Close => {
                let (variable, binder) = game.unbind().ok_or(ILL_TYPED)?;
                found = game.types.intern(Shape::Arrow(variable, found));
                out.abstraction(binder);
            }
        }
    }
    Ok(term.is_none().then(|| out.finish(constants.len())))
}
