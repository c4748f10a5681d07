//! The symbols that spell a token, and the trees that split them into steps.
//!
//! Letters are spelled without their case, with [`SHIFT`] before one that has the other case than
//! is expected, and in a name the underscore and the space trade places. So `file name`,
//! `fileName`, `file_name` and `FILE_NAME` teach the same contexts.

use synz_coder::LANES;

use crate::engine::{Child, NO_LANE, NODES, Node};

/// The next letter has the other case. Capitals are no symbols, which frees their codes.
pub const SHIFT: u8 = b'A';
/// The token ends here.
pub const END: u8 = b'B';
/// The lanes of [`After::Letter`]'s and [`After::Gap`]'s roots that lead to letters.
pub const LETTER_LANES: u16 = (1 << 11) - 1;

#[inline(always)]
pub const fn is_symbol(code: u8) -> bool {
    code <= END || code > b'Z'
}

/// What came last, which decides the tree.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum After {
    /// Punctuation, white space or nothing: a word may start.
    #[default]
    Gap,
    Letter,
    Digit,
    /// A part of a UTF-8 sequence.
    Lead,
    /// A whole character of a script other than Latin.
    Script,
}

/// Each tree as its root's leaves and its groups. The symbols that are left go into further
/// groups, in the lanes that are left.
static TREES: [Tree; 5] = [
    Tree::new(
        b"tsacipfodr",
        &[b"bewmnlughvkjyxqz"],
        b" AB",
        &[b"\n.,-/*()\"':=<>_`", b"0123456789"],
    ),
    Tree::new(
        b"etrniaosld",
        &[b"cuhmpgfybvwkxjqz"],
        b" AB",
        &[b".,\n-_()\"':/;=>`\xc3", b"0123456789"],
    ),
    Tree::new(
        b"0123456789",
        &[],
        b"B. ",
        &[b",-:Aabcdefx/)\"\n_", b"lmhvszpt;]'%<", b""],
    ),
    Tree::new(
        b"",
        &[&run(0x80), &run(0x90), &run(0xa0), &run(0xb0)],
        b" Be",
        &[],
    ),
    Tree::new(
        b"\xd0\xd1\xe0\xe3\xce\xcf\xd8\xd9\xe1\xd7",
        &[b"\xe4\xe5\xe6\xe7\xe8\xe9\xea\xeb\xec\xed\xef\xe2\xd5\xd6\xda\xdb"],
        b" B",
        &[b".,\nA-()\":%\xd2\xd3\xc2\xf0'/"],
    ),
];

/// Sixteen bytes in a row.
const fn run(first: u8) -> [u8; LANES] {
    let mut bytes = [0; LANES];
    let mut index = 0;
    while index < LANES {
        bytes[index] = first + index as u8;
        index += 1;
    }
    bytes
}

/// A child that is a node has this bit beside its number.
const INNER: u16 = 1 << 8;

struct Tree {
    /// For each node and symbol, the lane that leads there.
    lanes: [[u8; 256]; NODES],
    children: [[u16; LANES]; NODES],
    sizes: [u8; NODES],
    /// Each node's parent, and its lane there.
    parents: [(u8, u8); NODES],
    nodes: usize,
}

impl Tree {
    /// The root has `leaves`, `groups`, `more_leaves` and `more_groups`, in that order.
    const fn new(
        leaves: &[u8],
        groups: &[&[u8]],
        more_leaves: &[u8],
        more_groups: &[&[u8]],
    ) -> Tree {
        let mut tree = Tree {
            lanes: [[NO_LANE as u8; 256]; NODES],
            children: [[0; LANES]; NODES],
            sizes: [0; NODES],
            parents: [(0, 0); NODES],
            nodes: 1,
        };
        tree.add_leaves(0, leaves);
        tree.add_groups(groups);
        tree.add_leaves(0, more_leaves);
        tree.add_groups(more_groups);
        if (tree.sizes[0] as usize) < LANES {
            tree.add_node(0);
        }

        // The rest come in this order: ASCII, UTF-8's leads, control bytes, UTF-8's continuations.
        let (mut holder, mut group, mut index) = (tree.nodes - 1, 0, 0u32);
        while index < 256 {
            let symbol = match index {
                ..0x60 => index + 0x20,
                0x60..0xc0 => (index + 0x60) % 256,
                _ => index - 0x40,
            } as u8;
            if is_symbol(symbol) && tree.lanes[0][symbol as usize] == NO_LANE as u8 {
                if group == 0 || tree.sizes[group] as usize == LANES {
                    if tree.sizes[holder] as usize == LANES - 1 {
                        holder = tree.add_node(holder);
                    }
                    let has_room = (tree.sizes[0] as usize) < LANES;
                    group = tree.add_node(if has_room { 0 } else { holder });
                }
                tree.add_leaves(group, &[symbol]);
            }
            index += 1;
        }
        tree
    }

    const fn add_groups(&mut self, groups: &[&[u8]]) {
        let mut index = 0;
        while index < groups.len() {
            let node = self.add_node(0);
            self.add_leaves(node, groups[index]);
            index += 1;
        }
    }

