//! The model of one block, token by token: the layout and extras before a token, then its text.

use synz_coder::{Coder, Corrupt, Part, hash};
use synz_grammar::{Class, Role, Spelling, TerminalId, Token};

use crate::engine::{Bypass, Engine, Forecast};
use crate::fact::{Fact, Facts};
use crate::language::Language;
use crate::layout::{Anchor, Ending, Layout, LetterCase};
use crate::page::Page;
use crate::predict::candidates::Source;
use crate::predict::history::Word;
use crate::predict::partner::Partners;
use crate::predict::place::Places;
use crate::predict::token_match::TokenMatch;
use crate::predict::tokens::Tokens;
use crate::spell::{Expectation, Request, Spelled, Speller};
use crate::symbols::{Detail, Number, Symbols};

pub struct Model<'p> {
    pub symbols: Symbols<'p>,
    pub layout: Layout,
    pub speller: Speller,
    case: LetterCase,
    tokens: Tokens,
    places: Places,
    partners: Partners,
    /// The bytes of the texts before this one.
    done: usize,
}

/// What a token is coded with.
pub struct Io<'w, 'c, 't, 'p> {
    pub coder: &'w mut Coder<'c>,
    pub page: &'w mut Page<'t>,
    pub language: &'w Language<'p>,
}

