//! Names that say what a definition is: `twice`, `compose`, `step`.

use crate::NodeId;
use crate::code::{Cell, Code};

/// For the parameters of one abstraction that are functions. The printer calls a `let` `f`.
const FUNCTIONS: [&str; 6] = ["g", "h", "k", "p", "q", "r"];

/// A name for each abstraction's variable that deserves one, in order of position.
pub fn suggest(code: &Code) -> Vec<(NodeId, Box<str>)> {
    let (mut applied, mut iterated) = (vec![false; code.size()], vec![false; code.size()]);
    let variable = |id: NodeId| match code.cell(id) {
        Cell::Var(binder) => Some(binder),
        _ => None,
    };
    let value = |binder: NodeId| {
        let definition = binder.checked_sub(1).filter(|&id| code.is_let(id))?;
        Some(code.argument(definition))
    };
    let counts: Vec<Option<usize>> = (code.positions())
        .map(|binder| numeral(code, value(binder)?))
        .collect();
    for id in code.positions().filter(|&id| code.cell(id) == Cell::App) {
        let Some(function) = variable(id + 1) else {
            continue;
        };
        applied[function as usize] = true;
        let argument = code.argument(id);
        if code.cell(argument) == Cell::App && variable(argument + 1) == Some(function) {
            iterated[function as usize] = true;
        }
        if let Some(step) = variable(argument).filter(|_| counts[function as usize].is_some()) {
            iterated[step as usize] = true;
        }
    }
    let is_abstraction = |id: &NodeId| matches!(code.cell(*id), Cell::Abs(_));
    // The parameters so far of the abstraction at hand that are applied.
    let mut functions = 0;
    let mut name = |binder: NodeId| -> Option<Box<str>> {
        let index = binder as usize;
        if binder == 0 || !is_abstraction(&(binder - 1)) || value(binder - 1).is_some() {
            functions = 0;
        }
        let Some(value) = value(binder) else {
            functions += usize::from(applied[index]);
            return applied[index].then(|| FUNCTIONS[(functions - 1) % FUNCTIONS.len()].into());
        };
        let mut parameters = (value..).take_while(is_abstraction);
        let is_higher_order = parameters.any(|parameter| applied[parameter as usize]);
        Some(match counts[index] {
            Some(2) => "twice".into(),
            Some(3) => "thrice".into(),
            Some(count) => format!("times{count}").into(),
            None if is_composition(code, value) => "compose".into(),
            None if is_higher_order && iterated[index] => "step".into(),
            None if is_higher_order => "pattern".into(),
            None => return None,
        })
    };
    let abstractions = code.positions().filter(is_abstraction);
    abstractions
        .filter_map(|id| Some((id, name(id)?)))
        .collect()
}

pub fn names_a_numeral(code: &Code) -> bool {
    let mut lets = code.positions().filter(|&id| code.is_let(id));
    lets.any(|id| numeral(code, code.argument(id)).is_some())
}

/// The n of `\f x. f (… (f x))`.
fn numeral(code: &Code, id: NodeId) -> Option<usize> {
    let [Cell::Abs(step), Cell::Abs(seed), links @ .., last] = code.subterm(id) else {
        return None;
    };
    let is_link = |link: &[Cell]| link == [Cell::App, Cell::Var(*step)];
    (*last == Cell::Var(*seed) && links.chunks(2).all(is_link)).then_some(links.len() / 2)
}

/// Whether this is `\f g x. f (g x)`.
fn is_composition(code: &Code, id: NodeId) -> bool {
    use Cell::{Abs, App, Var};
    let (f, g, x) = (id, id + 1, id + 2);
    code.subterm(id) == [Abs(f), Abs(g), Abs(x), App, Var(f), App, Var(g), Var(x)]
}
