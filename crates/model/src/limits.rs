//! The bounds on a tree that every walk keeps.

use synz_coder::Corrupt;
use synz_grammar::Tree;

/// How decoding fails where the walk's stacks would pass their limit.
pub const TOO_DEEP: Corrupt = Corrupt("a tree is too deep for the memory limit");

/// The most nodes and tokens that the tree of `len` bytes may have. It bounds the time and memory
/// that a hostile archive can ask for.
pub fn budget(len: usize) -> usize {
    len.saturating_mul(32)
        .saturating_add(4096)
        .min(len.saturating_mul(4).saturating_add(1 << 23))
}

/// Whether a tree is small enough to be coded for a text of `len` bytes.
pub fn fits(tree: &Tree, len: usize) -> bool {
    tree.productions.len() + tree.tokens.len() <= budget(len)
}
