//! Reading a tar's headers out of an archive. They stand in the blocks' manifests, so no text has to
//! be decoded for them.

use std::io::{Read, Seek};

use super::locate::{Blocks, Found};
use super::manifest::Piece;
use super::stream_reader::StreamReader;
use super::{BlockInfo, Error, Filter, Options, RECORD, memory};

/// Reads any bytes of the content. Those that a manifest holds come from there, and so have not
/// passed the block's checksum. For all others, their block is decoded and checked.
pub struct Skimmer<R> {
    blocks: Blocks<R>,
    options: Options,
    block: Option<(BlockInfo, Contents)>,
    seek: Seeker<R>,
    /// Blocks within so much of the content are decoded to check a manifest that has no checksum.
    pub checked_length: u64,
}

/// [`Blocks::go_to`], or nothing where the archive cannot seek.
type Seeker<R> = fn(&mut Blocks<R>, u64) -> Result<(), Error>;

enum Contents {
    /// The pieces, each with its offset in the block.
    Listed(Found, Vec<(usize, Piece)>),
    Decoded(Vec<u8>),
}

impl Contents {
    fn of(found: Found, options: &Options) -> Result<Self, Error> {
        if found.packed.is_stored() {
            return Contents::decoded(found, options);
        }
        let (pieces, _) = StreamReader::new(&found.packed)?.manifest()?;
        let place = |at: &mut usize, piece: Piece| {
            Some((std::mem::replace(at, *at + piece.length()), piece))
        };
        Ok(Contents::Listed(
            found,
            pieces.into_iter().scan(0, place).collect(),
        ))
    }

    fn decoded(found: Found, options: &Options) -> Result<Self, Error> {
        memory::to_unpack(&found.packed, options)?;
        Ok(Contents::Decoded(found.unpack(options)?.0))
    }

    /// Some bytes from `at`, if they are known.
    fn bytes_at(&self, at: usize) -> Option<&[u8]> {
        const ZEROS: &[u8] = &[0; 512];
        let pieces = match self {
            Contents::Decoded(content) => return Some(&content[at..]),
            Contents::Listed(_, pieces) => pieces,
        };
        let (start, piece) = &pieces[pieces.partition_point(|it| it.0 <= at) - 1];
        match piece {
            Piece::Header(header) => Some(&header.0[at - start..]),
            Piece::Extension(data) => Some(&data[at - start..]),
            Piece::Zeros(length) => Some(&ZEROS[..ZEROS.len().min(start + length - at)]),
            Piece::Binary(_) | Piece::Text(_) | Piece::Unparsed(_) => None,
        }
    }
}

impl<R: Read> Skimmer<R> {
    /// One that can only go forwards.
    pub fn new(archive: R, options: &Options) -> Self {
        Skimmer {
            blocks: Blocks::new(archive),
            options: options.clone(),
            block: None,
            seek: |_, _| Ok(()),
            checked_length: 0,
        }
    }

    /// So many bytes from `offset`, or fewer if the content ends.
    pub fn read_at(&mut self, mut offset: u64, length: usize) -> Result<Vec<u8>, Error> {
        let mut read = Vec::new();
        while read.len() < length {
            let (info, mut contents) = match self.block.take() {
                Some((info, contents)) if info.holds(offset) => (info, contents),
                _ => match self.block_at(offset)? {
                    None => break,
                    Some(found) => self.open(found)?,
                },
            };
            let at = (offset - info.content_offset) as usize;
            if contents.bytes_at(at).is_none()
                && let Contents::Listed(found, _) = contents
            {
                contents = Contents::decoded(found, &self.options)?;
            }
            let bytes = contents
                .bytes_at(at)
                .expect("a decoded block has all its bytes");
            let taken = bytes.len().min(length - read.len());
            read.extend(&bytes[..taken]);
            offset += taken as u64;
            self.block = Some((info, contents));
        }
        Ok(read)
    }

    /// A block that cannot be decoded with these options passes.
    fn check(&self, found: Found) -> Result<(), Error> {
        match Contents::decoded(found, &self.options) {
            Err(damage @ Error::Damaged(_)) => Err(damage),
            _ => Ok(()),
        }
    }

    fn open(&mut self, found: Found) -> Result<(BlockInfo, Contents), Error> {
        let has_checksum = found.packed.version.checks_tar_headers();
        if !has_checksum && found.info.content_end() <= self.checked_length {
            self.check(found.clone())?;
        }
        Ok((found.info, Contents::of(found, &self.options)?))
    }

    fn block_at(&mut self, offset: u64) -> Result<Option<Found>, Error> {
        (self.seek)(&mut self.blocks, offset)?;
        loop {
            match self.blocks.next_from(offset)? {
                Some(found) if found.packed.length == 0 => {}
                found => return Ok(found),
            }
        }
    }

    /// Reads to the end of the archive after a tar has ended at `offset`, and gives the length of the
    /// content.
    ///
    /// A damaged manifest goes on as nonsense, which is often zeros. So if the tar ends early, the
    /// block in which it does is checked.
    pub fn finish_tar(&mut self, offset: u64) -> Result<u64, Error> {
        const USUAL_PADDING: u64 = 22 * RECORD as u64;
        let (latest, length) = (self.block.take(), self.finish()?);
        if let Some((_, Contents::Listed(found, _))) = latest
            && length.saturating_sub(offset) > USUAL_PADDING
        {
            self.check(found)?;
        }
        Ok(length)
    }

    /// Goes to the end of the archive, and gives the length of its content.
    fn finish(&mut self) -> Result<u64, Error> {
        self.block_at(u64::MAX)?;
        Ok(self.blocks.content_offset())
    }
}

impl<R: Read + Seek> Skimmer<R> {
    /// One that can go anywhere, and seeks over what it does not need.
    pub fn seeking(archive: R, options: &Options) -> Self {
        Skimmer {
            seek: Blocks::go_to,
            ..Skimmer::new(archive, options)
        }
    }

    /// The filters of all blocks, up to any damage to their headers.
    pub fn filters(&mut self) -> Vec<Filter> {
        let mut filters = Vec::new();
        let see =
            |block: BlockInfo, note: &[u8]| filters.extend(Filter::read(note, block.content_end()));
        // The damage matters only to a search that gets there.
        let _ = self.blocks.notes(see);
        filters
    }
}
