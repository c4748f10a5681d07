//! An adaptive probability, for the decisions that go round the mixer.

use bytemuck::{Pod, Zeroable};
use synz_coder::Coder;

/// A count of decisions stops here, which sets how fast a counter goes on adapting.
const LIMIT: u32 = 1023;

/// 2^16 / (count + 1.5).
static RATES: [u16; LIMIT as usize + 1] = {
    let mut rates = [0; LIMIT as usize + 1];
    let mut count = 0;
    while count < rates.len() {
        rates[count] = ((1 << 17) / (2 * count + 3)) as u16;
        count += 1;
    }
    rates
};

/// The probability of `true` in the upper 22 bits, and the count in the lower 10.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub struct Counter(pub u32);

impl Counter {
    /// Starts at `probability / 2^16`, as if that had been learned from `count` decisions.
    pub const fn new(probability: u16, count: u32) -> Counter {
        Counter((probability as u32) << 16 | count)
    }

    /// Of 2^16.
    #[inline(always)]
    pub fn probability(self) -> u16 {
        (self.0 >> 16) as u16
    }

    #[inline(always)]
    pub fn count(self) -> u32 {
        self.0 & LIMIT
    }

    #[inline(always)]
    pub fn update(&mut self, bit: bool) {
        let (count, probability) = (self.0 & LIMIT, i64::from(self.0 >> 10));
        let target = i64::from(bit) * ((1 << 22) - 1);
        let change = ((target - probability) * i64::from(RATES[count as usize])) >> 16;
        self.0 = ((probability + change) as u32) << 10 | (count + 1).min(LIMIT);
    }

    #[inline(always)]
    pub fn code(&mut self, coder: &mut Coder, bit: bool) -> bool {
        let bit = coder.bit(bit, self.probability().max(1));
        if bit {
            // The same as an update, in fewer instructions.
            let count = self.0 & LIMIT;
            let change = (u64::from(!self.0 >> 10) * u64::from(RATES[count as usize])) >> 16;
            self.0 += ((change as u32) << 10) + u32::from(count < LIMIT);
        } else {
            self.update(false);
        }
        bit
    }
}
