//! The archive: frames, blocks, threads and tar members (docs/format.md).
//!
//! ```text
//! Encoder: scan -> workers -> pack (binary, parsed, stream_writer, payload) -> frame
//! Decoder: frame -> locate -> workers -> unpack (payload, stream_reader, binary) -> checksum
//! A stream: head, manifest, the tree stream of `lambda`, and the texts through the version's model
//! ```
//!
//! Only `frame`, `payload`, `binary`, `head`, `manifest` and the models under them define the
//! format. Where blocks are cut, and what is taken for text, can change without harm to any archive.

mod binary;
mod block;
mod boundary;
mod decoder;
mod encoder;
mod error;
mod fit;
mod frame;
mod head;
mod inspect;
mod language;
mod locate;
pub(crate) mod machine;
mod manifest;
mod memory;
mod meter;
mod numbers;
mod options;
mod pack;
mod parsed;
mod payload;
mod reference;
mod scan;
mod sniff;
mod spelling;
mod stream_reader;
mod stream_writer;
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
pub use fit::{codes_text, fitted};
pub use inspect::{Depth, list, visit};
pub use language::{Grammar, Prior};
pub use locate::{BlockInfo, blocks};
pub use meter::compress_metered;
pub(crate) use options::BLOCK_SIZES;
pub use options::{Backend, Options};
pub use sniff::is_binary;
pub use stream_reader::Visit;
pub use summary::{MeteredText, Summary};
pub use tar::{RECORD, is_tar};

/// Compresses `content` with the default [`Options`].
///
/// ```
/// let content = "<row><cell>1</cell><cell>2</cell></row>\n".repeat(100);
/// let archive = synz::compress(content.as_bytes());
/// assert!(archive.len() < 100);
/// assert_eq!(synz::decompress(&archive)?, content.as_bytes());
/// # Ok::<(), synz::Error>(())
/// ```
///
/// # Panics
///
/// If the system lacks the memory for a block. [`Options::compress`] returns that as an error.
pub fn compress(content: &[u8]) -> Vec<u8> {
    let archive = Options::new().compress(content);
    archive.expect("out of memory")
}

/// Decompresses an archive, or several in a row, with the default [`Options`].
///
/// ```
/// assert!(matches!(synz::decompress(b"plain"), Err(synz::Error::NotAnArchive)));
/// ```
///
/// # Errors
///
/// As [`Options::decompress`].
pub fn decompress(archive: &[u8]) -> Result<Vec<u8>, Error> {
    Options::new().decompress(archive)
}
