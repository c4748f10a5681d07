//! Weights with their partial sums (Fenwick, "A New Data Structure for Cumulative Frequency
//! Tables"), for choices among too many alternatives to scan.

#[derive(Debug, Clone, Default)]
pub struct Sums {
    /// Entry `i` is the sum of the `lowest_bit(i + 1)` weights that end with weight `i`.
    blocks: Vec<u64>,
    total: u64,
}

impl Sums {
    #[inline]
    pub fn len(&self) -> usize {
        self.blocks.len()
    }

    pub fn is_empty(&self) -> bool {
        self.blocks.is_empty()
    }

    #[inline]
    pub fn total(&self) -> u64 {
        self.total
    }

    #[inline]
    pub fn push(&mut self, weight: u64) {
        let end = self.len();
        let lower = (0..end.trailing_ones()).map(|level| self.blocks[end - (1 << level)]);
        self.blocks.push(weight + lower.sum::<u64>());
        self.total += weight;
    }

    #[inline]
    pub fn add(&mut self, mut index: usize, change: i64) {
        self.total = self.total.wrapping_add_signed(change);
        while let Some(block) = self.blocks.get_mut(index) {
            *block = block.wrapping_add_signed(change);
            index |= index + 1;
        }
    }

    /// The sum of the weights before `end`.
    #[inline]
    pub fn before(&self, mut end: usize) -> u64 {
        let mut sum = 0;
        while end > 0 {
            sum += self.blocks[end - 1];
            end &= end - 1;
        }
        sum
    }

    /// Finds an index by halving. `upper` is told where the upper half starts and the weights of
    /// both halves, and says whether to go there. It is not asked if a half weighs nothing.
    #[inline(always)]
    pub fn descend(&self, mut upper: impl FnMut(usize, [u64; 2]) -> bool) -> usize {
        let (mut start, mut weight) = (0, self.total);
        let mut half = self.len().next_power_of_two() / 2;
        while half > 0 {
            if start + half < self.len() {
                let lower = self.blocks[start + half - 1];
                if lower == 0 || (lower < weight && upper(start + half, [lower, weight - lower])) {
                    (start, weight) = (start + half, weight - lower);
                } else {
                    weight = lower;
                }
            }
            half /= 2;
        }
        start
    }

    /// The index whose share of `0..total` holds `target`.
    #[inline]
    pub fn find(&self, target: u64) -> usize {
        let (mut start, mut rest) = (0, target);
        let mut half = self.len().next_power_of_two() / 2;
        while half > 0 {
            if let Some(&lower) = self.blocks.get(start + half - 1)
                && lower <= rest
            {
                (start, rest) = (start + half, rest - lower);
            }
            half /= 2;
        }
        start
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_agree_with_a_plain_array() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut sums, mut plain) = (Sums::default(), Vec::new());
        for _ in 0..70 {
            plain.push(random.u64(..3));
            sums.push(plain[plain.len() - 1]);
            let changed = random.usize(..plain.len());
            plain[changed] += 1;
            sums.add(changed, 1);
            for index in (0..plain.len()).filter(|&index| plain[index] > 0) {
                let before = plain[..index].iter().sum();
                assert_eq!(sums.before(index), before);
                assert_eq!(sums.find(before), index);
                assert_eq!(sums.find(before + plain[index] - 1), index);
                assert_eq!(sums.descend(|split, _| index >= split), index);
            }
        }
    }
}
