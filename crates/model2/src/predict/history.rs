//! The texts of all open tokens so far, each followed by a zero. Match models point into it.

/// So many zeros come first. Thus 0 is no token's start, and any position can be compared with
/// those before it.
const PADDING: usize = 64;
/// A word that can be offered whole is shorter than this.
const LONGEST_WORD: usize = 255;
/// [`History::common_length`] looks no further.
pub const VERIFIED: u32 = 32;

/// A token's text in the history.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Word {
    /// 0 for no word.
    pub start: u32,
    /// A hash of the text, which tells most words apart.
    pub tag: u16,
}

pub struct History(Vec<u8>);

impl History {
    pub fn new(total: usize) -> History {
        let mut bytes = Vec::with_capacity(PADDING + total + total / 8);
        bytes.resize(PADDING, 0);
        History(bytes)
    }

    #[inline(always)]
    pub fn len(&self) -> u32 {
        self.0.len() as u32
    }

    /// 0 beyond the end.
    #[inline(always)]
    pub fn byte(&self, at: u32) -> u8 {
        self.0.get(at as usize).copied().unwrap_or(0)
    }

    #[inline(always)]
    pub fn since(&self, start: u32) -> &[u8] {
        self.0.get(start as usize..).unwrap_or_default()
    }

    #[inline(always)]
    pub fn push(&mut self, byte: u8) {
        self.0.push(byte);
    }

    /// The last 48 bytes, in groups of eight. The latest is the highest of the last group.
    #[inline(always)]
    pub fn last(&self) -> [u64; 6] {
        let groups = self.0.last_chunk::<48>().unwrap_or(&[0; 48]).as_chunks().0;
        std::array::from_fn(|group| u64::from_le_bytes(groups[group]))
    }

    pub fn extend(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    #[inline(always)]
    pub fn repeat(&mut self, start: u32, length: usize) {
        let start = start as usize;
        // Copying a fixed length needs no call.
        match self.since(start as u32).first_chunk::<24>() {
            Some(&bytes) if length <= bytes.len() => {
                let end = self.0.len() + length;
                self.0.extend_from_slice(&bytes);
                self.0.truncate(end);
            }
            _ => self.0.extend_from_within(start..start + length),
        }
    }

    /// The text from `start` to the end of its token, if that is near.
    #[inline(always)]
    pub fn word(&self, start: u32) -> Option<&[u8]> {
        let rest = self.since(start);
        let mut length = 0;
        while let Some(&chunk) = rest[length..]
            .first_chunk()
            .filter(|_| length < LONGEST_WORD)
        {
            if let more @ ..8 = before_zero(chunk) {
                return Some(&rest[..length + more as usize]);
            }
            length += 8;
        }
        let more = rest[length..].iter().take(7).position(|&byte| byte == 0)?;
        Some(&rest[..length + more])
    }

    /// The bytes from `at` to the end of its token, up to 8.
    #[inline(always)]
    pub fn rest_of_word(&self, at: u32) -> u32 {
        self.since(at)
            .first_chunk()
            .map_or(0, |&bytes| before_zero(bytes))
    }

    /// How many bytes before `at` are the same as the last ones, up to [`VERIFIED`].
    #[inline(always)]
    pub fn common_length(&self, at: u32) -> u32 {
        common_suffix(self.0.get(..at as usize).unwrap_or_default(), &self.0)
    }
}

/// How many bytes at their ends are the same, up to [`VERIFIED`]. It is 0 if either is shorter.
#[inline(always)]
pub fn common_suffix(earlier: &[u8], latest: &[u8]) -> u32 {
    let Some((earlier, latest)) = earlier.last_chunk::<32>().zip(latest.last_chunk::<32>()) else {
        return 0;
    };
    let mut length = 0;
    for (earlier, latest) in earlier.as_chunks().0.iter().zip(latest.as_chunks().0).rev() {
        let difference = u64::from_le_bytes(*earlier) ^ u64::from_le_bytes(*latest);
        length += difference.leading_zeros() / 8;
        if difference != 0 {
            break;
        }
    }
    length
}

/// How many of the bytes come before a zero.
#[inline(always)]
fn before_zero(bytes: [u8; 8]) -> u32 {
    let bytes = u64::from_le_bytes(bytes);
    (bytes.wrapping_sub(0x0101_0101_0101_0101) & !bytes & 0x8080_8080_8080_8080).trailing_zeros()
        / 8
}

/// A hash of a token's text as it is, and one without its letter case.
#[inline(always)]
pub fn hashes(text: &[u8]) -> (u32, u32) {
    let mix =
        |sum: u64, bytes: u64| (sum.rotate_left(26) ^ bytes).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let (chunks, rest) = text.as_chunks();
    let half = |bytes: &[u8; 4]| u64::from(u32::from_be_bytes(*bytes));
    // The rest as a big-endian number after a 1, from pieces that may overlap.
    let last = match (rest.first_chunk().zip(rest.last_chunk()), rest.len() as u32) {
        (Some((head, tail)), length) => (1 << 32 | half(head)) << (8 * (length - 4)) | half(tail),
        (None, _) => (rest.iter()).fold(1, |last, &byte| last << 8 | u64::from(byte)),
    };
    let (mut exact, mut folded) = (0, 0);
    for bytes in chunks
        .iter()
        .map(|&chunk| u64::from_le_bytes(chunk))
        .chain([last])
    {
        // A byte with bit 6 is a letter, or one of a few marks.
        (exact, folded) = (
            mix(exact, bytes),
            mix(folded, bytes | bytes >> 1 & 0x2020_2020_2020_2020),
        );
    }
    ((exact >> 32) as u32, (folded >> 32) as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_end_at_their_zero_and_matches_are_measured_backwards() {
        let mut history = History::new(0);
        let start = history.len();
        history.extend(b"a rather long word\0ab\0ng word");
        assert_eq!(history.word(start), Some(&b"a rather long word"[..]));
        assert_eq!(history.word(start + 19), Some(&b"ab"[..]));
        assert_eq!(history.word(start + 22), None);
        assert_eq!(history.common_length(start + 18), 7);
    }

    #[test]
    fn only_the_second_hash_ignores_case() {
        let (upper, lower) = (hashes(b"WriteLongLine"), hashes(b"writelongline"));
        assert!(upper.0 != lower.0 && upper.1 == lower.1);
        assert_ne!(hashes(b"x1").1, hashes(b"x2").1);
    }
}
