//! What the reader makes of small grammars. tests/grammars/ has one for each feature of LALRPOP, and
//! tests/cli/grammar.rs has the mistakes.

use super::*;

fn definition(rules: &str) -> Definition {
    read(&format!("grammar;\n{rules}")).unwrap()
}

/// The coding grammar, a line for each nonterminal.
fn coding(rules: &str) -> Vec<String> {
    let grammar = definition(rules).grammar;
    let name = |symbol: &Symbol| match *symbol {
        Symbol::Terminal(id) => grammar.terminal(id).name.replace('"', ""),
        Symbol::Nonterminal(id) => format!("<{}>", grammar.nonterminal(id).name.replace('"', "")),
    };
    let lines = (0..grammar.nonterminals.len() as u16)
        .map(NonterminalId)
        .map(|id| {
            let rights = grammar
                .nonterminal(id)
                .productions
                .clone()
                .map(|production| {
                    grammar
                        .production(ProductionId(production))
                        .right
                        .iter()
                        .map(name)
                        .collect::<String>()
                });
            format!(
                "{} = {}",
                name(&Symbol::Nonterminal(id)),
                rights.collect::<Vec<_>>().join("|")
            )
        });
    lines.collect()
}

#[test]
fn choices_stand_in_reading_order() {
    assert_eq!(
        coding(r#"pub S = "a"? ("b" ("c"))+ @L "a"?;"#),
        [
            "<S> = <a?>bc<(b c)*><a?>",
            "<a?> = |a",
            "<(b c)*> = |bc<(b c)*>"
        ]
    );
}

#[test]
fn an_inline_rule_is_merged_into_its_loop_unless_there_is_a_plus() {
    let rule = r#"#[inline] X = { "a", "b" };"#;
    assert_eq!(
        coding(&format!("pub S = X*; {rule}")),
        ["<S> = <X*>", "<X*> = |a<X*>|b<X*>"]
    );
    assert_eq!(
        coding(&format!("pub S = X+; {rule}")),
        ["<S> = <X><X*>", "<X> = a|b", "<X*> = |<X><X*>"]
    );
}

#[test]
fn precedence_makes_a_rule_for_each_level() {
    let rules = r#"pub E = {
        #[precedence(level="1")] "n",
        #[precedence(level="3")] #[assoc(side="right")] E "=" E,
        #[precedence(level="2")] #[assoc(side="left")] E "+" E, E "-" E,
        #[precedence(level="2")] "!" E,
        #[assoc(side="none")] E "~" E,
    };"#;
    assert_eq!(
        coding(rules),
        [
            "<E`1> = n",
            "<E`2> = <E`2>+<E`1>|<E`2>-<E`1>|!<E`2>|<E`1>~<E`1>|<E`1>",
            "<E> = <E`2>=<E>|<E`2>"
        ]
    );
}

#[test]
fn patterns_suggest_spellings_and_classes() {
    let rules =
        r##"pub S = r"\+\+" r"(?i)k2s" r"[iI]f" r"-?\d+" r"\pL\w*" r#""[^"]*""# r"[^<]+";"##;
    let terminals = definition(rules).grammar.terminals.into_iter();
    let open = [
        Class::Name,
        Class::Number,
        Class::Name,
        Class::String,
        Class::Prose,
    ];
    let known = [
        Spelling::Fixed(b"++".into()),
        Spelling::CaseBlind(b"k2s".into()),
    ];
    let expected: Vec<_> = known.into_iter().chain(open.map(Spelling::Open)).collect();
    assert_eq!(
        terminals.map(|it| it.spelling).take(7).collect::<Vec<_>>(),
        expected
    );
}

#[test]
fn a_terminal_with_two_patterns_has_no_fixed_spelling() {
    let grammar = definition(r#"match { "<>" => "ne", "!=" => "ne" } pub S = "ne";"#).grammar;
    assert_eq!(grammar.terminals[0].spelling, Spelling::Open(Class::Name));
}

#[test]
fn directives_are_split_wherever_they_stand() {
    let rules =
        "pub S = \"a\" => {\n //@ one .x \"a b\\n\" r#\"\"\"# // why\n };\n//@L no\n//@ two";
    let directives = definition(rules).directives;
    let atoms: Vec<_> = directives[0]
        .arguments
        .iter()
        .map(|it| it.atom.clone())
        .collect();
    assert_eq!(
        directives.iter().map(|it| &it.word).collect::<Vec<_>>(),
        ["one", "two"]
    );
    assert_eq!(
        atoms,
        [
            Atom::Word(".x".into()),
            Atom::Literal("a b\n".into()),
            Atom::Regex("\"".into())
        ]
    );
}

#[test]
fn a_long_list_of_reductions_needs_no_recursion() {
    let Definition { parsing, .. } = definition(r#"pub S = { "x", "(" S ")" };"#);
    let reductions = [vec![0], vec![1; 1_000_000]].concat();
    let parse = left_parse(None, &reductions, |it| {
        &parsing.reductions[usize::from(it)].template
    });
    assert!(
        parse
            .iter()
            .rev()
            .map(|production| production.0)
            .eq(reductions)
    );
}

const VARIED: &str = r#"
    match { r"(?i)if" => IF, r"\d+" => N, r"//.*" => { }, _ }
    pub S = IF List<T>? "\0\x01";
    pub T = { N, "(" S ")", T "+" N };
    List<X> = X ("," X)*;
"#;

#[test]
fn the_table_comes_back_from_its_bytes() {
    let mut grammar = definition(VARIED).grammar;
    grammar.terminals[1].role = Role::Echo;
    let copy = Grammar::from_bytes(&grammar.to_bytes()).unwrap();
    for (terminal, copy) in grammar.terminals.iter_mut().zip(&copy.terminals) {
        terminal.name.clone_from(&copy.name);
    }
    for (nonterminal, copy) in grammar.nonterminals.iter_mut().zip(&copy.nonterminals) {
        if nonterminal.shape != Shape::Rule {
            nonterminal.name.clone_from(&copy.name);
        }
    }
    assert_eq!(copy, grammar);
}

#[test]
fn the_bytes_of_a_table_are_fixed() {
    let grammar = definition(r#"pub S = "(" r"\d+"* ")";"#).grammar;
    let numbers = [4, 2, 0, 0, 3, 0, 5, 0, 5, 2, 7, 8, 0, 0, 6, 1, 0];
    assert_eq!(grammar.to_bytes(), [&numbers[..], b"(\0)\0S\0"].concat());
}

#[test]
fn damaged_bytes_give_an_error_or_a_sound_table() {
    let bytes = definition(VARIED).grammar.to_bytes();
    for at in 0..bytes.len() {
        assert!(Grammar::from_bytes(&bytes[..at]).is_err());
        for byte in 0..=u8::MAX {
            let mut damaged = bytes.clone();
            damaged[at] = byte;
            if let Ok(grammar) = Grammar::from_bytes(&damaged) {
                assert!(grammar.smallest_trees().iter().all(Option::is_some));
                assert_eq!(Grammar::from_bytes(&grammar.to_bytes()), Ok(grammar));
            }
        }
    }
}

#[test]
fn the_fingerprint_follows_the_table_alone() {
    let fingerprint = |rules| definition(rules).grammar.fingerprint();
    let plain = fingerprint(r#"pub S = "a" r"[a-z]+";"#);
    assert_eq!(
        plain,
        fingerprint(r#"pub S: u8 = "a" <n:r"[a-z_]+"> => 1; // more"#)
    );
    assert_ne!(plain, fingerprint(r#"pub S = "b" r"[a-z]+";"#));
}
