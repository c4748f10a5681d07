//! The part of a loaded grammar that an archive carries: its size, queries, and the warning.

use crate::support::Sandbox;

/// A grammar `g` whose `Item` has forty kinds with long, unlikely names, each with its own keyword.
fn with_kinds() -> (Sandbox, Vec<String>) {
    let mut random = fastrand::Rng::with_seed(1);
    let names = (0..40).map(|_| String::from_iter((0..24).map(|_| random.uppercase())));
    let names = Vec::from_iter(names);
    let mut grammar = format!(
        "grammar; pub File = Item*; Item = {{ {} }}; Value = r\"[0-9]+\";",
        names.join(", ")
    );
    for (index, name) in names.iter().enumerate() {
        grammar += &format!("{name}: () = \"key{index}\" Value \";\";");
    }
    let sandbox = Sandbox::new();
    sandbox.write("g", grammar);
    (sandbox, names)
}

fn items(kinds: usize, count: usize) -> String {
    let item = |index| format!("key{} {};\n", index % kinds, index % 7);
    (0..count).map(item).collect()
}

#[test]
fn only_what_is_used_travels() {
    let (sandbox, _) = with_kinds();
    let text = items(1, 200);
    for backend in ["mix", "lpn", "ppm", "lambda"] {
        let archive = |flag| {
            let arguments = [flag, "--grammar=g", "--backend", backend];
            sandbox.pipe(&arguments, &text).bytes()
        };
        let (carried, left_out) = (archive("-6"), archive("--no-embed-grammar"));
        assert!(carried.len() < left_out.len() + 60, "{backend}");
        assert_eq!(sandbox.pipe(&["-d"], carried).text(), text);
    }
}

#[test]
fn a_query_needs_no_grammar_file_however_much_the_names_cost() {
    let (sandbox, names) = with_kinds();
    let path = format!("/File/Item/{}/Value", names[0]);
    for (kinds, count, flags) in [
        (20, 200, ""),
        (20, 200, "--backend lambda"),
        (20, 3000, ""),
        (1, 200, ""),
    ] {
        sandbox.write("a", items(kinds, count));
        let line = format!("synz -f --grammar g {flags} a && synz -dc a.synz | cmp - a");
        sandbox.shell(&line).succeeds();
        for more in ["", "--grammar g"] {
            let counted = sandbox.shell(&format!("synz query --path {path} {more} a.synz"));
            assert_eq!(counted.text(), format!("{}\n", count / kinds), "{flags}");
        }
    }
}

#[test]
fn only_a_file_that_format_1_stores_loses_the_names() {
    let (sandbox, names) = with_kinds();
    let query = format!("synz query --path /File/Item/{}/Value", names[0]);
    sandbox.write("a", items(4, 12));
    let listed = sandbox
        .shell("synz --format 1 --grammar g -c a | synz -l")
        .text();
    assert!(listed.contains("stored"), "{listed}");

    let line = "synz -q --grammar g a && synz -dc a.synz | cmp - a";
    sandbox.shell(line).succeeds();
    assert!(sandbox.read("a.synz").len() < sandbox.read("a").len());
    let refused = sandbox.shell(&format!("{query} a.synz"));
    refused.fails(1, "needs --grammar");
    let counted = sandbox.shell(&format!("{query} --grammar g a.synz"));
    assert_eq!(counted.text(), "3\n");
}

#[test]
fn a_large_share_of_grammar_is_reported_once() {
    let (sandbox, _) = with_kinds();
    sandbox
        .write("a", items(20, 200))
        .write("b", items(20, 300));
    let said = |line: &str| sandbox.shell(&format!("synz -f {line}")).succeeds();
    for line in ["--grammar g a b", "--grammar g --tar -o both a b"] {
        let warning = said(line);
        assert_eq!(warning.lines().count(), 1, "{warning}");
        assert!(warning.contains("--no-embed-grammar"), "{warning}");
    }
    let mut random = fastrand::Rng::with_seed(1);
    let numbers = (0..500).map(|_| format!("key0 {};\n", random.u32(..)));
    sandbox.write("c", String::from_iter(numbers));
    for line in [
        "--grammar g -q a",
        "--grammar g --no-embed-grammar a",
        "--grammar g a c",
        "a",
    ] {
        assert_eq!(said(line), "", "{line}");
    }
}

#[test]
fn what_format_1_can_count_needs_no_grammar_in_format_2() {
    let (sandbox, names) = with_kinds();
    let query = format!("synz query --path {} -", names[0]);
    let counts = |format| {
        let line = format!("synz -qc --format {format} --grammar g a | {query}");
        sandbox.shell(&line).status.success()
    };
    let mut outcomes = Vec::new();
    for count in (60..260).step_by(20) {
        sandbox.write("a", items(4, count));
        outcomes.push((counts(1), counts(2)));
    }
    outcomes.dedup();
    assert_eq!(outcomes.first(), Some(&(false, false)));
    assert_eq!(outcomes.last(), Some(&(true, true)));
    assert!(!outcomes.contains(&(true, false)), "{outcomes:?}");
}

#[test]
fn a_small_text_comes_back_in_the_encodings_that_format_1_lacks() {
    let (sandbox, _) = with_kinds();
    for count in (30..240).step_by(30) {
        let units = Vec::from_iter(items(4, count / 4).chars().map(u32::from));
        let wide = Vec::from_iter(
            [0xfeff]
                .iter()
                .chain(&units)
                .flat_map(|it| it.to_le_bytes()),
        );
        let lone_cr = items(4, count).replace('\n', "\r").into_bytes();
        for content in [[&wide[..], b"end"].concat(), lone_cr] {
            let archive = sandbox.pipe(&["--grammar=g"], &content).bytes();
            assert!(sandbox.pipe(&["-d"], archive).bytes() == content, "{count}");
        }
    }
}
