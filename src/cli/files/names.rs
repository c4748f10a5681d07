//! The names of archives: adding and removing the suffix.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf, is_separator};

use super::Mode;
use crate::cli::failure::{Failure, Outcome, printable};

const USUAL: &str = ".synz";

/// What is added to a name. An archive is known by that, and by the usual suffix too.
#[derive(Debug, Clone)]
pub struct Suffix(OsString);

impl Default for Suffix {
    fn default() -> Self {
        Suffix(USUAL.into())
    }
}

impl Suffix {
    pub fn new(text: OsString) -> Result<Self, &'static str> {
        if text.is_empty() || text.to_string_lossy().contains(is_separator) {
            return Err("a suffix is not empty, and has no `/`");
        }
        Ok(Suffix(text))
    }

    /// The suffix that a path has, and its file's name without it, which is not empty.
    fn split<'a>(&'a self, path: &'a Path) -> Option<(&'a OsStr, &'a OsStr)> {
        let name = path.file_name()?;
        [&*self.0, USUAL.as_ref()].into_iter().find_map(|suffix| {
            let stem = strip_suffix(name, suffix).filter(|stem| !stem.is_empty())?;
            Some((suffix, stem))
        })
    }

    pub fn is_on(&self, path: &Path) -> bool {
        self.split(path).is_some()
    }

    /// The name of the output that goes beside `input`.
    pub fn name_beside(&self, mode: Mode, input: &Path) -> Outcome<PathBuf> {
        // That a file is missing says more than what its name lacks.
        fs::metadata(input).map_err(|error| Failure::at(input, error))?;
        let (cause, suffix) = match (mode, self.split(input)) {
            (Mode::Compress, None) => {
                let mut name = input.as_os_str().to_owned();
                name.push(&self.0);
                return Ok(name.into());
            }
            (Mode::Compress, Some((suffix, _))) => ("already ends in", suffix),
            (_, Some((_, stem))) => return Ok(input.with_file_name(stem)),
            (_, None) => ("does not end in", &*self.0),
        };
        let suffix = printable(suffix.as_encoded_bytes());
        Err(Failure::at(
            input,
            format_args!("{cause} {suffix}; name the output with -o, or use -c"),
        ))
    }
}

#[cfg(unix)]
fn strip_suffix<'a>(name: &'a OsStr, suffix: &OsStr) -> Option<&'a OsStr> {
    use std::os::unix::ffi::OsStrExt;
    let stem = name.as_bytes().strip_suffix(suffix.as_bytes())?;
    Some(OsStr::from_bytes(stem))
}

#[cfg(not(unix))]
fn strip_suffix<'a>(name: &'a OsStr, suffix: &OsStr) -> Option<&'a OsStr> {
    Some(name.to_str()?.strip_suffix(suffix.to_str()?)?.as_ref())
}
