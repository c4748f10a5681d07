//! The bytes around the coded data: frames, block headers and checksums (docs/format.md).

use std::io::{self, BufRead, Seek, Write};

use crc32fast::Hasher;

use super::Error;
use super::version::Version;

/// The first byte is one that UTF-8 never holds. The low four bits of the second are the version.
const MAGIC: [u8; 2] = [0xf9, 0x50];
/// The most content that one block can have.
pub const LARGEST_BLOCK: usize = 64 << 20;
/// A tiny text is worth this many more bytes with its tree than stored, since it can be queried.
pub const SLACK: usize = 16;

/// A block as it stands in an archive, but for its checksum.
#[derive(Debug, Clone)]
pub struct Packed {
    /// That of its frame.
    pub version: Version,
    /// The length of its content.
    pub length: usize,
    /// Whether it ends its frame.
    pub last: bool,
    /// Whether the payload starts with a section of binary data.
    pub has_binary: bool,
    /// At most [`SLACK`] bytes longer than the content.
    pub payload: Vec<u8>,
}

impl Packed {
    /// Whether the payload is the content itself.
    pub fn is_stored(&self) -> bool {
        self.has_binary && self.payload.len() == self.length
    }
}

/// The CRC-32 of one block's content, in a form that can be joined to that of the blocks before.
pub fn checksum(content: &[u8]) -> Hasher {
    let mut hasher = Hasher::new();
    hasher.update(content);
    hasher
}

/// The CRC-32 of a frame's content so far. Since each block carries it, a block that was lost,
/// repeated or moved is noticed too.
#[derive(Default)]
pub struct RunningChecksum(Option<Hasher>);

impl RunningChecksum {
    fn add(&mut self, block: Hasher) -> u32 {
        match &mut self.0 {
            Some(frame) => frame.combine(&block),
            None => self.0 = Some(block),
        }
        self.0.clone().map_or(0, Hasher::finalize)
    }

    /// Takes in a decoded block, and holds the result against what the archive states.
    pub fn verify(&mut self, block: Hasher, stated: u32, last: bool) -> Result<(), Error> {
        if self.add(block) != stated {
            return Err(Error::Damaged("the content does not match its checksum"));
        }
        if last {
            self.0 = None;
        }
        Ok(())
    }

    /// Goes on after a block whose content was not decoded.
    pub fn skip(&mut self, stated: u32, last: bool) {
        self.0 = (!last).then(|| Hasher::new_with_initial(stated));
    }

    /// Writes the next block of a frame, with the frame's start if it is the first. Returns the
    /// number of bytes written.
    pub fn write(&mut self, to: &mut impl Write, block: &Packed, sum: Hasher) -> io::Result<u64> {
        let mut header = Vec::new();
        if self.0.is_none() {
            header.extend([MAGIC[0], MAGIC[1] | block.version as u8]);
        }
        let flags = usize::from(block.has_binary) << 1 | usize::from(block.last);
        put_varint(&mut header, block.payload.len() << 2 | flags);
        put_varint(&mut header, block.length);
        header.extend(self.add(sum).to_le_bytes());
        to.write_all(&header)?;
        to.write_all(&block.payload)?;
        Ok((header.len() + block.payload.len()) as u64)
    }
}

/// What stands before a block's payload.
pub struct BlockHeader {
    /// Where it starts in the archive.
    pub offset: u64,
    pub version: Version,
    /// The length of the block's content.
    pub length: usize,
    pub last: bool,
    has_binary: bool,
    pub payload_length: usize,
    /// The checksum.
    pub stated: u32,
}

/// Reads the blocks of one archive, or of several in a row.
pub struct BlockReader<R> {
    input: R,
    offset: u64,
    /// The version of the frame that has begun and not yet ended.
    frame: Option<Version>,
}

impl<R: BufRead> BlockReader<R> {
    pub fn new(input: R) -> Self {
        BlockReader {
            input,
            offset: 0,
            frame: None,
        }
    }

    /// For input that starts at a block of a frame of this version.
    pub fn within(input: R, version: Version) -> Self {
        BlockReader {
            frame: Some(version),
            ..BlockReader::new(input)
        }
    }

    /// How many bytes have been read.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// The next block with its stated checksum, or `None` at a proper end of the input.
    pub fn next_block(&mut self) -> Result<Option<(Packed, u32)>, Error> {
        let Some(header) = self.next_header()? else {
            return Ok(None);
        };
        Ok(Some((self.payload(&header)?, header.stated)))
    }

