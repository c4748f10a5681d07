//! Finding all that lies under the given paths, and naming it as in a tar.

use std::ffi::OsString;
use std::fs::{self, Metadata};
use std::io;
use std::path::{Component, Path, PathBuf};

use super::Report;
use crate::cli::identity::{Identity, folder_of};
use crate::format::RECORD;

pub struct Entry {
    pub path: PathBuf,
    /// Its path in the tar, with no `/` at the end.
    pub name: Vec<u8>,
    /// Of the entry itself, if it is a link.
    pub metadata: Metadata,
    /// The index of the nearest folder above it.
    pub parent: Option<usize>,
}

impl Entry {
    pub fn length_in_tar(&self) -> u64 {
        let data = if self.metadata.is_file() {
            self.metadata.len()
        } else {
            0
        };
        data.next_multiple_of(RECORD as u64) + RECORD as u64
    }
}

/// The archive that is being written.
pub enum Own {
    /// What has this name in this folder will be replaced by it.
    Named(Option<PathBuf>, OsString),
    Open(Option<Identity>),
}

impl Own {
    pub fn at(path: &Path) -> Own {
        if crate::cli::identity::is_system_name(path) {
            return Own::Open(Identity::of_file(path));
        }
        let name = path.file_name().unwrap_or_default();
        Own::Named(fs::canonicalize(folder_of(path)).ok(), name.to_owned())
    }

    fn is(&self, path: &Path, metadata: &Metadata) -> bool {
        match self {
            Own::Named(folder, name) => {
                path.file_name() == Some(name) && fs::canonicalize(folder_of(path)).ok() == *folder
            }
            Own::Open(identity) => identity.is_some() && Identity::of(metadata) == *identity,
        }
    }
}

/// Each entry once, in the order of `tar --sort=name`. No link is followed.
pub fn find(roots: &[PathBuf], own: &Own, report: &mut Report) -> Vec<Entry> {
    let mut pending: Vec<_> = roots.iter().map(|it| (it.clone(), root_name(it))).collect();
    let mut entries = Vec::new();
    while let Some((path, name)) = pending.pop() {
        let metadata = match path.symlink_metadata() {
            Ok(metadata) if own.is(&path, &metadata) => continue,
            Ok(metadata) => metadata,
            Err(error) => {
                report.fail(&path, error);
                continue;
            }
        };
        if metadata.is_dir() {
            let listed = list(&path, &name, &mut pending);
            listed.unwrap_or_else(|error| report.fail(&path, error));
        }
        let parent = None;
        entries.push(Entry {
            path,
            name,
            metadata,
            parent,
        });
    }
    entries.sort_by(|a, b| {
        parts(&a.name)
            .cmp(parts(&b.name))
            .then_with(|| a.path.cmp(&b.path))
    });
    entries.dedup_by(|later, first| {
        let is_namesake = later.name == first.name;
        let are_folders = later.metadata.is_dir() && first.metadata.is_dir();
        if is_namesake && !are_folders && location(&later.path) != location(&first.path) {
            report.fail(&later.path, "another file has the same name in the tar");
        }
        is_namesake
    });
    link_to_parents(&mut entries);
    entries
}

fn list(folder: &Path, name: &[u8], found: &mut Vec<(PathBuf, Vec<u8>)>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = [name, b"/", entry.file_name().as_encoded_bytes()].concat();
        found.push((entry.path(), name));
    }
    Ok(())
}

/// The same for all spellings of one path.
fn location(path: &Path) -> (Option<PathBuf>, Option<&std::ffi::OsStr>) {
    (fs::canonicalize(folder_of(path)).ok(), path.file_name())
}

pub fn parts(name: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    name.split(|&byte| byte == b'/')
}

/// As tar does, drops the root and all up to the last `..`, so that nothing is extracted outside
/// the current folder.
fn root_name(path: &Path) -> Vec<u8> {
    let is_inside = |part: &Component| matches!(part, Component::Normal(_) | Component::CurDir);
    let parts = path.components().rev().take_while(is_inside);
    let mut parts: Vec<_> = parts.map(|it| it.as_os_str().as_encoded_bytes()).collect();
    parts.reverse();
    match parts[..] {
        [] => b".".to_vec(),
        _ => parts.join(&b'/'),
    }
}

fn link_to_parents(entries: &mut [Entry]) {
    let mut open: Vec<usize> = Vec::new();
    for index in 0..entries.len() {
        let is_outside = |folder: &mut usize| {
            let rest = entries[index].name.strip_prefix(&*entries[*folder].name);
            !rest.is_some_and(|rest| rest.starts_with(b"/"))
        };
        while open.pop_if(is_outside).is_some() {}
        entries[index].parent = open.last().copied();
        open.extend(entries[index].metadata.is_dir().then_some(index));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_name_leads_out_of_the_current_folder() {
        for (path, name) in [
            ("a//b/./", "a/b"),
            ("./a", "./a"),
            ("/a/b", "a/b"),
            ("../a/../b/c", "b/c"),
            ("..", "."),
            ("/", "."),
        ] {
            assert_eq!(root_name(Path::new(path)), name.as_bytes());
        }
    }
}
