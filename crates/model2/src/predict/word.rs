//! The word model: it cuts the bytes into parts (words, numbers, and the humps of camel case), and
//! keeps the facts of the last bytes and parts.

use std::hint::select_unpredictable;

use synz_coder::hash;

use crate::engine::Spec;
use crate::fact::{Fact, Facts};
use crate::spell::{After, Keyboard};

const OTHER: u8 = 0;
const PUNCTUATION: u8 = 1;
const SPACE: u8 = 2;
const LINE_END: u8 = 3;
const DIGIT: u8 = 4;
const HIGH: u8 = 5;
const LOWER: u8 = 6;
const UPPER: u8 = 7;

/// Below 8. The classes from 4 on make up parts.
#[inline(always)]
pub fn class_of(byte: u8) -> u8 {
    static CLASSES: [u8; 256] = {
        let mut classes = [OTHER; 256];
        let mut byte = 0;
        while byte < 256 {
            classes[byte] = match byte as u8 {
                b'.' | b',' | b';' | b':' | b'!' | b'?' => PUNCTUATION,
                b' ' | b'_' | b'\t' => SPACE,
                b'\n' | 0 => LINE_END,
                b'0'..=b'9' => DIGIT,
                0x80.. => HIGH,
                b'a'..=b'z' => LOWER,
                b'A'..=b'Z' => UPPER,
                _ => OTHER,
            };
            byte += 1;
        }
        classes
    };
    CLASSES[usize::from(byte)]
}

#[inline(always)]
pub fn is_in_part(byte: u8) -> bool {
    class_of(byte) >= DIGIT
}

#[inline(always)]
fn extended(part: u32, byte: u8) -> u32 {
    let folded = byte | u8::from(class_of(byte) == UPPER) << 5;
    (part.rotate_left(7) ^ u32::from(folded)).wrapping_mul(0x2C1B_3C6D)
}

/// The part that is being spelled.
#[derive(Debug, Clone, Copy, Default)]
pub struct Part {
    /// Without letter case. It is 0 between parts.
    pub hash: u32,
    pub length: u32,
    last: u8,
    class: u8,
    /// The capitals in a row that it ends with, up to 2.
    capitals: u8,
}

impl Part {
    /// Moves on over a byte, and returns the hash of the part that this ends, or 0.
    #[inline(always)]
    pub fn push(&mut self, byte: u8) -> u32 {
        /// For each class, a byte with a bit for each class that it goes on from.
        const GOES_ON: u64 =
            u64::from_le_bytes([0, 0, 0, 0, 1 << DIGIT, 7 << HIGH, 7 << HIGH, 1 << UPPER]);
        let class = class_of(byte);
        let goes_on = (GOES_ON >> (class % 8 * 8 + self.class % 8) & 1) as u32;
        let (ended, mut stem) = (self.hash & goes_on.wrapping_sub(1), self.hash * goes_on);
        let mut length = self.length * goes_on;
        if self.capitals > 1 && class == LOWER {
            // The last of several capitals turns out to start a word: `XMLFile`.
            (stem, length) = (extended(0, self.last), 1);
        }
        let is_in_part = u32::from(class >= DIGIT);
        (self.hash, self.length) = (extended(stem, byte) * is_in_part, length + is_in_part);
        self.capitals = (self.capitals % 2 + self.capitals / 2 + 1) * u8::from(class == UPPER);
        (self.last, self.class) = (byte, class);
        ended
    }
}

#[derive(Debug, Clone, Default)]
pub struct WordModel {
    pub part: Part,
    /// The last two parts, the later one first.
    earlier: [u32; 2],
    first: u32,
    /// The word so far, and the last one. A word is a run of parts and underscores.
    words: [u32; 2],
    /// The last eight bytes of the text, the latest lowest.
    pub tail: u64,
    pub prefix: u32,
    pub length: u32,
    pub keyboard: Keyboard,
    after: After,
    /// Capitals since the last small letter, up to 3.
    capitals: u8,
    /// The continuation bytes that a UTF-8 sequence still lacks, and whether it is a Latin letter.
    lacking: u8,
    is_latin: bool,
    /// Three bits for the class of each byte, and for that of each run.
    classes: u32,
    shape: u32,
    field: u32,
}

impl WordModel {
    /// Starts a token after the bytes `tail`. `earlier` stands for the last two parts and the last word.
    #[inline(always)]
    pub fn begin(&mut self, tail: u64, after: After, is_name: bool, earlier: [u32; 3]) {
        *self = WordModel {
            earlier: [earlier[0], earlier[1]],
            words: [0, earlier[2]],
            tail,
            after,
            keyboard: Keyboard {
                is_name,
                ..Keyboard::default()
            },
            ..WordModel::default()
        };
    }

    /// The tree of the next symbol, and the number of its alphabet, which is below 16.
    #[inline(always)]
    pub fn alphabet(&self) -> (After, u32) {
        match (self.keyboard.is_shifted, self.part.class) {
            (false, _) => (self.after, self.after as u32),
            // A hump starts as a word after a space does.
            (true, LOWER) => (After::Gap, After::Gap as u32),
            (true, UPPER) => (After::Letter, 5),
            (true, _) => (After::Gap, 6),
        }
    }

    /// What the next token begins with, if it goes on from this one as prose does.
    #[inline(always)]
    pub fn earlier_after_space(&self) -> [u32; 3] {
        let word = if self.words[0] == 0 {
            self.words[1]
        } else {
            self.words[0]
        };
        match self.part.hash {
            0 => [self.earlier[0], self.earlier[1], word],
            part => [part, self.earlier[0], word],
        }
    }

