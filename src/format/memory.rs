//! Estimates of the memory that a block takes. They decide how many blocks are worked on at once,
//! and which a decoder refuses.

use super::block::{Block, Kind, Span};
use super::frame::Packed;
use super::head::Settings;
use super::stream_reader::StreamReader;
use super::version::Version;
use super::{BLOCK_SIZES, Error, Options, binary, payload};
use crate::coder::Coder;

/// About what a tree and its parser's stacks take for each byte of a block.
const PARSER_MEMORY: u64 = 12;
/// For each byte of a block, the most that its payload, its content and LZMA's window take.
const BINARY_MEMORY: u64 = 4;
/// For each byte of a block, what is set aside for its trees. A deeper tree than that allows for
/// may take what is left below the limit, and no more.
const TREE_MEMORY: u64 = 32;
/// Up to this length, all of a block with any text is taken for text.
const LONG_BLOCK: usize = 8 << 20;
/// No limit refuses the smallest block of binary data, so that something can be written for any.
const LEAST_LIMIT: u64 = BINARY_MEMORY * *BLOCK_SIZES.start() as u64;

/// About the most memory that packing a block takes.
pub fn to_pack(block: &Block, options: &Options) -> u64 {
    let (mut text, mut binary) = (0, 0);
    for Span { kind, length } in &block.spans {
        match kind {
            _ if kind.is_for_lzma() => binary += length,
            Kind::Text { source, .. } => text += length / source.form.units.width(),
            _ => {}
        }
    }
    let trees = if options.is_bytewise() {
        0
    } else {
        PARSER_MEMORY * text as u64
    };
    let for_text = options.version().model_memory(options.recipe(), text) + trees;
    block.bytes.len() as u64 + for_text.max(binary::memory(binary, binary::Settings::of(options)))
}

/// The memory to set aside for unpacking a block, if that is within the limit.
pub fn to_unpack(block: &Packed, options: &Options) -> Result<u64, Error> {
    let mut needed = BINARY_MEMORY * block.length as u64;
    if !block.is_stored() {
        let settings =
            Settings::read(&mut Coder::decoder(payload::split(block)?.1), block.version)?;
        if settings.languages > 0 {
            // Only a part of a long block may be for the model.
            let is_long = block.version != Version::One && block.length > LONG_BLOCK;
            let text = match is_long && needed <= options.budget.memory_limit() {
                true => StreamReader::new(block)?.manifest()?.1.min(block.length),
                false => block.length,
            };
            let model = block.version.model_memory(settings.recipe, text);
            needed += model + for_trees(settings.is_bytewise(), text);
        }
    }
    match options.budget.memory_limit() {
        limit if needed > limit.max(LEAST_LIMIT) => Err(Error::MemoryLimit { needed, limit }),
        _ => Ok(needed),
    }
}

/// What the limit leaves for the stacks of the walk over the trees of `text` bytes.
pub fn for_walk(block: &Packed, settings: Settings, text: usize, limit: u64) -> usize {
    let model = (block.version).model_memory(settings.recipe, text.min(block.length));
    let room = limit.saturating_sub(BINARY_MEMORY * block.length as u64 + model);
    room.try_into().unwrap_or(usize::MAX)
}

/// What [`to_unpack`] will ask for a block of `length` bytes that has text.
pub fn for_text(options: &Options, length: usize) -> u64 {
    for_model(options, length) + for_trees(options.is_bytewise(), length)
}

/// The part of [`for_text`] that the walk cannot have.
pub fn for_model(options: &Options, length: usize) -> u64 {
    BINARY_MEMORY * length as u64 + options.version().model_memory(options.recipe(), length)
}

/// The longest block without text that [`to_unpack`] lets through.
pub fn largest_binary(limit: u64) -> u64 {
    limit.max(LEAST_LIMIT) / BINARY_MEMORY
}

fn for_trees(is_bytewise: bool, length: usize) -> u64 {
    if is_bytewise {
        0
    } else {
        TREE_MEMORY * length as u64
    }
}
