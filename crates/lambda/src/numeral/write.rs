//! Writing a numeral as a term (Furuya and Kida, sections 2.4, 3.2 and 3.4).
//!
//! One body of code both builds and measures, so a size that guides a choice is the size built.

use super::partition::{Sum, Summand};
use crate::{Builder, Expr};

/// Where a term is written.
pub trait Sink: Sized {
    type Expr: Copy;

    fn app(&mut self, function: Self::Expr, argument: Self::Expr) -> Self::Expr;

    fn abs(
        &mut self,
        hint: &str,
        body: impl FnOnce(&mut Self, Self::Expr) -> Self::Expr,
    ) -> Self::Expr;

    fn iterate(&mut self, function: Self::Expr, times: u64, seed: Self::Expr) -> Self::Expr {
        (0..times).fold(seed, |inner, _| self.app(function, inner))
    }

    fn let_in(
        &mut self,
        hint: &str,
        value: Self::Expr,
        body: impl FnOnce(&mut Self, Self::Expr) -> Self::Expr,
    ) -> Self::Expr {
        let function = self.abs(hint, body);
        self.app(function, value)
    }

    /// Names a value of this size, or writes it at each of its uses if that is no larger.
    fn share(
        &mut self,
        hint: &str,
        (value, size): (Self::Expr, u64),
        uses: u64,
        body: impl FnOnce(&mut Self, Self::Expr) -> Self::Expr,
    ) -> Self::Expr {
        if uses.saturating_mul(size - 1) <= size + 2 {
            body(self, value)
        } else {
            self.let_in(hint, value, body)
        }
    }
}

impl Sink for Builder {
    type Expr = Expr;

    fn app(&mut self, function: Expr, argument: Expr) -> Expr {
        Builder::app(self, function, argument)
    }

    fn abs(&mut self, hint: &str, body: impl FnOnce(&mut Self, Expr) -> Expr) -> Expr {
        let binder = self.binder(hint);
        let variable = self.var(binder);
        let body = body(self, variable);
        Builder::abs(self, binder, body)
    }
}

/// Writes each term as its size.
pub struct Measure;

impl Sink for Measure {
    type Expr = u64;

    fn app(&mut self, function: u64, argument: u64) -> u64 {
        function.saturating_add(argument).saturating_add(1)
    }

    fn abs(&mut self, _: &str, body: impl FnOnce(&mut Self, u64) -> u64) -> u64 {
        body(self, 1).saturating_add(1)
    }

    fn iterate(&mut self, function: u64, times: u64, seed: u64) -> u64 {
        times.saturating_mul(function + 1).saturating_add(seed)
    }
}

/// The terms that stand for a sum's base.
#[derive(Clone, Copy)]
pub struct Base<E> {
    /// Where it iterates the step: at the foot of a tower, which is written last.
    pub foot: E,
    /// Where it is an exponent. It has another type on each floor.
    pub exponent: E,
}

impl<E: Copy> Base<E> {
    pub fn everywhere(base: E) -> Self {
        Base {
            foot: base,
            exponent: base,
        }
    }

    /// The numeral for a tower of height 1 or more: `m n` is n to the power m.
    pub fn tower(self, sink: &mut impl Sink<Expr = E>, height: u64) -> E {
        let floors = (1..height).map(|_| self.exponent).chain([self.foot]);
        let tower = floors.reduce(|upper, floor| sink.app(upper, floor));
        tower.unwrap_or(self.foot)
    }

    /// One copy of the summand, as a function that takes so many steps.
    fn summand(self, sink: &mut impl Sink<Expr = E>, summand: &Summand, step: E) -> E {
        let (height, stride) = match summand {
            Summand::Towers { height: 0, .. } => return step,
            Summand::Towers { height, .. } => (*height, step),
            Summand::Product { height, factor } => (*height, self.function(sink, factor, step)),
        };
        let tower = self.tower(sink, height);
        sink.app(tower, stride)
    }

    /// A function that takes `sum` steps.
    pub fn function(self, sink: &mut impl Sink<Expr = E>, sum: &Sum, step: E) -> E {
        match sum.single() {
            Some(only) => self.summand(sink, only, step),
            None => sink.abs("x", |sink, seed| self.applied(sink, sum, step, seed)),
        }
    }

    /// `sum` steps from the seed.
    pub fn applied(self, sink: &mut impl Sink<Expr = E>, sum: &Sum, step: E, seed: E) -> E {
        sum.0.iter().rev().fold(seed, |inner, summand| {
            let function = self.summand(sink, summand, step);
            match summand {
                Summand::Towers { copies, .. } => sink.iterate(function, *copies, inner),
                Summand::Product { .. } => sink.app(function, inner),
            }
        })
    }
}

/// Kobayashi's form: a function for each binary digit, the lowest outermost, applied to zero.
pub fn binary<S: Sink>(sink: &mut S, n: u64) -> S::Expr {
    let mut digit = |value| {
        sink.abs("n", |sink, half| {
            sink.abs("f", |sink, step| {
                sink.abs("x", |sink, seed| {
                    let half = sink.app(half, step);
                    let doubled = sink.iterate(half, 2, seed);
                    sink.iterate(step, value, doubled)
                })
            })
        })
    };
    let (even, odd) = (digit(0), digit(1));
    sink.let_in("b0", even, |sink, even| {
        sink.let_in("b1", odd, |sink, odd| {
            let zero = sink.abs("f", |sink, _| sink.abs("x", |_, seed| seed));
            let places = (0..u64::BITS - n.leading_zeros()).rev();
            places.fold(zero, |higher, place| {
                sink.app(if n >> place & 1 == 1 { odd } else { even }, higher)
            })
        })
    })
}
