//! Gathering a prior's statistics: what followed each context, and how much knowing that would
//! have saved.
//!
//! The samples come in groups, such as the files of one project, and the model starts afresh with
//! each. A context is counted once a second group has had it. An outcome counts by how much it
//! surprised the model, since what a text has taught already needs no prior, and counts less with
//! each time that its group has had the context.

use bytemuck::{Pod, Zeroable};
use synz_coder::{LANES, LargeTable, log2, prefetch, reduce};

use crate::engine::{Density, Outcome};

/// The table of an entry: the shared prior, or the language with this number plus one.
pub type TableId = u8;
pub const SHARED: TableId = 0;

/// The count of an outcome that was a complete surprise and the first of its group.
pub const FULL_COUNT: u32 = 64;
/// How far from its home an entry can be.
const PROBES: usize = 8;

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Entry {
    /// The context's hash in the upper half, with the node in the low byte and the table in the next. 0 is no entry.
    key: u64,
    pub counts: [u16; LANES],
    /// What it would have saved beyond the model and the more general contexts, in 256ths of a bit.
    pub gain: u32,
    /// The last group that had it, how often that group had it, and how many groups have.
    group: u16,
    visits: u16,
    pub groups: u16,
    is_dense: u16,
    padding: [u32; 3],
}

impl Entry {
    pub fn context(&self) -> u32 {
        (self.key >> 32) as u32
    }

    pub fn node(&self) -> usize {
        (self.key & 0xff) as usize
    }

    pub fn table(&self) -> TableId {
        (self.key >> 8) as TableId
    }

    pub fn density(&self) -> Density {
        if self.is_dense == 0 {
            Density::Sparse
        } else {
            Density::Dense
        }
    }

    pub fn total(&self) -> u32 {
        self.counts.iter().map(|&count| u32::from(count)).sum()
    }

    fn add(&mut self, lane: usize, count: u32) {
        if u32::from(self.counts[lane]) + count > u16::MAX.into() {
            self.counts = self.counts.map(|count| count.div_ceil(2));
        }
        self.counts[lane] += count as u16;
    }
}

/// A context that one group has had so far.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Sighting {
    check: u32,
    group: u16,
    lane: u8,
    count: u8,
}

pub struct Tally {
    entries: LargeTable<Entry>,
    sightings: LargeTable<Sighting>,
    /// Counts from 1.
    group: u16,
}

#[inline(always)]
fn mixed(key: u64) -> u64 {
    (key ^ key >> 31).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

impl Tally {
    /// For samples of so many bytes in all.
    pub fn new(bytes: usize) -> Tally {
        Tally {
            entries: LargeTable::new((bytes / 4).max(1 << 18) + PROBES),
            sightings: LargeTable::new((2 * bytes).max(1 << 20)),
            group: 0,
        }
    }

    pub fn next_group(&mut self) {
        self.group = self.group.wrapping_add(1).max(1);
    }

    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(|entry| entry.key != 0)
    }

    pub fn key(table: TableId, context: u32, node: usize) -> u64 {
        u64::from(context) << 32 | u64::from(table) << 8 | node as u64
    }

    #[inline(always)]
    fn homes(&self, key: u64) -> (usize, usize) {
        let hash = (mixed(key) >> 32) as u32;
        (
            reduce(hash, self.entries.len() - PROBES),
            reduce(hash, self.sightings.len()),
        )
    }

    #[inline(always)]
    pub fn prefetch(&self, key: u64) {
        let (entry, sighting) = self.homes(key);
        prefetch(&self.entries, entry);
        prefetch(&self.sightings, sighting);
    }

    /// Counts an outcome in a context. `best` is the highest probability, of 2^16, that the model
    /// or a more general context gave it. Returns the same with this context.
    pub fn count(&mut self, key: u64, density: Density, outcome: Outcome, best: u32) -> u32 {
        let surprise = (u32::from(!outcome.probability) * FULL_COUNT).div_ceil(1 << 16);
        let group = self.group;
        let Some(entry) = self.admit(key, density, outcome.lane, surprise) else {
            return best;
        };
        if entry.group != group {
            (entry.group, entry.visits, entry.groups) = (group, 0, entry.groups.saturating_add(1));
        }
        let share = 4 + u32::from(entry.visits);
        entry.visits = entry.visits.saturating_add(1);
        let counted = u64::from(entry.counts[outcome.lane]) << 16;
        let probability = (counted / u64::from(entry.total() + FULL_COUNT / 2)) as u32;
        // A sparse entry keeps only its likeliest lanes.
        let is_kept = density == Density::Dense || probability > 1 << 13;
        let probability = if is_kept { probability } else { 0 };
        let saved = log2(probability).saturating_sub(log2(best));
        entry.gain = entry.gain.saturating_add(4 * saved / share);
        entry.add(outcome.lane, (4 * surprise + share / 2) / share);
        best.max(probability)
    }

    /// The entry for `key`, which is made when a second group has the context.
    fn admit(&mut self, key: u64, density: Density, lane: usize, count: u32) -> Option<&mut Entry> {
        let (home, sighting) = self.homes(key);
        let mut near = self.entries[home..home + PROBES].iter_mut();
        let entry = near.find(|entry| entry.key == key || entry.key == 0)?;
        if entry.key == key {
            return Some(entry);
        }
        let (sighting, check) = (&mut self.sightings[sighting], mixed(key) as u32);
        if sighting.check != check {
            *sighting = Sighting {
                check,
                group: self.group,
                lane: lane as u8,
                count: count as u8,
            };
        }
        if sighting.group == self.group {
            return None;
        }
        (entry.key, entry.groups) = (key, 1);
        entry.is_dense = (density == Density::Dense).into();
        entry.add(sighting.lane.into(), sighting.count.into());
        Some(entry)
    }
}
