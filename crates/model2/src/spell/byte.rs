//! Spelling a token symbol by symbol: by a long match or a short cut if either is sure, and otherwise
//! by the mixer. The loop is compiled for each network, with the mixer in it.

use std::marker::PhantomData;

use synz_coder::{Coder, Corrupt, Kernel, Lanes};

use super::alphabet::{END, LETTER_LANES, SHIFT, Symbols};
use super::run::Run;
use super::short_cut::ShortCut;
use super::{Request, Speller};
use crate::engine::{Bypass, Engine, Forecast, Spec, Symbol};

/// The spelling of one token into the history. If the token ends as an offered word, the result is
/// where that took over.
pub struct Spelling<'s, 'p, 'c, S> {
    pub speller: &'s mut Speller,
    pub engine: &'s mut Engine<'p>,
    pub bypass: &'s mut Bypass,
    pub coder: &'s mut Coder<'c>,
    pub request: &'s Request<'s>,
    pub spec: PhantomData<S>,
}

/// How far the coding of a byte has come.
#[derive(Clone, Copy)]
struct Attempt {
    short_cut: ShortCut,
    /// Whether the short cut is to be tried before the mixer.
    is_open: bool,
    /// The symbols that the byte's first and second cannot be.
    excluded: [u32; 2],
    /// The probability that its shift had, of 2^16.
    probability: u16,
}

impl Attempt {
    const PLAIN: Attempt = Attempt {
        short_cut: ShortCut::None,
        is_open: false,
        excluded: [Forecast::NONE.symbol; 2],
        probability: u16::MAX,
    };
}

impl<S: Spec> Kernel for Spelling<'_, '_, '_, S> {
    type Output = Result<Option<u32>, Corrupt>;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Self::Output {
        let Spelling {
            speller,
            engine,
            bypass,
            coder,
            request,
            ..
        } = self;
        let start = speller.history.len();
        let offers_until = engine.settings.offers_until[speller.class as usize];
        speller.begin_spelling(engine, request);
        // Whether the last byte is news to the slower predictors.
        let mut is_news = false;
        'bytes: loop {
            let mut attempt = Attempt::PLAIN;
            if speller.matches.is_sure(speller.words.tail) {
                is_news = false;
                match speller.run::<S>(engine, coder, request) {
                    Run::Ended => break,
                    Run::Broken(expected) => attempt.excluded = speller.spelling_of(expected),
                    Run::Paused => {}
                }
            } else {
                (attempt.short_cut, attempt.is_open) = speller.short_cut::<S>(engine, bypass);
            }
            let length = speller.words.length;
            if length as usize > request.room {
                return Err(Corrupt("a token is longer than its text"));
            }
            let actual = request.text.get(length as usize).copied();
            let byte = loop {
                // The contexts' cache lines arrive while the other predictors catch up.
                if !attempt.is_open {
                    speller.prepare::<S>(engine);
                }
                if std::mem::take(&mut is_news) {
                    speller.catch_up::<S>();
                    if length as usize <= offers_until
                        && speller.offer_again(engine, coder, request.text, start)
                    {
                        return Ok(Some(start + length));
                    }
                }
                let keyboard = speller.words.keyboard;
                let value = keyboard.symbol(actual);
                let symbol = match (std::mem::take(&mut attempt.is_open), attempt.short_cut) {
                    (false, _) => speller.mix::<S, L>(engine, bypass, coder, value, &mut attempt),
                    (true, ShortCut::Noise(index)) => {
                        match speller.take_noise(index, coder, actual) {
                            Some(byte) => break byte,
                            None => continue,
                        }
                    }
                    (true, short_cut) => match short_cut.take(engine, bypass, coder, value) {
                        Ok(usual) => usual,
                        Err(usual) => {
                            attempt.excluded[0] = usual.into();
                            continue;
                        }
                    },
                };
                match symbol {
                    END => break 'bytes,
                    SHIFT => speller.words.keyboard.is_shifted = true,
                    _ => break keyboard.byte(symbol),
                }
            };
            speller.history.push(byte);
            speller
                .matches
                .follow(&speller.history, speller.words.tail, byte);
            speller.follow_words(byte, length);
            speller.advance::<S>(byte, speller.history.len());
            is_news = true;
            coder.check()?;
        }
        speller.end_spelling();
        Ok(None)
    }
}

impl Speller {
    /// The symbols that rule out a byte: its only one, or the letter after its shift.
    #[inline(always)]
    fn spelling_of(&self, byte: u8) -> [u32; 2] {
        match self.words.keyboard.symbols()[usize::from(byte)] {
            SHIFT => [Forecast::NONE.symbol, byte.to_ascii_lowercase().into()],
            symbol => [symbol.into(), Forecast::NONE.symbol],
        }
    }

    /// Codes a symbol by the mixer, and tells the short cut how that went.
    #[inline(always)]
    fn mix<S: Spec, L: Lanes>(
        &mut self,
        engine: &mut Engine,
        bypass: &mut Bypass,
        coder: &mut Coder,
        value: u8,
        attempt: &mut Attempt,
    ) -> u8 {
        self.forecast::<S>(engine);
        let ((after, alphabet), keyboard) = (self.words.alphabet(), self.words.keyboard);
        let (lanes, excluded) = match keyboard.is_shifted {
            false => (u16::MAX, attempt.excluded[0]),
            true => (LETTER_LANES, attempt.excluded[1]),
        };
        let symbol = Symbol {
            value: value.into(),
            root: Symbols::root(after),
            lanes,
            excluded,
            alphabet,
        };
        let symbol = engine.code_in::<S, L>(coder, symbol) as u8;
        match attempt.short_cut {
            ShortCut::Noise(_) if symbol == SHIFT => attempt.probability = engine.probability,
            ShortCut::Noise(index) => {
                let probability =
                    (u32::from(attempt.probability) * u32::from(engine.probability)) >> 16;
                let byte = (symbol != END).then(|| keyboard.byte(symbol));
                self.noise[index].compare(byte, probability as u16);
            }
            short_cut if !keyboard.is_shifted => {
                short_cut.settle(engine, bypass, symbol, excluded != Forecast::NONE.symbol)
            }
            _ => {}
        }
        symbol
    }
}
