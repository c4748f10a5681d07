//! Pruned tables: that they derive the same texts, keep what a query counts, and come back.

use super::*;
use crate::format::{Backend, Options};
use crate::grammar::{NonterminalId, Symbol, TerminalId, Token, Tree};
use crate::lambda::query::LabelPath;
use crate::syntax::Language;

fn settings() -> Settings {
    Settings::new(&Options::new(), Backend::Mix, 1)
}

/// The stream, after making sure that it decodes to the table.
#[track_caller]
fn coded(table: &Grammar) -> Vec<u8> {
    let mut coder = Coder::encoder();
    code(&mut coder, Some(table), settings()).unwrap();
    let stream = coder.finish();
    let bytes = code(&mut Coder::decoder(&stream), None, settings()).unwrap();
    assert_eq!(&Grammar::from_bytes(&bytes).unwrap(), table);
    stream
}

/// The terminals that a left parse derives. It must be whole, and fit the table.
fn derived(table: &Grammar, tree: &Tree) -> Vec<TerminalId> {
    let (mut pending, mut terminals) = (vec![Symbol::Nonterminal(table.start)], Vec::new());
    let mut productions = tree.productions.iter();
    while let Some(symbol) = pending.pop() {
        match symbol {
            Symbol::Terminal(id) => terminals.push(id),
            Symbol::Nonterminal(id) => {
                let production = table.production(*productions.next().unwrap());
                assert_eq!(production.left, id);
                pending.extend(production.right.iter().rev());
            }
        }
    }
    assert_eq!(productions.next(), None);
    terminals
}

/// A derivation with random choices, which become the shortest ones after a while.
fn random_tree(table: &Grammar, random: &mut fastrand::Rng) -> Tree {
    let (smallest, length) = (table.smallest_trees(), random.usize(..400));
    let (mut pending, mut tree) = (vec![Symbol::Nonterminal(table.start)], Tree::default());
    let token = |terminal| Token {
        terminal,
        start: 0,
        end: 1,
    };
    while let Some(symbol) = pending.pop() {
        match symbol {
            Symbol::Terminal(id) => tree.tokens.push(token(id)),
            Symbol::Nonterminal(id) => {
                let mut production = smallest[id.index()].unwrap().1;
                if tree.productions.len() < length {
                    production.0 = random.u16(table.nonterminal(id).productions.clone());
                }
                tree.productions.push(production);
                pending.extend(table.production(production).right.iter().rev());
            }
        }
    }
    let extras = (0..random.usize(..3)).map(|_| random.u16(..table.terminals.len() as u16));
    tree.extras.extend(extras.map(TerminalId).map(token));
    tree
}

#[test]
fn any_trees_keep_their_tokens_and_their_paths() {
    let mut random = fastrand::Rng::with_seed(1);
    let tables = crate::syntax::builtins().map(Language::grammar);
    for whole in tables.filter(|it| !it.has_columns()) {
        for _ in 0..4 {
            let trees =
                Vec::from_iter((0..random.usize(..4)).map(|_| random_tree(whole, &mut random)));
            let pruned = Pruned::candidates(whole, &Vec::from_iter(&trees), true)
                .pop()
                .unwrap();
            let table = &pruned.table;
            coded(table);
            assert!(may_be_part_of(table, whole));
            for tree in &trees {
                let new = pruned.renumbered(tree);
                assert!(
                    new.tokens
                        .iter()
                        .map(|it| it.terminal)
                        .eq(derived(table, &new))
                );
                let all = |tree: &Tree| [&tree.tokens[..], &tree.extras].concat();
                for (old, new) in all(tree).into_iter().zip(all(&new)) {
                    let (old, new) = (whole.terminal(old.terminal), table.terminal(new.terminal));
                    assert_eq!((&old.spelling, old.role), (&new.spelling, new.role));
                }
                let inner = rule_names(whole);
                let paths = inner.flat_map(|it| [it.to_string(), format!("{it}/{it}")]);
                for path in paths.chain(["x/x".into(), "/x".into()]) {
                    let count = |table, tree| {
                        LabelPath::parse(path.as_bytes())
                            .unwrap()
                            .count_in_tree(table, b"x", tree)
                    };
                    assert_eq!(count(table, &new), count(whole, tree), "{path}");
                }
            }
        }
    }
}

