mod files;
mod random;

use super::*;
use crate::{Format, Limits, expand, infer, read};

const TWICE: &str = r"let twice = \f x. f (f x) in";
const OMEGA: &str = r"((\x. x x) (\x. x x))";
const CHARACTERS: Letters = Letters::Characters;

fn subject(term: &Term) -> Subject<'_> {
    Subject::new(term, Allowance::default())
}

fn text_of(term: &Term) -> String {
    let mut text = Vec::new();
    expand(term, Format::Text, Limits::default(), &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

fn count(term: &Term, pattern: &str) -> Result<BigUint, QueryError> {
    subject(term).count(pattern.as_bytes(), CHARACTERS)
}

/// The Fibonacci word number 2^m (Example 2.4).
fn fibonacci_word(m: usize) -> Term {
    let (open, close) = ("twice (".repeat(m), ")".repeat(m));
    let step = r"\k x y. k y (\z. y (x z))";
    read(format!(r"{TWICE} {open}{step}{close} (\x y. x) b a e")).unwrap()
}

fn fibonacci(n: usize) -> BigUint {
    let start = (BigUint::ZERO, BigUint::from(1u8));
    (0..n).fold(start, |(a, b), _| (b.clone(), a + b)).0
}

#[test]
fn table_1_has_the_right_answers() {
    for m in 4..=14 {
        let word = fibonacci_word(m);
        let contains = |term, pattern| subject(term).contains(pattern, CHARACTERS).unwrap();
        assert!(contains(&word, b"aa") && !contains(&word, b"bb") && !contains(&word, b"aaa"));
        assert_eq!(
            subject(&word).first(b"aab", CHARACTERS),
            Ok(Some(2u8.into()))
        );
        assert_eq!(count(&word, "ab"), Ok(fibonacci((1 << m) - 1)));
        assert_eq!(count(&word, ""), Ok(fibonacci((1 << m) + 1) + 1u8));
        let replaced = subject(&word).replace(b"ab", b"bb", CHARACTERS).unwrap();
        assert!(contains(&replaced, b"bbb") && !contains(&replaced, b"aa"));
        assert_eq!(count(&replaced, "b"), Ok(fibonacci((1 << m) - 1) * 2u8));
        assert!(replaced.size() < 100 + 12 * m && infer(&replaced).is_some());
    }
}

#[test]
fn work_on_fibonacci_words_is_linear_in_the_term() {
    let (steps, memory) = (Some(100_000), None);
    let word = fibonacci_word(100);
    let word = Subject::new(&word, Allowance { steps, memory });
    assert_eq!(word.contains(b"aaa", CHARACTERS), Ok(false));
    assert!(word.replace(b"ab", b"bb", CHARACTERS).is_ok());
    // Stepping through the words before this one would take several steps for each.
    let word = fibonacci_word(15);
    let word = Subject::new(&word, Allowance { steps, memory });
    assert!(word.count(b"ab", CHARACTERS).is_ok());
}

#[test]
fn towers_need_no_simple_type() {
    let tower = |height| read(format!("{TWICE} {} a (b e)", "twice ".repeat(height))).unwrap();
    assert_eq!(count(&tower(3), "a"), Ok(16u8.into()));
    let huge = BigUint::from(1u8) << 65536;
    assert_eq!(count(&tower(5), "aa"), Ok(&huge - 1u8));
    assert_eq!(subject(&tower(5)).first(b"b", CHARACTERS), Ok(Some(huge)));
    assert_eq!(count(&tower(7), "ab"), Ok(1u8.into()));
    assert_eq!(count(&tower(6), "a"), Err(QueryError::Number));
}

#[test]
fn a_diverging_term_stops_at_either_limit() {
    for source in [
        OMEGA,
        r"(\x. x x x) (\x. x x x)",
        r"(\x. a (x x)) (\x. a (x x))",
    ] {
        let term = read(source).unwrap();
        let ask = |steps, memory| {
            Subject::new(&term, Allowance { steps, memory }).count(b"a", CHARACTERS)
        };
        assert_eq!(ask(Some(50_000), None), Err(QueryError::Steps(50_000)));
        assert_eq!(ask(None, Some(1 << 20)), Err(QueryError::Memory(1 << 20)));
    }
}

#[test]
fn what_is_never_read_may_diverge() {
    let term = read(format!(r"(\x y. a (b x)) e {OMEGA}")).unwrap();
    assert_eq!(count(&term, "ab"), Ok(1u8.into()));
    let term = read(format!("a (b {OMEGA})")).unwrap();
    assert_eq!(subject(&term).first(b"b", CHARACTERS), Ok(Some(1u8.into())));
}

#[test]
fn other_data_is_refused() {
    let count = |source| count(&read(source).unwrap(), "a");
    assert_eq!(count(r"\x. a x"), Err(QueryError::NoTree));
    assert_eq!(count(r"a (\x. x)"), Err(QueryError::NoTree));
    assert_eq!(
        count("a (br e e)"),
        Err(QueryError::NoString("br".into(), 2))
    );
}

#[test]
fn deep_first_order_terms_take_linear_work() {
    const DEPTH: usize = 30_000;
    let chain = format!("{}e{}", "a (b (".repeat(DEPTH), "))".repeat(DEPTH));
    let lets = (0..DEPTH).map(|i| format!(r"let f{} = \z. f{i} (a (b z)) in ", i + 1));
    let lets = format!(r"let f0 = \z. z in {} f{DEPTH} e", lets.collect::<String>());
    for source in [chain, lets] {
        let term = read(source).unwrap();
        let (steps, memory) = (Some(30 * term.size() as u64), None);
        let subject = Subject::new(&term, Allowance { steps, memory });
        assert_eq!(subject.count(b"ba", CHARACTERS), Ok((DEPTH - 1).into()));
        let replaced = subject.replace(b"ab", b"c", CHARACTERS).unwrap();
        assert_eq!(
            (replaced.size(), text_of(&replaced)),
            (2 * DEPTH + 1, "c".repeat(DEPTH))
        );
    }
}

#[test]
fn letters_are_characters_or_words() {
    let term = read(r#""λa" ("aλ" (aa e))"#).unwrap();
    assert_eq!(count(&term, "aa"), Ok(2u8.into()));
    assert_eq!(
        subject(&term).first("aλ".as_bytes(), CHARACTERS),
        Ok(Some(2u8.into()))
    );
    let words = crate::PlainTree::from_words(b"at he saw the cat, the cat").to_term();
    assert_eq!(
        subject(&words).count(b"the cat", Letters::Words),
        Ok(2u8.into())
    );
    assert_eq!(subject(&words).count(b"he", Letters::Words), Ok(1u8.into()));
}

#[test]
fn a_replacement_may_hold_the_name_of_the_leaf() {
    let replaced = subject(&read("a (b e)").unwrap()).replace(b"a", b"ee", CHARACTERS);
    assert_eq!(replaced.unwrap().to_string(), "e (e (b e'))");
}
