//! Compressing and decompressing a whole slice at once.

use std::io::{BufRead, Write};

use super::{Decoder, Encoder, Error, Options};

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

impl Options {
    /// Compresses `content` in memory.
    ///
    /// # Errors
    ///
    /// As [`Encoder::with_options`], or if the system lacks the memory for a block.
    pub fn compress(&self, content: &[u8]) -> Result<Vec<u8>, Error> {
        let mut encoder = Encoder::with_options(Vec::new(), self)?;
        encoder.write_all(content)?;
        Ok(encoder.finish()?)
    }

    /// Decompresses an archive, or several in a row, in memory.
    ///
    /// # Errors
    ///
    /// If the archive is damaged, needs what these options lack, or passes the memory limit.
    pub fn decompress(&self, archive: &[u8]) -> Result<Vec<u8>, Error> {
        let (mut decoder, mut content) = (Decoder::with_options(archive, self), Vec::new());
        while let block @ [_, ..] = decoder.fill_buf()? {
            let (length, limit) = (block.len(), self.budget.memory_limit());
            let needed = (content.len() + length) as u64;
            if needed > limit {
                return Err(Error::MemoryLimit { needed, limit });
            }
            content.extend_from_slice(block);
            decoder.consume(length);
        }
        Ok(content)
    }
}
