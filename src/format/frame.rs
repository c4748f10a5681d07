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
/// In format 2 it starts a note. As a header it would start an empty block in the middle of a frame.
const NOTE: usize = 2;
pub const LARGEST_NOTE: usize = 1 << 16;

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

/// What a block's checksum takes from the blocks before it in its frame. So one that was lost,
/// repeated or moved is noticed too, and in format 2 a wrong length in one that was passed over.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Chain {
    /// What the block before states.
    pub checksum: u32,
    /// The low bits of the length of their content.
    pub offset: u32,
}

impl Chain {
    fn seed(self, version: Version) -> u32 {
        match version {
            Version::One => self.checksum,
            Version::Two => self.checksum ^ self.offset,
        }
    }

    /// Holds a decoded block against what the archive states.
    pub fn verify(self, version: Version, content: &[u8], stated: u32) -> Result<(), Error> {
        let mut hasher = Hasher::new_with_initial(self.seed(version));
        hasher.update(content);
        match hasher.finalize() == stated {
            true => Ok(()),
            false => Err(Error::Damaged("the content does not match its checksum")),
        }
    }

    /// That of the next block.
    fn after(self, length: usize, stated: u32) -> Chain {
        Chain {
            checksum: stated,
            offset: self.offset.wrapping_add(length as u32),
        }
    }
}

/// Nothing in a later frame depends on the length of this one. So in format 2 the last block's header
/// has a byte that checks it, unless the frame is one small block.
fn check_byte(version: Version, chain: Chain, sized: usize, length: usize) -> Option<u8> {
    let is_small = chain.offset == 0 && sized >> 2 < 4096;
    let is_due = version != Version::One && sized & 1 == 1 && !is_small;
    is_due.then_some((chain.offset.wrapping_add(length as u32) % 255) as u8)
}

fn note_checksum(note: &[u8]) -> [u8; 2] {
    (crc32fast::hash(note) as u16).to_le_bytes()
}

/// Writes the blocks of one frame.
#[derive(Default)]
pub struct BlockWriter(Option<Chain>);

impl BlockWriter {
    /// Writes the next block, with the frame's start if it is the first. Returns the number of bytes
    /// written.
    pub fn write(
        &mut self,
        to: &mut impl Write,
        note: Option<&[u8]>,
        block: &Packed,
        sum: Hasher,
    ) -> io::Result<u64> {
        let (mut header, mut frame) = (Vec::new(), sum.clone());
        match self.0 {
            None => header.extend([MAGIC[0], MAGIC[1] | block.version as u8]),
            Some(chain) => {
                frame = Hasher::new_with_initial(chain.seed(block.version));
                frame.combine(&sum);
            }
        }
        if let Some(note) = note {
            put_varint(&mut header, NOTE);
            put_varint(&mut header, note.len());
            header.extend(note);
            header.extend(note_checksum(note));
        }
        let flags = usize::from(block.has_binary) << 1 | usize::from(block.last);
        let (sized, stated) = (block.payload.len() << 2 | flags, frame.finalize());
        put_varint(&mut header, sized);
        put_varint(&mut header, block.length);
        let chain = self.0.unwrap_or_default();
        header.extend(check_byte(block.version, chain, sized, block.length));
        header.extend(stated.to_le_bytes());
        self.0 = Some(chain.after(block.length, stated));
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
    pub chain: Chain,
    /// It is empty if there is none.
    pub note: Vec<u8>,
}

/// Reads the blocks of one archive, or of several in a row.
pub struct BlockReader<R> {
    input: R,
    offset: u64,
    /// The frame that has begun and not yet ended.
    frame: Option<OpenFrame>,
}

/// A frame's version, and the chain of its next block.
pub type OpenFrame = (Version, Chain);

impl<R: BufRead> BlockReader<R> {
    pub fn new(input: R) -> Self {
        BlockReader {
            input,
            offset: 0,
            frame: None,
        }
    }

    /// For input that starts at a block of this frame, or else at the start of an archive.
    pub fn within(input: R, frame: Option<OpenFrame>) -> Self {
        BlockReader {
            frame,
            ..BlockReader::new(input)
        }
    }

    pub fn frame(&self) -> Option<OpenFrame> {
        self.frame
    }

    /// How many bytes have been read.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// The next block with its header, or `None` at a proper end of the input.
    pub fn next_block(&mut self) -> Result<Option<(Packed, BlockHeader)>, Error> {
        let Some(header) = self.next_header()? else {
            return Ok(None);
        };
        Ok(Some((self.payload(&header)?, header)))
    }

    /// Its payload must be read or skipped next.
    pub fn next_header(&mut self) -> Result<Option<BlockHeader>, Error> {
        if self.frame.is_none() {
            self.frame = self.start_frame()?.map(|it| (it, Chain::default()));
        }
        let Some((version, chain)) = self.frame else {
            return Ok(None);
        };
        let offset = self.offset;
        let (mut sized, mut note) = (get_varint(|| self.byte())?, Vec::new());
        if sized == NOTE && version != Version::One {
            note = self.note()?;
            sized = get_varint(|| self.byte())?;
        }
        let length = get_varint(|| self.byte())?;
        if length > LARGEST_BLOCK {
            return Err(Error::Damaged("a block claims more than 64 MiB"));
        }
        if sized >> 2 > length + SLACK {
            return Err(Error::Damaged("a block is longer than its content"));
        }
        if let Some(expected) = check_byte(version, chain, sized, length)
            && self.byte()? != expected
        {
            return Err(Error::Damaged(
                "its blocks' lengths do not match their check",
            ));
        }
        let stated = [self.byte()?, self.byte()?, self.byte()?, self.byte()?];
        let (stated, last) = (u32::from_le_bytes(stated), sized & 1 != 0);
        self.frame = (!last).then_some((version, chain.after(length, stated)));
        Ok(Some(BlockHeader {
            offset,
            version,
            length,
            last,
            has_binary: sized & 2 != 0,
            payload_length: sized >> 2,
            stated,
            chain,
            note,
        }))
    }

    fn note(&mut self) -> Result<Vec<u8>, Error> {
        let (length, mut note) = (get_varint(|| self.byte())?, Vec::new());
        if length > LARGEST_NOTE {
            return Err(Error::Damaged("a note claims more than 64 KiB"));
        }
        self.copy(length as u64, &mut note)?;
        match [self.byte()?, self.byte()?] == note_checksum(&note) {
            true => Ok(note),
            false => Err(Error::Damaged("a note does not match its checksum")),
        }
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

    /// Goes to the start of the archive, or to that of a block in this frame.
    pub fn resume(&mut self, offset: u64, frame: Option<OpenFrame>) -> io::Result<()> {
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
