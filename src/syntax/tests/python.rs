//! The kinds of Python that a flat grammar could get wrong.

use super::{Read, language, read, read_jumbles};

#[track_caller]
fn clean(text: &str) -> Read<'_> {
    read(language("python"), text).clean()
}

#[test]
fn the_sample_parses() {
    let read = clean(include_str!("../../../corpus/languages/python/sample.py"));
    assert_eq!(read.count("Parameters"), 5);
}

#[test]
fn a_block_ends_with_its_indentation() {
    let outline = |text| clean(text).outline("Suite");
    assert_eq!(outline("if a:\n    b\nc\n"), "if a ⟨: b⟩ c");
    assert_eq!(outline("if a: b; c\nd"), "if a ⟨: b ; c⟩ d");
    assert_eq!(
        outline("if a:\n  if (b,\nc):\n\td \\\n+ e\n  # f\nelse:\n  g"),
        "if a ⟨: if ( b , c ) ⟨: d + e⟩⟩ else ⟨: g⟩"
    );
}

#[test]
fn strings_lose_their_quotes_and_long_ones_their_indentation() {
    let read = clean("a = ' ' \"it's\" ''\nif b:\n  \"\"\"One \"two\"\n\n# three\n  \"\"\"\n  c");
    assert_eq!(read.all("SingleText"), [" "]);
    assert_eq!(read.all("DoubleText"), ["it's"]);
    assert_eq!(read.all("Line"), ["One \"two\"", "# three"]);
    assert!(read.outline("Suite").ends_with("c⟩"));
}

#[test]
fn an_f_string_may_hold_its_own_quotes() {
    for string in [r#"f"{a["b"]:>{c}} {{""#, r"rf'\{a}\''", "t'{\n a}'"] {
        let text = format!("{string} + f'}}}}'");
        assert_eq!(clean(&text).all("OtherString"), [string, "f'}}'"]);
    }
}

#[test]
fn an_unclosed_string_ends_with_its_line() {
    let read = read(language("python"), "a = 'b\nc = 'd'\n");
    assert_eq!(read.all("SingleText"), ["b", "d"]);
    assert_eq!(read.errors().len(), 1);
}

#[test]
fn soft_keywords_are_names_elsewhere() {
    let read = clean("match = case(async=1)\nmatch(a)\nmatch b:\n case [c, *_] | None if d: pass");
    assert_eq!(
        read.all("Name").join(" "),
        "match case async match a b c _ d"
    );
}

#[test]
fn statements_of_every_version_parse() {
    for text in [
        "def f[T: (a, b), *U](c, /, d: e | None = -1, *, g=lambda h=1: h, **i,) -> T: ...",
        "class A[T = int](B, metaclass=M): x: int = 1",
        "type X[T] = list[T]",
        "async def f():\n async with a as (b, c): await d\n return [e async for e in g if e not in h]",
        "try: yield from a\nexcept* E as e: raise X from e",
        "print >>f, 'a', b,\nprint c\nexec 'd' in e",
        "with (a as b,\n c as d,): del a[::2], b[1:, ...]",
        "from . import (a as b,)\nfrom ...c.d import *; import e.f as g, h",
        "*a, b = 1if c else 0x1F @ 1_0.e-3j; é += (d := {**e, 'f': g, });",
        "    a\n  b\nc",
    ] {
        assert_eq!(clean(text).extras(), [""; 0], "{text}");
    }
}

#[test]
fn any_text_gives_a_tree() {
    let pieces = "a|if |def |:|\n|\n  |\t|(|)|'|\"|\"\"\"|f'|{|}|\\|#|=|,|match |?";
    read_jumbles(language("python"), &Vec::from_iter(pieces.split('|')));
}

#[test]
fn an_f_string_may_hold_another() {
    let text = r#"f"{f"{a}"} {"b" if c else 'd'}""#;
    let read = read(language("python"), text).clean();
    assert_eq!(read.all("OtherString"), [text]);
}
