//! A regular expression as a tree, simplified by rules that never change.
//!
//! Fingerprints depend on this tree, and regex-syntax is free to simplify its own in new ways. So
//! that crate only parses the expression, and says which characters each leaf stands for.

use std::sync::LazyLock;

use regex_syntax::ast::{self, Ast, ClassSet, ClassSetItem, Flag, RepetitionKind, RepetitionRange};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Regex {
    /// One byte at least.
    Literal(Vec<u8>),
    /// A byte that is not ASCII counts as a replacement character.
    Class {
        chars: ClassUnicode,
        is_bytes: bool,
    },
    /// A capturing group, or a repetition other than `{0}` and `{1}`.
    Group {
        is_optional: bool,
        body: Box<Regex>,
    },
    /// None of its parts is a sequence, and no two literals are neighbours. It may be empty.
    Sequence(Vec<Regex>),
    Alternation(Vec<Regex>),
}

const EMPTY: Regex = Regex::Sequence(Vec::new());

impl Regex {
    /// `text` is valid. The characters in `newer` are left out of what Unicode's tables add to it.
    pub fn read(text: &str, newer: &LazyLock<ClassUnicode>) -> Regex {
        let ast = ast::parse::Parser::new().parse(text);
        let mut reader = Reader {
            text,
            newer,
            flags: Flags {
                unicode: true,
                ..Flags::default()
            },
        };
        reader.read(&ast.expect("the expression is valid"))
    }

    pub fn parts(&self) -> &[Regex] {
        match self {
            Regex::Literal(_) | Regex::Class { .. } => &[],
            Regex::Group { body, .. } => std::slice::from_ref(body),
            Regex::Sequence(parts) | Regex::Alternation(parts) => parts,
        }
    }

    /// A class of one character is a literal.
    fn of_chars(chars: ClassUnicode) -> Regex {
        match chars.literal() {
            Some(bytes) => Regex::Literal(bytes),
            None => Regex::Class {
                is_bytes: chars.ranges().is_empty(),
                chars,
            },
        }
    }

    fn of_bytes(mut bytes: Vec<u8>) -> Regex {
        bytes.dedup();
        if bytes.len() == 1 {
            return Regex::Literal(bytes);
        }
        let of_byte = |byte: u8| match byte {
            ..0x80 => char::from(byte),
            _ => char::REPLACEMENT_CHARACTER,
        };
        Regex::Class {
            chars: class_of(bytes.into_iter().map(of_byte)),
            is_bytes: true,
        }
    }

    fn sequence(given: impl IntoIterator<Item = Regex>) -> Regex {
        let mut parts = Vec::new();
        let flat = given.into_iter().flat_map(|part| match part {
            Regex::Sequence(inner) => inner,
            part => vec![part],
        });
        for part in flat {
            match (parts.last_mut(), part) {
                (Some(Regex::Literal(bytes)), Regex::Literal(more)) => bytes.extend(more),
                (_, part) => parts.push(part),
            }
        }
        match parts.len() {
            1 => parts.remove(0),
            _ => Regex::Sequence(parts),
        }
    }

    fn alternation(given: impl IntoIterator<Item = Regex>) -> Regex {
        let flat = given.into_iter().flat_map(|branch| match branch {
            Regex::Alternation(inner) => inner,
            branch => vec![branch],
        });
        let branches: Vec<_> = flat.collect();
        let merged = merge_literals(&branches).or_else(|| merge_classes(&branches));
        (merged.or_else(|| factor_prefix(&branches))).unwrap_or(Regex::Alternation(branches))
    }
}

pub fn class_of(chars: impl Iterator<Item = char>) -> ClassUnicode {
    ClassUnicode::new(chars.map(|c| ClassUnicodeRange::new(c, c)))
}

