//! A value that is about the sum or the difference of two that came shortly before, as a total is.
//! Only the basic operations of IEEE 754 are used, so every machine gets the same result.

use bytemuck::{Pod, Zeroable};

use crate::value::Value;

/// How many values are kept.
const KEPT: usize = 16;

/// Two values, each by how long ago it came. The age 0 stands for none.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Terms {
    first: u8,
    second: u8,
    /// 1 if the second is added, and -1 if it is taken away.
    sign: i16,
}

/// The last values in any place.
#[derive(Default)]
pub struct Sums {
    reals: [f64; KEPT],
    /// The index of the next, which holds 0.
    next: usize,
}

impl Sums {
    #[inline(always)]
    fn term(&self, age: u8) -> f64 {
        self.reals[self.next.wrapping_sub(age.into()) % KEPT]
    }

    #[inline(always)]
    pub fn of(&self, terms: Terms) -> Value {
        Value::of_real(self.term(terms.first) + f64::from(terms.sign) * self.term(terms.second))
    }

    /// The terms whose sum is nearest to `value`; of those that tie, the latest.
    pub fn nearest(&self, value: Value) -> Terms {
        let (real, mut best) = (value.real(), (f64::MAX, Terms::default()));
        for first in 1..KEPT as u8 {
            let rest = real - self.term(first);
            for second in (0..KEPT as u8).filter(|&second| second != first) {
                let term = self.term(second);
                let error = (rest.abs() - term.abs()).abs();
                if error < best.0 {
                    let sign = if (rest < 0.0) == (term < 0.0) { 1 } else { -1 };
                    best = (
                        error,
                        Terms {
                            first,
                            second,
                            sign,
                        },
                    );
                }
            }
        }
        best.1
    }

    #[inline(always)]
    pub fn push(&mut self, value: Value) {
        self.reals[self.next % KEPT] = value.real();
        self.next = self.next.wrapping_add(1);
        self.reals[self.next % KEPT] = 0.0;
    }
}
