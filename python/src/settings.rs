//! Grammars, priors and options.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use synz::Version;
use synz::cli::embed;

use crate::errors::raised;
use crate::job;

#[pyfunction]
pub fn grammars() -> Vec<&'static str> {
    synz::internal::builtins().map(|it| it.name()).collect()
}

#[pyclass(frozen, module = "synz._native")]
pub struct Grammar(synz::Grammar);

#[pymethods]
impl Grammar {
    #[staticmethod]
    fn builtin(name: &str) -> Option<Self> {
        synz::Grammar::builtin(name).map(Grammar)
    }

    #[staticmethod]
    fn from_source(py: Python, source: String, start: Option<String>) -> PyResult<Self> {
        let loaded = job::run(py, move || {
            synz::Grammar::from_source(&source, start.as_deref())
        })?;
        loaded.map(Grammar).map_err(raised)
    }

    fn fingerprint(&self) -> u32 {
        self.0.fingerprint()
    }
}

#[pyclass(frozen, module = "synz._native")]
pub struct Prior(synz::Prior);

#[pymethods]
impl Prior {
    #[new]
    fn new(py: Python, data: &[u8]) -> PyResult<Self> {
        let data = data.to_vec();
        let read = job::run(py, || synz::Prior::from_bytes(data))?;
        read.map(Prior).map_err(raised)
    }

    fn fingerprint(&self) -> u32 {
        self.0.fingerprint()
    }
}

/// `synz._settings.Settings`, with its grammar and prior loaded.
#[derive(FromPyObject)]
struct Settings {
    level: u8,
    backend: String,
    format: Option<u8>,
    native_grammar: Option<Py<Grammar>>,
    embed_grammar: bool,
    native_prior: Option<Py<Prior>>,
    builtin_priors: bool,
    name: Option<std::path::PathBuf>,
    block_size: Option<usize>,
    threads: usize,
    memory_limit: Option<u64>,
}

#[pyclass(frozen, module = "synz._native")]
pub struct Options(pub synz::Options);

#[pymethods]
impl Options {
    #[new]
    fn new(settings: Settings) -> PyResult<Self> {
        let unknown =
            || PyValueError::new_err(format!("there is no back end {:?}", settings.backend));
        let mut options = synz::Options::new()
            .level(settings.level)
            .backend(embed::backend(&settings.backend).ok_or_else(unknown)?)
            .embed_grammar(settings.embed_grammar)
            .threads(settings.threads);
        options = match settings.format {
            None => options,
            Some(1) => options.format(Version::One),
            Some(2) => options.format(Version::Two),
            Some(other) => {
                return Err(PyValueError::new_err(format!("there is no format {other}")));
            }
        };
        if let Some(grammar) = settings.native_grammar {
            options = options.grammar(grammar.get().0.clone());
        }
        if !settings.builtin_priors {
            options = options.prior(None);
        }
        if let Some(prior) = settings.native_prior {
            options = options.prior(Some(prior.get().0.clone()));
        }
        if let Some(name) = settings.name {
            options = options.file_name(name);
        }
        if let Some(bytes) = settings.block_size {
            options = options.block_size(bytes);
        }
        if let Some(bytes) = settings.memory_limit {
            options = options.memory_limit(bytes);
        }
        Ok(Options(options))
    }
}
