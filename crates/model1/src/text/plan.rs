//! What a recipe says about one kind of symbol.

use super::facts::{Context, Fact};
use crate::history::STATES;
use crate::network::Size;

/// Of contexts and known contexts together.
pub const MAX_COUNTERS: usize = 32;
pub const MAX_SLOTS: usize = 16;
pub const MAX_WEIGHTED: usize = 4;
pub const MAX_INPUTS: usize = 64;

/// The kinds of symbol. Each has its own contexts and its own network.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    /// A choice of production.
    Choice,
    /// A step through the white space before a token.
    Step,
    /// The rarer numbers: widths of blanks, letter case, the terminals of extras.
    Detail,
    /// Whether a token is a given earlier one.
    Guess,
    /// A byte of a name or number.
    Letter,
    /// A byte of a string or of prose.
    Prose,
    /// Whether a byte is the one that a long match expects.
    Repeat,
}

impl Stage {
    pub const COUNT: usize = 7;
    pub const ALL: [Stage; Stage::COUNT] = [
        Stage::Choice,
        Stage::Step,
        Stage::Detail,
        Stage::Guess,
        Stage::Letter,
        Stage::Prose,
        Stage::Repeat,
    ];

    /// Whether its symbols are ranks of the alphabet.
    #[inline(always)]
    pub fn spells(self) -> bool {
        matches!(self, Stage::Letter | Stage::Prose)
    }

    /// Whether its symbols are single decisions.
    #[inline(always)]
    pub fn is_flag(self) -> bool {
        matches!(self, Stage::Guess | Stage::Repeat)
    }

    /// Stages of one family share the statistics of a context that they both have.
    #[inline(always)]
    pub fn family(self) -> u32 {
        match self {
            Stage::Prose => Stage::Letter as u32,
            stage => stage as u32,
        }
    }
}

#[derive(Debug)]
pub struct Plan {
    /// Each has a bit history for each decision.
    pub contexts: &'static [Context],
    /// How many of the first contexts a prior holds statistics for.
    pub known: usize,
    /// Each remembers the last few tokens that followed it, best witness first.
    pub slots: &'static [Context],
    /// Facts that go to the network as they are, each with its number of categories: a power of 2.
    pub cues: &'static [(Fact, u16)],
    /// Contexts that have weights of their own for each decision, hashed into so many categories.
    /// They learn slowly and finely, which suits short contexts better than a bit history does.
    pub weighted: &'static [(Context, u16)],
    /// The fact that picks the output weights, and the number of sets: a power of 2.
    pub selector: (Fact, u16),
    /// Where the same symbol keeps coming with no surprise, it takes the cheap route.
    pub gate: Context,
}

impl Plan {
    pub const fn size(&self, width: usize) -> Size {
        let counters = self.contexts.len() + self.slots.len() + self.known;
        assert!(self.contexts.len() + self.known <= MAX_COUNTERS && self.slots.len() <= MAX_SLOTS);
        assert!(
            self.known <= self.contexts.len()
                && counters + self.cues.len() + self.weighted.len() <= MAX_INPUTS
        );
        let (mut inputs, mut cue) = (counters * STATES, 0);
        while cue < self.cues.len() {
            assert!(self.cues[cue].1.is_power_of_two());
            inputs += self.cues[cue].1 as usize;
            cue += 1;
        }
        assert!(self.weighted.len() <= MAX_WEIGHTED);
        let mut weighted = 0;
        while weighted < self.weighted.len() {
            inputs += self.weighted[weighted].1 as usize;
            weighted += 1;
        }
        Size {
            inputs,
            outputs: self.selector.1 as usize,
            width,
        }
    }
}
