//! The index that a large archive from `--tar` carries behind the end of its tar (docs/trees.md).
//!
//! It has a short hash of each member's path, and so tells in which few groups of members to look.
//! It is only a hint: what is found is found by its header, and what is not is searched for in full.

use std::io::{self, Read, Seek, Write};

use super::members::tidy;
use super::write::plain_header;
use crate::format::{Error, RECORD, Skimmer};

const MAGIC: u64 = u64::from_le_bytes(*b"synzidx1");
/// The members in a group.
pub const GROUP: usize = 64;
/// Five numbers of eight bytes.
const FOOTER: usize = 40;
const END_OF_TAR: usize = 2 * RECORD;
/// The index takes at most one of so many bytes of the archive. Its hashes are as short as that needs.
const SHARE: u64 = 200;
const FEWEST_BITS: u64 = 3;
const LARGEST: u64 = 1 << 28;

#[derive(Default)]
pub struct Indexer {
    /// Where each group's first header stands.
    groups: Vec<u64>,
    hashes: Vec<u32>,
}

fn hash(path: &[u8]) -> u32 {
    crc32fast::hash(tidy(path)).wrapping_mul(0x9e37_79b1)
}

impl Indexer {
    pub fn add(&mut self, path: &[u8], offset: u64) {
        self.groups
            .extend(self.hashes.len().is_multiple_of(GROUP).then_some(offset));
        self.hashes.push(hash(path));
    }

    /// Writes a second tar at `offset`, whose one member is the index, if that can be afforded.
    pub fn write(&self, offset: u64, archive_length: u64, to: impl Write) -> io::Result<()> {
        let count = self.hashes.len() as u64;
        // The offsets take one bit for each member, and the header and the footer about 100 bytes.
        let room = (archive_length / SHARE)
            .min(LARGEST / 2)
            .saturating_sub(100);
        let afforded = (8 * room / count.max(1)).saturating_sub(1);
        let bits = afforded.min(u64::from(count.max(1).ilog2()) + 2).min(32);
        if bits < FEWEST_BITS {
            return Ok(());
        }
        let mut data: Vec<_> = self.groups.iter().flat_map(|it| it.to_le_bytes()).collect();
        let (mut pending, mut pending_bits) = (0, 0);
        for &hash in &self.hashes {
            pending |= u64::from(hash) >> (32 - bits) << pending_bits;
            pending_bits += bits;
            while pending_bits >= 8 {
                data.push(pending as u8);
                (pending, pending_bits) = (pending >> 8, pending_bits - 8);
            }
        }
        data.push(pending as u8);
        data.resize((data.len() + FOOTER).next_multiple_of(RECORD) - FOOTER, 0);
        let footer = [
            offset + RECORD as u64,
            count,
            bits,
            crc32fast::hash(&data).into(),
            MAGIC,
        ];
        data.extend(footer.map(u64::to_le_bytes).concat());
        let header = plain_header(tar::EntryType::Regular, b".synz-index", data.len() as u64);
        let mut builder = tar::Builder::new(to);
        builder.append(&header, &data[..])?;
        builder.finish()
    }
}

pub struct Index {
    data: Vec<u8>,
    count: usize,
    bits: usize,
}

impl Index {
    /// The index at the end of the archive, if there is one and it is where it was written.
    pub fn read(archive: &mut Skimmer<impl Read + Seek>) -> Result<Option<Index>, Error> {
        let length = archive.length_if_binary_at_end()?;
        let Some(end) = length.and_then(|it| it.checked_sub((FOOTER + END_OF_TAR) as u64)) else {
            return Ok(None);
        };
        let footer = archive.read_at(end, FOOTER)?;
        let footer: Vec<_> =
            (footer.as_chunks().0.iter().copied().map(u64::from_le_bytes)).collect();
        let [start, count @ ..LARGEST, bits @ 1..=32, checksum, MAGIC] = footer[..] else {
            return Ok(None);
        };
        let needed = count.div_ceil(GROUP as u64) * 8 + count * bits / 8 + 1;
        let expected = (needed + FOOTER as u64).next_multiple_of(RECORD as u64) - FOOTER as u64;
        if expected > LARGEST || end.checked_sub(start) != Some(expected) {
            return Ok(None);
        }
        let data = archive.read_at(start, expected as usize)?;
        let (count, bits) = (count as usize, bits as usize);
        Ok((u64::from(crc32fast::hash(&data)) == checksum).then_some(Index { data, count, bits }))
    }

    /// Where the groups start that may hold one of the paths, in order.
    pub fn groups<'a>(&self, paths: impl Iterator<Item = &'a [u8]>) -> Vec<u64> {
        let shortened = paths.map(|path| u64::from(hash(path)) >> (32 - self.bits));
        let wanted: rustc_hash::FxHashSet<_> = shortened.collect();
        let (offsets, hashes) = self.data.split_at(self.count.div_ceil(GROUP) * 8);
        let hash_of = |member: usize| {
            let (byte, bit) = (member * self.bits / 8, member * self.bits % 8);
            let bytes = hashes[byte..].iter().take(5).rev();
            bytes.fold(0, |high, &byte| high << 8 | u64::from(byte)) >> bit & ((1 << self.bits) - 1)
        };
        let holds_one = |group: usize| {
            let mut members = group * GROUP..self.count.min((group + 1) * GROUP);
            members.any(|member| wanted.contains(&hash_of(member)))
        };
        let offsets = offsets.as_chunks().0.iter().enumerate();
        let offsets = offsets.filter(|&(group, _)| holds_one(group));
        offsets
            .map(|(_, &bytes)| u64::from_le_bytes(bytes))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_member_is_in_a_group_that_the_index_names_and_few_others_are_named() {
        let path = |member: usize| format!("./folder/{member}.c").into_bytes();
        let mut indexer = Indexer::default();
        (0..5000).for_each(|member| indexer.add(&path(member), member as u64));
        let read = |before: usize, archive_length| {
            let mut content = vec![0; before];
            indexer.write(1024, archive_length, &mut content).unwrap();
            assert!(content.len() as u64 <= 4096 + archive_length / SHARE);
            let archive = crate::Options::new().level(1).compress(&content).unwrap();
            let options = crate::Options::new();
            Index::read(&mut Skimmer::seeking(io::Cursor::new(archive), &options)).unwrap()
        };
        for (archive_length, most) in [(u64::MAX, 5), (1_300_000, 25), (600_000, 79)] {
            let index = read(1024, archive_length).unwrap();
            for member in (0..5000).step_by(49).chain([4999]) {
                let groups = index.groups([&path(member)[2..]].into_iter());
                assert!(groups.contains(&((member - member % GROUP) as u64)));
                assert!(groups.len() <= most, "{}", groups.len());
            }
        }
        assert!(read(1024, 100_000).is_none());
        assert!(read(2048, u64::MAX).is_none());
    }
}
