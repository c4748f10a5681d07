//! `synz compare`: what each back end makes of a file, and where the bits go.
//!
//! `measure` runs the back ends and the `peer`s, `study` adds Tarhio's experiments on the bare
//! tree, and `table`, `json` and `page` show the result.

mod json;
mod measure;
mod page;
mod peer;
mod study;
mod table;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::failure::{Failure, Outcome, for_each};
use super::files::{Coding, Progress};
use super::input;
use super::output::Destination;
use crate::format::Options;
use measure::{Measured, Observer};
use page::Page;
use study::Study;

pub const EXAMPLES: &str = "\
Examples:
  synz compare unit.pas                    Each back end, by part, beside gzip, bzip2 and xz
  synz compare -9 src                      The files of a folder, and their totals
  synz compare --study all unit.pas        Also Tarhio's experiments on the tree
  synz compare --html cost.html unit.pas   The source, coloured by what each token cost";

#[derive(Args)]
pub struct Compare {
    /// Files or folders; with none, or with -, standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Print one line of JSON for each file
    #[arg(long, conflicts_with = "html")]
    json: bool,

    /// Write one page, with the source coloured by cost, to this file
    #[arg(long, value_name = "OUT")]
    html: Option<PathBuf>,

    /// Overwrite OUT
    #[arg(short, long, requires = "html")]
    force: bool,

    /// Also code the tree alone in these ways, as in Tarhio's paper
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    study: Vec<Study>,

    #[command(flatten)]
    coding: Coding,
}

impl Compare {
    pub fn run(self) -> Outcome {
        let options = self.coding.options()?;
        let files = input::walk(&input::or_standard(&self.files));
        if files.is_empty() {
            return Err(Failure::new("there is no file to compare"));
        }
        match &self.html {
            Some(out) => self.write_page(files, &options, out),
            None if self.json => self.measure_each(files, &options, &mut (), |path, measured| {
                writeln!(io::stdout(), "{}", json::line(path, &measured))
            }),
            None => self.print_tables(files, &options),
        }
    }

    fn print_tables(&self, files: Vec<Outcome<PathBuf>>, options: &Options) -> Outcome {
        let (has_several, mut total) = (files.len() > 1, Measured::default());
        let outcome = self.measure_each(files, options, &mut (), |_, measured| {
            if has_several {
                let line = table::line(&measured, total.files == 0);
                io::stdout().write_all(line.as_bytes())?;
            }
            total.add(measured);
            Ok(())
        });
        if total.files > 0 {
            let gap = if has_several { "\n" } else { "" };
            write!(io::stdout(), "{gap}{}", table::report(&total))?;
        }
        outcome
    }

    fn write_page(&self, files: Vec<Outcome<PathBuf>>, options: &Options, out: &Path) -> Outcome {
        let inputs = files.iter().flatten().chain(self.coding.files());
        let destination = Destination::open(Some(out), self.force, inputs)?;
        let (mut page, mut all) = (Page::default(), Vec::new());
        let outcome = self.measure_each(files, options, &mut page, |_, measured| {
            all.push(measured);
            Ok(())
        });
        if !all.is_empty() {
            destination.write(page.finish(all).as_bytes())?;
        }
        outcome
    }

    fn measure_each(
        &self,
        files: Vec<Outcome<PathBuf>>,
        options: &Options,
        observer: &mut impl Observer,
        mut report: impl FnMut(&Path, Measured) -> io::Result<()>,
    ) -> Outcome {
        let (studies, progress) = (Study::chosen(&self.study), Progress::new(None, false));
        for_each(files, |path| {
            let measured = path
                .and_then(|path| Ok((measure::file(&path, options, &studies, observer)?, path)));
            progress.make_way();
            let (measured, path) = measured?;
            progress.advance(measured.input_bytes);
            Ok(report(&path, measured)?)
        })
    }
}

/// The line that `--json` prints for a file with this content.
pub fn json_line(
    path: &Path,
    content: Vec<u8>,
    options: &Options,
    studies: &[String],
) -> Outcome<String> {
    let named = |name: &String| {
        Study::from_str(name, false)
            .map_err(|_| Failure::Usage(format!("there is no study `{name}`")))
    };
    let studies = Study::chosen(&studies.iter().map(named).collect::<Outcome<Vec<_>>>()?);
    let measured = measure::of_content(path, content, options, &studies, &mut ())?;
    Ok(json::line(path, &measured).to_string())
}
