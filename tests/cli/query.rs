//! `synz query`, `synz transform` and `synz lambda repeat`.

use crate::support::{Sandbox, project_file};

fn example(name: &str) -> String {
    let path = project_file("examples/queries").join(name);
    path.to_str().unwrap().to_owned()
}

#[test]
fn a_run_of_a_trillion_is_searched() {
    let sandbox = Sandbox::new();
    let term = sandbox.run(&["lambda", "repeat", "1000000000000"]).text();
    let ask = |flag, pattern| sandbox.pipe(&["query", flag, pattern], &term).text();
    assert_eq!(ask("--count", "aaa"), "999999999998\n");
    assert_eq!(ask("--contains", "aaa"), "true\n");
    assert_eq!(ask("--contains", "-c"), "false\n");
    assert_eq!(ask("--first", "a"), "0\n");
    assert_eq!(ask("--first", "b"), "none\n");
}

#[test]
fn repeat_has_a_form_with_a_simple_type() {
    let sandbox = Sandbox::new();
    let info = |form| {
        let line = format!("synz lambda repeat --form {form} 65536 | synz lambda info --json");
        serde_json::from_str::<serde_json::Value>(&sandbox.shell(&line).text()).unwrap()
    };
    assert_eq!(info("smallest")["size"], 20);
    assert!(info("smallest")["type"].is_null());
    assert_eq!(info("typed")["type"], "o");
}

#[test]
fn a_transformed_term_is_transformed_encoded_and_queried() {
    let (sandbox, word) = (Sandbox::new(), example("fibonacci.lam"));
    let before = sandbox.run(&["query", "--count", "ab", &word]).text();
    sandbox.write(
        "once.lam",
        sandbox
            .run(&["transform", "--replace", "ab", "--", &word])
            .text(),
    );
    let line = "synz transform --replace - λ once.lam | synz lambda encode --scheme tagless \
        | synz lambda decode | synz transform --replace λλ x | synz query --count x";
    assert_eq!((sandbox.shell(line).text(), before.len()), (before, 3425));
}

#[test]
fn rules_come_from_files() {
    let (sandbox, term) = (Sandbox::new(), example("abab.lam"));
    let accepted = sandbox.run(&[
        "query",
        "--automaton",
        &example("contains-ab.automaton"),
        &term,
    ]);
    assert_eq!(accepted.text(), "true\n");
    let transform = |rules: &str| sandbox.run(&["transform", "--transducer", rules, &term]);
    assert_eq!(transform(&example("first-ba.transducer")).text(), "s e\n");
    transform(&example("swap.transducer")).fails(1, "no output");
    sandbox.write("bad", "q: e -> e;\nq: a(p x) -> x;");
    transform("bad").fails(
        1,
        "bad:2:6: this state has no rule\n    q: a(p x) -> x;\n         ^",
    );
}

#[test]
fn limits_are_named() {
    let sandbox = Sandbox::new();
    let ask = |flag, limit| {
        sandbox.pipe(
            &["query", "--count", "a", flag, limit],
            r"(\x. x x) (\x. x x)",
        )
    };
    ask("--max-steps", "1000").fails(1, "limit of 1000 steps; see --max-steps");
    ask("--memory-limit", "2M").fails(1, "limit of 2.00 MiB of memory; see --memory-limit");
}

#[test]
fn wrong_usage_is_status_2() {
    let sandbox = Sandbox::new();
    sandbox.run(&["query"]).fails(2, "required");
    sandbox
        .run(&["query", "--count", "a", "--first", "a"])
        .fails(2, "cannot be used with");
    sandbox
        .run(&["query", "--automaton", "-"])
        .fails(2, "standard input");
    sandbox
        .pipe(&["transform", "--replace", "", "x"], "a e")
        .fails(2, "empty");
}

const LEAGUE: &str = "<LEAGUE><TEAM><PLAYER><NUMBER>1</NUMBER></PLAYER><NUMBER/>
    <!-- <PLAYER><NUMBER/></PLAYER> --><PLAYER id='2'><NUMBER/><NUMBER/></PLAYER></TEAM></LEAGUE>\n";

/// The counts of some paths, on which both kinds of archive agree, and what `-v` says for `lambda`.
fn count_paths<const N: usize>(
    sandbox: &Sandbox,
    compress: &str,
    paths: [&str; N],
) -> ([u64; N], String) {
    let [by_term, by_text] = ["lambda", "lpn"].map(|backend| {
        sandbox
            .shell(&format!("{compress} --backend {backend} > archive"))
            .succeeds();
        let ask = |path| sandbox.run(&["query", "-v", "--path", path, "archive"]);
        let counts = paths.map(|path| ask(path).text().trim().parse().unwrap());
        (counts, ask(paths[0]).succeeds())
    });
    assert_eq!(by_term.0, by_text.0);
    assert!(by_text.1.contains("decoded the text"), "{}", by_text.1);
    by_term
}

