//! Reading a block's coded stream, or as much of it as a reader wants. It undoes
//! [`super::stream_writer`], step for step.

use std::borrow::Cow;
use std::ops::Range;

use super::frame::Packed;
use super::head::{self, Settings, TreeCoding};
use super::manifest::{self, DataKinds, Piece, Text};
use super::parsed::{guess_again, is_foreign};
use super::reference::Reference;
use super::summary::Summary;
use super::version::{ModelPrior, Version};
use super::{Error, Options, binary, memory, payload};
use crate::backend::lambda::{self, Outline, TermChooser};
use crate::backend::{Chooser, TOO_DEEP, Wanted};
use crate::coder::{Coder, Corrupt};
use crate::grammar::Grammar;
use crate::syntax::{Language, Tree};

/// What [`visit`](super::visit) finds, in the archive's order. Binary data and tar headers are passed over.
pub enum Visit<'a> {
    /// All the trees of a `lambda` block, with no text decoded: one outline for each grammar.
    Outlines {
        grammars: &'a [&'a Grammar],
        outlines: Vec<Outline>,
        /// In order, each with its index into `grammars`.
        texts: &'a [&'a Text],
    },
    /// One file or tar member of any other block, or the part of it that the block holds.
    Text {
        grammar: &'a Grammar,
        /// The built-in of that name, which can parse the text again.
        builtin: Option<&'static Language>,
        /// With its encoding undone.
        text: &'a [u8],
        tree: &'a Tree,
        /// Whether the file began in an earlier block.
        continues: bool,
    },
    /// A text that was left to LZMA, and so has no tree. The other fields are as above.
    Unparsed {
        grammar: &'a Grammar,
        builtin: Option<&'static Language>,
        bytes: &'a [u8],
        continues: bool,
    },
    /// A block that coding would have made longer. It has no tree.
    Stored {
        bytes: &'a [u8],
        starts_frame: bool,
        version: Version,
    },
}

/// A coded block whose head has been read.
pub struct StreamReader<'a> {
    block: &'a Packed,
    binary: &'a [u8],
    coder: Coder<'a>,
    settings: Settings,
    references: Vec<Reference>,
}

impl<'a> StreamReader<'a> {
    pub fn new(block: &'a Packed) -> Result<Self, Error> {
        let (binary, stream) = payload::split(block)?;
        let mut coder = Coder::decoder(stream);
        let settings = Settings::read(&mut coder, block.version)?;
        let references = head::code_references(&mut coder, &[], settings)?;
        Ok(StreamReader {
            block,
            binary,
            coder,
            settings,
            references,
        })
    }

    /// What the head says.
    pub fn summary(&self) -> Summary {
        Summary::of_head(self.settings, &self.references, self.block.has_binary)
    }

