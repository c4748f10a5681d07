//! `compress`, `decompress` and the bare command: which files are taken, and where each one goes.

mod arguments;
mod carried;
pub mod list;
mod names;
mod parts;
mod ppm;
mod progress;
mod removal;
mod transfer;

use std::collections::HashSet;
use std::fmt::Display;
use std::fs;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

pub use arguments::{Arguments, Coding, Switches, formats, hide_compressing, read_prior, size};
pub use carried::CarriedShare;
pub use list::describe;
pub use progress::Progress;
pub use transfer::archive_failure;

use super::failure::{Failure, Outcome, for_each, name_of, say};
use super::identity::{self, Identity};
use super::input::{self, is_standard};
use super::{signals, tarball};
use crate::format::Options;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Compress,
    Decompress,
    Test,
    List,
}

impl Switches {
    /// tar adds `-d` to whatever it was told to run, so `-d` goes with every other option.
    pub fn mode(&self) -> Mode {
        match self {
            Switches { list: true, .. } => Mode::List,
            Switches { test: true, .. } => Mode::Test,
            Switches {
                decompress: true, ..
            } => Mode::Decompress,
            _ => Mode::Compress,
        }
    }
}

/// One input, and where its result goes.
struct Task {
    input: PathBuf,
    target: Target,
}

#[derive(PartialEq, Eq)]
enum Target {
    Nowhere,
    Standard,
    File(PathBuf),
}

/// What all the tasks of one command share.
struct Run<'a> {
    mode: Mode,
    arguments: &'a Arguments,
    options: Options,
    /// The regular files among the inputs. None of them is ever written to.
    inputs: HashSet<Identity>,
    /// The files of `--grammar` and `--prior`. An archive may not open without them, so they are
    /// neither written to nor removed.
    needed: Vec<Identity>,
    progress: Progress,
    carried: CarriedShare,
}

pub fn run(mode: Mode, arguments: &Arguments) -> Outcome {
    arguments.parts.check(mode)?;
    let options = arguments.options(mode)?;
    if arguments.parts.tar {
        return tarball::pack(arguments, &options);
    }
    let files = find_files(mode, arguments);
    if arguments.parts.members {
        return list::members(files, &options);
    }
    if mode == Mode::List {
        return list::run(files, arguments.verbose);
    }
    if files.len() > 1
        && arguments
            .output
            .as_deref()
            .is_some_and(|path| !is_standard(path))
    {
        let message = "-o takes one input; to join several, use -c and redirect the output";
        return Err(Failure::Usage(message.into()));
    }
    let plan = |file: Outcome<PathBuf>| plan(mode, arguments, file?);
    let tasks: Vec<_> = files.into_iter().map(plan).collect();
    let planned = || tasks.iter().flatten();
    let writes_files = planned().all(|task| matches!(task.target, Target::File(_)));
    if arguments.rm && !writes_files && !arguments.quiet {
        say("warning: --rm removes a source only when the output goes to a file");
    }
    let sources: Vec<_> = planned()
        .map(|task| identity::metadata(&task.input).ok())
        .collect();
    let regular = || {
        sources
            .iter()
            .map(|source| source.as_ref().filter(|source| source.is_file()))
    };
    let total = regular().map(|source| source.map(fs::Metadata::len)).sum();
    if planned().any(|task| matches!(task.target, Target::File(_))) {
        signals::watch();
    }
    let run = Run {
        mode,
        arguments,
        options,
        inputs: planned()
            .filter_map(|task| Identity::of_file(&task.input))
            .collect(),
        needed: (arguments.coding.files())
            .filter_map(|path| Identity::of_file(path))
            .collect(),
        progress: Progress::new(total, arguments.quiet),
        carried: CarriedShare::default(),
    };
    let shares_stream =
        planned().any(|task| task.target == Target::Standard || is_standard(&task.input));
    let threads = match tasks.len() {
        count if count > 1 && !shares_stream => count.min(run.options.budget.threads()),
        _ => 1,
    };
    let outcome = run.all(tasks, threads);
    if !arguments.quiet && run.options.has_loaded_grammar() {
        run.progress.make_way();
        run.carried.warn();
    }
    outcome
}

impl Run<'_> {
    fn warn(&self, path: &Path, remark: impl Display) {
        if !self.arguments.quiet {
            self.progress.make_way();
            say(format_args!("{}: warning: {remark}", name_of(path)));
        }
    }

    /// Files take turns at the options' threads, so one large file still gets them all.
    fn all(&self, tasks: Vec<Outcome<Task>>, threads: usize) -> Outcome {
        let queue = Mutex::new(tasks.into_iter());
        let work = || {
            let tasks = std::iter::from_fn(|| queue.lock().ok()?.next());
            for_each(tasks, |task| {
                let outcome = task.and_then(|task| self.transfer(&task));
                outcome.inspect_err(|_| self.progress.make_way())
            })
        };
        std::thread::scope(|scope| {
            // With fewer threads than were asked for, the work still gets done.
            let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, work).ok();
            let others: Vec<_> = (1..threads).filter_map(spawn).collect();
            let joined = others
                .into_iter()
                .map(|other| other.join().unwrap_or(Err(Failure::Reported)));
            joined.fold(work(), Result::and)
        })
    }
}

/// In a folder, only archives are decompressed and only other files are compressed.
fn find_files(mode: Mode, arguments: &Arguments) -> Vec<Outcome<PathBuf>> {
    let (mut files, suffix) = (Vec::new(), arguments.suffix());
    for path in input::or_standard(&arguments.files) {
        let path = input::standard_as_dash(path);
        if is_standard(&path) || !path.is_dir() {
            files.push(Ok(path));
        } else if arguments.recursive {
            let is_wanted = |path: &PathBuf| suffix.is_on(path) != (mode == Mode::Compress);
            let found = input::walk(&[path]).into_iter();
            files.extend(found.filter(|found| found.as_ref().map_or(true, is_wanted)));
        } else {
            files.push(Err(Failure::at(
                &path,
                "is a folder; use -r for the files in it",
            )));
        }
    }
    files
}

fn plan(mode: Mode, arguments: &Arguments, input: PathBuf) -> Outcome<Task> {
    let target = match &arguments.output {
        _ if mode == Mode::Test => Target::Nowhere,
        Some(path) if is_standard(path) => Target::Standard,
        Some(path) => Target::File(path.clone()),
        None if arguments.stdout || is_standard(&input) => Target::Standard,
        None if identity::is_system_name(&input) => Target::Standard,
        None if arguments.parts.is_partial() => {
            return Err(Failure::Usage(
                "--member and --range need -c, or -o OUT".into(),
            ));
        }
        None => Target::File(arguments.suffix().name_beside(mode, &input)?),
    };
    if mode != Mode::Compress {
        refuse_terminal_input(&input)?;
    }
    Ok(Task { input, target })
}

fn refuse_terminal_input(input: &Path) -> Outcome {
    if is_standard(input) && io::stdin().is_terminal() {
        return Err(Failure::new(
            "an archive cannot be read from a terminal; try `synz --help`",
        ));
    }
    Ok(())
}

pub fn refuse_terminal_output(archive: &fs::File) -> Outcome {
    if archive.is_terminal() {
        let message = "compressed data is not written to a terminal; try `synz --help`";
        return Err(Failure::new(message));
    }
    Ok(())
}
