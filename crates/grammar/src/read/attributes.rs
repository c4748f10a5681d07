//! `#[inline]`, `#[cfg]`, `#[precedence]` and `#[assoc]`. Other attributes concern only Rust.

use super::ast::Side;
use super::cursor::{Cursor, Result};
use super::{deeper, list};
use crate::{Mistake, Span};

/// What the attributes before a rule or an alternative say.
#[derive(Default)]
pub struct Attributes {
    pub inline: bool,
    pub disabled: bool,
    pub level: Option<u32>,
    pub side: Option<Side>,
}

/// `name`, `name = "value"` or `name(inner, ...)`.
struct Meta {
    name: String,
    value: Option<String>,
    inner: Vec<Meta>,
    span: Span,
}

pub fn attributes(cursor: &mut Cursor) -> Result<Attributes> {
    let mut found = Attributes::default();
    while cursor.eat("#")? {
        let is_for_module = cursor.eat("!")?;
        cursor.expect("[")?;
        if is_for_module {
            cursor.skip_rust("")?;
        } else {
            let meta = meta(cursor, 0)?;
            match meta.name.as_str() {
                "inline" => found.inline = true,
                "cfg" => found.disabled |= !meta.inner.first().is_some_and(Meta::holds),
                "precedence" => found.level = Some(meta.level()?),
                "assoc" => found.side = Some(meta.side()?),
                _ => {}
            }
        }
        cursor.expect("]")?;
    }
    Ok(found)
}

fn meta(cursor: &mut Cursor, depth: usize) -> Result<Meta> {
    let start = cursor.offset();
    let name = cursor
        .name()?
        .ok_or_else(|| cursor.expected("an attribute"))?;
    let depth = deeper(depth, cursor.since(start))?;
    let (mut value, mut inner) = (None, Vec::new());
    if cursor.eat("=")? {
        value = Some(cursor.string()?);
    } else if cursor.eat("(")? {
        inner = list(cursor, ")", |cursor| meta(cursor, depth))?;
    }
    Ok(Meta {
        name,
        value,
        inner,
        span: cursor.since(start),
    })
}

impl Meta {
    /// Evaluates a `cfg` predicate with no feature turned on.
    fn holds(&self) -> bool {
        match self.name.as_str() {
            "not" => self.inner.first().is_some_and(|inner| !inner.holds()),
            "all" => self.inner.iter().all(Self::holds),
            "any" => self.inner.iter().any(Self::holds),
            _ => false,
        }
    }

    fn argument(&self, name: &str) -> Option<&str> {
        self.inner
            .first()
            .filter(|inner| inner.name == name)?
            .value
            .as_deref()
    }

    fn level(&self) -> Result<u32> {
        let level = self.argument("level").and_then(|level| level.parse().ok());
        level.ok_or_else(|| {
            Mistake::new(
                self.span,
                r#"expected a whole number, as in `precedence(level="1")`"#,
            )
        })
    }

    fn side(&self) -> Result<Side> {
        match self.argument("side") {
            Some("left") => Ok(Side::Left),
            Some("right") => Ok(Side::Right),
            Some("none") => Ok(Side::None),
            Some("all") => Ok(Side::All),
            _ => Err(Mistake::new(
                self.span,
                r#"expected `assoc(side="...")` with left, right, none or all"#,
            )),
        }
    }
}
