use super::*;
use crate::query::{Allowance, Letters, Subject};
use crate::{Format, Limits, expand, infer, read};

fn count(term: &Term, pattern: &[u8]) -> num_bigint::BigUint {
    let subject = Subject::new(term, Allowance::default());
    subject.count(pattern, Letters::Characters).unwrap()
}

#[test]
fn table_1_gives_the_best_bases() {
    let bases: Vec<u64> = (9..=36).map(|n| partition::best(n).unwrap().0).collect();
    let first = [3, 3, 3, 3, 3, 3, 3, 2, 2, 2, 2, 2, 2, 2];
    let second = [2, 2, 5, 5, 3, 3, 3, 3, 3, 2, 2, 2, 2, 3];
    assert_eq!(bases, [first, second].concat());
}

#[test]
fn table_2_gives_the_sizes() {
    for (n, size) in (9..).zip([20, 22, 24, 24, 26, 28, 28, 20, 22, 24, 26]) {
        let (base, sum) = partition::best(n).unwrap();
        assert_eq!(sum.reckoned_size(base), size, "{n}");
        assert_eq!(Numeral(Shape::Plain(n)).size(), 2 * n + 3);
        // Inlining takes 6 from the numeral and its two arguments, which add 4.
        let term = Numeral::new(n, Form::Tetration).repeat();
        assert_eq!(term.size() as u64, size - 2, "{n}");
    }
}

#[test]
fn powers_are_found() {
    let repeat = |n| Numeral::new(n, Form::Smallest).repeat().to_string();
    assert_eq!(repeat(0), "c");
    assert_eq!(repeat(3), "a (a (a c))");
    assert_eq!(
        repeat(9),
        "let thrice = \\f x. f (f (f x))\nin thrice (thrice a) c"
    );
    assert_eq!(
        repeat(65536),
        "let twice = \\f x. f (f x)\nin twice twice twice twice a c"
    );
}

#[test]
fn the_mean_size_beats_the_papers() {
    let ratio = |n: u64| {
        let binary = 2 * n.next_power_of_two().ilog2() + 39;
        Numeral::new(n, Form::Smallest).repeat().size() as f64 / f64::from(binary)
    };
    let mean = (1..=10_000).map(ratio).sum::<f64>() / 10_000.0;
    assert!(mean <= 0.79, "{mean}");
}

#[test]
fn every_form_makes_its_run() {
    let mut rng = fastrand::Rng::with_seed(1);
    let large = (0..30).map(|_| {
        let digits = rng.u32(3..10);
        rng.u64(..10u64.pow(digits))
    });
    for n in (0..130)
        .chain(large)
        .chain([65535, 65536, 1_000_000_000_000])
    {
        let forms = [Form::Smallest, Form::Typed, Form::Tetration, Form::Binary];
        let numerals = forms.map(|form| Numeral::new(n, form));
        for (form, numeral) in forms.into_iter().zip(&numerals) {
            let term = numeral.repeat();
            assert_eq!(count(&term, b"a"), n.into(), "{term}");
            assert_eq!(term.size() as u64, numeral.applied_size(1) + 1);
            assert!(
                numerals[0].applied_size(1) <= numeral.applied_size(1),
                "{n} {form:?}"
            );
            if matches!(form, Form::Typed | Form::Binary) {
                assert!(infer(&term).is_some(), "{term}");
            }
        }
    }
}

#[test]
fn a_numeral_takes_any_step() {
    for n in 0..300 {
        let (numeral, mut builder) = (Numeral::new(n, Form::Smallest), Builder::default());
        let mut import = |text| {
            let term = read(text).unwrap();
            builder.import(&term, |builder, id| builder.constant(term.constant(id)))
        };
        let [step, other, leaf] = [r"\x. a (b (a x))", "c", "e"].map(&mut import);
        let closed = numeral.build(&mut builder);
        let seed = builder.apply(closed, [other, leaf]);
        let root = numeral.apply(&mut builder, step, 8, seed);
        let (term, mut text) = (builder.finish(root), Vec::new());
        expand(&term, Format::Text, Limits::default(), &mut text).unwrap();
        assert_eq!(
            text,
            ["aba", "c"]
                .map(|unit| unit.repeat(n as usize))
                .concat()
                .as_bytes()
        );
        assert_eq!(
            term.size() as u64,
            numeral.applied_size(8) + numeral.size() + 4
        );
    }
}
