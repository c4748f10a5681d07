//! `synz parse`.

use serde_json::{Value, json};

use crate::support::{Sandbox, project_file};

fn lines(stdout: &[u8]) -> Vec<Value> {
    let lines = std::str::from_utf8(stdout).unwrap().lines();
    lines
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

#[test]
fn json_has_a_line_for_each_file_and_the_status_tells_of_recovery() {
    let sandbox = Sandbox::new();
    sandbox.write("bad.pas", "begin\n  { é } a ] ;\nend.");
    sandbox.write("good", "<a b='c'/> <!-- d -->");
    let ran = sandbox.run(&["parse", "--json", "bad.pas", "good"]);
    let error = json!({"line": 2, "column": 11, "message": "unexpected \"]\""});
    let expected = [
        json!({"file": "bad.pas", "grammar": "pascal", "tokens": 6, "recovered_tokens": 1,
               "inactive_tokens": 0, "errors": [error]}),
        json!({"file": "good", "grammar": "xml", "tokens": 6, "recovered_tokens": 0,
               "inactive_tokens": 0, "errors": []}),
    ];
    assert_eq!(lines(&ran.stdout), expected);
    assert_eq!((ran.status.code(), &*ran.stderr), (Some(1), ""));
}

#[test]
fn errors_are_messages_with_their_place_and_no_control_characters() {
    let ran = Sandbox::new().pipe(&["parse", "--grammar", "pascal"], "begin\n\x1b end.");
    assert_eq!(
        ran.stdout,
        b"standard input: pascal, 4 tokens, 1 recovered\n"
    );
    ran.fails(1, r#"standard input:2:1: unexpected "\u{1b}""#);
}

#[test]
fn a_file_that_cannot_be_read_does_not_stop_the_others() {
    let sandbox = Sandbox::new();
    let ran = sandbox
        .write("b.txt", "b\n")
        .run(&["parse", "a.txt", "b.txt"]);
    assert_eq!(ran.stdout, b"b.txt: text, 1 tokens, 0 recovered\n");
    ran.fails(1, "a.txt");
}

#[test]
fn the_tree_shows_rules_tokens_extras_and_what_was_missing() {
    let ran = Sandbox::new().pipe(&["parse", "--tree"], "<a><!--\n-->b");
    let tree = "\
Document
  Node
    `<`
    Element `a`
    Body
      `>`
      (extra) Comment `<!--\\n-->`
      Text `b`
      (missing) \"</\"
      (missing) EndName
      (missing) \">\"
";
    assert_eq!(String::from_utf8_lossy(&ran.stdout), tree);
    ran.fails(1, "2:5: unexpected end of input");
}

#[test]
fn every_encoding_of_a_sample_is_read_alike() {
    let sandbox = Sandbox::new();
    for sample in ["corpus/prog.pas", "corpus/catalogue.xml"] {
        let text = std::fs::read_to_string(project_file(sample)).unwrap();
        let tree = |bytes: Vec<u8>| sandbox.pipe(&["parse", "--tree"], bytes).text();
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let plain = tree(text.into_bytes());
        assert_eq!(
            tree(windows.encode_utf16().flat_map(u16::to_le_bytes).collect()),
            plain
        );
        assert_eq!(tree(windows.into_bytes()), plain);
    }
}

#[test]
fn parse_and_verbose_compressing_name_a_missing_comment_rule() {
    let sandbox = Sandbox::new();
    let grammar = r#"grammar; pub File = Item*; Item: () = r"[a-z]+" "=" r"[0-9]+" ";";"#;
    sandbox.write("g", grammar).write("d/a", "a = 1;");
    sandbox.write("d/b", "// about b\nb = 2;\n".repeat(9));
    let advice = "recovery keeps meeting `//`; if that starts a comment, add";
    sandbox.shell("synz parse --grammar g d/b").fails(1, advice);
    for (flags, times) in [("-v d/b", 1), ("-v --tar d", 1), ("-v d/a", 0), ("d/b", 0)] {
        let said = sandbox.shell(&format!("synz -c --grammar g {flags}"));
        assert_eq!(said.succeeds().matches(advice).count(), times, "{flags}");
    }
}

#[test]
fn a_file_that_hides_a_built_in_grammar_is_pointed_out() {
    let sandbox = Sandbox::new();
    sandbox.write("log", "12:00:01 started\n");
    let hidden = sandbox.run(&["parse", "--grammar", "log", "log"]);
    hidden.fails(1, "for the built-in grammar, say `--grammar log.lalrpop`");
    let named = sandbox.run(&["parse", "--grammar", "log.lalrpop", "log"]);
    assert!(named.text().starts_with("log: log,"));
}
