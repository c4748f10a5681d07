//! The one walk over a tree, for both directions: left to right, with an explicit stack.
//!
//! With `mix`, the engine prices each choice, from the path contexts of Tarhio's "On Compression of
//! Parse Trees" (section 3) together with left siblings, earlier tokens, labels and matches.

use synz_coder::{Corrupt, Part, hash, reduce};
use synz_grammar::{Column, NonterminalId, ProductionId, Role, Shape, Spelling, TerminalId};
use synz_model::{Chooser, Frame, Site, TOO_DEEP, budget};

use crate::fact::Fact;
use crate::language::Item;
use crate::layout::{Anchor, Blank};
use crate::model::{Io, Model};
use crate::scopes::Scopes;
use crate::spell::Expectation;
use crate::symbols::Number;

/// The bits that a site has in a path. A larger grammar's sites overlap their neighbours there.
const SITE_BITS: u32 = 13;
const SIBLINGS: usize = 1024;

/// A node on the path from the root.
#[derive(Debug, Clone, Copy, Default)]
struct Node {
    /// The sites above it, the nearest lowest.
    path: u64,
    /// The index of its next item.
    next: u32,
    head: u32,
    /// The indentation of the line on which it began.
    indent: Blank,
    /// The column after the innermost open bracket.
    bracket: u8,
    round: u8,
    is_rule: bool,
    /// Whether its next token is a bracket that opens.
    opens: bool,
}

/// What is remembered of earlier choices, from one text to the next.
pub struct Choices {
    /// For a nonterminal and a depth, its last two alternatives.
    siblings: [u16; SIBLINGS],
    /// The last significant productions, a byte each.
    recent: u64,
}

impl Choices {
    pub fn new() -> Choices {
        Choices {
            siblings: [0; SIBLINGS],
            recent: 0,
        }
    }
}

pub struct Walk<'w, 'c, 't, 'p> {
    model: &'w mut Model<'p>,
    choices: &'w mut Choices,
    io: Io<'w, 'c, 't, 'p>,
    /// `None` stands for `mix`.
    chooser: Option<&'w mut dyn Chooser>,
    /// The most bytes that the stacks may take.
    memory: usize,
    /// The first stands above the root.
    nodes: Vec<Node>,
    /// The path as a chooser sees it, kept only for one.
    frames: Vec<Frame>,
    /// How many nodes have had a token.
    begun: usize,
    scopes: Scopes,
}

impl<'w, 'c, 't, 'p> Walk<'w, 'c, 't, 'p> {
    pub fn new(
        model: &'w mut Model<'p>,
        choices: &'w mut Choices,
        io: Io<'w, 'c, 't, 'p>,
        chooser: Option<&'w mut dyn Chooser>,
        memory: usize,
    ) -> Self {
        Walk {
            model,
            choices,
            io,
            chooser,
            memory,
            nodes: vec![Node::default()],
            frames: Vec::new(),
            begun: 1,
            scopes: Scopes::default(),
        }
    }

    pub fn run(mut self) -> Result<(), Corrupt> {
        let language = self.io.language;
        self.model.begin_text(language);
        self.scopes.publish(self.model.facts());
        let mut budget = budget(self.io.page.room());
        let mut item = Item::Nonterminal(language.grammar.start);
        loop {
            budget = match item {
                Item::End => budget,
                _ => budget
                    .checked_sub(1)
                    .ok_or(Corrupt("a tree is too large for its text"))?,
            };
            match item {
                Item::Terminal(terminal) => self.token(terminal)?,
                Item::Nonterminal(nonterminal) | Item::Again(nonterminal) => {
                    self.enter(nonterminal, matches!(item, Item::Again(_)))?;
                }
                Item::End => {
                    self.scopes.close(self.model.facts(), self.nodes.len());
                    self.leave();
                }
            }
            self.io.coder.check()?;
            let [_, .., node] = &mut self.nodes[..] else {
                break;
            };
            item = language.items[node.next as usize];
            node.next += 1;
            if let Some(frame) = self.frames.last_mut() {
                frame.branch = frame.branch.wrapping_add(1);
            }
        }
        self.model.finish(&mut self.io)?;
        self.io.coder.charge(Part::Header);
        self.io.coder.check()
    }

    #[inline(always)]
    fn innermost(&self) -> Node {
        self.nodes.last().copied().unwrap_or_default()
    }

    #[inline(always)]
    fn leave(&mut self) {
        self.nodes.pop();
        self.frames.pop();
        self.begun = self.begun.min(self.nodes.len());
    }

