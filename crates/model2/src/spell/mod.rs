//! The text of an open token. It is spelled byte by byte until one known word is likely enough to
//! be offered whole.

mod alphabet;
mod byte;
mod difference;
mod noise;
mod offer;

pub use alphabet::{After, Keyboard, SHIFT};
use noise::NoiseTable;
use synz_coder::{Coder, Corrupt};
use synz_grammar::Class;

use crate::engine::{Bypass, Engine};
use crate::fact::Fact;
use crate::predict::byte_match::ByteMatch;
use crate::predict::candidates::{Candidate, Candidates, FIXED, Source};
use crate::predict::history::{History, Word, hashes};
use crate::predict::indirect::IndirectModel;
use crate::predict::part_match::PartMatch;
use crate::predict::partner::Fields;
use crate::predict::record::RecordModel;
use crate::predict::series::SeriesModel;
use crate::predict::word::WordModel;
use crate::recipe::Settings;
use crate::weights::Counters;

/// A token's text, if it is probably known already.
#[derive(Clone, Copy)]
pub enum Expectation<'t> {
    None,
    /// The label that the token echoes.
    Word(Word),
    /// What the back end has coded with the tree.
    Text(&'t [u8]),
}

/// A token to be coded.
pub struct Request<'t> {
    /// Empty when decoding.
    pub text: &'t [u8],
    pub class: Class,
    /// Whether it belongs to its place's series, and whether a difference is to be tried.
    pub is_value: bool,
    pub is_gradual: bool,
    pub fields: &'t Fields,
    pub expectation: Expectation<'t>,
    /// The last is the word that was in this place before.
    pub sources: [Source; FIXED],
    /// The last eight bytes before it.
    pub tail: u64,
    pub column: u32,
    /// The most bytes that it can have.
    pub room: usize,
}

/// A token's text, once it is in the history.
#[derive(Debug, Clone, Copy)]
pub struct Spelled {
    pub word: Word,
    pub length: usize,
    /// A hash of it without letter case.
    pub folded: u32,
    /// If it has a value, whether the next in its place is best coded as a difference.
    pub is_gradual: Option<bool>,
}

pub struct Speller {
    history: History,
    /// One for prose, which goes on from the last words of the prose before, and one for the rest.
    words: [WordModel; 2],
    class: Class,
    column: u32,
    /// About the width of the widest recent lines of prose.
    width: u32,
    matches: ByteMatch,
    parts: PartMatch,
    record: RecordModel,
    indirect: Option<IndirectModel>,
    candidates: Candidates,
    /// The likeliest word that has begun as the token has.
    candidate: Candidate,
    /// Where the next byte is of a word that was refused and has begun as the token has, or 0.
    refused: u32,
    series: SeriesModel,
    noise: NoiseTable,
    /// Whether the token has had a decimal digit; the bytes in a row that could be random digits, up
    /// to 40; and the other bytes, up to 7.
    has_digit: bool,
    digits: u32,
    marks: u32,
}

impl Speller {
    pub fn new(settings: &Settings, total: usize) -> Speller {
        Speller {
            history: History::new(total),
            words: Default::default(),
            class: Class::Name,
            column: 0,
            width: 74,
            matches: ByteMatch::new(settings, total),
            parts: PartMatch::new(settings.part_slots.of(total)),
            record: RecordModel::default(),
            indirect: settings.is_thorough.then(IndirectModel::new),
            candidates: Candidates::new(
                settings.candidate_slots.of(total),
                settings.candidate_contexts,
            ),
            candidate: Candidate::default(),
            refused: 0,
            series: SeriesModel::new(settings.series_slots.of(total)),
            noise: NoiseTable::new(settings.noise_slots.of(total)),
            has_digit: false,
            digits: 0,
            marks: 0,
        }
    }

    #[inline(always)]
    pub fn text(&self, spelled: Spelled) -> &[u8] {
        &self.history.since(spelled.word.start)[..spelled.length]
    }

    #[inline(always)]
    fn word_model(&mut self) -> &mut WordModel {
        &mut self.words[usize::from(self.class == Class::Prose)]
    }

    #[inline]
    pub fn code(
        &mut self,
        engine: &mut Engine,
        bypass: &mut Bypass,
        coder: &mut Coder,
        request: &Request,
    ) -> Result<Spelled, Corrupt> {
        let start = self.history.len();
        let whole_from = match self.meet_expectation(engine, coder, request) {
            true => Some(start),
            false => self.spell(engine, bypass, coder, request)?,
        };
        let text = self.history.since(start);
        let (length, (exact, folded)) = (text.len(), hashes(text));
        let word = Word {
            start,
            tag: (exact >> 16) as u16,
        };
        if whole_from.is_some() && length > 2 && engine.settings.files_parts {
            self.parts.file(&self.history, start);
        }
        let place = Some(engine.facts[Fact::Place]).filter(|_| request.is_value);
        let is_gradual = place.and_then(|place| {
            self.series
                .update(place, &self.history, start, request.fields)
        });
        self.history.push(0);
        match whole_from {
            Some(from) => self.matches.skip(&self.history, from),
            None => {
                let tail = self.word_model().tail;
                self.matches.update(&self.history, tail, 0);
                self.word_model().push(b' ');
                match self.class {
                    Class::Prose => self.end_line(),
                    Class::Name | Class::String if length <= 48 => self.parts.end_name(),
                    _ => {}
                }
            }
        }
        self.candidates.end(engine, word);
        Ok(Spelled {
            word,
            length,
            folded,
            is_gradual,
        })
    }

