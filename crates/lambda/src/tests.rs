//! Reading, printing, typing and evaluating.

use fastrand::Rng;

use super::generate::careless;
use super::*;

fn term(text: &str) -> Term {
    read(text).unwrap()
}

fn type_of(text: &str) -> Option<String> {
    infer(&term(text)).map(|typing| typing.show())
}

fn expanded(term: &Term, format: Format, limits: Limits) -> (Vec<u8>, Result<(), String>) {
    let mut out = Vec::new();
    let outcome = expand(term, format, limits, &mut out);
    (out, outcome.map_err(|error| error.to_string()))
}

fn data(term: &Term, format: Format) -> Vec<u8> {
    let (out, outcome) = expanded(term, format, Limits::default());
    outcome.unwrap();
    out
}

#[test]
fn all_spellings_are_one_term() {
    let spellings = [
        r"\f x. f (f x)",
        r"\f\x f (f x)",
        r"λf.λx.((f) ((f x))) -- twice",
        r"\2' \1st. 2' (2' 1st)",
        r"\f:o->o x:o. f (f x)",
        r"\α β. α (α β)",
    ];
    for text in spellings {
        assert_eq!(term(text), term(spellings[0]), "{text}");
    }
    assert_eq!(term(r"\x x x"), term(r"\x. x x"));
    assert_eq!(term(r"\f f \x x"), term(r"\f. f (\x. x)"));
    assert_eq!(
        term("let a = b; c = a; in c a"),
        term(r"(\a. (\c. c a) a) b")
    );
    assert_eq!(term(r#"\a. "a" "\x41\u{3bb}""#), term(r#"\x. a "Aλ""#));
}

#[test]
fn size_counts_a_let_as_a_redex() {
    assert_eq!(
        term(r"let thrice = \f x. f (f (f x)) in thrice (thrice a) e").size(),
        18
    );
}

#[test]
fn a_let_is_recursive_only_on_request() {
    let text = br"let loop = \n n (\m a (loop m)) e in loop (\s\z s (\s\z s (\s\z z)))";
    let plain = Written::read(text, Lets::Plain).unwrap();
    assert_eq!(plain.recursion(text).unwrap().column, 24);
    let recursive = Written::read(text, Lets::Recursive).unwrap();
    assert_eq!(recursive.recursion(text), None);
    assert_eq!(data(&recursive.term, Format::Text), b"aa");
}

#[test]
fn a_mistake_is_shown_in_place() {
    let error = read("f\n  (g x))").unwrap_err();
    assert_eq!((error.line, error.column), (2, 8));
    let error = read(r#"f "\q""#).unwrap_err().to_string();
    assert!(error.starts_with("1:3: unknown escape") && error.ends_with("\n      ^^^^"));
    for text in [
        "",
        r"\. x",
        "let x = y",
        r"\x: . x",
        "\"open",
        "a \u{1b}[2J",
    ] {
        assert!(!read(text).unwrap_err().to_string().contains('\u{1b}'));
    }
}

#[test]
fn a_printed_term_reads_back() {
    for seed in 0..300 {
        let generated = careless(&mut Rng::with_seed(seed), 60);
        assert_eq!(term(&generated.to_string()), generated);
    }
    // A variable gives way to a constant of its name, and to an outer variable.
    assert_eq!(term(r#"\x. \y. \y. "x" y"#).to_string(), r"\x1 y y1. x y1");
    assert_eq!(
        term(r#"(\a. (\b. "let" a b) c) (f "+")"#).to_string(),
        "let a = f \"+\";\n    b = c\nin \"let\" a b"
    );
}

#[test]
fn types_are_inferred_within_the_annotations() {
    assert_eq!(type_of("a (b e)").unwrap(), "o");
    assert_eq!(type_of(r"\f x. f (f x)").unwrap(), "(o->o)->o->o");
    assert_eq!(
        type_of(r"\f:((a)->b->c) x. f x").unwrap(),
        "(a->b->c)->a->b->c"
    );
    assert_eq!(type_of(r"let x:nat = zero in x").unwrap(), "nat");
    for text in [
        r"\x. x x",
        r"let t = \f x. f (f x) in t t",
        r"\x:o. x y",
        r"(\x:a. x) ((\y:b. y) c)",
    ] {
        assert_eq!(type_of(text), None, "{text}");
    }
}

#[test]
fn a_type_error_has_a_place_and_two_types() {
    let error = |text: &str| {
        let written = Written::read(text.as_bytes(), Lets::Plain).unwrap();
        let diagnostic = written.type_error(text.as_bytes())?;
        Some((diagnostic.line, diagnostic.column, diagnostic.message))
    };
    let clash = "a term of type nat->nat is applied to one of type bool";
    assert_eq!(
        error("let f = \\n:nat. n in\n\\b:bool. g (f b)"),
        Some((2, 13, clash.into()))
    );
    let circle =
        "a term of type ?1 is applied to one of type ?1, so a type would have to contain itself";
    assert_eq!(error(r"\x. x x"), Some((1, 5, circle.into())));
    assert_eq!(error(r"\x. x"), None);
}

#[test]
fn only_well_formed_annotations_fold() {
    for text in [
        "",
        "(",
        "()",
        "a->",
        "->a",
        "(a",
        "a)",
        "a-b",
        "a b",
        "(a)(b)",
        "a->\u{1b}",
    ] {
        assert_eq!(types::fold_annotation(text, |_| ()), None, "{text}");
    }
}

/// Normal-order reduction by substitution, which is too plain to share a fault with the machine.
fn step(nodes: &[Node], constants: &Names) -> Option<Vec<Node>> {
    let whole = Term::from_preorder(nodes.into(), constants.clone());
    let (binders, ends) = (whole.binders(), whole.ends());
    let (redex, value) =
        (0..nodes.len() as NodeId).find_map(|id| Some((id, whole.let_value(id)?)))?;
    let mut order: Vec<NodeId> = (0..redex).collect();
    for id in redex + 2..value {
        let replaced = binders[id as usize] == redex + 1;
        order.extend(if replaced {
            value..ends[value as usize]
        } else {
            id..id + 1
        });
    }
    order.extend(ends[redex as usize]..nodes.len() as NodeId);
    Some(whole.rearranged(&order).nodes().into())
}

#[test]
fn the_machine_agrees_with_substitution() {
    let mut compared = 0;
    for seed in 0..500 {
        let term = careless(&mut Rng::with_seed(seed), 50);
        let reducts = std::iter::successors(Some(term.nodes().to_vec()), |nodes| {
            step(nodes, term.constants())
        });
        let last = reducts
            .take(100)
            .take_while(|nodes| nodes.len() < 2000)
            .last()
            .unwrap();
        if step(&last, term.constants()).is_none() {
            let normal = Term::from_preorder(last, term.constants().clone());
            assert_eq!(
                normalise(&term, Limits::default()).unwrap(),
                normal,
                "seed {seed}"
            );
            assert_eq!(
                read(data(&term, Format::Term)).unwrap(),
                normal,
                "seed {seed}"
            );
            assert_eq!(
                normalise(&order_lets(&term), Limits::default()).unwrap(),
                normal
            );
            compared += 1;
        }
    }
    assert!(compared > 400);
}

#[test]
fn evaluation_is_lazy_and_shares_functions() {
    assert_eq!(
        data(&term(r"(\x. a e) ((\x. x x) (\x. x x))"), Format::Text),
        b"a"
    );
    // By name alone, each `f` would be computed twice for each time that the next one is.
    let lets: String = (0..60).map(|_| "let f = f f in ").collect();
    assert_eq!(
        data(
            &term(&format!(r"let f = \x. x in {lets} f a e")),
            Format::Text
        ),
        b"a"
    );
}

#[test]
fn expansion_stops_at_its_limits() {
    let tower = term(r"let t = \f x. f (f x) in t t t t t a e");
    let (out, outcome) = expanded(
        &tower,
        Format::Text,
        Limits {
            output: 1000,
            ..Limits::default()
        },
    );
    assert_eq!(
        (out, outcome.unwrap_err()),
        (vec![b'a'; 1000], Exceeded::Output(1000).to_string())
    );
    let few = Limits {
        output: 1000,
        steps: 9999,
        steps_per_symbol: 64,
    };
    assert_eq!(
        normalise(&term(r"(\x. x x) (\x. x x)"), few),
        Err(Exceeded::Steps(9999))
    );
    let silent = term(r#"(\x. x x) (\x. "" (x x))"#);
    assert_eq!(
        expanded(&silent, Format::Text, few).1,
        Err(Exceeded::Output(1000).to_string())
    );
}

#[test]
fn a_term_of_the_wrong_shape_is_no_data() {
    let cases = [
        (
            "a (f e e)",
            Format::Text,
            "the term is not a string: f has 2 arguments",
        ),
        (
            r"a (\x. x)",
            Format::Words,
            "the term is not a string: its normal form holds a function",
        ),
        (
            r#""<" e"#,
            Format::Xml,
            r#"the term is not XML: "<" names no element"#,
        ),
        (
            "a b'",
            Format::Xml,
            "the term is not XML: b' lacks its next sibling",
        ),
    ];
    for (text, format, message) in cases {
        assert_eq!(
            expanded(&term(text), format, Limits::default())
                .1
                .unwrap_err(),
            message
        );
    }
}

#[test]
fn strings_come_back_exactly_and_have_a_type() {
    assert_eq!(PlainTree::from_text(b"aba").to_term(), term("a (b (a e))"));
    assert_eq!(
        PlainTree::from_words(b"to be, or").to_term(),
        term(r#"to (be (", " (or e)))"#)
    );
    let mut random = Rng::with_seed(1);
    for _ in 0..500 {
        let letters = b"e'  ab,\n\\\"\0\xce\xbb\xff";
        let text: Vec<u8> = (0..random.usize(..12))
            .map(|_| letters[random.usize(..letters.len())])
            .collect();
        for (tree, format) in [
            (PlainTree::from_text(&text), Format::Text),
            (PlainTree::from_words(&text), Format::Words),
        ] {
            let printed = term(&tree.to_term().to_string());
            assert_eq!(data(&printed, format), text);
            assert!(infer(&printed).is_some());
        }
    }
}

#[test]
fn xml_keeps_its_elements_only() {
    let text = br#"<?xml version="1.0"?><!DOCTYPE a [<!ENTITY e "<no>"><!-- it's -->]>
        <a k='>'>text<b/><![CDATA[<no>]]><x:c><b ></b></x:c><!-- <no> --><d/></a>"#;
    let plain = PlainTree::from_xml(text).unwrap().to_term();
    assert_eq!(plain, term(r#"'a (b' ("'x:c'" b d))"#));
    assert_eq!(
        data(&plain, Format::Xml),
        b"<a><b/><x:c><b/></x:c><d/></a>\n"
    );
    assert_eq!(
        data(&term("a (b c d) e"), Format::Xml),
        b"<a><b><c/><d/></b><e/></a>\n"
    );
    let faults = [
        ("", "line 1: there is no XML element"),
        ("<a>\n</b>", "line 2: b ends while a is open"),
        ("</a>", "line 1: a ends but is not open"),
        ("<a><b/>", "line 1: the document ends while a is open"),
        ("<a k='>", "line 1: this tag does not end"),
        ("<a>< </a>", "line 1: `<` is not followed by a name"),
    ];
    for (text, message) in faults {
        assert_eq!(
            PlainTree::from_xml(text.as_bytes())
                .unwrap_err()
                .to_string(),
            message
        );
    }
}
