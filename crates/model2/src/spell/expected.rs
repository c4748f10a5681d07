//! A token that is all but known takes one decision, and no candidate is looked up for it.

use synz_coder::Coder;

use super::{Expectation, Request, Speller};
use crate::engine::{Bypass, Engine, Stage, Visit};
use crate::fact::Fact;
use crate::predict::candidates::{FIXED, Source};
use crate::weights::Counters;

impl Speller {
    /// Where the word that the token matches expect has always been right in this place, codes
    /// whether it is again, and if so adds it to the history. Otherwise it returns the visit to settle,
    /// with the word's tag.
    #[inline(always)]
    pub(super) fn bypass_word(
        &mut self,
        engine: &mut Engine,
        bypass: &mut Bypass,
        coder: &mut Coder,
        request: &Request,
        sources: &mut [Source; FIXED],
    ) -> (bool, Option<(Visit, u16)>) {
        let [longest, steady, ..] = request.sources.map(|source| source.word);
        if steady.start == 0 || longest.start != 0 && longest.tag != steady.tag {
            return (false, None);
        }
        let context = engine.facts[Fact::Place].wrapping_add(steady.tag.into());
        let visit = bypass.visit(Stage::Offer, context.wrapping_mul(0x9E37_79B1));
        if visit.is_open(engine)
            && let Some(text) = self.history.word(steady.start)
        {
            if bypass.pass(engine, coder, visit, text == request.text) {
                self.history.repeat(steady.start, text.len());
                return (true, None);
            }
            for source in sources
                .iter_mut()
                .filter(|source| source.word.tag == steady.tag)
            {
                source.word.start = 0;
            }
        }
        (false, Some((visit, steady.tag)))
    }

    /// Codes whether the token is the expected text, and if so adds that to the history.
    #[inline(always)]
    pub(super) fn meet_expectation(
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
}