    fn tables<'o>(&self, options: &'o Options) -> Result<Vec<Cow<'o, Grammar>>, Error> {
        self.references
            .iter()
            .map(|reference| reference.table(options))
            .collect()
    }

    /// The pieces, and the length of all their texts.
    pub fn manifest(&mut self) -> Result<(Vec<Piece>, usize), Corrupt> {
        let data_kinds = DataKinds {
            languages: self.settings.languages,
            has_binary: self.block.has_binary,
            version: self.block.version,
        };
        let pieces = manifest::code(&mut self.coder, &[], self.block.length, data_kinds)?;
        let total = pieces
            .iter()
            .filter_map(Piece::coded_text)
            .map(|text| text.plain_length)
            .sum();
        Ok((pieces, total))
    }

    /// Whether all its trees can be had without its text.
    pub fn has_outlines(&self, options: &Options) -> Result<bool, Error> {
        if self.block.has_binary {
            let (pieces, _) = StreamReader::new(self.block)?.manifest()?;
            if pieces.iter().any(|it| matches!(it, Piece::Unparsed(_))) {
                return Ok(false);
            }
        }
        let tables = self.tables(options)?;
        let tree_codings = self
            .settings
            .tree_codings(&Vec::from_iter(tables.iter().map(|table| &**table)));
        Ok(tree_codings
            .iter()
            .all(|&coding| coding == TreeCoding::BlockTerm))
    }

    /// Reads the terms of a block that [`StreamReader::has_outlines`], and nothing after them,
    /// so it needs no prior.
    pub fn outlines(
        mut self,
        options: &Options,
        mut visit: impl FnMut(Visit),
    ) -> Result<(), Error> {
        let tables = self.tables(options)?;
        let grammars: &Vec<_> = &tables.iter().map(|table| &**table).collect();
        let (pieces, total) = self.manifest()?;
        if total > 0 {
            let outlines = lambda::read_outlines(&mut self.coder, grammars, total)?;
            let texts = &pieces
                .iter()
                .filter_map(Piece::coded_text)
                .collect::<Vec<_>>();
            visit(Visit::Outlines {
                grammars,
                outlines,
                texts,
            });
        }
        Ok(())
    }

    /// With `visit`, the trees are built too, and each is shown to it.
    pub fn content(
        mut self,
        options: &Options,
        mut visit: Option<&mut dyn FnMut(Visit)>,
    ) -> Result<Vec<u8>, Error> {
        if self.settings.is_bytewise() {
            return self.bytewise_content(visit);
        }
        let tables = self.tables(options)?;
        let tables: Vec<_> = tables.iter().map(|table| &**table).collect();
        let priors = self.priors(&tables, options)?;
        let (pieces, total) = self.manifest()?;
        let coder = &mut self.coder;
        let tree_codings = self.settings.tree_codings(&tables);
        let mut texts = pieces.iter().filter_map(Piece::coded_text);
        let has_tree_stream =
            texts.any(|text| tree_codings[text.language] == TreeCoding::BlockTerm);
        let script = has_tree_stream.then(|| lambda::decode_trees(coder, &tables, total));
        let mut script = script.transpose()?;
        let limit = options.budget.memory_limit();
        let walk_memory = memory::for_walk(self.block, self.settings, total, limit);
        let settings = self.settings.for_model(total, walk_memory);
        let start_model = || self.block.version.start_model(settings, &tables, &priors);
        let wanted = match visit {
            Some(_) => Wanted::TextAndTree,
            None => Wanted::Text,
        };
        let mut model = None;
        let content = assemble(&pieces, |text| {
            let (model, length) = (model.get_or_insert_with(start_model), text.plain_length);
            let chooser: Option<&mut dyn Chooser> = match tree_codings[text.language] {
                TreeCoding::PerChoice => None,
                TreeCoding::BlockTerm => {
                    script.as_mut().map(|script| script.chooser(text.language))
                }
                TreeCoding::OwnTerm => Some(&mut TermChooser::decoder(length)),
            };
            let (plain, tree) = model.decode(coder, text.language, length, wanted, chooser)?;
            if let Some(visit) = &mut visit {
                visit(Visit::Text {
                    grammar: tables[text.language],
                    builtin: self.references[text.language].builtin(),
                    text: &plain,
                    tree: &tree,
                    continues: text.continues,
                });
            }
            Ok(plain)
        });
        if content == Err(TOO_DEEP) {
            let needed = limit.saturating_add(1);
            return Err(Error::MemoryLimit { needed, limit });
        }
        let mut content = content?;
        script.map(lambda::Script::finish).transpose()?;
        drop(model);
        self.fill_in_binary(&pieces, &mut content)?;
        self.show_unparsed(&pieces, &content, |it| tables[it], visit);
        Ok(content)
    }

    /// There are no trees to decode, so for `visit` each text is parsed as a higher level would have.
    fn bytewise_content(
        mut self,
        mut visit: Option<&mut dyn FnMut(Visit)>,
    ) -> Result<Vec<u8>, Error> {
        let (pieces, total) = self.manifest()?;
        let texts = (total > 0).then(|| synz_bytewise::decode(&mut self.coder, total));
        let (texts, version) = (texts.transpose()?, self.block.version);
        let mut rest: &[u8] = texts.as_ref().map_or(&[], AsRef::as_ref);
        let builtin = |language: usize| {
            (self.references[language].builtin()).unwrap_or_else(|| version.catalogue().plain())
        };
        let mut content = assemble(&pieces, |text| {
            let plain = rest.split_off(..text.plain_length).unwrap_or_default();
            if let Some(visit) = &mut visit {
                let first = builtin(text.language);
                let (language, tree) = match first.parse(plain) {
                    parse if is_foreign(&parse, version) => {
                        guess_again(version, first, None, plain)
                    }
                    parse => (first, parse.tree),
                };
                visit(Visit::Text {
                    grammar: language.grammar(),
                    builtin: Some(language),
                    text: plain,
                    tree: &tree,
                    continues: text.continues,
                });
            }
            Ok(plain)
        })?;
        drop(texts);
        self.fill_in_binary(&pieces, &mut content)?;
        self.show_unparsed(&pieces, &content, |it| builtin(it).grammar(), visit);
        Ok(content)
    }

    fn priors(
        &self,
        tables: &[&Grammar],
        options: &Options,
    ) -> Result<Vec<Option<ModelPrior>>, Error> {
        let pairs = self.references.iter().zip(tables);
        pairs
            .map(|(reference, table)| reference.prior(table, options))
            .collect()
    }

    fn show_unparsed<'g>(
        &self,
        pieces: &[Piece],
        content: &[u8],
        table: impl Fn(usize) -> &'g Grammar,
        mut visit: Option<&mut dyn FnMut(Visit)>,
    ) {
        for (piece, range) in places(pieces) {
            if let (Piece::Unparsed(text), Some(visit)) = (piece, &mut visit) {
                visit(Visit::Unparsed {
                    grammar: table(text.language),
                    builtin: self.references[text.language].builtin(),
                    bytes: &content[range],
                    continues: text.continues,
                });
            }
        }
    }

    fn fill_in_binary(&self, pieces: &[Piece], content: &mut [u8]) -> Result<(), Corrupt> {
        let holes =
            || places(pieces).filter(|it| matches!(it.0, Piece::Binary(_) | Piece::Unparsed(_)));
        let length = holes().map(|(_, range)| range.len()).sum();
        if length == 0 {
            return Ok(());
        }
        let texts = || {
            let is_preset =
                |piece| matches!(piece, &Piece::Text(_)) && self.block.version != Version::One;
            let texts = places(pieces).filter(|it| is_preset(it.0));
            Vec::from_iter(texts.map(|(_, range)| &content[range])).concat()
        };
        let data = binary::unpack(self.binary, length, texts)?;
        let mut rest = &data[..];
        for (_, range) in holes() {
            let bytes;
            (bytes, rest) = rest.split_at(range.len());
            content[range].copy_from_slice(bytes);
        }
        Ok(())
    }
}

