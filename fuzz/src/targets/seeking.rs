//! Reading a part gives what reading the whole would: by `Seek`, by range, by block and by member.
//! Where the archive is damaged, it gives an error or the right bytes.
//!
//! An input is a byte for the kind of archive, a byte of options, the steps, and what the kind needs.

use std::io::{Cursor, Read, Seek, SeekFrom};
use std::sync::LazyLock;

use synz::cli::members::{self, Extent};
use synz::internal::{Skimmer, Splitter, expect_range};
use synz::{Decoder, Error, Options, Version};

use crate::settings::pick;
use crate::{frame, samples, tar};

/// The rest is a tar, which is compressed.
const TAR: u8 = 0;
/// The rest is the length of a note, the note, and a tar, which is stored.
const NOTE: u8 = 1;
/// The rest is changes to one of [`LONG`]: two bytes for the place, and one to flip bits by.
const DAMAGE: u8 = 2;
/// The rest is the archive.
const RAW: u8 = 3;

/// How to move, two bytes for where to, and how much to read there.
type Step = [u8; 4];
const STEPS: usize = 3;

const MEMBERS: usize = 30;

/// A tar of enough blocks to have member filters, and archives of it. The first is a single frame of
/// format 2, in which no damage can shift a read.
static LONG: LazyLock<(Vec<u8>, [Vec<u8>; 3])> = LazyLock::new(|| {
    let member = |number| tar::member(&path_of(number), b'0', &data_of(number));
    let mut content = Vec::from_iter((0..MEMBERS).flat_map(member));
    content.extend([0; 1024]);
    let pack = |version, bytes| quick(version).compress(bytes).unwrap();
    let (first, second) = content.split_at(9000);
    let parts = [
        pack(Version::One, first),
        vec![0; 3],
        pack(Version::Two, &[]),
        pack(Version::Two, second),
    ];
    let [two, one] = [Version::Two, Version::One].map(|version| pack(version, &content));
    (content.clone(), [two, one, parts.concat()])
});

fn path_of(number: usize) -> Vec<u8> {
    format!("folder/{number}.txt").into()
}

fn data_of(number: usize) -> Vec<u8> {
    match number % 3 {
        0 => format!("Line {number}.\n").repeat(number).into(),
        _ => samples::noise(1500 + number, number as u64),
    }
}

fn quick(version: Version) -> Options {
    Options::new().format(version).level(1).block_size(4096)
}

/// What is known of an archive.
#[derive(Clone, Copy)]
enum Known<'a> {
    Sound(&'a [u8]),
    /// It may be refused, and is otherwise this content.
    Damaged(&'a [u8]),
    Nothing,
}

impl Known<'_> {
    fn check(self, position: u64, length: u64, read: Option<Vec<u8>>) {
        let expected = |content: &[u8]| {
            let rest = &content[position.min(content.len() as u64) as usize..];
            samples::start(rest, length as usize).to_vec()
        };
        let is_right = match self {
            Known::Sound(content) => read == Some(expected(content)),
            Known::Damaged(content) => read.is_none_or(|it| expected(content).starts_with(&it)),
            Known::Nothing => true,
        };
        assert!(is_right, "{length} bytes from {position} are wrong");
    }
}

fn read_some(reader: &mut impl Read, length: u64) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(length).read_to_end(&mut bytes).ok()?;
    Some(bytes)
}

