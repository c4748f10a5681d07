//! `synz train`.

use crate::support::{Sandbox, pascal, project_file};

/// Small Lisp files that share a vocabulary which no built-in prior knows.
fn lisp(number: u64) -> String {
    const NAMES: [&str; 6] = [
        "kelp-bed",
        "otter-raft",
        "urchin-count",
        "tide-table",
        "holdfast",
        "canopy-depth",
    ];
    let mut random = fastrand::Rng::with_seed(number);
    let mut name = || NAMES[random.usize(..NAMES.len())];
    let definition = |_| {
        format!(
            "(defun survey-{} ({})\n  (when (plusp {}) (record-sighting {})))\n\n",
            name(),
            name(),
            name(),
            name()
        )
    };
    (0..6).map(definition).collect()
}

#[test]
fn a_prior_for_a_users_grammar_is_repeatable_and_pays() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "sexp.lalrpop",
        std::fs::read(project_file("examples/sexp.lalrpop")).unwrap(),
    );
    for number in 0..24 {
        sandbox.write(format!("own/{number:02}.lisp"), lisp(number));
    }
    let train = "synz train --grammar sexp.lalrpop";
    sandbox
        .shell(&format!("{train} -r -o a.prior own"))
        .succeeds();
    sandbox
        .shell(&format!("tar cf - own/* | {train} -o b.prior -"))
        .succeeds();
    assert!(sandbox.read("a.prior") == sandbox.read("b.prior"));

    let flags = ["--grammar", "sexp.lalrpop", "--no-embed-grammar", "--prior"];
    let archive = |prior| {
        sandbox
            .pipe(&[&flags[..], &[prior]].concat(), lisp(99))
            .bytes()
    };
    let (with, without) = (archive("a.prior"), archive("none"));
    assert!(
        4 * with.len() < 3 * without.len(),
        "{} and {}",
        with.len(),
        without.len()
    );
    let restored = sandbox.pipe(
        &["-d", "--grammar", "sexp.lalrpop", "--prior", "a.prior"],
        with,
    );
    assert_eq!(restored.bytes(), lisp(99).as_bytes());
}

#[test]
fn too_little_data_is_refused_in_plain_words() {
    let sandbox = Sandbox::new();
    sandbox.write("own/a.pas", "begin end.");
    sandbox.write("own/b.bin", [0; 9000]);
    sandbox
        .run(&["train", "-o", "a.prior", "own"])
        .fails(1, "too little data to train on");
    sandbox
        .run(&["-c", "--prior", "a.prior", "own/a.pas"])
        .fails(1, "a.prior");
}

#[test]
fn the_members_of_a_tar_are_samples() {
    let sandbox = Sandbox::new();
    sandbox
        .write("own/a.pas", "begin end.")
        .write("own/b.pas", "begin end.");
    sandbox
        .shell("mkdir tars && tar cf tars/a.tar own && cp tars/a.tar named")
        .succeeds();
    for source in ["named", "tars"] {
        let ran = sandbox.run(&["train", "-o", "a.prior", source]);
        ran.fails(1, "20 usable bytes in 2 samples");
    }
}

#[test]
fn a_prior_that_lacks_the_levels_recipe_is_not_demanded() {
    let whole = std::fs::read(project_file("corpus/archives/own.prior")).unwrap();
    // What stays is the header, the statistics, the vocabulary and the networks of level 1.
    let length_at = |at: usize| u32::from_le_bytes(*whole[at..].first_chunk().unwrap()) as usize;
    let mut prior = whole[..(0..3).fold(13, |at, _| at + 4 + length_at(at))].to_vec();
    let fingerprint = crc32fast::hash(&prior[9..]);
    prior[5..9].copy_from_slice(&fingerprint.to_le_bytes());
    let sandbox = Sandbox::new();
    sandbox.write("p", prior).write("a", pascal(9));
    let compress = |level| sandbox.run(&[level, "-f", "--prior=p", "a"]).succeeds();
    assert_eq!(compress("-1"), "");
    sandbox.run(&["-t", "a.synz"]).fails(1, "needs the prior");
    assert!(compress("-6").contains("the prior has nothing for level 6"));
    assert_eq!(sandbox.run(&["-dc", "a.synz"]).bytes(), pascal(9));
}
