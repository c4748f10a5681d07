//! The extent of words, literals and comments, which a grammar file writes as Rust does.

use crate::{Mistake, Span};

pub fn word_len(text: &str) -> usize {
    text.find(|c: char| !c.is_alphanumeric() && c != '_')
        .unwrap_or(text.len())
}

/// The number of `#` in the raw string that `text` starts with, if it starts with one.
pub fn raw_hashes(text: &str) -> Option<usize> {
    let after = text.strip_prefix('r')?;
    let quote = after.trim_start_matches('#');
    quote.starts_with('"').then_some(after.len() - quote.len())
}

/// The length of the character literal that `text` starts with, or 1 for a lifetime's quote.
pub fn character_len(text: &str) -> usize {
    let mut chars = text.char_indices().skip(1);
    let closer = match chars.next() {
        Some((_, '\\')) => chars.skip(1).take(12).find(|&(_, c)| c == '\''),
        _ => chars.next().filter(|&(_, c)| c == '\''),
    };
    closer.map_or(1, |(index, _)| index + 1)
}

pub fn block_len(text: &str) -> Option<usize> {
    let (mut at, mut depth) = (2, 1);
    while depth > 0 {
        (at, depth) = match text.as_bytes().get(at..at + 2)? {
            b"/*" => (at + 2, depth + 1),
            b"*/" => (at + 2, depth - 1),
            _ => (at + 1, depth),
        };
    }
    Some(at)
}

/// Undoes the escapes that LALRPOP knows. `offset` is where `text` stands in the file.
pub fn unescape(text: &str, offset: usize) -> Result<String, Mistake> {
    let mut plain = String::new();
    let mut rest = text;
    while let Some((before, escape)) = rest.split_once('\\') {
        let ascii = || {
            u8::from_str_radix(escape.get(1..3)?, 16)
                .ok()
                .filter(u8::is_ascii)
        };
        let (meant, len) = match escape.chars().next() {
            Some(c @ ('\\' | '"' | '\'')) => (Some(c), 1),
            Some('n') => (Some('\n'), 1),
            Some('r') => (Some('\r'), 1),
            Some('t') => (Some('\t'), 1),
            Some('0') => (Some('\0'), 1),
            Some('x') => (ascii().map(char::from), 3),
            _ => (None, 0),
        };
        let start = offset + text.len() - escape.len() - 1;
        let meant = meant.ok_or_else(|| {
            Mistake::new(
                Span {
                    start,
                    end: start + 1,
                },
                "unknown escape in a literal",
            )
            .note(r#"a literal knows \\ \" \n \r \t \0 and \x00 to \x7f"#)
            .note(r#"a regular expression is written r"...""#)
        })?;
        plain.push_str(before);
        plain.push(meant);
        rest = &escape[len..];
    }
    Ok(plain + rest)
}
