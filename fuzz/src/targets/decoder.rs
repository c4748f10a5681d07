//! No block makes a decoder panic, hang or pass its memory limit. An input is a byte of flags, two
//! for the content's length, and the payload.
//!
//! The frame is put around it here, so no mutation is lost on that. A mutation leaves all before it
//! sound, and so sends nonsense to whichever model is at work there. The block's checksum is looked
//! at only after the models, and the two within the stream are ignored.

use std::io::Cursor;

use synz::internal::{Depth, Skimmer, ignore_inner_checksums, list, visit};
use synz::{Grammar, Options, Version};

use super::round_trip::LONG_TEXT;
use crate::frame::{self, Block};
use crate::grammars::OWN;
use crate::settings::BACKENDS;
use crate::{samples, tar};

const FORMAT_1: u8 = 1;
const HAS_BINARY: u8 = 2;
/// [`LONG_TEXT`] is added to the length.
const IS_LONG: u8 = 4;
/// The two bits from this one say who reads the archive.
const READER: u8 = 8;

pub fn run(input: &[u8]) {
    let &[flags, low, high, ref payload @ ..] = input else {
        return;
    };
    ignore_inner_checksums();
    let version = [Version::Two, Version::One][usize::from(flags & FORMAT_1)];
    let length = usize::from(u16::from_le_bytes([low, high]));
    let block = Block {
        version,
        has_binary: flags & HAS_BINARY != 0,
        length: length + LONG_TEXT * usize::from(flags & IS_LONG != 0),
        payload,
    };
    let archive = &frame::around(&block, &[])[..];
    let options = Options::new().memory_limit(64 << 20);
    let options = (options.grammar(OWN.grammar.clone())).prior(Some(OWN.prior(version)));
    match flags / READER % 4 {
        0 => drop(options.decompress(archive)),
        1 => drop(visit(archive, &options, Depth::Texts, |_| {})),
        2 => drop(visit(archive, &options, Depth::Outlines, |_| {})),
        _ => {
            drop(list(archive));
            drop(Skimmer::seeking(Cursor::new(archive), &options).read_at(0, 2048));
        }
    }
}

/// Contents with the options for them, but for the format, the level and the back end.
fn cases() -> Vec<(Options, Vec<u8>)> {
    let short = |text: &[u8]| samples::start(text, 500).to_vec();
    let mut cases = Vec::new();
    for (name, text) in samples::texts() {
        let grammar = Grammar::builtin(name).unwrap();
        cases.push((Options::new().grammar(grammar), short(&text)));
    }
    let (own, text) = (
        Options::new().grammar(OWN.grammar.clone()),
        short(&OWN.text),
    );
    cases.push((own.clone(), text.repeat(3)));
    cases.push((own.embed_grammar(false), text));
    let pascal = short(&samples::read("corpus/prog.pas"));
    cases.push((Options::new().prior(None), pascal.clone()));
    let binary = samples::noise(30, 1).repeat(9);
    let members = [
        tar::member(b"PaxHeaders/a", b'x', b"22 mtime=1700000000.5\n"),
        tar::member(b"a.pas", b'0', &pascal[..150]),
        tar::member(b"././@LongLink", b'L', b"b.json\0"),
        tar::member(b"b.json", b'0', b"{\"a\": [1, 2]}\r\n"),
        tar::member(b"c", b'0', &binary),
    ];
    let wide = pascal.iter().flat_map(|&byte| [byte, 0]).collect();
    let contents = [pascal, members.concat(), wide, binary];
    cases.extend(contents.map(|content| (Options::new(), content)));
    cases
}

fn seed(options: &Options, content: &[u8], reader: usize) -> Vec<u8> {
    let archive = options.compress(content).unwrap();
    let block = frame::within(&archive);
    let flags = [
        (FORMAT_1, block.version == Version::One),
        (HAS_BINARY, block.has_binary),
        (IS_LONG, block.length >= LONG_TEXT),
    ];
    let flags: u8 = flags.iter().filter(|it| it.1).map(|it| it.0).sum();
    let length = u16::try_from(block.length % LONG_TEXT)
        .unwrap()
        .to_le_bytes();
    let flags = flags + READER * (reader % 4) as u8;
    [&[flags], &length[..], block.payload].concat()
}

pub fn seeds() -> Vec<Vec<u8>> {
    let mut seeds = Vec::new();
    let mut add = |options: Options, content: &[u8]| {
        let reader = [0, 1, 0, 2, 0, 3, 1][seeds.len() % 7];
        seeds.push(seed(&options, content, reader));
    };
    let (cases, formats) = (cases(), [Version::Two, Version::One]);
    for (number, (options, content)) in cases.iter().enumerate() {
        for (place, backend) in BACKENDS.into_iter().enumerate() {
            let options = options.clone().backend(backend);
            add(
                options.clone().level([1, 6, 9, 2, 6][(number + place) % 5]),
                content,
            );
            if place == number % 4 {
                let level = [1, 6, 1, 9, 1][number % 5];
                add(options.format(Version::One).level(level), content);
            }
        }
    }
    // With these, all that is no built-in meets every recipe of both formats.
    for (version, level) in formats.iter().flat_map(|&it| [1, 2, 6, 9].map(|n| (it, n))) {
        for (options, content) in &cases[cases.len() - 7..] {
            add(options.clone().format(version).level(level), content);
        }
        let own = Options::new().grammar(OWN.grammar.clone()).level(level);
        add(
            own.prior(Some(OWN.prior(version))),
            samples::start(&OWN.text, 500),
        );
    }
    // Of a long block only the start is kept, so that decoding soon ends.
    for name in ["prog.pas", "catalogue.xml", "languages/csv/sample.csv"] {
        let text = samples::read(&format!("corpus/{name}"));
        let long = text.repeat(LONG_TEXT / text.len() + 1);
        let mut seed = seed(&Options::new().file_name(name), &long, 0);
        seed.truncate(150);
        seeds.push(seed);
    }
    seeds
}
