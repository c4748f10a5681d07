//! Strings, words and XML trees as terms, in both directions, after section 5 of Takeda et al.,
//! "Compact Bit Encoding Schemes for Simply-Typed Lambda-Terms".
//!
//! - Text is a chain of one-argument constants, one for each UTF-8 character or stray byte, that
//!   ends in a leaf.
//! - Words are such a chain of words and of the separators between them. A single space between
//!   two words is implied, so that the text comes back exactly.
//! - XML is a binary tree of first child and next sibling with no empty leaves. Element `a` is the
//!   constant `a`, with a prime before it if it has children and after it if a sibling follows.

mod expand;
mod xml;

pub use expand::{ExpandError, expand};

use super::term::{ConstId, Names, intern};

/// The kinds of data that a term can stand for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    /// A string of characters
    Text,
    /// A string of words and separators
    Words,
    /// The elements of an XML document
    Xml,
    /// A λ-term
    Term,
}

/// A tree of constants, each with a fixed number of children.
#[derive(Debug, Clone, Default)]
pub struct PlainTree {
    /// The constants' names.
    pub constants: Names,
    /// Indexed by constant.
    pub arities: Vec<u32>,
    /// The nodes in preorder.
    pub symbols: Vec<ConstId>,
}

/// Bytes beyond ASCII count as letters, which keeps words whole in any encoding.
fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

impl PlainTree {
    /// A chain with a node for each UTF-8 character or stray byte.
    pub fn from_text(text: &[u8]) -> Self {
        Self::chain(text.utf8_chunks().flat_map(|chunk| {
            let letters = chunk.valid().split_inclusive(|_| true).map(str::as_bytes);
            letters.chain(chunk.invalid().chunks(1))
        }))
    }

    /// A chain of words and separators, less the single spaces between words.
    pub fn from_words(text: &[u8]) -> Self {
        let mut end = 0;
        let runs = text.chunk_by(|&left, &right| is_word_byte(left) == is_word_byte(right));
        Self::chain(runs.filter(|run| {
            end += run.len();
            *run != b" " || end == 1 || end == text.len()
        }))
    }

    /// The plain term: the constants applied to one another.
    #[cfg(test)]
    pub fn to_term(&self) -> super::Term {
        use super::{Node, Term};
        let mut nodes = Vec::with_capacity(2 * self.symbols.len());
        for &symbol in &self.symbols {
            nodes.extend((0..self.arities[symbol as usize]).map(|_| Node::App { argument: 0 }));
            nodes.push(Node::Const(symbol));
        }
        Term::from_preorder(nodes, self.constants.clone())
    }

    fn chain<'a>(links: impl Iterator<Item = &'a [u8]>) -> Self {
        let mut tree = PlainTree::default();
        links.for_each(|link| tree.push(link, 1));
        // A leaf that shared its name with a link would have no simple type.
        let mut leaf = b"e".to_vec();
        while tree.constants.contains(&leaf[..]) {
            leaf.push(b'\'');
        }
        tree.push(&leaf, 0);
        tree
    }

    fn push(&mut self, name: &[u8], arity: u32) {
        self.symbols.push(intern(&mut self.constants, name));
        self.arities.resize(self.constants.len(), arity);
    }
}
