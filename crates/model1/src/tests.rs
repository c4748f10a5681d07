//! The worked example of Tarhio's "On Compression of Parse Trees", and round trips of the walk.

use std::sync::LazyLock;

use synz_coder::{Coder, Corrupt, Isa, Part};
use synz_grammar::{Grammar, NonterminalId};
use synz_model::{Chooser, ContextItem, Escape, Ppm, PpmSettings, Site, TreeModel};
use synz_syntax::{Language, Tree};

use super::*;
use crate::text::Recipe;

/// The grammar of the paper's Figure 1.
const G1: &str = r#"
    grammar;
    pub Z: () = "i" ":=" E;
    E: () = { E "+" T, T };
    T: () = { T "*" F, F };
    F: () = { "(" E ")", "i" };
"#;

const PPM: PpmSettings = PpmSettings {
    order: 2,
    escape: Escape::A,
    escape_weight: 350,
    item: ContextItem::ProductionBranch,
};

fn paper_example() -> (Language, &'static [u8], Tree) {
    let language = Language::load("g1", G1, None).unwrap();
    let text = b"i := i * (i + i)";
    let tree = language.parse(text).tree;
    (language, text, tree)
}

fn digits(numbers: impl Iterator<Item = usize>) -> String {
    numbers.map(|number| (number + 1).to_string()).collect()
}

#[test]
fn the_papers_production_sequences() {
    let (language, _, tree) = paper_example();
    let grammar = language.grammar();
    assert_eq!(
        digits(tree.productions.iter().map(|production| production.index())),
        "134576235757"
    );
    let significant = tree
        .productions
        .iter()
        .filter(|&&production| grammar.is_significant(production));
    assert_eq!(
        digits(significant.map(|&production| grammar.alternative(production))),
        "21221122222"
    );
}

#[test]
fn the_papers_contexts_of_order_two() {
    struct Witness(Vec<[(u32, u16); 2]>);
    impl Chooser for Witness {
        fn choose(
            &mut self,
            _: &mut Coder,
            site: &Site,
            alternative: usize,
        ) -> Result<usize, Corrupt> {
            if site.grammar.nonterminal(site.nonterminal).name == "E" {
                let item = |up| {
                    ContextItem::ProductionBranch.of(site.grammar, site.path.iter().rev().nth(up))
                };
                self.0.push([item(1), item(0)]);
            }
            Ok(alternative)
        }
    }
    let (language, text, tree) = paper_example();
    let mut session = Session::new(Recipe::Fast, TreeModel::Lpn, text.len());
    let id = session.add_language(language.grammar(), None);
    let mut witness = Witness(Vec::new());
    session.encode_with(&mut Coder::encoder(), id, text, &tree, &mut witness);
    assert_eq!(
        witness.0,
        [[(0, 0), (1, 3)], [(4, 3), (6, 2)], [(6, 2), (2, 1)]]
    );
}

