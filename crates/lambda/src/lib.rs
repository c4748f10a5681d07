//! λ-terms as compressed data: terms, types, bit codings, factoring, numerals and queries.
//!
//! This is a part of synz. Its interface can change in any release.

mod assemble;
pub mod best;
mod build;
mod code;
mod data;
mod eval;
pub mod factor;
#[cfg(test)]
mod generate;
mod heap;
mod infer;
pub mod numeral;
mod print;
pub mod query;
mod read;
mod scheme;
mod simplify;
mod term;
#[cfg(test)]
mod tests;
mod types;

pub use best::order_lets;
pub use build::{Binder, Builder, Expr};
pub use data::{ExpandError, Format, PlainTree, expand};
#[cfg(test)]
pub use eval::normalise;
pub use eval::{Exceeded, Head, Limits, Normaliser, Symbol};
pub use infer::infer;
pub use print::Spelled;
pub use read::{Diagnostic, Form, Lets, Written, forms, language, read};
pub use scheme::{Code, MAX_SIZE, Refusal, Scheme, decode_file, encode_file};
pub use term::{ConstId, Names, Node, NodeId, Term, intern};
