//! The facts that are known when a symbol is coded, and the contexts that a recipe hashes from them.

use std::ops::{Index, IndexMut};

use synz_coder::hash;

/// Each fact is a `u32`: a hash, or a small number where its comment gives a range.
///
/// Priors are keyed by these numbers. The facts up to [`Fact::Anchor`] belong to one grammar. All
/// others mean the same in every grammar, since a token goes by its spelling or its class.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub enum Fact {
    /// Always 0.
    Nothing,

    /// The nonterminal of a choice, or the terminal of a token.
    Key,
    /// The (production, branch) above: Tarhio's context of order 1. For a comment, its terminal.
    Site,
    /// His contexts of order 2, 3 and 5.
    Path2,
    Path3,
    Path5,
    /// The last two choices for this nonterminal at this depth: left siblings, as a rule.
    Siblings,
    /// The last 3 and 8 significant productions.
    Choices3,
    Choices8,
    /// The site at which the last open token first appeared: what it was declared as.
    NameSite,
    /// The site within the innermost construct that has begun.
    Anchor,

    /// The token's class, 0 to 3, plus 4 for a comment. For a detail, its kind.
    Class,
    /// The node of the alphabet's tree, and which tree: 0 to 63. Only a selector can use it.
    Node,
    /// Which inputs of recency agree with the one before: 0 to 255. Only a selector can use it.
    Agreement,
    /// How much of the block has been coded, 0 to 7, plus 8 if the language has statistics.
    Progress,
    /// The rounds that the nearest loop has made, up to 15.
    Round,
    /// The name before the innermost open bracket, such as the routine being called.
    Head,
    /// The innermost label, hint or column.
    Own,
    /// The same, with the label around a hint or a column.
    Label,
    /// The innermost label with the two around it.
    Labels,
    /// The last label or hint that closed inside the innermost label, and the last two.
    Closed1,
    Closed2,
    /// The first value under a hint of the innermost label that has one, such as `xml:lang`'s.
    Value,

    /// The last 1, 2 and 3 tokens, without letter case.
    Token1,
    Token2,
    Token3,
    /// The kinds of the last 1, 2, 3 and 7 tokens. A kind is a fixed spelling, or a class.
    Kind1,
    Kinds2,
    Kinds3,
    Kinds7,
    /// The last open token, the one before it, and the one before that.
    Name1,
    Name2,
    Name3,
    /// The open token that followed the last one's first appearance: its type, as a rule.
    NameMate,
    /// The one that came before it then: its type, in other languages.
    NameBefore,
    /// The one that followed its last use.
    NameSequel,
    /// When the last line after a blank one came, unless that was indented further: a routine's start, as a rule.
    Paragraph,
    /// The first token of this line.
    LineStart,
    /// The tokens of this line, less the text of its numbers and strings: in a log, the template so far.
    Template,
    /// The last text at this site under this label.
    PlaceWord,
    /// The last name on this line, and the kinds of up to seven tokens since.
    Cue,
    /// The token's place: its site with its label, or else with its cue.
    Place,
    /// The two fields that have lately told most about this place.
    Partner,
    Partner2,
    /// The sign and size of the last difference in this place, and in any: 0 to 255.
    Step,
    LastStep,

    /// The symbols that the first five forecasts expect. In spelling, the first is from before the match
    /// model has looked for a better match.
    Expected1,
    Expected2,
    Expected3,
    Expected4,
    Expected5,
    /// How far the token match is to be trusted, 0 to 3.
    Trust,
    /// How well the last symbols were predicted: is this copied text or new? 0 to 255.
    Misses,

    /// The word that is offered.
    Candidate,
    /// How much of it is spelled and how much is not, and whether one was refused: 0 to 127.
    Attempt,
    /// How likely its sources make it, and how long ago it was used: 0 to 255.
    Estimate,

    /// The last 1 to 4, 6 and 8 bytes of the text, without letter case from 3 on.
    Order1,
    Order2,
    Order3,
    Order4,
    Order6,
    Order8,
    /// The token so far.
    Prefix,
    /// Its length, up to 31.
    Length,
    /// The word, number or camel-case part so far, without letter case. Between parts it is the
    /// last byte, or 0 for a space or an underscore.
    Part,
    /// The part before that, and the one before that.
    Part1,
    Part2,
    /// The first part of the token or of the sentence.
    FirstPart,
    /// The classes of the last runs of bytes.
    Shape,
    /// The classes of the last three bytes, 0 to 511.
    Classes,
    /// How far it is to the width at which lines of prose have ended, 0 to 15.
    Margin,
    /// The word so far, with its humps and underscores, and the word before.
    Word,
    Word1,
    /// In a list of numbers, the letter before it and the numbers since.
    Field,
    /// The byte above, while the token is the same as the one above or one off in its last digit.
    Above,
    /// The bytes that followed the last byte and the last two, when those came before.
    Indirect1,
    Indirect2,

    /// The kind of the token that the layout leads to.
    Next,
    /// The steps of this gap so far.
    Gap,
    /// The last gap, and the last three.
    Gap1,
    Gaps3,
    /// The column, in fours, up to 31.
    Column,
    /// Which of the expected columns or indentations coincide, 0 to 255.
    Alignment,
}

