//! Undoing a text's encoding before it is parsed, and redoing it: UTF-16 and UTF-32, the byte-order
//! mark, CRLF and lone CR. Grammars and priors then meet each language in one form only. Any bytes
//! come back.

mod units;

use std::borrow::Cow;

pub use units::Units;

const MARK: &[u8] = "\u{feff}".as_bytes();
/// How much of a text is searched for its kind of line end.
const SAMPLE: usize = 1 << 16;

/// What the start of a file decides for all of it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Form {
    pub units: Units,
    /// Whether most lines end in CR alone. If so, CR and LF change places.
    pub has_lone_cr: bool,
}

impl Form {
    pub fn detect(bytes: &[u8]) -> Form {
        // Escape colours logs, and the record separator divides JSON sequences.
        let units = Units::detect(bytes, &Units::WIDE, &[0x1b, 0x1e]);
        let start = units.skeleton(&bytes[..bytes.len().min(SAMPLE)]);
        let count = |wanted: u8| start.iter().filter(|&&byte| byte == wanted).count();
        // Each LF may have a CR or two before it, and the sample may end among those.
        let has_lone_cr = start.contains(&b'\r') && count(b'\r') > 3 * count(b'\n');
        Form { units, has_lone_cr }
    }

    /// Format 1 knows neither UTF-32 nor lone CR.
    pub fn detect_for_format_1(bytes: &[u8]) -> Form {
        Form {
            units: Units::detect(bytes, &[Units::Utf16Le, Units::Utf16Be], &[]),
            has_lone_cr: false,
        }
    }

    /// One byte for each whole unit, with a letter for what is not ASCII and LF for a lone CR. That
    /// is enough to find lines and tokens in, and offsets in it are easy to map back.
    pub fn skeleton(self, bytes: &[u8]) -> Cow<'_, [u8]> {
        let mut skeleton = self.units.skeleton(bytes);
        if self.has_lone_cr {
            swap_line_ends(skeleton.to_mut());
        }
        skeleton
    }
}

fn swap_line_ends(text: &mut [u8]) {
    for byte in text {
        *byte ^= u8::from(matches!(*byte, b'\r' | b'\n')) * (b'\r' ^ b'\n');
    }
}

/// All that [`undo`] took from a text.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Encoding {
    pub form: Form,
    /// Whether a byte-order mark came first.
    pub marked: bool,
    /// The bytes after the last whole unit.
    pub tail: Vec<u8>,
    /// Whether the first line ends in CRLF.
    pub crlf: bool,
    /// The numbers of lines after which the line end changes between LF and CRLF. None is 0.
    pub runs: Vec<u32>,
}

/// A whole file as a parser should see it: with no mark, with LF, and in UTF-8 if it was wider.
pub fn undo(bytes: &[u8]) -> (Cow<'_, [u8]>, Encoding) {
    undo_as(bytes, Form::detect(bytes))
}

/// As [`undo`], for any piece of a file whose form is known.
pub fn undo_as(bytes: &[u8], form: Form) -> (Cow<'_, [u8]>, Encoding) {
    let mut encoding = Encoding {
        form,
        ..Encoding::default()
    };
    let mut text = Cow::Borrowed(bytes);
    if form.units != Units::Bytes {
        let (whole, tail) = bytes.split_at(bytes.len() - bytes.len() % form.units.width());
        encoding.tail = tail.to_vec();
        text = Cow::Owned(form.units.narrow(whole));
    }
    if text.starts_with(MARK) {
        encoding.marked = true;
        match &mut text {
            Cow::Borrowed(text) => *text = &text[MARK.len()..],
            Cow::Owned(text) => drop(text.drain(..MARK.len())),
        }
    }
    if form.has_lone_cr {
        swap_line_ends(text.to_mut());
    }
    if text.contains(&b'\r') {
        text = Cow::Owned(encoding.take_line_ends(&text));
    }
    (text, encoding)
}

impl Encoding {
    /// Appends the bytes from which [`undo`] made `text`. Fails if there can be none.
    pub fn redo(&self, text: &[u8], output: &mut Vec<u8>) -> Option<()> {
        let mut narrow = Vec::new();
        let is_wide = self.form.units != Units::Bytes;
        let target = if is_wide { &mut narrow } else { &mut *output };
        let start = target.len();
        self.put_mark_and_line_ends(text, target)?;
        if self.form.has_lone_cr {
            swap_line_ends(&mut target[start..]);
        }
        self.form.units.widen(&narrow, output)?;
        output.extend(&self.tail);
        Some(())
    }

    /// What [`undo`] leaves of `length` bytes, if that does not depend on the text.
    pub fn plain_length(&self, length: usize) -> Option<usize> {
        let is_known = self.form.units == Units::Bytes && !self.crlf && self.runs.is_empty();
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_of_a_text_is_parsed_as_the_same_bytes() {
        let plain = "<a>\n  λ 😀\n</a>\n";
        for mark in ["", "\u{feff}"] {
            for line_end in ["\n", "\r\n", "\r"] {
                let text = format!("{mark}{}", plain.replace('\n', line_end));
                let utf16 =
                    |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
                let utf32 = |bytes: fn(u32) -> [u8; 4]| {
                    text.chars().map(u32::from).flat_map(bytes).collect()
                };
                let forms: [Vec<u8>; 5] = [
                    text.clone().into_bytes(),
                    utf16(u16::to_le_bytes),
                    utf16(u16::to_be_bytes),
                    utf32(u32::to_le_bytes),
                    utf32(u32::to_be_bytes),
                ];
                for bytes in forms {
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
    fn binary_data_is_not_taken_for_wide_text() {
        assert_eq!(Form::detect(&[0; 64]).units, Units::Bytes);
        assert_eq!(
            Form::detect(b"\xff\xfe\x01\0\x02\0\0\0").units,
            Units::Bytes
        );
    }

    #[test]
    fn any_bytes_come_back_in_any_units() {
        let mut random = fastrand::Rng::with_seed(1);
        let alphabet = b"\r\n\r\n\0\0a\xd8\xdc\xff\xfe\xef\xbb\xbf\xed\xa0";
        for _ in 0..5000 {
            let bytes: Vec<u8> = (0..random.usize(..24))
                .map(|_| alphabet[random.usize(..alphabet.len())])
                .collect();
            for units in Units::WIDE.into_iter().chain([Units::Bytes]) {
                let has_lone_cr = random.bool();
                let (text, encoding) = undo_as(&bytes, Form { units, has_lone_cr });
                let mut restored = Vec::new();
                encoding.redo(&text, &mut restored).unwrap();
                assert_eq!(restored, bytes, "{units:?}");
            }
        }
    }
}
