//! Model 2, the model of format 2.
//!
//! A [`walk`] goes over each tree from left to right. It codes each choice of production, and for
//! each token the [`layout`] before it and, by the [`spell`]er, its text. The models in [`predict`]
//! keep [`fact`]s and make forecasts. A [`recipe`] says which contexts the [`engine`] hashes from
//! those, and the engine mixes what the contexts have seen, in this block and in training.
//!
//! This is a part of synz. Its interface can change in any release.

mod counter;
mod engine;
mod fact;
mod interface;
mod language;
mod layout;
mod model;
mod page;
mod predict;
mod prior;
mod recipe;
mod scopes;
mod session;
mod spell;
mod symbols;
#[cfg(test)]
mod tests;
pub mod train;
mod value;
mod walk;
mod weights;

pub use interface::Model2;
pub use prior::Prior;
