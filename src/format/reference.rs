//! How a block names a language, and how a decoder finds its table and prior again.

use std::borrow::Cow;

use super::language::{Grammar, Prior};
use super::lookup::builtin_with;
use super::numbers::{self, Line};
use super::{Error, Options};
use crate::grammar::Grammar as Table;
use crate::syntax::Language;

/// The most bytes in the tables that one block carries. Pascal's has a few thousand.
pub const LARGEST_TABLES: usize = 2 << 20;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Reference {
    pub table: TableName,
    pub prior: PriorName,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum TableName {
    /// A line of `grammars/numbers.txt`.
    Number(u64),
    Carried(Vec<u8>),
    Fingerprint(u32),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PriorName {
    /// The one on the table's line, or none if the table has no number.
    Usual,
    None,
    Fingerprint(u32),
}

impl Reference {
    /// Chooses the prior for a grammar, and the shortest way to name both.
    pub fn to(grammar: &Grammar, options: &Options) -> (Reference, Option<Prior>) {
        let table = grammar.fingerprint();
        // A copy of a built-in's file gets its number and its prior too.
        let line = numbers::line_for(table);
        let given = options
            .prior
            .clone()
            .filter(|prior| prior.0.grammar_fingerprint() == table);
        let own = || match line {
            _ if !options.uses_builtin_priors => None,
            Some(line) => line.prior(),
            None => numbers::embedded_prior(grammar.language()),
        };
        let prior = given.or_else(|| own().map(Prior::of));
        let fingerprint = prior.as_ref().map(Prior::fingerprint);
        let reference = Reference {
            table: match line {
                Some(line) => TableName::Number(line.number),
                None if options.embeds_grammar => {
                    TableName::Carried(grammar.language().grammar().to_bytes())
                }
                None => TableName::Fingerprint(table),
            },
            prior: match fingerprint {
                _ if fingerprint == line.and_then(Line::prior_fingerprint) => PriorName::Usual,
                Some(fingerprint) => PriorName::Fingerprint(fingerprint),
                None => PriorName::None,
            },
        };
        (reference, prior)
    }

    pub fn table<'a>(&self, options: &'a Options) -> Result<Cow<'a, Table>, Error> {
        match self.table {
            TableName::Number(number) => {
                let table = numbers::line(number).and_then(Line::table);
                table.ok_or(Error::UnknownNumber {
                    what: "grammar",
                    number,
                })
            }
            TableName::Carried(ref bytes) => match Table::from_bytes(bytes) {
                Ok(table) => Ok(Cow::Owned(table)),
                Err(bad) => Err(Error::Damaged(bad.0)),
            },
            TableName::Fingerprint(fingerprint) => {
                let given = options
                    .grammar
                    .as_ref()
                    .filter(|given| given.fingerprint() == fingerprint);
                let language = given
                    .map(Grammar::language)
                    .or_else(|| builtin_with(fingerprint, options));
                let table = language.map(|language| Cow::Borrowed(language.grammar()));
                table.ok_or(Error::GrammarNeeded { fingerprint })
            }
        }
    }

    pub fn prior(&self, table: &Table, options: &Options) -> Result<Option<Prior>, Error> {
        match (self.prior, &self.table) {
            (PriorName::Fingerprint(fingerprint), _) => {
                let given = options
                    .prior
                    .clone()
                    .filter(|given| given.fingerprint() == fingerprint);
                match given.or_else(|| numbers::find_prior(fingerprint).map(Prior::of)) {
                    Some(prior) if prior.0.grammar_fingerprint() == table.fingerprint() => {
                        Ok(Some(prior))
                    }
                    Some(_) => Err(Error::Damaged("its prior is not for its grammar")),
                    None => Err(Error::PriorNeeded { fingerprint }),
                }
            }
            (PriorName::Usual, &TableName::Number(number)) => {
                Ok(numbers::line(number).and_then(Line::prior).map(Prior::of))
            }
            _ => Ok(None),
        }
    }

    /// The built-in that the table's number stands for.
    pub fn builtin(&self) -> Option<&'static Language> {
        match self.table {
            TableName::Number(number) => numbers::line(number)?.language(),
            _ => None,
        }
    }

    /// A built-in's name, or else the table's fingerprint.
    pub fn name(&self) -> String {
        match &self.table {
            &TableName::Number(number) => {
                numbers::line(number).map_or_else(|| format!("#{number}"), |line| line.name.into())
            }
            TableName::Carried(bytes) => format!("{:08x}", crc32fast::hash(bytes)),
            TableName::Fingerprint(fingerprint) => format!("{fingerprint:08x}"),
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
