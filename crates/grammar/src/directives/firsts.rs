//! The bytes with which a pattern's matches can start.

use regex_syntax::hir::{Class, Hir, HirKind};

use crate::Pattern;

/// In rising order. Bytes beyond ASCII may be listed though no match starts with them.
pub fn firsts(pattern: &Pattern) -> Vec<u8> {
    let mut parser = regex_syntax::ParserBuilder::new().utf8(false).build();
    let mut bytes = Vec::new();
    match parser.parse(&pattern.regex()) {
        Ok(hir) => gather(&hir, &mut bytes),
        Err(_) => bytes.extend(0..=u8::MAX),
    }
    bytes.sort_unstable();
    bytes.dedup();
    bytes
}

/// The parser of regular expressions limits their depth.
fn gather(hir: &Hir, bytes: &mut Vec<u8>) {
    match hir.kind() {
        HirKind::Literal(literal) => bytes.extend(literal.0.first()),
        HirKind::Class(Class::Bytes(class)) => {
            bytes.extend(class.iter().flat_map(|range| range.start()..=range.end()));
        }
        HirKind::Class(Class::Unicode(class)) => {
            let ascii = class
                .iter()
                .flat_map(|it| it.start()..=it.end().min('\x7f'));
            bytes.extend(ascii.map(|letter| letter as u8));
            bytes.extend((0x80..=u8::MAX).filter(|_| !class.is_ascii()));
        }
        kind => {
            for sub in kind.subs() {
                gather(sub, bytes);
                if matches!(kind, HirKind::Concat(_)) && sub.properties().minimum_len() != Some(0) {
                    break;
                }
            }
        }
    }
}
