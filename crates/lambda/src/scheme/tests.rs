use fastrand::Rng;
use synz_coder::ProductionCounts;

use super::bits::Bits;
use super::file::FileError;
use super::spine::{Head, Judgement, heads};
use super::tagless::{numbers, type_table};
use super::type_code::TypeCode;
use super::*;
use crate::generate::{careless, well_typed};
use crate::types::{Shape, Type, Types, fold_annotation};
use crate::{Limits, Node, normalise, order_lets, read};

fn term(text: &str) -> Term {
    read(text).unwrap()
}

fn through(scheme: Scheme, term: &Term) -> Term {
    decode_file(&encode_file(term, scheme).unwrap(), term.size()).unwrap()
}

fn ty(types: &mut Types, text: &str) -> Type {
    let shape = |part: Result<&str, _>| {
        part.map_or_else(|(from, to)| Shape::Arrow(from, to), |_| Shape::Base(0))
    };
    fold_annotation(text, |part| types.intern(shape(part))).unwrap()
}

/// The type table and the numbers of section 3.2, and the bits of its parts (i) and (ii).
fn tagless_parts(text: &str) -> (Vec<usize>, String, String) {
    let term = term(text);
    let typing = infer(&term).unwrap();
    let (heads, judgement) = (heads(&term, &typing), Judgement::of(&typing));
    let table = type_table(&typing.types, &heads);
    let numbers = numbers(&mut typing.types.clone(), &judgement, &heads, &table, false).unwrap();
    let digits = |list: &[Type]| {
        let (mut bits, mut types) = (Bits::writer(99), typing.types.clone());
        let mut code =
            TypeCode::start(&mut Bits::writer(99), &types, list.iter().copied()).unwrap();
        for &ty in list {
            code.code(&mut bits, &mut types, Some(ty)).unwrap();
        }
        bits.digits()
    };
    (
        numbers,
        digits(&table),
        digits(&[&[judgement.root], &judgement.environment[..]].concat()),
    )
}

#[test]
fn section_3_1_needs_no_tags() {
    assert_eq!(tagless_parts("f (f c c) (f c c)").0, [0, 0, 1, 1, 0, 1, 1]);
}

#[test]
fn example_1() {
    let (numbers, table, judgement) = tagless_parts(r"(\x. \y. x y y) z");
    assert_eq!(table, ["110100100", "100"].concat());
    assert_eq!(judgement, ["100", "10100"].concat());
    assert_eq!(numbers, [0, 1, 3, 2, 2, 2]);
}

#[test]
fn remark_3_1_keeps_two_terms_apart() {
    // Under o · (o->o->o), both are λ 2 0 0: only the abstraction's type differs.
    let mut types = Types::default();
    let [base, unary, binary] = ["o", "o->o", "o->o->o"].map(|text| ty(&mut types, text));
    let judgement = Judgement {
        environment: vec![base, binary],
        root: unary,
    };
    let cases = [(unary, 2, r"\x. 1 x x"), (binary, 1, r"(\x. 1 x) 0")];
    for (abstraction, last, text) in cases {
        let heads = [
            Head::Abs(abstraction),
            Head::Var(0),
            Head::Var(2),
            Head::Var(last),
        ];
        assert_eq!(
            numbers(&mut types, &judgement, &heads, &[abstraction], false).unwrap(),
            [0, 3, 1, 1]
        );
        let code = tagless::encode(types.clone(), judgement.clone(), &heads, false).unwrap();
        assert_eq!(tagless::decode(&code.bytes, false, 99).unwrap(), term(text));
    }
}

#[test]
fn remark_3_2_turns_120_into_110() {
    let mut types = Types::default();
    let environment: Vec<Type> = ["o", "(o->o)->o->o", "o->o"]
        .map(|text| ty(&mut types, text))
        .into();
    let judgement = Judgement {
        root: environment[0],
        environment,
    };
    let heads = [1, 2, 0].map(|index| Head::Var(2 - index));
    let mut numbered = |renumber| numbers(&mut types, &judgement, &heads, &[], renumber).unwrap();
    assert_eq!(numbered(false), [1, 2, 0]);
    assert_eq!(numbered(true), [1, 1, 0]);
}

