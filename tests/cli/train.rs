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
        2 * with.len() < without.len(),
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

/// A sandbox with the grammar `sexp`, and one file `all` to train on.
fn with_one_large_sample() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(
        "sexp",
        std::fs::read(project_file("examples/sexp.lalrpop")).unwrap(),
    );
    sandbox.write("all", (0..24).map(lisp).collect::<String>());
    sandbox
}

#[test]
fn a_prior_holds_its_grammar_so_that_nothing_else_is_needed() {
    let sandbox = with_one_large_sample();
    sandbox
        .shell("synz train --grammar sexp -o p all")
        .succeeds();
    let archive = |flags: &[&str]| sandbox.pipe(flags, lisp(99)).bytes();
    let alone = archive(&["--prior=p"]);
    assert!(alone == archive(&["--prior=p", "--grammar=sexp", "--no-embed-grammar"]));
    assert!(alone.len() < archive(&["--grammar=sexp", "--no-embed-grammar"]).len());
    assert_eq!(sandbox.pipe(&["-d", "--prior=p"], &alone).text(), lisp(99));
    sandbox
        .pipe(&["-d", "--grammar=sexp"], &alone)
        .fails(1, "needs the prior");
    sandbox
        .run(&["--prior=p", "--grammar=xml"])
        .fails(1, "another grammar");
    sandbox
        .run(&["--prior=p", "--format=1"])
        .fails(1, "the prior is for format 2");
    let listed = sandbox
        .shell("tar cf - all | synz --prior p | synz -lv")
        .text();
    assert!(listed.contains("needs prior"), "{listed}");

    let whole = sandbox.read("p");
    for (at, cause) in [
        (4, "upgrade synz"),
        (9, "damaged"),
        (whole.len() - 1, "damaged"),
    ] {
        let mut damaged = whole.clone();
        damaged[at] ^= 1;
        sandbox
            .write("q", damaged)
            .run(&["--prior=q"])
            .fails(1, cause);
    }
    sandbox
        .write("q", &whole[..40])
        .run(&["--prior=q"])
        .fails(1, "cut short");
}

#[test]
fn a_prior_for_format_1_is_of_the_old_kind_and_brings_that_format() {
    let sandbox = with_one_large_sample();
    sandbox
        .shell("synz train --format 1 --grammar sexp -o p all")
        .succeeds();
    assert_eq!(sandbox.read("p")[..5], *b"synP\x01");
    let archive = sandbox
        .pipe(&["--prior=p", "--grammar=sexp"], lisp(99))
        .bytes();
    assert_eq!(archive[..2], [0xf9, 0x51]);
    assert_eq!(sandbox.pipe(&["-d", "--prior=p"], archive).text(), lisp(99));
}

#[test]
fn messages_name_standard_output_and_the_grammar_of_a_prior() {
    let sandbox = Sandbox::new();
    sandbox.write("g", r#"grammar; pub Words = r"[a-z]+"*;"#);
    sandbox.write("a", "one two three\n".repeat(400));
    let said = sandbox.shell("synz train --grammar g -o - a >p").succeeds();
    assert!(said.contains("synz: standard output: "), "{said}");
    let said = sandbox.shell("synz -v --prior p a").succeeds();
    assert!(said.contains("grammar prior,"), "{said}");
}
