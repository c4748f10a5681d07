//! The start of a block's coded stream: its recipe, back end and languages. The usual choices
//! together take less than a byte.

use super::reference::{LARGEST_TABLES, PriorName, Reference, TableName};
use super::string_model::StringModel;
use super::version::Version;
use super::{Backend, Error, Options, carried};
use crate::backend::lambda::TermChooser;
use crate::backend::{BlockSettings, ContextItem, Escape, PpmSettings, TreeModel};
use crate::coder::{AdaptiveNumber, Coder, Corrupt};
use crate::grammar::Grammar;

pub const MOST_LANGUAGES: u64 = 64;

/// How a version codes its head. Each list has the weights of the values 0, 1, 2..., and but for
/// `priors`, the last weight is for that value and all above it.
struct Weights {
    language_counts: &'static [u32],
    recipes: &'static [u32],
    backends: &'static [u32],
    /// The `unnumbered` ways to name a table, and then the numbers from 1.
    tables: &'static [u32],
    /// How many there are of: carried, named by fingerprint, and held by the prior.
    unnumbered: u64,
    /// Usual, none, and named by fingerprint.
    priors: &'static [u32],
}

const FORMAT_1: Weights = Weights {
    language_counts: &[1, 28, 1, 2],
    recipes: &[2, 10, 2, 2],
    backends: &[27, 1, 1, 2, 1],
    tables: &[1, 1, 8, 6, 6, 4, 1, 1, 4],
    unnumbered: 2,
    priors: &[30, 1, 1],
};

const FORMAT_2: Weights = Weights {
    language_counts: &[1, 60, 1, 2],
    recipes: &[2, 26, 2, 2],
    backends: &[122, 1, 1, 3, 1],
    tables: &[1; 23],
    unnumbered: 3,
    priors: &[61, 1, 2],
};

fn weights(version: Version) -> &'static Weights {
    match version {
        Version::One => &FORMAT_1,
        Version::Two => &FORMAT_2,
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Settings {
    /// The frame states it, and the head does not.
    pub version: Version,
    /// The number of one of the version's recipes.
    pub recipe: u8,
    pub backend: Backend,
    pub ppm: PpmSettings,
    pub languages: usize,
}

/// How the trees of one language are coded.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TreeCoding {
    /// Choice by choice, among the tokens.
    PerChoice,
    /// All of them as one term, before any text.
    BlockTerm,
    /// Each text is itself a λ-term, and is coded as one.
    OwnTerm,
}

impl Settings {
    pub fn new(options: &Options, backend: Backend, languages: usize) -> Self {
        Settings {
            version: options.version(),
            recipe: options.recipe(),
            backend,
            ppm: options.ppm,
            languages,
        }
    }

    pub fn read(coder: &mut Coder, version: Version) -> Result<Self, Error> {
        let blank = Settings::new(&Options::new(), Backend::Mix, 0);
        Settings { version, ..blank }.code(coder)
    }

    /// With no language, nothing else is coded.
    pub fn code(mut self, coder: &mut Coder) -> Result<Self, Error> {
        let weights = weights(self.version);
        self.languages = match small(coder, self.languages as u64, weights.language_counts) {
            0 => {
                return Ok(Settings {
                    languages: 0,
                    ..self
                });
            }
            count @ ..=MOST_LANGUAGES => count as usize,
            _ => return Err(Error::Damaged("a block has too many languages")),
        };
        let number = small(coder, self.recipe.into(), weights.recipes);
        let recipe = u8::try_from(number)
            .ok()
            .filter(|&recipe| recipe < self.version.recipes());
        self.recipe = recipe.ok_or(Error::UnknownNumber {
            what: "recipe",
            number,
        })?;
        if self.is_bytewise() {
            return Ok(self);
        }
        let number = small(coder, self.backend as u64, weights.backends);
        let backend = Backend::ALL
            .into_iter()
            .find(|&backend| backend as u64 == number);
        self.backend = backend.ok_or(Error::UnknownNumber {
            what: "back end",
            number,
        })?;
        if self.backend == Backend::Ppm {
            self.ppm = code_ppm(coder, self.ppm);
        }
        Ok(self)
    }

    /// Whether the block has no trees. Its languages then only say how its texts would be parsed.
    pub fn is_bytewise(self) -> bool {
        self.version.is_bytewise(self.recipe)
    }

    /// Whether one of the block's tables may be [`TableName::Pruned`].
    pub fn may_prune(self) -> bool {
        self.version != Version::One && !self.is_bytewise()
    }

    pub fn tree_codings(self, tables: &[&Grammar]) -> Vec<TreeCoding> {
        let coding = |table: &&Grammar| match self.backend {
            Backend::Lambda if TermChooser::serves(table) => TreeCoding::OwnTerm,
            Backend::Lambda => TreeCoding::BlockTerm,
            _ => TreeCoding::PerChoice,
        };
        tables.iter().map(coding).collect()
    }

    /// What the model is told of a block with `total_len` bytes of text.
    pub fn for_model(self, total_len: usize, walk_memory: usize) -> BlockSettings {
        let tree_model = match self.backend {
            Backend::Mix => TreeModel::Mix,
            Backend::Ppm => TreeModel::Ppm(self.ppm),
            // The term makes all the choices, so the cheapest model will do.
            Backend::Lpn | Backend::Lambda => TreeModel::Lpn,
        };
        BlockSettings {
            recipe: self.recipe,
            tree_model,
            total_len,
            walk_memory,
        }
    }
}

