//! Counting a text's tokens roughly, without a lexer, to bound the memory that its tree will take.

/// How many more tokens a block may take. A tree needs memory by the token, and a text can have a
/// token in every byte, so a limit on bytes alone would have to be three times as low.
#[derive(Debug, Clone, Copy)]
pub struct TokenBudget(pub usize);

/// Brackets and elements nested deeper than this are no accident.
const DEEP: usize = 100_000;

/// Whether `byte` starts a token, opens a bracket or an element, and closes one. It has no
/// branches, so that a loop over it is vectorised.
#[inline(always)]
fn marks(before: u8, byte: u8) -> [u8; 3] {
    let is_letter = |byte: u8| {
        ((byte | 0x20).wrapping_sub(b'a') < 26) | (byte.wrapping_sub(b'0') < 10) | (byte > 0x7f)
    };
    let goes_on = is_letter(before) & is_letter(byte);
    let starts = (byte > b' ') & !goes_on | (byte == b'\n') & (before <= b' ') & (before != b'\r');
    let opens = (byte == b'(') | (byte | 0x20 == b'{') | (before == b'<') & is_letter(byte);
    let ends_element = (before == b'<') & (byte == b'/') | (before == b'/') & (byte == b'>');
    [
        starts,
        opens,
        (byte == b')') | (byte | 0x20 == b'}') | ends_element,
    ]
    .map(u8::from)
}

impl TokenBudget {
    /// For text that gets no tree.
    pub const UNLIMITED: TokenBudget = TokenBudget(usize::MAX);

    /// Spends it on the start of `text`, and says how long a start it pays for. Each word, mark of
    /// punctuation and empty line is taken for a token. Deep nesting counts triple, since it fills
    /// the parser's stack and the walk's too.
    pub fn spend(&mut self, text: &[u8]) -> usize {
        /// Short enough for a count to fit in a byte.
        const STRIDE: usize = 128;
        if self.0 == Self::UNLIMITED.0 {
            return text.len();
        }
        let (mut at, mut depth) = (0, 0usize);
        while let Some(&byte) = text.get(at) {
            // A whole stride is taken where neither limit can fall inside it.
            let is_clear = at > 0 && self.0 >= 3 * STRIDE && depth.abs_diff(DEEP) > STRIDE;
            let stride = is_clear
                .then(|| text[at - 1..].first_chunk::<{ STRIDE + 1 }>())
                .flatten();
            let (length, [starts, opens, closes]) = match stride {
                Some(bytes) => {
                    let all = bytes
                        .iter()
                        .zip(&bytes[1..])
                        .map(|(&before, &byte)| marks(before, byte));
                    (
                        STRIDE,
                        all.fold([0; 3], |[a, b, c], [x, y, z]| [a + x, b + y, c + z]),
                    )
                }
                None => (
                    1,
                    marks(at.checked_sub(1).map_or(b'\n', |before| text[before]), byte),
                ),
            };
            depth = (depth + usize::from(opens)).saturating_sub(closes.into());
            let cost = usize::from(starts) * if depth > DEEP { 3 } else { 1 };
            let Some(left) = self.0.checked_sub(cost) else {
                return at;
            };
            (self.0, at) = (left, at + length);
        }
        text.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_and_marks_are_counted() {
        assert_eq!(TokenBudget(4).spend(b"let  x1 = (y)"), 11);
        assert_eq!(TokenBudget(6).spend(b"let  x1 = (y)"), 13);
        assert_eq!(TokenBudget(2).spend(b"a\n \n\n"), 4);
    }

    #[test]
    fn deep_nesting_counts_triple() {
        let paid = |unit: &str| TokenBudget(5 * DEEP).spend(unit.repeat(5 * DEEP).as_bytes());
        assert_eq!(paid("()"), 5 * DEEP);
        assert_eq!(paid("<a/>"), 5 * DEEP);
        assert_eq!(paid("("), DEEP + 4 * DEEP / 3);
        assert_eq!(paid("<a>"), 3 * DEEP + 1 + 2 * DEEP / 3);
    }
}
