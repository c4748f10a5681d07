//! Type inference that runs in step with the coder and never fails.
//!
//! An unknown type takes the first shape that is asked of it, and a later clash changes nothing.
//! There is no occurs check, so every walk over a type is bounded.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TypeId(u32);

#[derive(Clone, Copy)]
enum Shape {
    Unknown,
    Same(TypeId),
    Base(u32),
    Arrow(TypeId, TypeId),
}

/// What is known of a type's right spine.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TypeSpine {
    pub arrows: u32,
    pub result: Option<u32>,
}

const MAX_ARROWS: u32 = 48;
const MAX_UNIFICATIONS: usize = 24;

pub struct Shapes {
    shapes: Vec<Shape>,
    pairs: Vec<(TypeId, TypeId)>,
}

impl Shapes {
    pub fn new(bases: u32) -> Self {
        Shapes {
            shapes: (0..bases).map(Shape::Base).collect(),
            pairs: Vec::new(),
        }
    }

    pub fn base(base: u32) -> TypeId {
        TypeId(base)
    }

    pub fn unknown(&mut self) -> TypeId {
        self.add(Shape::Unknown)
    }

    pub fn arrow(&mut self, from: TypeId, to: TypeId) -> TypeId {
        self.add(Shape::Arrow(from, to))
    }

    /// Takes a type as a function's, and returns the types of its argument and result.
    pub fn split(&mut self, function: TypeId) -> (TypeId, TypeId) {
        let (function, shape) = self.find(function);
        if let Shape::Arrow(from, to) = shape {
            return (from, to);
        }
        let (from, to) = (self.unknown(), self.unknown());
        if let Shape::Unknown = shape {
            self.shapes[function.0 as usize] = Shape::Arrow(from, to);
        }
        (from, to)
    }

    pub fn unify(&mut self, left: TypeId, right: TypeId) {
        if left == right {
            return;
        }
        self.pairs.clear();
        self.pairs.push((left, right));
        for _ in 0..MAX_UNIFICATIONS {
            let Some((left, right)) = self.pairs.pop() else {
                return;
            };
            match (self.find(left), self.find(right)) {
                ((left, _), (right, _)) if left == right => {}
                ((known, _), (open, Shape::Unknown)) | ((open, Shape::Unknown), (known, _)) => {
                    self.shapes[open.0 as usize] = Shape::Same(known);
                }
                ((_, Shape::Arrow(from, to)), (_, Shape::Arrow(other_from, other_to))) => {
                    self.pairs.extend([(from, other_from), (to, other_to)]);
                }
                _ => {}
            }
        }
    }

    /// Supposes that whatever is unknown along the right spine is base type 0, as it is for the
    /// constants of a tree.
    pub fn assume_first_order(&mut self, mut ty: TypeId) {
        for _ in 0..MAX_ARROWS {
            let Shape::Arrow(from, to) = self.find(ty).1 else {
                return self.unify(ty, Self::base(0));
            };
            self.unify(from, Self::base(0));
            ty = to;
        }
    }

    pub fn spine(&mut self, mut ty: TypeId) -> TypeSpine {
        let mut arrows = 0;
        loop {
            let result = match self.find(ty).1 {
                Shape::Arrow(_, to) if arrows < MAX_ARROWS => {
                    (ty, arrows) = (to, arrows + 1);
                    continue;
                }
                Shape::Base(base) => Some(base),
                _ => None,
            };
            return TypeSpine { arrows, result };
        }
    }

    fn add(&mut self, shape: Shape) -> TypeId {
        self.shapes.push(shape);
        TypeId(self.shapes.len() as u32 - 1)
    }

    #[inline]
    fn find(&mut self, mut ty: TypeId) -> (TypeId, Shape) {
        loop {
            let shape = self.shapes[ty.0 as usize];
            let Shape::Same(next) = shape else {
                return (ty, shape);
            };
            if let shortcut @ Shape::Same(_) = self.shapes[next.0 as usize] {
                self.shapes[ty.0 as usize] = shortcut;
            }
            ty = next;
        }
    }
}
