//! Binary logarithms in 256ths, in integers.

/// What a logarithm has more than the straight line between two powers of two.
#[inline(always)]
fn bulge(fraction: u32) -> u32 {
    (fraction * (256 - fraction) * 88) >> 16
}

/// log2(`value`) in 256ths, within 0.02. It is 0 for 0.
#[inline(always)]
pub fn log2(value: u32) -> u32 {
    let whole = value.max(1).ilog2();
    let fraction = (u64::from(value) << 8 >> whole) as u32 & 0xff;
    (whole << 8) + fraction + bulge(fraction)
}

/// The number whose logarithm is so many 256ths below that of 2^24, within 1% or else 1.
#[inline(always)]
pub fn exp2_below(distance: u32) -> u32 {
    let fraction = 256 - distance % 256;
    (256 + fraction - bulge(fraction)) << 15 >> (distance / 256).min(31)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_are_near_the_truth() {
        for value in (1..5000).chain([u32::MAX]) {
            assert!((f64::from(log2(value)) / 256.0 - f64::from(value).log2()).abs() < 0.02);
            let truth = (24.0 - f64::from(value) / 256.0).exp2();
            assert!((f64::from(exp2_below(value)) - truth).abs() <= 1.0 + truth / 100.0);
        }
    }
}
