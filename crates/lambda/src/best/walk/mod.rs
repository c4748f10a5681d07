//! The walk over a term, head by head, that the encoder and the decoder of `best` share.

mod binders;
mod heads;

use synz_coder::{Coder, Corrupt, hash};

use super::choices::Choices;
use super::shapes::{Shapes, TypeId};
use super::site::{Kind, Site};
use super::source::Source;
use super::symbols::{Binding, FamilyId, Path, ROOTLESS, SymbolId, Symbols};
use super::{Pace, Signature};
use crate::assemble::Assembler;
use crate::term::{ConstId, NodeId, Term};

/// A subterm that is still to be coded.
#[derive(Clone, Copy)]
struct Subterm {
    /// Known to the encoder only.
    node: NodeId,
    ty: TypeId,
    path: Path,
    parent: u32,
}

enum Task {
    Term(Subterm),
    /// An argument of the head, whose own path is in the subterm.
    Argument(Subterm, Option<SymbolId>, u32),
    Apply(u32),
    CloseAbstraction,
    /// Ends the definition of the variable that this abstraction binds, and goes on with the
    /// body if it is written here, or else with the arguments of its first use.
    Define(NodeId, Kind, u32, Subterm),
    CloseLet(SymbolId),
}

/// A definition that is being coded, or the whole term.
#[derive(Default)]
struct Frame {
    ty: Option<TypeId>,
    start: Path,
    /// Where its visible parameters begin, and the outermost definition that it is part of.
    scope: usize,
    region: u32,
    unused: u32,
    open: u32,
    size: u32,
    root: Option<FamilyId>,
    holes: Vec<Option<Path>>,
    /// The symbol at its head, with the number of arguments that it has.
    head: Option<(SymbolId, u32)>,
}

struct Parameter {
    symbol: SymbolId,
    frame: usize,
    /// Which of that frame's holes it is.
    hole: Option<usize>,
}

pub struct Walk<'c, 'a> {
    choices: Choices<'c, 'a>,
    source: Option<Source<'c>>,
    sink: Assembler,
    symbols: Symbols,
    shapes: Shapes,
    has_signature: bool,
    hoisting: bool,
    tasks: Vec<Task>,
    frames: Vec<Frame>,
    parameters: Vec<Parameter>,
    /// In order of definition.
    lets: Vec<SymbolId>,
    regions: u32,
    previous: [SymbolId; 2],
    previous_kind: Kind,
    /// Where the last function that was passed on would put its argument.
    loose_hole: Option<Path>,
}

impl<'c, 'a> Walk<'c, 'a> {
    pub fn new(
        coder: &'c mut Coder<'a>,
        signature: Option<&Signature>,
        term: Option<&'c Term>,
        max_size: usize,
    ) -> Self {
        let (symbols, mut shapes) = Symbols::new(signature);
        let source = term.map(|term| Source::new(term, symbols.constants));
        let body = source.as_ref().map_or(0, |source| source.body);
        let root = Subterm {
            node: body,
            ty: signature.map_or(shapes.unknown(), |signature| Shapes::base(signature.root)),
            path: Path::default(),
            parent: 0,
        };
        Walk {
            hoisting: coder.bit(body > 0, 1 << 15),
            sink: Assembler::new(term.is_none(), max_size),
            choices: Choices::new(
                coder,
                signature.map_or(Pace::Thorough, |signature| signature.pace),
            ),
            source,
            symbols,
            shapes,
            has_signature: signature.is_some(),
            tasks: vec![Task::Term(root)],
            frames: vec![Frame {
                open: 1,
                ..Frame::default()
            }],
            parameters: Vec::new(),
            lets: Vec::new(),
            regions: 0,
            previous: [0; 2],
            previous_kind: Kind::Let,
            loose_hole: None,
        }
    }

    pub fn into_constants(self) -> Vec<ConstId> {
        self.source
            .map(|source| source.constants)
            .unwrap_or_default()
    }

    pub fn into_term(self) -> Term {
        self.sink.finish(self.symbols.constants as usize)
    }

