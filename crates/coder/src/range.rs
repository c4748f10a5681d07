//! A byte-wise range coder with carry, for binary decisions and for weighted symbols.

use std::ops::Range;

use super::{Corrupt, CostReport, Part};

/// The interval is kept in this many bits, which leaves room above for a carry.
const WINDOW_BITS: u32 = 56;
const WINDOW_BYTES: usize = WINDOW_BITS as usize / 8;
const FULL: u64 = 1 << WINDOW_BITS;
/// `range` never rests below this, so that a total of [`MAX_TOTAL`] still divides it finely.
const NARROWEST: u64 = FULL >> 8;
/// The largest sum of weights that [`Coder::symbol`] accepts.
const MAX_TOTAL: u64 = 1 << 40;
const _: () = assert!(NARROWEST / MAX_TOTAL >= 256);

/// An encoder or a decoder. The direction is a field and not a type, so that each model is
/// compiled once; the branch on it is always predicted.
pub struct Coder<'a> {
    decoding: bool,
    /// Encoding: the interval's lower end. Decoding: the code's distance from that end.
    low: u64,
    range: u64,
    output: Vec<u8>,
    input: &'a [u8],
    /// Bytes taken from `input`, counting the zeros that stand in after its end.
    taken: usize,
    meter: Option<Box<Meter>>,
}

struct Meter {
    costs: CostReport,
    part: Part,
    part_began: f64,
    span_began: f64,
}

impl<'a> Coder<'a> {
    pub fn encoder() -> Self {
        Coder {
            decoding: false,
            low: 0,
            range: FULL,
            output: Vec::new(),
            input: &[],
            taken: 0,
            meter: None,
        }
    }

    /// An encoder that writes the same bytes and also keeps a [`CostReport`].
    pub fn metered() -> Self {
        let meter = Meter {
            costs: CostReport::default(),
            part: Part::Header,
            part_began: 0.0,
            span_began: 0.0,
        };
        Coder {
            meter: Some(Box::new(meter)),
            ..Coder::encoder()
        }
    }

    pub fn decoder(input: &'a [u8]) -> Self {
        let mut coder = Coder {
            decoding: true,
            input,
            ..Coder::encoder()
        };
        for _ in 0..WINDOW_BYTES {
            coder.take_byte();
        }
        coder
    }

    #[inline(always)]
    pub fn is_decoding(&self) -> bool {
        self.decoding
    }

    /// Fails once a decoder has read further than any encoder's output would have made it.
    /// A loop that is driven by decoded values calls this, so that a cut stream ends it.
    #[inline(always)]
    pub fn check(&self) -> Result<(), Corrupt> {
        if self.taken > self.input.len() + WINDOW_BYTES {
            return Err(Corrupt("the coded data ends too early"));
        }
        Ok(())
    }

    /// Codes a decision that is true with probability `chance / 65536`; `chance` is not 0.
    #[inline(always)]
    pub fn bit(&mut self, bit: bool, chance: u16) -> bool {
        debug_assert!(chance > 0);
        let split = (self.range >> 16) * u64::from(chance);
        let bit = if self.decoding { self.low < split } else { bit };
        let skipped = if bit { 0 } else { split };
        self.range = if bit { split } else { self.range - split };
        self.advance(skipped);
        bit
    }

    /// Codes an index into `weights`, with a probability in proportion to its weight. A weight of
    /// 0 excludes a symbol. Some weight is above 0, and their sum is at most 2^40.
    #[inline]
    pub fn symbol(&mut self, symbol: usize, weights: &[u32]) -> usize {
        let total = weights.iter().map(|&weight| u64::from(weight)).sum();
        self.interval(total, |target| {
            let mut start = 0;
            for (index, &weight) in weights.iter().enumerate() {
                let end = start + u64::from(weight);
                if target.map_or(index == symbol, |target| target < end) {
                    return (index, start..end);
                }
                start = end;
            }
            unreachable!("symbol {symbol} has no weight");
        })
    }

    /// Codes one of `count` equally likely values; `count` is from 1 to 2^40.
    #[inline]
    pub fn uniform(&mut self, value: u64, count: u64) -> u64 {
        self.interval(count, |target| {
            let value = target.unwrap_or(value);
            (value, value..value + 1)
        })
    }

