//! The definition of each vector operation, in plain Rust.

use super::{LANES, Lanes, Row, class_shift};

#[derive(Clone, Copy)]
pub struct Portable([i16; LANES]);

impl Portable {
    #[inline(always)]
    fn zip(self, other: Self, operation: impl Fn(i16, i16) -> i16) -> Self {
        Portable(std::array::from_fn(|lane| {
            operation(self.0[lane], other.0[lane])
        }))
    }
}

impl Lanes for Portable {
    #[inline(always)]
    fn load(row: &Row) -> Self {
        Portable(row.0)
    }
    #[inline(always)]
    fn store(self, row: &mut Row) {
        row.0 = self.0;
    }
    #[inline(always)]
    fn splat(value: i16) -> Self {
        Portable([value; LANES])
    }
    #[inline(always)]
    fn gather(lanes: [i16; LANES]) -> Self {
        Portable(lanes)
    }
    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        self.zip(other, |a, b| a ^ b)
    }
    #[inline(always)]
    fn saturating_add(self, other: Self) -> Self {
        self.zip(other, i16::saturating_add)
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        self.zip(other, i16::max)
    }
    #[inline(always)]
    fn scale(self, factor: Self) -> Self {
        self.zip(factor, |a, b| {
            ((i32::from(a) * i32::from(b) + (1 << 14)) >> 15) as i16
        })
    }
    #[inline(always)]
    fn shift_right<const BITS: i32>(self) -> Self {
        Portable(self.0.map(|lane| lane >> BITS))
    }
    #[inline(always)]
    fn where_greater(self, left: Self, right: Self) -> Self {
        self.zip(left.zip(right, |a, b| -i16::from(a > b)), |lane, mask| {
            lane & mask
        })
    }
    #[inline(always)]
    fn where_equal(self, left: Self, right: Self) -> Self {
        self.and(left.zip(right, |a, b| -i16::from(a == b)))
    }
    #[inline(always)]
    fn dot(self, other: Self) -> i32 {
        let products = self
            .0
            .iter()
            .zip(other.0)
            .map(|(&a, b)| i32::from(a) * i32::from(b));
        products.fold(0, i32::wrapping_add)
    }
    #[inline(always)]
    fn and(self, other: Self) -> Self {
        self.zip(other, |a, b| a & b)
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        self.zip(other, i16::min)
    }
    #[inline(always)]
    fn wrapping_add(self, other: Self) -> Self {
        self.zip(other, i16::wrapping_add)
    }
    #[inline(always)]
    fn saturating_sub(self, other: Self) -> Self {
        self.zip(other, i16::saturating_sub)
    }
    #[inline(always)]
    fn shift_left<const BITS: i32>(self) -> Self {
        Portable(self.0.map(|lane| lane << BITS))
    }
    #[inline(always)]
    fn multiply_high(self, factor: Self) -> Self {
        self.zip(factor, |a, b| {
            ((u32::from(a as u16) * u32::from(b as u16)) >> 16) as i16
        })
    }
    #[inline(always)]
    fn top_bit_shifted(self) -> Self {
        Portable(self.0.map(|lane| (0x8000u16 >> (lane & 15)) as i16))
    }
    #[inline(always)]
    fn from_bits(bits: u16) -> Self {
        Portable(std::array::from_fn(|lane| {
            -i16::from(bits >> lane & 1 == 1)
        }))
    }
    #[inline(always)]
    fn spread(classes: u64) -> Self {
        Portable(std::array::from_fn(|lane| {
            ((classes >> class_shift(lane)) as i16 & 15) << 8
        }))
    }
    #[inline(always)]
    fn look_up(self, classes: Self) -> Self {
        let bytes = self.0.map(i16::to_le_bytes);
        Portable(std::array::from_fn(|lane| {
            let half = &bytes.as_flattened()[lane / 8 * LANES..];
            i16::from_le_bytes([half[0], half[(classes.0[lane] >> 8) as usize % 16]])
        }))
    }
    #[inline(always)]
    fn largest(self) -> Self {
        Self::splat(self.0.into_iter().fold(i16::MIN, i16::max))
    }
    #[inline(always)]
    fn running_sums(self) -> Self {
        let mut sum = 0i16;
        Portable(self.0.map(|lane| {
            sum = sum.wrapping_add(lane);
            sum
        }))
    }
    #[inline(always)]
    fn count_at_most(self, limit: u16) -> usize {
        self.0.iter().filter(|&&lane| lane as u16 <= limit).count()
    }
    #[inline(always)]
    fn sum_each(vectors: [Self; LANES]) -> Self {
        Portable(vectors.map(|vector| vector.0.into_iter().fold(0, i16::wrapping_add)))
    }
}
