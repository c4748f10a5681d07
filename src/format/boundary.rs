//! Where to cut a text that is longer than a block, so that the rest parses well on its own.

use std::cmp::Reverse;

use crate::syntax::Language;

/// The cut is looked for in this much of the text's end.
const SEARCH: usize = 1 << 17;

/// A place near the end of `text`, which goes on beyond what is given. It is between tokens, and
/// so outside comments and strings, if there is such a place: best of all before a line that has
/// little indentation and follows an empty one.
pub fn find(text: &[u8], language: &Language) -> usize {
    let search = SEARCH.min(text.len() / 4);
    // A comment that is still open at the very end would not be seen as one.
    let places = text.len() - search..text.len() - search / 4;
    let from = lexing_start(text);
    let starts = language
        .tokens(&text[from..])
        .map(|token| from + token.start as usize);
    let starts = starts.filter(|&at| places.contains(&at) && !text[at].is_ascii_whitespace());
    let best = starts.map(|at| rank(text, at, places.start)).min();
    let line_end = || text[places.clone()].iter().rposition(|&byte| byte == b'\n');
    match best {
        Some((_, Reverse(at))) => at,
        None => line_end().map_or(text.len(), |at| places.start + at + 1),
    }
}

/// A lexer that starts at a line's start soon falls into step. One that starts within a line may
/// take the insides of strings for the outsides for ever.
fn lexing_start(text: &[u8]) -> usize {
    let Some(earliest) = text.len().checked_sub(4 * SEARCH) else {
        return 0;
    };
    let line_end = text[earliest..][..2 * SEARCH]
        .iter()
        .position(|&byte| byte == b'\n');
    line_end.map_or(0, |at| earliest + at + 1)
}

/// How bad it is to cut before the token at `at`, and where exactly that would be.
fn rank(text: &[u8], at: usize, earliest: usize) -> ((usize, bool), Reverse<usize>) {
    let gap = &text[text[..at].trim_ascii_end().len().max(earliest)..at];
    let Some(line_end) = gap.iter().rposition(|&byte| byte == b'\n') else {
        return ((usize::MAX, true), Reverse(at));
    };
    let indentation = gap.len() - line_end - 1;
    let follows_text = !gap[..line_end].contains(&b'\n');
    ((indentation, follows_text), Reverse(at - indentation))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::builtin;

    /// Holds that the rest starts with `start` wherever in a repeated `unit` the text ends.
    #[track_caller]
    fn check(language: &str, unit: &str, start: &str) {
        let text = unit.repeat(40);
        for end in text.len() - unit.len()..text.len() {
            let cut = find(&text.as_bytes()[..end], builtin(language).unwrap());
            assert!(text[cut..].starts_with(start), "{:?}", &text[cut..end]);
        }
    }

    #[test]
    fn a_cut_falls_between_routines_and_not_in_a_comment() {
        let routine = "\nprocedure p;\nbegin\n  { a\n\nb }\n  x := 1\nend;\n";
        check("pascal", routine, "procedure");
    }

    #[test]
    fn a_cut_falls_before_an_outer_element() {
        check("xml", " <a>\n  <![CDATA[\n<b>\n]]></a>\n", " <a>");
    }

    #[test]
    fn a_cut_in_one_long_line_falls_outside_strings() {
        check("pascal", "'a b c d e f g' ", "'a");
    }
}