    pub fn run(&mut self) -> Result<(), Corrupt> {
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Term(subterm) => self.term(subterm)?,
                Task::Argument(mut subterm, head, index) => {
                    let known = head.and_then(|head| self.symbols.hole(head, index as usize));
                    let unknown = || Path::step(head.unwrap_or(SymbolId::MAX), index as usize);
                    subterm.path = subterm
                        .path
                        .then(known.or(self.loose_hole).unwrap_or_else(unknown));
                    subterm.parent = hash(head.unwrap_or(SymbolId::MAX), index);
                    self.term(subterm)?;
                }
                Task::Apply(arguments) => self.sink.apply(arguments),
                Task::CloseAbstraction => {
                    let parameter = self.parameters.pop().expect("an abstraction is open");
                    let symbol = &self.symbols.all[parameter.symbol as usize];
                    self.frames[parameter.frame].unused -= u32::from(symbol.uses == 0);
                    self.sink.abstraction(symbol.binding.binder());
                }
                Task::Define(binder, kind, arguments, subterm) => {
                    self.define(binder, kind, arguments, subterm)
                }
                Task::CloseLet(id) => {
                    self.symbols.set_offered(id, false);
                    let binding = &mut self.symbols.all[id as usize].binding;
                    self.sink
                        .close_let(std::mem::replace(binding, Binding::Gone).binder());
                    let gone =
                        |id: &mut SymbolId| self.symbols.all[*id as usize].binding == Binding::Gone;
                    while self.lets.pop_if(gone).is_some() {}
                }
            }
        }
        Ok(())
    }

    fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("the whole term has a frame")
    }

    fn is_visible(&self, id: SymbolId) -> bool {
        match self.symbols.all[id as usize].binding {
            Binding::Let(_, Some(region)) => region == self.frames[self.frames.len() - 1].region,
            binding => binding != Binding::Gone,
        }
    }

    fn site(&mut self, subterm: Subterm, latest: Option<SymbolId>) -> Site {
        let inside = u32::from(self.frames.len() > 1);
        let frame = self.frame();
        frame.open -= 1;
        let progress = [
            frame.unused,
            frame.open.min(2) * inside + inside,
            frame.size,
        ];
        Site {
            parent: subterm.parent,
            previous: [
                hash(self.previous[0], 3),
                hash(self.previous[0], self.previous[1]),
            ],
            previous_kind: self.previous_kind,
            latest_uses: latest.map_or(3, |id| self.symbols.all[id as usize].uses.min(2)),
            ..Site::new(self.shapes.spine(subterm.ty), subterm.path, progress)
        }
    }

    fn term(&mut self, subterm: Subterm) -> Result<(), Corrupt> {
        self.choices.coder.check()?;
        let mut recent = self
            .lets
            .iter()
            .rev()
            .take(2)
            .copied()
            .filter(|&id| self.is_visible(id));
        let recent = [recent.next(), recent.next()];
        let site = self.site(subterm, recent[0]);
        let head = self
            .source
            .as_mut()
            .map(|source| source.head(subterm.node, &self.symbols, recent));
        let head = head.unwrap_or_default();

        let is_rootless = |id: &&SymbolId| self.symbols.all[**id as usize].family == ROOTLESS;
        let recent_combinators = recent.iter().flatten().filter(is_rootless);
        let recent_weight: u64 = recent_combinators.map(|&id| self.symbols.weight(id)).sum();
        let combinators = self.symbols.families[ROOTLESS as usize]
            .lets
            .weights
            .total();
        let scope = self.frames[self.frames.len() - 1].scope;
        let possible = Kind::ALL.map(|kind| match kind {
            Kind::Known => self.symbols.constants > 0,
            Kind::Parameter => self.parameters.len() > scope,
            Kind::FirstUse => self.hoisting,
            Kind::Recent => recent[0].is_some(),
            Kind::NewConstant => !self.has_signature,
            Kind::Combinator => combinators > recent_weight,
            Kind::Abstraction | Kind::Let => true,
        });
        let kind = self.choices.kind(&site, possible, head.kind);
        self.previous_kind = kind;
        let id = match kind {
            Kind::Abstraction => return self.abstraction(subterm),
            Kind::FirstUse | Kind::Let => {
                let count = self.choices.arguments(&site, kind, None, head.arguments);
                return self.definition(subterm, kind, head.binder, count);
            }
            Kind::NewConstant => {
                let id = self.symbols.add_constant(self.shapes.unknown(), 0, 0);
                if let Some(source) = &mut self.source {
                    source.introduce(head.binder, id);
                }
                id
            }
            Kind::Parameter => self.parameter(&site, subterm, head.symbol)?,
            Kind::Recent => match recent {
                [Some(latest), Some(other)] => {
                    let bit = head.symbol == Some(latest);
                    let is_latest = self
                        .choices
                        .latest(&site, &self.symbols, [latest, other], bit);
                    if is_latest { latest } else { other }
                }
                _ => recent[0].expect("the kind is possible"),
            },
            Kind::Known | Kind::Combinator => self.known(&site, kind, recent, head.symbol)?,
        };
        let ty = self.symbols.all[id as usize].ty;
        let known = (kind != Kind::NewConstant).then(|| (&self.symbols, id, self.shapes.spine(ty)));
        let count = self.choices.arguments(&site, kind, known, head.arguments);
        let count = self.sink.reserve(count, 1)?;
        let result = self.push_arguments(subterm, ty, Some(id), count);
        self.shapes.unify(result, subterm.ty);
        if kind == Kind::NewConstant {
            self.shapes.assume_first_order(ty);
        }
        self.occur(id, count, subterm.path);
        Ok(())
    }

    /// Queues the arguments of a head of type `ty`, and returns the type of the application.
    fn push_arguments(
        &mut self,
        subterm: Subterm,
        mut ty: TypeId,
        head: Option<SymbolId>,
        count: u32,
    ) -> TypeId {
        self.tasks.extend((count > 0).then_some(Task::Apply(count)));
        let first = self.tasks.len();
        for index in 0..count {
            let node = self.source.as_mut().map_or(0, Source::next_argument);
            let (argument, result) = self.shapes.split(ty);
            self.tasks.push(Task::Argument(
                Subterm {
                    node,
                    ty: argument,
                    ..subterm
                },
                head,
                index,
            ));
            ty = result;
        }
        self.tasks[first..].reverse();
        self.frame().open += count;
        ty
    }

    /// Records that a symbol has been used with `count` arguments.
    fn occur(&mut self, id: SymbolId, count: u32, path: Path) {
        self.symbols.count_use(id);
        let symbol = &mut self.symbols.all[id as usize];
        symbol.arguments = count;
        let (family, ty) = (symbol.family, symbol.ty);
        match symbol.binding {
            Binding::Constant(constant) => self.sink.constant(constant),
            variable => self.sink.variable(variable.binder()),
        }
        self.previous = [id, self.previous[0]];
        if family != ROOTLESS {
            let is_function = self.shapes.spine(ty).arrows > count;
            self.loose_hole = self
                .symbols
                .hole(id, count as usize)
                .filter(|_| is_function);
        }
        let frame = self.frame();
        if frame.size == 0 && path.since(frame.start).is_empty() {
            frame.head = Some((id, count));
        }
        frame.size += 1;
        frame.root = frame.root.or((family != ROOTLESS).then_some(family));
    }
}
