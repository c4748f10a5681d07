//! A text that the one being spelled probably follows: the last value in the same place with its
//! counter advanced, and from the second line on the line above.

use super::alphabet::END;
use super::counter::successor;

const MAX_TEMPLATE: usize = 200;
/// How far a template is searched for the mark that gets it back in step.
const REACH: usize = 16;

#[derive(Default)]
pub struct Template {
    text: Vec<u8>,
    at: usize,
    /// One bit for each recent byte, set if it was not the template's.
    misses: u32,
    /// Whether two earlier values bear out its counter.
    is_counting: bool,
}

impl Template {
    /// Starts from the last two texts in this place, the later one second.
    pub fn begin(&mut self, earlier: [&[u8]; 2]) {
        let [before, last] = earlier.map(|text| &text[..text.len().min(MAX_TEMPLATE)]);
        self.is_counting = successor(before, last, &mut self.text);
        (self.at, self.misses) = (0, 0);
    }

    /// Starts again, from a line that has just ended.
    pub fn follow(&mut self, line: &[u8]) {
        self.text.clear();
        self.text.extend(&line[..line.len().min(MAX_TEMPLATE)]);
        (self.at, self.misses) = (0, 0);
    }

    /// The next symbol, and the strength of that forecast.
    #[inline(always)]
    pub fn expect(&self) -> (u16, u32) {
        let strength = match self.misses {
            0 => 16 + u32::from(self.at > 3) + 2 * u32::from(self.is_counting),
            misses => (misses & 7) + 8 * u32::from(misses & 0xf8 == 0),
        };
        (
            self.text.get(self.at).map_or(END, |&byte| byte.into()),
            strength,
        )
    }

    #[inline(always)]
    pub fn advance(&mut self, byte: u8) {
        let ahead = self.text.get(self.at..).unwrap_or_default();
        let is_hit = ahead.first() == Some(&byte);
        self.misses = self.misses << 1 | u32::from(!is_hit);
        self.at += if is_hit {
            1
        } else if byte.is_ascii_alphanumeric() || !byte.is_ascii() {
            usize::from(
                ahead
                    .first()
                    .is_some_and(|next| next.is_ascii_alphanumeric() || !next.is_ascii()),
            )
        } else {
            ahead
                .iter()
                .take(REACH)
                .position(|&later| later == byte)
                .map_or(0, |found| found + 1)
        };
    }
}