/// Each piece with its place in the block's content.
fn places(pieces: &[Piece]) -> impl Iterator<Item = (&Piece, Range<usize>)> {
    pieces.iter().scan(0, |end, piece| {
        *end += piece.length();
        Some((piece, *end - piece.length()..*end))
    })
}

/// Puts the pieces together, with zeros for those of the binary section. `decode`
/// gives the plain bytes of each text that has any.
fn assemble<Plain: AsRef<[u8]> + Default>(
    pieces: &[Piece],
    mut decode: impl FnMut(&Text) -> Result<Plain, Corrupt>,
) -> Result<Vec<u8>, Corrupt> {
    let mut content = Vec::with_capacity(pieces.iter().map(Piece::length).sum());
    for piece in pieces {
        let end = content.len() + piece.length();
        match piece {
            Piece::Header(header) => content.extend(header.0),
            Piece::Extension(data) => content.extend(data),
            Piece::Zeros(_) | Piece::Binary(_) | Piece::Unparsed(_) => content.resize(end, 0),
            Piece::Text(text) => {
                let plain = piece.coded_text().map(&mut decode).transpose()?;
                let redone = text
                    .encoding
                    .redo(plain.unwrap_or_default().as_ref(), &mut content);
                redone.ok_or(Corrupt("a text does not fit its encoding"))?;
            }
        }
        if content.len() != end {
            return Err(Corrupt("a text does not have its stated length"));
        }
    }
    Ok(content)
}
