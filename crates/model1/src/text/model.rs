//! The model of one block: a token's text, then the layout and extras before it, then its case.

use std::ops::Range;

use synz_coder::{AdaptiveBit, Coder, Corrupt, Part, hash};
use synz_grammar::Token;
use synz_grammar::{Class, Role, Spelling, TerminalId};

use super::case::Casing;
use super::dialect::Dialect;
use super::engine::Engine;
use super::facts::{Fact, Facts};
use super::finder::Finder;
use super::forecast::Forecast;
use super::gate::Gates;
use super::layout::{Anchor, Layout};
use super::lexicon::WordId;
use super::page::Page;
use super::recent::Recent;
use super::recipe::Recipe;
use super::slots::Slots;
use super::spell::Speller;
use super::step::{Blank, Ending};
use super::symbols::{Detail, Symbols};
use super::trail::Trail;
use super::words::{Request, Words};

/// A token's text, if it is probably known already.
#[derive(Clone, Copy)]
pub enum Expectation<'t> {
    None,
    /// The word that the token echoes.
    Word(WordId),
    /// What the back end has coded with the tree.
    Text(&'t [u8]),
}

/// The text of an open token.
#[derive(Clone)]
pub struct Coded {
    pub word: WordId,
    /// A hash of it.
    pub symbol: u32,
    /// Where it is in the lexicon. That stays true if the word's number is given to another.
    range: Range<usize>,
    after_last_use: u32,
}

pub struct Model<'a> {
    pub symbols: Symbols<'a>,
    words: Words<'a>,
    layout: Layout,
    casing: Casing,
    recent: Recent,
    /// Whether an expected word, and an expected text, are right.
    expectations: [AdaptiveBit; 2],
}

