//! Seeded random terms for tests.

use fastrand::Rng;

use super::build::{Binder, Builder, Expr};
use super::term::Term;
use super::types::{Shape, Type, Types};

struct Generator<'a> {
    random: &'a mut Rng,
    builder: Builder,
    types: Types,
    /// A few types for variables to have.
    pool: Vec<Type>,
    scope: Vec<(Type, Binder)>,
    /// Whether a variable is now and then used at the wrong type.
    careless: bool,
}

impl Generator<'_> {
    fn bound(&mut self, variable: Type, body: Type, fuel: u32) -> Expr {
        let binder = self.builder.binder("");
        self.scope.push((variable, binder));
        let body = self.term(body, fuel);
        self.scope.pop();
        self.builder.abs(binder, body)
    }

    fn term(&mut self, ty: Type, fuel: u32) -> Expr {
        let other = self.pool[self.random.usize(..self.pool.len())];
        match (self.random.u8(..8), self.types.split(ty)) {
            (0..4, Some((from, to))) => return self.bound(from, to, fuel.saturating_sub(1)),
            (4..7, _) if fuel > 2 => {
                let value = self.random.u32(..=fuel / 3);
                let function = match self.random.u8(..5) {
                    0 => {
                        let function = self.types.intern(Shape::Arrow(other, ty));
                        self.term(function, fuel - 1 - value)
                    }
                    _ => self.bound(other, ty, fuel - 1 - value),
                };
                let value = self.term(other, value);
                return self.builder.app(function, value);
            }
            _ => {}
        }
        let fits =
            |head: Type| head == ty || (fuel > 0 && self.types.suffixes(head).any(|end| end == ty));
        let variables = self.scope.iter().map(|&(ty, binder)| (ty, Some(binder)));
        let constants = self.pool.iter().chain([&ty]).map(|&ty| (ty, None));
        let heads: Vec<_> = variables
            .chain(constants)
            .filter(|head| fits(head.0))
            .collect();
        let (mut head, mut binder) = heads[self.random.usize(..heads.len())];
        if self.careless && self.random.u8(..6) == 0 {
            binder = self.random.choice(&self.scope).map(|variable| variable.1);
        }
        let mut expr = match binder {
            Some(binder) => self.builder.var(binder),
            None => self
                .builder
                .constant(format!("c{}_{}", head.0, self.random.u8(..2)).as_bytes()),
        };
        let count = self.types.arity(head) - self.types.arity(ty);
        while let (true, Some((from, to))) = (head != ty, self.types.split(head)) {
            let argument = self.term(from, (fuel - 1) / count);
            (expr, head) = (self.builder.app(expr, argument), to);
        }
        expr
    }
}

fn generate(random: &mut Rng, fuel: u32, careless: bool) -> Term {
    let mut types = Types::default();
    let mut pool = vec![types.intern(Shape::Base(0))];
    for _ in 0..random.usize(1..6) {
        let [from, to] = [(); 2].map(|()| pool[random.usize(..pool.len())]);
        pool.push(types.intern(Shape::Arrow(from, to)));
    }
    let root = pool[random.usize(..2)];
    let (builder, scope) = Default::default();
    let mut generator = Generator {
        random,
        builder,
        types,
        pool,
        scope,
        careless,
    };
    let root = generator.term(root, fuel);
    generator.builder.finish(root)
}

/// A term with a simple type, of a size that grows with `fuel`.
pub fn well_typed(random: &mut Rng, fuel: u32) -> Term {
    generate(random, fuel, false)
}

/// A term that often has no simple type.
pub fn careless(random: &mut Rng, fuel: u32) -> Term {
    generate(random, fuel, true)
}
