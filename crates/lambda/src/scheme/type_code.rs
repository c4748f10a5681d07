//! Types as bits (Takeda et al., section 3.2): 0 for a base type, and 1 before an arrow's parts.
//!
//! With several base types, a number follows the 0. Types too large to write out as trees refer
//! back to the arrows already written.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use synz_coder::Corrupt;

use super::bits::{Bits, TOO_LONG};
use crate::types::{Shape, Type, Types};

/// The most bits that are spent on types written as trees.
const LARGEST_TREES: u64 = 1 << 20;
pub(super) const DEEPEST: usize = 1 << 24;

pub struct TypeCode {
    bases: usize,
    /// The arrows written so far, if they are referred to.
    shared: Option<IndexSet<Type, FxBuildHasher>>,
}

impl TypeCode {
    /// Codes how types will be written. A writer has all `types`, and names those to come.
    pub fn start(
        bits: &mut Bits,
        types: &Types,
        coming: impl Iterator<Item = Type>,
    ) -> Result<Self, Corrupt> {
        let numbers = (0..types.len() as u32).map(|ty| match types.shape(Type(ty)) {
            Shape::Base(base) => base as usize,
            Shape::Arrow(..) => 0,
        });
        let size = coming.map(|ty| types.size(ty)).fold(0, u64::saturating_add);
        Ok(TypeCode {
            bases: bits.number(numbers.max().unwrap_or(0))? + 1,
            shared: bits.bit(size > LARGEST_TREES)?.then(IndexSet::default),
        })
    }

    /// `ty` is `None` in a reader.
    pub fn code(
        &mut self,
        bits: &mut Bits,
        types: &mut Types,
        ty: Option<Type>,
    ) -> Result<Type, Corrupt> {
        // The arrows that are open: the result to write, and the argument once it is complete.
        let mut open: Vec<(Option<Type>, Option<Type>)> = Vec::new();
        let mut next = ty;
        loop {
            let shape = next.map_or(Shape::Base(0), |ty| types.shape(ty));
            let mut done = if !bits.bit(matches!(shape, Shape::Arrow(..)))? {
                let base = if let Shape::Base(base) = shape {
                    base
                } else {
                    0
                };
                types.intern(Shape::Base(bits.below(base as usize, self.bases)? as u32))
            } else if let Some(known) = self.reference(bits, next)? {
                known
            } else if open.len() == DEEPEST {
                return Err(TOO_LONG);
            } else {
                let (from, to) = next.and_then(|ty| types.split(ty)).unzip();
                open.push((to, None));
                next = from;
                continue;
            };
            loop {
                match open.pop() {
                    None => return Ok(done),
                    Some((_, Some(from))) => done = types.intern(Shape::Arrow(from, done)),
                    Some((to, None)) => {
                        open.push((None, Some(done)));
                        next = to;
                        break;
                    }
                }
                if let Some(shared) = &mut self.shared {
                    shared.insert(done);
                }
            }
        }
    }

    /// A count and that many types. A reader passes an empty list.
    pub fn list(
        &mut self,
        bits: &mut Bits,
        types: &mut Types,
        list: &[Type],
    ) -> Result<Vec<Type>, Corrupt> {
        let indices = 0..bits.number(list.len())?;
        indices
            .map(|index| self.code(bits, types, list.get(index).copied()))
            .collect()
    }

    fn reference(&self, bits: &mut Bits, ty: Option<Type>) -> Result<Option<Type>, Corrupt> {
        let Some(shared) = &self.shared else {
            return Ok(None);
        };
        let index = ty.and_then(|ty| shared.get_index_of(&ty));
        if !bits.bit(index.is_some())? {
            return Ok(None);
        }
        Ok(Some(shared[bits.below(index.unwrap_or(0), shared.len())?]))
    }
}
