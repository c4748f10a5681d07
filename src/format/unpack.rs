//! From a block as it stands in an archive to its content. It undoes [`super::pack`].

use super::frame::Packed;
use super::stream_reader::StreamReader;
use super::summary::Summary;
use super::{Error, Options};

/// The block's content, not yet held against its checksum.
pub fn unpack(block: Packed, options: &Options) -> Result<(Vec<u8>, Summary), Error> {
    let summary = summary(&block)?;
    if block.is_stored() {
        return Ok((block.payload, summary));
    }
    Ok((StreamReader::new(&block)?.content(options, None)?, summary))
}

/// What the start of a block tells.
pub fn summary(block: &Packed) -> Result<Summary, Error> {
    let mut summary = Summary::of_block(block.length);
    summary.archive = block.payload.len() as u64;
    summary.versions.insert(block.version);
    if block.is_stored() {
        summary.note_stored();
    } else {
        summary.add(StreamReader::new(block)?.summary());
    }
    Ok(summary)
}
