//! The scheme `best`: a term coded head by head with no grammar information in front.
//!
//! It keeps the idea of Takeda et al., "Compact Bit Encoding Schemes for Simply-Typed
//! Lambda-Terms", that types say what can come next, and departs from the paper in four ways.
//!
//! - Types are inferred as the term is coded (`shapes`). They predict and never forbid, so any
//!   term can be coded and no type is ever written.
//! - A constant is introduced where it is first used, and so is an outermost `let` (`order`).
//! - A `let` is named by the constant that its expansion starts with, and then among the `let`s
//!   that start so (`symbols`). Contexts are paths in the expanded tree, seen through the `let`s.
//! - Each choice is a few binary decisions, predicted by logistic mixing (`mixer`), or by a plain
//!   sum where time counts for more (`quick`).

mod choices;
mod mixer;
mod order;
mod quick;
mod shapes;
mod site;
mod source;
mod symbols;
mod walk;

pub use mixer::{Mixer, Weights};
pub use order::order_lets;

use synz_coder::{Coder, Corrupt};

use super::term::{ConstId, Term};
use walk::Walk;

/// What both sides know: first-order types, and the pace. Base types are small numbers.
#[derive(Debug, Clone, Default)]
pub struct Signature {
    /// Indexed by [`ConstId`].
    pub constants: Vec<Rank>,
    /// The base type of the whole term.
    pub root: u32,
    pub pace: Pace,
}

/// How each decision is predicted. A term with no signature is coded thoroughly.
#[derive(Debug, Clone, Copy, Default)]
pub enum Pace {
    #[default]
    Thorough,
    Quick,
}

/// The type `arguments[0] -> arguments[1] -> .. -> result`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Rank {
    pub arguments: Vec<u32>,
    pub result: u32,
}

/// Codes a term up to α, without its constants' names. Returns the constants in the order that
/// [`decode`] numbers them, which is the signature's own if there is one.
pub fn encode(coder: &mut Coder, term: &Term, signature: Option<&Signature>) -> Vec<ConstId> {
    let mut walk = Walk::new(coder, signature, Some(term), usize::MAX);
    walk.run().expect("only a decoder fails");
    walk.into_constants()
}

/// Returns a term of at most `max_size` nodes, whose constants are named by their numbers. It need
/// not be well typed.
pub fn decode(
    coder: &mut Coder,
    signature: Option<&Signature>,
    max_size: usize,
) -> Result<Term, Corrupt> {
    let mut walk = Walk::new(coder, signature, None, max_size);
    walk.run()?;
    Ok(walk.into_term())
}
