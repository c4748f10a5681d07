//! From a block's content to the block as it stands in an archive: coded, or else stored.

use crc32fast::Hasher;

use super::block::{Block, Kind, Overlap, Span};
use super::frame::{self, Packed, SLACK};
use super::language::Grammar;
use super::parsed::Parsed;
use super::string_model::StringModel;
use super::summary::Summary;
use super::{Backend, Options, Version, binary, estimate, payload, reference, stream_writer};
use crate::coder::Part;

pub struct Finished {
    pub block: Packed,
    pub checksum: Hasher,
    pub summary: Summary,
}

pub fn pack(mut block: Block, options: &Options) -> Finished {
    let length = block.bytes.len();
    let mut summary = Summary::of_block(length);
    let checksum = frame::checksum(&block.bytes);
    let has_tree = |block: &Block| {
        let plain = Grammar::of_builtin(options.version().catalogue().plain());
        block.spans.iter().any(|Span { kind, .. }| match kind {
            Kind::Text { source, .. } => !source.grammar.is(&plain),
            _ => false,
        })
    };
    let (mut payload, mut has_binary) = code_sparing_names(&block, options, &mut summary);
    let is_stored = |payload: &[u8], has_binary, block: &Block| {
        payload.len() >= length
            && (has_binary || payload.len() > length + SLACK || !has_tree(block))
    };
    let keeps_tree =
        reference::carries_grammar(options) && !is_stored(&payload, has_binary, &block);
    if options.backend == Backend::Mix
        && !keeps_tree
        && may_lose_to_lzma(&block, &payload, has_binary)
    {
        let mut other = Summary::of_block(length);
        let (lzma, _) = code(leave_to_lzma(&mut block), options, &mut other);
        // A tree is worth a little, since a query need not parse again.
        if lzma.len() + lzma.len() / 32 < payload.len() {
            (payload, has_binary) = (lzma, true);
            summary.note_recoded(other);
        }
    }
    if is_stored(&payload, has_binary, &block) {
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
    let section = binary_section(block, options);
    let has_binary = section.is_some();
    let parsed = Parsed::new(block, options, summary);
    let code = |backend| {
        let coded = stream_writer::write(&parsed, backend, has_binary, options);
        coded.expect("only a decoder can find fault with its input")
    };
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

fn binary_section(block: &Block, options: &Options) -> Option<Vec<u8>> {
    let data = Some(block.joined(Kind::is_for_lzma)).filter(|data| !data.is_empty())?;
    // Reading the texts takes LZMA as long as coding them would.
    let has_grown = (block.spans.iter()).any(|it| {
        matches!(
            it.kind,
            Kind::Text {
                is_modelled: false,
                ..
            }
        )
    });
    let is_worthwhile = |it: Overlap| has_grown || it.with_lzma > 100 + data.len() / 50;
    let texts = (block.overlap.is_some_and(is_worthwhile)).then(|| block.joined(Kind::is_modelled));
    let settings = binary::Settings::of(options);
    Some(binary::pack(&data, &texts.unwrap_or_default(), settings))
}

/// As [`code`], but a carried grammar's rule names are left out where they would weigh and no
/// release could have queried the block.
fn code_sparing_names(block: &Block, options: &Options, summary: &mut Summary) -> (Vec<u8>, bool) {
    if reference::carries_rule_names(options) && is_stored_in_format_1(block, options) {
        let nameless = Options {
            keeps_rule_names: false,
            ..options.clone()
        };
        let (payload, has_binary) = code(block, &nameless, summary);
        let is_light = (1..=payload.len() as u64 / 8).contains(&summary.carried);
        if !is_light {
            return (payload, has_binary);
        }
        *summary = Summary::of_block(block.bytes.len());
    }
    code(block, options, summary)
}

/// Whether a small block is clearly shorter than its code in format 1, where a table travels whole.
/// The table alone mostly decides, since a text hardly ever keeps half its length.
fn is_stored_in_format_1(block: &Block, options: &Options) -> bool {
    let room = block.bytes.len() + 2 * SLACK;
    let first = Options {
        gives_advice: false,
        ..options.clone().format(Version::One)
    };
    let table = reference::carried_table(&first).filter(|it| room < (2 * it.len()).min(16 << 10));
    match table.map_or(0, |table| StringModel::cost(&table)) {
        cost if cost > room => true,
        cost => 2 * cost > room && code(block, &first, &mut Summary::default()).0.len() > room,
    }
}

/// Whether the texts took more than LZMA is expected to. It is seldom so.
fn may_lose_to_lzma(block: &Block, payload: &[u8], has_binary: bool) -> bool {
    let stream = payload::sections(payload, has_binary).map_or(0, |(_, stream)| stream.len());
    // xz has some 60 bytes around its data, and the stream has the tar headers too.
    let rest = 60 + 8 * block.spans.len() as u64;
    estimate::may_beat(block, (stream as u64).saturating_sub(rest))
}

fn leave_to_lzma(block: &mut Block) -> &Block {
    for span in &mut block.spans {
        if let Kind::Text { is_modelled, .. } = &mut span.kind {
            *is_modelled = false;
        }
    }
    block
}
