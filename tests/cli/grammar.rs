//! `synz grammar`, and grammars that are loaded at run time.

use std::fs;

use crate::support::{Ran, Sandbox, project_file};

fn check(rules: &str) -> Ran {
    Sandbox::new()
        .write("g.lalrpop", format!("grammar;\n{rules}\n"))
        .run(&["grammar", "check", "g.lalrpop"])
}

/// Asserts that the report has the cause, and carets under `marked` in the first line of `rules`.
#[track_caller]
fn assert_marks(report: &str, rules: &str, marked: &str, cause: &str) {
    let column = rules.rfind(marked).unwrap();
    let carets = format!("| {}{}\n", " ".repeat(column), "^".repeat(marked.len()));
    for part in [cause, &format!("g.lalrpop:2:{}\n", column + 1), &carets] {
        assert!(report.contains(part), "no {part:?} in\n{report}");
    }
}

#[test]
fn list_names_the_built_in_grammars() {
    let list = Sandbox::new().run(&["grammar", "list"]).text();
    let names: Vec<_> = list
        .lines()
        .skip(1)
        .filter_map(|line| line.split(' ').next())
        .collect();
    for name in ["json", "lambda", "pascal", "text", "xml"] {
        assert!(names.contains(&name), "{list}");
    }
    assert!(list.contains(".jsonl"), "{list}");
}

