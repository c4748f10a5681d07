//! Straight-line context-free tree grammars: pruning them, and writing them as terms.
//!
//! Lohrey, Maneth and Mennicke, "Tree Structure Compression with RePair", as section 5.2 of Takeda
//! et al. turns it into `let`s. A rule is judged by the size of the term, not by its edges.

use super::runs::Numerals;
use crate::{Builder, ConstId, Expr, Names, Term};

/// An index into [`Rules::symbols`].
pub type SymbolId = u32;

/// Stands in a body for the rule's next parameter.
pub const HOLE: SymbolId = SymbolId::MAX;

#[derive(Debug, Clone)]
pub struct Symbol {
    pub rank: u32,
    pub meaning: Meaning,
}

#[derive(Debug, Clone)]
pub enum Meaning {
    Constant(ConstId),
    /// A tree with as many holes as the rank, in preorder.
    Context(Vec<SymbolId>),
    /// A symbol of rank 1, so many times over.
    Run {
        step: SymbolId,
        count: u32,
    },
}

#[derive(Debug, Clone)]
pub struct Rules {
    pub symbols: Vec<Symbol>,
    /// A context with no holes.
    pub start: SymbolId,
}

impl Rules {
    /// The grammar whose only rule is the whole tree, given as indices into an alphabet of
    /// constants and their ranks.
    pub fn new(alphabet: impl Iterator<Item = (ConstId, u32)>, tree: Vec<SymbolId>) -> Rules {
        let constant = |(constant, rank)| Symbol {
            rank,
            meaning: Meaning::Constant(constant),
        };
        let mut rules = Rules {
            symbols: alphabet.map(constant).collect(),
            start: 0,
        };
        rules.start = rules.add(0, Meaning::Context(tree));
        rules
    }

    pub fn add(&mut self, rank: u32, meaning: Meaning) -> SymbolId {
        self.symbols.push(Symbol { rank, meaning });
        self.symbols.len() as SymbolId - 1
    }

    pub fn rank(&self, symbol: SymbolId) -> u32 {
        self.symbols
            .get(symbol as usize)
            .map_or(0, |known| known.rank)
    }

    pub fn meaning(&self, symbol: SymbolId) -> &Meaning {
        &self.symbols[symbol as usize].meaning
    }

    /// The symbols and holes that a definition mentions.
    fn mentioned(&self, symbol: SymbolId) -> &[SymbolId] {
        match self.meaning(symbol) {
            Meaning::Constant(_) => &[],
            Meaning::Context(body) => body,
            Meaning::Run { step, .. } => std::slice::from_ref(step),
        }
    }

    /// The length of the start's body.
    pub fn nodes(&self) -> usize {
        self.mentioned(self.start).len()
    }

    /// The start's body, if it is a string: constants of rank 1, and a leaf.
    pub fn string(&self) -> Option<Vec<ConstId>> {
        let letter = |&symbol: &SymbolId| match self.meaning(symbol) {
            Meaning::Constant(constant) if self.rank(symbol) <= 1 => Some(*constant),
            _ => None,
        };
        self.mentioned(self.start).iter().map(letter).collect()
    }

    /// The symbols that the start needs, each after those that it needs itself, and otherwise in
    /// order of first use. The start is the last.
    pub fn live(&self) -> Vec<SymbolId> {
        let mut seen = vec![false; self.symbols.len()];
        let mut order = Vec::new();
        let mut open = vec![(self.start, self.mentioned(self.start).iter())];
        while let Some((symbol, rest)) = open.last_mut() {
            match rest.find(|&&next| next != HOLE && !seen[next as usize]) {
                Some(&next) => {
                    seen[next as usize] = true;
                    open.push((next, self.mentioned(next).iter()));
                }
                None => {
                    order.push(*symbol);
                    open.pop();
                }
            }
        }
        order
    }

    /// Writes out in place each context that saves no more than `toll` of the term's size.
    pub fn prune(&mut self, toll: u64) {
        let live = self.live();
        let inlined = self.unprofitable(&live, toll);
        for symbol in live {
            if !inlined[symbol as usize] && matches!(self.meaning(symbol), Meaning::Context(_)) {
                let body = self.written_out(symbol, &inlined);
                self.symbols[symbol as usize].meaning = Meaning::Context(body);
            }
        }
    }

