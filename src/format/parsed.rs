//! A block with its texts parsed. With the byte-wise recipe, they have empty trees.

use std::borrow::Cow;
use std::path::Path;

use super::block::{Block, Kind, TextSource};
use super::language::Grammar;
use super::manifest::{Piece, Text, Unparsed};
use super::summary::Summary;
use super::{Options, Version, fit};
use crate::backend;
use crate::syntax::encoding::undo_as;
use crate::syntax::{Language, Parse, Tree};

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
                Kind::Text {
                    source,
                    continues,
                    is_modelled: false,
                } => Piece::Unparsed(Unparsed {
                    length: bytes.len(),
                    language: parsed.index_of(source.grammar.clone()),
                    continues: *continues,
                }),
                Kind::Text {
                    source, continues, ..
                } => Piece::Text(parsed.parse(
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

    fn index_of(&mut self, grammar: Grammar) -> usize {
        let known = self.grammars.iter().position(|known| known.is(&grammar));
        let index = known.unwrap_or(self.grammars.len());
        self.grammars.extend(known.is_none().then_some(grammar));
        index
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
        let (grammar, tree) = match options.is_bytewise() {
            true => (source.grammar.clone(), Tree::default()),
            false => tree_of(&text, source, continues, options, block_length, summary),
        };
        let language = self.index_of(grammar);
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

/// The text's tree in the grammar of its source, or as plain text if that will not do.
fn tree_of(
    text: &[u8],
    source: &TextSource,
    continues: bool,
    options: &Options,
    block_length: usize,
    summary: &mut Summary,
) -> (Grammar, Tree) {
    let language = source.grammar.language();
    let parse = language.parse(text);
    let member = source.member.as_deref();
    (summary.recovery).note(member, continues, text, language.grammar(), &parse);
    if options.gives_advice {
        summary.recovery.seek_advice(language, text, &parse);
    }
    let (grammar, tree) = if source.is_guess && is_foreign(&parse, options.version()) {
        drop(parse);
        let member = member.map(String::from_utf8_lossy);
        let name = (member.as_deref().map(Path::new)).or(options.file_name.as_deref());
        let (other, tree) = guess_again(options.version(), language, name, text);
        (Grammar::of_builtin(other), tree)
    } else {
        (source.grammar.clone(), parse.tree)
    };
    let can_walk = fit::can_walk(options, block_length, grammar.language().grammar(), &tree);
    if !can_walk || !backend::fits(&tree, text.len()) {
        let plain = options.version().catalogue().plain();
        return (Grammar::of_builtin(plain), plain.parse(text).tree);
    }
    (grammar, tree)
}

/// A file can have a language's ending and be something else.
pub fn is_foreign(parse: &Parse, version: Version) -> bool {
    match version {
        Version::One => parse.recovered_tokens > 20 + parse.tokens / 5,
        Version::Two => parse.recovered_tokens > 10 + parse.tokens / 10,
    }
}

/// The language and the tree of a text that is foreign to the `first` guess.
pub fn guess_again(
    version: Version,
    first: &Language,
    name: Option<&Path>,
    text: &[u8],
) -> (&'static Language, Tree) {
    let (catalogue, parse_as) = (version.catalogue(), |it: &'static Language| {
        (it, it.parse(text))
    });
    let mut parses = catalogue
        .second_guesses(first, name, text)
        .into_iter()
        .map(parse_as);
    let found = parses.find(|(_, parse)| !is_foreign(parse, version));
    let (language, parse) = found.unwrap_or_else(|| parse_as(catalogue.plain()));
    (language, parse.tree)
}