    /// Codes whether the token is the expected text, and if so adds that to the history.
    #[inline(always)]
    fn meet_expectation(
        &mut self,
        engine: &mut Engine,
        coder: &mut Coder,
        request: &Request,
    ) -> bool {
        let mut ask = |text: &[u8], is_foretold| {
            engine
                .counter(Counters::expectation(is_foretold))
                .code(coder, text == request.text)
        };
        match request.expectation {
            Expectation::Text(text) if ask(text, true) => self.history.extend(text),
            Expectation::Word(word) => match self.history.word(word.start) {
                Some(text) if ask(text, false) => self.history.repeat(word.start, text.len()),
                _ => return false,
            },
            _ => return false,
        }
        true
    }

    /// Codes the token into the history. If it ends as an offered word, returns where that took over.
    #[inline(always)]
    fn spell(
        &mut self,
        engine: &mut Engine,
        bypass: &mut Bypass,
        coder: &mut Coder,
        request: &Request,
    ) -> Result<Option<u32>, Corrupt> {
        let (start, class) = (self.history.len(), request.class);
        (self.class, self.column, self.refused) = (class, request.column, 0);
        self.matches
            .begin(&self.history, request.sources[0].word.start);
        self.candidates
            .begin(&engine.facts, class as usize, request.sources);
        self.candidates.look_up(0, 0);
        if self.offer(engine, coder, request.text, start)
            || request.is_gradual && self.difference(engine, bypass, coder, request)
        {
            return Ok(Some(start));
        }
        (self.has_digit, self.digits, self.marks) = (false, 0, 0);

        let after = if class == Class::Number {
            After::Digit
        } else {
            After::Gap
        };
        let earlier = (class != Class::Prose).then_some([engine.facts[Fact::Token1], 0]);
        self.word_model()
            .begin(request.tail, after, class == Class::Name, earlier);
        self.parts.begin();
        self.record
            .begin(request.sources[FIXED - 1].word.start, start);
        let offers_until = engine.settings.offers_until[class as usize];
        for length in 0..=request.room {
            let Some(byte) = self.byte(engine, bypass, coder, request.text.get(length).copied())
            else {
                return Ok(None);
            };
            self.push(byte, length as u32);
            if length < offers_until {
                self.candidates.advance(&self.history, length as u32, byte);
                let prefix = self.word_model().prefix;
                self.candidates.look_up(prefix, length as u32 + 1);
                if self.offer(engine, coder, request.text, start) {
                    return Ok(Some(start + length as u32 + 1));
                }
            }
            coder.check()?;
        }
        Err(Corrupt("a token is longer than its text"))
    }

    #[inline(always)]
    fn end_line(&mut self) {
        self.width = match self.column.min(200) {
            column if column > self.width => (self.width + column).div_ceil(2),
            column if column + 24 > self.width => self.width - u32::from(column + 3 < self.width),
            _ => self.width,
        };
    }

    /// Moves all predictors on over the byte that follows `length` others.
    #[inline(always)]
    fn push(&mut self, byte: u8, length: u32) {
        if byte == b'\n' {
            self.end_line();
        }
        let history = &mut self.history;
        history.push(byte);
        let words = &mut self.words[usize::from(self.class == Class::Prose)];
        let tail = words.tail;
        self.matches.update(history, tail, byte);
        words.push(byte);
        self.parts.update(history, byte, words.part);
        self.record.update(history, byte);
        if let Some(indirect) = &mut self.indirect {
            indirect.update(tail, byte, words.last_part());
        }
        self.column = if byte == b'\n' { 0 } else { self.column + 1 };
        self.has_digit |= byte.is_ascii_digit();
        let is_digit = noise::is_digit(byte);
        self.digits = (self.digits + 1).min(40) * u32::from(is_digit);
        self.marks = (self.marks + u32::from(!is_digit)).min(7);
        let word = &mut self.candidate.word;
        if word.start != 0 && history.byte(word.start + length) != byte {
            word.start = 0;
        }
        if self.refused != 0 {
            self.refused = if history.byte(self.refused) == byte {
                self.refused + 1
            } else {
                0
            };
        }
    }
}
