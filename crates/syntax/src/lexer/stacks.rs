//! Stacks that forget nothing, so that a copy of a top is a copy of the whole stack.

/// The room for any number of stacks. Each entry links to the one below it.
#[derive(Default)]
pub struct Stacks(Vec<(Top, u32)>);

/// One more than the index of a stack's top entry. The default is the empty stack.
#[derive(Clone, Copy, Default)]
pub struct Top(u32);

impl Stacks {
    pub fn push(&mut self, top: &mut Top, value: u32) {
        self.0.push((*top, value));
        *top = Top(self.0.len() as u32);
    }

    pub fn pop(&self, top: &mut Top) -> Option<u32> {
        let (below, value) = self.0[top.0.checked_sub(1)? as usize];
        *top = below;
        Some(value)
    }

    /// An empty stack gives 0.
    pub fn peek(&self, mut top: Top) -> u32 {
        self.pop(&mut top).unwrap_or(0)
    }
}
