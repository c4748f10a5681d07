//! No input takes much more than it does with `xz -6`.

use std::io::Write;

use lzma_rust2::{XzOptions, XzWriter};

use super::{block_ends, noise, pascal, round_trip, tar, word, xml};
use crate::format::{Depth, Grammar, Options, Visit, visit};

fn xz(content: &[u8]) -> usize {
    let mut writer = XzWriter::new(Vec::new(), XzOptions::with_preset(6)).unwrap();
    writer.write_all(content).unwrap();
    writer.finish().unwrap().len()
}

#[track_caller]
fn check(kind: &str, content: &[u8]) {
    let bound = xz(content) * 11 / 10;
    for level in [1, 2, 6, 9] {
        let size = round_trip(&Options::new().level(level), content).len();
        assert!(
            size <= bound,
            "{kind} at level {level}: {size} against {bound}"
        );
    }
}

fn letters(alphabet: &[u8], length: usize) -> Vec<u8> {
    (noise(length).into_iter())
        .map(|it| alphabet[usize::from(it) % alphabet.len()])
        .collect()
}

#[test]
fn on_runs_and_long_repeats() {
    check("one letter", &[b'a'; 300_000]);
    check("empty lines", &[b'\n'; 100_000]);
    check("two letters", &letters(b"ab", 5000).repeat(40));
    check("numbers", &letters(b"0123456, ", 3000).repeat(40));
}

#[test]
fn on_strings_that_recur_in_any_order() {
    let base64 = Vec::from_iter(
        (b'0'..=b'z')
            .filter(u8::is_ascii_alphanumeric)
            .chain(*b"+/"),
    );
    let mut random = fastrand::Rng::with_seed(1);
    let mut drawn = |alphabet: &[u8], length, end: &[u8]| {
        let all = letters(alphabet, 1500 * length);
        let mut line = |_| [all.chunks(length).nth(random.usize(..1500)).unwrap(), end].concat();
        Vec::from_iter((0..8000).flat_map(&mut line))
    };
    for (kind, content) in [
        ("lines", drawn(&base64, 24, b"\n")),
        ("short lines", drawn(&base64, 12, b"\n")),
        ("joined", drawn(&base64, 20, b"")),
        ("four letters", drawn(b"ACGT", 60, b"\n")),
    ] {
        let size = round_trip(&Options::new().level(1), &content).len();
        assert!(size <= xz(&content) * 11 / 10, "{kind}: {size}");
    }
}

#[test]
fn on_counters() {
    let lines = |count: u32, line: fn(u32) -> String| String::from_iter((0..count).map(line));
    check("by ones", lines(30_000, |it| format!("{it}\n")).as_bytes());
    check(
        "by sevens",
        lines(30_000, |it| format!("{} ", 7 * it)).as_bytes(),
    );
    check(
        "names",
        lines(8000, |it| format!("render/frame{it:05}.png\n")).as_bytes(),
    );
}

#[test]
fn on_binary_data_and_on_what_is_misjudged() {
    let records = (0..20_000u32).flat_map(|it| [it * 3, it % 7, it * it % 1000]);
    check(
        "records",
        &Vec::from_iter(records.flat_map(u32::to_le_bytes)),
    );
    check(
        "high bytes",
        &Vec::from_iter(noise(50_000).into_iter().map(|it| it | 0x80)),
    );
    check(
        "text with zeros",
        pascal(300).replace('\n', "\0").as_bytes(),
    );
    check(
        "text and a blob",
        &[xml(500).into_bytes(), noise(8000)].concat(),
    );
}

#[test]
fn on_tars_of_tiny_files_and_of_texts_that_binary_files_hold_too() {
    let mut random = fastrand::Rng::with_seed(1);
    let tiny = |number| {
        tar::member(
            &format!("spool/{number:04}"),
            b'0',
            word(&mut random).as_bytes(),
        )
    };
    check("tiny files", &Vec::from_iter((0..1000).flat_map(tiny)));
    let text = letters(b"abcdefghijklmno ", 40_000);
    let compiled = [&[0; 2000], &text[..]].concat();
    let members = [
        tar::member("a.pyc", b'0', &compiled),
        tar::member("a", b'0', &text),
    ];
    check("a text twice", &members.concat());
}

/// Zeros keep the copies apart, and take no time.
#[test]
fn a_block_grows_over_a_copy_and_its_texts_keep_their_grammar() {
    let (picture, text, gap) = (noise(200_000), xml(300), vec![0; 5 << 20]);
    let members = [
        tar::member("a.png", b'0', &picture),
        tar::member("a.xml", b'0', text.as_bytes()),
        gap,
    ];
    let (once, options) = (members.concat(), Options::new().level(2));
    let archive = round_trip(&options, &once.repeat(3));
    assert_eq!(block_ends(&archive).len(), 1);
    assert!(archive.len() < round_trip(&options, &once).len() * 21 / 20);
    let mut seen = Vec::new();
    let see = |seen_now: Visit| match seen_now {
        Visit::Text { builtin, text, .. } => seen.push((builtin.unwrap().name(), text.len(), true)),
        Visit::Unparsed { builtin, bytes, .. } => {
            seen.push((builtin.unwrap().name(), bytes.len(), false))
        }
        _ => {}
    };
    visit(&archive[..], &options, Depth::Outlines, see).unwrap();
    assert_eq!(
        seen,
        [true, true, false].map(|is_parsed| ("xml", text.len(), is_parsed))
    );
}

#[test]
fn the_texts_of_a_carried_grammar_keep_their_trees() {
    let source = r#"grammar; pub Words = Word*; Word: () = r"[a-z]+";"#;
    let options = Options::new()
        .level(2)
        .grammar(Grammar::from_source(source, None).unwrap());
    let (repeats, gap) = (letters(b"ab", 5000).repeat(40), vec![0; 5 << 20]);
    let picture = tar::member("a.png", b'0', &noise(200_000));
    let copies = [picture, tar::member("a", b'0', b"some words"), gap]
        .concat()
        .repeat(3);
    for (content, texts) in [(repeats, 1), (copies, 3)] {
        let mut trees = 0;
        let see = |seen: Visit| trees += usize::from(matches!(seen, Visit::Text { .. }));
        visit(
            &round_trip(&options, &content)[..],
            &Options::new(),
            Depth::Texts,
            see,
        )
        .unwrap();
        assert_eq!(trees, texts);
    }
}
