//! A lossless compressor that reads a file through its grammar.
//!
//! synz parses its input, codes the parse tree, and uses the tree to predict the names, comments
//! and layout. Pascal, XML, JSON and more are built in, and any `.lalrpop` file adds a language at
//! run time. Any bytes at all come back exactly, whether or not they parse.
//!
//! ```
//! let source = b"program hello;\nbegin\n  writeln('hello')\nend.\n";
//! let archive = synz::compress(source);
//! assert_eq!(synz::decompress(&archive)?, source);
//! # Ok::<(), synz::Error>(())
//! ```
//!
//! [`compress`] and [`decompress`] work in memory. [`Encoder`] and [`Decoder`] take streams of any
//! length. [`Options`] sets the level, the [`Backend`], the [`Grammar`], the [`Prior`], the threads
//! and the memory limit for both.
//!
//! A [`Decoder`] can seek if its reader can. [`blocks`] lists an archive's blocks, and
//! [`Options::decompress_block`] decodes one of them by itself.
//!
//! The default feature `cli` builds the `synz` command. With `default-features = false`, the
//! library comes without it and its dependencies.

#![warn(missing_docs)]
#![cfg_attr(
    not(feature = "cli"),
    allow(
        dead_code,
        unused_imports,
        reason = "some of the library's insides serve only the commands"
    )
)]

mod backend;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod format;
mod fuzzing;
mod syntax;

use synz_coder as coder;
use synz_grammar as grammar;
use synz_lambda as lambda;
use synz_model1 as text;

/// What the benchmarks, the fuzzers and the Python package need. None of it is stable.
#[doc(hidden)]
pub mod internal {
    pub use crate::format::{Depth, Skimmer, Splitter, list, visit};
    pub use crate::fuzzing::{expect_range, ignore_inner_checksums, language_of, train_prior};
    pub use crate::lambda::factor::{Options as FactorOptions, factor_tree};
    pub use crate::lambda::{MAX_SIZE, PlainTree, Scheme, Term, decode_file, encode_file, read};
    pub use crate::lambda::{numeral, query};
    pub use crate::syntax::encoding::undo;
    pub use crate::syntax::{Catalogue, Language, builtin, builtins, detect};
}
pub use format::{
    Backend, BlockInfo, Decoder, Encoder, Error, Grammar, Options, Prior, Version, blocks,
    compress, decompress,
};
