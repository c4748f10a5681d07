//! The recipes' data, one file each. The plans are in the order of [`super::plan::Stage`].

mod best;
mod default;
mod fast;

pub use best::BEST;
pub use default::DEFAULT;
pub use fast::FAST;

/// Contexts, each written as its facts with spaces between them.
macro_rules! contexts {
    ($($($fact:ident)+),* $(,)?) => {
        &[$(crate::text::facts::Context::of(&[$(crate::text::facts::Fact::$fact),+])),*]
    };
}
use contexts;