    /// Codes a share of `0..total`, for models that keep their own cumulative counts. `locate`
    /// returns a symbol and its share: given `None` the one to encode, and given `Some(target)`
    /// the one whose share holds `target`.
    #[inline]
    pub fn interval<T>(
        &mut self,
        total: u64,
        locate: impl FnOnce(Option<u64>) -> (T, Range<u64>),
    ) -> T {
        debug_assert!((1..=MAX_TOTAL).contains(&total));
        let unit = self.range / total;
        let target = self.decoding.then(|| (self.low / unit).min(total - 1));
        let (symbol, share) = locate(target);
        assert!(!share.is_empty(), "an excluded symbol was encoded");
        // The last share takes the remainder, so that every code lies in some share.
        self.range = if share.end == total {
            self.range - unit * share.start
        } else {
            unit * (share.end - share.start)
        };
        self.advance(unit * share.start);
        symbol
    }

    /// One 2^16th of the range, rounded down to 16 significant bits and less the zeros after them,
    /// and the number of those zeros. So a decoder needs only a short division.
    #[inline(always)]
    fn unit(&self) -> (u32, u32) {
        let zeros = self.range.ilog2() - 31;
        ((self.range >> (16 + zeros)) as u32, zeros)
    }

    /// When decoding, where the code lies among 2^16 units. Call [`Coder::narrow`] with the share
    /// that holds it, or else with the last share.
    #[inline(always)]
    pub fn target(&self) -> Option<u16> {
        let (unit, zeros) = self.unit();
        let target = || ((self.low >> zeros) as u32 / unit).min(u16::MAX.into()) as u16;
        self.decoding.then(target)
    }

    /// Codes the share of `width` units from `start`; `width` is not 0.
    #[inline(always)]
    pub fn narrow(&mut self, start: u16, width: u16) {
        debug_assert!(width > 0);
        let (unit, zeros) = self.unit();
        let unit = u64::from(unit) << zeros;
        let skipped = unit * u64::from(start);
        self.range = unit * u64::from(width);
        if self.decoding {
            // Only a damaged code lies beyond the last share.
            self.low = self.low.min(skipped + self.range - 1);
        }
        self.advance(skipped);
    }

    /// Ends an encoding with the fewest bytes that identify the interval, given that a decoder
    /// reads zeros after them.
    pub fn finish(self) -> Vec<u8> {
        self.finish_with_costs().0
    }

    /// As [`Coder::finish`]. The report is empty unless the coder is [`Coder::metered`].
    pub fn finish_with_costs(mut self) -> (Vec<u8>, CostReport) {
        self.charge(Part::Header);
        if self.low.next_multiple_of(FULL) < self.low + self.range {
            self.low = self.low.next_multiple_of(FULL);
            self.carry();
        } else {
            self.low = self.low.next_multiple_of(NARROWEST);
            self.put_byte();
        }
        let costs = self.meter.map(|meter| meter.costs).unwrap_or_default();
        (self.output, costs)
    }

    /// The whole bytes that have been written so far.
    pub fn length(&self) -> usize {
        self.output.len()
    }

    /// The exact length of what has been encoded so far.
    pub fn bits(&self) -> f64 {
        (self.output.len() * 8) as f64 + f64::from(WINDOW_BITS) - (self.range as f64).log2()
    }

    #[inline(always)]
    pub fn is_metered(&self) -> bool {
        self.meter.is_some()
    }

    /// Charges what is coded from now on to `part`.
    #[inline(always)]
    pub fn charge(&mut self, part: Part) {
        self.with_meter(|meter, now| {
            meter.costs.parts[meter.part as usize] += now - meter.part_began;
            (meter.part, meter.part_began) = (part, now);
        });
    }

    /// Charges all that has been coded so far to `part`, and what is coded from now on.
    pub fn charge_all(&mut self, part: Part) {
        self.with_meter(|meter, now| {
            meter.costs.parts = Default::default();
            meter.costs.parts[part as usize] = now;
            (meter.part, meter.part_began) = (part, now);
        });
    }

    /// Charges what was coded since the last span to `span` of the source text, unless that is empty
    /// or ends where the last span did.
    #[inline(always)]
    pub fn charge_span(&mut self, span: Range<u32>) {
        self.with_meter(|meter, now| {
            let last_end = meter.costs.spans.last().map(|(last, _)| last.end);
            if !span.is_empty() && last_end != Some(span.end) {
                let bits = (now - meter.span_began) as f32;
                meter.costs.spans.push((span, bits));
                meter.span_began = now;
            }
        });
    }

