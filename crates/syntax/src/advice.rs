//! Advice for the author of a grammar: the rule to add when recovery keeps meeting the same thing.
//!
//! Many grammars leave comments to a preprocessor. Each usual kind of comment is blanked out of the
//! text in turn, and is named only if the text then parses better.

use std::ops::Range;

use super::{Language, Parse};
use crate::grammar::Skipping;

/// How much of a text is looked at.
const SAMPLE: usize = 1 << 16;
/// How many tokens recovery must have lost to a thing before it is named.
const REPEATED: usize = 3;

/// A usual kind of comment.
struct Kind {
    opener: &'static str,
    closer: &'static str,
    pattern: &'static str,
}

const fn kind(opener: &'static str, closer: &'static str, pattern: &'static str) -> Kind {
    Kind {
        opener,
        closer,
        pattern,
    }
}

const KINDS: [Kind; 10] = [
    kind("//", "\n", r"//[^\n]*"),
    kind("#", "\n", r"#[^\n]*"),
    kind("--", "\n", r"--[^\n]*"),
    kind(";", "\n", r";[^\n]*"),
    kind("%", "\n", r"%[^\n]*"),
    kind("!", "\n", r"![^\n]*"),
    kind("/*", "*/", r"/\*([^*]|\*+[^*/])*\*+/"),
    kind("(*", "*)", r"\(\*([^*]|\*+[^*)])*\*+\)"),
    kind("{-", "-}", r"\{-([^-]|-+[^-}])*-+\}"),
    kind("<!--", "-->", r"<!--([^-]|-[^-]|--+[^->])*--+>"),
];

impl Language {
    /// A line of advice for each rule that a loaded grammar seems to lack. A built-in gets none.
    /// `parse` is that of `text`. The lines hold no control character.
    pub fn advise(&self, text: &[u8], parse: &Parse) -> Vec<String> {
        let Some(mut skipping) = self.skipping.filter(|_| parse.recovered_tokens >= REPEATED)
        else {
            return Vec::new();
        };
        let first = parse.errors.first().map_or(0, |error| error.offset(text));
        let mut sample = sample(text, first).to_vec();
        let mut parse = self.parse(&sample);
        let (mut advice, mut kinds) = (Vec::new(), Vec::from_iter(&KINDS));
        loop {
            let trials = kinds.iter().enumerate().filter_map(|(index, kind)| {
                let blanked = self.without(kind, &sample, &parse)?;
                Some((index, self.parse(&blanked), blanked))
            });
            let best = trials.min_by_key(|trial| trial.1.recovered_tokens);
            let gains = |after: &Parse| after.recovered_tokens + REPEATED <= parse.recovered_tokens;
            let Some((index, after, blanked)) = best.filter(|trial| gains(&trial.1)) else {
                break;
            };
            advice.push(skip_rule(kinds.remove(index), skipping));
            (parse, sample, skipping) = (after, blanked, Skipping::Written);
        }
        advice.extend(self.unmatched(&sample, &parse));
        advice
    }

    /// The text with blanks for its comments of one kind, if most of those gave trouble.
    fn without(&self, kind: &Kind, text: &[u8], parse: &Parse) -> Option<Vec<u8>> {
        let mut comments: Vec<Range<usize>> = Vec::new();
        let mut is_inside = vec![false; text.len()];
        // An opener in a string or a known comment opens nothing, and neither does a comment's own.
        for token in self.tokens(text) {
            // A skip rule would hide a token of the language that is spelled as its opener.
            if &text[token.range()] == kind.opener.as_bytes()
                && token.terminal != self.unmatched_terminal()
            {
                return None;
            }
            let is_known = token.range().len() > kind.opener.len()
                && !parse.errors.iter().any(|it| it.found == Some(token));
            is_inside[token.range()].fill(is_known);
        }
        let mut at = 0;
        while let Some(start) = find(text, kind.opener, at) {
            at = start + kind.opener.len();
            if !is_inside[start] {
                let closer = find(text, kind.closer, at);
                at = closer.map_or(text.len(), |closer| closer + kind.closer.len());
                comments.push(start..at);
            }
        }
        let errors = Vec::from_iter(parse.errors.iter().map(|error| error.offset(text)));
        let listed = match errors.last() {
            Some(&last) if errors.len() == super::SyntaxError::LISTED => last,
            _ => text.len(),
        };
        let is_trouble = |comment: &&Range<usize>| {
            let next = errors.partition_point(|&error| error < comment.start);
            let extras = &parse.tree.extras;
            let skipped = extras.partition_point(|it| (it.end as usize) <= comment.start);
            errors.get(next).is_some_and(|&error| error < comment.end)
                || (extras.get(skipped)).is_some_and(|it| it.start as usize <= comment.start)
        };
        let judged = comments.iter().filter(|comment| comment.start <= listed);
        if 2 * judged.clone().filter(is_trouble).count() <= judged.count() {
            return None;
        }
        let mut blanked = text.to_vec();
        for byte in comments.into_iter().flatten() {
            blanked[byte] = if text[byte] == b'\n' { b'\n' } else { b' ' };
        }
        Some(blanked)
    }

    /// Names the character at which no token starts most often.
    fn unmatched(&self, text: &[u8], parse: &Parse) -> Option<String> {
        let extras = parse.tree.extras.iter();
        let unmatched = extras.filter(|extra| extra.terminal == self.unmatched_terminal());
        let first = |bytes| String::from_utf8_lossy(bytes).chars().next();
        let mut letters = Vec::from_iter(unmatched.filter_map(|it| first(&text[it.range()])));
        letters.retain(|&letter| letter != char::REPLACEMENT_CHARACTER);
        letters.sort_unstable();
        let most = letters.chunk_by(|a, b| a == b).max_by_key(|run| run.len());
        let letter = most.filter(|run| run.len() >= REPEATED)?[0];
        let shown = match letter {
            '"' | '\'' | '\\' => letter.into(),
            _ => letter.escape_debug().to_string(),
        };
        Some(format!(
            "recovery keeps meeting `{shown}`, at which no token starts; add a token or a skip \
             rule for it"
        ))
    }
}

/// Whole lines that hold the first error, from the text's start if that is near enough.
fn sample(text: &[u8], error: usize) -> &[u8] {
    let line_start = |at: usize| {
        let line_end = text[..at].iter().rposition(|&byte| byte == b'\n');
        line_end.map_or(at, |end| end + 1)
    };
    let start = line_start(error.saturating_sub(SAMPLE / 2));
    match start + SAMPLE {
        end if end < text.len() => &text[start..line_start(end).max(start + SAMPLE / 2)],
        _ => &text[start..],
    }
}

fn find(text: &[u8], part: &str, from: usize) -> Option<usize> {
    let mut windows = text[from..].windows(part.len());
    Some(from + windows.position(|window| window == part.as_bytes())?)
}

/// LALRPOP implies white space only while there is no skip rule, so the first brings that with it.
fn skip_rule(kind: &Kind, skipping: Skipping) -> String {
    let (rule, blanks) = (
        format!("r\"{}\" => {{ }},", kind.pattern),
        r#"r"\s+" => { },"#,
    );
    let remedy = match skipping {
        Skipping::NoMatchBlock => format!("add `match {{ {rule} {blanks} _ }}` to the grammar"),
        Skipping::Implied => format!("add `{rule} {blanks}` to the grammar's `match` block"),
        Skipping::Written => format!("add `{rule}` to the grammar's `match` block"),
    };
    let opener = kind.opener;
    format!("recovery keeps meeting `{opener}`; if that starts a comment, {remedy}")
}
