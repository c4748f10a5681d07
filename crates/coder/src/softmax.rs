//! From sixteen logits to a coded lane.

use super::{Coder, LANES, Lanes, Row};

impl Coder<'_> {
    /// Codes a lane by the probabilities that [`softmax`] gives. The lane's is not 0.
    #[inline(always)]
    pub fn lane<L: Lanes>(&mut self, probabilities: L, lane: usize) -> usize {
        let ends = probabilities.running_sums();
        let (mut widths, mut stored_ends) = (Row::default(), Row::default());
        probabilities.store(&mut widths);
        ends.store(&mut stored_ends);
        let total = stored_ends.0[LANES - 1] as u16;
        let lane = match self.target() {
            Some(target) => ends.count_at_most(target.min(total - 1)),
            None => lane,
        } % LANES;
        let width = widths.0[lane] as u16;
        self.narrow(stored_ends.0[lane] as u16 - width, width);
        lane
    }
}

/// Probabilities of 2^16, read as unsigned. Each allowed lane has at least 1, the others have 0,
/// and together they have less than 2^16. A logit counts 2^10 as one bit.
#[inline(always)]
pub fn softmax<L: Lanes>(logits: L, allowed: u16) -> L {
    const SHARED: u32 = (1 << 16) - 1 - LANES as u32;
    let allowed = L::from_bits(allowed);
    let logits = logits.min(allowed.xor(L::splat(i16::MIN)));
    let powers = power_of_half(logits.largest().saturating_sub(logits)).and(allowed);
    // The likeliest lane alone has 2^15 - 1, so the factor fits 16 bits.
    let factor = (SHARED << 15) / powers.dot(L::splat(1)) as u32;
    let doubled = powers.wrapping_add(powers);
    let shares = doubled.multiply_high(L::splat(factor as i16));
    shares.wrapping_add(allowed.and(L::splat(1)))
}

/// 2^(15 - exponent / 2^10) within 0.4%, and below 2^15, for exponents of 0 and more.
#[inline(always)]
fn power_of_half<L: Lanes>(exponent: L) -> L {
    let exponent = exponent.min(L::splat((16 << 10) - 1));
    let fraction = exponent.and(L::splat(1023)).shift_left::<5>();
    // 2^-f is about 1 - f (0.6689 - 0.1689 f).
    let slope = L::splat(21_918).saturating_sub(fraction.scale(L::splat(5534)));
    let mantissa = fraction.scale(slope).shift_left::<1>().xor(L::splat(-1));
    mantissa.multiply_high(exponent.shift_right::<10>().top_bit_shifted())
}
