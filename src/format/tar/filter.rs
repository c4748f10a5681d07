//! Member filters (docs/format.md). In a long tar, a note before each block says which stretch of the
//! tar has its headers there, with a Bloom filter of their paths. A search for a path passes over
//! the stretches that lack it.

use std::ops::Range;

use super::{Header, MAGIC, Member, PREFIX, RECORD, TYPE, pax, tidy};
use crate::coder::{hash, reduce};
use crate::format::Error;
use crate::format::block::{Block, Kind};
use crate::format::frame::{LARGEST_NOTE, get_varint, put_varint};

/// So many blocks of a frame have no filters. Reading their manifests costs less than decoding one.
const UNFILTERED_BLOCKS: u64 = 8;
/// The filters take at most so many thousandths of the archive.
const SHARE: u64 = 3;
/// For each member. With the most, one block in 2,000 is searched in vain, and with the least one in 7.
const BITS: Range<usize> = 4..16;
/// About the most that a note takes beside the filter's bits.
const OVERHEAD: u64 = 16;

/// Members in a row.
#[derive(Default)]
pub struct Run {
    /// From the first header of the first to that of the one after the last, in the frame's content.
    extent: Range<u64>,
    hashes: Vec<u32>,
    /// Where the block ends that has their last headers.
    block_end: u64,
}

/// Follows a tar from block to block, as a reader would. A member that is out of the ordinary ends a
/// run, and so is never passed over.
#[derive(Default)]
pub struct Lister {
    /// These are where the next block starts, the present member, and the next header.
    block: u64,
    start: u64,
    next: u64,
    member: Member,
}

impl Lister {
    /// The last run of members whose headers end in the next block.
    pub fn list(&mut self, block: &Block) -> Run {
        let (mut extent, mut hashes) = (self.start..self.start, Vec::new());
        for (kind, range) in block.places() {
            let at = self.block + range.start as u64;
            // An earlier one is in a tar within the tar.
            let (Kind::Header(header), true) = (kind, at >= self.next) else {
                continue;
            };
            if at > self.next {
                (self.start, self.next, self.member) = (at, at, Member::default());
                (extent, hashes) = (at..at, Vec::new());
            }
            self.member.read_header(header);
            let size = self.member.size;
            let data = block.bytes[range.end..].get(..size.try_into().unwrap_or(usize::MAX));
            if size >= 1 << 40 || !is_ordinary(header, data) {
                continue;
            }
            self.next = at + RECORD as u64 + size.next_multiple_of(RECORD as u64);
            if header.is_extension() {
                self.member.read_extension(data.unwrap_or_default());
            } else {
                hashes.push(hash_of(&self.member.path));
                (extent.end, self.start) = (self.next, self.next);
            }
        }
        self.block += block.bytes.len() as u64;
        Run {
            extent,
            hashes,
            block_end: self.block,
        }
    }
}

/// Whether [`Member`] understands all that the header says of paths and sizes.
fn is_ordinary(header: &Header, data: Option<&[u8]>) -> bool {
    let is_plain = |record: &pax::Record| match record.key {
        b"size" => pax::decimal(record.value).is_some(),
        key => !key.starts_with(b"GNU.sparse."),
    };
    match header.0[TYPE] {
        b'S' | b'X' => false,
        b'x' => data
            .and_then(pax::records)
            .is_some_and(|it| it.iter().all(is_plain)),
        _ if header.is_extension() => data.is_some(),
        _ => {
            let version = header.0[MAGIC].strip_prefix(b"ustar\0");
            header.0[PREFIX.start] == 0 || version.is_none_or(|it| it == b"00")
        }
    }
}

fn hash_of(path: &[u8]) -> u32 {
    crc32fast::hash(tidy(path))
}

fn probes(path: u32, count: u8, bytes: usize) -> impl Iterator<Item = (usize, u8)> {
    let bits = (0..count).map(move |probe| reduce(hash(hash(path, probe.into()), 0), 8 * bytes));
    bits.map(|bit| (bit / 8, 1 << (bit % 8)))
}

/// Decides how much each filter may take.
#[derive(Default)]
pub struct Budget {
    spent: u64,
}

impl Budget {
    /// The note for a block that comes after so many others, in so many bytes of archive with itself.
    pub fn note(&mut self, run: &Run, blocks: u64, archive: u64) -> Option<Vec<u8>> {
        let (count, extent) = (run.hashes.len(), &run.extent);
        let room = (archive * SHARE / 1000).saturating_sub(self.spent + OVERHEAD);
        let room = room.min(LARGEST_NOTE as u64 - OVERHEAD) as usize;
        let length = room.min((count + 1) * BITS.end / 8);
        if blocks < UNFILTERED_BLOCKS || count == 0 || 8 * length < count * BITS.start {
            return None;
        }
        let mut note = Vec::new();
        for number in [
            run.block_end - extent.start,
            (extent.end - extent.start) / RECORD as u64,
        ] {
            put_varint(&mut note, u32::try_from(number).ok()? as usize);
        }
        let (mut bits, probe_count) = (vec![0; length], (11 * length / 2 / count).min(11) as u8);
        for (byte, bit) in run
            .hashes
            .iter()
            .flat_map(|&it| probes(it, probe_count, length))
        {
            bits[byte] |= bit;
        }
        note.push(probe_count);
        note.extend(bits);
        // Its mark, length and checksum.
        self.spent += note.len() as u64 + 6;
        Some(note)
    }
}

/// A stretch of a tar that starts and ends where a member does, with what is known of their paths.
pub struct Filter {
    /// In the archive's content. It is not empty.
    pub extent: Range<u64>,
    probes: u8,
    bits: Vec<u8>,
}

impl Filter {
    /// From the note of a block whose content ends at `block_end`.
    pub(in crate::format) fn read(mut note: &[u8], block_end: u64) -> Option<Filter> {
        let mut number = || get_varint(|| note.split_off_first().copied().ok_or(Error::Truncated));
        let start = block_end.checked_sub(number().ok()? as u64)?;
        let end = start.checked_add(number().ok()? as u64 * RECORD as u64)?;
        let (&probes, bits) = note.split_first()?;
        (start < end && !bits.is_empty()).then(|| Filter {
            extent: start..end,
            probes,
            bits: bits.into(),
        })
    }

    /// If not, it surely has no member with this path.
    pub fn may_have(&self, path: &[u8]) -> bool {
        probes(hash_of(path), self.probes, self.bits.len())
            .all(|(byte, bit)| self.bits[byte] & bit != 0)
    }
}