impl<'p> Model<'p> {
    pub fn new(engine: Engine<'p>, total: usize) -> Model<'p> {
        let settings = engine.settings;
        Model {
            symbols: Symbols {
                engine,
                bypass: Bypass::new(settings.bypass_slots.of(total)),
                matches: TokenMatch::new(settings, total),
            },
            layout: Layout::new(),
            speller: Speller::new(settings, total),
            case: LetterCase::new(),
            tokens: Tokens::new(settings.word_slots.of(total)),
            places: Places::new(settings.place_slots.of(total)),
            partners: Partners::new(settings.record_slots.of(total)),
            done: 0,
        }
    }

    #[inline(always)]
    pub fn facts(&mut self) -> &mut Facts {
        &mut self.symbols.engine.facts
    }

    pub fn begin_text(&mut self, language: &Language<'p>) {
        self.symbols.engine.own = language.statistics;
        self.layout.begin_text();
        self.note_progress(language, 0);
        let facts = self.facts();
        facts.begin_line();
        facts[Fact::Paragraph] = 0;
    }

    #[inline(always)]
    fn note_progress(&mut self, language: &Language, at: u32) {
        let progress = ((self.done + at as usize) >> 5 | 1).ilog2() / 2;
        self.facts()[Fact::Progress] = progress.min(7) + 8 * u32::from(language.has_statistics);
    }

    /// Codes the next token of the derivation, and all between it and the one before. The facts of
    /// the tree are already set. Returns its text if it is open and not missing.
    #[inline(always)]
    pub fn token(
        &mut self,
        io: &mut Io,
        terminal: TerminalId,
        anchor: Anchor,
        expectation: Expectation,
    ) -> Result<Option<Spelled>, Corrupt> {
        let token = Token {
            terminal,
            ..io.page.next_token()
        };
        let kind = io.language.kinds[terminal.index()].hash;
        let facts = self.facts();
        (facts[Fact::Key], facts[Fact::Next]) = (io.language.key(terminal), kind);
        let is_missing = !io.coder.is_decoding() && token.is_missing();
        let ending = self.gap(io, (token, is_missing), anchor)?;

        let (start, now) = (io.page.at(), self.symbols.matches.now());
        let spelled = match ending {
            Ending::Missing => None,
            _ => self.text(io, token, false, expectation)?,
        };
        io.page.note_token(terminal, start, false);

        let facts = &mut self.symbols.engine.facts;
        let (word, last_use) = match spelled {
            Some((spelled, last_use)) => (spelled.word, last_use),
            None => {
                self.tokens.push(facts, kind, kind, None);
                if io.language.kinds[terminal.index()].has_line_end && io.page.column() == 0 {
                    facts.begin_line();
                }
                (
                    Word {
                        start: 0,
                        tag: kind as u16,
                    },
                    0,
                )
            }
        };
        self.symbols
            .matches
            .push(terminal, word, if last_use < now { last_use } else { 0 });
        Ok(spelled.map(|(spelled, _)| spelled))
    }

    /// Codes what follows the last token.
    pub fn finish(&mut self, io: &mut Io) -> Result<(), Corrupt> {
        let facts = self.facts();
        (facts[Fact::Key], facts[Fact::Next]) = (io.language.key(TerminalId(u16::MAX)), 0);
        let end = io.page.next_token();
        self.gap(io, (end, false), Anchor::default())?;
        self.done += io.page.at() as usize;
        Ok(())
    }

    #[inline(always)]
    fn gap(
        &mut self,
        io: &mut Io,
        token: (Token, bool),
        anchor: Anchor,
    ) -> Result<Ending, Corrupt> {
        self.facts()[Fact::Anchor] = anchor.site;
        loop {
            io.coder.charge(Part::Layout);
            let ending = self
                .layout
                .code(&mut self.symbols, io.coder, io.page, token, anchor)?;
            if ending != Ending::Extra {
                self.layout.end_gap(&mut self.symbols);
                return Ok(ending);
            }
            let extra = io.page.gap_before(token.0).1;
            self.extra(io, extra.unwrap_or(token.0))?;
        }
    }

    /// Codes a comment, or a token that recovery skipped.
    #[inline(never)]
    fn extra(&mut self, io: &mut Io, extra: Token) -> Result<(), Corrupt> {
        let extras = &io.language.extras;
        let index = extras
            .iter()
            .take(extras.len() * usize::from(!io.coder.is_decoding()));
        let number = Number {
            value: index
                .take_while(|&&terminal| terminal != extra.terminal)
                .count() as u32,
            count: extras.len() as u32,
        };
        self.facts()[Fact::Alignment] = io.language.salt;
        let index =
            (self.symbols).detail(io.coder, Detail::ExtraTerminal, number, [Forecast::NONE; 2]);
        let &terminal = extras
            .get(index as usize)
            .ok_or(Corrupt("a grammar has no tokens"))?;

        // The extra stands in for the token whose gap it is in, for as long as it is coded.
        const DISPLACED: [Fact; 5] = [Fact::Key, Fact::Site, Fact::Path2, Fact::Path3, Fact::Path5];
        let (key, facts) = (io.language.key(terminal), self.facts());
        let displaced = DISPLACED.map(|fact| std::mem::replace(&mut facts[fact], key));
        // A comment before a routine is not like one at the end of a line.
        facts[Fact::Path3] = hash(key, facts[Fact::Gap]);
        facts[Fact::Path5] = hash(facts[Fact::Path3], displaced[1]);
        let start = io.page.at();
        let spelled = self.text(io, Token { terminal, ..extra }, true, Expectation::None)?;
        io.page.note_token(terminal, start, true);
        let facts = &mut self.symbols.engine.facts;
        for (fact, value) in DISPLACED.into_iter().zip(displaced) {
            facts[fact] = value;
        }
        if spelled.is_none() {
            let kind = io.language.kinds[terminal.index()].hash;
            self.tokens.push(facts, kind, kind, None);
        }
        io.coder.check()
    }

    /// Codes a token's text and moves over it. For an open one, it returns the text and the index
    /// of the last token that had it.
    #[inline(always)]
    fn text(
        &mut self,
        io: &mut Io,
        token: Token,
        is_extra: bool,
        expectation: Expectation,
    ) -> Result<Option<(Spelled, u32)>, Corrupt> {
        let mut spelled = None;
        match &io.language.grammar.terminal(token.terminal).spelling {
            Spelling::Fixed(text) if io.language.kinds[token.terminal.index()].has_line_end => {
                io.page.put(text)?;
            }
            Spelling::Fixed(text) => io.page.put_in_line(text)?,
            Spelling::CaseBlind(lower) => {
                io.coder.charge(Part::Names);
                let actual = io.page.text(token);
                io.page
                    .put(self.case.code(&mut self.symbols, io.coder, lower, actual))?;
            }
            &Spelling::Open(class) => {
                spelled = Some(self.open(io, token, class, is_extra, expectation)?)
            }
        }
        io.coder.charge_span(token.start..token.end);
        Ok(spelled)
    }

    #[inline(never)]
    fn open(
        &mut self,
        io: &mut Io,
        token: Token,
        class: Class,
        is_extra: bool,
        expectation: Expectation,
    ) -> Result<(Spelled, u32), Corrupt> {
        let role = io.language.grammar.terminal(token.terminal).role;
        io.coder.charge(match class {
            _ if role != Role::Plain => Part::Names,
            Class::Name => Part::Names,
            Class::Number | Class::String => Part::Literals,
            Class::Prose => Part::Prose,
        });
        self.note_progress(io.language, io.page.at());
        let Symbols {
            engine,
            bypass,
            matches,
        } = &mut self.symbols;
        engine.facts[Fact::Class] = class as u32 + 4 * u32::from(is_extra);
        let facts = &mut engine.facts;
        let found = self.places.find(facts, class, (!is_extra).then_some(role));
        let (key, place, is_field) = (found.key, found.place, found.field.is_some());
        (facts[Fact::Place], facts[Fact::PlaceWord]) = (key, place.text);
        [facts[Fact::Partner], facts[Fact::Partner2]] = match is_field {
            true => self.partners.of(key),
            false => [facts[Fact::Name1], facts[Fact::Name2]],
        };
        let copy = matches.word_before(place.distance.into());
        let [longest, steady] = match is_extra {
            true => Default::default(),
            false => matches.expect_word(token.terminal),
        };
        let sources = [
            longest,
            steady,
            (copy, place.copy_run.into()),
            (place.word(), place.run.into()),
        ];
        let request = Request {
            text: io.page.text(token),
            class,
            is_value: is_field && class != Class::Name,
            is_gradual: place.is_gradual != 0,
            fields: &self.partners.fields,
            expectation,
            sources: sources.map(|(word, strength)| Source { word, strength }),
            tail: io.page.tail(),
            column: io.page.column(),
            room: io.page.room(),
        };
        let spelled = self.speller.code(engine, bypass, io.coder, &request)?;
        if spelled.length == 0 {
            return Err(Corrupt("a token is empty"));
        }
        io.page.put(self.speller.text(spelled))?;

        let (facts, now, mut last_use) = (&mut engine.facts, matches.now(), 0);
        if !is_extra || !matches!(class, Class::Prose | Class::String) {
            let kind = io.language.kinds[token.terminal.index()].hash;
            self.tokens.push(facts, kind, spelled.folded, Some(class));
            last_use = self.tokens.push_word(facts, spelled.folded, now);
        }
        if io.page.column() == 0 {
            facts.begin_line();
        }
        let distance = if last_use == 0 {
            0
        } else {
            now.wrapping_sub(last_use)
        };
        self.places.update(found, spelled, copy, distance);
        if let Some(field) = found.field {
            self.partners
                .update(key, field, spelled.folded, spelled.folded != place.text);
        }
        Ok((spelled, last_use))
    }
}
