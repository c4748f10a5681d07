//! The text of an open token. It is spelled byte by byte until one known word is likely enough to
//! be offered whole.

mod alphabet;
mod byte;
mod difference;
mod expected;
mod noise;
mod offer;
mod predictors;
mod run;
mod short_cut;

use std::marker::PhantomData;

pub use alphabet::{After, Keyboard, SHIFT};
use byte::Spelling;
use noise::NoiseTable;
use synz_coder::{Coder, Corrupt};
use synz_grammar::Class;

use crate::engine::{Bypass, Engine, Of, Stage};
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
use crate::recipe::{Recipe, Settings};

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
    words: WordModel,
    /// Prose goes on from the last words of the prose before it.
    prose: [u32; 3],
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
    /// Where a word is that was refused and has begun as the token has, or 0.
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
    pub fn new(settings: &'static Settings, total: usize) -> Speller {
        Speller {
            history: History::new(total),
            words: Default::default(),
            prose: [0; 3],
            class: Class::Name,
            column: 0,
            width: 74,
            matches: ByteMatch::new(settings, total),
            parts: PartMatch::new(settings.part_slots.of(total)),
            record: RecordModel::default(),
            indirect: None,
            candidates: Candidates::new(settings, total),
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

    #[inline]
    pub fn code(
        &mut self,
        engine: &mut Engine,
        bypass: &mut Bypass,
        coder: &mut Coder,
        request: &Request,
    ) -> Result<Spelled, Corrupt> {
        let start = self.history.len();
        let (mut is_expected, mut visit) = (self.meet_expectation(engine, coder, request), None);
        let mut sources = request.sources;
        if !is_expected {
            (is_expected, visit) = self.bypass_word(engine, bypass, coder, request, &mut sources);
        }
        let whole_from = match is_expected {
            true => Some(start),
            false => self.choose(engine, bypass, coder, request, sources)?,
        };
        let text = self.history.since(start);
        let (length, (exact, folded)) = (text.len(), hashes(text));
        let word = Word {
            start,
            tag: (exact >> 16) as u16,
        };
        if !is_expected {
            self.candidates.end(engine, word);
            if whole_from.is_some() && length > 2 && engine.settings.files_parts {
                self.parts.file(&self.history, start);
            }
        }
        if let Some((visit, tag)) = visit {
            let is_first_offer = whole_from == Some(start) && self.candidates.refusals() == 0;
            engine.probability *= u16::from(is_first_offer && tag == word.tag);
            bypass.settle(engine, visit, 0);
        }
        let is_constant = is_expected && word.tag == request.sources[FIXED - 1].word.tag;
        let place = Some(engine.facts[Fact::Place]).filter(|_| request.is_value && !is_constant);
        let is_gradual = place.and_then(|place| {
            self.series
                .update(place, &self.history, start, request.fields)
        });
        self.history.push(0);
        match whole_from {
            Some(from) => self.matches.skip(&self.history, from),
            None => {
                self.matches.follow(&self.history, self.words.tail, 0);
                self.matches.search(&self.history, 0, false);
            }
        }
        Ok(Spelled {
            word,
            length,
            folded,
            is_gradual,
        })
    }

    /// Codes the token into the history: as an offered word, as a difference, or spelled. If it ends
    /// as a whole, returns where that took over.
    #[inline(always)]
    fn choose(
        &mut self,
        engine: &mut Engine,
        bypass: &mut Bypass,
        coder: &mut Coder,
        request: &Request,
        sources: [Source; FIXED],
    ) -> Result<Option<u32>, Corrupt> {
        let start = self.history.len();
        (self.class, self.refused) = (request.class, 0);
        self.candidates
            .begin(&engine.facts, request.class as usize, sources);
        if self.offer(engine, coder, request.text, start)
            || request.is_gradual && self.difference(engine, bypass, coder, request)
        {
            return Ok(Some(start));
        }
        match engine.recipe {
            Recipe::Fast => self.spell::<0>(engine, bypass, coder, request),
            Recipe::Default => self.spell::<1>(engine, bypass, coder, request),
            Recipe::Best => self.spell::<2>(engine, bypass, coder, request),
            Recipe::Small => self.spell::<3>(engine, bypass, coder, request),
        }
    }

    /// Spells the token with its class's network in the recipe with the number `RECIPE`.
    #[inline(always)]
    fn spell<const RECIPE: usize>(
        &mut self,
        engine: &mut Engine,
        bypass: &mut Bypass,
        coder: &mut Coder,
        request: &Request,
    ) -> Result<Option<u32>, Corrupt> {
        macro_rules! by {
            ($stage:ident) => {{
                let spec = PhantomData::<Of<RECIPE, { Stage::$stage as usize }>>;
                engine.isa.run(Spelling {
                    speller: self,
                    engine,
                    bypass,
                    coder,
                    request,
                    spec,
                })
            }};
        }
        match request.class {
            Class::Name => by!(Name),
            Class::Number => by!(Number),
            Class::String => by!(String),
            Class::Prose => by!(Text),
        }
    }

    #[inline(always)]
    fn end_line(&mut self) {
        self.width = match self.column.min(200) {
            column if column > self.width => (self.width + column).div_ceil(2),
            column if column + 24 > self.width => self.width - u32::from(column + 3 < self.width),
            _ => self.width,
        };
    }
}
