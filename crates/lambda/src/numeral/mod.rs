//! Small terms for Church numerals, and so for runs.
//!
//! Furuya and Kida, "高階圧縮における連続パターンのコンパクトな表現法", section 3, with the binary
//! form of Kobayashi, Matsuda and Shinohara (Example 2.2) as the baseline.

mod partition;
#[cfg(test)]
mod tests;
mod write;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Builder, Expr, Term};
use partition::{Sum, Summand};
use write::{Base, Measure, Sink};

/// No partition beats the plain numeral up to here (Lemma 2).
const LARGEST_PLAIN: u64 = 8;
/// The base `\f x. f (f x)` adds 6 in place of a variable, and η takes away at most 3.
const LEAST_FOR_BASE: u64 = 3;

/// How a numeral is chosen.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Form {
    /// The smallest that is found, which may have no simple type
    Smallest,
    /// The smallest that is found among those with a simple type
    Typed,
    /// Furuya and Kida's tetration partitioning, as published
    Tetration,
    /// Kobayashi's binary form, which has a simple type
    Binary,
}

/// A way to write a number.
#[derive(Debug, Clone)]
pub struct Numeral(Shape);

#[derive(Debug, Clone)]
enum Shape {
    Plain(u64),
    Binary(u64),
    Partition {
        sum: Sum,
        base: Rc<Numeral>,
        base_size: u64,
        /// Whether each exponent is a copy of the base, so that it can have a type of its own.
        typed: bool,
    },
}

impl Numeral {
    /// Takes time in proportion to the square root of `n`, up to that of 10^12.
    pub fn new(n: u64, form: Form) -> Numeral {
        let search = |typed| {
            let known = FxHashMap::default();
            Search { typed, known }.smallest(n, |numeral| numeral.applied_size(1))
        };
        match form {
            Form::Smallest => search(false),
            Form::Typed => search(true),
            Form::Tetration => Numeral::compress_church(n),
            Form::Binary => Numeral(Shape::Binary(n)),
        }
    }

    /// Algorithm 2.
    fn compress_church(n: u64) -> Numeral {
        match partition::best(n).filter(|_| n > LARGEST_PLAIN) {
            Some((base, sum)) => Numeral::over(Numeral::compress_church(base).into(), sum, false),
            None => Numeral(Shape::Plain(n)),
        }
    }

    fn over(base: Rc<Numeral>, sum: Sum, typed: bool) -> Numeral {
        Numeral(Shape::Partition {
            sum,
            base_size: base.size(),
            base,
            typed,
        })
    }

    /// The numeral by itself: a closed term that behaves as `\f x. f (… (f x))`.
    pub fn build(&self, builder: &mut Builder) -> Expr {
        self.closed(builder)
    }

    /// The size of what [`Numeral::build`] makes.
    pub fn size(&self) -> u64 {
        self.closed(&mut Measure)
    }

    /// So many steps from `seed`. The seed is written in place, and so is the step if that is
    /// smaller (section 3.4).
    pub fn apply(&self, builder: &mut Builder, step: Expr, step_size: u64, seed: Expr) -> Expr {
        self.applied(builder, (step, step_size), seed)
    }

    /// The size of what [`Numeral::apply`] makes, less that of the seed.
    pub fn applied_size(&self, step_size: u64) -> u64 {
        self.applied(&mut Measure, (step_size, step_size), 0)
    }

    /// A term for so many times `a`, and then `c`.
    pub fn repeat(&self) -> Term {
        let mut builder = Builder::default();
        let (step, seed) = (builder.constant(b"a"), builder.constant(b"c"));
        let root = self.apply(&mut builder, step, 1, seed);
        builder.finish(root)
    }

    fn closed<S: Sink>(&self, sink: &mut S) -> S::Expr {
        match &self.0 {
            Shape::Plain(n) => sink.abs("f", |sink, step| {
                sink.abs("x", |sink, seed| sink.iterate(step, *n, seed))
            }),
            Shape::Binary(n) => write::binary(sink, *n),
            Shape::Partition { .. } => self.with_base(sink, |sink, base, sum| match sum.single() {
                Some(&Summand::Towers { height, .. }) => base.tower(sink, height),
                _ => sink.abs("f", |sink, step| base.function(sink, sum, step)),
            }),
        }
    }

    fn applied<S: Sink>(&self, sink: &mut S, step: (S::Expr, u64), seed: S::Expr) -> S::Expr {
        match &self.0 {
            Shape::Plain(n) => sink.share("f", step, *n, |sink, step| sink.iterate(step, *n, seed)),
            Shape::Binary(n) => {
                let numeral = write::binary(sink, *n);
                let function = sink.app(numeral, step.0);
                sink.app(function, seed)
            }
            Shape::Partition { .. } => self.with_base(sink, |sink, base, sum| {
                let uses = sum.total(&|_, leaf| u64::from(leaf));
                sink.share("f", step, uses, |sink, step| {
                    base.applied(sink, sum, step, seed)
                })
            }),
        }
    }

    /// Writes `body` in the scope of this partition's base.
    fn with_base<S: Sink>(
        &self,
        sink: &mut S,
        body: impl FnOnce(&mut S, Base<S::Expr>, &Sum) -> S::Expr,
    ) -> S::Expr {
        let Shape::Partition {
            sum,
            base,
            base_size,
            typed,
        } = &self.0
        else {
            unreachable!("only a partition has a base");
        };
        let hint = match base.0 {
            Shape::Plain(2) => "twice",
            Shape::Plain(3) => "thrice",
            _ => "times",
        };
        let value = base.closed(sink);
        let uses = sum.total(&|height, _| if *typed { height.min(1) } else { height });
        sink.share(hint, (value, *base_size), uses, |sink, foot| {
            let exponent = if *typed { value } else { foot };
            body(sink, Base { foot, exponent }, sum)
        })
    }
}

/// Algorithm 2 with more candidates, judged by the size of their terms.
struct Search {
    typed: bool,
    known: FxHashMap<u64, Rc<Numeral>>,
}

impl Search {
    fn smallest(&mut self, n: u64, size: fn(&Numeral) -> u64) -> Numeral {
        let cost = |numeral: &Numeral| (size(numeral), numeral.size());
        let [plain, binary] = [Shape::Plain(n), Shape::Binary(n)].map(Numeral);
        let mut best = std::cmp::min_by_key(plain, binary, cost);
        let mut least = cost(&best);
        for base in partition::bases(n) {
            // Each unit of the remainder is an application of the step.
            if 2 * (n % base) >= least.0 {
                continue;
            }
            let towers = partition::towers(base, n);
            for floors in 2..=towers.len() {
                let sum = Sum::partition(n, base, &towers[..floors]);
                let sum = sum.fold(&|a, b| std::cmp::min_by_key(a, b, body_size));
                if body_size(&sum) + LEAST_FOR_BASE > least.0 {
                    continue;
                }
                let candidate = Numeral::over(self.base(base), sum, self.typed);
                if cost(&candidate) < least {
                    least = cost(&candidate);
                    best = candidate;
                }
            }
        }
        best
    }

    fn base(&mut self, n: u64) -> Rc<Numeral> {
        if let Some(known) = self.known.get(&n) {
            return Rc::clone(known);
        }
        let numeral = Rc::new(self.smallest(n, Numeral::size));
        self.known.insert(n, Rc::clone(&numeral));
        numeral
    }
}

/// The size of a sum's steps, when the base and the step are variables.
fn body_size(sum: &Sum) -> u64 {
    Base::everywhere(1).applied(&mut Measure, sum, 1, 0)
}
