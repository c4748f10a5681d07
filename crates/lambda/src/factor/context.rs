//! Common contexts, and the β-expansion that names one.
//!
//! Kobayashi, Matsuda and Shinohara, section 3: `compressAsTree`. Two subterms give their largest
//! common context, whether they stand side by side or one inside the other. It is then replaced
//! wherever it occurs, which the paper does in as many steps.

use crate::NodeId;
use crate::code::{Cell, Code};

/// A context with more distinct holes than this has too many arguments to pay.
const MOST_HOLES: usize = 6;
/// A long context that nearly fits in many places is given up after this much work for each cell.
const MATCHING_PER_CELL: u64 = 64;
/// What η takes from `\x. M x`.
const ETA_SAVING: i64 = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Piece {
    /// An application, a constant, or a variable that is bound outside the context.
    Cell(Cell),
    Abs,
    /// The variable of the abstraction at this place among the pieces.
    Bound(u32),
    Hole(u32),
}

/// A term with holes, in preorder. A hole may occur more than once. They are numbered by last
/// occurrence, so that the rest of a string is the last argument, where η can reach it.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Context {
    pieces: Vec<Piece>,
    holes: usize,
}

/// Whether a subterm of the occurrence at `root` could be an argument: none of its variables is
/// bound within the context.
fn is_free(code: &Code, root: NodeId, id: NodeId, work: &mut u64) -> bool {
    code.subterm(id).iter().all(|cell| {
        *work += 1;
        !matches!(cell, Cell::Var(binder) if (root..id).contains(binder))
    })
}

/// The walk over two subterms in step.
pub struct Comparison<'a> {
    code: &'a Code,
    roots: [NodeId; 2],
    /// Each piece so far, with the two places that it stands for.
    pieces: Vec<(Piece, [NodeId; 2])>,
    /// The pieces whose subterms are not finished.
    open: Vec<usize>,
    /// The pairs of unlike functions that have become holes.
    functions: Vec<[NodeId; 2]>,
    /// Whether allowing another such pair would have made the context larger.
    pub cut_short: bool,
    pub work: u64,
    /// The work after which a comparison is given up.
    allowance: u64,
}

impl<'a> Comparison<'a> {
    pub fn new(code: &'a Code, allowance: u64) -> Self {
        Comparison {
            code,
            roots: [0; 2],
            pieces: Vec::new(),
            open: Vec::new(),
            functions: Vec::new(),
            cut_short: false,
            work: 0,
            allowance,
        }
    }

    /// The largest context that two subterms share, the earlier one first. At most `functions`
    /// of its holes stand for an applied function; with none the context is first-order.
    pub fn common(&mut self, roots: [NodeId; 2], functions: usize) -> Option<Context> {
        (self.roots, self.cut_short) = (roots, false);
        self.pieces.clear();
        self.open.clear();
        self.functions.clear();
        let (code, mut at, mut abstractions) = (self.code, roots, false);
        while at[0] < code.end(roots[0]) {
            self.work += 1;
            while (self.open.last()).is_some_and(|&open| code.end(self.pieces[open].1[0]) <= at[0])
            {
                self.open.pop();
            }
            if let Some(piece) = self.shared(at, functions) {
                abstractions |= piece == Piece::Abs;
                self.open.push(self.pieces.len());
                self.pieces.push((piece, at));
                at = at.map(|id| id + 1);
                continue;
            }
            while abstractions && !(0..2).all(|k| is_free(code, roots[k], at[k], &mut self.work)) {
                let parent = self.open.pop().filter(|_| self.work <= self.allowance)?;
                at = self.pieces[parent].1;
                self.pieces.truncate(parent);
            }
            self.pieces.push((Piece::Hole(0), at));
            at = at.map(|id| code.end(id));
        }
        self.finish()
    }

