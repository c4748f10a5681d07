//! The texts of all open tokens so far, and what is known of each distinct one.

use std::ops::{Index, IndexMut, Range};

use synz_coder::{Table, hash, prefetch};

/// Beyond this many words, the oldest give up their numbers.
const MAX_WORDS: u32 = 1 << 19;
const PROBES: usize = 4;

/// A word's number. All that were ever given out stay valid.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct WordId(pub u32);

impl WordId {
    /// No word. Its entry is empty and is never changed.
    pub const NONE: WordId = WordId(0);
}

#[derive(Debug, Clone, Copy, Default)]
#[repr(align(32))]
pub struct Word {
    start: u32,
    length: u32,
    /// Hashes of the text, with and without letter case.
    pub exact: u32,
    pub folded: u32,
    /// The token after its last use.
    pub last_use: u32,
    /// The sites of its last use and of its first.
    pub site: u16,
    pub role: u16,
    /// A hash of the word after its first use.
    pub mate: u16,
    /// The initials of its first two parts, without letter case.
    pub initials: [u8; 2],
    pub uses: u16,
    pub class: u8,
}

impl Word {
    /// Where its text is in [`Lexicon::bytes`].
    pub fn range(&self) -> Range<usize> {
        self.start as usize..(self.start + self.length) as usize
    }
}

/// The hash of a text that is `prefix` and one more byte; that of the empty text is 0.
#[inline(always)]
pub fn extend(prefix: u32, byte: u8) -> u32 {
    (prefix ^ u32::from(byte))
        .wrapping_add(0x100)
        .wrapping_mul(0x2F0B_4C47)
        .rotate_left(13)
}

pub fn exact_hash(text: &[u8]) -> u32 {
    text.iter().copied().fold(0, extend)
}

fn folded_hash(text: &[u8]) -> u32 {
    text.iter().map(u8::to_ascii_lowercase).fold(0, extend)
}

/// The first byte, and the first after it that begins a part; the first again if there is none.
fn initials(text: &[u8]) -> [u8; 2] {
    let first = text.first().copied().unwrap_or(0);
    let begins = |pair: &&[u8]| pair[1].is_ascii_uppercase() || !pair[0].is_ascii_alphanumeric();
    let second = text
        .windows(2)
        .take(4)
        .find(begins)
        .map_or(first, |pair| pair[1]);
    [first, second].map(|byte| byte.to_ascii_lowercase())
}

pub struct Lexicon {
    /// Every text that was spelled, each followed by a 0.
    pub bytes: Vec<u8>,
    words: Vec<Word>,
    newest: u32,
    index: Table<u32>,
}

impl Lexicon {
    pub fn new(total_len: usize) -> Lexicon {
        let mut bytes = Vec::with_capacity(total_len / 2);
        bytes.push(0);
        let entries = (total_len / 16).clamp(256, 2 * MAX_WORDS as usize);
        Lexicon {
            bytes,
            words: vec![Word::default()],
            newest: 0,
            index: Table::new(entries),
        }
    }

    #[inline(always)]
    pub fn text(&self, id: WordId) -> &[u8] {
        &self.bytes[self[id].range()]
    }

    /// Asks for a word's entry, which will soon be wanted.
    #[inline(always)]
    pub fn prefetch(&self, id: WordId) {
        prefetch(&self.words, id.0 as usize);
    }

    /// The id, if a word has it.
    #[inline(always)]
    pub fn valid(&self, id: u32) -> Option<WordId> {
        (1..self.words.len())
            .contains(&(id as usize))
            .then_some(WordId(id))
    }

    fn bucket(&self, exact: u32) -> Range<usize> {
        let start = self
            .index
            .index(hash(exact, 0))
            .min(self.index.len() - PROBES);
        start..start + PROBES
    }

    pub fn find(&self, text: &[u8], exact: u32) -> Option<WordId> {
        let mut ids = self.index[self.bucket(exact)]
            .iter()
            .filter_map(|&id| self.valid(id));
        ids.find(|&id| self[id].exact == exact && self.text(id) == text)
    }

    /// The word for a text that was not spelled.
    pub fn add(&mut self, text: &[u8]) -> WordId {
        self.find(text, exact_hash(text)).unwrap_or_else(|| {
            self.bytes.extend(text);
            self.intern(self.bytes.len() - text.len())
        })
    }

    /// The word for the text from `start` to the end of `bytes`, which is then closed.
    pub fn intern(&mut self, start: usize) -> WordId {
        let text = &self.bytes[start..];
        let exact = exact_hash(text);
        let id = self.find(text, exact).unwrap_or_else(|| {
            let text = &self.bytes[start..];
            let word = Word {
                length: text.len() as u32,
                exact,
                folded: folded_hash(text),
                initials: initials(text),
                ..Word::default()
            };
            self.newest = self.newest % MAX_WORDS + 1;
            match self.words.get_mut(self.newest as usize) {
                Some(oldest) => *oldest = word,
                None => self.words.push(word),
            }
            let bucket = self.bucket(exact);
            let ids = self.index[bucket].iter_mut();
            if let Some(stalest) =
                ids.min_by_key(|id| (**id != 0, self.words[**id as usize].last_use))
            {
                *stalest = self.newest;
            }
            WordId(self.newest)
        });
        self[id].start = start as u32;
        self.bytes.push(0);
        id
    }
}

impl Index<WordId> for Lexicon {
    type Output = Word;

    #[inline(always)]
    fn index(&self, id: WordId) -> &Word {
        &self.words[id.0 as usize]
    }
}

impl IndexMut<WordId> for Lexicon {
    #[inline(always)]
    fn index_mut(&mut self, id: WordId) -> &mut Word {
        &mut self.words[id.0 as usize]
    }
}
