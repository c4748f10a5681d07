//! Rules, their alternatives and their symbols.

use super::ast::{Alternative, Condition, Expr, ExprKind, Repeat, Rule};
use super::attributes::attributes;
use super::cursor::{Cursor, Result};
use super::{deeper, list};

pub fn rule(cursor: &mut Cursor, inline: bool) -> Result<Rule> {
    let public = cursor.keyword("pub")?;
    if public && cursor.eat("(")? {
        cursor.skip_rust("")?;
        cursor.expect(")")?;
    }
    let start = cursor.offset();
    let name = cursor.name()?.ok_or_else(|| cursor.expected("a rule"))?;
    let span = cursor.since(start);
    let parameters = if cursor.eat("<")? {
        list(cursor, ">", parameter)?
    } else {
        Vec::new()
    };
    if cursor.eat(":")? {
        cursor.skip_rust("=;{")?;
    }
    if cursor.sees("=>") {
        return Err(cursor.expected("`=` before the alternatives"));
    }
    cursor.expect("=")?;
    let alternatives = if cursor.eat("{")? {
        let alternatives = list(cursor, "}", alternative)?;
        cursor.eat(";")?;
        alternatives
    } else {
        let only = alternative(cursor)?;
        if cursor.sees("|") {
            let note = "alternatives are written `Name = { A, B };`";
            return Err(cursor.expected("`;`").note(note));
        }
        cursor.expect(";")?;
        vec![only]
    };
    let alternatives = alternatives.into_iter().flatten().collect();
    Ok(Rule {
        name,
        span,
        parameters,
        public,
        inline,
        is_level: false,
        alternatives,
    })
}

fn parameter(cursor: &mut Cursor) -> Result<String> {
    cursor
        .name()?
        .ok_or_else(|| cursor.expected("a macro parameter"))
}

/// Gives nothing for an alternative that `#[cfg]` turns off.
fn alternative(cursor: &mut Cursor) -> Result<Option<Alternative>> {
    let attributes = attributes(cursor)?;
    let start = cursor.offset();
    let symbols = sequence(cursor, 0)?;
    let condition = if cursor.keyword("if")? {
        Some(condition(cursor)?)
    } else {
        None
    };
    let mut span = cursor.since(start);
    if cursor.eat("=>")? {
        if symbols.is_empty() {
            span = cursor.since(start);
        }
        cursor.skip_rust(",;")?;
    } else if symbols.is_empty() {
        return Err(cursor
            .expected("a symbol")
            .note("an empty alternative is written `()`"));
    }
    let (level, side) = (attributes.level, attributes.side);
    Ok((!attributes.disabled).then_some(Alternative {
        symbols,
        condition,
        level,
        side,
        span,
    }))
}

fn condition(cursor: &mut Cursor) -> Result<Condition> {
    let start = cursor.offset();
    let parameter = parameter(cursor)?;
    for operator in ["==", "!=", "~~", "!~"] {
        if cursor.eat(operator)? {
            let text = cursor.string()?;
            let (is_regex, negated) = (operator.ends_with('~'), operator.starts_with('!'));
            return Ok(Condition {
                parameter,
                text,
                is_regex,
                negated,
                span: cursor.since(start),
            });
        }
    }
    Err(cursor.expected("`==`, `!=`, `~~` or `!~`"))
}

fn sequence(cursor: &mut Cursor, depth: usize) -> Result<Vec<Expr>> {
    let mut symbols = Vec::new();
    while sees_symbol(cursor) {
        symbols.push(symbol(cursor, depth)?);
    }
    Ok(symbols)
}

fn sees_symbol(cursor: &Cursor) -> bool {
    match cursor.peek_word() {
        Some(word) => !matches!(word, "if" | "pub" | "match" | "extern"),
        None => cursor
            .rest()
            .starts_with(['<', '(', '"', 'r', '`', '@', '!']),
    }
}

/// A symbol, perhaps inside the `<name:...>` that binds its value.
fn symbol(cursor: &mut Cursor, depth: usize) -> Result<Expr> {
    if !cursor.eat("<")? {
        return repeated(cursor, depth);
    }
    if skip_binding(&mut cursor.fork())? {
        skip_binding(cursor)?;
    }
    let symbol = repeated(cursor, depth)?;
    cursor.expect(">")?;
    Ok(symbol)
}

/// Skips `mut name:` or `(a, (b, c)):`, and says whether that is what came.
fn skip_binding(cursor: &mut Cursor) -> Result<bool> {
    while cursor.eat("(")? || cursor.eat(")")? || cursor.eat(",")? || cursor.name()?.is_some() {}
    cursor.eat(":")
}

fn repeated(cursor: &mut Cursor, depth: usize) -> Result<Expr> {
    let start = cursor.offset();
    let kind = primary(cursor, deeper(depth, cursor.since(start))?)?;
    let mut expr = Expr {
        kind,
        span: cursor.since(start),
    };
    loop {
        let repeat = if cursor.eat("?")? {
            Repeat::Optional
        } else if cursor.eat("*")? {
            Repeat::Star
        } else if cursor.eat("+")? {
            Repeat::Plus
        } else {
            return Ok(expr);
        };
        deeper(depth + height(&expr), expr.span)?;
        expr = Expr {
            kind: ExprKind::Repeat(Box::new(expr), repeat),
            span: cursor.since(start),
        };
    }
}

fn height(expr: &Expr) -> usize {
    1 + match &expr.kind {
        ExprKind::Atom(_) | ExprKind::Recovery => 0,
        ExprKind::Call(_, inner) | ExprKind::Group(inner) => {
            inner.iter().map(height).max().unwrap_or(0)
        }
        ExprKind::Repeat(inner, _) => height(inner),
    }
}

fn primary(cursor: &mut Cursor, depth: usize) -> Result<ExprKind> {
    if cursor.sees_call() {
        let name = parameter(cursor)?;
        cursor.expect("<")?;
        Ok(ExprKind::Call(
            name,
            list(cursor, ">", |cursor| symbol(cursor, depth))?,
        ))
    } else if cursor.eat("(")? {
        let symbols = sequence(cursor, depth)?;
        if cursor.sees("|") {
            let note = "a group has no alternatives; give them a rule: `Name = { A, B };`";
            return Err(cursor.expected("`)`").note(note));
        }
        cursor.expect(")")?;
        Ok(ExprKind::Group(symbols))
    } else if cursor.eat("@L")? || cursor.eat("@R")? {
        Ok(ExprKind::Group(Vec::new()))
    } else if cursor.eat("!")? {
        Ok(ExprKind::Recovery)
    } else {
        cursor
            .atom()?
            .map(ExprKind::Atom)
            .ok_or_else(|| cursor.expected("a symbol"))
    }
}
