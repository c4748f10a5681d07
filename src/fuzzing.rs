//! The ways into the library that only the fuzzers take.

use std::io::Read;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use synz_model2::train::Sample;

use crate::syntax::Language;
use crate::{Decoder, Grammar, Prior};

static IGNORES_CHECKSUMS: AtomicBool = AtomicBool::new(false);

/// From now on, the checksums of tar headers and of the tree stream always pass. A forger can make
/// them right, but a fuzzer cannot, since they are range-coded. It has no effect on any build but
/// that of `fuzz/run`.
pub fn ignore_inner_checksums() {
    IGNORES_CHECKSUMS.store(true, Ordering::Relaxed);
}

pub(crate) fn ignores_checksums() -> bool {
    cfg!(synz_fuzzing) && IGNORES_CHECKSUMS.load(Ordering::Relaxed)
}

/// Its table and its parser.
pub fn language_of(grammar: &Grammar) -> &Language {
    grammar.language()
}

/// Tells a decoder what will be read, as `--range` does.
pub fn expect_range(decoder: &mut Decoder<impl Read>, range: Range<u64>) {
    decoder.expect(range);
}

/// The file of a prior for format 2.
pub fn train_prior(grammar: &Grammar, texts: &[&[u8]]) -> Vec<u8> {
    let sample = |text: &&[u8]| Sample {
        text: text.to_vec(),
        tree: grammar.language().parse(text).tree,
    };
    let samples = Vec::from_iter(texts.iter().map(sample));
    Prior::train(grammar, &samples, &mut |_| {})
}
