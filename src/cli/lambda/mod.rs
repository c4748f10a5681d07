//! `synz lambda`: λ-terms as compressed data.

mod coding;
mod expand;
mod factor;
mod info;
mod repeat;
mod values;

use std::path::PathBuf;

use clap::{Args, Subcommand};

use super::failure::{Failure, Outcome, name_of, say};
use super::input;
use crate::lambda::{Diagnostic, Lets, Written};
use crate::syntax::encoding;

#[derive(Subcommand)]
pub enum Command {
    /// Print a term's size and simple type
    Info(info::Info),

    /// Write a term as bits
    Encode(coding::Encode),

    /// Print the term that `encode` wrote
    Decode(coding::Decode),

    /// Show the size and time of every scheme on a term
    Compare(coding::Compare),

    /// Print a small term that generates some data
    Factor(factor::Factor),

    /// Print the data that a term stands for
    Expand(expand::Expand),

    /// Print a small term for N times `a`, and then `c`
    Repeat(repeat::Repeat),
}

pub fn run(command: Command) -> Outcome {
    match command {
        Command::Info(arguments) => arguments.run(),
        Command::Encode(arguments) => arguments.run(),
        Command::Decode(arguments) => arguments.run(),
        Command::Compare(arguments) => arguments.run(),
        Command::Factor(arguments) => arguments.run(),
        Command::Expand(arguments) => arguments.run(),
        Command::Repeat(arguments) => arguments.run(),
    }
}

/// The arguments that name a term.
#[derive(Args)]
pub struct TermArgs {
    /// Let a definition refer to itself, as in John Tromp's files
    #[arg(long)]
    recursive: bool,

    /// A file that holds a term, or - for standard input
    #[arg(value_name = "TERM", default_value = "-")]
    pub path: PathBuf,
}

/// A term with its text, for messages that show a place.
pub struct Loaded {
    pub written: Written,
    text: Vec<u8>,
    name: String,
}

impl TermArgs {
    pub fn load(&self) -> Outcome<Loaded> {
        let text = encoding::undo(&input::read(&self.path)?).0.into_owned();
        let lets = if self.recursive {
            Lets::Recursive
        } else {
            Lets::Plain
        };
        let name = name_of(&self.path);
        let written = Written::read(&text, lets)
            .map_err(|diagnostic| Failure::new(format_args!("{name}:{diagnostic}")))?;
        if let Some(Diagnostic {
            line,
            column,
            message,
            ..
        }) = written.recursion(&text)
        {
            say(format_args!(
                "{name}:{line}:{column}: warning: {message}; see --recursive"
            ));
        }
        Ok(Loaded {
            written,
            text,
            name,
        })
    }
}

impl Loaded {
    /// The place and the two types that leave the term without a simple type.
    fn type_error(&self) -> String {
        let diagnostic = self.written.type_error(&self.text);
        diagnostic
            .map(|diagnostic| format!("{}:{diagnostic}", self.name))
            .unwrap_or_default()
    }
}
