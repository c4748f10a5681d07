//! Spelling the labels. The text model would do it in fewer bits, but a query that reads the trees
//! alone should not have to start one.

use crate::coder::{AdaptiveBit, Coder, Corrupt, hash};
use crate::lambda::best::{Mixer, Weights};

/// Letters from the most frequent in English to the least.
const LETTERS: &[u8; 26] = b"etaionrslcdmpuhfgbyvwkxzqj";

/// For each node of the binary tree of bytes, how likely a name is to go there before anything
/// has been learned. The root is 1, and byte `b` is `256 + b`.
static ODDS: [u64; 512] = {
    let mut odds = [0; 512];
    let mut byte = 0;
    while byte < 256 {
        odds[256 + byte] = match byte as u8 {
            b'-' | b'_' | b':' | b'"' => 80,
            b'0'..=b'9' | b'.' | b' ' => 16,
            _ => 1,
        };
        byte += 1;
    }
    let (mut rank, mut weight) = (0, 600);
    while rank < LETTERS.len() {
        odds[256 + LETTERS[rank] as usize] = weight;
        odds[256 + LETTERS[rank].to_ascii_uppercase() as usize] = weight / 8;
        (rank, weight) = (rank + 1, weight * 8 / 9);
    }
    let mut node = 255;
    while node > 0 {
        odds[node] = odds[2 * node] + odds[2 * node + 1];
        node -= 1;
    }
    odds
};

pub struct LabelModel {
    mixer: Mixer,
    /// For whether a label goes on, and for the bits of its bytes.
    weights: [Weights; 2],
    /// Only a label that recovery invented is empty.
    is_empty: AdaptiveBit,
    previous: Vec<u8>,
}

impl LabelModel {
    pub fn new() -> Self {
        LabelModel {
            mixer: Mixer::default(),
            weights: [Weights::new(300), Weights::new(300)],
            is_empty: AdaptiveBit::expecting(1 << 10, 8),
            previous: Vec::new(),
        }
    }

    /// Codes a label of at most `longest` bytes. A decoder passes an empty one.
    pub fn code(
        &mut self,
        coder: &mut Coder,
        given: &[u8],
        longest: usize,
    ) -> Result<Vec<u8>, Corrupt> {
        let (mut text, mut recent, mut prefix) = (Vec::new(), 0u32, 0);
        if self.is_empty.code(coder, given.is_empty()) {
            return Ok(text);
        }
        let [ending, bits] = &mut self.weights;
        loop {
            // Keys that count up differ from the one before in their last bytes only.
            let above = self
                .previous
                .get(text.len())
                .map_or(256, |&byte| byte.into());
            let in_step =
                recent as u8 == *self.previous.get(text.len().wrapping_sub(1)).unwrap_or(&0);
            let contexts = [
                0,
                hash(recent & 0xff, 1),
                hash(recent & 0xffff, 2),
                hash(recent, 4),
                prefix,
                hash(above, 5 + u32::from(in_step)),
            ];
            let next = given.get(text.len());
            if !text.is_empty()
                && self
                    .mixer
                    .code(coder, ending, (0, [7, 1]), &contexts, next.is_none())
            {
                self.previous.clone_from(&text);
                return Ok(text);
            }
            coder.check()?;
            if text.len() == longest {
                return Err(Corrupt("the labels are longer than their block"));
            }
            let mut node = 1;
            for place in (0..8).rev() {
                let question = (hash(node as u32, 0), [ODDS[2 * node], ODDS[2 * node + 1]]);
                let bit = next.is_some_and(|byte| byte >> place & 1 == 1);
                node =
                    2 * node + usize::from(self.mixer.code(coder, bits, question, &contexts, bit));
            }
            text.push(node as u8);
            (recent, prefix) = (recent << 8 | node as u32 & 0xff, hash(prefix, node as u32));
        }
    }
}
