//! The series of values in each place: timestamps, counters, measurements. It tells whether the
//! next value will be near the last one there, or near the last of its shape in any place.

use bytemuck::{Pod, Zeroable};
use synz_coder::{Table, hash};

use super::history::History;
use crate::value::Value;

/// After so many steps, the anchor moves up and the unit is worked out afresh.
const PERIOD: u8 = 32;
/// A difference pays where it is so much shorter than the distance to the anchor, in 16ths of a bit.
const MARGIN: u16 = 28;
const SHAPES: usize = 64;

#[derive(Debug, Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Series {
    pub last: Value,
    /// Values from one period ago and from two, of which the second is the anchor.
    older: [Value; 2],
    /// The last difference that was coded or could have been, in units.
    pub step: i64,
    /// What has divided all differences lately, and all in this period. 0 is not known yet.
    units: [u32; 2],
    /// Where the last value's token is in the history.
    start: u32,
    key: u32,
    /// The mean lengths of the differences from the last value, from the last of its shape, and from
    /// the anchor, in 16ths of a bit.
    lengths: [u16; 3],
    /// The steps so far, which go round from 2 periods to 1.
    steps: u8,
    padding: u8,
}

impl Series {
    #[inline(always)]
    pub fn text<'h>(&self, history: &'h History) -> &'h [u8] {
        &history.since(self.start)[..self.last.length.into()]
    }

    /// What a difference with this scale is counted in.
    #[inline(always)]
    pub fn unit(&self, scale: u8) -> i64 {
        let is_known = scale == self.last.scale && self.steps > 5;
        if is_known {
            self.units[0].max(1).into()
        } else {
            1
        }
    }

    #[inline(always)]
    fn follows_another(&self) -> bool {
        self.lengths[1] + 16 < self.lengths[0]
    }

    #[inline(always)]
    fn is_gradual(&self) -> bool {
        self.lengths[usize::from(self.follows_another())] + MARGIN < self.lengths[2]
    }

    /// Takes in the step from the last value to `value`. `other` was the last of the same shape.
    #[inline(always)]
    fn advance(&mut self, value: Value, other: Value) {
        let differences =
            [self.last, other, self.older[1]].map(|from| value.number - from.at_scale(value.scale));
        let difference = differences[usize::from(self.follows_another())];
        self.step = difference / self.unit(value.scale);
        if differences[0] == 0 {
            return;
        }
        // The anchor is too near at first to say much.
        let lead = if value.is_time() {
            3 * u16::from(self.steps < PERIOD)
        } else {
            u16::from(self.steps < 8)
        };
        let rate = (self.steps + 1).ilog2().min(4);
        for ((mean, difference), lead) in self.lengths.iter_mut().zip(differences).zip([0, 0, lead])
        {
            let length = 16 * (64 - difference.unsigned_abs().leading_zeros() as u16 + lead);
            *mean =
                mean.wrapping_add_signed((length as i16 - *mean as i16 + (1 << rate >> 1)) >> rate);
        }
        if value.scale == self.last.scale {
            self.units = self
                .units
                .map(|unit| common_divisor(unit, difference.unsigned_abs()));
        }
        self.steps += 1;
        if self.steps.is_multiple_of(PERIOD) {
            (self.older, self.units, self.steps) =
                ([value, self.older[0]], [self.units[1], 0], PERIOD);
        }
    }
}

/// Or 1, if the greatest is too large.
#[inline(always)]
fn common_divisor(unit: u32, number: u64) -> u32 {
    let (mut larger, mut smaller) = (number, u64::from(unit));
    while smaller > 1 {
        (larger, smaller) = (smaller, larger % smaller);
    }
    if smaller == 1 {
        1
    } else {
        u32::try_from(larger).unwrap_or(1)
    }
}

pub struct SeriesModel {
    series: Table<Series>,
    latest: Table<Value>,
}

impl SeriesModel {
    pub fn new(slots: usize) -> SeriesModel {
        SeriesModel {
            series: Table::new(slots),
            latest: Table::new(SHAPES),
        }
    }

    #[inline(always)]
    fn shape_index(&self, value: Value) -> usize {
        self.latest.index(hash(value.shape(), 0))
    }

    /// The series of the place with this key, and the value that its next one will be near.
    #[inline(always)]
    pub fn get(&self, key: u32) -> Option<(&Series, Value)> {
        let series = &self.series[self.series.index(key)];
        let near = match series.follows_another() {
            true => self.latest[self.shape_index(series.last)],
            false => series.last,
        };
        (series.key == key && !series.last.is_none()).then_some((series, near))
    }

    /// Takes in the token at `start`, which ends the history. Returns whether the next token in
    /// its place is best coded as a difference, or `None` if it has no value.
    #[inline]
    pub fn update(&mut self, key: u32, history: &History, start: u32) -> Option<bool> {
        let text = history.since(start);
        let value = Value::find(text)?;
        let index = self.series.index(key);
        let other = self.latest[self.shape_index(self.series[index].last)];
        let series = &mut self.series[index];
        let value = value.after(series.last);
        if series.key != key || series.last.is_none() {
            *series = Series {
                key,
                older: [value; 2],
                ..Series::default()
            };
            series.lengths[2] = if value.is_time() { 2 * MARGIN } else { 0 };
        } else if value.is_framed_as(text, series.last, series.text(history)) {
            series.advance(value, other);
        } else {
            let [own, other, far] = series.lengths;
            series.lengths = [
                own + far.saturating_sub(own).div_ceil(8),
                other + far.saturating_sub(other).div_ceil(8),
                far,
            ];
        }
        (series.last, series.start) = (value, start);
        let is_gradual = series.is_gradual();
        let shape = self.shape_index(value);
        self.latest[shape] = value;
        Some(is_gradual)
    }
}
