//! Small adaptive models: a decision, a number, and the production counts of Cameron's
//! "Source Encoding Using Syntactic Information Source Models".

use super::{Coder, Sums};

/// One decision's probability. It is the running mean at first, and later favours the recent past.
#[derive(Debug, Clone, Copy)]
pub struct AdaptiveBit {
    /// The chance of `true`, of 2^32.
    chance: u32,
    seen: u16,
}

impl Default for AdaptiveBit {
    #[inline]
    fn default() -> Self {
        AdaptiveBit::expecting(1 << 15, 0)
    }
}

impl AdaptiveBit {
    const MEMORY: u16 = 1023;

    /// Starts at `chance / 65536`, as if that had been learned from `seen` decisions.
    #[inline]
    pub const fn expecting(chance: u16, seen: u16) -> Self {
        AdaptiveBit {
            chance: (chance as u32) << 16,
            seen,
        }
    }

    #[inline(always)]
    pub fn code(&mut self, coder: &mut Coder, bit: bool) -> bool {
        let bit = coder.bit(bit, ((self.chance >> 16) as u16).max(1));
        let divisor = u32::from(self.seen) + 2;
        if bit {
            self.chance += !self.chance / divisor;
        } else {
            self.chance -= self.chance / divisor;
        }
        self.seen = (self.seen + 1).min(Self::MEMORY);
        bit
    }
}

/// Any `u64`: its bit length in adaptive unary, then its lower bits as they are.
#[derive(Debug, Clone)]
pub struct AdaptiveNumber {
    longer: [AdaptiveBit; 64],
}

impl Default for AdaptiveNumber {
    #[inline]
    fn default() -> Self {
        AdaptiveNumber {
            longer: [AdaptiveBit::default(); 64],
        }
    }
}

impl AdaptiveNumber {
    pub fn code(&mut self, coder: &mut Coder, value: u64) -> u64 {
        let mut length = 0;
        while length < 64 && self.longer[length].code(coder, value >> length != 0) {
            length += 1;
        }
        (0..length.saturating_sub(1))
            .rev()
            .fold(u64::from(length > 0), |high, place| {
                high << 1 | u64::from(coder.bit(value >> place & 1 == 1, 1 << 15))
            })
    }
}

/// How often each alternative of one nonterminal has been chosen, starting from one each.
#[derive(Debug, Clone, Default)]
pub struct ProductionCounts {
    counts: Vec<u32>,
    /// The counts again, with 0 for an alternative that is not offered.
    sums: Sums,
    offered: Vec<bool>,
}

impl ProductionCounts {
    pub fn new(alternatives: usize) -> Self {
        let mut sums = Sums::default();
        (0..alternatives).for_each(|_| sums.push(1));
        ProductionCounts {
            counts: vec![1; alternatives],
            sums,
            offered: vec![true; alternatives],
        }
    }

    /// Takes an alternative out of [`ProductionCounts::code_from`], or puts it back.
    pub fn set_offered(&mut self, alternative: usize, offered: bool) {
        let change = i64::from(offered) - i64::from(self.offered[alternative]);
        self.offered[alternative] = offered;
        self.sums
            .add(alternative, change * i64::from(self.counts[alternative]));
    }

    /// Codes and counts one of the alternatives from `first` on that are offered, in logarithmic
    /// time. If there is only one, it costs nothing. `None` if there is none.
    pub fn code_from(
        &mut self,
        coder: &mut Coder,
        alternative: usize,
        first: usize,
    ) -> Option<usize> {
        let skipped = self.sums.before(first);
        let total = Some(self.sums.total() - skipped).filter(|&total| total > 0)?;
        let chosen = coder.interval(total, |target| {
            let index = target.map_or(alternative, |target| self.sums.find(skipped + target));
            let start = self.sums.before(index) - skipped;
            (index, start..start + u64::from(self.counts[index]))
        });
        Some(self.count(chosen))
    }

    /// As [`ProductionCounts::code_from`] from the first alternative. At least one is offered.
    pub fn code_any(&mut self, coder: &mut Coder, alternative: usize) -> usize {
        let chosen = self.code_from(coder, alternative, 0);
        chosen.expect("an alternative is offered")
    }

    fn count(&mut self, chosen: usize) -> usize {
        if self.counts[chosen] < u32::MAX {
            self.counts[chosen] += 1;
            self.sums.add(chosen, self.offered[chosen].into());
        }
        chosen
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_of_every_length_come_back() {
        let values: Vec<u64> = (0..64)
            .map(|shift| u64::MAX >> shift)
            .chain([0, 2])
            .collect();
        let (mut coder, mut model) = (Coder::encoder(), AdaptiveNumber::default());
        for &value in &values {
            model.code(&mut coder, value);
        }
        let bytes = coder.finish();
        let (mut coder, mut model) = (Coder::decoder(&bytes), AdaptiveNumber::default());
        for &value in &values {
            assert_eq!(model.code(&mut coder, 0), value);
        }
    }

    #[test]
    fn scanning_and_summing_write_the_same_bytes() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut scanner, mut scanned) = (Coder::encoder(), [1; 9]);
        let (mut summer, mut summed) = (Coder::encoder(), ProductionCounts::new(9));
        for _ in 0..500 {
            let chosen = random.usize(..9);
            let first = random.usize(..=chosen);
            let offered: [bool; 9] = std::array::from_fn(|index| index == chosen || random.bool());
            (0..9).for_each(|index| summed.set_offered(index, offered[index]));
            let weight =
                |index: usize| scanned[index] * u32::from(index >= first && offered[index]);
            scanner.symbol(chosen, &std::array::from_fn::<_, 9, _>(weight));
            scanned[chosen] += 1;
            summed.code_from(&mut summer, chosen, first);
        }
        assert_eq!(scanner.finish(), summer.finish());
    }

    #[test]
    fn counts_price_a_choice_among_the_allowed() {
        let (mut coder, mut counts) = (Coder::encoder(), ProductionCounts::new(3));
        counts.code_from(&mut coder, 2, 2);
        assert_eq!(coder.bits(), 0.0);
        counts.code_any(&mut coder, 2);
        assert!((coder.bits() - 1.0).abs() < 1e-6);
    }
}
