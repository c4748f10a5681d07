//! The type-directed transformation (Kobayashi, Matsuda and Shinohara, section 4.2).
//!
//! Each definition is copied once for each type at which it is used, and takes one parameter for
//! each member of its arguments' intersections. The result has a simple type, whatever the term.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::QueryError;
use super::dialogue::{Answer, Need, Question, Wording};
use super::infer::{CallId, Inference, OUTSIDE, Target};
use super::machine::Piece;
use super::program::{Atom, Definition, DefinitionId, GLOBAL, Program};
use crate::ConstId;

/// An index into [`Derivation::types`].
pub type TypeId = u32;

/// The type of trees.
pub const TREE: TypeId = 0;

/// A program for a transducer's output. Every head has all its arguments, and no constant that
/// takes arguments is itself one.
#[derive(Default)]
pub struct Derivation {
    pub program: Program,
    /// Each definition comes after those that it names, so the whole term is last.
    pub order: Vec<DefinitionId>,
    /// By definition.
    pub type_of: Vec<TypeId>,
    /// A type is the types of its parameters, which come before it.
    pub types: IndexSet<Box<[TypeId]>, FxBuildHasher>,
}

impl Derivation {
    /// Takes an inference that has accepted.
    pub fn extract(inference: Inference) -> Result<Derivation, QueryError> {
        let questions = inference.questions.all().len();
        let mut extraction = Extraction {
            copies: vec![None; inference.calls.len()],
            signatures: vec![None; questions],
            inference,
            result: Derivation::default(),
            positions: FxHashMap::default(),
            outputs: FxHashMap::default(),
        };
        extraction.assign_types()?;
        extraction.run()?;
        Ok(extraction.result)
    }

    /// For each definition and then for the top level, those whose home it is, in order.
    pub fn locals(&self, order: impl Iterator<Item = DefinitionId>) -> Vec<Vec<DefinitionId>> {
        let count = self.program.definitions.len();
        let mut locals = vec![Vec::new(); count + 1];
        for id in order {
            locals[count.min(self.program.definition(id).home as usize)].push(id);
        }
        locals
    }

    /// Adds a definition, whose body is still to be given.
    fn declare(&mut self, home: DefinitionId, type_id: TypeId) -> DefinitionId {
        self.type_of.push(type_id);
        self.program.definitions.push(Definition {
            parameters: self.types[type_id as usize].len() as u32,
            home,
            head: Atom::Constant(0),
            arguments: 0..0,
        });
        self.type_of.len() as DefinitionId - 1
    }

    fn define(&mut self, id: DefinitionId, head: Atom, arguments: impl Iterator<Item = Atom>) {
        let arguments = self.program.push_arguments(arguments);
        let definition = &mut self.program.definitions[id as usize];
        (definition.head, definition.arguments) = (head, arguments);
        self.order.push(id);
    }
}

/// A question that was answered yes, as a type.
struct Signature {
    /// The questions to which the arguments said yes, by argument.
    parameters: Vec<Need>,
    type_id: TypeId,
}

struct Extraction<'a> {
    inference: Inference<'a>,
    result: Derivation,
    /// By call.
    copies: Vec<Option<DefinitionId>>,
    /// By question.
    signatures: Vec<Option<Rc<Signature>>>,
    /// Where each need stands in a question's signature.
    positions: FxHashMap<(Question, Need), u32>,
    /// The definition for a constant at a type.
    outputs: FxHashMap<(ConstId, Question), DefinitionId>,
}