#[test]
fn paths_are_counted_in_the_members_of_a_tar() {
    let sandbox = Sandbox::new();
    sandbox
        .write("d/a.xml", LEAGUE.repeat(100))
        .write("d/b.xml", LEAGUE);
    sandbox.write(
        "d/c.json",
        r#"{"PLAYER": [{"NUMBER": 1}, {"N\u0055MBER": "NUMBER", "a/b": 2}]}"#,
    );
    sandbox
        .write("d/d.pas", "program p; begin x := 1; y := 2 end.")
        .write("d/e.txt", "NUMBER");
    let paths = [
        "PLAYER/NUMBER",
        "//NUMBER",
        "/LEAGUE/TEAM",
        "/TEAM",
        r"a\/b",
        "/File",
    ];
    let (counts, said) = count_paths(&sandbox, "tar cf - d | synz", paths);
    assert_eq!(counts, [305, 406, 101, 0, 1, 1]);
    assert_eq!(said, "synz: archive: read the trees alone\n");
}

#[test]
fn paths_are_followed_across_blocks() {
    let sandbox = Sandbox::new();
    sandbox.write("a.xml", format!("<ALL>\n{}</ALL>", LEAGUE.repeat(100)));
    let compress = "synz -c --block-size 4K a.xml";
    let (counts, said) = count_paths(&sandbox, compress, ["ALL/LEAGUE", "PLAYER/NUMBER"]);
    assert_eq!(counts, [100, 300]);
    assert!(said.contains("longer than a block"), "{said}");
}

#[test]
fn paths_are_counted_in_the_smallest_files_and_in_archives_in_a_row() {
    let sandbox = Sandbox::new();
    let line = "for x in '<a><b/></a>' '{\"a\":{\"b\":1}}' ''; do printf %s \"$x\" | synz; done";
    assert_eq!(
        sandbox
            .shell(&format!("{line} | synz query --path a/b"))
            .text(),
        "2\n"
    );
}

#[test]
fn a_bad_path_or_archive_is_refused() {
    let sandbox = Sandbox::new();
    sandbox
        .run(&["query", "--path", "a//b"])
        .fails(2, "none is empty");
    sandbox
        .pipe(&["query", "--path", "a"], LEAGUE)
        .fails(1, "not a");
    let mut archive = sandbox
        .pipe(&["--backend", "lambda"], LEAGUE.repeat(9))
        .bytes();
    archive[14] ^= 4;
    sandbox
        .pipe(&["query", "--path", "a"], archive)
        .fails(1, "damaged");
}

#[test]
fn a_stored_block_is_counted_with_its_grammar_and_refused_without() {
    let sandbox = Sandbox::new();
    let grammar = std::fs::read_to_string(project_file("examples/sexp.lalrpop")).unwrap();
    // Format 1 carries the whole table. With a long keyword, that outweighs a file's last block too.
    let mut random = fastrand::Rng::with_seed(1);
    let keyword: String = (0..900).map(|_| random.alphanumeric()).collect();
    let grammar = grammar.replace("Prefix = {", &format!("Prefix = {{ \"#{keyword}\","));
    let server = "(server (port 80) (host \"a\"))\n";
    sandbox.write("g", grammar).write("tiny", "(server(port))");
    sandbox.write("small", format!("(config {server} {server})"));
    sandbox.write("cut", format!("(config\n{})", server.repeat(137)));
    for backend in ["mix", "lambda"] {
        for (file, count) in [("tiny", "1\n"), ("small", "2\n"), ("cut", "137\n")] {
            let line = format!(
                "synz -f --format 1 --block-size 4K --backend {backend} --grammar g {file}"
            );
            let listed = sandbox.shell(&format!("{line} -o a && synz -l a")).text();
            assert!(listed.contains("stored"), "{listed}");
            let ask = |more| sandbox.shell(&format!("synz query --path server/port {more} a"));
            assert_eq!(ask("--grammar g").succeeds(), "");
            assert_eq!(ask("--grammar g").text(), count);
            ask("").fails(1, "needs --grammar");
        }
    }
}

#[test]
fn an_archive_with_no_tree_has_no_nodes_and_says_so() {
    let sandbox = Sandbox::new();
    for content in [
        &b"hi"[..],
        b"Words, and more words.\n",
        &crate::support::noise(999),
    ] {
        let archive = sandbox.pipe(&["-c"], content).bytes();
        let ran = sandbox.pipe(&["query", "--path", "a/b"], archive);
        assert!(ran.stderr.contains("no nodes at all"), "{}", ran.stderr);
        assert_eq!(ran.text(), "0\n");
    }
}

