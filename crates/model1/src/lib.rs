//! Model 1, the model of format 1. It is sealed: archives that it wrote must open for ever, so
//! nothing here may change what it computes.
//!
//! A [`Session`] walks each tree from left to right. Each choice of production goes to the back
//! end, and each token to the text model that all back ends share.
//!
//! This is a part of synz. Its interface can change in any release.

mod history;
mod mix;
mod network;
mod scopes;
mod session;
#[cfg(test)]
mod tests;
mod text;
mod train;
mod walk;

pub use session::{LanguageId, Session};
pub use text::{Prior, Recipe};
pub use train::{Sample, train, train_base};
