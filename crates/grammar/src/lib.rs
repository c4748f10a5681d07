//! From a `.lalrpop` file to a production table, the [`Grammar`], whose derivations are [`Tree`]s.
//!
//! This is a part of synz. Its interface can change in any release.

mod bytes;
pub mod compiled;
mod definition;
mod directives;
pub mod generate;
pub mod image;
pub mod limits;
mod mistake;
mod normalise;
mod parsing;
mod read;
pub mod shortest;
mod table;
#[cfg(test)]
mod tests;
mod tree;

pub use definition::*;
pub use directives::*;
pub use mistake::{Mistake, Span};
pub use parsing::*;
pub use table::*;
pub use tree::{Token, Tree};

/// Reads the text of a grammar file. The errors come in the order of the file.
///
/// Conflicts are not looked for here, since they show only when a parser's tables are built.
pub fn read(source: &str) -> Result<Definition, Vec<Mistake>> {
    let file = read::file(source).map_err(|mistake| vec![mistake])?;
    normalise::normalise(file).map_err(|mut mistakes| {
        mistakes.sort_by_key(|mistake| mistake.span);
        mistakes
    })
}
