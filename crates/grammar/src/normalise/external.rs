//! The advice for a grammar whose tokens come from a lexer in Rust: a `match` block to fill in.

use std::fmt::Write;

use crate::read::ast::{ExternalLexer, ExternalToken};
use crate::{Atom, Mistake};

/// The most terminals that the advice lists.
const LISTED: usize = 200;
/// The names of the three markers of indentation, in the directive's order.
const MARKERS: [&[&str]; 3] = [
    &["indent"],
    &["dedent", "outdent", "unindent", "deindent"],
    &["newline", "\n", "eol", "nl"],
];

pub fn needs_lexer(external: &ExternalLexer) -> Mistake {
    let tokens = &external.tokens[..external.tokens.len().min(LISTED)];
    let markers = markers(tokens);
    let mut block = String::new();
    if let Some([indent, dedent, newline]) = markers {
        let _ = writeln!(block, "//@ indentation {indent} {dedent} {newline}");
    }
    block += "match {\n";
    for token in tokens {
        let terminal = &token.terminal;
        let place = markers.and_then(|all| all.iter().position(|&it| it == terminal));
        let _ = match place {
            Some(place) => writeln!(block, "    \"<{}>\" => {terminal},", MARKERS[place][0]),
            None if needs_pattern(token) => writeln!(block, "    r\"...\" => {terminal},"),
            None if is_word(terminal) => writeln!(block, "    {terminal} => {terminal},"),
            None => Ok(()),
        };
    }
    if external.tokens.len() > LISTED {
        block += "    // and the others likewise\n";
    }
    block += "    r\"\\s+\" => { },\n    _\n}";
    let message = "this grammar needs an external lexer, which synz cannot run";
    Mistake::new(external.span, message)
        .note(format!(
            "remove this `enum`, and add a `match` block after the `extern` block, outside it. \
             Put a pattern\nfor each `...`, correct the left side where a word is not its token's \
             text, and add a skip rule\nfor each kind of comment:\n{block}"
        ))
        .note(
            "tokens that stand for indentation and line ends come from the directive\n\
             `//@ indentation Indent Dedent Newline`: see docs/directives.md",
        )
}

/// The terminals that by their names are the markers of indentation, if all three are there.
fn markers(tokens: &[ExternalToken]) -> Option<[&Atom; 3]> {
    let [indent, dedent, newline] = MARKERS.map(|names| {
        let mut terminals = tokens.iter().map(|token| &token.terminal);
        terminals.find(|terminal| is_among(terminal, names))
    });
    Some([indent?, dedent?, newline?])
}

/// Whether the terminal's name is evidently not its spelling.
fn needs_pattern(token: &ExternalToken) -> bool {
    match &token.terminal {
        Atom::Literal(text) if !token.carries_value => {
            let is_marker = MARKERS.iter().any(|it| is_among(&token.terminal, it));
            is_word(&token.terminal) && (is_marker || text.contains(' '))
        }
        _ => true,
    }
}

fn is_word(terminal: &Atom) -> bool {
    text(terminal).contains(char::is_alphabetic)
}

fn is_among(terminal: &Atom, names: &[&str]) -> bool {
    (names.iter()).any(|name| text(terminal).eq_ignore_ascii_case(name))
}

fn text(terminal: &Atom) -> &str {
    let (Atom::Word(text) | Atom::Literal(text) | Atom::Regex(text)) = terminal;
    text
}
