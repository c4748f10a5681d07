//! What the model knows before it has seen a text: the shared prior, which every block starts from,
//! and a language's own statistics.

use std::sync::{Arc, LazyLock};

use synz_coder::LargeTable;

use crate::engine::Statistics;
use crate::recipe::Recipe;
use crate::weights::Weights;

/// From this many bytes of text, a block uses a copy of the shared statistics.
pub const COPIED_FROM: usize = 1 << 19;

/// The shared statistics, for a block with `total` bytes of text. A small block reads them where they
/// lie. The large ones share a copy in huge pages, where a look-up seldom misses the TLB.
pub fn shared_statistics(total: usize) -> Statistics<'static> {
    static COPY: LazyLock<LargeTable<u8>> = LazyLock::new(|| {
        let mut copy = LargeTable::at_least(synz_priors2::SHARED.len());
        copy[..synz_priors2::SHARED.len()].copy_from_slice(synz_priors2::SHARED);
        copy
    });
    let bytes = if total < COPIED_FROM {
        synz_priors2::SHARED
    } else {
        &COPY[..synz_priors2::SHARED.len()]
    };
    Statistics::from_bytes(bytes).expect("the shared prior has whole cells")
}

pub fn shared_weights(recipe: Recipe) -> Weights {
    let bytes = synz_priors2::WEIGHTS[recipe as usize];
    Weights::from_bytes(recipe, bytes).expect("the shared prior has each recipe's weights")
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

    pub(crate) fn is_a_users(&self) -> bool {
        self.users.is_some()
    }

    /// The built-in statistics and the user's.
    pub(crate) fn statistics(&self) -> [Option<Statistics<'_>>; 2] {
        [
            self.builtin,
            self.users.as_deref().and_then(Statistics::from_bytes),
        ]
    }
}