#[test]
fn section_4_1_derives_01101() {
    use synz_syntax::Language;
    let source = r#"grammar;
        pub E: () = { E "+" F => (), F => () };
        F: () = { F "×" "a" => (), "a" => () };"#;
    let language = Language::load("cameron.lalrpop", source, None).unwrap();
    let grammar = language.grammar();
    let derivation = language.parse("a + a × a".as_bytes()).tree.productions;
    let alternatives: Vec<usize> = derivation
        .iter()
        .map(|&id| grammar.alternative(id))
        .collect();
    assert_eq!(alternatives, [0, 1, 1, 0, 1]);
    // With both rules of a nonterminal equally likely, the range coder writes those very bits.
    let mut coder = Coder::encoder();
    for alternative in alternatives {
        ProductionCounts::new(2).code_from(&mut coder, alternative, 0);
    }
    assert_eq!(coder.finish(), [0b0110_1000]);
}

#[test]
fn tromps_code_is_binary_lambda_calculus() {
    let mut bits = Bits::writer(99);
    tromp::code(&mut bits, Some(&term(r"\x\y\z x z (y z)")), 99).unwrap();
    assert_eq!(bits.digits(), "00000001011110100111010");
}

#[test]
fn the_game_asks_only_what_the_types_leave_open() {
    let term = term(r"\f. \x. f x");
    let mut bits = Bits::writer(99);
    vk::code(&mut bits, Some((&term, &infer(&term).unwrap())), 99).unwrap();
    // No constants; λ at o->o; λ at o; an application of a variable, the only fit, to the first.
    assert_eq!(
        bits.digits(),
        ["000", "1", "100", "01", "0", "00", "10", "1"].concat()
    );
}

#[test]
fn section_4_3_rewrites_and_orders() {
    let cases = [
        (r"(\x. f x x) (g c) d", "let x = g c in f x x d"),
        (r"(\x. f x x) c", "f c c"),
        (
            "let x = (let y = g c in f y y) in f x x",
            "let y = g c; x = f y y in f x x",
        ),
        (
            "let x = (let y = g c in y) in f x x",
            "let y = g c in f y y",
        ),
    ];
    for (before, after) in cases {
        assert_eq!(through(Scheme::GramOpt, &term(before)), term(after));
    }
    let [one, other] = ["x = g c; y = h c", "y = h c; x = g c"].map(|lets| {
        through(
            Scheme::GramOpt,
            &term(&format!("let {lets} in f (g x) (h y)")),
        )
    });
    assert_eq!(one, other);
}

#[test]
fn every_scheme_returns_a_well_typed_term() {
    let limits = Limits {
        output: 100_000,
        steps: 1_000_000,
        steps_per_symbol: 0,
    };
    let mut compared = 0;
    for seed in 0..400 {
        let term = well_typed(&mut Rng::with_seed(seed), seed as u32 % 150);
        let sizes = Scheme::ALL.map(|scheme| scheme.encode(&term).unwrap().bytes.len());
        for scheme in Scheme::ALL
            .into_iter()
            .filter(|&scheme| scheme != Scheme::GramOpt)
        {
            assert_eq!(through(scheme, &term), term, "{scheme:?}, seed {seed}");
            assert!(
                sizes[Scheme::Best as usize] <= sizes[scheme as usize] + 1,
                "seed {seed}"
            );
        }
        let optimised = through(Scheme::GramOpt, &term);
        assert!(optimised.size() <= term.size());
        if optimised == term {
            assert!(sizes[Scheme::Best as usize] <= sizes[Scheme::GramOpt as usize] + 1);
        }
        assert_eq!(rewrite::rewrite(&optimised), optimised);
        if let Ok(normal) = normalise(&term, limits) {
            assert_eq!(
                normalise(&optimised, Limits::default()),
                Ok(normal),
                "seed {seed}"
            );
            compared += 1;
        }
    }
    assert!(compared > 350);
}

