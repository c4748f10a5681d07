//! `synz lambda expand`.

use std::io;

use clap::Args;

use super::TermArgs;
use crate::cli::failure::{Failure, Outcome};
use crate::cli::files::size;
use crate::lambda::{Exceeded, ExpandError, Format, Limits, expand};

#[derive(Args)]
pub struct Expand {
    /// What the term stands for; `term` prints its normal form
    #[arg(long, value_parser = super::values::format(), default_value = "text")]
    to: Format,

    /// Stop after this many bytes of output, such as 4096 or 2G
    #[arg(long, value_name = "BYTES", value_parser = size)]
    #[arg(default_value_t = Limits::default().output)]
    max_output: u64,

    /// Stop after this many steps [default: 500000000, and 64 more for each symbol printed]
    #[arg(long, value_name = "STEPS")]
    max_steps: Option<u64>,

    #[command(flatten)]
    term: TermArgs,
}

impl Expand {
    pub fn run(self) -> Outcome {
        let term = self.term.load()?.written.term;
        let mut limits = Limits {
            output: self.max_output,
            ..Limits::default()
        };
        if let Some(steps) = self.max_steps {
            (limits.steps, limits.steps_per_symbol) = (steps, 0);
        }
        expand(&term, self.to, limits, &mut io::stdout().lock()).map_err(|error| {
            let advice = match error {
                ExpandError::Io(error) => return error.into(),
                ExpandError::Limit(Exceeded::Output(_)) => " bytes; see --max-output",
                ExpandError::Limit(Exceeded::Steps(_)) => "; see --max-steps",
                ExpandError::Limit(Exceeded::Memory) => "",
                ExpandError::Shape { .. } => "; see --to term",
            };
            Failure::at(&self.term.path, format_args!("{error}{advice}"))
        })
    }
}
