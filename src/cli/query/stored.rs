//! Stored blocks, which have no tree and do not say whether their text had one.

use std::path::Path;

use crate::format::{self, Options, Version};
use crate::lambda::query::LabelPath;
use crate::syntax::{Language, encoding};

pub enum Guess<'a> {
    /// It has no nodes in any grammar that synz would have chosen.
    Binary,
    Language(&'a Language),
    /// Only the user can say.
    Unknown,
}

/// A text is stored when coding makes it longer. If it would shrink with a built-in grammar, even
/// at the worst settings, it was stored because of the table of a grammar that is not built in.
/// Of a text too short to shrink, that is not known, and matters only if it holds the path's labels.
pub fn guess(
    bytes: &[u8],
    version: Version,
    name: Option<&Path>,
    path: &LabelPath,
) -> Guess<'static> {
    let text = encoding::undo(bytes).0;
    if text.is_empty() || format::is_binary(&text) {
        return Guess::Binary;
    }
    let fastest = Options::new().format(version).level(1);
    let is_tiny = [fastest.clone().prior(None), fastest].iter().any(|weak| {
        let summary = weak
            .compress(bytes)
            .and_then(|archive| format::list(&archive[..]));
        summary.is_ok_and(|summary| summary.stored == summary.content)
    });
    let language = version.catalogue().detect(name, &text);
    let holds = |label: &[u8]| text.windows(label.len().max(1)).any(|it| it == label);
    match is_tiny && !(super::archive::is_plain(language.grammar()) && path.labels().all(holds)) {
        true => Guess::Language(language),
        false => Guess::Unknown,
    }
}

/// The data of a tar's files, as far as `tar` holds them.
pub fn members(tar: &[u8]) -> Vec<&[u8]> {
    let mut archive = tar::Archive::new(tar);
    let entries = archive
        .entries()
        .into_iter()
        .flatten()
        .map_while(Result::ok);
    let files = entries.filter(|entry| entry.header().entry_type().is_file());
    let data = files.filter_map(|file| {
        let rest = tar.get(file.raw_file_position() as usize..)?;
        Some(&rest[..file.size().min(rest.len() as u64) as usize])
    });
    data.collect()
}
