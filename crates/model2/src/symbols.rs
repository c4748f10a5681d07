//! Small symbols: choices of production, steps of layout, and details. Each takes the bypass if
//! that is open, and otherwise goes through the mixer with the token matches' forecasts.

use synz_coder::Coder;

use crate::engine::{Bypass, Engine, Forecast, Numbers, Stage, Symbol};
use crate::fact::{Context, Fact, Facts};
use crate::predict::token_match::TokenMatch;

/// The contexts in which a choice, a step and a detail can take the bypass.
const BYPASSES: [Context; 3] = [
    Context::of(&[Fact::Expected1, Fact::Trust, Fact::Kind1, Fact::Label]),
    Context::of(&[Fact::Site, Fact::Expected1, Fact::Gap, Fact::Kind1]),
    Context::of(&[Fact::Anchor, Fact::Next, Fact::Expected1, Fact::Gap]),
];

/// The kinds of [`Stage::Detail`] symbol.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    Indentation,
    IndentTabs,
    IndentSpaces,
    Tabs,
    Spaces,
    OddByte,
    ExtraTerminal,
    LetterCase,
    Capital,
}

/// A number below `count`. Its `value` means nothing when decoding.
#[derive(Debug, Clone, Copy)]
pub struct Number {
    pub value: u32,
    pub count: u32,
}

pub struct Symbols<'p> {
    pub engine: Engine<'p>,
    pub bypass: Bypass,
    pub matches: TokenMatch,
}

impl Symbols<'_> {
    /// A choice of the nonterminal with this [`Fact::Key`], whose productions start at `first`. If the
    /// mixer is needed, `publish` sets the facts of the tree.
    #[inline(always)]
    pub fn choice(
        &mut self,
        coder: &mut Coder,
        (key, first): (u32, u16),
        number: Number,
        publish: impl FnOnce(&mut Facts),
    ) -> u32 {
        let expected = self.matches.expect_choice(first, number.count);
        let chosen = self.code::<{ Stage::Choice as usize }>(
            coder,
            key,
            (number, u16::MAX),
            expected,
            publish,
        );
        self.matches.record_choice(first, chosen, expected);
        chosen
    }

    /// Tells the matches of a choice that another model has coded.
    pub fn note_choice(&mut self, first: u16, number: Number) {
        let expected = self.matches.expect_choice(first, number.count);
        self.matches.record_choice(first, number.value, expected);
    }

    /// One of the sixteen steps of a gap.
    #[inline(always)]
    pub fn step(&mut self, coder: &mut Coder, value: u32) -> u32 {
        let (expected, number) = (self.matches.expect_step(), Number { value, count: 16 });
        let step =
            self.code::<{ Stage::Gap as usize }>(coder, 0, (number, u16::MAX), expected, |_| ());
        self.matches.record_step(step, expected);
        step
    }

    /// One of the kinds of indentation that have a bit in `kinds`.
    #[inline]
    pub fn indentation(&mut self, coder: &mut Coder, value: u32, kinds: u16) -> u32 {
        let (expected, number) = (self.matches.expect_step(), Number { value, count: 16 });
        let kind = self.any_detail(coder, Detail::Indentation, number, kinds, expected);
        self.matches.record_step(kind, expected);
        kind
    }

    #[inline]
    pub fn detail(
        &mut self,
        coder: &mut Coder,
        detail: Detail,
        number: Number,
        expected: [Forecast; 2],
    ) -> u32 {
        match number.count {
            0 | 1 => 0,
            _ => self.any_detail(coder, detail, number, u16::MAX, expected),
        }
    }

    #[inline(never)]
    fn any_detail(
        &mut self,
        coder: &mut Coder,
        detail: Detail,
        number: Number,
        lanes: u16,
        expected: [Forecast; 2],
    ) -> u32 {
        self.engine.facts[Fact::Class] = detail as u32;
        self.code::<{ Stage::Detail as usize }>(
            coder,
            detail as u32,
            (number, lanes),
            expected,
            |_| (),
        )
    }

    /// `lanes` are those of the root that the number can take.
    #[inline(always)]
    fn code<const STAGE: usize>(
        &mut self,
        coder: &mut Coder,
        alphabet: u32,
        (Number { value, count }, lanes): (Number, u16),
        expected: [Forecast; 2],
        publish: impl FnOnce(&mut Facts),
    ) -> u32 {
        let engine = &mut self.engine;
        engine.facts[Fact::Expected1] = expected[0].symbol;
        engine.facts[Fact::Expected2] = expected[1].symbol;
        engine.facts[Fact::Trust] = self.matches.trust();
        let context =
            const { BYPASSES[STAGE] }.hash(&engine.facts, alphabet.wrapping_mul(0x9E37_79B1));
        let visit = self.bypass.visit(Stage::ALL[STAGE], context);
        let mut excluded = Forecast::NONE.symbol;
        if visit.is_open(engine) && visit.symbol() < count {
            if self
                .bypass
                .pass(engine, coder, visit, value == visit.symbol())
            {
                return visit.symbol();
            }
            excluded = visit.symbol();
        }
        publish(&mut engine.facts);
        engine.forecasts[..2].copy_from_slice(&expected);
        let symbol = Symbol {
            value,
            root: Numbers::below(count),
            lanes,
            excluded,
            alphabet,
        };
        let value = engine.code::<STAGE>(coder, symbol);
        self.bypass.settle(engine, visit, value);
        value
    }
}
