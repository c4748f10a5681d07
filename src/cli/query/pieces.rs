//! Counting in a file that an archive has cut into blocks.
//!
//! Each piece was parsed alone, and so lacks the nodes that were open where it began. The pieces
//! are joined and parsed again. To bound the memory, finished rounds of lists are counted and
//! dropped from time to time, which leaves a short text that has the same nodes open.

use std::ops::Range;

use crate::grammar::{Grammar, Shape, Symbol};
use crate::lambda::query::{Allowance, HEADER_ROWS, LabelPath, QueryError};
use crate::syntax::{Language, Tree};

/// The most memory that parsing takes for a byte of text.
const MEMORY_PER_BYTE: u64 = 32;
/// Recovery at the end of a piece may have misread this many bytes before it.
const MARGIN: usize = 1 << 10;

pub struct Pieces<'a> {
    pub path: LabelPath,
    memory_limit: u64,
    /// Without one, each piece counts by itself.
    pub language: Option<&'a Language>,
    pieces: usize,
    sum_of_pieces: u64,
    text: Vec<u8>,
    /// The count in what has been dropped from `text`.
    dropped: u64,
}

impl<'a> Pieces<'a> {
    pub fn new(path: LabelPath, allowance: Allowance) -> Self {
        Pieces {
            path,
            memory_limit: allowance.memory_for(0),
            language: None,
            pieces: 0,
            sum_of_pieces: 0,
            text: Vec::new(),
            dropped: 0,
        }
    }

    /// Takes the next piece, with the count in its own tree.
    pub fn push(
        &mut self,
        language: Option<&'a Language>,
        text: &[u8],
        count: u64,
    ) -> Result<(), QueryError> {
        self.language = self.language.or(language);
        self.pieces += 1;
        self.sum_of_pieces += count;
        let Some(language) = self.language else {
            return Ok(());
        };
        let room = (self.memory_limit / MEMORY_PER_BYTE) as usize;
        if !self.text.is_empty() && self.text.len() + text.len() > room {
            let tree = language.parse(&self.text).tree;
            let before = self
                .path
                .count_in_tree(language.grammar(), &self.text, &tree);
            let settled = self.text.len().saturating_sub(MARGIN);
            let rounds = finished_rounds(language.grammar(), &tree, settled);
            let kept = if language.grammar().has_header {
                HEADER_ROWS
            } else {
                0
            };
            self.text = without(&self.text, &rounds[kept.min(rounds.len())..]);
            if self.text.len() > room / 2 {
                return Err(QueryError::Memory(self.memory_limit));
            }
            self.dropped += before.saturating_sub(self.count_text(language));
        }
        self.text.extend(text);
        Ok(())
    }

    pub fn count(self) -> u64 {
        match self.language {
            Some(language) if self.pieces > 1 => self.dropped + self.count_text(language),
            _ => self.sum_of_pieces,
        }
    }

    fn count_text(&self, language: &Language) -> u64 {
        let tree = language.parse(&self.text).tree;
        self.path
            .count_in_tree(language.grammar(), &self.text, &tree)
    }
}

/// The bytes of the outermost rounds of loops after which a token starts before `settled`.
fn finished_rounds(grammar: &Grammar, tree: &Tree, settled: usize) -> Vec<Range<usize>> {
    let start_of = |token: usize| {
        let token = tree.tokens.get(token).filter(|token| !token.is_missing())?;
        Some(token.start as usize).filter(|&start| start < settled)
    };
    let (mut productions, mut tokens) = (tree.productions.iter(), 0);
    let mut rounds: Vec<Range<usize>> = Vec::new();
    let root = [Symbol::Nonterminal(grammar.start)];
    // What is left of each production and, if it is a round, where that began.
    let mut open = vec![(&root[..], None)];
    while let Some((symbols, round)) = open.pop() {
        let Some((symbol, rest)) = symbols.split_first() else {
            continue;
        };
        if !rest.is_empty() {
            open.push((rest, round));
        } else if let Some((start, end)) = round.zip(start_of(tokens)) {
            rounds.truncate(rounds.partition_point(|earlier| earlier.start < start));
            rounds.push(start..end);
        }
        if let Symbol::Terminal(_) = symbol {
            tokens += 1;
        } else if let Some(&production) = productions.next() {
            let production = grammar.production(production);
            let is_round = grammar.nonterminal(production.left).shape == Shape::Loop;
            open.push((&production.right, start_of(tokens).filter(|_| is_round)));
        }
    }
    rounds
}

fn without(text: &[u8], ranges: &[Range<usize>]) -> Vec<u8> {
    let (mut kept, mut from) = (Vec::<u8>::new(), 0);
    for range in ranges {
        kept.extend(&text[from..range.start]);
        // Two words must not become one.
        let sides = kept.last().zip(text.get(range.end));
        if sides.is_some_and(|(a, b)| a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric()) {
            kept.push(b' ');
        }
        from = range.end;
    }
    kept.extend(&text[from..]);
    kept
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::builtin;

    #[test]
    fn a_file_is_followed_in_little_memory_wherever_it_is_cut() {
        let element = "<b k='1'>text<c/><b><c>more</c></b></b>\n";
        let member = r#"{"c": 1, "b": {"c": [1, 2]}, "d": "x"},"#;
        let routine = "procedure p; begin x := 1; if x > 0 then begin y := 2; z := 3 end end;\n";
        let mut rng = fastrand::Rng::with_seed(1);
        for (name, path, [head, unit, tail]) in [
            ("xml", "/a/b/c", ["<a>", element, "</a>"]),
            (
                "csv",
                "uses",
                ["Tools\ntool,uses,kept\n", "\"hoe, long\",12,shed\n", ""],
            ),
            ("json", "/a/b/c", [r#"{"a": ["#, member, "1]}"]),
            (
                "pascal",
                "Statement",
                ["program p;\n", routine, "begin end."],
            ),
        ] {
            let (language, path) = (builtin(name), LabelPath::parse(path.as_bytes()).unwrap());
            let text = [head, &unit.repeat(1000), tail].concat().into_bytes();
            let tree = language.unwrap().parse(&text).tree;
            let whole = path.count_in_tree(language.unwrap().grammar(), &text, &tree);
            let (steps, memory) = (None, Some(4096 * MEMORY_PER_BYTE));
            let mut pieces = Pieces::new(path, Allowance { steps, memory });
            for piece in text.chunks(rng.usize(500..1500)) {
                pieces.push(language, piece, 0).unwrap();
            }
            assert!(whole >= 1000 && pieces.text.len() <= 4096, "{name}");
            assert_eq!(pieces.count(), whole, "{name}");
        }
    }
}
