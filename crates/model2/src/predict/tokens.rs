//! The facts of the last tokens, and what is remembered of each name.

use bytemuck::{Pod, Zeroable};
use synz_coder::{LargeTable, hash, reduce};
use synz_grammar::Class;

use crate::fact::{Fact, Facts};

/// What is known of a word.
#[derive(Debug, Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct Entry {
    check: u16,
    /// The site at which it first appeared.
    site: u16,
    /// The open tokens after and before it then, and the one after its last use.
    mate: u16,
    before: u16,
    sequel: u32,
    /// The index of its last token.
    last_use: u32,
}

pub struct Tokens {
    words: LargeTable<Entry>,
    /// The entry of the last open token, and whether that was new.
    latest: usize,
    is_new: bool,
    /// Nine bits for each of the last tokens' kinds.
    kinds: u64,
}

impl Tokens {
    pub fn new(slots: usize) -> Tokens {
        Tokens {
            words: LargeTable::at_least(slots),
            latest: 0,
            is_new: false,
            kinds: 0,
        }
    }

    /// Moves on over a token with this kind, and this hash of its text without case.
    #[inline(always)]
    pub fn push(&mut self, facts: &mut Facts, kind: u32, text: u32, class: Option<Class>) {
        facts[Fact::Token3] = hash(facts[Fact::Token2], text);
        facts[Fact::Token2] = facts[Fact::Token1].rotate_left(13) ^ text;
        facts[Fact::Token1] = text;
        facts[Fact::Kinds3] = facts[Fact::Kinds2].rotate_left(11) ^ kind;
        facts[Fact::Kinds2] = facts[Fact::Kind1].rotate_left(11) ^ kind;
        facts[Fact::Kind1] = kind;
        self.kinds = (self.kinds << 9).wrapping_add(kind.into());
        facts[Fact::Kinds7] = (self.kinds.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32;
        facts[Fact::Cue] = match class {
            Some(Class::Name) => text,
            _ => (facts[Fact::Cue] << 4).wrapping_add(kind),
        };
        let constant = if matches!(class, Some(Class::Number | Class::String)) {
            kind
        } else {
            text
        };
        if facts[Fact::Template] == 0 {
            facts[Fact::LineStart] = constant;
        }
        facts[Fact::Template] = facts[Fact::Template]
            .wrapping_mul(0x2C1B_3C6D)
            .wrapping_add(constant)
            | 1;
    }

    /// Moves on over an open token with the index `now`. Returns that of the word's last use, or 0.
    #[inline(always)]
    pub fn push_word(&mut self, facts: &mut Facts, text: u32, now: u32) -> u32 {
        let words = &mut *self.words;
        let latest = &mut words[self.latest];
        latest.sequel = text;
        latest.mate = if self.is_new {
            text as u16
        } else {
            latest.mate
        };
        let index = reduce(text, words.len());
        let entry = &mut words[index];
        (self.latest, self.is_new) = (index, entry.check != text as u16);
        if self.is_new {
            *entry = Entry {
                check: text as u16,
                site: facts[Fact::Site] as u16,
                before: facts[Fact::Name1] as u16,
                ..Entry::default()
            };
        }
        facts[Fact::Name3] = facts[Fact::Name2];
        facts[Fact::Name2] = facts[Fact::Name1];
        facts[Fact::Name1] = text;
        facts[Fact::NameSite] = u32::from(entry.site) | u32::from(self.is_new) << 16;
        facts[Fact::NameMate] = entry.mate.into();
        facts[Fact::NameBefore] = entry.before.into();
        facts[Fact::NameSequel] = entry.sequel;
        std::mem::replace(&mut entry.last_use, now)
    }
}
