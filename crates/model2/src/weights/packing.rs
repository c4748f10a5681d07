//! A row in a file: a byte for its form, then its numbers, lowest byte first. Rows are read with no
//! entropy coding, so that a small file starts quickly.

use std::array::from_fn;

use synz_coder::{LANES, Row};

/// One number for all lanes.
const UNIFORM: u8 = 0;
/// Eight numbers, twice: scores.
const DOUBLED: u8 = 1;
/// This plus a shift: each lane is a signed byte, shifted left. The bits below are lost.
const ROUNDED: u8 = 2;

pub fn pack(row: &Row, bytes: &mut Vec<u8>) {
    let (low, high) = row.0.split_at(LANES / 2);
    if low == high {
        let is_uniform = low.iter().all(|&lane| lane == low[0]);
        let (form, lanes) = if is_uniform {
            (UNIFORM, &low[..1])
        } else {
            (DOUBLED, low)
        };
        bytes.push(form);
        bytes.extend(lanes.iter().flat_map(|lane| lane.to_le_bytes()));
        return;
    }
    let largest = row
        .0
        .iter()
        .map(|lane| lane.unsigned_abs())
        .max()
        .unwrap_or(0);
    let shift = (largest | 64).ilog2().min(14) - 6;
    bytes.push(ROUNDED + shift as u8);
    bytes.extend(
        row.0
            .map(|lane| ((i32::from(lane) + (1 << shift >> 1)) >> shift).min(127) as u8),
    );
}

#[inline(always)]
pub fn unpack(bytes: &mut &[u8]) -> Option<Row> {
    let mut take = |count: usize| bytes.split_off(..count);
    let number =
        |bytes: &[u8], index: usize| i16::from_le_bytes([bytes[2 * index], bytes[2 * index + 1]]);
    Some(Row(match take(1)?[0] {
        UNIFORM => [number(take(2)?, 0); LANES],
        DOUBLED => take(LANES).map(|half| from_fn(|lane| number(half, lane % (LANES / 2))))?,
        form => take(LANES)
            .map(|lanes| from_fn(|lane| i16::from(lanes[lane] as i8) << ((form - ROUNDED) % 16)))?,
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scores_are_kept_exactly_and_weights_to_seven_bits() {
        let scores = Row::of_scores(from_fn(|class| class as i8 * 7 - 60));
        let weights = Row(from_fn(|lane| lane as i16 * 2001 - 15_000));
        let mut bytes = Vec::new();
        for row in [Row([-5; LANES]), scores, weights] {
            pack(&row, &mut bytes);
        }
        let mut rest = &bytes[..];
        assert_eq!(
            [unpack(&mut rest), unpack(&mut rest)],
            [Some(Row([-5; LANES])), Some(scores)]
        );
        let rounded = unpack(&mut rest).unwrap();
        assert!(
            rounded
                .0
                .iter()
                .zip(weights.0)
                .all(|(&a, b)| a.abs_diff(b) <= 64)
        );
        assert_eq!(unpack(&mut rest), None);
    }
}
