//! Finding a word among the keywords. A table keeps the generated lexers small: a hundred keywords
//! in either case would make a thousand states.

use crate::grammar::Keyword;

pub struct Keywords {
    keywords: Vec<Keyword>,
    /// Indices into `keywords`, by open addressing. A power of two, and mostly empty.
    slots: Vec<Option<u16>>,
}

impl Keywords {
    pub fn new(keywords: Vec<Keyword>) -> Self {
        let mut slots = vec![None; (8 * keywords.len() + 1).next_power_of_two()];
        let mask = slots.len() - 1;
        for (keyword, index) in keywords.iter().zip(0..) {
            let mut slot = hash(&keyword.text) & mask;
            while slots[slot].is_some() {
                slot = (slot + 1) & mask;
            }
            slots[slot] = Some(index);
        }
        Self { keywords, slots }
    }

    /// The lexical rule of the keyword that `word` is in this mode. `word` is not empty.
    #[inline]
    pub fn find(&self, word: &[u8], mode: u16) -> Option<u16> {
        let mut slot = hash(word);
        loop {
            let keyword = &self.keywords[usize::from(self.slots[slot & (self.slots.len() - 1)]?)];
            let is_same = match keyword.case_blind {
                true => word.eq_ignore_ascii_case(&keyword.text),
                false => word == keyword.text,
            };
            if is_same && keyword.modes >> mode & 1 == 1 {
                return Some(keyword.rule);
            }
            slot += 1;
        }
    }
}

/// Of the length and three letters, whatever their case.
#[inline]
fn hash(word: &[u8]) -> usize {
    let len = word.len();
    let letters = [word[0], word[len / 2], word[len - 1]].map(|letter| letter | 0x20);
    let key = u32::from_le_bytes([letters[0], letters[1], letters[2], len as u8]);
    (key.wrapping_mul(0x9e37_79b1) >> 17) as usize
}