/// The probability of each choice of one nonterminal with three alternatives, in one context.
fn probabilities(escape: Escape, choices: &[usize]) -> Vec<f64> {
    let grammar = synz_grammar::read(r#"grammar; pub S: () = { "a", "b", "c" };"#)
        .unwrap()
        .grammar;
    let site = Site {
        grammar: &grammar,
        nonterminal: NonterminalId(0),
        path: &[],
    };
    let (mut ppm, mut coder) = (
        Ppm::new(
            &grammar,
            PpmSettings {
                order: 1,
                escape,
                ..PPM
            },
        ),
        Coder::encoder(),
    );
    let probability = |&choice| {
        let before = coder.bits();
        assert_eq!(ppm.choose(&mut coder, &site, choice), Ok(choice));
        (before - coder.bits()).exp2()
    };
    choices.iter().map(probability).collect()
}

#[test]
fn escapes_follow_table_1_and_none_is_kept_where_none_is_possible() {
    // New at order 0; seen; an escape and one of two left; an escape alone; and no escape.
    for (escape, expected) in [
        (
            Escape::A,
            [1. / 3., 1. / 2., 1. / 3. / 2., 1. / 4., 2. / 4.],
        ),
        (
            Escape::C,
            [1. / 3., 1. / 2., 1. / 3. / 2., 2. / 5., 2. / 4.],
        ),
        (
            Escape::D,
            [1. / 3., 1. / 2., 1. / 4. / 2., 2. / 6., 2. / 4.],
        ),
        (
            Escape::APrime,
            [1. / 3., 1. / 1.35, 0.35 / 2.35 / 2., 0.35 / 3.35, 2. / 4.],
        ),
    ] {
        let found = probabilities(escape, &[0, 0, 1, 2, 0]);
        let agrees = found
            .iter()
            .zip(expected)
            .all(|(found, expected)| (found - expected).abs() < 1e-6);
        assert!(agrees, "{escape:?}: {found:?}");
    }
}

/// Encodes, checks that text and tree come back, and returns the bytes with the bits of the tree.
fn round_trip(
    recipe: Recipe,
    model: TreeModel,
    grammar: &Grammar,
    text: &[u8],
    tree: &Tree,
) -> (Vec<u8>, f64) {
    let mut coder = Coder::metered();
    let mut session = Session::new(recipe, model, text.len());
    let id = session.add_language(grammar, None);
    session.encode(&mut coder, id, text, tree);
    let (bytes, costs) = coder.finish_with_costs();

    let mut session = Session::new(recipe, model, text.len());
    // The decoder runs without vector instructions, so each round trip holds the two paths together.
    session.model.symbols.engine.isa = Isa::PORTABLE;
    let id = session.add_language(grammar, None);
    let decoded = session.decode(&mut Coder::decoder(&bytes), id, text.len());
    assert!(
        decoded == Ok((text.to_vec(), tree.clone())),
        "{model:?}: {}",
        text.escape_ascii()
    );
    (bytes, costs.parts[Part::Tree as usize])
}

const PROGRAM: &[u8] = include_bytes!("../../../corpus/prog.pas");

/// Pascal comes first.
static LANGUAGES: LazyLock<[Language; 5]> = LazyLock::new(|| {
    ["pascal", "json", "lambda", "text", "xml"].map(|name| {
        let file = format!(
            "{}/../../grammars/frozen/{name}.lalrpop",
            env!("CARGO_MANIFEST_DIR")
        );
        Language::load(name, &std::fs::read_to_string(file).unwrap(), None).unwrap()
    })
});

fn program() -> (&'static Grammar, Tree) {
    let pascal = &LANGUAGES[0];
    (pascal.grammar(), pascal.parse(PROGRAM).tree)
}

#[test]
fn order_zero_is_lpn_and_longer_contexts_gain() {
    let (grammar, tree) = program();
    let code = |model| round_trip(Recipe::Default, model, grammar, PROGRAM, &tree);
    let lpn = code(TreeModel::Lpn);
    assert_eq!(
        code(TreeModel::Ppm(PpmSettings { order: 0, ..PPM })).0,
        lpn.0
    );
    let ppm = code(TreeModel::Ppm(PpmSettings::default())).1;
    assert!(code(TreeModel::Mix).1 < ppm && ppm < lpn.1);
}

#[test]
fn the_vector_and_the_portable_path_write_the_same_bytes() {
    let (grammar, tree) = program();
    for recipe in Recipe::ALL {
        let mut session = Session::new(recipe, TreeModel::Mix, PROGRAM.len());
        session.model.symbols.engine.isa = Isa::PORTABLE;
        let (id, mut coder) = (session.add_language(grammar, None), Coder::encoder());
        session.encode(&mut coder, id, PROGRAM, &tree);
        assert_eq!(
            coder.finish(),
            round_trip(recipe, TreeModel::Mix, grammar, PROGRAM, &tree).0
        );
    }
}

#[test]
fn damaged_texts_and_their_trees_come_back_under_every_setting() {
    use ContextItem::*;
    let mut random = fastrand::Rng::with_seed(7);
    let languages: Vec<_> = LANGUAGES.iter().collect();
    for _ in 0..150 {
        let start = random.usize(..PROGRAM.len() - 600);
        let mut text = PROGRAM[start..start + random.usize(..600)].to_vec();
        for _ in 0..random.usize(..12) {
            let scrap = [
                &b"\t"[..],
                b" \t ",
                b"\r\n",
                b"\r",
                b"\0",
                b"\xff",
                b"(",
                b"<a ",
                b"'",
                b"eNd",
                &[b' '; 300],
            ];
            let at = random.usize(..=text.len());
            text.splice(at..at, scrap[random.usize(..scrap.len())].iter().copied());
        }
        let settings = PpmSettings {
            order: random.u8(..=PpmSettings::MAX_ORDER),
            escape: [Escape::A, Escape::C, Escape::D, Escape::APrime][random.usize(..4)],
            escape_weight: random.u16(1..),
            item: [ProductionBranch, Production, NonterminalBranch, Nonterminal][random.usize(..4)],
        };
        let model = [TreeModel::Mix, TreeModel::Lpn, TreeModel::Ppm(settings)][random.usize(..3)];
        let language = languages[random.usize(..languages.len())];
        round_trip(
            Recipe::ALL[random.usize(..3)],
            model,
            language.grammar(),
            &text,
            &language.parse(&text).tree,
        );
    }
}

#[test]
fn random_codes_give_an_error_or_a_text_of_the_stated_size() {
    let mut random = fastrand::Rng::with_seed(8);
    for language in LANGUAGES.iter() {
        for _ in 0..40 {
            let bytes: Vec<u8> = (0..random.usize(..200)).map(|_| random.u8(..)).collect();
            let len = random.usize(..2000);
            let mut session = Session::new(Recipe::ALL[random.usize(..3)], TreeModel::Mix, len);
            let id = session.add_language(language.grammar(), None);
            let decoded = session.decode_text(&mut Coder::decoder(&bytes), id, len, None);
            assert!(decoded.ok().is_none_or(|text| text.len() == len));
        }
    }
}

#[test]
fn the_costs_cover_each_byte_at_most_once_and_all_the_bits() {
    let (grammar, tree) = program();
    let mut session = Session::new(Recipe::Default, TreeModel::Mix, PROGRAM.len());
    let (id, mut coder) = (session.add_language(grammar, None), Coder::metered());
    session.encode(&mut coder, id, PROGRAM, &tree);
    let (bytes, mut costs) = coder.finish_with_costs();
    costs.spans.sort_by_key(|(span, _)| span.start);
    assert!(
        costs
            .spans
            .windows(2)
            .all(|pair| pair[0].0.end <= pair[1].0.start)
    );
    let by_span: f64 = costs.spans.iter().map(|&(_, bits)| f64::from(bits)).sum();
    for bits in [by_span, costs.parts.iter().sum()] {
        assert!((bits / 8.0 - bytes.len() as f64).abs() < 4.0);
    }
}
