//! Loops that are unrolled for each network, so that its arrays can stay in registers.

use super::network::{Layout, Network, Stage};
use crate::fact::{Fact, FactSet};
use crate::recipe::{Recipe, counted};

/// A network as a type.
pub trait Spec: Default {
    const STAGE: Stage;
    const NETWORK: &'static Network;
    const INPUTS: usize = Self::NETWORK.inputs();
    const WIDTH: usize = Self::NETWORK.width();
    const LAYOUT: &'static Layout = &Self::NETWORK.layout();
    /// What it reads. A predictor need not work out anything else.
    const FACTS: FactSet;
    const FORECASTS: u8 = Self::NETWORK.forecasts_read();
    /// Whether any network of its recipe reads [`Fact::Misses`].
    const COUNTS_MISSES: bool;
    /// Where its rows are among the recipe's.
    const FIRST_ROW: usize;
}

/// The network of a recipe and a stage, by their numbers.
#[derive(Default)]
pub struct Of<const RECIPE: usize, const STAGE: usize>;

impl<const RECIPE: usize, const STAGE: usize> Spec for Of<RECIPE, STAGE> {
    const STAGE: Stage = Stage::ALL[STAGE];
    const NETWORK: &'static Network = &Recipe::ALL[RECIPE].settings().networks[STAGE];
    const FACTS: FactSet = match RECIPE == Recipe::COUNTING as usize {
        true => counted(Self::STAGE).facts_with(Self::NETWORK.facts()),
        false => Self::NETWORK.facts(),
    };
    const COUNTS_MISSES: bool = Recipe::ALL[RECIPE].settings().reads(Fact::Misses);
    const FIRST_ROW: usize = Recipe::ALL[RECIPE].settings().rows_before(STAGE);
}

/// `for $index in 0..$count $body`, where the count is a constant up to `$most`.
macro_rules! unroll {
    (for $index:ident in ($count:expr, 4) $body:block) => {
        unroll!($index $count, $body 0 1 2 3)
    };
    (for $index:ident in ($count:expr, 8) $body:block) => {
        unroll!($index $count, $body 0 1 2 3 4 5 6 7)
    };
    (for $index:ident in ($count:expr, 16) $body:block) => {
        unroll!($index $count, $body 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    };
    (for $index:ident in ($count:expr, 32) $body:block) => {
        unroll!($index $count, $body 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15
            16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31)
    };
    ($index:ident $count:expr, $body:block $($number:literal)+) => {{
        const { assert!($count <= [$($number),+].len()) };
        $(if const { $number < $count } {
            let $index: usize = $number;
            $body
        })+
    }};
}

pub(super) use unroll;
