//! The options of `compress`, `decompress` and the bare command, and the library's [`Options`]
//! that they stand for.

use std::path::{Path, PathBuf};
use std::sync::Once;

use clap::builder::{OsStringValueParser, PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Args, FromArgMatches};

use super::Mode;
use super::names::Suffix;
use super::parts::{self, Parts};
use super::ppm::PpmArguments;
use crate::cli::failure::{Failure, Outcome, say};
use crate::cli::input;
use crate::cli::language::GrammarArgs;
use crate::format::{self, BLOCK_SIZES, Backend, Options, Prior, Version};

const COMPRESSING: &str = "Compressing";

/// `decompress` accepts the options for compressing, as `-d` must, but its help leaves them out.
pub fn hide_compressing(argument: Arg) -> Arg {
    match argument.get_help_heading() {
        Some(parts::HEADING) if !["tar", "members"].contains(&argument.get_id().as_str()) => {
            argument
        }
        Some(_) => argument.hide(true),
        None => argument,
    }
}

/// What the bare command does instead of compressing.
#[derive(Args)]
pub struct Switches {
    /// Compress (the default); it undoes an earlier -d, -t or -l
    #[arg(short = 'z', long, overrides_with_all = ["decompress", "test", "list"])]
    compress: bool,

    /// Decompress
    #[arg(short, long, alias = "uncompress")]
    pub decompress: bool,

    /// Check that archives decode, and write nothing
    #[arg(short, long)]
    pub test: bool,

    /// List archives' sizes, grammars and back ends
    #[arg(short, long, conflicts_with = "test")]
    pub list: bool,
}

#[derive(Args)]
pub struct Arguments {
    /// With none, or with -, standard input goes to standard output
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,

    /// Write to standard output
    #[arg(short = 'c', long, alias = "to-stdout", conflicts_with = "output")]
    pub stdout: bool,

    /// Write to this file
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,

    /// End archives' names in this, and not in .synz
    #[arg(short = 'S', long, allow_hyphen_values = true)]
    #[arg(value_parser = OsStringValueParser::new().try_map(Suffix::new))]
    suffix: Option<Suffix>,

    /// Overwrite files that exist; with -dc, copy input that is no archive
    #[arg(short, long)]
    pub force: bool,

    /// Write all zeros when decompressing, and leave no holes
    #[arg(long)]
    pub no_sparse: bool,

    /// Accepted as by gzip, with no effect: no name or time is ever stored
    #[arg(short, long)]
    no_name: bool,

    /// Accepted as by xz, with no effect: the level alone decides
    #[arg(short, long, alias = "ultra")]
    extreme: bool,

    /// Keep the source (the default)
    #[arg(short, long, overrides_with = "rm")]
    keep: bool,

    /// Remove the source, once its output is checked and on the disk
    #[arg(long)]
    pub rm: bool,

    /// Take the files in folders, at any depth
    #[arg(short, long)]
    pub recursive: bool,

    /// Show no warnings and no progress
    #[arg(short, long, overrides_with = "verbose")]
    pub quiet: bool,

    /// Show the grammar, back end and ratio, and where parsing needed recovery
    #[arg(short, long)]
    pub verbose: bool,

    /// Use this many threads; 0 is one for each core
    #[arg(short = 'T', long, value_name = "N", default_value_t = 0)]
    #[arg(value_parser = clap::value_parser!(u16).range(..=1024))]
    threads: u16,

    /// Write and read only blocks that decode in this much memory, and run fewer at once [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    memory_limit: Option<u64>,

    /// How the parse tree is coded
    #[arg(long, value_name = "B", default_value = "mix", value_parser = backends())]
    #[arg(help_heading = COMPRESSING)]
    backend: Backend,

    #[command(flatten)]
    pub coding: Coding,

    #[command(flatten)]
    pub parts: Parts,
}

/// All that shapes an archive, but for the back end.
#[derive(Args)]
pub struct Coding {
    #[command(flatten)]
    grammar: GrammarArgs,

    /// Start from a model that `synz train` has made, or from none
    #[arg(long, value_name = "FILE|none")]
    prior: Option<PathBuf>,

    #[command(flatten)]
    level: Level,

    /// The archive's format; synz 1.0.0 opens only 1 [default: the prior's, or else 2]
    #[arg(long, value_name = "N", value_parser = formats(), help_heading = COMPRESSING)]
    format: Option<Version>,

    /// Leave a grammar that is not built in out of the archive; decompressing then needs --grammar
    #[arg(long, help_heading = COMPRESSING)]
    no_embed_grammar: bool,

    /// The most input in one block, from 4K to 32M [default: 8M, more from -7]
    #[arg(long, value_name = "SIZE", value_parser = block_size, help_heading = COMPRESSING)]
    block_size: Option<usize>,

    #[command(flatten)]
    ppm: PpmArguments,
}

impl Arguments {
    pub(super) fn suffix(&self) -> Suffix {
        self.suffix.clone().unwrap_or_default()
    }

