//! Resolves names and expands macros. Each distinct symbol, however it is composed, becomes one
//! [`Node`], so that two uses of `Item*` are the same list to the parser, as they are in LALRPOP.

use std::collections::{HashMap, HashSet};

use regex_automata::meta::Regex;

use super::classes::large_classes;
use super::nodes::{Choice, Kind, Node, NodeId, Rules};
use crate::read::ast::{Condition, Expr, ExprKind, File, MatchItem, Repeat, Rule};
use crate::read::deeper;
use crate::{Atom, Mistake, Span, limits};

/// What compiling a condition's regular expression counts as, against [`limits::SYMBOLS`].
const REGEX_COST: usize = 500;
const CONDITION_REGEX_BYTES: usize = 1 << 17;
const NAME_CHARS: usize = 100;

/// The arguments of the macro call that is being expanded.
type Scope<'a> = HashMap<&'a str, NodeId>;

struct Expander<'a> {
    file: &'a File,
    rules: HashMap<&'a str, usize>,
    bare_terminals: HashSet<&'a str>,
    nodes: Vec<Node>,
    known: HashMap<Kind, NodeId>,
    work: usize,
    /// Mistakes that leave the rest of the file worth checking.
    mistakes: Vec<Mistake>,
}

pub fn expand(file: &File) -> Result<Rules, Vec<Mistake>> {
    let bare_terminals = file.blocks.iter().flatten().filter_map(|item| match item {
        MatchItem::Rule {
            name: Some(Atom::Word(name)),
            ..
        } => Some(name.as_str()),
        _ => None,
    });
    let mut expander = Expander {
        file,
        rules: HashMap::new(),
        bare_terminals: bare_terminals.collect(),
        nodes: Vec::new(),
        known: HashMap::new(),
        work: 0,
        mistakes: Vec::new(),
    };
    let entries = expander.run();
    let Expander {
        nodes,
        mut mistakes,
        ..
    } = expander;
    match entries {
        Ok(entries) if mistakes.is_empty() => return Ok(Rules { nodes, entries }),
        Ok(_) => {}
        Err(fatal) => mistakes.push(fatal),
    }
    Err(mistakes)
}

impl<'a> Expander<'a> {
    fn run(&mut self) -> Result<Vec<NodeId>, Mistake> {
        let file = self.file;
        let mut entries = Vec::new();
        for (index, rule) in file.rules.iter().enumerate() {
            let name = rule.name.as_str();
            if self.rules.insert(name, index).is_some() || self.bare_terminals.contains(name) {
                self.report(Mistake::new(
                    rule.span,
                    format!("`{name}` is defined twice"),
                ))?;
            }
            if rule.parameters.is_empty() {
                let node = self.instance(index, Vec::new(), rule.span)?;
                entries.extend(rule.public.then_some(node));
            } else if rule.public {
                self.report(Mistake::new(rule.span, "a macro cannot be `pub`"))?;
            }
        }
        // Expanding one rule adds those that it calls for.
        let mut next = 0;
        while let Some(node) = self.nodes.get(next) {
            if let Kind::Rule {
                index, arguments, ..
            } = node.kind.clone()
            {
                self.nodes[next].choices = self.choices(&file.rules[index], arguments)?;
            }
            next += 1;
        }
        if entries.is_empty() {
            let mistake = Mistake::new(file.span, "the grammar has no `pub` symbol");
            return Err(mistake.note("write `pub` before the rule that describes a whole file"));
        }
        Ok(entries)
    }

    fn report(&mut self, mistake: Mistake) -> Result<(), Mistake> {
        if self.mistakes.len() + 1 == limits::MISTAKES {
            return Err(mistake);
        }
        if self
            .mistakes
            .iter()
            .all(|earlier| earlier.message != mistake.message)
        {
            self.mistakes.push(mistake);
        }
        Ok(())
    }

    fn spend(&mut self, work: usize, span: Span) -> Result<(), Mistake> {
        self.work += work;
        if self.work > limits::SYMBOLS {
            return Err(Mistake::beyond_limit(span, limits::SYMBOLS, "symbols"));
        }
        Ok(())
    }

