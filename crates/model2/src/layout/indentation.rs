//! The indentation of a line: one of a few that are likely, or else a distance from the line on
//! which the enclosing construct began.

use synz_coder::{Coder, hash, reduce};

use super::{Anchor, Blank};
use crate::engine::Forecast;
use crate::fact::Fact;
use crate::symbols::{Detail, Number, Symbols};

const SLOTS: usize = 1 << 10;
/// The number of likely indentations, which is also the lane for any other.
const LIKELY: usize = 8;

pub struct Indentation {
    /// That of the present line.
    pub present: Blank,
    /// What a nested line usually adds, and how often in a row that was so, up to 3.
    unit: (Blank, u8),
    /// For a site and the kind of a token, what its last line added to the anchor's.
    steps: Box<[Blank; SLOTS]>,
}

impl Indentation {
    pub fn new() -> Indentation {
        Indentation {
            present: Blank::NONE,
            unit: (Blank::spaces(4), 0),
            steps: Box::new([Blank::NONE; SLOTS]),
        }
    }

    pub fn begin_text(&mut self) {
        (self.present, self.unit.1) = (Blank::NONE, self.unit.1.min(1));
    }

    /// `column` is the one that the coming token's site last had.
    pub fn code(
        &mut self,
        symbols: &mut Symbols,
        coder: &mut Coder,
        actual: Blank,
        anchor: Anchor,
        column: u8,
    ) -> Blank {
        let facts = &mut symbols.engine.facts;
        let slot = reduce(
            hash(anchor.site, facts[Fact::Next] ^ facts[Fact::Gap] & 8),
            SLOTS,
        );
        let reaching = |column: u8| Blank {
            spaces: column.wrapping_sub(anchor.indent.tabs),
            ..anchor.indent
        };
        let likely: [Blank; LIKELY] = [
            anchor.indent,
            anchor.indent.plus(self.unit.0),
            self.present,
            reaching(anchor.bracket),
            anchor.indent.plus(self.steps[slot]),
            self.present.plus(self.unit.0),
            Blank::NONE,
            reaching(column),
        ];
        let first = |blank: Blank| likely.iter().take_while(|&&other| other != blank).count();
        let kinds = likely
            .iter()
            .fold(1 << LIKELY, |kinds, &blank| kinds | 1 << first(blank));
        facts[Fact::Alignment] = (first(likely[2]) * 5 + first(likely[4])) as u32 * 8
            + u32::from(kinds >> 3 & 1)
            + 2 * u32::from(anchor.indent == Blank::NONE)
            + 4 * u32::from(self.unit.1 > 0);

        let kind = symbols.indentation(coder, first(actual) as u32, kinds);
        let blank = match likely.get(kind as usize) {
            Some(&blank) => blank,
            None => self.code_distance(symbols, coder, actual, anchor.indent),
        };
        let step = blank.minus(anchor.indent);
        self.steps[slot] = step;
        if self.present == anchor.indent && step != Blank::NONE && step.len() <= 8 && kind != 3 {
            self.unit = match self.unit {
                (unit, run) if unit == step => (unit, (run + 1).min(3)),
                (unit, run @ 2..) => (unit, run - 1),
                _ => (step, 1),
            };
        }
        self.present = blank;
        blank
    }

    fn code_distance(
        &self,
        symbols: &mut Symbols,
        coder: &mut Coder,
        actual: Blank,
        base: Blank,
    ) -> Blank {
        let mut code = |detail, of: fn(Blank) -> u8| {
            let distance = |blank: Blank| zigzag(of(blank.minus(base)));
            let doubled = base.plus(self.unit.0).plus(self.unit.0);
            let expected = [doubled, self.present.minus(self.unit.0)];
            let expected = expected.map(|blank| Forecast::new(distance(blank), 21));
            let number = Number {
                value: distance(actual),
                count: 256,
            };
            unzigzag(symbols.detail(coder, detail, number, expected))
        };
        let tabs = code(Detail::IndentTabs, |blank| blank.tabs);
        let spaces = code(Detail::IndentSpaces, |blank| blank.spaces);
        base.plus(Blank { tabs, spaces })
    }
}

/// Numbers a wrapping difference 0, -1, 1, -2, ...
fn zigzag(difference: u8) -> u32 {
    let signed = i32::from(difference as i8);
    (signed << 1 ^ signed >> 31) as u32
}

fn unzigzag(number: u32) -> u8 {
    (number >> 1 ^ (number & 1).wrapping_neg()) as u8
}
