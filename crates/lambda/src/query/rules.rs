//! Automata and transducers from files. `rules.lalrpop` gives their syntax.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use synz_syntax::{Language, Token};

use super::QueryError;
use super::machine::{Machine, Piece, Rule, State};
use crate::{ConstId, Diagnostic, Names, intern};

static LANGUAGE: LazyLock<Language> = LazyLock::new(|| {
    let loaded = Language::load("rules.lalrpop", include_str!("rules.lalrpop"), None);
    loaded.expect("the grammar of rules is sound")
});

/// In a rule, the number of `*`: whatever symbol is read.
const ANY: ConstId = ConstId::MAX;

/// What a file of rules is read as.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Outputs may be left out, and are not used.
    Automaton,
    /// Every rule has an output.
    Transducer,
}

/// An automaton or a transducer.
#[derive(Debug, Default)]
pub struct Rules {
    symbols: Names,
    /// By state, symbol and rank.
    rules: FxHashMap<(State, ConstId, u32), Vec<Rule>>,
}

impl Rules {
    /// Takes a text shorter than 4 GiB.
    pub fn read(text: &[u8], kind: Kind) -> Result<Rules, Diagnostic> {
        let parse = LANGUAGE.parse(text);
        if let Some(error) = parse.errors.first() {
            let span = error
                .found
                .map_or_else(|| error.offset(text)..error.offset(text), Token::range);
            return Err(Diagnostic::new(
                text,
                span,
                error.message(LANGUAGE.grammar(), text),
            ));
        }
        let mut reader = Reader {
            text,
            kind,
            states: Names::default(),
            result: Rules::default(),
        };
        let rules = parse
            .tree
            .tokens
            .split_inclusive(|token| &text[token.range()] == b";");
        for rule in rules.clone() {
            let name = reader.name(rule[0])?;
            intern(&mut reader.states, &name);
        }
        rules.into_iter().try_for_each(|rule| reader.rule(rule))?;
        Ok(reader.result)
    }
}

/// Reads tokens that the grammar has derived.
struct Reader<'a> {
    text: &'a [u8],
    kind: Kind,
    states: Names,
    result: Rules,
}

impl<'a> Reader<'a> {
    fn spelling(&self, token: Token) -> &'a [u8] {
        &self.text[token.range()]
    }

    fn mistake(&self, token: Token, message: &str) -> Diagnostic {
        Diagnostic::new(self.text, token.range(), message)
    }

    fn name(&self, token: Token) -> Result<Vec<u8>, Diagnostic> {
        match self.spelling(token) {
            quoted @ [b'"', ..] => match crate::read(quoted) {
                Ok(constant) => Ok(constant.constant(0).to_vec()),
                Err(diagnostic) => Err(self.mistake(token, &diagnostic.message)),
            },
            plain => Ok(plain.to_vec()),
        }
    }

    fn symbol(&mut self, token: Token) -> Result<ConstId, Diagnostic> {
        if self.spelling(token) == b"*" {
            return Ok(ANY);
        }
        let name = self.name(token)?;
        Ok(intern(&mut self.result.symbols, &name))
    }

    fn state(&self, token: Token) -> Result<State, Diagnostic> {
        let known = self.states.get_index_of(&self.name(token)?[..]);
        let state = known.ok_or_else(|| self.mistake(token, "this state has no rule"))?;
        Ok(state as State)
    }

    fn rule(&mut self, tokens: &[Token]) -> Result<(), Diagnostic> {
        let &[state, _, symbol, ref rest @ .., end] = tokens else {
            unreachable!("a rule has a state and a symbol");
        };
        let arrow = rest.iter().position(|&token| self.spelling(token) == b"->");
        let (children, output) = rest.split_at(arrow.unwrap_or(rest.len()));

        let (mut states, mut variables) = (Vec::new(), FxHashMap::default());
        let separates = |token: &Token| matches!(&self.text[token.range()], b"(" | b"," | b")");
        for child in children.split(separates).filter(|child| !child.is_empty()) {
            if let Some(&variable) = child.get(1)
                && (variables.insert(self.spelling(variable), states.len() as u32)).is_some()
            {
                return Err(self.mistake(variable, "another child has this variable"));
            }
            let is_read = self.spelling(child[0]) != b"*";
            states.push(is_read.then(|| self.state(child[0])).transpose()?);
        }

        let output = match (output, self.kind) {
            ([_, output @ ..], _) => self.output(output, &variables)?,
            ([], Kind::Automaton) => Vec::new(),
            ([], Kind::Transducer) => {
                return Err(self.mistake(end, "a transducer's rule needs `->` and an output"));
            }
        };
        let key = (
            self.state(state)?,
            self.symbol(symbol)?,
            states.len() as u32,
        );
        let rules = self.result.rules.entry(key).or_default();
        rules.push(Rule {
            children: states,
            output,
        });
        Ok(())
    }

    fn output(
        &mut self,
        tokens: &[Token],
        variables: &FxHashMap<&[u8], u32>,
    ) -> Result<Vec<Piece>, Diagnostic> {
        let mut pieces = Vec::new();
        // The heads that are still taking arguments, and whether the next name is one.
        let (mut heads, mut is_head): (Vec<(usize, Token)>, _) = (Vec::new(), true);
        for &token in tokens {
            let piece = match self.spelling(token) {
                b"(" => {
                    is_head = true;
                    continue;
                }
                b")" => {
                    heads.pop();
                    continue;
                }
                name => match variables.get(name) {
                    Some(&child) => Piece::Child(child),
                    None => Piece::Node {
                        symbol: self.symbol(token)?,
                        children: 0,
                    },
                },
            };
            if let Some(&(parent, written)) = heads.last() {
                let Piece::Node { children, .. } = &mut pieces[parent] else {
                    return Err(
                        self.mistake(written, "a variable is a tree, and takes no arguments")
                    );
                };
                *children += 1;
            }
            if std::mem::take(&mut is_head) {
                heads.push((pieces.len(), token));
            }
            pieces.push(piece);
        }
        Ok(pieces)
    }
}

/// Rules at work on one term.
pub struct Run<'a> {
    rules: &'a Rules,
    constants: &'a Names,
    /// The output's alphabet.
    pub written: Names,
}

impl<'a> Run<'a> {
    pub fn new(rules: &'a Rules, constants: &'a Names) -> Self {
        let written = Names::default();
        Run {
            rules,
            constants,
            written,
        }
    }
}

impl Machine for Run<'_> {
    fn rules(&mut self, state: State, symbol: ConstId, rank: u32) -> Result<Vec<Rule>, QueryError> {
        let Rules { symbols, rules } = self.rules;
        let read = &self.constants[symbol as usize];
        let own = symbols.get_index_of(read);
        let own = own.and_then(|symbol| rules.get(&(state, symbol as ConstId, rank)));
        let fitting = own.or_else(|| rules.get(&(state, ANY, rank)));
        let mut fitting = fitting.cloned().unwrap_or_default();
        for piece in fitting.iter_mut().flat_map(|rule| &mut rule.output) {
            if let Piece::Node { symbol, .. } = piece {
                let name = symbols.get_index(*symbol as usize).unwrap_or(read);
                *symbol = intern(&mut self.written, name);
            }
        }
        Ok(fitting)
    }
}
