//! The β-normal form of a term, one head at a time, by a lazy abstract machine.
//!
//! This is decompression in the sense of Kobayashi, Matsuda and Shinohara, "Functional Programs
//! as Compressed Data". A shared argument is remembered once it has become a function. One that
//! becomes data is computed again for each copy, so that output already given holds no memory.

use super::heap::{Closure, Env, Heap, Thunk};
use super::term::{ConstId, Node, NodeId, Term};

/// When to give up: a term of size 25 can denote more data than could ever be written.
#[derive(Debug, Clone, Copy)]
pub struct Limits {
    /// In bytes, for [`expand`](super::expand).
    pub output: u64,
    /// Moves of the machine, of which a β-reduction takes about three.
    pub steps: u64,
    /// Further steps that each symbol of the output earns.
    pub steps_per_symbol: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Limits {
            output: 1 << 28,
            steps: 500_000_000,
            steps_per_symbol: 64,
        }
    }
}

/// The most closures and stack entries held at once, at 20 bytes or less each.
pub(super) const MAX_CELLS: usize = 1 << 25;

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Exceeded {
    #[error("the output is longer than the limit of {0}")]
    Output(u64),
    #[error("evaluation passed the limit of {0} steps")]
    Steps(u64),
    #[error("evaluation passed the memory limit of {MAX_CELLS} closures")]
    Memory,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Symbol {
    /// Bound by the abstraction that has this many others around it.
    Level(u32),
    Const(ConstId),
}

/// `\x1 .. xn. symbol M1 .. Mk`, without the arguments: their heads follow in preorder.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Head {
    /// How many abstractions enclose this subterm.
    pub depth: u32,
    pub abstractions: u32,
    pub symbol: Symbol,
    pub arguments: u32,
}

#[derive(Clone, Copy)]
enum Code {
    /// The variable of the environment's cell at this depth.
    Local(u32),
    /// One of the outermost `let`s. They run once, so they need no place in an environment.
    Global(Thunk),
    Const(ConstId),
    Abs,
    App(NodeId),
    /// A variable of the normal form. The closure's `env` field holds nothing.
    Level(u32),
}

enum Frame {
    Argument(Thunk),
    Update(Thunk),
}

pub struct Normaliser {
    code: Vec<Code>,
    /// The size of the term; `code` goes on with one `Level` for each depth reached.
    size: usize,
    heap: Heap,
    frames: Vec<Frame>,
    /// Subterms of the normal form that are still to come, each with its depth.
    pending: Vec<(Thunk, u32)>,
    steps: u64,
    limits: Limits,
}

impl Normaliser {
    pub fn new(term: &Term, limits: Limits) -> Self {
        let mut heap = Heap::default();
        let mut code = vec![Code::Abs; term.size()];
        let mut root = 0;
        while let Some(value) = term.let_value(root) {
            code[root as usize + 1] = Code::Global(heap.suspend(value, Env::EMPTY));
            root += 2;
        }
        let mut depths = vec![0; term.size()];
        for (id, (&node, binder)) in term.nodes().iter().zip(term.binders()).enumerate() {
            match node {
                Node::Var(_) if binder < root => code[id] = code[binder as usize],
                Node::Var(_) => code[id] = Code::Local(depths[binder as usize] + 1),
                Node::Const(constant) => code[id] = Code::Const(constant),
                Node::Abs => depths[id + 1] = depths[id] + u32::from(id >= root as usize),
                Node::App { argument } => {
                    code[id] = Code::App(argument);
                    (depths[id + 1], depths[argument as usize]) = (depths[id], depths[id]);
                }
            }
        }
        Normaliser {
            pending: vec![(heap.suspend(root, Env::EMPTY), 0)],
            size: code.len(),
            code,
            heap,
            frames: Vec::new(),
            steps: 0,
            limits,
        }
    }

