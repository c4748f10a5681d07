//! Finding blocks by their headers alone, and decoding one apart from the others.

use std::io::{self, BufReader, Read, Seek};

use super::frame::{BlockHeader, BlockReader, Chain, LARGEST_NOTE, OpenFrame, Packed};
use super::summary::Summary;
use super::version::Version;
use super::{Error, Options, memory, unpack};

/// Where a block stands in an archive, and which part of the content it holds.
///
/// With it, [`Options::decompress_block`] decodes and checks the block from that block's bytes alone.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct BlockInfo {
    /// Where the block starts in the archive.
    pub offset: u64,
    /// Its length in the archive.
    pub length: u64,
    /// Where its content starts in the content of the archive, or of all the archives in a row.
    pub content_offset: u64,
    /// The length of its content, which may be 0.
    pub content_length: u64,
    version: Version,
    chain: Chain,
}

impl BlockInfo {
    /// A few dozen bytes to store, or to send to another process. They are read by the same version
    /// of synz, on any machine.
    pub fn to_bytes(&self) -> Vec<u8> {
        let numbers = [
            self.offset,
            self.length,
            self.content_offset,
            self.content_length,
            self.version as u64,
            u64::from(self.chain.offset) << 32 | u64::from(self.chain.checksum),
        ];
        numbers.map(u64::to_le_bytes).concat()
    }

    /// Takes what [`BlockInfo::to_bytes`] gave. Gives `None` for what it cannot have given.
    pub fn from_bytes(bytes: &[u8]) -> Option<BlockInfo> {
        let (numbers, []) = bytes.as_chunks() else {
            return None;
        };
        let numbers = <[_; 6]>::try_from(numbers).ok()?.map(u64::from_le_bytes);
        let [
            offset,
            length,
            content_offset,
            content_length,
            version,
            chain,
        ] = numbers;
        Some(BlockInfo {
            offset,
            length,
            content_offset,
            content_length,
            version: Version::from_number(version.try_into().ok()?)?,
            chain: Chain {
                checksum: chain as u32,
                offset: (chain >> 32) as u32,
            },
        })
    }

    pub(super) fn content_end(&self) -> u64 {
        self.content_offset + self.content_length
    }

    pub(super) fn holds(&self, position: u64) -> bool {
        (self.content_offset..self.content_end()).contains(&position)
    }

    /// Whether a reader at `position` has left the block behind. It has yet to check an empty block
    /// that stands just there.
    pub(super) fn is_before(&self, position: u64) -> bool {
        self.content_offset < position && self.content_end() <= position
    }
}

/// Lists the blocks of an archive, or of several in a row. It reads their headers and seeks over the
/// rest, so it needs no grammar or prior and checks no content. Offsets count from where `archive`
/// stands.
///
/// ```
/// use std::io::Cursor;
///
/// let options = synz::Options::new().level(1).block_size(4096);
/// let content = "a line of text\n".repeat(1000);
/// let archive = options.compress(content.as_bytes())?;
/// let block = synz::blocks(Cursor::new(&archive))?[2];
///
/// // Another machine needs only these two.
/// let ticket = block.to_bytes();
/// let bytes = &archive[block.offset as usize..][..block.length as usize];
///
/// let block = synz::BlockInfo::from_bytes(&ticket).unwrap();
/// let part = synz::Options::new().decompress_block(&block, bytes)?;
/// assert_eq!(part, content.as_bytes()[block.content_offset as usize..][..part.len()]);
/// # Ok::<(), synz::Error>(())
/// ```
///
/// # Errors
///
/// If the reader fails, or the archive is truncated or has a damaged header.
pub fn blocks(archive: impl Read + Seek) -> Result<Vec<BlockInfo>, Error> {
    let mut blocks = Blocks::new(archive);
    Ok(blocks.all()?.to_vec())
}

impl Options {
    /// Decodes one of the [`blocks`] of an archive, and checks it. `bytes` are the `block.length`
    /// bytes at `block.offset`. The options give the grammar, the prior and the memory limit.
    ///
    /// # Errors
    ///
    /// If `bytes` are damaged or not that block, or it needs what these options lack.
    pub fn decompress_block(&self, block: &BlockInfo, bytes: &[u8]) -> Result<Vec<u8>, Error> {
        let mut reader = BlockReader::within(bytes, Some((block.version, block.chain)));
        let (packed, BlockHeader { stated, .. }) = reader.next_block()?.ok_or(Error::Truncated)?;
        if (reader.offset(), packed.length as u64) != (block.length, block.content_length) {
            return Err(Error::Damaged("a block is not the one that was listed"));
        }
        memory::to_unpack(&packed, self)?;
        let info = *block;
        let found = Found {
            info,
            packed,
            stated,
        };
        Ok(found.unpack(self)?.0)
    }
}

/// Finds the blocks of one frame in bytes that arrive bit by bit, where there is no reader to wait on.
#[derive(Default)]
pub struct Splitter {
    frame: Option<OpenFrame>,
}

