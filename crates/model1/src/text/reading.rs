//! The facts of a token that is being spelled: its last bytes, parts and shape.

use synz_coder::hash;

use super::alphabet::{After, Alphabet};
use super::facts::{Fact, Facts};
use super::lexicon::extend;

const LOWER: u8 = 1;
const UPPER: u8 = 2;
const DIGIT: u8 = 3;
const SPACE: u8 = 4;
const LINE_END: u8 = 5;
const MARK: u8 = 6;
const WIDE: u8 = 7;

static CLASSES: [u8; 256] = {
    let mut classes = [MARK; 256];
    let mut byte = 0;
    while byte < 256 {
        classes[byte] = match byte as u8 {
            b'a'..=b'z' => LOWER,
            b'A'..=b'Z' => UPPER,
            b'0'..=b'9' => DIGIT,
            b' ' | b'\t' => SPACE,
            b'\n' | b'\r' => LINE_END,
            0x80.. => WIDE,
            _ => MARK,
        };
        byte += 1;
    }
    classes
};

/// Splits a text into parts: words, numbers, and the pieces of `camelCase`, `TName` and `snake_case`.
#[derive(Debug, Clone, Copy, Default)]
pub struct Parts {
    /// A hash of the part so far, without letter case, and its length; 0 between parts.
    pub hash: u32,
    pub length: u32,
    /// The classes of the last bytes, three bits each.
    classes: u32,
    last: u8,
}

impl Parts {
    /// Returns the part that ended before this byte, or 0.
    #[inline(always)]
    pub fn push(&mut self, byte: u8) -> u32 {
        let (before, earlier) = (self.classes as u8 & 7, (self.classes >> 3) as u8 & 7);
        let is_point = byte == b'.' && before == DIGIT;
        let class = if is_point {
            DIGIT
        } else {
            CLASSES[usize::from(byte)]
        };
        let is_part = matches!(class, LOWER | UPPER | DIGIT | WIDE);
        let goes_on =
            is_part && (class == before || class != UPPER && class != DIGIT && before != DIGIT);
        let mut ended = 0;
        if !goes_on {
            (ended, self.hash, self.length) = (self.hash, 0, 0);
        } else if (earlier, before, class) == (UPPER, UPPER, LOWER) {
            // The last capital turns out to have begun this part.
            (ended, self.hash, self.length) =
                (self.hash, extend(0, self.last.to_ascii_lowercase()), 1);
        }
        if is_part {
            self.hash = extend(self.hash, byte.to_ascii_lowercase());
            self.length += 1;
        }
        (self.classes, self.last) = (self.classes << 3 | u32::from(class), byte);
        ended
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Reading {
    pub parts: Parts,
    /// The last two whole parts. They carry over from one token to the next.
    earlier: [u32; 2],
    /// The last bytes, as they are and without letter case.
    pub exact: u32,
    folded: u64,
    pub prefix: u32,
    pub length: u32,
    column: u32,
    /// One byte for each of the last runs of a class; a mark stands for itself.
    shape: u32,
    field: u32,
    /// A bit for each recent letter, set for a capital.
    capitals: u8,
    /// The bytes that a UTF-8 character still lacks.
    lacking: u8,
}

impl Reading {
    /// Starts a token at `column`.
    pub fn restart(&mut self, column: u32) {
        let ended = self.parts.push(0);
        self.end_part(ended);
        *self = Reading {
            earlier: self.earlier,
            column,
            ..Reading::default()
        };
    }

    #[inline(always)]
    fn end_part(&mut self, part: u32) {
        if part != 0 {
            self.earlier = [part, self.earlier[0]];
        }
    }

    #[inline(always)]
    pub fn push(&mut self, byte: u8, is_thorough: bool) {
        let class = CLASSES[usize::from(byte)];
        let ended = self.parts.push(byte);
        self.exact = self.exact << 8 | u32::from(byte);
        self.prefix = extend(self.prefix, byte);
        if matches!(class, LOWER | UPPER) {
            self.capitals = self.capitals << 1 | u8::from(class == UPPER);
            self.field = byte.into();
        }
        if is_thorough {
            self.end_part(ended);
            self.folded = self.folded << 8 | u64::from(byte.to_ascii_lowercase());
            self.length += 1;
            self.column = if class == LINE_END {
                0
            } else {
                self.column + 1
            };
            let run = if class == MARK { byte } else { class };
            if self.shape as u8 != run {
                self.shape = self.shape << 8 | u32::from(run);
                let is_number = class == DIGIT && (self.shape >> 8) as u8 != b'.';
                self.field = self.field.wrapping_add(u32::from(is_number) << 8);
            }
        }
        self.lacking = match byte {
            0xC2..=0xF4 => byte.leading_ones() as u8 - 1,
            0x80..=0xBF => self.lacking.saturating_sub(1),
            _ => 0,
        };
    }

    #[inline(always)]
    pub fn after(&self) -> After {
        match self.parts.classes as u8 & 7 {
            LOWER | UPPER => After::Letter,
            DIGIT => After::Digit,
            WIDE if self.lacking > 0 => After::Lead,
            WIDE => After::Wide,
            _ => After::Other,
        }
    }

    /// Within a word of capitals the cases are swapped, so that it shares the statistics of the
    /// same word in small letters.
    #[inline(always)]
    pub fn alphabet(&self) -> &'static Alphabet {
        Alphabet::new((self.capitals & 7 == 7) & (self.parts.classes as u8 & 7 == UPPER))
    }

    #[inline(always)]
    pub fn publish(&self, facts: &mut Facts, is_thorough: bool) {
        facts[Fact::Order1] = self.exact & 0xff;
        facts[Fact::Order2] = self.exact & 0xffff;
        facts[Fact::Prefix] = self.prefix;
        facts[Fact::Part] = if self.parts.length > 0 {
            self.parts.hash
        } else {
            self.exact & 0xff
        };
        if !is_thorough {
            return;
        }
        facts[Fact::Order3] = self.folded as u32 & 0xff_ffff;
        facts[Fact::Order4] = self.folded as u32;
        facts[Fact::Order6] = hash(self.folded as u32, (self.folded >> 32) as u32 & 0xffff);

        facts[Fact::Length] = self.length.min(31);
        [facts[Fact::Part1], facts[Fact::Part2]] = self.earlier;
        facts[Fact::Shape] = self.shape;
        facts[Fact::Classes] = self.parts.classes & 0x1ff;
        facts[Fact::Field] = self.field & 0xfff;
        facts[Fact::Column] = (self.column / 4).min(31);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn last_part(text: &str) -> u32 {
        let mut parts = Parts::default();
        text.bytes().for_each(|byte| _ = parts.push(byte));
        parts.hash
    }

    #[test]
    fn a_part_is_the_same_in_every_style_of_name() {
        for text in [
            "getForm",
            "TForm",
            "MAIN_FORM",
            "main-form",
            "the form",
            "x2form",
            "HTMLForm",
        ] {
            assert_eq!(last_part(text), last_part("form"), "{text}");
        }
        assert_ne!(last_part("platform"), last_part("form"));
    }
}