#[test]
fn best_keeps_up_with_bzip2_on_a_term_that_repeats_itself_with_long_indices() {
    let mut random = Rng::with_seed(1);
    let binders: String = (0..60).map(|index| format!(r"\x{index}. ")).collect();
    let mut chain = |links: usize| -> String {
        let link = |_| format!("x{} (", random.usize(..60));
        (0..links).map(link).collect()
    };
    let text = |chain: &str, links| term(&format!("{binders}{chain}e{}", ")".repeat(links)));
    assert!(!packing::is_repetitive(&text(&chain(16_000), 16_000)));
    for copies in [4, 16] {
        let term = text(&chain(1_000).repeat(copies), 1_000 * copies);
        assert!(packing::is_repetitive(&term));
        let bytes = |scheme: Scheme| scheme.encode(&term).unwrap().bytes.len();
        assert!(bytes(Scheme::Best) <= bytes(Scheme::TrompBzip2).min(bytes(Scheme::VkBzip2)) + 1);
    }
}

#[test]
fn long_runs_of_ones_come_back_and_count_towards_the_limit() {
    let values = [0, 3, 5_000, 255, 256, 263, 0, 70_001, 9];
    let mut bits = Bits::writer(10_000);
    for value in values {
        bits.unary(value, u64::MAX).unwrap();
    }
    assert_eq!(bits.unary(5_000, u64::MAX), Err(bits::TOO_LONG));
    let bytes = bits.finish();
    let mut bits = Bits::reader(&bytes);
    assert_eq!(values.map(|_| bits.unary(0, u64::MAX).unwrap()), values);
}

#[test]
fn the_mixing_model_returns_any_term() {
    for seed in 0..600 {
        let term = careless(&mut Rng::with_seed(seed), seed as u32 % 200);
        for term in [order_lets(&term), term] {
            let mut coder = Coder::encoder();
            let order = best::encode(&mut coder, &term, None);
            let names = order.iter().map(|&id| term.constant(id).into()).collect();
            let decoded = best::decode(&mut Coder::decoder(&coder.finish()), None, term.size());
            assert_eq!(decoded.unwrap().with_constants(names), term, "seed {seed}");
        }
    }
}

#[test]
fn the_typed_model_returns_a_typed_term_and_beats_gram_on_a_large_one() {
    for (seed, fuel) in (0..200)
        .map(|seed| (seed, seed as u32))
        .chain([(7, 20_000)])
    {
        let term = well_typed(&mut Rng::with_seed(seed), fuel).renumbered();
        let typing = infer(&term).unwrap();
        let mut bytes = typed::encode(&term, &typing, &heads(&term, &typing))
            .unwrap()
            .bytes;
        assert_eq!(
            typed::decode(&bytes, term.size()).unwrap().nodes(),
            term.nodes()
        );
        assert!(fuel < 200 || bytes.len() < Scheme::Gram.encode(&term).unwrap().bytes.len());
        let place = seed as usize % bytes.len();
        bytes[place] ^= 1 << (seed % 8);
        assert!(
            typed::decode(&bytes, 500)
                .ok()
                .is_none_or(|term| term.size() <= 500)
        );
    }
}

#[test]
fn a_signature_is_a_help_and_no_condition() {
    for seed in 0..200 {
        let mut random = Rng::with_seed(seed);
        let term = order_lets(&careless(&mut random, 80));
        let rank = |_| best::Rank {
            arguments: (0..random.usize(..3)).map(|_| random.u32(..4)).collect(),
            result: random.u32(..3),
        };
        let signature = best::Signature {
            constants: (0..term.constants().len()).map(rank).collect(),
            root: 3,
            pace: [best::Pace::Thorough, best::Pace::Quick][seed as usize % 2],
        };
        let mut coder = Coder::encoder();
        best::encode(&mut coder, &term, Some(&signature));
        let decoded = best::decode(
            &mut Coder::decoder(&coder.finish()),
            Some(&signature),
            term.size(),
        );
        assert_eq!(decoded.unwrap().nodes(), term.nodes(), "seed {seed}");
    }
}

#[test]
fn only_best_and_tromp_take_a_term_with_no_type() {
    for text in [r"\x. x x", r"let twice = \f x. f (f x) in twice twice a e"] {
        for scheme in Scheme::ALL {
            match scheme {
                Scheme::Best | Scheme::Tromp | Scheme::TrompBzip2 => {
                    assert_eq!(through(scheme, &term(text)), term(text))
                }
                _ => assert_eq!(scheme.encode(&term(text)).err(), Some(Refusal::Untypable)),
            }
        }
    }
}

