//! What a token's pattern says about its text: whether it has one spelling, whether it is white
//! space, and which class of text it looks like. All three go into the fingerprint, so these rules
//! never change.

use regex_syntax::hir::{ClassUnicode, Hir, HirKind};

use super::regex::{Regex, class_of};
use super::unicode;
use crate::{Atom, Class, Mistake, Pattern, Span, limits};

pub struct Analysis {
    pub pattern: Pattern,
    /// A guess, for grammars with no directives.
    pub class: Class,
    pub is_blank: bool,
}

pub fn analyse(atom: &Atom, span: Span) -> Result<Analysis, Mistake> {
    let (regex, written) = match atom {
        Atom::Regex(text) => {
            check(text, span)?;
            (Regex::read(text, &unicode::NEWER), text)
        }
        Atom::Literal(text) | Atom::Word(text) => (Regex::Literal(text.clone().into()), text),
    };
    let all = alphabet(&regex, false);
    if !can_match(&regex) || all.ranges().is_empty() {
        let mistake = Mistake::new(span, format!("the token {atom} matches nothing"));
        return Err(mistake.note("a token must match one byte at least"));
    }
    Ok(Analysis {
        pattern: one_spelling(&regex).unwrap_or_else(|| Pattern::Regex(written.clone())),
        class: guess_class(&all, &alphabet(&regex, true)),
        is_blank: chars(&all).all(unicode::is_white_space),
    })
}

/// From the characters that a token can hold, and those that it can start with.
fn guess_class(all: &ClassUnicode, first: &ClassUnicode) -> Class {
    let holds = |c| all.iter().any(|it| (it.start()..=it.end()).contains(&c));
    let starts_number = |c| unicode::is_numeric(c) || "+-.$#".contains(c);
    let is_quoted = chars(first).take(20).count() < 20;
    match holds(' ') {
        _ if chars(first).all(starts_number) && holds('1') && !holds('z') => Class::Number,
        true if is_quoted => Class::String,
        true => Class::Prose,
        false => Class::Name,
    }
}

fn check(regex: &str, span: Span) -> Result<(), Mistake> {
    let Some(feature) = unsupported(&parse(regex, span)?) else {
        return Ok(());
    };
    let message = format!("a token's regular expression cannot have {feature}");
    Err(Mistake::new(span, message).note("a token is always the longest match"))
}

fn parse(regex: &str, span: Span) -> Result<Hir, Mistake> {
    regex_syntax::ParserBuilder::new()
        .utf8(false)
        .build()
        .parse(regex)
        .map_err(|error| {
            let (cause, place) = match &error {
                regex_syntax::Error::Parse(error) => (error.kind().to_string(), Some(error.span())),
                regex_syntax::Error::Translate(error) => {
                    (error.kind().to_string(), Some(error.span()))
                }
                other => (other.to_string(), None),
            };
            // The quotes and hashes around the text are alike on both sides, but for the `r`.
            let offset = span.start + (span.range().len() - regex.len()).div_ceil(2);
            let span = place.map_or(span, |place| Span {
                start: offset + place.start.offset,
                end: offset + place.end.offset,
            });
            Mistake::new(span, format!("invalid regular expression: {cause}"))
        })
}

/// A feature that LALRPOP refuses too.
fn unsupported(hir: &Hir) -> Option<&'static str> {
    match hir.kind() {
        HirKind::Look(_) => Some(r"`^`, `$`, `\b` or the like"),
        HirKind::Repetition(repetition) if !repetition.greedy => Some("a lazy repetition"),
        kind => kind.subs().iter().find_map(unsupported),
    }
}

fn can_match(regex: &Regex) -> bool {
    match regex {
        Regex::Class { chars, .. } => !chars.ranges().is_empty(),
        Regex::Group { is_optional, body } => *is_optional || can_match(body),
        Regex::Alternation(branches) => branches.iter().any(can_match),
        _ => regex.parts().iter().all(can_match),
    }
}

fn can_be_empty(regex: &Regex) -> bool {
    match regex {
        Regex::Literal(_) | Regex::Class { .. } => false,
        Regex::Group { is_optional, body } => *is_optional || can_be_empty(body),
        Regex::Sequence(parts) => parts.iter().all(can_be_empty),
        Regex::Alternation(branches) => branches.iter().any(can_be_empty),
    }
}

fn has_empty_class(regex: &Regex) -> bool {
    match regex {
        Regex::Class { chars, .. } => chars.ranges().is_empty(),
        _ => regex.parts().iter().any(has_empty_class),
    }
}

fn chars(class: &ClassUnicode) -> impl Iterator<Item = char> {
    class.iter().flat_map(|range| range.start()..=range.end())
}

/// The characters that a match can hold, or with `only_first` start with. A byte that is not ASCII
/// counts as a replacement character.
fn alphabet(regex: &Regex, only_first: bool) -> ClassUnicode {
    match regex {
        Regex::Literal(bytes) => {
            let count = if only_first { 1 } else { usize::MAX };
            class_of(String::from_utf8_lossy(bytes).chars().take(count))
        }
        Regex::Class { chars, .. } => chars.clone(),
        _ => {
            let ends_early = only_first && matches!(regex, Regex::Sequence(_));
            let mut all = ClassUnicode::empty();
            for part in regex.parts() {
                all.union(&alphabet(part, only_first));
                if ends_early && (!can_be_empty(part) || has_empty_class(part)) {
                    break;
                }
            }
            all
        }
    }
}

/// The pattern as a literal or a case-blind one, if it is no more than that.
fn one_spelling(regex: &Regex) -> Option<Pattern> {
    let pieces = match regex {
        Regex::Sequence(pieces) => &pieces[..],
        _ => std::slice::from_ref(regex),
    };
    let (mut text, mut has_fixed_letter, mut has_blind_letter) = (String::new(), false, false);
    for piece in pieces {
        if let Regex::Literal(bytes) = piece {
            has_fixed_letter |= bytes.iter().any(u8::is_ascii_alphabetic);
            text.push_str(std::str::from_utf8(bytes).ok()?);
        } else if let Regex::Class { chars: class, .. } = piece {
            // Unicode folds the Kelvin sign with `k` and the long s with `s`. No keyword means that.
            let mut letters = chars(class).filter(|c| !matches!(c, '\u{212a}' | 'ſ'));
            let upper = letters.next().filter(char::is_ascii_uppercase)?;
            text.push(
                letters
                    .next()
                    .filter(|&c| c == upper.to_ascii_lowercase())?,
            );
            letters.next().is_none().then_some(())?;
            has_blind_letter = true;
        } else {
            return None;
        }
    }
    match (has_fixed_letter, has_blind_letter) {
        _ if text.len() > limits::TEXT_BYTES => None,
        (true, true) => None,
        (false, true) => Some(Pattern::CaseBlind(text)),
        (_, false) => Some(Pattern::Literal(text)),
    }
}
