//! The run-time parser against LALRPOP, and against its own generator.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use fastrand::Rng;

use super::items::Items;
use super::sets;
use crate::grammar::generate::Generator;
use crate::grammar::{self, Definition, Grammar, Part, Shape, Symbol, TerminalId};
use crate::{Language, Tree};

/// The files in a folder of the project and below it, in order.
fn files(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let project = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let entries = fs::read_dir(project.join(folder)).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
        .into_iter()
        .flat_map(|path| {
            if path.is_dir() {
                files(path)
            } else {
                vec![path]
            }
        })
        .collect()
}

/// The name and the text of each grammar in a folder.
fn grammars(folder: &str) -> Vec<(String, String)> {
    let mut paths = files(folder);
    paths.retain(|path| path.extension().is_some_and(|ending| ending == "lalrpop"));
    assert!(!paths.is_empty());
    let name = |path: &Path| path.file_name().unwrap().to_str().unwrap().to_owned();
    paths
        .iter()
        .map(|path| (name(path), fs::read_to_string(path).unwrap()))
        .collect()
}

fn load(name: &str, source: &str) -> Language {
    let checked = Language::check(name, source, None).unwrap_or_else(|error| panic!("{error}"));
    assert!(checked.warnings.is_empty(), "{}", checked.warnings);
    checked.language
}

fn generator(source: &str, rng: &mut Rng) -> Generator {
    let mut definition = grammar::read(source).unwrap();
    let directives = grammar::interpret(&mut definition).unwrap();
    Generator::with_directives(&definition, &directives, rng)
}

/// The tree with brackets around each named rule.
fn bracketed(grammar: &Grammar, tree: &Tree, text: &str) -> String {
    let (mut productions, mut tokens) = (tree.productions.iter(), tree.tokens.iter());
    let mut pending = vec![Some(Symbol::Nonterminal(grammar.start))];
    let mut shown = String::new();
    while let Some(symbol) = pending.pop() {
        match symbol {
            None => shown += ")",
            Some(Symbol::Terminal(_)) => {
                shown += &format!(" {}", &text[tokens.next().unwrap().range()])
            }
            Some(Symbol::Nonterminal(id)) => {
                let production = grammar.production(*productions.next().unwrap());
                assert_eq!(production.left, id);
                if grammar.nonterminal(id).shape == Shape::Rule {
                    shown += &format!(" ({}", grammar.nonterminal(id).name);
                    pending.push(None);
                }
                pending.extend(production.right.iter().rev().copied().map(Some));
            }
        }
    }
    shown.trim_start().to_owned()
}

fn lalrpop_accepts(source: &str) -> bool {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("g.lalrpop");
    fs::write(&file, source).unwrap();
    let mut lalrpop = lalrpop::Configuration::new();
    lalrpop
        .set_out_dir(folder.path())
        .set_features([])
        .log_quiet()
        .process_file(file)
        .is_ok()
}

#[test]
fn lalrpop_accepts_the_test_grammars() {
    let json = grammars("grammars")
        .into_iter()
        .filter(|(name, _)| name == "json.lalrpop");
    for (name, source) in grammars("tests/grammars")
        .into_iter()
        .chain(grammars("examples"))
        .chain(json)
    {
        assert!(lalrpop_accepts(&source), "{name}");
    }
}

/// `build.rs` gives LALRPOP each grammar's BNF, and so never shows that the file itself is valid.
#[test]
#[ignore = "slow: run it after changing a grammar"]
fn lalrpop_accepts_the_grammar_files_as_they_are() {
    for (name, source) in grammars("grammars") {
        assert!(lalrpop_accepts(&source), "{name}");
    }
}

/// A test grammar has lines `// reads: TEXT => TREE` and `// fails: TEXT`.
#[test]
fn the_test_grammars_read_what_they_say() {
    for (name, source) in grammars("tests/grammars") {
        let language = load(&name, &source);
        let lines = |prefix| {
            source
                .lines()
                .filter_map(move |line| line.strip_prefix(prefix))
        };
        assert!(lines("// reads: ").count() > 0, "{name}");
        for (text, tree) in lines("// reads: ").map(|line| line.split_once(" => ").unwrap()) {
            let parse = language.parse(text.as_bytes());
            assert_eq!(parse.errors, [], "{name}: {text}");
            assert_eq!(
                bracketed(language.grammar(), &parse.tree, text),
                tree,
                "{name}"
            );
        }
        for text in lines("// fails: ") {
            assert_ne!(language.parse(text.as_bytes()).errors, [], "{name}: {text}");
        }
    }
}

/// An LR(1) grammar is unambiguous, so the parser must find the very derivation that was made.
fn assert_parses_as_derived(language: &Language, source: &str, sentences: usize, rng: &mut Rng) {
    let generator = generator(source, rng);
    for size in 0..sentences {
        let sentence = generator.sentence(rng, size);
        let parse = language.parse(&sentence.text);
        let context = || format!("{}\n{source}", String::from_utf8_lossy(&sentence.text));
        assert_eq!(parse.errors, [], "{}", context());
        assert_eq!(
            parse.tree.productions,
            sentence.productions,
            "{}",
            context()
        );
        let tokens = parse
            .tree
            .tokens
            .iter()
            .map(|token| (token.terminal, token.range()));
        assert_eq!(tokens.collect::<Vec<_>>(), sentence.tokens, "{}", context());
    }
}

