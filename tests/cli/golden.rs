//! What has been released: archives that must decode for ever, and the sizes of the samples in
//! format 1.
//!
//! `tools/freeze` sets `SYNZ_FREEZE`, and these tests then write what is missing before they check.
#![cfg(unix)]

use std::collections::BTreeSet;
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use synz::internal::Catalogue;
use synz::{Backend, Options, Version};

use crate::support::{Sandbox, project_file};

/// A line for each archive: its name, the length and CRC-32 of its content, and the command that
/// prints the content.
const CONTENTS: &str = "corpus/archives/contents.txt";
const SIZES: &str = "corpus/archives/sizes.txt";

fn is_freezing() -> bool {
    std::env::var_os("SYNZ_FREEZE").is_some()
}

/// The files at the top of `corpus/`, in the order of their names.
fn samples() -> Vec<PathBuf> {
    let entries = fs::read_dir(project_file("corpus")).unwrap();
    let mut files: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| file.is_file() && !file.ends_with("README.md"));
    files.sort();
    files
}

/// The name of the largest sample in a built-in language.
fn sample(language: &str) -> String {
    let detected = |file: &PathBuf| Catalogue::Format1.detect(Some(file), &fs::read(file).unwrap());
    let own = samples()
        .into_iter()
        .filter(|file| detected(file).name() == language);
    let largest = own.max_by_key(|file| fs::metadata(file).unwrap().len());
    let file = largest.unwrap_or_else(|| panic!("corpus/ has no sample of {language}"));
    format!("../{}", file.file_name().unwrap().display())
}

/// Runs a line of `sh` in the folder of the archives, and gives what it prints.
fn shell(line: &str) -> Vec<u8> {
    let folder = project_file("corpus/archives");
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("sh");
    let output = command
        .current_dir(folder)
        .args(["-ec", line])
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{line}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    output.stdout
}

/// An archive that should exist, in commands that print the content, turn it into the archive, and
/// turn that back.
struct Case {
    name: String,
    content: String,
    encode: String,
    decode: String,
}

impl Case {
    fn new(name: &str, content: &str, flags: &str) -> Case {
        Case {
            name: format!("{name}.synz"),
            content: content.into(),
            encode: format!("synz --format 1 {flags}"),
            decode: "synz -d".into(),
        }
    }

    fn of_sample(name: &str, language: &str, flags: &str) -> Case {
        let content = format!("cat {}", sample(language));
        Case::new(name, &content, &format!("--grammar {language} {flags}"))
    }

    /// Decoding takes `flags`, which name a file that `prepare` makes once.
    fn needing(mut self, flags: &str, prepare: &str) -> Case {
        self.content = format!("{prepare} >&2; {}", self.content);
        self.encode = format!("{} {flags}", self.encode);
        self.decode = format!("synz -d {flags}");
        self
    }
}

fn cases() -> Vec<Case> {
    let mut cases = Vec::new();
    let numbers = fs::read_to_string(project_file("grammars/numbers.txt")).unwrap();
    let lines = numbers.lines().filter(|line| !line.starts_with('#'));
    let grammars: Vec<Vec<_>> = lines.map(|line| line.split(' ').collect()).collect();
    for level in ["-1", "-6", "-9"] {
        for line in &grammars {
            let name = format!("grammar-{}-{}{level}", line[0], line[1]);
            cases.push(Case::of_sample(&name, line[1], level));
        }
        let flags = format!("{level} --prior none");
        cases.push(Case::of_sample(
            &format!("no-prior{level}"),
            "pascal",
            &flags,
        ));
    }
    for backend in ["lpn", "ppm", "lambda"] {
        for language in ["pascal", "xml", "lambda"] {
            let flags = format!("--backend {backend}");
            cases.push(Case::of_sample(
                &format!("backend-{backend}-{language}"),
                language,
                &flags,
            ));
        }
    }
    for (escape, item) in [
        ("a", "production"),
        ("c", "nonterminal-branch"),
        ("d", "nonterminal"),
    ] {
        let flags = format!("--backend ppm --order 3 --escape {escape} --ppm-context {item}");
        cases.push(Case::of_sample(&format!("ppm-{escape}"), "pascal", &flags));
    }
    cases.extend(container_cases());
    cases.extend(synz::internal::Scheme::ALL.map(|scheme| scheme_case(scheme.name())));
    cases
}

