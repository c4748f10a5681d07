//! The constants and variables met so far, and what is known of their expansions.

use synz_coder::{Sums, hash};

use super::Signature;
use super::shapes::{Shapes, TypeId};
use crate::build::Binder;

/// An index into [`Symbols::all`]. The constants of a signature come first, in its order.
pub type SymbolId = u32;
pub type FamilyId = u32;

/// The `let`s that start with no constant, such as combinators.
pub const ROOTLESS: FamilyId = 0;

/// The way down to a place in the expanded tree.
#[derive(Clone, Copy, Default)]
pub struct Path {
    /// The last eight steps, each a 16-bit hash of a constant and an argument, the last one lowest.
    steps: u128,
    length: u32,
}

impl Path {
    pub fn step(symbol: SymbolId, argument: usize) -> Path {
        Path {
            steps: u128::from(hash(symbol, argument as u32) >> 16),
            length: 1,
        }
    }

    pub fn then(self, rest: Path) -> Path {
        Path {
            steps: self.steps.unbounded_shl(16 * rest.length.min(8)) | rest.steps,
            length: self.length.wrapping_add(rest.length),
        }
    }

    /// The part that follows `start`.
    pub fn since(self, start: Path) -> Path {
        let length = self.length.wrapping_sub(start.length).min(8);
        let steps = self.steps & !u128::MAX.unbounded_shl(16 * length);
        Path { steps, length }
    }

    pub fn is_empty(self) -> bool {
        self.length == 0
    }

    /// Hashes of the last step, the last two and the last six.
    pub fn orders(self) -> [u32; 3] {
        [1, 2, 6].map(|order| {
            let steps = self.steps & !u128::MAX.unbounded_shl(16 * order);
            let folded = hash((steps >> 32) as u32, (steps >> 64) as u32);
            hash(folded, steps as u32)
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Binding {
    /// With its number in the decoded term.
    Constant(u32),
    Parameter(Binder),
    /// A `let` that is visible only inside the given outermost definition, or anywhere.
    Let(Binder, Option<u32>),
    /// A `let` whose scope has ended.
    Gone,
}

impl Binding {
    pub fn binder(self) -> Binder {
        match self {
            Binding::Parameter(binder) | Binding::Let(binder, _) => binder,
            _ => unreachable!("only a variable in scope has a binder"),
        }
    }
}

pub struct Symbol {
    pub binding: Binding,
    pub ty: TypeId,
    pub uses: u32,
    /// How many arguments it had last, or how many it abstracts over.
    pub arguments: u32,
    pub family: FamilyId,
    /// Its place among the family's `let`s.
    pub member: u32,
    /// Where each argument ends up, from the root of the expansion, if that is known.
    pub holes: Box<[Option<Path>]>,
}

/// Alternatives, with weights that grow with use.
#[derive(Default)]
pub struct Group {
    pub weights: Sums,
    pub members: Vec<u32>,
}

impl Group {
    fn join(&mut self, member: u32, weight: u64) -> u32 {
        self.weights.push(weight);
        self.members.push(member);
        self.members.len() as u32 - 1
    }
}

/// A constant, and the `let`s whose expansion starts with it.
#[derive(Default)]
pub struct Family {
    pub constant: Option<SymbolId>,
    pub lets: Group,
    /// The constant's base type, and the family's place among those of that type.
    pub base: u32,
    pub member: u32,
}

pub struct Symbols {
    pub all: Vec<Symbol>,
    pub families: Vec<Family>,
    /// For each base type, the families of its constants.
    pub by_base: Vec<Group>,
    /// The base types, of which those with no constant weigh nothing.
    pub bases: Sums,
    pub constants: u32,
}

/// What a use adds to a weight.
pub const USE: u64 = 4;
const FAMILY_USE: i64 = 1;
/// The weight of a signature's constant before its first use.
const UNSEEN: u64 = 5;

impl Symbols {
    pub fn new(signature: Option<&Signature>) -> (Self, Shapes) {
        let ranks = signature.map_or(&[][..], |signature| &signature.constants);
        let mentioned = ranks
            .iter()
            .flat_map(|rank| rank.arguments.iter().chain([&rank.result]));
        let root = signature.map_or(0, |signature| signature.root);
        let bases = mentioned.copied().fold(root, u32::max) + 1;
        let mut shapes = Shapes::new(bases);
        let mut symbols = Symbols {
            all: Vec::new(),
            families: vec![Family::default()],
            by_base: (0..bases).map(|_| Group::default()).collect(),
            bases: Sums::default(),
            constants: 0,
        };
        (0..bases).for_each(|_| symbols.bases.push(0));
        for rank in ranks {
            let arguments = rank.arguments.iter().map(|&base| Shapes::base(base));
            let ty = arguments.rfold(Shapes::base(rank.result), |to, from| shapes.arrow(from, to));
            symbols.add_constant(ty, rank.result, UNSEEN);
        }
        (symbols, shapes)
    }

    pub fn add(&mut self, binding: Binding, ty: TypeId) -> SymbolId {
        self.all.push(Symbol {
            binding,
            ty,
            uses: 0,
            arguments: 0,
            family: ROOTLESS,
            member: 0,
            holes: Box::default(),
        });
        self.all.len() as SymbolId - 1
    }

    pub fn add_constant(&mut self, ty: TypeId, base: u32, weight: u64) -> SymbolId {
        let id = self.add(Binding::Constant(self.constants), ty);
        let family = self.families.len() as FamilyId;
        self.constants += 1;
        self.all[id as usize].family = family;
        self.bases.add(base as usize, 1);
        self.families.push(Family {
            constant: Some(id),
            lets: Group::default(),
            base,
            member: self.by_base[base as usize].join(family, weight),
        });
        id
    }

    /// Makes a `let` available. It is bound to be used, and most likely more than once.
    pub fn enrol(&mut self, id: SymbolId, family: FamilyId) {
        let symbol = &mut self.all[id as usize];
        symbol.family = family;
        symbol.member = self.families[family as usize].lets.join(id, let_weight(0));
    }

    /// The weight of a `let` in its family is taken away, or given back.
    pub fn set_offered(&mut self, id: SymbolId, offered: bool) {
        let symbol = &self.all[id as usize];
        let weight = let_weight(symbol.uses) as i64;
        let weights = &mut self.families[symbol.family as usize].lets.weights;
        weights.add(
            symbol.member as usize,
            if offered { weight } else { -weight },
        );
    }

    pub fn weight(&self, id: SymbolId) -> u64 {
        let_weight(self.all[id as usize].uses)
    }

    pub fn count_use(&mut self, id: SymbolId) {
        let symbol = &mut self.all[id as usize];
        symbol.uses += 1;
        let family = &mut self.families[symbol.family as usize];
        if let Binding::Let(..) = symbol.binding {
            let gain = let_weight(symbol.uses) as i64 - let_weight(symbol.uses - 1) as i64;
            family.lets.weights.add(symbol.member as usize, gain);
        }
        if symbol.family != ROOTLESS {
            let weights = &mut self.by_base[family.base as usize].weights;
            weights.add(family.member as usize, FAMILY_USE);
        }
    }

    pub fn hole(&self, id: SymbolId, argument: usize) -> Option<Path> {
        let symbol = &self.all[id as usize];
        match symbol.binding {
            Binding::Constant(_) => Some(Path::step(id, argument)),
            _ => symbol.holes.get(argument).copied().flatten(),
        }
    }
}

fn let_weight(uses: u32) -> u64 {
    USE * u64::from(uses.max(2)) + USE / 2
}