#[test]
fn sentences_parse_as_they_were_derived() {
    let rng = &mut Rng::with_seed(1);
    for (name, source) in grammars("tests/grammars") {
        // There two entries share sentences.
        if name != "entries.lalrpop" {
            assert_parses_as_derived(&load(&name, &source), &source, 100, rng);
        }
    }
}

fn random_grammar(rng: &mut Rng) -> String {
    fn symbol(rng: &mut Rng, depth: usize) -> String {
        let bare = match rng.usize(..10) {
            0..6 => format!("\"{}\"", rng.char('a'..='e')),
            6 if depth < 2 => format!("({} {})", symbol(rng, depth + 1), symbol(rng, depth + 1)),
            _ => format!("R{}", rng.usize(..4)),
        };
        bare + ["", "", "", "", "", "", "?", "*", "+"][rng.usize(..9)]
    }
    let mut source = String::from("grammar;\n");
    for rule in 0..4 {
        let opening = if rule == 0 {
            "pub "
        } else {
            ["", "", "#[inline] "][rng.usize(..3)]
        };
        source += &format!("{opening}R{rule}: () = {{");
        for _ in 0..rng.usize(1..4) {
            let symbols: Vec<_> = (0..rng.usize(..4)).map(|_| symbol(rng, 0)).collect();
            source += &format!(" {} => (),", symbols.join(" "));
        }
        source += " };\n";
    }
    source
}

#[test]
fn a_random_grammar_loads_if_it_is_lr1_and_then_parses_its_sentences() {
    let rng = &mut Rng::with_seed(2);
    let (mut loaded, mut refused) = (0, 0);
    for _ in 0..1500 {
        let source = random_grammar(rng);
        let Ok(definition) = grammar::read(&source) else {
            continue;
        };
        let language = Language::load("random", &source, None);
        assert_eq!(language.is_ok(), is_lr1(&definition), "{source}");
        match language {
            Ok(language) => {
                assert_parses_as_derived(&language, &source, 12, rng);
                loaded += 1;
            }
            Err(error) => {
                assert!(error.to_string().contains("example input"), "{error}");
                refused += 1;
            }
        }
    }
    assert!(loaded > 200 && refused > 200, "{loaded} {refused}");
}

/// Whether Knuth's canonical automaton, which merges no states, is free of conflicts.
fn is_lr1(definition: &Definition) -> bool {
    let mut items = Items::new(&definition.parsing, definition.grammar.terminals.len());
    while items.grow_first_sets() {}
    let mut seen = BTreeSet::new();
    let mut kernels = vec![vec![(items.goals()[0], items.end)]];
    while let Some(mut pending) = kernels.pop() {
        let mut state = BTreeSet::new();
        while let Some((item, lookahead)) = pending.pop() {
            if state.insert((item, lookahead))
                && let Some(Part::Nonterminal(next)) = items.next(item)
            {
                let mut follow = items.sets(1);
                if items.add_first(item + 1, &mut follow[0]) {
                    sets::insert(&mut follow[0], lookahead);
                }
                for column in sets::columns(&follow[0]) {
                    pending.extend(items.openings(next).iter().map(|&item| (item, column)));
                }
            }
        }
        let mut moves: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (item, lookahead) in state {
            moves
                .entry(items.next(item))
                .or_default()
                .push((item + 1, lookahead));
        }
        let mut taken = BTreeSet::new();
        for (_, lookahead) in moves.remove(&None).unwrap_or_default() {
            let shift = Some(Part::Terminal(TerminalId(lookahead as u16)));
            if moves.contains_key(&shift) || !taken.insert(lookahead) {
                return false;
            }
        }
        kernels.extend(
            moves
                .into_values()
                .filter(|kernel| seen.insert(kernel.clone())),
        );
    }
    true
}

#[test]
fn damaged_grammars_are_refused_or_load() {
    let rng = &mut Rng::with_seed(4);
    let sources = [grammars("tests/grammars"), grammars("examples")].concat();
    let mut refused = 0;
    for (name, source) in sources
        .iter()
        .filter(|it| !it.1.contains(r"\w"))
        .cycle()
        .take(600)
    {
        let mut chars: Vec<char> = source.chars().collect();
        let (at, other) = (rng.usize(..chars.len()), chars[rng.usize(..chars.len())]);
        match rng.u8(..4) {
            0 => chars.truncate(at),
            1 => drop(chars.remove(at)),
            2 => chars.insert(at, 'é'),
            _ => chars[at] = other,
        }
        if let Err(error) = Language::load(name, &String::from_iter(chars), None) {
            let report = error.to_string();
            assert!(
                report.contains(&format!("{name}:")) && report.contains('^'),
                "{report}"
            );
            refused += 1;
        }
    }
    assert!(refused > 100, "{refused}");
}
