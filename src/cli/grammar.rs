//! `synz grammar`: the built-in grammars, and the checking of one's own.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Subcommand;

use super::failure::{Failure, Outcome, for_each, name_of, printable, say};
use super::input;
use crate::grammar::Shape;
use crate::syntax::{self, Language};

#[derive(Subcommand)]
pub enum Command {
    /// List the built-in grammars
    List,

    /// Check grammar files, and show their mistakes
    Check {
        /// A .lalrpop file
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
    },
}

pub fn run(command: Command) -> Outcome {
    match command {
        Command::List => list(),
        Command::Check { files } => for_each(files, |file| check(&file)),
    }
}

fn list() -> Outcome {
    let mut out = io::stdout().lock();
    let width = syntax::builtins()
        .map(|language| language.name().len())
        .max()
        .unwrap_or(0);
    writeln!(out, "{:width$}  fingerprint  prior  file endings", "name")?;
    for language in syntax::builtins() {
        let name = language.name();
        let fingerprint = format!("{:08x}", language.grammar().fingerprint());
        let prior = language
            .prior()
            .or(synz_priors2_languages::of_language(name));
        let prior = if prior.is_some() { "yes" } else { "no" };
        let endings = language.endings().join(" ");
        writeln!(
            out,
            "{}",
            format!("{name:width$}  {fingerprint:11}  {prior:5}  {endings}").trim_end()
        )?;
    }
    Ok(())
}

fn check(file: &Path) -> Outcome {
    let name = name_of(file);
    let bytes = input::read(file)?;
    let checked =
        Language::check(&name, &String::from_utf8_lossy(&bytes), None).map_err(Failure::new)?;
    if !checked.warnings.is_empty() {
        say(&checked.warnings);
    }
    let grammar = checked.language.grammar();
    let rules = grammar
        .nonterminals
        .iter()
        .filter(|it| it.shape == Shape::Rule)
        .count();
    let mut out = io::stdout().lock();
    writeln!(out, "{name}: ok")?;
    writeln!(
        out,
        "  start symbols  {}",
        printable(checked.entries.join(", "))
    )?;
    // The terminal of unmatched bytes is none of the author's.
    writeln!(out, "  terminals      {}", grammar.terminals.len() - 1)?;
    writeln!(out, "  rules          {rules}")?;
    writeln!(out, "  productions    {}", grammar.productions.len())?;
    writeln!(out, "  parser states  {}", checked.states)?;
    writeln!(out, "  fingerprint    {:08x}", grammar.fingerprint())?;
    Ok(())
}
