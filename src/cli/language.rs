//! `--grammar` and `--start`, for every command that reads a file through a grammar.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use clap::Args;

use super::failure::{Failure, Outcome, name_of};
use super::input;
use crate::format::Grammar;
use crate::syntax::{self, Language};

#[derive(Args)]
pub struct GrammarArgs {
    /// A built-in grammar's name, or a .lalrpop file [default: by file ending, then by content]
    #[arg(long, value_name = "G")]
    grammar: Option<PathBuf>,

    /// The `pub` symbol of a grammar file to parse from [default: the first that fits]
    #[arg(long, value_name = "SYMBOL", requires = "grammar")]
    start: Option<String>,
}

impl GrammarArgs {
    /// What the user has written, whether or not it names a file.
    pub fn path(&self) -> Option<&PathBuf> {
        self.grammar.as_ref()
    }

    /// `None` if the user leaves the choice to synz. A file that exists wins over a built-in.
    pub fn resolve(&self) -> Outcome<Option<Grammar>> {
        let Some(path) = &self.grammar else {
            return Ok(None);
        };
        if path.exists() && !path.is_dir() {
            let source = String::from_utf8_lossy(&input::read(path)?).into_owned();
            let loaded = Language::load(&name_of(path), &source, self.start.as_deref());
            return Ok(Some(Grammar::of_loaded(
                loaded.map_err(|mistakes| failure_to_load(path, mistakes))?,
                &source,
                self.start.as_deref(),
            )));
        }
        let Some(builtin) = builtin_name(path).and_then(Grammar::builtin) else {
            let names: Vec<_> = syntax::builtins().map(Language::name).collect();
            let cause = format!(
                "no such grammar file, and the built-in grammars are {}",
                names.join(", ")
            );
            return Err(Failure::at(path, cause));
        };
        if self.start.is_some() {
            return Err(Failure::Usage(
                "--start needs a grammar file, not a built-in".into(),
            ));
        }
        Ok(Some(builtin))
    }
}

/// `pascal` or `pascal.lalrpop`. A path into a folder names a file and nothing else.
fn builtin_name(path: &Path) -> Option<&str> {
    let name = path.to_str()?;
    Some(name.strip_suffix(".lalrpop").unwrap_or(name))
}

/// A file called `log` or `code` is seldom meant as a grammar.
fn failure_to_load(path: &Path, mistakes: impl Display) -> Failure {
    match path.to_str().filter(|name| syntax::builtin(name).is_some()) {
        Some(name) => Failure::new(format_args!(
            "{mistakes}\nthe file `{name}` was read as the grammar; for the built-in grammar, say \
             `--grammar {name}.lalrpop`"
        )),
        None => Failure::new(mistakes),
    }
}
