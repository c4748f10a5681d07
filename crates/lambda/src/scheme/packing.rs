//! bzip2, which Takeda et al. apply to grammar information, to names and to the baselines.

use std::io::Read;

use bzip2::Compression;
use bzip2::bufread::{BzDecoder, BzEncoder};
use rustc_hash::FxHashSet;
use synz_coder::{Corrupt, hash};

use super::bits::{Bits, TOO_LONG};
use crate::term::{Node, Term};

/// No bzip2 stream that holds anything is shorter.
pub const SHORTEST: usize = 37;
/// The most bytes of grammar information.
pub(super) const MAX_INFORMATION: usize = 1 << 23;

pub fn pack(bytes: &[u8]) -> Vec<u8> {
    // A block size that just holds the input gives the same length and needs less memory.
    let level = (bytes.len() / 75_000 + 1).min(9) as u32;
    let mut packed = Vec::new();
    let mut encoder = BzEncoder::new(bytes, Compression::new(level));
    encoder
        .read_to_end(&mut packed)
        .expect("memory can be read");
    packed
}

/// Whether an eighth or more of the term repeats earlier stretches of 32 nodes literally. That is
/// what bzip2 can see and a model of contexts cannot.
pub fn is_repetitive(term: &Term) -> bool {
    let (mut stretch, mut samples, mut distinct) = (0u64, 0, FxHashSet::default());
    for &node in term.nodes() {
        let digest = match node {
            Node::Abs => hash(0, 1),
            Node::App { .. } => hash(0, 2),
            Node::Var(index) => hash(index, 3),
            Node::Const(constant) => hash(constant, 4),
        };
        stretch = (stretch << 2).wrapping_add(digest.into());
        // Sampling by content picks the same places in each copy.
        if hash(stretch as u32, (stretch >> 32) as u32).is_multiple_of(16) {
            samples += 1;
            distinct.insert(stretch);
        }
    }
    8 * distinct.len() <= 7 * samples || samples < term.size() / 32
}

pub fn pack_if_smaller(bytes: &[u8]) -> Option<Vec<u8>> {
    let packed = (bytes.len() > SHORTEST).then(|| pack(bytes));
    packed.filter(|packed| packed.len() < bytes.len())
}

/// The contents of the stream that `bytes` starts with, and what follows the stream.
pub fn unpack(bytes: &[u8], limit: usize) -> Result<(Vec<u8>, &[u8]), Corrupt> {
    let (mut decoder, mut contents) = (BzDecoder::new(bytes), Vec::new());
    let read = (&mut decoder)
        .take(limit as u64 + 1)
        .read_to_end(&mut contents);
    match read.map_err(|_| Corrupt("a bzip2 stream is damaged"))? {
        length if length > limit => Err(TOO_LONG),
        _ => Ok((contents, decoder.into_inner())),
    }
}

/// Writes grammar information. Plain, it starts with a 1 bit, which a bzip2 stream never does.
pub fn write_information<T>(
    write: impl FnOnce(&mut Bits) -> Result<T, Corrupt>,
) -> Result<(T, Vec<u8>), Corrupt> {
    let mut bits = Bits::writer(MAX_INFORMATION);
    bits.bit(true)?;
    let written = write(&mut bits)?;
    let plain = bits.finish();
    Ok((written, pack_if_smaller(&plain).unwrap_or(plain)))
}

/// Reads grammar information, and returns what follows it too.
pub fn read_information<T>(
    bytes: &[u8],
    read: impl FnOnce(&mut Bits) -> Result<T, Corrupt>,
) -> Result<(T, &[u8]), Corrupt> {
    let packed = !Bits::reader(bytes).bit(false)?;
    let unpacked = packed.then(|| unpack(bytes, MAX_INFORMATION)).transpose()?;
    let mut bits = Bits::reader(unpacked.as_ref().map_or(bytes, |(plain, _)| plain));
    bits.bit(true)?;
    let information = read(&mut bits)?;
    let after = unpacked.as_ref().map_or(bits.rest(), |(_, rest)| rest);
    Ok((information, &bytes[bytes.len() - after.len()..]))
}
