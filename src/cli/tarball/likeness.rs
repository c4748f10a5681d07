//! Finding, for each file, the earlier one that is most like it, in time linear in their number.
//!
//! Likeness is resemblance as in Broder, "On the Resemblance and Containment of Documents": the share
//! of short passages that two files have in common. It is estimated by MinHash with one permutation.

use rustc_hash::FxHashMap;

use super::tree::parts;

const BINS: usize = 64;
/// Only so many bins are looked up to find candidates.
const INDEXED_BINS: usize = 24;
const EMPTY: u32 = u32::MAX;

/// The least hash of a passage, in each of a few classes of hashes.
pub struct Sketch {
    least: [u32; BINS],
    /// The bytes that it stands for.
    pub length: u64,
}

impl Sketch {
    /// Of the start of a file that has `length` bytes. White space does not count, so a copy is known
    /// after its line ends or its indentation have changed.
    pub fn new(start: &[u8], length: u64) -> Self {
        const MIXER: u64 = 0x9e37_79b9_7f4a_7c15;
        let (mut least, mut passage) = ([EMPTY; BINS], 0u64);
        for &byte in start.iter().filter(|it| !it.is_ascii_whitespace()) {
            // A byte has been shifted out after 22 others.
            passage = (passage << 3).wrapping_add(MIXER.wrapping_mul(u64::from(byte) + 1));
            let hash = (passage ^ passage >> 32).wrapping_mul(MIXER);
            let bin = &mut least[(hash >> (64 - BINS.ilog2())) as usize];
            *bin = (*bin).min((hash >> 26) as u32);
        }
        Sketch { least, length }
    }

    /// The resemblance, in thousandths.
    pub fn likeness(&self, other: &Sketch) -> u64 {
        let (mut used, mut same) = (0, 0);
        for (&ours, &theirs) in self.least.iter().zip(&other.least) {
            used += u64::from(ours.min(theirs) != EMPTY);
            same += u64::from(ours == theirs && ours != EMPTY);
        }
        1000 * same / used.max(1)
    }
}

/// Files by number, in the order in which they were added.
#[derive(Default)]
pub struct Finder<'a> {
    pub sketches: Vec<Sketch>,
    /// The latest file with each hash, and with each last one or two parts of a path.
    by_hash: FxHashMap<u32, u32>,
    by_name: FxHashMap<&'a [u8], u32>,
}

impl<'a> Finder<'a> {
    /// Adds a file, and gives the earlier one that is most like it, with their likeness.
    pub fn add(&mut self, name: &'a [u8], sketch: Sketch) -> Option<(usize, u64)> {
        let number = self.sketches.len() as u32;
        let hashes = sketch.least[..INDEXED_BINS]
            .iter()
            .filter(|&&it| it != EMPTY);
        let mut candidates: Vec<_> = hashes
            .filter_map(|&hash| Some((self.by_hash.insert(hash, number)?, 0)))
            .collect();
        let mut start = name.len() + 1;
        for (part, shared_parts) in parts(name).rev().zip(1..=2) {
            start -= part.len() + 1;
            let namesake = self.by_name.insert(&name[start..], number);
            candidates.extend(namesake.map(|it| (it, shared_parts)));
        }
        let rate = |(other, shared_parts): (u32, u8)| {
            let likeness = sketch.likeness(self.sketches.get(other as usize)?);
            Some((likeness, shared_parts, other as usize))
        };
        let best = candidates.into_iter().filter_map(rate).max();
        self.sketches.push(sketch);
        best.map(|(likeness, _, other)| (other, likeness))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn likeness_is_the_share_of_common_passages() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut text = || -> String { (0..5000).map(|_| random.lowercase()).collect() };
        let (a, b, c) = (text(), text(), text());
        let sketch = |text: String| Sketch::new(text.as_bytes(), 0);
        let first = sketch(a.clone() + &b);
        assert_eq!(first.likeness(&sketch(format!("  {a}\r\n{b}"))), 1000);
        assert!((200..470).contains(&first.likeness(&sketch(c.clone() + &a))));
        assert_eq!(first.likeness(&sketch(c)), 0);
    }
}
