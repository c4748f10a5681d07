//! Counts the nodes of a parse tree whose path of labels ends in a given way.
//!
//! The labels are the texts of the grammar's label tokens, or the names of its rules if it has no
//! such tokens. In a table with a header, a field has the label of its column.
//! One automaton serves both for a tree and for a term that stands for trees.

use std::borrow::Cow;

use synz_grammar::{Column, Grammar, ProductionId, Role, Shape, Symbol};
use synz_syntax::Tree;

use super::QueryError;
use super::header;
use super::machine::{Machine, Rule, State};
use super::matcher::Matcher;
use crate::ConstId;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum PathError {
    #[error(
        "a path is labels with one `/` between them, and none is empty; write the empty key as `\"\"`"
    )]
    EmptyStep,
    #[error("a `\\` is followed by a sign such as `/` or `\\`")]
    Escape,
}

/// Steps from the outermost. `None` is what lies above the root.
#[derive(Debug, Clone)]
pub struct LabelPath(Matcher<Option<Step>>);

#[derive(Debug, Clone, Default)]
struct Step {
    label: Vec<u8>,
    /// The label in another encoding.
    spelling: Option<Vec<u8>>,
    has_escape: bool,
}

impl PartialEq for Step {
    fn eq(&self, other: &Step) -> bool {
        self.label == other.label
    }
}

impl Step {
    fn finished(mut self) -> Result<Step, PathError> {
        match &self.label[..] {
            b"" => return Err(PathError::EmptyStep),
            b"\"\"" if !self.has_escape => self.label.clear(),
            _ => {}
        }
        Ok(self)
    }

    fn matches(&self, label: &[u8]) -> bool {
        self.label == label || self.spelling.as_deref() == Some(label)
    }
}

impl LabelPath {
    /// Reads `a/b`. As in XPath, `//a/b` is the same and `/a/b` starts at the root. `""` is the
    /// empty label.
    pub fn parse(text: &[u8]) -> Result<LabelPath, PathError> {
        let (mut steps, text) = match text {
            [b'/', b'/', rest @ ..] => (Vec::new(), rest),
            [b'/', rest @ ..] => (vec![None], rest),
            _ => (Vec::new(), text),
        };
        let (mut bytes, mut step) = (text.iter().copied(), Step::default());
        while let Some(byte) = bytes.next() {
            match byte {
                b'\\' => {
                    let escaped = bytes.next().filter(u8::is_ascii_punctuation);
                    step.label.push(escaped.ok_or(PathError::Escape)?);
                    step.has_escape = true;
                }
                b'/' => steps.push(Some(std::mem::take(&mut step).finished()?)),
                _ => step.label.push(byte),
            }
        }
        steps.push(Some(step.finished()?));
        Ok(LabelPath(Matcher::new(steps)))
    }

    /// From the outermost.
    pub fn labels(&self) -> impl Iterator<Item = &[u8]> {
        self.0.pattern.iter().flatten().map(|step| &step.label[..])
    }

    /// Those that were written with no `\`.
    pub fn unescaped_labels(&self) -> impl Iterator<Item = &[u8]> {
        let steps = self.0.pattern.iter().flatten();
        (steps.filter(|step| !step.has_escape)).map(|step| &step.label[..])
    }

    /// The path in which each label also matches what `spell` makes of it.
    pub fn with_spellings(&self, spell: impl Fn(&[u8]) -> Option<Vec<u8>>) -> LabelPath {
        let mut path = self.clone();
        for step in path.0.pattern.iter_mut().flatten() {
            step.spelling = spell(&step.label);
        }
        path
    }

    /// The count for one parsed text.
    pub fn count_in_tree(&self, grammar: &Grammar, text: &[u8], tree: &Tree) -> u64 {
        let walk = Walk::new(self, grammar);
        let (mut productions, mut tokens) = (tree.productions.iter(), tree.tokens.iter());
        let root = [Symbol::Nonterminal(grammar.start)];
        let mut open = vec![(&root[..], walk.top())];
        let columns = grammar
            .has_header
            .then(|| header::labels(grammar, text, tree));
        let (labels, columns) = columns.unwrap_or_default();
        let (mut columns, mut count) = (columns.into_iter(), 0);
        while let Some((symbols, mut state)) = open.pop() {
            let Some((&symbol, rest)) = symbols.split_first() else {
                continue;
            };
            let mut child = None;
            if let Symbol::Nonterminal(id) = symbol {
                let is_field = grammar.nonterminal(id).column == Column::Field;
                let label = is_field.then(|| labels.get(columns.next()? as usize));
                let state = label
                    .flatten()
                    .map_or(state, |it| walk.step(state, it, &mut count));
                child = productions.next().map(|&production| {
                    let inner = walk.enter(state, production, &mut count);
                    (&grammar.production(production).right[..], inner)
                });
            } else if let Some(token) = tokens.next()
                && grammar.terminal(token.terminal).role == Role::Label
            {
                state = walk.label(state, &text[token.range()], &mut count);
            }
            open.extend((!rest.is_empty()).then_some((rest, state)));
            open.extend(child);
        }
        count
    }
}

