//! Finding and reading the files that a command names. `-` is standard input.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::failure::{Failure, Outcome, name_of, say};
use super::identity::{as_file, has_changed};

/// The most that a command reads when it needs a file whole. Offsets in a tree have 32 bits.
const LARGEST_WHOLE: u64 = 1 << 30;

pub const CHANGED: &str = "the file changed while it was read";

pub fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// The files of a command line: standard input if it names none.
pub fn or_standard(files: &[PathBuf]) -> Vec<PathBuf> {
    match files {
        [] => vec!["-".into()],
        _ => files.to_vec(),
    }
}

/// `-` for the other names of standard input. Opening them again fails on a socket, and on another
/// user's pipe.
pub fn standard_as_dash(path: PathBuf) -> PathBuf {
    let names = ["/dev/stdin", "/dev/fd/0", "/proc/self/fd/0"].map(Path::new);
    if names.contains(&&*path) {
        return "-".into();
    }
    path
}

/// The name from which a grammar can be guessed.
pub fn file_name(path: &Path) -> Option<&Path> {
    (!is_standard(path)).then_some(path)
}

/// Opens a file to be read as a stream.
pub fn open(path: &Path) -> Outcome<File> {
    let opened = match is_standard(path) {
        true => as_file(&io::stdin()),
        false => File::open(path),
    };
    opened.map_err(|error| Failure::at(path, error))
}

/// Reads a file whole.
pub fn read(path: &Path) -> Outcome<Vec<u8>> {
    let (file, mut bytes) = (open(path)?, Vec::new());
    let before = file.metadata();
    let read = (&file).take(LARGEST_WHOLE + 1).read_to_end(&mut bytes);
    if read.map_err(|error| Failure::at(path, error))? as u64 > LARGEST_WHOLE {
        let cause = "this command reads a file whole, and takes at most 1 GiB";
        return Err(Failure::at(path, cause));
    }
    if before.is_ok_and(|before| has_changed(&file, &before)) {
        say(format_args!("{}: warning: {CHANGED}", name_of(path)));
    }
    Ok(bytes)
}

/// The paths, with each folder replaced by the regular files under it, in the order of their
/// names. Links inside a folder are left alone.
pub fn walk(paths: &[PathBuf]) -> Vec<Outcome<PathBuf>> {
    let mut found = Vec::new();
    let mut pending: Vec<PathBuf> = paths.iter().rev().cloned().collect();
    while let Some(path) = pending.pop() {
        if is_standard(&path) || !path.is_dir() {
            found.push(Ok(path));
            continue;
        }
        match files_and_folders(&path) {
            Ok(entries) => pending.extend(entries.into_iter().rev()),
            Err(error) => found.push(Err(Failure::at(&path, error))),
        }
    }
    found
}

fn files_and_folders(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut entries = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let kind = entry.file_type()?;
        if kind.is_file() || kind.is_dir() {
            entries.push(entry.path());
        }
    }
    entries.sort();
    Ok(entries)
}
