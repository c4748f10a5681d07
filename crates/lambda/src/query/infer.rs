//! Decides whether a term has the type of the initial state, and so whether its tree is accepted
//! (Kobayashi, Matsuda and Shinohara, Theorem 4.1).
//!
//! A definition never sees its arguments, only their answers. It therefore says the same to all
//! callers, and works each answer out once. When it needs an answer that it lacks, it is suspended
//! where it stands until the follow-up question brings that answer.
//!
//! No simple type is needed. A definition asks only later ones, so no question waits for itself;
//! a term that diverges asks ever new questions, until the budget is spent.

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::QueryError;
use super::budget::Budget;
use super::dialogue::{Answer, Need, Opening, Question, Questions, Wording};
use super::machine::{Machine, Piece, Rule, State};
use super::program::{Atom, DefinitionId, GLOBAL, Program};
use crate::ConstId;

/// An index into [`Inference::calls`].
pub type CallId = u32;

/// The scope of global definitions, and the caller of the whole term.
pub const OUTSIDE: CallId = CallId::MAX;

/// A definition at work on one line of questions.
#[derive(Clone, Copy)]
pub struct Call {
    pub definition: DefinitionId,
    /// The call of the definition's home.
    pub scope: CallId,
    /// The latest question to the definition.
    pub question: Question,
    /// The latest question to its head.
    pub to_head: Question,
    /// What the head wants to know, while that is being found out.
    awaited: Option<Need>,
    caller: CallId,
    /// While this call is suspended, the one that asked about its parameter.
    asker: CallId,
}

/// How far a constant has come in trying its rules: `rule` of those that end at `end`.
#[derive(Clone, Copy)]
struct Trial {
    answer: Answer,
    rule: u32,
    end: u32,
    /// Whether a rule has failed, so that some answers may be known already.
    retrying: bool,
}

/// What an atom stands for within a call.
#[derive(Clone, Copy)]
pub enum Target {
    Constant(ConstId),
    Argument { of: CallId, index: u32 },
    Definition { id: DefinitionId, scope: CallId },
}

pub struct Inference<'a> {
    pub program: &'a Program,
    pub questions: Questions,
    pub calls: Vec<Call>,
    pub budget: &'a mut Budget,
    machine: &'a mut dyn Machine,
    rules: Vec<Rule>,
    /// What each definition, in a scope, has said to each question, and through which call.
    answers: FxHashMap<(DefinitionId, CallId, Question), (Answer, CallId)>,
    /// What each call has been told of its arguments.
    facts: FxHashMap<(CallId, Need), Answer>,
    trials: FxHashMap<(ConstId, Question), Trial>,
}

/// What the loop does next.
enum Move {
    /// The call asks its head.
    Start(CallId),
    /// The call gets the answer to what it last asked.
    Tell(CallId, Answer),
}

impl<'a> Inference<'a> {
    pub fn new(program: &'a Program, machine: &'a mut dyn Machine, budget: &'a mut Budget) -> Self {
        let usual = program.definitions.len();
        Inference {
            program,
            questions: Questions::default(),
            calls: Vec::with_capacity(usual),
            budget,
            machine,
            rules: Vec::new(),
            answers: FxHashMap::with_capacity_and_hasher(usual, FxBuildHasher),
            facts: FxHashMap::default(),
            trials: FxHashMap::default(),
        }
    }

    /// Whether the tree is accepted. The call of the whole term is then number 0.
    pub fn accepts(&mut self) -> Result<bool, QueryError> {
        let opening = self.opening(self.machine.initial(), 0);
        let mut next = self.ask_definition(OUTSIDE, 0, OUTSIDE, opening)?;
        loop {
            self.budget.spend(1)?;
            next = match next {
                Move::Tell(OUTSIDE, answer) => return Ok(answer == Answer::Yes),
                Move::Tell(call, answer) => self.tell(call, answer)?,
                Move::Start(call) => {
                    let head = self.head(call)?;
                    self.ask(call, head, self.calls[call as usize].to_head)?
                }
            };
        }
    }

