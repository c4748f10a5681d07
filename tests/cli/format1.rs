//! Writing format 1 gives what synz 1.0.0 wrote, whatever has become of the built-in grammars.

use std::fs;

use crate::support::{Sandbox, project_file};

fn path(file: &str) -> String {
    project_file(file).to_str().unwrap().to_owned()
}

fn golden(name: &str) -> Vec<u8> {
    fs::read(project_file(&format!("corpus/archives/{name}.synz"))).unwrap()
}

/// What comes of a sample by detection, by the grammar's name, and by a copy of its released file.
fn archives(sample: &str, grammar: &str, flags: &[&str]) -> [Vec<u8>; 3] {
    let (sandbox, sample) = (Sandbox::new(), path(&format!("corpus/{sample}")));
    let released = project_file(&format!("grammars/frozen/{grammar}.lalrpop"));
    sandbox.write("copy.lalrpop", fs::read(released).unwrap());
    let ways: [&[&str]; 3] = [&[], &["--grammar", grammar], &["--grammar", "copy.lalrpop"]];
    ways.map(|way| {
        sandbox
            .run(&[&["-c", &sample], way, flags].concat())
            .bytes()
    })
}

#[test]
fn a_prior_that_the_first_release_trained_still_compresses() {
    let prior = path("corpus/archives/own.prior");
    for archive in archives("prog.pas", "pascal", &["--prior", &prior]) {
        assert!(archive == golden("own-prior"));
    }
}

#[test]
fn each_released_grammar_keeps_its_number_and_its_prior() {
    for (number, grammar, sample) in [
        (1, "pascal", "prog.pas"),
        (2, "xml", "catalogue.xml"),
        (3, "text", "bread.txt"),
        (4, "json", "orders.jsonl"),
        (5, "lambda", "arithmetic.lam"),
    ] {
        for archive in archives(sample, grammar, &[]) {
            let name = format!("grammar-{number}-{grammar}-6");
            assert!(archive == golden(&name), "{name}");
        }
    }
}

#[test]
fn a_file_in_a_later_language_is_read_as_the_first_release_read_it() {
    let sandbox = Sandbox::new();
    for (file, line, grammar) in [
        ("a.c", "#include <stdio.h>\n", "text"),
        ("script", "#!/usr/bin/python3\n", "text"),
        ("a.csv", "one,two,three\n", "text"),
        ("a.html", "<p>one</p>\n", "xml"),
        ("a.log", "{\"level\": 1}\n", "json"),
    ] {
        sandbox.write(file, line.repeat(20));
        let detected = sandbox.run(&["-c", file]).bytes();
        let named = sandbox.run(&["-c", "--grammar", grammar, file]).bytes();
        assert!(detected == named, "{file}");
    }
}

/// An archive may carry a table at these limits, or need a grammar file or a prior at them.
#[test]
fn no_limit_on_grammars_or_priors_is_lower_than_in_the_first_release() {
    use synz_grammar::limits::*;
    for (name, limit, released) in [
        ("SOURCE_BYTES", SOURCE_BYTES, 1 << 20),
        ("NESTING", NESTING, 200),
        ("TOKENS", TOKENS, 2_000),
        ("RULES", RULES, 10_000),
        ("PRODUCTIONS", PRODUCTIONS, 30_000),
        ("PRODUCTION_LENGTH", PRODUCTION_LENGTH, 250),
        ("SYMBOLS", SYMBOLS, 1_000_000),
        ("TEXT_BYTES", TEXT_BYTES, 1_000),
        ("REGEX_BYTES", REGEX_BYTES, 1 << 16),
        ("LARGE_CLASSES", LARGE_CLASSES, 2_000),
        ("TERMINALS", TERMINALS, 4_000),
        ("NONTERMINALS", NONTERMINALS, 10_002),
        ("SMALLEST_TREE", SMALLEST_TREE, 10_000),
        ("STATES", STATES, 20_000),
        ("TABLE_CELLS", TABLE_CELLS, 16_000_000),
        ("TABLE_STEPS", TABLE_STEPS, 200_000_000),
        ("LEXER_BYTES", LEXER_BYTES, 16 << 20),
        ("LEXER_STEPS", LEXER_STEPS, 400_000_000),
        ("MAX_BYTES", synz_model1::Prior::MAX_BYTES, 2_000_000),
    ] {
        assert!(limit >= released, "{name}");
    }
}
