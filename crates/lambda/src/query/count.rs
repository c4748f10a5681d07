//! Adds up the weights of all nodes of a derivation's tree, which is never built.
//!
//! A tree is a number, and a function of trees is linear in them: a vector. A function of such
//! vectors is summed up as a polynomial in their entries, if that stays simple. Only what lies
//! above this is run call by call. So composing a function with itself is one multiplication,
//! and m uses of `twice` cost m of them, not 2^m.
//!
//! In a string each tree is used exactly once. It can be added where it is passed and left out of
//! the function's type, which lowers every order by one.

use std::rc::Rc;

use num_bigint::BigUint;

use super::QueryError;
use super::budget::Budget;
use super::derive::{Derivation, TREE, TypeId};
use super::polynomial::{Polynomial, Stop, Unknown};
use super::program::{Atom, DefinitionId, GLOBAL};

/// What is known of the tree's shape.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Data {
    /// It is a chain, and each rule that made it reads at most one child.
    String,
    Tree,
}

#[derive(Clone)]
enum Value {
    /// What it adds itself, and how often it uses each parameter.
    Vector(Rc<[Polynomial]>),
    /// Its parameters' vectors, end to end, are the unknowns from this one on.
    Summary(Unknown, Rc<Polynomial>),
    /// A definition and the frame of its home.
    Closure(DefinitionId, usize),
}

impl Value {
    fn vector(&self) -> &[Polynomial] {
        match self {
            Value::Vector(vector) => vector,
            _ => unreachable!("the type is of order 0 or 1"),
        }
    }
}

/// A type without the parameters that are left out.
#[derive(Clone, Copy)]
struct ErasedType {
    order: u32,
    parameters: usize,
}

/// What a frame's result is for.
enum Purpose {
    Vector,
    Summary,
    /// It is the caller's result too, once this is added.
    Call(Polynomial),
}

struct Frame {
    definition: DefinitionId,
    home: usize,
    purpose: Purpose,
    /// Where its parameters start among the values. Its local definitions follow them.
    base: usize,
    locals_done: usize,
    /// The first unknown that the frames below do not use.
    first_unknown: Unknown,
    memory: u64,
}

struct Counter<'a> {
    derivation: &'a Derivation,
    data: Data,
    budget: &'a mut Budget,
    erased_types: Vec<ErasedType>,
    locals: Vec<Vec<DefinitionId>>,
    /// By definition: its place among its home's values.
    places: Vec<usize>,
    /// By definition: whether all constants that it leads to weigh nothing.
    weightless: Vec<bool>,
    frames: Vec<Frame>,
    /// The frames that are working out a summary.
    attempts: Vec<usize>,
    /// The global definitions come first.
    values: Vec<Value>,
    next_unknown: Unknown,
    zero: Value,
}

/// Each constant's number is its weight.
pub fn total(
    derivation: &Derivation,
    data: Data,
    budget: &mut Budget,
) -> Result<BigUint, QueryError> {
    let mut counter = Counter::new(derivation, data, budget);
    for global in counter.locals.pop().unwrap_or_default() {
        counter.define(global)?;
        while !counter.frames.is_empty() {
            match counter.step() {
                Ok(()) => {}
                Err(Stop::Complex) => counter.give_up_summary(),
                Err(Stop::Failed(error)) => return Err(error),
            }
        }
    }
    Ok(counter.values[counter.places[0]].vector()[0]
        .constant
        .clone())
}

