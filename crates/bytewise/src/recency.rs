//! What has followed each context: the last byte, and a bit history, as in paq, of whether it was
//! the same as the one before.

use std::hint::select_unpredictable;

use bytemuck::{Pod, Zeroable};
use synz_coder::prefetch;

use crate::context::Contexts;
use crate::text::{hash, home};

/// Order 6, the word, and the word in its skeleton.
pub const CONTEXTS: usize = 3;
/// The order of the first context.
pub const ORDER: u32 = 6;
/// A state is a 1 and after it up to six bits, of which the lowest is the latest. State 0 is a
/// context never seen.
pub const STATES: usize = 128;

/// For each [`Slot::view`], the next state, where a slot has it.
static NEXT_STATES: [u32; 2 * STATES] = {
    let (mut table, mut view) = ([0; 2 * STATES], 0);
    while view < 2 * STATES {
        let state = match view {
            0 | 1 => 1,
            ..STATES => view,
            _ => (view % STATES) | (STATES / 2),
        };
        table[view] = (state as u32) << 9;
        view += 1;
    }
    table
};

/// ```text
/// check: 16 bits   state: 7   zero: 1   byte: 8
/// ```
///
/// The check is there only while the slot is in a table.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Slot(u32);

impl Slot {
    /// What `stored` holds for the context with this hash.
    #[inline(always)]
    fn read(stored: u32, hash: u32) -> Slot {
        let rest = stored ^ hash << 16;
        Slot(select_unpredictable(rest < 1 << 16, rest, 0))
    }

    #[inline(always)]
    pub fn byte(self) -> u8 {
        self.0 as u8
    }

    #[inline(always)]
    pub fn state(self) -> usize {
        (self.0 >> 9) as usize % STATES
    }

    /// All that the slot says of `byte`: twice the state, and 1 if it holds that byte.
    #[inline(always)]
    pub fn view(self, byte: u8) -> u8 {
        (self.0 >> 8) as u8 + u8::from(byte == self.byte())
    }

    /// What to store after `byte`.
    #[inline(always)]
    fn next(self, byte: u8, hash: u32) -> u32 {
        hash << 16 | NEXT_STATES[usize::from(self.view(byte))] | u32::from(byte)
    }
}

/// A table for each context. A slot goes to the context that came last.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Recency {
    /// With each slot, the position after its byte. So the match model gets its candidates from
    /// a cache line that is read anyway.
    order: [[u32; 2]; 1 << 16],
    word: [u32; 1 << 16],
    skeleton: [u32; 1 << 16],
}

/// The hashes of the contexts at one position.
#[derive(Clone, Copy)]
pub struct Hashes([u32; CONTEXTS]);

impl Recency {
    /// Hashes the contexts, and asks for their cache lines.
    #[inline(always)]
    pub fn locate(&self, contexts: Contexts) -> Hashes {
        let order = hash(contexts.order(ORDER));
        let word = hash(contexts.word());
        let skeleton =
            hash((contexts.skeleton(7) << 8).wrapping_add(contexts.word() * 0x2F0B_4C47));
        prefetch(&self.order, home(&self.order, order));
        prefetch(&self.word, home(&self.word, word));
        prefetch(&self.skeleton, home(&self.skeleton, skeleton));
        Hashes([order, word, skeleton])
    }

    /// The slots, and the position after the first one's byte, unless that has state 0.
    #[inline(always)]
    pub fn read(&self, Hashes([order, word, skeleton]): Hashes) -> ([Slot; CONTEXTS], usize) {
        let [stored, position] = self.order[home(&self.order, order)];
        let slots = [
            Slot::read(stored, order),
            Slot::read(self.word[home(&self.word, word)], word),
            Slot::read(self.skeleton[home(&self.skeleton, skeleton)], skeleton),
        ];
        (slots, position as usize)
    }

    /// After `byte`, which ends at `position`.
    #[inline(always)]
    pub fn update(&mut self, hashes: Hashes, slots: [Slot; CONTEXTS], byte: u8, position: usize) {
        let Hashes([order, word, skeleton]) = hashes;
        self.order[home(&self.order, order)] = [slots[0].next(byte, order), position as u32];
        self.word[home(&self.word, word)] = slots[1].next(byte, word);
        self.skeleton[home(&self.skeleton, skeleton)] = slots[2].next(byte, skeleton);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(text: &str) -> Slot {
        let next = |slot: Slot, byte| Slot::read(slot.next(byte, 7), 7);
        text.bytes().fold(Slot::default(), next)
    }

    #[test]
    fn the_state_is_the_history_of_repeats() {
        assert_eq!((after("a").byte(), after("a").state()), (b'a', 1));
        assert_eq!(
            (after("aabb").byte(), after("aabb").state()),
            (b'b', 0b1101)
        );
        assert_eq!(after("aaaaaaaaaabcc").state(), 0b111_1001);
    }

    #[test]
    fn another_context_finds_the_slot_empty() {
        assert_eq!(Slot::read(after("ab").next(b'c', 7), 8), Slot::default());
    }
}
