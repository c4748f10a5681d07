//! From a parse tree to its term: names become variables or constants.

mod binders;

use std::ops::Range;

use rustc_hash::FxHashMap;
use synz_grammar::ProductionId;
use synz_syntax::Tree;

use super::escapes::unquoted;
use super::{Form, Lets, Written, forms, language};
use crate::build::{Binder, Builder, Expr};
use crate::term::NodeId;

type Span = Range<u32>;

/// Numbers are offsets in the text where the construct began.
enum Task {
    Term,
    /// With the index in `applied` that counts them.
    Arguments(u32, Option<usize>),
    Apply(u32),
    Token,
    /// What follows a variable of an abstraction.
    Header,
    Definition,
    Scope(u32),
    CloseAbstraction(u32),
    CloseLet(Span),
}

struct Variable<'a> {
    name: &'a [u8],
    binder: Binder,
    /// The variable of the same name that this one hides.
    hidden: Option<usize>,
    /// Not yet visible, because its value is being read.
    pending: bool,
    used: bool,
    annotation: Option<String>,
}

pub struct Reader<'a> {
    text: &'a [u8],
    tree: &'a Tree,
    lets: Lets,
    unquote: bool,
    /// By production.
    forms: Vec<Form>,
    productions: std::slice::Iter<'a, ProductionId>,
    tokens_taken: usize,
    tasks: Vec<Task>,
    builder: Builder,
    stack: Vec<Expr>,
    /// By `Expr`.
    spans: Vec<Span>,
    annotations: FxHashMap<Expr, String>,
    variables: Vec<Variable<'a>>,
    /// For each name, the innermost visible variable, and how many definitions of it are open.
    names: FxHashMap<&'a [u8], (Option<usize>, u32)>,
    recursion: Option<Span>,
    applied: Vec<u32>,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a [u8], tree: &'a Tree, lets: Lets, unquote: bool) -> Self {
        let grammar = language().grammar();
        let meaning = |id| forms(grammar, grammar.production(id).left)[grammar.alternative(id)];
        Reader {
            text,
            tree,
            lets,
            unquote,
            forms: (0..grammar.productions.len() as u16)
                .map(ProductionId)
                .map(meaning)
                .collect(),
            productions: tree.productions.iter(),
            tokens_taken: 0,
            tasks: vec![Task::Term],
            builder: Builder::default(),
            stack: Vec::new(),
            spans: Vec::new(),
            annotations: FxHashMap::default(),
            variables: Vec::new(),
            names: FxHashMap::default(),
            recursion: None,
            applied: Vec::new(),
        }
    }

    /// Fails with the place of a bad escape.
    pub fn run(mut self) -> Result<Written, Span> {
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Term => {
                    let form = self.form();
                    let counter = (form == Form::Parenthesis).then_some(self.applied.len());
                    self.applied.extend(counter.map(|_| 0));
                    self.push_arguments(form, self.start(), counter);
                    self.operand(form)?;
                }
                Task::Arguments(start, counter) => {
                    let form = self.form();
                    if form != Form::Nothing {
                        counter.inspect(|&counter| self.applied[counter] += 1);
                        self.push_arguments(form, start, counter);
                        self.tasks.push(Task::Apply(start));
                        self.operand(form)?;
                    }
                }
                Task::Apply(start) => {
                    let (argument, function) = (self.pop(), self.pop());
                    let application = self.builder.app(function, argument);
                    self.push(application, start..self.end());
                }
                Task::Token => self.tokens_taken += 1,
                Task::Header => self.header(),
                Task::Definition => self.definition(),
                Task::Scope(start) => self.scope(start),
                Task::CloseAbstraction(start) => self.close_abstraction(start..self.end()),
                Task::CloseLet(span) => {
                    self.close_abstraction(span.clone());
                    let (function, value) = (self.pop(), self.pop());
                    let redex = self.builder.app(function, value);
                    self.push(redex, span);
                }
            }
        }
        let (mut spans, mut annotations) = (Vec::new(), Vec::new());
        let term = self.builder.finish_with(self.stack[0], |expr| {
            let annotation = self.annotations.remove(&expr);
            annotations.extend(annotation.map(|text| (spans.len() as NodeId, text.into())));
            spans.push(self.spans[expr.index()].clone());
        });
        let term = term.with_annotations(annotations);
        Ok(Written {
            term,
            spans,
            recursion: self.recursion,
            applied: self.applied,
        })
    }

    fn form(&mut self) -> Form {
        self.forms[self.productions.next().expect("a tree is complete").index()]
    }

    fn start(&self) -> u32 {
        self.tree.tokens[self.tokens_taken].start
    }

    fn end(&self) -> u32 {
        self.tree.tokens[self.tokens_taken - 1].end
    }

    fn token(&mut self) -> &'a [u8] {
        self.tokens_taken += 1;
        &self.text[self.tree.tokens[self.tokens_taken - 1].range()]
    }

    fn pop(&mut self) -> Expr {
        self.stack.pop().expect("a tree is complete")
    }

    /// The span also goes to whatever has been built since the last one.
    fn push(&mut self, expr: Expr, span: Span) {
        self.spans.resize(expr.index() + 1, span);
        self.stack.push(expr);
    }

    fn push_arguments(&mut self, after: Form, start: u32, counter: Option<usize>) {
        if !matches!(after, Form::Abstraction | Form::Let) {
            self.tasks.push(Task::Arguments(start, counter));
        }
    }

    fn operand(&mut self, form: Form) -> Result<(), Span> {
        let start = self.start();
        let token = self.token();
        let span = start..self.end();
        let expr = match form {
            Form::Name => match self.names.get(token).copied().unwrap_or_default() {
                (Some(index), _) => {
                    self.variables[index].used = true;
                    self.builder.var(self.variables[index].binder)
                }
                (None, open) => {
                    self.recursion = self.recursion.take().or((open > 0).then(|| span.clone()));
                    self.builder.constant(token)
                }
            },
            Form::Quoted if self.unquote => {
                self.builder.constant(&unquoted(token).ok_or(span.clone())?)
            }
            Form::Quoted => self.builder.constant(token),
            _ => {
                match form {
                    Form::Parenthesis => self.tasks.extend([Task::Token, Task::Term]),
                    Form::Let => self.tasks.push(Task::Definition),
                    _ => {
                        self.form();
                        self.abstraction(start);
                    }
                }
                return Ok(());
            }
        };
        self.push(expr, span);
        Ok(())
    }
}
