//! Deterministic transducers for searching a string and replacing in it.

use super::QueryError;
use super::machine::{Machine, Piece, Rule, State};
use super::matcher::Matcher;
use crate::{ConstId, Names, PlainTree, Spelled, intern};

/// What a string is made of.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Letters {
    /// UTF-8 characters and stray bytes. A constant with a longer name is several of them.
    Characters,
    /// Words and separators, each a whole constant.
    Words,
}

type Letter = Box<[u8]>;

impl Letters {
    fn of_text(self, text: &[u8]) -> Vec<Letter> {
        let mut chain = match self {
            Letters::Characters => PlainTree::from_text(text),
            Letters::Words => PlainTree::from_words(text),
        };
        chain.symbols.pop();
        let names = chain
            .symbols
            .iter()
            .map(|&id| &chain.constants[id as usize]);
        names.cloned().collect()
    }
}

/// A pattern, and the constants of the string in which it is sought.
pub struct Search<'a> {
    matcher: Matcher<Letter>,
    letters: Letters,
    constants: &'a Names,
}

impl<'a> Search<'a> {
    pub fn new(pattern: &[u8], letters: Letters, constants: &'a Names) -> Self {
        Search {
            matcher: Matcher::new(letters.of_text(pattern)),
            letters,
            constants,
        }
    }

    /// In letters.
    pub fn pattern_length(&self) -> usize {
        self.matcher.pattern.len()
    }

    /// The letters of a link, or nothing for the leaf.
    fn read(&self, symbol: ConstId, rank: u32) -> Result<Option<Vec<Letter>>, QueryError> {
        let name = &self.constants[symbol as usize];
        match (rank, self.letters) {
            (0, _) => Ok(None),
            (1, Letters::Characters) => Ok(Some(self.letters.of_text(name))),
            (1, Letters::Words) => Ok(Some(vec![name.clone()])),
            _ => Err(QueryError::NoString(Spelled(name).to_string(), rank)),
        }
    }

    fn next(&self, state: State, letter: &Letter) -> State {
        self.matcher.next(state, |known| known == letter)
    }
}

/// Accepts at the end of the first match, with the letters up to there as its weight.
pub struct UpToFirst<'a>(pub Search<'a>);

impl Machine for UpToFirst<'_> {
    fn rules(&mut self, state: State, symbol: ConstId, rank: u32) -> Result<Vec<Rule>, QueryError> {
        let (search, mut state, mut weight) = (&self.0, state, 0);
        for letter in search.read(symbol, rank)?.unwrap_or_default() {
            if !search.matcher.has_matched(state) {
                (state, weight) = (search.next(state, &letter), weight + 1);
            }
        }
        Ok(match (search.matcher.has_matched(state), rank) {
            (true, _) => vec![Rule::tally(weight, vec![None; rank as usize])],
            (false, 0) => Vec::new(),
            (false, _) => vec![Rule::tally(weight, vec![Some(state)])],
        })
    }
}

/// Gives each match the weight 1.
pub struct Occurrences<'a>(pub Search<'a>);

impl Machine for Occurrences<'_> {
    fn rules(&mut self, state: State, symbol: ConstId, rank: u32) -> Result<Vec<Rule>, QueryError> {
        let (search, mut state, mut weight) = (&self.0, state, 0);
        let Some(letters) = search.read(symbol, rank)? else {
            // The empty pattern matches once more than there are letters.
            let weight = u32::from(search.pattern_length() == 0);
            return Ok(vec![Rule::tally(weight, Vec::new())]);
        };
        for letter in letters {
            state = search.next(state, &letter);
            weight += u32::from(search.matcher.has_matched(state));
        }
        Ok(vec![Rule::tally(weight, vec![Some(state)])])
    }
}

/// Replaces matches from the left, without overlap. Letters that may begin one are held back.
pub struct Replacement<'a> {
    search: Search<'a>,
    replacement: Vec<Letter>,
    /// The output's alphabet.
    pub written: Names,
}

impl<'a> Replacement<'a> {
    /// The pattern is not empty.
    pub fn new(search: Search<'a>, replacement: &[u8]) -> Self {
        Replacement {
            replacement: search.letters.of_text(replacement),
            search,
            written: Names::default(),
        }
    }

    /// A leaf that shared its name with a link would have no simple type.
    fn leaf(&self, symbol: ConstId) -> Vec<u8> {
        let mut name = self.search.constants[symbol as usize].to_vec();
        while self.replacement.iter().any(|letter| **letter == name) {
            name.push(b'\'');
            while self.search.constants.contains(&name[..]) {
                name.push(b'\'');
            }
        }
        name
    }
}

impl Machine for Replacement<'_> {
    fn rules(&mut self, state: State, symbol: ConstId, rank: u32) -> Result<Vec<Rule>, QueryError> {
        let (search, mut state) = (&self.search, state);
        let mut text = search.matcher.pattern[..state as usize].to_vec();
        let (children, last) = if let Some(letters) = search.read(symbol, rank)? {
            for letter in letters {
                state = search.next(state, &letter);
                text.push(letter);
                if search.matcher.has_matched(state) {
                    text.splice(text.len() - state as usize.., self.replacement.clone());
                    state = 0;
                }
            }
            text.truncate(text.len() - state as usize);
            (vec![Some(state)], Piece::Child(0))
        } else {
            let leaf = self.leaf(symbol);
            let symbol = intern(&mut self.written, &leaf);
            (
                Vec::new(),
                Piece::Node {
                    symbol,
                    children: 0,
                },
            )
        };
        let links = text.iter().map(|letter| Piece::Node {
            symbol: intern(&mut self.written, letter),
            children: 1,
        });
        let output = links.chain([last]).collect();
        Ok(vec![Rule { children, output }])
    }
}
