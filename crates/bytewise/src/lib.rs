//! A model of bytes that knows no grammar, for synz's fastest level. It spends its time where the
//! bits are, with three ways to code what comes next:
//!
//! | Way | Codes | With |
//! |---|---|---|
//! | A run | As much of a long match as can be trusted | One adaptive decision |
//! | A guess | Whether the likeliest byte is right | One decision, from a small network |
//! | A literal | The byte after a wrong guess or a broken run | Two steps of a 16-lane softmax |
//!
//! `model.rs` has the loop. All arithmetic is on integers, and each instruction set gives the
//! same bits.
//!
//! This is a part of synz. Its interface can change in any release.

mod context;
mod guess;
mod literal;
mod match_model;
mod model;
mod recency;
mod run;
#[cfg(test)]
mod tests;
mod text;
mod train;
mod weights;

use synz_coder::{Coder, Corrupt, Isa};

use model::Model;
use text::Text;
pub use train::train;
use weights::Weights;

/// The most bytes that one call can code.
pub const LONGEST_TEXT: usize = 1 << 30;

/// Codes the parts as one text, but not their lengths.
pub fn encode(coder: &mut Coder, parts: &[&[u8]]) {
    let coded = code(Isa::detect(), coder, &mut Text::of(parts));
    coded.expect("only a decoder can find fault with its input");
}

/// Undoes [`encode`]. Damage that goes unnoticed gives `length` other bytes.
pub fn decode(coder: &mut Coder, length: usize) -> Result<impl AsRef<[u8]> + use<>, Corrupt> {
    let mut text = Text::blank(length);
    code(Isa::detect(), coder, &mut text)?;
    Ok(text)
}

/// The memory that coding `length` bytes takes, with a copy of them and without their code.
pub fn memory(length: usize) -> usize {
    Model::memory(length) + Text::memory(length)
}

fn code(isa: Isa, coder: &mut Coder, text: &mut Text) -> Result<(), Corrupt> {
    Model::new(text.length(), &Weights::built_in()).code::<false>(isa, coder, text)
}
