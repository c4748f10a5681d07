//! The markers that lines and their indentation make.

use super::directives::{load, source};
use super::{read, read_jumbles};
use crate::syntax::Language;

const TOKENS: &str = r##"r"\s+" => { }, r"#[^\n]*" => { }, r"\\\n" => Join, r"\|" => Text,
    "<in>" => In, "<out>" => Out, "<end>" => End,"##;

fn language() -> Language {
    let directives = "indentation In Out End\nbrackets \"(\" \")\"\nunbracketed \"def\"\n\
                      continuation Join\nhanging \"-\"\nindented Text";
    let rules = r#"pub S: () = Line* => ();
        Line: () = { Word+ End => (), Word+ ":" End Block => (), "-" Block => () };
        Word: () = { Name => (), Text => (), "def" => (), "(" Word* ")" => () };
        Block: () = In Line+ Out => ();"#;
    load(directives, TOKENS, rules)
}

#[test]
fn lines_nest_by_their_indentation() {
    let language = language();
    for (text, outline) in [
        ("", ""),
        ("a:\n    b\nc\n", "⟨a : ⟨b⟩⟩ ⟨c⟩"),
        ("a:\n b:\n  c\nd", "⟨a : ⟨b : ⟨c⟩⟩⟩ ⟨d⟩"),
        ("a:\n b:\n  c", "⟨a : ⟨b : ⟨c⟩⟩⟩"),
        ("a:\r\n b\r\n\r\n c\rd", "⟨a : ⟨b⟩ ⟨c⟩⟩ ⟨d⟩"),
        (
            "\n # x\na: # y\n\n# z\n  b\n      # z\n \n  c",
            "⟨a : ⟨b⟩ ⟨c⟩⟩",
        ),
        ("a:\n\tb\n        c\n   \td\n\x0ce", "⟨a : ⟨b⟩ ⟨c⟩ ⟨d⟩⟩ ⟨e⟩"),
        (
            "a:\n  b (c\nd (\n     e)\n)\n  f",
            "⟨a : ⟨b ( c d ( e ) )⟩ ⟨f⟩⟩",
        ),
        ("a:\n  b \\\nc\n  d", "⟨a : ⟨b c⟩ ⟨d⟩⟩"),
        (
            "- a\n  b\n- - c\n  -  d\n     e",
            "⟨- ⟨a⟩ ⟨b⟩⟩ ⟨- ⟨- ⟨c⟩⟩ ⟨- ⟨d⟩ ⟨e⟩⟩⟩",
        ),
    ] {
        assert_eq!(read(&language, text).clean().outline("Line"), outline);
    }
}

#[test]
fn markers_are_neither_tokens_nor_extras() {
    let (language, text) = (language(), "a:\n  b\nc\n");
    let parse = read(&language, text).clean().parse;
    assert_eq!((parse.tokens, parse.tree.tokens.len()), (4, 4));
    assert_eq!(parse.tree.extras, []);
    assert_eq!(language.tokens(text.as_bytes()).count(), 4);
}

#[test]
fn an_indented_token_takes_the_deeper_lines() {
    let language = language();
    for (text, token) in [
        ("a |\n  b: (\n\n c\n\nd", "|\n  b: (\n\n c"),
        ("a:\n  b |\n   c\n  d", "|\n   c"),
        ("- |\n  a\n- b", "|\n  a"),
        ("- a |\n   b\n  c", "|\n   b"),
        ("a | b\nc", "|"),
    ] {
        assert_eq!(read(&language, text).clean().all("Text"), [token]);
    }
}

#[test]
fn a_dedent_to_no_open_level_is_an_error_that_stays_local() {
    let language = language();
    let read = read(&language, "a:\n    b\n  c\nd:\n  e\n");
    assert!(read.errors()[0].starts_with("unexpected In"));
    assert_eq!(read.parse.errors[0].offset(read.text), 11);
    assert!(read.outline("Line").ends_with("⟨d : ⟨e⟩⟩"));
    assert_eq!(read.extras(), [""; 0]);
}

#[test]
fn an_unclosed_bracket_ends_at_an_unbracketed_token() {
    let language = language();
    let read = read(&language, "a (b\ndef c:\n  d\ne\n");
    assert_eq!(read.outline("Line"), "⟨a ( b ⟩ ⟨def c : ⟨d⟩⟩ ⟨e⟩");
    assert_eq!(read.errors().len(), 1);
}

#[test]
fn line_ends_can_count_alone_and_on_some_lines_only() {
    let tokens = r#"r"\s+" => { }, r"\\\n" => Join, "<end>" => End,"#;
    let rules = r#"pub S: () = Line* => ();
        Line: () = Word+ End => ();
        Word: () = { Name => (), "def" => (), "+" => () };"#;
    for (directive, text, outline) in [
        ("", "a +\n   b\n\n c \\\n d", "⟨a +⟩ ⟨b⟩ ⟨c d⟩"),
        ("\nlast-on-line Name", "a +\n b\nc", "⟨a + b⟩ ⟨c⟩"),
        (
            "\non-line \"def\"",
            "a\ndef b \\\n +\nc\nd def\n",
            "⟨a def b +⟩ ⟨c d def⟩",
        ),
    ] {
        let directives = format!("line-end End\ncontinuation Join{directive}");
        let language = load(&directives, tokens, rules);
        assert_eq!(read(&language, text).clean().outline("Line"), outline);
    }
}

#[test]
fn the_directives_count_their_arguments() {
    for (directives, message) in [
        ("indentation In Out", "three markers"),
        ("indentation In In End", "three markers"),
        ("indentation In Out End\nindentation In Out End", "at most"),
        ("indentation In Out End\nbrackets Name", "a closing bracket"),
        ("indentation In Out End\nhanging In", "no tokens of In"),
    ] {
        let source = source(directives, TOKENS, "pub S: () = Name => ();");
        let error = Language::load("test.lalrpop", &source, None).err().unwrap();
        assert!(error.to_string().contains(message), "{error}");
    }
}

#[test]
fn any_text_gives_a_tree() {
    let pieces = [
        "a", " ", "\t", "\n", "\n  ", "\r", ":", "- ", "|", "(", ")", "#", "\\", "def", "?",
    ];
    read_jumbles(&language(), &pieces);
}
