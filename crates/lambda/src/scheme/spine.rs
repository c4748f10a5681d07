//! A typed term as the sequence of its heads, and back: `EncS` and `DecS` in figure 1 of Takeda
//! et al., "Compact Bit Encoding Schemes for Simply-Typed Lambda-Terms".
//!
//! The type that a place expects and the type of its head together say how many arguments follow.
//! The tagless and the grammar-based schemes differ only in the [`Model`] that codes the heads.

use synz_coder::Corrupt;

use super::bits::Bits;
use super::type_code::TypeCode;
use crate::assemble::Assembler;
use crate::build::Binder;
use crate::infer::Typing;
use crate::term::{Node, Term};
use crate::types::{Type, Types};

pub const ILL_TYPED: Corrupt = Corrupt("a head does not have the type that its place needs");
pub const OUT_OF_SCOPE: Corrupt = Corrupt("a variable is not in scope");
pub const TOO_INTRICATE: Corrupt = Corrupt("the variables' types have too many arguments in all");

/// The most arrows along the right spines of all variables' types, on which the time depends.
pub const MAX_ARROWS: u64 = 1 << 26;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Head {
    /// The variable with this many others outside it. Constants are the outermost variables.
    Var(u32),
    /// With the type of the whole abstraction (Remark 3.1). Its body comes before its arguments.
    Abs(Type),
    /// Section 4.3's `let`, with the type of its variable. Its value comes before its body. If
    /// there are `more`, the body is another `let`, whose value does not see this one.
    Let { variable: Type, more: bool },
}

/// Section 4.3's nonterminals `M` and `N`, and the `M` that is known to be one more `let`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Role {
    Any,
    Value,
    NextLet,
}

/// `Γ ⊢ M : τ` without the `M`.
#[derive(Debug, Clone)]
pub struct Judgement {
    /// The types of the constants, the innermost first.
    pub environment: Vec<Type>,
    pub root: Type,
}

impl Judgement {
    pub fn of(typing: &Typing) -> Self {
        Judgement {
            environment: typing.constants.clone(),
            root: typing.nodes[0],
        }
    }

    /// All the types that [`Judgement::code`] writes.
    pub fn types(&self) -> impl Iterator<Item = Type> {
        self.environment.iter().copied().chain([self.root])
    }

    /// Part (ii) of section 3.2. `known` is `None` in a reader.
    pub fn code(
        bits: &mut Bits,
        code: &mut TypeCode,
        types: &mut Types,
        known: Option<&Self>,
    ) -> Result<Self, Corrupt> {
        Ok(Judgement {
            root: code.code(bits, types, known.map(|known| known.root))?,
            environment: code.list(bits, types, known.map_or(&[], |known| &known.environment))?,
        })
    }
}

/// Each node's level as a variable, if it is an abstraction, a variable or a constant.
pub fn levels(term: &Term) -> Vec<u32> {
    let constants = term.constants().len() as u32;
    let mut levels = vec![constants; term.size()];
    for (id, &node) in term.nodes().iter().enumerate() {
        let depth = levels[id];
        match node {
            Node::Var(index) => levels[id] = depth - 1 - index,
            Node::Const(constant) => levels[id] = constants - 1 - constant,
            Node::Abs => levels[id + 1] = depth + 1,
            Node::App { argument } => (levels[id + 1], levels[argument as usize]) = (depth, depth),
        }
    }
    levels
}

/// `EncS`: the variables and abstractions from left to right.
pub fn heads(term: &Term, typing: &Typing) -> Vec<Head> {
    let nodes = term.nodes().iter().zip(&typing.nodes).zip(levels(term));
    let heads = nodes.filter_map(|((node, &ty), level)| match node {
        Node::App { .. } => None,
        Node::Abs => Some(Head::Abs(ty)),
        _ => Some(Head::Var(level)),
    });
    heads.collect()
}

pub trait Model {
    /// Codes the head of a term of type `expected`. `head` is `None` in a decoder.
    fn head(
        &mut self,
        types: &mut Types,
        expected: Type,
        role: Role,
        head: Option<Head>,
    ) -> Result<Head, Corrupt>;

    /// A variable enters the scope, or the innermost one leaves it.
    fn scope(&mut self, types: &Types, variable: Type, enters: bool);
}

