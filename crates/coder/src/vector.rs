//! Sixteen-lane integer arithmetic and prefetching: the only module with `unsafe`.
//!
//! [`Portable`] defines each operation, and compilers turn it into SSE2 or NEON. `Avx2` gives the
//! same bits and is chosen at run time.

#![allow(unsafe_code)]

pub const LANES: usize = 16;

/// One vector in memory.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[repr(C, align(32))]
pub struct Row(pub [i16; LANES]);

// SAFETY: a `Row` is sixteen integers, which fill its 32 bytes, and any bits are valid for them.
unsafe impl bytemuck::Zeroable for Row {}
// SAFETY: as above.
unsafe impl bytemuck::Pod for Row {}

/// One vector in registers.
pub trait Lanes: Copy {
    fn load(row: &Row) -> Self;
    fn store(self, row: &mut Row);
    fn splat(value: i16) -> Self;
    /// Puts together lanes that are in registers, without a detour through memory.
    fn gather(lanes: [i16; LANES]) -> Self;
    fn xor(self, other: Self) -> Self;
    fn saturating_add(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    /// The product over 2^15, rounded. `factor` holds no `i16::MIN`.
    fn scale(self, factor: Self) -> Self;
    fn shift_right<const BITS: i32>(self) -> Self;
    /// `self` in the lanes where `left > right`, and 0 in the others.
    fn where_greater(self, left: Self, right: Self) -> Self;
    /// The sum of the lanes' products, wrapping.
    fn dot(self, other: Self) -> i32;
}

/// Work that can be done with either kind of lanes. `run` must be `#[inline(always)]`, so that it
/// is compiled for the instruction set of its caller.
pub trait Kernel {
    type Output;
    fn run<L: Lanes>(self) -> Self::Output;
}

/// The instruction set that kernels run on.
#[derive(Debug, Clone, Copy)]
pub struct Isa {
    /// Only [`Isa::detect`] sets this, and only on a processor with AVX2.
    #[cfg(target_arch = "x86_64")]
    avx2: bool,
}

impl Isa {
    /// No vector instructions. Tests hold the other paths to its results.
    pub const PORTABLE: Isa = Isa {
        #[cfg(target_arch = "x86_64")]
        avx2: false,
    };

    pub fn detect() -> Isa {
        Isa {
            #[cfg(target_arch = "x86_64")]
            avx2: std::arch::is_x86_feature_detected!("avx2"),
        }
    }

    #[inline(always)]
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        #[cfg(target_arch = "x86_64")]
        if self.avx2 {
            // SAFETY: `avx2` is true only where the processor was seen to have AVX2.
            return unsafe { avx2::run(kernel) };
        }
        run_portable(kernel)
    }
}

#[inline(never)]
fn run_portable<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Portable>()
}

/// Asks for the cache line of `items[index]`. An index out of range does no harm.
#[inline(always)]
pub fn prefetch<T>(items: &[T], index: usize) {
    let address = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: SSE is part of x86-64, and a prefetch neither reads nor faults at any address.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: `prfm` is a hint, which neither reads nor faults at any address.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    let _ = address;
}

#[derive(Clone, Copy)]
struct Portable([i16; LANES]);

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
    fn dot(self, other: Self) -> i32 {
        let products = self
            .0
            .iter()
            .zip(other.0)
            .map(|(&a, b)| i32::from(a) * i32::from(b));
        products.fold(0, i32::wrapping_add)
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;

    use super::{Kernel, LANES, Lanes, Row};

    #[target_feature(enable = "avx2")]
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
    }
}
