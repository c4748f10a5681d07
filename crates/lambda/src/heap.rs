//! The evaluator's closures and environments, counted by reference in two slabs.
//!
//! Slabs keep the number of live cells at hand for the memory limit, and free a chain of any
//! length without recursion. A handle that a method returns is owned by the caller.

use super::term::NodeId;

/// A suspended argument.
#[derive(Clone, Copy)]
pub struct Thunk(u32);

/// The values of the variables in scope, innermost first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Env(u32);

impl Env {
    pub const EMPTY: Env = Env(0);
}

#[derive(Clone, Copy)]
pub struct Closure {
    pub at: NodeId,
    pub env: Env,
}

#[derive(Clone, Copy)]
struct Binding {
    value: Thunk,
    parent: Env,
    /// An ancestor at a skew-binary distance, so that a look-up takes logarithmic time.
    jump: Env,
    depth: u32,
}

struct Slab<T> {
    /// Each with its number of owners.
    cells: Vec<(T, u32)>,
    free: Vec<u32>,
}

impl<T> Slab<T> {
    fn new(cells: Vec<(T, u32)>) -> Self {
        let free = Vec::new();
        Slab { cells, free }
    }

    #[inline(always)]
    fn add(&mut self, value: T) -> u32 {
        let Some(index) = self.free.pop() else {
            self.cells.push((value, 1));
            return self.cells.len() as u32 - 1;
        };
        self.cells[index as usize] = (value, 1);
        index
    }

    /// Takes away an owner, and returns the contents if that was the last.
    #[inline(always)]
    fn release(&mut self, index: u32) -> Option<&T> {
        let (value, owners) = &mut self.cells[index as usize];
        *owners -= 1;
        (*owners == 0).then(|| {
            self.free.push(index);
            &*value
        })
    }
}

pub struct Heap {
    thunks: Slab<Closure>,
    bindings: Slab<Binding>,
    unowned: Vec<Env>,
}

impl Default for Heap {
    fn default() -> Self {
        let empty = Binding {
            value: Thunk(0),
            parent: Env::EMPTY,
            jump: Env::EMPTY,
            depth: 0,
        };
        Heap {
            thunks: Slab::new(Vec::new()),
            bindings: Slab::new(vec![(empty, 1)]),
            unowned: Vec::new(),
        }
    }
}

impl Heap {
    /// The most cells that have been live at once.
    pub fn cells(&self) -> usize {
        self.thunks.cells.len() + self.bindings.cells.len()
    }

    #[inline(always)]
    pub fn suspend(&mut self, at: NodeId, env: Env) -> Thunk {
        self.share_env(env);
        Thunk(self.thunks.add(Closure { at, env }))
    }

    #[inline(always)]
    pub fn share(&mut self, thunk: Thunk) -> Thunk {
        self.thunks.cells[thunk.0 as usize].1 += 1;
        thunk
    }

    #[inline(always)]
    pub fn is_shared(&self, thunk: Thunk) -> bool {
        self.thunks.cells[thunk.0 as usize].1 > 1
    }

    #[inline(always)]
    pub fn open(&mut self, thunk: Thunk) -> Closure {
        let closure = self.thunks.cells[thunk.0 as usize].0;
        self.share_env(closure.env);
        closure
    }

    /// Replaces a thunk's contents by their value, and gives up the handle.
    pub fn update(&mut self, thunk: Thunk, value: Closure) {
        self.share_env(value.env);
        let old = std::mem::replace(&mut self.thunks.cells[thunk.0 as usize].0, value);
        self.release_env(old.env);
        self.release_thunk(thunk);
    }

    /// Takes over both handles.
    #[inline(always)]
    pub fn extend(&mut self, parent: Env, value: Thunk) -> Env {
        let near = self.binding(parent);
        let far = self.binding(near.jump);
        let even = near.depth - far.depth == far.depth - self.binding(far.jump).depth;
        Env(self.bindings.add(Binding {
            value,
            parent,
            jump: if even { far.jump } else { parent },
            depth: near.depth + 1,
        }))
    }

    /// The value that was bound when `env` had `depth` variables.
    #[inline(always)]
    pub fn look_up(&mut self, env: Env, depth: u32) -> Thunk {
        let mut binding = self.binding(env);
        while binding.depth > depth {
            let far = self.binding(binding.jump);
            binding = if far.depth >= depth {
                far
            } else {
                self.binding(binding.parent)
            };
        }
        self.share(binding.value)
    }

    #[inline(always)]
    pub fn release_thunk(&mut self, thunk: Thunk) {
        if let Some(&closure) = self.thunks.release(thunk.0) {
            self.release_env(closure.env);
        }
    }

    #[inline(always)]
    pub fn release_env(&mut self, mut env: Env) {
        loop {
            if env != Env::EMPTY
                && let Some(&binding) = self.bindings.release(env.0)
            {
                let closure = self.thunks.release(binding.value.0);
                self.unowned.extend(closure.map(|closure| closure.env));
                env = binding.parent;
            } else if let Some(next) = self.unowned.pop() {
                env = next;
            } else {
                return;
            }
        }
    }

    #[inline(always)]
    fn share_env(&mut self, env: Env) {
        if env != Env::EMPTY {
            self.bindings.cells[env.0 as usize].1 += 1;
        }
    }

    #[inline(always)]
    fn binding(&self, env: Env) -> Binding {
        self.bindings.cells[env.0 as usize].0
    }
}
