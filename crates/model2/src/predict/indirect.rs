//! The indirect model: what followed the present byte, pair of bytes and part when those came
//! before is itself a context.

use synz_coder::reduce;

use crate::fact::{Fact, Facts};

const SLOTS: usize = 1 << 14;

pub struct IndirectModel {
    after_byte: Box<[u32; 256]>,
    after_pair: Box<[u16; SLOTS]>,
    after_part: Box<[u32; SLOTS]>,
    last_part: u32,
}

#[inline(always)]
fn pair(tail: u64) -> usize {
    reduce((tail as u32 & 0xffff).wrapping_mul(0x9E37_79B1), SLOTS)
}

impl IndirectModel {
    pub fn new() -> IndirectModel {
        IndirectModel {
            after_byte: Box::new([0; 256]),
            after_pair: Box::new([0; SLOTS]),
            after_part: Box::new([0; SLOTS]),
            last_part: 0,
        }
    }

    #[inline(always)]
    pub fn publish(&self, facts: &mut Facts, tail: u64) {
        facts[Fact::Indirect1] = self.after_byte[usize::from(tail as u8)] & 0xffff;
        facts[Fact::Indirect2] = self.after_pair[pair(tail)].into();
        facts[Fact::IndirectPart] = self.after_part[reduce(self.last_part, SLOTS)];
    }

    /// `byte` has followed `tail`, and the last part to end is now `last_part`.
    #[inline(always)]
    pub fn update(&mut self, tail: u64, byte: u8, last_part: u32) {
        let after_byte = &mut self.after_byte[usize::from(tail as u8)];
        *after_byte = *after_byte << 8 | u32::from(byte);
        let after_pair = &mut self.after_pair[pair(tail)];
        *after_pair = *after_pair << 8 | u16::from(byte);
        if last_part != self.last_part {
            self.after_part[reduce(self.last_part, SLOTS)] = last_part;
            self.last_part = last_part;
        }
    }
}
