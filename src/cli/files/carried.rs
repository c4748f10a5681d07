//! The warning that a loaded grammar takes much of what a command has written.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::cli::failure::say;
use crate::format::Summary;

/// Bytes over all the archives of one command.
#[derive(Default)]
pub struct CarriedShare {
    carried: AtomicU64,
    written: AtomicU64,
}

impl CarriedShare {
    pub fn add(&self, summary: &Summary) {
        self.carried.fetch_add(summary.carried, Relaxed);
        self.written.fetch_add(summary.archive, Relaxed);
    }

    /// Speaks up if the share is over a fifth.
    pub fn warn(self) {
        let (carried, written) = (self.carried.into_inner(), self.written.into_inner());
        if 5 * carried > written {
            say(format_args!(
                "warning: the grammar takes {carried} of the {written} bytes written; to save them, \
                 pack many files together with --tar, or leave it out with --no-embed-grammar or a \
                 --prior from `synz train`"
            ));
        }
    }
}
