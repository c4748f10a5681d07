//! Guessing at a whole token. Each guess is one decision.

use synz_coder::{Coder, prefetch};

use super::{Request, Words, site};
use crate::text::engine::{Engine, Symbol};
use crate::text::facts::{Fact, magnitude};
use crate::text::forecast::Forecast;
use crate::text::lexicon::{WordId, exact_hash};
use crate::text::plan::Stage;

/// Where a candidate comes from.
#[derive(Clone, Copy)]
pub enum Source {
    Guess { attempt: u32 },
    Slot,
    Latest,
    Vocabulary { index: usize },
}

impl Words<'_> {
    pub(super) fn guess(
        &mut self,
        engine: &mut Engine,
        coder: &mut Coder,
        request: &Request,
    ) -> Option<WordId> {
        let is_strong = (5..16).contains(&request.forecasts[0].strength);
        for attempt in 0..self.guessing.guesses {
            let [longest, steady] = self
                .expected
                .map(|forecast| self.lexicon.valid(forecast.value));
            let matched = longest
                .filter(|_| is_strong || attempt > 0)
                .or(steady.filter(|_| attempt > 1));
            let word = matched.or_else(|| Some(self.slots.likeliest()?.0))?;
            let (is_right, chance) =
                self.ask(engine, coder, request, word, Source::Guess { attempt }, 0);
            if is_right {
                return Some(word);
            }
            if chance < self.guessing.hopeless {
                break;
            }
        }
        None
    }

    /// Codes whether the token is `id`, or the vocabulary's word if that is [`WordId::NONE`].
    /// Returns that and the chance that it was given.
    #[inline]
    pub(super) fn ask(
        &mut self,
        engine: &mut Engine,
        coder: &mut Coder,
        request: &Request,
        id: WordId,
        source: Source,
        spelled: usize,
    ) -> (bool, u16) {
        let word = &self.lexicon[id];
        let (text, exact, grade) = match source {
            Source::Vocabulary { index } => {
                let text = self.vocabulary.word(index);
                (
                    text,
                    exact_hash(text),
                    u32::from(self.vocabulary.grade(index)),
                )
            }
            _ => (self.lexicon.text(id), word.exact, 0),
        };
        prefetch(text, 0);
        let weighs_past = self.guessing.weighs_past;
        let facts = &mut engine.facts;
        facts[Fact::Candidate] = exact;
        facts[Fact::CandidateRole] = word.role.into();
        let left = magnitude(text.len().saturating_sub(spelled) as u32).min(7);
        let offered = |source: u32| 64 * source + 8 * magnitude(spelled as u32).min(7) + left;
        facts[Fact::Attempt] = match source {
            Source::Guess { attempt } => 8 * attempt.min(7) + facts[Fact::Class],
            Source::Slot => offered(1),
            Source::Latest => offered(2),
            Source::Vocabulary { .. } => offered(3),
        };
        if weighs_past {
            facts[Fact::Usage] = match id {
                WordId::NONE => 224 + grade.min(31),
                _ => {
                    let age = magnitude((request.now + 1).wrapping_sub(word.last_use)).min(27);
                    8 * age + magnitude(word.uses.into()).min(7)
                }
            };
            facts[Fact::Fitness] = u32::from(word.site == site(facts))
                + 2 * u32::from(word.role == site(facts))
                + 4 * u32::from(u32::from(word.class) == facts[Fact::Class])
                + 8 * u32::from(word.folded == facts[Fact::SiteWord])
                + 16 * u32::from(word.last_use > facts[Fact::Paragraph])
                + 32 * u32::from(u32::from(word.initials[1]) == facts[Fact::Fresh]);
        }
        let vote = |forecast: Forecast| match forecast.value {
            expected if expected == WordId::NONE.0 => Forecast::NONE,
            expected => Forecast {
                value: (expected == id.0).into(),
                ..forecast
            },
        };
        let round = match source {
            Source::Guess { attempt } => Forecast {
                value: attempt.min(1),
                strength: 0,
            },
            _ => Forecast::NONE,
        };
        let flag = Symbol::flag(
            exact == self.exact && text == request.text,
            [vote(self.expected[0]), vote(self.expected[1]), round],
        );
        self.refuse(engine, id, exact);
        (
            engine.code::<{ Stage::Guess as usize }>(coder, flag) == 1,
            engine.chance,
        )
    }

    /// Has the slots weigh a word, and sees to it that the word is not asked about again.
    #[inline(always)]
    pub(super) fn refuse(&mut self, engine: &mut Engine, id: WordId, exact: u32) {
        self.slots.weigh(engine.isa, id, &mut engine.slot_states);
        self.refused.push(exact);
        for expected in &mut self.expected {
            expected.value = if expected.value == id.0 {
                WordId::NONE.0
            } else {
                expected.value
            };
        }
    }
}
