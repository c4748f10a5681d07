//! From bytes to a [`Tree`]: lexing, parsing and recovery. Parsing never fails.
//!
//! A built-in language and one loaded at run time differ only in who made their
//! [`compiled::Tables`]. All else is shared, so the two give equal trees for a text that
//! needs no recovery.
//!
//! This is a part of synz. Its interface can change in any release.

mod advice;
mod cut;
pub mod encoding;
mod language;
mod lexer;
mod parser;
mod runtime;

use synz_grammar as grammar;

use compiled::{Action, Compiled};
use grammar::compiled;
pub use grammar::{Token, Tree};
pub use language::{Language, Parse, SyntaxError};
pub use lexer::{Match, Matcher};
pub use runtime::{Automata, Dfa};
