//! The labels, hints and columns that are in force, such as the open XML elements, the present
//! attribute, or the present field of a row.

use synz_coder::hash;
use synz_grammar::Role;

use crate::fact::{Fact, Facts};
use crate::predict::history::Word;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum Opener {
    #[default]
    Label,
    Hint,
    Row,
}

#[derive(Debug, Clone, Copy, Default)]
struct Scope {
    /// The length of the path at the token or the node that opened it.
    depth: u32,
    opener: Opener,
    /// A hash of the token that opened it. In a row, the number of the present field.
    own: u32,
    /// The innermost label's word, and hashes of that label, of it with the one around it, and so on.
    word: Word,
    labels: [u32; 3],
    /// The last two scopes that closed directly inside it.
    closed: [u32; 2],
    /// The first value under one of its hints, or else under those of the scopes around it.
    value: u32,
    has_value: bool,
}

#[derive(Default)]
pub struct Scopes {
    outer: Vec<Scope>,
    inner: Scope,
}

impl Scopes {
    pub fn memory(&self) -> usize {
        size_of_val(&self.outer[..])
    }

    /// The word of the innermost label.
    #[inline(always)]
    pub fn label(&self) -> Option<Word> {
        Some(self.inner.word).filter(|word| word.start != 0)
    }

    /// Takes note of an open token and a hash of its text, at the end of a path of `depth` nodes.
    #[inline(always)]
    pub fn token(
        &mut self,
        facts: &mut Facts,
        role: Role,
        (word, text): (Word, u32),
        depth: usize,
    ) {
        let around = &mut self.inner;
        match role {
            Role::Label => {
                let labels = [
                    text,
                    hash(text, around.labels[0]),
                    hash(text, around.labels[1]),
                ];
                let scope = Scope {
                    own: text,
                    word,
                    labels,
                    value: around.value,
                    ..Scope::default()
                };
                self.open(facts, scope, depth);
            }
            Role::Hint => {
                let scope = Scope {
                    opener: Opener::Hint,
                    own: text,
                    ..*around
                };
                self.open(facts, scope, depth);
            }
            Role::Plain if around.opener == Opener::Hint && !around.has_value => {
                (around.value, around.has_value) = (text, true);
            }
            Role::Plain | Role::Echo => {}
        }
    }

    /// Starts a row, whose node ends a path of `depth` nodes.
    pub fn row(&mut self, facts: &mut Facts, depth: usize) {
        let scope = Scope {
            opener: Opener::Row,
            own: 0,
            ..self.inner
        };
        self.open(facts, scope, depth);
    }

    /// Goes on to the next field of the row, if a row is the innermost scope.
    pub fn field(&mut self, facts: &mut Facts) {
        if self.inner.opener == Opener::Row {
            self.inner.own = self.inner.own.wrapping_add(1);
            self.publish(facts);
        }
    }

    #[inline]
    fn open(&mut self, facts: &mut Facts, scope: Scope, depth: usize) {
        let depth = depth as u32;
        // One production with endless labels, as a hostile grammar may have, opens only one scope.
        if self.inner.depth != depth {
            self.outer.push(self.inner);
        }
        self.inner = Scope { depth, ..scope };
        self.publish(facts);
    }

    /// Closes the scope of the node at the end of a path of `depth` nodes, if it has one.
    #[inline(always)]
    pub fn close(&mut self, facts: &mut Facts, depth: usize) {
        if (self.inner.depth as usize) < depth {
            return;
        }
        let ended = self.inner;
        self.inner = self.outer.pop().unwrap_or_default();
        self.inner.closed = [ended.own, self.inner.closed[0]];
        if ended.opener == Opener::Hint {
            (self.inner.value, self.inner.has_value) = (ended.value, ended.has_value);
        }
        self.publish(facts);
    }

    pub fn publish(&self, facts: &mut Facts) {
        let scope = &self.inner;
        facts[Fact::Own] = scope.own;
        facts[Fact::Label] = match scope.opener {
            Opener::Label => scope.labels[0],
            Opener::Hint | Opener::Row => hash(scope.own, scope.labels[0]),
        };
        facts[Fact::Labels] = scope.labels[2];
        facts[Fact::Closed1] = scope.closed[0];
        facts[Fact::Closed2] = hash(scope.closed[0], scope.closed[1]);
        facts[Fact::Value] = scope.value;
    }
}
