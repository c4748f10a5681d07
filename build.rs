//! Turns each `grammars/NAME.lalrpop` into a built-in language: LALRPOP makes its parser's tables,
//! and its lexer is an automaton as for a grammar that is loaded at run time. Both are data.
//! The grammars of format 1, in `grammars/frozen/`, are built likewise where
//! they differ from those. `src/syntax/builtin.rs` includes the result.

#[path = "build/frozen.rs"]
mod frozen;
#[path = "build/parser.rs"]
mod parser;

use std::collections::HashMap;
use std::error::Error;
use std::ffi::OsString;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

use synz_grammar as grammar;
use synz_syntax::{Automata, Dfa};

use grammar::compiled::{self, Compiled};
use grammar::image::Image;
use grammar::{Detection, Mistake};

type Fallible<T = ()> = Result<T, Box<dyn Error>>;

fn main() -> ExitCode {
    println!("cargo::rerun-if-changed=grammars");
    match build() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

fn build() -> Fallible {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let folder = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("grammars");
    frozen::embed(&folder.join("frozen"), &out.join("frozen.rs"))?;
    let mut built = HashMap::new();
    let mut code = String::new();
    for (list, folder) in [
        ("CURRENT", folder.clone()),
        ("FORMAT_1", folder.join("frozen")),
    ] {
        let (mut entries, mut defaults) = (Vec::new(), 0);
        for file in files_in(&folder, "lalrpop")? {
            let key = (file.file_name().map(OsString::from), fs::read(&file)?);
            if !built.contains_key(&key) {
                let detection = language(&file, built.len(), &out, &mut code)
                    .map_err(|error| format!("{}: {error}", file.display()))?;
                built.insert(key.clone(), (built.len(), detection.is_default));
            }
            let (number, is_default) = built[&key];
            entries.push(format!("&BUILTIN_{number}"));
            defaults += usize::from(is_default);
        }
        if defaults != 1 {
            return Err("exactly one grammar must have the directive `//@ default`".into());
        }
        writeln!(
            code,
            "static {list}: &[&Builtin] = &[{}];",
            entries.join(", ")
        )?;
    }
    Ok(fs::write(out.join("builtins.rs"), code)?)
}

/// The files with this ending, in the order of their names.
fn files_in(folder: &Path, ending: &str) -> Fallible<Vec<PathBuf>> {
    let mut files =
        (fs::read_dir(folder)?.map(|entry| Ok(entry?.path()))).collect::<Fallible<Vec<_>>>()?;
    files.retain(|file| file.extension().is_some_and(|its| its == ending));
    files.sort();
    Ok(files)
}

/// Appends to `code` the static item of one built-in.
fn language(file: &Path, number: usize, out: &Path, code: &mut String) -> Fallible<Detection> {
    let name = file.file_stem().and_then(|stem| stem.to_str());
    let name = name.ok_or("the name is not UTF-8")?;
    let source = fs::read_to_string(file)?;
    let explain = |mistakes| explain(mistakes, &source);
    let mut definition = grammar::read(&source).map_err(explain)?;
    let directives = grammar::interpret(&mut definition).map_err(explain)?;
    let detection = directives.detection.clone();

    let matcher = Automata::new(&definition, &directives.lexing).map_err(|it| explain(vec![it]))?;
    let content = Dfa::of_patterns(&detection.content).ok_or("its `content` is too large")?;
    let (tables, starts) =
        parser::generate(&definition, &out.join(format!("{name}_{number}.lalrpop")))?;
    let (fingerprint, mut image) = (definition.grammar.fingerprint(), Vec::new());
    Compiled::new(definition, directives, tables, &starts).put(&mut image);
    matcher.put(&mut image);
    let mut signs = Vec::new();
    content.put(&mut signs);
    let content_file = out.join(format!("{name}_{number}.content"));
    fs::write(&content_file, signs)?;
    let image_file = out.join(format!("{name}_{number}.image"));
    fs::write(&image_file, image)?;
    let prior = match file.with_extension("prior") {
        prior if prior.exists() => format!("Some(include_bytes!({prior:?}))"),
        _ => "None".into(),
    };

    let Detection {
        endings,
        names,
        yields,
        is_default,
        is_fallback,
        ..
    } = &detection;
    writeln!(
        code,
        "static BUILTIN_{number}: Builtin = Builtin {{
            name: {name:?},
            endings: &{endings:?},
            names: &{names:?},
            yields: {yields},
            is_default: {is_default},
            is_fallback: {is_fallback},
            content: include_bytes!({content_file:?}),
            image: include_bytes!({image_file:?}),
            prior: {prior},
            fingerprint: {fingerprint},
            language: OnceLock::new(),
        }};"
    )?;
    Ok(detection)
}

fn explain(mistakes: Vec<Mistake>, source: &str) -> String {
    let lines = mistakes.into_iter().flat_map(|mistake| {
        let line = 1 + source[..mistake.span.start].matches('\n').count();
        [format!("line {line}: {mistake}")]
            .into_iter()
            .chain(mistake.notes)
    });
    lines.collect::<Vec<_>>().join("\n")
}