#[test]
fn names_and_annotations_come_back() {
    let text = r#"\x:(a->b)->c y z:nat. "\n" (x y) "\\" "" "\xff" z"#;
    for scheme in Scheme::ALL {
        assert_eq!(through(scheme, &term(text)).to_string(), text);
    }
}

#[test]
fn types_far_larger_than_the_term_are_shared() {
    let lets = (1..80).map(|n| format!(r"let x{n} = \p. p x{0} x{0} in ", n - 1));
    let term = term(&(lets.collect::<String>() + "x79"));
    for scheme in Scheme::ALL {
        assert_eq!(through(scheme, &term), term);
        assert!(scheme.encode(&term).unwrap().bytes.len() < 10_000);
    }
}

#[test]
fn depth_needs_no_stack() {
    const DEPTH: usize = 30_000;
    let application = Node::App { argument: 0 };
    let shapes = [
        [
            [application, Node::Const(0)].repeat(DEPTH),
            vec![Node::Const(1)],
        ],
        [
            [application].repeat(DEPTH),
            [vec![Node::Const(0)], [Node::Const(1)].repeat(DEPTH)].concat(),
        ],
        [[Node::Abs].repeat(DEPTH), vec![Node::Var(0)]],
    ];
    let run = move || {
        for nodes in shapes {
            let term = Term::from_preorder(nodes.concat(), crate::term::placeholders(2));
            assert!(read(term.to_string()).unwrap() == term);
            assert!(normalise(&term, Limits::default()).unwrap() == term);
            for scheme in Scheme::ALL {
                assert!(through(scheme, &term) == term, "{scheme:?}");
            }
        }
    };
    let small_stack = std::thread::Builder::new().stack_size(256 << 10);
    small_stack.spawn(run).unwrap().join().unwrap();
}

#[test]
fn a_damaged_file_is_refused() {
    let file = encode_file(&term(r"let f = \x. a (b x) in f (f e)"), Scheme::Best).unwrap();
    for bit in 0..8 * file.len() {
        let mut damaged = file.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(decode_file(&damaged, 99).is_err());
        assert!(decode_file(&file[..bit / 8], 99).is_err());
    }
    assert_eq!(
        decode_file("λx. x x x".as_bytes(), 99),
        Err(FileError::NotEncoded)
    );
    let mut later = file[..file.len() - 4].to_vec();
    later[2] += 1 << 5;
    later.extend(crc32fast::hash(&later).to_le_bytes());
    assert_eq!(decode_file(&later, 99), Err(FileError::Version(2)));
}

#[test]
fn a_damaged_code_gives_an_error_or_a_term_within_the_limit() {
    for seed in 0..150 {
        let mut random = Rng::with_seed(seed);
        let term = well_typed(&mut random, 40);
        for scheme in Scheme::ALL {
            let mut bytes = scheme.encode(&term).unwrap().bytes;
            bytes.push(0);
            for _ in 0..8 {
                let place = random.usize(..bytes.len());
                bytes[place] ^= 1 << random.u8(..8);
                if let Ok(decoded) = scheme.decode(&bytes, 500) {
                    assert!(decoded.size() <= 500);
                    assert_eq!(read(decoded.to_string()).unwrap(), decoded);
                }
            }
        }
    }
}

/// A file at one of these limits is too large to keep as a golden one.
#[test]
fn no_limit_is_lower_than_a_released_file_may_need() {
    for (name, limit, released) in [
        ("MAX_SIZE", MAX_SIZE, 1 << 25),
        ("LONGEST_BASELINE", LONGEST_BASELINE, 1 << 29),
        ("LONGEST_TABLE", file::LONGEST_TABLE, 1 << 28),
        ("MAX_INFORMATION", packing::MAX_INFORMATION, 1 << 23),
        ("MAX_RULES", rules::MAX_RULES, 1 << 24),
        ("MAX_ARROWS", spine::MAX_ARROWS as usize, 1 << 26),
        ("DEEPEST", type_code::DEEPEST, 1 << 24),
    ] {
        assert!(limit >= released, "{name}");
    }
}