    fn choices(&mut self, rule: &Rule, arguments: Vec<NodeId>) -> Result<Vec<Choice>, Mistake> {
        self.spend(rule.alternatives.len(), rule.span)?;
        let scope = rule
            .parameters
            .iter()
            .map(String::as_str)
            .zip(arguments)
            .collect();
        let mut choices = Vec::new();
        for alternative in &rule.alternatives {
            if alternative
                .condition
                .as_ref()
                .map_or(Ok(true), |it| self.holds(it, &scope))?
            {
                let symbols = self.symbols(&alternative.symbols, &scope)?;
                choices.push(Choice {
                    symbols,
                    span: alternative.span,
                });
            }
        }
        Ok(choices)
    }

    fn holds(&mut self, condition: &Condition, scope: &Scope) -> Result<bool, Mistake> {
        let Condition {
            parameter,
            text,
            is_regex,
            negated,
            span,
        } = condition;
        self.spend(
            if *is_regex {
                REGEX_COST * (1 + large_classes(text))
            } else {
                0
            },
            *span,
        )?;
        let argument = scope.get(parameter.as_str()).map(|&node| &self.nodes[node]);
        let argument = argument.ok_or_else(|| {
            Mistake::new(
                *span,
                format!("`{parameter}` is not a parameter of this macro"),
            )
        })?;
        let Kind::Terminal(Atom::Literal(literal)) = &argument.kind else {
            let message = format!(
                "a condition tests a literal, but this is `{}`",
                argument.name
            );
            return Err(Mistake::new(*span, message));
        };
        if !is_regex {
            return Ok((literal == text) != *negated);
        }
        let config = Regex::config().nfa_size_limit(Some(CONDITION_REGEX_BYTES));
        let regex = Regex::builder()
            .configure(config)
            .build(text)
            .map_err(|_| {
                Mistake::new(
                    *span,
                    "this regular expression is invalid or too large for a condition",
                )
            })?;
        Ok(regex.is_match(literal) != *negated)
    }

    fn symbols(&mut self, exprs: &[Expr], scope: &Scope) -> Result<Vec<NodeId>, Mistake> {
        exprs.iter().map(|expr| self.symbol(expr, scope)).collect()
    }

    fn symbol(&mut self, expr: &Expr, scope: &Scope) -> Result<NodeId, Mistake> {
        self.spend(1, expr.span)?;
        let kind = match &expr.kind {
            ExprKind::Atom(Atom::Word(name)) if scope.contains_key(name.as_str()) => {
                return Ok(scope[name.as_str()]);
            }
            ExprKind::Atom(Atom::Word(name)) if !self.bare_terminals.contains(name.as_str()) => {
                return self.call(name, Vec::new(), expr.span);
            }
            ExprKind::Atom(atom) => Kind::Terminal(atom.clone()),
            ExprKind::Call(name, arguments) => {
                let arguments = self.symbols(arguments, scope)?;
                return self.call(name, arguments, expr.span);
            }
            ExprKind::Group(inner) => match &self.symbols(inner, scope)?[..] {
                &[only] => return Ok(only),
                symbols => Kind::Group(symbols.to_vec()),
            },
            ExprKind::Repeat(inner, repeat) => Kind::Repeat(self.symbol(inner, scope)?, *repeat),
            ExprKind::Recovery => Kind::Recovery,
        };
        self.intern(kind, expr.span)
    }

    fn call(&mut self, name: &str, arguments: Vec<NodeId>, span: Span) -> Result<NodeId, Mistake> {
        let mistake = match self.rules.get(name) {
            Some(&index) => {
                let (wanted, given) = (self.file.rules[index].parameters.len(), arguments.len());
                if wanted == given {
                    return self.instance(index, arguments, span);
                }
                let plural = if wanted == 1 { "" } else { "s" };
                Mistake::new(
                    span,
                    format!("`{name}` takes {wanted} argument{plural}, not {given}"),
                )
            }
            None => self.unknown(name, span)?,
        };
        self.report(mistake)?;
        self.intern(Kind::Recovery, span)
    }

    fn unknown(&mut self, name: &str, span: Span) -> Result<Mistake, Mistake> {
        self.spend(self.rules.len() + self.bare_terminals.len(), span)?;
        let known = self.rules.keys().chain(&self.bare_terminals);
        let note = match known.filter(|known| is_near(name, known)).min() {
            Some(near) => format!("did you mean `{near}`?"),
            None => "no rule has this name, and no `match` block gives it to a token".to_owned(),
        };
        Ok(Mistake::new(span, format!("unknown symbol `{name}`")).note(note))
    }

