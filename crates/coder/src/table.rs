//! Zeroed tables, and the hashing that indexes them.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use bytemuck::Pod;
use memmap2::{MmapMut, MmapOptions};

/// A table that is indexed by hash.
pub struct Table<T>(Box<[T]>);

impl<T: Pod> Table<T> {
    pub fn new(length: usize) -> Table<T> {
        Table(vec![T::zeroed(); length].into())
    }

    /// The index for a well-mixed hash, by its high bits.
    #[inline(always)]
    pub fn index(&self, hash: u32) -> usize {
        reduce(hash, self.len())
    }

    /// The item for a well-mixed hash.
    #[inline(always)]
    pub fn at(&mut self, hash: u32) -> &mut T {
        let index = self.index(hash);
        &mut self[index]
    }
}

impl<T> Deref for Table<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> DerefMut for Table<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

/// Zeroed, aligned memory straight from the system, so that a large table can have huge pages (its accesses
/// are random, and would each miss the TLB) and a small one is filled in one call.
pub struct LargeTable<T> {
    memory: MmapMut,
    item: PhantomData<T>,
}

impl<T: Pod> LargeTable<T> {
    /// The length from which a table has huge pages.
    pub const HUGE: usize = (2 << 20) / size_of::<T>();

    /// A table that fills its huge pages, if it is to be at least half as long as one.
    pub fn at_least(length: usize) -> LargeTable<T> {
        LargeTable::new(Self::length_for(length))
    }

    /// The length that [`LargeTable::at_least`] gives.
    pub const fn length_for(length: usize) -> usize {
        match length < Self::HUGE / 2 {
            true => length,
            false => length.next_multiple_of(Self::HUGE),
        }
    }

    pub fn new(length: usize) -> LargeTable<T> {
        let bytes = length * size_of::<T>();
        let mut options = MmapOptions::new();
        options.len(bytes);
        if length < Self::HUGE {
            options.populate();
        }
        let Ok(memory) = options.map_anon() else {
            let layout = std::alloc::Layout::array::<T>(length);
            std::alloc::handle_alloc_error(layout.unwrap_or(std::alloc::Layout::new::<T>()));
        };
        #[cfg(target_os = "linux")]
        if length >= Self::HUGE {
            // Only speed depends on the advice being taken.
            let _ = memory.advise(memmap2::Advice::HugePage);
        }
        LargeTable {
            memory,
            item: PhantomData,
        }
    }
}

impl<T: Pod> Deref for LargeTable<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        bytemuck::cast_slice(&self.memory)
    }
}

impl<T: Pod> DerefMut for LargeTable<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        bytemuck::cast_slice_mut(&mut self.memory)
    }
}

/// Maps a hash to `0..length` by its high bits.
#[inline(always)]
pub fn reduce(hash: u32, length: usize) -> usize {
    ((u64::from(hash) * length as u64) >> 32) as usize
}

/// A hash of two values, well mixed in all its bits.
#[inline(always)]
pub const fn hash(first: u32, second: u32) -> u32 {
    let joined = ((first as u64) << 32 | second as u64) ^ 0x2545_F491_4F6C_DD1D;
    let product = (joined ^ joined >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (product >> 32) as u32
}
