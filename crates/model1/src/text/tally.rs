//! Gathering a prior's statistics, and choosing the ones that are worth their two bytes.
//!
//! A prior matters while a file has not yet taught the model better, so only a decision's first
//! few occurrences in each file are counted. An entry's worth is the loss that a perfect weight
//! for it would have saved the running model, to second order: the squared sum of its errors over
//! the sum of their variances.

use synz_coder::reduce;

use super::engine::{NODES, check, home};
use crate::history;
use crate::network::Outcome;

/// Occurrences in a file beyond this many are not counted.
const YOUNG: usize = 3;
const PROBES: usize = 4;
/// Levels of probability; each comes in `CERTAINTIES` grades.
const LEVELS: u32 = 25;
const CERTAINTIES: [u16; 5] = [0, 4, 8, 24, 96];

#[derive(Clone, Copy, Default)]
struct Entry {
    /// The context's upper 48 bits, with the decision's number below them.
    key: u64,
    /// Sums of errors and of variances, of 2^12.
    error: i32,
    variance: u32,
    bits: [u16; 2],
    files: u16,
    last_file: u16,
}

impl Entry {
    fn worth(&self) -> u64 {
        // Each file's own error agrees with itself, and says nothing of the next file.
        let files = u64::from(self.files);
        let square = u64::from(self.error.unsigned_abs()).pow(2);
        square / (u64::from(self.variance) + (1 << 12)) * (files - 1) / files
    }

    /// The odds in steps of about 1.55, and the weight of the evidence; never 0.
    fn state(&self) -> u16 {
        let [zeros, ones] = self.bits.map(|count| 5 * u64::from(count) + 2);
        let (mut odds, mut level) = ((ones << 24) / zeros, 0);
        // 2^24 / 1.55^11.5 is the border between the lowest two levels.
        while level + 1 < LEVELS && odds >= 108_600 {
            (odds, level) = (odds * 20 / 31, level + 1);
        }
        let certainty = CERTAINTIES.partition_point(|&files| files <= self.files) as u32 - 1;
        (1 + certainty * LEVELS + level) as u16
    }
}

pub struct Tally {
    entries: Vec<Entry>,
    file: u16,
}

impl Tally {
    /// For about `bytes` of training text.
    pub fn new(bytes: usize) -> Tally {
        let entries = (4 * bytes).clamp(1 << 12, 40 << 20);
        Tally {
            entries: vec![Entry::default(); entries + PROBES],
            file: 0,
        }
    }

    pub fn next_file(&mut self) {
        self.file = self.file.wrapping_add(1);
    }

    pub fn count(&mut self, context: u64, node: usize, state: u8, outcome: Outcome) {
        if history::experience(state) >= YOUNG {
            return;
        }
        let key = context >> 16 << 16 | node as u64;
        let spread = synz_coder::hash((key >> 32) as u32, key as u32);
        let start = reduce(spread, self.entries.len() - PROBES);
        let bucket = &mut self.entries[start..start + PROBES];
        let entry = match bucket.iter().position(|entry| entry.key == key) {
            Some(found) => &mut bucket[found],
            None => {
                let weakest = bucket
                    .iter_mut()
                    .min_by_key(|entry| (entry.files, entry.last_file));
                let Some(entry) = weakest else { return };
                *entry = Entry {
                    key,
                    last_file: !self.file,
                    ..Entry::default()
                };
                entry
            }
        };
        let Some(count) = entry.bits[usize::from(outcome.bit)].checked_add(1) else {
            return;
        };
        entry.bits[usize::from(outcome.bit)] = count;
        entry.files = entry
            .files
            .saturating_add(u16::from(entry.last_file != self.file));
        entry.last_file = self.file;
        let chance = u32::from(outcome.chance);
        entry.error += outcome.error() / 16;
        entry.variance += (chance * (0x1_0000 - chance)) >> 20;
    }

    /// A table of at most `room` entries, from those seen in at least `files` files. Where two
    /// want the same place, the worthier has it.
    pub fn statistics(&self, room: usize, files: u16) -> Vec<[u8; 2]> {
        let shared = || {
            self.entries
                .iter()
                .filter(|entry| entry.files >= files.max(1))
        };
        let length = (2 * shared().count() + NODES).min(room) / NODES * NODES;
        let mut table = vec![(0, [0; 2]); length];
        for entry in shared() {
            let place = &mut table[home(entry.key, length) ^ entry.key as u16 as usize];
            let rival = (
                entry.worth(),
                (check(entry.key) | entry.state()).to_le_bytes(),
            );
            *place = rival.max(*place);
        }
        table.into_iter().map(|(_, entry)| entry).collect()
    }
}
