//! RePair over trees: the most frequent pair of a parent and a child becomes a rule, over and over.
//!
//! Lohrey, Maneth and Mennicke, "Tree Structure Compression with RePair". It runs on all the bodies
//! of a grammar at once, so it can be run again with more holes allowed. The time is O(n log n).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::rules::{HOLE, Meaning, Rules, SymbolId};
use super::runs::Numerals;

type NodeId = u32;
type DigramId = u32;

const NONE: u32 = u32::MAX;
/// A replacement visits all children of the parent, so wider parents are left as they are.
const WIDEST: u32 = 32;

/// A node also stands for the edge from its parent, which is an occurrence of `digram`.
#[derive(Clone, Copy)]
struct Node {
    symbol: SymbolId,
    parent: NodeId,
    /// Its place among the parent's children.
    slot: u32,
    first_child: NodeId,
    next_sibling: NodeId,
    digram: DigramId,
    /// Its neighbours in the digram's list of occurrences.
    previous: NodeId,
    next: NodeId,
}

/// A parent's symbol, a slot, and the symbol of the child there.
type Pair = (SymbolId, u32, SymbolId);

#[derive(Clone, Copy)]
struct Digram {
    first: NodeId,
    count: u32,
}

/// Of two equally frequent digrams, the one that leaves fewer holes goes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Queued {
    /// Occurrences that do not overlap.
    frequency: u32,
    rank: Reverse<u32>,
    digram: Reverse<DigramId>,
    /// The digram's count when it was queued. Counts only fall, so stale entries surface early.
    count: u32,
}

struct Forest<'a> {
    rules: &'a mut Rules,
    most_holes: u32,
    nodes: Vec<Node>,
    digrams: Vec<Digram>,
    /// The digrams of this round. A new occurrence has a new symbol, so older ones never grow.
    fresh: FxHashMap<Pair, DigramId>,
    queue: BinaryHeap<Queued>,
}

/// Replaces digrams until none occurs twice. A new rule has at most `most_holes` holes, unless it
/// only fills in a leaf. With `numerals`, long runs become symbols of their own.
pub fn repair(rules: &mut Rules, most_holes: u32, mut numerals: Option<&mut Numerals>) {
    let live = rules.live();
    let mut forest = Forest {
        rules,
        most_holes,
        nodes: Vec::new(),
        digrams: Vec::new(),
        fresh: FxHashMap::default(),
        queue: BinaryHeap::new(),
    };
    let plant = |symbol| Some((symbol, forest.plant(symbol)?));
    let roots: Vec<_> = live.into_iter().filter_map(plant).collect();
    while let Some(digram) = forest.most_frequent() {
        forest.replace(digram, numerals.as_deref_mut());
    }
    for (symbol, root) in roots {
        forest.rules.symbols[symbol as usize].meaning = Meaning::Context(forest.preorder(root));
    }
}

