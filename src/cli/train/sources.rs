//! The files to train on: those that are named, those in folders, and the members of tars.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::cli::failure::{Failure, Outcome};
use crate::cli::input;
use crate::format::{RECORD, is_tar};

pub struct Source {
    /// The file that is read.
    path: Rc<Path>,
    /// What has come from it, if it can be read only once.
    copy: Option<Rc<File>>,
    member: Option<(PathBuf, Range<u64>)>,
}

impl Source {
    /// The name from which a grammar can be guessed.
    pub fn name(&self) -> Option<&Path> {
        match &self.member {
            Some((name, _)) => Some(name),
            None => input::file_name(&self.path),
        }
    }

    pub fn read_start(&self, most: usize) -> Outcome<Vec<u8>> {
        let range = self.member.as_ref().map_or(0..u64::MAX, |it| it.1.clone());
        let (file, mut start) = (self.open()?, Vec::new());
        let length = (range.end - range.start).min(most as u64);
        let sought = (&*file).seek(SeekFrom::Start(range.start));
        let read = sought.and_then(|_| (&*file).take(length).read_to_end(&mut start));
        read.map_err(|error| Failure::at(&self.path, error))?;
        Ok(start)
    }

    fn open(&self) -> Outcome<Rc<File>> {
        let open = || input::open(&self.path).map(Rc::new);
        self.copy.clone().map_or_else(open, Ok)
    }

    fn members(&self, mut file: &File) -> io::Result<Vec<Source>> {
        file.rewind()?;
        let mut members = Vec::new();
        for entry in tar::Archive::new(file).entries_with_seek()? {
            let entry = entry?;
            let (name, start) = (entry.path_bytes(), entry.raw_file_position());
            let name = PathBuf::from(&*String::from_utf8_lossy(&name));
            members.extend(entry.header().entry_type().is_file().then(|| Source {
                path: self.path.clone(),
                copy: self.copy.clone(),
                member: Some((name, start..start.saturating_add(entry.size()))),
            }));
        }
        Ok(members)
    }
}

/// `paths` are the files found for the `named` ones. In a folder, a tar is known by its ending. Of a
/// stream that is no tar, at most `most` bytes are read.
pub fn find(paths: &[PathBuf], named: &[PathBuf], most: usize) -> Outcome<Vec<Source>> {
    let named: std::collections::HashSet<_> = named.iter().collect();
    let mut sources = Vec::new();
    for path in paths {
        let fail = |error| Failure::at(path, error);
        let is_named = named.contains(path);
        let mut source = Source {
            path: path.as_path().into(),
            copy: None,
            member: None,
        };
        if is_named && (input::is_standard(path) || !path.is_file()) {
            source.copy = Some(copy_of(input::open(path)?, most).map_err(fail)?.into());
        }
        let may_be_tar = is_named || path.extension().is_some_and(|it| it == "tar");
        if may_be_tar && is_tar(&source.read_start(RECORD)?) {
            sources.extend(source.members(&*source.open()?).map_err(fail)?);
        } else {
            sources.push(source);
        }
    }
    Ok(sources)
}

fn copy_of(stream: File, most: usize) -> io::Result<File> {
    let (mut copy, mut start) = (tempfile::tempfile()?, Vec::new());
    (&stream).take(RECORD as u64).read_to_end(&mut start)?;
    copy.write_all(&start)?;
    if start.len() == RECORD {
        let rest = if is_tar(&start) {
            u64::MAX
        } else {
            most as u64
        };
        io::copy(&mut stream.take(rest), &mut copy)?;
    }
    Ok(copy)
}