fn container_cases() -> Vec<Case> {
    let (pascal, xml) = (sample("pascal"), sample("xml"));
    let binary = "seq 3000 | tr '0-9' '\\000-\\011'";
    // Near calls, ten bytes apart, that all go to one place.
    let calls = "for n in $(seq 0 24); do printf \"\\\\350\\\\$(printf %o $((250-10*n)))\\\\0\\\\0\\\\0fill \"; done";
    let tar = |format| {
        let long = "a-long-folder-name/".repeat(6);
        let lay_out =
            format!("mkdir -p $t/{long}; cp {pascal} {xml} $t; {binary} >$t/{long}b; ln -s b $t/l");
        let flags = format!("--format={format} --owner=user:1000 --group=users:100");
        format!("t=$(mktemp -d); {lay_out}; tar {flags} -C $t -c .; rm -r $t")
    };
    let lisp = "cat ../../examples/queue.lisp";
    let keep_grammar = "test -e own.lalrpop || cp ../../examples/sexp.lalrpop own.lalrpop";
    let train = "test -e own.prior || synz train --format 1 --grammar pascal -o own.prior ../*.pas ../*.pas";
    vec![
        Case::new("empty", "true", ""),
        Case::new("stored", "printf '\\377\\1x\\200'", ""),
        Case::new("binary", binary, ""),
        Case::new("binary-x86", calls, ""),
        Case::new(
            "blocks",
            &format!("cat {xml} {xml} {xml}"),
            "--block-size 4K",
        ),
        Case::new("line-ends", &format!("sed '5,$s/$/\\r/' {pascal}"), ""),
        Case::new(
            "utf-16",
            &format!("sed 's/$/\\r/' {xml} | iconv -f latin1 -t utf-16"),
            "",
        ),
        Case::new("tar-gnu", &tar("gnu"), ""),
        Case::new("tar-pax", &tar("posix"), "--backend lambda"),
        Case::new(
            "carried-grammar",
            lisp,
            "--grammar ../../examples/sexp.lalrpop",
        ),
        Case::new("absent-grammar", lisp, "--no-embed-grammar")
            .needing("--grammar own.lalrpop", keep_grammar),
        Case::of_sample("own-prior", "pascal", "").needing("--prior own.prior", train),
    ]
}

/// Terms are compared in Tromp's code, so the way they are printed is free to change. `gram-opt`
/// keeps only the meaning, so they are expanded first.
fn scheme_case(scheme: &str) -> Case {
    let term = r"let two = \f x. f (f x); ab = \x. a (b x) in two (two ab) (g (two a e) (ab e))";
    let normal = "synz lambda expand --to term - | synz lambda encode --scheme tromp -";
    Case {
        name: format!("scheme-{scheme}.bits"),
        content: format!("printf %s '{term}' | {normal}"),
        encode: format!("printf %s '{term}' | synz lambda encode --scheme {scheme} -"),
        decode: format!("synz lambda decode - | {normal}"),
    }
}

fn describe(content: &[u8]) -> String {
    format!("{} {:08x}", content.len(), crc32fast::hash(content))
}

fn write_missing(contents: &mut String) {
    let folder = project_file("corpus/archives");
    fs::create_dir_all(&folder).unwrap();
    for Case {
        name,
        content,
        encode,
        decode,
    } in cases()
    {
        if !contents
            .lines()
            .any(|line| line.starts_with(&format!("{name} ")))
        {
            let scratch = Sandbox::new();
            let content = shell(&content);
            let file = scratch.write("content", &content).path("content");
            fs::write(folder.join(&name), shell(&format!("({encode}) <{file:?}"))).unwrap();
            writeln!(contents, "{name} {} {decode}", describe(&content)).unwrap();
            fs::write(project_file(CONTENTS), &contents).unwrap();
        }
    }
}

#[test]
fn every_released_archive_decodes() {
    let mut contents = fs::read_to_string(project_file(CONTENTS)).unwrap_or_default();
    if is_freezing() {
        write_missing(&mut contents);
    }
    let mut listed = BTreeSet::new();
    for line in contents.lines() {
        let [name, length, checksum, decode] = line.splitn(4, ' ').collect::<Vec<_>>()[..] else {
            panic!("{CONTENTS} has the line {line:?}");
        };
        let content = shell(&format!("({decode}) <{name}"));
        assert_eq!(describe(&content), format!("{length} {checksum}"), "{name}");
        listed.insert(name);
    }
    for Case { name, .. } in cases() {
        assert!(
            listed.contains(&*name),
            "{name} is missing: run tools/freeze"
        );
    }
}

fn sizes_of(file: &Path) -> String {
    let content = fs::read(file).unwrap();
    let options = Options::new().format(Version::One).file_name(file);
    let levels = [1, 6, 9].map(|level| options.clone().level(level));
    let backends =
        [Backend::Lpn, Backend::Ppm, Backend::Lambda].map(|it| options.clone().backend(it));
    let mut row = format!(
        "{:<24} {:>7}",
        file.file_name().unwrap().display(),
        content.len()
    );
    for options in levels.iter().chain(&backends) {
        let archive = options.compress(&content).unwrap();
        assert!(
            synz::decompress(&archive).unwrap() == content,
            "{file:?} with {options:?}"
        );
        write!(row, " {:>7}", archive.len()).unwrap();
    }
    row + "\n"
}

#[test]
fn the_samples_compress_to_their_recorded_sizes() {
    let titles = ["bytes", "-1", "-6", "-9", "lpn", "ppm", "lambda"].map(|it| format!(" {it:>7}"));
    let mut table = format!("{:<24}{}\n", "file", titles.concat());
    table.extend(samples().iter().map(|file| sizes_of(file)));
    if is_freezing() {
        fs::create_dir_all(project_file("corpus/archives")).unwrap();
        fs::write(project_file(SIZES), &table).unwrap();
    }
    let recorded = fs::read_to_string(project_file(SIZES)).unwrap_or_default();
    assert!(
        table == recorded,
        "the sizes were\n{recorded}\nand are\n{table}\nIf that is meant, run tools/freeze"
    );
}