    pub fn options(&self, mode: Mode) -> Outcome<Options> {
        if mode == Mode::Compress && self.coding.ppm.is_given() && self.backend != Backend::Ppm {
            let message = "--order, --escape, --escape-weight and --ppm-context need --backend ppm";
            return Err(Failure::Usage(message.into()));
        }
        let mut options = self.coding.options()?.backend(self.backend);
        options.gives_advice = self.verbose;
        let options = options.threads(self.threads.into());
        let options = match self.memory_limit {
            Some(limit) => options.memory_limit(limit),
            None => options,
        };
        if !self.quiet {
            if mode == Mode::Compress {
                warn_of_misfits(&options);
            }
            options.budget.on_shortage.get_or_init(|| warn_of_shortage);
        }
        Ok(options)
    }
}

/// Tells what the encoder will do otherwise than it was asked to.
fn warn_of_misfits(options: &Options) {
    let fitted = format::fitted(options);
    if !format::codes_text(&fitted) {
        say("warning: --memory-limit leaves no room for the text model, so all goes to LZMA");
    } else if fitted.level != options.level {
        say(format_args!(
            "warning: --memory-limit has room only for level {}",
            fitted.level
        ));
    }
    if options.prior.is_some() && fitted.prior.is_none() {
        say(format_args!(
            "warning: the prior has nothing for level {}, so it is not used, and the archive will \
             not need it",
            fitted.level
        ));
    }
}

/// If memory then runs out, there will be no time to explain.
fn warn_of_shortage(needed: u64) {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        say(format_args!(
            "warning: memory may run out: a block may need {} MiB, which is more than the system \
             allows; compressing with --memory-limit makes smaller blocks",
            needed.div_ceil(1 << 20)
        ));
    });
}

impl Coding {
    /// The arguments that may name a grammar's file and a prior's.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.grammar.path().into_iter().chain(&self.prior)
    }

    pub fn options(&self) -> Outcome<Options> {
        let mut options = Options::new().embed_grammar(!self.no_embed_grammar);
        options.ppm = self.ppm.settings();
        options.grammar = self.grammar.resolve()?;
        options.block_size = self.block_size;
        options.format = self.format;
        if let Some(level) = self.level.0 {
            options = options.level(level);
        }
        if let Some(path) = &self.prior {
            options = options.prior(read_prior(path)?);
        }
        Ok(options)
    }
}

pub fn read_prior(path: &Path) -> Outcome<Option<Prior>> {
    if path == Path::new("none") {
        return Ok(None);
    }
    let prior = Prior::from_bytes(input::read(path)?);
    prior.map(Some).map_err(|error| Failure::at(path, error))
}

pub fn formats() -> impl TypedValueParser<Value = Version> {
    let numbered = |number: String| number.parse().ok().and_then(Version::from_number);
    PossibleValuesParser::new(["1", "2"]).map(move |number| numbered(number).unwrap_or_default())
}

fn backends() -> impl TypedValueParser<Value = Backend> {
    let named = |name: String| {
        Backend::ALL
            .into_iter()
            .find(|backend| backend.name() == name)
    };
    PossibleValuesParser::new(Backend::ALL.map(Backend::name))
        .map(move |name| named(name).unwrap_or_default())
}

/// A number of bytes, such as `4096`, `64k`, `512M` or `2GiB`. All units are powers of 1024.
pub fn size(text: &str) -> Result<u64, &'static str> {
    let (digits, unit) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    let shift = match &*unit.to_ascii_lowercase() {
        "" | "b" => Some(0),
        "k" | "kb" | "kib" => Some(10),
        "m" | "mb" | "mib" => Some(20),
        "g" | "gb" | "gib" => Some(30),
        "t" | "tb" | "tib" => Some(40),
        _ => None,
    };
    let bytes = || digits.parse::<u64>().ok()?.checked_mul(1 << shift?);
    bytes().ok_or("expected a size such as 65536, 512K, 256M or 2G")
}

fn block_size(text: &str) -> Result<usize, &'static str> {
    let bytes = usize::try_from(size(text)?).ok();
    bytes
        .filter(|bytes| BLOCK_SIZES.contains(bytes))
        .ok_or("expected a size from 4K to 32M")
}

/// `-1` to `-9`. The last one counts. Other numbers have been made one of these by now.
struct Level(Option<u8>);

const LEVELS: [&str; 9] = ["1", "2", "3", "4", "5", "6", "7", "8", "9"];

impl Args for Level {
    fn augment_args(command: clap::Command) -> clap::Command {
        command.args(LEVELS.into_iter().zip('1'..).map(|(name, digit)| {
            let flag = Arg::new(name).short(digit).action(ArgAction::SetTrue);
            let flag = flag.overrides_with_all(LEVELS).help_heading(COMPRESSING);
            match digit {
                '1' => flag
                    .long("fast")
                    .help("The fastest level; -2 to -8 lie between, and -6 is the default"),
                '9' => flag
                    .long("best")
                    .help("The smallest level; a higher number, such as -19, means the same"),
                _ => flag.hide(true),
            }
        }))
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Level {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut levels = LEVELS.into_iter().zip(1..);
        Ok(Level(levels.find_map(|(name, level)| {
            matches.get_flag(name).then_some(level)
        })))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_take_units() {
        assert_eq!(size("17"), Ok(17));
        assert_eq!(size("3MiB"), Ok(3 << 20));
        for bad in ["", "M", "1.5G", "-1", "1X", "99999999999T"] {
            assert!(size(bad).is_err(), "{bad}");
        }
    }
}
