//! A block as the encoder holds it before any coding: its bytes, and what they are taken for.

use super::language::Grammar;
use super::tar::Header;
use crate::syntax::encoding::Form;

/// A block's content, and what each stretch of it is.
pub struct Block {
    pub bytes: Vec<u8>,
    pub spans: Vec<Span>,
    /// Whether it ends its frame.
    pub last: bool,
}

impl Block {
    pub fn stretches(&self) -> impl Iterator<Item = (&Kind, &[u8])> {
        let mut rest = &self.bytes[..];
        self.spans.iter().map(move |span| {
            let bytes;
            (bytes, rest) = rest.split_at(span.length);
            (&span.kind, bytes)
        })
    }
}

/// A stretch of a block.
pub struct Span {
    pub length: usize,
    pub kind: Kind,
}

pub enum Kind {
    Header(Box<Header>),
    /// The data of an extension header.
    Extension,
    Zeros,
    Binary,
    Text {
        source: TextSource,
        /// Whether the file began before this span.
        continues: bool,
    },
}

/// How a file is read. Its start decides that for all its blocks.
#[derive(Clone)]
pub struct TextSource {
    pub grammar: Grammar,
    /// Whether synz chose the grammar, and so may think better of it.
    pub is_guess: bool,
    pub form: Form,
    /// Its path, if it is a member of a tar.
    pub member: Option<Vec<u8>>,
}
