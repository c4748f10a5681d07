//! Texts that start inside a long token, as a block from the middle of a file may.
//!
//! The inside of a comment or a CDATA section is not lexed as it was meant, and can be all errors.
//! Its closing delimiter, with no opening one before it, gives it away.

use super::{Parse, SyntaxError, Token};
use crate::grammar::Delimited;

/// With fewer errors in it, the start of the text is likelier to be what it seems.
const ERRORS: usize = 4;

/// The rest of a token with which the text may start, if that would explain its first errors.
pub fn remnant(kinds: &[Delimited], text: &[u8], errors: &[SyntaxError]) -> Option<Token> {
    let last = errors.get(ERRORS - 1)?.offset(text);
    let remnants = kinds.iter().filter_map(|kind| {
        let closer = find(text, &kind.closer)?;
        let token = Token {
            terminal: kind.terminal,
            start: 0,
            end: (closer + kind.closer.len()) as u32,
        };
        (last <= closer && find(&text[..closer], &kind.opener).is_none()).then_some(token)
    });
    remnants.min_by_key(|token| token.end)
}

/// The parse that starts with the remnant, if it is the better. The remnant counts as an error.
pub fn choose(plain: Parse, mut resumed: Parse, remnant: Token) -> Parse {
    let error = SyntaxError {
        found: Some(remnant),
        missing: None,
    };
    resumed.errors.insert(0, error);
    resumed.errors.truncate(SyntaxError::LISTED);
    resumed.recovered_tokens = resumed.tokens.min(resumed.recovered_tokens + 1);
    std::cmp::min_by_key(plain, resumed, |parse| parse.recovered_tokens)
}

fn find(text: &[u8], part: &[u8]) -> Option<usize> {
    let mut windows = text.windows(part.len());
    windows.position(|window| window[0] == part[0] && window == part)
}