fn take_steps(archive: &[u8], known: Known, steps: &[Step], options: &Options) {
    let mut decoder = Decoder::with_options(Cursor::new(archive), options);
    for &[how, low, high, length] in steps {
        let (at, length) = (u16::from_le_bytes([low, high]), u64::from(length) * 8);
        let (start, distance) = (u64::from(at), i64::from(at as i16));
        let to = match how % 6 {
            0 => SeekFrom::Start(start),
            1 => SeekFrom::Current(distance),
            2 => SeekFrom::End(distance),
            3 => SeekFrom::Start(u64::MAX - start),
            4 => {
                let mut pipe = Decoder::with_options(archive, options);
                expect_range(&mut pipe, start..start + length);
                known.check(start, length, read_some(&mut pipe, length));
                continue;
            }
            _ => {
                read_block(archive, known, low, options);
                continue;
            }
        };
        let before = decoder.stream_position().unwrap();
        let reached = decoder.seek(to).ok();
        if let Known::Sound(content) = known {
            let mut cursor = Cursor::new(content);
            cursor.set_position(before);
            assert_eq!(reached, cursor.seek(to).ok(), "{to:?} from {before}");
        }
        let position = decoder.stream_position().unwrap();
        known.check(position, length, read_some(&mut decoder, length));
    }
}

fn read_block(archive: &[u8], known: Known, choice: u8, options: &Options) {
    drop(Splitter::default().next_block(archive));
    let Ok(blocks) = synz::blocks(Cursor::new(archive)) else {
        return assert!(!matches!(known, Known::Sound(_)));
    };
    let block = pick(&blocks, choice);
    let bytes = &archive[block.offset as usize..][..block.length as usize];
    let content = options.decompress_block(block, bytes).ok();
    known.check(block.content_offset, block.content_length, content);
}

/// The paths and sizes, and whether the listing came to its end.
fn listing(mut archive: Skimmer<impl Read>) -> (Vec<(Vec<u8>, u64)>, bool) {
    let mut seen = Vec::new();
    let listed = members::for_each::<Error>(&mut archive, |member| {
        seen.push((member.path, member.size));
        Ok(())
    });
    (seen, listed.is_ok())
}

/// The stretches of the tar that make up a member.
fn find(archive: &[u8], path: &[u8], options: &Options) -> Option<Vec<std::ops::Range<u64>>> {
    let mut skimmer = Skimmer::seeking(Cursor::new(archive), options);
    let extents = members::contents(&mut skimmer, &[path], drop)
        .ok()?
        .pop()?
        .ok()?;
    let data = extents.into_iter().filter_map(|extent| match extent {
        Extent::Data(range) => Some(range),
        _ => None,
    });
    Some(data.collect())
}

pub fn run(input: &[u8]) {
    let &[kind, choice, ref rest @ ..] = input else {
        return;
    };
    let Some((steps, rest)) = rest
        .split_at_checked(4 * STEPS)
        .filter(|it| !it.1.is_empty())
    else {
        return;
    };
    let steps = steps.as_chunks().0;
    let threads = if choice >= 240 { 3 } else { 1 };
    let options = &Options::new().memory_limit(64 << 20).threads(threads);
    match kind % 4 {
        TAR => {
            let content = tar::sealed(rest).repeat(1 + usize::from(choice >> 1 & 1));
            let version = *pick(&[Version::Two, Version::One], choice);
            let archive = quick(version).compress(&content).unwrap();
            let stored = frame::stored(&content, &[]);
            let listed = listing(Skimmer::new(&archive[..], options));
            assert_eq!(listed, listing(Skimmer::new(&stored[..], options)));
            if let Some((path, _)) = listed.0.last() {
                assert_eq!(find(&archive, path, options), find(&stored, path, options));
            }
            take_steps(&archive, Known::Sound(&content), &steps[..1], options);
        }
        NOTE => {
            let (note, content) = rest[1..].split_at(usize::from(rest[0]).min(rest.len() - 1));
            let archive = frame::stored(&tar::sealed(content), note);
            find(&archive, b"a", options);
        }
        DAMAGE => {
            let (content, archives) = &*LONG;
            let (sound, mut archive) = (pick(archives, choice), pick(archives, choice).clone());
            for &[low, high, flipped] in rest.as_chunks().0.iter().take(4) {
                archive[usize::from(u16::from_le_bytes([low, high])) % sound.len()] ^= flipped;
            }
            let known = match archive == *sound {
                true => Known::Sound(content),
                false if *sound == archives[0] => Known::Damaged(content),
                false => Known::Nothing,
            };
            take_steps(&archive, known, steps, options);
            let number = usize::from(steps[0][3]) % MEMBERS;
            let found = find(&archive, &path_of(number), options);
            if let Known::Sound(content) = known {
                let bytes = |it: std::ops::Range<u64>| &content[it.start as usize..it.end as usize];
                assert!(
                    Vec::from_iter(found.unwrap().into_iter().map(bytes)).concat()
                        == data_of(number)
                );
            }
        }
        _ => {
            take_steps(rest, Known::Nothing, steps, options);
            listing(Skimmer::new(rest, options));
        }
    }
}

