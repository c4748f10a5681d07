//! Abstractions and `let`s, and what a definition teaches about its uses.

use synz_coder::Corrupt;

use super::{Frame, Parameter, Subterm, Task, Walk};
use crate::best::site::Kind;
use crate::best::symbols::{Binding, Path, ROOTLESS};
use crate::term::NodeId;

/// How many holes a definition inherits from a head that it gives too few arguments.
const INHERITED_HOLES: u32 = 4;

impl Walk<'_, '_> {
    pub(super) fn abstraction(&mut self, subterm: Subterm) -> Result<(), Corrupt> {
        self.sink.reserve(0, 1)?;
        let (from, to) = self.shapes.split(subterm.ty);
        let symbol = self
            .symbols
            .add(Binding::Parameter(self.sink.binder()), from);
        if let Some(source) = &mut self.source {
            source.bind(subterm.node, symbol);
        }
        let frame = self.frame();
        frame.unused += 1;
        frame.open += 1;
        let hole = (frame.size == 0).then_some(frame.holes.len());
        frame.holes.extend(hole.map(|_| None));
        let frame = self.frames.len() - 1;
        self.parameters.push(Parameter {
            symbol,
            frame,
            hole,
        });
        let body = Subterm {
            node: subterm.node + 1,
            ty: to,
            ..subterm
        };
        self.tasks
            .extend([Task::CloseAbstraction, Task::Term(body)]);
        Ok(())
    }

    /// Starts on the value of a `let`, which is applied to `count` arguments.
    pub(super) fn definition(
        &mut self,
        subterm: Subterm,
        kind: Kind,
        binder: NodeId,
        count: u64,
    ) -> Result<(), Corrupt> {
        let count = self
            .sink
            .reserve(count, 2 + u64::from(kind == Kind::FirstUse))?;
        let mut applied = subterm.ty;
        for _ in 0..count {
            let argument = self.shapes.unknown();
            applied = self.shapes.arrow(argument, applied);
        }
        let node = self
            .source
            .as_ref()
            .map_or(0, |source| source.value(binder));
        let outer = self.frame();
        let (mut scope, mut region) = (outer.scope, outer.region);
        let value = if kind == Kind::FirstUse {
            self.regions += 1;
            (scope, region) = (self.parameters.len(), self.regions);
            Subterm {
                node,
                ty: applied,
                ..subterm
            }
        } else {
            Subterm {
                node,
                ty: self.shapes.unknown(),
                path: Path::default(),
                parent: 1,
            }
        };
        self.frames.push(Frame {
            ty: Some(value.ty),
            start: value.path,
            scope,
            region,
            open: 1,
            ..Frame::default()
        });
        let subterm = Subterm {
            ty: applied,
            ..subterm
        };
        self.tasks.extend([
            Task::Define(binder, kind, count, subterm),
            Task::Term(value),
        ]);
        Ok(())
    }

    pub(super) fn define(&mut self, binder: NodeId, kind: Kind, count: u32, subterm: Subterm) {
        let mut frame = self.frames.pop().expect("a definition is open");
        let ty = frame.ty.expect("a definition has a type");
        let abstractions = frame.holes.len() as u32;
        if let Some((head, given)) = frame.head {
            let missing = self.shapes.spine(ty).arrows.saturating_sub(abstractions);
            let holes = (given..given + missing.min(INHERITED_HOLES))
                .map(|index| self.symbols.hole(head, index as usize).or(self.loose_hole));
            frame.holes.extend(holes);
        }
        let region = (kind == Kind::Let).then_some(frame.region);
        let id = self
            .symbols
            .add(Binding::Let(self.sink.binder(), region), ty);
        self.symbols.enrol(id, frame.root.unwrap_or(ROOTLESS));
        let symbol = &mut self.symbols.all[id as usize];
        (symbol.holes, symbol.arguments) = (frame.holes.into(), abstractions);
        let binding = symbol.binding;
        self.lets.push(id);
        if let Some(source) = &mut self.source {
            source.bind(binder, id);
            source.unwind(subterm.node, count);
        }
        self.push_arguments(
            subterm,
            subterm.ty,
            (kind == Kind::FirstUse).then_some(id),
            count,
        );
        if kind == Kind::FirstUse {
            self.sink.hoist(binding.binder());
            self.occur(id, count, subterm.path);
        } else {
            self.frame().open += 1;
            let body = Subterm {
                node: binder + 1,
                ..subterm
            };
            self.tasks.extend([Task::CloseLet(id), Task::Term(body)]);
        }
    }
}