impl Fact {
    pub const EXPECTED: [Fact; 5] = {
        use Fact::*;
        [Expected1, Expected2, Expected3, Expected4, Expected5]
    };

    /// Whether it has too many values, or values that mean too little in another text, for a weight
    /// that it selects to be trained beforehand.
    pub const fn is_local(self) -> bool {
        use Fact::*;
        !matches!(
            self,
            Nothing
                | Class
                | Node
                | Agreement
                | Progress
                | Round
                | Kind1
                | Kinds2
                | Expected1
                | Expected2
                | Expected3
                | Expected4
                | Expected5
                | Trust
                | Misses
                | Attempt
                | Estimate
                | Step
                | LastStep
                | Order1
                | Length
                | Shape
                | Classes
                | Margin
                | Next
                | Gap
                | Gap1
                | Gaps3
                | Column
                | Alignment
                | Above
        )
    }
}

#[derive(Debug, Clone, Copy)]
pub struct FactSet(u128);

impl FactSet {
    pub const EMPTY: FactSet = FactSet(0);

    pub const fn with(self, facts: &[Fact]) -> FactSet {
        match facts {
            [] => self,
            [first, rest @ ..] => FactSet(self.0 | 1 << *first as u32).with(rest),
        }
    }

    #[inline(always)]
    pub const fn has(self, fact: Fact) -> bool {
        self.0 >> fact as u32 & 1 == 1
    }

    #[inline(always)]
    pub const fn has_either(self, first: Fact, second: Fact) -> bool {
        self.has(first) || self.has(second)
    }
}

/// The present value of every fact.
#[derive(Debug, Clone)]
pub struct Facts([u32; 128]);

impl Default for Facts {
    fn default() -> Self {
        Facts([0; 128])
    }
}

impl Facts {
    #[inline(always)]
    pub fn begin_line(&mut self) {
        (self[Fact::Template], self[Fact::Cue]) = (0, 0);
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
    pub facts: [Fact; 4],
    /// Depends only on the facts, so that all recipes and mixers find the same statistics.
    salt: u32,
    /// Whether one of its facts [is local](Fact::is_local).
    pub is_local: bool,
    /// Whether it has a fact that the speller knows only just before the symbol is coded.
    pub is_late: bool,
}

impl Context {
    const FACTORS: [u32; 4] = [0xC2B2_AE3D, 0x9FB2_1C65, 0xD1B5_4A33, 0xAEF1_7503];

    pub const fn of(given: &[Fact]) -> Context {
        let (mut facts, mut salt) = ([Fact::Nothing; 4], Self::FACTORS[0]);
        let (mut index, mut is_local, mut is_late) = (0, false, false);
        while index < given.len() {
            let fact = given[index];
            facts[index] = fact;
            salt = hash(salt, fact as u32);
            is_local |= fact.is_local();
            is_late |= matches!(fact, Fact::Expected2 | Fact::Expected4 | Fact::Expected5);
            index += 1;
        }
        Context {
            facts,
            salt,
            is_local,
            is_late,
        }
    }

    /// Well mixed in its upper bits. Where the context is a constant, its unused places leave
    /// no trace in the code.
    #[inline(always)]
    pub fn hash(&self, facts: &Facts, salt: u32) -> u32 {
        let mut sum = self.salt.wrapping_add(salt);
        for place in 0..4 {
            if self.facts[place] != Fact::Nothing {
                let term = facts[self.facts[place]].wrapping_mul(Self::FACTORS[place]);
                sum = sum.wrapping_add(term);
            }
        }
        sum
    }
}

/// The bit length of `value`, with a half step between powers of two: 0, 1, 2, 3, 4, 6, 8, 12, ...
/// have the magnitudes 0, 1, 2, 3, 4, 5, 6, 7, ...
#[inline(always)]
pub const fn magnitude(value: u32) -> u32 {
    let shift = (value | 2).ilog2() - 1;
    2 * shift + (value >> shift)
}

/// The bits that are set. Not every x86-64 processor has an instruction for it.
#[inline(always)]
pub fn ones(byte: u8) -> u32 {
    static ONES: [u8; 256] = {
        let (mut ones, mut byte) = ([0; 256], 0);
        while byte < 256 {
            ones[byte] = byte.count_ones() as u8;
            byte += 1;
        }
        ones
    };
    ONES[usize::from(byte)].into()
}
