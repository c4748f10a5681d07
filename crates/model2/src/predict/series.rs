//! The series of values in each place: timestamps, counters, measurements. It finds the earlier
//! value that the next one will be nearest to, and what their difference is likely to be.

use bytemuck::{Pod, Zeroable};
use synz_coder::{Table, hash};

use super::history::History;
use super::partner::Fields;
use super::sums::{Sums, Terms};
use crate::value::Value;

/// After so many steps, the anchor moves up, the unit is worked out afresh, and another field is
/// tried as the key.
const PERIOD: u8 = 32;
/// A difference pays where it is so much shorter than the distance to the anchor, in 16ths of a bit.
const MARGIN: u16 = 28;
/// A place whose differences are shorter than this is not worth the search for a sum.
const COSTLY: u16 = 6 * 16;
const SHAPES: usize = 64;

/// The values that a difference can be taken from: the place's last, the last of its shape in any
/// place, the place's last in a record with the same key field, such as a sensor's name, and a sum.
const OWN: usize = 0;
const SHAPED: usize = 1;
const KEYED: usize = 2;
const SUM: usize = 3;
/// A value from long ago, which stands for spelling the token.
const ANCHOR: usize = 4;
const KINDS: usize = ANCHOR + 1;
/// The differences that can be expected: the place's last, the last in any place and its negative,
/// and the last five values.
const HINTS: usize = 8;

#[derive(Debug, Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Series {
    pub last: Value,
    /// Values from one period ago and from two, of which the second is the anchor.
    older: [Value; 2],
    /// The last difference.
    step: i64,
    /// What has divided all differences lately, and all in this period. 0 is not known yet.
    units: [u32; 2],
    /// Where the last value's token is in the history.
    start: u32,
    key: u32,
    /// The mean length of each kind of difference, in 16ths of a bit.
    lengths: [u16; KINDS],
    /// How often each hint has been right lately.
    hits: [u8; HINTS],
    /// The low bits of the last difference of each kind.
    differences: [u16; KINDS],
    terms: Terms,
    /// The steps so far, which go round from two periods to one.
    steps: u32,
    key_field: u16,
    /// Its values so far, wrapping.
    count: u16,
}

/// What is expected of a place's next value.
pub struct Outlook<'s> {
    pub series: &'s Series,
    pub near: Value,
    /// The likeliest difference, and whether its source has mostly been right.
    pub step: (i64, bool),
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
    fn nearest(&self) -> usize {
        let handicapped = |kind: usize| self.lengths[kind] + 16 * u16::from(kind != OWN);
        (OWN..ANCHOR)
            .min_by_key(|&kind| handicapped(kind))
            .unwrap_or(OWN)
    }

    #[inline(always)]
    fn is_gradual(&self) -> bool {
        self.lengths[self.nearest()] + MARGIN < self.lengths[ANCHOR]
    }

    /// Takes in the step to `value`, which spelling would have `recalled` in about so many bits.
    #[inline(always)]
    fn advance(
        &mut self,
        value: Value,
        references: [Value; KINDS],
        hints: [i64; HINTS],
        fields: &Fields,
        recalled: u16,
    ) {
        let differences = references.map(|from| value.number - from.at_scale(value.scale));
        self.step = differences[self.nearest()];
        for (hits, hint) in self.hits.iter_mut().zip(hints) {
            *hits = *hits - *hits / 16 + 15 * u8::from(hint == self.step);
        }
        if differences[OWN] == 0 {
            return;
        }
        // The anchor is too near at first to say much.
        let lead = if value.is_time() {
            3 * u16::from(self.steps < PERIOD.into())
        } else {
            u16::from(self.steps < 8)
        };
        let rate = (self.steps + 1).ilog2().min(4);
        let mut lengths = differences.map(bits);
        // A difference that repeats costs little, however large it is.
        for kind in OWN..ANCHOR {
            let before = std::mem::replace(&mut self.differences[kind], differences[kind] as u16);
            if before == differences[kind] as u16 {
                lengths[kind] = lengths[kind].min(1);
            }
        }
        lengths[ANCHOR] = recalled.min(lengths[ANCHOR] + lead);
        // Most digits of a very long fraction come from arithmetic, and recur with its operands.
        lengths[ANCHOR] = lengths[ANCHOR].saturating_sub(8 * u16::from(value.scale > 9));
        for (mean, length) in self.lengths.iter_mut().zip(lengths) {
            *mean = mean.wrapping_add_signed(
                (16 * length as i16 - *mean as i16 + (1 << rate >> 1)) >> rate,
            );
        }
        if value.scale == self.last.scale {
            self.units = self
                .units
                .map(|unit| common_divisor(unit, self.step.unsigned_abs()));
        }
        self.steps += 1;
        if self.steps.is_multiple_of(PERIOD.into()) {
            (self.older, self.units, self.steps) =
                ([value, self.older[0]], [self.units[1], 0], PERIOD.into());
            if self.lengths[KEYED] + 8 >= self.lengths[OWN] {
                (self.key_field, self.lengths[KEYED]) = (
                    fields.after(self.key_field.into()) as u16,
                    self.lengths[OWN],
                );
            }
        }
    }

    /// Now and then, where values are costly and the present sum does not help, takes up the one that
    /// is nearest to `value`.
    #[inline(always)]
    fn try_terms(&mut self, value: Value, sums: &Sums) {
        let others = [OWN, SHAPED, KEYED, ANCHOR].map(|kind| self.lengths[kind]);
        let least = others.into_iter().fold(u16::MAX, u16::min);
        let is_due = self.count % 16 == 4 && !value.is_time();
        if is_due && least >= COSTLY && self.lengths[SUM] + 16 >= least {
            (self.terms, self.lengths[SUM]) = (sums.nearest(value), least + 16);
        }
    }

    /// Takes in a token with other text around its value, for which no difference would have done.
    fn stray(&mut self) {
        let far = self.lengths[ANCHOR];
        self.lengths = self
            .lengths
            .map(|near| near + far.saturating_sub(near).div_ceil(8));
    }
}

