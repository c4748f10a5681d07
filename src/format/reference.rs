//! How a block names a language, and how a decoder finds its table and prior again.

use std::borrow::Cow;

use super::language::Grammar;
use super::lookup::builtin_with;
use super::version::{ModelPrior, Version};
use super::{Error, Options, Prior, carried, numbers};
use crate::grammar::Grammar as Table;
use crate::syntax::Language;

/// The most bytes in the tables that one block carries. Pascal's has a few thousand.
pub const LARGEST_TABLES: usize = 2 << 20;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Reference {
    /// The frame states it.
    pub version: Version,
    pub table: TableName,
    pub prior: PriorName,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum TableName {
    /// One of the version's built-ins.
    Number(u64),
    Carried(Vec<u8>),
    /// As much of it as the block uses. Format 1 has no such tables.
    Pruned(Vec<u8>),
    Fingerprint(u32),
    /// The one that the user's prior holds. Format 1 has no such priors.
    OfPrior,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PriorName {
    /// That of the table's number, or none if it has no number.
    Usual,
    None,
    Fingerprint(u32),
}

impl Reference {
    /// Chooses the prior for a grammar, and the shortest way to name both.
    pub fn to(grammar: &Grammar, options: &Options) -> (Reference, Option<ModelPrior>) {
        let version = options.version();
        let table = version.table(grammar.language().grammar());
        let fingerprint = table.fingerprint();
        // A copy of a built-in's file gets its number and its prior too.
        let number = numbers::number_of(version, fingerprint);
        // The byte-wise recipe has no use for a prior, and so does not pay for loading one.
        let own = || numbers::prior(version, number.filter(|_| !options.is_bytewise())?);
        let given = (options.prior.as_ref()).filter(|it| it.grammar_fingerprint() == fingerprint);
        let embedded = (!options.is_bytewise())
            .then(|| numbers::embedded_prior(grammar.language()))
            .flatten()
            .filter(|it| options.uses_builtin_priors && it.format() == version);
        let (name, prior) = match given.or(embedded.as_ref()) {
            Some(given) if !numbers::is_numbered(given) => (
                PriorName::Fingerprint(given.fingerprint()),
                Some(given.model()),
            ),
            _ if options.uses_builtin_priors || own().is_none() => (PriorName::Usual, own()),
            _ => (PriorName::None, None),
        };
        let reference = Reference {
            version,
            table: match number {
                Some(number) => TableName::Number(number),
                None if given.and_then(Prior::table).is_some() => TableName::OfPrior,
                None if options.embeds_grammar || is_later_builtin(grammar) => {
                    TableName::Carried(table.to_bytes())
                }
                None => TableName::Fingerprint(fingerprint),
            },
            prior: name,
        };
        (reference, prior)
    }

    pub fn table<'a>(&self, options: &'a Options) -> Result<Cow<'a, Table>, Error> {
        let version = self.version;
        match (&self.table, self.prior) {
            (&TableName::Number(number), _) => {
                numbers::table(version, number).ok_or(Error::UnknownNumber {
                    what: "grammar",
                    number,
                })
            }
            (TableName::Carried(bytes) | TableName::Pruned(bytes), _) => {
                match Table::from_bytes(bytes) {
                    Ok(table) => Ok(Cow::Owned(table)),
                    Err(bad) => Err(Error::Damaged(bad.0)),
                }
            }
            (&TableName::Fingerprint(fingerprint), _) => {
                let given = (options.grammar.as_ref())
                    .filter(|given| given.fingerprint_in(version) == fingerprint);
                let language = given
                    .map(Grammar::language)
                    .or_else(|| builtin_with(fingerprint, version));
                let table = language.map(|language| version.table(language.grammar()));
                table.ok_or(Error::GrammarNeeded { fingerprint })
            }
            (TableName::OfPrior, PriorName::Fingerprint(fingerprint)) => {
                let given = (options.prior.as_ref()).filter(|it| it.fingerprint() == fingerprint);
                let table = given.and_then(Prior::table).map(Cow::Borrowed);
                table.ok_or(Error::PriorNeeded { fingerprint })
            }
            (TableName::OfPrior, _) => Err(Error::Damaged("its grammar is that of no prior")),
        }
    }

    pub fn prior(&self, table: &Table, options: &Options) -> Result<Option<ModelPrior>, Error> {
        match (self.prior, &self.table) {
            (PriorName::Fingerprint(fingerprint), _) => {
                let given = (options.prior.clone()).filter(|it| it.fingerprint() == fingerprint);
                let prior = given.or_else(|| numbers::prior_with(fingerprint));
                let prior = prior.ok_or(Error::PriorNeeded { fingerprint })?;
                let fits = prior.grammar_fingerprint() == table.fingerprint();
                match fits && prior.format() == self.version {
                    true => Ok(Some(prior.model())),
                    false => Err(Error::Damaged("its prior is not for its grammar")),
                }
            }
            (PriorName::Usual, &TableName::Number(number)) => {
                Ok(numbers::prior(self.version, number))
            }
            _ => Ok(None),
        }
    }

    /// The built-in that the table's number stands for.
    pub fn builtin(&self) -> Option<&'static Language> {
        match self.table {
            TableName::Number(number) => numbers::language(self.version, number),
            _ => None,
        }
    }

    /// A built-in's name, or else the table's fingerprint, or where to find a table that has none here.
    pub fn name(&self) -> String {
        match &self.table {
            TableName::Number(number) => {
                (self.builtin()).map_or_else(|| format!("#{number}"), |it| it.name().into())
            }
            TableName::Carried(bytes) => format!("{:08x}", crc32fast::hash(bytes)),
            TableName::Fingerprint(fingerprint) => format!("{fingerprint:08x}"),
            TableName::Pruned(_) => "carried".into(),
            TableName::OfPrior => "prior".into(),
        }
    }

    /// What is named by its fingerprint alone.
    pub fn needs(&self) -> impl Iterator<Item = String> {
        let table = match self.table {
            TableName::Fingerprint(fingerprint) => Some(format!("grammar {fingerprint:08x}")),
            _ => None,
        };
        let prior = match self.prior {
            PriorName::Fingerprint(fingerprint) => Some(format!("prior {fingerprint:08x}")),
            _ => None,
        };
        table.into_iter().chain(prior)
    }
}

