//! The numbers of format 1's built-in grammars, from `grammars/numbers.txt`. Each stands for ever
//! for one table, kept in `grammars/frozen/`, and one prior.

use std::borrow::Cow;

use crate::grammar::Grammar;
use crate::syntax::{Catalogue, Language};
use crate::text::Prior;

const LIST: &str = include_str!("../../../grammars/numbers.txt");
/// The tables of `grammars/frozen/`, by the names of their files.
const TABLES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/frozen.rs"));

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Line {
    pub number: u64,
    pub name: &'static str,
    table_fingerprint: u32,
    prior_fingerprint: Option<u32>,
}

fn lines() -> impl Iterator<Item = Line> {
    LIST.lines().filter_map(Line::read)
}

pub fn line(number: u64) -> Option<Line> {
    lines().find(|line| line.number == number)
}

/// The line of the table with this fingerprint.
pub fn line_for(table: u32) -> Option<Line> {
    lines().find(|line| line.table_fingerprint == table)
}

/// The built-in prior with this fingerprint.
pub fn find_prior(fingerprint: u32) -> Option<Prior> {
    let line = lines().find(|line| line.prior_fingerprint == Some(fingerprint));
    line?.prior()
}

impl Line {
    fn read(text: &'static str) -> Option<Line> {
        let mut words = text.split_ascii_whitespace();
        let (number, name) = (words.next()?.parse().ok()?, words.next()?);
        let mut fingerprint = || u32::from_str_radix(words.next()?, 16).ok();
        Some(Line {
            number,
            name,
            table_fingerprint: fingerprint()?,
            prior_fingerprint: fingerprint(),
        })
    }

    pub fn language(self) -> Option<&'static Language> {
        Catalogue::Format1.named(self.name)
    }

    /// The language's own table has the names of its tokens too, so it comes first.
    pub fn table(self) -> Option<Cow<'static, Grammar>> {
        let built = self.language().map(Language::grammar);
        match built.filter(|table| table.fingerprint() == self.table_fingerprint) {
            Some(table) => Some(Cow::Borrowed(table)),
            None => self.kept_table().map(Cow::Owned),
        }
    }

    fn kept_table(self) -> Option<Grammar> {
        let name = format!("{}.table", self.number);
        let (_, bytes) = TABLES.iter().find(|(kept, _)| *kept == name)?;
        Grammar::from_bytes(bytes).ok()
    }

    pub fn prior(self) -> Option<Prior> {
        Prior::from_bytes(Cow::Borrowed(synz_priors1::of_language(self.name)?)).ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_number_has_its_grammar_its_table_and_its_prior() {
        assert!(lines().map(|line| line.number).eq(1..=5));
        assert_eq!(Catalogue::Format1.languages().count(), 5);
        for line in lines() {
            let (name, table) = (line.name, line.table_fingerprint);
            let built = line.language().unwrap().grammar();
            assert_eq!(built.fingerprint(), table, "{name}");
            assert_eq!(line.kept_table().unwrap().fingerprint(), table, "{name}");
            let prior = line.prior();
            let found = prior.map(|prior| (prior.fingerprint(), prior.grammar_fingerprint()));
            let listed = line.prior_fingerprint.map(|prior| (prior, table));
            assert_eq!(found, listed, "{name}");
        }
    }
}
