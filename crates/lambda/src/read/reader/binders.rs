//! Reading abstractions and definitions, which bring names into scope.

use super::{Reader, Span, Task, Variable};
use crate::build::{Binder, Builder, Expr};
use crate::read::{Form, Lets};

impl Reader<'_> {
    fn declare(&mut self, pending: bool) {
        let name = self.token();
        let binder = self.builder.binder(str::from_utf8(name).unwrap_or(""));
        let (visible, open) = self.names.entry(name).or_default();
        let hidden = *visible;
        if pending {
            *open += 1;
        } else {
            *visible = Some(self.variables.len());
        }
        self.variables.push(Variable {
            name,
            binder,
            hidden,
            pending,
            used: false,
            annotation: None,
        });
    }

    pub(super) fn abstraction(&mut self, start: u32) {
        self.declare(false);
        self.tasks
            .extend([Task::CloseAbstraction(start), Task::Header]);
    }

    pub(super) fn close_abstraction(&mut self, span: Span) {
        let variable = self.variables.pop().expect("a variable is declared");
        self.names.entry(variable.name).or_default().0 = variable.hidden;
        let body = self.pop();
        let abstraction = self.builder.abs(variable.binder, body);
        self.annotations
            .extend(variable.annotation.map(|text| (abstraction, text)));
        self.push(abstraction, span);
    }

    pub(super) fn header(&mut self) {
        match self.form() {
            Form::Dot => self.tasks.extend([Task::Term, Task::Token]),
            Form::Variable => self.abstraction(self.start()),
            Form::Annotation => {
                self.annotate();
                self.tasks.push(Task::Header);
            }
            _ => self.tasks.push(Task::Term),
        }
    }

    /// Reads a colon and a type, for the last variable.
    fn annotate(&mut self) {
        self.token();
        let (mut text, mut open) = (String::new(), 0);
        loop {
            match self.form() {
                Form::Nothing if open == 0 => break,
                Form::Nothing => open -= 1,
                Form::Parenthesis => open += 1,
                _ => {}
            }
            text += &String::from_utf8_lossy(self.token());
        }
        self.variables
            .last_mut()
            .expect("a variable is declared")
            .annotation = Some(text);
    }

    pub(super) fn definition(&mut self) {
        let (form, start) = (self.form(), self.start());
        self.declare(self.lets == Lets::Plain);
        if form == Form::AnnotatedDefinition {
            self.annotate();
        }
        self.tasks
            .extend([Task::Scope(start), Task::Term, Task::Token]);
    }

    /// Follows a definition's value.
    pub(super) fn scope(&mut self, start: u32) {
        let (index, span) = (self.variables.len() - 1, start..self.end());
        let Variable {
            name,
            binder,
            pending,
            used,
            ..
        } = self.variables[index];
        if pending {
            let (visible, open) = self.names.entry(name).or_default();
            (*visible, *open) = (Some(index), *open - 1);
        } else if used {
            let value = self.pop();
            let value = fixed_point(&mut self.builder, binder, value);
            self.push(value, span.clone());
        }
        let form = self.form();
        self.tokens_taken += 1 + usize::from(form == Form::SemicolonIn);
        let body = if form == Form::Semicolon {
            Task::Definition
        } else {
            Task::Term
        };
        self.tasks.extend([Task::CloseLet(span), body]);
    }
}

/// `(\f. (\x. x x) (\x. f (x x))) (\binder. value)`
fn fixed_point(builder: &mut Builder, binder: Binder, value: Expr) -> Expr {
    let (f, x) = (builder.binder("f"), builder.binder("x"));
    let (function, argument) = (builder.var(f), builder.var(x));
    let again = builder.app(argument, argument);
    let step = builder.app(function, again);
    let step = builder.abs(x, step);
    let combinator = builder.let_in(x, step, again);
    let value = builder.abs(binder, value);
    builder.let_in(f, value, combinator)
}
