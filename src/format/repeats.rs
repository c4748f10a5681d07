//! Finding long repeats quickly, by samples that the content chooses, so that each copy is sampled in
//! the same places. It tells an encoder what LZMA would find. No archive depends on it.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::sniff::is_control;

/// How far back `xz -6` finds a repeat.
pub const REACH: usize = 8 << 20;
/// The least and the most bytes from one sample to the next. About 80 are usual.
const GAPS: Range<u64> = 16..512;

/// A random number for each byte, as in gear hashing.
const GEAR: [u64; 256] = {
    let (mut gear, mut byte) = ([0; 256], 0);
    while byte < 256 {
        let spread = (byte as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        gear[byte] = (spread ^ spread >> 31).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        byte += 1;
    }
    gear
};

/// The samples of a stream. All ranges count from the first byte that has not been forgotten.
#[derive(Default)]
pub struct Repeats {
    /// Where in the stream each sampled hash last stood.
    latest: FxHashMap<u64, u64>,
    samples: Vec<Sample>,
    /// Of the last 32 bytes that were seen.
    hash: u64,
    forgotten: u64,
    seen: u64,
    sampled: u64,
}

struct Sample {
    at: u64,
    /// The bytes since the sample before, for which it stands.
    length: u16,
    is_binary: bool,
    /// To where the same bytes last stood, or 0 if that is out of reach.
    distance: u32,
}

/// How the bytes of a range relate to those before it. What repeats within it is not counted.
#[derive(Debug, Default)]
pub struct Novelty {
    /// In long stretches that come from before.
    pub copied: usize,
    pub new_text: usize,
    pub new_binary: usize,
}

impl Repeats {
    /// Samples those of `bytes` that it has not seen yet.
    pub fn see(&mut self, bytes: &[u8]) {
        let mut next = (self.seen - self.forgotten) as usize;
        while next < bytes.len() {
            let gap = self.forgotten + next as u64 - self.sampled;
            let [first, last] = [GAPS.start, GAPS.end].map(|it| it.saturating_sub(gap) as usize);
            let mut hash = self.hash;
            let window = &bytes[next..bytes.len().min(next + last + 1)];
            let found = window.iter().enumerate().position(|(offset, &byte)| {
                hash = (hash << 2).wrapping_add(GEAR[usize::from(byte)]);
                hash >> 58 == 0 && offset >= first
            });
            self.hash = hash;
            next += found.map_or(window.len(), |offset| offset + 1);
            if found.is_some() || window.len() > last {
                self.sample(&bytes[..next - 1]);
            }
        }
        self.seen = self.seen.max(self.forgotten + bytes.len() as u64);
    }

    /// Takes a sample at the byte after `before`.
    fn sample(&mut self, before: &[u8]) {
        let at = self.forgotten + before.len() as u64;
        let earlier = self.latest.insert(self.hash, at);
        let distance = earlier.map(|it| at - it).filter(|&it| it <= REACH as u64);
        let last = before[before.len().saturating_sub(32)..].iter();
        self.samples.push(Sample {
            at,
            length: (at - self.sampled) as u16,
            // With no early exit, this is vectorised.
            is_binary: last.fold(false, |any, &it| any | is_control(it)),
            distance: distance.unwrap_or(0) as u32,
        });
        self.sampled = at;
    }

    /// Forgets the first `length` bytes, which it has seen.
    pub fn forget(&mut self, length: usize) {
        self.forgotten += length as u64;
        let start = self.forgotten;
        self.latest.retain(|_, at| *at >= start);
        self.samples.retain(|sample| sample.at >= start);
    }

    /// Each sample in the range, and where its bytes stood before.
    fn within(&self, range: Range<usize>) -> impl Iterator<Item = (&Sample, Option<usize>)> {
        let index =
            |at: usize| (self.samples).partition_point(|it| it.at < self.forgotten + at as u64);
        self.samples[index(range.start)..index(range.end)]
            .iter()
            .map(|sample| {
                let source =
                    ((sample.at - self.forgotten) as usize).checked_sub(sample.distance as usize);
                (sample, source.filter(|_| sample.distance > 0))
            })
    }

    /// The bytes of the range, in runs, each with where it stood before.
    pub fn sources(&self, range: Range<usize>) -> impl Iterator<Item = (usize, Option<usize>)> {
        self.within(range)
            .map(|(sample, source)| (sample.length.into(), source))
    }

    pub fn novelty(&self, range: Range<usize>) -> Novelty {
        let (mut novelty, mut distance, mut run) = (Novelty::default(), 0u32, 0);
        for (sample, source) in self.within(range.clone()) {
            if source.is_some_and(|source| source >= range.start) {
                continue;
            }
            // A phrase of a common vocabulary comes from anywhere. A copy keeps its distance, but for
            // what has been put in or left out.
            if source.is_some() {
                run = if distance.abs_diff(sample.distance) < 1024 {
                    run + 1
                } else {
                    0
                };
                distance = sample.distance;
            }
            *match (source, sample.is_binary) {
                (Some(_), _) if run >= 2 => &mut novelty.copied,
                (_, true) => &mut novelty.new_binary,
                (_, false) => &mut novelty.new_text,
            } += usize::from(sample.length);
        }
        novelty
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn novelty(first: &[u8], second: &[u8]) -> Novelty {
        let (mut repeats, all) = (Repeats::default(), [b"forgotten", first, second].concat());
        repeats.see(&all[..1000]);
        repeats.forget(9);
        repeats.see(&all[9..]);
        repeats.novelty(first.len()..first.len() + second.len())
    }

    #[test]
    fn an_edited_copy_is_told_from_a_common_vocabulary() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut line = || Vec::from_iter((0..60).map(|_| random.u8(b'a'..=b'z')));
        let mut lines = Vec::from_iter((0..3000).map(|_| line()));
        let first = lines.concat();
        let edited = Vec::from_iter(first.chunks(500).flat_map(|it| &it[1..]).copied());
        let found = novelty(&first, &edited);
        assert!(found.copied > 150_000 && found.new_binary == 0, "{found:?}");
        random.shuffle(&mut lines);
        let found = novelty(&first, &lines.concat());
        assert!(found.copied < 1000 && found.new_text > 150_000, "{found:?}");
    }
}
