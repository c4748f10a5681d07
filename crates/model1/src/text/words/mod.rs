//! The text of an open token: guessed whole if possible, and spelled otherwise.

mod guess;
mod offer;
mod request;

use std::ops::Range;

pub use request::Request;

use super::engine::Engine;
use super::facts::{Fact, Facts};
use super::forecast::Forecast;
use super::gate::Gates;
use super::lexicon::{Lexicon, WordId, exact_hash};
use super::plan::Stage;
use super::recipe::Guessing;
use super::slots::Slots;
use super::spell::Speller;
use super::vocabulary::Vocabulary;
use synz_coder::{Coder, Corrupt, Table, hash};

/// What a gate holds for "the word that the longest match expects".
const AS_FORECAST: u32 = WordId::NONE.0;
/// The beginnings of a guessed name that are filed again.
const REFRESHED: usize = 3;

/// The present site, as a word remembers it.
#[inline(always)]
fn site(facts: &Facts) -> u16 {
    (facts[Fact::Path2] >> 16) as u16
}

pub struct Words<'a> {
    pub lexicon: Lexicon,
    pub vocabulary: Vocabulary<'a>,
    slots: Slots,
    speller: Speller,
    guessing: Guessing,
    /// For a beginning, the latest two words that had it.
    completions: Table<[u32; 2]>,
    /// For a place in the grammar, the last two words there, the later one second.
    places: Table<[u32; 2]>,
    /// The hash of this token, which spares an encoder most comparisons.
    exact: u32,
    /// The hashes of this token's wrong guesses.
    refused: Vec<u32>,
    /// What the matches expect, unless it has been refused.
    expected: [Forecast; 2],
    /// The words of the vocabulary that agree with this token in so many bytes.
    known: (Range<usize>, usize),
    /// Words of the slots that may still complete this token.
    pool: Vec<WordId>,
}

impl<'a> Words<'a> {
    pub fn new(slots: Slots, speller: Speller, guessing: Guessing, total_len: usize) -> Self {
        Words {
            lexicon: Lexicon::new(total_len),
            vocabulary: Vocabulary::default(),
            slots,
            speller,
            guessing,
            completions: Table::new((total_len / 8).clamp(256, 1 << 16)),
            places: Table::new((total_len / 8).clamp(256, 1 << 13)),
            exact: 0,
            known: (0..0, 0),
            refused: Vec::new(),
            expected: [Forecast::NONE; 2],
            pool: Vec::new(),
        }
    }

    /// Codes the token's text. Its use is then recorded with [`Words::note_use`].
    pub fn code(
        &mut self,
        engine: &mut Engine,
        gates: &mut Gates,
        coder: &mut Coder,
        request: &Request,
    ) -> Result<WordId, Corrupt> {
        let expected = request.forecasts.map(|forecast| WordId(forecast.value));
        let place = self
            .places
            .index(hash(engine.facts[Fact::Path2], engine.facts[Fact::Label]));
        let earlier = self.places[place].map(WordId);
        engine.facts[Fact::SiteWord] = self.lexicon[earlier[1]].folded;
        engine.facts[Fact::Forecast1] = self.lexicon[expected[0]].exact;
        engine.facts[Fact::Forecast2] = self.lexicon[expected[1]].exact;

        let ticket = gates.ticket::<{ Stage::Guess as usize }>(engine, 0);
        let usual = ticket
            .expected()
            .map(|id| if id == AS_FORECAST { expected[0].0 } else { id });
        let usual = usual.and_then(|id| self.lexicon.valid(id));
        let word = match usual {
            Some(word) if gates.pass(coder, ticket, self.lexicon.text(word) == request.text) => {
                word
            }
            _ => {
                self.slots
                    .locate(engine.plan(Stage::Guess).slots, &engine.facts);
                self.refused.clear();
                self.exact = exact_hash(request.text);
                self.expected = request.forecasts;
                self.slots.open();
                self.slots
                    .latest()
                    .for_each(|word| self.lexicon.prefetch(word));
                if let Some(word) = usual {
                    self.refuse(engine, word, self.lexicon[word].exact);
                }
                let word = match self.guess(engine, coder, request) {
                    Some(word) => {
                        self.refresh(word, request, REFRESHED);
                        word
                    }
                    None => {
                        engine.surprise = u32::MAX;
                        self.spell(engine, coder, request, earlier)?
                    }
                };
                self.slots
                    .close(engine.isa, word, request.initial(self.lexicon.text(word)));
                let is_news = word == expected[0] && word != earlier[1];
                gates.settle(engine, ticket, if is_news { AS_FORECAST } else { word.0 });
                word
            }
        };
        self.places[place] = [earlier[1].0, word.0];
        Ok(word)
    }

    /// Records a use of `word` at the present site, and returns the token after its last use, or 0.
    #[inline(always)]
    pub fn note_use(&mut self, engine: &Engine, word: WordId, now: u32) -> u32 {
        let word = &mut self.lexicon[word];
        word.site = site(&engine.facts);
        word.class = engine.facts[Fact::Class] as u8;
        if word.uses == 0 {
            word.role = word.site;
        }
        word.uses = word.uses.saturating_add(1);
        std::mem::replace(&mut word.last_use, now + 1)
    }
}
