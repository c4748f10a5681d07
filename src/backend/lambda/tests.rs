use super::*;
use crate::backend::TreeModel;
use crate::lambda::{Builder, Lets, Written};
use crate::syntax::{Language, builtin};
use crate::text::{LanguageId, Recipe, Session};

const XML: &str = "<a x='1'><b/><b>one</b><b/><b>two</b><c><a/></c></a>\n";

fn language(name: &str) -> &'static Language {
    builtin(name).unwrap()
}

fn session<'a>(grammars: &[&'a Grammar], total_len: usize) -> (Session<'a>, Vec<LanguageId>) {
    let mut session = Session::new(Recipe::of_level(1), TreeModel::Mix, total_len);
    let add = |grammar: &&'a Grammar| session.add_language(grammar, None);
    let ids = grammars.iter().map(add).collect();
    (session, ids)
}

/// Sends the texts through one block, and returns its bytes.
fn round_trip(languages: &[&Language], texts: &[(usize, &[u8])]) -> Vec<u8> {
    let grammars: Vec<&Grammar> = languages
        .iter()
        .map(|language| language.grammar())
        .collect();
    let trees: Vec<Tree> = (texts.iter())
        .map(|&(language, text)| languages[language].parse(text).tree)
        .collect();
    let sources: Vec<Source> = (texts.iter().zip(&trees))
        .map(|(&(language, text), tree)| Source {
            language,
            text,
            tree,
        })
        .collect();
    let total_len = texts.iter().map(|text| text.1.len()).sum();

    let (mut coder, (mut encoder, ids)) = (Coder::encoder(), session(&grammars, total_len));
    let mut script = encode_trees(&mut coder, &grammars, &sources, total_len).unwrap();
    for &Source {
        language,
        text,
        tree,
    } in &sources
    {
        encoder.encode_with(
            &mut coder,
            ids[language],
            text,
            tree,
            script.chooser(language),
        );
    }
    let bytes = coder.finish();

    let (mut coder, (mut decoder, ids)) = (Coder::decoder(&bytes), session(&grammars, total_len));
    let mut script = decode_trees(&mut coder, &grammars, total_len).unwrap();
    for &Source {
        language,
        text,
        tree,
    } in &sources
    {
        let chooser = script.chooser(language);
        let decoded = decoder.decode_with(&mut coder, ids[language], text.len(), chooser);
        assert_eq!(decoded, Ok((text.to_vec(), tree.clone())));
    }
    assert_eq!(script.finish(), Ok(()));
    bytes
}