    /// The call through which a definition answered a question.
    pub fn answered_by(&self, id: DefinitionId, scope: CallId, question: Question) -> CallId {
        self.answers[&(id, scope, question)].1
    }

    /// The rule by which a constant said yes.
    pub fn accepting_rule(&self, constant: ConstId, question: Question) -> &Rule {
        &self.rules[self.trials[&(constant, question)].rule as usize]
    }

    pub fn head(&mut self, call: CallId) -> Result<Target, QueryError> {
        let definition = self.calls[call as usize].definition;
        self.resolve(call, self.program.definition(definition).head)
    }

    /// An argument of the head: one that is written, or one that the call itself had to spare.
    pub fn argument(&mut self, call: CallId, index: u32) -> Result<Target, QueryError> {
        let definition = self.calls[call as usize].definition;
        let written = self.program.arguments(definition);
        match written.get(index as usize) {
            Some(&atom) => self.resolve(call, atom),
            None => {
                let parameters = self.program.definition(definition).parameters;
                let index = index - written.len() as u32 + parameters;
                Ok(Target::Argument { of: call, index })
            }
        }
    }

    fn resolve(&mut self, call: CallId, atom: Atom) -> Result<Target, QueryError> {
        Ok(match atom {
            Atom::Constant(constant) => Target::Constant(constant),
            Atom::Parameter { owner, index } => {
                let of = self.enclosing(call, owner)?;
                Target::Argument { of, index }
            }
            Atom::Defined(id) => {
                let scope = self.enclosing(call, self.program.definition(id).home)?;
                Target::Definition { id, scope }
            }
        })
    }

    fn enclosing(&mut self, mut call: CallId, home: DefinitionId) -> Result<CallId, QueryError> {
        if home == GLOBAL {
            return Ok(OUTSIDE);
        }
        while self.calls[call as usize].definition != home {
            self.budget.spend(1)?;
            call = self.calls[call as usize].scope;
        }
        Ok(call)
    }

    fn opening(&mut self, state: State, arguments: u32) -> Question {
        let wording = Wording::Opening(Opening { state, arguments });
        self.questions.intern(wording, self.budget)
    }

    fn tell(&mut self, id: CallId, answer: Answer) -> Result<Move, QueryError> {
        let call = &mut self.calls[id as usize];
        match (call.awaited.take(), answer) {
            (Some(need), _) => {
                let earlier = call.to_head;
                let wording = Wording::FollowUp {
                    earlier,
                    need,
                    answer,
                };
                call.to_head = self.questions.intern(wording, self.budget);
                Ok(Move::Start(id))
            }
            (None, Answer::Needs(need)) => {
                call.awaited = Some(need);
                let argument = self.argument(id, need.argument)?;
                self.ask(id, argument, need.question)
            }
            (None, _) => Ok(self.answer(id, answer)),
        }
    }

    fn answer(&mut self, id: CallId, answer: Answer) -> Move {
        let call = self.calls[id as usize];
        let key = (call.definition, call.scope, call.question);
        self.answers.insert(key, (answer, id));
        self.budget.keep::<([u32; 3], Answer, CallId)>(1);
        Move::Tell(call.caller, answer)
    }

    fn ask(&mut self, asker: CallId, whom: Target, question: Question) -> Result<Move, QueryError> {
        match whom {
            Target::Constant(constant) => {
                let answer = self.ask_constant(constant, question)?;
                Ok(Move::Tell(asker, answer))
            }
            Target::Definition { id, scope } => self.ask_definition(asker, id, scope, question),
            Target::Argument {
                of,
                index: argument,
            } => {
                let need = Need { argument, question };
                if let Some(&answer) = self.facts.get(&(of, need)) {
                    return Ok(Move::Tell(asker, answer));
                }
                self.calls[of as usize].asker = asker;
                Ok(self.answer(of, Answer::Needs(need)))
            }
        }
    }

