//! The one walk over a tree, for both directions: left to right, with an explicit stack.
//!
//! With `mix`, the engine prices each choice, from the path contexts of Tarhio's "On Compression of
//! Parse Trees" (section 3) together with left siblings, earlier tokens, labels and matches.

use synz_coder::{Corrupt, Part, reduce};
use synz_grammar::{Column, NonterminalId, ProductionId, Role, Spelling, TerminalId};
use synz_model::{Chooser, Frame, Site, TOO_DEEP, budget};

use crate::fact::{Fact, Facts};
use crate::language::{Alternatives, Item};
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

impl Node {
    /// The sites down to its present one.
    #[inline(always)]
    fn sites(&self) -> u64 {
        self.path << SITE_BITS ^ u64::from(self.next)
    }

    /// Sets the facts of a path that ends here, in a grammar with this salt.
    #[inline(always)]
    fn publish(&self, facts: &mut Facts, salt: u32) {
        let path = self.sites();
        let fold = |path: u64| (path.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32 ^ salt;
        facts[Fact::Site] = self.next.wrapping_add(salt);
        facts[Fact::Path2] = fold(path % (1 << (2 * SITE_BITS)));
        facts[Fact::Path3] = fold(path % (1 << (3 * SITE_BITS)));
        facts[Fact::Path5] = fold(path);
        (facts[Fact::Head], facts[Fact::Round]) = (self.head, self.round.into());
    }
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
    /// The innermost node of the path, and the others. The first stands above the root.
    inner: Node,
    outer: Vec<Node>,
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
            inner: Node::default(),
            outer: Vec::new(),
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
            match item {
                Item::End => {
                    self.scopes.close(self.model.facts(), self.outer.len() + 1);
                    self.leave();
                }
                _ if budget == 0 => return Err(Corrupt("a tree is too large for its text")),
                Item::Terminal(terminal) => {
                    budget -= 1;
                    self.token(terminal)?;
                    self.io.coder.check()?;
                }
                Item::Nonterminal(nonterminal) | Item::Again(nonterminal) => {
                    budget -= 1;
                    self.enter(nonterminal, matches!(item, Item::Again(_)))?;
                }
            }
            if self.outer.is_empty() {
                break;
            }
            item = language.items[self.inner.next as usize];
            self.inner.next += 1;
            if let Some(frame) = self.frames.last_mut() {
                frame.branch = frame.branch.wrapping_add(1);
            }
        }
        self.model.finish(&mut self.io)?;
        self.io.coder.charge(Part::Header);
        self.io.coder.check()
    }

    /// The nodes on the path.
    #[inline(always)]
    fn depth(&self) -> usize {
        self.outer.len() + 1
    }

    #[inline(always)]
    fn leave(&mut self) {
        self.inner = self.outer.pop().unwrap_or_default();
        self.frames.pop();
        self.begun = self.begun.min(self.depth());
    }

    /// Codes a node's production, and steps into it. A loop's next round replaces the last one.
    #[inline(always)]
    fn enter(&mut self, nonterminal: NonterminalId, is_next_round: bool) -> Result<(), Corrupt> {
        if is_next_round {
            self.scopes.close(self.model.facts(), self.outer.len() + 1);
        }
        let language = self.io.language;
        let about = language.alternatives[nonterminal.index()];
        if about.column == Column::Field {
            self.scopes.field(self.model.facts());
        }
        let production = self.choose(nonterminal, about, is_next_round)?;
        self.io.page.note_production(production);

        let body = language.bodies[production.index()];
        if body.is_empty {
            if is_next_round {
                self.leave();
            }
            return Ok(());
        }
        if is_next_round {
            self.frames.pop();
            self.begun = self.begun.min(self.outer.len());
            // A bracket in the last round does not enclose this one.
            let (node, around) = (
                &mut self.inner,
                self.outer.last().copied().unwrap_or_default(),
            );
            (node.round, node.head, node.bracket) =
                ((node.round + 1).min(15), around.head, around.bracket);
        } else {
            if self.outer.len() == self.outer.capacity() && 2 * self.stacks() > self.memory {
                return Err(TOO_DEEP);
            }
            self.outer.push(self.inner);
            self.inner.path = self.inner.sites();
            self.inner.round *= u8::from(!about.is_loop);
        }
        let node = &mut self.inner;
        (node.next, node.is_rule, node.opens) = (body.first, body.is_rule, body.is_bracket);
        if body.is_bracket {
            (node.head, node.round) = (self.model.facts()[Fact::Name1], 0);
        }
        if self.chooser.is_some() {
            self.frames.push(Frame {
                production,
                branch: 0,
            });
        }
        if about.column == Column::Row {
            self.scopes.row(self.model.facts(), self.outer.len() + 1);
        }
        Ok(())
    }

    fn stacks(&self) -> usize {
        size_of_val(&self.outer[..]) + size_of_val(&self.frames[..]) + self.scopes.memory()
    }

    #[inline(always)]
    fn choose(
        &mut self,
        nonterminal: NonterminalId,
        Alternatives { first, count, .. }: Alternatives,
        is_next_round: bool,
    ) -> Result<ProductionId, Corrupt> {
        let actual = self.io.page.next_production();
        if count <= 1 && self.chooser.is_none() {
            return Ok(ProductionId(first));
        }
        let number = Number {
            value: actual.map_or(0, |production| u32::from(production.0 - first)),
            count: count.into(),
        };
        self.io.coder.charge(Part::Tree);
        let chosen = match self.chooser {
            Some(_) => self.ask_chooser(nonterminal, first, number)?,
            None => {
                let (depth, salt) = (
                    self.depth() - usize::from(is_next_round),
                    self.io.language.salt,
                );
                let key = salt.wrapping_add(nonterminal.0.into());
                let slot = key
                    .wrapping_add((depth as u32) << 16)
                    .wrapping_mul(0x9E37_79B1);
                let siblings = &mut self.choices.siblings[reduce(slot, SIBLINGS)];
                let publish = |facts: &mut Facts| {
                    self.inner.publish(facts, salt);
                    (facts[Fact::Key], facts[Fact::Siblings]) = (key, (*siblings).into());
                };
                let chosen =
                    (self.model.symbols).choice(self.io.coder, (key, first), number, publish);
                *siblings = *siblings << 8 | (chosen + 1) as u16 & 0xff;
                chosen
            }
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

    /// Has a back end other than `mix` code the choice.
    #[inline(never)]
    fn ask_chooser(
        &mut self,
        nonterminal: NonterminalId,
        first: u16,
        number: Number,
    ) -> Result<u32, Corrupt> {
        let site = Site {
            grammar: self.io.language.grammar,
            nonterminal,
            path: &self.frames,
        };
        let chosen = match &mut self.chooser {
            Some(chooser) => chooser.choose(self.io.coder, &site, number.value as usize)?,
            None => 0,
        };
        if chosen >= number.count as usize {
            return Err(Corrupt("a tree does not fit its grammar"));
        }
        let value = chosen as u32;
        if number.count > 1 {
            self.model
                .symbols
                .note_choice(first, Number { value, ..number });
        }
        Ok(value)
    }

    #[inline(always)]
    fn token(&mut self, terminal: TerminalId) -> Result<(), Corrupt> {
        let (language, depth) = (self.io.language, self.depth());
        self.inner.publish(self.model.facts(), language.salt);
        let begun = self.outer.get(self.begun - 1).unwrap_or(&self.inner);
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
                .token(self.model.facts(), about.role, text, depth);
        }
        if let Some(chooser) = self.chooser.as_mut().filter(|_| is_open) {
            chooser.observe(
                terminal,
                spelled.map_or(&[], |it| self.model.speller.text(it)),
            );
        }

        // A rule begins on the line of its first token; a loop or an option belongs to its rule.
        let mut indent = anchor.indent;
        let mut begin = |node: &mut Node| {
            indent = if node.is_rule {
                self.model.layout.indent()
            } else {
                indent
            };
            node.indent = indent;
            if std::mem::take(&mut node.opens) {
                node.bracket = self.io.page.column().min(255) as u8;
            }
        };
        if self.begun < depth {
            self.outer[self.begun..].iter_mut().for_each(&mut begin);
            begin(&mut self.inner);
        }
        self.begun = depth;
        Ok(())
    }
}
