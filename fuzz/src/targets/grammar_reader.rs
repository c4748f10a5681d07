//! A grammar file is refused with a message, or else works, and travels in the archive.
//!
//! An input is the file. If it has a zero byte, a text follows that. A sentence of the grammar is
//! compressed with it.

use synz::{Grammar, Options};

use crate::grammars::sentence;
use crate::samples;
use crate::settings::{BACKENDS, assert_decodes, dice, format_and_level};

pub fn run(input: &[u8]) {
    let mut parts = input.splitn(2, |&byte| byte == 0);
    let source = String::from_utf8_lossy(parts.next().unwrap_or_default());
    let Ok(grammar) = Grammar::from_source(&source, None) else {
        return;
    };
    let mut dice = dice(input);
    let mut text = sentence(&grammar, &samples::noise(60, dice.u64(..)), 150);
    text.extend(samples::start(parts.next().unwrap_or_default(), 150));
    // The repeats make it worth carrying the grammar.
    let content = text.repeat(600 / text.len().max(1));
    let (version, level) = format_and_level(&mut dice);
    let options = Options::new().format(version).level(level).grammar(grammar);
    let options = options.backend(BACKENDS[dice.usize(..4)]);
    let archive = options.compress(&content).unwrap();
    assert_decodes(&Options::new(), &archive, &content);
}

/// Without its comments, but with its directives.
fn bare(source: &[u8]) -> Vec<u8> {
    let source = String::from_utf8_lossy(source);
    let is_needed = |line: &&str| line.starts_with("//@") || !line.starts_with("//");
    let lines = source.lines().map(str::trim).filter(is_needed);
    Vec::from_iter(lines).join("\n").into()
}

pub fn seeds() -> Vec<Vec<u8>> {
    let mut seeds = Vec::new();
    for folder in ["grammars", "examples", "tests/grammars"] {
        seeds.extend(
            samples::under(folder, ".lalrpop")
                .iter()
                .map(|it| bare(&it.1)),
        );
    }
    // The tests have small grammars for the directives, as raw strings.
    for (_, file) in ["src", "tests", "crates"]
        .iter()
        .flat_map(|it| samples::under(it, ".rs"))
    {
        let file = String::from_utf8(file).unwrap();
        let strings = file
            .split("r#\"")
            .skip(1)
            .filter_map(|it| it.split_once("\"#"));
        for (string, _) in strings.filter(|it| it.0.contains("pub ")) {
            let start = if string.contains("grammar;") {
                ""
            } else {
                "grammar;\n"
            };
            seeds.push(bare(format!("{start}{string}").as_bytes()));
        }
    }
    seeds.retain(|seed| seed.len() <= 1500);
    seeds
}
