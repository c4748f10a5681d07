//! Finds a sequence within another, a letter at a time, as Knuth, Morris and Pratt do.

use super::machine::State;

/// A state is how many letters of the pattern have just been read.
#[derive(Debug, Clone)]
pub struct Matcher<Letter> {
    pub pattern: Vec<Letter>,
    /// For each state, the next to try when the letter is not the expected one. It expects another
    /// letter, so a chain of them is no longer than the logarithm of the pattern's length.
    fallbacks: Vec<Option<usize>>,
}

impl<Letter: PartialEq> Matcher<Letter> {
    pub fn new(pattern: Vec<Letter>) -> Self {
        let fallbacks = vec![None];
        let mut matcher = Matcher { pattern, fallbacks };
        let mut border = 0;
        for state in 1..=matcher.pattern.len() {
            let expected = matcher.pattern.get(state);
            let same = expected == Some(&matcher.pattern[border]);
            let fallback = if same {
                matcher.fallbacks[border]
            } else {
                Some(border)
            };
            matcher.fallbacks.push(fallback);
            if let Some(letter) = expected {
                border = matcher.next(border as State, |known| known == letter) as usize;
            }
        }
        matcher
    }

    /// The state after the letter that `is_read` recognises. Matches may overlap.
    pub fn next(&self, state: State, is_read: impl Fn(&Letter) -> bool) -> State {
        let mut tried = std::iter::successors(Some(state as usize), |&at| self.fallbacks[at]);
        let found = tried.find(|&at| self.pattern.get(at).is_some_and(&is_read));
        found.map_or(0, |at| at as State + 1)
    }

    pub fn has_matched(&self, state: State) -> bool {
        state as usize == self.pattern.len()
    }
}
