//! Spelling one byte: by a long match or a bypass if either is sure, and otherwise by the mixer.

use synz_coder::{Coder, hash};
use synz_grammar::Class;

use super::Speller;
use super::alphabet::{END, LETTER_LANES, SHIFT, Symbols};
use super::noise::is_digit;
use crate::engine::{Bypass, Engine, Forecast, Stage, Symbol};
use crate::fact::Fact;
use crate::predict::candidates::level;
use crate::predict::word::is_in_part;

impl Speller {
    /// Codes the token's next byte, or its end.
    #[inline(always)]
    pub(super) fn byte(
        &mut self,
        engine: &mut Engine,
        bypass: &mut Bypass,
        coder: &mut Coder,
        actual: Option<u8>,
    ) -> Option<u8> {
        // In the history, and so in all that expects a byte, 0 is the end.
        let meaning = |byte: u8| (byte != 0).then_some(byte);
        let words = self.word_model();
        let (tail, length) = (words.tail, words.length);
        if let Some(expected) = self.matches.sure_byte(&self.history, tail) {
            let is_right = meaning(expected) == actual;
            return match self
                .matches
                .confirm(engine, coder, [tail as u8, expected], is_right)
            {
                true => meaning(expected),
                false => self.mix(engine, coder, actual, Some(expected)),
            };
        }
        let is_unknown = self.matches.longest.length < 7 && self.candidate.word.start == 0;
        if self.has_digit && is_unknown && self.class != Class::Name && self.digits > 0 {
            return self.noisy_byte(engine, coder, actual);
        }
        // Quotes and the marks of comments come at a token's two ends.
        if self.class == Class::Name || length > 2 && (is_in_part(tail as u8) || tail as u8 == b' ')
        {
            return self.mix(engine, coder, actual, None);
        }
        let before = ((tail as u32 & 0xffff) % (1 << (8 * length.min(2)))) | (length.min(3) << 16);
        let visit = bypass.visit(Stage::Text, hash(engine.facts[Fact::Key], before));
        let usual = visit.is_open(engine).then_some(visit.symbol() as u8);
        if let Some(usual) = usual
            && bypass.pass(engine, coder, visit, meaning(usual) == actual)
        {
            return meaning(usual);
        }
        let byte = self.mix(engine, coder, actual, usual);
        bypass.settle(engine, visit, byte.unwrap_or(0).into());
        byte
    }

    /// Codes a byte that may be a random digit.
    #[inline]
    fn noisy_byte(
        &mut self,
        engine: &mut Engine,
        coder: &mut Coder,
        actual: Option<u8>,
    ) -> Option<u8> {
        let was_digit = is_digit(self.history.byte(self.record.at));
        let position = (self.digits * 8 + self.marks) * 2 + u32::from(was_digit);
        let index = self.noise.index(hash(engine.facts[Fact::Place], position));
        self.noise[index].code(coder, actual).or_else(|| {
            let byte = self.mix(engine, coder, actual, None);
            self.noise[index].compare(byte, engine.probability);
            byte
        })
    }

    /// Codes the byte by the mixer, in two symbols if it needs a shift. It is not `excluded`.
    #[inline]
    fn mix(
        &mut self,
        engine: &mut Engine,
        coder: &mut Coder,
        actual: Option<u8>,
        excluded: Option<u8>,
    ) -> Option<u8> {
        let keyboard = self.word_model().keyboard;
        let first = excluded.map(|byte| keyboard.symbols()[usize::from(byte)]);
        let symbol = self.symbol(
            engine,
            coder,
            actual,
            first.filter(|&symbol| symbol != SHIFT),
            u16::MAX,
        );
        match symbol {
            END => None,
            SHIFT => {
                self.word_model().keyboard.is_shifted = true;
                let excluded = excluded.filter(|_| first == Some(SHIFT));
                let excluded = excluded.map(|letter| letter.to_ascii_lowercase());
                let shift = u32::from(engine.probability);
                let letter = self.symbol(engine, coder, actual, excluded, LETTER_LANES);
                engine.probability = ((shift * u32::from(engine.probability)) >> 16) as u16;
                Some(self.word_model().keyboard.byte(letter))
            }
            _ => Some(keyboard.byte(symbol)),
        }
    }

    #[inline(never)]
    fn symbol(
        &mut self,
        engine: &mut Engine,
        coder: &mut Coder,
        actual: Option<u8>,
        excluded: Option<u8>,
        lanes: u16,
    ) -> u8 {
        self.publish(engine);
        let words = self.word_model();
        let (after, alphabet) = words.alphabet();
        let symbol = Symbol {
            value: words.keyboard.symbol(actual).into(),
            root: Symbols::root(after),
            lanes,
            excluded: excluded.map_or(Forecast::NONE.symbol, u32::from),
            alphabet,
        };
        (match self.class {
            Class::Name => engine.code::<{ Stage::Name as usize }, _>(coder, symbol),
            Class::Number => engine.code::<{ Stage::Number as usize }, _>(coder, symbol),
            Class::String | Class::Prose => {
                engine.code::<{ Stage::Text as usize }, _>(coder, symbol)
            }
        }) as u8
    }

    /// Sets the facts and the forecasts of the next symbol.
    #[inline(always)]
    fn publish(&self, engine: &mut Engine) {
        let (words, history) = (
            &self.words[usize::from(self.class == Class::Prose)],
            &self.history,
        );
        words.publish(&mut engine.facts);
        engine.facts[Fact::Column] = (self.column / 4).min(31);
        engine.facts[Fact::Margin] = ((self.width + 6).saturating_sub(self.column) / 2).min(15);
        let symbols = words.keyboard.symbols();
        let forecast = |at: u32, strength: u32| match at {
            0 => Forecast::NONE,
            _ => Forecast::new(symbols[usize::from(history.byte(at))], strength),
        };
        let in_word = |start: u32| if start == 0 { 0 } else { start + words.length };
        let (longest, candidate) = (self.matches.longest, self.candidate);
        let forecasts = &mut engine.forecasts;
        forecasts[0] = forecast(longest.at, longest.strength());
        forecasts[1] = self.parts.forecast(history, words.keyboard, words.part);
        forecasts[2] = forecast(self.record.at, self.record.strength());
        forecasts[3] = match self.refused {
            0 => forecast(
                in_word(candidate.word.start),
                level(candidate.probability) + 12 * words.length.min(3),
            ),
            at => {
                let rest = history
                    .since(at)
                    .iter()
                    .take(8)
                    .take_while(|&&byte| byte != 0);
                forecast(at, 48 + rest.count() as u32)
            }
        };
        if let Some(indirect) = &self.indirect {
            indirect.publish(&mut engine.facts, words.tail);
            let latest = self.matches.latest;
            forecasts[4] = forecast(latest.at, latest.strength());
            for (slot, source) in forecasts[5..].iter_mut().zip(&self.candidates.sources) {
                let is_followed =
                    (words.length as usize) <= engine.settings.offers_until[self.class as usize];
                let start = if is_followed { source.word.start } else { 0 };
                *slot = forecast(
                    in_word(start),
                    source.strength + 31 * u32::from(words.length > 0),
                );
            }
            engine.facts[Fact::Expected5] = forecasts[4].symbol;
        }
        let facts = [
            Fact::Expected1,
            Fact::Expected2,
            Fact::Expected3,
            Fact::Expected4,
        ];
        for (fact, forecast) in facts.into_iter().zip(*forecasts) {
            engine.facts[fact] = forecast.symbol;
        }
    }
}
