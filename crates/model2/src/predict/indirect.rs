//! The indirect model: what followed the present byte and pair of bytes when those came before is
//! itself a context.

use synz_coder::reduce;

use crate::fact::{Fact, Facts};

const PAIRS: usize = 1 << 14;

/// The last two bytes that followed each byte, and each pair.
pub struct IndirectModel {
    after_byte: Box<[u16; 256]>,
    after_pair: Box<[u16; PAIRS]>,
}

#[inline(always)]
fn pair(tail: u64) -> usize {
    reduce((tail as u32 & 0xffff).wrapping_mul(0x9E37_79B1), PAIRS)
}

impl Default for IndirectModel {
    fn default() -> IndirectModel {
        IndirectModel {
            after_byte: Box::new([0; 256]),
            after_pair: Box::new([0; PAIRS]),
        }
    }
}

impl IndirectModel {
    #[inline(always)]
    pub fn publish(&self, facts: &mut Facts, tail: u64) {
        facts[Fact::Indirect1] = self.after_byte[usize::from(tail as u8)].into();
        facts[Fact::Indirect2] = self.after_pair[pair(tail)].into();
    }

    /// Learns the latest of the bytes `tail`.
    #[inline(always)]
    pub fn update(&mut self, tail: u64) {
        let (before, byte) = (tail >> 8, u16::from(tail as u8));
        for after in [
            &mut self.after_byte[usize::from(before as u8)],
            &mut self.after_pair[pair(before)],
        ] {
            *after = *after << 8 | byte;
        }
    }
}
