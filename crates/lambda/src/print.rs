//! Terms as text that reads back to the same term: redexes as `let`, the outermost ones a line each.

use std::fmt::{self, Write};

use rustc_hash::{FxHashMap, FxHashSet};

use super::term::{Node, NodeId, Term};

/// Whether `name` can be written without quotes.
pub fn is_plain(name: &[u8]) -> bool {
    let allowed = |byte: &u8| byte.is_ascii_alphanumeric() || b"_'".contains(byte);
    !matches!(name, b"" | b"let" | b"in") && name.iter().all(allowed)
}

/// A constant's name as it is written: plain, or quoted with escapes.
pub struct Spelled<'a>(pub &'a [u8]);

impl fmt::Display for Spelled<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let quote = if is_plain(self.0) { "" } else { "\"" };
        out.write_str(quote)?;
        for chunk in self.0.utf8_chunks() {
            for letter in chunk.valid().chars() {
                match letter {
                    '\'' => out.write_char(letter)?,
                    '\0' => out.write_str("\\x00")?,
                    _ => write!(out, "{}", letter.escape_debug())?,
                }
            }
            for byte in chunk.invalid() {
                write!(out, "\\x{byte:02x}")?;
            }
        }
        out.write_str(quote)
    }
}

/// Where a subterm stands, which decides whether it needs parentheses.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    Root,
    Open,
    /// After the `=` of a `let`.
    Value,
    Function,
    Argument,
}

enum Task {
    Print(NodeId, Position),
    Text(&'static str),
    /// Goes on after the value of the `let` at this node.
    AfterValue(NodeId, Position, String),
    Unbind,
}

struct Printer<'a> {
    term: &'a Term,
    tasks: Vec<Task>,
    scope: Vec<String>,
    /// The names in scope. No variable hides another, or a constant.
    taken: FxHashSet<String>,
    /// For each stem, the last number that was put after it.
    suffixes: FxHashMap<&'a str, u32>,
}

impl<'a> Printer<'a> {
    fn fresh_name(&mut self, abstraction: NodeId, stems: &[&'a str]) -> String {
        let hint = self.term.hint(abstraction);
        let hint = hint.filter(|hint| is_plain(hint.as_bytes()));
        let stems = if hint.is_some() {
            hint.as_slice()
        } else {
            stems
        };
        let free = |name: &str| {
            !self.taken.contains(name) && !self.term.constants().contains(name.as_bytes())
        };
        if let Some(stem) = stems.iter().find(|stem| free(stem)) {
            return (*stem).into();
        }
        let suffix = self.suffixes.entry(stems[0]).or_default();
        loop {
            *suffix += 1;
            let name = format!("{}{suffix}", stems[0]);
            if free(&name) {
                return name;
            }
        }
    }

    fn declare(&self, out: &mut impl Write, name: &str, abstraction: NodeId) -> fmt::Result {
        match self.term.annotation(abstraction) {
            Some(annotation) => write!(out, "{name}:{annotation}"),
            None => out.write_str(name),
        }
    }

    fn bind(&mut self, name: String) {
        self.taken.insert(name.clone());
        self.scope.push(name);
        self.tasks.push(Task::Unbind);
    }

    fn is_let(&self, id: NodeId) -> bool {
        self.term.let_value(id).is_some()
    }

    fn definition(&mut self, out: &mut impl Write, id: NodeId, position: Position) -> fmt::Result {
        let Node::App { argument } = self.term.node(id) else {
            unreachable!("a let is an application");
        };
        let name = self.fresh_name(id + 1, &["f"]);
        self.declare(out, &name, id + 1)?;
        out.write_str(" = ")?;
        // Taken already, so that the value does not look recursive.
        self.taken.insert(name.clone());
        self.tasks.push(Task::AfterValue(id, position, name));
        self.tasks.push(Task::Print(argument, Position::Value));
        Ok(())
    }

    fn print(&mut self, out: &mut impl Write, mut id: NodeId, position: Position) -> fmt::Result {
        let node = self.term.node(id);
        let parenthesised = match (node, position) {
            (Node::Var(_) | Node::Const(_), _) | (_, Position::Root | Position::Open) => false,
            (_, Position::Argument) | (Node::Abs, Position::Function) => true,
            _ => self.is_let(id),
        };
        if parenthesised {
            out.write_char('(')?;
            self.tasks.push(Task::Text(")"));
        }
        match node {
            Node::Var(index) => out.write_str(&self.scope[self.scope.len() - 1 - index as usize]),
            Node::Const(constant) => write!(out, "{}", Spelled(self.term.constant(constant))),
            Node::App { .. } if self.is_let(id) => {
                out.write_str("let ")?;
                self.definition(out, id, position)
            }
            Node::App { argument } => {
                self.tasks.push(Task::Print(argument, Position::Argument));
                self.tasks.push(Task::Text(" "));
                self.tasks.push(Task::Print(id + 1, Position::Function));
                Ok(())
            }
            Node::Abs => {
                let mut before = '\\';
                while self.term.node(id) == Node::Abs {
                    let name = self.fresh_name(id, &["x", "y", "z", "u", "v", "w"]);
                    out.write_char(before)?;
                    self.declare(out, &name, id)?;
                    self.bind(name);
                    (before, id) = (' ', id + 1);
                }
                let inner = if position == Position::Value {
                    position
                } else {
                    Position::Open
                };
                self.tasks.push(Task::Print(id, inner));
                out.write_str(". ")
            }
        }
    }

    fn run(&mut self, out: &mut impl Write) -> fmt::Result {
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Print(id, position) => self.print(out, id, position)?,
                Task::Text(text) => out.write_str(text)?,
                Task::Unbind => {
                    if let Some(name) = self.scope.pop() {
                        self.taken.remove(&name);
                    }
                }
                Task::AfterValue(id, position, name) => {
                    self.bind(name);
                    let (body, lines) = (id + 2, position == Position::Root);
                    if self.is_let(body) {
                        out.write_str(if lines { ";\n    " } else { "; " })?;
                        self.definition(out, body, position)?;
                    } else {
                        out.write_str(if lines { "\nin " } else { " in " })?;
                        self.tasks.push(Task::Print(body, Position::Open));
                    }
                }
            }
        }
        Ok(())
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut printer = Printer {
            term: self,
            tasks: vec![Task::Print(0, Position::Root)],
            scope: Vec::new(),
            taken: FxHashSet::default(),
            suffixes: FxHashMap::default(),
        };
        printer.run(out)
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
