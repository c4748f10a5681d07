//! Writing a file so that it appears whole or not at all, and replaces nothing by accident.

use std::fs::{self, File, FileTimes, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::failure::{Failure, Outcome};
use super::identity::{Identity, as_file, folder_of};
use super::input::is_standard;
use super::sparse::SparseWriter;
use super::temporary::Temporary;

const EXISTS: &str = "already exists; use -f to overwrite it";
pub const IS_INPUT: &str = "the output is the same file as an input";

/// Where a command's whole result goes. Opened before the work, it fails before the work too.
pub struct Destination(Option<Output>);

impl Destination {
    /// The file at `path`, which must be none of the `inputs`, or else standard output.
    pub fn open<'a>(
        path: Option<&Path>,
        force: bool,
        inputs: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Outcome<Self> {
        let Some(path) = path.filter(|path| !is_standard(path)) else {
            return Ok(Destination(None));
        };
        let mut inputs = inputs.into_iter().filter_map(|it| Identity::of_file(it));
        if Identity::of_file(path).is_some_and(|output| inputs.any(|input| input == output)) {
            return Err(Failure::at(path, IS_INPUT));
        }
        Ok(Destination(Some(Output::create(path, force, None)?)))
    }

    pub fn write(self, bytes: &[u8]) -> Outcome {
        let Some(output) = self.0 else {
            let mut stdout = io::stdout();
            stdout.write_all(bytes)?;
            return Ok(stdout.flush()?);
        };
        let written = output.file().write_all(bytes);
        written.map_err(|error| Failure::at(&output.path, error))?;
        output.commit(false)
    }
}

/// A file in the making. If it is dropped before [`Output::commit`], nothing of it remains.
pub struct Output {
    path: PathBuf,
    force: bool,
    source: Option<Metadata>,
    is_sparse: bool,
    place: Place,
}

enum Place {
    Beside(Temporary),
    /// A device or a pipe, which a rename would destroy.
    Direct(File),
}

impl Output {
    /// The file will get the owner, mode and times of `source`.
    pub fn create(path: &Path, force: bool, source: Option<&Metadata>) -> Outcome<Self> {
        let fail = |error| Failure::at(path, error);
        let place = match fs::metadata(path) {
            Ok(existing) if existing.is_dir() => return Err(Failure::at(path, "is a folder")),
            Ok(existing) if is_stream(path, &existing) => {
                Place::Direct(File::options().append(true).open(path).map_err(fail)?)
            }
            _ if path.symlink_metadata().is_ok() && !force => {
                return Err(Failure::at(path, EXISTS));
            }
            Ok(existing) if !existing.is_file() => {
                Place::Direct(File::options().write(true).open(path).map_err(fail)?)
            }
            Err(error) if error.kind() == ErrorKind::InvalidFilename => return Err(fail(error)),
            _ => Place::Beside(Temporary::create(folder_of(path), source.is_some()).map_err(fail)?),
        };
        Ok(Output {
            path: path.to_owned(),
            force,
            source: source.cloned(),
            is_sparse: false,
            place,
        })
    }

    pub fn file(&self) -> &File {
        match &self.place {
            Place::Beside(temporary) => temporary.file(),
            Place::Direct(file) => file,
        }
    }

    /// A writer that leaves holes for zeros if `sparse`. It must be flushed.
    pub fn writer(&mut self, sparse: bool) -> SparseWriter<'_> {
        self.is_sparse = sparse;
        SparseWriter::new(self.file(), sparse)
    }

    /// Whether what is written can be read again.
    pub fn is_regular(&self) -> bool {
        matches!(self.place, Place::Beside(_))
    }

    /// Gives the file its name. If `durable`, both have reached the disk when this returns.
    pub fn commit(self, durable: bool) -> Outcome {
        let fail = |error: io::Error| match error.kind() {
            ErrorKind::AlreadyExists => Failure::at(&self.path, EXISTS),
            _ => Failure::at(&self.path, error),
        };
        let temporary = match self.place {
            Place::Beside(temporary) => temporary,
            Place::Direct(file) => return close(file).map_err(fail),
        };
        let prepare = |file: &File| {
            // Closing any descriptor sends the data to a server, which may refuse it. That must
            // be known before another file is replaced.
            close(file.try_clone()?)?;
            if let Some(source) = &self.source {
                inherit(file, source);
            }
            if durable { file.sync_all() } else { Ok(()) }
        };
        let persisted = temporary.persist(&self.path, self.force, self.is_sparse, prepare);
        let file = persisted.map_err(fail)?;
        let synced = durable.then(|| sync_name(&self.path, &file)).transpose();
        // Some file systems report only at the last close.
        let closed = close(file).inspect_err(|_| drop(fs::remove_file(&self.path)));
        closed.map_err(fail)?;
        let unsynced = |error| format!("its folder could not be synced: {error}");
        (synced.map(drop)).map_err(|error| Failure::at(&self.path, unsynced(error)))
    }
}

