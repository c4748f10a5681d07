//! What all of synz's models share: the [`Model`] trait that the archive format calls, the
//! [`Chooser`] trait of a back end, the back ends `lpn` and `ppm`, and the bounds on a tree.
//!
//! This is a part of synz. Its interface can change in any release.

mod chooser;
mod limits;
mod lpn;
mod model;
mod ppm;

pub use chooser::{Chooser, Frame, Site};
pub use limits::{TOO_DEEP, budget, fits};
pub use lpn::Lpn;
pub use model::{BlockLanguage, BlockSettings, Model, TextCoder, TreeModel, Wanted};
pub use ppm::{ContextItem, Escape, Ppm, PpmSettings};
