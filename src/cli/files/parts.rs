//! `--range` and `--member`: decompressing a part of an archive.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, BufRead, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;

use clap::Args;

use super::transfer::{BUFFER, Fault};
use super::{Mode, Run, size};
use crate::cli::failure::{Failure, Outcome};
use crate::cli::tarball::members::{self, Extent, problem};
use crate::format::{self, Decoder, Error, Skimmer, Summary};

/// So much of an archive from a pipe is kept in memory. More goes to a temporary file.
const SPOOL: usize = 32 << 20;

#[derive(Args)]
#[command(next_help_heading = HEADING)]
pub struct Parts {
    /// Pack the files and folders as one tar, in the order that compresses best
    #[arg(long, conflicts_with = "rm")]
    pub tar: bool,

    /// With -l, list the members of the tar in an archive: size, tab, path
    #[arg(long)]
    pub members: bool,

    /// With -dc, write only this member of the tar; may be repeated
    #[arg(long, value_name = "PATH", allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["range", "rm"])]
    member: Vec<OsString>,

    /// With -dc, write only these bytes, counted from 0, END excluded; either may be left out
    #[arg(long, value_name = "START:END", value_parser = range, conflicts_with = "rm")]
    range: Option<Range<u64>>,
}

pub const HEADING: &str = "Trees and parts";

fn range(text: &str) -> Result<Range<u64>, &'static str> {
    let expected = "expected a range such as 100:200, 1M: or :4K";
    let (start, end) = text.split_once(':').ok_or(expected)?;
    let bound = |text: &str, default| match text {
        "" => Ok(default),
        _ => size(text).map_err(|_| expected),
    };
    match (bound(start, 0)?, bound(end, u64::MAX)?) {
        (start, end) if start <= end => Ok(start..end),
        _ => Err("the range ends before it starts"),
    }
}

impl Parts {
    /// Whether less than the whole content is asked for.
    pub fn is_partial(&self) -> bool {
        self.range.is_some() || !self.member.is_empty()
    }

    pub fn check(&self, mode: Mode) -> Outcome {
        let message = match mode {
            _ if self.tar && mode != Mode::Compress => {
                "--tar only packs; to extract, use `tar -I synz -xf ARCHIVE`"
            }
            _ if self.members && mode != Mode::List => "--members needs -l",
            Mode::Compress | Mode::List if self.is_partial() => "--member and --range need -dc",
            _ => return Ok(()),
        };
        Err(Failure::Usage(message.into()))
    }
}

pub fn can_seek(mut file: &File) -> bool {
    file.stream_position().is_ok()
}

impl Run<'_> {
    pub(super) fn decompress_part(
        &self,
        path: &Path,
        source: &File,
        output: impl Write,
    ) -> Result<Summary, Fault> {
        match (&self.arguments.parts.range, can_seek(source)) {
            (Some(range), can_seek) => self.write_range(source, range, can_seek, output),
            (None, true) => self.write_members(path, source, output),
            (None, false) => self.write_members(path, spool(source)?, output),
        }
    }

    fn write_range(
        &self,
        source: &File,
        range: &Range<u64>,
        can_seek: bool,
        output: impl Write,
    ) -> Result<Summary, Fault> {
        let mut decoder = Decoder::with_options(source, &self.options);
        if can_seek {
            decoder
                .seek(SeekFrom::Start(range.start))
                .map_err(Fault::of_reading)?;
        }
        decoder.expect(range.clone());
        // Even an empty range must be that of an archive.
        decoder.fill_buf().map_err(Fault::of_reading)?;
        self.copy(&mut decoder, range.end - range.start, output)?;
        Ok(decoder.into_summary())
    }

    /// A member that is missing does not stop the others.
    fn write_members(
        &self,
        path: &Path,
        mut source: impl Read + Seek,
        mut output: impl Write,
    ) -> Result<Summary, Fault> {
        let paths = self.arguments.parts.member.iter();
        let paths: Vec<_> = paths.map(|path| path.as_encoded_bytes()).collect();
        let start = source.stream_position().map_err(Fault::of_reading)?;
        let warn = |error| {
            self.warn(
                path,
                format_args!("later members were not searched: {error}"),
            )
        };
        let contents = members::contents(
            &mut Skimmer::seeking(&mut source, &self.options),
            &paths,
            warn,
        )?;
        source
            .seek(SeekFrom::Start(start))
            .map_err(Fault::of_reading)?;
        let mut decoder = Decoder::with_options(source, &self.options);
        let mut missing: Vec<_> = contents
            .iter()
            .filter_map(|it| it.as_ref().err().cloned())
            .collect();
        for extent in contents.into_iter().flatten().flatten() {
            match extent {
                Extent::Zeros(length) => {
                    io::copy(&mut io::repeat(0).take(length), &mut output)
                        .map_err(Fault::Output)?;
                }
                Extent::Header(at) => self.copy_range(&mut decoder, at..at + 1, io::sink())?,
                Extent::Data(range) => self.copy_range(&mut decoder, range, &mut output)?,
            }
        }
        let Some(last) = missing.pop() else {
            return Ok(decoder.into_summary());
        };
        for cause in missing {
            self.progress.make_way();
            Failure::at(path, cause).report();
        }
        Err(problem(last).into())
    }

    fn copy_range(
        &self,
        decoder: &mut Decoder<impl Read + Seek>,
        range: Range<u64>,
        output: impl Write,
    ) -> Result<(), Fault> {
        let (start, length) = (SeekFrom::Start(range.start), range.end - range.start);
        decoder.seek(start).map_err(Fault::of_reading)?;
        decoder.expect(range);
        match self.copy(decoder, length, output)? < length {
            true => Err(problem("the tar in it ends within a member").into()),
            false => Ok(()),
        }
    }
}

/// A copy of a stream. Which member of a name counts, and what a hard link holds, is known only at
/// its end.
fn spool(mut source: &File) -> Result<impl Read + Seek, Error> {
    let mut start = Vec::new();
    source.take(BUFFER as u64).read_to_end(&mut start)?;
    if let Err(Error::NotAnArchive) = format::blocks(io::Cursor::new(&start)) {
        return Err(Error::NotAnArchive);
    }
    let mut copy = tempfile::spooled_tempfile(SPOOL);
    let copied = io::copy(&mut start.chain(&mut source), &mut copy).and_then(|_| copy.rewind());
    copied.map_err(|error| problem(format_args!("cannot copy it to a temporary file: {error}")))?;
    Ok(copy)
}
