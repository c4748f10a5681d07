//! Reading parts of an archive: seeking, and blocks by themselves.

use std::cell::Cell;
use std::io::{self, Cursor, Read, Seek, SeekFrom};

use super::{noise, tar, xml};
use crate::format::{BlockInfo, Decoder, Error, Options, Skimmer, blocks};

fn small_blocks() -> Options {
    Options::new().level(1).block_size(4096)
}

/// Archives in a row, of all kinds of block and with padding, and their content.
fn sample() -> (Vec<u8>, Vec<u8>) {
    let parts = [
        xml(100).into_bytes(),
        vec![],
        noise(9000),
        noise(9).repeat(2000),
        vec![],
    ];
    let archive = |part: &Vec<u8>| [small_blocks().compress(part).unwrap(), vec![0; 3]].concat();
    (parts.iter().flat_map(archive).collect(), parts.concat())
}

fn read_some(reader: &mut impl Read, length: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(length).read_to_end(&mut bytes).map(|_| bytes)
}

#[test]
fn a_decoder_seeks_as_a_cursor_on_the_content_does() {
    let ((archive, content), mut random) = (sample(), fastrand::Rng::with_seed(1));
    let starts = blocks(Cursor::new(&archive)).unwrap();
    for threads in [1, 3] {
        // The archive need not start its file.
        let mut file = Cursor::new([b"other", &archive[..]].concat());
        file.set_position(5);
        let mut decoder = Decoder::with_options(file, &Options::new().threads(threads));
        let (mut cursor, length) = (Cursor::new(&content), content.len() as i64);
        for _ in 0..150 {
            let wanted = 1 << random.u32(..15);
            let read = read_some(&mut decoder, wanted).unwrap();
            assert!(read == read_some(&mut cursor, wanted).unwrap());
            let to = match random.u8(..5) {
                0 => SeekFrom::Start(random.u64(..length as u64 + 99)),
                1 => SeekFrom::Start(random.choice(&starts).unwrap().content_offset),
                2 => SeekFrom::End(random.i64(-length * 5 / 4..99)),
                3 => SeekFrom::Current(random.i64(-5000..5000)),
                _ => SeekFrom::Current(0),
            };
            assert_eq!(decoder.seek(to).ok(), cursor.seek(to).ok(), "{to:?}");
        }
    }
}

#[test]
fn each_block_decodes_alone_and_only_as_itself() {
    let (archive, content) = sample();
    let listed = blocks(Cursor::new(&archive)).unwrap();
    let bytes = |it: &BlockInfo| &archive[it.offset as usize..][..it.length as usize];
    let mut joined = Vec::new();
    for block in &listed {
        let sent = BlockInfo::from_bytes(&block.to_bytes()).unwrap();
        assert_eq!(sent.content_offset, joined.len() as u64);
        joined.extend(
            Options::new()
                .decompress_block(&sent, bytes(block))
                .unwrap(),
        );
    }
    assert!(joined == content);

    let whole = |it: &&BlockInfo| it.content_length == 4096 && it.length > 4096;
    let stored: Vec<_> = listed.iter().filter(whole).collect();
    let other = Options::new().decompress_block(stored[0], bytes(stored[1]));
    assert!(matches!(other, Err(Error::Damaged(_))));
    let cut = Options::new().decompress_block(stored[0], &bytes(stored[0])[..99]);
    assert!(matches!(cut, Err(Error::Truncated)));
    assert_eq!(BlockInfo::from_bytes(&[0; 48]), None);
    assert_eq!(BlockInfo::from_bytes(&listed[0].to_bytes()[1..]), None);
}

#[test]
fn damage_matters_only_in_the_blocks_that_are_read() {
    let content = noise(20_000);
    let mut archive = small_blocks().compress(&content).unwrap();
    archive[6000] ^= 1;
    archive.truncate(19_000);
    assert!(matches!(
        blocks(Cursor::new(&archive)),
        Err(Error::Truncated)
    ));
    let mut decoder = Decoder::with_options(Cursor::new(archive), &Options::new().threads(4));
    for (start, is_sound) in [
        (9000, true),
        (5000, false),
        (4000, true),
        (19_000, false),
        (0, true),
    ] {
        decoder.seek(SeekFrom::Start(start as u64)).unwrap();
        let read = read_some(&mut decoder, 96).ok();
        assert_eq!(read.as_deref(), is_sound.then(|| &content[start..][..96]));
    }
}

#[test]
fn a_wrong_length_in_a_block_that_is_passed_over_shifts_no_read() {
    let content = Vec::from_iter(noise(40_000).into_iter().map(|it| b'0' + it % 32));
    let (first, second) = content.split_at(24_000);
    let options = Options::new().level(1).block_size(8192);
    let archive = [first, second]
        .map(|it| options.compress(it).unwrap())
        .concat();
    let listed = blocks(Cursor::new(&archive)).unwrap();
    assert_eq!(listed.len(), 5);
    for (index, later) in [(0, 1), (0, 2), (0, 4), (1, 4), (2, 4), (3, 4)] {
        let (block, later) = (&listed[index], &listed[later]);
        for bit in 0..8 * 6 {
            let mut damaged = archive.clone();
            damaged[block.offset as usize + bit / 8] ^= 1 << (bit % 8);
            let start = later.content_offset + 1000;
            let mut decoder = Decoder::new(Cursor::new(damaged));
            let read =
                (decoder.seek(SeekFrom::Start(start))).and_then(|_| read_some(&mut decoder, 50));
            let is_right =
                |read: Vec<u8>| read.is_empty() || read == content[start as usize..][..50];
            assert!(read.ok().is_none_or(is_right), "bit {bit} of block {index}");
        }
    }
}

struct Counting<'a>(Cursor<&'a [u8]>, &'a Cell<usize>);

impl Read for Counting<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.0.read(buffer);
        read.inspect(|length| self.1.set(self.1.get() + length))
    }
}

impl Seek for Counting<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

#[test]
fn a_short_read_takes_the_headers_once_and_one_block() {
    const BLOCK: usize = 1 << 18;
    let archive = Options::new()
        .block_size(BLOCK)
        .compress(&noise(20 * BLOCK));
    let (archive, count) = (archive.unwrap(), Cell::new(0));
    let reader = Counting(Cursor::new(&archive), &count);
    let mut decoder = Decoder::with_options(reader, &Options::new().threads(8));
    for (block, most) in [(15, 2 * BLOCK), (7, BLOCK + 20_000)] {
        decoder
            .seek(SeekFrom::Start((block * BLOCK) as u64))
            .unwrap();
        assert_eq!(read_some(&mut decoder, 1000).unwrap().len(), 1000);
        assert!(count.take() < most);
    }
    assert_eq!(decoder.summary().blocks, 2);
}

#[test]
fn a_skimmer_gives_any_bytes_and_headers_with_no_memory_for_a_model() {
    let content = tar::sample().repeat(3);
    let archive = small_blocks().compress(&content).unwrap();
    let mut skimmer = Skimmer::new(&archive[..], &Options::new());
    for (index, expected) in content.chunks(700).enumerate() {
        assert_eq!(skimmer.read_at(700 * index as u64, 700).unwrap(), expected);
    }
    let mut skimmer = Skimmer::new(&archive[..], &Options::new().memory_limit(0));
    assert_eq!(skimmer.read_at(0, 1024).unwrap(), content[..1024]);
    assert!(matches!(
        skimmer.read_at(1024, 1),
        Err(Error::MemoryLimit { .. })
    ));
}
