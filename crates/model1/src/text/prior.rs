//! A prior: what the model knows of a language before it has seen a byte.
//!
//! It is a table of statistics, word frequencies, and trained networks for each recipe. The first
//! two are used where they lie, so loading costs only the unpacking of one recipe's weights.
//!
//! ```text
//! "synP"  version  fingerprint(4)  grammar's fingerprint(4)  sections
//! ```
//!
//! Each section is a length of four bytes and its content: the statistics, the vocabulary, and
//! then the networks of recipe 0, 1, ..., each deflated. The fingerprint is the CRC-32 of all that
//! follows it.

use std::borrow::Cow;
use std::io::Read;
use std::ops::Range;

use flate2::Compression;
use flate2::bufread::{DeflateDecoder, DeflateEncoder};

use super::engine::{Knowledge, NODES};
use super::recipe::Recipe;
use super::vocabulary::Vocabulary;
use crate::network::Network;

const MAGIC: &[u8; 4] = b"synP";
const VERSION: u8 = 1;
const FINGERPRINT: Range<usize> = 5..9;
const GRAMMAR: Range<usize> = 9..13;

/// Networks that were trained on all built-in languages with no statistics and no vocabulary: the
/// start for a language without a prior.
static BASE: &[u8] = synz_priors1::BASE;

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum PriorError {
    #[error("not a prior: make one with `synz train`")]
    NotAPrior,
    #[error("the prior has version {0}, and this synz reads version {VERSION}: upgrade synz")]
    Newer(u8),
    #[error("the prior is damaged or cut short")]
    Damaged,
}

#[derive(Debug, Clone)]
pub struct Prior {
    bytes: Cow<'static, [u8]>,
    statistics: Range<usize>,
    vocabulary: Range<usize>,
    networks: Vec<Range<usize>>,
}

impl Prior {
    /// No built-in or trained prior is larger.
    pub const MAX_BYTES: usize = 2_000_000;

    /// Owned bytes are checked against the fingerprint. Borrowed ones are part of the program, and
    /// are not read more than the model needs.
    pub fn from_bytes(bytes: Cow<'static, [u8]>) -> Result<Prior, PriorError> {
        match bytes.strip_prefix(MAGIC) {
            Some([VERSION, ..]) => {}
            Some(&[version, ..]) if version > VERSION => return Err(PriorError::Newer(version)),
            Some(_) => return Err(PriorError::Damaged),
            None => return Err(PriorError::NotAPrior),
        }
        let prior = Prior::split(bytes)
            .filter(|prior| prior.bytes.len() <= Prior::MAX_BYTES)
            .ok_or(PriorError::Damaged)?;
        if let Cow::Owned(bytes) = &prior.bytes
            && crc32fast::hash(&bytes[FINGERPRINT.end..]) != prior.fingerprint()
        {
            return Err(PriorError::Damaged);
        }
        Ok(prior)
    }

    fn split(bytes: Cow<'static, [u8]>) -> Option<Prior> {
        let mut at = GRAMMAR.end;
        let mut section = || {
            let length = u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?);
            let start = at + 4;
            at = start
                .checked_add(length as usize)
                .filter(|&end| end <= bytes.len())?;
            Some(start..at)
        };
        let statistics = section().filter(|table| table.len() % (2 * NODES) == 0)?;
        let vocabulary = section()?;
        Vocabulary::from_bytes(&bytes[vocabulary.clone()])?;
        // A prior has the networks of the recipes that there were when it was trained.
        let networks: Vec<_> = Recipe::ALL.iter().map_while(|_| section()).collect();
        Some(Prior {
            bytes,
            statistics,
            vocabulary,
            networks,
        })
    }

    /// One recipe's networks, as a prior stores them.
    pub fn pack(networks: &[Network]) -> Vec<u8> {
        let bytes: Vec<u8> = networks.iter().flat_map(Network::to_bytes).collect();
        let mut packed = Vec::new();
        let deflated =
            DeflateEncoder::new(&bytes[..], Compression::best()).read_to_end(&mut packed);
        deflated.expect("deflating in memory cannot fail");
        packed
    }

    /// The bytes of a prior, given the packed networks of each recipe in turn.
    pub fn assemble(
        grammar: u32,
        statistics: &[[u8; 2]],
        vocabulary: &[u8],
        networks: &[Vec<u8>],
    ) -> Vec<u8> {
        let mut bytes = [&MAGIC[..], &[VERSION], &[0; 4], &grammar.to_le_bytes()].concat();
        for section in [statistics.as_flattened(), vocabulary]
            .into_iter()
            .chain(networks.iter().map(Vec::as_slice))
        {
            bytes.extend((section.len() as u32).to_le_bytes());
            bytes.extend(section);
        }
        let fingerprint = crc32fast::hash(&bytes[FINGERPRINT.end..]);
        bytes[FINGERPRINT].copy_from_slice(&fingerprint.to_le_bytes());
        bytes
    }

    /// The bytes that a prior has for its statistics and its vocabulary, beside these packed networks.
    pub fn room(networks: &[Vec<u8>]) -> usize {
        let sections = networks.iter().map(|section| 4 + section.len());
        Prior::MAX_BYTES - GRAMMAR.end - 2 * 4 - sections.sum::<usize>()
    }

    pub fn fingerprint(&self) -> u32 {
        self.number(FINGERPRINT)
    }

    /// The fingerprint of the grammar that it was trained with.
    pub fn grammar_fingerprint(&self) -> u32 {
        self.number(GRAMMAR)
    }

    fn number(&self, field: Range<usize>) -> u32 {
        self.bytes[field]
            .iter()
            .rev()
            .fold(0, |number, &byte| number << 8 | u32::from(byte))
    }

    /// Whether it has sound networks for the recipe of this number. If not, it serves for nothing.
    pub fn has_recipe(&self, number: u8) -> bool {
        Recipe::from_number(number).is_some_and(|recipe| self.networks(recipe).is_some())
    }

    fn networks(&self, recipe: Recipe) -> Option<Vec<Network>> {
        let section = self.networks.get(usize::from(recipe.number()))?;
        let (mut stream, mut bytes) = (
            DeflateDecoder::new(&self.bytes[section.clone()]),
            Vec::new(),
        );
        let networks = recipe.sizes().map(|size| {
            bytes.resize(size.stored(), 0);
            stream.read_exact(&mut bytes).ok()?;
            Some(Network::from_bytes(size, &bytes))
        });
        let networks = networks.collect::<Option<_>>()?;
        matches!(stream.read(&mut [0]), Ok(0)).then_some(networks)
    }

    /// What a model starts from, with this prior or with none.
    pub fn start(prior: Option<&Prior>, recipe: Recipe) -> (Knowledge<'_>, Vocabulary<'_>) {
        if let Some(prior) = prior
            && let Some(networks) = prior.networks(recipe)
        {
            let statistics = prior.bytes[prior.statistics.clone()].as_chunks().0;
            let vocabulary = Vocabulary::from_bytes(&prior.bytes[prior.vocabulary.clone()]);
            return (
                Knowledge::new(networks, statistics),
                vocabulary.unwrap_or_default(),
            );
        }
        // The base lacks a recipe only until it has been trained for it.
        let base = Prior::from_bytes(BASE.into())
            .ok()
            .and_then(|base| base.networks(recipe));
        let networks = base.unwrap_or_else(|| recipe.sizes().map(Network::untrained).collect());
        (Knowledge::new(networks, &[]), Vocabulary::default())
    }
}
