//! What a token's pattern says about its text: whether it has one spelling, whether it is white
//! space, and which class of text it looks like.

use regex_syntax::hir::{self, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

use crate::{Atom, Class, Mistake, Pattern, Span, limits};

pub struct Analysis {
    pub pattern: Pattern,
    /// A guess, for grammars with no directives.
    pub class: Class,
    pub is_blank: bool,
}

pub fn analyse(atom: &Atom, span: Span) -> Result<Analysis, Mistake> {
    let (hir, written) = match atom {
        Atom::Regex(regex) => (parse(regex, span)?, regex),
        Atom::Literal(text) | Atom::Word(text) => (Hir::literal(text.as_bytes()), text),
    };
    if let Some(feature) = unsupported(&hir) {
        let message = format!("a token's regular expression cannot have {feature}");
        return Err(Mistake::new(span, message).note("a token is always the longest match"));
    }
    let (all, first) = (alphabet(&hir, false), alphabet(&hir, true));
    if !can_match(&hir) || all.ranges().is_empty() {
        let mistake = Mistake::new(span, format!("the token {atom} matches nothing"));
        return Err(mistake.note("a token must match one byte at least"));
    }
    let pattern = one_spelling(&hir).unwrap_or_else(|| Pattern::Regex(written.clone()));
    let is_blank = chars(&all).all(char::is_whitespace);
    let holds = |c| {
        all.iter()
            .any(|range| (range.start()..=range.end()).contains(&c))
    };
    let class = if chars(&first).all(|c| c.is_numeric() || "+-.$#".contains(c))
        && holds('1')
        && !holds('z')
    {
        Class::Number
    } else if holds(' ') {
        let is_quoted = chars(&first).take(20).count() < 20;
        if is_quoted {
            Class::String
        } else {
            Class::Prose
        }
    } else {
        Class::Name
    };
    Ok(Analysis {
        pattern,
        class,
        is_blank,
    })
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

fn can_match(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Class(class) => !class.is_empty(),
        HirKind::Repetition(repetition) if repetition.min == 0 => true,
        HirKind::Alternation(branches) => branches.iter().any(can_match),
        kind => kind.subs().iter().all(can_match),
    }
}

fn chars(class: &ClassUnicode) -> impl Iterator<Item = char> {
    class.iter().flat_map(|range| range.start()..=range.end())
}

/// The characters that a match can hold, or with `only_first` start with. A byte that is not ASCII
/// counts as a replacement character.
fn alphabet(hir: &Hir, only_first: bool) -> ClassUnicode {
    let of_bytes = |bytes: &[u8], count| {
        let text = String::from_utf8_lossy(bytes);
        ClassUnicode::new(
            text.chars()
                .take(count)
                .map(|c| ClassUnicodeRange::new(c, c)),
        )
    };
    match hir.kind() {
        HirKind::Literal(literal) => of_bytes(&literal.0, if only_first { 1 } else { usize::MAX }),
        HirKind::Class(hir::Class::Unicode(class)) => class.clone(),
        HirKind::Class(hir::Class::Bytes(class)) => {
            let bytes: Vec<u8> = class.iter().flat_map(|it| it.start()..=it.end()).collect();
            of_bytes(&bytes, usize::MAX)
        }
        kind => {
            let mut all = ClassUnicode::empty();
            for sub in kind.subs() {
                all.union(&alphabet(sub, only_first));
                let is_solid = sub.properties().minimum_len() != Some(0);
                if only_first && is_solid && matches!(kind, HirKind::Concat(_)) {
                    break;
                }
            }
            all
        }
    }
}

/// The pattern as a literal or a case-blind one, if it is no more than that.
fn one_spelling(hir: &Hir) -> Option<Pattern> {
    let pieces = match hir.kind() {
        HirKind::Concat(pieces) => &pieces[..],
        _ => std::slice::from_ref(hir),
    };
    let (mut text, mut has_fixed_letter, mut has_blind_letter) = (String::new(), false, false);
    for piece in pieces {
        if let HirKind::Literal(literal) = piece.kind() {
            has_fixed_letter |= literal.0.iter().any(u8::is_ascii_alphabetic);
            text.push_str(std::str::from_utf8(&literal.0).ok()?);
        } else if let HirKind::Class(_) = piece.kind() {
            // Unicode folds the Kelvin sign with `k` and the long s with `s`. No keyword means that.
            let class = alphabet(piece, false);
            let mut letters = chars(&class).filter(|c| !matches!(c, '\u{212a}' | 'ſ'));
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
