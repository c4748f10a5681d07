use super::*;
use crate::backend::TreeModel;
use crate::coder::Part;
use crate::text::{Recipe, Session};

/// Checks that the text comes back, and returns the bits spent on names.
fn round_trip(text: &[u8]) -> f64 {
    let (grammar, tree) = (language().grammar(), language().parse(text).tree);
    let start = || {
        let mut session = Session::new(Recipe::of_level(1), TreeModel::Lpn, text.len());
        (session.add_language(grammar, None), session)
    };
    let ((id, mut session), mut coder) = (start(), Coder::metered());
    session.encode_with(
        &mut coder,
        id,
        text,
        &tree,
        &mut TermChooser::encoder(text, &tree),
    );
    let (bytes, costs) = coder.finish_with_costs();
    let ((id, mut session), mut chooser) = (start(), TermChooser::decoder(text.len()));
    let decoded = session.decode_text(
        &mut Coder::decoder(&bytes),
        id,
        text.len(),
        Some(&mut chooser),
    );
    assert_eq!(decoded.unwrap(), text, "{}", text.escape_ascii());
    costs.parts[Part::Names as usize]
}

const EVERY_FORM: &str = r#"-- a comment
    let id:(a->a)->a->a = λx. (x); two = \f\x f (f x) ; k = \p:o q r:o. p;
    in ((id "+" a) "\x61") ((\y z. y) b) (let u = v; in u) "a" \w w let t = w in t"#;

#[test]
fn every_way_of_writing_comes_back_even_when_damaged() {
    assert!(language().parse(EVERY_FORM.as_bytes()).errors.is_empty());
    round_trip(EVERY_FORM.as_bytes());
    round_trip(b"");
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let mut text = EVERY_FORM.as_bytes().to_vec();
        for _ in 0..random.usize(1..6) {
            let start = random.usize(..text.len());
            let end = (start + random.usize(..6)).min(text.len());
            text.splice(start..end, random.choice(*b"()\\.;\"x :\xff"));
        }
        round_trip(&text);
    }
}

#[test]
fn a_name_is_paid_for_once() {
    let names: Vec<String> = (0..20).map(|n| format!("v{}q", n * 7919 % 1000)).collect();
    let mut random = fastrand::Rng::with_seed(2);
    let uses: Vec<&str> = (0..500).map(|_| &*names[random.usize(..20)]).collect();
    let bits =
        |uses: &[&str]| round_trip(format!(r"\{}. {}", names.join(" "), uses.join(" ")).as_bytes());
    // Told apart by their names, the uses would take over 2,000 bits.
    assert!(bits(&uses) - bits(&uses[..1]) < 100.0);
}
