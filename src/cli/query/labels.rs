//! The labels of a path against those of a file: other encodings, and steps that only XPath has.

use encoding_rs::{Encoding, WINDOWS_1252};

use crate::backend::lambda::{Constant, Outline};
use crate::cli::failure::printable;
use crate::grammar::{Grammar, Role};
use crate::lambda::query::LabelPath;

/// The path, for a file that starts with `text`. Its labels also match as the file's XML declaration
/// spells them, or with no declaration, as Windows-1252 does.
pub fn for_file(path: &LabelPath, text: &[u8]) -> LabelPath {
    let declared = declared_encoding(text);
    path.with_spellings(|label| {
        let encoding = declared.unwrap_or(WINDOWS_1252);
        let (spelled, _, is_lossy) = encoding.encode(str::from_utf8(label).ok()?);
        let may_be_utf8 = declared.is_none() && str::from_utf8(&spelled).is_ok();
        (!is_lossy && !may_be_utf8).then(|| spelled.into_owned())
    })
}

fn declared_encoding(text: &[u8]) -> Option<&'static Encoding> {
    let mut declarations = text.trim_ascii_start().split(|&byte| byte == b'>');
    let declaration = declarations.next()?.strip_prefix(b"<?xml")?;
    let mut parts = declaration.split(|byte| b"\"'".contains(byte));
    parts.find(|part| part.trim_ascii_start().starts_with(b"encoding"))?;
    Encoding::for_label(parts.next()?)
}

/// Whether a label of the path may stand in the outline in another encoding, which only the text
/// can tell.
pub fn may_be_encoded(path: &LabelPath, outline: &Outline) -> bool {
    let foreign = || {
        let labels = outline.constants.iter().flat_map(|it| match it {
            Constant::Node { labels, .. } => &labels[..],
            _ => &[],
        });
        labels.filter(|label| !label.is_ascii())
    };
    let is_there = |step: &[u8]| foreign().any(|it| it.windows(step.len()).any(|it| it == step));
    let mut steps = path.labels().filter(|step| !step.is_ascii());
    steps.any(|step| foreign().any(|it| str::from_utf8(it).is_err()) || !is_there(step))
        && foreign().next().is_some()
}

/// Whether the labels of a grammar are names, in which XPath's signs cannot stand: those of its
/// rules, or of elements that an end tag echoes.
pub fn has_names(grammar: &Grammar) -> bool {
    let has = |role| grammar.terminals.iter().any(|it| it.role == role);
    !has(Role::Label) && !grammar.has_header || has(Role::Echo)
}

/// Why a path that matched nothing was probably not meant as it was read. A JSON key can be any
/// text, and `@type` is a usual one, so some signs count only `among_names`.
pub fn misreading(path: &LabelPath, among_names: bool) -> Option<String> {
    path.unescaped_labels().find_map(|step| {
        let feature = match step {
            b"*" => "wildcards",
            [.., b']'] if step.contains(&b'[') => "predicates",
            _ if !among_names => return None,
            [b'@', ..] => "attributes",
            b"." | b".." => "axes",
            _ if step.windows(2).any(|it| it == b"::") => "axes",
            _ if step.contains(&b'*') => "wildcards",
            _ if step.contains(&b'|') => "unions",
            _ if step.contains(&b'(') => "functions",
            _ => return None,
        };
        Some(format!(
            "--path: no node matches, and a path has no {feature}: `{}` was read as a label; if it \
             is one, put `\\` before a sign in it",
            printable(step)
        ))
    })
}
