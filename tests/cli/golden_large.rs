//! The large golden archives, which reach the models' caps (corpus/archives/README.md).
//!
//! Each format has a folder, whose archives are shared out among tests by the starts of their names.

use std::fs;

use crate::support::project_file;

/// Holds each archive of a group to the length and CRC-32 that `contents.txt` has for it.
fn decode(folder: &str, group: &str, groups: &[&str]) {
    let folder = project_file("corpus/archives").join(folder.replace('_', "-"));
    let contents = fs::read_to_string(folder.join("contents.txt")).unwrap();
    let mut decoded = 0;
    for line in contents.lines() {
        let (name, expected) = line.split_once(' ').unwrap();
        let (its_group, _) = name.split_once('-').unwrap();
        assert!(groups.contains(&its_group), "no test decodes {name}");
        if its_group == group {
            let content = synz::decompress(&fs::read(folder.join(name)).unwrap());
            let content = content.unwrap_or_else(|error| panic!("{name}: {error}"));
            let found = format!("{} {:08x}", content.len(), crc32fast::hash(&content));
            assert_eq!(found, expected, "{name}");
            decoded += 1;
        }
    }
    assert!(decoded > 0, "no archive's name starts with {group}");
}

macro_rules! archives {
    ($folder:ident: $($group:ident),+) => {
        mod $folder {
            const GROUPS: &[&str] = &[$(stringify!($group)),+];
            $(
                #[test]
                fn $group() {
                    super::decode(stringify!($folder), stringify!($group), GROUPS);
                }
            )+
        }
    };
}

archives!(format_1: backend, history, lexicon, limit, ppm, recipe, small, term);
