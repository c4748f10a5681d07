//! The names and the help of the λ toolkit's enums, as values of flags.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::lambda::numeral::Form;
use crate::lambda::{Format, Scheme};

pub fn scheme() -> impl TypedValueParser<Value = Scheme> {
    let help = |scheme| match scheme {
        Scheme::TaglessMinus => "Heads without tags, range coded",
        Scheme::Tagless => "The same, numbering only the heads that fit the type",
        Scheme::Gram => "The typing rules as a grammar",
        Scheme::GramOpt => "The same after rewriting and sorting lets; keeps the term up to βη",
        Scheme::Tromp => "Binary lambda calculus; takes any term",
        Scheme::Vk => "Vytiniotis and Kennedy's game",
        Scheme::TrompBzip2 => "Binary lambda calculus, then bzip2; takes any term",
        Scheme::VkBzip2 => "The game, then bzip2",
        Scheme::Best => "Context mixing with no header; takes any term",
    };
    one_of(Scheme::ALL.map(|scheme| (scheme, scheme.name(), help(scheme))))
}

pub fn format() -> impl TypedValueParser<Value = Format> {
    one_of([
        (Format::Text, "text", "A string of characters"),
        (Format::Words, "words", "A string of words and separators"),
        (Format::Xml, "xml", "The elements of an XML document"),
        (Format::Term, "term", "A λ-term"),
    ])
}

pub fn form() -> impl TypedValueParser<Value = Form> {
    one_of([
        (
            Form::Smallest,
            "smallest",
            "The smallest that is found, which may have no simple type",
        ),
        (
            Form::Typed,
            "typed",
            "The smallest that is found among those with a simple type",
        ),
        (
            Form::Tetration,
            "tetration",
            "Furuya and Kida's tetration partitioning, as published",
        ),
        (
            Form::Binary,
            "binary",
            "Kobayashi's binary form, which has a simple type",
        ),
    ])
}

/// Each choice is a value, its name and its help.
fn one_of<T: Copy + Send + Sync + 'static, const N: usize>(
    choices: [(T, &'static str, &'static str); N],
) -> impl TypedValueParser<Value = T> {
    let names = choices.map(|(_, name, help)| PossibleValue::new(name).help(help));
    PossibleValuesParser::new(names).map(move |given| {
        let choice = choices.iter().find(|(_, name, _)| *name == given);
        choice.expect("clap lets only these names through").0
    })
}
