//! Runs the target that `SYNZ_FUZZ_TARGET` names under libFuzzer. If `SYNZ_FUZZ_SEEDS` names a
//! folder, the target's seeds are first written there.

#![no_main]

use std::path::Path;
use std::sync::LazyLock;
use std::{env, fs};

use libfuzzer_sys::{Corpus, fuzz_target};
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
use synz_fuzz::{TARGETS, Target};

/// An input that takes more processor time than this is not mutated further. Otherwise the corpus
/// fills with those that only do more of the same.
const SLOW_MILLISECONDS: i64 = 40;

static TARGET: LazyLock<&Target> = LazyLock::new(|| {
    let name = env::var("SYNZ_FUZZ_TARGET").unwrap_or_default();
    let target = TARGETS.iter().find(|target| target.name == name);
    target.expect("SYNZ_FUZZ_TARGET names no target")
});

fn start() {
    // This also makes all that the inputs share, so that none of them pays for it.
    let seeds = (TARGET.seeds)();
    if let Some(folder) = env::var_os("SYNZ_FUZZ_SEEDS") {
        for (number, seed) in seeds.iter().enumerate() {
            fs::write(Path::new(&folder).join(format!("seed-{number}")), seed).unwrap();
        }
    }
}

fn milliseconds() -> i64 {
    let usage = getrusage(UsageWho::RUSAGE_SELF).unwrap();
    (usage.user_time() + usage.system_time()).num_milliseconds()
}

fuzz_target!(init: start(), |input: &[u8]| -> Corpus {
    let before = milliseconds();
    (TARGET.run)(input);
    match milliseconds() - before {
        ..=SLOW_MILLISECONDS => Corpus::Keep,
        _ => Corpus::Reject,
    }
});
