//! What goes into an archive, what is said about it, and what it needs to be opened.

use crate::support::{Sandbox, pascal, project_file};

const LISTS: &str = r#"
    grammar;
    pub List: () = { "(" Item* ")" };
    pub Item: () = { List, r"[a-z]+" };
"#;

/// A sandbox with a grammar file and a text in its language.
fn with_lists() -> Sandbox {
    let sandbox = Sandbox::new();
    let text = format!("({})", "(one (two three)) ".repeat(40));
    sandbox.write("lists.lalrpop", LISTS).write("a", text);
    sandbox
}

#[test]
fn each_level_back_end_and_ppm_option_gives_another_archive_that_decodes() {
    let (sandbox, content, mut archives) = (Sandbox::new(), pascal(40), Vec::new());
    for flags in [
        "-1",
        "-6",
        "-9",
        "--backend lpn",
        "--backend lambda",
        "--backend ppm",
        "--backend ppm --order 2",
        "--backend ppm --escape d",
        "--backend ppm --escape-weight 0.5",
        "--backend ppm --ppm-context nonterminal-branch",
        "--grammar text",
    ] {
        let archive = sandbox
            .pipe(&Vec::from_iter(flags.split(' ')), &content)
            .bytes();
        assert_eq!(sandbox.pipe(&["-d"], &archive).bytes(), content, "{flags}");
        assert!(!archives.contains(&archive), "{flags}");
        archives.push(archive);
    }
    assert_eq!(
        sandbox.pipe(&["-1", "-9", "-6"], &content).bytes(),
        archives[1]
    );
    assert_eq!(sandbox.pipe(&["compress"], &content).bytes(), archives[1]);
}

#[test]
fn bad_values_are_wrong_usage() {
    for (flags, cause) in [
        ("--backend zip", "possible values"),
        ("--order 3", "need --backend ppm"),
        ("--backend ppm --order 17", "17"),
        ("--backend ppm --escape-weight 0", "from 0.001"),
        ("--backend ppm --escape-weight NaN", "from 0.001"),
        ("--memory-limit much", "expected a size"),
        ("--block-size 1G", "from 4K to 32M"),
        ("--grammar xml --start Document", "needs a grammar file"),
    ] {
        Sandbox::new()
            .run(&Vec::from_iter(flags.split(' ')))
            .fails(2, cause);
    }
}

#[test]
fn verbose_tells_the_grammar_back_end_ratio_and_recovery() {
    let sandbox = Sandbox::new();
    sandbox.write("a.pas", "begin\n  x := 1;\n  y := ) 2\nend.\n");
    let said = sandbox.run(&["-v", "a.pas"]).succeeds();
    for part in [
        "a.pas: 32 -> ",
        "ratio ",
        "grammar pascal",
        "back end mix",
        "a.pas:3:8: unexpected",
    ] {
        assert!(said.contains(part), "{said}");
    }
    let said = sandbox.run(&["-tv", "a.pas.synz"]).succeeds();
    assert!(
        said.contains("ok, ") && said.contains("-> 32 bytes"),
        "{said}"
    );
}

#[test]
fn a_list_has_a_row_for_each_archive_and_their_total() {
    let sandbox = Sandbox::new();
    sandbox.write("a.pas", pascal(100)).write("b", "");
    sandbox
        .run(&["--backend=lpn", "--block-size=4K", "a.pas", "b"])
        .succeeds();
    let listed = sandbox.run(&["-l", "a.pas.synz", "b.synz"]).text();
    let rows: Vec<Vec<_>> = listed
        .lines()
        .map(|row| row.split_whitespace().collect())
        .collect();
    let sizes = ["a.pas.synz", "a.pas"].map(|name| sandbox.read(name).len().to_string());
    assert_eq!(rows[1][..2], sizes);
    assert_eq!(rows[1][3..], ["2", "lpn", "pascal", "a.pas.synz"]);
    assert_eq!(rows[2], ["8", "0", "-", "1", "stored", "-", "b.synz"]);
    assert_eq!(rows[3][1], sizes[1]);
    sandbox.run(&["-l", "a.pas"]).fails(1, "not a synz archive");
}

#[test]
fn a_bad_archive_is_refused_with_its_cause() {
    let sandbox = Sandbox::new();
    let archive = sandbox.pipe(&["-6"], pascal(20)).bytes();
    let changed = |at: usize, by: u8| {
        let mut archive = archive.clone();
        archive[at] ^= by;
        archive
    };
    for (bytes, cause) in [
        (Vec::new(), "truncated"),
        (archive[..archive.len() - 1].to_vec(), "truncated"),
        (changed(0, 1), "not a synz archive"),
        (changed(1, 1), "format version 3, which needs a newer synz"),
        (changed(7, 1), "does not match its checksum"),
        (changed(40, 16), "damaged"),
    ] {
        let ran = sandbox.pipe(&["-d"], bytes);
        assert!(ran.stdout.is_empty());
        ran.fails(1, cause);
    }
    sandbox
        .pipe(&["-d", "--memory-limit=64K"], &archive)
        .fails(1, "raise it with --memory-limit");
    sandbox
        .pipe(&["-d", "--memory-limit=64M"], &archive)
        .succeeds();
}

