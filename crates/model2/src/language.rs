//! A grammar laid out for the walk, with the statistics that go with it.

use synz_coder::hash;
use synz_grammar::{Column, Grammar, NonterminalId, Shape, Spelling, Symbol, TerminalId};

use crate::engine::Statistics;
use crate::predict::history::hashes;

/// A position in a production's right side. Its index is Tarhio's (production, branch).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Item {
    Terminal(TerminalId),
    Nonterminal(NonterminalId),
    /// A loop's next round.
    Again(NonterminalId),
    End,
}

#[derive(Debug, Clone, Copy)]
pub struct Body {
    /// The index of its first item.
    pub first: u32,
    /// Whether it opens and closes with fixed tokens, as `"(" Arguments ")"` does.
    pub is_bracket: bool,
    /// Whether its author named it, so that indentation is measured from where it starts.
    pub is_rule: bool,
    pub is_empty: bool,
}

/// What the walk needs of a nonterminal.
#[derive(Debug, Clone, Copy)]
pub struct Alternatives {
    /// Its first production, and how many it has.
    pub first: u16,
    pub count: u16,
    pub column: Column,
    pub is_loop: bool,
}

/// What a terminal is to the contexts.
#[derive(Debug, Clone, Copy)]
pub struct Kind {
    /// A hash of its spelling without case, which is that of an open token with the same text. For
    /// an open terminal it is a hash of the class and the role.
    pub hash: u32,
    pub has_line_end: bool,
}

pub struct Language<'a> {
    pub grammar: &'a Grammar,
    /// The built-in prior's, and a user's.
    pub statistics: (Statistics<'a>, Option<Statistics<'a>>),
    pub has_statistics: bool,
    /// Sets the facts of this grammar apart from those of the others in a block.
    pub salt: u32,
    pub items: Vec<Item>,
    /// For each nonterminal.
    pub alternatives: Vec<Alternatives>,
    /// For each production.
    pub bodies: Vec<Body>,
    /// For each terminal.
    pub kinds: Vec<Kind>,
    /// All terminals, with those that no production holds first: comments, as a rule.
    pub extras: Vec<TerminalId>,
}

impl<'a> Language<'a> {
    pub fn new(grammar: &'a Grammar, [builtin, users]: [Option<Statistics<'a>>; 2]) -> Self {
        let (mut items, mut bodies) = (Vec::new(), Vec::new());
        let mut is_held = vec![false; grammar.terminals.len()];
        for production in &grammar.productions {
            let shape = grammar.nonterminal(production.left).shape;
            bodies.push(Body {
                first: items.len() as u32,
                is_bracket: is_bracket(grammar, &production.right),
                is_rule: shape == Shape::Rule,
                is_empty: production.right.is_empty(),
            });
            for (branch, &symbol) in (1..).zip(&production.right) {
                let is_tail = shape == Shape::Loop && branch == production.right.len();
                items.push(match symbol {
                    Symbol::Terminal(terminal) => {
                        is_held[terminal.index()] = true;
                        Item::Terminal(terminal)
                    }
                    Symbol::Nonterminal(id) if is_tail && id == production.left => Item::Again(id),
                    Symbol::Nonterminal(id) => Item::Nonterminal(id),
                });
            }
            items.push(Item::End);
        }
        let mut extras: Vec<_> = (0..is_held.len())
            .map(|index| TerminalId(index as u16))
            .collect();
        extras.sort_by_key(|terminal| is_held[terminal.index()]);
        let kinds = grammar
            .terminals
            .iter()
            .map(|terminal| match &terminal.spelling {
                Spelling::Fixed(text) | Spelling::CaseBlind(text) => Kind {
                    hash: hashes(text).1,
                    has_line_end: text.contains(&b'\n'),
                },
                &Spelling::Open(class) => Kind {
                    hash: hash(class as u32, terminal.role as u32),
                    has_line_end: true,
                },
            });
        Language {
            grammar,
            has_statistics: builtin.or(users).is_some(),
            statistics: (builtin.or(users).unwrap_or_default(), builtin.and(users)),
            salt: grammar.fingerprint(),
            items,
            alternatives: (grammar.nonterminals.iter())
                .map(|it| Alternatives {
                    first: it.productions.start,
                    count: it.productions.len() as u16,
                    column: it.column,
                    is_loop: it.shape == Shape::Loop,
                })
                .collect(),
            bodies,
            kinds: kinds.collect(),
            extras,
        }
    }

    /// The [`Fact::Key`](crate::fact::Fact) of a terminal. A nonterminal's is its number, salted.
    #[inline(always)]
    pub fn key(&self, terminal: TerminalId) -> u32 {
        self.salt.wrapping_sub(1 + u32::from(terminal.0))
    }
}

fn is_bracket(grammar: &Grammar, right: &[Symbol]) -> bool {
    let is_mark = |symbol: &&Symbol| match **symbol {
        Symbol::Terminal(id) => matches!(grammar.terminal(id).spelling, Spelling::Fixed(_)),
        Symbol::Nonterminal(_) => false,
    };
    // The closer may be followed by the rest of a loop.
    let closers = right.iter().skip(2).rev().take(2);
    right.first().is_some_and(|first| is_mark(&first)) && closers.filter(is_mark).count() > 0
}
