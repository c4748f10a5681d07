//! The built-in languages, beside all that `synz_syntax` has for any language.

mod builtin;
#[cfg(test)]
mod tests;

pub use builtin::{Catalogue, builtin, builtins, detect};
pub use synz_syntax::*;
