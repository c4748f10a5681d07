//! `synz compare`: its figures, tables and page.

use serde_json::Value;

use crate::support::{Sandbox, pascal, project_file};

const BACKENDS: [&str; 4] = ["lpn", "ppm", "lambda", "mix"];

fn sample(path: &str) -> Vec<u8> {
    std::fs::read(project_file(path)).unwrap()
}

fn with(name: &str, content: impl AsRef<[u8]>) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(name, content);
    sandbox
}

fn json(sandbox: &Sandbox, arguments: &[&str]) -> Value {
    let line = sandbox.run(&[&["compare", "--json"], arguments].concat());
    serde_json::from_str(&line.text()).unwrap()
}

fn named<'a>(rows: &'a Value, name: &str) -> &'a Value {
    let mut rows = rows.as_array().unwrap().iter();
    rows.find(|row| row["name"] == name).expect(name)
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// The report, after holding it against what `compress` writes.
#[track_caller]
fn checked(sandbox: &Sandbox, arguments: &[&str]) -> Value {
    let report = json(sandbox, arguments);
    for backend in BACKENDS {
        let method = named(&report["methods"], backend);
        let compress = [&["compress", "-c", "--backend", backend], arguments].concat();
        let length = sandbox.run(&compress).bytes().len();
        assert_eq!(method["bytes"], length, "{backend} {arguments:?}");
        let parts = || method["parts"].as_object().unwrap().values().map(number);
        assert_eq!(parts().sum::<f64>(), length as f64, "{method}");
        assert!(parts().all(f64::is_sign_positive), "{method}");
    }
    report
}

