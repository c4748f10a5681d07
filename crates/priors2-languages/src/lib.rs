//! The priors of synz's model 2 for its built-in languages. Each adds to the shared prior.

macro_rules! priors {
    ($($name:literal)+) => {
        &[$(($name, include_bytes!(concat!("../priors/", $name, ".cells")))),+]
    };
}

/// Each prior, with the name of the language that it was trained for.
pub static LANGUAGES: &[(&str, &[u8])] = priors!(
    "c" "code" "css" "csv" "go" "html" "java" "javascript" "json" "log" "markdown" "pascal" "python"
    "rust" "sql" "text" "xml" "yaml"
);

/// The prior for the built-in language of this name.
pub fn of_language(name: &str) -> Option<&'static [u8]> {
    let found = LANGUAGES.iter().find(|(language, _)| *language == name);
    found.map(|&(_, prior)| prior)
}
