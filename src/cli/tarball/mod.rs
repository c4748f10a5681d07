//! Tars as the commands see them: packing a tree with `--tar`, and finding members in any archive.
//!
//! ```text
//! --tar:  tree -> likeness -> order -> write
//! --members, --member:  members -> sparse_map
//! ```

mod likeness;
pub mod members;
mod order;
mod sparse_map;
mod tree;
mod write;

use std::fs::File;
use std::io;
use std::path::Path;

use self::tree::{Entry, Own};
use super::failure::{Failure, Outcome, name_of, say};
use super::files::{Arguments, CarriedShare, Mode, Progress, describe, refuse_terminal_output};
use super::identity::{Identity, as_file};
use super::input::{self, is_standard};
use super::output::{IS_INPUT, Output, close};
use super::signals;
use crate::format::{self, Encoder, Options};

/// Where a file that cannot be packed is reported. The others are still packed.
pub struct Report {
    progress: Progress,
    is_quiet: bool,
    has_failed: bool,
}

impl Report {
    fn fail(&mut self, path: &Path, cause: impl std::fmt::Display) {
        self.progress.make_way();
        Failure::at(path, cause).report();
        self.has_failed = true;
    }

    fn warn(&self, path: &Path, remark: &str) {
        if !self.is_quiet {
            self.progress.make_way();
            say(format_args!("{}: warning: {remark}", name_of(path)));
        }
    }
}

/// `synz --tar`.
pub fn pack(arguments: &Arguments, options: &Options) -> Outcome {
    let target = arguments.output.as_deref().filter(|it| !is_standard(it));
    check_usage(arguments, target)?;
    let stdout = as_file(&io::stdout())?;
    let own = match target {
        Some(target) => Own::at(target),
        None => Own::Open(Identity::of(&stdout.metadata()?)),
    };
    signals::watch();
    let mut report = Report {
        progress: Progress::new(None, true),
        is_quiet: arguments.quiet,
        has_failed: false,
    };
    // The temporary file is made after this, so it is not found, nor does it change a folder's time.
    let entries = tree::find(&arguments.files, &own, &mut report);
    if entries.is_empty() && report.has_failed {
        return Err(Failure::Reported);
    }
    let output = target.map(|path| Output::create(path, arguments.force, None));
    let output = output.transpose()?;
    let file = output.as_ref().map_or(&stdout, Output::file);
    refuse_terminal_output(file)?;
    let encoder = Encoder::with_options(file, options).map_err(Failure::new)?;
    let written = write_all(&entries, encoder, options, &mut report);
    report.progress = Progress::new(None, true);
    let summary = written.map_err(|error| match target {
        Some(target) => Failure::at(target, error),
        None => error.into(),
    })?;
    match output {
        Some(output) => output.commit(false)?,
        None => close(stdout)?,
    }
    if arguments.verbose {
        let name = target.unwrap_or(Path::new("standard output"));
        say(describe(name, Mode::Compress, &summary));
    }
    if !arguments.quiet && options.has_loaded_grammar() {
        let share = CarriedShare::default();
        share.add(&summary);
        share.warn();
    }
    match report.has_failed {
        true => Err(Failure::new(
            "the archive lacks the files that could not be read",
        )),
        false => Ok(()),
    }
}

fn write_all(
    entries: &[Entry],
    encoder: Encoder<&File>,
    options: &Options,
    report: &mut Report,
) -> io::Result<format::Summary> {
    let total = entries.iter().map(Entry::length_in_tar).sum();
    report.progress = Progress::new(Some(total), report.is_quiet);
    let block_size = format::block_size(&format::fitted(options)) as u64;
    let order = order::arrange(entries, total > block_size);
    write::tar(order.iter().map(|&it| &entries[it]), encoder, report)
}

fn check_usage(arguments: &Arguments, target: Option<&Path>) -> Outcome {
    let files = &arguments.files;
    if files.is_empty() || files.iter().any(|path| input::is_standard(path)) {
        return Err(Failure::Usage(
            "--tar takes the names of files and folders".into(),
        ));
    }
    if arguments.output.is_none() && !arguments.stdout {
        return Err(Failure::Usage("--tar needs -o OUT, or -c".into()));
    }
    let output = match target {
        Some(target) => Identity::of_file(target),
        None => Identity::of(&as_file(&io::stdout())?.metadata()?),
    };
    let mut inputs = files.iter().chain(arguments.coding.files());
    match inputs.find(|it| output.is_some() && Identity::of_file(it) == output) {
        Some(input) => Err(Failure::at(input, IS_INPUT)),
        None => Ok(()),
    }
}
