//! Tar streams: finding the members, and coding what stands between them.
//!
//! The layout is that of POSIX (`ustar` and `pax`) with GNU's long names. Nothing here has to be
//! right for the bytes to come back: what is not understood is only coded less well.

mod fields;
mod filter;
mod model;
mod paths;
mod pax;

use std::ops::Range;

pub use filter::{Budget, Filter, Lister, Run};
pub use model::HeaderModel;
pub use pax::records as pax_records;

/// The length of a header, and the multiple to which a member's data is padded.
pub const RECORD: usize = 512;
/// Longer data of an extension header is treated as a file's.
pub const LARGEST_EXTENSION: usize = 1 << 16;

const NAME: Range<usize> = 0..100;
const SIZE: Range<usize> = 124..136;
const CHECKSUM: Range<usize> = 148..156;
const TYPE: usize = 156;
const MAGIC: Range<usize> = 257..265;
const PREFIX: Range<usize> = 345..500;

/// Whether `bytes` start with a sound header.
pub fn is_tar(bytes: &[u8]) -> bool {
    Header::find(bytes).is_some()
}

/// A path with no `./` or `/` at its start and no `/` at its end, as paths are compared.
pub fn tidy(mut path: &[u8]) -> &[u8] {
    while let [b'.', b'/', rest @ ..] | [b'/', rest @ ..] | [rest @ .., b'/'] = path {
        path = rest;
    }
    path
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Header(pub [u8; RECORD]);

impl Header {
    /// The header at the start of `bytes`, if its checksum and size are in order.
    pub fn find(bytes: &[u8]) -> Option<Header> {
        let header = Header(*bytes.first_chunk()?);
        let stated = number(&header.0[CHECKSUM])?;
        // Some old programs added the bytes as signed numbers.
        let high = header.0.iter().filter(|&&byte| byte >= 0x80).count() as u64;
        let sum = header.checksum();
        let agrees = stated == sum || stated + 256 * high == sum;
        (agrees && number(&header.0[SIZE]).is_some()).then_some(header)
    }

    fn checksum(&self) -> u64 {
        let counted = self.0[..CHECKSUM.start]
            .iter()
            .chain(&[b' '; 8])
            .chain(&self.0[CHECKSUM.end..]);
        counted.map(|&byte| u64::from(byte)).sum()
    }

    /// Whether its data describes the next header, and is no file.
    pub fn is_extension(&self) -> bool {
        matches!(self.0[TYPE], b'L' | b'K' | b'x' | b'g')
    }

    fn path(&self) -> Vec<u8> {
        let (prefix, name) = (string(&self.0[PREFIX]), string(&self.0[NAME]));
        // GNU's own format keeps other things where POSIX has the prefix.
        if self.0[MAGIC].starts_with(b"ustar\0") && !prefix.is_empty() {
            [prefix, b"/", name].concat()
        } else {
            name.to_vec()
        }
    }
}

/// What the headers so far say about the data that comes next.
#[derive(Debug, Clone, Default)]
pub struct Member {
    pub path: Vec<u8>,
    /// The length of the data after the latest header.
    pub size: u64,
    /// The latest header's type.
    kind: u8,
    /// What extensions have said, for the next header that is none.
    next_path: Option<Vec<u8>>,
    next_size: Option<u64>,
}

impl Member {
    pub fn read_header(&mut self, header: &Header) {
        self.kind = header.0[TYPE];
        self.size = number(&header.0[SIZE]).unwrap_or(0);
        if !header.is_extension() {
            self.path = self.next_path.take().unwrap_or_else(|| header.path());
            self.size = self.next_size.take().unwrap_or(self.size);
        }
        // Links, devices, folders and pipes have no data, whatever size they state.
        if matches!(self.kind, b'1'..=b'6') {
            self.size = 0;
        }
    }

    /// Takes in the data of the latest header, which is an extension.
    pub fn read_extension(&mut self, data: &[u8]) {
        match self.kind {
            b'L' => self.next_path = Some(string(data).to_vec()),
            b'x' => {
                for record in pax::records(data).unwrap_or_default() {
                    match record.key {
                        b"path" => self.next_path = Some(record.value.to_vec()),
                        b"size" => self.next_size = pax::decimal(record.value),
                        _ => {}
                    }
                }
            }
            _ => {}
        }
    }
}

/// A field up to its first zero byte.
fn string(field: &[u8]) -> &[u8] {
    field.split(|&byte| byte == 0).next().unwrap_or(field)
}

/// A numeric field: octal among blanks and zero bytes, or GNU's base 256 after a byte of 0x80.
fn number(field: &[u8]) -> Option<u64> {
    if let [0x80, digits @ ..] = field {
        let add = |high: u64, &digit| high.checked_mul(256)?.checked_add(u64::from(digit));
        return digits.iter().try_fold(0, add);
    }
    let add =
        |high: u64, &digit| matches!(digit, b'0'..=b'7').then(|| high * 8 + u64::from(digit & 7));
    string(field).trim_ascii().iter().try_fold(0, add)
}
