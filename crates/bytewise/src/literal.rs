//! Literals: a byte that is known not to be the guess, coded as one of sixteen groups and then as
//! one of the group's sixteen members.
//!
//! Each step is a log-linear model. Contexts select rows of logits, which are summed, put through
//! a softmax and moved by gradient descent: there are no counters, and no mixer. The bytes that
//! the slots and the match hold are *hints*, which add a trained weight to their lanes.

use bytemuck::{Pod, Zeroable};
use synz_coder::{Coder, LANES, Lanes, Row, prefetch, softmax};

use crate::context::Contexts;
use crate::guess::CANDIDATES;
use crate::text::{hash, home};

/// A context has a row for the first step, and one for each group.
pub const NODES: usize = 1 + LANES;
/// The nodes of the first step and of the groups with printable ASCII.
pub const PRINTABLE_NODES: usize = 7;

/// The ASCII bytes in their groups, a line for each. Bytes that turn up in the same places are
/// together, and the commonest groups share a cache line with the first step, or lie next to it.
const ASCII: &[u8; 128] = b"etaoinsrlcdpmufh\
    bgjkqvwxyz_-/:=@\
    \x20\n\t\r.,;()[]{}\"'<\
    0123456789>*+#&\\\
    ETAOINSRLCDPMUFH\
    BGJKQVWXYZ!$%?|`\
    \0\x01\x02\x03\x04\x05\x06\x07\x08^~\x0b\x0c\x7f\x0e\x0f\
    \x10\x11\x12\x13\x14\x15\x16\x17\x18\x19\x1a\x1b\x1c\x1d\x1e\x1f";

/// The byte of each symbol, which is sixteen times its group plus its lane.
static BYTES: [u8; 256] = {
    let (mut bytes, mut symbol) = ([0; 256], 0);
    while symbol < 256 {
        bytes[symbol] = if symbol < 128 {
            ASCII[symbol]
        } else {
            symbol as u8
        };
        symbol += 1;
    }
    bytes
};

/// The symbol of each byte.
static SYMBOLS: [u8; 256] = {
    let (mut symbols, mut symbol) = ([0; 256], 0);
    while symbol < 256 {
        symbols[BYTES[symbol] as usize] = symbol as u8;
        symbol += 1;
    }
    symbols
};

const LANE_NUMBERS: Row = Row([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);

/// The rates of the order-1 row and of the two hashed rows, of 2^15.
const RATES: [i16; 3] = [250, 800, 800];
const SLOW_RATES: [i16; 3] = [250, 300, 300];
const HINT_RATE: i16 = 40;

/// A byte that a slot or the match holds, and what that source said of the guess.
#[derive(Clone, Copy)]
pub struct Hint {
    pub byte: u8,
    pub view: u8,
}

/// For each hint, view and step, a logit. Only training changes them.
pub type HintWeights = [[[i16; 2]; 256]; CANDIDATES];

/// What is known of a literal.
pub struct Literal {
    pub contexts: Contexts,
    /// It is not this byte.
    pub guess: u8,
    pub hints: [Hint; CANDIDATES],
    /// A bit for each of the last bytes, which is 1 if it was a literal too.
    pub history: u32,
}

impl Literal {
    /// Whether most of the last few guesses have failed, as in a hash or a new number. Hints would
    /// mislead there, and the rows learn more slowly.
    #[inline(always)]
    fn is_unpredictable(&self) -> bool {
        (self.history & 0xff).count_ones() >= 6
    }

    /// Whether nearly all guesses have failed for longer, as in base64. What text has taught would
    /// mislead there, so other rows are used.
    #[inline(always)]
    fn is_noise(&self) -> bool {
        self.history.count_ones() >= 28
    }
}

/// Logits count 2^10 as one bit.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Literals {
    /// For order 2, and for the skeleton with the guess (in noise, for order 1). A node's row is at its context's home,
    /// exclusive-or its number. There is no check.
    hashed: [Row; 1 << 14],
    /// For each last byte, and then for order 0 in noise.
    pub order1: [[Row; NODES]; 257],
    pub hint_weights: HintWeights,
}

