//! Sixteen-lane integer arithmetic and prefetching: the only module with `unsafe`.
//!
//! [`Portable`] defines each operation, and compilers turn it into SSE2 or NEON. `Avx2` gives the
//! same bits and is chosen at run time.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
mod portable;

use portable::Portable;

pub const LANES: usize = 16;

/// Where a lane's four bits are in the classes that [`Lanes::spread`] takes.
#[inline(always)]
pub const fn class_shift(lane: usize) -> u32 {
    (lane % 4 * 16 + lane / 4 % 4 * 4) as u32
}

/// One vector in memory.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[repr(C, align(32))]
pub struct Row(pub [i16; LANES]);

// SAFETY: a `Row` is sixteen integers, which fill its 32 bytes, and any bits are valid for them.
unsafe impl bytemuck::Zeroable for Row {}
// SAFETY: as above.
unsafe impl bytemuck::Pod for Row {}

impl Row {
    /// A table for [`Lanes::look_up`]. Each half of the row has all the scores.
    pub fn of_scores(scores: [i8; LANES]) -> Row {
        let pair = |lane: usize| [0, 1].map(|byte| scores[(2 * lane + byte) % LANES] as u8);
        Row(std::array::from_fn(|lane| i16::from_le_bytes(pair(lane))))
    }

    #[inline(always)]
    pub fn scores(&self) -> [i8; LANES] {
        std::array::from_fn(|class| self.0[class / 2].to_le_bytes()[class % 2] as i8)
    }
}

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
    /// `self` in the lanes where `left == right`, and 0 in the others.
    fn where_equal(self, left: Self, right: Self) -> Self;
    /// The sum of the lanes' products, wrapping.
    fn dot(self, other: Self) -> i32;
    fn and(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn wrapping_add(self, other: Self) -> Self;
    fn saturating_sub(self, other: Self) -> Self;
    fn shift_left<const BITS: i32>(self) -> Self;
    /// The product over 2^16, with all read as unsigned.
    fn multiply_high(self, factor: Self) -> Self;
    /// 2^15 shifted right by each lane, which is from 0 to 15.
    fn top_bit_shifted(self) -> Self;
    /// -1 in the lanes that have a bit, and 0 in the others.
    fn from_bits(bits: u16) -> Self;
    /// For each lane, 2^8 times its four bits of `classes`.
    fn spread(classes: u64) -> Self;
    /// For each lane of `classes`, which is 2^8 times a class, 2^8 times this table's score for that
    /// class, plus the unsigned byte of class 0. Each half of the lanes reads its half of the table.
    fn look_up(self, classes: Self) -> Self;
    /// The largest lane, in all lanes.
    fn largest(self) -> Self;
    /// For each lane, the wrapping sum of the lanes up to and including it.
    fn running_sums(self) -> Self;
    /// How many lanes are at most `limit`, read as unsigned.
    fn count_at_most(self, limit: u16) -> usize;
    /// For each vector, the wrapping sum of its lanes.
    fn sum_each(vectors: [Self; LANES]) -> Self;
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
    /// Only [`Isa::detect`] sets this, and only where [`avx2::is_present`].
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
            avx2: avx2::is_present(),
        }
    }

    #[inline(always)]
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        #[cfg(target_arch = "x86_64")]
        if self.avx2 {
            // SAFETY: `avx2` is true only where the processor was seen to have all that `run` enables.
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

#[cfg(test)]
mod tests {
    use super::*;

    /// Runs each operation on seeded vectors.
    struct Exercise;

    impl Kernel for Exercise {
        type Output = (Vec<Row>, Vec<i32>);

        #[inline(always)]
        fn run<L: Lanes>(self) -> Self::Output {
            let (mut random, mut rows, mut numbers) = (fastrand::Rng::with_seed(3), vec![], vec![]);
            for _ in 0..200 {
                let mut all = [Row::default(); LANES];
                all.iter_mut()
                    .for_each(|row| row.0.fill_with(|| random.i16(..)));
                let mut vectors = [L::splat(0); LANES];
                for (vector, row) in vectors.iter_mut().zip(&all) {
                    *vector = L::load(row);
                }
                let [a, b, ..] = vectors;
                for result in [
                    a.and(b).min(b).wrapping_add(a).saturating_sub(b),
                    a.shift_left::<3>().multiply_high(b),
                    a.and(L::splat(15)).top_bit_shifted(),
                    L::from_bits(random.u16(..)),
                    a.look_up(L::spread(random.u64(..))),
                    b.where_equal(a, a.max(b)),
                    a.largest(),
                    a.running_sums(),
                    L::sum_each(vectors),
                ] {
                    result.store(&mut all[0]);
                    rows.push(all[0]);
                }
                numbers.extend([a.count_at_most(random.u16(..)) as i32, a.dot(b)]);
            }
            (rows, numbers)
        }
    }

    #[test]
    fn the_instruction_sets_agree() {
        assert!(Isa::detect().run(Exercise) == Isa::PORTABLE.run(Exercise));
    }
}