/// The text of the page's source lines, and the bits that it shows for each back end.
fn listing(page: &str) -> (String, [f64; 4]) {
    let source = page.split_once(r#"<div id="source">"#).unwrap().1;
    let (mut text, mut bits) = (String::new(), [0.0; 4]);
    for piece in source.split("<script>").next().unwrap().split('<').skip(1) {
        let (tag, after) = piece.split_once('>').unwrap();
        if let Some(costs) = tag.strip_prefix("span data-bits=") {
            for (sum, cost) in bits.iter_mut().zip(costs.trim_matches('"').split(' ')) {
                *sum += cost.parse::<f64>().unwrap();
            }
        }
        match tag.split(' ').next().unwrap() {
            "p" | "span" | "/span" => text += after,
            "/p" => text.push('\n'),
            _ => {}
        }
    }
    let entities = [
        ("&lt;", "<"),
        ("&gt;", ">"),
        ("&quot;", "\""),
        ("&#39;", "'"),
        ("&amp;", "&"),
    ];
    let plain = |text: String, (entity, letter)| text.replace(entity, letter);
    (entities.into_iter().fold(text, plain), bits)
}

#[test]
fn sizes_are_those_of_compress_for_every_kind_of_input() {
    let program = String::from_utf8(pascal(20)).unwrap();
    let wide = ["\u{feff}", &program].concat();
    let mut random = fastrand::Rng::with_seed(1);
    let inputs = [
        ("empty", Vec::new()),
        ("one", b"x".to_vec()),
        ("noise", (0..2000).map(|_| random.u8(..)).collect()),
        ("binary", (0..=255).cycle().take(3000).collect()),
        ("crlf.pas", program.replace('\n', "\r\n").into()),
        (
            "wide.pas",
            wide.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        ),
        ("broken.pas", b"begin ) caf\xe9 := end end".to_vec()),
        ("a.xml", sample("corpus/catalogue.xml")),
        ("a.lam", sample("corpus/arithmetic.lam")),
    ];
    for (name, content) in inputs {
        let sandbox = with(name, &content);
        let report = checked(&sandbox, &[name]);
        assert_eq!(
            (&report["file"], &report["input_bytes"]),
            (&name.into(), &content.len().into())
        );
        let page = sandbox
            .run(&["compare", "--study", "all", "--html", "-", name])
            .text();
        assert!(
            !page.contains("NaN") && page.ends_with("</html>\n"),
            "{name}"
        );
    }
}

#[test]
fn the_options_of_compress_apply() {
    let sandbox = with("a.pas", pascal(200));
    checked(
        &sandbox,
        &["-1", "--prior", "none", "--block-size", "4K", "a.pas"],
    );
    sandbox.write("g.lalrpop", sample("examples/sexp.lalrpop"));
    sandbox.write("a", sample("examples/queue.lisp"));
    let header = |report: Value| number(&named(&report["methods"], "mix")["parts"]["header"]);
    let carried = checked(&sandbox, &["--grammar", "g.lalrpop", "a"]);
    let left_out = checked(
        &sandbox,
        &["--grammar", "g.lalrpop", "--no-embed-grammar", "a"],
    );
    assert!(header(carried) > header(left_out));
}

#[test]
fn the_row_with_no_grammar_is_plain_text() {
    let sandbox = with("a.pas", pascal(20));
    for flag in ["-6", "--format=1", "--prior=none"] {
        let plain = sandbox
            .run(&["-c", flag, "--grammar=text", "a.pas"])
            .bytes();
        let report = json(&sandbox, &[flag, "a.pas"]);
        assert_eq!(report["no_grammar"]["bytes"], plain.len(), "{flag}");
        assert_eq!(report["methods"].as_array().unwrap().len(), BACKENDS.len());
    }
}

#[test]
fn a_tar_counts_and_shows_each_member_in_its_own_grammar() {
    let sandbox = with("a.pas", pascal(20));
    sandbox
        .write("b.json", sample("corpus/settings.json"))
        .write("c", [0, 1, 2].repeat(99));
    sandbox.shell("tar cf all.tar a.pas b.json c").succeeds();
    let count = |report: Value| number(&report["significant_productions"]);
    let apart = count(json(&sandbox, &["a.pas"])) + count(json(&sandbox, &["b.json"]));
    assert_eq!(count(checked(&sandbox, &["all.tar"])), apart);
    let page = sandbox.run(&["compare", "--html", "-", "all.tar"]).text();
    for part in [
        "all.tar: a.pas",
        "all.tar: b.json",
        "<td>pascal: ",
        "<td>json: ",
    ] {
        assert!(page.contains(part), "{part}");
    }
}

#[test]
fn studies_agree_with_the_back_ends() {
    let sandbox = with("a.pas", sample("corpus/prog.pas"));
    let report = json(&sandbox, &["--study", "all", "a.pas"]);
    let bytes = |study: &str, row| number(&named(&report["studies"][study], row)["bytes"]);
    let agrees = |report: &Value, backend, bare: f64| {
        let tree = number(&named(&report["methods"], backend)["parts"]["tree"]);
        assert!(
            (tree - bare).abs() < 2.0,
            "{backend}: {tree} against {bare}"
        );
    };
    agrees(&report, "lpn", bytes("codings", "lpn"));
    agrees(&report, "ppm", bytes("codings", "ppm"));
    assert_eq!(bytes("orders", "0"), bytes("codings", "lpn"));
    assert_eq!(bytes("weights", "0.35"), bytes("codings", "ppm"));
    assert!((bytes("weights", "1") - bytes("escapes", "a")).abs() <= 1.0);
    assert!(bytes("codings", "gpn+gzip") > bytes("codings", "lpn+gzip"));
    for (flag, study, row) in [
        ("--order", "orders", "2"),
        ("--escape", "escapes", "c"),
        ("--ppm-context", "contexts", "nonterminal"),
    ] {
        agrees(
            &json(&sandbox, &[flag, row, "a.pas"]),
            "ppm",
            bytes(study, row),
        );
    }
}

#[test]
fn a_folder_gives_totals_and_a_bad_file_does_not_stop_them() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("src")).unwrap();
    sandbox
        .run(&["compare", "src"])
        .fails(1, "no file to compare");
    sandbox
        .write("src/a.pas", pascal(3))
        .write("src/b.pas", pascal(9));
    let ran = sandbox.run(&["compare", "missing", "src"]);
    let table = String::from_utf8(ran.stdout.clone()).unwrap();
    ran.fails(1, "missing");
    assert!(table.contains("  src/b.pas\n\n2 files: "), "{table}");
    let reports = ["src/a.pas", "src/b.pas"].map(|file| json(&sandbox, &[file]));
    for (key, name) in [
        ("methods", "ppm"),
        ("peers", "gzip"),
        ("peers", "bzip2"),
        ("peers", "xz"),
    ] {
        let sizes = reports
            .iter()
            .map(|report| number(&named(&report[key], name)["bytes"]));
        let row = table.lines().find(|line| line.starts_with(name)).unwrap();
        assert_eq!(
            row.split_whitespace().nth(1).unwrap(),
            sizes.sum::<f64>().to_string()
        );
    }
    assert_eq!(
        sandbox
            .run(&["compare", "--json", "src"])
            .text()
            .lines()
            .count(),
        2
    );
}

