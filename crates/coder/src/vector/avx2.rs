//! The vector operations in AVX2.

use std::arch::x86_64::*;

use super::{Kernel, LANES, Lanes, Row};

/// Whether the processor has AVX2, and the bit instructions that came with it.
pub fn is_present() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
        && is_x86_feature_detected!("popcnt")
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Avx2>()
}

/// Private, and named only in [`run`], so its methods run only where AVX2 is enabled.
#[derive(Clone, Copy)]
struct Avx2(__m256i);

impl Lanes for Avx2 {
    #[inline(always)]
    fn load(row: &Row) -> Self {
        // SAFETY: AVX2 is enabled, and a `Row` is 32 bytes, aligned to 32.
        Avx2(unsafe { _mm256_load_si256(std::ptr::from_ref(row).cast()) })
    }
    #[inline(always)]
    fn store(self, row: &mut Row) {
        // SAFETY: AVX2 is enabled, and a `Row` is 32 bytes, aligned to 32, with any bits valid.
        unsafe { _mm256_store_si256(std::ptr::from_mut(row).cast(), self.0) }
    }
    #[inline(always)]
    fn splat(value: i16) -> Self {
        // SAFETY: AVX2 is enabled.
        Avx2(unsafe { _mm256_set1_epi16(value) })
    }
    #[inline(always)]
    fn gather(lanes: [i16; LANES]) -> Self {
        Avx2(bytemuck::cast(lanes))
    }
    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        // SAFETY: AVX2 is enabled.
        Avx2(unsafe { _mm256_xor_si256(self.0, other.0) })
    }
    #[inline(always)]
    fn saturating_add(self, other: Self) -> Self {
        // SAFETY: AVX2 is enabled.
        Avx2(unsafe { _mm256_adds_epi16(self.0, other.0) })
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        // SAFETY: AVX2 is enabled.
        Avx2(unsafe { _mm256_max_epi16(self.0, other.0) })
    }
    #[inline(always)]
    fn scale(self, factor: Self) -> Self {
        // SAFETY: AVX2 is enabled.
        Avx2(unsafe { _mm256_mulhrs_epi16(self.0, factor.0) })
    }
    #[inline(always)]
    fn shift_right<const BITS: i32>(self) -> Self {
        // SAFETY: AVX2 is enabled.
        Avx2(unsafe { _mm256_srai_epi16::<BITS>(self.0) })
    }
    #[inline(always)]
    fn where_greater(self, left: Self, right: Self) -> Self {
        // SAFETY: AVX2 is enabled.
        Avx2(unsafe { _mm256_and_si256(self.0, _mm256_cmpgt_epi16(left.0, right.0)) })
    }
    #[inline(always)]
    fn where_equal(self, left: Self, right: Self) -> Self {
        // SAFETY: AVX2 is enabled.
        Avx2(unsafe { _mm256_and_si256(self.0, _mm256_cmpeq_epi16(left.0, right.0)) })
    }
    #[inline(always)]
    fn dot(self, other: Self) -> i32 {
        // SAFETY: AVX2 is enabled.
        unsafe {
            let eight = _mm256_madd_epi16(self.0, other.0);
            let high = _mm256_extracti128_si256::<1>(eight);
            let four = _mm_add_epi32(_mm256_castsi256_si128(eight), high);
            let two = _mm_add_epi32(four, _mm_shuffle_epi32::<0b01_00_11_10>(four));
            _mm_cvtsi128_si32(_mm_add_epi32(two, _mm_shuffle_epi32::<1>(two)))
        }
    }
    #[inline(always)]
    fn and(self, other: Self) -> Self {
        // SAFETY: AVX2 is enabled.
        Avx2(unsafe { _mm256_and_si256(self.0, other.0) })
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        // SAFETY: AVX2 is enabled.
        Avx2(unsafe { _mm256_min_epi16(self.0, other.0) })
    }
    #[inline(always)]
    fn wrapping_add(self, other: Self) -> Self {
        // SAFETY: AVX2 is enabled.
        Avx2(unsafe { _mm256_add_epi16(self.0, other.0) })
    }
    #[inline(always)]
    fn saturating_sub(self, other: Self) -> Self {
        // SAFETY: AVX2 is enabled.
        Avx2(unsafe { _mm256_subs_epi16(self.0, other.0) })
    }
    #[inline(always)]
    fn shift_left<const BITS: i32>(self) -> Self {
        // SAFETY: AVX2 is enabled.
        Avx2(unsafe { _mm256_slli_epi16::<BITS>(self.0) })
    }
    #[inline(always)]
    fn multiply_high(self, factor: Self) -> Self {
        // SAFETY: AVX2 is enabled.
        Avx2(unsafe { _mm256_mulhi_epu16(self.0, factor.0) })
    }
    #[inline(always)]
    fn top_bit_shifted(self) -> Self {
        // SAFETY: AVX2 is enabled.
        Avx2(unsafe {
            // The high byte looks up the shift, and the low byte the shift less 8.
            let bits = _mm256_set_epi64x(0, 0x0102_0408_1020_4080, 0, 0x0102_0408_1020_4080);
            let doubled = _mm256_or_si256(self.0, _mm256_slli_epi16::<8>(self.0));
            _mm256_shuffle_epi8(bits, _mm256_sub_epi8(doubled, _mm256_set1_epi16(8)))
        })
    }
    #[inline(always)]
    fn from_bits(bits: u16) -> Self {
        let own = Self::gather(
            const {
                let (mut own, mut lane) = ([0; LANES], 0);
                while lane < LANES {
                    own[lane] = 1 << lane;
                    lane += 1;
                }
                own
            },
        );
        // SAFETY: AVX2 is enabled.
        Avx2(unsafe { _mm256_cmpeq_epi16(Self::splat(bits as i16).and(own).0, own.0) })
    }
    #[inline(always)]
    fn spread(classes: u64) -> Self {
        // SAFETY: AVX2 is enabled.
        Avx2(unsafe {
            let classes = _mm256_set1_epi64x(classes as i64);
            let classes = _mm256_srlv_epi64(classes, _mm256_set_epi64x(12, 8, 4, 0));
            _mm256_slli_epi16::<8>(_mm256_and_si256(classes, _mm256_set1_epi16(15)))
        })
    }
    #[inline(always)]
    fn look_up(self, classes: Self) -> Self {
        // SAFETY: AVX2 is enabled.
        Avx2(unsafe { _mm256_shuffle_epi8(self.0, classes.0) })
    }
    #[inline(always)]
    fn largest(self) -> Self {
        // SAFETY: AVX2 is enabled.
        Avx2(unsafe {
            let high = _mm256_extracti128_si256::<1>(self.0);
            let eight = _mm_max_epi16(_mm256_castsi256_si128(self.0), high);
            // This turns the largest signed number into the least unsigned one.
            let flip = _mm_set1_epi16(i16::MAX);
            _mm256_broadcastw_epi16(_mm_xor_si128(
                _mm_minpos_epu16(_mm_xor_si128(eight, flip)),
                flip,
            ))
        })
    }
    #[inline(always)]
    fn running_sums(self) -> Self {
        // SAFETY: AVX2 is enabled.
        Avx2(unsafe {
            let two = _mm256_add_epi16(self.0, _mm256_slli_si256::<2>(self.0));
            let four = _mm256_add_epi16(two, _mm256_slli_si256::<4>(two));
            let eight = _mm256_add_epi16(four, _mm256_slli_si256::<8>(four));
            let totals = _mm256_shuffle_epi8(eight, _mm256_set1_epi16(0x0f0e));
            _mm256_add_epi16(eight, _mm256_permute2x128_si256::<0x08>(totals, totals))
        })
    }
    #[inline(always)]
    fn count_at_most(self, limit: u16) -> usize {
        // SAFETY: AVX2 is enabled.
        let bytes = unsafe {
            let least = _mm256_min_epu16(self.0, _mm256_set1_epi16(limit as i16));
            _mm256_movemask_epi8(_mm256_cmpeq_epi16(least, self.0))
        };
        bytes.count_ones() as usize / 2
    }
    #[inline(always)]
    fn sum_each(vectors: [Self; LANES]) -> Self {
        // SAFETY: AVX2 is enabled.
        Avx2(unsafe {
            // Each half of `halves[n]` has eight partial sums: of vector n, and of vector n + 8.
            let mut halves = [_mm256_setzero_si256(); 8];
            for (index, half) in halves.iter_mut().enumerate() {
                let (low, high) = (vectors[index].0, vectors[index + 8].0);
                let crossed = _mm256_permute2x128_si256::<0x21>(low, high);
                *half = _mm256_add_epi16(_mm256_blend_epi32::<0xf0>(low, high), crossed);
            }
            let [a, b, c, d, e, f, g, h] = halves;
            _mm256_hadd_epi16(
                _mm256_hadd_epi16(_mm256_hadd_epi16(a, b), _mm256_hadd_epi16(c, d)),
                _mm256_hadd_epi16(_mm256_hadd_epi16(e, f), _mm256_hadd_epi16(g, h)),
            )
        })
    }
}
