//! Model 1, the model of format 1. It is sealed: archives that it wrote must open for ever, so
//! nothing here may change what it computes.
//!
//! The archive format knows it as [`Model1`]. A [`Session`] walks each tree from left to right. Each
//! choice of production goes to the back end, and each token to the text model.
//!
//! This is a part of synz. Its interface can change in any release.

mod history;
mod interface;
mod mix;
mod network;
mod scopes;
mod session;
#[cfg(test)]
mod tests;
mod text;
mod train;
mod walk;

pub use interface::Model1;
pub use session::{LanguageId, Session};
pub use text::{Prior, Recipe};
pub use train::{Sample, train, train_base};
