//! Offering a whole word: one decision in place of the rest of the spelling.

use synz_coder::Coder;

use super::Speller;
use crate::engine::{Engine, Forecast, Numbers, Stage, Symbol};
use crate::fact::{Fact, magnitude};
use crate::predict::candidates::{Candidate, MOST_REFUSALS, age, level};
use crate::weights::Counters;

impl Speller {
    /// The same as [`Speller::offer`], once another byte has been spelled.
    #[inline(always)]
    pub(super) fn offer_again(
        &mut self,
        engine: &mut Engine,
        coder: &mut Coder,
        text: &[u8],
        start: u32,
    ) -> bool {
        let words = &self.words;
        self.candidates
            .advance(&self.history, words.tail as u8, words.length, words.prefix);
        self.offer(engine, coder, text, start)
    }

    /// Offers the words that are likely enough for the token at `start`. If one is right, the
    /// history has its rest. `text` is the token's, or empty when decoding.
    #[inline(always)]
    pub(super) fn offer(
        &mut self,
        engine: &mut Engine,
        coder: &mut Coder,
        text: &[u8],
        start: u32,
    ) -> bool {
        let length = self.history.len() - start;
        self.candidate = self.candidates.best(engine, length).unwrap_or_default();
        self.candidate.probability >= engine.settings.offer_from
            && self.offer_likeliest(engine, coder, text, start)
    }

    #[inline(never)]
    fn offer_likeliest(
        &mut self,
        engine: &mut Engine,
        coder: &mut Coder,
        text: &[u8],
        start: u32,
    ) -> bool {
        let length = self.history.len() - start;
        while self.candidate.probability >= engine.settings.offer_from
            && self.candidates.refusals() < MOST_REFUSALS
        {
            let word = self.candidate.word;
            // A hash can lead to a word with another beginning.
            let whole = self.history.word(word.start);
            let Some(whole) =
                whole.filter(|whole| length == 0 || whole.starts_with(self.history.since(start)))
            else {
                return false;
            };
            let rest = whole.len() - length as usize;
            if self.ask(engine, coder, whole == text, length, rest as u32) {
                self.history.repeat(word.start + length, rest);
                return true;
            }
            self.candidates.refuse(word);
            self.refused = word.start;
            self.candidate = self.candidates.best(engine, length).unwrap_or_default();
        }
        false
    }

    /// Codes whether the candidate is right, with `length` bytes spelled and `rest` to come.
    #[inline(always)]
    fn ask(
        &self,
        engine: &mut Engine,
        coder: &mut Coder,
        is_right: bool,
        length: u32,
        rest: u32,
    ) -> bool {
        let Candidate { word, probability } = self.candidate;
        let [length, rest] = [length, rest].map(|bytes| magnitude(bytes).min(7));
        if probability >= engine.settings.sure_offer_from {
            let context = (self.class as usize * 8 + length as usize) * 8
                + (!probability).leading_zeros().min(11) as usize % 8;
            engine.probability = probability;
            return engine
                .counter(Counters::sure_offer(context))
                .code(coder, is_right);
        }
        let facts = &mut engine.facts;
        facts[Fact::Candidate] = word.tag.into();
        facts[Fact::Attempt] = (u32::from(self.candidates.refusals() > 0) * 8 + length) * 8 + rest;
        facts[Fact::Estimate] = level(probability) * 16 + age(&self.history, word);
        engine.forecasts = self.candidates.votes(word);
        let symbol = Symbol {
            value: is_right.into(),
            root: Numbers::below(2),
            lanes: u16::MAX,
            excluded: Forecast::NONE.symbol,
            alphabet: 0,
        };
        engine.code::<{ Stage::Offer as usize }>(coder, symbol) == 1
    }
}
