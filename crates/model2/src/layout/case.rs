//! The letter case of a keyword that may have any.

use synz_coder::{Coder, reduce};

use crate::engine::Forecast;
use crate::fact::Fact;
use crate::symbols::{Detail, Number, Symbols};

const LOWER: u8 = 0;
const CAPITALISED: u8 = 1;
const UPPER: u8 = 2;
/// Each letter has its own symbol.
const MIXED: u8 = 3;

pub struct LetterCase {
    /// The last style of each keyword, and of any.
    styles: [u8; 256],
    last: u8,
    text: Vec<u8>,
}

fn is_capital(style: u8, index: usize) -> bool {
    style == UPPER || style == CAPITALISED && index == 0
}

impl LetterCase {
    pub fn new() -> LetterCase {
        LetterCase {
            styles: [LOWER; 256],
            last: LOWER,
            text: Vec::new(),
        }
    }

    /// The keyword `lower` as the text has it. `actual` is that, or empty when decoding.
    #[inline]
    pub fn code<'t>(
        &'t mut self,
        symbols: &mut Symbols,
        coder: &mut Coder,
        lower: &'t [u8],
        actual: &[u8],
    ) -> &'t [u8] {
        let fits = |style| {
            let mut letters = actual
                .iter()
                .enumerate()
                .filter(|(_, byte)| byte.is_ascii_alphabetic());
            letters.all(|(index, byte)| byte.is_ascii_uppercase() == is_capital(style, index))
        };
        let value = (LOWER..MIXED)
            .find(|&style| fits(style))
            .unwrap_or(MIXED)
            .into();
        let own = &mut self.styles[reduce(symbols.engine.facts[Fact::Next], 256)];
        let expected = [Forecast::new(*own, 23), Forecast::new(self.last, 23)];
        let style = symbols.detail(
            coder,
            Detail::LetterCase,
            Number { value, count: 4 },
            expected,
        ) as u8;
        (*own, self.last) = (style, style);
        if style == LOWER {
            return lower;
        }
        self.text.clear();
        for (index, &byte) in lower.iter().enumerate() {
            let is_upper = match style {
                MIXED if byte.is_ascii_lowercase() => {
                    symbols.engine.facts[Fact::Alignment] = index as u32;
                    let value = actual.get(index).is_some_and(u8::is_ascii_uppercase).into();
                    let expected = [Forecast::NONE; 2];
                    symbols.detail(coder, Detail::Capital, Number { value, count: 2 }, expected)
                        == 1
                }
                _ => is_capital(style, index),
            };
            self.text.push(if is_upper {
                byte.to_ascii_uppercase()
            } else {
                byte
            });
        }
        &self.text
    }
}