    /// Charges what was coded since the last [`Coder::charge`] to one choice of a nonterminal.
    #[inline(always)]
    pub fn charge_choice(&mut self, nonterminal: usize) {
        self.with_meter(|meter, now| {
            let rows = &mut meter.costs.nonterminals;
            rows.resize(rows.len().max(nonterminal + 1), (0, 0.0));
            rows[nonterminal].0 += 1;
            rows[nonterminal].1 += now - meter.part_began;
        });
    }

    /// Takes the spans and nonterminals charged so far, and starts the next span here. The parts
    /// stay. Called around a text, it gives the costs of that text alone.
    pub fn take_details(&mut self) -> CostReport {
        let mut details = CostReport::default();
        self.with_meter(|meter, now| {
            details.spans = std::mem::take(&mut meter.costs.spans);
            details.nonterminals = std::mem::take(&mut meter.costs.nonterminals);
            meter.span_began = now;
        });
        details
    }

    #[inline(always)]
    fn with_meter(&mut self, record: impl FnOnce(&mut Meter, f64)) {
        if self.is_metered() {
            std::hint::cold_path();
            let now = self.bits();
            if let Some(meter) = &mut self.meter {
                record(meter, now);
            }
        }
    }

    #[inline(always)]
    fn advance(&mut self, skipped: u64) {
        self.low = if self.decoding {
            self.low - skipped
        } else {
            self.low + skipped
        };
        if self.range < NARROWEST {
            self.widen();
        }
    }

    #[inline(never)]
    fn widen(&mut self) {
        while self.range < NARROWEST {
            self.range <<= 8;
            if self.decoding {
                self.take_byte();
            } else {
                self.put_byte();
            }
        }
    }

    fn take_byte(&mut self) {
        let byte = self.input.get(self.taken).copied().unwrap_or(0);
        self.low = self.low << 8 | u64::from(byte);
        self.taken += 1;
    }

    fn put_byte(&mut self) {
        self.carry();
        self.output.push((self.low >> (WINDOW_BITS - 8)) as u8);
        self.low = (self.low << 8) % FULL;
    }

    fn carry(&mut self) {
        if self.low >= FULL {
            self.low -= FULL;
            for byte in self.output.iter_mut().rev() {
                *byte = byte.wrapping_add(1);
                if *byte != 0 {
                    break;
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Codes a seeded mixture of all kinds of call, and returns the values.
    fn exercise(coder: &mut Coder, seed: u64) -> Vec<u64> {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut step = |random: &mut fastrand::Rng| match random.u8(..3) {
            0 => {
                let chance = random.u16(1..);
                u64::from(coder.bit(random.u16(..) < chance, chance))
            }
            1 => coder.symbol([0, 2, 3][random.usize(..3)], &[5, 0, 1, u32::MAX]) as u64,
            _ => {
                let count = random.u64(1..=MAX_TOTAL) >> random.u32(..40) | 1;
                coder.uniform(random.u64(..count), count)
            }
        };
        (0..seed % 200).map(|_| step(&mut random)).collect()
    }

    #[test]
    fn a_decoder_returns_what_was_encoded() {
        for seed in 0..2000 {
            let mut encoder = Coder::encoder();
            let values = exercise(&mut encoder, seed);
            let bits = encoder.bits();
            let bytes = encoder.finish();
            assert!(bytes.len() as f64 <= bits / 8.0 + 1.0);
            let mut decoder = Coder::decoder(&bytes);
            assert_eq!(exercise(&mut decoder, seed), values);
            assert_eq!(decoder.check(), Ok(()));
        }
    }

    #[test]
    fn reading_past_the_end_is_noticed() {
        let mut decoder = Coder::decoder(&[0xff; 3]);
        decoder.uniform(0, 1 << 40);
        assert!(decoder.check().is_err());
    }

    #[test]
    fn the_costs_add_up_by_part() {
        let mut coder = Coder::metered();
        coder.charge(Part::Tree);
        coder.uniform(3, 16);
        coder.charge(Part::Names);
        coder.bit(true, 1 << 15);
        let (_, costs) = coder.finish_with_costs();
        assert!((costs.parts[Part::Tree as usize] - 4.0).abs() < 1e-6);
        assert!((costs.parts[Part::Names as usize] - 1.0).abs() < 1e-6);
    }
}
