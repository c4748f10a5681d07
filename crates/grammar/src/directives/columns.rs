//! The directives that mark the rows and fields of tables.

use super::Arguments;
use crate::{Column, Definition, Mistake, Shape, Span};

/// Where each directive was first given.
#[derive(Default)]
pub(super) struct Draft {
    row: Option<Span>,
    field: Option<Span>,
    header: Option<Span>,
}

impl Draft {
    pub fn mark(
        &mut self,
        column: Column,
        arguments: &mut Arguments,
        definition: &mut Definition,
    ) -> Result<(), Mistake> {
        match column {
            Column::Row => self.row.get_or_insert(arguments.span),
            _ => self.field.get_or_insert(arguments.span),
        };
        arguments.all(|arguments| mark_rule(column, arguments, definition))?;
        Ok(())
    }

    pub fn header(&mut self, arguments: &Arguments, definition: &mut Definition) {
        self.header = Some(arguments.span);
        definition.grammar.has_header = true;
    }

    pub fn finish(&self) -> Result<(), Mistake> {
        let (span, lacking) = match (self.row, self.field, self.header) {
            (Some(span), None, _) => (span, "field"),
            (None, Some(span), _) | (None, None, Some(span)) => (span, "row"),
            _ => return Ok(()),
        };
        let mistake = Mistake::new(span, format!("no rule is marked as a {lacking}"));
        Err(mistake.note(format!("name one: //@ {lacking} RULE")))
    }
}

/// Marks the rule that the next argument names, or every instance of that macro.
fn mark_rule(
    column: Column,
    arguments: &mut Arguments,
    definition: &mut Definition,
) -> Result<(), Mistake> {
    let name = arguments.word("the name of a rule")?;
    let mut is_known = false;
    for rule in &mut definition.grammar.nonterminals {
        if rule.shape == Shape::Rule && rule.name == name {
            is_known = true;
            if ![Column::None, column].contains(&std::mem::replace(&mut rule.column, column)) {
                return Err(arguments.mistake("a rule cannot be both a row and a field"));
            }
        }
    }
    let mut parsed = definition.parsing.names.iter();
    if is_known && parsed.any(|parsed| parsed.split('<').next() == Some(name)) {
        return Ok(());
    }
    let mistake = arguments.mistake(format!("the tree has no nodes of a rule `{name}`"));
    Err(mistake.note("the rule must exist, be reachable and not be `#[inline]`"))
}