enum Task {
    Term(Type, Role),
    Apply(u32),
    /// Brings the last variables of `waiting` into scope.
    Bind(usize),
    CloseAbstraction,
    CloseLet,
}

/// `DecS`, with the heads taken from `model`. An encoder has them and passes them through it.
pub fn walk(
    types: &mut Types,
    judgement: &Judgement,
    model: &mut impl Model,
    heads: Option<&[Head]>,
    max_size: usize,
) -> Result<Assembler, Corrupt> {
    let mut out = Assembler::new(heads.is_none(), max_size);
    let mut heads = heads.unwrap_or_default().iter().copied();
    let constants = judgement.environment.len();
    let mut scope: Vec<(Type, Option<Binder>)> = Vec::new();
    let mut waiting: Vec<_> = judgement
        .environment
        .iter()
        .rev()
        .map(|&ty| (ty, None))
        .collect();
    // For each unfinished group of `let`s, how many it has had.
    let mut groups: Vec<usize> = Vec::new();
    let mut arrows = 0;
    let mut tasks = vec![Task::Term(judgement.root, Role::Any), Task::Bind(constants)];
    while let Some(task) = tasks.pop() {
        let (expected, role) = match task {
            Task::Term(expected, role) => (expected, role),
            Task::Apply(arguments) => {
                out.apply(arguments);
                continue;
            }
            Task::Bind(count) => {
                for variable in waiting.drain(waiting.len() - count..) {
                    arrows += u64::from(types.arity(variable.0));
                    if arrows > MAX_ARROWS {
                        return Err(TOO_INTRICATE);
                    }
                    model.scope(types, variable.0, true);
                    scope.push(variable);
                }
                continue;
            }
            Task::CloseAbstraction | Task::CloseLet => {
                if let Some((ty, Some(binder))) = scope.pop() {
                    model.scope(types, ty, false);
                    out.abstraction(binder);
                }
                if matches!(task, Task::CloseLet) {
                    out.apply_backwards();
                }
                continue;
            }
        };
        let head = model.head(types, expected, role, heads.next())?;
        if role == Role::NextLet && !matches!(head, Head::Let { .. }) {
            return Err(ILL_TYPED);
        }
        match head {
            Head::Var(level) => {
                let &(ty, binder) = scope.get(level as usize).ok_or(OUT_OF_SCOPE)?;
                out.reserve(push_arguments(types, ty, expected, &mut tasks)?, 1)?;
                match binder {
                    Some(binder) => out.variable(binder),
                    None => out.constant(constants as u32 - 1 - level),
                }
            }
            Head::Abs(ty) => {
                let (variable, body) = types.split(ty).ok_or(ILL_TYPED)?;
                out.reserve(push_arguments(types, ty, expected, &mut tasks)?, 1)?;
                waiting.push((variable, Some(out.binder())));
                tasks.extend([
                    Task::CloseAbstraction,
                    Task::Term(body, Role::Any),
                    Task::Bind(1),
                ]);
            }
            Head::Let { variable, more } => {
                out.reserve(1, 1)?;
                waiting.push((variable, Some(out.binder())));
                let count = groups.pop_if(|_| role == Role::NextLet).unwrap_or(0) + 1;
                tasks.push(Task::CloseLet);
                if more {
                    groups.push(count);
                    tasks.push(Task::Term(expected, Role::NextLet));
                } else {
                    tasks.extend([Task::Term(expected, Role::Any), Task::Bind(count)]);
                }
                tasks.push(Task::Term(variable, Role::Value));
            }
        }
    }
    Ok(out)
}

/// Queues the arguments that turn a head of type `ty` into a term of type `expected`.
fn push_arguments(
    types: &Types,
    mut ty: Type,
    expected: Type,
    tasks: &mut Vec<Task>,
) -> Result<u64, Corrupt> {
    let count = types.arity(ty).saturating_sub(types.arity(expected));
    tasks.extend((count > 0).then_some(Task::Apply(count)));
    let first = tasks.len();
    for _ in 0..count {
        let (argument, result) = types.split(ty).ok_or(ILL_TYPED)?;
        tasks.push(Task::Term(argument, Role::Any));
        ty = result;
    }
    tasks[first..].reverse();
    (ty == expected).then_some(count.into()).ok_or(ILL_TYPED)
}
