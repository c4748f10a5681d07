//! The mixer: a network with one hidden layer, trained as it codes.
//!
//! Every input is a category, such as the state of a counter, and selects one row of weights. The
//! rows are summed, rectified and weighed into a logit. So an input costs one vector addition, and
//! the hidden layer learns what a linear mixer cannot: that two witnesses agree or contradict.

use synz_coder::{Coder, LANES, Lanes, Row};

/// Input rows and their sums count 2^11 as 1; output weights count 2^12 as 1.
const INPUT_BITS: u32 = 11;
const PRODUCT_BITS: u32 = INPUT_BITS + 12;
/// A logit counts 2^7 as 1.
const LOGIT_BITS: u32 = 7;
const LOGIT_LIMIT: i32 = 12 << LOGIT_BITS;
/// A step is worked out with this many bits more than a weight has, and rounded with a dither, so
/// that steps too small for a weight still add up.
const FINE_BITS: i32 = 5;
/// A stored input weight leaves out this many low bits.
const COARSE_BITS: u32 = 6;

const MAX_WIDTH: usize = 4;

/// The first lanes are not rectified, so that a unit can never die in all of them.
const FLOOR: Row = {
    let mut floor = [0; LANES];
    (floor[0], floor[1]) = (i16::MIN, i16::MIN);
    Row(floor)
};

/// The logistic function, of 2^16, from `-LOGIT_LIMIT` to `LOGIT_LIMIT`.
static SQUASH: [u16; 2 * LOGIT_LIMIT as usize + 1] = {
    const ONE: u128 = 1 << 40;
    /// e^(-1/128), of `ONE`.
    const DECAY: u128 = 1_090_955_160_405;
    let mut table = [0; 2 * LOGIT_LIMIT as usize + 1];
    let (mut step, mut power) = (0, ONE);
    while step <= LOGIT_LIMIT as usize {
        let rare = ((power << 16) / (ONE + power)) as u16;
        let rare = if rare == 0 { 1 } else { rare };
        table[LOGIT_LIMIT as usize - step] = rare;
        table[LOGIT_LIMIT as usize + step] = rare.wrapping_neg();
        power = power * DECAY / ONE;
        step += 1;
    }
    table
};

/// How fast a network learns.
#[derive(Debug, Clone, Copy)]
pub struct Rates {
    /// Of 2^19, and below 2^15.
    pub input: i32,
    /// Of 2^21, and below 2^15.
    pub output: i32,
    /// An error up to this, of 2^16, teaches nothing, which saves the time of learning.
    pub tolerance: i32,
}

/// The dimensions of a network.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Size {
    /// Input categories.
    pub inputs: usize,
    /// Sets of output weights, of which each decision uses one.
    pub outputs: usize,
    /// Vectors in the hidden layer, up to 4. With none, each input has one weight, and their sum is
    /// the logit.
    pub width: usize,
}

impl Size {
    const fn input_rows(self) -> usize {
        match self.width {
            0 => self.inputs.div_ceil(LANES),
            width => self.inputs * width,
        }
    }

    /// The length of [`Network::to_bytes`].
    pub const fn stored(self) -> usize {
        (self.input_rows() + 2 * self.outputs * self.width) * LANES
    }
}

#[derive(Debug, Clone)]
pub struct Network {
    inputs: Vec<Row>,
    outputs: Vec<Row>,
    dither: i16,
}

/// A coded decision.
#[derive(Debug, Clone, Copy)]
pub struct Outcome {
    pub bit: bool,
    /// The probability that `true` was given, of 2^16.
    pub chance: u16,
}

impl Outcome {
    /// The bit less its probability, of 2^16.
    #[inline(always)]
    pub fn error(self) -> i32 {
        (i32::from(self.bit) << 16) - i32::from(self.chance)
    }
}

