//! What the model knows before it has seen a text: the shared prior, which every block starts from,
//! and a language's own statistics.

use std::sync::Arc;

use crate::engine::Statistics;
use crate::recipe::Recipe;
use crate::weights::Weights;

/// The shared statistics, which are read where they lie.
pub fn shared_statistics() -> Statistics<'static> {
    Statistics::from_bytes(synz_priors2::SHARED).expect("the shared prior has whole cells")
}

pub fn shared_weights(recipe: Recipe) -> Weights {
    let bytes = synz_priors2::WEIGHTS[recipe as usize];
    Weights::from_bytes(recipe, bytes).unwrap_or_else(|| Weights::untrained(recipe))
}

/// The statistics of one language, for all recipes. Those that a user has trained take the place of
/// the built-in ones, context by context.
#[derive(Debug, Clone, Default)]
pub struct Prior {
    builtin: Option<Statistics<'static>>,
    users: Option<Arc<[u8]>>,
}

impl Prior {
    /// `None` if the bytes are no table of statistics.
    pub fn builtin(bytes: &'static [u8]) -> Option<Prior> {
        Some(Prior {
            builtin: Some(Statistics::from_bytes(bytes)?),
            users: None,
        })
    }

    /// This prior, with what [`train::for_user`](crate::train::for_user) has returned on top of it.
    /// Any bytes of a valid length are safe to use.
    pub fn with_users(&self, bytes: Arc<[u8]>) -> Option<Prior> {
        Statistics::from_bytes(&bytes)?;
        Some(Prior {
            builtin: self.builtin,
            users: Some(bytes),
        })
    }

    /// The built-in statistics and the user's.
    pub(crate) fn statistics(&self) -> [Option<Statistics<'_>>; 2] {
        [
            self.builtin,
            self.users.as_deref().and_then(Statistics::from_bytes),
        ]
    }
}
