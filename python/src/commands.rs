//! What the commands do beyond coding, and the command itself.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;
use synz::cli::embed::{self, Extent};

use crate::errors::{failed, raised};
use crate::job;
use crate::settings::Options;

/// It takes over the process's signals, and may end the process.
#[pyfunction]
pub fn main(arguments: Vec<OsString>) -> u8 {
    let status = synz::cli::main_with(arguments);
    (0..=u8::MAX)
        .find(|&it| ExitCode::from(it) == status)
        .unwrap_or(1)
}

#[pyfunction]
pub fn parse(py: Python, name: PathBuf, data: &[u8], options: &Options) -> PyResult<String> {
    let (data, options) = (data.to_vec(), options.0.clone());
    job::run(py, move || embed::parse(&name, &data, &options))
}

#[pyfunction]
pub fn compare(
    py: Python,
    name: PathBuf,
    data: &[u8],
    options: &Options,
    studies: Vec<String>,
) -> PyResult<String> {
    let (data, options) = (data.to_vec(), options.0.clone());
    job::run(py, move || embed::compare(&name, data, &options, &studies))?.map_err(failed)
}

#[pyfunction]
pub fn train(py: Python, paths: Vec<PathBuf>, options: &Options) -> PyResult<Vec<u8>> {
    let options = options.0.clone();
    job::run(py, move || embed::train(paths, &options))?.map_err(failed)
}

#[pyfunction]
pub fn members(file: &Bound<PyAny>, options: &Options) -> PyResult<Vec<(Vec<u8>, u64)>> {
    let options = options.0.clone();
    let found = job::run_on(file, move |file| embed::members(file, &options))?.map_err(raised)?;
    Ok(found.into_iter().map(|it| (it.path, it.size)).collect())
}

/// A place in the content that is to be read, or none for a hole, and how many bytes it gives.
type Stretch = (Option<u64>, u64);

#[pyfunction]
pub fn locate_member(
    file: &Bound<PyAny>,
    path: &[u8],
    options: &Options,
) -> PyResult<(Vec<Stretch>, Option<String>)> {
    let (path, options) = (path.to_vec(), options.0.clone());
    let (found, warning) = job::run_on(file, move |file| {
        let mut warning = None;
        let found =
            embed::locate_member(file, &path, &options, |it| warning = Some(it.to_string()));
        (found, warning)
    })?;
    let extents = found.map_err(raised)?.map_err(PyKeyError::new_err)?;
    let stretches = extents.into_iter().map(|extent| match extent {
        Extent::Data(range) => (Some(range.start), range.end - range.start),
        Extent::Header(at) => (Some(at), 0),
        Extent::Zeros(length) => (None, length),
    });
    Ok((stretches.collect(), warning))
}
