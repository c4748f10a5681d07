//! The facts that the model knows at a decision. A recipe builds its contexts from them.

use std::ops::{Index, IndexMut};

/// Each fact is a `u32`: a hash, or a small number where its comment gives a range.
///
/// Priors are keyed by these numbers, so a new fact goes at the end.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub enum Fact {
    /// Always 0.
    Nothing,

    // What is being coded.
    /// The nonterminal of a choice, or the terminal of a token.
    Key,
    /// The token's class, 0 to 3, plus 4 for an extra.
    Class,
    /// Which decision of a symbol this is; for a choice, the production in question.
    Node,

    // The tree.
    /// The (production, branch) above: Tarhio's context of order 1. For an extra, its terminal.
    Site,
    Path2,
    Path3,
    Path5,
    /// The last two choices for this nonterminal at this depth: left siblings, as a rule.
    Siblings,
    /// The rounds that the nearest loop has made, up to 15.
    Round,
    /// The last 3 and 8 significant productions.
    Choices3,
    Choices8,
    /// The name before the innermost open bracket, such as the routine being called.
    Head,
    /// The innermost label or hint.
    Own,
    /// The same, with the label around a hint.
    Label,
    /// The innermost label with the two around it.
    Labels,
    /// The last label or hint that closed inside the innermost label, and the last two.
    Closed1,
    Closed2,

    // Earlier tokens.
    /// The last 1, 2 and 3 tokens, without letter case.
    Token1,
    Token2,
    Token3,

    /// The terminals of the last 1, 2 and 7 tokens.
    Kind1,
    Kinds2,

    Kinds7,
    /// The last open token, and the one before it.
    Name1,
    Name2,

    /// The site at which the last open token first appeared: what it was declared as.
    NameRole,
    /// The open token that followed the last one's first appearance: its type, as a rule.
    NameMate,
    /// The initials of the first two parts of the last open token, and of the one before.
    Initials1,
    Initials2,
    /// The second initial of the latest name that is still new.
    Fresh,
    /// When the last line at the margin after a blank one came: a routine's start, as a rule.
    Paragraph,
    /// The first token of this line.
    LineStart,

    /// The last text at this site under this label.
    SiteWord,
    /// The first value under a hint of the innermost label that has one: what tells elements apart.
    Value1,

    // Matches.
    /// What the longest match and the steady match expect; 0 for nothing.
    Forecast1,
    Forecast2,
    /// How far the longest match is to be trusted, 0 to 3.
    Trust,
    /// For each forecast, its strength and which way it calls this decision, 0 to 63.
    Vote1,
    Vote2,
    Vote3,
    Vote4,
    /// Which way the first three forecasts call this decision, 0 to 26.
    Votes,

    // A guess at a whole token.
    Candidate,
    /// The guesses and letters so far, and where the candidate comes from, 0 to 255.
    Attempt,
    /// How long ago and how often the candidate was used, 0 to 255.
    Usage,
    /// How the candidate's last site and class compare with the present ones, 0 to 63.
    Fitness,
    /// The site at which the candidate first appeared.
    CandidateRole,

    // Spelling.
    /// The last 1 to 4 and 6 bytes of the token, without letter case from 3 on.
    Order1,
    Order2,
    Order3,
    Order4,
    Order6,
    /// The token so far.
    Prefix,
    /// Its length, up to 31.
    Length,
    /// The word, number or camel-case part so far, without letter case; between them, the last byte.
    Part,
    /// The part before that, and the one before that.
    Part1,
    Part2,
    /// The classes of the last runs of bytes.
    Shape,
    /// The classes of the last three bytes, 0 to 511.
    Classes,
    /// In a list of numbers, the letter before it and the numbers since.
    Field,
    /// The symbol that a [`Stage::Repeat`](super::plan::Stage) asks about.
    Favourite,
    /// What the match of recent parts and the template expect.
    Forecast3,
    Forecast4,

    // Layout.
    /// The token that the layout leads to.
    Current,
    /// The steps of this gap so far.
    Gap,
    /// The last gap, and the last three.
    Gap1,
    Gaps3,
    /// The column after the coming token or byte, in fours, up to 31.
    Column,
    /// The site within the innermost construct that has begun.
    Anchor,
    /// How the column or indentation compares with the one expected.
    Alignment,
    /// The letter case of the last keyword.
    LastCase,
}

/// The present value of every fact.
#[derive(Debug, Clone)]
pub struct Facts([u32; 256]);

impl Default for Facts {
    fn default() -> Self {
        Facts([0; 256])
    }
}

impl Index<Fact> for Facts {
    type Output = u32;

    #[inline(always)]
    fn index(&self, fact: Fact) -> &u32 {
        &self.0[fact as usize]
    }
}

impl IndexMut<Fact> for Facts {
    #[inline(always)]
    fn index_mut(&mut self, fact: Fact) -> &mut u32 {
        &mut self.0[fact as usize]
    }
}

/// Up to four facts, hashed together.
#[derive(Debug, Clone, Copy)]
pub struct Context {
    facts: [Fact; 4],
    /// Depends only on the facts, so that all recipes and stages find the same statistics.
    salt: u64,
}

impl Context {
    const FACTORS: [u64; 4] = [
        0x9E37_79B9_7F4A_7C15,
        0xD6E8_FEB8_6659_FD93,
        0xA076_1D64_78BD_642F,
        0xE703_7ED1_A0B4_28DB,
    ];

    pub const fn of(given: &[Fact]) -> Context {
        let (mut facts, mut salt) = ([Fact::Nothing; 4], 1u64);
        let mut index = 0;
        while index < given.len() {
            facts[index] = given[index];
            salt = (salt ^ salt >> 31 ^ (given[index] as u64) << 8).wrapping_mul(Self::FACTORS[1]);
            index += 1;
        }
        Context { facts, salt }
    }

    /// Well mixed in its upper 48 bits.
    #[inline(always)]
    pub fn hash(&self, facts: &Facts) -> u64 {
        self.hash_with(|fact| facts[fact])
    }

    /// The same for a context that is a constant: its unused places then leave no trace.
    #[inline(always)]
    pub fn hash_constant(&self, facts: &Facts) -> u64 {
        self.hash_with(|fact| {
            if fact == Fact::Nothing {
                0
            } else {
                facts[fact]
            }
        })
    }

    #[inline(always)]
    fn hash_with(&self, value: impl Fn(Fact) -> u32) -> u64 {
        let terms = self.facts.iter().zip(Self::FACTORS);
        terms.fold(self.salt, |sum, (&fact, factor)| {
            sum.wrapping_add(u64::from(value(fact)).wrapping_mul(factor))
        })
    }
}

/// The bit length of `value`, with a half step between powers of two: 0, 1, 2, 3, 4, 6, 8, 12, ...
#[inline(always)]
pub fn magnitude(value: u32) -> u32 {
    let shift = (value | 2).ilog2() - 1;
    2 * shift + (value >> shift)
}
