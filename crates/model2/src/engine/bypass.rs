//! The way round the mixer. Where it has kept predicting one symbol rightly in some context, a single
//! adaptive decision stands in for it, and no slot is read or updated.

use synz_coder::{Coder, Table};

use super::{Engine, Stage};
use crate::fact::magnitude;
use crate::weights::Counters;

/// When the mixer is bypassed.
#[derive(Debug, Clone, Copy)]
pub struct Patience {
    /// After the same symbol this many times,
    pub run: u8,
    /// each with at least this probability, of 2^16.
    pub probability: u16,
    /// The most doubts that a context can have, up to 3.
    pub doubts: u32,
}

/// For each context, from the highest bits: its last symbol, its doubts, a check and the run.
pub struct Bypass(Table<u32>);

const SYMBOL_SHIFT: u32 = 18;
const DOUBTS_SHIFT: u32 = 16;
const CHECK: u32 = 0xff00;
/// The mixer has foreseen a symbol to which it gave this probability, of 2^16.
const FORESEEN: u16 = 8000;

/// One symbol's slot in the table, as it was read.
#[derive(Clone, Copy)]
pub struct Visit {
    stage: Stage,
    index: usize,
    slot: u32,
}

impl Visit {
    #[inline(always)]
    pub fn run(self) -> u8 {
        self.slot as u8
    }

    /// The magnitude of the run.
    #[inline(always)]
    pub fn level(self) -> u32 {
        static LEVELS: [u8; 256] = {
            let (mut levels, mut run) = ([0; 256], 0);
            while run < 256 {
                levels[run] = magnitude(run as u32) as u8;
                run += 1;
            }
            levels
        };
        LEVELS[usize::from(self.run())].into()
    }

    /// After a collision it can be any value.
    #[inline(always)]
    pub fn symbol(self) -> u32 {
        self.slot >> SYMBOL_SHIFT
    }

    /// They rise when a run ends that the mixer might have seen ending, and each doubles the run that opens the bypass.
    #[inline(always)]
    fn doubts(self) -> u32 {
        self.slot >> DOUBTS_SHIFT & 3
    }

    #[inline(always)]
    pub fn is_open(self, engine: &Engine) -> bool {
        let least = u32::from(engine.settings.patience[self.stage as usize].run);
        u32::from(self.run()) >= (least << self.doubts()).min(u8::MAX.into())
    }
}

impl Bypass {
    pub fn new(slots: usize) -> Bypass {
        Bypass(Table::new(slots))
    }

    /// `context` is a hash that is well mixed in its upper bits.
    #[inline(always)]
    pub fn visit(&self, stage: Stage, context: u32) -> Visit {
        let (index, check) = (self.0.index(context), context & CHECK);
        let slot = self.0[index];
        let slot = if slot & CHECK == check { slot } else { check };
        Visit { stage, index, slot }
    }

    /// Codes whether the symbol is the visit's. If so, the visit is over.
    #[inline(always)]
    pub fn pass(
        &mut self,
        engine: &mut Engine,
        coder: &mut Coder,
        visit: Visit,
        is_usual: bool,
    ) -> bool {
        let counter = engine.counter(Counters::bypass(visit.stage, visit.level() as usize));
        let passed = counter.code(coder, is_usual);
        self.0[visit.index] = visit.slot + u32::from(visit.run() < u8::MAX);
        passed
    }

    /// Ends the visit of a symbol that was nearly certain for other reasons.
    #[inline(always)]
    pub fn prolong(&mut self, visit: Visit, symbol: u32) {
        self.0[visit.index] =
            symbol << SYMBOL_SHIFT | visit.slot & CHECK | u32::from(visit.run().saturating_add(1));
    }

    /// Ends the visit of a symbol that went through the mixer.
    #[inline(always)]
    pub fn settle(&mut self, engine: &Engine, visit: Visit, symbol: u32) {
        let patience = engine.settings.patience[visit.stage as usize];
        let before = visit.run() * u8::from(symbol == visit.symbol());
        let run = before.saturating_add(1) * u8::from(engine.probability >= patience.probability);
        let mut doubts = visit.doubts();
        if symbol != visit.symbol() && visit.run() >= patience.run {
            doubts = match visit.is_open(engine) || engine.probability >= FORESEEN {
                true => (doubts + 1).min(patience.doubts),
                false => doubts.saturating_sub(1),
            };
        }
        // A context that has no run takes no slot from one that has.
        let (slot, settled) = (
            &mut self.0[visit.index],
            symbol << SYMBOL_SHIFT | doubts << DOUBTS_SHIFT | visit.slot & CHECK | u32::from(run),
        );
        *slot = std::hint::select_unpredictable(run | visit.run() == 0, *slot, settled);
    }
}