impl Forest<'_> {
    fn node(&self, id: NodeId) -> Node {
        self.nodes[id as usize]
    }

    fn node_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id as usize]
    }

    /// Moves a context's body into the forest, and returns its root.
    fn plant(&mut self, rule: SymbolId) -> Option<NodeId> {
        let Meaning::Context(body) = &mut self.rules.symbols[rule as usize].meaning else {
            return None;
        };
        let body = std::mem::take(body);
        self.nodes.reserve(body.len());
        let mut subtrees: Vec<NodeId> = Vec::new();
        for &symbol in body.iter().rev() {
            let id = self.nodes.len() as NodeId;
            let mut first_child = NONE;
            let children = subtrees.len() - self.rules.rank(symbol) as usize;
            for child in subtrees.drain(children..) {
                self.node_mut(child).next_sibling = std::mem::replace(&mut first_child, child);
            }
            self.nodes.push(Node {
                symbol,
                parent: NONE,
                slot: 0,
                first_child,
                next_sibling: NONE,
                digram: NONE,
                previous: NONE,
                next: NONE,
            });
            self.adopt_children(id);
            subtrees.push(id);
        }
        subtrees.pop()
    }

    fn preorder(&self, root: NodeId) -> Vec<SymbolId> {
        let (mut body, mut due) = (Vec::new(), vec![root]);
        while let Some(id) = due.pop() {
            let node = self.node(id);
            body.push(node.symbol);
            let onward = [node.next_sibling, node.first_child];
            due.extend(onward.into_iter().filter(|&next| next != NONE));
        }
        body
    }

    fn pair(&self, id: NodeId) -> Pair {
        let node = self.node(id);
        (self.node(node.parent).symbol, node.slot, node.symbol)
    }

    fn merged_rank(&self, (parent, _, child): Pair) -> u32 {
        self.rules.rank(parent) + self.rules.rank(child) - 1
    }

    /// Counts the edge above a node, if it could become a rule.
    fn link(&mut self, id: NodeId) {
        if self.node(id).parent == NONE {
            return;
        }
        let pair @ (parent, _, child) = self.pair(id);
        let narrow = self.merged_rank(pair) <= self.most_holes || self.rules.rank(child) == 0;
        if child == HOLE || !narrow || self.rules.rank(parent) > WIDEST {
            return;
        }
        let digram = *self.fresh.entry(pair).or_insert_with(|| {
            let (first, count) = (NONE, 0);
            self.digrams.push(Digram { first, count });
            self.digrams.len() as DigramId - 1
        });
        let list = &mut self.digrams[digram as usize];
        list.count += 1;
        let next = std::mem::replace(&mut list.first, id);
        if next != NONE {
            self.node_mut(next).previous = id;
        }
        let node = self.node_mut(id);
        (node.digram, node.previous, node.next) = (digram, NONE, next);
    }

    fn unlink(&mut self, id: NodeId) {
        let node = self.node(id);
        if node.digram == NONE {
            return;
        }
        self.node_mut(id).digram = NONE;
        self.digrams[node.digram as usize].count -= 1;
        match node.previous {
            NONE => self.digrams[node.digram as usize].first = node.next,
            previous => self.node_mut(previous).next = node.next,
        }
        if node.next != NONE {
            self.node_mut(node.next).previous = node.previous;
        }
    }

    /// Numbers a node's children and counts the edges to them afresh.
    fn adopt_children(&mut self, parent: NodeId) {
        let (mut child, mut slot) = (self.node(parent).first_child, 0);
        while child != NONE {
            self.unlink(child);
            let node = self.node_mut(child);
            (node.parent, node.slot) = (parent, slot);
            self.link(child);
            (child, slot) = (self.node(child).next_sibling, slot + 1);
        }
    }

    fn children(&self, parent: NodeId) -> impl Iterator<Item = NodeId> {
        let some = |id| (id != NONE).then_some(id);
        let next = move |&id: &NodeId| some(self.node(id).next_sibling);
        std::iter::successors(some(self.node(parent).first_child), next)
    }

    /// Removes a node, and puts its children in its place. They are yet to be adopted.
    fn splice_out(&mut self, parent: NodeId, id: NodeId) {
        self.unlink(id);
        let node = self.node(id);
        let mut onward = node.next_sibling;
        if let Some(youngest) = self.children(id).last() {
            self.node_mut(youngest).next_sibling = onward;
            onward = node.first_child;
        }
        let elder = self
            .children(parent)
            .take_while(|&child| child != id)
            .last();
        match elder {
            Some(elder) => self.node_mut(elder).next_sibling = onward,
            None => self.node_mut(parent).first_child = onward,
        }
    }

    fn relabel(&mut self, id: NodeId, symbol: SymbolId) {
        self.unlink(id);
        self.node_mut(id).symbol = symbol;
        self.link(id);
        self.adopt_children(id);
    }

    /// The occurrence of the same digram that hangs from this one's child, if there is one.
    fn overlapping(&self, id: NodeId) -> Option<NodeId> {
        let node = self.node(id);
        let below = self.children(id).nth(node.slot as usize)?;
        (self.node(below).digram == node.digram).then_some(below)
    }

    /// The occurrences, as chains in which each overlaps the next: the topmost, and how many.
    fn chains(&self, digram: DigramId) -> impl Iterator<Item = (NodeId, u32)> {
        let some = |id| (id != NONE).then_some(id);
        let first = some(self.digrams[digram as usize].first);
        std::iter::successors(first, move |&id| some(self.node(id).next))
            .filter(move |&id| self.node(self.node(id).parent).digram != digram)
            .map(|top| {
                let chain = std::iter::successors(Some(top), |&id| self.overlapping(id));
                (top, chain.count() as u32)
            })
    }

    fn enqueue(&mut self, digram: DigramId) {
        let Digram { first, count } = self.digrams[digram as usize];
        if count < 2 {
            return;
        }
        let pair @ (parent, _, child) = self.pair(first);
        let frequency = match parent == child {
            true => self
                .chains(digram)
                .map(|(_, edges)| edges.div_ceil(2))
                .sum(),
            false => count,
        };
        if frequency >= 2 {
            self.queue.push(Queued {
                frequency,
                rank: Reverse(self.merged_rank(pair)),
                digram: Reverse(digram),
                count,
            });
        }
    }

    fn most_frequent(&mut self) -> Option<DigramId> {
        for digram in self.digrams.len() - self.fresh.len()..self.digrams.len() {
            self.enqueue(digram as DigramId);
        }
        // Clearing takes time in proportion to the capacity, which one large round leaves behind.
        self.fresh.clear();
        self.fresh.shrink_to(64);
        loop {
            let Queued { digram, count, .. } = self.queue.pop()?;
            if self.digrams[digram.0 as usize].count == count {
                return Some(digram.0);
            }
            self.enqueue(digram.0);
        }
    }

    fn replace(&mut self, digram: DigramId, numerals: Option<&mut Numerals>) {
        let pair @ (parent, slot, child) = self.pair(self.digrams[digram as usize].first);
        let mut chains: Vec<(NodeId, u32)> = self.chains(digram).collect();
        if let Some(numerals) = numerals.filter(|_| parent == child && self.rules.rank(child) == 1)
        {
            for count in numerals.worthwhile(chains.iter().map(|chain| chain.1 + 1).collect()) {
                let run = self.rules.add(1, Meaning::Run { step: child, count });
                for (top, edges) in chains.extract_if(.., |chain| chain.1 + 1 == count) {
                    let head = self.node(top).parent;
                    (0..edges).for_each(|_| self.splice_out(head, self.node(head).first_child));
                    self.relabel(head, run);
                }
            }
        }
        let holes = |count| std::iter::repeat_n(HOLE, count as usize);
        let rank = self.merged_rank(pair);
        let body = [parent].into_iter().chain(holes(slot));
        let body = body.chain([child]).chain(holes(rank - slot)).collect();
        let rule = self.rules.add(rank, Meaning::Context(body));
        for (top, _) in chains {
            let mut occurrence = Some(top);
            while let Some(id) = occurrence {
                occurrence = self.overlapping(id).and_then(|next| self.overlapping(next));
                let above = self.node(id).parent;
                self.splice_out(above, id);
                self.relabel(above, rule);
            }
        }
    }
}
