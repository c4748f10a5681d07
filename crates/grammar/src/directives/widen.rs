//! Fitting regular expressions to bytes.
//!
//! LALRPOP's patterns describe UTF-8, but a comment in Latin-1 is still a comment. So a class that
//! holds every character beyond ASCII, as `.` and `[^"]` do, takes any byte above 127 too.

use regex_syntax::hir::{Class, ClassBytes, ClassBytesRange, Hir, HirKind, Repetition};

/// The expression, matching all that it did and also such bytes. Fails with the cause.
pub fn widen(regex: &str) -> Result<String, String> {
    let mut parser = regex_syntax::ParserBuilder::new().utf8(false).build();
    let hir = parser.parse(regex).map_err(|error| error.to_string())?;
    let wide = widen_hir(&hir);
    Ok(if wide == hir {
        regex.to_owned()
    } else {
        wide.to_string()
    })
}

/// The parser of regular expressions limits their depth.
fn widen_hir(hir: &Hir) -> Hir {
    if let Some(ascii) = ascii_part(hir) {
        let tail = Hir::repetition(Repetition {
            min: 0,
            max: None,
            greedy: true,
            sub: Box::new(class(vec![ClassBytesRange::new(0x80, 0xbf)])),
        });
        return Hir::alternation(vec![
            class(ascii),
            Hir::concat(vec![class(vec![high()]), tail]),
        ]);
    }
    match hir.kind() {
        HirKind::Repetition(repetition) => repetition_of(repetition),
        HirKind::Capture(capture) => widen_hir(&capture.sub),
        HirKind::Concat(parts) => Hir::concat(parts.iter().map(widen_hir).collect()),
        HirKind::Alternation(parts) => Hir::alternation(parts.iter().map(widen_hir).collect()),
        _ => hir.clone(),
    }
}

/// A run need not know where its characters end, and makes a tighter loop if it does not.
fn repetition_of(repetition: &Repetition) -> Hir {
    let is_run = repetition.min <= 1 && repetition.max.is_none();
    let sub = match ascii_part(&repetition.sub) {
        Some(ascii) if is_run => class([ascii, vec![high()]].concat()),
        _ => widen_hir(&repetition.sub),
    };
    Hir::repetition(repetition.with(sub))
}

/// The ASCII characters of a class that holds all others.
fn ascii_part(hir: &Hir) -> Option<Vec<ClassBytesRange>> {
    let HirKind::Class(Class::Unicode(class)) = hir.kind() else {
        return None;
    };
    let last = class.ranges().last()?;
    (last.start() <= '\u{80}' && last.end() == char::MAX).then(|| {
        let ascii = class.iter().filter(|range| range.start().is_ascii());
        ascii
            .map(|range| ClassBytesRange::new(range.start() as u8, range.end().min('\x7f') as u8))
            .collect()
    })
}

fn high() -> ClassBytesRange {
    ClassBytesRange::new(0x80, 0xff)
}

fn class(ranges: Vec<ClassBytesRange>) -> Hir {
    Hir::class(Class::Bytes(ClassBytes::new(ranges)))
}
