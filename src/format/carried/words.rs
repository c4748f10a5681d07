//! The words of a table's keywords and names: those of the `vocabulary`, and then the new ones.

use std::sync::LazyLock;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::vocabulary::{KEYWORDS, MARKS, NAME_PARTS, NUMBERS, SYNONYMS};

/// An index into the vocabulary, or beyond it into the new words.
pub type WordId = usize;

/// How a word is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Case {
    AsItIs,
    Capitalised,
    Upper,
    /// Only a keyword can be.
    Blind,
}

impl Case {
    pub const ALL: [Case; 4] = [Case::AsItIs, Case::Capitalised, Case::Upper, Case::Blind];

    /// The case of a text, and the word of which that makes it.
    pub fn of(text: &[u8]) -> (Case, Vec<u8>) {
        let lower = text.to_ascii_lowercase();
        match Case::ALL.into_iter().find(|it| it.applied(&lower) == text) {
            Some(case) => (case, lower),
            None => (Case::AsItIs, text.into()),
        }
    }

    pub fn applied(self, word: &[u8]) -> Vec<u8> {
        let capitals = [0, 1, word.len(), 0][self as usize].min(word.len());
        [&word[..capitals].to_ascii_uppercase(), &word[capitals..]].concat()
    }
}

#[derive(Debug, Clone, Copy)]
pub enum Usage {
    Terminal,
    Name,
}

/// The tiers of a word that is not in a list, and of a new one. Those below are by its rank.
const UNLISTED: usize = 7;
const NEW: usize = 8;
/// How many [`Word::tier`] gives.
pub const TIERS: usize = 2 * (NEW + 1) + 1;

#[derive(Clone, Copy)]
pub struct Word {
    /// The first of its synonyms.
    pub meaning: WordId,
    pub is_mark: bool,
    /// Whether it may have letters.
    pub has_case: bool,
    /// These three are by [`Usage`].
    ranks: [usize; 2],
    pub is_used: [bool; 2],
    /// Whether a word with this one for its meaning has been used.
    is_meant: [bool; 2],
}

struct Vocabulary {
    texts: IndexSet<Vec<u8>, FxBuildHasher>,
    words: Vec<Word>,
}

static VOCABULARY: LazyLock<Vocabulary> = LazyLock::new(|| {
    let mut all = Vocabulary {
        texts: IndexSet::default(),
        words: Vec::new(),
    };
    (0..NUMBERS).for_each(|number| _ = all.id(&number.to_string()));
    for (list, usage) in [(MARKS, 0), (KEYWORDS, 0), (NAME_PARTS, 1)] {
        for (rank, text) in (0u32..).zip(list.split_ascii_whitespace()) {
            let id = all.id(text);
            let tier = &mut all.words[id].ranks[usage];
            *tier = ((rank / 8 + 1).ilog2() as usize).min(*tier);
        }
    }
    for group in SYNONYMS.split(',') {
        let ids = Vec::from_iter(group.split_ascii_whitespace().map(|text| all.id(text)));
        ids.iter().for_each(|&id| all.words[id].meaning = ids[0]);
    }
    all
});

impl Vocabulary {
    fn id(&mut self, text: &str) -> WordId {
        let (id, is_new) = self.texts.insert_full(text.into());
        self.words.extend(is_new.then(|| Word {
            is_mark: !text.contains(char::is_alphanumeric),
            has_case: text.contains(char::is_alphabetic),
            ..Word::new(id, UNLISTED)
        }));
        id
    }
}

impl Word {
    fn new(id: WordId, rank: usize) -> Word {
        Word {
            meaning: id,
            is_mark: false,
            has_case: true,
            ranks: [rank; 2],
            is_used: [false; 2],
            is_meant: [false; 2],
        }
    }
}

/// The words that one table can use.
pub struct Words {
    pub all: Vec<Word>,
    /// A decoder has them empty until they are spelled.
    pub new: Vec<Vec<u8>>,
}

impl Words {
    pub fn new() -> Self {
        Words {
            all: VOCABULARY.words.clone(),
            new: Vec::new(),
        }
    }

    pub fn find(&self, text: &[u8]) -> Option<WordId> {
        let new = || Some(VOCABULARY.words.len() + self.new.iter().position(|it| it == text)?);
        VOCABULARY.texts.get_index_of(text).or_else(new)
    }

    pub fn text(&self, id: WordId) -> &[u8] {
        let new = || &self.new[id - VOCABULARY.words.len()];
        VOCABULARY.texts.get_index(id).unwrap_or_else(new)
    }

    pub fn add(&mut self, text: Vec<u8>) -> WordId {
        self.new.push(text);
        self.all.push(Word::new(self.all.len(), NEW));
        self.all.len() - 1
    }

    /// The meaning that other tables can know: 0 for all new words, and else more.
    pub fn common_meaning(&self, id: WordId) -> usize {
        VOCABULARY.words.get(id).map_or(0, |word| word.meaning + 1)
    }

    pub fn note(&mut self, id: WordId, usage: Usage) {
        let meaning = self.all[id].meaning;
        self.all[id].is_used[usage as usize] = true;
        self.all[meaning].is_meant[usage as usize] = true;
    }

    /// By whether it has been used so, or else by its rank and whether a synonym has.
    pub fn tier(&self, id: WordId, usage: Usage) -> usize {
        let (word, usage) = (&self.all[id], usage as usize);
        match word.is_used[usage] {
            true => TIERS - 1,
            false => 2 * word.ranks[usage] + usize::from(self.all[word.meaning].is_meant[usage]),
        }
    }

    /// Takes the first word of a name: `XMLList2` has `xml`, `list` and `2`, and `Binops` has `bin`,
    /// `op` and `s`.
    pub fn take_part(&self, name: &mut &[u8]) -> Option<(Case, Vec<u8>)> {
        let run = |from: usize, test: fn(&u8) -> bool| {
            from + name[from..].iter().take_while(|it| test(it)).count()
        };
        let is_lower = |byte: &u8| byte.is_ascii_lowercase() || !byte.is_ascii();
        let whole = match run(0, u8::is_ascii_uppercase) {
            _ if name.is_empty() => return None,
            0 => run(0, is_lower).max(run(0, u8::is_ascii_digit)).max(1),
            1 => run(1, is_lower),
            end => end - usize::from(run(end, is_lower) > end),
        };
        let lower = name[..whole].to_ascii_lowercase();
        let is_known = |text: &[u8]| self.find(text).is_some();
        let is_rest = |text: &[u8]| {
            let singular = text.strip_suffix(b"s").unwrap_or(text);
            singular.is_empty() || singular.len() > 1 && (is_known(text) || is_known(singular))
        };
        let mut cuts = (2..=whole.min(32)).rev();
        let cut = cuts.find(|&cut| is_known(&lower[..cut]) && is_rest(&lower[cut..]));
        Some(Case::of(name.split_off(..cut.unwrap_or(whole))?))
    }
}
