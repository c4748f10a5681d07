//! Trees coded bare, with no text, as in section 5 of Tarhio, "On Compression of Parse Trees".
//! These codes are for measuring, and no archive holds them.

mod huffman;

use super::{Chooser, Frame, Lpn, Ppm, PpmSettings, Site};
use crate::coder::{Coder, Corrupt};
use crate::grammar::{Grammar, NonterminalId, ProductionId, Shape, Symbol};

/// The left parses of any number of texts in one grammar, end to end.
#[derive(Clone, Copy)]
pub struct Forest<'a> {
    pub grammar: &'a Grammar,
    pub productions: &'a [ProductionId],
}

impl Forest<'_> {
    /// The GPN sequence, insignificant productions included.
    pub fn global_numbers(self) -> Vec<u8> {
        numbers(self.productions.iter().map(|production| production.index()))
    }

    /// The LPN sequence.
    pub fn local_numbers(self) -> Vec<u8> {
        numbers(self.choices().map(|(_, alternative)| alternative))
    }

    /// The LPN sequence in a static Huffman code for each nonterminal, after those codes' lengths.
    pub fn huffman(self) -> Vec<u8> {
        huffman::encode(self)
    }

    /// LPN coding. The code has been decoded and found right.
    pub fn lpn(self) -> Result<Vec<u8>, Corrupt> {
        self.checked(|| Lpn::new(self.grammar))
    }

    /// PPM coding. The code has been decoded and found right.
    pub fn ppm(self, settings: PpmSettings) -> Result<Vec<u8>, Corrupt> {
        self.checked(|| Ppm::new(self.grammar, settings))
    }

    /// The significant productions, each as its nonterminal and its place among the alternatives.
    fn choices(self) -> impl Iterator<Item = (NonterminalId, usize)> {
        let grammar = self.grammar;
        let significant = self
            .productions
            .iter()
            .filter(|&&id| grammar.is_significant(id));
        significant.map(|&id| (grammar.production(id).left, grammar.alternative(id)))
    }

    fn checked<C: Chooser>(self, model: impl Fn() -> C) -> Result<Vec<u8>, Corrupt> {
        let mut encoder = Coder::encoder();
        self.code(&mut encoder, model())?;
        let code = encoder.finish();
        self.code(&mut Coder::decoder(&code), model())?;
        Ok(code)
    }

    /// Shows `chooser` the sites that the walk with text would. A decoder is held to the trees.
    fn code(self, coder: &mut Coder, mut chooser: impl Chooser) -> Result<(), Corrupt> {
        let (grammar, mut path) = (self.grammar, Vec::new());
        for &production in self.productions {
            let is_next_round = advance(grammar, &mut path);
            let site = Site {
                grammar,
                nonterminal: grammar.production(production).left,
                path: &path,
            };
            let actual = grammar.alternative(production);
            let given = if coder.is_decoding() { 0 } else { actual };
            if chooser.choose(coder, &site, given)? != actual {
                return Err(Corrupt("a tree does not come back"));
            }
            path.truncate(path.len() - usize::from(is_next_round));
            path.push(Frame {
                production,
                branch: 0,
            });
        }
        Ok(())
    }
}

/// Moves the path on to the next nonterminal, and says whether that is a loop's next round.
fn advance(grammar: &Grammar, path: &mut Vec<Frame>) -> bool {
    while let Some(frame) = path.last_mut() {
        let production = grammar.production(frame.production);
        while let Some(&symbol) = production.right.get(usize::from(frame.branch)) {
            frame.branch += 1;
            if let Symbol::Nonterminal(next) = symbol {
                return next == production.left
                    && usize::from(frame.branch) == production.right.len()
                    && grammar.nonterminal(next).shape == Shape::Loop;
            }
        }
        path.pop();
    }
    false
}

/// One byte for each number below 248, two up to 2039, and otherwise three.
fn numbers(sequence: impl Iterator<Item = usize>) -> Vec<u8> {
    let mut bytes = Vec::new();
    for number in sequence {
        match number {
            0..248 => bytes.push(number as u8),
            248..2040 => bytes.extend((number as u16 - 248 + (248 << 8)).to_be_bytes()),
            _ => bytes.extend([255, (number >> 8) as u8, number as u8]),
        }
    }
    bytes
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::Language;

    /// G1, with its productions in the order of the paper's Figure 1.
    const G1: &str = r#"grammar;
        pub Z: () = "i" ":=" E;
        E: () = { E "+" T, T };
        T: () = { T "*" F, F };
        F: () = { "(" E ")", "i" };"#;

    #[test]
    fn the_papers_example_has_its_sequences() {
        let language = Language::load("g1", G1, None).unwrap();
        let forest = Forest {
            grammar: language.grammar(),
            productions: &language.parse(b"i := i * (i + i)").tree.productions,
        };
        let digits = |bytes: Vec<u8>| String::from_iter(bytes.iter().map(|n| char::from(b'1' + n)));
        assert_eq!(digits(forest.global_numbers()), "134576235757");
        assert_eq!(digits(forest.local_numbers()), "21221122222");
    }

    #[test]
    fn large_numbers_take_more_bytes() {
        let bytes = numbers([247, 248, 2039, 2040].into_iter());
        assert_eq!(bytes, [247, 248, 0, 254, 255, 255, 7, 248]);
    }
}
