//! The three simplifications of Kobayashi, Matsuda and Shinohara, section 3: η, β where the
//! argument is a variable, and β where the parameter occurs at most once.
//!
//! `(let x = M in L) N` also becomes `let x = M in L N`, which keeps the size and brings the next
//! parameter of `L` to its argument.

use super::code::{Cell, Code};
use crate::NodeId;

/// A pass does all that it can see, so only redexes that hide one another need more than a few.
const MOST_PASSES: usize = 64;

/// Whether η may be used. It changes a normal form that has abstractions, and no other.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Eta {
    Allowed,
    Forbidden,
}

/// Applies the rules until none applies. Counts cells in `work`.
pub fn simplify(mut code: Code, eta: Eta, work: &mut u64) -> Code {
    for _ in 0..MOST_PASSES {
        *work += 2 * code.size() as u64;
        match pass(&code, eta) {
            Some(simpler) => code = simpler,
            None => break,
        }
    }
    code
}

/// For each abstraction, the position of what replaces its variable, and the variable's uses once
/// variables have replaced others.
fn substitutions(code: &Code) -> (Vec<Option<NodeId>>, Vec<u32>) {
    let mut values = vec![None; code.size()];
    let mut uses = code.uses();
    // Backwards, so that an inner `let y = x` hands its uses to `x` before `x` is judged.
    for id in code.positions().rev().filter(|&id| code.is_let(id)) {
        let (binder, value) = (id as usize + 1, code.argument(id));
        if let Cell::Var(other) = code.cell(value) {
            uses[other as usize] = uses[other as usize] + uses[binder] - 1;
        }
        if uses[binder] <= 1 || code.end(value) == value + 1 {
            values[binder] = Some(value);
        }
    }
    (values, uses)
}

/// One round of the rules, or `None` if none applies.
fn pass(code: &Code, eta: Eta) -> Option<Code> {
    let (values, uses) = substitutions(code);
    let is_eta = |id: NodeId| {
        eta == Eta::Allowed
            && uses[id as usize] == 1
            && code.cell(id + 1) == Cell::App
            && !code.is_let(id + 1)
            && code.cell(code.argument(id + 1)) == Cell::Var(id)
    };
    let is_kept_let = |id: NodeId| code.is_let(id) && values[id as usize + 1].is_none();
    let mut cells = Vec::with_capacity(code.size());
    let (mut due, mut changed) = (vec![0], false);
    while let Some(id) = due.pop() {
        match code.cell(id) {
            Cell::App if is_kept_let(id) => {
                cells.extend([Cell::App, Cell::Abs(id + 1)]);
                due.extend([code.argument(id), id + 2]);
            }
            Cell::App if code.is_let(id) => due.push(id + 2),
            Cell::App if is_kept_let(id + 1) => {
                let (mut function, mut outer_values) = (id + 1, Vec::new());
                while is_kept_let(function) {
                    cells.extend([Cell::App, Cell::Abs(function + 1)]);
                    outer_values.push(code.argument(function));
                    function += 2;
                }
                cells.push(Cell::App);
                due.extend(
                    outer_values
                        .into_iter()
                        .chain([code.argument(id), function]),
                );
                changed = true;
            }
            Cell::App => {
                cells.push(Cell::App);
                due.extend([code.argument(id), id + 1]);
            }
            Cell::Abs(_) if is_eta(id) => due.push(id + 2),
            Cell::Abs(_) => {
                cells.push(Cell::Abs(id));
                due.push(id + 1);
            }
            Cell::Var(binder) => match values[binder as usize] {
                Some(value) => due.push(value),
                None => cells.push(Cell::Var(binder)),
            },
            constant => cells.push(constant),
        }
    }
    (changed || cells.len() < code.size()).then(|| Code::new(cells, code.size()))
}

/// The β-step that simplification never takes: the `let` at `id` is written out at each use.
pub fn inline(code: &Code, id: NodeId) -> Code {
    let value = code.argument(id);
    let mut cells = code.cells(0..id).to_vec();
    for cell in code.cells(id + 2..value) {
        match *cell == Cell::Var(id + 1) {
            true => cells.extend(code.subterm(value)),
            false => cells.push(*cell),
        }
    }
    cells.extend(code.cells(code.end(id)..code.positions().end));
    Code::new(cells, code.size())
}
