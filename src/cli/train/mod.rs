//! `synz train`: a prior from the user's own files.

mod sources;

use std::path::PathBuf;

use clap::Args;
use indexmap::IndexMap;

use self::sources::Source;
use super::failure::{Failure, Outcome, name_of, say};
use super::files::Progress;
use super::input;
use super::language::GrammarArgs;
use super::output::Destination;
use crate::backend::{self, Sample};
use crate::format::Grammar;
use crate::syntax::{Catalogue, Language, encoding};

/// A sample is a file's start, since that is where a prior matters. When the files are few, each
/// gives several samples, until there are about `WANTED`.
const SAMPLE_BYTES: usize = 48 << 10;
const WANTED: usize = 256;
/// Of more files than this, an even selection is read. That bounds time and memory.
const MOST_FILES: usize = 5_000;
const MOST_BYTES: usize = 64 << 20;
/// With less than this, nothing can be held out to learn from; with less than `AMPLE`, not much.
const FEWEST_SAMPLES: usize = 4;
const FEWEST_BYTES: usize = 4_000;
const AMPLE_BYTES: usize = 100_000;

#[derive(Args)]
pub struct Train {
    #[command(flatten)]
    grammar: GrammarArgs,

    /// Write the prior to OUT
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    /// Overwrite OUT
    #[arg(short, long)]
    force: bool,

    /// Show no progress and no notes
    #[arg(short, long)]
    quiet: bool,

    /// Accepted as by the other commands: folders are always taken at any depth
    #[arg(short, long)]
    recursive: bool,

    /// Train the networks that are built in for languages without a prior
    #[arg(long, hide = true, conflicts_with = "grammar")]
    base: bool,

    /// Files like those that will be compressed, or folders or tars of them
    #[arg(value_name = "FILE-OR-FOLDER", required = true)]
    files: Vec<PathBuf>,
}

pub fn run(arguments: &Train) -> Outcome {
    let Train {
        output,
        force,
        quiet,
        ..
    } = arguments;
    let paths = input::walk(&arguments.files)
        .into_iter()
        .collect::<Outcome<Vec<_>>>()?;
    let inputs = paths.iter().chain(arguments.grammar.path());
    let destination = Destination::open(Some(output), *force, inputs)?;
    let chosen = arguments.grammar.resolve()?.map(Grammar::in_format_1);
    let sources = sources::find(&paths, &arguments.files, WANTED * SAMPLE_BYTES)?;
    let mut groups = gather(&sources, chosen.as_ref().map(|grammar| grammar.language()))?;
    groups.sort_by_key(|(_, samples)| std::cmp::Reverse(bytes(samples)));
    if !arguments.base {
        groups.truncate(1);
    }

    let samples = groups.first().map_or(&[][..], |(_, samples)| samples);
    if samples.len() < FEWEST_SAMPLES || bytes(samples) < FEWEST_BYTES {
        return Err(Failure::new(format_args!(
            "too little data to train on: {} usable bytes in {} samples; give at least {FEWEST_SAMPLES} \
             files that the grammar parses, with {FEWEST_BYTES} bytes among them, and better {AMPLE_BYTES}",
            bytes(samples),
            samples.len(),
        )));
    }
    let language = groups[0].0;
    if !quiet {
        say(format_args!(
            "training on {} bytes of {} in {} samples",
            bytes(samples),
            language.name(),
            samples.len()
        ));
        if bytes(samples) < AMPLE_BYTES {
            say(format_args!(
                "that is little data: expect a clear gain from about {AMPLE_BYTES} bytes"
            ));
        }
    }

    // The bar counts each pass over the samples.
    let mut bar = None;
    let mut progress = |bytes: usize, total: usize| {
        bar.get_or_insert_with(|| Progress::new(Some(total as u64), *quiet))
            .advance(bytes as u64);
    };
    let prior = if arguments.base {
        let languages: Vec<_> = groups
            .iter()
            .map(|(language, samples)| (language.grammar(), &samples[..]))
            .collect();
        backend::train_base(&languages, &mut progress)
    } else {
        backend::train(language.grammar(), samples, &mut progress)
    };
    drop(bar);
    destination.write(&prior)?;
    if !quiet {
        say(format_args!(
            "{}: {} bytes; give it with --prior to compress and to decompress",
            name_of(output),
            prior.len()
        ));
    }
    Ok(())
}

fn bytes(samples: &[Sample]) -> usize {
    samples.iter().map(|sample| sample.text.len()).sum()
}

/// The samples of each language. Binary files, and text that the grammar cannot read, are left out.
fn gather<'l>(
    sources: &[Source],
    chosen: Option<&'l Language>,
) -> Outcome<Vec<(&'l Language, Vec<Sample>)>> {
    let selection = sources
        .iter()
        .step_by(sources.len().div_ceil(MOST_FILES).max(1));
    let (pieces, mut files_left, mut room) = (
        WANTED.div_ceil(sources.len().max(1)),
        selection.len(),
        MOST_BYTES,
    );
    let mut groups = IndexMap::new();
    for source in selection {
        // What small files leave of their share goes to those after them.
        let start =
            source.read_start((pieces * SAMPLE_BYTES).min(2 * room / files_left).min(room))?;
        (files_left, room) = (files_left - 1, room - start.len());
        let (text, _) = encoding::undo(&start);
        let language = chosen.unwrap_or_else(|| Catalogue::Format1.detect(source.name(), &text));
        let (_, samples) = groups
            .entry(language.name())
            .or_insert((language, Vec::new()));
        let mut rest = &text[..];
        while !rest.is_empty() {
            let line_end = rest
                .get(..SAMPLE_BYTES)
                .and_then(|piece| piece.iter().rposition(|&byte| byte == b'\n'));
            let piece;
            (piece, rest) =
                rest.split_at(line_end.map_or(rest.len().min(SAMPLE_BYTES), |end| end + 1));
            samples.extend(sample(language, piece));
            if pieces == 1 {
                break;
            }
        }
    }
    Ok(groups.into_values().collect())
}

fn sample(language: &Language, text: &[u8]) -> Option<Sample> {
    let parse = language.parse(text);
    let is_usable = !text.contains(&0)
        && 5 * parse.recovered_tokens <= parse.tokens
        && backend::fits(&parse.tree, text.len());
    is_usable.then(|| Sample {
        text: text.to_vec(),
        tree: parse.tree,
    })
}
