//! From the text of a grammar file to its [`File`], by recursive descent.

pub mod ast;
mod attributes;
mod cursor;
mod lexemes;
mod rules;

use super::{Atom, Mistake, Span, limits};
use ast::{ExternalLexer, ExternalToken, File, MatchItem};
use attributes::attributes;
use cursor::{Cursor, Result};

pub fn file(source: &str) -> Result<File> {
    if source.len() > limits::SOURCE_BYTES {
        let message = format!(
            "a grammar file is limited to {} bytes",
            limits::SOURCE_BYTES
        );
        return Err(Mistake::new(Span::default(), message));
    }
    let cursor = &mut Cursor::new(source)?;
    let mut file = File {
        span: header(cursor)?,
        ..File::default()
    };
    while !cursor.rest().is_empty() {
        let attributes = attributes(cursor)?;
        let start = cursor.offset();
        if cursor.keyword("use")? {
            skip_statement(cursor)?;
        } else if cursor.keyword("match")? {
            if !file.blocks.is_empty() {
                let mistake = Mistake::new(cursor.since(start), "a second `match` block");
                return Err(mistake.note("join it to the first with `else { ... }`"));
            }
            file.blocks = match_blocks(cursor)?;
        } else if cursor.keyword("extern")? {
            file.external = extern_block(cursor)?.or(file.external);
        } else {
            let rule = rules::rule(cursor, attributes.inline)?;
            file.rules.extend((!attributes.disabled).then_some(rule));
        }
    }
    file.directives = std::mem::take(&mut cursor.directives);
    file.warnings = std::mem::take(&mut cursor.warnings);
    Ok(file)
}

/// Skips all up to the end of `grammar ...;` and gives the span of that word.
fn header(cursor: &mut Cursor) -> Result<Span> {
    loop {
        attributes(cursor)?;
        let start = cursor.offset();
        if cursor.keyword("grammar")? {
            let span = cursor.since(start);
            return skip_statement(cursor).map(|()| span);
        } else if cursor.keyword("use")? {
            skip_statement(cursor)?;
        } else {
            let note = "a LALRPOP grammar has the line `grammar;` before its rules";
            return Err(cursor.expected("`grammar;`").note(note));
        }
    }
}

fn skip_statement(cursor: &mut Cursor) -> Result<()> {
    cursor.skip_rust(";{")?;
    // Braces belong to `use a::{b, c};`, and anywhere else mean that the semicolon is missing.
    if cursor.sees("{") && (cursor.follows("::") || cursor.follows("use")) {
        cursor.skip_rust(";")?;
    }
    cursor.expect(";")
}

fn match_blocks(cursor: &mut Cursor) -> Result<Vec<Vec<MatchItem>>> {
    let mut blocks = Vec::new();
    loop {
        cursor.expect("{")?;
        blocks.push(list(cursor, "}", match_item)?);
        if !cursor.keyword("else")? {
            return Ok(blocks);
        }
    }
}

fn match_item(cursor: &mut Cursor) -> Result<MatchItem> {
    if cursor.keyword("_")? {
        return Ok(MatchItem::Rest);
    }
    let start = cursor.offset();
    let quoted = if cursor.peek_word().is_none() {
        cursor.atom()?
    } else {
        None
    };
    let Some(pattern @ (Atom::Literal(_) | Atom::Regex(_))) = quoted else {
        return Err(cursor.expected("a literal, a regular expression or `_`"));
    };
    let span = cursor.since(start);
    let name = if !cursor.eat("=>")? {
        Some(pattern.clone())
    } else if cursor.eat("{")? {
        cursor.expect("}")?;
        None
    } else {
        Some(
            cursor
                .atom()?
                .ok_or_else(|| cursor.expected("a terminal's name or `{ }`"))?,
        )
    };
    Ok(MatchItem::Rule {
        pattern,
        name,
        span,
    })
}

fn extern_block(cursor: &mut Cursor) -> Result<Option<ExternalLexer>> {
    let mut external = None;
    cursor.expect("{")?;
    while !cursor.eat("}")? {
        let start = cursor.offset();
        if cursor.keyword("type")? {
            skip_statement(cursor)?;
        } else if cursor.keyword("enum")? {
            cursor.skip_rust("{")?;
            let span = cursor.since(start);
            cursor.expect("{")?;
            let tokens = list(cursor, "}", conversion)?;
            external = Some(ExternalLexer { span, tokens });
        } else if cursor.keyword("match")? {
            let message = "a `match` block cannot stand inside `extern`";
            let mistake = Mistake::new(cursor.since(start), message);
            return Err(mistake.note("move it after the `}` that closes the `extern` block"));
        } else {
            return Err(cursor.expected("`type`, `enum` or `}`"));
        }
    }
    Ok(external)
}

fn conversion(cursor: &mut Cursor) -> Result<ExternalToken> {
    attributes(cursor)?;
    let terminal = cursor
        .atom()?
        .ok_or_else(|| cursor.expected("a terminal"))?;
    cursor.expect("=>")?;
    let pattern = cursor.rest();
    cursor.skip_rust(",")?;
    let pattern = &pattern[..pattern.len() - cursor.rest().len()];
    let carries_value = ["(<", ": <", ", <", "(_", "(.."]
        .iter()
        .any(|it| pattern.contains(it));
    Ok(ExternalToken {
        terminal,
        carries_value,
    })
}

/// Items with commas between them, and perhaps after the last, up to and including `closer`.
fn list<'a, T>(
    cursor: &mut Cursor<'a>,
    closer: &str,
    mut item: impl FnMut(&mut Cursor<'a>) -> Result<T>,
) -> Result<Vec<T>> {
    let mut items = Vec::new();
    while !cursor.eat(closer)? {
        items.push(item(cursor)?);
        if !cursor.eat(",")? && !cursor.sees(closer) {
            return Err(cursor.expected(&format!("`,` or `{closer}`")));
        }
    }
    Ok(items)
}

/// One more level of nesting, if the limit allows it.
pub fn deeper(depth: usize, span: Span) -> Result<usize> {
    if depth < limits::NESTING {
        return Ok(depth + 1);
    }
    Err(Mistake::new(
        span,
        format!("nesting is limited to {} levels", limits::NESTING),
    ))
}
