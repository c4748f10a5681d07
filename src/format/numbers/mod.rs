//! The numbers by which archives name built-in grammars. They count from 1, and each stands for a
//! table and a prior. Those of format 2 come from `grammars/numbers2.txt`.

mod format1;

use std::borrow::Cow;

use super::Prior;
use super::version::{ModelPrior, Version};
use crate::grammar::Grammar;
use crate::syntax::{Catalogue, Language};

fn names_in_format_2() -> impl Iterator<Item = &'static str> {
    let lines = include_str!("../../../grammars/numbers2.txt").lines();
    lines.filter(|line| !line.starts_with('#'))
}

/// The number of the table with this fingerprint.
pub fn number_of(version: Version, table: u32) -> Option<u64> {
    match version {
        Version::One => Some(format1::line_for(table)?.number),
        Version::Two => {
            let name = Catalogue::Current.with_table(table)?.name();
            Some(names_in_format_2().position(|it| it == name)? as u64 + 1)
        }
    }
}

pub fn language(version: Version, number: u64) -> Option<&'static Language> {
    match version {
        Version::One => format1::line(number)?.language(),
        Version::Two => {
            let place = number.checked_sub(1)?.try_into().ok()?;
            Catalogue::Current.named(names_in_format_2().nth(place)?)
        }
    }
}

pub fn table(version: Version, number: u64) -> Option<Cow<'static, Grammar>> {
    match version {
        Version::One => format1::line(number)?.table(),
        Version::Two => Some(Cow::Borrowed(language(version, number)?.grammar())),
    }
}

pub fn prior(version: Version, number: u64) -> Option<ModelPrior> {
    match version {
        Version::One => Some(ModelPrior::One(format1::line(number)?.prior()?.into())),
        Version::Two => {
            let statistics =
                synz_priors2_languages::of_language(language(version, number)?.name())?;
            synz_model2::Prior::builtin(statistics).map(ModelPrior::Two)
        }
    }
}

/// Whether this is the prior of one of format 1's numbers. Only those are files that a user can give.
pub fn is_numbered(prior: &Prior) -> bool {
    format1::find_prior(prior.fingerprint()).is_some()
}

/// The prior that was built in beside a grammar file, unless the grammar has been edited since.
pub fn embedded_prior(language: &Language) -> Option<Prior> {
    let prior = Prior::from_bytes(language.prior()?.to_vec()).ok()?;
    let table = prior.format().table(language.grammar());
    (prior.grammar_fingerprint() == table.fingerprint()).then_some(prior)
}

/// The built-in prior with this fingerprint.
pub fn prior_with(fingerprint: u32) -> Option<Prior> {
    let mut embedded = Catalogue::Current.languages().filter_map(embedded_prior);
    let numbered = format1::find_prior(fingerprint).map(Prior::of_format_1);
    numbered.or_else(|| embedded.find(|prior| prior.fingerprint() == fingerprint))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_embedded_prior_serves_only_the_table_that_it_was_trained_for() {
        let source = include_str!("../../../grammars/frozen/json.lalrpop");
        let mut language = Language::load("mine", source, None).unwrap();
        for (name, serves) in [("json", true), ("xml", false)] {
            language.prior = synz_priors1::of_language(name);
            assert_eq!(embedded_prior(&language).is_some(), serves);
        }
    }
}
