//! Telling whether two names, links or open streams are the same regular file, and what else a name
//! may stand for.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::Path;

use super::input::is_standard;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Identity(
    #[cfg(unix)] (u64, u64),
    #[cfg(not(unix))] std::path::PathBuf,
);

impl Identity {
    /// Follows links. `-` is standard input.
    #[cfg(unix)]
    pub fn of_file(path: &Path) -> Option<Identity> {
        Identity::of(&metadata(path).ok()?)
    }

    #[cfg(not(unix))]
    pub fn of_file(path: &Path) -> Option<Identity> {
        fs::canonicalize(path).ok().map(Identity)
    }

    #[cfg(unix)]
    pub fn of(metadata: &Metadata) -> Option<Identity> {
        use std::os::unix::fs::MetadataExt;
        metadata
            .is_file()
            .then(|| Identity((metadata.dev(), metadata.ino())))
    }

    #[cfg(not(unix))]
    pub fn of(_: &Metadata) -> Option<Identity> {
        None
    }
}

/// Follows links. `-` is standard input.
pub fn metadata(path: &Path) -> io::Result<Metadata> {
    if is_standard(path) {
        return as_file(&io::stdin())?.metadata();
    }
    fs::metadata(path)
}

/// Whether a regular file has been written to since it was as `before`.
pub fn has_changed(file: &File, before: &Metadata) -> bool {
    let state = |file: &Metadata| (file.len(), file.modified().ok());
    before.is_file()
        && file
            .metadata()
            .is_ok_and(|now| state(&now) != state(before))
}

#[cfg(unix)]
pub fn hard_links(file: &Metadata) -> u64 {
    std::os::unix::fs::MetadataExt::nlink(file)
}

#[cfg(not(unix))]
pub fn hard_links(_: &Metadata) -> u64 {
    1
}

pub fn folder_of(path: &Path) -> &Path {
    let parent = path.parent().filter(|parent| *parent != Path::new(""));
    parent.unwrap_or(Path::new("."))
}

/// Whether `path` is the system's name for a device or an open file, such as `/dev/stdin` or
/// `/dev/fd/63`. Nothing can be put beside it, and it must not be replaced or removed.
pub fn is_system_name(path: &Path) -> bool {
    if path.symlink_metadata().is_ok_and(|it| it.is_file()) && !path.starts_with("/dev/fd") {
        return false;
    }
    let folder = fs::canonicalize(folder_of(path)).unwrap_or_default();
    folder == Path::new("/dev") || folder == Path::new("/dev/fd") || folder.starts_with("/proc")
}

/// A standard stream with no buffer of Rust's in the way.
#[cfg(unix)]
pub fn as_file(stream: &impl std::os::fd::AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

#[cfg(windows)]
pub fn as_file(stream: &impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}
