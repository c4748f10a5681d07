use super::*;
use crate::{Node, infer, normalise};

/// So many rounds of a substitution, given as `a>ab b>a`.
fn word(rules: &str, axiom: &str, rounds: usize) -> String {
    let image = |letter: char| {
        let mut all = rules.split(' ').filter_map(|rule| rule.split_once('>'));
        let rule = all.find(|rule| rule.0.starts_with(letter));
        rule.map_or(letter.to_string(), |rule| rule.1.to_string())
    };
    (0..rounds).fold(axiom.into(), |word, _| word.chars().map(image).collect())
}

#[track_caller]
fn check(term: &Term, tree: &PlainTree) {
    let normal = normalise(term, Limits::default()).unwrap();
    assert!(normal == tree.to_term(), "{term}");
}

#[track_caller]
fn factored(text: &str, options: &Options) -> Term {
    let tree = PlainTree::from_text(text.as_bytes());
    let term = factor_tree(tree.clone(), options).unwrap();
    check(&term, &tree);
    term
}

/// The paper's own algorithm: β-expansion from the data, and nothing else.
fn expanded(text: &str) -> Term {
    let tree = PlainTree::from_text(text.as_bytes());
    let search = Search {
        options: &Options::default(),
        constants: &tree.constants,
        eta: Eta::Allowed,
    };
    let term = best_from(vec![Code::from_term(&tree.to_term())], &search).unwrap();
    check(&term, &tree);
    term
}

fn brief() -> Options {
    Options {
        effort: 200_000,
        ..Options::default()
    }
}

#[test]
fn runs_become_numerals() {
    let of = |count| factored(&"a".repeat(count), &Options::default());
    let thrice = "let thrice = \\g x. g (g (g x))\nin thrice (thrice a) e";
    assert_eq!((of(9).size(), of(9).to_string()), (18, thrice.into()));
    let tower = "let twice = \\g x. g (g x)\nin twice twice twice twice a e";
    assert_eq!(
        (of(65536).size(), of(65536).to_string()),
        (20, tower.into())
    );
}

#[test]
fn expansion_alone_makes_the_papers_discoveries() {
    assert!(
        expanded("aaaaaaaaa")
            .to_string()
            .contains("thrice (thrice a) e")
    );
    assert_eq!(expanded(&"a".repeat(16)).size(), 18);
    assert!(expanded(&"a".repeat(256)).size() <= 45);
    assert!(expanded(&word("a>ab b>ba", "a", 10)).size() <= 75);
    assert!(expanded(&word("a>ab b>a", "a", 6)).size() <= 39);
    let plant = expanded(&word("f>f[+f]f[-f]f", "f", 3));
    assert!(plant.to_string().ends_with("in step (step (step f)) e"));
    assert_eq!(plant.size(), 36);
}

#[test]
fn substitutions_are_found() {
    for (rules, axiom, rounds, size) in [
        ("a>ab b>ba", "a", 10, 47),
        ("a>ab b>a", "a", 20, 47),
        ("a>b b>ab", "a", 18, 47),
        ("a>ab b>ac c>a", "a", 12, 56),
        ("F>F+F--F+F", "F--F--F", 5, 50),
        ("F>+F--F+", "F", 11, 42),
        ("X>X+YF+ Y>-FX-Y", "FX", 10, 63),
    ] {
        let term = factored(&word(rules, axiom, rounds), &brief());
        assert!(term.size() <= size, "{rules}: {}", term.size());
    }
}

#[test]
fn a_substitution_is_found_behind_a_coding() {
    let rudin_shapiro = word("a>ab b>ac c>db d>dc", "a", 12);
    let signs = rudin_shapiro
        .replace(['a', 'b'], "+")
        .replace(['c', 'd'], "-");
    let size = factored(&signs, &brief()).size();
    assert!(size <= 95, "{size}");
}

#[test]
fn a_simple_type_can_be_required() {
    let options = Options {
        typed: true,
        ..brief()
    };
    for count in [16, 27, 256, 65536] {
        let term = factored(&"a".repeat(count), &options);
        assert!(infer(&term).is_some() && term.size() < 40, "{term}");
    }
}

/// A string with runs and repeats.
fn random_text(random: &mut fastrand::Rng) -> String {
    let mut text = String::new();
    for _ in 0..random.usize(..12) {
        let start = random.usize(..=text.len());
        let piece = match random.bool() {
            true => text[start..].chars().take(20).collect(),
            false => random.char('a'..='e').to_string(),
        };
        let most = [1, 1, 3, 40][random.usize(..4)];
        text += &piece.repeat(random.usize(1..=most));
    }
    text
}