impl<'a> Model<'a> {
    pub fn new(recipe: Recipe, total_len: usize) -> Model<'a> {
        let engine = Engine::new(recipe, recipe.ingredients().histories.entries(total_len));
        let recipe = recipe.ingredients();
        let entries = |table: super::recipe::Extent| table.entries(total_len);
        let finder = |orders| Finder::new(entries(recipe.matches), orders);
        let speller = Speller::new(finder(recipe.byte_orders), entries(recipe.gates), recipe);
        Model {
            symbols: Symbols {
                engine,
                gates: Gates::new(entries(recipe.gates), recipe.patience),
                trail: Trail::new(finder(recipe.token_orders), recipe.is_thorough, total_len),
            },
            words: Words::new(
                Slots::new(entries(recipe.slots)),
                speller,
                recipe.guessing,
                total_len,
            ),
            layout: Layout::new(),
            casing: Casing::new(),
            recent: Recent::new(),
            expectations: [
                AdaptiveBit::expecting(65_400, 200),
                AdaptiveBit::expecting(u16::MAX, 1000),
            ],
        }
    }

    #[inline(always)]
    pub fn facts(&mut self) -> &mut Facts {
        &mut self.symbols.engine.facts
    }

    /// The indentation of the present line.
    pub fn indent(&self) -> Blank {
        self.layout.indent
    }

    pub fn text(&self, coded: &Coded) -> &[u8] {
        &self.words.lexicon.bytes[coded.range.clone()]
    }

    /// Takes the dialect's knowledge to code a text with; a second call gives it back.
    pub fn exchange(&mut self, dialect: &mut Dialect<'a>) {
        std::mem::swap(&mut self.symbols.engine.knowledge, &mut dialect.knowledge);
        self.words.vocabulary = dialect.vocabulary;
        self.layout.begin_text();
    }

    /// Codes the next token of the derivation, and all between it and the one before. The facts of
    /// the tree are already set. Returns its text if it is open.
    #[inline]
    pub fn token(
        &mut self,
        coder: &mut Coder,
        page: &mut Page,
        dialect: &Dialect,
        terminal: TerminalId,
        anchor: Anchor,
        expectation: Expectation,
    ) -> Result<Option<Coded>, Corrupt> {
        let token = Token {
            terminal,
            ..page.next_token()
        };
        let about = dialect.grammar.terminal(terminal);
        self.facts()[Fact::Key] = terminal.0.into();
        let (coded, symbol, width) = match &about.spelling {
            Spelling::Fixed(text) | Spelling::CaseBlind(text) => {
                (None, hash(terminal.0.into(), 0), text.len())
            }
            &Spelling::Open(class) => {
                let is_name = class == Class::Name || about.role != Role::Plain;
                coder.charge(if is_name { Part::Names } else { part_of(class) });
                self.facts()[Fact::Class] = class as u32;
                let forecasts = self.symbols.trail.expect_word(terminal);
                let coded = self.word(coder, page, token, class, forecasts, expectation)?;
                let (symbol, width) = (coded.symbol, coded.range.len());
                (Some(coded), symbol, width)
            }
        };
        coder.charge_span(token.start..token.end);
        if width == 0 {
            page.mark(terminal, page.at(), false);
            return Ok(coded);
        }

        self.symbols.trail.foresee(symbol);
        self.facts()[Fact::Current] = symbol;
        let is_missing = !coder.is_decoding() && token.is_missing();
        let ending = self.gap(coder, page, dialect, (token, is_missing), width, anchor)?;
        let start = page.at();
        if ending != Ending::Missing {
            self.put(coder, page, token, &about.spelling, coded.as_ref())?;
        } else if coded.is_some() {
            return Err(Corrupt("a token is both spelled and missing"));
        }
        page.mark(terminal, start, false);

        let facts = &mut self.symbols.engine.facts;
        self.recent
            .push(facts, terminal, symbol, self.layout.has_broken);
        let (word, after_last_use) = coded.as_ref().map_or((WordId::NONE, 0), |coded| {
            self.recent
                .push_word(facts, &mut self.words.lexicon, coded.word);
            (coded.word, coded.after_last_use)
        });
        self.symbols
            .trail
            .push(symbol, terminal, word, after_last_use);
        if self.symbols.trail.is_kept() {
            let ahead = self.symbols.trail.words_ahead();
            ahead.for_each(|word| self.words.lexicon.prefetch(word));
        }
        Ok(coded)
    }

    /// Codes what follows the last token.
    pub fn finish(
        &mut self,
        coder: &mut Coder,
        page: &mut Page,
        dialect: &Dialect,
    ) -> Result<(), Corrupt> {
        let facts = self.facts();
        (facts[Fact::Key], facts[Fact::Current]) = (u32::MAX, 0);
        let end = page.next_token();
        self.gap(coder, page, dialect, (end, false), 0, Anchor::default())
            .map(drop)
    }

    #[inline]
    fn word(
        &mut self,
        coder: &mut Coder,
        page: &Page,
        token: Token,
        class: Class,
        forecasts: [Forecast; 2],
        expectation: Expectation,
    ) -> Result<Coded, Corrupt> {
        let Symbols {
            engine,
            gates,
            trail,
        } = &mut self.symbols;
        let (words, text, now) = (&mut self.words, page.text(token), trail.now());
        let [is_echo, is_foretold] = &mut self.expectations;
        let word = match expectation {
            Expectation::Word(word) if is_echo.code(coder, words.lexicon.text(word) == text) => {
                word
            }
            Expectation::Text(told) if is_foretold.code(coder, told == text) => {
                words.lexicon.add(told)
            }
            _ => {
                engine.facts[Fact::Trust] = trail.trust();
                let (offset, column, room) = (token.start, self.layout.column, page.room());
                let request = Request {
                    text,
                    class,
                    forecasts,
                    offset,
                    column,
                    room,
                    now,
                };
                words.code(engine, gates, coder, &request)?
            }
        };
        let after_last_use = words.note_use(engine, word, now);
        let entry = &words.lexicon[word];
        Ok(Coded {
            word,
            symbol: entry.folded,
            range: entry.range(),
            after_last_use,
        })
    }

    #[inline(always)]
    fn gap(
        &mut self,
        coder: &mut Coder,
        page: &mut Page,
        dialect: &Dialect,
        token: (Token, bool),
        width: usize,
        anchor: Anchor,
    ) -> Result<Ending, Corrupt> {
        self.layout.begin_gap();
        self.facts()[Fact::Anchor] = anchor.site;
        loop {
            coder.charge(Part::Layout);
            let ending = self
                .layout
                .code(&mut self.symbols, coder, page, token, width, anchor)?;
            if ending != Ending::Extra {
                self.layout.end_gap(&mut self.symbols);
                return Ok(ending);
            }
            let extra = page.layout_before(token.0).1.unwrap_or(token.0);
            self.extra(coder, page, dialect, extra)?;
        }
    }

    /// Codes a comment, or a token that recovery skipped.
    fn extra(
        &mut self,
        coder: &mut Coder,
        page: &mut Page,
        dialect: &Dialect,
        extra: Token,
    ) -> Result<(), Corrupt> {
        let place = dialect
            .extras
            .iter()
            .position(|&terminal| terminal == extra.terminal);
        let place = (place.unwrap_or(0) as u32, dialect.extras.len() as u32);
        let place = self
            .symbols
            .detail(coder, Detail::ExtraTerminal, place, Forecast::NONE);
        let &terminal = dialect
            .extras
            .get(place as usize)
            .ok_or(Corrupt("a grammar has no tokens"))?;
        let extra = Token { terminal, ..extra };
        let spelling = &dialect.grammar.terminal(extra.terminal).spelling;

        // The extra stands in for the token whose gap it is in, for as long as it is coded.
        const DISPLACED: [Fact; 4] = [Fact::Key, Fact::Site, Fact::Path2, Fact::Path3];
        let facts = self.facts();
        let displaced = DISPLACED.map(|fact| facts[fact]);
        for fact in DISPLACED {
            facts[fact] = hash(extra.terminal.0.into(), 1);
        }
        let coded = match *spelling {
            Spelling::Open(class) => {
                coder.charge(part_of(class));
                self.facts()[Fact::Class] = 4 + class as u32;
                let none = Forecast {
                    value: WordId::NONE.0,
                    strength: 0,
                };
                Some(self.word(coder, page, extra, class, [none; 2], Expectation::None)?)
            }
            _ => None,
        };
        let start = page.at();
        self.put(coder, page, extra, spelling, coded.as_ref())?;
        coder.charge_span(extra.start..extra.end);
        if page.at() == start {
            return Err(Corrupt("a comment is empty"));
        }
        page.mark(extra.terminal, start, true);

        let facts = &mut self.symbols.engine.facts;
        if !matches!(spelling, Spelling::Open(Class::Prose | Class::String)) {
            let symbol = coded.map_or(hash(extra.terminal.0.into(), 0), |coded| coded.symbol);
            self.recent.push(facts, extra.terminal, symbol, false);
        }
        for (fact, value) in DISPLACED.into_iter().zip(displaced) {
            facts[fact] = value;
        }
        coder.check()
    }

    /// Writes a token's text, coding its letter case if it is a keyword.
    #[inline(always)]
    fn put(
        &mut self,
        coder: &mut Coder,
        page: &mut Page,
        token: Token,
        spelling: &Spelling,
        coded: Option<&Coded>,
    ) -> Result<(), Corrupt> {
        let text = match spelling {
            Spelling::Fixed(text) => text,
            Spelling::CaseBlind(lower) => {
                coder.charge(Part::Names);
                self.casing
                    .code(&mut self.symbols, coder, lower, page.text(token))
            }
            Spelling::Open(_) => coded.map_or(&[][..], |coded| {
                &self.words.lexicon.bytes[coded.range.clone()]
            }),
        };
        self.layout.pass(text);
        page.put(text)
    }
}

fn part_of(class: Class) -> Part {
    match class {
        Class::Name => Part::Names,
        Class::Number | Class::String => Part::Literals,
        Class::Prose => Part::Prose,
    }
}
