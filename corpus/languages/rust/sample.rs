//! Reads settings from lines of the form `key = value`, in sections.

use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::str::FromStr;

/// What is wrong with a text of settings.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Error {
    NoEquals { line: usize },
    Repeated(String),
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoEquals { line } => write!(f, "line {line} has no `=`"),
            Self::Repeated(key) => write!(f, "`{key}` is set twice"),
        }
    }
}

#[derive(Debug, Default)]
pub struct Settings<'a> {
    values: BTreeMap<(&'a str, &'a str), &'a str>,
}

impl<'a> Settings<'a> {
    pub fn parse(text: &'a str) -> Result<Self, Error> {
        let mut values = BTreeMap::new();
        let mut section = "";
        for (index, line) in text.lines().map(str::trim).enumerate() {
            if line.is_empty() || line.starts_with('#') {
                continue;
            }
            if let Some(name) = line.strip_prefix('[').and_then(|it| it.strip_suffix(']')) {
                section = name;
                continue;
            }
            let Some((key, value)) = line.split_once('=') else {
                return Err(Error::NoEquals { line: index + 1 });
            };
            if values.insert((section, key.trim()), value.trim()).is_some() {
                return Err(Error::Repeated(key.trim().to_owned()));
            }
        }
        Ok(Self { values })
    }

    /// A setting that is missing is no error.
    pub fn get<T>(&self, section: &'a str, key: &'a str) -> Result<Option<T>, T::Err>
    where
        T: FromStr,
    {
        let value = self.values.get(&(section, key));
        value.map(|text| text.parse::<T>()).transpose()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    macro_rules! refused {
        ($($text:expr => $error:pat),* $(,)?) => {
            $(assert!(matches!(Settings::parse($text), Err($error)));)*
        };
    }

    #[test]
    fn values_belong_to_their_section() {
        let settings = Settings::parse("width = 3\n[page]\nwidth = 80").unwrap();
        assert_eq!(settings.get::<u32>("page", "width"), Ok(Some(80)));
        refused!("a" => Error::NoEquals { line: 1 }, "a=1\na=2" => Error::Repeated(_));
    }
}
