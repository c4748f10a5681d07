//! Looking into archives for less or more than their content: listing, and visiting the trees.

use std::io::{BufReader, Read};

use super::frame::BlockReader;
use super::stream_reader::{StreamReader, Visit};
use super::summary::Summary;
use super::{Error, Options, memory, unpack};

/// Reads only the blocks' heads, so it needs no grammar or prior and checks no content.
pub fn list(archive: impl Read) -> Result<Summary, Error> {
    let (mut blocks, mut summary) = (
        BlockReader::new(BufReader::new(archive)),
        Summary::default(),
    );
    while let Some((block, _)) = blocks.next_block()? {
        summary.add(unpack::summary(&block)?);
    }
    summary.archive = blocks.offset();
    Ok(summary)
}

/// How far [`visit`] decodes a `lambda` block. It decodes all others whole, and also one that
/// holds a file of λ-terms.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    /// The tree stream alone.
    Outlines,
    /// The texts too, with their trees.
    Texts,
}

/// Shows `see` the trees of an archive. What it saw counts only if the result is `Ok`: checksums
/// are held against the content afterwards.
pub fn visit(
    archive: impl Read,
    options: &Options,
    depth: Depth,
    mut see: impl FnMut(Visit),
) -> Result<(), Error> {
    let mut blocks = BlockReader::new(BufReader::new(archive));
    let mut has_ended = true;
    while let Some((block, header)) = blocks.next_block()? {
        memory::to_unpack(&block, options)?;
        let starts_frame = std::mem::replace(&mut has_ended, block.last);
        let content = if block.is_stored() {
            let bytes = &block.payload;
            see(Visit::Stored {
                bytes,
                starts_frame,
                version: block.version,
            });
            block.payload
        } else {
            let reader = StreamReader::new(&block)?;
            if depth == Depth::Outlines && reader.has_outlines(options)? {
                reader.outlines(options, &mut see)?;
                continue;
            }
            reader.content(options, Some(&mut see))?
        };
        (header.chain).verify(header.version, &content, header.stated)?;
    }
    Ok(())
}