impl Network {
    /// A network that knows nothing: small scattered weights, so that its units can differ.
    pub fn untrained(size: Size) -> Network {
        let mut seed = 1u32;
        let mut scatter = |_| {
            seed = seed.wrapping_mul(747_796_405).wrapping_add(2_891_336_453);
            (seed >> 16) as i16 >> 8
        };
        let signs = Row(std::array::from_fn(|lane| [1400, -1400][lane % 2]));
        let inputs = (0..size.input_rows()).map(|_| Row(std::array::from_fn(&mut scatter)));
        Network {
            inputs: inputs.collect(),
            outputs: vec![signs; size.outputs * size.width],
            dither: 0,
        }
    }

    /// `bytes` has the length [`Size::stored`].
    pub fn from_bytes(size: Size, bytes: &[u8]) -> Network {
        let (inputs, outputs) = bytes.split_at(size.input_rows() * LANES);
        let coarse = |row: &[u8; LANES]| Row(row.map(|byte| i16::from(byte as i8) << COARSE_BITS));
        let exact = |row: &[[u8; 2]; LANES]| Row(row.map(i16::from_le_bytes));
        Network {
            inputs: inputs.as_chunks().0.iter().map(coarse).collect(),
            outputs: outputs
                .as_chunks()
                .0
                .as_chunks()
                .0
                .iter()
                .map(exact)
                .collect(),
            dither: 0,
        }
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let coarse = |weight: i16| {
            let rounded = weight.saturating_add(1 << (COARSE_BITS - 1)) >> COARSE_BITS;
            rounded.clamp(i8::MIN.into(), i8::MAX.into()) as u8
        };
        let inputs = self.inputs.iter().flat_map(|row| row.0).map(coarse);
        let outputs = self.outputs.iter().flat_map(|row| row.0);
        inputs.chain(outputs.flat_map(i16::to_le_bytes)).collect()
    }

    /// Readies the network, which has this `size`, for a run of decisions.
    #[inline(always)]
    pub fn mixer(&mut self, size: Size, rates: Rates) -> Mixer<'_> {
        Mixer {
            inputs: &mut self.inputs[..size.input_rows()],
            outputs: &mut self.outputs[..size.outputs * size.width],
            width: size.width,
            dither: &mut self.dither,
            rates,
        }
    }
}

/// A network in use. Where its size is a constant, no index needs a check.
pub struct Mixer<'n> {
    inputs: &'n mut [Row],
    outputs: &'n mut [Row],
    width: usize,
    dither: &'n mut i16,
    rates: Rates,
}

impl Mixer<'_> {
    /// Codes a decision from the `active` input categories and one set of output weights, and
    /// learns from it.
    #[inline(always)]
    pub fn code<L: Lanes>(
        &mut self,
        coder: &mut Coder,
        bit: bool,
        active: &[usize],
        output: usize,
    ) -> Outcome {
        if self.width == 0 {
            return self.code_linearly(coder, bit, active);
        }
        let (width, floor) = (self.width, L::load(&FLOOR));
        let mut hidden = [L::splat(0); MAX_WIDTH];
        let mut product = 0i32;
        for (part, units) in hidden[..width].iter_mut().enumerate() {
            for &input in active {
                *units = units.saturating_add(L::load(&self.inputs[input * width + part]));
            }
            *units = units.max(floor);
            product =
                product.wrapping_add(units.dot(L::load(&self.outputs[output * width + part])));
        }
        let outcome = decide(coder, bit, product >> (PRODUCT_BITS - LOGIT_BITS));
        let error = outcome.error();
        if error.abs() > self.rates.tolerance {
            *self.dither = self.dither.wrapping_add(13) & ((1 << FINE_BITS) - 1);
            let dither = L::splat(*self.dither);
            let factor = |rate: i32| ((error * rate + (1 << 15)) >> 16) as i16;
            let (input_factor, output_factor) =
                (factor(self.rates.input), factor(self.rates.output));
            for (part, &units) in hidden[..width].iter().enumerate() {
                let row = &mut self.outputs[output * width + part];
                let weights = L::load(row);
                weights
                    .saturating_add(step(units, output_factor, dither))
                    .store(row);
                let change = step(weights.where_greater(units, floor), input_factor, dither);
                for &input in active {
                    let row = &mut self.inputs[input * width + part];
                    L::load(row).saturating_add(change).store(row);
                }
            }
        }
        outcome
    }

    #[inline(always)]
    fn code_linearly(&mut self, coder: &mut Coder, bit: bool, active: &[usize]) -> Outcome {
        let weights: &mut [i16] = bytemuck::cast_slice_mut(self.inputs);
        let sum: i32 = active.iter().map(|&input| i32::from(weights[input])).sum();
        let outcome = decide(coder, bit, sum >> (INPUT_BITS - LOGIT_BITS));
        // A weight that wraps predicts badly for a while, and alike on both sides.
        let change = ((outcome.error() / 2 * self.rates.input + (1 << 22)) >> 23) as i16;
        for &input in active {
            weights[input] = weights[input].wrapping_add(change);
        }
        outcome
    }
}

