//! The priors of synz's model 1. They are part of format 1, and never change.

/// The networks that a language without a prior starts from.
pub static BASE: &[u8] = include_bytes!("../priors/base.prior");

/// Each prior, with the name of the built-in language that it was trained for.
pub static LANGUAGES: [(&str, &[u8]); 4] = [
    ("json", include_bytes!("../priors/json.prior")),
    ("pascal", include_bytes!("../priors/pascal.prior")),
    ("text", include_bytes!("../priors/text.prior")),
    ("xml", include_bytes!("../priors/xml.prior")),
];

/// The prior for the built-in language of this name.
pub fn of_language(name: &str) -> Option<&'static [u8]> {
    let found = LANGUAGES.iter().find(|(language, _)| *language == name);
    found.map(|&(_, prior)| prior)
}