    const fn add_child(&mut self, parent: usize, child: u16) -> u8 {
        let lane = self.sizes[parent];
        self.children[parent][lane as usize] = child;
        self.sizes[parent] += 1;
        lane
    }

    const fn add_node(&mut self, parent: usize) -> usize {
        let node = self.nodes;
        self.nodes += 1;
        self.parents[node] = (parent as u8, self.add_child(parent, INNER | node as u16));
        node
    }

    const fn add_leaves(&mut self, parent: usize, symbols: &[u8]) {
        let mut index = 0;
        while index < symbols.len() {
            let symbol = symbols[index] as usize;
            assert!(
                self.lanes[0][symbol] == NO_LANE as u8,
                "a symbol stands twice"
            );
            let (mut node, mut lane) = (parent as u8, self.add_child(parent, symbol as u16));
            self.lanes[node as usize][symbol] = lane;
            while node != 0 {
                (node, lane) = self.parents[node as usize];
                self.lanes[node as usize][symbol] = lane;
            }
            index += 1;
        }
    }
}

/// A node of one of the trees.
#[derive(Clone, Copy)]
pub struct Symbols {
    tree: &'static Tree,
    node: u8,
}

impl Symbols {
    #[inline(always)]
    pub fn root(after: After) -> Symbols {
        Symbols {
            tree: &TREES[after as usize],
            node: 0,
        }
    }
}

impl Node for Symbols {
    #[inline(always)]
    fn number(self) -> usize {
        usize::from(self.node) % NODES
    }

    #[inline(always)]
    fn lanes(self) -> u16 {
        ((1u32 << self.tree.sizes[self.number()]) - 1) as u16
    }

    /// Only the symbol's low byte counts.
    #[inline(always)]
    fn lane(self, symbol: u32) -> usize {
        self.tree.lanes[self.number()][symbol as usize % 256].into()
    }

    #[inline(always)]
    fn child(self, lane: usize) -> Child<Self> {
        match self.tree.children[self.number()][lane % LANES] {
            leaf @ ..INNER => Child::Leaf(leaf.into()),
            inner => Child::Node(Symbols {
                node: inner as u8,
                ..self
            }),
        }
    }
}

/// How bytes are spelled at some point of a token.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Keyboard {
    pub is_name: bool,
    /// Whether capitals are expected.
    pub caps_lock: bool,
    /// Whether [`SHIFT`] has just been spelled.
    pub is_shifted: bool,
}

impl Keyboard {
    /// For each byte of the history, in which 0 ends a token, the symbol that comes next for it.
    #[inline(always)]
    pub fn symbols(self) -> &'static [u8; 256] {
        static ALL: [[u8; 256]; 8] = {
            let mut all = [[0; 256]; 8];
            let mut code = 0;
            while code < 8 * 256 {
                let (mode, byte) = (code / 256, code as u8);
                let (is_name, caps_lock, is_shifted) =
                    (mode & 1 != 0, mode & 2 != 0, mode & 4 != 0);
                all[mode][byte as usize] = match byte {
                    0 => END,
                    b' ' if is_name => b'_',
                    b'_' if is_name => b' ',
                    b'a'..=b'z' if caps_lock && !is_shifted => SHIFT,
                    b'A'..=b'Z' if !caps_lock && !is_shifted => SHIFT,
                    _ => byte.to_ascii_lowercase(),
                };
                code += 1;
            }
            all
        };
        let mode = [self.is_name, self.caps_lock, self.is_shifted].map(usize::from);
        &ALL[mode[0] + 2 * mode[1] + 4 * mode[2]]
    }

    /// The symbol that comes next for a byte of the text, or for its end.
    #[inline(always)]
    pub fn symbol(self, byte: Option<u8>) -> u8 {
        match byte {
            None => END,
            Some(0) => 0,
            Some(byte) => self.symbols()[usize::from(byte)],
        }
    }

    /// The byte that a symbol other than [`SHIFT`] and [`END`] stands for.
    #[inline(always)]
    pub fn byte(self, symbol: u8) -> u8 {
        match symbol {
            b' ' if self.is_name => b'_',
            b'_' if self.is_name => b' ',
            _ if self.caps_lock != self.is_shifted => symbol.to_ascii_uppercase(),
            _ => symbol,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::steps_to;

    #[test]
    fn every_tree_has_every_symbol_within_four_steps() {
        use After::*;
        for after in [Gap, Letter, Digit, Lead, Script] {
            for symbol in (0..=255).filter(|symbol| !(b'C'..=b'Z').contains(symbol)) {
                assert!(steps_to(Symbols::root(after), symbol.into()) <= 4);
            }
        }
        for after in [Gap, Letter] {
            let lane = |letter: u8| Symbols::root(after).lane(letter.into());
            assert!((b'a'..=b'z').all(|letter| LETTER_LANES >> lane(letter) & 1 == 1));
        }
    }
}
