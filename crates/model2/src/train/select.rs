//! From a tally to a table of statistics: the entries that gain most for their room get it.

use std::cmp::Reverse;

use synz_coder::{LANES, class_shift, log2};

use super::tally::{Entry, FULL_COUNT, TableId, Tally};
use crate::engine::{Cell, Density, NODES, Recency, check, dense_entry, home};

/// An entry that would have saved fewer 256ths of a bit than this for each half of a cell is left out.
const LEAST_GAIN: u32 = 96;

/// The table `table` of the tally, in at most `bytes`. It is smaller where the entries that are worth
/// having need less.
pub fn statistics(tally: &Tally, table: TableId, bytes: usize) -> Vec<u8> {
    let halves = |entry: &Entry| 1 + u32::from(entry.density() == Density::Dense);
    let own = tally.entries().filter(|entry| entry.table() == table);
    let mut entries: Vec<_> = own
        .map(|entry| (entry.gain / halves(entry), entry))
        .collect();
    entries.retain(|&(gain, _)| gain >= LEAST_GAIN);
    entries.sort_unstable_by_key(|&(gain, entry)| (Reverse(gain), entry.context(), entry.node()));

    let wanted: usize = entries
        .iter()
        .map(|(_, entry)| halves(entry) as usize)
        .sum();
    let length = (wanted * 2 / 3)
        .next_multiple_of(NODES)
        .min(bytes / size_of::<Cell>() / NODES * NODES);
    if length == 0 {
        return Vec::new();
    }
    let (mut cells, mut filled) = (vec![0u64; length], vec![0u8; length]);
    for (_, entry) in entries {
        let index = home(entry.context(), length) ^ entry.node();
        match (entry.density(), filled[index]) {
            (Density::Dense, 0) => cells[index] = dense(entry),
            (Density::Sparse, half @ (0 | 1)) => {
                cells[index] |= u64::from(sparse(entry)) << (32 * half)
            }
            _ => continue,
        }
        filled[index] += halves(entry) as u8;
    }
    cells.into_iter().flat_map(u64::to_le_bytes).collect()
}

/// How many of the `bounds` are at most `value`.
fn rank(value: u32, bounds: &[u32]) -> usize {
    bounds.partition_point(|&bound| bound <= value)
}

/// The category has the weight of the evidence, the first lane's share, and the second's share of
/// the rest.
fn sparse(entry: &Entry) -> u32 {
    let mut lanes: [usize; LANES] = std::array::from_fn(|lane| lane);
    lanes.sort_by_key(|&lane| Reverse(entry.counts[lane]));
    let [first, second, third] = [0, 1, 2].map(|place| u32::from(entry.counts[lanes[place]]));
    let total = entry.total().max(1);
    let evidence = rank(4 * total / FULL_COUNT, &[5, 8, 13, 24, 48, 128]);
    let share = rank(
        256 * first / total,
        &[64, 90, 116, 141, 170, 200, 224, 240, 250],
    );
    let rival = rank(16 * second / (total - first).max(1), &[6, 12]);
    let second = if second == 0 { lanes[0] } else { lanes[1] };
    let third = if third == 0 { second } else { lanes[2] };
    let category = 1 + (evidence * 12 + share + usize::from(first == total) * 2) * 3 + rival;
    Recency::of([lanes[0], second, third], category as u8).0 | check(entry.context())
}

/// A lane's class is its distance below the likeliest, in steps that the category gives beside the
/// weight of the evidence.
fn dense(entry: &Entry) -> u64 {
    let smoothed = entry
        .counts
        .map(|count| log2(u32::from(count) + FULL_COUNT / 8));
    let mut sorted = smoothed;
    sorted.sort_unstable_by_key(|&logarithm| Reverse(logarithm));
    // The scale is set so that the lanes that matter are told apart.
    let least = sorted
        .iter()
        .rfind(|&&it| it > log2(FULL_COUNT / 8))
        .unwrap_or(&sorted[0]);
    let scale = rank(
        (sorted[0] - least).min(sorted[0] - sorted[1] + 1280),
        &[900, 1500],
    );
    let step = [150, 250, 400][scale];
    let classes = (0..LANES).map(|lane| {
        let below = u64::from((sorted[0] - smoothed[lane] + step / 2) / step);
        let class = if entry.counts[lane] == 0 {
            0
        } else {
            7 - below.min(6)
        };
        class << class_shift(lane)
    });
    let evidence = rank(entry.total() / FULL_COUNT, &[3, 8, 30, 150]);
    dense_entry(entry.context(), classes.sum(), 1 + evidence * 3 + scale)
}
