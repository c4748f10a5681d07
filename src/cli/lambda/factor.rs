//! `synz lambda factor`.

use std::io::{self, BufWriter, Write};

use clap::Args;
use clap::builder::RangedU64ValueParser;

use super::TermArgs;
use crate::cli::failure::{Failure, Outcome};
use crate::cli::input;
use crate::lambda::factor::{Options, factor_term, factor_tree};
use crate::lambda::{Format, PlainTree};
use crate::syntax::encoding;

/// RePair takes up to some hundred bytes for each node.
const MOST_NODES: usize = 1 << 24;
/// The nodes can only be counted once they are in memory.
const MOST_BYTES: usize = 1 << 28;

#[derive(Args)]
#[command(mut_arg("path", |path| path.value_name("FILE").help("The data, or - for standard input")))]
pub struct Factor {
    /// What the file holds
    #[arg(long, value_parser = super::values::format(), default_value = "text")]
    from: Format,

    /// Print only a term that has a simple type, which every scheme can code
    #[arg(long)]
    typed: bool,

    /// The steps that the search takes before it drops terms
    #[arg(long, value_name = "D", value_parser = positive(), default_value_t = Options::default().depth)]
    depth: usize,

    /// The terms that the search keeps
    #[arg(long, value_name = "W", value_parser = positive(), default_value_t = Options::default().width)]
    width: usize,

    /// How often the search goes on from the terms that it kept; 0 leaves it out
    #[arg(long, value_name = "N", default_value_t = Options::default().rounds)]
    rounds: usize,

    /// The work that the search may do, in millions of steps
    #[arg(long, value_name = "MILLIONS", default_value_t = Options::default().effort / MILLION)]
    effort: u64,

    #[command(flatten)]
    data: TermArgs,
}

const MILLION: u64 = 1_000_000;

fn positive() -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=1_000_000)
}

impl Factor {
    pub fn run(self) -> Outcome {
        let path = &self.data.path;
        let options = Options {
            depth: self.depth,
            width: self.width,
            rounds: self.rounds,
            effort: self.effort.saturating_mul(MILLION),
            typed: self.typed,
        };
        let fits = |nodes: usize| match nodes <= MOST_NODES {
            true => Ok(()),
            false => Err(Failure::at(
                path,
                format_args!("the data has {nodes} nodes, and the limit is {MOST_NODES}"),
            )),
        };
        let read = || match input::read(path)? {
            data if data.len() > MOST_BYTES => Err(Failure::at(
                path,
                format_args!("the limit for factoring is {} MiB", MOST_BYTES >> 20),
            )),
            data => Ok(data),
        };
        let of_tree =
            |tree: PlainTree| fits(tree.symbols.len()).map(|()| factor_tree(tree, &options));
        let factored = match self.from {
            Format::Text => of_tree(PlainTree::from_text(&read()?))?,
            Format::Words => of_tree(PlainTree::from_words(&read()?))?,
            Format::Xml => {
                let tree = PlainTree::from_xml(&encoding::undo(&read()?).0);
                of_tree(tree.map_err(|error| Failure::at(path, error))?)?
            }
            Format::Term => {
                let term = self.data.load()?.written.term;
                fits(term.size())?;
                factor_term(&term, &options)
            }
        };
        let term = factored.map_err(|error| Failure::at(path, error))?;
        let mut out = BufWriter::new(io::stdout().lock());
        writeln!(out, "{term}")?;
        Ok(out.flush()?)
    }
}
