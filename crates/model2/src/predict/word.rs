//! The word model: it cuts the bytes into parts (words, numbers, and the humps of camel case), and
//! keeps the facts of the last bytes and parts.

use synz_coder::hash;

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
    let folded = byte | u8::from(byte.is_ascii_uppercase()) << 5;
    (part.rotate_left(7) ^ u32::from(folded)).wrapping_mul(0x2C1B_3C6D)
}

/// The part that is being spelled.
#[derive(Debug, Clone, Copy, Default)]
pub struct Part {
    /// Without letter case. It is 0 between parts.
    pub hash: u32,
    pub length: u32,
    last: u8,
    /// The capitals in a row that it ends with.
    capitals: u8,
}

impl Part {
    /// Moves on over a byte, and returns the hash of the part that this ends, or 0.
    #[inline(always)]
    pub fn push(&mut self, byte: u8) -> u32 {
        let (class, before) = (class_of(byte), class_of(self.last));
        let goes_on = match class {
            LOWER | HIGH => before >= HIGH,
            UPPER | DIGIT => before == class,
            _ => false,
        };
        let ended = if goes_on { 0 } else { self.hash };
        (self.hash, self.length) = match class {
            // The last of several capitals turns out to start a word: `XMLFile`.
            LOWER if self.capitals > 1 => (extended(extended(0, self.last), byte), 2),
            DIGIT.. if goes_on => (extended(self.hash, byte), self.length + 1),
            DIGIT.. => (extended(0, byte), 1),
            _ => (0, 0),
        };
        self.capitals = if class == UPPER {
            self.capitals.saturating_add(1)
        } else {
            0
        };
        self.last = byte;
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
    /// Capitals since the last small letter.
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
    /// Starts a token after the bytes `tail`. Prose goes on from the parts of the prose before it.
    #[inline(always)]
    pub fn begin(&mut self, tail: u64, after: After, is_name: bool, earlier: Option<[u32; 2]>) {
        *self = WordModel {
            earlier: earlier.unwrap_or(self.earlier),
            words: [0, earlier.map_or(self.words[1], |[token, _]| token)],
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
        match (self.keyboard.is_shifted, class_of(self.part.last)) {
            (false, _) => (self.after, self.after as u32),
            // A hump starts as a word after a space does.
            (true, LOWER) => (After::Gap, After::Gap as u32),
            (true, UPPER) => (After::Letter, 5),
            (true, _) => (After::Gap, 6),
        }
    }

    /// The last part that has ended.
    #[inline(always)]
    pub fn last_part(&self) -> u32 {
        self.earlier[0]
    }

    #[inline(always)]
    pub fn publish(&self, facts: &mut Facts) {
        let is_hump =
            self.keyboard.is_shifted && class_of(self.part.last) != UPPER && self.part.length > 0;
        let last = self.part.last;
        [facts[Fact::Part], facts[Fact::Part1], facts[Fact::Part2]] = match self.part.hash {
            part if is_hump => [0, part, self.earlier[0]],
            0 if class_of(last) != SPACE => [last.into(), self.earlier[0], self.earlier[1]],
            part => [part, self.earlier[0], self.earlier[1]],
        };
        let folded = self.tail | self.tail >> 1 & 0x2020_2020_2020_2020;
        let upper = |bytes: u64| (bytes.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32;
        facts[Fact::Order1] = self.tail as u32 & 0xff;
        facts[Fact::Order2] = self.tail as u32 & 0xffff;
        facts[Fact::Order3] = folded as u32 & 0xff_ffff;
        facts[Fact::Order4] = folded as u32;
        facts[Fact::Order6] = upper(folded & 0xffff_ffff_ffff);
        facts[Fact::Order8] = upper(folded);
        facts[Fact::Prefix] = self.prefix;
        facts[Fact::Length] = self.length.min(31);
        [facts[Fact::Word], facts[Fact::Word1]] = [
            if self.words[0] == 0 {
                last.into()
            } else {
                self.words[0]
            },
            self.words[1],
        ];
        facts[Fact::FirstPart] = self.first;
        facts[Fact::Classes] = self.classes % 512;
        facts[Fact::Shape] = self.shape % (1 << 15);
        facts[Fact::Field] = self.field << 4 | self.part.length.min(15);
    }

    #[inline(always)]
    pub fn push(&mut self, byte: u8) {
        let class = class_of(byte);
        let ended = self.part.push(byte);
        if ended != 0 {
            self.earlier = [ended, self.earlier[0]];
            self.first = if self.first == 0 { ended } else { self.first };
        }
        self.words = match self.words {
            [word, last] if class >= DIGIT || byte == b'_' => [extended(word, byte), last],
            [0, last] => [0, last],
            [word, _] => [0, word],
        };
        self.tail = self.tail << 8 | u64::from(byte);
        self.prefix = hash(self.prefix, byte.into());
        self.length += 1;
        let is_same_run = self.classes % 8 == class.into();
        self.shape = if is_same_run {
            self.shape
        } else {
            self.shape << 3 | u32::from(class)
        };
        self.classes = self.classes << 3 | u32::from(class);
        self.keyboard.is_shifted = false;
        self.after = match class {
            LOWER | UPPER => {
                self.capitals = if class == UPPER {
                    self.capitals.saturating_add(1)
                } else {
                    0
                };
                self.keyboard.caps_lock = self.capitals >= 3;
                self.field = byte.into();
                After::Letter
            }
            DIGIT => After::Digit,
            HIGH => self.push_high(byte),
            SPACE if self.after == After::Script => After::Script,
            _ => {
                // A sign, a point and a separator each count differently.
                self.field = self.field & 0xff
                    | (self.field >> 8 << 2 | u32::from(class) & 3) << 8 & 0xf_ff00;
                self.first = if class == LINE_END { 0 } else { self.first };
                After::Gap
            }
        };
        self.lacking = if class == HIGH { self.lacking } else { 0 };
    }

    fn push_high(&mut self, byte: u8) -> After {
        if byte >= 0xc0 {
            self.lacking = byte.leading_ones() as u8 - 1;
            self.is_latin = byte < 0xc9 || byte == 0xe2;
        } else {
            self.lacking = self.lacking.saturating_sub(1);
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
