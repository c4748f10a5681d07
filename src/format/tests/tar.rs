//! Tar streams, sound and damaged. `tests/cli` tries those of a real tar.

use super::{noise, pascal, round_trip, texts, utf16, word, xml};
use crate::format::{Backend, Options};

fn header(name: &str, kind: u8, size: &[u8], mtime: u64) -> Vec<u8> {
    let mut header = vec![0; 512];
    let mut put = |at: usize, bytes: &[u8]| header[at..at + bytes.len()].copy_from_slice(bytes);
    put(0, &name.as_bytes()[..name.len().min(100)]);
    put(100, b"0000644\x000001750\x000001750");
    put(124, size);
    put(
        136,
        format!("{mtime:011o}\0        {}", char::from(kind)).as_bytes(),
    );
    put(257, b"ustar\x0000user");
    let sum: u32 = header.iter().copied().map(u32::from).sum();
    header[148..155].copy_from_slice(format!("{sum:06o}\0").as_bytes());
    header
}

fn padded(header: Vec<u8>, data: &[u8]) -> Vec<u8> {
    let mut bytes = [&header, data].concat();
    bytes.resize(bytes.len().next_multiple_of(512), 0);
    bytes
}

fn member_at(name: &str, kind: u8, data: &[u8], mtime: u64) -> Vec<u8> {
    padded(
        header(name, kind, format!("{:011o}", data.len()).as_bytes(), mtime),
        data,
    )
}

pub fn member(name: &str, kind: u8, data: &[u8]) -> Vec<u8> {
    member_at(name, kind, data, 1_700_000_000)
}

/// Members of each kind.
pub fn sample() -> Vec<u8> {
    let long = format!("{}unit.pas\0", "folder/".repeat(20));
    let fragment = b"x := 1;\r\ny := 2;\r\n";
    let members = [
        member("src/", b'5', b""),
        member("src/a.pas", b'0', pascal(3).as_bytes()),
        member("src/no-ending", b'0', &utf16(&xml(3), u16::to_le_bytes)),
        member("src/picture", b'0', &noise(700)),
        member("src/empty", b'0', b""),
        member("././@LongLink", b'L', long.as_bytes()),
        member(&long, b'0', fragment),
        member("PaxHeaders/b", b'x', b"15 path=b.json\n9 size=2\n"),
        padded(header("b", b'0', b"0", 0), b"[]"),
        padded(
            header("README", b'0', b"\x80\0\0\0\0\0\0\0\0\0\0\x06", 0),
            b"Hello\n",
        ),
        vec![0; 1024],
    ];
    members.concat()
}

#[test]
fn each_member_gets_its_own_grammar_and_encoding() {
    for backend in Backend::ALL {
        let texts = texts(&round_trip(&Options::new().backend(backend), &sample()));
        let names: Vec<_> = texts.iter().map(|(name, _)| *name).collect();
        assert_eq!(names, ["pascal", "xml", "pascal", "json", "text"]);
        assert_eq!(texts[1].1, xml(3).as_bytes());
        assert_eq!(texts[2].1, b"x := 1;\ny := 2;\n");
    }
}

#[test]
fn the_members_of_a_tar_within_a_tar_are_seen() {
    let (inner, after) = (sample(), member("z.xml", b'0', xml(2).as_bytes()));
    let names = |options: &Options, data: &[u8]| -> Vec<_> {
        let tar = [member("inner.tar", b'0', data), after.clone()].concat();
        let texts = texts(&round_trip(options, &tar));
        texts.into_iter().map(|(name, _)| name).collect()
    };
    for options in [
        Options::new().level(1),
        Options::new().level(1).block_size(4096),
    ] {
        let all = ["pascal", "xml", "pascal", "json", "text", "xml"];
        assert_eq!(names(&options, &inner), all);
        assert_eq!(names(&options, &member("deeper", b'0', &inner)), all);
        // An inner tar that is cut short does not swallow what follows it.
        assert_eq!(names(&options, &inner[..1200]), ["pascal", "xml"]);
    }
}