/// Closes a file that was written. NFS and quotas may report a lost write no earlier than this.
#[cfg(unix)]
pub fn close(file: File) -> io::Result<()> {
    Ok(nix::unistd::close(file)?)
}

#[cfg(not(unix))]
pub fn close(_: File) -> io::Result<()> {
    Ok(())
}

/// Finds out whether all that was written to standard output has arrived.
pub fn finish_standard() -> Outcome {
    io::stdout().flush()?;
    Ok(as_file(&io::stdout()).map_or(Ok(()), close)?)
}

/// Brings the name of `file` to the disk.
#[cfg(unix)]
fn sync_name(path: &Path, file: &File) -> io::Result<()> {
    use ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match File::open(folder_of(path)).and_then(|folder| folder.sync_all()) {
        // A user may be allowed to write to a folder and not to read it, and some file systems
        // cannot sync one.
        Err(error) if matches!(error.kind(), PermissionDenied | InvalidInput | Unsupported) => {
            #[cfg(target_os = "linux")]
            nix::unistd::syncfs(file)?;
            file.sync_all()
        }
        synced => synced,
    }
}

#[cfg(not(unix))]
fn sync_name(_: &Path, _: &File) -> io::Result<()> {
    Ok(())
}

/// Whether writing to `path` overwrites nothing: a terminal, a pipe, `/dev/null`, or a name such
/// as `/dev/stdout` for a file that the caller has opened.
#[cfg(unix)]
fn is_stream(path: &Path, existing: &Metadata) -> bool {
    use std::os::unix::fs::FileTypeExt;
    let kind = existing.file_type();
    let names_descriptor = || kind.is_file() && super::identity::is_system_name(path);
    kind.is_char_device() || kind.is_fifo() || names_descriptor()
}

#[cfg(not(unix))]
fn is_stream(_: &Path, existing: &Metadata) -> bool {
    !existing.is_file()
}

/// Copies what the file system and the user's rights allow. The content matters more, so a refusal
/// is no failure: the file then stays private.
fn inherit(file: &File, source: &Metadata) {
    #[cfg(unix)]
    let permissions = {
        use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
        let mut mode = source.mode() & 0o777;
        if fchown(file, None, Some(source.gid())).is_err() {
            // Another group must not gain what only the source's group had.
            mode &= 0o707 | (mode & 0o007) << 3;
        }
        let _ = fchown(file, Some(source.uid()), None);
        fs::Permissions::from_mode(mode)
    };
    #[cfg(not(unix))]
    let permissions = source.permissions();
    if let (Ok(accessed), Ok(modified)) = (source.accessed(), source.modified()) {
        let times = FileTimes::new().set_accessed(accessed);
        let _ = file.set_times(times.set_modified(modified));
    }
    let _ = file.set_permissions(permissions);
}
