//! The back ends that need more than the walk, beside those of `synz_model`.

#[cfg(feature = "cli")]
pub mod bare;
pub mod lambda;

pub use synz_model::*;
pub use synz_model1::{Sample, train, train_base};
