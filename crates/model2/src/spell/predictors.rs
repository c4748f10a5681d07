//! The speller's predictors: moving them on over a byte, and asking them about the next. Only those
//! that the network reads are kept.

use synz_grammar::Class;

use super::alphabet::After;
use super::noise::is_digit;
use super::{Request, Speller};
use crate::engine::{Engine, Forecast, Spec, Stage};
use crate::fact::Fact;
use crate::predict::candidates::{FIXED, level};

/// The forecasts of a spelled symbol. Those after the latest match are the first fixed sources' words.
const LONGEST_MATCH: usize = 0;
const PART_MATCH: usize = 1;
const RECORD: usize = 2;
const CANDIDATE: usize = 3;
const LATEST_MATCH: usize = 4;

#[inline(always)]
fn reads<S: Spec>(forecast: usize) -> bool {
    S::FORECASTS >> forecast & 1 == 1
}

impl Speller {
    #[inline(always)]
    pub(super) fn begin_spelling(&mut self, engine: &Engine, request: &Request) {
        let (class, start) = (self.class, self.history.len());
        let after = if class == Class::Number {
            After::Digit
        } else {
            After::Gap
        };
        let token = engine.facts[Fact::Token1];
        let earlier = if class == Class::Prose {
            self.prose
        } else {
            [token, 0, token]
        };
        self.words
            .begin(request.tail, after, class == Class::Name, earlier);
        (self.column, self.has_digit, self.digits, self.marks) = (request.column, false, 0, 0);
        self.matches
            .begin(&self.history, request.sources[0].word.start);
        self.parts.begin();
        self.record
            .begin(request.sources[FIXED - 1].word.start, start);
    }

    #[inline(always)]
    pub(super) fn end_spelling(&mut self) {
        match self.class {
            Class::Prose => {
                self.prose = self.words.earlier_after_space();
                self.end_line();
            }
            Class::Name | Class::String if self.words.length <= 48 => self.parts.end_name(),
            _ => {}
        }
    }

    /// Moves the quick predictors on over a byte, which ends at `end` in the history.
    #[inline(always)]
    pub(super) fn advance<S: Spec>(&mut self, byte: u8, end: u32) {
        self.words.push::<S>(byte);
        if S::STAGE == Stage::Name {
            self.column += 1;
            if reads::<S>(RECORD) || S::FACTS.has(Fact::Above) {
                self.record.update(&self.history, byte, end);
            }
            return;
        }
        if byte == b'\n' {
            self.end_line();
        }
        self.column = if byte == b'\n' { 0 } else { self.column + 1 };
        if reads::<S>(RECORD) || S::FACTS.has(Fact::Above) || S::STAGE != Stage::Text {
            self.record.update(&self.history, byte, end);
        }
        self.has_digit |= byte.is_ascii_digit();
        let is_digit = is_digit(byte);
        self.digits = (self.digits + 1).min(40) * u32::from(is_digit);
        self.marks = (self.marks + u32::from(!is_digit)).min(7);
    }

    /// Drops the candidate and the refused word if they do not have `byte` after `length` others.
    #[inline(always)]
    pub(super) fn follow_words(&mut self, byte: u8, length: u32) {
        if self.candidate.word.start | self.refused == 0 {
            return;
        }
        for start in [&mut self.candidate.word.start, &mut self.refused] {
            *start *= u32::from(self.history.byte(*start + length) == byte);
        }
    }

    /// Moves the slower predictors on over the last byte.
    #[inline(always)]
    pub(super) fn catch_up<S: Spec>(&mut self) {
        let (history, words, byte) = (&self.history, &self.words, self.words.tail as u8);
        self.matches.search(history, byte, reads::<S>(LATEST_MATCH));
        if reads::<S>(PART_MATCH) {
            self.parts.update(history, byte, words.part);
        }
    }

    /// Sets the facts of the next symbol, and asks for its contexts' cache lines.
    #[inline(always)]
    pub(super) fn prepare<S: Spec>(&mut self, engine: &mut Engine) {
        let facts = &mut engine.facts;
        self.words.publish::<S>(facts);
        if S::FACTS.has(Fact::Column) {
            facts[Fact::Column] = (self.column / 4).min(31);
        }
        if S::FACTS.has(Fact::Margin) {
            facts[Fact::Margin] = ((self.width + 6).saturating_sub(self.column) / 2).min(15);
        }
        for (fact, at) in [
            (Fact::Expected1, self.matches.longest.at),
            (Fact::Expected3, self.record.at),
        ] {
            if S::FACTS.has(fact) {
                facts[fact] = self.symbol_at(at);
            }
        }
        if S::FACTS.has(Fact::Above) {
            facts[Fact::Above] = self.record.above(&self.history);
        }
        if S::FACTS.has_either(Fact::Indirect1, Fact::Indirect2) {
            let indirect = self.indirect.get_or_insert_default();
            if !self.words.keyboard.is_shifted {
                indirect.update(self.words.tail);
            }
            indirect.publish(facts, self.words.tail);
        }
        engine.prepare::<S>(self.words.alphabet().1);
    }

    /// The symbol that comes next for the byte at `at` in the history. 0 is no position.
    #[inline(always)]
    fn symbol_at(&self, at: u32) -> u32 {
        let symbol = self.words.keyboard.symbols()[usize::from(self.history.byte(at))];
        std::hint::select_unpredictable(at == 0, Forecast::NONE.symbol, symbol.into())
    }

    #[inline(always)]
    pub(super) fn forecast<S: Spec>(&self, engine: &mut Engine) {
        let (words, history) = (&self.words, &self.history);
        let forecast = |at: u32, strength: u32| Forecast::new(self.symbol_at(at), strength);
        let in_word = |start: u32| if start == 0 { 0 } else { start + words.length };
        let forecasts = &mut engine.forecasts;
        for (number, follower) in [
            (LONGEST_MATCH, self.matches.longest),
            (LATEST_MATCH, self.matches.latest),
        ] {
            if reads::<S>(number) {
                forecasts[number] = forecast(follower.at, follower.strength());
            }
        }
        if reads::<S>(PART_MATCH) {
            forecasts[PART_MATCH] = self.parts.forecast(history, words.keyboard, words.part);
        }
        if reads::<S>(RECORD) {
            forecasts[RECORD] = forecast(self.record.at, self.record.strength());
        }
        if reads::<S>(CANDIDATE) {
            forecasts[CANDIDATE] = match in_word(self.refused) {
                0 => {
                    let strength = level(self.candidate.probability) + 12 * words.length.min(3);
                    forecast(in_word(self.candidate.word.start), strength)
                }
                at => forecast(at, 48 + history.rest_of_word(at)),
            };
        }
        for (source, number) in (LATEST_MATCH + 1..forecasts.len()).enumerate() {
            if reads::<S>(number) {
                let is_followed =
                    words.length as usize <= engine.settings.offers_until[self.class as usize];
                let (start, strength) = self.candidates.source(source);
                let strength = strength + 31 * u32::from(words.length > 0);
                forecasts[number] = forecast(in_word(start * u32::from(is_followed)), strength);
            }
        }
        for number in [PART_MATCH, CANDIDATE, LATEST_MATCH] {
            let fact = Fact::EXPECTED[number];
            if S::FACTS.has(fact) {
                engine.facts[fact] = forecasts[number].symbol;
            }
        }
    }
}
