//! The samples of the built-in languages, alone and together, as people save them.

use std::fs;
use std::path::{Path, PathBuf};

use super::{noise, round_trip, tar, texts, utf16};
use crate::format::{Backend, Options, Version, list};

/// Each file of `corpus/languages/GRAMMAR/`, with that name.
fn samples() -> Vec<(String, PathBuf, String)> {
    let entries = |folder: &Path| fs::read_dir(folder).unwrap().map(|it| it.unwrap().path());
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus/languages");
    let mut files = Vec::from_iter(entries(&folder).flat_map(|it| entries(&it)));
    files.sort();
    let sample = |file: PathBuf| {
        let name = file
            .parent()
            .unwrap()
            .file_name()
            .unwrap()
            .display()
            .to_string();
        (name, file.clone(), fs::read_to_string(file).unwrap())
    };
    files.into_iter().map(sample).collect()
}

#[test]
fn each_sample_comes_back_through_its_grammar_however_it_is_saved() {
    for (name, file, text) in samples() {
        let options = Options::new().file_name(&file);
        let plain = round_trip(&options, text.as_bytes()).len();
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        for form in [
            utf16(&windows, u16::to_le_bytes),
            windows.into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            (text.chars().flat_map(|it| u32::from(it).to_le_bytes())).collect(),
            text.trim_end().into(),
        ] {
            let archive = round_trip(&options, &form);
            let grammars = list(&archive[..]).unwrap().grammars;
            assert_eq!(grammars.first(), Some(&name), "{file:?}");
            assert!(
                archive.len() <= plain + 6,
                "{file:?}: {} against {plain}",
                archive.len()
            );
        }
        let latin = text.chars().map(|it| u8::try_from(it).unwrap_or(0xa4));
        let spaced = text
            .replace(", ", ",\u{a0}")
            .replace('\n', " \n")
            .replace("    ", "\t");
        for form in [Vec::from_iter(latin), spaced.into()] {
            round_trip(&options, &form);
        }
    }
}

#[test]
fn a_mixed_tree_takes_less_than_its_files_do_apart() {
    let (samples, picture) = (samples(), noise(3000));
    let (mut tar, mut apart) = (tar::member("logo.png", b'0', &picture), picture.len());
    for (_, file, text) in &samples {
        let name = file.file_name().unwrap().to_str().unwrap();
        tar.extend(tar::member(name, b'0', text.as_bytes()));
        apart += round_trip(&Options::new().file_name(file), text.as_bytes()).len();
    }
    for backend in Backend::ALL {
        let archive = round_trip(&Options::new().backend(backend), &tar);
        let names = texts(&archive).into_iter().map(|(name, _)| name);
        assert!(names.eq(samples.iter().map(|sample| &sample.0)));
        assert!(backend != Backend::Mix || archive.len() < apart);
    }
    round_trip(&Options::new().format(Version::One), &tar);
}
