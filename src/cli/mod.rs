//! The command line: one file per command.

mod compare;
pub mod embed;
mod failure;
mod files;
mod grammar;
mod identity;
mod input;
mod invocation;
mod lambda;
mod language;
mod manual;
mod output;
mod parse;
mod query;
mod signals;
mod sparse;
mod tarball;
mod temporary;
mod train;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use failure::{Failure, Outcome};
pub use tarball::members;

/// A lossless compressor that reads a file through its grammar
#[derive(Parser)]
#[command(name = "synz", version, args_conflicts_with_subcommands = true)]
#[command(args_override_self = true, after_help = manual::EXAMPLES)]
struct Cli {
    #[command(flatten)]
    switches: files::Switches,

    #[command(flatten)]
    files: files::Arguments,

    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Compress each FILE to FILE.synz
    #[command(after_help = manual::EXAMPLES)]
    Compress(files::Arguments),

    /// Decompress each FILE.synz to FILE
    #[command(after_help = manual::EXAMPLES, mut_args = files::hide_compressing)]
    Decompress(files::Arguments),

    /// Show what each back end makes of files, and where the bits go
    #[command(after_help = compare::EXAMPLES)]
    Compare(compare::Compare),

    /// Make a prior from your own files, so that small ones like them compress better
    Train(train::Train),

    /// Show how files are parsed, and where they need recovery
    Parse(parse::Parse),

    /// List the built-in grammars, or check your own
    #[command(subcommand)]
    Grammar(grammar::Command),

    /// Encode, expand and factor λ-terms
    #[command(subcommand)]
    Lambda(lambda::Command),

    /// Search a λ-term's data without expanding it, or count paths in an archive
    Query(query::Query),

    /// Print a λ-term for changed data, without expanding it
    Transform(query::Transform),

    /// Print a shell's completion script
    Completions(manual::Completions),

    /// Print the manual page
    Man,
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    main_with(std::env::args_os().collect())
}

/// As [`main`], for a process that was started by another name, such as Python's.
pub fn main_with(arguments: Vec<OsString>) -> ExitCode {
    signals::exit_when_out_of_memory();
    let arguments = invocation::normalise(arguments);
    let outcome = run(Cli::parse_from(arguments)).and_then(|()| output::finish_standard());
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn run(cli: Cli) -> Outcome {
    let Some(command) = cli.command else {
        refuse_late_command(&cli.files)?;
        return files::run(cli.switches.mode(), &cli.files);
    };
    match command {
        Command::Compare(arguments) => arguments.run(),
        Command::Train(arguments) => train::run(&arguments),
        Command::Parse(arguments) => parse::run(&arguments),
        Command::Grammar(command) => grammar::run(command),
        Command::Lambda(command) => lambda::run(command),
        Command::Compress(arguments) => files::run(files::Mode::Compress, &arguments),
        Command::Decompress(arguments) => files::run(files::Mode::Decompress, &arguments),
        Command::Query(arguments) => arguments.run(),
        Command::Transform(arguments) => arguments.run(),
        Command::Completions(arguments) => manual::completions(&arguments),
        Command::Man => manual::page(),
    }
}

/// After an option, a command's name is read as a file's. `synz -v parse a.pas` must not go on to
/// compress `a.pas`.
fn refuse_late_command(arguments: &files::Arguments) -> Outcome {
    match arguments.files.first().and_then(|first| first.to_str()) {
        Some(name) if Command::has_subcommand(name) && !Path::new(name).exists() => {
            Err(Failure::Usage(format!(
                "there is no file `{name}`; a command comes before its options: synz {name} ..."
            )))
        }
        _ => Ok(()),
    }
}
