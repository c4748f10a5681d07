//! The matcher of a grammar's patterns, and the checks that need its automata.

use std::collections::HashSet;

use super::dfa::{Budget, Dfa, Witness};
use crate::grammar::image::Image;
use crate::grammar::{Definition, LexicalRule, Lexing, Mistake, Outcome, Pattern, limits};
use crate::{Match, Matcher};

/// The characters of a text that a message quotes.
const QUOTED_CHARS: usize = 40;

/// One automaton for each mode.
pub struct Automata(Vec<Dfa>);

impl Automata {
    pub fn new(definition: &Definition, lexing: &Lexing) -> Result<Self, Mistake> {
        Ok(build(definition, lexing)?.0)
    }
}

impl Image for Automata {
    fn put(&self, image: &mut Vec<u8>) {
        self.0.put(image);
    }

    fn take(image: &mut &'static [u8]) -> Self {
        Automata(Image::take(image))
    }
}

impl Matcher for Automata {
    fn longest(&self, mode: usize, text: &[u8]) -> Match {
        self.0[mode].longest(text)
    }
}

/// What building the automata has shown about the lexical rules.
pub struct Survey<'a> {
    definition: &'a Definition,
    witnesses: Vec<Witness>,
}

pub fn build<'a>(
    definition: &'a Definition,
    lexing: &Lexing,
) -> Result<(Automata, Survey<'a>), Mistake> {
    let mut budget = Budget::new();
    let (mut automata, mut witnesses) = (Vec::new(), Vec::new());
    for rules in &lexing.modes {
        let built = Dfa::new(&definition.lexicon, rules, &mut budget);
        let (dfa, found) = built.ok_or_else(|| too_large(&definition.lexicon))?;
        automata.push(dfa);
        witnesses.extend(found);
    }
    Ok((
        Automata(automata),
        Survey {
            definition,
            witnesses,
        },
    ))
}

/// Blames the regular expression that is largest by itself.
fn too_large(lexicon: &[LexicalRule]) -> Mistake {
    let mut budget = Budget::new();
    let mut largest = (0, lexicon[0].span);
    let regexes = lexicon
        .iter()
        .zip(0..)
        .filter(|it| matches!(it.0.pattern, Pattern::Regex(_)));
    for (rule, index) in regexes {
        let before = budget.bytes();
        if Dfa::new(lexicon, &[index], &mut budget).is_none() {
            largest = largest.max((before, rule.span));
            break;
        }
        largest = largest.max((before - budget.bytes(), rule.span));
    }
    let message = format!(
        "the lexer grows beyond the limit of {} bytes or {} steps to build it",
        limits::LEXER_BYTES,
        limits::LEXER_STEPS
    );
    Mistake::new(largest.1, message)
        .note("this is its largest pattern; counted repetitions such as `{30}` are the usual cause")
}

impl Survey<'_> {
    /// For each terminal, a short text of it, or failing that its name.
    pub fn samples(&self) -> Vec<String> {
        let terminals = &self.definition.grammar.terminals;
        let mut samples: Vec<String> = terminals.iter().map(|it| it.name.clone()).collect();
        let literals = self
            .definition
            .lexicon
            .iter()
            .filter_map(|rule| match &rule.pattern {
                Pattern::Literal(text) | Pattern::CaseBlind(text) => Some((rule, text.as_bytes())),
                Pattern::Regex(_) => None,
            });
        let found = self
            .witnesses
            .iter()
            .map(|it| (self.rule(it.rules[0]), &it.text[..]));
        for (rule, text) in literals.chain(found).rev() {
            if let Outcome::Token(terminal) = rule.outcome {
                samples[terminal.index()] = shown(text);
            }
        }
        samples
    }

    /// Warnings about rules that tie, and about tokens that always lose.
    pub fn warnings(&self) -> Vec<Mistake> {
        let mut warnings = Vec::new();
        let mut settled: HashSet<u16> = self.witnesses.iter().map(|it| it.rules[0]).collect();
        let mut tied = HashSet::new();
        for Witness { text, rules } in &self.witnesses {
            let winner = self.rule(rules[0]);
            for &index in &rules[1..] {
                let loser = self.rule(index);
                let (name, rival) = (self.name(loser), self.name(winner));
                let message = if loser.outcome == winner.outcome {
                    continue;
                } else if matches!(loser.outcome, Outcome::Token(_)) && settled.insert(index) {
                    format!("the token {name} matches nothing that another does not take first")
                } else if loser.priority == winner.priority && tied.insert(index) {
                    format!("{name} and {rival} match the same text with the same priority")
                } else {
                    continue;
                };
                let warning = Mistake::new(loser.span, message)
                    .note(format!("`{}` is read as {rival}", shown(text)))
                    .note("in `match { A } else { B }`, A has the higher priority");
                warnings.push(warning);
            }
        }
        warnings
    }

    fn rule(&self, index: u16) -> &LexicalRule {
        &self.definition.lexicon[usize::from(index)]
    }

    fn name(&self, rule: &LexicalRule) -> &str {
        match rule.outcome {
            Outcome::Token(id) | Outcome::Comment(id) => &self.definition.grammar.terminal(id).name,
            Outcome::Layout => "white space",
        }
    }
}

fn shown(text: &[u8]) -> String {
    let text = String::from_utf8_lossy(text);
    let escaped = |c: char| {
        if c.is_control() {
            c.escape_default().to_string()
        } else {
            c.into()
        }
    };
    text.chars().take(QUOTED_CHARS).map(escaped).collect()
}
