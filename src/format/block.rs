//! A block as the encoder holds it before any coding: its bytes, and what they are taken for.

use std::borrow::Cow;
use std::ops::Range;

use super::language::Grammar;
use super::tar::Header;
use crate::syntax::encoding::Form;

/// A block's content, and what each stretch of it is.
pub struct Block {
    pub bytes: Vec<u8>,
    pub spans: Vec<Span>,
    /// Whether it ends its frame.
    pub last: bool,
    /// Format 1 has no use for it.
    pub overlap: Option<Overlap>,
}

/// About how many of a block's bytes are in long repeats.
#[derive(Debug, Clone, Copy, Default)]
pub struct Overlap {
    /// Of one modelled text in another, or in itself.
    pub within_texts: usize,
    /// Between those and what goes to LZMA.
    pub with_lzma: usize,
}

impl Block {
    pub fn places(&self) -> impl Iterator<Item = (&Kind, Range<usize>)> {
        self.spans.iter().scan(0, |end, span| {
            *end += span.length;
            Some((&span.kind, *end - span.length..*end))
        })
    }

    pub fn stretches(&self) -> impl Iterator<Item = (&Kind, &[u8])> {
        self.places()
            .map(|(kind, range)| (kind, &self.bytes[range]))
    }

    /// The bytes of some kinds, in one slice.
    pub fn joined(&self, is_wanted: fn(&Kind) -> bool) -> Cow<'_, [u8]> {
        let wanted = || self.places().filter(|it| is_wanted(it.0)).map(|it| it.1);
        let all = wanted()
            .reduce(|first, last| first.start..last.end)
            .unwrap_or(0..0);
        match all.len() == wanted().map(|range| range.len()).sum::<usize>() {
            true => Cow::Borrowed(&self.bytes[all]),
            false => Vec::from_iter(wanted().map(|range| &self.bytes[range]))
                .concat()
                .into(),
        }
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
        /// If not, it goes to LZMA as it is.
        is_modelled: bool,
    },
}

impl Kind {
    pub fn is_modelled(&self) -> bool {
        matches!(
            self,
            Kind::Text {
                is_modelled: true,
                ..
            }
        )
    }

    pub fn is_for_lzma(&self) -> bool {
        matches!(
            self,
            Kind::Binary
                | Kind::Text {
                    is_modelled: false,
                    ..
                }
        )
    }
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
