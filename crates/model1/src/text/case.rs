//! The letter case of a keyword.

use synz_coder::{AdaptiveBit, Coder, hash, reduce};

use super::facts::{Fact, magnitude};
use super::forecast::Forecast;
use super::symbols::{Detail, Symbols};

/// Whether the letter at a place is a capital, for lower, capitalised and upper case. Any other
/// mixture is one more style, coded letter by letter.
const STYLES: [fn(usize) -> bool; 3] = [|_| false, |place| place == 0, |_| true];

/// A keyword that has had one style this often in a row takes the cheap route.
const HABIT: u8 = 3;

pub struct Casing {
    /// For each keyword, its last style and how often it has had that in a row.
    habits: [(u8, u8); 256],
    holds: [AdaptiveBit; 16],
    mixed: [AdaptiveBit; 256],
    spelled: Vec<u8>,
}

impl Casing {
    pub fn new() -> Casing {
        Casing {
            habits: [(0, 0); 256],
            holds: [AdaptiveBit::expecting(64_500, 30); 16],
            mixed: [AdaptiveBit::default(); 256],
            spelled: Vec::new(),
        }
    }

    /// Codes `actual`, which is `lower` in some case, or empty when decoding.
    pub fn code<'s>(
        &'s mut self,
        symbols: &mut Symbols,
        coder: &mut Coder,
        lower: &'s [u8],
        actual: &[u8],
    ) -> &'s [u8] {
        let has_style = |is_capital: &fn(usize) -> bool| {
            let mut letters = actual
                .iter()
                .enumerate()
                .filter(|(_, byte)| byte.is_ascii_alphabetic());
            letters.all(|(place, letter)| letter.is_ascii_uppercase() == is_capital(place))
        };
        let style = match actual == lower || coder.is_decoding() {
            true => 0,
            false => STYLES.iter().position(has_style).unwrap_or(STYLES.len()) as u8,
        };
        let facts = &symbols.engine.facts;
        let (last, (habit, run)) = (
            facts[Fact::LastCase],
            &mut self.habits[facts[Fact::Key] as usize % 256],
        );
        let is_habit = *run >= HABIT && last == 5 * u32::from(*habit);
        let style = if is_habit
            && self.holds[magnitude((*run).into()) as usize % 16].code(coder, style == *habit)
        {
            *habit
        } else {
            let forecast = Forecast {
                value: (*habit).into(),
                strength: 4 + u32::from((*run).min(HABIT)) + u32::from(is_habit),
            };
            symbols.detail(
                coder,
                Detail::LetterCase,
                (style.into(), STYLES.len() as u32 + 1),
                forecast,
            ) as u8
        };
        (*habit, *run) = (
            style,
            if style == *habit {
                run.saturating_add(1)
            } else {
                1
            },
        );
        symbols.engine.facts[Fact::LastCase] = (4 * last + u32::from(style)) % 16;
        if style == 0 {
            return lower;
        }

        self.spelled.clear();
        self.spelled.extend(lower);
        for (place, letter) in self.spelled.iter_mut().enumerate() {
            let is_capital = match STYLES.get(style as usize) {
                Some(is_capital) => is_capital(place),
                None => {
                    let index = reduce(
                        hash(symbols.engine.facts[Fact::Key], place as u32),
                        self.mixed.len(),
                    );
                    self.mixed[index]
                        .code(coder, actual.get(place).is_some_and(u8::is_ascii_uppercase))
                }
            };
            if is_capital {
                letter.make_ascii_uppercase();
            }
        }
        &self.spelled
    }
}
