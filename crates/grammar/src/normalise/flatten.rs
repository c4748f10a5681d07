//! Where `X` is an `#[inline]` rule, makes `X*` and `X?` one choice among nothing and the
//! alternatives of `X`, instead of two. Flat grammars code better (Tarhio, "On Compression of Parse
//! Trees", section 4), and their trees are smaller.

use super::nodes::{Choice, Kind, Rules};
use crate::read::ast::Repeat;

pub fn flatten(rules: &mut Rules) {
    // `X+` has its first `X` outside the loop, yet shares the loop's list in the parsing grammar.
    let shared = rules.loops_of_plus();
    for id in 0..rules.nodes.len() {
        let node = &rules.nodes[id];
        let Kind::Repeat(item, repeat @ (Repeat::Star | Repeat::Optional)) = node.kind else {
            continue;
        };
        let item = &rules.nodes[item];
        let is_inline = matches!(item.kind, Kind::Rule { inline: true, .. });
        if is_inline && node.choices.len() == 2 && !shared.contains(&id) {
            let again = (repeat == Repeat::Star).then_some(id);
            let choices: Vec<Choice> = (item.choices.iter())
                .map(|choice| Choice {
                    symbols: choice.symbols.iter().copied().chain(again).collect(),
                    span: choice.span,
                })
                .collect();
            rules.nodes[id].choices.splice(1.., choices);
        }
    }
    rules.clear_unreachable();
}