    /// Sets the facts that the network reads.
    #[inline(always)]
    pub fn publish<S: Spec>(&self, facts: &mut Facts) {
        let mut set = |fact: Fact, value: u32| {
            if S::FACTS.has(fact) {
                facts[fact] = value;
            }
        };
        let Part {
            hash, last, class, ..
        } = self.part;
        let is_mark = (hash == 0) & (class != SPACE) & (self.length > 0);
        let mut parts = [
            select_unpredictable(is_mark, last.into(), hash),
            self.earlier[0],
            self.earlier[1],
        ];
        if self.keyboard.is_shifted && class != UPPER && hash != 0 {
            parts = [0, hash, self.earlier[0]];
        }
        set(Fact::Part, parts[0]);
        set(Fact::Part1, parts[1]);
        set(Fact::Part2, parts[2]);
        let folded = self.tail | self.tail >> 1 & 0x2020_2020_2020_2020;
        let upper = |bytes: u64| (bytes.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32;
        set(Fact::Order1, self.tail as u32 & 0xff);
        set(Fact::Order2, self.tail as u32 & 0xffff);
        set(Fact::Order3, upper(folded & 0xff_ffff));
        set(Fact::Order4, upper(folded & 0xffff_ffff));
        set(Fact::Order6, upper(folded & 0xffff_ffff_ffff));
        set(Fact::Order8, upper(folded));
        set(Fact::Prefix, self.prefix);
        set(Fact::Length, self.length.min(31));
        set(
            Fact::Word,
            select_unpredictable(self.words[0] == 0, last.into(), self.words[0]),
        );
        set(Fact::Word1, self.words[1]);
        set(Fact::FirstPart, self.first);
        set(Fact::Classes, self.classes % 512);
        set(Fact::Shape, self.shape % (1 << 15));
        set(Fact::Field, self.field << 4 | self.part.length.min(15));
    }

    /// Moves on over bytes of which only the token's prefix takes note.
    #[inline(always)]
    pub fn skip(&mut self, bytes: &[u8]) {
        self.prefix = bytes
            .iter()
            .fold(self.prefix, |prefix, &byte| hash(prefix, byte.into()));
        self.length += bytes.len() as u32;
    }

    #[inline(always)]
    pub fn push<S: Spec>(&mut self, byte: u8) {
        let (class, before) = (class_of(byte), self.part.class);
        let ended = self.part.push(byte);
        self.earlier = [
            select_unpredictable(ended != 0, ended, self.earlier[0]),
            select_unpredictable(ended != 0, self.earlier[0], self.earlier[1]),
        ];
        self.tail = self.tail << 8 | u64::from(byte);
        self.skip(&[byte]);
        self.classes = self.classes << 3 | u32::from(class);
        if S::FACTS.has(Fact::Shape) {
            self.shape = select_unpredictable(
                class == before,
                self.shape,
                self.shape << 3 | u32::from(class),
            );
        }
        if S::FACTS.has(Fact::FirstPart) {
            let first = select_unpredictable(self.first == 0, ended, self.first);
            self.first = select_unpredictable(class == LINE_END, 0, first);
        }
        if S::FACTS.has_either(Fact::Word, Fact::Word1) {
            let ([word, last], goes_on) = (self.words, (class >= DIGIT) | (byte == b'_'));
            self.words = [
                select_unpredictable(goes_on, extended(word, byte), 0),
                select_unpredictable(goes_on | (word == 0), last, word),
            ];
        }
        if S::FACTS.has(Fact::Field) {
            // A sign, a point and a separator each count differently.
            let marks = (self.field >> 8 << 2 | u32::from(class) & 3) << 8 & 0xf_ff00;
            let field = select_unpredictable(class < DIGIT, self.field & 0xff | marks, self.field);
            self.field = select_unpredictable(class >= LOWER, byte.into(), field);
        }
        let capitals = (self.capitals + u8::from(class == UPPER)).min(3);
        self.capitals = capitals * u8::from(class != LOWER);
        (self.keyboard.caps_lock, self.keyboard.is_shifted) = (self.capitals == 3, false);
        const AFTER: [After; 8] = {
            use After::*;
            [Gap, Gap, Gap, Gap, Digit, Lead, Letter, Letter]
        };
        self.after = match class {
            HIGH => self.push_high(byte, before),
            _ if self.after == After::Script && class == SPACE => After::Script,
            _ => AFTER[usize::from(class % 8)],
        };
    }

    fn push_high(&mut self, byte: u8, before: u8) -> After {
        if byte >= 0xc0 {
            self.lacking = byte.leading_ones() as u8 - 1;
            self.is_latin = byte < 0xc9 || byte == 0xe2;
        } else {
            self.lacking = self.lacking.saturating_sub(1) * u8::from(before == HIGH);
            // Vietnamese.
            self.is_latin |= self.tail as u16 & 0xfffe == 0xe1ba;
        }
        match self.lacking {
            1.. => After::Lead,
            0 if self.is_latin => After::Letter,
            0 => After::Script,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn last_part(text: &str) -> u32 {
        let mut part = Part::default();
        for byte in text.bytes() {
            part.push(byte);
        }
        part.hash
    }

    #[test]
    fn a_word_is_the_same_part_in_every_style() {
        for styled in [
            "the file",
            "openFile",
            "open_file",
            "OPEN_FILE",
            "XMLFile",
            "2file",
        ] {
            assert_eq!(last_part(styled), last_part("file"), "{styled}");
        }
        assert_ne!(last_part("profile"), last_part("file"));
    }
}
