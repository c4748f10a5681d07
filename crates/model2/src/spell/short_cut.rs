//! What may stand in for the mixer while a token is spelled: the even guess for random digits, or one
//! decision for a symbol that is nearly certain.

use synz_coder::{Coder, hash};

use super::Speller;
use super::alphabet::is_symbol;
use super::noise::is_digit;
use crate::engine::{Bypass, Engine, Spec, Stage, Visit};
use crate::fact::{Fact, magnitude};
use crate::predict::word::is_in_part;
use crate::weights::Counters;

#[derive(Clone, Copy)]
pub enum ShortCut {
    None,
    /// The index of the byte's place in the table of noise.
    Noise(usize),
    /// At a token's two ends, where quotes and the marks of comments come.
    Edge(Visit),
    /// Inside a word, most of which end in only one way. It has the symbol that the match or the visit
    /// expects, and the index of the counter for whether that is right.
    Ending(Visit, u8, u16),
}

impl ShortCut {
    /// Codes whether `value` is the usual symbol, which is returned either way.
    #[inline(always)]
    pub fn take(
        self,
        engine: &mut Engine,
        bypass: &mut Bypass,
        coder: &mut Coder,
        value: u8,
    ) -> Result<u8, u8> {
        let (usual, is_right) = match self {
            ShortCut::Edge(visit) => {
                let usual = visit.symbol() as u8;
                (usual, bypass.pass(engine, coder, visit, value == usual))
            }
            ShortCut::Ending(visit, usual, counter) => {
                let is_right = engine.counter(counter.into()).code(coder, value == usual);
                engine.probability = u16::MAX;
                if is_right {
                    bypass.prolong(visit, usual.into());
                }
                (usual, is_right)
            }
            _ => (0, false),
        };
        if is_right { Ok(usual) } else { Err(usual) }
    }

    /// Learns from a symbol that went through the mixer, perhaps after the short cut `has_failed`.
    #[inline(always)]
    pub fn settle(self, engine: &mut Engine, bypass: &mut Bypass, symbol: u8, has_failed: bool) {
        if let ShortCut::Edge(visit) | ShortCut::Ending(visit, ..) = self {
            bypass.settle(engine, visit, symbol.into());
        }
        if let (ShortCut::Ending(_, usual, counter), false) = (self, has_failed) {
            engine.counter(counter.into()).update(symbol == usual);
        }
    }
}

impl Speller {
    /// The short cut for the next byte, and whether it is open.
    #[inline(always)]
    pub(super) fn short_cut<S: Spec>(
        &self,
        engine: &mut Engine,
        bypass: &Bypass,
    ) -> (ShortCut, bool) {
        let (words, is_name) = (&self.words, S::STAGE == Stage::Name);
        if !is_name && self.has_digit && self.digits > 0 && self.is_unknown() {
            let was_digit = is_digit(self.history.byte(self.record.at));
            let position = (self.digits * 8 + self.marks) * 2 + u32::from(was_digit);
            let index = self.noise.index(hash(engine.facts[Fact::Place], position));
            return (ShortCut::Noise(index), self.noise[index].is_open());
        }
        let (tail, length) = (words.tail as u32, words.length);
        let edge = if is_name {
            (length == 0).then(|| engine.facts[Fact::Place])
        } else {
            let is_edge = length <= 2 || !is_in_part(tail as u8) && tail as u8 != b' ';
            let before = (tail % (1 << (8 * length.min(2)))) | (length.min(3) << 16);
            let facts = &engine.facts;
            let place = match S::STAGE {
                Stage::Number => facts[Fact::Place],
                Stage::String => facts[Fact::Key].wrapping_add(facts[Fact::Label]),
                _ => facts[Fact::Key],
            };
            is_edge.then(|| hash(place, before))
        };
        if let Some(context) = edge {
            let visit = bypass.visit(S::STAGE, context);
            // After a collision, the symbol can be any.
            return (
                ShortCut::Edge(visit),
                visit.is_open(engine) && is_symbol(visit.symbol() as u8),
            );
        }
        if S::STAGE == Stage::Number || words.part.length < engine.settings.endings_from {
            return (ShortCut::None, false);
        }
        self.ending(engine, bypass, is_name)
    }

    #[inline(always)]
    fn ending(&self, engine: &mut Engine, bypass: &Bypass, is_name: bool) -> (ShortCut, bool) {
        let (words, longest) = (&self.words, self.matches.longest);
        let expected = words.keyboard.symbols()[usize::from(self.history.byte(longest.at))];
        let context = words
            .part
            .hash
            .wrapping_add(u32::from(expected) + 256 * u32::from(is_name));
        let visit = bypass.visit(Stage::Name, context.wrapping_mul(0x9E37_79B1));
        let has_run = visit.run() > 0;
        let usual = std::hint::select_unpredictable(has_run, visit.symbol() as u8, expected);
        let matched = (magnitude(longest.length) / 2 + 1).min(5)
            * u32::from((usual == expected) & (longest.at != 0));
        let last = u32::from(engine.probability > 45_000) + u32::from(engine.probability > 61_000);
        let situation =
            (words.part.length.min(5) - 1) * 4 + 2 * u32::from(usual >= b'a') + u32::from(is_name);
        let context = ((situation * 3 + last) * 6 + matched) * 8 + (visit.level() + 1).min(15) / 2;
        let counter = Counters::ending(context as usize);
        let is_open = engine.counter(counter).probability() >= engine.settings.sure_ending_from;
        (
            ShortCut::Ending(visit, usual, counter as u16),
            is_open && is_symbol(usual),
        )
    }

    /// Whether nothing that came before is like this token.
    #[inline(always)]
    fn is_unknown(&self) -> bool {
        self.matches.longest.length < 7 && self.candidate.word.start == 0
    }

    /// Codes the byte by the even guess, unless it is outside that alphabet or a match has turned up.
    #[inline(always)]
    pub(super) fn take_noise(
        &mut self,
        index: usize,
        coder: &mut Coder,
        actual: Option<u8>,
    ) -> Option<u8> {
        self.is_unknown()
            .then(|| self.noise[index].code(coder, actual))?
    }
}
