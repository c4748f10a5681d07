//! Which grammar the options lead to: by the format, by a fingerprint, or by the user's prior.

use super::language::Grammar;
use super::{Error, Options, Version};
use crate::syntax::{Catalogue, Language};

/// The options with the format decided, and with the grammar that the prior holds. In format 1 the
/// built-ins' names give the grammars of synz 1.0.0, whatever has become of `grammars/` since.
pub fn settled(options: &Options) -> Result<Options, Error> {
    let version = options.version();
    let prior = options.prior.as_ref();
    if let Some(prior) = prior.filter(|prior| prior.format() != version) {
        return Err(Error::BadPrior(format!(
            "the prior is for format {}, and cannot serve for format {}",
            prior.format() as u8,
            version as u8
        )));
    }
    let trained = prior.map(|prior| prior.grammar_fingerprint());
    let choose = |given: Grammar| match version {
        Version::One if trained != Some(given.fingerprint_in(version)) => given.in_format_1(),
        _ => given,
    };
    Ok(Options {
        grammar: (options.grammar.clone().map(choose)).or_else(|| prior?.grammar()),
        ..options.clone().format(version)
    })
}

/// Any built-in that has this table, and if there are two, the format's own.
pub fn builtin_with(fingerprint: u32, version: Version) -> Option<&'static Language> {
    let catalogues = [version.catalogue(), Catalogue::Format1, Catalogue::Current];
    let exact = |it: Catalogue| it.with_table(fingerprint);
    let is_it = |it: &&Language| version.table(it.grammar()).fingerprint() == fingerprint;
    match catalogues.into_iter().find_map(exact) {
        None if version == Version::One => Catalogue::Current.languages().find(is_it),
        found => found,
    }
}

/// The grammar that the user's prior was trained with. It is an error if that is not the one that
/// the user gave, or if the user gave none and it is not built in.
pub fn grammar_of_prior(options: &Options) -> Result<Option<Grammar>, Error> {
    let Some(prior) = &options.prior else {
        return Ok(None);
    };
    let (wanted, version) = (prior.grammar_fingerprint(), prior.format());
    let builtin = || builtin_with(wanted, version);
    let found = match &options.grammar {
        Some(given) => Some(given.clone()).filter(|it| it.fingerprint_in(version) == wanted),
        None => builtin().map(Grammar::of_builtin),
    };
    let mismatch = || match builtin() {
        Some(builtin) => format!(
            "the prior was trained for another grammar, {}",
            builtin.name()
        ),
        None => format!("the prior was trained for another grammar, with fingerprint {wanted:08x}"),
    };
    found.map(Some).ok_or_else(|| Error::BadPrior(mismatch()))
}
