//! `synz query` and `synz transform`: working on compressed data as it is.

mod archive;
mod labels;
mod pieces;
mod stored;
mod transform;

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;

pub use transform::Transform;

use super::failure::{Failure, Outcome, name_of};
use super::files::size;
use super::input;
use super::lambda::TermArgs;
use crate::lambda::query::{Allowance, Kind, LabelPath, Letters, QueryError, Rules, Subject};
use crate::syntax::encoding;

#[derive(Args)]
pub struct Query {
    #[command(flatten)]
    question: Question,

    #[command(flatten)]
    common: Common,

    #[command(flatten)]
    archive: archive::ArchiveArgs,
}

#[derive(Args)]
#[group(required = true, multiple = false)]
struct Question {
    /// Print whether the term's string holds S
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    contains: Option<OsString>,

    /// Print how often it holds S, overlaps included
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    count: Option<OsString>,

    /// Print how many letters come before the first S, or `none`
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    first: Option<OsString>,

    /// Print whether this tree automaton accepts the term's tree
    #[arg(long, value_name = "FILE", conflicts_with = "words")]
    automaton: Option<PathBuf>,

    /// Take an archive in place of TERM, and print how many nodes end this path of labels, such as `a/b`
    #[arg(long = "path", value_name = "PATH", conflicts_with_all = ["words", "recursive"])]
    labels: Option<OsString>,
}

/// What both commands take.
#[derive(Args)]
struct Common {
    /// Match whole words, in a term that `lambda factor --from words` made
    #[arg(long)]
    words: bool,

    /// Stop after this many steps [default: 30000000, and 200 more for each node of the term]
    #[arg(long, value_name = "STEPS")]
    max_steps: Option<u64>,

    /// Stop at about this much memory [default: 1G, and 1K more for each node of the term]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    memory_limit: Option<u64>,

    #[command(flatten)]
    term: TermArgs,
}

impl Common {
    fn letters(&self) -> Letters {
        if self.words {
            Letters::Words
        } else {
            Letters::Characters
        }
    }

    fn allowance(&self) -> Allowance {
        Allowance {
            steps: self.max_steps,
            memory: self.memory_limit,
        }
    }

    fn failure(&self, error: QueryError) -> Failure {
        let advice = match error {
            QueryError::EmptyPattern => return Failure::Usage(error.to_string()),
            QueryError::Steps(_) => "; see --max-steps",
            QueryError::Memory(_) => "; see --memory-limit",
            _ => "",
        };
        Failure::at(&self.term.path, format_args!("{error}{advice}"))
    }

    fn rules(&self, path: &Path, kind: Kind) -> Outcome<Rules> {
        if input::is_standard(path) && input::is_standard(&self.term.path) {
            let message = "the rules and the term cannot both come from standard input";
            return Err(Failure::Usage(message.into()));
        }
        let rules = Rules::read(&encoding::undo(&input::read(path)?).0, kind);
        rules.map_err(|remark| Failure::new(format_args!("{}:{remark}", name_of(path))))
    }

    /// Reads the term, and prints what `ask` makes of it.
    fn answer(&self, ask: impl FnOnce(&Subject) -> Result<String, QueryError>) -> Outcome {
        let term = self.term.load()?.written.term;
        let answer = ask(&Subject::new(&term, self.allowance()));
        let answer = answer.map_err(|error| self.failure(error))?;
        Ok(writeln!(io::stdout(), "{answer}")?)
    }
}

impl Query {
    pub fn run(self) -> Outcome {
        if self.archive.is_given() && self.question.labels.is_none() {
            return Err(Failure::Usage("--grammar and --prior need --path".into()));
        }
        let (common, letters) = (&self.common, self.common.letters());
        match &self.question {
            Question {
                contains: Some(pattern),
                ..
            } => common.answer(|subject| {
                Ok(subject
                    .contains(pattern.as_encoded_bytes(), letters)?
                    .to_string())
            }),
            Question {
                count: Some(pattern),
                ..
            } => common.answer(|subject| {
                Ok(subject
                    .count(pattern.as_encoded_bytes(), letters)?
                    .to_string())
            }),
            Question {
                first: Some(pattern),
                ..
            } => common.answer(|subject| {
                let offset = subject.first(pattern.as_encoded_bytes(), letters)?;
                Ok(offset.map_or("none".into(), |offset| offset.to_string()))
            }),
            Question {
                automaton: Some(file),
                ..
            } => {
                let automaton = common.rules(file, Kind::Automaton)?;
                common.answer(|subject| Ok(subject.accepts(&automaton)?.to_string()))
            }
            Question {
                labels: Some(labels),
                ..
            } => {
                let path = LabelPath::parse(labels.as_encoded_bytes());
                let path = path.map_err(|error| Failure::Usage(format!("--path: {error}")))?;
                Ok(writeln!(
                    io::stdout(),
                    "{}",
                    self.archive.count(&path, common)?
                )?)
            }
            _ => unreachable!("one question is required"),
        }
    }
}
