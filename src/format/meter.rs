//! Compressing with a report of costs: the same archive, and where its bits went.

use std::io::Write;

use super::summary::MeteredText;
use super::{Encoder, Error, Options};
use crate::coder::Part;

/// An archive, and where its bytes went.
pub struct Metered {
    /// Exactly what [`Options::compress`] gives.
    pub archive: Vec<u8>,
    /// In bytes, by `Part as usize`. They add up to the archive's length: the header has all the
    /// framing, and binary or stored data counts as literals.
    pub parts: [f64; Part::ALL.len()],
}

/// Hands `see` the texts in order as their blocks are done, so that trees do not pile up. They are
/// the same for every back end.
pub fn compress_metered(
    content: &[u8],
    options: &Options,
    mut see: impl FnMut(MeteredText),
) -> Result<Metered, Error> {
    let options = Options {
        is_metered: true,
        ..options.clone()
    };
    let mut encoder = Encoder::with_options(Vec::new(), &options)?;
    for piece in content.chunks(1 << 16) {
        encoder.write_all(piece)?;
        encoder.take_texts().into_iter().for_each(&mut see);
    }
    let (archive, summary) = encoder.finish_with_summary()?;
    summary.texts.into_iter().for_each(see);
    let mut parts = [0.0; Part::ALL.len()];
    for costs in &summary.block_costs {
        for (bytes, bits) in parts.iter_mut().zip(costs.parts) {
            *bytes += bits / 8.0;
        }
    }
    parts[Part::Literals as usize] += summary.stored as f64;
    parts[Part::Header as usize] += archive.len() as f64 - parts.iter().sum::<f64>();
    Ok(Metered { archive, parts })
}