    fn unprofitable(&self, live: &[SymbolId], toll: u64) -> Vec<bool> {
        let count = self.symbols.len();
        let (mut uses, mut pinned) = (vec![0u64; count], vec![false; count]);
        pinned[self.start as usize] = true;
        for &symbol in live {
            match self.meaning(symbol) {
                Meaning::Run { step, .. } => pinned[*step as usize] = true,
                _ => symbols_of(self.mentioned(symbol)).for_each(|used| uses[used] += 1),
            }
        }
        // What one mention of a symbol comes to: its nodes, and whether η can drop its last hole.
        let (mut nodes, mut open_ended) = (vec![1u64; count], vec![true; count]);
        let mut inlined = vec![false; count];
        for &symbol in live {
            let (Meaning::Context(body), index) = (self.meaning(symbol), symbol as usize) else {
                continue;
            };
            let own: u64 = symbols_of(body).map(|used| nodes[used]).sum();
            let eta = open_ended[body[0] as usize] && self.last_argument_is_hole(body);
            let definition = 2 * own + 3 * u64::from(self.rank(symbol)) + 1 - 3 * u64::from(eta);
            if !pinned[index] && uses[index] * 2 * (own - 1) <= definition + toll {
                (inlined[index], nodes[index], open_ended[index]) = (true, own, eta);
            }
        }
        inlined
    }

    fn last_argument_is_hole(&self, body: &[SymbolId]) -> bool {
        let mut due = self.rank(body[0]);
        for &symbol in &body[1..] {
            if due == 1 {
                return symbol == HOLE;
            }
            due = due - 1 + self.rank(symbol);
        }
        false
    }

    /// A context's body with the `inlined` contexts in it replaced by theirs, however deep.
    fn written_out(&self, symbol: SymbolId, inlined: &[bool]) -> Vec<SymbolId> {
        // What is left of each body that has been entered, and the body that supplies its holes.
        let mut frames = vec![(self.mentioned(symbol).iter(), None)];
        // For each subtree that is due, the frame to take it from.
        let mut due = vec![0];
        let mut body = Vec::new();
        while let Some(frame) = due.pop() {
            let (rest, caller) = &mut frames[frame];
            match (*rest.next().expect("a body is a whole tree"), *caller) {
                (HOLE, Some(caller)) => due.push(caller),
                (next, _) if next != HOLE && inlined[next as usize] => {
                    due.push(frames.len());
                    frames.push((self.mentioned(next).iter(), Some(frame)));
                }
                (next, _) => {
                    body.push(next);
                    due.extend((0..self.rank(next)).map(|_| frame));
                }
            }
        }
        body
    }

    /// One `let` for each rule, around the start's body.
    pub fn to_term(&self, constants: &Names, numerals: &mut Numerals) -> Term {
        let mut builder = Builder::with_constants(constants.clone());
        let mut names: Vec<Option<Expr>> = vec![None; self.symbols.len()];
        let mut definitions = Vec::new();
        for symbol in self.live() {
            let name = |used: SymbolId| names[used as usize].expect("it was defined before");
            let value = match self.meaning(symbol) {
                Meaning::Constant(constant) => {
                    names[symbol as usize] = Some(builder.constant_by_id(*constant));
                    continue;
                }
                Meaning::Context(body) => self.write_context(&mut builder, body, name),
                Meaning::Run { step, count } => {
                    let parameter = builder.binder("");
                    let seed = builder.var(parameter);
                    let run = numerals
                        .of(*count)
                        .apply(&mut builder, name(*step), 1, seed);
                    builder.abs(parameter, run)
                }
            };
            let binder = builder.binder("");
            names[symbol as usize] = Some(builder.var(binder));
            definitions.push((binder, value));
        }
        let (_, mut root) = definitions.pop().expect("the start is live");
        for (binder, value) in definitions.into_iter().rev() {
            root = builder.let_in(binder, value, root);
        }
        builder.finish(root)
    }

    fn write_context(
        &self,
        builder: &mut Builder,
        body: &[SymbolId],
        name: impl Fn(SymbolId) -> Expr,
    ) -> Expr {
        let (mut subtrees, mut parameters) = (Vec::new(), Vec::new());
        for &symbol in body.iter().rev() {
            let subtree = if symbol == HOLE {
                let parameter = builder.binder("");
                parameters.push(parameter);
                builder.var(parameter)
            } else {
                let first = subtrees.len() - self.rank(symbol) as usize;
                builder.apply(name(symbol), subtrees.drain(first..).rev())
            };
            subtrees.push(subtree);
        }
        let parameters = parameters.into_iter();
        parameters.fold(subtrees[0], |body, parameter| builder.abs(parameter, body))
    }
}

fn symbols_of(body: &[SymbolId]) -> impl Iterator<Item = usize> {
    let symbols = body.iter().filter(|&&symbol| symbol != HOLE);
    symbols.map(|&symbol| symbol as usize)
}
