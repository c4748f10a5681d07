//! Queries on random higher-order terms, against expanding the term first.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::*;
use crate::{Node, normalise};

/// The parameters' types.
#[derive(Clone, PartialEq)]
struct Type(Vec<Type>);

fn random_type(rng: &mut Rng, order: u32) -> Type {
    let parameters = if order == 0 { 0 } else { rng.usize(1..=2) };
    let parameter = |_| {
        let order = rng.u32(0..order).max(rng.u32(0..order));
        random_type(rng, order)
    };
    Type((0..parameters).map(parameter).collect())
}

/// A term of this type over `a`, `b`, `e` and, if it may branch, `br`.
fn source(rng: &mut Rng, scope: &[Type], wanted: &Type, fuel: u32, branches: bool) -> String {
    let binders: String = (0..wanted.0.len())
        .map(|i| format!(r"\x{}. ", scope.len() + i))
        .collect();
    let mut scope = [scope, &wanted.0].concat();
    let tree = Type(Vec::new());
    if fuel > 1 && rng.u32(0..6) < fuel {
        let order = rng.u32(0..4);
        let named = random_type(rng, order);
        let mut value = source(rng, &scope, &named, fuel - 2, branches);
        if rng.bool() {
            // One `twice` serves all types, so the term may have no simple type.
            let step = Type([vec![named.clone()], named.0.clone()].concat());
            let step = source(rng, &scope, &step, fuel / 2, branches);
            value = format!(
                "{} {step} {value}",
                ["twice", "twice twice"][rng.usize(0..2)]
            );
        }
        let name = scope.len();
        scope.push(named);
        let body = source(rng, &scope, &tree, fuel - 1, branches);
        return format!("({binders}let x{name} = {value} in {body})");
    }
    let mut heads = vec![("e".to_owned(), tree.clone())];
    let ranks = [("a", 1), ("b", 1), ("br", 2)];
    let constants = ranks[..2 + usize::from(branches)].iter();
    heads.extend(constants.map(|&(name, rank)| (name.into(), Type(vec![tree.clone(); rank]))));
    heads.extend(
        scope
            .iter()
            .enumerate()
            .map(|(i, known)| (format!("x{i}"), known.clone())),
    );
    heads.retain(|head| head.1.0.is_empty() == (fuel == 0));
    let (head, Type(parameters)) = &heads[rng.usize(..heads.len()).max(rng.usize(..heads.len()))];
    let arguments = parameters
        .iter()
        .map(|wanted| source(rng, &scope, wanted, fuel - 1, branches));
    format!(
        "({binders}{head} {})",
        arguments.collect::<Vec<_>>().join(" ")
    )
}

/// Terms with their normal forms, where those are small.
fn terms(rng: &mut Rng, branches: bool, count: usize) -> Vec<(Term, Term)> {
    let limits = Limits {
        output: 1500,
        steps: 100_000,
        steps_per_symbol: 0,
    };
    let all = std::iter::repeat_with(|| {
        let fuel = rng.u32(3..7);
        let body = source(rng, &[], &Type(Vec::new()), fuel, branches);
        let term = read(format!("{TWICE} {body}")).unwrap();
        let normal = normalise(&term, limits).ok()?;
        (normal.size() > 6).then_some((term, normal))
    });
    all.flatten().take(count).collect()
}

#[test]
fn string_queries_agree_with_the_expanded_text() {
    let mut rng = Rng::with_seed(1);
    for (term, _) in terms(&mut rng, false, 600) {
        let mut word = |shortest| -> String {
            (0..rng.usize(shortest..5))
                .map(|_| ['a', 'b'][rng.usize(0..2)])
                .collect()
        };
        let (text, pattern, from, to) = (text_of(&term), word(0), word(1), word(0));
        let (subject, bytes) = (subject(&term), pattern.as_bytes());
        let matches = (0..=text.len()).filter(|&at| text[at..].starts_with(&pattern));
        let context = format!("{pattern:?} in {term}");
        assert_eq!(
            subject.count(bytes, CHARACTERS),
            Ok(matches.count().into()),
            "{context}"
        );
        let first = text.find(&pattern).map(BigUint::from);
        assert_eq!(
            subject.contains(bytes, CHARACTERS),
            Ok(first.is_some()),
            "{context}"
        );
        assert_eq!(subject.first(bytes, CHARACTERS), Ok(first), "{context}");
        let replaced = subject
            .replace(from.as_bytes(), to.as_bytes(), CHARACTERS)
            .unwrap();
        assert_eq!(
            text_of(&replaced),
            text.replace(&from, &to),
            "{from} to {to} in {term}"
        );
        assert!(infer(&replaced).is_some(), "{replaced}");
    }
}

/// Weighs each node by the length of its name.
struct NameLengths<'a>(&'a Names);

