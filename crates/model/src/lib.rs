//! What all of synz's models share: the interface to a back end, the back ends `lpn` and `ppm`,
//! and the bounds on a tree.
//!
//! This is a part of synz. Its interface can change in any release.

mod chooser;
mod limits;
mod lpn;
mod ppm;

pub use chooser::{Chooser, Frame, Site};
pub use limits::{TOO_DEEP, budget, fits};
pub use lpn::Lpn;
pub use ppm::{ContextItem, Escape, Ppm, PpmSettings};

/// The back ends that price each choice during the walk.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TreeModel {
    Lpn,
    Ppm(PpmSettings),
    Mix,
}
