//! The bytes being coded, with a margin on each side so that they can be read by the word, and
//! the hashing of them.

use synz_coder::LargeTable;

use crate::LONGEST_TEXT;

/// The most bytes that [`common_suffix`] compares.
pub const LONGEST_SUFFIX: u32 = 64;
/// The position of the first byte. There are zeros before it.
pub const START: usize = LONGEST_SUFFIX as usize + 8;
/// [`copy`] moves this many bytes at once, and the margin after the last byte has room for them.
const CHUNK: usize = 32;

/// An encoder's has all its bytes from the start. So nothing at or after the position being coded
/// may steer the model.
pub struct Text {
    memory: LargeTable<u8>,
    length: usize,
}

impl AsRef<[u8]> for Text {
    fn as_ref(&self) -> &[u8] {
        &self.memory[START..][..self.length]
    }
}

impl Text {
    /// The parts, one after another.
    pub fn of(parts: &[&[u8]]) -> Text {
        let mut text = Text::blank(parts.iter().map(|part| part.len()).sum());
        let mut position = START;
        for part in parts {
            text.memory[position..][..part.len()].copy_from_slice(part);
            position += part.len();
        }
        text
    }

    /// For a decoder to fill.
    pub fn blank(length: usize) -> Text {
        assert!(length <= LONGEST_TEXT);
        let memory = LargeTable::new(room(START + length + CHUNK));
        Text { memory, length }
    }

    pub fn memory(length: usize) -> usize {
        room(START + length + CHUNK)
    }

    pub fn length(&self) -> usize {
        self.length
    }

    pub fn with_margins(&mut self) -> &mut [u8] {
        &mut self.memory
    }
}

/// The bytes to ask for, for a table of so many. One that would strain the TLB gets whole huge
/// pages.
pub const fn room(bytes: usize) -> usize {
    const HUGE: usize = LargeTable::<u8>::HUGE;
    if bytes < HUGE / 8 {
        bytes
    } else {
        bytes.next_multiple_of(HUGE)
    }
}

/// The eight bytes before `position`, with the latest lowest.
#[inline(always)]
pub fn before(text: &[u8], position: usize) -> u64 {
    u64::from_be_bytes(*text[..position].last_chunk().expect("there is a margin"))
}

/// How many bytes before the two positions are the same.
#[inline(always)]
pub fn common_suffix(text: &[u8], first: usize, second: usize) -> u32 {
    for length in (0..LONGEST_SUFFIX as usize).step_by(8) {
        let difference = before(text, first - length) ^ before(text, second - length);
        if difference != 0 {
            return length as u32 + difference.trailing_zeros() / 8;
        }
    }
    LONGEST_SUFFIX
}

/// How many bytes from the two positions on are the same, up to `most`.
#[inline(always)]
pub fn common_prefix(text: &[u8], first: usize, second: usize, most: usize) -> usize {
    let from =
        |at: usize| u128::from_le_bytes(*text[at..].first_chunk().expect("there is a margin"));
    let mut length = 0;
    loop {
        let difference = from(first + length) ^ from(second + length);
        length += difference.trailing_zeros() as usize / 8;
        if difference != 0 || length >= most {
            return length.min(most);
        }
    }
}

/// Copies `length` bytes that end before `position` to there, and may overwrite some after them.
#[inline(always)]
pub fn copy(text: &mut [u8], source: usize, position: usize, length: usize) {
    let mut done = 0;
    while done < length {
        text.copy_within(source + done..source + done + CHUNK, position + done);
        done += CHUNK;
    }
}

/// A multiplicative hash. Its high bits are the best mixed.
#[inline(always)]
pub fn scatter(value: u64) -> u64 {
    value.wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

/// The high half of [`scatter`].
#[inline(always)]
pub fn hash(value: u64) -> u32 {
    (scatter(value) >> 32) as u32
}

/// An index from the high bits of a hash, for a table whose length is a power of two.
#[inline(always)]
pub fn home<T, const LENGTH: usize>(_table: &[T; LENGTH], hash: u32) -> usize {
    (hash >> (u32::BITS - LENGTH.ilog2())) as usize
}
