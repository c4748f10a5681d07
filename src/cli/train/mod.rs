//! `synz train`: a prior from the user's own files.

mod sources;

use std::path::PathBuf;

use clap::Args;
use indexmap::IndexMap;
use synz_model2::train::Sample;

use self::sources::Source;
use super::failure::{Failure, Outcome, name_of, say};
use super::files::{Progress, formats};
use super::input;
use super::language::GrammarArgs;
use super::output::Destination;
use crate::backend;
use crate::format::{Grammar, Prior, Version};
use crate::syntax::{Language, encoding};

/// A sample is a file's start, since that is where a prior matters. When the files are few, each
/// gives several samples, until there are about `WANTED`.
const SAMPLE_BYTES: usize = 48 << 10;
const WANTED: usize = 256;
/// A prior keeps what several samples have in common, so little data is cut finer: into about so
/// many samples, of at least so many bytes.
const FINER: (usize, usize) = (32, 900);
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

    /// The format of the archives that the prior is for; synz 1.0.0 reads only 1
    #[arg(long, value_name = "N", default_value = "2", value_parser = formats())]
    format: Version,

    /// Train format 1's networks for languages without a prior
    #[arg(long, hide = true, conflicts_with_all = ["grammar", "format"])]
    base: bool,

    /// Files like those that will be compressed, or folders or tars of them
    #[arg(value_name = "FILE-OR-FOLDER", required = true)]
    files: Vec<PathBuf>,
}

pub fn run(arguments: &Train) -> Outcome {
    let (output, paths) = (&arguments.output, arguments.paths()?);
    let inputs = paths.iter().chain(arguments.grammar.path());
    let destination = Destination::open(Some(output), arguments.force, inputs)?;
    let prior = make(arguments, &paths, arguments.grammar.resolve()?)?;
    destination.write(&prior)?;
    if !arguments.quiet {
        let name = match input::is_standard(output) {
            true => "standard output".into(),
            false => name_of(output),
        };
        say(format_args!(
            "{name}: {} bytes; give it with --prior to compress and to decompress",
            prior.len()
        ));
    }
    Ok(())
}

impl Train {
    pub fn paths(&self) -> Outcome<Vec<PathBuf>> {
        input::walk(&self.files).into_iter().collect()
    }
}

/// The content of the prior's file.
pub fn make(arguments: &Train, paths: &[PathBuf], given: Option<Grammar>) -> Outcome<Vec<u8>> {
    let Train { quiet, base, .. } = arguments;
    let format = if *base {
        Version::One
    } else {
        arguments.format
    };
    let chosen = given.map(|given| match format {
        Version::One => given.in_format_1(),
        _ => given,
    });
    let sources = sources::find(paths, &arguments.files, WANTED * SAMPLE_BYTES)?;
    let mut groups = gather(&sources, chosen.as_ref(), format)?;
    groups.sort_by_key(|(_, samples)| std::cmp::Reverse(bytes(samples)));
    groups.truncate(if *base { usize::MAX } else { 1 });
    let enough = match format {
        Version::One => FEWEST_SAMPLES,
        Version::Two => FINER.0 / 2,
    };
    if let Some((grammar, samples)) = groups.first_mut().filter(|it| it.1.len() < enough) {
        cut_finer(grammar.language(), samples);
    }

    let samples = groups.first().map_or(&[][..], |(_, samples)| samples);
    if samples.len() < FEWEST_SAMPLES || bytes(samples) < FEWEST_BYTES {
        return Err(Failure::new(format_args!(
            "too little data to train on: {} usable bytes in {} samples; give at least \
             {FEWEST_BYTES} bytes that the grammar parses, and better {AMPLE_BYTES}",
            bytes(samples),
            samples.len(),
        )));
    }
    let grammar = &groups[0].0;
    if !quiet {
        say(format_args!(
            "training on {} bytes of {} in {} samples",
            bytes(samples),
            grammar.language().name(),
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
    let prior = match format {
        Version::One if *base => {
            let groups = Vec::from_iter(
                groups
                    .iter()
                    .map(|(it, samples)| (it, for_model_1(samples))),
            );
            let languages = groups
                .iter()
                .map(|(it, samples)| (it.language().grammar(), &samples[..]));
            backend::train_base(&Vec::from_iter(languages), &mut progress)
        }
        Version::One => {
            let table = format.table(grammar.language().grammar());
            backend::train(&table, &for_model_1(samples), &mut progress)
        }
        Version::Two => {
            let total = bytes(samples);
            Prior::train(grammar, samples, &mut |done| progress(done, total))
        }
    };
    drop(bar);
    Ok(prior)
}

fn bytes(samples: &[Sample]) -> usize {
    samples.iter().map(|sample| sample.text.len()).sum()
}

/// The samples of each language. Binary files, and text that the grammar cannot read, are left out.
fn gather(
    sources: &[Source],
    chosen: Option<&Grammar>,
    format: Version,
) -> Outcome<Vec<(Grammar, Vec<Sample>)>> {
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
        let (text, _) = encoding::undo_as(&start, format.form_of(&start));
        let detect = || Grammar::of_builtin(format.catalogue().detect(source.name(), &text));
        let grammar = chosen.cloned().unwrap_or_else(detect);
        let name = grammar.language().name().to_owned();
        let (grammar, samples) = groups.entry(name).or_insert((grammar, Vec::new()));
        let taken = cut(&text, SAMPLE_BYTES).take(if pieces == 1 { 1 } else { usize::MAX });
        samples.extend(taken.filter_map(|piece| sample(grammar.language(), piece)));
    }
    Ok(groups.into_values().collect())
}

fn cut_finer(language: &Language, samples: &mut Vec<Sample>) {
    let length = (bytes(samples) / FINER.0).max(FINER.1);
    let pieces = samples.iter().flat_map(|it| cut(&it.text, length));
    let finer = Vec::from_iter(pieces.filter_map(|piece| sample(language, piece)));
    // Some grammars cannot read a text from its middle.
    let is_needed = samples.len() < FEWEST_SAMPLES && finer.len() > samples.len();
    if is_needed || 2 * bytes(&finer) > bytes(samples) {
        *samples = finer;
    }
}

fn for_model_1(samples: &[Sample]) -> Vec<backend::Sample> {
    let convert = |Sample { text, tree }: &Sample| backend::Sample {
        text: text.clone(),
        tree: tree.clone(),
    };
    samples.iter().map(convert).collect()
}

/// Pieces of at most `length` bytes, which end with a line where they can.
fn cut(mut rest: &[u8], length: usize) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let line_end =
            (rest.get(..length)).and_then(|it| it.iter().rposition(|&byte| byte == b'\n'));
        let piece = rest.split_off(..line_end.map_or(rest.len().min(length), |end| end + 1));
        piece.filter(|piece| !piece.is_empty())
    })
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
