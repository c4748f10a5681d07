//! Taking one file to its output.

use std::fs::{File, Metadata};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;

use super::{Mode, Run, Target, Task, list};
use crate::cli::failure::{Failure, Outcome, say};
use crate::cli::identity::{Identity, as_file, has_changed, is_system_name};
use crate::cli::input::{self, is_standard};
use crate::cli::output::{IS_INPUT, Output, close};
use crate::cli::sparse::SparseWriter;
use crate::format::{self, Decoder, Encoder, Error, Summary};

pub const BUFFER: usize = 1 << 16;
/// So many bytes tell whether input is an archive.
const MAGIC_LENGTH: usize = 2;

/// Which end of a transfer failed.
pub enum Fault {
    Input(Error),
    Output(io::Error),
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Fault::Input(error)
    }
}

impl Fault {
    pub fn of_reading(error: io::Error) -> Self {
        Fault::Input(error.into())
    }

    /// A lack of memory is not the output's fault, though the encoder reports it on a write.
    fn of_encoding(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::OutOfMemory => Fault::of_reading(error),
            _ => Fault::Output(error),
        }
    }
}

impl Run<'_> {
    pub(super) fn transfer(&self, task: &Task) -> Outcome {
        let path = &*task.input;
        let source = input::open(path)?;
        let before = (source.metadata()).map_err(|error| Failure::at(path, error))?;
        let summary = match &task.target {
            Target::Nowhere => self.convert(task, &source, io::sink())?,
            Target::Standard => self.transfer_to_standard(task, &source)?,
            Target::File(target) => self.transfer_to_file(task, &source, &before, target)?,
        };
        if has_changed(&source, &before) {
            self.warn(path, input::CHANGED);
        }
        self.carried.add(&summary);
        if self.arguments.verbose {
            self.progress.make_way();
            say(list::describe(path, self.mode, &summary));
        }
        Ok(())
    }

    fn leaves_holes(&self) -> bool {
        self.mode == Mode::Decompress && !self.arguments.no_sparse
    }

    fn transfer_to_standard(&self, task: &Task, source: &File) -> Outcome<Summary> {
        let stdout = as_file(&io::stdout())?;
        self.refuse_input_as_output(&task.input, Identity::of(&stdout.metadata()?))?;
        self.refuse_terminal(&stdout)?;
        let writer = SparseWriter::new(&stdout, self.leaves_holes());
        let summary = self.convert(task, source, writer)?;
        close(stdout)?;
        Ok(summary)
    }

    fn transfer_to_file(
        &self,
        task: &Task,
        source: &File,
        before: &Metadata,
        target: &Path,
    ) -> Outcome<Summary> {
        let path = &*task.input;
        let is_file = before.is_file() && !is_standard(path) && !is_system_name(path);
        self.refuse_input_as_output(target, Identity::of_file(target))?;
        let mut output = Output::create(target, self.arguments.force, is_file.then_some(before))?;
        self.refuse_terminal(output.file())?;
        let summary = self.convert(task, source, output.writer(self.leaves_holes()))?;
        if !self.arguments.rm {
            output.commit(false)?;
        } else if let Some(reason) = self.reason_to_keep(path, is_file, &output) {
            output.commit(false)?;
            self.warn(path, reason);
        } else {
            self.replace(path, source, before, output)?;
        }
        Ok(summary)
    }

    fn refuse_input_as_output(&self, path: &Path, output: Option<Identity>) -> Outcome {
        if output.is_some_and(|it| self.inputs.contains(&it) || self.needed.contains(&it)) {
            return Err(Failure::at(path, IS_INPUT));
        }
        Ok(())
    }

    fn refuse_terminal(&self, output: &File) -> Outcome {
        match self.mode {
            Mode::Compress => super::refuse_terminal_output(output),
            _ => Ok(()),
        }
    }

    fn convert(&self, task: &Task, source: &File, mut output: impl Write) -> Outcome<Summary> {
        let converted = match self.mode {
            Mode::Compress => self.compress(&task.input, source, &mut output),
            _ if self.arguments.parts.is_partial() => {
                self.decompress_part(&task.input, source, &mut output)
            }
            _ if self.arguments.force && task.target == Target::Standard => {
                self.decompress_or_copy(source, &mut output)
            }
            _ => self.decompress(source, &mut output),
        };
        // What came before a damaged block counts, even if it ends in a hole.
        let flushed = output.flush().map_err(Fault::Output);
        let converted = converted.and_then(|summary| flushed.map(|()| summary));
        converted.map_err(|fault| match (fault, &task.target) {
            (Fault::Input(error), _) => archive_failure(&task.input, &error),
            (Fault::Output(error), Target::File(target)) => Failure::at(target, error),
            (Fault::Output(error), _) => error.into(),
        })
    }

    fn compress(&self, path: &Path, source: &File, output: impl Write) -> Result<Summary, Fault> {
        let mut options = self.options.clone();
        options.file_name = input::file_name(path).map(Path::to_owned);
        let mut encoder = Encoder::with_options(output, &options).map_err(Fault::Input)?;
        let mut source = BufReader::with_capacity(BUFFER, source);
        // Reading runs ahead of the work, so the bar follows the blocks that are done.
        let mut shown = 0;
        let mut show = |done: u64| {
            self.progress
                .advance(done - std::mem::replace(&mut shown, done))
        };
        while let bytes @ [_, ..] = source.fill_buf().map_err(Fault::of_reading)? {
            let taken = encoder.write(bytes).map_err(Fault::of_encoding)?;
            source.consume(taken);
            show(encoder.summary().content);
        }
        let (_, summary) = encoder.finish_with_summary().map_err(Fault::of_encoding)?;
        show(summary.content);
        Ok(summary)
    }

    /// As `zcat -f`: what does not start as an archive goes through as it is.
    fn decompress_or_copy(&self, source: &File, mut output: impl Write) -> Result<Summary, Fault> {
        let mut start = Vec::new();
        let read = source.take(MAGIC_LENGTH as u64).read_to_end(&mut start);
        // A terminal or a pipe that has ended must not be asked again.
        let has_ended = read.map_err(Fault::of_reading)? < MAGIC_LENGTH;
        let whole = start
            .as_slice()
            .chain(source.take(if has_ended { 0 } else { u64::MAX }));
        if !has_ended && !matches!(format::list(&start[..]), Err(Error::NotAnArchive)) {
            return self.decompress(whole, output);
        }
        let (mut whole, mut summary) =
            (BufReader::with_capacity(BUFFER, whole), Summary::default());
        while let bytes @ [_, ..] = whole.fill_buf().map_err(Fault::of_reading)? {
            let length = bytes.len();
            output.write_all(bytes).map_err(Fault::Output)?;
            whole.consume(length);
            summary.content += length as u64;
            self.progress.advance(length as u64);
        }
        summary.archive = summary.content;
        Ok(summary)
    }

    fn decompress(&self, source: impl Read, output: impl Write) -> Result<Summary, Fault> {
        let mut decoder = Decoder::with_options(source, &self.options);
        self.copy(&mut decoder, u64::MAX, output)?;
        Ok(decoder.into_summary())
    }

    /// Copies at most `most` bytes, and says how many there were.
    pub(super) fn copy(
        &self,
        decoder: &mut Decoder<impl Read>,
        most: u64,
        mut output: impl Write,
    ) -> Result<u64, Fault> {
        let mut shown = decoder.summary().archive;
        let mut rest = decoder.take(most);
        while let bytes @ [_, ..] = rest.fill_buf().map_err(Fault::of_reading)? {
            let length = bytes.len();
            output.write_all(bytes).map_err(Fault::Output)?;
            rest.consume(length);
            let done = rest.get_ref().summary().archive;
            self.progress
                .advance(done - std::mem::replace(&mut shown, done));
        }
        Ok(most - rest.limit())
    }
}

/// Says what is wrong with an archive, and which option would help.
pub fn archive_failure(path: &Path, error: &Error) -> Failure {
    let advice = match error {
        Error::GrammarNeeded { .. } => "; give it with --grammar",
        Error::PriorNeeded { .. } => "; give it with --prior",
        Error::MemoryLimit { .. } => "; raise it with --memory-limit",
        _ => "",
    };
    Failure::at(path, format_args!("{error}{advice}"))
}
