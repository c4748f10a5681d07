//! YAML's nesting, and its many kinds of scalar.

use super::{Read, language, read, read_jumbles};

#[track_caller]
fn clean(text: &str) -> Read<'_> {
    read(language("yaml"), text).clean()
}

#[test]
fn the_sample_parses() {
    let read = clean(include_str!("../../../corpus/languages/yaml/sample.yaml"));
    assert_eq!(read.all("Block").len(), 2);
}

#[test]
fn pairs_nest_by_their_columns() {
    for (text, outline) in [
        ("a:\n  b: 1\nc:", "⟨a : ⟨b : 1⟩⟩ ⟨c :⟩"),
        (
            "a:\n- b: 1\n  c:\n  - 2\n- 3\nd: 4",
            "⟨a : - ⟨b : 1⟩ ⟨c : - 2⟩ - 3⟩ ⟨d : 4⟩",
        ),
        (
            "- a:\n- b\n---\nc: [d,\ne]",
            "- ⟨a :⟩ - b --- ⟨c : [ d , e ]⟩",
        ),
    ] {
        assert_eq!(clean(text).outline("Pair"), outline);
    }
}

#[test]
fn a_plain_scalar_ends_at_a_colon_or_a_comment_after_a_blank() {
    let read = clean("a b: http://c#d, [e] # f\n'g: h': -- i\n  - j\nk: {l: m:n, \"o\":p}");
    assert_eq!(read.all("Key"), ["a b", "'g: h'", "k"]);
    assert_eq!(read.all("Plain"), ["http://c#d, [e]", "-- i\n  - j"]);
    assert_eq!(read.all("FlowKey"), ["l", "\"o\""]);
    assert_eq!(read.all("FlowPlain"), ["m:n", "p"]);
}

#[test]
fn rare_forms_and_templates_parse() {
    for text in [
        "- &a\n  b: !c\n    d: ''\n- &e f: *a\n- *a : g\n-\n  'it''s\n  long'",
        "? - a\n: b: c\n? |\n  d\n: [e]: f",
        "%YAML 1.2\n--- >\n a\n...\n--- \"b\"\n---\nc",
        "{{- if a }}\nb: {{ c | d }}\n{{ e }}\n{{/* f\n*/}}\n{% g %}",
    ] {
        assert_eq!(clean(text).parse.recovered_tokens, 0, "{text}");
    }
}

#[test]
fn any_text_gives_a_tree() {
    let pieces = "a;: ;:;- ;? ;\n;\n  ;[;];{;};,;';\";|;&;*;#;---;{{";
    read_jumbles(language("yaml"), &Vec::from_iter(pieces.split(';')));
}
