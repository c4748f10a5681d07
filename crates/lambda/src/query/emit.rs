//! Turns a derivation into a term, with one `let` for all copies that came out alike.
//!
//! Copies of different simple types stay apart, so that the term keeps a simple type.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::derive::{Derivation, TypeId};
use super::program::{Atom, DefinitionId, GLOBAL};
use crate::{Binder, Builder, Expr, Names, Term};

/// An atom, with how deep a definition lies in place of which one it is.
#[derive(PartialEq, Eq, Hash)]
enum Pattern {
    Constant(u32),
    Parameter { depth: u32, index: u32 },
    Defined { depth: u32, shape: usize },
}

pub fn term(mut derivation: Derivation, constants: Names) -> Term {
    let root = merge(&mut derivation);
    let program = &derivation.program;
    let count = program.definitions.len();

    let mut live = vec![false; count];
    let mut pending = vec![root];
    while let Some(atom) = pending.pop() {
        if let Atom::Defined(id) = atom
            && !std::mem::replace(&mut live[id as usize], true)
        {
            pending.extend(program.atoms(id));
        }
    }
    let order = derivation
        .order
        .iter()
        .copied()
        .filter(|&id| live[id as usize]);
    let locals = derivation.locals(order.clone());

    let mut builder = Builder::with_constants(constants);
    // Each definition's own variable, and then those of its parameters.
    let mut binders: Vec<Vec<Binder>> = vec![Vec::new(); count];
    for id in order.clone() {
        let variables = 0..=program.definition(id).parameters;
        binders[id as usize] = variables.map(|_| builder.binder("")).collect();
    }
    let expression = |builder: &mut Builder, atom| match atom {
        Atom::Constant(constant) => builder.constant_by_id(constant),
        Atom::Parameter { owner, index } => {
            builder.var(binders[owner as usize][1 + index as usize])
        }
        Atom::Defined(id) => builder.var(binders[id as usize][0]),
    };
    let under_lets = |builder: &mut Builder, made: &[Option<Expr>], home: usize, body| {
        locals[home].iter().rfold(body, |body, &local| {
            let value = made[local as usize].expect("a local is made before its home");
            builder.let_in(binders[local as usize][0], value, body)
        })
    };
    let mut made = vec![None; count];
    for id in order {
        let mut body = expression(&mut builder, program.definition(id).head);
        for &atom in program.arguments(id) {
            let argument = expression(&mut builder, atom);
            body = builder.app(body, argument);
        }
        body = under_lets(&mut builder, &made, id as usize, body);
        let parameters = binders[id as usize][1..].iter();
        made[id as usize] = Some(parameters.rfold(body, |body, &binder| builder.abs(binder, body)));
    }
    let body = expression(&mut builder, root);
    let whole = under_lets(&mut builder, &made, count, body);
    builder.finish(whole)
}

/// Rewrites every atom as the simplest that is known to equal it, and gives the whole term's.
fn merge(derivation: &mut Derivation) -> Atom {
    let count = derivation.program.definitions.len();
    let mut depths = vec![0; count];
    for (id, definition) in derivation.program.definitions.iter().enumerate() {
        depths[id] = depths
            .get(definition.home as usize)
            .map_or(0, |depth| depth + 1);
    }
    let mut equal: Vec<Atom> = (0..count as DefinitionId).map(Atom::Defined).collect();
    let mut shapes: IndexSet<(TypeId, Vec<Pattern>), FxBuildHasher> = IndexSet::default();
    let mut shape_of = vec![0; count];
    let mut firsts: FxHashMap<(DefinitionId, usize), DefinitionId> = FxHashMap::default();

    let program = &mut derivation.program;
    for &id in &derivation.order {
        let simplest = |atom| match atom {
            Atom::Defined(other) => equal[other as usize],
            _ => atom,
        };
        let mut atoms: Vec<Atom> = program.atoms(id).map(simplest).collect();
        let belongs_to = |atom, owner| match atom {
            Atom::Constant(_) => false,
            Atom::Parameter { owner: actual, .. } => actual == owner,
            Atom::Defined(other) => program.definition(other).home == owner,
        };
        // A head that only returns one of its arguments, or ignores them all, need not be called.
        if let Atom::Defined(callee) = atoms[0]
            && program.arguments(callee).is_empty()
        {
            match program.definition(callee).head {
                Atom::Parameter { owner, index } if owner == callee => {
                    atoms = vec![atoms[1 + index as usize]];
                }
                result if !belongs_to(result, callee) => atoms = vec![result],
                _ => {}
            }
        }

        let (owner, definition) = (id, program.definition(id));
        let own = (0..definition.parameters).map(|index| Atom::Parameter { owner, index });
        if own.eq(atoms[1..].iter().copied()) && !belongs_to(atoms[0], id) {
            equal[id as usize] = atoms[0];
            continue;
        }

        let patterns = atoms.iter().map(|&atom| match atom {
            Atom::Constant(constant) => Pattern::Constant(constant),
            Atom::Parameter { owner, index } => {
                let depth = depths[owner as usize];
                Pattern::Parameter { depth, index }
            }
            Atom::Defined(other) => Pattern::Defined {
                depth: depths[other as usize],
                shape: shape_of[other as usize],
            },
        });
        let key = (derivation.type_of[id as usize], patterns.collect());
        let shape = shapes.insert_full(key).0;
        shape_of[id as usize] = shape;
        equal[id as usize] = Atom::Defined(*firsts.entry((definition.home, shape)).or_insert(id));

        let arguments = program.push_arguments(atoms.drain(1..));
        let definition = &mut program.definitions[id as usize];
        (definition.head, definition.arguments) = (atoms[0], arguments);
    }
    debug_assert_eq!(program.definition(0).home, GLOBAL);
    equal[0]
}
