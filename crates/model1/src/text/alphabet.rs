//! How a byte becomes binary decisions: about five for text instead of eight.
//!
//! The 256 bytes and the end of a token are ranked so that like ones are neighbours. Each tree
//! halves a range of ranks by weight, between groups first. The byte before picks the tree.

/// The symbol that ends a token.
pub const END: u16 = 256;
pub const SYMBOLS: u32 = 257;

/// What the byte before was.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum After {
    Letter,
    Digit,
    Other,
    /// Part of a UTF-8 character that is not complete.
    Lead,
    /// The end of a character beyond ASCII.
    Wide,
}

/// The listed bytes of each group, commonest first. The end of a token comes before them all, and
/// the control codes, the lead bytes and the continuation bytes after.
const LISTED: [&[u8]; 9] = [
    b" \n",
    b".,\"'-_:/;)(",
    b"*=><}{$&#@%[]+!?\\|`~^\t\r",
    b"0123456789",
    b"EAIOUY",
    b"TSCRNLPDMFBGHWVXKJQZ",
    b"eaiouy",
    b"tnsrl",
    b"cdmphfgbwvxkjqz",
];
const GROUPS: usize = LISTED.len() + 4;

/// For each [`After`], the weight of each group.
const WEIGHTS: [[u32; GROUPS]; 5] = [
    [45, 75, 25, 5, 6, 18, 80, 310, 290, 150, 1, 3, 1],
    [60, 130, 250, 10, 480, 15, 15, 10, 10, 20, 1, 1, 1],
    [40, 140, 80, 70, 70, 50, 210, 90, 110, 120, 1, 15, 1],
    [1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1000],
    [50, 100, 10, 2, 2, 2, 4, 20, 30, 30, 1, 750, 4],
];

struct Ranking {
    symbols: [u16; SYMBOLS as usize],
    ranks: [u16; SYMBOLS as usize],
    /// The first rank of each group, and the end of the last.
    groups: [usize; GROUPS + 1],
}

const RANKING: Ranking = {
    let mut ranking = Ranking {
        symbols: [END; 257],
        ranks: [0; 257],
        groups: [0; GROUPS + 1],
    };
    let (mut group, mut rank) = (1, 1);
    while group < GROUPS {
        ranking.groups[group] = rank;
        let mut index = 0;
        while index < 256 {
            let byte = match group.checked_sub(LISTED.len() + 1) {
                None if index < LISTED[group - 1].len() => Some(LISTED[group - 1][index] as usize),
                Some(0) if index < 0x80 && ranking.ranks[index] == 0 => Some(index),
                Some(1) if index >= 0xC0 => Some(index),
                Some(2) if index >> 6 == 2 => Some(index),
                _ => None,
            };
            if let Some(byte) = byte {
                (ranking.symbols[rank], ranking.ranks[byte]) = (byte as u16, rank as u16);
                rank += 1;
            }
            index += 1;
        }
        group += 1;
    }
    assert!(rank == SYMBOLS as usize);
    ranking.groups[GROUPS] = rank;
    ranking
};

/// A decision: whether the rank is at least `split`. Then comes one of `next`, unless one rank is left.
#[derive(Debug, Clone, Copy)]
pub struct Fork {
    pub split: u16,
    pub next: [u8; 2],
}

