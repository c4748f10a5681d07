//! Closers that depend on their openers.

use super::directives::load;
use super::{read, read_jumbles};
use crate::syntax::Language;

fn language() -> Language {
    let directives = r#"closer Raw r"(#*)\x22" "\"{}"
        closer Raw r"\[(=*)\[" "]{}]"
        closer Raw r"\$.*" "{}"
        comment Note
        closer Note r"=*$" "{}-"
        body Fence Line r"`+" "{}" line by-line
        body Name Script r"(?i)^(script|style)$" "</{}" case-blind after ">"
        heredoc Here Document r"^<<([A-Z]+)" "{}"
        heredoc Here Document r"[A-Z]+" "{}" first
        trailing Key ":""#;
    let tokens = r##"r"\s+" => { }, r"r#*\x22|\[=*\[|\$[a-z]*\$" => Raw, r"--=+" => Note,
        r"``+[a-z]*\n?" => Fence, r"<<<?[A-Z]+" => Here, r"[a-z]+ *:" => Key,
        "<line>" => Line, "<script>" => Script, "<document>" => Document,"##;
    let rules = r#"pub S: () = Item* => ();
        Item: () = { Name => (), Raw => (), Here => (), Fence Line* Fence => (), Key ":" => (),
            "<" Name+ ">" Script? => (), "</" Name ">" => (), ";" => () };"#;
    load(directives, tokens, rules)
}

#[test]
fn a_token_runs_to_the_closer_with_its_tag() {
    let language = language();
    for raw in [
        r#"r"""#,
        r###"r##"a"# "b"##"###,
        "[[a]=]]",
        "[==[ ]] ]=]\n]==]",
        "$$ $a$ $$",
        "$a$ $$ $ab$ $a$",
    ] {
        let text = format!("x {raw} y {raw}");
        assert_eq!(read(&language, &text).clean().all("Raw"), [raw, raw]);
    }
    let comment = read(&language, "a --== ? =- ==- b").clean();
    assert_eq!(comment.extras(), ["--== ? =- ==-"]);
}

#[test]
fn with_no_closer_a_token_is_what_its_pattern_matched() {
    let language = language();
    let read = read(&language, "[=[ a <<END\nb").clean();
    assert_eq!(
        (read.all("Raw"), read.extras()),
        (vec!["[=[".into()], vec![])
    );
}

#[test]
fn a_fence_closes_at_one_as_long_that_is_alone_on_its_line() {
    let language = language();
    let read = read(&language, "```a\n ?\n``\n\n``` b\n  ````\nc ``\n``\nd").clean();
    assert_eq!(read.all("Line"), [" ?\n", "``\n", "\n", "``` b\n"]);
    assert_eq!(read.all("Name"), ["c", "d"]);
}

#[test]
fn a_body_may_start_after_a_later_token() {
    let language = language();
    let text = "<script async>\n a < b </style> \n</SCRIPT><style> </style><p>x</p>";
    assert_eq!(
        read(&language, text).clean().all("Script"),
        ["a < b </style>"]
    );
}

#[test]
fn here_documents_start_on_the_next_line() {
    let language = language();
    let text = "a <<ONE b <<TWO c\n?\nTWO\nONE x\n ONE\n\nTWO\nd <<<END\nENDS\n END; e <<NO\nNO";
    let read = read(&language, text).clean();
    let bodies = ["?\nTWO\nONE x\n ONE\n\nTWO", "ENDS\n END", "NO"];
    assert_eq!(read.extras(), bodies);
    assert_eq!(read.all("Name"), ["a", "b", "c", "d", "e"]);
}

#[test]
fn a_trailing_text_is_left_to_the_next_token() {
    let language = language();
    assert_eq!(
        read(&language, "a b: c d  :").clean().all("Key"),
        ["b", "d"]
    );
}

#[test]
fn openers_that_never_close_do_not_spoil_a_short_token_after_them() {
    let (language, text) = (language(), "[=[ ".repeat(20_000) + "[[a]]");
    let raw = read(&language, &text).clean().all("Raw");
    assert_eq!((raw.len(), &*raw[20_000]), (20_001, "[[a]]"));
}

#[test]
fn any_text_gives_a_tree() {
    let pieces = "r\" \" # [[ ]] $$ --= =- `` \n \n \t <<A <<<A A <script > </script : a ?";
    read_jumbles(&language(), &Vec::from_iter(pieces.split(' ')));
}
