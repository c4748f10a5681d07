//! The paper's examples, and mistakes in rules.

use super::*;
use crate::normalise;

const CONTAINS_AB: &str = include_str!("../../../../../examples/queries/contains-ab.automaton");
const FIRST_BA: &str = include_str!("../../../../../examples/queries/first-ba.transducer");
const SWAP: &str = include_str!("../../../../../examples/queries/swap.transducer");
const ABAB: &str = include_str!("../../../../../examples/queries/abab.lam");

fn transform(rules: &str, source: &str) -> Result<String, QueryError> {
    let rules = Rules::read(rules.as_bytes(), Kind::Transducer).unwrap();
    let output = subject(&read(source).unwrap()).transform(&rules)?;
    Ok(normalise(&output, Limits::default()).unwrap().to_string())
}

#[test]
fn example_4_1_finds_ab() {
    let rules = Rules::read(CONTAINS_AB.as_bytes(), Kind::Automaton).unwrap();
    let accepts = |source: &str| subject(&read(source).unwrap()).accepts(&rules).unwrap();
    assert!(accepts("b (a (a (b e)))") && accepts(ABAB));
    assert!(!accepts("b (a e)") && !accepts("a (b (c e))") && !accepts("a (b e e)"));
    assert!(accepts(&format!(
        "{TWICE} twice twice twice twice twice a (b e)"
    )));
    assert!(!accepts(&format!(
        "{TWICE} twice twice twice twice twice a e"
    )));
}

#[test]
fn example_4_2_measures_the_depth_of_ba() {
    assert_eq!(
        transform(FIRST_BA, "a (b (a (a (b (b e)))))").unwrap(),
        "s e"
    );
    assert_eq!(
        transform(FIRST_BA, "a (b (b e))"),
        Err(QueryError::NoOutput)
    );
}

#[test]
fn example_4_3_swaps_odd_with_even() {
    assert_eq!(
        transform(SWAP, "br (a e) (a (a e))").unwrap(),
        "br (a (a e)) (a e)"
    );
    for unchanged in ["br e (a e)", "br (a e) (a (a (a e)))", "br e (a (a e))"] {
        assert_eq!(transform(SWAP, unchanged).unwrap(), unchanged);
    }
}

#[test]
fn example_4_4_simplifies_to_its_output() {
    let rules = Rules::read(FIRST_BA.as_bytes(), Kind::Transducer).unwrap();
    let output = subject(&read(ABAB).unwrap()).transform(&rules).unwrap();
    assert_eq!(output.to_string(), "s e");
}

#[test]
fn a_star_is_any_other_symbol_or_any_subtree() {
    let rules = r#"q: "+"(q x, *) -> pair x (neg (* x x)); q: *(q x, q y) -> * y x; q: * -> *;"#;
    let output = transform(rules, &format!(r#"f ("+" b {OMEGA}) c"#));
    assert_eq!(output.unwrap(), r#"f c (pair b (neg ("+" b b)))"#);
}

#[test]
fn mistakes_are_shown_in_place() {
    for (text, place, cause) in [
        ("", (1, 1), "end of input"),
        ("q: e -> e;\nq: a(q x -> x;", (2, 10), "unexpected \"->\""),
        ("q: a(p x) -> x;", (1, 6), "no rule"),
        ("q: a(q x, q x) -> x;", (1, 13), "another child"),
        ("q: a(q x) -> b (x e);", (1, 17), "takes no arguments"),
        ("q: a(q);", (1, 8), "needs `->`"),
        (r#"q: "\q" -> e;"#, (1, 4), "escape"),
        ("q: e -> e; #", (1, 12), "unexpected"),
    ] {
        let diagnostic = Rules::read(text.as_bytes(), Kind::Transducer).unwrap_err();
        assert_eq!((diagnostic.line, diagnostic.column), place, "{diagnostic}");
        assert!(diagnostic.message.contains(cause), "{diagnostic}");
    }
}
