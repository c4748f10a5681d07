//! A block with its texts parsed.

use std::borrow::Cow;

use super::block::{Block, Kind, TextSource};
use super::language::Grammar;
use super::manifest::{Piece, Text};
use super::summary::Summary;
use super::{Options, fit};
use crate::backend;
use crate::syntax::Tree;
use crate::syntax::encoding::undo_as;

#[derive(Default)]
pub struct Parsed<'a> {
    pub pieces: Vec<Piece>,
    pub grammars: Vec<Grammar>,
    /// Those that are not empty.
    pub texts: Vec<ParsedText<'a>>,
}

pub struct ParsedText<'a> {
    /// An index into the block's grammars.
    pub language: usize,
    pub text: Cow<'a, [u8]>,
    pub tree: Tree,
    pub member: Option<&'a [u8]>,
    pub continues: bool,
}

impl<'a> Parsed<'a> {
    pub fn new(block: &'a Block, options: &Options, summary: &mut Summary) -> Self {
        let mut parsed = Parsed::default();
        for (kind, bytes) in block.stretches() {
            let piece = match kind {
                Kind::Header(header) => Piece::Header(header.clone()),
                Kind::Extension => Piece::Extension(bytes.to_vec()),
                Kind::Zeros => Piece::Zeros(bytes.len()),
                Kind::Binary => Piece::Binary(bytes.len()),
                Kind::Text { source, continues } => Piece::Text(parsed.parse(
                    bytes,
                    source,
                    *continues,
                    options,
                    block.bytes.len(),
                    summary,
                )),
            };
            parsed.pieces.push(piece);
        }
        parsed
    }

    fn parse(
        &mut self,
        bytes: &'a [u8],
        source: &'a TextSource,
        continues: bool,
        options: &Options,
        block_length: usize,
        summary: &mut Summary,
    ) -> Text {
        let (text, encoding) = undo_as(bytes, source.form);
        let mut grammar = source.grammar.clone();
        let parse = grammar.language().parse(&text);
        summary.recovery.note(
            source.member.as_deref(),
            continues,
            &text,
            grammar.language().grammar(),
            &parse,
        );
        // A file can have a language's ending and be something else.
        let is_foreign = source.is_guess && parse.recovered_tokens > 20 + parse.tokens / 5;
        let mut tree = parse.tree;
        let can_walk = fit::can_walk(options, block_length, grammar.language().grammar(), &tree);
        if is_foreign || !can_walk || !backend::fits(&tree, text.len()) {
            grammar = Grammar::of_builtin(options.version().catalogue().plain());
            tree = grammar.language().parse(&text).tree;
        }
        let known = self.grammars.iter().position(|known| known.is(&grammar));
        let language = known.unwrap_or(self.grammars.len());
        self.grammars.extend(known.is_none().then_some(grammar));
        let plain_length = text.len();
        self.texts.extend((plain_length > 0).then_some(ParsedText {
            language,
            text,
            tree,
            member: source.member.as_deref(),
            continues,
        }));
        Text {
            length: bytes.len(),
            plain_length,
            encoding,
            language,
            continues,
        }
    }
}