fn pruned(source: &str, text: &str) -> Vec<Grammar> {
    let language = Language::load("test", source, None).unwrap();
    let tree = language.parse(text.as_bytes()).tree;
    let candidates = Pruned::candidates(language.grammar(), &[&tree], true);
    candidates.into_iter().map(|it| it.table).collect()
}

const LADDER: &str = r#"grammar;
    pub Sum: () = { Sum "+" Product, Sum "-" Product, Product };
    Product: () = { Product "*" Atom, Product "mod" Atom, Atom };
    Atom: () = { Number, "(" Sum ")", "sqrt" Atom, Key };
    Number: () = r"[0-9]+";
    match { r"[a-z]" => Key } else { _ }"#;

#[test]
fn a_precedence_ladder_becomes_one_rule_unless_a_query_needs_its_names() {
    let named = &pruned(LADDER, "1 + 2 * (3 + 4)")[0];
    assert!(rule_names(named).eq(["Sum", "Product", "Atom", "Number"]));
    assert!(coded(named).len() <= 12);
    let table = &pruned(&format!("//@ label Key\n{LADDER}"), "1 + 2 * (3 + 4)")[0];
    assert_eq!((table.nonterminals.len(), table.productions.len()), (1, 4));
    assert!(coded(table).len() <= 12);
}

#[test]
fn instances_of_a_macro_may_become_one_rule() {
    let source = r#"grammar;
        pub Pair = Outer<"a"> Outer<"b">;
        Outer<T>: () = Inner<T>*;
        Inner<T>: () = T;"#;
    let [apart, united] = &pruned(source, "a a b")[..] else {
        panic!("there are two ways");
    };
    assert!(rule_names(apart).eq(["Pair", "Outer", "Outer", "Inner", "Inner"]));
    assert!(rule_names(united).eq(["Pair", "Outer", "Inner", "Inner"]));
    coded(united);
}

#[test]
fn names_and_spellings_of_any_form_come_back() {
    let source = r#"grammar;
        match { r"(?i)begin" => Begin, "<=>", "é\0 x", "if", "Quux", "IF", "iF", "7" }
        pub XMLList2: () = Begin snake_case_9 Pair<IF, QuuxQuux>;
        snake_case_9: () = "<=>" "é\0 x";
        Pair<A, B>: () = A B;
        IF: () = "if";
        QuuxQuux: () = "Quux" BINOPS_007;
        BINOPS_007: () = "IF" "iF" "7";"#;
    let table = pruned(source, "BEGIN <=> é\0 x if Quux IF iF 7").remove(0);
    assert_eq!((table.terminals.len(), table.start), (8, NonterminalId(0)));
    assert!(rule_names(&table).any(|it| it == "XMLList2"));
    coded(&table);
}

#[test]
fn noise_gives_a_table_or_an_error() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut streams = vec![vec![0; 3000], vec![0xff; 3000], vec![0x55; 3000]];
    streams.extend((0..60).map(|length| Vec::from_iter((0..length).map(|_| random.u8(..)))));
    let decode = |stream: &Vec<u8>| code(&mut Coder::decoder(stream), None, settings()).ok();
    let tables = Vec::from_iter(streams.iter().filter_map(decode));
    assert!(tables.iter().all(|bytes| bytes.len() < 8 * MOST_TEXT));
    let sound = tables.iter().filter(|it| Grammar::from_bytes(it).is_ok());
    assert!((1..streams.len()).contains(&sound.count()));
}