#[test]
fn a_member_learns_from_those_before() {
    let size = |tar: &[u8]| round_trip(&Options::new(), tar).len();
    let unit = member("a.pas", b'0', pascal(100).as_bytes());
    assert!(size(&unit.repeat(2)) * 10 < size(&unit) * 13);
}

#[test]
fn a_header_costs_a_few_bytes_beyond_what_is_random_in_it() {
    const MEMBERS: usize = 300;
    let deep = "a-folder-with-a-long-name/".repeat(5);
    for style in ["ustar", "long names", "pax"] {
        let (mut random, mut tar, mut entropy) = (fastrand::Rng::with_seed(1), Vec::new(), 0.0);
        for _ in 0..MEMBERS {
            let (name, mtime) = (
                word(&mut random) + ".pas",
                random.u64(1_600_000_000..1_700_000_000),
            );
            entropy += (name.len() - 4) as f64 * 26f64.log2() + 6f64.log2() + 1e8f64.log2();
            let mut path = format!("src/{name}");
            if style == "long names" {
                path = format!("{deep}{name}");
                tar.extend(member_at(
                    "././@LongLink",
                    b'L',
                    format!("{path}\0").as_bytes(),
                    0,
                ));
            } else if style == "pax" {
                let time = format!("{mtime}.{:09}", random.u32(..1_000_000_000));
                entropy += 1e9f64.log2();
                let records =
                    format!("30 mtime={time}\n30 atime={time}\n30 ctime=1700000000.000000001\n");
                tar.extend(member_at(
                    &format!("src/PaxHeaders/{name}"),
                    b'x',
                    records.as_bytes(),
                    mtime,
                ));
            }
            tar.extend(member_at(&path, b'0', b"", mtime));
        }
        let beyond =
            (round_trip(&Options::new(), &tar).len() as f64 - entropy / 8.0) / MEMBERS as f64;
        assert!(beyond < 3.0, "{style}: {beyond:.1} bytes");
    }
}

#[test]
fn only_a_member_longer_than_a_block_is_cut() {
    let units = [pascal(9), pascal(20), pascal(21), pascal(200), pascal(5)];
    let tar = units
        .each_ref()
        .map(|unit| member("a.pas", b'0', unit.as_bytes()))
        .concat();
    let texts = texts(&round_trip(&Options::new().block_size(4096), &tar));
    for unit in &units {
        let is_whole = texts.iter().any(|(_, text)| text == unit.as_bytes());
        assert_eq!(is_whole, unit.len() <= 4096 - 512);
    }
    assert!(texts.iter().all(|(name, _)| *name == "pascal"));
}

#[test]
fn members_after_a_damaged_header_are_still_seen() {
    let mut tar = sample();
    tar[512] ^= 1;
    assert_eq!(texts(&round_trip(&Options::new(), &tar)).len(), 4);
}

#[test]
fn any_damaged_tar_comes_back() {
    let (mut random, sound) = (fastrand::Rng::with_seed(3), sample());
    for round in 0..150 {
        let mut tar = sound.clone();
        let at = random.usize(..tar.len());
        match round % 5 {
            0 => tar.truncate(at),
            1 => drop(tar.remove(at)),
            2 => tar[at] = random.u8(..),
            // A header with a right checksum can hold anything else.
            _ => {
                let record = &mut tar[at / 512 * 512..][..512];
                for _ in 0..random.usize(1..20) {
                    record[random.usize(..512)] = *random.choice(b"\0 0179Lx\x80\xff").unwrap();
                }
                record[148..156].fill(b' ');
                let sum: u32 = record.iter().copied().map(u32::from).sum();
                record[148..156].copy_from_slice(format!("{sum:7o} ").as_bytes());
            }
        }
        round_trip(
            &Options::new()
                .level(1)
                .block_size([4096, 1 << 20][round % 2]),
            &tar,
        );
    }
}