/// Short tars with each kind of header. All have a member `a`.
fn tars() -> Vec<Vec<u8>> {
    let file = |data: &[u8]| tar::member(b"a", b'0', data);
    let pax = |records: &[u8], data: &[u8]| [tar::member(b"p", b'x', records), file(data)].concat();
    let with = |mut member: Vec<u8>, fields: &[(usize, &[u8])]| {
        for &(at, field) in fields {
            member[at..at + field.len()].copy_from_slice(field);
        }
        member
    };
    let mut map = b"1\n9\n2\n".to_vec();
    map.resize(512, 0);
    map.extend(b"ab");
    let old_sparse: [(usize, &[u8]); 3] = [
        (257, b"ustar  \0"),
        (386, b"00000000011\x0000000000002\0"),
        (483, b"00000000013\0"),
    ];
    vec![
        [file(b"some text\n"), vec![0; 1024]].concat(),
        [tar::member(b"././@LongLink", b'L', b"a\0"), file(b"")].concat(),
        [
            file(b"b"),
            with(tar::member(b"b", b'1', b""), &[(157, b"a")]),
        ]
        .concat(),
        pax(b"9 path=a\n9 size=2\n22 mtime=1700000000.5\n", b"[]"),
        pax(b"22 GNU.sparse.size=11\n22 GNU.sparse.map=9,2\n", b"ab"),
        pax(
            b"22 GNU.sparse.major=1\n22 GNU.sparse.minor=0\n26 GNU.sparse.realsize=11\n",
            &map,
        ),
        with(tar::member(b"a", b'S', b"ab"), &old_sparse),
    ]
}

pub fn seeds() -> Vec<Vec<u8>> {
    let mut seeds = Vec::new();
    let mut add = |kind: u8, choice: u8, rest: &[u8]| {
        let mut steps = samples::noise(4 * STEPS, seeds.len() as u64);
        if kind != DAMAGE {
            (steps.iter_mut().skip(2).step_by(4)).for_each(|high| *high %= 4);
        }
        seeds.push([&[kind, choice], &steps[..], rest].concat());
    };
    for (choice, tar) in (0..).zip(tars()) {
        add(TAR, choice, &tar);
        add(
            NOTE,
            0,
            &[&[6, 0x80, 8, 2, 1, 0x55, 0x55], &tar[..]].concat(),
        );
    }
    for choice in [0, 1, 2, 240, 241, 242] {
        add(DAMAGE, choice, &[0; 3]);
        add(DAMAGE, choice, &[choice % 240 + 2, 0, 4]);
    }
    for version in [Version::Two, Version::One] {
        let pack = |content: &[u8]| quick(version).compress(content).unwrap();
        add(RAW, 0, &pack(&[0; 13_000]));
        add(
            RAW,
            0,
            &[pack(b"a"), vec![0; 2], pack(b""), pack(&tars()[0])].concat(),
        );
    }
    add(RAW, 0, &frame::stored(b"content", b"note"));
    assert!(
        !Skimmer::seeking(Cursor::new(&LONG.1[0]), &Options::new())
            .filters()
            .is_empty()
    );
    seeds
}
