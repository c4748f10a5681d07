//! Whole archives, through every back end. What needs a process is in `tests/cli`.

mod blocks;
mod bytewise;
mod damage;
mod languages;
mod limits;
mod regret;
mod round_trip;
mod seeking;
mod tar;

use std::fmt::Write;

use super::frame::BlockReader;
use super::{Backend, Depth, Grammar, Options, Version, Visit, compress_metered, list, visit};
use crate::coder::Part;

fn builtin(name: &str) -> Options {
    Options::new().grammar(Grammar::builtin(name).unwrap())
}

/// The archive, after making sure that it decodes to `content`.
#[track_caller]
fn round_trip(options: &Options, content: &[u8]) -> Vec<u8> {
    let archive = options.compress(content).unwrap();
    let restored = options.decompress(&archive);
    assert!(
        restored.unwrap() == content,
        "{options:?} lost {:?}",
        content.escape_ascii().to_string()
    );
    archive
}

fn noise(length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    fastrand::Rng::with_seed(length as u64).fill(&mut bytes);
    bytes
}

fn word(random: &mut fastrand::Rng) -> String {
    (0..random.usize(3..9))
        .map(|_| random.lowercase())
        .collect()
}

/// A unit of so many routines, with comments that would not parse as code.
fn pascal(routines: usize) -> String {
    let mut random = fastrand::Rng::with_seed(routines as u64);
    let mut text = String::from("unit sample;\n\ninterface\n\nimplementation\n");
    for _ in 0..routines {
        let (name, limit) = (word(&mut random), random.u16(..));
        let body = format!("  for i := 1 to {limit} do\n  begin\n    write('{name}', i)\n  end");
        let comment = "{ It isn't\n\nfor the faint of heart. }";
        write!(
            text,
            "\n{comment}\nprocedure p{name};\nvar\n  i: integer;\nbegin\n{body}\nend;\n"
        )
        .unwrap();
    }
    text + "\nend.\n"
}

fn xml(items: usize) -> String {
    let mut random = fastrand::Rng::with_seed(items as u64);
    let mut text = String::from("<?xml version=\"1.0\"?>\n<shop>\n <shelf>\n");
    for number in 0..items {
        let name = word(&mut random);
        let note = "<!-- not\n<yet> & \"soon -->";
        writeln!(
            text,
            "  <item id=\"{number}\">\n   {note}\n   <name>{name}</name>\n  </item>"
        )
        .unwrap();
    }
    text + " </shelf>\n</shop>\n"
}

fn utf16(text: &str, pair: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(pair).collect()
}

/// The name of each text's grammar, with the text.
fn texts(archive: &[u8]) -> Vec<(&'static str, Vec<u8>)> {
    let mut texts = Vec::new();
    let see = |seen: Visit| {
        if let Visit::Text { builtin, text, .. } = seen {
            texts.push((builtin.unwrap().name(), text.to_vec()));
        }
    };
    visit(archive, &Options::new(), Depth::Texts, see).unwrap();
    texts
}

/// Where each block ends.
fn block_ends(archive: &[u8]) -> Vec<usize> {
    let mut blocks = BlockReader::new(archive);
    let next = || {
        blocks
            .next_block()
            .unwrap()
            .map(|_| blocks.offset() as usize)
    };
    std::iter::from_fn(next).collect()
}

#[test]
fn the_parts_of_a_metered_archive_add_up_to_it() {
    for backend in Backend::ALL {
        let (options, content) = (builtin("pascal").backend(backend), pascal(30));
        let mut texts = Vec::new();
        let metered = compress_metered(content.as_bytes(), &options, |text| texts.push(text));
        let metered = metered.unwrap();
        assert_eq!(
            metered.archive,
            options.compress(content.as_bytes()).unwrap()
        );
        let total: f64 = metered.parts.iter().sum();
        assert!((total - metered.archive.len() as f64).abs() < 1e-6);
        assert!(
            metered.parts.iter().all(|&part| part > 0.0),
            "{:?}",
            metered.parts
        );
        assert!(!texts[0].costs.as_ref().unwrap().spans.is_empty());
    }
    let stored = compress_metered(&noise(1000), &Options::new(), drop).unwrap();
    assert_eq!(stored.parts[Part::Literals as usize], 1000.0);
}

#[test]
fn a_small_file_pays_ten_bytes_of_framing_and_under_two_for_all_else() {
    let metered = compress_metered(pascal(60).as_bytes(), &builtin("pascal"), drop).unwrap();
    let (block, _) = BlockReader::new(&metered.archive[..])
        .next_block()
        .unwrap()
        .unwrap();
    assert_eq!(metered.archive.len() - block.payload.len(), 10);
    assert!(
        metered.parts[Part::Header as usize] < 12.0,
        "{:?}",
        metered.parts
    );
}

#[test]
fn a_file_that_only_has_a_languages_ending_gets_another_grammar() {
    let script = "<?php $total = $a->b[\"c\"] . '?'; echo \"$total\"; ?> <p>!</p>\n".repeat(30);
    let shell = "if [ -f $a ]; then rm -r ${b%/*} || exit 1; fi\n".repeat(30);
    let prose = format!(
        "{{\"no\": 1}}\n{}",
        "It was only the start of it.\n".repeat(30)
    );
    for (version, name, content, grammar) in [
        (Version::One, "page.inc", &script, "text"),
        (Version::Two, "page.inc", &script, "code"),
        (Version::Two, "run.json", &shell, "code"),
        (Version::Two, "shop.json", &xml(30), "xml"),
        (Version::Two, "notes", &prose, "text"),
        (Version::Two, "notes.log", &prose, "log"),
    ] {
        let options = Options::new().format(version).file_name(name);
        let archive = round_trip(&options, content.as_bytes());
        assert_eq!(texts(&archive)[0].0, grammar, "{name}");
    }
    let archive = round_trip(&builtin("pascal"), script.as_bytes());
    assert_eq!(list(&archive[..]).unwrap().grammars[0], "pascal");
}

#[test]
fn a_head_may_hold_as_much_as_in_the_first_release() {
    for (limit, released) in [
        (super::head::MOST_LANGUAGES as usize, 64),
        (super::reference::LARGEST_TABLES, 2 << 20),
    ] {
        assert!(limit >= released);
    }
}
