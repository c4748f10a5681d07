//! A prior file is refused with a message, or else what is compressed with it comes back.
//!
//! An input is a byte each for the back end and the text, two that spoil the weights, and the file.
//! Its fingerprint is made right here. One of format 1 is given its networks here too, since they
//! are far longer than an input.

use std::io::Read;
use std::sync::LazyLock;

use flate2::bufread::DeflateDecoder;
use synz::internal::{Catalogue, train_prior};
use synz::{Error, Grammar, Options, Prior};

use crate::grammars::seal_prior;
use crate::samples;
use crate::settings::{BACKENDS, assert_decodes, dice, format_and_level, pick};

/// A grammar that is quick to load, since a prior of format 2 brings its own.
const SUMS: &str = r#"grammar; match { r" +" => { }, _ }
pub Sums: () = (Name "=" Sum ";")* => (); Sum: () = { Term, Sum "+" Term => () };
Term: () = { Name, r"[0-9]+" => (), "(" Sum ")" => () }; Name: () = r"[a-z]+" => ();"#;

/// Each with the name of its grammar, or none for [`SUMS`].
static TEXTS: LazyLock<Vec<(Option<&str>, Vec<u8>)>> = LazyLock::new(|| {
    let files = [
        ("pascal", "prog.pas"),
        ("xml", "catalogue.xml"),
        ("json", "orders.jsonl"),
        ("text", "bread.txt"),
        ("csv", "languages/csv/sample.csv"),
    ];
    let text = |file| samples::start(&samples::read(&format!("corpus/{file}")), 150).to_vec();
    let sums = b"total = price + (tax + 20); tax = total + 1; ".repeat(2);
    let builtins = files.map(|(name, file)| (Some(name), text(file)));
    builtins.into_iter().chain([(None, sums)]).collect()
});

/// The weights of format 1's three recipes, inflated.
static NETWORKS: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let file = samples::read("corpus/archives/own.prior");
    let mut rest = &file[13..];
    let sections = std::iter::from_fn(|| {
        let length = u32::from_le_bytes(rest.split_off(..4)?.try_into().ok()?);
        rest.split_off(..length as usize)
    });
    let inflate = |section| {
        let mut bytes = Vec::new();
        DeflateDecoder::new(section)
            .read_to_end(&mut bytes)
            .unwrap();
        bytes
    };
    sections.skip(2).map(inflate).collect()
});

fn put_section(file: &mut Vec<u8>, section: &[u8]) {
    file.extend((section.len() as u32).to_le_bytes());
    file.extend(section);
}

/// Only the level's own networks are there, with `value` at every `stride`th byte. They are in
/// deflate's stored blocks, which are quick to write and to read.
fn add_networks(file: &mut Vec<u8>, level: u8, stride: u8, value: u8) {
    let recipe = usize::from(level - 1) / 3;
    let (mut weights, mut section) = (NETWORKS[recipe].clone(), Vec::new());
    if stride > 0 {
        (weights.iter_mut().step_by(stride.into())).for_each(|weight| *weight = value);
    }
    for (is_last, chunk) in (weights.chunks(0xffff).map(|it| (0, it))).chain([(1, &[][..])]) {
        let length = chunk.len() as u16;
        section.push(is_last);
        section.extend([length, !length].map(u16::to_le_bytes).as_flattened());
        section.extend(chunk);
    }
    (0..recipe).for_each(|_| put_section(file, &[]));
    put_section(file, &section);
}

pub fn run(input: &[u8]) {
    let &[backend, text, stride, value, ref file @ ..] = input else {
        return;
    };
    let (mut file, (_, level)) = (file.to_vec(), format_and_level(&mut dice(input)));
    if file.starts_with(b"synP\x01") {
        add_networks(&mut file, level, stride, value);
    }
    seal_prior(&mut file);
    let Ok(prior) = Prior::from_bytes(file) else {
        return;
    };
    let options = Options::new().level(level).prior(Some(prior));
    let (options, text) = (
        options.backend(*pick(&BACKENDS, backend)),
        &pick(&TEXTS, text).1,
    );
    match options.compress(text) {
        Ok(archive) => assert_decodes(&options, &archive, text),
        Err(error) => assert!(matches!(error, Error::BadPrior(_)), "{error}"),
    }
}

/// The start of a file of format 1, with statistics of noise and the text's words.
fn of_format_1(name: &str, text: &[u8]) -> Option<Vec<u8>> {
    let grammar = Catalogue::Format1.named(name)?.grammar().fingerprint();
    let mut file = [&b"synP\x01\0\0\0\0"[..], &grammar.to_le_bytes()].concat();
    put_section(&mut file, &samples::noise(512, 1));
    let words = text.split(|byte| !byte.is_ascii_alphabetic());
    let words = std::collections::BTreeSet::from_iter(words.filter(|word| word.len() > 1));
    let (mut vocabulary, mut end) = ((words.len() as u32).to_le_bytes().to_vec(), 0);
    for word in &words {
        end += word.len() as u32;
        vocabulary.extend(&end.to_le_bytes()[..3]);
    }
    vocabulary.extend(words.iter().map(|word| word.len() as u8));
    vocabulary.extend(words.into_iter().flatten());
    put_section(&mut file, &vocabulary);
    Some(file)
}

pub fn seeds() -> Vec<Vec<u8>> {
    LazyLock::force(&NETWORKS);
    let mut seeds = Vec::new();
    for (number, (name, text)) in (0..).zip(&*TEXTS) {
        let grammar = match name {
            Some(name) => Grammar::builtin(name).unwrap(),
            None => Grammar::from_source(SUMS, None).unwrap(),
        };
        let trained = train_prior(&grammar, &[samples::start(text, 40); 3]);
        let files = name.and_then(|name| of_format_1(name, text)).into_iter();
        for file in files.chain([trained]) {
            for start in [[0, number, 0, 0], [number, number, 97, 0x80]] {
                seeds.push([&start, &file[..]].concat());
            }
        }
    }
    seeds
}
