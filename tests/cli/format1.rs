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
        for archive in archives(sample, grammar, &["--format", "1"]) {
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
        let detected = sandbox.run(&["-c", "--format=1", file]).bytes();
        let named = sandbox
            .run(&["-c", "--format=1", "--grammar", grammar, file])
            .bytes();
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

#[test]
fn the_format_is_the_newest_unless_the_flag_or_the_prior_says_otherwise() {
    let (sandbox, prior) = (Sandbox::new(), path("corpus/archives/own.prior"));
    let content = crate::support::pascal(9);
    for (flags, version) in [
        (&["-6"][..], 2),
        (&["--format=2"], 2),
        (&["--format=1"], 1),
        (&["--prior", &prior], 1),
    ] {
        let archive = sandbox.pipe(flags, &content).bytes();
        assert_eq!(archive[..2], [0xf9, 0x50 + version]);
        let listed = sandbox.pipe(&["-lv"], &archive).text();
        assert!(listed.contains(&format!("format {version}")) && listed.contains("pascal"));
        let compared = sandbox.pipe(&[&["compare", "--json"], flags].concat(), &content);
        assert!(compared.text().contains(&format!(":{},", archive.len())));
    }
    let ran = sandbox.pipe(&["--format=2", "--prior", &prior], &content);
    ran.fails(1, "the prior is for format 1");
    sandbox.run(&["--format=3"]).fails(2, "possible values");
}

#[test]
fn format_1_carries_a_table_without_its_columns() {
    let plain = r#"grammar; pub Rows: () = Row*; Row: () = { Cell+ ";" }; Cell: () = r"[a-z]+";"#;
    let (sandbox, content) = (Sandbox::new(), "one two three;\n".repeat(50));
    sandbox.write("plain", plain);
    sandbox.write("marked", format!("//@ row Row\n//@ field Cell\n{plain}"));
    let archive = |flags: &[&str]| sandbox.pipe(flags, &content).bytes();
    for embed in ["-6", "--no-embed-grammar"] {
        let old = archive(&["--format=1", embed, "--grammar=marked"]);
        assert!(old == archive(&["--format=1", embed, "--grammar=plain"]));
        let new = archive(&[embed, "--grammar=marked"]);
        assert!(new != archive(&[embed, "--grammar=plain"]));
        for archive in [old, new] {
            assert_eq!(
                sandbox.pipe(&["-d", "--grammar=marked"], archive).text(),
                content
            );
        }
    }
}

#[test]
fn a_later_built_in_always_travels() {
    let (sandbox, sample) = (Sandbox::new(), path("corpus/languages/c/sample.c"));
    let archive = |embed| sandbox.run(&["-c", "--format=1", "--grammar=c", embed, &sample]);
    assert!(archive("--no-embed-grammar").bytes() == archive("-6").bytes());
}

#[test]
fn the_types_of_the_first_release_keep_their_auto_traits() {
    use std::panic::catch_unwind;
    fn is_shared<T: Send + Sync + Unpin>() {}
    is_shared::<(synz::Options, synz::Grammar, synz::Prior, synz::Error)>();
    is_shared::<(synz::Encoder<Vec<u8>>, synz::Decoder<&[u8]>)>();
    let prior = synz::Prior::from_bytes(fs::read(path("corpus/archives/own.prior")).unwrap());
    let prior = prior.unwrap();
    let borrowed = catch_unwind(|| prior.fingerprint()).unwrap();
    assert_eq!(catch_unwind(move || prior.fingerprint()).unwrap(), borrowed);
}