#[test]
fn texts_in_several_languages_share_a_block() {
    let pascal = b"program p; begin x := 1; x := 2; if x > 1 then writeln('x') end.";
    let texts: [(usize, &[u8]); 6] = [
        (0, XML.as_bytes()),
        (2, pascal),
        (3, br#"{"a": [1, 2, {"b": null}], "b": {"a": "a"}}"#),
        (0, b"<b><a/></b>"),
        (2, b""),
        (3, b"[]"),
    ];
    round_trip(&["xml", "text", "pascal", "json"].map(language), &texts);
}

#[test]
fn damaged_source_comes_back() {
    for seed in 0..60 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (name, text) = [
            ("xml", XML),
            ("json", r#"[{"k": 1, "l": [true]}, {"k": "l"}]"#),
        ][seed as usize % 2];
        let mut text = text.repeat(random.usize(1..30)).into_bytes();
        for _ in 0..random.usize(..8) {
            let (from, to) = (random.usize(..text.len()), random.usize(..text.len()));
            text[to] = text[from];
        }
        round_trip(&[language(name)], &[(0, &text)]);
    }
}

#[test]
fn a_label_may_follow_a_subtree_or_another_label() {
    let source = r#"
        grammar;
        //@ label Name
        match { r"[a-z]+" => Name, _ }
        pub Tree: () = { "(" Tree* ")" Name => (), "[" Name Tree Name "]" => () };
    "#;
    let language = Language::load("postfix", source, None).unwrap();
    let text = b"(()a [b (()c)d e] ()a)f";
    let bytes = round_trip(&[&language], &[(0, text)]);
    let outlines = read_outlines(
        &mut Coder::decoder(&bytes),
        &[language.grammar()],
        text.len(),
    );
    let labels = |constant: &Constant| match constant {
        Constant::Node { labels, .. } if !labels.is_empty() => Some(labels.concat()),
        _ => None,
    };
    let labels: Vec<Vec<u8>> = outlines.unwrap()[0]
        .constants
        .iter()
        .filter_map(labels)
        .collect();
    assert_eq!(labels.join(&b' '), b"f a be d c");
}

#[test]
fn a_deep_tree_and_a_long_list_make_small_terms() {
    let xml = language("xml");
    let text = "<a>".repeat(20_000) + &"<b><c/></b>".repeat(5_000) + &"</a>".repeat(20_000);
    let bytes = round_trip(&[xml], &[(0, text.as_bytes())]);
    let outlines = read_outlines(&mut Coder::decoder(&bytes), &[xml.grammar()], text.len());
    let size = outlines.unwrap()[0].term.as_ref().unwrap().size();
    assert!(size < 200, "{size}");
}

#[test]
fn damage_to_the_tree_stream_is_noticed_without_the_text() {
    let (xml, text) = (language("xml"), XML.repeat(40));
    let (text, grammars) = (text.as_bytes(), [xml.grammar()]);
    let (language, tree) = (0, &xml.parse(text).tree);
    let mut coder = Coder::encoder();
    encode_trees(
        &mut coder,
        &grammars,
        &[Source {
            language,
            text,
            tree,
        }],
        text.len(),
    )
    .unwrap();
    let bytes = coder.finish();
    let read = |bytes: &[u8]| {
        let outline = read_outlines(&mut Coder::decoder(bytes), &grammars, text.len())
            .ok()?
            .pop()?;
        Some((outline.term, outline.constants))
    };
    let whole = read(&bytes);
    assert!(whole.is_some());
    for bit in 0..8 * bytes.len() {
        let mut damaged = bytes.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        let outcome = read(&damaged);
        assert!(outcome.is_none() || outcome == whole, "bit {bit}");
    }
    for length in 0..bytes.len() - 1 {
        assert!(read(&bytes[..length]).is_none(), "{length} bytes");
    }
}

/// Decodes 100 bytes of text, under a term that no encoder would write. It has `r` for a rule that
/// can hold itself and `l` for a leaf, and `m` and `d` for the list of trees.
fn hostile(term: &str) -> Corrupt {
    let source = r#"grammar; pub S: () = { S E "." => (), "x" => () }; E: () = => ();"#;
    let language = Language::load("nest", source, None).unwrap();
    let grammars = [language.grammar()];
    let constants = constants::unlabelled(grammars[0]);
    let with_children = |count| {
        let fits = |constant| constants::rank(grammars[0], constant).arguments.len() == count;
        2 + constants[2..].iter().position(fits).unwrap() as u32
    };
    let written = Written::read(term.as_bytes(), Lets::Plain).unwrap().term;
    let mut builder = Builder::default();
    let root = builder.import(&written, |builder, id| {
        builder.constant_by_id(match written.constant(id) {
            b"d" => constants::DONE,
            b"m" => constants::MORE,
            b"r" => with_children(2),
            _ => with_children(0),
        })
    });
    let term = Some(builder.finish(root));
    let mut script = Script::new(&grammars, vec![Outline { term, constants }]);
    let (mut session, ids) = session(&grammars, 100);
    let decoded = session.decode_with(
        &mut Coder::decoder(&[0; 64]),
        ids[0],
        100,
        script.chooser(0),
    );
    decoded.unwrap_err()
}

#[test]
fn a_term_is_expanded_no_further_than_its_block_allows() {
    let tower = r"let t = \f x. f (f x) in m (t t t t (t t t t (\s. r s l)) l) d";
    assert_eq!(hostile(tower).0, "a tree is too large for its text");
    assert_eq!(
        hostile(r"m ((\x. x x) (\x. x x)) d").0,
        "a term takes too long to expand"
    );
    assert_eq!(hostile("m (r l) d").0, "a term does not fit its grammar");
    assert_eq!(hostile(r"m (\x. x) d").0, "a term does not fit its grammar");
    assert_eq!(hostile("d").0, "a block has more texts than trees");
}

#[test]
fn a_large_block_has_the_same_terms_in_a_code_of_its_own() {
    let (xml, text) = (language("xml"), XML.as_bytes());
    let (grammars, tree) = ([xml.grammar()], xml.parse(text).tree);
    let [small, large] = [text.len(), 1 << 20].map(|total_len| {
        let source = Source {
            language: 0,
            text,
            tree: &tree,
        };
        let mut coder = Coder::encoder();
        encode_trees(&mut coder, &grammars, &[source], total_len).unwrap();
        let bytes = coder.finish();
        let outlines = read_outlines(&mut Coder::decoder(&bytes), &grammars, total_len);
        (bytes, outlines.unwrap().remove(0).term.unwrap())
    });
    assert_ne!(small.0, large.0);
    assert_eq!(small.1, large.1);
}

/// An encoder gives up only beyond these limits, so a released archive may need all of them.
#[test]
fn no_limit_is_lower_than_in_the_first_release() {
    for size in [0, 1 << 25] {
        let limits = script::Expansion::limits(size);
        assert!(limits.steps >= 64 * size as u64 + 65_536);
        assert!(limits.steps_per_symbol >= 128);
        assert!(largest_terms(size) >= size + 65_536);
    }
}
