//! The parse tree, as flat arrays.

use std::ops::Range;

use crate::{ProductionId, TerminalId};

/// A complete derivation from the grammar's start symbol, whatever the text was.
///
/// Recovery leaves two marks and no others: a token that the parser had to invent is empty, and a
/// token that it had to skip is among the extras. The non-empty tokens and the extras are disjoint,
/// and the bytes that neither covers are layout: white space as a rule, though any byte is allowed.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Tree {
    /// The left parse: every production, significant or not, in preorder.
    pub productions: Vec<ProductionId>,
    /// One for each terminal of the derivation, in order. An empty one stands where the non-empty
    /// one before it ends, or at 0.
    pub tokens: Vec<Token>,
    /// Comments, skipped tokens and unmatched bytes, in order. None is empty.
    pub extras: Vec<Token>,
}

/// A stretch of the text. Unless it is empty, it agrees with its terminal's spelling.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Token {
    pub terminal: TerminalId,
    pub start: u32,
    pub end: u32,
}

impl Token {
    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Whether recovery invented the token.
    #[inline]
    pub fn is_missing(self) -> bool {
        self.start == self.end
    }
}
