//! The facts about the last few tokens.

use synz_coder::hash;
use synz_grammar::TerminalId;

use super::facts::{Fact, Facts};
use super::lexicon::{Lexicon, WordId};

pub struct Recent {
    /// Nine bits of each of the last terminals.
    kinds: u64,
    name: WordId,
}

impl Recent {
    pub fn new() -> Recent {
        Recent {
            kinds: 0,
            name: WordId::NONE,
        }
    }

    /// Moves on over a token with the hash `symbol`.
    #[inline(always)]
    pub fn push(
        &mut self,
        facts: &mut Facts,
        terminal: TerminalId,
        symbol: u32,
        starts_line: bool,
    ) {
        let longer = |shorter: u32| shorter.rotate_left(5).wrapping_mul(0x2F0B_4C47) ^ symbol;
        facts[Fact::Token3] = longer(facts[Fact::Token2]);
        facts[Fact::Token2] = longer(facts[Fact::Token1]);
        facts[Fact::Token1] = symbol;

        self.kinds = self.kinds << 9 ^ u64::from(terminal.0);
        facts[Fact::Kind1] = terminal.0.into();
        facts[Fact::Kinds2] = self.kinds as u32 & 0x3_ffff;

        facts[Fact::Kinds7] = hash((self.kinds >> 32) as u32 & 0x7fff_ffff, self.kinds as u32);
        if starts_line {
            facts[Fact::LineStart] = symbol;
        }
    }

    /// Moves on over the word of an open token.
    #[inline(always)]
    pub fn push_word(&mut self, facts: &mut Facts, lexicon: &mut Lexicon, id: WordId) {
        let word = lexicon[id];
        if self.name != WordId::NONE && lexicon[self.name].uses == 1 {
            lexicon[self.name].mate = word.folded as u16;
        }
        self.name = id;

        facts[Fact::Name2] = facts[Fact::Name1];
        facts[Fact::Name1] = word.folded;
        facts[Fact::NameRole] = if word.uses > 1 { word.role.into() } else { 0 };
        facts[Fact::NameMate] = word.mate.into();
        facts[Fact::Initials2] = facts[Fact::Initials1];
        facts[Fact::Initials1] = u16::from_le_bytes(word.initials).into();
        if word.uses <= 3 {
            facts[Fact::Fresh] = word.initials[1].into();
        }
    }
}
