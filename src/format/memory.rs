//! Estimates of the memory that a block takes. They decide how many blocks are worked on at once,
//! and which a decoder refuses.

use super::block::{Block, Kind};
use super::frame::Packed;
use super::head::Settings;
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
/// No limit refuses the smallest block of binary data, so that something can be written for any.
const LEAST_LIMIT: u64 = BINARY_MEMORY * *BLOCK_SIZES.start() as u64;

/// About the most memory that packing a block takes.
pub fn to_pack(block: &Block, options: &Options) -> u64 {
    let length_of = |is_wanted: fn(&Kind) -> bool| -> usize {
        let spans = block.spans.iter().filter(|span| is_wanted(&span.kind));
        spans.map(|span| span.length).sum()
    };
    let text = length_of(|kind| matches!(kind, Kind::Text { .. }));
    let binary = length_of(|kind| matches!(kind, Kind::Binary));
    let version = options.version();
    let trees = if options.is_bytewise() {
        0
    } else {
        PARSER_MEMORY * text as u64
    };
    let for_text = version.model_memory(options.recipe(), text) + trees;
    let for_binary = binary::memory(binary, version.lzma_preset(options.level));
    block.bytes.len() as u64 + for_text.max(for_binary)
}

/// The memory to set aside for unpacking a block, if that is within the limit.
pub fn to_unpack(block: &Packed, options: &Options) -> Result<u64, Error> {
    let mut needed = BINARY_MEMORY * block.length as u64;
    if !block.is_stored() {
        let settings =
            Settings::read(&mut Coder::decoder(payload::split(block)?.1), block.version)?;
        if settings.languages > 0 {
            let model = but_for_trees(block.version, settings.recipe, block.length);
            needed = model + for_trees(settings.is_bytewise(), block.length);
        }
    }
    match options.budget.memory_limit() {
        limit if needed > limit.max(LEAST_LIMIT) => Err(Error::MemoryLimit { needed, limit }),
        _ => Ok(needed),
    }
}

/// What the limit leaves for the stacks of the walk over a block's trees.
pub fn for_walk(block: &Packed, settings: Settings, limit: u64) -> usize {
    let room = limit.saturating_sub(but_for_trees(block.version, settings.recipe, block.length));
    room.try_into().unwrap_or(usize::MAX)
}

/// What [`to_unpack`] will ask for a block of `length` bytes that has text.
pub fn for_text(options: &Options, length: usize) -> u64 {
    for_model(options, length) + for_trees(options.is_bytewise(), length)
}

/// The part of [`for_text`] that the walk cannot have.
pub fn for_model(options: &Options, length: usize) -> u64 {
    but_for_trees(options.version(), options.recipe(), length)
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

fn but_for_trees(version: Version, recipe: u8, length: usize) -> u64 {
    BINARY_MEMORY * length as u64 + version.model_memory(recipe, length)
}
