//! What `-l` and `-v` say about an archive.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use indexmap::IndexSet;

use super::parts::can_seek;
use super::transfer::Fault;
use super::{Mode, archive_failure, refuse_terminal_input};
use crate::cli::failure::{Outcome, for_each, name_of, printable};
use crate::cli::input;
use crate::cli::tarball;
use crate::format::{self, Options, Skimmer, Summary};

/// Lists from the blocks' headers, without decoding their content.
pub fn run(files: Vec<Outcome<PathBuf>>, verbose: bool) -> Outcome {
    let mut stdout = io::stdout().lock();
    let (mut total, mut listed) = (Summary::default(), 0);
    let outcome = for_each(files, |path| {
        let path = path?;
        refuse_terminal_input(&path)?;
        let summary =
            format::list(input::open(&path)?).map_err(|error| archive_failure(&path, &error))?;
        if listed == 0 {
            let titles = [
                "compressed",
                "original",
                "ratio",
                "blocks",
                "back end",
                "grammar",
                "name",
            ];
            write_row(&mut stdout, titles.map(String::from))?;
        }
        write_row(&mut stdout, row(&summary, name_of(&path)))?;
        if verbose {
            for &version in &summary.versions {
                writeln!(stdout, "  format {}", version as u8)?;
            }
            for need in &summary.needs {
                writeln!(stdout, "  needs {need}")?;
            }
        }
        listed += 1;
        total.archive += summary.archive;
        total.content += summary.content;
        total.blocks += summary.blocks;
        Ok(())
    });
    if listed > 1 {
        write_row(&mut stdout, row(&total, format!("({listed} files)")))?;
    }
    outcome
}

/// The manifests of format 1 have no checksum, so as much is decoded as takes about a second.
pub const QUICK_TO_CHECK: u64 = 2 << 20;

/// `-l --members`.
pub fn members(files: Vec<Outcome<PathBuf>>, options: &Options) -> Outcome {
    for_each(files, |path| {
        let path = path?;
        refuse_terminal_input(&path)?;
        let (file, mut stdout) = (input::open(&path)?, io::BufWriter::new(io::stdout().lock()));
        let mut archive = match can_seek(&file) {
            true => Skimmer::seeking(&file, options),
            false => Skimmer::new(&file, options),
        };
        archive.checked_length = QUICK_TO_CHECK;
        let listed = tarball::members::for_each(&mut archive, |member| {
            let line = writeln!(stdout, "{}\t{}", member.size, printable(&member.path));
            line.map_err(Fault::Output)
        });
        stdout.flush()?;
        listed.map_err(|fault| match fault {
            Fault::Input(error) => archive_failure(&path, &error),
            Fault::Output(error) => error.into(),
        })
    })
}

fn row(summary: &Summary, name: String) -> [String; 7] {
    [
        summary.archive.to_string(),
        summary.content.to_string(),
        ratio(summary),
        summary.blocks.to_string(),
        joined(&summary.methods),
        joined(&summary.grammars),
        name,
    ]
}

fn write_row(to: &mut impl Write, cells: [String; 7]) -> io::Result<()> {
    let [archive, content, ratio, blocks, methods, grammars, name] = cells;
    writeln!(
        to,
        "{archive:>12} {content:>13} {ratio:>6} {blocks:>6}  {methods:<9} {grammars:<9} {name}"
    )
}

fn ratio(summary: &Summary) -> String {
    match summary.content {
        0 => "-".into(),
        content => format!("{:.3}", summary.archive as f64 / content as f64),
    }
}

fn joined(names: &IndexSet<impl AsRef<[u8]>>) -> String {
    let names: Vec<_> = names.iter().map(printable).collect();
    if names.is_empty() {
        "-".into()
    } else {
        names.join(",")
    }
}

/// The message of `-v` for one file.
pub fn describe(path: &Path, mode: Mode, summary: &Summary) -> String {
    let name = name_of(path);
    let sizes = match mode {
        Mode::Compress => format!("{} -> {} bytes", summary.content, summary.archive),
        Mode::Test => format!("ok, {} -> {} bytes", summary.archive, summary.content),
        _ => format!("{} -> {} bytes", summary.archive, summary.content),
    };
    let (grammars, methods) = (joined(&summary.grammars), joined(&summary.methods));
    let ratio = ratio(summary);
    let mut text =
        format!("{name}: {sizes}, ratio {ratio}, grammar {grammars}, back end {methods}");
    let recovery = &summary.recovery;
    for place in &recovery.places {
        let member = place
            .member
            .as_ref()
            .map(|member| format!("({})", printable(member)));
        let (member, message) = (member.unwrap_or_default(), printable(&place.message));
        let _ = write!(
            text,
            "\n  {name}{member}:{}:{}: {message}",
            place.line, place.column
        );
    }
    if !recovery.places.is_empty() {
        let (recovered, tokens) = (recovery.recovered_tokens, recovery.tokens);
        let _ = write!(text, "\n  recovery took {recovered} of {tokens} tokens");
    }
    for line in &recovery.advice {
        let _ = write!(text, "\n  {line}");
    }
    text
}
