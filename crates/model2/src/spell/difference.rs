//! A token as a difference from an earlier value: its digits after the point, then the sign, the
//! length and the leading bits of the difference through the mixer, and the other bits as they are.

use synz_coder::{Coder, hash};

use super::{Request, Speller};
use crate::engine::{Bypass, Engine, Forecast, Numbers, Stage, Symbol};
use crate::fact::{Fact, magnitude};
use crate::predict::series::Outlook;
use crate::value::{FINEST, Value};

/// A difference has at most this many bytes.
const MOST_BYTES: u32 = 7;
/// The symbol for a token that has to be spelled. The others are its scale plus 1.
const SPELLED: u32 = 0;

impl Speller {
    /// Codes whether the token is a value near the one that its place's series expects, and if so,
    /// which. The history then has it.
    #[inline(never)]
    pub(super) fn difference(
        &mut self,
        engine: &mut Engine,
        bypass: &mut Bypass,
        coder: &mut Coder,
        request: &Request,
    ) -> bool {
        let Some(Outlook {
            series,
            near,
            step: (step, is_sure),
        }) = self
            .series
            .outlook(engine.facts[Fact::Place], request.fields)
        else {
            return false;
        };
        let (text, last) = (request.text, series.text(&self.history));
        let write = |scale: u8, steps: i64| {
            let number = near
                .at_scale(scale)
                .wrapping_add(steps.wrapping_mul(series.unit(scale)));
            series.last.rewrite(last, number, scale)
        };
        let actual = Value::find(text).map(|value| {
            (
                value.scale,
                (value.number - near.at_scale(value.scale)) / series.unit(value.scale),
            )
        });
        let actual = actual.filter(|&(scale, steps)| {
            steps.unsigned_abs() >> (8 * MOST_BYTES) == 0 && write(scale, steps).bytes() == text
        });

        let facts = &mut engine.facts;
        facts[Fact::Attempt] = u32::from(self.candidates.refusals() > 0) + 2 * u32::from(is_sure);
        facts[Fact::Step] = signed_length(step);
        let mut steps = Steps {
            engine,
            bypass,
            coder,
            prefix: 0,
            count: 0,
        };
        let symbols = [
            actual.map_or(SPELLED, |(scale, _)| u32::from(scale) + 1),
            u32::from(series.last.scale) + 1,
        ];
        let Some(scale) = steps.symbol(symbols, u32::from(FINEST) + 2).checked_sub(1) else {
            return false;
        };
        let difference = steps.number([
            actual.map_or(0, |(_, steps)| steps),
            step / series.unit(scale as u8),
        ]);
        engine.facts[Fact::LastStep] = signed_length(difference);
        let written = write(scale as u8, difference);
        self.history.extend(written.bytes());
        true
    }
}

/// Below 256.
fn signed_length(difference: i64) -> u32 {
    let size = difference.unsigned_abs();
    let length = u32::try_from(size).map_or(64 + size.leading_zeros(), magnitude);
    2 * length + u32::from(difference < 0)
}

/// The symbols of one difference. Each value comes in a pair: the actual one, which means nothing
/// when decoding, and the expected one.
struct Steps<'s, 'p, 'c> {
    engine: &'s mut Engine<'p>,
    bypass: &'s mut Bypass,
    coder: &'s mut Coder<'c>,
    /// A hash of the symbols so far.
    prefix: u32,
    /// Their number, plus 8 once one was not the expected one.
    count: u32,
}

impl Steps<'_, '_, '_> {
    fn number(&mut self, numbers: [i64; 2]) -> i64 {
        let sizes = numbers.map(i64::unsigned_abs);
        let tops = sizes.map(|size| size.max(1).ilog2());
        let kinds = [0, 1].map(|it| match numbers[it] {
            0 => 0,
            number => 1 + tops[it] / 8 + MOST_BYTES * u32::from(number < 0),
        });
        let Some(kind) = self.symbol(kinds, 1 + 2 * MOST_BYTES).checked_sub(1) else {
            return 0;
        };
        let bits = |from: u32, count: u32| sizes.map(|size| (size >> from) as u32 % (1 << count));
        let second_bits = [0, 1].map(|it| (sizes[it] << 1 >> tops[it]) as u32 & 1);
        let length = self.symbol([0, 1].map(|it| tops[it] % 8 * 2 + second_bits[it]), 16);
        let top = kind % MOST_BYTES * 8 + length / 2;
        let (mut size, mut left) = (
            u64::from(2 + length % 2) >> u32::from(top == 0),
            top.saturating_sub(1),
        );
        // A short difference is modelled to its last bit.
        for _ in 0..1 + u32::from(left <= 8) {
            let count = left.min(4);
            left -= count;
            if count > 0 {
                size = size << count | u64::from(self.symbol(bits(left, count), 1 << count));
            }
        }
        while left > 0 {
            let count = left.min(24);
            left -= count;
            size = size << count | self.coder.uniform(bits(left, count)[0].into(), 1 << count);
        }
        if kind < MOST_BYTES {
            size as i64
        } else {
            -(size as i64)
        }
    }

    #[inline(never)]
    fn symbol(&mut self, [value, expected]: [u32; 2], count: u32) -> u32 {
        let (engine, stage) = (&mut *self.engine, Stage::Difference);
        let facts = &mut engine.facts;
        let expected = if self.count < 8 {
            Forecast::new(expected, self.count)
        } else {
            Forecast::NONE
        };
        (
            facts[Fact::Prefix],
            facts[Fact::Length],
            facts[Fact::Expected1],
        ) = (self.prefix, self.count, expected.symbol);
        let visit = self
            .bypass
            .visit(stage, hash(facts[Fact::Place], self.prefix));
        let usual = Some(visit.symbol()).filter(|&usual| visit.is_open(engine) && usual < count);
        let value = match usual {
            Some(usual) if self.bypass.pass(engine, self.coder, visit, value == usual) => usual,
            _ => {
                engine.forecasts[0] = expected;
                let symbol = Symbol {
                    value,
                    root: Numbers::below(count),
                    lanes: u16::MAX,
                    excluded: usual.unwrap_or(Forecast::NONE.symbol),
                    alphabet: self.count % 8,
                };
                let value = engine.code::<{ Stage::Difference as usize }>(self.coder, symbol);
                self.bypass.settle(engine, visit, value);
                value
            }
        };
        self.prefix = hash(self.prefix, value);
        self.count = (self.count + 1) | if value == expected.symbol { 0 } else { 8 };
        value
    }
}
