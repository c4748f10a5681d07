//! Moving definitions to the top, where they print a line each and cost the fewest bits.

use crate::NodeId;
use crate::code::{Cell, Code};

/// Looking into values that are nested in one another stops after so many passes over the term.
const MOST_PASSES: usize = 16;

/// The term with every `let` outermost whose value needs only outermost `let`s.
pub fn lift(code: &Code) -> Code {
    let mut lifted = vec![false; code.size()];
    let mut allowance = MOST_PASSES * code.size();
    for id in code.positions().filter(|&id| code.is_let(id)) {
        let value = code.argument(id);
        let is_local = |cell: &Cell| matches!(*cell, Cell::Var(binder) if binder < value && !lifted[binder as usize]);
        if let Some(left) = allowance.checked_sub(code.subterm(value).len()) {
            (allowance, lifted[id as usize + 1]) =
                (left, !code.subterm(value).iter().any(is_local));
        }
    }
    let is_lifted = |id: NodeId| code.is_let(id) && lifted[id as usize + 1];

    // A definition comes after those inside its value, and before those inside its body.
    let (mut order, mut due) = (Vec::new(), vec![(0, false)]);
    while let Some((id, has_value)) = due.pop() {
        match code.cell(id) {
            Cell::App if has_value => {
                order.push(id);
                due.push((id + 2, false));
            }
            Cell::App if is_lifted(id) => due.extend([(id, true), (code.argument(id), false)]),
            Cell::App => due.extend([(code.argument(id), false), (id + 1, false)]),
            Cell::Abs(_) => due.push((id + 1, false)),
            Cell::Var(_) | Cell::Const(_) => {}
        }
    }
    let mut cells: Vec<Cell> = order
        .iter()
        .flat_map(|id| [Cell::App, Cell::Abs(id + 1)])
        .collect();
    let mut due: Vec<NodeId> = order
        .iter()
        .map(|&id| code.argument(id))
        .chain([0])
        .collect();
    while let Some(id) = due.pop() {
        if is_lifted(id) {
            due.push(id + 2);
            continue;
        }
        cells.push(code.cell(id));
        match code.cell(id) {
            Cell::App => due.extend([code.argument(id), id + 1]),
            Cell::Abs(_) => due.push(id + 1),
            Cell::Var(_) | Cell::Const(_) => {}
        }
    }
    Code::new(cells, code.size())
}