/// `a|b` is `[ab]`.
fn merge_literals(branches: &[Regex]) -> Option<Regex> {
    let literals = branches.iter().map(|branch| match branch {
        Regex::Literal(bytes) => Some(&bytes[..]),
        _ => None,
    });
    let literals: Vec<_> = literals.collect::<Option<_>>()?;
    let chars = literals
        .iter()
        .map(|bytes| str::from_utf8(bytes).ok()?.parse().ok());
    match chars.collect::<Option<Vec<char>>>() {
        Some(chars) => Some(Regex::of_chars(class_of(chars.into_iter()))),
        None => (literals.iter().all(|bytes| bytes.len() == 1))
            .then(|| Regex::of_bytes(literals.concat())),
    }
}

/// `[ab]|[cd]` is `[abcd]`.
fn merge_classes(branches: &[Regex]) -> Option<Regex> {
    let (mut all, mut has_wide_bytes) = (ClassUnicode::empty(), false);
    for branch in branches {
        let Regex::Class { chars, is_bytes } = branch else {
            return None;
        };
        all.union(chars);
        has_wide_bytes |= *is_bytes && !chars.is_ascii();
    }
    Some(Regex::Class {
        is_bytes: has_wide_bytes || all.ranges().is_empty(),
        chars: all,
    })
}

/// `[ab]c|[ab]d` is `[ab](?:c|d)`.
fn factor_prefix(branches: &[Regex]) -> Option<Regex> {
    let first = branches.first()?.parts();
    let shared = |branch: &Regex| match branch {
        Regex::Sequence(parts) => (first.iter().zip(parts))
            .take_while(|(a, b)| a == b && matches!(a, Regex::Literal(_) | Regex::Class { .. }))
            .count(),
        _ => 0,
    };
    let length = branches.iter().map(shared).min().filter(|&it| it > 0)?;
    let rest = |branch: &Regex| Regex::sequence(branch.parts()[length..].to_vec());
    let rests = Regex::alternation(branches.iter().map(rest));
    Some(Regex::sequence([&first[..length], &[rests]].concat()))
}

#[derive(Clone, Copy, Default)]
struct Flags {
    ignores_case: bool,
    unicode: bool,
    dot_matches_new_line: bool,
    crlf: bool,
}

impl Flags {
    fn set(&mut self, written: &ast::Flags) {
        for (flag, state) in [
            (Flag::CaseInsensitive, &mut self.ignores_case),
            (Flag::Unicode, &mut self.unicode),
            (Flag::DotMatchesNewLine, &mut self.dot_matches_new_line),
            (Flag::CRLF, &mut self.crlf),
        ] {
            *state = written.flag_state(flag).unwrap_or(*state);
        }
    }
}

/// It recurses no deeper than the parser's limit on nesting.
struct Reader<'a> {
    text: &'a str,
    newer: &'a LazyLock<ClassUnicode>,
    flags: Flags,
}

