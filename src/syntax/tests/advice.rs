//! The advice about rules that a grammar lacks.

use super::{language, read};
use crate::syntax::Language;

const RULES: &str = r#"pub S: () = (r"[a-z]+" "=" Sum ";")* => ();
    Sum: () = Term (Operator Term)* => ();
    Operator: () = { "-" => (), "/" => (), "*" => () };
    Term: () = { r"[a-z]+" => (), r"'[^'\n]*'" => (), "-" Term => () };"#;

fn load(block: &str) -> Language {
    Language::load("test.lalrpop", &format!("grammar; {block} {RULES}"), None).unwrap()
}

fn advise(language: &Language, text: &str) -> Vec<String> {
    language.advise(text.as_bytes(), &read(language, text).parse)
}

#[test]
fn following_the_advice_ends_the_recovery() {
    for (opener, closer) in [("//", ""), ("#", ""), ("--", ""), ("/*", "\n more */")] {
        let text = format!("a = b / '//#'; {opener} it's the first, so far{closer}\n").repeat(3);
        let advice = advise(&load(""), &text);
        assert_eq!(advice.len(), 1, "{advice:?}");
        let quoted = Vec::from_iter(advice[0].split('`'));
        assert_eq!(quoted[1], opener);
        read(&load(quoted[3]), &text).clean();
    }
}

#[test]
fn each_kind_is_named_and_white_space_only_while_it_is_implied() {
    let text = "a = b; // one, two, three\n/* four; five: six */ c = d;\n".repeat(3);
    let has_blanks = |block| {
        let advice = advise(&load(block), &text);
        Vec::from_iter(advice.iter().map(|line| line.contains(r"\s+")))
    };
    assert_eq!(has_blanks("match { _ }"), [true, false]);
    assert_eq!(has_blanks(r#"match { r"\s+" => { }, _ }"#), [false, false]);
}

#[test]
fn a_character_that_no_token_takes_is_named() {
    let advice = advise(&load(""), &"a = \x1bb;\n".repeat(3));
    assert_eq!(advice.len(), 1);
    assert!(advice[0].contains(r"`\u{1b}`, at which no token starts"));
}

#[test]
fn other_errors_and_built_in_grammars_get_none() {
    let text = "a = b c; d = = e - -f; g = h;\n".repeat(9);
    assert_eq!(advise(&load(""), &text), [""; 0]);
    assert_eq!(advise(language("json"), &"# a b\n1\n".repeat(9)), [""; 0]);
}