impl<'a> Counter<'a> {
    fn new(derivation: &'a Derivation, data: Data, budget: &'a mut Budget) -> Self {
        let program = &derivation.program;
        let count = program.definitions.len();
        let mut counter = Counter {
            derivation,
            data,
            budget,
            erased_types: Vec::new(),
            locals: derivation.locals(derivation.order.iter().copied()),
            places: vec![0; count],
            weightless: vec![false; count],
            frames: Vec::new(),
            attempts: Vec::new(),
            values: Vec::new(),
            next_unknown: 1,
            zero: Value::Vector([Polynomial::default()].into()),
        };
        for parameters in &derivation.types {
            let kept = parameters.iter().filter(|&&id| counter.keeps(id));
            let orders = kept.map(|&id| counter.erased_types[id as usize].order + 1);
            counter.erased_types.push(ErasedType {
                order: orders.clone().max().unwrap_or(0),
                parameters: orders.count(),
            });
        }
        for (home, locals) in counter.locals.iter().enumerate() {
            let first = program
                .definitions
                .get(home)
                .map_or(0, |home| home.parameters);
            for (place, &id) in (first as usize..).zip(locals) {
                counter.places[id as usize] = place;
            }
        }
        for &id in &derivation.order {
            counter.weightless[id as usize] = program.atoms(id).all(|atom| match atom {
                Atom::Constant(weight) => weight == 0,
                Atom::Parameter { .. } => true,
                Atom::Defined(other) => counter.weightless[other as usize],
            });
        }
        counter
    }

    /// Whether parameters of this type stay in a function's type.
    fn keeps(&self, type_id: TypeId) -> bool {
        self.data == Data::Tree || type_id != TREE
    }

    fn erased_type(&self, id: DefinitionId) -> ErasedType {
        self.erased_types[self.derivation.type_of[id as usize] as usize]
    }