impl Splitter {
    /// More than the start of a frame and a block's header take, with its note.
    pub const LONGEST_HEADER: usize = LARGEST_NOTE + 64;

    /// The next block and whether it is the last, if `bytes` hold all of its header. They start where
    /// the block before ended, and its offset counts from there.
    pub fn next_block(&mut self, bytes: &[u8]) -> Result<Option<(BlockInfo, bool)>, Error> {
        let mut blocks = Blocks::new(bytes);
        blocks.reader = BlockReader::within(BufReader::new(bytes), self.frame);
        let header = match blocks.reader.next_header() {
            Ok(None) | Err(Error::Truncated) => return Ok(None),
            Ok(Some(header)) => header,
            Err(error) => return Err(error),
        };
        let info = blocks.pass(&header);
        self.frame = blocks.reader.frame();
        Ok(Some((info, header.last)))
    }
}

/// A block's content, and what its head says.
pub type Unpacked = (Vec<u8>, Summary);

/// A block with all that checking it takes.
#[derive(Clone)]
pub struct Found {
    pub info: BlockInfo,
    pub packed: Packed,
    stated: u32,
}

impl Found {
    /// The content, once it has passed the checksum.
    pub fn unpack(self, options: &Options) -> Result<Unpacked, Error> {
        let (content, summary) = unpack::unpack(self.packed, options)?;
        (self.info.chain).verify(self.info.version, &content, self.stated)?;
        Ok((content, summary))
    }
}

/// Goes through an archive's blocks: forwards on any reader, and to and fro on one that can seek.
pub struct Blocks<R> {
    reader: BlockReader<BufReader<R>>,
    /// That of the next block.
    content_offset: u64,
    /// From the first block to the furthest that [`Blocks::go_to`] has seen.
    known: Vec<BlockInfo>,
}

impl<R: Read> Blocks<R> {
    pub fn new(archive: R) -> Self {
        Blocks {
            reader: BlockReader::new(BufReader::new(archive)),
            content_offset: 0,
            known: Vec::new(),
        }
    }

    /// How far the archive has been read.
    pub fn offset(&self) -> u64 {
        self.reader.offset()
    }

    /// Where the content of the next block starts.
    pub fn content_offset(&self) -> u64 {
        self.content_offset
    }

    pub fn is_at_end(&mut self) -> bool {
        self.reader.is_at_end()
    }

    /// The next block that does not lie before `position` of the content.
    pub fn next_from(&mut self, position: u64) -> Result<Option<Found>, Error> {
        while let Some(header) = self.reader.next_header()? {
            let info = self.pass(&header);
            if !info.is_before(position) {
                let (packed, stated) = (self.reader.payload(&header)?, header.stated);
                return Ok(Some(Found {
                    info,
                    packed,
                    stated,
                }));
            }
            self.reader.skip_payload(&header)?;
        }
        Ok(None)
    }

    fn pass(&mut self, header: &BlockHeader) -> BlockInfo {
        let info = BlockInfo {
            offset: header.offset,
            length: self.reader.offset() - header.offset + header.payload_length as u64,
            content_offset: self.content_offset,
            content_length: header.length as u64,
            version: header.version,
            chain: header.chain,
        };
        self.content_offset = info.content_end();
        info
    }
}

impl<R: Read + Seek> Blocks<R> {
    /// Goes to the first block that does not lie before `position`, or else to the end.
    pub fn go_to(&mut self, position: u64) -> Result<(), Error> {
        self.go_past(position, |_, _| {})
    }

    /// Shows `see` each block with its note, and goes to the end.
    pub fn notes(&mut self, see: impl FnMut(BlockInfo, &[u8])) -> Result<(), Error> {
        self.known.clear();
        self.go_past(u64::MAX, see)
    }

    /// As [`Blocks::go_to`]. `see` is shown the headers that have to be read.
    fn go_past(
        &mut self,
        position: u64,
        mut see: impl FnMut(BlockInfo, &[u8]),
    ) -> Result<(), Error> {
        let index = self.known.partition_point(|it| it.is_before(position));
        if let Some(&block) = self.known.get(index) {
            return Ok(self.resume(Some(block))?);
        }
        self.resume(self.known.last().copied())?;
        self.known.pop();
        while let Some(header) = self.reader.next_header()? {
            let block = self.pass(&header);
            self.known.push(block);
            see(block, &header.note);
            if !block.is_before(position) {
                return Ok(self.resume(Some(block))?);
            }
            self.reader.seek_over_payload(&header)?;
        }
        Ok(())
    }

    /// Goes to the end.
    pub fn all(&mut self) -> Result<&[BlockInfo], Error> {
        self.go_to(u64::MAX)?;
        Ok(&self.known)
    }

    /// Goes to a block, or to the start.
    fn resume(&mut self, block: Option<BlockInfo>) -> io::Result<()> {
        let (offset, frame) =
            block.map_or((0, None), |it| (it.offset, Some((it.version, it.chain))));
        self.reader.resume(offset, frame)?;
        self.content_offset = block.map_or(0, |it| it.content_offset);
        Ok(())
    }
}