impl Machine for NameLengths<'_> {
    fn rules(
        &mut self,
        state: u32,
        symbol: u32,
        rank: u32,
    ) -> Result<Vec<machine::Rule>, QueryError> {
        let children = vec![Some(1 - state); rank as usize];
        let weight = self.0[symbol as usize].len() as u32;
        Ok(vec![machine::Rule::tally(weight, children)])
    }
}

#[test]
fn weights_of_trees_agree_with_the_normal_form() {
    for (term, normal) in terms(&mut Rng::with_seed(2), true, 400) {
        let weights = normal.nodes().iter().map(|node| match *node {
            Node::Const(constant) => normal.constant(constant).len(),
            _ => 0,
        });
        let total = subject(&term).weigh(&mut NameLengths(term.constants()), Data::Tree);
        assert_eq!(total, Ok(Some(weights.sum::<usize>().into())), "{term}");
    }
}

/// A state, a symbol, the children's states, and an output in which `X` and `Y` are the children's.
type Transition = (usize, &'static str, Vec<usize>, &'static str);

fn transitions(rng: &mut Rng) -> Vec<Transition> {
    let outputs: [(&str, &[&str]); 4] = [
        ("e", &["e", "s e"]),
        ("a", &["X", "s X", "a (b X)", "e"]),
        ("b", &["X", "b X", "br X e"]),
        ("br", &["br X Y", "br Y X", "s Y"]),
    ];
    let (states, mut all) = (rng.usize(1..4), Vec::new());
    for state in 0..states {
        all.push((state, "unused", Vec::new(), "e"));
        for ((symbol, outputs), rank) in outputs.into_iter().zip([0, 1, 1, 2]) {
            for _ in 0..[0, 1, 1, 1, 2, 2, 3][rng.usize(0..7)] {
                let children = (0..rank).map(|_| rng.usize(..states)).collect();
                all.push((state, symbol, children, outputs[rng.usize(..outputs.len())]));
            }
        }
    }
    all
}

fn rules_of(transitions: &[Transition]) -> Rules {
    let line = |(state, symbol, children, output): &Transition| {
        let children = children.iter().zip(["X", "Y"]);
        let children: Vec<_> = children
            .map(|(state, name)| format!("q{state} {name}"))
            .collect();
        let children = format!("({})", children.join(", ")).replace("()", "");
        format!("q{state}: {symbol}{children} -> {output};\n")
    };
    let text: String = transitions.iter().map(line).collect();
    Rules::read(text.as_bytes(), Kind::Transducer).unwrap()
}

/// From the leaves up: the output of the first rule that holds, if one holds at the root.
fn run_on_tree(transitions: &[Transition], tree: &Term) -> Option<String> {
    let mut subtrees: Vec<Vec<Option<String>>> = Vec::new();
    for node in tree.nodes().iter().rev() {
        let &Node::Const(constant) = node else {
            continue;
        };
        let name = str::from_utf8(tree.constant(constant)).unwrap();
        let rank = name.len() - usize::from(name == "e");
        let children: Vec<_> = (0..rank).map(|_| subtrees.pop().unwrap()).collect();
        let apply = |(_, _, states, output): &Transition| {
            let mut parts = states.iter().zip(&children).zip(["X", "Y"]);
            parts.try_fold(output.to_string(), |output, ((&state, child), name)| {
                Some(output.replace(name, &format!("({})", child[state].as_ref()?)))
            })
        };
        let fitting = |state| {
            transitions
                .iter()
                .filter(move |rule| (rule.0, rule.1) == (state, name))
        };
        subtrees.push((0..3).map(|state| fitting(state).find_map(apply)).collect());
    }
    subtrees.pop()?.swap_remove(0)
}

#[test]
fn nondeterministic_rules_agree_with_a_run_on_the_tree() {
    let mut rng = Rng::with_seed(3);
    let mut outcomes = BTreeSet::new();
    for (term, normal) in terms(&mut rng, true, 600) {
        let transitions = transitions(&mut rng);
        let (rules, subject) = (rules_of(&transitions), subject(&term));
        let expected = run_on_tree(&transitions, &normal).map(|output| read(output).unwrap());
        assert_eq!(
            subject.accepts(&rules),
            Ok(expected.is_some()),
            "{rules:?} on {term}"
        );
        let output = subject.transform(&rules).ok();
        assert!(
            output.iter().all(|output| infer(output).is_some()),
            "{output:?}"
        );
        let output = output.map(|output| normalise(&output, Limits::default()).unwrap());
        assert_eq!(output, expected, "{rules:?} on {term}");
        outcomes.insert((expected.is_some(), infer(&term).is_some()));
    }
    assert_eq!(
        outcomes.len(),
        4,
        "typed and untyped terms are accepted and refused"
    );
}
