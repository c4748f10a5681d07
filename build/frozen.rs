//! Embeds the tables in `grammars/frozen/`, so that decoding does not rest on the grammar reader.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use crate::{Fallible, files_in};

/// Writes the expression of a slice that has each file's name and bytes.
pub fn embed(folder: &Path, code_file: &Path) -> Fallible {
    let mut entries = String::new();
    for file in files_in(folder, "table")? {
        let name = file.file_name().unwrap_or_default();
        writeln!(entries, "({name:?}, include_bytes!({file:?})),")?;
    }
    Ok(fs::write(code_file, format!("&[\n{entries}]\n"))?)
}