    fn ask_definition(
        &mut self,
        caller: CallId,
        definition: DefinitionId,
        scope: CallId,
        question: Question,
    ) -> Result<Move, QueryError> {
        if let Some(&(answer, _)) = self.answers.get(&(definition, scope, question)) {
            return Ok(Move::Tell(caller, answer));
        }
        if let Wording::FollowUp {
            earlier,
            need,
            answer,
        } = self.questions.wording(question)
        {
            let id = self.answered_by(definition, scope, earlier);
            let call = &mut self.calls[id as usize];
            // Otherwise the call has gone on with another answer, and a new one starts over.
            if call.question == earlier {
                (call.question, call.caller) = (question, caller);
                self.facts.insert((id, need), answer);
                self.budget.keep::<(CallId, Need, Answer)>(1);
                return Ok(Move::Tell(call.asker, answer));
            }
        }

        let id = self.calls.len() as CallId;
        let mut at = question;
        let Opening { state, arguments } = loop {
            match self.questions.wording(at) {
                Wording::Opening(opening) => break opening,
                Wording::FollowUp {
                    earlier,
                    need,
                    answer,
                } => {
                    self.facts.insert((id, need), answer);
                    self.budget.keep::<(CallId, Need, Answer)>(1);
                    self.budget.spend(1)?;
                    at = earlier;
                }
            }
        };
        let spare = arguments.checked_sub(self.program.definition(definition).parameters);
        let written = self.program.arguments(definition).len() as u32;
        let arguments = spare.ok_or(QueryError::NoTree)?.checked_add(written);
        let to_head = self.opening(state, arguments.ok_or(QueryError::NoTree)?);
        self.budget.keep::<Call>(1);
        self.calls.push(Call {
            definition,
            scope,
            question,
            to_head,
            awaited: None,
            caller,
            asker: OUTSIDE,
        });
        Ok(Move::Start(id))
    }

    /// A constant asks about its children as its rules name them, until one rule holds.
    fn ask_constant(
        &mut self,
        constant: ConstId,
        question: Question,
    ) -> Result<Answer, QueryError> {
        if let Some(trial) = self.trials.get(&(constant, question)) {
            return Ok(trial.answer);
        }
        let (mut trial, mut child) = match self.questions.wording(question) {
            Wording::Opening(opening) => (self.start_trial(constant, opening)?, 0),
            Wording::FollowUp {
                earlier,
                need,
                answer,
            } => {
                let mut trial = self.trials[&(constant, earlier)];
                let holds = answer == Answer::Yes;
                trial.rule += u32::from(!holds);
                trial.retrying |= !holds;
                (trial, if holds { need.argument + 1 } else { 0 })
            }
        };
        trial.answer = loop {
            if trial.rule == trial.end {
                break Answer::No;
            }
            let Some(&state) = self.rules[trial.rule as usize].children.get(child as usize) else {
                break Answer::Yes;
            };
            let Some(state) = state else {
                child += 1;
                continue;
            };
            let (argument, asked) = (child, self.opening(state, 0));
            let need = Need {
                argument,
                question: asked,
            };
            let mut known = None;
            if trial.retrying {
                self.budget.spend(self.questions.facts(question).count())?;
                known = self.questions.facts(question).find(|fact| fact.0 == need);
            }
            match known {
                None => break Answer::Needs(need),
                Some((_, Answer::Yes)) => child += 1,
                Some(_) => (trial.rule, child) = (trial.rule + 1, 0),
            }
        };
        self.trials.insert((constant, question), trial);
        self.budget.keep::<(ConstId, Question, Trial)>(1);
        Ok(trial.answer)
    }

    fn start_trial(&mut self, constant: ConstId, opening: Opening) -> Result<Trial, QueryError> {
        let rules = (self.machine).rules(opening.state, constant, opening.arguments)?;
        let pieces = |rule: &Rule| rule.children.len() + rule.output.len();
        let pieces = rules.iter().map(pieces).sum();
        self.budget.keep::<Rule>(rules.len());
        self.budget.keep::<Piece>(pieces);
        self.budget.spend(pieces)?;
        let rule = self.rules.len() as u32;
        self.rules.extend(rules);
        Ok(Trial {
            answer: Answer::No,
            rule,
            end: self.rules.len() as u32,
            retrying: false,
        })
    }
}
