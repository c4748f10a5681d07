//! Any bytes come back. An input is a byte each for the grammar, the back end and the shape, and
//! then the text.

use std::sync::LazyLock;

use synz::{Grammar, Options, Version};

use crate::grammars::{OWN, sentence};
use crate::settings::{BACKENDS, dice, format_and_level, pick, round_trip};
use crate::{samples, tar};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reading {
    Builtin(&'static str),
    Detected,
    Carried,
    LeftOut,
    WithOwnPrior,
}

static READINGS: LazyLock<Vec<Reading>> = LazyLock::new(|| {
    let builtins = synz::internal::builtins().map(|it| Reading::Builtin(it.name()));
    let own = [Reading::Carried, Reading::LeftOut, Reading::WithOwnPrior];
    builtins.chain(own).chain([Reading::Detected]).collect()
});

/// What is made of the text.
#[derive(Clone, Copy)]
enum Shape {
    Plain,
    /// So that noise is not stored, which would pass the decoder by.
    Repeated,
    Sentence,
    /// Members between the bytes 0xff, each named by its first line.
    Tar,
    Utf16,
    Utf32,
    Crlf,
}

const SHAPES: [Shape; 7] = {
    use Shape::*;
    [Plain, Repeated, Sentence, Tar, Utf16, Utf32, Crlf]
};

/// From this length, a block of format 2 has another recipe for the default level.
pub const LONG_TEXT: usize = 1 << 17;

fn shaped(shape: Shape, text: &[u8], grammar: &Grammar) -> Vec<u8> {
    let marked = || format!("\u{feff}{}", String::from_utf8_lossy(text));
    match shape {
        Shape::Plain => text.to_vec(),
        Shape::Repeated => text.repeat(3),
        Shape::Sentence => sentence(grammar, text, 600),
        Shape::Tar => Vec::from_iter(text.splitn(3, |&byte| byte == 0xff).flat_map(|file| {
            let name = file.split(|&byte| byte == b'\n').next().unwrap_or_default();
            tar::member(name, b'0', &file[name.len()..])
        })),
        Shape::Utf16 => marked().encode_utf16().flat_map(u16::to_le_bytes).collect(),
        Shape::Utf32 => (marked().chars().map(u32::from).flat_map(u32::to_be_bytes)).collect(),
        Shape::Crlf => Vec::from_iter(text.split(|&byte| byte == b'\n')).join(&b"\r\n"[..]),
    }
}

pub fn run(input: &[u8]) {
    let &[reading, backend, shape, ref text @ ..] = input else {
        return;
    };
    let (reading, mut dice) = (*pick(&READINGS, reading), dice(input));
    let (version, level) = format_and_level(&mut dice);
    let mut options = Options::new().format(version).level(level);
    options = options.backend(*pick(&BACKENDS, backend));
    if dice.u8(..16) == 0 {
        options = options.prior(None);
    }
    let grammar = match reading {
        Reading::Builtin(name) => Grammar::builtin(name).unwrap(),
        _ => OWN.grammar.clone(),
    };
    let mut content = shaped(*pick(&SHAPES, shape), text, &grammar);
    options = match reading {
        Reading::Detected => options,
        Reading::Builtin(_) | Reading::Carried => options.grammar(grammar),
        Reading::LeftOut => options.grammar(grammar).embed_grammar(false),
        Reading::WithOwnPrior => options.grammar(grammar).prior(Some(OWN.prior(version))),
    };
    let lengthened = |length: usize| content.repeat(length / content.len().max(1) + 1);
    match dice.u16(..1024) {
        ..8 => (content, options) = (lengthened(5000), options.block_size(4096)),
        8..14 if version == Version::Two && (4..=6).contains(&level) => {
            content = lengthened(LONG_TEXT);
        }
        _ => {}
    }
    round_trip(&options, &content);
}

pub fn seeds() -> Vec<Vec<u8>> {
    let place = |reading| READINGS.iter().position(|&it| it == reading).unwrap() as u8;
    let mut texts = Vec::new();
    for (name, text) in samples::texts() {
        texts.push((Reading::Detected, samples::start(&text, 250).to_vec()));
        texts.extend(
            text.chunks(250)
                .map(|it| (Reading::Builtin(name), it.into())),
        );
    }
    for reading in [Reading::Carried, Reading::LeftOut, Reading::WithOwnPrior] {
        texts.extend(OWN.text.chunks(250).map(|it| (reading, it.into())));
    }
    let mut seeds = Vec::new();
    for (number, (reading, text)) in texts.iter().enumerate() {
        let shape = [0, 0, 0, 0, 0, 1, 4, 5, 6][number % 9];
        let backend = [0, 1, 0, 2, 0, 3, 0][number % 7];
        seeds.push([&[place(*reading), backend, shape], &text[..]].concat());
    }
    for reading in 0..READINGS.len() as u8 {
        let choices = samples::noise(100, reading.into());
        seeds.push([&[reading, reading, Shape::Sentence as u8], &choices[..]].concat());
    }
    let files = b"a.c\nint main() { return 0; }\n\xffb.py\nprint(1)\n\xffc.bin\n\0\x01\x02";
    seeds.push([&[place(Reading::Detected), 0, Shape::Tar as u8], &files[..]].concat());
    seeds
}
