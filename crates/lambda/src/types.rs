//! Simple types, each stored once, so that a type exponentially larger than its term still fits.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use synz_coder::hash;

use super::term::Names;

/// An index into [`Types`]. It is greater than those of the type's parts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Type(pub u32);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Shape {
    /// Base type 0 is `o`.
    Base(u32),
    Arrow(Type, Type),
}

#[derive(Debug, Clone, Default)]
pub struct Types {
    shapes: IndexSet<Shape, FxBuildHasher>,
    measures: Vec<Measures>,
}

#[derive(Debug, Clone, Copy)]
struct Measures {
    arity: u32,
    digest: u32,
    size: u64,
}

impl Types {
    pub fn intern(&mut self, shape: Shape) -> Type {
        let (index, is_new) = self.shapes.insert_full(shape);
        if is_new {
            self.measures.push(match shape {
                Shape::Base(base) => Measures {
                    arity: 0,
                    digest: base,
                    size: 1,
                },
                Shape::Arrow(from, to) => Measures {
                    arity: self.arity(to) + 1,
                    digest: hash(self.digest(from), self.digest(to)),
                    size: self
                        .size(from)
                        .saturating_add(self.size(to))
                        .saturating_add(1),
                },
            });
        }
        Type(index as u32)
    }

    /// A hash that does not depend on the order in which types were met.
    pub fn digest(&self, ty: Type) -> u32 {
        self.measures[ty.0 as usize].digest
    }

    pub fn len(&self) -> usize {
        self.shapes.len()
    }

    pub fn shape(&self, ty: Type) -> Shape {
        self.shapes[ty.0 as usize]
    }

    /// The argument and result of a function type.
    pub fn split(&self, ty: Type) -> Option<(Type, Type)> {
        match self.shape(ty) {
            Shape::Arrow(from, to) => Some((from, to)),
            Shape::Base(_) => None,
        }
    }

    pub fn arity(&self, ty: Type) -> u32 {
        self.measures[ty.0 as usize].arity
    }

    /// The number of arrows and base types when it is written out.
    pub fn size(&self, ty: Type) -> u64 {
        self.measures[ty.0 as usize].size
    }

    /// The types of a head of type `ty` with no argument, with one, and so on.
    pub fn suffixes(&self, ty: Type) -> impl Iterator<Item = Type> {
        std::iter::successors(Some(ty), |&ty| Some(self.split(ty)?.1))
    }

    /// The type as it is written, cut short with `...` after about `limit` bytes.
    pub fn show(&self, ty: Type, bases: &Names, limit: usize) -> String {
        let mut text = String::new();
        let mut tasks: Vec<Result<Type, &str>> = vec![Ok(ty)];
        while let Some(task) = tasks.pop() {
            if text.len() > limit {
                return text + "...";
            }
            match task.map(|ty| self.shape(ty)) {
                Err(mark) => text += mark,
                Ok(Shape::Base(base)) => text += &String::from_utf8_lossy(&bases[base as usize]),
                Ok(Shape::Arrow(from, to)) if self.arity(from) > 0 => {
                    tasks.extend([Ok(to), Err(")->"), Ok(from), Err("(")]);
                }
                Ok(Shape::Arrow(from, to)) => tasks.extend([Ok(to), Err("->"), Ok(from)]),
            }
        }
        text
    }
}

/// Folds an annotation, which is a type written without white space. `None` if it is no type.
pub fn fold_annotation<T>(
    mut text: &str,
    mut make: impl FnMut(Result<&str, (T, T)>) -> T,
) -> Option<T> {
    // The argument types read so far, and where those of each open parenthesis begin.
    let (mut chain, mut opened) = (Vec::new(), Vec::new());
    loop {
        while let Some(rest) = text.strip_prefix('(') {
            opened.push(chain.len());
            text = rest;
        }
        let (name, rest) = text.split_at(text.find(['-', ')']).unwrap_or(text.len()));
        let in_name = |letter: char| {
            letter >= '\u{c0}' || letter.is_ascii_alphanumeric() || "_'".contains(letter)
        };
        let mut ty = make(Ok(
            (!name.is_empty() && name.chars().all(in_name)).then_some(name)?
        ));
        text = rest;
        while !text.starts_with("->") {
            let start = if text.is_empty() { 0 } else { opened.pop()? };
            ty = chain
                .drain(start..)
                .rfold(ty, |to, from| make(Err((from, to))));
            if text.is_empty() {
                return opened.is_empty().then_some(ty);
            }
            text = text.strip_prefix(')')?;
        }
        chain.push(ty);
        text = &text["->".len()..];
    }
}
