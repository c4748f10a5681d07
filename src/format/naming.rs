//! Whether the grammar that a block carries keeps its rules' names.
//!
//! Only a query needs them. They are dropped where they would make a small block longer than it is
//! as plain text, and the query then needs the grammar file.

use std::borrow::Cow;

use super::carried::{self, RuleNames};
use super::language::Grammar;
use super::parsed::{Parsed, ParsedText};
use super::summary::Summary;
use super::{Backend, Options, Version, stream_writer};
use crate::coder::Coder;

/// A block with this many bytes of text keeps the names, and is coded only once.
const LARGE_TEXT: usize = 16 << 10;
/// Names that take fewer bytes than this are kept.
const LEAST_SAVING: u64 = 32;

/// As [`stream_writer::write`].
pub fn write(
    block: &Parsed,
    backend: Backend,
    has_binary: bool,
    options: &Options,
) -> Option<(Coder<'static>, Summary)> {
    let write = |block: &Parsed, names| {
        let coded = stream_writer::write(block, backend, has_binary, names, options);
        coded.expect("only a decoder can find fault with its input")
    };
    let named = write(block, RuleNames::Kept)?;
    let total: usize = block.texts.iter().map(|it| it.text.len()).sum();
    let tables = || block.grammars.iter().map(|it| it.language().grammar());
    // Whoever asks for `lambda` means to query.
    let is_choice = options.backend != Backend::Lambda
        && options.version() != Version::One
        && total < LARGE_TEXT
        && named.1.carried > LEAST_SAVING
        && tables().any(carried::is_queried_by_rules);
    if !is_choice {
        return Some(named);
    }
    let plain = write(&as_plain_text(block, options), RuleNames::Kept)?;
    if named.0.length() <= plain.0.length() {
        return Some(named);
    }
    let bare = write(block, RuleNames::Dropped)?;
    let saving = named.1.carried.saturating_sub(bare.1.carried);
    let pays = saving >= LEAST_SAVING && bare.0.length() < named.0.length();
    Some(if pays { bare } else { named })
}

fn as_plain_text<'a>(block: &'a Parsed, options: &Options) -> Parsed<'a> {
    let plain = options.version().catalogue().plain();
    let texts = block.texts.iter().map(|it| ParsedText {
        text: Cow::Borrowed(&it.text),
        tree: plain.parse(&it.text).tree,
        ..*it
    });
    Parsed {
        pieces: block.pieces.clone(),
        grammars: vec![Grammar::of_builtin(plain); block.grammars.len()],
        texts: texts.collect(),
    }
}
