//! The library's errors as Python's exceptions.

use std::io::ErrorKind;

use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::{PyErr, import_exception};
use synz::Error;
use synz::cli::embed::Failure;

import_exception!(synz._errors, SynzError);
import_exception!(synz._errors, TruncatedError);

/// An error of a Python file never gets here: [`crate::job`] raises it as it is.
pub fn raised(error: impl Into<Error>) -> PyErr {
    match error.into() {
        Error::Io(error) if error.kind() == ErrorKind::OutOfMemory => {
            PyMemoryError::new_err(error.to_string())
        }
        error @ Error::Truncated => TruncatedError::new_err(error.to_string()),
        error => SynzError::new_err(error.to_string()),
    }
}

pub fn failed(failure: Failure) -> PyErr {
    match failure {
        Failure::Usage(message) => PyValueError::new_err(message),
        Failure::Failed(message) => SynzError::new_err(message),
        other => SynzError::new_err(format!("{other:?}")),
    }
}
