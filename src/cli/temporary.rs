//! Temporary files that are gone however the process ends.
//!
//! A file has a name while [`signals`] can be trusted to remove it. Otherwise it has none until it
//! is whole, and the system removes it. Paths stay relative, since a folder above the current one
//! may be closed to the user.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufReader, ErrorKind, Seek};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::signals;
use super::sparse::SparseWriter;

/// The temporary names that exist. They are made and removed only under the lock.
static NAMES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn names() -> MutexGuard<'static, Vec<PathBuf>> {
    NAMES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes all temporary names, and lets no other be made until `work` returns.
#[cfg(unix)]
pub fn without_names(work: impl FnOnce()) {
    let mut names = names();
    for path in names.drain(..) {
        let _ = fs::remove_file(path);
    }
    work();
}

/// A temporary name, which is removed when it is dropped.
struct Name(PathBuf);

impl Name {
    /// Has `make` put a file at a path that is free.
    fn make<T>(folder: &Path, make: impl Fn(&Path) -> io::Result<T>) -> io::Result<(Name, T)> {
        let mut names = names();
        for _ in 0..100 {
            let letters: String = (0..6).map(|_| fastrand::alphanumeric()).collect();
            let path = folder.join(format!(".synz-{letters}"));
            names.push(path.clone());
            match make(&path).inspect_err(|_| drop(names.pop())) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                made => return made.map(|made| (Name(path), made)),
            }
        }
        Err(io::Error::other("no name is free for a temporary file"))
    }

    /// Says false if a signal has removed the name.
    fn rename(&self, to: &Path, overwrite: bool) -> io::Result<bool> {
        let mut names = names();
        let Some(index) = names.iter().position(|path| *path == self.0) else {
            return Ok(false);
        };
        match overwrite {
            true => fs::rename(&self.0, to)?,
            false => rename_unless_taken(&self.0, to)?,
        }
        names.swap_remove(index);
        Ok(true)
    }
}

impl Drop for Name {
    fn drop(&mut self) {
        let mut names = names();
        if let Some(index) = names.iter().position(|path| *path == self.0) {
            let _ = fs::remove_file(names.swap_remove(index));
        }
    }
}

pub struct Temporary {
    file: File,
    name: Option<Name>,
    folder: PathBuf,
    options: OpenOptions,
}

impl Temporary {
    /// A `private` file is for its owner alone; any other has the mode that the umask gives.
    pub fn create(folder: &Path, private: bool) -> io::Result<Self> {
        let mut options = File::options();
        options.read(true).write(true);
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, if private { 0o600 } else { 0o666 });
        let is_watched = signals::watch();
        let unnamed = (!is_watched).then(|| open_unnamed(folder, &options));
        let (name, file) = match unnamed {
            Some(Ok(file)) => (None, file),
            _ => {
                let (name, file) = open_named(folder, &options)?;
                (is_watched.then_some(name), file)
            }
        };
        Ok(Temporary {
            file,
            name,
            folder: folder.to_owned(),
            options,
        })
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    /// Gives the file its lasting name, once `prepare` has seen it. A file that has no name and
    /// cannot be linked is copied, with holes if `sparse`, and `prepare` sees the copy too.
    pub fn persist(
        mut self,
        path: &Path,
        overwrite: bool,
        sparse: bool,
        prepare: impl Fn(&File) -> io::Result<()>,
    ) -> io::Result<File> {
        // Each ignored signal can take the name once.
        loop {
            prepare(&self.file)?;
            let linked = || Some(Name::make(&self.folder, |to| link(&self.file, to)).ok()?.0);
            if let Some(name) = self.name.take().or_else(linked)
                && name.rename(path, overwrite)?
            {
                return Ok(self.file);
            }
            let (name, copy) = open_named(&self.folder, &self.options)?;
            self.file.rewind()?;
            let mut writer = SparseWriter::new(&copy, sparse);
            let mut reader = BufReader::with_capacity(1 << 16, &self.file);
            io::copy(&mut reader, &mut writer)?;
            io::Write::flush(&mut writer)?;
            (self.name, self.file) = (Some(name), copy);
        }
    }
}

