//! A text is refused with a message, or is a term that the printer and the schemes give back. No
//! code and no file of a term makes its decoder panic or hang.
//!
//! An input is a byte each for its kind and the scheme, and then the text, code or file.

use synz::internal::{Scheme, decode_file, encode_file, read};

use crate::samples;
use crate::settings::pick;

const TEXT: u8 = 0;
const CODE: u8 = 1;
/// Without its checksum, which is added here.
const FILE: u8 = 2;

const LARGEST_TERM: usize = 1 << 12;

fn round_trip(text: &[u8], scheme: Scheme) {
    let Ok(term) = read(text) else {
        return;
    };
    assert_eq!(read(term.to_string()).unwrap(), term);
    match encode_file(&term, scheme) {
        Ok(file) => {
            let decoded = decode_file(&file, term.size()).unwrap();
            assert!(decoded == term || scheme == Scheme::GramOpt);
        }
        Err(refusal) => assert_ne!(scheme, Scheme::Best, "{refusal}"),
    }
}

pub fn run(input: &[u8]) {
    let &[kind, scheme, ref rest @ ..] = input else {
        return;
    };
    let scheme = *pick(&Scheme::ALL, scheme);
    match kind % 3 {
        TEXT => round_trip(rest, scheme),
        CODE => drop(scheme.decode(rest, LARGEST_TERM)),
        _ => {
            let file = [rest, &crc32fast::hash(rest).to_le_bytes()].concat();
            drop(decode_file(&file, LARGEST_TERM).map(|term| term.to_string()));
        }
    }
}

pub fn seeds() -> Vec<Vec<u8>> {
    let mut seeds = Vec::new();
    for (_, text) in samples::under("corpus", ".lam") {
        let term = read(&text).unwrap();
        for (number, scheme) in (0..).zip(Scheme::ALL) {
            seeds.push([&[TEXT, number], &text[..]].concat());
            if let (Ok(code), Ok(file)) = (scheme.encode(&term), encode_file(&term, scheme)) {
                seeds.push([&[CODE, number], &code.bytes[..]].concat());
                seeds.push([&[FILE, number], &file[..file.len() - 4]].concat());
            }
        }
    }
    seeds
}
