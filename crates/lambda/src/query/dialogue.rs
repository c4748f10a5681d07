//! Refinement intersection types (Kobayashi, Matsuda and Shinohara, section 4.1) as dialogues.
//!
//! A term is asked whether, given so many arguments, it is accepted from a state. It says yes or
//! no, or asks a question of one argument. The next question to it is the last one with the
//! argument's answer added. A question that is answered yes is a type θ1 → … → θn → q, where θi is
//! the intersection of the questions to which argument i said yes. So only types that are
//! demanded ever exist.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::budget::Budget;
use super::machine::State;

/// Equal questions have equal numbers, and a question's parts have smaller ones.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Question(u32);

impl Question {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A question to an argument.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Need {
    pub argument: u32,
    pub question: Question,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Answer {
    Yes,
    No,
    Needs(Need),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Opening {
    pub state: State,
    pub arguments: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Wording {
    Opening(Opening),
    FollowUp {
        earlier: Question,
        need: Need,
        answer: Answer,
    },
}

#[derive(Default)]
pub struct Questions(IndexSet<Wording, FxBuildHasher>);

impl Questions {
    pub fn intern(&mut self, wording: Wording, budget: &mut Budget) -> Question {
        let (index, new) = self.0.insert_full(wording);
        budget.keep::<(Wording, [usize; 2])>(usize::from(new));
        Question(index as u32)
    }

    pub fn wording(&self, question: Question) -> Wording {
        self.0[question.index()]
    }

    /// The question, already asked, whether a tree is accepted from this state.
    pub fn of_tree(&self, state: State) -> Question {
        let arguments = 0;
        let found = self
            .0
            .get_index_of(&Wording::Opening(Opening { state, arguments }));
        Question(found.expect("the question has been asked") as u32)
    }

    /// In order of number.
    pub fn all(&self) -> impl ExactSizeIterator<Item = Wording> {
        self.0.iter().copied()
    }

    /// What the arguments have said so far, the latest first.
    pub fn facts(&self, mut question: Question) -> impl Iterator<Item = (Need, Answer)> {
        std::iter::from_fn(move || match self.wording(question) {
            Wording::Opening(_) => None,
            Wording::FollowUp {
                earlier,
                need,
                answer,
            } => {
                question = earlier;
                Some((need, answer))
            }
        })
    }
}
