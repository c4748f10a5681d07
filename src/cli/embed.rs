//! What only the commands can do, for the Python package. Nothing here prints, or touches a signal.

use std::ffi::OsString;
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};

use clap::Parser;

pub use super::compare::json_line as compare;
pub use super::failure::{Failure, Outcome};
use super::files::list::QUICK_TO_CHECK;
use super::tarball::members;
pub use super::tarball::members::{Extent, Member};
use super::{Cli, Command, input};
use crate::format::{Backend, Error, Grammar, Options, Skimmer};
use crate::syntax::{self, encoding};

/// The back end that `--backend` knows by this name.
pub fn backend(name: &str) -> Option<Backend> {
    Backend::ALL.into_iter().find(|it| it.name() == name)
}

/// The line of `synz parse --json` for a file with this content.
pub fn parse(path: &Path, content: &[u8], options: &Options) -> String {
    let (text, _) = encoding::undo(content);
    let chosen = options.grammar.as_ref().map(Grammar::language);
    let language = chosen.unwrap_or_else(|| syntax::detect(input::file_name(path), &text));
    super::parse::json_line(path, language, &text)
}

/// The prior that `synz train` makes of these files, for the options' grammar and format.
pub fn train(files: Vec<PathBuf>, options: &Options) -> Outcome<Vec<u8>> {
    let format = (options.version() as u8).to_string();
    let flags = ["synz", "train", "-q", "-o-", "--format", &format, "--"].map(OsString::from);
    let line = flags.into_iter().chain(files.into_iter().map(Into::into));
    let Ok(Some(Command::Train(arguments))) = Cli::try_parse_from(line).map(|it| it.command) else {
        return Err(Failure::Usage("there is nothing to train on".into()));
    };
    super::train::make(&arguments, &arguments.paths()?, options.grammar.clone())
}

/// The members of the tar in an archive.
pub fn members(archive: impl Read + Seek, options: &Options) -> Result<Vec<Member>, Error> {
    let (mut archive, mut found) = (Skimmer::seeking(archive, options), Vec::new());
    archive.checked_length = QUICK_TO_CHECK;
    members::for_each::<Error>(&mut archive, |member| {
        found.push(member);
        Ok(())
    })?;
    Ok(found)
}

/// Where a member's content lies in the tar, or why it has none. Damage that ended the search after
/// the member was found goes to `warn`.
pub fn locate_member(
    archive: impl Read + Seek,
    path: &[u8],
    options: &Options,
    warn: impl FnOnce(Error),
) -> Result<Result<Vec<Extent>, String>, Error> {
    let archive = &mut Skimmer::seeking(archive, options);
    Ok(members::contents(archive, &[path], warn)?.remove(0))
}
