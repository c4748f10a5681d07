//! The archive: frames, blocks, threads and tar members (docs/format.md).
//!
//! ```text
//! Encoder: cutter (scan, repeats) -> workers -> pack (binary, estimate, parsed, stream_writer, payload) -> frame
//! Decoder: frame -> locate -> workers -> unpack (payload, stream_reader, binary) -> checksum
//! A stream: head, manifest, the tree stream of `lambda`, and the texts through the version's model
//! ```
//!
//! Only `frame`, `payload`, `binary`, `head`, `manifest` and the models under them define the
//! format. Where blocks are cut, and what is taken for text, can change without harm to any archive.

mod binary;
mod block;
mod boundary;
pub(crate) mod carried;
mod cutter;
mod decoder;
mod encoder;
mod error;
mod estimate;
mod fit;
mod frame;
mod head;
mod in_memory;
mod inspect;
mod language;
mod locate;
mod lookup;
pub(crate) mod machine;
mod manifest;
mod memory;
mod meter;
mod numbers;
mod options;
mod pack;
mod parsed;
mod payload;
mod prior;
mod reference;
mod repeats;
mod scan;
mod skim;
mod sniff;
mod stream_reader;
mod stream_writer;
mod string_model;
mod summary;
mod tar;
#[cfg(test)]
mod tests;
mod token_budget;
mod unpack;
mod version;
mod workers;

pub use decoder::Decoder;
pub use encoder::Encoder;
pub use error::Error;
pub use fit::{block_size, codes_text, fitted};
pub use in_memory::{compress, decompress};
pub use inspect::{Depth, list, visit};
pub use language::Grammar;
pub use locate::{BlockInfo, Splitter, blocks};
pub use meter::compress_metered;
pub(crate) use options::BLOCK_SIZES;
pub use options::{Backend, Options};
pub use prior::Prior;
pub use skim::Skimmer;
pub use sniff::is_binary;
pub use stream_reader::Visit;
pub use summary::{MeteredText, Summary};
pub use tar::{Filter, RECORD, is_tar, pax_records, tidy};
pub use version::Version;
