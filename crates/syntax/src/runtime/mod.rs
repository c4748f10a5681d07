//! Languages that are loaded at run time. Their lexers and tables are built here, and then run on
//! the same driver as those of the built-in languages.

mod automaton;
mod conflict;
mod dfa;
mod items;
mod lexer;
mod report;
mod sets;
mod tables;
#[cfg(test)]
mod tests;

use std::path::Path;

pub use dfa::Dfa;
pub use lexer::Automata;
use report::{GrammarError, Source};

use super::Language;
use super::compiled::Compiled;
use crate::grammar::{self, Definition, Mistake};

/// A grammar that has loaded, and what `synz grammar check` says about it.
pub struct Checked {
    pub language: Language,
    /// A report like that of a [`GrammarError`], or nothing.
    pub warnings: String,
    /// The `pub` symbols.
    pub entries: Vec<String>,
    pub states: usize,
}

impl Language {
    /// Builds a language from the text of a `.lalrpop` file. A parse starts from the `pub` symbol
    /// `start`, or else from the first one that fits the input.
    pub fn load(file_name: &str, text: &str, start: Option<&str>) -> Result<Self, GrammarError> {
        Self::check(file_name, text, start).map(|checked| checked.language)
    }

    /// Loads a language, and keeps the warnings.
    pub fn check(
        file_name: &str,
        text: &str,
        start: Option<&str>,
    ) -> Result<Checked, GrammarError> {
        let source = Source {
            name: file_name,
            text,
        };
        build(source, start).map_err(|mistakes| source.error(&mistakes))
    }
}

fn build(source: Source, start: Option<&str>) -> Result<Checked, Vec<Mistake>> {
    let alone = |mistake| vec![mistake];
    let mut definition = grammar::read(source.text)?;
    let directives = grammar::interpret(&mut definition)?;
    let entries: Vec<_> = definition
        .parsing
        .entries
        .iter()
        .map(|it| it.name.clone())
        .collect();
    let only = start
        .map(|start| find_entry(&definition, &entries, start))
        .transpose()
        .map_err(alone)?;

    let (matcher, survey) = lexer::build(&definition, &directives.lexing).map_err(alone)?;
    let tables = tables::build(&definition, &survey.samples())?;
    let mut warnings = [survey.warnings(), definition.warnings.clone()].concat();
    warnings.sort_by_key(|warning| warning.span);

    let (states, skipping) = (tables.states(), definition.skipping);
    let starts: Vec<u16> = (0..entries.len() as u16).collect();
    let mut compiled = Compiled::new(definition, directives, tables, &starts);
    if let Some(only) = only {
        compiled.starts = vec![compiled.starts[only]];
    }
    let name = Path::new(source.name)
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy();
    let mut language = Language::new(&name, compiled, Box::new(matcher));
    language.skipping = Some(skipping);
    Ok(Checked {
        language,
        warnings: source.warnings(&warnings),
        entries,
        states,
    })
}

fn find_entry(definition: &Definition, entries: &[String], name: &str) -> Result<usize, Mistake> {
    entries
        .iter()
        .position(|entry| entry == name)
        .ok_or_else(|| {
            let message = format!("the grammar has no `pub` symbol `{name}` to start from");
            Mistake::new(definition.span, message).note(format!("it has {}", entries.join(", ")))
        })
}
