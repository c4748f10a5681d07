//! Polynomials of low degree with natural coefficients of any size.

use num_bigint::BigUint;

use super::QueryError;
use super::budget::Budget;

/// No number has more bits than this: about 2.5 million decimal digits.
pub const MOST_BITS: u64 = 1 << 23;
const HIGHEST_DEGREE: usize = 4;
/// The most terms that one product may have before like terms are gathered.
const LARGEST_PRODUCT: usize = 1 << 16;

/// Unknowns are numbered from 1.
pub type Unknown = u32;

/// Unknowns in falling order, and then zeros.
type Monomial = [Unknown; HIGHEST_DEGREE];

const UNIT: Monomial = [0; HIGHEST_DEGREE];

/// Why arithmetic stopped.
pub enum Stop {
    /// The polynomial is too complex to be worth having. A product in which one factor is a plain
    /// number never is.
    Complex,
    Failed(QueryError),
}

impl From<QueryError> for Stop {
    fn from(error: QueryError) -> Self {
        Stop::Failed(error)
    }
}

#[derive(Debug, Clone, Default)]
pub struct Polynomial {
    pub constant: BigUint,
    /// No coefficient is zero. Like terms stay apart until [`Polynomial::gather`].
    terms: Vec<(Monomial, BigUint)>,
}

fn words(number: &BigUint) -> usize {
    number.bits().div_ceil(64) as usize
}

impl Polynomial {
    pub fn number(value: impl Into<BigUint>) -> Self {
        let (constant, terms) = (value.into(), Vec::new());
        Polynomial { constant, terms }
    }

    pub fn unknown(unknown: Unknown) -> Self {
        let mut monomial = UNIT;
        monomial[0] = unknown;
        Polynomial::term(monomial, 1u8.into())
    }

    fn term(monomial: Monomial, coefficient: BigUint) -> Self {
        let mut polynomial = Polynomial::default();
        polynomial.push(monomial, coefficient);
        polynomial
    }

    fn push(&mut self, monomial: Monomial, coefficient: BigUint) {
        match monomial {
            UNIT => self.constant += coefficient,
            _ => self.terms.push((monomial, coefficient)),
        }
    }

    /// The terms that are not zero, the constant among them.
    fn all(&self) -> impl Iterator<Item = (Monomial, &BigUint)> {
        let constant = (self.constant != BigUint::ZERO).then_some((UNIT, &self.constant));
        let terms = self.terms.iter().map(|term| (term.0, &term.1));
        constant.into_iter().chain(terms)
    }

    /// Counts the memory that the polynomial holds, and gives that many words.
    pub fn weigh(&self, budget: &mut Budget) -> usize {
        let digits: usize = self.all().map(|term| words(term.1)).sum();
        budget.keep::<u32>(digits);
        budget.keep::<(Monomial, BigUint)>(self.terms.len() + 1);
        digits
    }

    pub fn add(&mut self, other: &Polynomial, budget: &mut Budget) -> Result<(), QueryError> {
        let digits = other.weigh(budget);
        budget.spend(1 + other.terms.len() + digits / 32)?;
        self.constant += &other.constant;
        self.terms.extend_from_slice(&other.terms);
        Ok(())
    }

    pub fn add_product(&mut self, a: &Self, b: &Self, budget: &mut Budget) -> Result<(), Stop> {
        if a.terms.len() * b.terms.len() > LARGEST_PRODUCT {
            return Err(Stop::Complex);
        }
        for (mut shared, x) in a.all() {
            let degree = shared.iter().take_while(|&&unknown| unknown > 0).count();
            for (other, y) in b.all() {
                let (fitting, beyond) = other.split_at(HIGHEST_DEGREE - degree);
                if beyond.first().is_some_and(|&unknown| unknown > 0) {
                    return Err(Stop::Complex);
                }
                if x.bits() + y.bits() > MOST_BITS + 1 {
                    return Err(QueryError::Number.into());
                }
                // Long multiplication gives way to faster methods, near the power 1.5.
                let (short, long) = (words(x).min(words(y)), words(x).max(words(y)));
                budget.keep::<(Monomial, BigUint)>(1);
                budget.keep::<u32>(short + long);
                budget.spend(1 + long * short.isqrt() / 8)?;
                shared[degree..].copy_from_slice(fitting);
                let mut monomial = shared;
                monomial.sort_unstable_by(|a, b| b.cmp(a));
                self.push(monomial, x * y);
            }
        }
        Ok(())
    }

    pub fn gather(&mut self) {
        self.terms.sort_unstable_by_key(|term| term.0);
        self.terms.dedup_by(|next, kept| {
            let alike = next.0 == kept.0;
            if alike {
                kept.1 += &next.1;
            }
            alike
        });
    }

    /// Of a polynomial that is linear in the `count` unknowns from `first` on, and has no later
    /// ones: the part without them, and then the coefficient of each.
    pub fn coefficients(self, first: Unknown, count: usize) -> impl Iterator<Item = Polynomial> {
        let mut free = Polynomial::number(self.constant);
        let mut parts = vec![Polynomial::default(); count];
        for (mut monomial, coefficient) in self.terms {
            let Some(index) = monomial[0].checked_sub(first) else {
                free.push(monomial, coefficient);
                continue;
            };
            monomial[0] = 0;
            monomial.rotate_left(1);
            parts[index as usize].push(monomial, coefficient);
        }
        std::iter::once(free).chain(parts)
    }

    /// Puts `values` in place of the unknowns from `first` on.
    pub fn substitute(
        &self,
        first: Unknown,
        values: &[&Polynomial],
        budget: &mut Budget,
    ) -> Result<Polynomial, Stop> {
        let mut sum = Polynomial::default();
        for (monomial, coefficient) in self.all() {
            let replaced = monomial.partition_point(|&unknown| unknown >= first);
            let mut kept = monomial;
            kept[..replaced].fill(0);
            kept.rotate_left(replaced);
            let mut product = Polynomial::term(kept, coefficient.clone());
            for unknown in &monomial[..replaced] {
                let factor = std::mem::take(&mut product);
                product.add_product(&factor, values[(unknown - first) as usize], budget)?;
                product.gather();
            }
            sum.add(&product, budget)?;
        }
        Ok(sum)
    }
}
