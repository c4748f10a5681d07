//! The cheap route: where the mixer has kept predicting one symbol rightly, a single adaptive
//! decision stands in for it, and no table is read or taught.

use synz_coder::{AdaptiveBit, Coder, Table};

use super::engine::Engine;
use super::facts::magnitude;
use super::plan::Stage;

/// When a gate opens.
#[derive(Debug, Clone, Copy)]
pub struct Patience {
    /// After the same symbol this many times,
    pub run: u16,
    /// each with errors that add up to no more than this, of 2^16.
    pub surprise: u32,
}

/// The last symbol in a context: its low and high half, the context's check, and the run.
type Entry = [u16; 4];

pub struct Gates {
    entries: Table<Entry>,
    holds: [[AdaptiveBit; 32]; Stage::COUNT],
    patience: Patience,
}

/// One symbol's visit to its gate.
#[derive(Clone, Copy)]
pub struct Ticket {
    stage: Stage,
    index: usize,
    check: u16,
    run: u16,
    value: u32,
    is_open: bool,
}

impl Ticket {
    /// The symbol that may take the cheap route. After a collision it can be any value.
    #[inline(always)]
    pub fn expected(self) -> Option<u32> {
        self.is_open.then_some(self.value)
    }
}

impl Gates {
    pub fn new(entries: usize, patience: Patience) -> Gates {
        Gates {
            entries: Table::new(entries),
            holds: [[AdaptiveBit::expecting(65_300, 100); 32]; Stage::COUNT],
            patience,
        }
    }

    #[inline(always)]
    pub fn ticket<const STAGE: usize>(&self, engine: &mut Engine, alphabet: u32) -> Ticket {
        let (stage, context) = (Stage::ALL[STAGE], engine.gate::<STAGE>());
        let context = context.wrapping_add(
            u64::from(alphabet << 3 | stage as u32).wrapping_mul(0xC2B2_AE3D_27D4_EB4F),
        );
        let (index, check) = (
            self.entries.index((context >> 32) as u32),
            (context >> 16) as u16,
        );
        let [low, high, found, run] = self.entries[index];
        let run = if found == check { run } else { 0 };
        engine.surprise = 0;
        let value = u32::from(high) << 16 | u32::from(low);
        Ticket {
            stage,
            index,
            check,
            run,
            value,
            is_open: run >= self.patience.run,
        }
    }

    /// Codes whether the symbol is the expected one. If so, the visit is over.
    #[inline(always)]
    pub fn pass(&mut self, coder: &mut Coder, ticket: Ticket, is_expected: bool) -> bool {
        let holds =
            &mut self.holds[ticket.stage as usize][magnitude(ticket.run.into()) as usize % 32];
        let passed = holds.code(coder, is_expected);
        self.entries[ticket.index][3] = ticket.run.saturating_add(1);
        passed
    }

    /// Ends the visit of a symbol that went through the mixer.
    #[inline(always)]
    pub fn settle(&mut self, engine: &Engine, ticket: Ticket, value: u32) {
        let is_dull = value == ticket.value && engine.surprise <= self.patience.surprise;
        let run = if is_dull {
            ticket.run.saturating_add(1)
        } else {
            0
        };
        self.entries[ticket.index] = [value as u16, (value >> 16) as u16, ticket.check, run];
    }
}