/// Whether format 2 has a number for this built-in. In format 1 its table must travel, since synz
/// 1.0.0 could not be given the grammar.
fn is_later_builtin(grammar: &Grammar) -> bool {
    grammar.source().is_none() && numbers::number_of(Version::Two, grammar.fingerprint()).is_some()
}

/// Whether blocks carry the table of the user's grammar. That is no parser, so a query that is given
/// no grammar can count only in texts that have kept their trees.
pub fn carries_grammar(options: &Options) -> bool {
    carried_table(options).is_some()
}

/// The whole table of the user's grammar, if blocks carry it or a part of it.
pub fn carried_table(options: &Options) -> Option<Vec<u8>> {
    match Reference::to(options.grammar.as_ref()?, options).0.table {
        TableName::Carried(table) => Some(table),
        _ => None,
    }
}

/// Whether blocks carry a pruned table of the user's grammar, with names that a query needs.
pub fn carries_rule_names(options: &Options) -> bool {
    let has_names = |it: &Grammar| carried::keeps_names(it.language().grammar());
    options.version() != Version::One
        && options.grammar.as_ref().is_some_and(has_names)
        && carries_grammar(options)
}

/// The user's grammar may take half of a block's room for tables. Built-ins may need the rest.
pub fn check_table(options: &Options) -> Result<(), Error> {
    let carried = options.grammar.iter().filter(|_| options.embeds_grammar);
    match carried
        .map(|it| it.language().grammar().to_bytes().len())
        .sum::<usize>()
    {
        length if length > LARGEST_TABLES / 2 => Err(Error::BadGrammar(format!(
            "the grammar's table has {length} bytes, and an archive carries at most 1 MiB"
        ))),
        _ => Ok(()),
    }
}
