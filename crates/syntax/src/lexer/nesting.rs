//! Comments that hold comments, which no regular expression describes.

use super::Matcher;
use crate::grammar::Nesting;

/// The length of the token that `window` starts with, of which its pattern matched `flat` bytes,
/// and how many bytes were looked at in vain.
pub fn extent(
    nesting: &Nesting,
    flat: usize,
    window: &[u8],
    mode: u16,
    matcher: &dyn Matcher,
) -> (usize, usize) {
    let closer = balancing_closer(nesting, window);
    let (nested, looked) = match closer {
        Some(closer) if closer < flat => (Some(flat.max(closer + nesting.closer.len())), 0),
        Some(closer) if !nesting.optional => (Some(closer + nesting.closer.len()), 0),
        Some(closer) => {
            let (next, looked) = first_start(window, flat, closer, mode, matcher);
            (
                (next == closer).then_some(closer + nesting.closer.len()),
                looked,
            )
        }
        None => (None, window.len() - flat),
    };
    (nested.unwrap_or(flat), looked)
}

/// Where the closer starts that balances the opener at the start of `text`.
fn balancing_closer(nesting: &Nesting, text: &[u8]) -> Option<usize> {
    let Nesting { opener, closer, .. } = nesting;
    let firsts = (opener[0], closer[0]);
    let (mut at, mut depth) = (opener.len(), 1_usize);
    loop {
        let mut bytes = text.get(at..)?.iter();
        at += bytes.position(|&byte| byte == firsts.0 || byte == firsts.1)?;
        if text[at..].starts_with(closer) {
            depth -= 1;
            if depth == 0 {
                return Some(at);
            }
            at += closer.len();
        } else if text[at..].starts_with(opener) {
            depth += 1;
            at += opener.len();
        } else {
            at += 1;
        }
    }
}

/// Lexes from `at`, and gives the first start of a token that is not before `goal`, and the bytes
/// looked at. If that is past the closer, the closer was in a string or in another comment.
fn first_start(
    text: &[u8],
    mut at: usize,
    goal: usize,
    mode: u16,
    matcher: &dyn Matcher,
) -> (usize, usize) {
    let mut looked = 0;
    while at < goal && looked < 4 * text.len() {
        let found = matcher.longest(usize::from(mode), &text[at..]);
        at += found.len.max(1);
        looked += found.looked.max(1);
    }
    (at, looked)
}