    /// The next head in preorder, or `None` after the last. `limits.output` is left to the caller.
    pub fn next_head(&mut self) -> Result<Option<Head>, Exceeded> {
        let Some((thunk, depth)) = self.pending.pop() else {
            return Ok(None);
        };
        let mut inner = depth;
        let symbol = self.run(thunk, &mut inner)?;
        let before = self.pending.len();
        for frame in self.frames.drain(..) {
            match frame {
                Frame::Argument(thunk) => self.pending.push((thunk, inner)),
                Frame::Update(thunk) => self.heap.release_thunk(thunk),
            }
        }
        self.limits.steps = (self.limits.steps).saturating_add(self.limits.steps_per_symbol);
        Ok(Some(Head {
            depth,
            abstractions: inner - depth,
            symbol,
            arguments: (self.pending.len() - before) as u32,
        }))
    }

    /// Reduces to head normal form, leaving the arguments in `frames`.
    fn run(&mut self, thunk: Thunk, depth: &mut u32) -> Result<Symbol, Exceeded> {
        let Closure { mut at, mut env } = self.enter(thunk);
        loop {
            self.step()?;
            let thunk = match self.code[at as usize] {
                Code::Local(depth) => self.heap.look_up(env, depth),
                Code::Global(thunk) => self.heap.share(thunk),
                Code::App(argument) => {
                    let thunk = match self.code[argument as usize] {
                        Code::Local(depth) => self.heap.look_up(env, depth),
                        Code::Global(thunk) => self.heap.share(thunk),
                        Code::Const(_) => self.heap.suspend(argument, Env::EMPTY),
                        _ => self.heap.suspend(argument, env),
                    };
                    self.frames.push(Frame::Argument(thunk));
                    at += 1;
                    continue;
                }
                Code::Abs => {
                    let value = match self.frames.pop() {
                        Some(Frame::Argument(thunk)) => thunk,
                        Some(Frame::Update(thunk)) => {
                            self.heap.update(thunk, Closure { at, env });
                            continue;
                        }
                        None => self.fresh_variable(depth),
                    };
                    (at, env) = (at + 1, self.heap.extend(env, value));
                    continue;
                }
                Code::Const(constant) => {
                    self.heap.release_env(env);
                    return Ok(Symbol::Const(constant));
                }
                Code::Level(level) => return Ok(Symbol::Level(level)),
            };
            self.heap.release_env(env);
            Closure { at, env } = self.enter(thunk);
        }
    }

    #[inline(always)]
    fn step(&mut self) -> Result<(), Exceeded> {
        if self.steps >= self.limits.steps {
            return Err(Exceeded::Steps(self.limits.steps));
        }
        self.steps += 1;
        let cells = || self.heap.cells() + self.frames.len() + self.pending.len();
        if self.steps.is_multiple_of(1024) && cells() + self.code.len() - self.size > MAX_CELLS {
            return Err(Exceeded::Memory);
        }
        Ok(())
    }

    #[inline(always)]
    fn enter(&mut self, thunk: Thunk) -> Closure {
        let closure = self.heap.open(thunk);
        if matches!(self.code[closure.at as usize], Code::App(_)) && self.heap.is_shared(thunk) {
            self.frames.push(Frame::Update(thunk));
        } else {
            self.heap.release_thunk(thunk);
        }
        closure
    }

    fn fresh_variable(&mut self, depth: &mut u32) -> Thunk {
        let at = self.size + *depth as usize;
        if at == self.code.len() {
            self.code.push(Code::Level(*depth));
        }
        *depth += 1;
        self.heap.suspend(at as NodeId, Env::EMPTY)
    }
}

/// The β-normal form, if it has at most `limits.output` nodes.
#[cfg(test)]
pub fn normalise(term: &Term, limits: Limits) -> Result<Term, Exceeded> {
    let mut machine = Normaliser::new(term, limits);
    let mut nodes = Vec::new();
    while let Some(head) = machine.next_head()? {
        nodes.extend((0..head.abstractions).map(|_| Node::Abs));
        nodes.extend((0..head.arguments).map(|_| Node::App { argument: 0 }));
        nodes.push(match head.symbol {
            Symbol::Level(level) => Node::Var(head.depth + head.abstractions - 1 - level),
            Symbol::Const(constant) => Node::Const(constant),
        });
        if nodes.len() as u64 > limits.output {
            return Err(Exceeded::Output(limits.output));
        }
    }
    Ok(Term::from_preorder(nodes, term.constants().clone()))
}
