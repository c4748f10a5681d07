//! Small symbols (choices, layout steps and details): through the gate if it is open, and otherwise
//! through the mixer with the matches' forecasts.

use synz_coder::Coder;
use synz_grammar::NonterminalId;

use super::engine::{Engine, Symbol};
use super::facts::Fact;
use super::forecast::{Ballot, Forecast};
use super::gate::Gates;
use super::plan::Stage;
use super::trail::Trail;

/// The kinds of [`Stage::Detail`] symbol.
#[derive(Debug, Clone, Copy)]
pub enum Detail {
    IndentTabs,
    IndentSpaces,
    Tabs,
    Spaces,
    OddByte,
    ExtraTerminal,
    LetterCase,
}

/// The trail's keys are nonterminals, and from these on details and steps. Should a huge grammar
/// reach them, forecasts suffer and nothing else.
const DETAIL_KEYS: u16 = 0xffe0;
const STEP_KEYS: u16 = 0xfff0;

pub struct Symbols<'a> {
    pub engine: Engine<'a>,
    pub gates: Gates,
    pub trail: Trail,
}

impl Symbols<'_> {
    /// A choice of a nonterminal whose productions start at `first`. Each value is (actual, limit).
    #[inline(always)]
    pub fn choice(
        &mut self,
        coder: &mut Coder,
        of: NonterminalId,
        first: u16,
        value: (u32, u32),
    ) -> u32 {
        let forecasts = self.trail.expect(of.0);
        let chosen = self.code::<{ Stage::Choice as usize }>(coder, first.into(), value, forecasts);
        self.trail.record(of.0, chosen);
        chosen
    }

    /// Tells the matches of a choice that another model coded.
    pub fn note_choice(&mut self, of: NonterminalId, chosen: u32) {
        self.trail.expect(of.0);
        self.trail.record(of.0, chosen);
    }

    /// Step `number` of a gap.
    #[inline(always)]
    pub fn step(
        &mut self,
        coder: &mut Coder,
        is_line_start: bool,
        number: u16,
        value: (u32, u32),
    ) -> u32 {
        let key = STEP_KEYS + 2 * number.min(7) + u16::from(is_line_start);
        let forecasts = self.trail.expect(key);
        let step = self.code::<{ Stage::Step as usize }>(
            coder,
            value.1 * u32::from(is_line_start),
            value,
            forecasts,
        );
        self.trail.record(key, step);
        step
    }

    /// `forecast` takes the steady match's place.
    pub fn detail(
        &mut self,
        coder: &mut Coder,
        detail: Detail,
        value: (u32, u32),
        forecast: Forecast,
    ) -> u32 {
        if value.1 <= 1 {
            return 0;
        }
        let key = DETAIL_KEYS + detail as u16;
        let forecasts = [self.trail.expect(key)[0], forecast];
        let coded =
            self.code::<{ Stage::Detail as usize }>(coder, 32 * detail as u32, value, forecasts);
        self.trail.record(key, coded);
        coded
    }

    #[inline(always)]
    fn code<const STAGE: usize>(
        &mut self,
        coder: &mut Coder,
        first_node: u32,
        (value, limit): (u32, u32),
        forecasts: [Forecast; 2],
    ) -> u32 {
        let engine = &mut self.engine;
        if self.trail.is_kept() {
            engine.facts[Fact::Forecast1] = forecasts[0].fact();
            engine.facts[Fact::Forecast2] = forecasts[1].fact();
            engine.facts[Fact::Trust] = self.trail.trust();
        }
        let ticket = self.gates.ticket::<STAGE>(engine, first_node);
        if let Some(usual) = ticket.expected().filter(|&usual| usual < limit)
            && self.gates.pass(coder, ticket, value == usual)
        {
            return usual;
        }
        let symbol = Symbol {
            value,
            limit,
            alphabet: first_node,
            ballot: Ballot::of(forecasts),
        };
        let value = engine.code::<STAGE>(coder, symbol);
        self.gates.settle(engine, ticket, value);
        value
    }
}
