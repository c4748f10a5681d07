//! `synz lambda encode`, `decode` and `compare`.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;
use serde_json::{Value, json};

use super::TermArgs;
use crate::cli::failure::{Failure, Outcome};
use crate::cli::input;
use crate::cli::output::Destination;
use crate::lambda::{Code, MAX_SIZE, Refusal, Scheme, Term, decode_file, encode_file};

#[derive(Args)]
struct OutputArgs {
    /// Write to this file, and not to standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// Overwrite OUT, or write bits to a terminal
    #[arg(short, long)]
    force: bool,
}

impl OutputArgs {
    fn open(&self, input: &PathBuf) -> Outcome<Destination> {
        Destination::open(self.output.as_deref(), self.force, [input])
    }
}

#[derive(Args)]
pub struct Encode {
    /// The bit coding
    #[arg(long, value_parser = super::values::scheme(), default_value = "best")]
    scheme: Scheme,

    #[command(flatten)]
    to: OutputArgs,

    #[command(flatten)]
    term: TermArgs,
}

impl Encode {
    pub fn run(self) -> Outcome {
        let to_standard = self.to.output.as_deref().is_none_or(input::is_standard);
        if to_standard && io::stdout().is_terminal() && !self.to.force {
            return Err(Failure::new(
                "bits are not written to a terminal; use -o, or -f to insist",
            ));
        }
        let loaded = self.term.load()?;
        let file = encode_file(&loaded.written.term, self.scheme).map_err(|refusal| {
            let mut cause = format!("{} cannot code it: {refusal}", self.scheme.name());
            if refusal == Refusal::Untypable {
                cause += &format!(" (best and tromp need none)\n{}", loaded.type_error());
            }
            Failure::at(&self.term.path, cause)
        })?;
        self.to.open(&self.term.path)?.write(&file)
    }
}

#[derive(Args)]
pub struct Decode {
    #[command(flatten)]
    to: OutputArgs,

    /// What `encode` wrote, or - for standard input
    #[arg(default_value = "-")]
    file: PathBuf,
}

impl Decode {
    pub fn run(self) -> Outcome {
        let term = decode_file(&input::read(&self.file)?, MAX_SIZE);
        let text = format!(
            "{}\n",
            term.map_err(|error| Failure::at(&self.file, error))?
        );
        self.to.open(&self.file)?.write(text.as_bytes())
    }
}

#[derive(Args)]
pub struct Compare {
    /// Print one line of JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    term: TermArgs,
}

struct Measure {
    bytes: usize,
    information: usize,
    encoding: Duration,
    decoding: Duration,
}

/// A size is reported only once its bytes have decoded to the term.
fn measure(scheme: Scheme, term: &Term) -> Outcome<Result<Measure, Refusal>> {
    let began = Instant::now();
    let code: Code = match scheme.encode(term) {
        Ok(code) => code,
        Err(refusal) => return Ok(Err(refusal)),
    };
    let encoding = began.elapsed();
    let decoded = scheme.decode(&code.bytes, term.size());
    let decoding = began.elapsed() - encoding;
    if !decoded.is_ok_and(|decoded| decoded.with_constants(code.names()) == code.term) {
        return Err(Failure::new(format_args!(
            "a bug: {} does not restore the term",
            scheme.name()
        )));
    }
    let (bytes, information) = (code.bytes.len(), code.information);
    Ok(Ok(Measure {
        bytes,
        information,
        encoding,
        decoding,
    }))
}

impl Compare {
    pub fn run(self) -> Outcome {
        let loaded = self.term.load()?;
        let term = &loaded.written.term;
        let mut rows = Vec::new();
        for scheme in Scheme::ALL {
            rows.push((scheme.name(), measure(scheme, term)?));
        }
        let mut out = io::stdout().lock();
        if self.json {
            let (mut schemes, mut refused): (Vec<Value>, Vec<Value>) = Default::default();
            for (name, row) in rows {
                match row {
                    Ok(row) => schemes.push(json!({
                        "name": name,
                        "bytes": row.bytes,
                        "grammar_bytes": row.information,
                        "encode_seconds": row.encoding.as_secs_f64(),
                        "decode_seconds": row.decoding.as_secs_f64(),
                    })),
                    Err(refusal) => {
                        refused.push(json!({ "name": name, "reason": refusal.to_string() }))
                    }
                }
            }
            let report = json!({ "size": term.size(), "schemes": schemes, "refused": refused });
            return Ok(writeln!(out, "{report}")?);
        }
        writeln!(out, "size {}\n", term.size())?;
        writeln!(
            out,
            "scheme             bytes  grammar  encode ms  decode ms"
        )?;
        for (name, row) in rows {
            match row {
                Ok(Measure {
                    bytes,
                    information,
                    encoding,
                    decoding,
                }) => {
                    let share = 100.0 * information as f64 / bytes.max(1) as f64;
                    let [encoding, decoding] =
                        [encoding, decoding].map(|time| 1e3 * time.as_secs_f64());
                    writeln!(
                        out,
                        "{name:13} {bytes:10} {share:7.1}% {encoding:10.2} {decoding:10.2}"
                    )?;
                }
                Err(refusal) => writeln!(out, "{name:13} {:>10}  {refusal}", "-")?,
            }
        }
        Ok(())
    }
}
