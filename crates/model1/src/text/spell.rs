//! Spelling a token byte by byte, for when no guess was right.
//!
//! Beside the contexts, three earlier texts each forecast the byte: the longest match, the latest
//! part that began like this one (`SetColor` after `FColor`), and a template (the last value in this
//! place with its counter advanced, or the line above).

use synz_coder::{AdaptiveBit, Coder, Table, reduce};

use super::alphabet::{END, SYMBOLS};
use super::engine::{Engine, Symbol};
use super::facts::{Fact, magnitude};
use super::finder::{Finder, Match};
use super::forecast::{Ballot, Forecast};
use super::plan::Stage;
use super::reading::{Parts, Reading};
use super::recipe::Ingredients;
use super::template::Template;

/// A part is filed under this many of its beginnings.
const BEGINNINGS: u32 = 3;
const RECORDS: usize = 1024;
const DOUBTS: usize = 1 << 13;
#[inline(always)]
fn doubt(reading: &Reading) -> usize {
    reduce((reading.exact << 8).wrapping_mul(0x9E37_79B1), DOUBTS)
}

/// Codes a rank of the alphabet by its decisions.
#[inline(always)]
fn spell(
    engine: &mut Engine,
    coder: &mut Coder,
    stage: Stage,
    reading: &Reading,
    value: u32,
    ballot: Ballot,
) -> u32 {
    let symbol = Symbol {
        value,
        limit: SYMBOLS,
        alphabet: reading.after() as u32,
        ballot,
    };
    match stage {
        Stage::Letter => engine.code::<{ Stage::Letter as usize }>(coder, symbol),
        _ => engine.code::<{ Stage::Prose as usize }>(coder, symbol),
    }
}

pub struct Speller {
    /// Names and prose each go on from their own last parts.
    readings: [Reading; 2],
    stage: Stage,
    finder: Finder,
    longest: Match,
    misses: u32,
    /// For the beginning of a part, the place after it when it was last used.
    beginnings: Table<u32>,
    part: Match,
    template: Template,
    line_start: usize,
    /// For each kind of favourite, how often it has been right, of 2^16.
    records: [u16; RECORDS],
    repeat_from: u16,
    sure_from: u32,
    penance: u8,
    /// For the last three bytes, how much long matches have failed after them of late. A match is
    /// sure only where they have not.
    doubts: Box<[u8; DOUBTS]>,
    /// Whether a sure match goes on, by its length and by what it expects after what.
    sure: [[AdaptiveBit; 4]; 32],
    is_thorough: bool,
}

impl Speller {
    pub fn new(finder: Finder, beginnings: usize, recipe: &Ingredients) -> Speller {
        Speller {
            readings: Default::default(),
            stage: Stage::Letter,
            finder,
            longest: Match::default(),
            misses: 0,
            beginnings: Table::new(beginnings),
            part: Match::default(),
            template: Template::default(),
            line_start: 0,
            records: std::array::from_fn(|kind| if kind % 16 < 8 { 40_000 } else { 63_000 }),
            repeat_from: recipe.repeat_from,
            sure_from: recipe.sure_from,
            penance: recipe.penance,
            doubts: Box::new([0; DOUBTS]),
            sure: [[AdaptiveBit::expecting(63_000, 30); 4]; 32],
            is_thorough: recipe.is_thorough,
        }
    }

    #[inline(always)]
    pub fn reading(&self) -> &Reading {
        &self.readings[usize::from(self.stage == Stage::Prose)]
    }

    /// Starts a token at the end of `history`. `likely` is where a similar one starts, or 0, and
    /// `earlier` are the last two texts in this place, the later one second.
    pub fn begin(
        &mut self,
        stage: Stage,
        column: u32,
        history: &[u8],
        likely: usize,
        earlier: [&[u8]; 2],
    ) {
        self.stage = stage;
        self.readings[usize::from(stage == Stage::Prose)].restart(column);
        if self.longest.at >= history.len() || likely != 0 && self.longest.length < 8 {
            (self.longest, self.misses) = (
                Match {
                    at: likely,
                    length: 0,
                },
                0,
            );
        }
        if !self.is_thorough {
            return;
        }
        self.part = Match::default();
        self.line_start = history.len();
        self.template.begin(earlier);
    }