fn open_named(folder: &Path, options: &OpenOptions) -> io::Result<(Name, File)> {
    Name::make(folder, |path| options.clone().create_new(true).open(path))
}

#[cfg(target_os = "linux")]
fn open_unnamed(folder: &Path, options: &OpenOptions) -> io::Result<File> {
    use std::os::unix::fs::OpenOptionsExt;
    let unnamed = nix::fcntl::OFlag::O_TMPFILE.bits();
    options.clone().custom_flags(unnamed).open(folder)
}

/// Names a file from [`open_unnamed`]. Before Linux 6.10, a user who is not root needs `/proc`.
#[cfg(target_os = "linux")]
fn link(file: &File, to: &Path) -> io::Result<()> {
    use nix::fcntl::{AT_FDCWD, AtFlags};
    use nix::unistd::linkat;
    let by_proc = |_| {
        let from = format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(file));
        linkat(AT_FDCWD, &*from, AT_FDCWD, to, AtFlags::AT_SYMLINK_FOLLOW)
    };
    Ok(linkat(file, "", AT_FDCWD, to, AtFlags::AT_EMPTY_PATH).or_else(by_proc)?)
}

#[cfg(not(target_os = "linux"))]
fn open_unnamed(_: &Path, _: &OpenOptions) -> io::Result<File> {
    Err(ErrorKind::Unsupported.into())
}

#[cfg(not(target_os = "linux"))]
fn link(_: &File, _: &Path) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}

/// Tries the ways that a file system may have, from the best. Each fails if `to` exists.
fn rename_unless_taken(from: &Path, to: &Path) -> io::Result<()> {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        use nix::fcntl::{AT_FDCWD, RenameFlags, renameat2};
        if renameat2(AT_FDCWD, from, AT_FDCWD, to, RenameFlags::RENAME_NOREPLACE).is_ok() {
            return Ok(());
        }
    }
    if fs::hard_link(from, to).is_ok() {
        let _ = fs::remove_file(from);
        return Ok(());
    }
    rename_over_placeholder(from, to)
}

/// Takes the name with an empty file, and replaces that.
fn rename_over_placeholder(from: &Path, to: &Path) -> io::Result<()> {
    drop(File::create_new(to)?);
    fs::rename(from, to).inspect_err(|_| drop(fs::remove_file(to)))
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_placeholder_replaces_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let [from, taken, free] = ["from", "taken", "free"].map(|it| folder.path().join(it));
        fs::write(&from, "new").unwrap();
        fs::write(&taken, "precious").unwrap();
        let refusal = rename_over_placeholder(&from, &taken).unwrap_err();
        assert_eq!(refusal.kind(), ErrorKind::AlreadyExists);
        assert_eq!(fs::read(taken).unwrap(), b"precious");
        rename_over_placeholder(&from, &free).unwrap();
        assert_eq!(fs::read(free).unwrap(), b"new");
        assert!(!from.exists());
    }

    #[test]
    #[cfg(unix)]
    fn a_file_that_has_lost_its_name_is_copied() {
        let folder = tempfile::tempdir().unwrap();
        let mut options = File::options();
        options.read(true).write(true);
        let (name, mut file) = open_named(folder.path(), &options).unwrap();
        let content = [&b"start"[..], &[0; 100_000]].concat();
        file.write_all(&content).unwrap();
        without_names(|| assert_eq!(fs::read_dir(&folder).unwrap().count(), 0));
        let temporary = Temporary {
            file,
            name: Some(name),
            folder: folder.path().to_owned(),
            options,
        };
        let path = folder.path().join("whole");
        temporary.persist(&path, false, true, |_| Ok(())).unwrap();
        assert_eq!(fs::read(path).unwrap(), content);
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}
