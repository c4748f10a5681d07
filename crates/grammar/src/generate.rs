//! Random sentences of a grammar, for tests.

use std::ops::Range;

use fastrand::Rng;
use regex_automata::meta::Regex;
use regex_syntax::hir::{Class, Hir, HirKind};

use super::{Definition, Directives, Grammar, Outcome, ProductionId, Symbol, TerminalId};

/// Few texts for each terminal, so that names repeat as they do in real files.
const TEXTS_PER_RULE: usize = 12;

pub struct Generator {
    grammar: Grammar,
    shortest: Vec<ProductionId>,
    texts: Vec<Vec<Vec<u8>>>,
    /// What may stand between two tokens.
    gaps: Vec<&'static str>,
}

/// A text and the derivation that made it. A parser finds the same one, unless two tokens run
/// together or a lexer mode reads them differently.
#[derive(Debug, Default)]
pub struct Sentence {
    pub text: Vec<u8>,
    pub productions: Vec<ProductionId>,
    pub tokens: Vec<(TerminalId, Range<usize>)>,
}

impl Generator {
    fn new(definition: &Definition, rng: &mut Rng) -> Self {
        let parser = regex_syntax::ParserBuilder::new().utf8(false).clone();
        let parse = |regex: &str| parser.build().parse(regex).unwrap();
        let rules = &definition.lexicon;
        let whole: Vec<Hir> = rules
            .iter()
            .map(|rule| parse(&format!("^(?:{})$", rule.pattern.regex())))
            .collect();
        let config = Regex::config().utf8_empty(false).dfa(false).onepass(false);
        let compile = |hir| {
            Regex::builder()
                .configure(config.clone())
                .build_from_hir(hir)
                .unwrap()
        };
        let matchers: Vec<Regex> = whole.iter().map(compile).collect();
        let matching = |text: &[u8]| {
            let matches = rules
                .iter()
                .zip(&matchers)
                .filter(|(_, regex)| regex.is_match(text));
            matches.map(|(rule, _)| rule).collect::<Vec<_>>()
        };

        let mut texts = vec![Vec::new(); definition.grammar.terminals.len()];
        for (rule, hir) in rules.iter().zip(&whole) {
            let Outcome::Token(terminal) = rule.outcome else {
                continue;
            };
            let samples = std::iter::repeat_with(|| sample(hir, rng)).filter(|it| !it.is_empty());
            let (wins, loses): (Vec<_>, Vec<_>) = samples
                .take(TEXTS_PER_RULE)
                .partition(|text| matching(text).iter().all(|it| it.priority <= rule.priority));
            texts[terminal.index()].extend(if wins.is_empty() { loses } else { wins });
        }
        let is_layout = |gap: &&str| {
            matching(gap.as_bytes())
                .iter()
                .any(|it| it.outcome == Outcome::Layout)
        };
        let gaps = [" ", " ", " ", "\n", "\n  ", "\t"]
            .into_iter()
            .filter(is_layout)
            .collect();
        let grammar = definition.grammar.clone();
        let smallest = grammar.smallest_trees().into_iter().flatten();
        let shortest = smallest.map(|(_, root)| root).collect();
        Self {
            grammar,
            shortest,
            texts,
            gaps,
        }
    }

    /// For a definition that has been interpreted, in which the target of a `soft` directive may have
    /// no pattern of its own.
    pub fn with_directives(
        definition: &Definition,
        directives: &Directives,
        rng: &mut Rng,
    ) -> Self {
        let mut generator = Self::new(definition, rng);
        for (terminal, target) in &directives.readings.soft {
            if generator.texts[target.index()].is_empty() {
                generator.texts[target.index()] = generator.texts[terminal.index()].clone();
            }
        }
        generator
    }

    /// Makes about `size` choices at random, and then ends by the shortest way.
    pub fn sentence(&self, rng: &mut Rng, size: usize) -> Sentence {
        let mut sentence = Sentence::default();
        let mut pending = vec![Symbol::Nonterminal(self.grammar.start)];
        while let Some(symbol) = pending.pop() {
            match symbol {
                Symbol::Nonterminal(id) => {
                    let production = if sentence.productions.len() < size {
                        ProductionId(rng.u16(self.grammar.nonterminal(id).productions.clone()))
                    } else {
                        self.shortest[id.index()]
                    };
                    sentence.productions.push(production);
                    pending.extend(self.grammar.production(production).right.iter().rev());
                }
                Symbol::Terminal(id) => {
                    let start = sentence.text.len();
                    sentence.text.extend(
                        rng.choice(&self.texts[id.index()])
                            .map_or(&b"x"[..], |text| text),
                    );
                    sentence.tokens.push((id, start..sentence.text.len()));
                    sentence
                        .text
                        .extend(rng.choice(&self.gaps).unwrap_or(&"").bytes());
                }
            }
        }
        sentence
    }
}

/// A random match of a regular expression, mostly of printable ASCII.
fn sample(hir: &Hir, rng: &mut Rng) -> Vec<u8> {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => Vec::new(),
        HirKind::Literal(literal) => literal.0.to_vec(),
        HirKind::Class(Class::Bytes(class)) => {
            let bytes: Vec<u8> = class.iter().flat_map(|it| it.start()..=it.end()).collect();
            rng.choice(bytes).into_iter().collect()
        }
        HirKind::Class(Class::Unicode(class)) => {
            let all = class.iter().flat_map(|range| range.start()..=range.end());
            let mut chars: Vec<char> = all.take(200).collect();
            if chars.iter().any(char::is_ascii_graphic) && rng.u8(..20) > 0 {
                chars.retain(char::is_ascii_graphic);
            }
            rng.choice(chars)
                .map(String::from)
                .unwrap_or_default()
                .into_bytes()
        }
        HirKind::Repetition(repetition) => {
            let most = repetition.max.unwrap_or(repetition.min + 5);
            (0..rng.u32(repetition.min..=most))
                .flat_map(|_| sample(&repetition.sub, rng))
                .collect()
        }
        HirKind::Alternation(branches) => sample(&branches[rng.usize(..branches.len())], rng),
        kind => kind
            .subs()
            .iter()
            .flat_map(|sub| sample(sub, rng))
            .collect(),
    }
}