fn code_ppm(coder: &mut Coder, given: PpmSettings) -> PpmSettings {
    use ContextItem::{Nonterminal, NonterminalBranch, Production, ProductionBranch};
    /// Spelled out, since the format must stay when a default changes.
    const PAPER: PpmSettings = PpmSettings {
        order: 5,
        escape: Escape::APrime,
        escape_weight: 350,
        item: ProductionBranch,
    };
    if coder.bit(given == PAPER, 7 << 13) {
        return PAPER;
    }
    PpmSettings {
        order: coder.uniform(given.order.into(), 17) as u8,
        escape: one_of(
            coder,
            given.escape,
            &[Escape::A, Escape::C, Escape::D, Escape::APrime],
        ),
        escape_weight: coder.uniform(u64::from(given.escape_weight) - 1, 65_535) as u16 + 1,
        item: one_of(
            coder,
            given.item,
            &[ProductionBranch, Production, NonterminalBranch, Nonterminal],
        ),
    }
}

const _: () = assert!(PpmSettings::MAX_ORDER == 16, "code_ppm has 17 orders");

fn one_of<T: Copy + PartialEq>(coder: &mut Coder, given: T, all: &[T]) -> T {
    let index = all.iter().take_while(|&&other| other != given).count();
    all[coder.uniform(index as u64, all.len() as u64) as usize]
}

/// Codes a reference for each of the languages. A decoder gives none.
pub fn code_references(
    coder: &mut Coder,
    given: &[Reference],
    settings: Settings,
) -> Result<Vec<Reference>, Corrupt> {
    let (version, weights) = (settings.version, weights(settings.version));
    let blank = Reference {
        version,
        table: TableName::Number(1),
        prior: PriorName::Usual,
    };
    let (mut room, mut may_be_pruned) = (LARGEST_TABLES, settings.may_prune());
    let code = |index| {
        let given = given.get(index).unwrap_or(&blank);
        let table = code_table(coder, &given.table, settings, &mut room, may_be_pruned)?;
        may_be_pruned &= !matches!(table, TableName::Pruned(_));
        let weights = match table {
            TableName::OfPrior => &[0, 0, 1],
            TableName::Pruned(_) => &[1, 0, 0],
            _ => weights.priors,
        };
        Ok(Reference {
            version,
            table,
            prior: code_prior(coder, given.prior, weights),
        })
    };
    (0..settings.languages).map(code).collect()
}

fn code_table(
    coder: &mut Coder,
    given: &TableName,
    settings: Settings,
    room: &mut usize,
    may_be_pruned: bool,
) -> Result<TableName, Corrupt> {
    let (weights, is_pruned) = (
        weights(settings.version),
        matches!(given, TableName::Pruned(_)),
    );
    let (choice, bytes, fingerprint) = match given {
        TableName::Carried(bytes) | TableName::Pruned(bytes) => (0, &bytes[..], 0),
        &TableName::Fingerprint(fingerprint) => (1, &[][..], fingerprint),
        TableName::OfPrior => (2, &[][..], 0),
        &TableName::Number(number) => (number - 1 + weights.unnumbered, &[][..], 0),
    };
    Ok(match small(coder, choice, weights.tables) {
        0 if may_be_pruned && coder.bit(is_pruned, 15 << 12) => {
            let given = Grammar::from_bytes(bytes).ok();
            TableName::Pruned(carried::code(coder, given.as_ref(), settings)?)
        }
        0 => {
            let bytes = StringModel::default().code(coder, bytes, &[], *room + 1)?;
            *room = room
                .checked_sub(bytes.len())
                .ok_or(Corrupt("a grammar's table is too large"))?;
            TableName::Carried(bytes)
        }
        1 => TableName::Fingerprint(code_fingerprint(coder, fingerprint)),
        choice if choice < weights.unnumbered => TableName::OfPrior,
        choice => TableName::Number(choice - weights.unnumbered + 1),
    })
}

fn code_prior(coder: &mut Coder, given: PriorName, weights: &[u32]) -> PriorName {
    let (choice, fingerprint) = match given {
        PriorName::Usual => (0, 0),
        PriorName::None => (1, 0),
        PriorName::Fingerprint(fingerprint) => (2, fingerprint),
    };
    match coder.symbol(choice, weights) {
        0 => PriorName::Usual,
        1 => PriorName::None,
        _ => PriorName::Fingerprint(code_fingerprint(coder, fingerprint)),
    }
}

fn code_fingerprint(coder: &mut Coder, fingerprint: u32) -> u32 {
    coder.uniform(fingerprint.into(), 1 << 32) as u32
}

/// Codes a number that is usually small, and leaves room for all that later versions may need.
fn small(coder: &mut Coder, value: u64, weights: &[u32]) -> u64 {
    let last = weights.len() as u64 - 1;
    match coder.symbol(value.min(last) as usize, weights) as u64 {
        value if value < last => value,
        _ => last.saturating_add(AdaptiveNumber::default().code(coder, value.saturating_sub(last))),
    }
}
