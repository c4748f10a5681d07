//! The one walk over a tree, for both directions: left to right, with an explicit stack.

use synz_coder::{Coder, Corrupt, Part};
use synz_grammar::{
    Grammar, NonterminalId, ProductionId, Role, Shape, Spelling, Symbol, TerminalId,
};
use synz_model::{Chooser, Frame, Site, TOO_DEEP, budget};

use super::mix::{TreeFacts, publish_path};
use super::scopes::Scopes;
use crate::text::{Anchor, Blank, Dialect, Expectation, Fact, Model, Page};

/// What a node hands down to those below it.
#[derive(Clone, Copy, Default)]
struct Heritage {
    head: u32,
    round: u8,
    /// The indentation of the line on which it began.
    indent: Blank,
}

pub struct Walk<'w, 'a, 'c, 't> {
    pub model: &'w mut Model<'a>,
    pub tree_facts: &'w mut TreeFacts,
    pub dialect: &'w Dialect<'a>,
    /// `None` stands for `mix`.
    pub chooser: Option<&'w mut dyn Chooser>,
    pub coder: &'w mut Coder<'c>,
    pub page: &'w mut Page<'t>,
    /// The productions that are still to be encoded; empty when decoding.
    pub productions: &'t [ProductionId],
    /// The most bytes that the stacks may take.
    pub memory: usize,
}

/// Where the walk is.
struct Position {
    path: Vec<Frame>,
    /// One for each frame of the path.
    heritage: Vec<Heritage>,
    /// How many frames of the path have had a token.
    begun: usize,
    scopes: Scopes,
}

impl Position {
    fn memory(&self) -> usize {
        self.path.len() * (size_of::<Frame>() + size_of::<Heritage>()) + self.scopes.memory()
    }

    #[inline(always)]
    fn pop(&mut self) {
        self.path.pop();
        self.heritage.pop();
        self.begun = self.begun.min(self.path.len());
    }
}

impl Walk<'_, '_, '_, '_> {
    pub fn run(mut self) -> Result<(), Corrupt> {
        let grammar = self.dialect.grammar;
        let scopes = Scopes::new(self.model.facts());
        let mut at = Position {
            path: Vec::new(),
            heritage: Vec::new(),
            begun: 0,
            scopes,
        };
        let mut budget = budget(self.page.total()) - 1;
        self.enter(&mut at, grammar.start, false)?;

        while let Some(frame) = at.path.last_mut() {
            let production = grammar.production(frame.production);
            let Some(&symbol) = production.right.get(usize::from(frame.branch)) else {
                at.scopes.close(self.model.facts(), at.path.len());
                at.pop();
                continue;
            };
            frame.branch += 1;
            budget = budget
                .checked_sub(1)
                .ok_or(Corrupt("a tree is too large for its text"))?;
            match symbol {
                Symbol::Terminal(terminal) => self.token(&mut at, terminal)?,
                Symbol::Nonterminal(nonterminal) => {
                    let is_next_round = nonterminal == production.left
                        && usize::from(frame.branch) == production.right.len()
                        && grammar.nonterminal(nonterminal).shape == Shape::Loop;
                    self.enter(&mut at, nonterminal, is_next_round)?;
                }
            }
            self.coder.check()?;
        }
        self.model.finish(self.coder, self.page, self.dialect)?;
        self.coder.charge(Part::Header);
        self.coder.check()
    }

    #[inline(always)]
    fn publish(&mut self, at: &Position) {
        let facts = self.model.facts();
        publish_path(facts, &at.path);
        let Heritage { head, round, .. } = at.heritage.last().copied().unwrap_or_default();
        (facts[Fact::Head], facts[Fact::Round]) = (head, round.into());
    }

