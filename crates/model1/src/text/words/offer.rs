//! Spelling a token, while offering words that begin as it does: those of the guess slots, then the
//! latest with that beginning, then the prior's commonest.

use synz_coder::{Coder, Corrupt};
use synz_grammar::Class;

use super::guess::Source;
use super::{Request, Words};
use crate::text::alphabet::END;
use crate::text::engine::Engine;
use crate::text::facts::magnitude;
use crate::text::forecast::Forecast;
use crate::text::lexicon::{WordId, exact_hash, extend};
use crate::text::plan::Stage;
use crate::text::vocabulary::MAX_WORD;

/// A word that was offered after `length` bytes.
#[derive(Clone, Copy)]
struct Offer {
    id: WordId,
    source: Source,
    length: usize,
}

#[inline(always)]
fn symbol_at(text: &[u8], place: usize) -> u16 {
    text.get(place).map_or(END, |&byte| byte.into())
}

/// For a beginning of a few bytes, this is quicker than a call to the library.
#[inline(always)]
fn begins_with(text: &[u8], beginning: &[u8]) -> bool {
    text.len() >= beginning.len() && text.iter().zip(beginning).all(|(a, b)| a == b)
}

impl Words<'_> {
    /// A word that begins with the bytes from `start` on, and has not been refused.
    fn completion(&mut self, start: usize, request: &Request) -> Option<(WordId, Source)> {
        let Words {
            lexicon,
            refused,
            vocabulary,
            ..
        } = self;
        let spelled = &lexicon.bytes[start..];
        let is_name = request.is_name();
        if spelled.len() == request.first_offer() {
            self.pool.clear();
            self.slots
                .with_initial(request.initial(spelled), &mut self.pool);
        }
        let fits = |id: &WordId| {
            // The text is looked at last, since it is seldom in the cache.
            !refused.contains(&lexicon[*id].exact) && begins_with(lexicon.text(*id), spelled)
        };
        self.pool.retain(fits);
        if let Some(&id) = self.pool.first() {
            return Some((id, Source::Slot));
        }
        let latest = self
            .completions
            .at(self.speller.reading().prefix ^ u32::from(is_name));
        if let Some(id) = latest.map(WordId).into_iter().find(fits) {
            return Some((id, Source::Latest));
        }
        if request.now >= self.guessing.vocabulary_until {
            return None;
        }
        let (known, narrowed) = &mut self.known;
        for (place, &byte) in spelled
            .iter()
            .enumerate()
            .skip(std::mem::replace(narrowed, spelled.len()))
        {
            *known = vocabulary.narrow(known.clone(), place, byte);
        }
        let index =
            vocabulary.commonest(known.clone(), |word| !refused.contains(&exact_hash(word)))?;
        let text = vocabulary.word(index);
        let id = lexicon.find(text, exact_hash(text)).unwrap_or(WordId::NONE);
        begins_with(text, spelled).then_some((id, Source::Vocabulary { index }))
    }

    pub(super) fn spell(
        &mut self,
        engine: &mut Engine,
        coder: &mut Coder,
        request: &Request,
        earlier: [WordId; 2],
    ) -> Result<WordId, Corrupt> {
        let stage = if request.is_name() {
            Stage::Letter
        } else {
            Stage::Prose
        };
        let likely = request
            .forecasts
            .iter()
            .find_map(|forecast| self.lexicon.valid(forecast.value));
        let likely = likely.map_or(0, |word| self.lexicon[word].range().start);
        let earlier = earlier.map(|word| self.lexicon.text(word));
        self.speller
            .begin(stage, request.column, &self.lexicon.bytes, likely, earlier);

        let start = self.lexicon.bytes.len();
        self.known = (self.vocabulary.all(), 0);
        let last_offer = request.last_offer(self.guessing);
        // The last wrong offer, for as long as the token goes on as it does.
        let mut lookalike: Option<Offer> = None;
        let mut billed = request.offset;
        for length in 0.. {
            let mut hint = Forecast::NONE;
            if length < request.first_offer() {
                // The initial of the slots' best remaining word.
                let likeliest = self
                    .slots
                    .likeliest()
                    .filter(|_| length + 1 == request.first_offer());
                hint = likeliest.map_or(hint, |(_, initial)| Forecast {
                    value: initial.into(),
                    strength: 0,
                });
            } else if request.offers_at(length, self.guessing)
                && let Some((id, source)) = self.completion(start, request)
            {
                if self.ask(engine, coder, request, id, source, length).0 {
                    return Ok(self.accept(Offer { id, source, length }, request));
                }
                lookalike = Some(Offer { id, source, length });
            }
            if let Some(offer) = lookalike {
                let text = self.text_of(offer);
                let strength = magnitude(length as u32).min(6)
                    + 7 * if length + 1 >= text.len() {
                        2
                    } else {
                        u32::from(length > offer.length)
                    };
                hint = Forecast {
                    value: symbol_at(text, length).into(),
                    strength,
                };
            }

            let symbol = self.speller.code(
                engine,
                coder,
                &self.lexicon.bytes,
                symbol_at(request.text, length),
                hint,
            );
            let Ok(byte) = u8::try_from(symbol) else {
                break;
            };
            if length >= request.room {
                return Err(Corrupt("a token is longer than its text"));
            }
            coder.check()?;
            self.append(byte);
            lookalike = lookalike.filter(|_| hint.value == u32::from(symbol));
            if length >= last_offer && coder.is_metered() && byte <= b' ' {
                // A long token is billed word by word.
                let end = request.offset + length as u32;
                coder.charge_span(std::mem::replace(&mut billed, end)..end);
            }
        }
        coder.charge_span(billed..request.offset + request.text.len() as u32);
        Ok(self.close(start, request))
    }

    fn text_of(&self, offer: Offer) -> &[u8] {
        match offer.source {
            Source::Vocabulary { index } => self.vocabulary.word(index),
            _ => self.lexicon.text(offer.id),
        }
    }

    /// Ends a token with an offer that was right.
    fn accept(&mut self, Offer { id, source, length }: Offer, request: &Request) -> WordId {
        let start = self.lexicon.bytes.len() - length;
        match source {
            Source::Vocabulary { index } if id == WordId::NONE => {
                self.vocabulary.word(index)[length..]
                    .iter()
                    .for_each(|&byte| self.append(byte));
                self.close(start, request)
            }
            _ => {
                self.lexicon.bytes.truncate(start);
                self.refresh(id, request, length + 1);
                id
            }
        }
    }

    /// Ends a token that was spelled from `start` on.
    fn close(&mut self, start: usize, request: &Request) -> WordId {
        let word = self.lexicon.intern(start);
        self.speller.advance(&self.lexicon.bytes);
        self.file(word, request, usize::MAX);
        word
    }

    #[inline(always)]
    fn append(&mut self, byte: u8) {
        self.lexicon.bytes.push(byte);
        self.speller.advance(&self.lexicon.bytes);
    }

    /// Makes a word that was not spelled out the latest with its beginning and its parts.
    pub(super) fn refresh(&mut self, word: WordId, request: &Request, longest: usize) {
        let range = self.lexicon[word].range();
        if request.class == Class::Name && range.len() <= MAX_WORD {
            self.speller.recall(self.lexicon.text(word), range.start);
        }
        self.file(word, request, longest);
    }

    /// Files a word under its beginnings of up to `longest` bytes.
    fn file(&mut self, word: WordId, request: &Request, longest: usize) {
        let mut prefix = 0;
        let text = self
            .lexicon
            .text(word)
            .iter()
            .take(longest.min(request.last_offer(self.guessing)));
        for (length, &byte) in (1..).zip(text) {
            prefix = extend(prefix, byte);
            if request.offers_at(length, self.guessing) {
                let latest = self.completions.at(prefix ^ u32::from(request.is_name()));
                if latest[0] != word.0 {
                    *latest = [word.0, latest[0]];
                }
            }
        }
    }
}
