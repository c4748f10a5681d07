//! Tagless coding (Takeda et al., section 3): the heads as numbers, for an adaptive range coder.

use std::ops::Range;

use synz_coder::{Coder, Corrupt, ProductionCounts};

use super::Draft;
use super::bits::Bits;
use super::packing::{read_information, write_information};
use super::spine::{Head, ILL_TYPED, Judgement, Model, OUT_OF_SCOPE, Role, walk};
use super::type_code::TypeCode;
use crate::term::Term;
use crate::types::{Type, Types};

/// Section 3.2's table of the abstractions' types. Each comes after those that end in it, so the
/// ones that can stand in any one place have consecutive identifiers.
pub fn type_table(types: &Types, heads: &[Head]) -> Vec<Type> {
    let mut used = vec![false; types.len()];
    for head in heads {
        if let Head::Abs(ty) = head {
            used[ty.0 as usize] = true;
        }
    }
    let (mut longer, mut stack) = (vec![Vec::new(); types.len()], Vec::new());
    for ty in (0..types.len() as u32).map(Type) {
        types
            .split(ty)
            .map_or(&mut stack, |(_, to)| &mut longer[to.0 as usize])
            .push(ty);
    }
    let mut table = Vec::new();
    while let Some(ty) = stack.pop() {
        table.extend(used[ty.0 as usize].then_some(ty));
        stack.extend(&longer[ty.0 as usize]);
    }
    table.reverse();
    table
}

/// Turns heads into numbers and back, and leaves the coding of a number to `code`.
struct Numbering<'a, F> {
    table: &'a [Type],
    /// For each type, its place in the table, and the places of all that end in it.
    identifiers: Vec<(usize, Range<usize>)>,
    depth: u32,
    /// With Remark 3.2: for each type, the levels of the variables that can head a term of it.
    candidates: Option<Vec<Vec<u32>>>,
    code: F,
}

impl<'a, F: FnMut(usize) -> Result<usize, Corrupt>> Numbering<'a, F> {
    fn new(types: &Types, table: &'a [Type], renumber: bool, code: F) -> Self {
        let mut identifiers = vec![(0, 0..0); types.len()];
        for (identifier, ty) in table.iter().enumerate() {
            identifiers[ty.0 as usize] = (identifier, identifier..identifier + 1);
        }
        for ty in (0..types.len()).rev() {
            let own = identifiers[ty].1.clone();
            if let (Some((_, to)), false) = (types.split(Type(ty as u32)), own.is_empty()) {
                let all = &mut identifiers[to.0 as usize].1;
                *all = if all.start == all.end {
                    own
                } else {
                    all.start.min(own.start)..all.end.max(own.end)
                };
            }
        }
        let candidates = renumber.then(|| vec![Vec::new(); types.len()]);
        Numbering {
            table,
            identifiers,
            depth: 0,
            candidates,
            code,
        }
    }
}

impl<F: FnMut(usize) -> Result<usize, Corrupt>> Model for Numbering<'_, F> {
    fn head(
        &mut self,
        _: &mut Types,
        expected: Type,
        _: Role,
        head: Option<Head>,
    ) -> Result<Head, Corrupt> {
        let candidates = self
            .candidates
            .as_ref()
            .map(|all| &all[expected.0 as usize]);
        let (abstractions, variables) = match candidates {
            Some(levels) => (
                self.identifiers[expected.0 as usize].1.clone(),
                levels.len(),
            ),
            None => (0..self.table.len(), self.depth as usize),
        };
        let number = (self.code)(match head {
            Some(Head::Abs(ty)) => self.identifiers[ty.0 as usize].0 - abstractions.start,
            Some(Head::Var(level)) => {
                let outer = candidates.map_or(level as usize, |levels| {
                    levels.partition_point(|&other| other < level)
                });
                abstractions.len() + variables - 1 - outer
            }
            _ => 0,
        })?;
        let Some(index) = number.checked_sub(abstractions.len()) else {
            return Ok(Head::Abs(self.table[abstractions.start + number]));
        };
        let outer = variables.checked_sub(index + 1).ok_or(OUT_OF_SCOPE)?;
        Ok(Head::Var(
            candidates.map_or(outer as u32, |levels| levels[outer]),
        ))
    }

    fn scope(&mut self, types: &Types, variable: Type, enters: bool) {
        if let Some(candidates) = &mut self.candidates {
            for suffix in types.suffixes(variable) {
                let levels = &mut candidates[suffix.0 as usize];
                if enters {
                    levels.push(self.depth);
                } else {
                    levels.pop();
                }
            }
        }
        self.depth = if enters {
            self.depth + 1
        } else {
            self.depth - 1
        };
    }
}

/// Part (iii) of section 3.2, before range coding.
pub fn numbers(
    types: &mut Types,
    judgement: &Judgement,
    heads: &[Head],
    table: &[Type],
    renumber: bool,
) -> Result<Vec<usize>, Corrupt> {
    let mut numbers = Vec::with_capacity(heads.len());
    let mut model = Numbering::new(types, table, renumber, |number| {
        numbers.push(number);
        Ok(number)
    });
    walk(types, judgement, &mut model, Some(heads), usize::MAX)?;
    Ok(numbers)
}

struct Information {
    table: Vec<Type>,
    judgement: Judgement,
    /// The largest number in the sequence.
    largest: usize,
}

impl Information {
    fn code(bits: &mut Bits, types: &mut Types, known: Option<&Self>) -> Result<Self, Corrupt> {
        let coming = known
            .iter()
            .flat_map(|known| known.judgement.types().chain(known.table.clone()));
        let mut code = TypeCode::start(bits, types, coming)?;
        Ok(Information {
            table: code.list(bits, types, known.map_or(&[], |known| &known.table))?,
            judgement: Judgement::code(
                bits,
                &mut code,
                types,
                known.map(|known| &known.judgement),
            )?,
            largest: bits.number(known.map_or(0, |known| known.largest))?,
        })
    }
}

pub fn encode(
    mut types: Types,
    judgement: Judgement,
    heads: &[Head],
    renumber: bool,
) -> Result<Draft, Corrupt> {
    let table = type_table(&types, heads);
    let numbers = numbers(&mut types, &judgement, heads, &table, renumber)?;
    let largest = numbers.iter().copied().max().unwrap_or(0);
    let known = Information {
        table,
        judgement,
        largest,
    };
    let (_, information) =
        write_information(|bits| Information::code(bits, &mut types, Some(&known)))?;
    let (mut coder, mut counts) = (Coder::encoder(), ProductionCounts::new(largest + 1));
    for number in numbers {
        counts.code_from(&mut coder, number, 0);
    }
    Ok(Draft::new(information, &coder.finish()))
}

pub fn decode(bytes: &[u8], renumber: bool, max_size: usize) -> Result<Term, Corrupt> {
    let mut types = Types::default();
    let (
        Information {
            table,
            judgement,
            largest,
        },
        rest,
    ) = read_information(bytes, |bits| Information::code(bits, &mut types, None))?;
    if largest > max_size.saturating_mul(2) {
        return Err(OUT_OF_SCOPE);
    }
    let (mut coder, mut counts) = (Coder::decoder(rest), ProductionCounts::new(largest + 1));
    let mut model = Numbering::new(&types, &table, renumber, |_| {
        coder.check()?;
        counts.code_from(&mut coder, 0, 0).ok_or(ILL_TYPED)
    });
    let term = walk(&mut types, &judgement, &mut model, None, max_size)?;
    Ok(term.finish(judgement.environment.len()))
}