    /// The piece that both places begin with, if they do.
    fn shared(&mut self, at @ [left, right]: [NodeId; 2], functions: usize) -> Option<Piece> {
        let code = self.code;
        // The vertical case: the inner occurrence has to be within an argument of the outer.
        if left == self.roots[1] {
            return None;
        }
        match (code.cell(left), code.cell(right)) {
            (Cell::Abs(_), Cell::Abs(_)) => Some(Piece::Abs),
            (Cell::App, Cell::App) => {
                let heads = at.map(|id| id + 1);
                let alike = match heads.map(|head| code.cell(head)) {
                    [Cell::App, Cell::App] | [Cell::Abs(_), Cell::Abs(_)] => true,
                    _ => self.shared(heads, functions).is_some(),
                };
                (alike || self.admit(heads, functions)).then_some(Piece::Cell(Cell::App))
            }
            (Cell::Var(one), Cell::Var(other))
                if one >= self.roots[0] || other >= self.roots[1] =>
            {
                let by_left = |piece: &(Piece, [NodeId; 2])| piece.1[0];
                let place = self.pieces.binary_search_by_key(&one, by_left).ok()?;
                (self.pieces[place].1[1] == other).then_some(Piece::Bound(place as u32))
            }
            (one, other) => (one == other).then_some(Piece::Cell(one)),
        }
    }

    fn same_pair(code: &Code, one: [NodeId; 2], other: [NodeId; 2], work: &mut u64) -> bool {
        (0..2).all(|side| code.same(one[side], other[side], work))
    }

    fn admit(&mut self, heads: [NodeId; 2], functions: usize) -> bool {
        let mut known = self.functions.iter();
        if known.any(|&pair| Self::same_pair(self.code, pair, heads, &mut self.work)) {
            return true;
        }
        let has_room = self.functions.len() < functions;
        self.functions.extend(has_room.then_some(heads));
        self.cut_short |= !has_room;
        has_room
    }

    /// Gives one number to holes that are alike on both sides, and makes one hole of an
    /// application of two that occur nowhere else.
    fn finish(&mut self) -> Option<Context> {
        let mut holes: Vec<([NodeId; 2], u32)> = Vec::new();
        for (piece, at) in &mut self.pieces {
            let Piece::Hole(number) = piece else { continue };
            let same = |hole: &(_, _)| Self::same_pair(self.code, hole.0, *at, &mut self.work);
            let index = holes.iter().position(same).unwrap_or(holes.len());
            if index == 2 * MOST_HOLES {
                return None;
            }
            holes.extend((index == holes.len()).then_some((*at, 0)));
            holes[index].1 += 1;
            *number = index as u32;
        }
        let is_lone = |piece| matches!(piece, Piece::Hole(hole) if holes[hole as usize].1 == 1);
        // Each piece that is kept, with its former place, from the last to the first.
        let mut kept: Vec<(Piece, u32)> = Vec::with_capacity(self.pieces.len());
        for (place, &(piece, _)) in self.pieces.iter().enumerate().rev() {
            match (piece, &kept[..]) {
                (Piece::Cell(Cell::App), [.., x, f]) if is_lone(x.0) && is_lone(f.0) => {
                    kept.pop();
                }
                _ => kept.push((piece, place as u32)),
            }
        }
        let mut last_first: Vec<u32> = Vec::new();
        for (piece, _) in &kept {
            match piece {
                Piece::Hole(hole) if !last_first.contains(hole) => last_first.push(*hole),
                _ => {}
            }
        }
        kept.reverse();
        let renumber = |&(piece, _): &(Piece, u32)| match piece {
            Piece::Hole(hole) => {
                Piece::Hole(last_first.iter().rev().take_while(|&&h| h != hole).count() as u32)
            }
            Piece::Bound(former) => Piece::Bound(kept.partition_point(|k| k.1 < former) as u32),
            _ => piece,
        };
        (kept.len() > 1 && last_first.len() <= MOST_HOLES).then(|| Context {
            pieces: kept.iter().map(renumber).collect(),
            holes: last_first.len(),
        })
    }
}

impl Context {
    /// What the `let` that names it adds to a term.
    pub fn definition_size(&self) -> i64 {
        (self.pieces.len() + self.holes + 2) as i64
    }