impl Literals {
    #[inline(always)]
    pub fn code<L: Lanes, const TRAINING: bool>(
        &mut self,
        coder: &mut Coder,
        literal: &Literal,
        byte: u8,
    ) -> u8 {
        let Literal {
            contexts, guess, ..
        } = *literal;
        let (order1, key) = match literal.is_noise() {
            false => (
                contexts.order(1) as usize,
                contexts.skeleton(3) << 8 | u64::from(guess),
            ),
            true => (256, contexts.order(1) | 2 << 40),
        };
        let homes = [contexts.order(2) | 1 << 40, key].map(|key| home(&self.hashed, hash(key)));
        for home in homes {
            for node in [0, 2, 4] {
                prefetch(&self.hashed, home ^ node);
            }
        }
        let (symbol, excluded) = (
            usize::from(SYMBOLS[usize::from(byte)]),
            usize::from(SYMBOLS[usize::from(guess)]),
        );
        let first = Step {
            order1,
            homes,
            group: None,
            allowed: u16::MAX,
        };
        let group = self.step::<L, TRAINING>(coder, literal, first, symbol / LANES);
        let allowed = !(u16::from(excluded / LANES == group) << (excluded % LANES));
        let second = Step {
            order1,
            homes,
            group: Some(group),
            allowed,
        };
        let member = self.step::<L, TRAINING>(coder, literal, second, symbol % LANES);
        BYTES[group * LANES + member]
    }

    #[inline(always)]
    fn step<L: Lanes, const TRAINING: bool>(
        &mut self,
        coder: &mut Coder,
        literal: &Literal,
        step: Step,
        lane: usize,
    ) -> usize {
        let (node, depth) = step.group.map_or((0, 0), |group| (1 + group, 1));
        let order1 = &mut self.order1[step.order1][node];
        let lanes = L::load(&LANE_NUMBERS);

        let mut logits = L::load(order1);
        if !literal.is_unpredictable() {
            for (hint, weights) in literal.hints.iter().zip(&self.hint_weights) {
                let weight = L::splat(weights[usize::from(hint.view)][depth]);
                let hinted = L::splat(step.lane(hint.byte) as i16);
                logits = logits.saturating_add(weight.where_equal(lanes, hinted));
            }
        }
        for home in step.homes {
            logits = logits.saturating_add(L::load(&self.hashed[home ^ node]));
        }
        let probabilities = softmax(logits, step.allowed);
        let lane = coder.lane(probabilities, lane);

        // The outcome less the probability, of 2^14.
        let outcome = L::splat(1 << 14).where_equal(lanes, L::splat(lane as i16));
        let errors = outcome.saturating_sub(probabilities.multiply_high(L::splat(1 << 14)));
        let rates = if literal.is_unpredictable() {
            SLOW_RATES
        } else {
            RATES
        };
        descend(order1, errors, rates[0]);
        descend(&mut self.hashed[step.homes[0] ^ node], errors, rates[1]);
        descend(&mut self.hashed[step.homes[1] ^ node], errors, rates[2]);
        if TRAINING && !literal.is_unpredictable() {
            let mut changes = Row::default();
            descend(&mut changes, errors, HINT_RATE);
            for (hint, weights) in literal.hints.iter().zip(&mut self.hint_weights) {
                let weight = &mut weights[usize::from(hint.view)][depth];
                *weight = weight.saturating_add(*changes.0.get(step.lane(hint.byte)).unwrap_or(&0));
            }
        }
        lane
    }
}

#[derive(Clone, Copy)]
struct Step {
    order1: usize,
    homes: [usize; 2],
    /// The second step's.
    group: Option<usize>,
    /// A bit for each lane that can come.
    allowed: u16,
}

impl Step {
    /// The lane that leads to `byte`. It is 16 or more if none does.
    #[inline(always)]
    fn lane(self, byte: u8) -> usize {
        let symbol = usize::from(SYMBOLS[usize::from(byte)]);
        self.group
            .map_or(symbol / LANES, |group| symbol ^ (group * LANES))
    }
}

#[inline(always)]
fn descend<L: Lanes>(row: &mut Row, errors: L, rate: i16) {
    let change = errors.scale(L::splat(rate));
    L::load(row).saturating_add(change).store(row);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_byte_has_a_symbol_of_its_own() {
        assert!((0..=255).all(|byte| BYTES[usize::from(SYMBOLS[usize::from(byte)])] == byte));
    }
}