    /// Codes a byte or [`END`]. `refused` is what comes next in a guess that was wrong.
    #[inline]
    pub fn code(
        &mut self,
        engine: &mut Engine,
        coder: &mut Coder,
        history: &[u8],
        symbol: u16,
        refused: Forecast,
    ) -> u16 {
        let reading = &self.readings[usize::from(self.stage == Stage::Prose)];

        let symbol_at = |at: usize| match history.get(at) {
            Some(0) if at > 0 => Some(END),
            Some(&byte) if at > 0 => Some(byte.into()),
            _ => None,
        };
        let matched = symbol_at(self.longest.at);
        let sure = matched
            .filter(|_| self.longest.length >= self.sure_from && self.doubts[doubt(reading)] == 0);
        if let Some(matched) = sure {
            let kind = usize::from(reading.parts.length > 0)
                + 2 * usize::from(matched >= b'0'.into() && matched != END);
            if self.sure[magnitude(self.longest.length).min(31) as usize][kind]
                .code(coder, symbol == matched)
            {
                return matched;
            }
        }

        reading.publish(&mut engine.facts, self.is_thorough);
        let alphabet = reading.alphabet();
        let rank = |symbol: u16| alphabet.rank(symbol);
        let forecast = |symbol: Option<u16>, strength| {
            symbol.map_or(Forecast::NONE, |symbol| Forecast {
                value: rank(symbol),
                strength,
            })
        };

        let by_length = match self.longest.length {
            _ if sure.is_some() => 20,
            0 => 16 + self.misses.min(3),
            length => magnitude(length).min(15),
        };
        let mut forecasts = [Forecast::NONE; 4];
        forecasts[0] = forecast(matched, by_length);
        engine.facts[Fact::Forecast1] = forecasts[0].fact();
        if !self.is_thorough {
            return alphabet.symbol(spell(
                engine,
                coder,
                self.stage,
                reading,
                rank(symbol),
                Ballot::of([forecasts[0]]),
            ));
        }
        let is_within = self.part.length <= reading.parts.length;
        forecasts[1] = forecast(
            symbol_at(self.part.at),
            self.part.length.min(9) + if is_within { 0 } else { 10 },
        );
        let (expected, strength) = self.template.expect();
        forecasts[2] = forecast(Some(expected), strength);
        forecasts[3] = forecast(u16::try_from(refused.value).ok(), refused.strength);
        engine.facts[Fact::Forecast3] = forecasts[1].fact();
        engine.facts[Fact::Forecast4] = forecasts[2].fact();

        // The favourite is what the longer match expects. Where its kind has a good record, one
        // decision takes the place of about five.
        let favourite = forecasts[usize::from(self.part.length > self.longest.length)].value;
        let agreeing = |other: Forecast| Forecast {
            value: (other.value == favourite).into(),
            ..other
        };
        let agreeing = [
            agreeing(forecasts[0]),
            agreeing(forecasts[1]),
            agreeing(forecasts[2]),
        ];
        let kind = magnitude(self.longest.length).min(15)
            + 16 * self.part.length.min(7)
            + 128 * (agreeing[0].value & agreeing[1].value)
            + 256 * agreeing[2].value
            + 512 * u32::from(self.stage == Stage::Prose);
        let record = &mut self.records[kind as usize % RECORDS];
        let mut value = rank(symbol);
        let is_asked =
            favourite != Forecast::NONE.value && *record >= self.repeat_from && sure.is_none();
        engine.facts[Fact::Favourite] = favourite;
        if is_asked
            && engine.code::<{ Stage::Repeat as usize }>(
                coder,
                Symbol::flag(value == favourite, agreeing),
            ) == 1
        {
            value = favourite;
        } else {
            if is_asked {
                forecasts[0] = Forecast {
                    value: favourite,
                    strength: 20,
                };
            }
            value = spell(
                engine,
                coder,
                self.stage,
                reading,
                value,
                Ballot::of(forecasts),
            );
        }
        *record = *record - *record / 64 + if value == favourite { u16::MAX / 64 } else { 0 };
        alphabet.symbol(value)
    }

    /// Moves on over the last byte of `history`.
    #[inline]
    pub fn advance(&mut self, history: &[u8]) {
        let Some((&byte, before)) = history.split_last() else {
            return;
        };
        let expected = |place: Match| before.get(place.at).filter(|_| place.at > 0);
        let reading = &mut self.readings[usize::from(self.stage == Stage::Prose)];
        if 2 * self.longest.length > self.sure_from {
            let doubt = &mut self.doubts[doubt(reading)];
            *doubt = if expected(self.longest) == Some(&byte) {
                doubt.saturating_sub(1)
            } else {
                doubt.saturating_add(self.penance)
            };
        }
        match expected(self.longest) {
            Some(&next) if next == byte => {
                self.longest = Match {
                    at: self.longest.at + 1,
                    length: self.longest.length + 1,
                };
            }
            Some(_) if self.misses < 8 => {
                self.longest = Match {
                    at: self.longest.at + 1,
                    length: 0,
                };
                self.misses += 1;
            }
            _ => self.longest = Match::default(),
        }
        // The finder is a byte behind, so that its table is never waited for.
        let followed = self.longest.at;
        // What a sure match covers has been filed before.
        let is_sure = self.longest.length > self.sure_from;
        if !is_sure {
            self.finder.improve(history, 1, &mut self.longest);
        }
        self.finder.push(byte.into());
        if self.longest.at != followed || self.longest.length > 8 {
            self.misses = 0;
        }

        if byte != 0 {
            reading.push(byte, self.is_thorough);
        }
        if !self.is_thorough {
            return;
        }
        let is_on_track = expected(self.part).is_some_and(|next| next.eq_ignore_ascii_case(&byte));
        self.part = match is_on_track {
            true => Match {
                at: self.part.at + 1,
                length: self.part.length + 1,
            },
            false => Match::default(),
        };
        let Parts { hash, length, .. } = reading.parts;
        if (1..=BEGINNINGS).contains(&length) && !is_sure {
            let at = std::mem::replace(self.beginnings.at(hash), history.len() as u32) as usize;
            if self.part.length < length {
                self.part = Match { at, length };
            }
        }

        self.template.advance(byte);
        if byte == b'\n' {
            self.template.follow(&history[self.line_start..]);
            self.line_start = history.len();
        }
    }

    /// Makes the parts of a name that was guessed whole, at `start` of the history, the latest.
    #[inline]
    pub fn recall(&mut self, name: &[u8], start: usize) {
        if !self.is_thorough {
            return;
        }
        let mut parts = Parts::default();
        for (end, &byte) in (start as u32 + 1..).zip(name) {
            parts.push(byte);
            if (1..=BEGINNINGS).contains(&parts.length) {
                *self.beginnings.at(parts.hash) = end;
            }
        }
    }
}