    /// Its payload must be read or skipped next.
    pub fn next_header(&mut self) -> Result<Option<BlockHeader>, Error> {
        if self.frame.is_none() {
            self.frame = self.start_frame()?;
        }
        let Some(version) = self.frame else {
            return Ok(None);
        };
        let offset = self.offset;
        let sized = get_varint(|| self.byte())?;
        let length = get_varint(|| self.byte())?;
        if length > LARGEST_BLOCK {
            return Err(Error::Damaged("a block claims more than 64 MiB"));
        }
        if sized >> 2 > length + SLACK {
            return Err(Error::Damaged("a block is longer than its content"));
        }
        let stated = [self.byte()?, self.byte()?, self.byte()?, self.byte()?];
        let last = sized & 1 != 0;
        self.frame = (!last).then_some(version);
        Ok(Some(BlockHeader {
            offset,
            version,
            length,
            last,
            has_binary: sized & 2 != 0,
            payload_length: sized >> 2,
            stated: u32::from_le_bytes(stated),
        }))
    }

    pub fn payload(&mut self, header: &BlockHeader) -> Result<Packed, Error> {
        // The buffer grows with what arrives, whatever the header claims.
        let mut payload = Vec::with_capacity(header.payload_length.min(1 << 20));
        self.copy(header.payload_length as u64, &mut payload)?;
        Ok(Packed {
            version: header.version,
            length: header.length,
            last: header.last,
            has_binary: header.has_binary,
            payload,
        })
    }

    /// Passes over a payload by reading it.
    pub fn skip_payload(&mut self, header: &BlockHeader) -> Result<(), Error> {
        self.copy(header.payload_length as u64, &mut io::sink())
    }

    fn copy(&mut self, mut left: u64, to: &mut impl Write) -> Result<(), Error> {
        while left > 0 {
            self.peek()?.ok_or(Error::Truncated)?;
            let bytes = self.input.fill_buf()?;
            let length = left.min(bytes.len() as u64);
            to.write_all(&bytes[..length as usize])?;
            self.input.consume(length as usize);
            (self.offset, left) = (self.offset + length, left - length);
        }
        Ok(())
    }

    /// Whether no byte follows those that have been read.
    pub fn is_at_end(&mut self) -> bool {
        self.frame.is_none() && matches!(self.peek(), Ok(None))
    }

    /// `None` at the end of the input.
    fn start_frame(&mut self) -> Result<Option<Version>, Error> {
        let first = self.offset == 0;
        // tar pads what it writes to a device with zeros.
        while !first && self.peek()? == Some(0) {
            self.byte()?;
        }
        if !first && self.peek()?.is_none() {
            return Ok(None);
        }
        let foreign = match self.offset {
            0 => Error::NotAnArchive,
            offset => Error::TrailingBytes { offset },
        };
        if self.byte()? != MAGIC[0] {
            return Err(foreign);
        }
        match self.byte()? ^ MAGIC[1] {
            version @ 1..16 => match Version::from_number(version) {
                None => Err(Error::NewerVersion { version }),
                known => Ok(known),
            },
            _ => Err(foreign),
        }
    }

    fn peek(&mut self) -> io::Result<Option<u8>> {
        loop {
            match self.input.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                filled => return filled.map(|bytes| bytes.first().copied()),
            }
        }
    }

    fn byte(&mut self) -> Result<u8, Error> {
        let byte = self.peek()?.ok_or(Error::Truncated)?;
        self.input.consume(1);
        self.offset += 1;
        Ok(byte)
    }
}

impl<R: BufRead + Seek> BlockReader<R> {
    /// Passes over a payload. A seek can pass the end of the input, so the last byte is read.
    pub fn seek_over_payload(&mut self, header: &BlockHeader) -> Result<(), Error> {
        let read = header.payload_length.min(1) as u64;
        self.resume(
            self.offset + header.payload_length as u64 - read,
            self.frame,
        )?;
        self.copy(read, &mut io::sink())
    }

    /// Goes to the start of the archive, or to that of a block in a frame of this version.
    pub fn resume(&mut self, offset: u64, frame: Option<Version>) -> io::Result<()> {
        (self.input).seek_relative(offset.wrapping_sub(self.offset) as i64)?;
        (self.offset, self.frame) = (offset, frame);
        Ok(())
    }
}

/// Seven bits to a byte, lowest first; the high bit says that more follow.
pub fn put_varint(bytes: &mut Vec<u8>, mut value: usize) {
    while value >= 0x80 {
        bytes.push(value as u8 | 0x80);
        value >>= 7;
    }
    bytes.push(value as u8);
}

pub fn get_varint(mut next: impl FnMut() -> Result<u8, Error>) -> Result<usize, Error> {
    let mut value = 0u64;
    for shift in (0..35).step_by(7) {
        let byte = next()?;
        value |= u64::from(byte & 0x7f) << shift;
        if let (0..0x80, Ok(value)) = (byte, u32::try_from(value)) {
            return Ok(value as usize);
        }
        if byte < 0x80 {
            break;
        }
    }
    Err(Error::Damaged("a length has more than 32 bits"))
}
