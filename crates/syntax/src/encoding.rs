//! Undoing a text's encoding before it is parsed, and redoing it: UTF-16, the byte-order mark and
//! CRLF. Grammars and priors then meet each language in one form only. Any bytes come back.

use std::borrow::Cow;

const MARK: &[u8] = "\u{feff}".as_bytes();
/// How much of a text is searched for the signs of UTF-16.
const SAMPLE: usize = 4096;

/// The code units of a text.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Units {
    /// UTF-8, Latin-1 or anything else.
    #[default]
    Bytes,
    Utf16Le,
    Utf16Be,
}

impl Units {
    /// Judges by the start of a file: by its mark, or else by where the zero bytes stand.
    pub fn detect(bytes: &[u8]) -> Units {
        let (pairs, _) = bytes[..bytes.len().min(SAMPLE)].as_chunks::<2>();
        let is_text = |units: Units| {
            let values = || pairs.iter().map(move |&pair| units.value(pair));
            let ascii = values().filter(|unit| matches!(unit, 9..=13 | 32..=126));
            let controls = values().filter(|unit| matches!(unit, 0..=8 | 14..=31));
            let marked = values().next() == Some(0xfeff);
            (marked || ascii.count() * 2 > pairs.len()) && controls.count() * 32 <= pairs.len()
        };
        let mut orders = [Units::Utf16Le, Units::Utf16Be].into_iter();
        orders.find(|&units| is_text(units)).unwrap_or_default()
    }

    /// The bytes in a unit.
    pub fn width(self) -> usize {
        if self == Units::Bytes { 1 } else { 2 }
    }

    /// One byte for each whole unit, with a letter for what is not ASCII. That is enough to find
    /// lines and tokens in, and offsets in it are easy to map back.
    pub fn skeleton(self, bytes: &[u8]) -> Cow<'_, [u8]> {
        if self == Units::Bytes {
            return Cow::Borrowed(bytes);
        }
        let values = bytes.as_chunks().0.iter().map(|&pair| self.value(pair));
        let ascii = |unit| if unit < 0x80 { unit as u8 } else { b'x' };
        values.map(ascii).collect()
    }

    fn value(self, pair: [u8; 2]) -> u16 {
        match self {
            Units::Utf16Be => u16::from_be_bytes(pair),
            _ => u16::from_le_bytes(pair),
        }
    }

    fn pair(self, value: u16) -> [u8; 2] {
        match self {
            Units::Utf16Be => value.to_be_bytes(),
            _ => value.to_le_bytes(),
        }
    }
}

/// All that [`undo`] took from a text.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Encoding {
    pub units: Units,
    /// Whether a byte-order mark came first.
    pub marked: bool,
    /// The last byte of UTF-16 whose length is odd.
    pub odd_byte: Option<u8>,
    /// Whether the first line ends in CRLF.
    pub crlf: bool,
    /// The numbers of lines after which the line end changes between LF and CRLF. None is 0.
    pub runs: Vec<u32>,
}

/// A whole file as a parser should see it: with no mark, with LF, and in UTF-8 if it was UTF-16.
pub fn undo(bytes: &[u8]) -> (Cow<'_, [u8]>, Encoding) {
    undo_as(bytes, Units::detect(bytes))
}

/// As [`undo`], for any piece of a file whose units are known.
pub fn undo_as(bytes: &[u8], units: Units) -> (Cow<'_, [u8]>, Encoding) {
    let mut encoding = Encoding {
        units,
        ..Encoding::default()
    };
    let mut text = Cow::Borrowed(bytes);
    if units != Units::Bytes {
        let (pairs, rest) = bytes.as_chunks::<2>();
        encoding.odd_byte = rest.first().copied();
        text = Cow::Owned(narrow(pairs.iter().map(|&pair| units.value(pair))));
    }
    if text.starts_with(MARK) {
        encoding.marked = true;
        match &mut text {
            Cow::Borrowed(text) => *text = &text[MARK.len()..],
            Cow::Owned(text) => drop(text.drain(..MARK.len())),
        }
    }
    if text.contains(&b'\r') {
        text = Cow::Owned(encoding.take_line_ends(&text));
    }
    (text, encoding)
}

impl Encoding {
    /// Appends the bytes from which [`undo`] made `text`. Fails if there can be none.
    pub fn redo(&self, text: &[u8], output: &mut Vec<u8>) -> Option<()> {
        if self.units == Units::Bytes {
            return self.put_mark_and_line_ends(text, output);
        }
        let mut narrow = Vec::with_capacity(text.len());
        self.put_mark_and_line_ends(text, &mut narrow)?;
        widen(&narrow, |unit| output.extend(self.units.pair(unit)))?;
        output.extend(self.odd_byte);
        Some(())
    }

    /// What [`undo`] leaves of `length` bytes, if that does not depend on the text.
    pub fn plain_length(&self, length: usize) -> Option<usize> {
        let is_known = self.units == Units::Bytes && !self.crlf && self.runs.is_empty();
        is_known.then(|| length.saturating_sub(usize::from(self.marked) * MARK.len()))
    }