    /// If the context stands at `root`, what a call in its place saves, and the call's arguments.
    pub fn occurrence(
        &self,
        code: &Code,
        root: NodeId,
        work: &mut u64,
    ) -> Option<(i64, [NodeId; MOST_HOLES])> {
        let mut arguments = [None; MOST_HOLES];
        let mut abstractions: Vec<(u32, NodeId)> = Vec::new();
        let mut at = root;
        for (place, &piece) in (0..).zip(&self.pieces) {
            *work += 1;
            let fits = match (piece, code.cell(at)) {
                (Piece::Cell(expected), cell) => cell == expected,
                (Piece::Abs, Cell::Abs(_)) => {
                    abstractions.push((place, at));
                    true
                }
                (Piece::Bound(place), Cell::Var(binder)) => {
                    abstractions.binary_search(&(place, binder)).is_ok()
                }
                (Piece::Hole(hole), _) => {
                    let first = *arguments[hole as usize].get_or_insert(at);
                    let fits = (abstractions.is_empty() || is_free(code, root, at, work))
                        && (first == at || code.same(first, at, work));
                    at = code.end(at) - 1;
                    fits
                }
                _ => false,
            };
            if !fits {
                return None;
            }
            at += 1;
        }
        let arguments = arguments.map(|argument| argument.unwrap_or(root));
        let passed = &arguments[..self.holes];
        let size = |id: NodeId| i64::from(code.end(id) - id);
        let call = 1 + passed.iter().map(|&id| size(id) + 1).sum::<i64>();
        // The abstractions just above that would only pass their variables on to the call.
        let above = passed.iter().rev().zip((0..root).rev());
        let etas = above.take_while(|&(&id, binder)| code.cell(id) == Cell::Var(binder));
        let saving = size(root) - call + ETA_SAVING * etas.count() as i64;
        Some((saving, arguments))
    }

    /// The term with a `let` for this context, as high as its free variables allow, and a call
    /// wherever that loses nothing. There is none unless two calls are made.
    pub fn extract(&self, code: &Code, work: &mut u64) -> Option<Code> {
        let below_binder = |piece: &Piece| match piece {
            Piece::Cell(Cell::Var(binder)) => Some(binder + 1),
            _ => None,
        };
        let mut scope = self
            .pieces
            .iter()
            .filter_map(below_binder)
            .max()
            .unwrap_or(0);
        while matches!(code.cell(scope), Cell::Abs(_)) {
            scope += 1;
        }
        let (name, limit) = (
            code.size() as u32,
            *work + MATCHING_PER_CELL * code.size() as u64,
        );
        let mut cells = Vec::with_capacity(code.size() + self.definition_size() as usize);
        cells.extend(code.cells(0..scope));
        cells.extend([Cell::App, Cell::Abs(name)]);
        let (mut due, mut calls) = (Vec::new(), 0);
        due.push(scope..code.end(scope));
        while let Some(stretch) = due.last_mut() {
            let Some(at) = stretch.next() else {
                due.pop();
                continue;
            };
            if *work > limit {
                return None;
            }
            match self.occurrence(code, at, work) {
                Some((saving, arguments)) if saving >= 0 => {
                    stretch.start = code.end(at);
                    cells.extend((0..self.holes).map(|_| Cell::App).chain([Cell::Var(name)]));
                    let arguments = arguments[..self.holes].iter().rev();
                    due.extend(arguments.map(|&id| id..code.end(id)));
                    calls += 1;
                }
                _ => cells.push(code.cell(at)),
            }
        }
        let (parameters, bound) = (name + 1, name + 1 + self.holes as u32);
        cells.extend((parameters..bound).map(Cell::Abs));
        cells.extend((0..).zip(&self.pieces).map(|(place, piece)| match *piece {
            Piece::Cell(cell) => cell,
            Piece::Abs => Cell::Abs(bound + place),
            Piece::Bound(place) => Cell::Var(bound + place),
            Piece::Hole(hole) => Cell::Var(parameters + hole),
        }));
        cells.extend(code.cells(code.end(scope)..name));
        (calls >= 2).then(|| Code::new(cells, bound as usize + self.pieces.len()))
    }
}
