//! The text model, which all back ends share: names, literals, prose and layout.
//!
//! It knows a language only by its production table. `model` orders the work for one token;
//! `words`, `spell`, `layout` and `case` turn that into decisions; `engine` prices each decision
//! from the `facts` that a `recipe` names; a `prior` is what it knows beforehand.

mod alphabet;
mod case;
mod counter;
mod dialect;
mod engine;
mod facts;
mod finder;
mod forecast;
mod gate;
mod layout;
mod lexicon;
mod model;
mod page;
mod plan;
mod prior;
mod reading;
mod recent;
mod recipe;
mod recipes;
mod slots;
mod spell;
mod step;
mod symbols;
mod tally;
mod template;
mod trail;
mod vocabulary;
mod words;

pub use dialect::Dialect;
pub use engine::Knowledge;
pub use facts::{Fact, Facts, magnitude};
pub use layout::Anchor;
pub use lexicon::WordId;
pub use model::{Expectation, Model};
pub use page::Page;
pub use prior::Prior;
pub use recipe::Recipe;
pub use step::Blank;
pub use tally::Tally;
pub use vocabulary::{Vocabulary, is_word};