#[inline(always)]
fn bits(difference: i64) -> u16 {
    64 - difference.unsigned_abs().leading_zeros() as u16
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

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Keyed {
    value: Value,
    check: u64,
}

pub struct SeriesModel {
    series: Table<Series>,
    by_shape: Table<Value>,
    by_key: Table<Keyed>,
    /// For a place and a value, a check and the count of the place when they last met.
    meetings: Table<[u16; 2]>,
    /// The last difference, and the last values.
    step: i64,
    numbers: [i64; HINTS - 3],
    sums: Sums,
}

impl SeriesModel {
    /// The bytes for each of its slots.
    pub const SLOT: usize = size_of::<Series>() + 2 * size_of::<Keyed>() + 16 * 4;

    pub fn new(slots: usize) -> SeriesModel {
        SeriesModel {
            series: Table::new(slots),
            by_shape: Table::new(SHAPES),
            by_key: Table::new(2 * slots),
            meetings: Table::new(16 * slots),
            step: 0,
            numbers: Default::default(),
            sums: Sums::default(),
        }
    }

    #[inline(always)]
    fn references(&self, series: &Series, fields: &Fields) -> [Value; KINDS] {
        let key = hash(series.key, fields.value(series.key_field.into()));
        let keyed = self.by_key[self.by_key.index(key)];
        [
            series.last,
            self.by_shape[self.by_shape.index(hash(series.last.shape(), 0))],
            if keyed.check == key.into() {
                keyed.value
            } else {
                series.last
            },
            self.sums.of(series.terms),
            series.older[1],
        ]
    }

    #[inline(always)]
    fn hints(&self, series: &Series) -> [i64; HINTS] {
        let [a, b, c, d, e] = self.numbers;
        [series.step, self.step, -self.step, a, b, c, d, e]
    }

    #[inline(always)]
    pub fn outlook(&self, key: u32, fields: &Fields) -> Option<Outlook<'_>> {
        let series = &self.series[self.series.index(key)];
        let handicapped = |hint: usize| u32::from(series.hits[hint]) + 40 * u32::from(hint == 0);
        let hint = (0..HINTS).rev().max_by_key(|&hint| handicapped(hint))?;
        (series.key == key && !series.last.is_none()).then(|| Outlook {
            series,
            near: self.references(series, fields)[series.nearest()],
            step: (self.hints(series)[hint], series.hits[hint] > 200),
        })
    }

    /// Takes in the token at `start`, which ends the history. Returns whether the next token in
    /// its place is best coded as a difference, or `None` if it has no value.
    #[inline]
    pub fn update(
        &mut self,
        key: u32,
        history: &History,
        start: u32,
        fields: &Fields,
    ) -> Option<bool> {
        let text = history.since(start);
        let value = Value::find(text)?;
        let index = self.series.index(key);
        let (references, hints) = (
            self.references(&self.series[index], fields),
            self.hints(&self.series[index]),
        );
        let series = &mut self.series[index];
        let value = value.after(series.last);
        series.count = series.count.wrapping_add(1);
        let mut recall = |key: u32, number: i64| {
            let meeting = hash(key, (number ^ number >> 32) as u32);
            let [check, then] =
                std::mem::replace(self.meetings.at(meeting), [meeting as u16, series.count]);
            let age = series.count.wrapping_sub(then);
            (check == meeting as u16).then(|| 19 - age.leading_zeros() as u16)
        };
        // Spelling finds a value that recurs about as cheaply as its age could be stated. So it does a
        // long fraction that recurs, as those of 32-bit floats do.
        let mut recalled = recall(key, value.number).unwrap_or(u16::MAX);
        if value.scale >= 4
            && !value.is_time()
            && let Some(fraction) = recall(!key, value.fraction())
        {
            let whole = bits(value.at_scale(0) - references[ANCHOR].at_scale(0));
            recalled = recalled.min(whole + fraction);
        }
        if series.key != key || series.last.is_none() {
            *series = Series {
                key,
                older: [value; 2],
                ..Series::default()
            };
            series.lengths[ANCHOR] = if value.is_time() { 2 * MARGIN } else { 0 };
        } else if value.is_framed_as(text, series.last, series.text(history)) {
            series.advance(value, references, hints, fields, recalled);
            series.try_terms(value, &self.sums);
            self.step = series.step;
        } else {
            series.stray();
        }
        (series.last, series.start) = (value, start);

        let keyed = hash(key, fields.value(series.key_field.into()));
        *self.by_key.at(keyed) = Keyed {
            value,
            check: keyed.into(),
        };
        *self.by_shape.at(hash(value.shape(), 0)) = value;
        self.sums.push(value);
        let [a, b, c, d, _] = self.numbers;
        self.numbers = [value.number, a, b, c, d];
        Some(series.is_gradual())
    }
}