impl Reader<'_> {
    fn read(&mut self, ast: &Ast) -> Regex {
        let group = |is_optional, body| Regex::Group {
            is_optional,
            body: Box::new(body),
        };
        match ast {
            Ast::Flags(written) => {
                self.flags.set(&written.flags);
                EMPTY
            }
            Ast::Group(written) => {
                let outer = self.flags;
                written.flags().inspect(|flags| self.flags.set(flags));
                let body = self.read(&written.ast);
                self.flags = outer;
                match written.is_capturing() {
                    true => group(false, body),
                    false => body,
                }
            }
            Ast::Repetition(written) => match (bounds(&written.op.kind), self.read(&written.ast)) {
                ((0, Some(0)), _) => EMPTY,
                ((1, Some(1)), body) => body,
                ((1.., _), body) if is_of_no_length(&body) => body,
                ((least, _), body) => group(least == 0, body),
            },
            Ast::Concat(written) => Regex::sequence(written.asts.iter().map(|it| self.read(it))),
            Ast::Alternation(written) => {
                Regex::alternation(written.asts.iter().map(|it| self.read(it)))
            }
            leaf => self.leaf(leaf),
        }
    }

    fn leaf(&self, leaf: &Ast) -> Regex {
        let mut translator = TranslatorBuilder::new()
            .utf8(false)
            .case_insensitive(self.flags.ignores_case)
            .unicode(self.flags.unicode)
            .dot_matches_new_line(self.flags.dot_matches_new_line)
            .crlf(self.flags.crlf)
            .build();
        let hir = translator.translate(self.text, leaf);
        match hir.expect("the expression is valid").into_kind() {
            HirKind::Literal(literal) => Regex::Literal(literal.0.into()),
            HirKind::Class(Class::Bytes(class)) => {
                Regex::of_bytes(class.iter().flat_map(|it| it.start()..=it.end()).collect())
            }
            HirKind::Class(Class::Unicode(chars)) => {
                let mut older = chars.clone();
                if !chars.is_ascii() && (self.flags.ignores_case || names_a_class(leaf)) {
                    older.difference(self.newer);
                }
                // Where nothing is left, the newer characters were spelled out.
                let is_gone = older.ranges().is_empty();
                Regex::of_chars(if is_gone { chars } else { older })
            }
            _ => EMPTY,
        }
    }
}

fn bounds(kind: &RepetitionKind) -> (u32, Option<u32>) {
    match *kind {
        RepetitionKind::ZeroOrOne => (0, Some(1)),
        RepetitionKind::ZeroOrMore => (0, None),
        RepetitionKind::OneOrMore => (1, None),
        RepetitionKind::Range(RepetitionRange::Exactly(count)) => (count, Some(count)),
        RepetitionKind::Range(RepetitionRange::AtLeast(least)) => (least, None),
        RepetitionKind::Range(RepetitionRange::Bounded(least, most)) => (least, Some(most)),
    }
}

fn is_of_no_length(regex: &Regex) -> bool {
    !matches!(regex, Regex::Literal(_) | Regex::Class { .. })
        && regex.parts().iter().all(is_of_no_length)
}

/// Whether a leaf holds a class such as `\d` or `\pL`.
fn names_a_class(leaf: &Ast) -> bool {
    fn in_set(set: &ClassSet) -> bool {
        match set {
            ClassSet::Item(item) => in_item(item),
            ClassSet::BinaryOp(operation) => in_set(&operation.lhs) || in_set(&operation.rhs),
        }
    }
    fn in_item(item: &ClassSetItem) -> bool {
        match item {
            ClassSetItem::Unicode(_) | ClassSetItem::Perl(_) => true,
            ClassSetItem::Bracketed(inner) => in_set(&inner.kind),
            ClassSetItem::Union(union) => union.items.iter().any(in_item),
            _ => false,
        }
    }
    match leaf {
        Ast::ClassBracketed(class) => in_set(&class.kind),
        _ => matches!(leaf, Ast::ClassUnicode(_) | Ast::ClassPerl(_)),
    }
}

#[cfg(test)]
mod tests {
    use super::super::unicode::assigned_after;
    use super::*;

    /// Unicode 6 stands in for the fixed version, and today's tables for those of an update.
    #[test]
    fn newer_characters_count_only_where_they_are_spelled_out() {
        static NEWER: LazyLock<ClassUnicode> = LazyLock::new(|| assigned_after("6.0"));
        let read = |text| Regex::read(text, &NEWER);
        // U+16A60 is a digit since Unicode 7, and ɤ has a capital since Unicode 16.
        assert_eq!(read(r"[\d&&[1\u{16A60}]]"), read("1"));
        assert_ne!(read(r"[1\u{16A60}]"), read("1"));
        assert_eq!(read("(?i)ɤ"), read("ɤ"));
        assert_eq!(
            read(r"(?i)[\u{16A60}\u{16A61}]"),
            read(r"[\u{16A60}\u{16A61}]")
        );
    }
}
