//! `--rm`: removing a source only when that is safe.

use std::fs::{self, File, Metadata};
use std::io::{self, BufRead, Read, Seek};
use std::path::Path;

use super::transfer::BUFFER;
use super::{Mode, Run};
use crate::cli::failure::{Failure, Outcome};
use crate::cli::identity::{Identity, hard_links, has_changed};
use crate::cli::output::Output;
use crate::format::{Decoder, Error};

const CHANGED: &str = "kept, since it changed while it was read";

impl Run<'_> {
    /// Why `--rm` leaves this source, if it does. `is_file` says that it has a name of its own.
    pub(super) fn reason_to_keep(
        &self,
        path: &Path,
        is_file: bool,
        output: &Output,
    ) -> Option<&'static str> {
        if Identity::of_file(path).is_some_and(|it| self.needed.contains(&it)) {
            return Some("--rm keeps the grammar and the prior, which archives may need");
        }
        (!is_file || !output.is_regular())
            .then_some("--rm removes only a regular file whose output is a regular file")
    }

    /// Checks and commits the output, and removes the source, which was as `before` when it was
    /// opened.
    pub(super) fn replace(
        &self,
        path: &Path,
        source: &File,
        before: &Metadata,
        output: Output,
    ) -> Outcome {
        if self.mode == Mode::Compress {
            let verified = self.verify(source, output.file());
            verified.map_err(|error| match error {
                _ if has_changed(source, before) => Failure::at(path, CHANGED),
                Error::Io(_) | Error::MemoryLimit { .. } => Failure::at(
                    path,
                    format_args!("kept, since its archive could not be checked: {error}"),
                ),
                _ => Failure::at(
                    path,
                    format_args!("kept, since its archive failed the check: {error}"),
                ),
            })?;
        }
        output.commit(true)?;
        // Someone may have written to the source, or put another file in its place.
        let now = fs::metadata(path).map_err(|error| Failure::at(path, error))?;
        if Identity::of(&now) != Identity::of(before) || has_changed(source, before) {
            return Err(Failure::at(path, CHANGED));
        }
        let is_link = path.is_symlink();
        let removed = fs::remove_file(path);
        removed.map_err(|error| Failure::at(path, format_args!("not removed: {error}")))?;
        let remark = match (is_link, hard_links(&now)) {
            (true, _) => "--rm removed a symbolic link; the file that it points to remains",
            (_, 2..) => "--rm removed one of several hard links; the content remains at the others",
            _ => return Ok(()),
        };
        self.warn(path, remark);
        Ok(())
    }

    /// Decodes the archive as it stands in its file, and holds it against the source.
    fn verify(&self, mut source: &File, mut archive: &File) -> Result<(), Error> {
        source.rewind()?;
        archive.rewind()?;
        let mut decoder = Decoder::with_options(archive, &self.options);
        let mut original = Vec::new();
        loop {
            let decoded = decoder.fill_buf()?;
            let decoded = &decoded[..decoded.len().min(BUFFER)];
            original.clear();
            source
                .take(decoded.len().max(1) as u64)
                .read_to_end(&mut original)?;
            if original != decoded {
                return Err(
                    io::Error::other("it differs from the file, which may have changed").into(),
                );
            }
            if original.is_empty() {
                return Ok(());
            }
            decoder.consume(original.len());
        }
    }
}
