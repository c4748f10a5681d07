//! The model of tar headers and their extensions. It codes each field against the same field of an
//! earlier header, and a path once, however many headers repeat it.

use std::ops::Range;

use indexmap::IndexMap;

use super::fields::{NumberField, Strings, TextField};
use super::pax::{self, Record, Time};
use super::{CHECKSUM, Header, MAGIC, Member, NAME, PREFIX, RECORD, SIZE, TYPE, number, string};
use crate::coder::{AdaptiveBit, Coder, Corrupt};
use crate::format::Version;

const MTIME: Range<usize> = 136..148;
/// The mode, the user's and group's numbers, the size and the time.
const NUMBERS: [Range<usize>; 5] = [100..108, 108..116, 116..124, SIZE, MTIME];
/// With the link's target, the user's and group's names, the device and the unused end.
const TEXTS: [Range<usize>; 8] = [
    NAME,
    157..257,
    MAGIC,
    265..297,
    297..329,
    329..345,
    PREFIX,
    500..RECORD,
];
/// Keys beyond this many share one model.
const MOST_KEYS: usize = 32;

#[derive(Default)]
pub struct HeaderModel {
    /// What the headers coded so far say.
    pub member: Member,
    strings: Strings,
    /// For extensions, for folders, and for all else.
    classes: [Class; 3],
    latest_class: usize,
    /// The path that an extension header's own name points to.
    hinted_path: Option<Vec<u8>>,
    latest_mtime: u64,
    latest_time: Time,
    is_records: AdaptiveBit,
    long_name: TextField,
    latest_extension: Vec<u8>,
    /// By key. The empty key stands before the first record.
    keys: IndexMap<Vec<u8>, Key>,
}

#[derive(Default)]
struct Class {
    latest: Option<Header>,
    next_type: NumberField,
    is_octal: [AdaptiveBit; NUMBERS.len() + 1],
    numbers: [NumberField; NUMBERS.len()],
    texts: [TextField; TEXTS.len()],
}

#[derive(Default)]
struct Key {
    next_key: (TextField, Vec<u8>),
    text: (TextField, Vec<u8>),
    is_time: AdaptiveBit,
    time: [NumberField; 3],
}

impl HeaderModel {
    pub fn new(version: Version) -> Self {
        HeaderModel {
            strings: Strings::new(version),
            ..HeaderModel::default()
        }
    }

    pub fn code_header(&mut self, coder: &mut Coder, given: &Header) -> Result<Header, Corrupt> {
        let mut header = Header([0; RECORD]);
        let before = &mut self.classes[self.latest_class];
        header.0[TYPE] = before.next_type.code(coder, given.0[TYPE].into(), &[]) as u8;
        let fallback = before.latest.clone().unwrap_or_else(usual_header);
        self.latest_class = match header.0[TYPE] {
            _ if header.is_extension() => 0,
            b'5' => 1,
            _ => 2,
        };
        let class = &mut self.classes[self.latest_class];
        let earlier = class.latest.take().unwrap_or(fallback);

        let foretold = self.member.next_path.as_ref().or(self.hinted_path.as_ref());
        let name = match foretold {
            _ if header.is_extension() => string(&earlier.0[NAME]),
            Some(path) => path,
            None if earlier.0[PREFIX.start] == 0 => &self.member.path,
            None => string(&earlier.0[NAME]),
        };
        let strings = &mut self.strings;
        for (field, model) in TEXTS.into_iter().zip(&mut class.texts) {
            let guess = if field == NAME {
                name
            } else {
                trimmed(&earlier.0[field.clone()])
            };
            let value = trimmed(&given.0[field.clone()]);
            let value = model.code(coder, strings, value, guess, field.len())?;
            header.0[field][..value.len()].copy_from_slice(&value);
        }
        // The checksum comes last, when all that it adds up is known.
        for (index, field) in NUMBERS.into_iter().chain([CHECKSUM]).enumerate() {
            let (style, bytes) = (&earlier.0[field.clone()], &given.0[field.clone()]);
            let value = if field == CHECKSUM {
                header.checksum()
            } else {
                number(bytes).unwrap_or(0)
            };
            let bytes = if class.is_octal[index].code(coder, octal(value, style) == bytes) {
                let guesses = if field == MTIME {
                    &[self.latest_mtime][..]
                } else {
                    &[]
                };
                let model = class.numbers.get_mut(index);
                octal(
                    model.map_or(value, |model| model.code(coder, value, guesses)),
                    style,
                )
            } else {
                strings.code(coder, trimmed(bytes), style, field.len())?
            };
            header.0[field][..bytes.len()].copy_from_slice(&bytes);
        }

        class.latest = Some(header.clone());
        self.latest_mtime = number(&header.0[MTIME]).unwrap_or(0);
        self.hinted_path = header
            .is_extension()
            .then(|| hinted_path(&header))
            .flatten();
        self.member.read_header(&header);
        Ok(header)
    }

