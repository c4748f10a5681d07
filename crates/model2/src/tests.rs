//! Whole texts through the model and back.

use std::fmt::Write;

use synz_coder::{Coder, Isa};
use synz_model::{BlockLanguage, BlockSettings, Model, PpmSettings, TreeModel, Wanted};

use crate::engine::{Counted, Stage};
use crate::fact::Context;
use crate::language::Language;
use crate::prior::{shared_statistics, shared_weights};
use crate::recipe::{Recipe, counted};
use crate::session::Session;
use crate::train::{self, Sample};
use crate::{Model2, Prior};

/// Rows of values and groups, with comments, a keyword in any case, labels and columns.
const GRAMMAR: &str = r##"
//@ class name Name Tag
//@ class number Number
//@ class string String
//@ label Tag
//@ row Row
//@ field Field
//@ case-blind
grammar;
match {
    r"\s+" => { },
    r"#[^\n]*" => { },
    r"(?i)begin" => "begin",
    "(", ")", ",", ";",
} else {
    r"[A-Za-z_]\w*" => Name,
    r"@\w+" => Tag,
    r"[0-9][-0-9a-zA-Z:.]*" => Number,
    r#""[^"]*""# => String,
}
pub Rows: () = Row* => ();
Row: () = Field ("," Field)* ";" => ();
Field: () = { Name => (), Number => (), String => (), Tag "(" Row* ")" => (), "begin" Field => () };
"##;

fn syntax() -> synz_syntax::Language {
    synz_syntax::Language::load("rows.lalrpop", GRAMMAR, None).unwrap()
}

fn sample(syntax: &synz_syntax::Language, text: impl Into<Vec<u8>>) -> Sample {
    let text = text.into();
    Sample {
        tree: syntax.parse(&text).tree,
        text,
    }
}

fn settings(recipe: Recipe, tree_model: TreeModel, text: &[u8]) -> BlockSettings {
    BlockSettings {
        recipe: recipe as u8,
        tree_model,
        // In a small block, another recipe would take the default's place.
        total_len: text.len().max(usize::from(recipe == Recipe::Default) << 17),
        walk_memory: usize::MAX,
    }
}

/// The coded bytes, which are checked to decode to the text and its tree.
fn round_trip(
    syntax: &synz_syntax::Language,
    prior: Option<&Prior>,
    settings: BlockSettings,
    text: &[u8],
) -> Vec<u8> {
    let (languages, tree) = (
        [BlockLanguage {
            grammar: syntax.grammar(),
            prior,
        }],
        syntax.parse(text).tree,
    );
    let mut coder = Coder::encoder();
    Model2::start(settings, &languages).encode(&mut coder, 0, text, &tree, None);
    let bytes = coder.finish();
    let mut model = Model2::start(settings, &languages);
    let (decoded, decoded_tree) = model
        .decode(
            &mut Coder::decoder(&bytes),
            0,
            text.len(),
            Wanted::TextAndTree,
            None,
        )
        .unwrap();
    assert!(decoded == text && decoded_tree.productions == tree.productions);
    bytes
}

fn size(text: &str) -> usize {
    round_trip(
        &syntax(),
        None,
        settings(Recipe::Default, TreeModel::Mix, text.as_bytes()),
        text.as_bytes(),
    )
    .len()
}

/// Valid and invalid pieces in any order.
fn jumble(random: &mut fastrand::Rng, pieces: usize) -> Vec<u8> {
    const PIECES: [&[u8]; 24] = [
        b"name",
        b"fileName",
        b"FILE_NAME",
        b"BeGiN ",
        b"begin ",
        b"@tag(",
        b")",
        b",",
        b",",
        b";",
        b";\n",
        b"\n\t  ",
        b" ",
        b"\r\n",
        b"# a comment\n",
        b"\"some words\"",
        b"\"\0\xff\xd0\xb6\xe4\xb8\"",
        b"12",
        b"0x1f",
        b"2024-02-29T23:59:59.5",
        b"0.25",
        b"\0",
        b"\"",
        b"\x0c",
    ];
    (0..pieces)
        .flat_map(|_| PIECES[random.usize(..PIECES.len())])
        .copied()
        .collect()
}

