//! From a block's content to the block as it stands in an archive: coded, or else stored.

use crc32fast::Hasher;

use super::block::{Block, Kind, Span};
use super::frame::{self, Packed, SLACK};
use super::language::Grammar;
use super::parsed::Parsed;
use super::summary::Summary;
use super::{Backend, Options, binary, naming, payload};
use crate::coder::Part;

pub struct Finished {
    pub block: Packed,
    pub checksum: Hasher,
    pub summary: Summary,
}

pub fn pack(block: Block, options: &Options) -> Finished {
    let length = block.bytes.len();
    let mut summary = Summary::of_block(length);
    let checksum = frame::checksum(&block.bytes);
    let has_tree = || {
        let plain = Grammar::of_builtin(options.version().catalogue().plain());
        block.spans.iter().any(|Span { kind, .. }| match kind {
            Kind::Text { source, .. } => !source.grammar.is(&plain),
            _ => false,
        })
    };
    let (mut payload, mut has_binary) = code(&block, options, &mut summary);
    if payload.len() >= length && (has_binary || payload.len() > length + SLACK || !has_tree()) {
        (payload, has_binary) = (block.bytes, true);
        summary.note_stored();
    }
    let block = Packed {
        version: options.version(),
        length,
        last: block.last,
        has_binary,
        payload,
    };
    Finished {
        block,
        checksum,
        summary,
    }
}

/// The coded payload, whether or not it is worth having, and whether it has a binary section.
pub fn code(block: &Block, options: &Options, summary: &mut Summary) -> (Vec<u8>, bool) {
    // This comes first, so that LZMA's tables are gone before any tree exists.
    let section = binary_section(block, options.version().lzma_preset(options.level));
    let has_binary = section.is_some();
    let parsed = Parsed::new(block, options, summary);
    let code = |backend| naming::write(&parsed, backend, has_binary, options);
    let coded = code(options.backend).or_else(|| code(Backend::Mix));
    let (coder, head) = coded.expect("mix takes every tree that fits");
    summary.add(head);
    let (stream, mut costs) = coder.finish_with_costs();
    costs.parts[Part::Literals as usize] += 8.0 * section.as_ref().map_or(0, Vec::len) as f64;
    summary
        .block_costs
        .extend(options.is_metered.then_some(costs));
    (payload::join(section, stream), has_binary)
}

fn binary_section(block: &Block, level: u8) -> Option<Vec<u8>> {
    let binary = block
        .stretches()
        .filter(|(kind, _)| matches!(kind, Kind::Binary));
    match &binary.map(|(_, bytes)| bytes).collect::<Vec<_>>()[..] {
        [] => None,
        [whole] => Some(binary::pack(whole, level)),
        several => Some(binary::pack(&several.concat(), level)),
    }
}