#[inline(always)]
fn decide(coder: &mut Coder, bit: bool, logit: i32) -> Outcome {
    let chance = SQUASH[(logit.clamp(-LOGIT_LIMIT, LOGIT_LIMIT) + LOGIT_LIMIT) as usize];
    Outcome {
        bit: coder.bit(bit, chance),
        chance,
    }
}

#[inline(always)]
fn step<L: Lanes>(gradient: L, factor: i16, dither: L) -> L {
    gradient
        .scale(L::splat(factor))
        .saturating_add(dither)
        .shift_right::<FINE_BITS>()
}

#[cfg(test)]
mod tests {
    use super::*;
    use synz_coder::{Isa, Kernel};

    const SIZE: Size = Size {
        inputs: 4,
        outputs: 1,
        width: 1,
    };

    /// Codes the exclusive or of two inputs, which no linear mixer can learn.
    struct Parity(Network, i32);

    impl Kernel for Parity {
        type Output = Vec<u8>;

        #[inline(always)]
        fn run<L: Lanes>(mut self) -> Vec<u8> {
            let rates = Rates {
                input: self.1,
                output: self.1,
                tolerance: 0,
            };
            let (mut coder, mut random) = (Coder::encoder(), fastrand::Rng::with_seed(1));
            for _ in 0..20_000 {
                let (a, b) = (random.usize(..2), random.usize(..2));
                self.0
                    .mixer(SIZE, rates)
                    .code::<L>(&mut coder, a != b, &[a, 2 + b], 0);
            }
            coder.finish()
        }
    }

    #[test]
    fn the_hidden_layer_learns_an_interaction() {
        let bytes = Isa::detect().run(Parity(Network::untrained(SIZE), 20_000));
        assert!(
            bytes.len() < 500,
            "{} bytes for 2,500 unmodelled",
            bytes.len()
        );
    }

    #[test]
    fn instruction_sets_agree_even_where_weights_saturate() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..8 {
            let bytes: Vec<u8> = (0..SIZE.stored()).map(|_| random.u8(..)).collect();
            let run = |isa: Isa| isa.run(Parity(Network::from_bytes(SIZE, &bytes), 32_767));
            assert_eq!(run(Isa::detect()), run(Isa::PORTABLE));
            assert_eq!(Network::from_bytes(SIZE, &bytes).to_bytes(), bytes);
        }
    }

    #[test]
    fn the_table_is_the_logistic_function() {
        for logit in [-1000, -128, 0, 5, 700] {
            let exact = 65536.0 / (1.0 + (-f64::from(logit) / 128.0).exp());
            assert!((f64::from(SQUASH[(logit + LOGIT_LIMIT) as usize]) - exact).abs() <= 1.0);
        }
    }
}
