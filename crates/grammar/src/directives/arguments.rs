//! Taking a directive's arguments one by one.

use super::widen::widen;
use super::{Delimited, open};
use crate::{
    Argument, Atom, Class, Definition, Directive, Mistake, Outcome, Span, Symbol, TerminalId,
};

pub struct Arguments<'a> {
    rest: std::slice::Iter<'a, Argument>,
    /// Of the argument that was taken last, or else of the directive's word.
    pub span: Span,
}

impl<'a> Arguments<'a> {
    pub fn of(directive: &'a Directive) -> Self {
        Self {
            rest: directive.arguments.iter(),
            span: directive.span,
        }
    }

    pub fn mistake(&self, message: impl Into<String>) -> Mistake {
        Mistake::new(self.span, message)
    }

    pub fn expected(&self, what: &str) -> Mistake {
        self.mistake(format!("the directive needs {what}"))
    }

    pub fn is_empty(&self) -> bool {
        self.rest.len() == 0
    }

    pub fn finish(mut self) -> Result<(), Mistake> {
        match self.next() {
            Some(atom) => Err(self.mistake(format!("the directive has no use for {atom}"))),
            None => Ok(()),
        }
    }

    pub fn next(&mut self) -> Option<&'a Atom> {
        let argument = self.rest.next()?;
        self.span = argument.span;
        Some(&argument.atom)
    }

    /// All that are left, of which there must be one at least.
    pub fn all<T>(
        &mut self,
        mut take: impl FnMut(&mut Self) -> Result<T, Mistake>,
    ) -> Result<Vec<T>, Mistake> {
        let mut all = vec![take(self)?];
        while !self.is_empty() {
            all.push(take(self)?);
        }
        Ok(all)
    }

    pub fn word(&mut self, what: &str) -> Result<&'a str, Mistake> {
        match self.next() {
            Some(Atom::Word(word)) => Ok(word),
            _ => Err(self.expected(what)),
        }
    }

    pub fn literal(&mut self, what: &str) -> Result<Vec<u8>, Mistake> {
        match self.next() {
            Some(Atom::Literal(text)) if !text.is_empty() => Ok(text.clone().into_bytes()),
            _ => Err(self.expected(what)),
        }
    }

    pub fn regex(&mut self) -> Result<String, Mistake> {
        let Some(Atom::Regex(regex)) = self.next() else {
            return Err(self.expected("a regular expression, written r\"...\""));
        };
        widen(regex).map_err(|cause| self.mistake("this is no regular expression").note(cause))
    }

    pub fn endings(&mut self) -> Result<Vec<String>, Mistake> {
        let what = "file endings, each with its dot";
        self.all(|this| match this.word(what)? {
            ending if ending.starts_with('.') && ending.len() > 1 => {
                Ok(ending.to_ascii_lowercase())
            }
            _ => Err(this.expected(what)),
        })
    }

    pub fn terminal(&mut self, definition: &Definition) -> Result<TerminalId, Mistake> {
        let atom = self.next().ok_or_else(|| self.expected("a terminal"))?;
        let unknown = || self.mistake(format!("the grammar has no terminal {atom}"));
        definition.terminal(atom).ok_or_else(unknown)
    }

    pub fn terminals(&mut self, definition: &Definition) -> Result<Vec<TerminalId>, Mistake> {
        self.all(|this| this.terminal(definition))
    }

    /// A terminal and its two delimiters. The terminal becomes open.
    pub fn delimited(&mut self, definition: &mut Definition) -> Result<Delimited, Mistake> {
        let terminal = self.terminal(definition)?;
        let opener = self.literal("the opening delimiter, in quotes")?;
        let closer = self.literal("the closing delimiter, in quotes")?;
        if opener == closer {
            return Err(self.expected("two delimiters that differ"));
        }
        open(definition, terminal, Class::Prose);
        Ok(Delimited {
            terminal,
            opener,
            closer,
        })
    }

    /// A terminal that a lexical rule makes.
    pub fn lexed_terminal(&mut self, definition: &Definition) -> Result<TerminalId, Mistake> {
        let terminal = self.terminal(definition)?;
        let outcomes = [Outcome::Token(terminal), Outcome::Comment(terminal)];
        if (definition.lexicon.iter()).any(|rule| outcomes.contains(&rule.outcome)) {
            return Ok(terminal);
        }
        let name = &definition.grammar.terminal(terminal).name;
        Err(self.mistake(format!("the lexer makes no tokens of {name}")))
    }

    /// A terminal that no production holds.
    pub fn unused_terminal(&mut self, definition: &Definition) -> Result<TerminalId, Mistake> {
        let terminal = self.terminal(definition)?;
        let mut productions = definition.grammar.productions.iter();
        if productions.any(|production| production.right.contains(&Symbol::Terminal(terminal))) {
            return Err(self.mistake("a rule uses this terminal, so the parser must see it"));
        }
        Ok(terminal)
    }

    pub fn unused_terminals(
        &mut self,
        definition: &Definition,
    ) -> Result<Vec<TerminalId>, Mistake> {
        self.all(|this| this.unused_terminal(definition))
    }
}