    /// Codes the `length` bytes of data that follow an extension header.
    pub fn code_extension(
        &mut self,
        coder: &mut Coder,
        given: &[u8],
        length: usize,
    ) -> Result<Vec<u8>, Corrupt> {
        let records = pax::records(given);
        let mut data = if self.is_records.code(coder, records.is_some()) {
            self.code_records(coder, &records.unwrap_or_default(), length)?
        } else {
            let guess = match self.member.kind {
                b'L' => &self.member.path,
                _ => &self.latest_extension,
            };
            let (model, strings) = (&mut self.long_name, &mut self.strings);
            model.code(coder, strings, trimmed(given), guess, length)?
        };
        data.resize(length, 0);
        self.member.read_extension(&data);
        self.latest_extension.clone_from(&data);
        Ok(data)
    }

    fn code_records(
        &mut self,
        coder: &mut Coder,
        given: &[Record],
        length: usize,
    ) -> Result<Vec<u8>, Corrupt> {
        let (mut data, mut given, mut key) = (Vec::new(), given.iter(), Vec::new());
        while data.len() < length {
            coder.check()?;
            let record = given.next().unwrap_or(&Record {
                key: b"",
                value: b"",
            });
            let (model, latest) = &mut key_model(&mut self.keys, &key).next_key;
            key = model.code(coder, &mut self.strings, record.key, latest, length)?;
            latest.clone_from(&key);
            let value = &self.code_value(coder, &key, record.value, length)?;
            data.extend(Record { key: &key, value }.to_bytes());
        }
        Ok(data)
    }

    fn code_value(
        &mut self,
        coder: &mut Coder,
        key: &[u8],
        given: &[u8],
        longest: usize,
    ) -> Result<Vec<u8>, Corrupt> {
        let model = key_model(&mut self.keys, key);
        let time = Time::read(given);
        if model.is_time.code(coder, time.is_some()) {
            let (time, latest) = (time.unwrap_or_default(), self.latest_time);
            let [seconds, nanoseconds, width] = &mut model.time;
            self.latest_time = Time {
                seconds: seconds.code(coder, time.seconds, &[self.latest_mtime, latest.seconds]),
                nanoseconds: nanoseconds.code(coder, time.nanoseconds, &[latest.nanoseconds]),
                width: width.code(coder, time.width, &[]),
            };
            if key == b"mtime" {
                self.latest_mtime = self.latest_time.seconds;
            }
            return Ok(self.latest_time.to_bytes());
        }
        let (field, latest) = &mut model.text;
        let guess = match key {
            b"path" => self.hinted_path.as_ref().unwrap_or(&self.member.path),
            _ => latest,
        };
        *latest = field.code(coder, &mut self.strings, given, guess, longest)?;
        Ok(latest.clone())
    }
}

fn key_model<'a>(keys: &'a mut IndexMap<Vec<u8>, Key>, key: &[u8]) -> &'a mut Key {
    if keys.len() < MOST_KEYS && !keys.contains_key(key) {
        keys.insert(key.to_vec(), Key::default());
    }
    let index = keys.get_index_of(key).unwrap_or(MOST_KEYS - 1);
    &mut keys[index]
}

/// What the first header is coded against: the numbers' style and the magic of GNU tar.
fn usual_header() -> Header {
    let mut header = [0; RECORD];
    for field in NUMBERS {
        header[field.start..field.end - 1].fill(b'0');
    }
    header[CHECKSUM].copy_from_slice(b"000000\0 ");
    header[MAGIC].copy_from_slice(b"ustar  \0");
    Header(header)
}

/// `style` with the low digits of `value` in the places of its own digits.
fn octal(mut value: u64, style: &[u8]) -> Vec<u8> {
    let mut field = style.to_vec();
    for digit in field.iter_mut().rev().filter(|byte| byte.is_ascii_digit()) {
        *digit = b'0' + (value & 7) as u8;
        value >>= 3;
    }
    field
}

fn trimmed(field: &[u8]) -> &[u8] {
    let last = field.iter().rposition(|&byte| byte != 0);
    &field[..last.map_or(0, |last| last + 1)]
}

/// An extended header for `a/b` is usually named `a/PaxHeaders/b` or the like.
fn hinted_path(header: &Header) -> Option<Vec<u8>> {
    let path = header.path();
    let mut parts: Vec<_> = path.split(|&byte| byte == b'/').collect();
    parts.remove(
        parts
            .iter()
            .rposition(|part| part.starts_with(b"PaxHeader"))?,
    );
    Some(parts.join(&b'/'))
}
