//! The order of a tar's members.
//!
//! The order of names is good as it is, since a folder's files share their subject and a path costs
//! little after its neighbour. So a file moves only for a clear gain: behind an earlier one that it is
//! much like, or, in a tar of several blocks, to the others of its language.

use std::io::Read;
use std::path::Path;

use indexmap::IndexMap;

use super::likeness::{Finder, Sketch};
use super::tree::Entry;
use super::write::open_regular;
use crate::format::is_binary;
use crate::syntax::{self, encoding};

/// How much of a file's start stands for all of it.
const SAMPLE: u64 = 256 << 10;
/// How much of that is shown to the grammars' content patterns.
const DETECTION_SAMPLE: usize = 4096;
/// A file that stays has these many before it as its neighbours.
const NEIGHBOURS: usize = 4;
/// A move must explain one in so many of the passages that the neighbours do not, and so many bytes.
const LEAST_SHARE: u64 = 8;
const LEAST_BYTES: u64 = 100;

/// Indices into `entries`, which are in the order of their names.
pub fn arrange(entries: &[Entry], has_several_blocks: bool) -> Vec<usize> {
    with_folders(entries, &files_in_order(entries, has_several_blocks))
}

/// The files that have not moved, by language, each with those that have moved behind it.
fn files_in_order(entries: &[Entry], by_language: bool) -> Vec<usize> {
    let files: Vec<_> = (0..entries.len())
        .filter(|&index| entries[index].metadata.is_file())
        .collect();
    let mut finder = Finder::default();
    let mut groups: IndexMap<&str, Vec<usize>> = IndexMap::new();
    let mut followers = vec![Vec::new(); files.len()];
    for (file, entry) in files.iter().map(|&index| &entries[index]).enumerate() {
        let start = read_start(entry);
        let language = by_language.then(|| language_of(&entry.path, &start));
        let group = groups.entry(language.unwrap_or_default()).or_default();
        let closest = finder.add(&entry.name, Sketch::new(&start, entry.metadata.len()));
        let sketch = &finder.sketches[file];
        let neighbours = group.iter().rev().take(NEIGHBOURS);
        let nearby = neighbours.map(|&it| sketch.likeness(&finder.sketches[it]));
        let nearby = nearby.max().unwrap_or(0);
        match closest.filter(|&(_, likeness)| is_worth_moving(sketch.length, likeness, nearby)) {
            Some((leader, _)) => followers[leader].push(file),
            None => group.push(file),
        }
    }
    let mut pending: Vec<_> = groups.into_values().flatten().rev().collect();
    let mut order = Vec::new();
    while let Some(file) = pending.pop() {
        order.push(files[file]);
        pending.extend(followers[file].iter().rev());
    }
    order
}

/// `likeness` is that to the file that it would follow, and `nearby` that to its neighbours.
fn is_worth_moving(length: u64, likeness: u64, nearby: u64) -> bool {
    let gain = likeness.saturating_sub(nearby);
    gain * LEAST_SHARE >= 1000 - nearby && length.saturating_mul(gain) >= 1000 * LEAST_BYTES
}

/// A file that cannot be read is reported when its turn comes.
fn read_start(entry: &Entry) -> Vec<u8> {
    let mut start = Vec::with_capacity(entry.metadata.len().min(SAMPLE) as usize);
    let _ =
        open_regular(&entry.path).and_then(|(file, _)| file.take(SAMPLE).read_to_end(&mut start));
    start
}

fn language_of(path: &Path, start: &[u8]) -> &'static str {
    let (text, _) = encoding::undo(&start[..start.len().min(DETECTION_SAMPLE)]);
    match is_binary(&text) {
        true => "",
        false => syntax::detect(Some(path), &text).name(),
    }
}

/// Where the files under a folder stand in the order.
#[derive(Clone, Copy, Default)]
struct Spread {
    first: usize,
    last: usize,
    count: usize,
}

impl Spread {
    fn is_unbroken(self) -> bool {
        self.last - self.first + 1 == self.count
    }
}

/// Puts all the other entries among the files.
///
/// GNU tar sets a folder's time and mode as soon as it extracts something outside it. So a folder
/// comes before its files only if nothing else comes between them, and otherwise after the last.
/// Symbolic links, which tar may make last of all, must follow their folder at once. So does all else
/// that holds no file.
fn with_folders(entries: &[Entry], files: &[usize]) -> Vec<usize> {
    let above =
        |index: usize| std::iter::successors(entries[index].parent, |&it| entries[it].parent);
    let mut spreads = vec![Spread::default(); entries.len()];
    for (place, &file) in files.iter().enumerate() {
        for index in above(file).chain([file]) {
            let spread = &mut spreads[index];
            spread.first = if spread.count == 0 {
                place
            } else {
                spread.first
            };
            (spread.last, spread.count) = (place, spread.count + 1);
        }
    }
    let mut order = Vec::new();
    let mut attached = vec![Vec::new(); entries.len()];
    for index in (0..entries.len()).filter(|&it| spreads[it].count == 0) {
        let holder = above(index).find(|&it| spreads[it].count > 0);
        holder
            .map_or(&mut order, |it| &mut attached[it])
            .push(index);
    }
    let with_attached =
        |folder: usize| [folder].into_iter().chain(attached[folder].iter().copied());
    for (place, &file) in files.iter().enumerate() {
        let (opened, closed): (Vec<_>, Vec<_>) =
            above(file).partition(|&it| spreads[it].is_unbroken());
        let opened = opened
            .into_iter()
            .rev()
            .filter(|&it| spreads[it].first == place);
        order.extend(opened.flat_map(with_attached));
        order.push(file);
        let closed = closed.into_iter().filter(|&it| spreads[it].last == place);
        order.extend(closed.flat_map(with_attached));
    }
    order
}