    /// Codes a node's production, and steps into it. A loop's next round replaces the last one.
    #[inline(always)]
    fn enter(
        &mut self,
        at: &mut Position,
        nonterminal: NonterminalId,
        is_next_round: bool,
    ) -> Result<(), Corrupt> {
        let grammar = self.dialect.grammar;
        let about = grammar.nonterminal(nonterminal);
        let first = about.productions.start;
        if is_next_round {
            at.scopes.close(self.model.facts(), at.path.len());
        }

        let actual = self
            .productions
            .split_off_first()
            .map_or(0, |production| usize::from(production.0 - first));
        let site = Site {
            grammar,
            nonterminal,
            path: &at.path,
        };
        let is_significant = about.productions.len() > 1;
        self.coder.charge(Part::Tree);
        let chosen = match &mut self.chooser {
            Some(chooser) => {
                let chosen = chooser.choose(self.coder, &site, actual)?;
                if chosen >= about.productions.len() {
                    return Err(Corrupt("a tree does not fit its grammar"));
                }
                if is_significant {
                    self.model.symbols.note_choice(nonterminal, chosen as u32);
                }
                chosen
            }
            None if is_significant => {
                self.publish(at);
                let depth = at.path.len() - usize::from(is_next_round);
                self.tree_facts
                    .choose(self.model, self.coder, &site, depth, actual)
            }
            None => 0,
        };
        let production = ProductionId(first + chosen as u16);
        if is_significant {
            self.coder.charge_choice(nonterminal.index());
            self.tree_facts.push(self.model.facts(), production);
        }
        if let Some(tree) = &mut self.page.tree {
            tree.productions.push(production);
        }

        let mut heritage = at.heritage.last().copied().unwrap_or_default();
        if is_next_round {
            heritage.round = (heritage.round + 1).min(15);
            at.pop();
        } else if about.shape == Shape::Loop {
            heritage.round = 0;
        }
        let right = &grammar.production(production).right;
        if is_bracket(grammar, right) {
            (heritage.head, heritage.round) = (self.model.facts()[Fact::Name1], 0);
        }
        if !right.is_empty() {
            if at.path.len() == at.path.capacity() && 2 * at.memory() > self.memory {
                return Err(TOO_DEEP);
            }
            at.path.push(Frame {
                production,
                branch: 0,
            });
            at.heritage.push(heritage);
        }
        Ok(())
    }

    #[inline(always)]
    fn token(&mut self, at: &mut Position, terminal: TerminalId) -> Result<(), Corrupt> {
        let grammar = self.dialect.grammar;
        self.publish(at);
        let anchor = at
            .begun
            .checked_sub(1)
            .map_or_else(Anchor::default, |innermost| {
                let Frame { production, branch } = at.path[innermost];
                Anchor {
                    indent: at.heritage[innermost].indent,
                    site: u32::from(production.0) << 16 | u32::from(branch),
                }
            });
        let about = grammar.terminal(terminal);
        let is_open = matches!(about.spelling, Spelling::Open(_));
        let foretold = self
            .chooser
            .as_mut()
            .filter(|_| is_open)
            .and_then(|chooser| chooser.foretell(terminal));
        let expectation = match (foretold, about.role) {
            (Some(text), _) => Expectation::Text(text),
            (None, Role::Echo) => at
                .scopes
                .label()
                .map_or(Expectation::None, Expectation::Word),
            (None, _) => Expectation::None,
        };

        if let Some(coded) = self.model.token(
            self.coder,
            self.page,
            self.dialect,
            terminal,
            anchor,
            expectation,
        )? {
            at.scopes.token(
                self.model.facts(),
                about.role,
                (coded.word, coded.symbol),
                at.path.len(),
            );
            if let Some(chooser) = &mut self.chooser {
                chooser.observe(terminal, self.model.text(&coded));
            }
        }

        // A rule begins on the line of its first token; a loop or an option belongs to its rule.
        for depth in at.begun..at.path.len() {
            let left = grammar.production(at.path[depth].production).left;
            at.heritage[depth].indent =
                match (grammar.nonterminal(left).shape, depth.checked_sub(1)) {
                    (Shape::Loop | Shape::Helper, Some(parent)) => at.heritage[parent].indent,
                    _ => self.model.indent(),
                };
        }
        at.begun = at.path.len();
        Ok(())
    }
}

/// Whether a right side opens and closes with fixed tokens, as `"(" Arguments ")"` does.
#[inline(always)]
fn is_bracket(grammar: &Grammar, right: &[Symbol]) -> bool {
    let is_fixed = |symbol| matches!(symbol, Symbol::Terminal(terminal) if matches!(grammar.terminal(terminal).spelling, Spelling::Fixed(_)));
    match *right {
        [first, _, .., last] => {
            is_fixed(first) && (is_fixed(last) || right.len() == 4 && is_fixed(right[2]))
        }
        _ => false,
    }
}
