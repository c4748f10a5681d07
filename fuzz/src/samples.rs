//! The project's own files, of which the seeds are made.

use std::fs;
use std::path::{Path, PathBuf};

fn project() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

pub fn read(path: &str) -> Vec<u8> {
    fs::read(project().join(path)).unwrap()
}

/// The files at any depth of a folder whose names end so, in the order of their paths.
pub fn under(folder: &str, ending: &str) -> Vec<(PathBuf, Vec<u8>)> {
    let (mut pending, mut files) = (vec![project().join(folder)], Vec::new());
    while let Some(path) = pending.pop() {
        if let Ok(entries) = fs::read_dir(&path) {
            pending.extend(entries.map(|entry| entry.unwrap().path()));
        } else if path.to_string_lossy().ends_with(ending) {
            files.push((path.clone(), fs::read(path).unwrap()));
        }
    }
    files.sort();
    files
}

/// Each sample text, with the name of its grammar. Every built-in has one.
pub fn texts() -> Vec<(&'static str, Vec<u8>)> {
    let is_text = |path: &Path| !path.starts_with(project().join("corpus/archives"));
    let files = under("corpus", "").into_iter().filter(|it| is_text(&it.0));
    let named = |(path, text): (PathBuf, Vec<u8>)| {
        (synz::internal::detect(Some(&path), &text).name(), text)
    };
    let texts = Vec::from_iter(files.map(named));
    for name in synz::internal::builtins().map(|it| it.name()) {
        assert!(texts.iter().any(|it| it.0 == name), "{name} has no sample");
    }
    texts
}

pub fn start(text: &[u8], length: usize) -> &[u8] {
    &text[..text.len().min(length)]
}

pub fn noise(length: usize, seed: u64) -> Vec<u8> {
    let mut bytes = vec![0; length];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    bytes
}
