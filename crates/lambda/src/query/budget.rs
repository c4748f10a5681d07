//! The work and memory that a query may take. Both are counted, not measured, so a query that
//! passes on one machine passes on all.

use super::QueryError;

const BASE_STEPS: u64 = 30_000_000;
const STEPS_PER_NODE: u64 = 200;
const BASE_MEMORY: u64 = 1 << 30;
const MEMORY_PER_NODE: u64 = 1 << 10;
/// Every table's entries are numbered in 32 bits, which this much memory cannot exhaust.
const MOST_MEMORY: u64 = 1 << 36;

/// Limits that are not given grow with the term, so that size alone never stops a query.
#[derive(Debug, Clone, Copy, Default)]
pub struct Allowance {
    /// A step is about one question or one small sum.
    pub steps: Option<u64>,
    /// In bytes.
    pub memory: Option<u64>,
}

impl Allowance {
    /// The bytes allowed for a term of this size.
    pub fn memory_for(self, term_size: usize) -> u64 {
        let usual = BASE_MEMORY + MEMORY_PER_NODE * term_size as u64;
        self.memory.unwrap_or(usual).min(MOST_MEMORY)
    }
}

pub struct Budget {
    steps: u64,
    step_limit: u64,
    memory: u64,
    memory_limit: u64,
}

impl Budget {
    pub fn new(allowance: Allowance, term_size: usize) -> Budget {
        let size = term_size as u64;
        Budget {
            steps: 0,
            step_limit: (allowance.steps).unwrap_or(BASE_STEPS + STEPS_PER_NODE * size),
            memory: 0,
            memory_limit: allowance.memory_for(term_size),
        }
    }

    /// Counts work, and fails if either limit has been passed.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<(), QueryError> {
        self.steps = self.steps.saturating_add(steps as u64);
        if self.steps > self.step_limit {
            Err(QueryError::Steps(self.step_limit))
        } else if self.memory > self.memory_limit {
            Err(QueryError::Memory(self.memory_limit))
        } else {
            Ok(())
        }
    }

    /// Counts new entries of a table, twice over because tables grow by doubling.
    #[inline]
    pub fn keep<T>(&mut self, entries: usize) {
        self.memory += 2 * (entries * size_of::<T>()) as u64;
    }

    /// The memory that is counted now, to be given to [`Budget::release`].
    pub fn mark(&self) -> u64 {
        self.memory
    }

    /// Forgets what was kept since the mark.
    pub fn release(&mut self, mark: u64) {
        self.memory = mark;
    }
}