/// The path's automaton in one grammar.
struct Walk<'a> {
    path: &'a LabelPath,
    grammar: &'a Grammar,
    by_rules: bool,
}

impl<'a> Walk<'a> {
    fn new(path: &'a LabelPath, grammar: &'a Grammar) -> Self {
        let by_rules = !grammar.has_header
            && (grammar.terminals.iter()).all(|terminal| terminal.role != Role::Label);
        Walk {
            path,
            grammar,
            by_rules,
        }
    }

    /// By nonterminal: whether its trees can hold a label.
    fn labelled(&self) -> Vec<bool> {
        let count = self.grammar.nonterminals.len();
        let (mut users, mut pending) = (vec![Vec::new(); count], Vec::new());
        for production in &self.grammar.productions {
            for &symbol in &production.right {
                match symbol {
                    Symbol::Nonterminal(id) => users[id.index()].push(production.left),
                    Symbol::Terminal(id) if self.grammar.terminal(id).role == Role::Label => {
                        pending.push(production.left);
                    }
                    Symbol::Terminal(_) => {}
                }
            }
        }
        let mut labelled = vec![self.by_rules; count];
        while let Some(id) = pending.pop() {
            labelled[id.index()] = true;
            pending.append(&mut users[id.index()]);
        }
        labelled
    }

    fn top(&self) -> State {
        self.path.0.next(0, Option::is_none)
    }

    fn step(&self, state: State, label: &[u8], count: &mut u64) -> State {
        let state = (self.path.0).next(state, |step| {
            step.as_ref().is_some_and(|it| it.matches(label))
        });
        *count += u64::from(self.path.0.has_matched(state));
        state
    }

    fn enter(&self, state: State, production: ProductionId, count: &mut u64) -> State {
        let left = (self.grammar).nonterminal(self.grammar.production(production).left);
        match self.by_rules && left.shape == Shape::Rule {
            true => self.step(state, left.name.as_bytes(), count),
            false => state,
        }
    }

    fn label(&self, state: State, token: &[u8], count: &mut u64) -> State {
        match token {
            // Recovery invented it. It is not the empty key, which has its quotes.
            [] => self.path.0.next(state, |_| false),
            _ => self.step(state, &unquoted(token), count),
        }
    }
}

/// A label without its quotes, and with JSON's escapes undone.
fn unquoted(token: &[u8]) -> Cow<'_, [u8]> {
    match token {
        [b'"', inner @ .., b'"'] if inner.contains(&b'\\') => {
            let decoded = serde_json::from_slice::<String>(token);
            decoded.map_or(inner.into(), |text| text.into_bytes().into())
        }
        [b'"', inner @ .., b'"'] | [b'\'', inner @ .., b'\''] => inner.into(),
        _ => token.into(),
    }
}

/// What a constant of a term for parse trees stands for: a production, with the texts of its
/// label tokens. `None` is a constant that only strings trees together.
pub type Meaning<'a> = Option<(ProductionId, &'a [Vec<u8>])>;

/// Gives each node that ends the path the weight 1.
pub struct PathEnds<'a, F> {
    walk: Walk<'a>,
    meaning: F,
    /// By nonterminal: whether its trees can hold a label. Others are not read.
    labelled: Vec<bool>,
}

impl<'a, F> PathEnds<'a, F> {
    pub fn new(path: &'a LabelPath, grammar: &'a Grammar, meaning: F) -> Self {
        let walk = Walk::new(path, grammar);
        let labelled = walk.labelled();
        PathEnds {
            walk,
            meaning,
            labelled,
        }
    }
}

impl<'a, F: Fn(ConstId) -> Meaning<'a>> Machine for PathEnds<'a, F> {
    fn initial(&self) -> State {
        self.walk.top()
    }

    fn rules(&mut self, state: State, symbol: ConstId, rank: u32) -> Result<Vec<Rule>, QueryError> {
        let Some((production, texts)) = (self.meaning)(symbol) else {
            return Ok(vec![Rule::tally(0, vec![Some(state); rank as usize])]);
        };
        let (grammar, mut texts) = (self.walk.grammar, texts.iter());
        let (mut children, mut count) = (Vec::new(), 0);
        let mut state = self.walk.enter(state, production, &mut count);
        for &symbol in &grammar.production(production).right {
            match symbol {
                Symbol::Nonterminal(id) => {
                    children.push(self.labelled[id.index()].then_some(state))
                }
                Symbol::Terminal(id) => {
                    if grammar.terminal(id).role == Role::Label
                        && let Some(text) = texts.next()
                    {
                        state = self.walk.label(state, text, &mut count);
                    }
                }
            }
        }
        if children.len() != rank as usize {
            return Err(QueryError::NoParseTree);
        }
        Ok(vec![Rule::tally(count as u32, children)])
    }
}