#[test]
fn labels_are_found_in_the_encoding_of_their_file() {
    let sandbox = Sandbox::new();
    for (encoding, spelled, label) in [
        ("ISO-8859-1", &b"\xe9"[..], "é"),
        ("koi8-r", b"\xd1", "я"),
        ("Shift_JIS", b"\x95\x5c", "表"),
        // These two bytes are also UTF-8 for another letter.
        ("GBK", b"\xc4\xbe", "木"),
        ("UTF-8", "é".as_bytes(), "é"),
        // Files often declare one thing and are another.
        ("ISO-8859-1", "é".as_bytes(), "é"),
    ] {
        let head = format!("<?xml version='1.0' encoding = '{encoding}'?>\n<r>");
        let element = [b"<", spelled, b"/><e/>"].concat();
        sandbox.write(
            "a.xml",
            [head.as_bytes(), &element.repeat(20), b"</r>"].concat(),
        );
        let paths = [&*format!("r/{label}"), "r/ü"];
        assert_eq!(
            count_paths(&sandbox, "synz -1c a.xml", paths).0,
            [20, 0],
            "{encoding}"
        );
    }
}

#[test]
fn any_json_key_can_be_named() {
    let sandbox = Sandbox::new();
    let record = r#"{"": {"b": 1, "": 2}, "*": 3, "@type": 4, "\"\"": {"b": 5, "b": 6}}"#;
    sandbox.write("a.json", record.repeat(9));
    let paths = [
        r#"""/b"#,
        r#"/""/"""#,
        r#"\"\"/b"#,
        "*",
        "@type",
        "@id",
        r"b/\*",
    ];
    let (counts, _) = count_paths(&sandbox, "synz -1c a.json", paths);
    assert_eq!(counts, [9, 9, 18, 9, 9, 0, 0]);
    sandbox
        .run(&["query", "--path", "b/*", "archive"])
        .fails(2, "no wildcards");
}

#[test]
fn steps_that_only_xpath_has_are_refused() {
    let sandbox = Sandbox::new();
    let archive = sandbox.pipe(&["-1"], LEAGUE).bytes();
    for (path, feature) in [
        ("TEAM/*", "wildcards"),
        ("PLAYER/@id", "attributes"),
        ("PLAYER[1]", "predicates"),
        ("NUMBER/text()", "functions"),
        ("NUMBER/..", "axes"),
        ("child::TEAM", "axes"),
        ("TEAM|PLAYER", "unions"),
    ] {
        sandbox
            .pipe(&["query", "--path", path], &archive)
            .fails(2, feature);
    }
}

#[test]
fn a_path_counts_the_fields_of_a_table_by_its_header() {
    let sandbox = Sandbox::new();
    let rows = "rake,3,shed\n\"hoe,\nlong\",,porch\n\nspade\n".repeat(200);
    let table = format!("tool, uses ,\"kept \"\"in\"\"\"\n{rows}");
    for (content, flags) in [
        (table.clone(), "-6"),
        (table.clone(), "--backend=lambda"),
        (table.clone(), "--block-size=4K"),
        (format!("Our tools,,\n\n{table}"), "-6"),
        (table.replace(',', ";").replace('\n', "\r\n"), "-6"),
    ] {
        sandbox.write("a.csv", content);
        sandbox.run(&["-f", flags, "a.csv"]).succeeds();
        for (path, count) in [
            ("tool", 600),
            ("/uses", 400),
            ("kept \"in\"", 400),
            ("rake", 0),
        ] {
            let counted = sandbox.run(&["query", "--path", path, "a.csv.synz"]).text();
            assert_eq!(counted, format!("{count}\n"), "{path} with {flags}");
        }
    }
}

#[test]
fn a_path_counts_html_elements_closed_or_not() {
    let sandbox = Sandbox::new();
    let list = "<ul><li>one<br><li><a href=x>two</a></ul><script>'<li>'</script>\n";
    sandbox.write(
        "a.html",
        format!("<!DOCTYPE html><body>{}", list.repeat(20)),
    );
    for backend in ["mix", "lambda"] {
        sandbox
            .run(&["-f", "--backend", backend, "a.html"])
            .succeeds();
        for (path, count) in [
            ("body/ul/li", 40),
            ("li/br", 20),
            ("li/a", 20),
            ("li/li", 0),
        ] {
            let counted = sandbox
                .run(&["query", "--path", path, "a.html.synz"])
                .text();
            assert_eq!(counted, format!("{count}\n"), "{path} with {backend}");
        }
    }
}

#[test]
fn a_key_with_a_sign_is_counted_whatever_else_a_tar_holds() {
    let sandbox = Sandbox::new();
    sandbox.write("d/a.json", r#"{"id": 1}"#);
    sandbox.write("d/a.md", "# A title\n\nSome text.\n");
    let counted = sandbox.shell("synz --tar -c d | synz query --path @type -");
    assert_eq!(counted.text(), "0\n");
}
