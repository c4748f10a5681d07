//! A user's prior, and its file. Those of format 1 are model 1's own. One of format 2 is
//!
//! ```text
//! "synP"  2  fingerprint(4)  is built in(1)  table  source  start  statistics
//! ```
//!
//! where each of the last four has a length of four bytes before it, and the fingerprint is the
//! CRC-32 of all that follows it. The table is all that a decoder needs of the grammar. For one that
//! is not built in, an encoder makes the lexer and the parser of `source` and `start`.

use std::borrow::Cow;
use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, OnceLock};

use synz_model2::train::{self, Sample};

use super::language::Grammar;
use super::version::{ModelPrior, Version};
use super::{Error, numbers};
use crate::grammar::Grammar as Table;
use crate::syntax::Language;

const MAGIC: &[u8; 4] = b"synP";

/// A model that `synz train` has made from a user's own files. Clones share their bytes.
#[derive(Clone)]
pub struct Prior {
    model: ModelPrior,
    fingerprint: u32,
    grammar_fingerprint: u32,
    held: Option<Arc<HeldGrammar>>,
}

// Callers may rely on these. The lexer of a held grammar hides them, though it never changes.
impl UnwindSafe for Prior {}
impl RefUnwindSafe for Prior {}

struct HeldGrammar {
    table: Table,
    source: String,
    start: String,
    loaded: OnceLock<Option<Grammar>>,
}

impl Prior {
    /// Takes the content of a file that `synz train` wrote.
    ///
    /// # Errors
    ///
    /// [`Error::BadPrior`] if it is something else, or damaged.
    pub fn from_bytes(bytes: Vec<u8>) -> Result<Prior, Error> {
        let prior = match bytes.strip_prefix(MAGIC) {
            Some([2, rest @ ..]) => {
                Prior::of_format_2(rest).ok_or("the prior is damaged or cut short".into())
            }
            Some([version @ 3..=u8::MAX, ..]) => Err(format!(
                "the prior has version {version}, and this synz reads up to version 2: upgrade synz"
            )),
            _ => synz_model1::Prior::from_bytes(Cow::Owned(bytes))
                .map(Prior::of_format_1)
                .map_err(|error| error.to_string()),
        };
        prior.map_err(Error::BadPrior)
    }

    /// The number by which an archive asks for this prior.
    pub fn fingerprint(&self) -> u32 {
        self.fingerprint
    }

    /// The format of the archives that are made with it.
    pub fn format(&self) -> Version {
        match self.model {
            ModelPrior::One(_) => Version::One,
            ModelPrior::Two(_) => Version::Two,
        }
    }

    pub(super) fn of_format_1(prior: synz_model1::Prior) -> Prior {
        Prior {
            fingerprint: prior.fingerprint(),
            grammar_fingerprint: prior.grammar_fingerprint(),
            model: ModelPrior::One(Arc::new(prior)),
            held: None,
        }
    }

    fn of_format_2(bytes: &[u8]) -> Option<Prior> {
        let (&fingerprint, checked) = bytes.split_first_chunk()?;
        let fingerprint = u32::from_le_bytes(fingerprint);
        let (&is_builtin, mut rest) = checked.split_first()?;
        let mut section = || {
            let (&length, after) = rest.split_first_chunk()?;
            let section;
            (section, rest) = after.split_at_checked(u32::from_le_bytes(length) as usize)?;
            Some(section)
        };
        let [table, source, start, statistics] = [section()?, section()?, section()?, section()?];
        if crc32fast::hash(checked) != fingerprint {
            return None;
        }
        let table = Table::from_bytes(table).ok()?;
        let base = match is_builtin {
            0 => synz_model2::Prior::default(),
            _ => base_for(numbers::number_of(Version::Two, table.fingerprint())?),
        };
        Some(Prior {
            model: ModelPrior::Two(base.with_users(statistics.into())?),
            fingerprint,
            grammar_fingerprint: table.fingerprint(),
            held: Some(Arc::new(HeldGrammar {
                table,
                source: String::from_utf8(source.into()).ok()?,
                start: String::from_utf8(start.into()).ok()?,
                loaded: OnceLock::new(),
            })),
        })
    }

    /// The file of a prior for format 2. `progress` is told the bytes of each sample that is done.
    pub(crate) fn train(
        grammar: &Grammar,
        samples: &[Sample],
        progress: train::Progress,
    ) -> Vec<u8> {
        let table = grammar.language().grammar();
        let number = numbers::number_of(Version::Two, table.fingerprint());
        let base = number.map(base_for).unwrap_or_default();
        let statistics = train::for_user(table, &base, samples, progress);
        let (source, start) = grammar.source().unwrap_or_default();
        let mut checked = vec![u8::from(number.is_some())];
        let start = start.unwrap_or_default().as_bytes();
        for section in [&table.to_bytes(), source.as_bytes(), start, &statistics] {
            checked.extend((section.len() as u32).to_le_bytes());
            checked.extend(section);
        }
        let fingerprint = crc32fast::hash(&checked).to_le_bytes();
        [&MAGIC[..], &[2], &fingerprint, &checked].concat()
    }

    pub(super) fn model(&self) -> ModelPrior {
        self.model.clone()
    }

    /// That of the table that it was trained with.
    pub(crate) fn grammar_fingerprint(&self) -> u32 {
        self.grammar_fingerprint
    }

    /// Whether it serves for the recipe of this number.
    pub(super) fn has_recipe(&self, recipe: u8) -> bool {
        match &self.model {
            ModelPrior::One(prior) => prior.has_recipe(recipe),
            ModelPrior::Two(_) => true,
        }
    }

    /// The table that it holds. One of format 1 has none.
    pub(super) fn table(&self) -> Option<&Table> {
        Some(&self.held.as_ref()?.table)
    }

    /// The grammar file that it holds, if that still gives its table.
    pub(crate) fn grammar(&self) -> Option<Grammar> {
        let held = self.held.as_ref().filter(|held| !held.source.is_empty())?;
        let load = || {
            let start = Some(&*held.start).filter(|start| !start.is_empty());
            let language = Language::load("prior", &held.source, start).ok()?;
            let grammar = Grammar::of_loaded(language, &held.source, start);
            (grammar.fingerprint() == self.grammar_fingerprint).then_some(grammar)
        };
        held.loaded.get_or_init(load).clone()
    }
}

/// What a user's statistics for the built-in of this number add to.
fn base_for(number: u64) -> synz_model2::Prior {
    match numbers::prior(Version::Two, number) {
        Some(ModelPrior::Two(prior)) => prior,
        _ => synz_model2::Prior::default(),
    }
}

impl fmt::Debug for Prior {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Prior({:08x})", self.fingerprint())
    }
}
