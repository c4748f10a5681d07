//! A decoder's term, put together from its parts in postfix order within a limit of size.

use synz_coder::Corrupt;

use super::build::{Binder, Builder, Expr};
use super::term::{ConstId, Term, placeholders};

/// An encoder that shares a decoder's walk has one too, which only hands out binders.
pub struct Assembler {
    decoding: bool,
    room: u64,
    builder: Builder,
    stack: Vec<Expr>,
    outermost: Vec<(Binder, Expr)>,
}

impl Assembler {
    pub fn new(decoding: bool, max_size: usize) -> Self {
        Assembler {
            decoding,
            room: max_size.min(u32::MAX as usize) as u64,
            builder: Builder::default(),
            stack: Vec::new(),
            outermost: Vec::new(),
        }
    }

    /// Accounts for some applications and other nodes, and returns the number of the former.
    pub fn reserve(&mut self, applications: u64, others: u64) -> Result<u32, Corrupt> {
        let left = self.room.checked_sub(applications.saturating_add(others));
        self.room = left.ok_or(Corrupt("the term is larger than allowed"))?;
        Ok(applications as u32)
    }

    pub fn binder(&mut self) -> Binder {
        self.builder.binder("")
    }

    pub fn constant(&mut self, id: ConstId) {
        if self.decoding {
            self.stack.push(self.builder.constant_by_id(id));
        }
    }

    pub fn variable(&mut self, binder: Binder) {
        if self.decoding {
            self.stack.push(self.builder.var(binder));
        }
    }

    /// Follows a function and its arguments.
    pub fn apply(&mut self, arguments: u32) {
        if self.decoding {
            let function = self.stack.len() - arguments as usize - 1;
            let head = self.stack[function];
            self.stack[function] = self.builder.apply(head, self.stack.drain(function + 1..));
        }
    }

    /// Follows an argument and the function that is applied to it.
    pub fn apply_backwards(&mut self) {
        if let (Some(function), Some(argument)) = (self.stack.pop(), self.stack.last_mut()) {
            *argument = self.builder.app(function, *argument);
        }
    }

    pub fn abstraction(&mut self, binder: Binder) {
        if let Some(body) = self.stack.last_mut() {
            *body = self.builder.abs(binder, *body);
        }
    }

    /// Follows a value and a body.
    pub fn close_let(&mut self, binder: Binder) {
        self.abstraction(binder);
        self.apply_backwards();
    }

    /// Follows the value of a `let` that is to stand around the whole term.
    pub fn hoist(&mut self, binder: Binder) {
        self.outermost
            .extend(self.stack.pop().map(|value| (binder, value)));
    }

    /// The decoded term, whose constants are named by their numbers.
    pub fn finish(mut self, constants: usize) -> Term {
        let wrap = |body, (binder, value)| self.builder.let_in(binder, value, body);
        let root = self.outermost.into_iter().rfold(self.stack[0], wrap);
        self.builder
            .finish(root)
            .with_constants(placeholders(constants))
    }
}
