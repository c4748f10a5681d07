//! The branches of conditional compilation.
//!
//! No condition is evaluated. All branches are parsed one after the other, which is right for most
//! and compresses best. Where that fails, a branch is taken for a comment, as a compiler would.

use std::cmp::Reverse;
use std::ops::{Range, RangeInclusive};

use crate::Token;
use crate::grammar::Conditional;

/// The most tokens that become a comment at once. More would hide errors, and compress badly.
pub const LONGEST: usize = 256;

/// Ranges of tokens: each branch, and all the branches of a conditional but its first.
pub struct Branches(Vec<Range<usize>>);

impl Branches {
    pub fn new(conditional: Conditional, tokens: &[Token], comments: &[Token]) -> Self {
        let mut branches = Vec::new();
        // For each open conditional, where its second branch and its present one start.
        let mut open: Vec<(Option<usize>, usize)> = Vec::new();
        for comment in comments {
            let here = || tokens.partition_point(|token| token.start < comment.start);
            if comment.terminal == conditional.open {
                open.push((None, here()));
            } else if comment.terminal == conditional.otherwise
                && let Some((second, present)) = open.last_mut()
            {
                branches.push(*present..here());
                *present = here();
                second.get_or_insert(*present);
            } else if comment.terminal == conditional.close
                && let Some((second, present)) = open.pop()
            {
                branches.extend([present..here(), second.unwrap_or(present)..here()]);
            }
        }
        branches.retain(|branch| (1..=LONGEST).contains(&branch.len()));
        branches.sort_by_key(|branch| (branch.start, Reverse(branch.end)));
        branches.dedup();
        Self(branches)
    }

    /// The last first, and of two that start together the shorter.
    pub fn starting_in(&self, starts: RangeInclusive<usize>) -> impl Iterator<Item = Range<usize>> {
        let count = self
            .0
            .partition_point(|branch| branch.start <= *starts.end());
        let earlier = self.0[..count].iter().rev().cloned();
        earlier.take_while(move |branch| branch.start >= *starts.start())
    }
}