#[test]
fn the_page_shows_all_the_text_and_accounts_for_its_bits() {
    let sandbox = with("a.pas", pascal(200));
    let arguments = ["--block-size", "4K", "a.pas"];
    sandbox
        .run(&[&["compare", "--html", "out"], &arguments[..]].concat())
        .succeeds();
    let page = String::from_utf8(sandbox.read("out")).unwrap();
    let (text, bits) = listing(&page);
    assert_eq!(text.as_bytes(), pascal(200));
    assert!(page.contains(r#"data-line="203""#) && !page.contains(r#"data-line="204""#));
    let report = json(&sandbox, &arguments);
    for (backend, bits) in BACKENDS
        .into_iter()
        .zip(bits)
        .filter(|&(name, _)| name != "lambda")
    {
        let method = named(&report["methods"], backend);
        let content = number(&method["bytes"]) - number(&method["parts"]["header"]);
        assert!(
            (bits / 8.0 / content - 1.0).abs() < 0.05,
            "{backend}: {bits} bits in {method}"
        );
    }
}

#[test]
#[cfg(unix)]
fn text_and_names_stay_text() {
    let (name, markup) = (
        "<img src=x>\x1b\".xml",
        "<a b='&amp;'>é</script><script>x()</script></a>",
    );
    let sandbox = with(name, [markup.as_bytes(), b"\x1b\xff\n"].concat());
    let page = sandbox.run(&["compare", "--html", "-", name]).text();
    assert!(!page.contains("<img") && !page.contains('\x1b'));
    assert_eq!(page.matches("<script").count(), 1);
    assert_eq!(listing(&page).0, format!("{markup}\\u{{1b}}\\xff\n"));
    assert!(
        !sandbox
            .run(&["compare", name, name])
            .text()
            .contains('\x1b')
    );
}

#[test]
fn the_page_overwrites_nothing_by_accident() {
    let sandbox = with("a.pas", pascal(1));
    sandbox.write("old", "old");
    sandbox
        .run(&["compare", "--html", "old", "a.pas"])
        .fails(1, "-f");
    sandbox
        .run(&["compare", "-f", "--html", "./a.pas", "a.pas"])
        .fails(1, "same file");
    sandbox
        .run(&["compare", "-f", "--html", "old", "missing"])
        .fails(1, "missing");
    sandbox
        .run(&["compare", "--json", "--html", "new", "a.pas"])
        .fails(2, "--json");
    assert_eq!(
        (sandbox.read("old"), sandbox.read("a.pas")),
        (b"old".into(), pascal(1))
    );
    sandbox
        .run(&["compare", "-f", "--html", "old", "a.pas"])
        .succeeds();
    assert!(sandbox.read("old").starts_with(b"<!DOCTYPE html>"));
    assert_eq!(sandbox.names(), ["a.pas", "old"]);
}
