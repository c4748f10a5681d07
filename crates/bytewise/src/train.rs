//! Training: the model codes samples one after another and keeps its weights between them.

use synz_coder::{Coder, Isa, Row};

use crate::model::Model;
use crate::text::{Text, hash};
use crate::weights::Weights;

/// The content of `weights.bin` for these samples. It is the mean of the weights after each of the
/// later half, so that it does not lean to the last one.
pub fn train(samples: &[Vec<u8>]) -> Vec<u8> {
    let mut weights = untrained();
    let (mut sums, mut count) = (vec![0; weights.numbers().len()], 0);
    // The confidences come last, and are the only numbers without a sign.
    let signed = std::mem::offset_of!(Weights, confidence) / size_of::<i16>();
    for (index, sample) in samples.iter().enumerate() {
        let mut model = Model::new(sample.len(), &weights);
        let coded = model.code::<true>(
            Isa::detect(),
            &mut Coder::encoder(),
            &mut Text::of(&[sample]),
        );
        coded.expect("only a decoder can find fault with its input");
        model.save(&mut weights);
        if index >= samples.len() / 2 {
            for (at, (sum, &number)) in sums.iter_mut().zip(&*weights.numbers()).enumerate() {
                *sum += if at < signed {
                    i64::from(number)
                } else {
                    i64::from(number as u16)
                };
            }
            count += 1;
        }
    }
    let means = sums.iter().map(|sum| (sum / count.max(1)) as u16);
    means.flat_map(u16::to_le_bytes).collect()
}

/// The hidden units start small and unlike, and half of them count against the guess.
fn untrained() -> Box<Weights> {
    let mut weights: Box<Weights> = bytemuck::zeroed_box();
    let mut random = 1;
    for row in weights.layers.hidden.as_flattened_mut() {
        row.0.fill_with(|| {
            random = hash(u64::from(random) + 1);
            (random % 200) as i16 - 60
        });
    }
    weights.layers.output = Row(std::array::from_fn(|lane| [3000, -3000][lane % 2]));
    weights
}
