//! Tromp's "Binary Lambda Calculus and Combinatory Logic": 00 for an abstraction, 01 for an
//! application, and a de Bruijn index in unary. Constants are free variables.

use synz_coder::Corrupt;

use super::bits::Bits;
use super::spine::OUT_OF_SCOPE;
use crate::term::{Node, Term, placeholders};

/// `term` is `None` in a reader, which returns the term. Its constants are in order of occurrence.
pub fn code(
    bits: &mut Bits,
    term: Option<&Term>,
    max_size: usize,
) -> Result<Option<Term>, Corrupt> {
    let (mut nodes, mut constants) = (Vec::new(), 0);
    // How many abstractions enclose each subterm that is still to come.
    let mut depths = vec![0u32];
    while let Some(depth) = depths.pop() {
        if nodes.len() == max_size {
            return Err(Corrupt("the term is larger than allowed"));
        }
        let given = term.map_or(Node::Abs, |term| term.nodes()[nodes.len()]);
        let ones = match given {
            Node::Var(index) => u64::from(index) + 1,
            Node::Const(constant) => u64::from(depth) + u64::from(constant) + 1,
            _ => 0,
        };
        nodes.push(match bits.unary(ones, u64::MAX)?.checked_sub(1) {
            None if bits.bit(given != Node::Abs)? => {
                depths.extend([depth; 2]);
                Node::App { argument: 0 }
            }
            None => {
                depths.push(depth + 1);
                Node::Abs
            }
            Some(index) => match index.checked_sub(depth.into()) {
                None => Node::Var(index as u32),
                Some(constant) if constant > constants => return Err(OUT_OF_SCOPE),
                Some(constant) => {
                    constants = constants.max(constant + 1);
                    Node::Const(constant as u32)
                }
            },
        });
    }
    Ok(term
        .is_none()
        .then(|| Term::from_preorder(nodes, placeholders(constants as usize))))
}