    /// Sets the facts of the path, whose innermost node is `node`.
    #[inline(always)]
    fn publish(&mut self, node: Node) {
        let (facts, salt) = (self.model.facts(), self.io.language.salt);
        let path = node.path << SITE_BITS ^ u64::from(node.next);
        let fold = |path: u64| (path.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32 ^ salt;
        facts[Fact::Site] = node.next.wrapping_add(salt);
        facts[Fact::Path2] = fold(path % (1 << (2 * SITE_BITS)));
        facts[Fact::Path3] = fold(path % (1 << (3 * SITE_BITS)));
        facts[Fact::Path5] = fold(path);
        (facts[Fact::Head], facts[Fact::Round]) = (node.head, node.round.into());
    }

    /// Codes a node's production, and steps into it. A loop's next round replaces the last one.
    #[inline(always)]
    fn enter(&mut self, nonterminal: NonterminalId, is_next_round: bool) -> Result<(), Corrupt> {
        if is_next_round {
            self.scopes.close(self.model.facts(), self.nodes.len());
        }
        let (language, parent) = (self.io.language, self.innermost());
        let about = language.grammar.nonterminal(nonterminal);
        if about.column == Column::Field {
            self.scopes.field(self.model.facts());
        }
        let production = self.choose(nonterminal, parent, is_next_round)?;
        self.io.page.note_production(production);

        let body = language.bodies[production.index()];
        let mut node = Node {
            next: body.first,
            is_rule: body.is_rule,
            opens: body.is_bracket,
            ..parent
        };
        if is_next_round {
            node.round = (node.round + 1).min(15);
            self.leave();
            // A bracket in the last round does not enclose this one.
            (node.head, node.bracket) = (self.innermost().head, self.innermost().bracket);
        } else {
            node.path = parent.path << SITE_BITS ^ u64::from(parent.next);
            node.round = if about.shape == Shape::Loop {
                0
            } else {
                node.round
            };
        }
        if language.items[body.first as usize] == Item::End {
            return Ok(());
        }
        if body.is_bracket {
            (node.head, node.round) = (self.model.facts()[Fact::Name1], 0);
        }
        if self.nodes.len() == self.nodes.capacity() && 2 * self.stacks() > self.memory {
            return Err(TOO_DEEP);
        }
        self.nodes.push(node);
        if self.chooser.is_some() {
            self.frames.push(Frame {
                production,
                branch: 0,
            });
        }
        if about.column == Column::Row {
            self.scopes.row(self.model.facts(), self.nodes.len());
        }
        Ok(())
    }

    fn stacks(&self) -> usize {
        size_of_val(&self.nodes[..]) + size_of_val(&self.frames[..]) + self.scopes.memory()
    }

    #[inline(always)]
    fn choose(
        &mut self,
        nonterminal: NonterminalId,
        parent: Node,
        is_next_round: bool,
    ) -> Result<ProductionId, Corrupt> {
        let grammar = self.io.language.grammar;
        let productions = &grammar.nonterminal(nonterminal).productions;
        let (first, count) = (productions.start, productions.len() as u32);
        let actual = self.io.page.next_production();
        let value = actual.map_or(0, |production| u32::from(production.0 - first));
        self.io.coder.charge(Part::Tree);
        let chosen = match &mut self.chooser {
            Some(chooser) => {
                let site = Site {
                    grammar,
                    nonterminal,
                    path: &self.frames,
                };
                let chosen = chooser.choose(self.io.coder, &site, value as usize)?;
                if chosen >= productions.len() {
                    return Err(Corrupt("a tree does not fit its grammar"));
                }
                let value = chosen as u32;
                if count > 1 {
                    self.model
                        .symbols
                        .note_choice(first, Number { value, count });
                }
                value
            }
            None if count > 1 => {
                self.publish(parent);
                let depth = self.nodes.len() - usize::from(is_next_round);
                let key = self.io.language.salt.wrapping_add(nonterminal.0.into());
                let siblings =
                    &mut self.choices.siblings[reduce(hash(key, depth as u32), SIBLINGS)];
                let facts = self.model.facts();
                (facts[Fact::Key], facts[Fact::Siblings]) = (key, (*siblings).into());
                let chosen =
                    self.model
                        .symbols
                        .choice(self.io.coder, first, Number { value, count });
                *siblings = *siblings << 8 | (chosen + 1) as u16 & 0xff;
                chosen
            }
            None => 0,
        };
        let production = ProductionId(first + chosen as u16);
        if count > 1 {
            self.io.coder.charge_choice(nonterminal.index());
            let (recent, facts) = (&mut self.choices.recent, self.model.facts());
            *recent = *recent << 8 ^ u64::from(production.0);
            facts[Fact::Choices3] = *recent as u32 & 0xff_ffff;
            facts[Fact::Choices8] = (recent.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32;
        }
        Ok(production)
    }

    #[inline(always)]
    fn token(&mut self, terminal: TerminalId) -> Result<(), Corrupt> {
        self.publish(self.innermost());
        let (language, begun) = (self.io.language, self.nodes[self.begun - 1]);
        let anchor = Anchor {
            indent: begun.indent,
            bracket: begun.bracket,
            site: begun.next.wrapping_add(language.salt),
        };
        let about = language.grammar.terminal(terminal);
        let is_open = matches!(about.spelling, Spelling::Open(_));
        let chooser = self.chooser.as_mut().filter(|_| is_open);
        let expectation = match chooser.and_then(|chooser| chooser.foretell(terminal)) {
            Some(text) => Expectation::Text(text),
            None if about.role == Role::Echo => self
                .scopes
                .label()
                .map_or(Expectation::None, Expectation::Word),
            None => Expectation::None,
        };

        let spelled = self
            .model
            .token(&mut self.io, terminal, anchor, expectation)?;
        if let Some(spelled) = spelled {
            let text = (spelled.word, spelled.folded);
            self.scopes
                .token(self.model.facts(), about.role, text, self.nodes.len());
        }
        if let Some(chooser) = self.chooser.as_mut().filter(|_| is_open) {
            chooser.observe(
                terminal,
                spelled.map_or(&[], |it| self.model.speller.text(it)),
            );
        }

        // A rule begins on the line of its first token; a loop or an option belongs to its rule.
        let mut indent = begun.indent;
        for node in &mut self.nodes[self.begun..] {
            indent = if node.is_rule {
                self.model.layout.indent()
            } else {
                indent
            };
            node.indent = indent;
            if std::mem::take(&mut node.opens) {
                node.bracket = self.io.page.column().min(255) as u8;
            }
        }
        self.begun = self.nodes.len();
        Ok(())
    }
}
