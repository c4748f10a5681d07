//! `synz lambda repeat`.

use std::io::{self, Write};

use clap::Args;

use crate::cli::failure::Outcome;
use crate::lambda::numeral::{Form, Numeral};

#[derive(Args)]
pub struct Repeat {
    /// How the number is written
    #[arg(long, value_parser = super::values::form(), default_value = "smallest")]
    form: Form,

    /// How many times `a` is repeated
    #[arg(value_name = "N")]
    times: u64,
}

impl Repeat {
    pub fn run(self) -> Outcome {
        let term = Numeral::new(self.times, self.form).repeat();
        Ok(writeln!(io::stdout(), "{term}")?)
    }
}
