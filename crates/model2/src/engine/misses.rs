//! The history of recent misses, which tells copied text from new text.

#[derive(Debug, Clone, Copy, Default)]
pub struct Misses {
    last: u32,
    /// Means of the last few levels and of the last hundred, of 2^12.
    means: [u32; 2],
}

impl Misses {
    /// Takes in the probability that a symbol had, of 2^16. Returns two bits each for its level, the
    /// recent mean, the level before and the long mean, lowest first.
    #[inline(always)]
    pub fn update(&mut self, probability: u16) -> u32 {
        let level = u32::from(probability < 60_000)
            + u32::from(probability < 30_000)
            + u32::from(probability < 6000);
        let [recent, long] = self.means;
        self.means = [
            recent - recent / 8 + (level << 9),
            long - long / 64 + (level << 6),
        ];
        let before = std::mem::replace(&mut self.last, level);
        level | (recent >> 11).min(3) << 2 | before << 4 | (long / 1600).min(3) << 6
    }
}
