//! What the model knows of a place in the term, and what can stand there.

use synz_coder::hash;

use super::shapes::TypeSpine;
use super::symbols::{Path, SymbolId};

/// What stands at the head of an application.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Kind {
    /// A constant that has been met, or a `let` that starts with one.
    #[default]
    Known,
    Parameter,
    /// An outermost `let`, whose definition follows.
    FirstUse,
    /// One of the `let`s that were defined last.
    Recent,
    NewConstant,
    /// A `let` that starts with no constant.
    Combinator,
    Abstraction,
    /// A `let` where it is written: its value, then its body.
    Let,
}

impl Kind {
    pub const ALL: [Kind; 8] = [
        Kind::Known,
        Kind::Parameter,
        Kind::FirstUse,
        Kind::Recent,
        Kind::NewConstant,
        Kind::Combinator,
        Kind::Abstraction,
        Kind::Let,
    ];
}

/// All that is known of a place in the term before its head is coded.
pub struct Site {
    pub expected: TypeSpine,
    /// Hashes of ever longer paths in the expanded tree.
    pub paths: [u32; 3],
    /// The symbol and argument that the place is written under.
    pub parent: u32,
    /// The last symbol coded, and the last two.
    pub previous: [u32; 2],
    pub previous_kind: Kind,
    /// The expected type and the state of the enclosing definition, in few values.
    pub situation: u32,
    /// Whether the enclosing definition still has a parameter to place.
    pub wants_parameter: bool,
    /// How often the latest `let` has been used, up to 2.
    pub latest_uses: u32,
}

/// A λ-bound variable in scope.
pub struct Candidate {
    pub symbol: SymbolId,
    /// Whether it is used, is the outermost unused one, and has a fitting type.
    pub traits: u32,
}

impl Site {
    /// `progress` is the enclosing definition's unused parameters, open places and size so far.
    pub fn new(expected: TypeSpine, path: Path, progress: [u32; 3]) -> Site {
        let shape = expected.arrows.min(3) | u32::from(expected.result.is_some()) << 2;
        let situation = progress
            .iter()
            .fold(shape, |packed, &count| packed << 2 | count.min(3));
        Site {
            expected,
            paths: path.orders(),
            parent: 0,
            previous: [0; 2],
            previous_kind: Kind::Let,
            situation: hash(situation, 2),
            wants_parameter: progress[0] > 0,
            latest_uses: 0,
        }
    }
}