#[test]
fn errors_have_a_file_a_line_and_a_caret() {
    for (rules, marked, cause) in [
        (
            r#"Item = "a"; pub S = Itme;"#,
            "Itme",
            "unknown symbol `Itme`",
        ),
        (
            r#"Item = "a"; pub S = item;"#,
            "item",
            "did you mean `Item`?",
        ),
        (r#"pub S = "a"; S = "b";"#, "S", "`S` is defined twice"),
        (
            r#"pub S = { "a", A }; A = "b" (A"#,
            "",
            "expected `)`, but the file ends",
        ),
        (
            r#"pub S = { "a", Loop }; Loop<X> = X;"#,
            "",
            "`Loop` takes 1 argument, not 0",
        ),
        (
            r#"pub S = { "a", A }; A = "b" A;"#,
            "",
            "rule `A` is unproductive",
        ),
        (r#"S = "a";"#, "", "the grammar has no `pub` symbol"),
        (r#"pub S = "a" | "b";"#, "|", "alternatives are written"),
        (
            r#"pub S = "a" => f("}";"#,
            "(",
            "this bracket is never closed",
        ),
        (r#"pub S = "\d";"#, "\\", "unknown escape"),
        (r#"pub S = "";"#, r#""""#, "matches nothing"),
        (
            r#"pub S = r"a[^\s\S]";"#,
            r#"r"a[^\s\S]""#,
            "matches nothing",
        ),
        (
            r##"pub S = r#"ab{2,1}"#;"##,
            "{2,1}",
            "invalid regular expression",
        ),
        (r#"pub S = r"a.*?b";"#, r#"r"a.*?b""#, "lazy repetition"),
        (
            r#"match { "a" } pub S = "b";"#,
            r#""b""#,
            "the `match` block has no terminal",
        ),
        (
            r#"pub S = A; #[inline] A = { "a", "b" A };"#,
            "",
            "`A` is inlined into itself",
        ),
        (
            r#"pub S = M<S>; M<X> = "a" if X == "a";"#,
            r#"X == "a""#,
            "tests a literal",
        ),
        (
            r#"pub S = { "a", #[precedence(level="1")] "b" };"#,
            r#""a""#,
            "needs a `#[precedence]`",
        ),
        (
            r#"pub S = "a"; //@ lable "a""#,
            "lable",
            "no directive `lable`",
        ),
        (r#"pub S = "a"; //@ label Nobody"#, "Nobody", "Nobody"),
        (
            r#"extern { enum T { "n" => T::N(<u8>) } } pub S = "n";"#,
            "enum T",
            r#"r"..." => "n","#,
        ),
    ] {
        let ran = check(rules);
        if !marked.is_empty() {
            assert_marks(&ran.stderr, rules, marked, cause);
        }
        assert!(
            ran.stderr.contains("g.lalrpop:") && ran.stderr.contains('^'),
            "{}",
            ran.stderr
        );
        ran.fails(1, cause);
    }
}

#[test]
fn what_lalrpop_lets_pass_is_a_warning() {
    for (rules, marked, cause) in [
        (
            r#"pub S = "a"; Spare = "b";"#,
            "Spare",
            "rule `Spare` is unreachable",
        ),
        (
            r#"match { r"\w+" } else { _ } pub S = "if";"#,
            r#""if""#,
            r#"`if` is read as r"\w+""#,
        ),
        (
            r#"pub S = r"[a-f]+" r"[e-z]+";"#,
            r#"r"[e-z]+""#,
            "with the same priority",
        ),
        (
            r#"pub S = "a"; //@label "a""#,
            "//@",
            "not read as a directive",
        ),
    ] {
        assert_marks(&check(rules).succeeds(), rules, marked, cause);
    }
}

#[test]
fn a_conflict_comes_with_a_short_input() {
    for (rules, example) in [
        (r#"pub E = { E "+" E, r"[0-9]+" };"#, "1 + 1 • +"),
        (
            r#"pub S = { "go", "if" S, "if" S "else" S };"#,
            "if if go • else",
        ),
        (
            r#"pub S = { A "x", B "x" }; A = r"\w+"; B = r"\w+";"#,
            "a • x",
        ),
        (r#"pub S = "(" "a"? "a"? ")";"#, "( a ) •"),
        (r#"pub S = { S, "a" };"#, "a •"),
    ] {
        let ran = check(rules);
        assert!(
            ran.stderr.contains(&format!("example input: {example}\n")),
            "{}",
            ran.stderr
        );
        ran.fails(1, "conflict");
    }
}

#[test]
fn runaway_grammars_are_refused_at_a_limit() {
    let chain = |rule: fn(usize) -> String, count| (0..count).map(rule).collect::<String>();
    // Each subset of the letters that have been seen needs a state of its own.
    let subsets = |own| {
        let others = (0..18).filter(|&other| other != own);
        let others: String = others
            .map(|other| format!("\"a{other}\" A{own}, "))
            .collect();
        format!("A{own} = {{ {others} \"b{own}\" }};\n")
    };
    for (rules, limit) in [
        (
            r#"pub S = M<"a">; M<X> = { X, M<(X X)> };"#.to_owned(),
            "nesting is limited",
        ),
        (
            r#"pub S = M<"a">; M<X> = { X, M<X?>, M<X*> };"#.to_owned(),
            "10000 rules",
        ),
        (
            format!("pub S = {}\"a\"{};", "(".repeat(9999), ")".repeat(9999)),
            "nesting is limited",
        ),
        (
            format!("pub S = \"a\"{};", "?".repeat(9999)),
            "nesting is limited",
        ),
        (
            format!("pub S = {};", chain(|n| format!("\"a{n}\"? "), 40)),
            "productions",
        ),
        (
            chain(|n| format!("R{} = R{n} R{n};\n", n + 1), 70) + r#"R0 = "a"; pub S = R70;"#,
            "smallest tree",
        ),
        (
            r#"pub S = r"[ab]*a[ab]{30}";"#.to_owned(),
            "the lexer grows beyond",
        ),
        (
            r#"pub S = r"((a{999}){999}){999}";"#.to_owned(),
            "the lexer grows beyond",
        ),
        (
            format!("pub S = {{ {} }};", chain(|n| format!("\"a{n}\","), 2001)),
            "2000 tokens",
        ),
        (
            format!("pub S = {{ {} }};", chain(|n| format!("A{n},"), 18))
                + &(0..18).map(subsets).collect::<String>(),
            "parser",
        ),
        (
            format!(r#"pub S = r"(?i){}";"#, r"[\s\S]".repeat(9000)),
            "large classes",
        ),
        (" ".repeat(1 << 20), "limited to 1048576 bytes"),
    ] {
        check(&rules).fails(1, limit);
    }
}

#[test]
fn a_report_holds_no_control_characters() {
    let ran = check("pub S = `a\x1b[2J\u{9b}`; // \x07");
    assert!(
        !ran.stderr.contains(|c: char| c.is_control() && c != '\n'),
        "{:?}",
        ran.stderr
    );
    ran.fails(1, "unknown symbol");
}

#[test]
fn start_picks_a_pub_symbol() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "g.lalrpop",
        fs::read(project_file("tests/grammars/entries.lalrpop")).unwrap(),
    );
    let parse = |start| {
        sandbox.pipe(
            &["parse", "--grammar", "g.lalrpop", "--start", start],
            "1 + 2",
        )
    };
    parse("Sum").succeeds();
    assert_eq!(parse("Number").status.code(), Some(1));
    parse("Product").fails(1, "it has Number, Sum, Binding");
}

#[test]
fn json_takes_lines_comments_and_trailing_commas_and_no_other_liberties() {
    let status = |text| {
        Sandbox::new()
            .pipe(&["parse", "--grammar", "json"], text)
            .status
            .code()
    };
    for text in [
        "",
        "{\"a\": 1}\n{\"a\": [2.5e-3, null]}\n",
        "// one\n{ /* two **/ \"a\" /* three */ : [true, false,], }",
        r#"["\"", "\\", "\ud834", "", {"": {}}, [[]], -0, -Infinity]"#,
    ] {
        assert_eq!(status(text), Some(0), "{text}");
    }
    for text in [
        "[1 2]",
        "[,]",
        "[1]]",
        "{\"a\"}",
        "{1: 2}",
        "{\"a\": }",
        "[\"a\": 1]",
        "[\"a]",
    ] {
        assert_eq!(status(text), Some(1), "{text}");
    }
}

#[test]
fn the_advice_for_an_external_lexer_works_when_followed() {
    let external = r#"extern { enum T { "name" => T::N { text: <String> }, "block open" => T::O,
        "if" => T::If, ":" => T::C, Indent => T::I, Dedent => T::D, "newline" => T::L } }"#;
    let rules = r#"pub S: () = Line* => (); Line: () = { "name" "newline" => (),
        "if" "block open" ":" "newline" Indent Line+ Dedent => () };"#;
    let report = check(&format!("{external}\n{rules}")).stderr;
    let lines = report.lines().skip_while(|line| !line.contains("//@ "));
    let block = Vec::from_iter(lines.take_while(|line| !line.contains("= note"))).join("\n");
    let block = block.replacen("...", "[a-z]+", 1).replacen("...", "<", 1);
    let sandbox = Sandbox::new();
    sandbox.write(
        "g.lalrpop",
        format!("grammar;\nextern {{ }}\n{block}\n{rules}"),
    );
    let parsed = sandbox.pipe(&["parse", "--grammar=g.lalrpop"], "if <:\n  a\nb\n");
    assert!(parsed.text().contains("5 tokens, 0 recovered"));
    check(&format!("extern {{ {block} }}")).fails(1, "cannot stand inside `extern`");
}