impl Extraction<'_> {
    /// Going by number, a signature's parameters have theirs already.
    fn assign_types(&mut self) -> Result<(), QueryError> {
        self.result.types.insert(Box::default());
        let wordings = self.inference.questions.all();
        let granted = wordings.filter_map(|wording| match wording {
            Wording::FollowUp {
                need,
                answer: Answer::Yes,
                ..
            } => Some(need.question),
            _ => None,
        });
        for question in granted.collect::<Vec<_>>() {
            self.signature(question)?;
        }
        Ok(())
    }

    fn signature(&mut self, question: Question) -> Result<Rc<Signature>, QueryError> {
        if let Some(known) = &self.signatures[question.index()] {
            return Ok(Rc::clone(known));
        }
        let Inference {
            questions, budget, ..
        } = &mut self.inference;
        budget.spend(questions.facts(question).count())?;
        let granted = questions
            .facts(question)
            .filter(|fact| fact.1 == Answer::Yes);
        let mut parameters: Vec<Need> = granted.map(|fact| fact.0).collect();
        parameters.reverse();
        parameters.sort_by_key(|need| need.argument);
        budget.keep::<(Question, [Need; 2], [u32; 2])>(parameters.len());

        let type_of = |need: &Need| {
            let signature = self.signatures[need.question.index()].as_ref();
            signature.expect("granted questions have types").type_id
        };
        let types = parameters.iter().map(type_of).collect();
        let type_id = self.result.types.insert_full(types).0 as TypeId;
        let keys = parameters.iter().map(|&need| (question, need));
        self.positions.extend(keys.zip(0..));
        let signature = Rc::new(Signature {
            parameters,
            type_id,
        });
        self.signatures[question.index()] = Some(Rc::clone(&signature));
        Ok(signature)
    }

    /// Copies the calls that the whole term's rests on, depth first.
    fn run(&mut self) -> Result<(), QueryError> {
        // The atoms that unfinished copies have so far, and where those of each start.
        let mut atoms: Vec<Atom> = Vec::new();
        let mut open = vec![self.open(0, 0)?];
        while let Some((call, copy, start, head_type)) = open.last() {
            self.inference.budget.spend(1)?;
            let (target, question) = match (atoms.len() - start).checked_sub(1) {
                None => {
                    let question = self.inference.calls[*call as usize].to_head;
                    (self.inference.head(*call)?, question)
                }
                Some(done) if done < head_type.parameters.len() => {
                    let Need { argument, question } = head_type.parameters[done];
                    (self.inference.argument(*call, argument)?, question)
                }
                Some(_) => {
                    let (head, arguments) = (atoms[*start], atoms.drain(start + 1..));
                    self.inference.budget.keep::<Atom>(arguments.len());
                    self.result.define(*copy, head, arguments);
                    atoms[*start] = Atom::Defined(*copy);
                    open.pop();
                    continue;
                }
            };
            match target {
                Target::Constant(constant) => atoms.push(self.output(constant, question)?),
                Target::Argument {
                    of,
                    index: argument,
                } => {
                    let owner = self.copies[of as usize].expect("a scope is copied first");
                    let asked = self.inference.calls[of as usize].question;
                    let index = self.positions[&(asked, Need { argument, question })];
                    atoms.push(Atom::Parameter { owner, index });
                }
                Target::Definition { id, scope } => {
                    let call = self.inference.answered_by(id, scope, question);
                    match self.copies[call as usize] {
                        Some(copy) => atoms.push(Atom::Defined(copy)),
                        None => open.push(self.open(call, atoms.len())?),
                    }
                }
            }
        }
        Ok(())
    }

    fn open(
        &mut self,
        id: CallId,
        start: usize,
    ) -> Result<(CallId, DefinitionId, usize, Rc<Signature>), QueryError> {
        let call = self.inference.calls[id as usize];
        let home = match call.scope {
            OUTSIDE => GLOBAL,
            scope => self.copies[scope as usize].expect("a scope is copied first"),
        };
        let type_id = self.signature(call.question)?.type_id;
        let copy = self.result.declare(home, type_id);
        self.copies[id as usize] = Some(copy);
        self.inference.budget.keep::<[Definition; 2]>(1);
        Ok((id, copy, start, self.signature(call.to_head)?))
    }

    /// TR-CONST: the output of the rule that gave the constant its type.
    fn output(&mut self, constant: ConstId, question: Question) -> Result<Atom, QueryError> {
        if let Some(&known) = self.outputs.get(&(constant, question)) {
            return Ok(Atom::Defined(known));
        }
        let signature = self.signature(question)?;
        let owner = self.result.declare(GLOBAL, signature.type_id);
        let pieces = self
            .inference
            .accepting_rule(constant, question)
            .output
            .len();
        self.inference.budget.keep::<[Definition; 2]>(pieces);
        self.inference.budget.spend(pieces)?;

        let rule = self.inference.accepting_rule(constant, question);
        let mut atoms = Vec::new();
        for (at, &piece) in rule.output.iter().enumerate().rev() {
            let (head, children) = match piece {
                Piece::Node { symbol, children } => (Atom::Constant(symbol), children as usize),
                Piece::Child(argument) => {
                    let state = rule.children[argument as usize].expect("the child is read");
                    let asked = self.inference.questions.of_tree(state);
                    let index = self.positions[&(
                        question,
                        Need {
                            argument,
                            question: asked,
                        },
                    )];
                    (Atom::Parameter { owner, index }, 0)
                }
            };
            if at > 0 && children == 0 {
                atoms.push(head);
                continue;
            }
            let id = if at == 0 {
                owner
            } else {
                self.result.declare(owner, TREE)
            };
            (self.result).define(id, head, atoms.drain(atoms.len() - children..).rev());
            atoms.push(Atom::Defined(id));
        }
        self.outputs.insert((constant, question), owner);
        Ok(Atom::Defined(owner))
    }
}
