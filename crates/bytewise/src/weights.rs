//! What the model knows before its first byte. `weights.bin` has it, as 16-bit numbers with the low
//! byte first, and `examples/train.rs` writes that file.

use bytemuck::{Pod, Zeroable};
use synz_coder::Row;

use crate::guess::{Confidence, Layers};
use crate::literal::{HintWeights, PRINTABLE_NODES};

static BUILT_IN: &[u8; size_of::<Weights>()] = include_bytes!("../weights.bin");

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Weights {
    pub layers: Layers,
    /// The literals' rows for printable ASCII after ASCII.
    pub order1: [[Row; PRINTABLE_NODES]; 128],
    /// Their first steps after the other bytes. All the rest start flat.
    pub order1_high: [Row; 128],
    pub hint_weights: HintWeights,
    pub confidence: Confidence,
}

impl Weights {
    pub fn built_in() -> Box<Weights> {
        Weights::from_bytes(BUILT_IN)
    }

    pub fn from_bytes(bytes: &[u8]) -> Box<Weights> {
        let mut weights: Box<Weights> = bytemuck::zeroed_box();
        for (number, &bytes) in weights.numbers().iter_mut().zip(bytes.as_chunks().0) {
            *number = i16::from_le_bytes(bytes);
        }
        weights
    }

    pub fn numbers(&mut self) -> &mut [i16] {
        bytemuck::cast_slice_mut(std::slice::from_mut(self))
    }
}
