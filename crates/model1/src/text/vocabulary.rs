//! A prior's word frequencies: single tokens in byte order, searched where they lie.

use std::ops::Range;

/// A longer token, or one with white space in it, is no word: a prior holds no passages.
pub const MAX_WORD: usize = 64;

pub fn is_word(text: &[u8]) -> bool {
    (2..=MAX_WORD).contains(&text.len()) && !text.iter().any(u8::is_ascii_whitespace)
}

/// Stored as a count, each word's end in three bytes, each word's grade, and the words. It is not
/// checked on loading: nonsense gives useless words, and no failure.
#[derive(Debug, Clone, Copy, Default)]
pub struct Vocabulary<'a> {
    ends: &'a [[u8; 3]],
    /// The magnitude of the number of files that had the word.
    grades: &'a [u8],
    letters: &'a [u8],
}

impl<'a> Vocabulary<'a> {
    /// What a word takes beside its letters.
    pub const OVERHEAD: usize = 4;

    pub fn from_bytes(bytes: &'a [u8]) -> Option<Self> {
        let (count, rest) = bytes.split_first_chunk()?;
        let count = u32::from_le_bytes(*count) as usize;
        let (ends, rest) = rest.split_at_checked(count.checked_mul(3)?)?;
        let (grades, letters) = rest.split_at_checked(count)?;
        Some(Vocabulary {
            ends: ends.as_chunks().0,
            grades,
            letters,
        })
    }

    /// `words` are distinct, each with its grade, and have under 16 MiB of letters.
    pub fn to_bytes(mut words: Vec<(&[u8], u8)>) -> Vec<u8> {
        words.sort_unstable();
        let mut bytes = (words.len() as u32).to_le_bytes().to_vec();
        let mut end = 0;
        for (word, _) in &words {
            end += word.len() as u32;
            bytes.extend(&end.to_le_bytes()[..3]);
        }
        bytes.extend(words.iter().map(|&(_, grade)| grade));
        bytes.extend(words.iter().flat_map(|&(word, _)| word));
        bytes
    }

    pub fn all(&self) -> Range<usize> {
        0..self.grades.len()
    }

    pub fn word(&self, index: usize) -> &'a [u8] {
        let end = |&[a, b, c]: &[u8; 3]| u32::from_le_bytes([a, b, c, 0]) as usize;
        let start = index
            .checked_sub(1)
            .map_or(0, |before| end(&self.ends[before]));
        self.letters
            .get(start..end(&self.ends[index]))
            .unwrap_or_default()
    }

    pub fn grade(&self, index: usize) -> u8 {
        self.grades[index]
    }

    /// The words of `range`, which agree before `place`, that have `byte` there.
    pub fn narrow(&self, range: Range<usize>, place: usize, byte: u8) -> Range<usize> {
        let first_from = |Range { mut start, mut end }: Range<usize>, least: u16| {
            while start < end {
                let middle = start.midpoint(end);
                match self.word(middle).get(place) {
                    Some(&found) if u16::from(found) >= least => end = middle,
                    _ => start = middle + 1,
                }
            }
            start
        };
        let start = first_from(range.clone(), byte.into());
        start..first_from(start..range.end, u16::from(byte) + 1)
    }

    /// The commonest word of `range` that is `wanted`.
    pub fn commonest(&self, range: Range<usize>, wanted: impl Fn(&[u8]) -> bool) -> Option<usize> {
        let grades = &self.grades[range.clone()];
        let mut ceiling = u8::MAX;
        // Each pass is a plain maximum, which is vectorised, and nearly always the first is enough.
        loop {
            let best = grades
                .iter()
                .map(|&grade| if grade < ceiling { grade } else { 0 })
                .max();
            ceiling = best.filter(|&best| best > 0)?;
            const CHUNK: usize = 32;
            for (start, chunk) in range.clone().step_by(CHUNK).zip(grades.chunks(CHUNK)) {
                if chunk
                    .iter()
                    .fold(false, |has, &grade| has | (grade == ceiling))
                {
                    let mut graded = (start..).zip(chunk).filter(|&(_, &grade)| grade == ceiling);
                    if let Some((index, _)) = graded.find(|&(index, _)| wanted(self.word(index))) {
                        return Some(index);
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_prefix_leads_to_its_commonest_word() {
        let words = [
            ("Sender", 9),
            ("Self", 12),
            ("Se", 1),
            ("Result", 20),
            ("Size", 15),
        ];
        let bytes =
            Vocabulary::to_bytes(words.map(|(word, grade)| (word.as_bytes(), grade)).into());
        let vocabulary = Vocabulary::from_bytes(&bytes).unwrap();
        let range = vocabulary.narrow(vocabulary.narrow(vocabulary.all(), 0, b'S'), 1, b'e');
        let best = |refused: &[u8]| {
            let index = vocabulary.commonest(range.clone(), |word| word != refused);
            index.map(|index| vocabulary.word(index))
        };
        assert_eq!(best(b""), Some(&b"Self"[..]));
        assert_eq!(best(b"Self"), Some(&b"Sender"[..]));
        assert!(vocabulary.narrow(range, 2, b'x').is_empty());
    }
}
