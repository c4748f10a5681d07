//! What a back end sees of the walk.

use synz_coder::{Coder, Corrupt};
use synz_grammar::{Grammar, NonterminalId, ProductionId, TerminalId};

/// A node on the path from the root: Tarhio's (production, branch).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[repr(C, align(4))]
pub struct Frame {
    pub production: ProductionId,
    /// The place in the production's right side that the path takes, counting from 1.
    pub branch: u16,
}

/// A node whose production is to be chosen.
pub struct Site<'a> {
    pub grammar: &'a Grammar,
    pub nonterminal: NonterminalId,
    /// From the root to the parent. Of a loop's earlier rounds only the last is there, and only
    /// while the next is chosen.
    pub path: &'a [Frame],
}

impl Site<'_> {
    #[inline]
    pub fn alternatives(&self) -> usize {
        self.grammar.nonterminal(self.nonterminal).productions.len()
    }
}

/// A back end: it supplies the tree, one choice at a time, to a walk in either direction.
pub trait Chooser {
    /// Codes which of the nonterminal's alternatives stands here. It is called for every node, in
    /// preorder, also where there is only one. When decoding, `alternative` means nothing.
    fn choose(
        &mut self,
        coder: &mut Coder,
        site: &Site,
        alternative: usize,
    ) -> Result<usize, Corrupt>;

    /// The text of the coming open token, if both sides know it. If it is right it costs next to
    /// nothing, and if it is wrong the token is coded as any other.
    fn foretell(&mut self, _terminal: TerminalId) -> Option<&[u8]> {
        None
    }

    /// The text that each open token turned out to have; it is empty if recovery invented it.
    fn observe(&mut self, _terminal: TerminalId, _text: &[u8]) {}
}