#[test]
fn any_text_comes_back_with_each_recipe_and_back_end() {
    let (syntax, mut random) = (syntax(), fastrand::Rng::with_seed(1));
    for recipe in Recipe::ALL {
        for tree_model in [
            TreeModel::Mix,
            TreeModel::Lpn,
            TreeModel::Ppm(PpmSettings::default()),
        ] {
            for pieces in [1, 7, 2000] {
                let text = jumble(&mut random, pieces).repeat(2);
                round_trip(&syntax, None, settings(recipe, tree_model, &text), &text);
            }
        }
    }
}

#[test]
fn any_code_decodes_to_its_stated_length_or_fails() {
    let (syntax, mut random) = (syntax(), fastrand::Rng::with_seed(2));
    let languages = [BlockLanguage {
        grammar: syntax.grammar(),
        prior: None,
    }];
    let text = [
        rows(200, |row, _| format!("{}, 10:{:02}:00;", row * 7, row % 60)).into_bytes(),
        jumble(&mut random, 200),
    ]
    .concat();
    for recipe in Recipe::ALL {
        let settings = settings(recipe, TreeModel::Mix, &text);
        let sound = round_trip(&syntax, None, settings, &text);
        for _ in 0..60 {
            let mut bytes = sound.clone();
            bytes[random.usize(..sound.len())] ^= random.u8(1..);
            let decoded = Model2::start(settings, &languages).decode(
                &mut Coder::decoder(&bytes),
                0,
                text.len(),
                Wanted::Text,
                None,
            );
            assert!(decoded.map_or(true, |(decoded, _)| decoded.len() == text.len()));
        }
    }
}

#[test]
fn portable_code_writes_the_same_bytes() {
    let syntax = syntax();
    let Sample { text, tree } = sample(&syntax, jumble(&mut fastrand::Rng::with_seed(3), 3000));
    let language = Language::new(syntax.grammar(), [None; 2]);
    for recipe in Recipe::ALL {
        let [portable, detected] = [Isa::PORTABLE, Isa::detect()].map(|isa| {
            let mut session = Session::new(
                recipe,
                text.len(),
                shared_weights(recipe),
                shared_statistics(0),
            );
            session.model.symbols.engine.isa = isa;
            let mut coder = Coder::encoder();
            session.encode(&mut coder, &language, (&text, &tree), None);
            coder.finish()
        });
        assert!(portable == detected);
    }
}

fn rows(count: u32, mut row: impl FnMut(u32, &mut fastrand::Rng) -> String) -> String {
    let mut random = fastrand::Rng::with_seed(4);
    (0..count).fold(String::new(), |mut text, number| {
        writeln!(text, "{}", row(number, &mut random)).unwrap();
        text
    })
}

fn assert_near_entropy(text: &str, bits: usize, percent: usize) {
    let size = size(text);
    assert!(
        size * 800 < bits * (100 + percent),
        "{size} bytes for an entropy of {}",
        bits / 8
    );
}

#[test]
fn timestamps_cost_their_differences_across_midnight() {
    let mut now = 0;
    let text = rows(4000, |_, random| {
        now += 1000 * random.u64(..256);
        let (day, seconds) = (1 + now / 86_400_000, now / 1000 % 86_400);
        format!(
            "\"2024-03-{day:02} {:02}:{:02}:{:02}.000\";",
            seconds / 3600,
            seconds / 60 % 60,
            seconds % 60
        )
    });
    assert_near_entropy(&text, 4000 * 8, 4);
}

#[test]
fn a_field_that_follows_another_costs_only_its_distance() {
    let text = rows(4000, |_, random| {
        let start = random.u32(..1 << 20);
        format!("1{start:07}, 1{:07};", start + random.u32(..16))
    });
    assert_near_entropy(&text, 4000 * 24, 4);
}

#[test]
fn a_counter_for_each_key_that_grows_by_another_field_is_nearly_free() {
    let mut totals = [0; 4];
    let text = rows(6000, |_, random| {
        let (key, amount) = (random.usize(..4), random.u32(1..=64));
        totals[key] += amount;
        format!(
            "{}, {amount}, {};",
            ["a", "b", "c", "d"][key],
            totals[key] + 900_000 * key as u32
        )
    });
    assert_near_entropy(&text, 6000 * 8, 8);
}

#[test]
fn a_field_at_a_fixed_distance_from_another_is_nearly_free() {
    let mut level = 50_000;
    let text = rows(4000, |_, random| {
        level = level + random.u32(..256) - 128;
        format!("{level}, {};", level + 8192)
    });
    assert_near_entropy(&text, 4000 * 8, 9);
}

