//! How a symbol is split into steps of up to sixteen outcomes: a tree whose nodes have a lane for
//! each child. Common symbols are leaves of the root, and take one step.

use synz_coder::LANES;

/// No node's number reaches this, and each hashed table's length is a multiple of it.
pub const NODES: usize = 32;
/// The lane of a symbol that is not below a node.
pub const NO_LANE: usize = LANES;

pub enum Child<N> {
    Leaf(u32),
    Node(N),
}

/// A node of an alphabet's tree.
pub trait Node: Copy {
    /// Below [`NODES`], and 0 for the root.
    fn number(self) -> usize;
    /// A bit for each lane that has a child.
    fn lanes(self) -> u16;
    /// The lane that leads to `symbol`, or [`NO_LANE`].
    fn lane(self, symbol: u32) -> usize;
    fn child(self, lane: usize) -> Child<Self>;
}

/// A range of numbers, of which the lowest are the commonest.
#[derive(Debug, Clone, Copy)]
pub struct Numbers {
    low: u32,
    count: u32,
    /// The first so many are leaves. The others are in groups of `1 << group_bits`, and the last
    /// lane has all that remain.
    leaves: u32,
    group_bits: u32,
    number: u8,
}

impl Numbers {
    /// The most lanes of the root that are groups.
    const MOST_GROUPS: u32 = 4;

    /// The root for `0..count`.
    #[inline(always)]
    pub fn below(count: u32) -> Numbers {
        let groups = count.saturating_sub(16).div_ceil(15);
        Numbers {
            low: 0,
            count,
            leaves: 16 - groups.min(Self::MOST_GROUPS),
            group_bits: 4,
            number: 0,
        }
    }
}

impl Node for Numbers {
    #[inline(always)]
    fn number(self) -> usize {
        usize::from(self.number) % NODES
    }

    #[inline(always)]
    fn lanes(self) -> u16 {
        ((2u32 << self.lane(self.low + self.count - 1)) - 1) as u16
    }

    #[inline(always)]
    fn lane(self, symbol: u32) -> usize {
        let offset = symbol.wrapping_sub(self.low);
        let in_group = self.leaves + (offset.saturating_sub(self.leaves) >> self.group_bits);
        match offset < self.count {
            true => offset.min(in_group).min(15) as usize,
            false => NO_LANE,
        }
    }

    #[inline(always)]
    fn child(self, lane: usize) -> Child<Self> {
        let Some(group) = (lane as u32).checked_sub(self.leaves) else {
            return Child::Leaf(self.low + lane as u32);
        };
        let offset = self.leaves + (group << self.group_bits);
        let (low, rest) = (self.low + offset, self.count - offset);
        let count = match lane {
            15 => rest,
            _ => rest.min(1 << self.group_bits),
        };
        if count == 1 {
            return Child::Leaf(low);
        }
        let number = match self.number {
            0 => 1 + group,
            above => 5 + (u32::from(above) * 16 + group) % (NODES as u32 - 5),
        };
        Child::Node(Numbers {
            low,
            count,
            leaves: if count <= 16 { 16 } else { 0 },
            group_bits: (count - 1).ilog2() / 4 * 4,
            number: number as u8,
        })
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;

    /// The steps that lead from `node` to `symbol`.
    pub fn steps_to(mut node: impl Node, symbol: u32) -> usize {
        for steps in 1.. {
            let lane = node.lane(symbol);
            assert!(node.lanes() >> lane & 1 == 1, "{symbol} has no lane");
            match node.child(lane) {
                Child::Node(child) => node = child,
                Child::Leaf(leaf) if leaf == symbol => return steps,
                Child::Leaf(leaf) => panic!("{symbol} leads to {leaf}"),
            }
        }
        unreachable!()
    }

    #[test]
    fn every_number_is_a_few_steps_from_the_root() {
        for (count, most) in [
            (2, 1),
            (16, 1),
            (17, 2),
            (76, 2),
            (77, 3),
            (256, 3),
            (65_535, 5),
        ] {
            let steps = (0..count).map(|symbol| steps_to(Numbers::below(count), symbol));
            assert_eq!(steps.max(), Some(most), "{count}");
            assert_eq!(Numbers::below(count).lane(count), NO_LANE);
        }
    }
}
