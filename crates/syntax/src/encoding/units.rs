//! The code units of a text, and the way from UTF-16 and UTF-32 to UTF-8 and back.

use std::borrow::Cow;

/// How much of a text is searched for the signs of wide units.
const SAMPLE: usize = 4096;
/// Stands before the four bytes of a unit of UTF-32 that is no character.
const ESCAPE: u8 = 0xff;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Units {
    /// UTF-8, Latin-1 or anything else.
    #[default]
    Bytes,
    Utf16Le,
    Utf16Be,
    Utf32Le,
    Utf32Be,
}

impl Units {
    /// UTF-32 comes first, since its mark can start as that of UTF-16 does.
    pub(super) const WIDE: [Units; 4] = [
        Units::Utf32Le,
        Units::Utf32Be,
        Units::Utf16Le,
        Units::Utf16Be,
    ];

    /// Judges by the start of a file: by its mark, or else by where the zero bytes stand. Text has
    /// few control characters, but for the `usual` ones.
    pub(super) fn detect(bytes: &[u8], candidates: &[Units], usual: &[u32]) -> Units {
        let start = &bytes[..bytes.len().min(SAMPLE)];
        let is_text = |units: &Units| {
            let values = || units.values(start);
            let ascii = values().filter(|unit| matches!(unit, 9..=13 | 32..=126));
            let controls = values().filter(|unit| matches!(unit, 0..=8 | 14..=31 | 0x110000..));
            let controls = controls.filter(|unit| !usual.contains(unit));
            let (marked, count) = (values().next() == Some(0xfeff), values().len());
            (marked || start.contains(&0) && ascii.count() * 2 > count)
                && controls.count() * 32 <= count
        };
        candidates.iter().copied().find(is_text).unwrap_or_default()
    }

    /// The bytes in a unit.
    pub fn width(self) -> usize {
        match self {
            Units::Bytes => 1,
            Units::Utf16Le | Units::Utf16Be => 2,
            Units::Utf32Le | Units::Utf32Be => 4,
        }
    }

    pub fn is_big_endian(self) -> bool {
        matches!(self, Units::Utf16Be | Units::Utf32Be)
    }

    /// One byte for each whole unit, with a letter for what is not ASCII.
    pub(super) fn skeleton(self, bytes: &[u8]) -> Cow<'_, [u8]> {
        if self == Units::Bytes {
            return Cow::Borrowed(bytes);
        }
        let ascii = |unit| if unit < 0x80 { unit as u8 } else { b'x' };
        self.values(bytes).map(ascii).collect()
    }

    fn values(self, bytes: &[u8]) -> impl ExactSizeIterator<Item = u32> {
        let append = |high: u32, &byte: &u8| high << 8 | u32::from(byte);
        let units = bytes.chunks_exact(self.width());
        units.map(move |unit| match self.is_big_endian() {
            true => unit.iter().fold(0, append),
            false => unit.iter().rfold(0, append),
        })
    }

    fn put(self, value: u32, output: &mut Vec<u8>) {
        match self.is_big_endian() {
            true => output.extend(&value.to_be_bytes()[4 - self.width()..]),
            false => output.extend(&value.to_le_bytes()[..self.width()]),
        }
    }

    /// Wide units as UTF-8, in which a lone surrogate of UTF-16 is written as if it were a character
    /// (WTF-8).
    pub(super) fn narrow(self, bytes: &[u8]) -> Vec<u8> {
        let (values, mut buffer) = (self.values(bytes), [0; 4]);
        let mut text = Vec::with_capacity(values.len());
        if self.width() == 4 {
            for value in values {
                match char::from_u32(value) {
                    Some(letter) => text.extend(letter.encode_utf8(&mut buffer).as_bytes()),
                    None => text.extend([ESCAPE].into_iter().chain(value.to_be_bytes())),
                }
            }
            return text;
        }
        for letter in char::decode_utf16(values.map(|value| value as u16)) {
            match letter.map_err(|lone| lone.unpaired_surrogate()) {
                Ok(letter) => text.extend(letter.encode_utf8(&mut buffer).as_bytes()),
                Err(lone) => text.extend([
                    0xed,
                    0x80 | (lone >> 6 & 0x3f) as u8,
                    0x80 | (lone & 0x3f) as u8,
                ]),
            }
        }
        text
    }

    /// The inverse of [`Units::narrow`].
    pub(super) fn widen(self, mut text: &[u8], output: &mut Vec<u8>) -> Option<()> {
        let mut put = |value| self.put(value, output);
        while let Some(chunk) = text.utf8_chunks().next() {
            match self.width() {
                4 => chunk.valid().chars().for_each(|letter| put(letter.into())),
                _ => chunk
                    .valid()
                    .encode_utf16()
                    .for_each(|unit| put(unit.into())),
            }
            text = match (self.width(), &text[chunk.valid().len()..]) {
                (_, []) => break,
                (2, &[0xed, high @ 0xa0..=0xbf, low @ 0x80..=0xbf, ref rest @ ..]) => {
                    put(0xd000 | u32::from(high & 0x3f) << 6 | u32::from(low & 0x3f));
                    rest
                }
                (4, [ESCAPE, rest @ ..]) => {
                    let (&value, rest) = rest.split_first_chunk()?;
                    put(u32::from_be_bytes(value));
                    rest
                }
                _ => return None,
            };
        }
        Some(())
    }
}
