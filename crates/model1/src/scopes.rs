//! The labels and hints that are in force, such as the open XML elements and the present attribute.

use synz_coder::hash;
use synz_grammar::Role;

use crate::text::{Fact, Facts, WordId};

#[derive(Clone, Copy)]
struct Scope {
    /// The length of the path at the token that opened it.
    depth: u32,
    is_hint: bool,
    /// The innermost label's word, and hashes of that label, of it with the one around it, and so on.
    word: WordId,
    labels: [u32; 3],
    /// A hash of the token that opened it.
    own: u32,
    /// The last two scopes that closed directly inside it.
    closed: [u32; 2],
    /// The first value under one of its hints, or else under those of the scopes around it.
    value: u32,
    has_value: bool,
}

const OUTERMOST: Scope = Scope {
    depth: 0,
    is_hint: false,
    word: WordId::NONE,
    labels: [0; 3],
    own: 0,
    closed: [0; 2],
    value: 0,
    has_value: false,
};

pub struct Scopes {
    outer: Vec<Scope>,
    inner: Scope,
}

impl Scopes {
    pub fn new(facts: &mut Facts) -> Scopes {
        let scopes = Scopes {
            outer: Vec::new(),
            inner: OUTERMOST,
        };
        scopes.publish(facts);
        scopes
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.outer[..])
    }

    /// The word of the innermost label.
    pub fn label(&self) -> Option<WordId> {
        Some(self.inner.word).filter(|&word| word != WordId::NONE)
    }

    /// Takes note of an open token with the hash `symbol`, at the end of a path of `depth` nodes.
    #[inline(always)]
    pub fn token(
        &mut self,
        facts: &mut Facts,
        role: Role,
        (word, symbol): (WordId, u32),
        depth: usize,
    ) {
        let around = self.inner;
        let opened = Scope {
            depth: depth as u32,
            own: symbol,
            is_hint: role == Role::Hint,
            ..around
        };
        self.inner = match role {
            Role::Label => {
                let labels = [
                    symbol,
                    hash(symbol, around.labels[0]),
                    hash(symbol, around.labels[1]),
                ];
                Scope {
                    word,
                    labels,
                    closed: [0; 2],
                    has_value: false,
                    ..opened
                }
            }
            Role::Hint => opened,
            Role::Plain if around.is_hint && !around.has_value => {
                (self.inner.value, self.inner.has_value) = (symbol, true);
                return;
            }
            Role::Plain | Role::Echo => return,
        };
        // One production with endless labels, as a hostile grammar may have, opens only one scope.
        if around.depth as usize != depth {
            self.outer.push(around);
        }
        self.publish(facts);
    }

    /// Closes the scope of the node at the end of a path of `depth` nodes, if it has one.
    #[inline(always)]
    pub fn close(&mut self, facts: &mut Facts, depth: usize) {
        if self.inner.depth as usize >= depth {
            let closed = std::mem::replace(&mut self.inner, self.outer.pop().unwrap_or(OUTERMOST));
            self.inner.closed = [closed.own, self.inner.closed[0]];
            if closed.is_hint {
                (self.inner.value, self.inner.has_value) = (closed.value, closed.has_value);
            }
            self.publish(facts);
        }
    }

    fn publish(&self, facts: &mut Facts) {
        let Scope {
            is_hint,
            labels,
            own,
            closed,
            value,
            ..
        } = self.inner;
        facts[Fact::Own] = own;
        facts[Fact::Label] = if is_hint {
            hash(own, labels[0])
        } else {
            labels[0]
        };
        facts[Fact::Labels] = labels[2];
        facts[Fact::Closed1] = closed[0];
        facts[Fact::Closed2] = closed[0] ^ closed[1].rotate_left(11);
        facts[Fact::Value1] = value;
    }
}
