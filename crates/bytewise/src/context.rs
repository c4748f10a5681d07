//! What the bytes so far come to, as contexts for the next.

use std::hint::select_unpredictable;

/// A byte's shape is `a` if it can be part of a name or a number, and otherwise the byte itself.
static SHAPES: [u8; 256] = {
    let (mut shapes, mut index) = ([0; 256], 0);
    while index < 256 {
        let byte = index as u8;
        let is_in_word = byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii();
        shapes[index] = if is_in_word { b'a' } else { byte };
        index += 1;
    }
    shapes
};

#[derive(Debug, Clone, Copy, Default)]
pub struct Contexts {
    /// The last eight bytes, with the latest lowest.
    bytes: u64,
    /// The last eight shapes without repeats, likewise.
    shapes: u64,
    word: u32,
}

impl Contexts {
    #[inline(always)]
    pub fn then(self, byte: u8) -> Contexts {
        let shape = SHAPES[usize::from(byte)];
        let goes_on = shape == self.shapes as u8;
        let word = select_unpredictable(goes_on, self.word, 0);
        Contexts {
            bytes: self.bytes << 8 | u64::from(byte),
            shapes: select_unpredictable(goes_on, self.shapes, self.shapes << 8 | u64::from(shape)),
            word: word.rotate_left(5) ^ u32::from(byte | 0x20),
        }
    }

    /// The last `count` bytes, from 1 to 8, with the latest lowest.
    #[inline(always)]
    pub fn order(self, count: u32) -> u64 {
        self.bytes & u64::MAX >> (64 - 8 * count)
    }

    /// The last `count` shapes without repeats: `a(a, a` after `max(left, ri`. In a record they
    /// tell the field, and in code the construct.
    #[inline(always)]
    pub fn skeleton(self, count: u32) -> u64 {
        self.shapes & u64::MAX >> (64 - 8 * count)
    }

    /// A hash of the bytes since the shape last changed, without their case: a word, a number or
    /// an indentation, as far as it has come.
    #[inline(always)]
    pub fn word(self) -> u64 {
        self.word.into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(text: &str) -> Contexts {
        text.bytes().fold(Contexts::default(), Contexts::then)
    }

    #[test]
    fn a_skeleton_leaves_out_the_words() {
        let skeleton = after("max(left,   ri").skeleton(6);
        assert_eq!(skeleton.to_be_bytes(), *b"\0\0a(a, a");
    }

    #[test]
    fn a_word_is_the_same_in_any_place_and_case() {
        assert_eq!(after("(Left").word(), after("x = left").word());
        assert_ne!(after("(left").word(), after("(cleft").word());
    }
}