    fn instance(
        &mut self,
        index: usize,
        arguments: Vec<NodeId>,
        span: Span,
    ) -> Result<NodeId, Mistake> {
        let Rule {
            inline, is_level, ..
        } = self.file.rules[index];
        self.intern(
            Kind::Rule {
                index,
                arguments,
                inline,
                is_level,
            },
            span,
        )
    }

    fn intern(&mut self, kind: Kind, mut span: Span) -> Result<NodeId, Mistake> {
        if let Some(&node) = self.known.get(&kind) {
            return Ok(node);
        }
        let runaway = |mistake: Mistake| mistake.note("does a macro call itself without end?");
        if self.nodes.len() >= limits::RULES {
            return Err(runaway(Mistake::beyond_limit(span, limits::RULES, "rules")));
        }
        let inner = match &kind {
            Kind::Terminal(_) | Kind::Recovery => &[],
            Kind::Rule {
                arguments: inner, ..
            }
            | Kind::Group(inner) => &inner[..],
            Kind::Repeat(inner, _) => std::slice::from_ref(inner),
        };
        let deepest = inner.iter().map(|&node| self.nodes[node].depth).max();
        let depth = deeper(deepest.unwrap_or(0), span).map_err(runaway)?;
        let name = self.name(&kind);
        let choices = match kind {
            Kind::Terminal(_) | Kind::Recovery => vec![],
            Kind::Rule { index, .. } => {
                span = self.file.rules[index].span;
                vec![]
            }
            Kind::Group(ref symbols) => vec![symbols.clone()],
            Kind::Repeat(item, Repeat::Optional) => vec![vec![], vec![item]],
            Kind::Repeat(item, Repeat::Star) => vec![vec![], vec![item, self.nodes.len()]],
            Kind::Repeat(item, Repeat::Plus) => {
                vec![vec![
                    item,
                    self.intern(Kind::Repeat(item, Repeat::Star), span)?,
                ]]
            }
        };
        let choices = choices
            .into_iter()
            .map(|symbols| Choice { symbols, span })
            .collect();
        self.known.insert(kind.clone(), self.nodes.len());
        self.nodes.push(Node {
            kind,
            name,
            span,
            choices,
            depth,
        });
        Ok(self.nodes.len() - 1)
    }

    fn name(&self, kind: &Kind) -> String {
        let join = |nodes: &[NodeId], between| {
            let names = nodes
                .iter()
                .take(NAME_CHARS)
                .map(|&node| self.nodes[node].name.as_str());
            let mut joined = names.collect::<Vec<_>>().join(between);
            if let Some((end, _)) = joined.char_indices().nth(NAME_CHARS) {
                joined.replace_range(end.., "...");
            }
            joined
        };
        match kind {
            Kind::Terminal(atom) => atom.to_string(),
            Kind::Recovery => "!".to_owned(),
            Kind::Rule {
                index, arguments, ..
            } => match &self.file.rules[*index].name {
                name if arguments.is_empty() => name.clone(),
                name => format!("{name}<{}>", join(arguments, ", ")),
            },
            Kind::Group(symbols) => format!("({})", join(symbols, " ")),
            Kind::Repeat(item, Repeat::Optional) => join(&[*item], "") + "?",
            Kind::Repeat(item, Repeat::Star) => join(&[*item], "") + "*",
            Kind::Repeat(item, Repeat::Plus) => join(&[*item], "") + "+",
        }
    }
}

/// Whether two names differ only in letter case, or in a slip of one or two letters at one place.
fn is_near(one: &str, other: &str) -> bool {
    let same = |(a, b): &(u8, u8)| a.eq_ignore_ascii_case(b);
    let prefix = one.bytes().zip(other.bytes()).take_while(same).count();
    let suffix = one
        .bytes()
        .rev()
        .zip(other.bytes().rev())
        .take_while(same)
        .count();
    let shared = (prefix + suffix).min(one.len()).min(other.len());
    let longest = one.len().max(other.len());
    longest - shared <= (longest / 3).min(2)
}
