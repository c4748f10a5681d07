//! Which grammar the options lead to: by the format, by a fingerprint, or by the user's prior.

use super::language::Grammar;
use super::{Error, Options};
use crate::syntax::{Catalogue, Language};

/// The options with which format 1 is written: detection and the built-ins' names give the grammars
/// of synz 1.0.0, whatever has become of `grammars/` since.
pub fn for_format_1(options: &Options) -> Options {
    let trained = options.prior.as_ref().map(|it| it.0.grammar_fingerprint());
    let choose = |given: Grammar| match trained {
        Some(trained) if trained == given.fingerprint() => given,
        _ => given.in_format_1(),
    };
    Options {
        catalogue: Catalogue::Format1,
        grammar: options.grammar.clone().map(choose),
        ..options.clone()
    }
}

/// Any built-in that has this table, and if there are two, the one in the options' catalogue.
pub fn builtin_with(fingerprint: u32, options: &Options) -> Option<&'static Language> {
    let catalogues = [options.catalogue, Catalogue::Format1, Catalogue::Current];
    let mut builtins = catalogues.into_iter().flat_map(Catalogue::languages);
    builtins.find(|builtin| builtin.grammar().fingerprint() == fingerprint)
}

/// The grammar that the user's prior was trained with. It is an error if that is not the one that
/// the user gave, or if the user gave none and it is not built in.
pub fn grammar_of_prior(options: &Options) -> Result<Option<Grammar>, Error> {
    let Some(prior) = &options.prior else {
        return Ok(None);
    };
    let wanted = prior.0.grammar_fingerprint();
    let builtin = builtin_with(wanted, options);
    let found = match &options.grammar {
        Some(given) => Some(given.clone()).filter(|given| given.fingerprint() == wanted),
        None => builtin.map(Grammar::of_builtin),
    };
    let mismatch = || match builtin {
        Some(builtin) => format!(
            "the prior was trained for another grammar, {}",
            builtin.name()
        ),
        None => format!("the prior was trained for another grammar, with fingerprint {wanted:08x}"),
    };
    found.map(Some).ok_or_else(|| Error::BadPrior(mismatch()))
}
