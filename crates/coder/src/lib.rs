//! The range coder, and the counters, tables and vector instructions of the models that feed it.
//!
//! A model is written once. It passes the coder a value and goes on with the value that comes
//! back: an encoder returns what it was given, and a decoder ignores that and returns what it read.
//!
//! This is a part of synz. Its interface can change in any release.

mod costs;
mod counts;
mod logarithm;
mod range;
mod softmax;
mod sums;
mod table;
mod vector;

pub use costs::{CostReport, Part};
pub use counts::{AdaptiveBit, AdaptiveNumber, ProductionCounts};
pub use logarithm::{exp2_below, log2};
pub use range::Coder;
pub use softmax::softmax;
pub use sums::Sums;
pub use table::{LargeTable, Table, hash, reduce};
pub use vector::{Isa, Kernel, LANES, Lanes, Row, class_shift, prefetch};

/// The decoded symbols cannot be what an encoder wrote. The text says what gave it away.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Corrupt(pub &'static str);