/// A tree in which stretches of the preorder recur. Constant `n` has `n / 2` children.
fn random_tree(random: &mut fastrand::Rng) -> PlainTree {
    let (size, mut symbols, mut due) = (random.usize(..600), Vec::<u32>::new(), 1);
    let mut copying = 0..0;
    while due > 0 {
        if copying.is_empty() && random.u8(..4) == 0 {
            let start = symbols.len() - random.usize(..=symbols.len().min(30));
            copying = start..start + usize::from(start < symbols.len()) * random.usize(..80);
        }
        let symbol = match copying.next() {
            _ if symbols.len() >= size => random.u32(..2),
            Some(earlier) => symbols[earlier],
            None => [0, 0, 0, 1, 1, 2, 3, 4, 5, 6, 13][random.usize(..11)],
        };
        due = due - 1 + symbol / 2;
        symbols.push(symbol);
    }
    PlainTree {
        constants: (b'a'..b'o').map(|name| Box::from([name])).collect(),
        arities: (0..14).map(|symbol| symbol / 2).collect(),
        symbols,
    }
}

fn random_options(random: &mut fastrand::Rng) -> Options {
    Options {
        depth: random.usize(1..=3),
        width: random.usize(1..=5),
        rounds: random.usize(..12),
        typed: random.bool(),
        ..brief()
    }
}

#[test]
fn strings_and_trees_come_back() {
    for seed in 0..300 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let tree = match seed % 3 {
            0 => PlainTree::from_text(random_text(random).as_bytes()),
            _ => random_tree(random),
        };
        let options = random_options(random);
        let term = factor_tree(tree.clone(), &options).unwrap();
        check(&term, &tree);
        assert!(term.size() <= tree.to_term().size() + 1, "seed {seed}");
        assert!(!options.typed || infer(&term).is_some(), "seed {seed}");
        let quick = factor_quickly(tree.clone(), seed % 20);
        check(&quick, &tree);
        assert!(infer(&quick).is_some(), "seed {seed}");
    }
}

/// A term with abstractions anywhere, and with subterms that recur.
fn random_term(random: &mut fastrand::Rng) -> Term {
    let (size, mut nodes, mut depths) = (random.usize(..120), Vec::<Node>::new(), vec![0]);
    let period = random.usize(4..20);
    while let Some(depth) = depths.pop() {
        let earlier = nodes
            .len()
            .checked_sub(period)
            .filter(|_| random.u8(..12) > 0);
        let node = match (earlier.map(|at| nodes[at]), random.u8(..8)) {
            _ if nodes.len() >= size => Node::Var(random.u32(..3)),
            (Some(node), _) => node,
            (_, 0..4) => Node::App { argument: 0 },
            (_, 4) => Node::Abs,
            _ => Node::Var(random.u32(..4)),
        };
        nodes.push(match node {
            Node::Var(index) if index >= depth => Node::Const(index % 2),
            _ => node,
        });
        match node {
            Node::Abs => depths.push(depth + 1),
            Node::App { .. } => depths.extend([depth, depth]),
            _ => {}
        }
    }
    Term::from_preorder(
        nodes,
        [b"a", b"b"]
            .map(|name| Box::from(*name))
            .into_iter()
            .collect(),
    )
}

#[test]
fn any_term_keeps_its_normal_form() {
    let limits = |steps| Limits {
        output: 10_000,
        steps,
        steps_per_symbol: 0,
    };
    let mut shrunk = 0;
    for seed in 0..400 {
        let term = random_term(&mut fastrand::Rng::with_seed(seed));
        let Ok(normal) = normalise(&term, limits(20_000)) else {
            continue;
        };
        let small = factor_term(&term, &brief()).unwrap();
        assert_eq!(normalise(&small, limits(1 << 24)), Ok(normal), "{term}");
        assert!(small.size() <= term.size());
        shrunk += usize::from(small.size() < term.size());
    }
    assert!(shrunk > 100, "{shrunk}");
}

#[test]
fn repair_finds_contexts_with_several_holes() {
    let row = |key: usize| format!("<r><a/><k{key}/><b><c/><v{key}/><d/></b><e><f/><g/></e></r>");
    let rows: String = (0..100).map(row).collect();
    let tree = PlainTree::from_xml(format!("<t>{rows}</t>").as_bytes()).unwrap();
    let term = factor_quickly(tree.clone(), 0);
    check(&term, &tree);
    // A row is nine elements, of which two vary. No one-hole context holds both sides of those.
    assert!(term.size() <= 100 * 12 + 40, "{}", term.size());
}

#[test]
fn a_long_list_of_records_is_one_numeral() {
    let rows = "<r><a/><b><c/></b><d/></r>".repeat(10_001);
    let tree = PlainTree::from_xml(format!("<t>{rows}</t>").as_bytes()).unwrap();
    let term = factor_quickly(tree.clone(), 0);
    check(&term, &tree);
    assert!(term.size() < 64, "{term}");
}

#[test]
fn depth_needs_no_stack() {
    let mut random = fastrand::Rng::with_seed(1);
    let text: String = (0..100_000).map(|_| random.alphanumeric()).collect();
    assert!(factored(&text, &brief()).size() <= 200_001);
}