    fn parameter_types(&self, id: DefinitionId) -> &'a [TypeId] {
        &self.derivation.types[self.derivation.type_of[id as usize] as usize]
    }

    fn type_of(&self, atom: Atom) -> TypeId {
        match atom {
            Atom::Constant(_) => TREE,
            Atom::Parameter { owner, index } => self.parameter_types(owner)[index as usize],
            Atom::Defined(id) => self.derivation.type_of[id as usize],
        }
    }

    /// Starts on the value of a definition whose home is the top frame, or the top level.
    fn define(&mut self, id: DefinitionId) -> Result<(), QueryError> {
        let home = self.frames.len().saturating_sub(1);
        self.budget.keep::<Value>(1);
        match self.erased_type(id).order {
            0 | 1 => self.enter(id, home, Purpose::Vector),
            2 => {
                self.attempts.push(self.frames.len());
                self.enter(id, home, Purpose::Summary);
            }
            _ => {
                self.values.push(Value::Closure(id, home));
                return Ok(());
            }
        }
        for &type_id in self.parameter_types(id) {
            if !self.keeps(type_id) {
                self.values.push(self.zero.clone());
                continue;
            }
            let width = 1 + self.erased_types[type_id as usize].parameters;
            self.budget.keep::<[Polynomial; 2]>(width);
            self.budget.spend(width)?;
            let first = self.next_unknown;
            self.next_unknown += width as Unknown;
            let unknowns = (first..self.next_unknown).map(Polynomial::unknown);
            self.values.push(Value::Vector(unknowns.collect()));
        }
        Ok(())
    }

    fn enter(&mut self, definition: DefinitionId, home: usize, purpose: Purpose) {
        self.frames.push(Frame {
            definition,
            home,
            purpose,
            base: self.values.len(),
            locals_done: 0,
            first_unknown: self.next_unknown,
            memory: self.budget.mark(),
        });
        self.budget.keep::<Frame>(1);
        self.budget
            .keep::<Value>(self.parameter_types(definition).len());
    }

    fn leave(&mut self) -> Frame {
        let frame = self.frames.pop().expect("a frame is at work");
        self.values.truncate(frame.base);
        self.next_unknown = frame.first_unknown;
        self.budget.release(frame.memory);
        frame
    }

    fn give_up_summary(&mut self) {
        let attempt = self
            .attempts
            .pop()
            .expect("only a summary multiplies unknowns");
        self.frames.truncate(attempt + 1);
        let frame = self.leave();
        self.values
            .push(Value::Closure(frame.definition, frame.home));
    }

    fn value(&mut self, atom: Atom) -> Result<Value, QueryError> {
        let (home, place) = match atom {
            Atom::Constant(weight) => {
                return Ok(Value::Vector([Polynomial::number(weight)].into()));
            }
            Atom::Parameter { owner, index } => (owner, index as usize),
            Atom::Defined(id) => {
                let home = self.derivation.program.definition(id).home;
                (home, self.places[id as usize])
            }
        };
        if home == GLOBAL {
            return Ok(self.values[place].clone());
        }
        let mut frame = &self.frames[self.frames.len() - 1];
        while frame.definition != home {
            self.budget.spend(1)?;
            frame = &self.frames[frame.home];
        }
        Ok(self.values[frame.base + place].clone())
    }

    /// Works out the top frame's next local definition, or else its body.
    fn step(&mut self) -> Result<(), Stop> {
        self.budget.spend(1)?;
        let frame = self.frames.last_mut().expect("a frame is at work");
        let id = frame.definition;
        if let Some(&local) = self.locals[id as usize].get(frame.locals_done) {
            frame.locals_done += 1;
            return Ok(self.define(local)?);
        }

        let program = &self.derivation.program;
        let head = program.definition(id).head;
        let (mut sum, mut kept) = (Polynomial::default(), Vec::new());
        let mut silent = self.data == Data::String && self.is_silent(head);
        for &atom in program.arguments(id) {
            let value = self.value(atom)?;
            if self.keeps(self.type_of(atom)) && !matches!(head, Atom::Constant(_)) {
                silent &= self.is_silent(atom);
                kept.push(value);
            } else {
                sum.add(&value.vector()[0], self.budget)?;
            }
        }
        if silent {
            return self.finish(sum);
        }
        match self.value(head)? {
            Value::Vector(vector) => {
                sum.add(&vector[0], self.budget)?;
                for (uses, argument) in vector[1..].iter().zip(&kept) {
                    sum.add_product(uses, &argument.vector()[0], self.budget)?;
                }
            }
            Value::Summary(first, polynomial) => {
                let entries: Vec<&Polynomial> = kept.iter().flat_map(Value::vector).collect();
                let result = polynomial.substitute(first, &entries, self.budget)?;
                sum.add(&result, self.budget)?;
            }
            Value::Closure(callee, home) => return self.call(callee, home, kept, sum),
        }
        self.finish(sum)
    }

    /// Whether the atom is closed and weightless. Such atoms make nothing of one another, however
    /// long they would take to say so.
    fn is_silent(&self, atom: Atom) -> bool {
        let is_global = |id| self.derivation.program.definition(id).home == GLOBAL;
        matches!(atom, Atom::Defined(id) if self.weightless[id as usize] && is_global(id))
    }

    fn call(
        &mut self,
        callee: DefinitionId,
        home: usize,
        kept: Vec<Value>,
        sum: Polynomial,
    ) -> Result<(), Stop> {
        // What was too complex for its own summary is too complex for one that contains it.
        if self.erased_type(callee).order == 2 && !self.attempts.is_empty() {
            return Err(Stop::Complex);
        }
        self.budget.spend(kept.len())?;
        self.enter(callee, home, Purpose::Call(sum));
        let mut kept = kept.into_iter();
        for &type_id in self.parameter_types(callee) {
            let value = self.keeps(type_id).then(|| kept.next()).flatten();
            self.values.push(value.unwrap_or_else(|| self.zero.clone()));
        }
        Ok(())
    }

    fn finish(&mut self, mut result: Polynomial) -> Result<(), Stop> {
        loop {
            let frame = self.leave();
            if let Purpose::Call(sum) = &frame.purpose {
                result.add(sum, self.budget)?;
                continue;
            }
            result.gather();
            result.weigh(self.budget);
            let first = frame.first_unknown;
            self.values.push(if let Purpose::Summary = frame.purpose {
                self.attempts.pop();
                Value::Summary(first, result.into())
            } else {
                let parameters = self.erased_type(frame.definition).parameters;
                self.budget.keep::<Polynomial>(parameters);
                Value::Vector(result.coefficients(first, parameters).collect())
            });
            return Ok(());
        }
    }
}
