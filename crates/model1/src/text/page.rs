//! The text being coded: read from when encoding, and written to when decoding.

use synz_coder::Corrupt;
use synz_grammar::TerminalId;
use synz_grammar::{Token, Tree};

pub struct Page<'t> {
    /// When encoding: the text, and the tokens and extras that are still to come.
    source: &'t [u8],
    tokens: &'t [Token],
    extras: &'t [Token],
    /// When decoding: what has been restored.
    output: Option<Vec<u8>>,
    /// Kept when decoding, if it is wanted.
    pub tree: Option<Tree>,
    at: usize,
    len: usize,
}

impl<'t> Page<'t> {
    pub fn reading(source: &'t [u8], tree: &'t Tree) -> Self {
        let (tokens, extras) = (&tree.tokens[..], &tree.extras[..]);
        Page {
            source,
            tokens,
            extras,
            output: None,
            tree: None,
            at: 0,
            len: source.len(),
        }
    }

    pub fn writing(len: usize, keeps_tree: bool) -> Self {
        let (output, tree) = (
            Some(Vec::with_capacity(len)),
            keeps_tree.then(Tree::default),
        );
        Page {
            source: &[],
            tokens: &[],
            extras: &[],
            output,
            tree,
            at: 0,
            len,
        }
    }

    /// The restored text and tree; each is empty if it was not asked for.
    pub fn finish(self) -> Result<(Vec<u8>, Tree), Corrupt> {
        if self.at != self.len {
            return Err(Corrupt("a text is shorter than its stated size"));
        }
        Ok((
            self.output.unwrap_or_default(),
            self.tree.unwrap_or_default(),
        ))
    }

    pub fn total(&self) -> usize {
        self.len
    }

    pub(super) fn at(&self) -> u32 {
        self.at as u32
    }

    pub(super) fn room(&self) -> usize {
        self.len - self.at
    }

    pub(super) fn text(&self, token: Token) -> &'t [u8] {
        &self.source[token.range()]
    }

    /// The next token of the derivation. When decoding, or at the end, it is an empty one.
    #[inline(always)]
    pub(super) fn next_token(&mut self) -> Token {
        let end = self.source.len() as u32;
        let none = Token {
            terminal: TerminalId(0),
            start: end,
            end,
        };
        self.tokens.split_off_first().copied().unwrap_or(none)
    }

    /// The layout from here to `token` or to an extra before it, and that extra.
    #[inline(always)]
    pub(super) fn layout_before(&self, token: Token) -> (&'t [u8], Option<Token>) {
        let extra = self
            .extras
            .first()
            .copied()
            .filter(|extra| extra.start < token.start);
        let end = extra.unwrap_or(token).start as usize;
        (self.source.get(self.at..end).unwrap_or_default(), extra)
    }

    #[inline(always)]
    pub(super) fn put(&mut self, bytes: &[u8]) -> Result<(), Corrupt> {
        if bytes.len() > self.room() {
            return Err(Corrupt("a text is longer than its stated size"));
        }
        match &mut self.output {
            Some(output) => output.extend_from_slice(bytes),
            None => debug_assert!(self.source[self.at..].starts_with(bytes)),
        }
        self.at += bytes.len();
        Ok(())
    }

    /// Notes that a token or an extra reaches from `start` to here.
    #[inline(always)]
    pub(super) fn mark(&mut self, terminal: TerminalId, start: u32, is_extra: bool) {
        if is_extra {
            self.extras.split_off_first();
        }
        if let Some(tree) = &mut self.tree {
            let tokens = if is_extra {
                &mut tree.extras
            } else {
                &mut tree.tokens
            };
            tokens.push(Token {
                terminal,
                start,
                end: self.at as u32,
            });
        }
    }
}