    fn take_line_ends(&mut self, text: &[u8]) -> Vec<u8> {
        let mut plain = Vec::with_capacity(text.len());
        let (mut current, mut run) = (None, 0);
        for line in text.split_inclusive(|&byte| byte == b'\n') {
            let Some(line) = line.strip_suffix(b"\n") else {
                plain.extend_from_slice(line);
                break;
            };
            let crlf = line.ends_with(b"\r");
            match current.replace(crlf) {
                None => self.crlf = crlf,
                Some(before) if before != crlf => self.runs.push(std::mem::take(&mut run)),
                Some(_) => {}
            }
            run += 1;
            plain.extend_from_slice(&line[..line.len() - usize::from(crlf)]);
            plain.push(b'\n');
        }
        plain
    }

    fn put_mark_and_line_ends(&self, text: &[u8], output: &mut Vec<u8>) -> Option<()> {
        if self.marked {
            output.extend_from_slice(MARK);
        }
        if !self.crlf && self.runs.is_empty() {
            output.extend_from_slice(text);
            return Some(());
        }
        let mut runs = self.runs.iter().peekable();
        let (mut crlf, mut run) = (self.crlf, 0);
        for line in text.split_inclusive(|&byte| byte == b'\n') {
            match line.strip_suffix(b"\n") {
                Some(line) if crlf => output.extend(line.iter().chain(b"\r\n")),
                _ => output.extend_from_slice(line),
            }
            run += 1;
            if runs.next_if(|&&length| length == run).is_some() {
                (crlf, run) = (!crlf, 0);
            }
        }
        runs.next().is_none().then_some(())
    }
}

/// UTF-16 to UTF-8, in which a lone surrogate is written as if it were a character (WTF-8).
fn narrow(units: impl ExactSizeIterator<Item = u16>) -> Vec<u8> {
    let mut text = Vec::with_capacity(units.len());
    for letter in char::decode_utf16(units) {
        match letter.map_err(|lone| lone.unpaired_surrogate()) {
            Ok(letter) => text.extend_from_slice(letter.encode_utf8(&mut [0; 4]).as_bytes()),
            Err(lone) => text.extend([
                0xed,
                0x80 | (lone >> 6 & 0x3f) as u8,
                0x80 | (lone & 0x3f) as u8,
            ]),
        }
    }
    text
}

/// The inverse of [`narrow`].
fn widen(mut text: &[u8], mut put: impl FnMut(u16)) -> Option<()> {
    while let Some(chunk) = text.utf8_chunks().next() {
        chunk.valid().encode_utf16().for_each(&mut put);
        text = match text[chunk.valid().len()..] {
            [] => break,
            [0xed, high @ 0xa0..=0xbf, low @ 0x80..=0xbf, ref rest @ ..] => {
                put(0xd000 | u16::from(high & 0x3f) << 6 | u16::from(low & 0x3f));
                rest
            }
            _ => return None,
        };
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn utf16(text: &str, units: Units) -> Vec<u8> {
        let pairs = text.encode_utf16().map(|unit| units.pair(unit));
        pairs.flatten().collect()
    }

    #[test]
    fn every_form_of_a_text_is_parsed_as_the_same_bytes() {
        let plain = "<a>\n  λ 😀\n</a>\n";
        for mark in ["", "\u{feff}"] {
            for line_end in ["\n", "\r\n"] {
                let text = format!("{mark}{}", plain.replace('\n', line_end));
                let wide = [Units::Utf16Le, Units::Utf16Be].map(|units| utf16(&text, units));
                for bytes in wide.into_iter().chain([text.into_bytes()]) {
                    let (text, encoding) = undo(&bytes);
                    assert_eq!(text, plain.as_bytes());
                    assert!(encoding.runs.is_empty());
                }
            }
        }
    }

    #[test]
    fn mixed_line_ends_become_runs() {
        let (text, encoding) = undo(b"a\r\nb\r\r\nc\nd\re\r\n\r");
        assert_eq!(&*text, b"a\nb\r\nc\nd\re\n\r");
        assert!(encoding.crlf);
        assert_eq!(encoding.runs, [2, 1]);
    }

    #[test]
    fn binary_data_is_not_taken_for_utf16() {
        assert_eq!(Units::detect(&[0; 64]), Units::Bytes);
        assert_eq!(Units::detect(b"\xff\xfe\x01\0\x02\0\0\0"), Units::Bytes);
    }

    #[test]
    fn any_bytes_come_back_in_any_units() {
        let mut random = fastrand::Rng::with_seed(1);
        let alphabet = b"\r\n\r\n\0\0a\xd8\xdc\xff\xfe\xef\xbb\xbf\xed\xa0";
        for _ in 0..5000 {
            let bytes: Vec<u8> = (0..random.usize(..24))
                .map(|_| alphabet[random.usize(..alphabet.len())])
                .collect();
            for units in [Units::Bytes, Units::Utf16Le, Units::Utf16Be] {
                let (text, encoding) = undo_as(&bytes, units);
                let mut restored = Vec::new();
                encoding.redo(&text, &mut restored).unwrap();
                assert_eq!(restored, bytes, "{units:?}");
            }
        }
    }
}
