//! Writes the model's starting weights:
//!
//!     cargo run --release -p synz-bytewise --example train FOLDER crates/bytewise/weights.bin
//!
//! `FOLDER` has a folder for each language, with a folder for each project in it, as
//! `tools/training.py` lays them out. The same files give the same weights.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// Each language has this many samples, each from other projects.
const ROUNDS: usize = 4;
const SAMPLE: usize = 500_000;

fn main() -> io::Result<()> {
    let [folder, output] = &env::args_os().skip(1).collect::<Vec<_>>()[..] else {
        return Err(io::Error::other("usage: train FOLDER OUTPUT"));
    };
    let languages = entries(folder.as_ref())?;
    let mut samples = Vec::new();
    for round in 0..ROUNDS {
        for language in &languages {
            let mut sample = Vec::new();
            for project in entries(language)?.iter().skip(round).step_by(ROUNDS) {
                gather(project, &mut sample)?;
            }
            sample.truncate(SAMPLE);
            samples.push(sample);
        }
    }
    fs::write(output, synz_bytewise::train(&samples))
}

fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths = paths.collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

/// Adds the files at or below `path`, until the sample is full.
fn gather(path: &Path, sample: &mut Vec<u8>) -> io::Result<()> {
    if sample.len() >= SAMPLE {
        return Ok(());
    }
    if path.is_dir() {
        return entries(path)?
            .iter()
            .try_for_each(|entry| gather(entry, sample));
    }
    sample.extend(fs::read(path)?);
    Ok(())
}