#[test]
fn a_grammar_is_a_name_a_built_ins_file_name_or_a_file_that_wins() {
    let sandbox = with_lists();
    let compress = |grammar: &str| sandbox.pipe(&["-v", "--grammar", grammar], pascal(9));
    let archive = compress("pascal").bytes();
    assert_eq!(compress("pascal.lalrpop").bytes(), archive);
    // A copy of a built-in's file has its table, and so its number and its prior.
    assert_eq!(
        compress(project_file("grammars/pascal.lalrpop").to_str().unwrap()).bytes(),
        archive
    );
    compress("cobol").fails(1, "the built-in grammars are");
    sandbox.write("pascal.lalrpop", "grammar; pub A: () = Nothing;");
    compress("pascal.lalrpop").fails(1, "pascal.lalrpop:1");
}

#[test]
fn a_run_time_grammar_travels_with_every_back_end() {
    let sandbox = with_lists();
    for backend in ["mix", "lpn", "ppm", "lambda"] {
        let archive = sandbox
            .run(&["-c", "--grammar=lists.lalrpop", "--backend", backend, "a"])
            .bytes();
        assert!(archive.len() < 150);
        assert_eq!(
            Sandbox::new().pipe(&["-d"], archive).bytes(),
            sandbox.read("a")
        );
    }
}

#[test]
fn start_picks_the_symbol_to_parse_from() {
    let sandbox = with_lists();
    let said = |start| sandbox.pipe(&["-v", "--grammar=lists.lalrpop", "--start", start], "word");
    assert!(!said("Item").succeeds().contains("recovery"));
    assert!(said("List").succeeds().contains("recovery"));
    said("Tree").fails(1, "no `pub` symbol `Tree`");
}

#[test]
fn a_grammar_that_was_left_out_is_asked_for_by_fingerprint() {
    let sandbox = with_lists();
    let carried = sandbox.run(&["-c", "--grammar=lists.lalrpop", "a"]).bytes();
    sandbox
        .run(&["--rm", "--grammar=lists.lalrpop", "--no-embed-grammar", "a"])
        .succeeds();
    assert!(sandbox.read("a.synz").len() < carried.len());
    let fingerprint = synz::Grammar::from_source(LISTS, None)
        .unwrap()
        .fingerprint();
    let cause =
        format!("needs the grammar with fingerprint {fingerprint:08x}; give it with --grammar");
    sandbox.run(&["-d", "a.synz"]).fails(1, &cause);
    sandbox
        .run(&["-d", "--grammar=xml", "a.synz"])
        .fails(1, &cause);
    assert!(
        sandbox
            .run(&["-lv", "a.synz"])
            .text()
            .contains(&format!("needs grammar {fingerprint:08x}"))
    );
    sandbox
        .run(&["-d", "--grammar=lists.lalrpop", "a.synz"])
        .succeeds();
    assert_eq!(sandbox.read("a"), with_lists().read("a"));
}

#[test]
fn a_users_prior_is_named_and_asked_for() {
    let sandbox = Sandbox::new();
    for number in 0..8 {
        sandbox.write(format!("own/{number}.pas"), pascal(130 + number));
    }
    sandbox.run(&["train", "-o", "own.prior", "own"]).succeeds();
    let fingerprint = synz::Prior::from_bytes(sandbox.read("own.prior"))
        .unwrap()
        .fingerprint();
    let archive = sandbox.pipe(&["--prior", "own.prior"], pascal(9)).bytes();
    let cause = format!("needs the prior with fingerprint {fingerprint:08x}; give it with --prior");
    sandbox.pipe(&["-d"], &archive).fails(1, &cause);
    assert_eq!(
        sandbox
            .pipe(&["-d", "--prior", "own.prior"], &archive)
            .bytes(),
        pascal(9)
    );

    let without = sandbox.pipe(&["--prior", "none"], pascal(9)).bytes();
    assert!(without.len() > archive.len());
    assert_eq!(sandbox.pipe(&["-d"], without).bytes(), pascal(9));
    sandbox
        .run(&["--prior", "own.prior", "--grammar", "xml"])
        .fails(1, "another grammar, pascal");
    sandbox
        .run(&["--prior", "own/0.pas"])
        .fails(1, "not a prior");
}
