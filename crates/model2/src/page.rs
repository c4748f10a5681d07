//! The text being coded: read from when encoding, and written to when decoding.

use synz_coder::Corrupt;
use synz_grammar::{ProductionId, TerminalId, Token, Tree};

pub struct Page<'t> {
    /// When encoding: the text, and the productions, tokens and extras that are still to come.
    source: &'t [u8],
    productions: &'t [ProductionId],
    tokens: &'t [Token],
    extras: &'t [Token],
    /// When decoding: what has been restored, and its tree if that is wanted.
    output: Option<Vec<u8>>,
    tree: Option<Tree>,
    at: usize,
    length: usize,
    /// Where the present line starts.
    line_start: usize,
}

impl<'t> Page<'t> {
    pub fn reading(source: &'t [u8], tree: &'t Tree) -> Self {
        Page {
            source,
            productions: &tree.productions,
            tokens: &tree.tokens,
            extras: &tree.extras,
            output: None,
            ..Page::empty(source.len())
        }
    }

    pub fn writing(length: usize, keeps_tree: bool) -> Self {
        Page {
            output: Some(Vec::with_capacity(length)),
            tree: keeps_tree.then(Tree::default),
            ..Page::empty(length)
        }
    }

    fn empty(length: usize) -> Self {
        Page {
            source: &[],
            productions: &[],
            tokens: &[],
            extras: &[],
            output: None,
            tree: None,
            at: 0,
            length,
            line_start: 0,
        }
    }

    /// The restored text and tree; each is empty if it was not asked for.
    pub fn finish(self) -> Result<(Vec<u8>, Tree), Corrupt> {
        match self.room() {
            0 => Ok((
                self.output.unwrap_or_default(),
                self.tree.unwrap_or_default(),
            )),
            _ => Err(Corrupt("a text is shorter than its stated size")),
        }
    }

    #[inline(always)]
    pub fn at(&self) -> u32 {
        self.at as u32
    }

    /// The bytes that are still to come.
    #[inline(always)]
    pub fn room(&self) -> usize {
        self.length - self.at
    }

    #[inline(always)]
    pub fn column(&self) -> u32 {
        (self.at - self.line_start) as u32
    }

    /// The last eight bytes, the latest lowest. Line ends stand in for those before the text.
    #[inline(always)]
    pub fn tail(&self) -> u64 {
        let done = match &self.output {
            Some(output) => output,
            None => &self.source[..self.at],
        };
        match done.last_chunk() {
            Some(&bytes) => u64::from_be_bytes(bytes),
            None => (done.iter()).fold(0x0a0a_0a0a_0a0a_0a0a, |tail, &byte| {
                tail << 8 | u64::from(byte)
            }),
        }
    }

    /// When decoding, this is empty.
    #[inline(always)]
    pub fn text(&self, token: Token) -> &'t [u8] {
        self.source.get(token.range()).unwrap_or_default()
    }

    /// When decoding, there is none.
    #[inline(always)]
    pub fn next_production(&mut self) -> Option<ProductionId> {
        self.productions.split_off_first().copied()
    }

    /// The next token of the derivation. When decoding, or at the end, it is an empty one.
    #[inline(always)]
    pub fn next_token(&mut self) -> Token {
        let end = self.source.len() as u32;
        self.tokens.split_off_first().copied().unwrap_or(Token {
            terminal: TerminalId(0),
            start: end,
            end,
        })
    }

    /// The layout from here to `token` or to an extra before it, and that extra.
    #[inline(always)]
    pub fn gap_before(&self, token: Token) -> (&'t [u8], Option<Token>) {
        let extra = self.extras.first().copied();
        let extra = extra.filter(|extra| extra.start < token.start);
        let end = extra.unwrap_or(token).start as usize;
        (self.source.get(self.at..end).unwrap_or_default(), extra)
    }

    /// Moves over bytes that hold no line end.
    #[inline(always)]
    pub fn put_in_line(&mut self, bytes: &[u8]) -> Result<(), Corrupt> {
        if bytes.len() > self.room() {
            return Err(Corrupt("a text is longer than its stated size"));
        }
        match (&mut self.output, bytes) {
            (Some(output), &[byte]) => output.push(byte),
            (Some(output), _) => output.extend_from_slice(bytes),
            (None, _) => debug_assert!(self.source[self.at..].starts_with(bytes)),
        }
        self.at += bytes.len();
        Ok(())
    }

    #[inline(always)]
    pub fn put(&mut self, bytes: &[u8]) -> Result<(), Corrupt> {
        self.put_in_line(bytes)?;
        if has_control(bytes)
            && let Some(after) = bytes.iter().rev().position(|&byte| byte == b'\n')
        {
            self.line_start = self.at - after;
        }
        Ok(())
    }

    #[inline(always)]
    pub fn note_production(&mut self, production: ProductionId) {
        if let Some(tree) = &mut self.tree {
            tree.productions.push(production);
        }
    }

    /// Notes that a token or an extra reaches from `start` to here.
    #[inline(always)]
    pub fn note_token(&mut self, terminal: TerminalId, start: u32, is_extra: bool) {
        if is_extra {
            self.extras.split_off_first();
        }
        if let Some(Tree { tokens, extras, .. }) = &mut self.tree {
            let end = self.at as u32;
            if is_extra { extras } else { tokens }.push(Token {
                terminal,
                start,
                end,
            });
        }
    }
}

/// Whether a byte may be below 16, as a line end is. It is quick to say no.
#[inline(always)]
fn has_control(bytes: &[u8]) -> bool {
    let has = |bytes: &[u8; 4]| {
        let bytes = u32::from_le_bytes(*bytes);
        bytes.wrapping_sub(0x1010_1010) & !bytes & 0x8080_8080 != 0
    };
    (bytes.last_chunk()).is_none_or(|last| has(last) || bytes.as_chunks().0.iter().any(has))
}