#[test]
fn a_total_costs_little_beside_its_terms() {
    let text = rows(3000, |_, random| {
        let [a, b, c] = [0; 3].map(|_| random.u32(..1 << 20));
        let tenths = |number: u32| format!("{}.{}", number / 10, number % 10);
        format!(
            "{}, {c}, {}, {};",
            tenths(a),
            tenths(10 * b),
            tenths(a + 10 * b)
        )
    });
    assert_near_entropy(&text, 3000 * 60, 5);
}

#[test]
fn the_digits_that_a_short_float_adds_cost_little() {
    let mut cents = 150_000;
    let prices = |digits: usize| {
        rows(6000, |_, random| {
            cents = cents + random.u32(..1024) - 512;
            format!("{:.digits$};", cents as f32 / 100.0)
        })
    };
    let [short, long] = [2, 6].map(prices).map(|text| size(&text));
    assert!(long * 10 < short * 13, "{long} against {short}");
}

#[test]
fn every_context_of_a_prior_is_counted() {
    for recipe in Recipe::ALL {
        for (stage, network) in Stage::ALL.into_iter().zip(recipe.settings().networks) {
            let Counted { shared, own } = counted(stage);
            for (read, counted) in [(network.shared, shared), (network.own, own)] {
                for (context, density) in read {
                    let is_it = |it: &(Context, _)| (it.0.facts, it.1) == (context.facts, *density);
                    assert!(
                        counted.iter().any(is_it),
                        "{recipe:?} {stage:?} {context:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn random_digits_cost_their_entropy() {
    let text = rows(2000, |_, random| {
        format!("\"{:016x}-{:016X}\";", random.u64(..), random.u64(..))
    });
    assert_near_entropy(&text, 2000 * 128, 4);
}

/// Weights that training has driven too far make the logits overflow where all inputs agree.
#[test]
fn what_is_certain_stays_nearly_free_with_each_recipe() {
    let syntax = syntax();
    let text = |count| {
        rows(count, |_, random| {
            format!("{}, @tag(a, \"b\";), begin c;", random.u8(..))
        })
    };
    for recipe in Recipe::ALL {
        let [short, long] = [500, 3500].map(|count| {
            let text = text(count).into_bytes();
            round_trip(
                &syntax,
                None,
                settings(recipe, TreeModel::Mix, &text),
                &text,
            )
            .len()
        });
        // Each row has one byte of entropy.
        assert!(
            long - short < 3000 * 5 / 4,
            "{recipe:?}: {short} and {long}"
        );
    }
}

#[test]
fn a_long_repeat_over_two_symbols_is_found() {
    let mut random = fastrand::Rng::with_seed(5);
    for pieces in [["a", "b"], ["a,", "b,"]] {
        let once: String = (0..40_000).map(|_| pieces[random.usize(..2)]).collect();
        let [one, three] = [1, 3].map(|times| size(&(once.repeat(times) + "a;")));
        assert!(three * 100 < one * 102, "{three} against {one}");
    }
}

#[test]
fn a_users_prior_grows_with_its_samples_and_shortens_a_new_text() {
    let (syntax, mut random) = (syntax(), fastrand::Rng::with_seed(6));
    let words: Vec<String> = (0..300)
        .map(|_| (0..9).map(|_| random.lowercase()).collect())
        .collect();
    let mut text = || {
        (0..20)
            .map(|_| format!("{};\n", words[random.usize(..300)]))
            .collect::<String>()
    };
    let samples: Vec<_> = (0..80).map(|_| sample(&syntax, text())).collect();
    let [few, many] = [8, 80].map(|count| {
        train::for_user(
            syntax.grammar(),
            &Prior::default(),
            &samples[..count],
            &mut |_| (),
        )
    });
    assert!(
        few.len() * 3 < many.len(),
        "{} and {}",
        few.len(),
        many.len()
    );

    let (prior, text) = (
        Prior::default().with_users(many.into()).unwrap(),
        text().into_bytes(),
    );
    for (recipe, percent) in Recipe::ALL.into_iter().zip([99, 50, 50, 50]) {
        let settings = settings(recipe, TreeModel::Mix, &text);
        let [with, without] =
            [Some(&prior), None].map(|prior| round_trip(&syntax, prior, settings, &text).len());
        assert!(
            with * 100 < without * percent,
            "{recipe:?}: {with} against {without}"
        );
    }
}
