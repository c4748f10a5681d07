//! Gathers the terminals and their lexical rules, with LALRPOP's priorities.

use std::collections::{HashMap, HashSet};

use super::classes::large_classes;
use super::nodes::{Kind, Rules};
use super::pattern::{Analysis, analyse};
use crate::read::ast::{File, MatchItem};
use crate::{
    Atom, Class, LexicalRule, Mistake, Outcome, Pattern, Role, Skipping, Span, Spelling, Terminal,
    TerminalId, limits,
};

pub struct Lexicon {
    pub rules: Vec<LexicalRule>,
    pub terminals: Vec<Terminal>,
    pub unmatched: TerminalId,
    pub skipping: Skipping,
    /// The terminals by the names that rules use.
    pub named: HashMap<Atom, TerminalId>,
}

/// A lexical rule as it is written. A skip rule has no name.
struct Written<'a> {
    pattern: &'a Atom,
    name: Option<&'a Atom>,
    /// Its block, counted from the last.
    rank: usize,
    span: Span,
}

pub fn collect(file: &File, rules: &Rules) -> Result<Lexicon, Vec<Mistake>> {
    let mut mistakes = Vec::new();
    let written = gather(file, rules, &mut mistakes);
    check_size(file, &written).map_err(|mistake| vec![mistake])?;

    let mut lexicon = Lexicon {
        rules: Vec::new(),
        terminals: Vec::new(),
        unmatched: TerminalId(0),
        skipping: Skipping::Written,
        named: HashMap::new(),
    };
    let mut patterns = HashSet::new();
    for rule in &written {
        if !patterns.insert(rule.pattern) {
            let message = format!("two lexical rules have the pattern {}", rule.pattern);
            mistakes.push(Mistake::new(rule.span, message));
        }
        match analyse(rule.pattern, rule.span) {
            Ok(analysis) => lexicon.add(rule, analysis),
            Err(mistake) => mistakes.push(mistake),
        }
    }
    if written.iter().all(|rule| rule.name.is_some()) {
        lexicon.skipping = match file.blocks.is_empty() {
            true => Skipping::NoMatchBlock,
            false => Skipping::Implied,
        };
        // LALRPOP lets the white space that it implies win every tie.
        let priority = 2 * (file.blocks.len() as u16 + 1);
        let pattern = Pattern::Regex(r"\s+".to_owned());
        let (outcome, span) = (Outcome::Layout, file.span);
        lexicon.rules.push(LexicalRule {
            pattern,
            priority,
            outcome,
            span,
        });
    }
    lexicon.unmatched = lexicon.terminal("unmatched bytes".into(), Spelling::Open(Class::Prose));
    mistakes.truncate(limits::MISTAKES);
    if mistakes.is_empty() {
        Ok(lexicon)
    } else {
        Err(mistakes)
    }
}

/// The rules of the `match` blocks, then one for each further terminal that a rule spells out.
fn gather<'a>(file: &'a File, rules: &'a Rules, mistakes: &mut Vec<Mistake>) -> Vec<Written<'a>> {
    let mut written = Vec::new();
    let mut rest = file.blocks.is_empty().then_some(0);
    for (block, rank) in file.blocks.iter().zip((0..file.blocks.len()).rev()) {
        for item in block {
            match item {
                MatchItem::Rest => rest = Some(rank),
                MatchItem::Rule {
                    pattern,
                    name,
                    span,
                } => {
                    written.push(Written {
                        pattern,
                        name: name.as_ref(),
                        rank,
                        span: *span,
                    });
                }
            }
        }
    }
    // A literal that is only a macro's argument, for a condition to test, is no terminal.
    let choices = rules.nodes.iter().flat_map(|node| &node.choices);
    let used: HashSet<_> = choices.flat_map(|choice| &choice.symbols).collect();
    let named: HashSet<&Atom> = written.iter().filter_map(|rule| rule.name).collect();
    for (id, node) in rules.nodes.iter().enumerate() {
        let Kind::Terminal(pattern) = &node.kind else {
            continue;
        };
        if !used.contains(&id) || named.contains(pattern) {
            continue;
        }
        match rest {
            Some(rank) => written.push(Written {
                pattern,
                name: Some(pattern),
                rank,
                span: node.span,
            }),
            None => mistakes.push(
                Mistake::new(
                    node.span,
                    format!("the `match` block has no terminal {pattern}"),
                )
                .note("add it there, or end the block with `_` to take in all others"),
            ),
        }
    }
    written
}

fn check_size(file: &File, written: &[Written]) -> Result<(), Mistake> {
    if written.len().max(file.blocks.len()) > limits::TOKENS {
        let span = written
            .get(limits::TOKENS)
            .map_or(file.span, |rule| rule.span);
        return Err(Mistake::beyond_limit(span, limits::TOKENS, "tokens"));
    }
    let (mut bytes, mut classes) = (0, 0);
    for rule in written {
        let Atom::Regex(regex) = rule.pattern else {
            continue;
        };
        bytes += regex.len();
        if bytes > limits::REGEX_BYTES {
            let what = "bytes of regular expressions";
            return Err(Mistake::beyond_limit(rule.span, limits::REGEX_BYTES, what));
        }
        classes += large_classes(regex);
        if classes > limits::LARGE_CLASSES {
            let what = r"large classes such as `\w` and `\pL`";
            let mistake = Mistake::beyond_limit(rule.span, limits::LARGE_CLASSES, what);
            return Err(mistake.note("under `(?i)`, each counts many times"));
        }
    }
    Ok(())
}

impl Lexicon {
    fn add(&mut self, rule: &Written, analysis: Analysis) {
        let Analysis {
            pattern,
            class,
            is_blank,
        } = analysis;
        let spelling = |class| match &pattern {
            Pattern::Literal(text) => Spelling::Fixed(text.clone().into_bytes()),
            Pattern::CaseBlind(text) => Spelling::CaseBlind(text.clone().into_bytes()),
            Pattern::Regex(_) => Spelling::Open(class),
        };
        let outcome = match rule.name {
            None if is_blank => Outcome::Layout,
            None => {
                Outcome::Comment(self.terminal(rule.pattern.to_string(), spelling(Class::Prose)))
            }
            Some(name) => Outcome::Token(match self.named.get(name) {
                // Several patterns make one terminal, so it has no one spelling.
                Some(&id) => {
                    let known = &mut self.terminals[id.index()].spelling;
                    if !matches!(known, Spelling::Open(_)) {
                        *known = Spelling::Open(class);
                    }
                    id
                }
                None => {
                    let id = self.terminal(name.to_string(), spelling(class));
                    self.named.insert(name.clone(), id);
                    id
                }
            }),
        };
        let priority = 2 * rule.rank as u16 + u16::from(matches!(rule.pattern, Atom::Literal(_)));
        self.rules.push(LexicalRule {
            pattern,
            priority,
            outcome,
            span: rule.span,
        });
    }

    fn terminal(&mut self, name: String, spelling: Spelling) -> TerminalId {
        self.terminals.push(Terminal {
            name,
            spelling,
            role: Role::Plain,
        });
        TerminalId(self.terminals.len() as u16 - 1)
    }
}