/// Forks are numbered by falling weight, so that the usual ones share a cache line.
const fn grow(weights: &[u32; GROUPS]) -> [Fork; 256] {
    let mut below = [0u64; SYMBOLS as usize + 1];
    let mut is_border = [false; SYMBOLS as usize + 1];
    let mut group = 0;
    while group < GROUPS {
        let (first, end) = (RANKING.groups[group], RANKING.groups[group + 1]);
        let is_even = group > LISTED.len() || group == 4;
        let (count, mut rank) = ((end - first) as u64, first);
        is_border[first] = true;
        while rank < end {
            // Shares fall in a straight line within a group that is in order of frequency.
            let share = if is_even {
                count + 1
            } else {
                2 * (end - rank) as u64
            };
            let weight = ((weights[group] as u64) << 16) * share / (count * (count + 1));
            below[rank + 1] = below[rank] + weight;
            rank += 1;
        }
        group += 1;
    }

    let mut forks = [Fork {
        split: 0,
        next: [0; 2],
    }; 256];
    // Ranges that still need a fork: (first, end, parent, side).
    let mut waiting = [(0, SYMBOLS as usize, 0, 0); 256];
    let (mut count, mut number) = (1, 0);
    while count > 0 {
        let (mut heaviest, mut index) = (0, 1);
        while index < count {
            let ((a, b, ..), (c, d, ..)) = (waiting[index], waiting[heaviest]);
            if below[b] - below[a] > below[d] - below[c] {
                heaviest = index;
            }
            index += 1;
        }
        let (first, end, parent, side) = waiting[heaviest];
        count -= 1;
        waiting[heaviest] = waiting[count];

        let (mut split, mut least, mut rank) = (0, u64::MAX, first + 1);
        while rank < end {
            let lean = (below[rank] - below[first]).abs_diff(below[end] - below[rank]);
            let cost = lean + ((!is_border[rank] as u64) << 40);
            if cost < least {
                (split, least) = (rank, cost);
            }
            rank += 1;
        }
        forks[number].split = split as u16;
        forks[parent].next[side] = number as u8;
        let (halves, mut side) = ([(first, split), (split, end)], 0);
        while side < 2 {
            if halves[side].1 - halves[side].0 > 1 {
                waiting[count] = (halves[side].0, halves[side].1, number, side);
                count += 1;
            }
            side += 1;
        }
        number += 1;
    }
    forks
}

static TREES: [[Fork; 256]; 5] = [
    grow(&WEIGHTS[0]),
    grow(&WEIGHTS[1]),
    grow(&WEIGHTS[2]),
    grow(&WEIGHTS[3]),
    grow(&WEIGHTS[4]),
];

/// The forks to use for an [`After`]; the first is the root.
#[inline(always)]
pub fn tree(after: usize) -> &'static [Fork; 256] {
    &TREES[after]
}

/// Ranks symbols either as they are, or with the cases of letters swapped.
pub struct Alphabet {
    symbols: [u16; SYMBOLS as usize],
    ranks: [u16; SYMBOLS as usize],
}

static ALPHABETS: [Alphabet; 2] = {
    let mut swapped = Alphabet {
        symbols: RANKING.symbols,
        ranks: RANKING.ranks,
    };
    let mut symbol = 0;
    while symbol < 256 {
        if (symbol as u8).is_ascii_alphabetic() {
            swapped.ranks[symbol] = RANKING.ranks[symbol ^ 0x20];
            swapped.symbols[swapped.ranks[symbol] as usize] = symbol as u16;
        }
        symbol += 1;
    }
    [
        Alphabet {
            symbols: RANKING.symbols,
            ranks: RANKING.ranks,
        },
        swapped,
    ]
};

impl Alphabet {
    #[inline(always)]
    pub fn new(swaps_case: bool) -> &'static Alphabet {
        &ALPHABETS[usize::from(swaps_case)]
    }

    #[inline(always)]
    pub fn rank(&self, symbol: u16) -> u32 {
        self.ranks[usize::from(symbol)].into()
    }

    #[inline(always)]
    pub fn symbol(&self, rank: u32) -> u16 {
        self.symbols[rank as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn depth(tree: &[Fork; 256], wanted: u16) -> usize {
        let (mut range, mut fork, mut depth) = (0..SYMBOLS, tree[0], 0);
        while range.len() > 1 {
            let split = u32::from(fork.split);
            assert!(range.start < split && split < range.end);
            let bit = Alphabet::new(true).rank(wanted) >= split;
            range = if bit {
                split..range.end
            } else {
                range.start..split
            };
            (fork, depth) = (tree[usize::from(fork.next[usize::from(bit)])], depth + 1);
        }
        assert_eq!(Alphabet::new(true).symbol(range.start), wanted);
        depth
    }

    #[test]
    fn every_tree_reaches_every_symbol_soon() {
        for tree in &TREES {
            assert!((0..=END).all(|symbol| depth(tree, symbol) <= 16));
        }
        assert!(depth(tree(After::Letter as usize), b'E'.into()) <= 4);
    }
}
