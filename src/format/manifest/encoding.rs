//! The model of what was taken from a text before it was parsed: its units, mark and line ends.

use super::expecting;
use crate::coder::{AdaptiveBit, AdaptiveNumber, Coder, Corrupt};
use crate::format::Version;
use crate::syntax::encoding::{Encoding, Form, Units};

pub struct EncodingModel {
    version: Version,
    is_wide: AdaptiveBit,
    is_utf32: AdaptiveBit,
    has_lone_cr: AdaptiveBit,
    is_big_endian: AdaptiveBit,
    is_marked: [AdaptiveBit; 2],
    is_crlf: AdaptiveBit,
    is_mixed: AdaptiveBit,
    run_count: AdaptiveNumber,
    /// For runs of LF and of CRLF.
    runs: [AdaptiveNumber; 2],
}

impl EncodingModel {
    pub fn new(version: Version) -> Self {
        EncodingModel {
            version,
            is_utf32: expecting(8),
            has_lone_cr: expecting(1),
            is_wide: expecting(1),
            is_big_endian: expecting(16),
            is_marked: [expecting(3), expecting(56)],
            is_crlf: expecting(12),
            is_mixed: expecting(2),
            run_count: AdaptiveNumber::default(),
            runs: Default::default(),
        }
    }

    pub fn code(
        &mut self,
        coder: &mut Coder,
        given: &Encoding,
        length: usize,
    ) -> Result<Encoding, Corrupt> {
        let form = self.code_form(coder, given.form);
        let byte =
            |at| coder.uniform(given.tail.get(at).map_or(0, |&it: &u8| it.into()), 256) as u8;
        let tail = (0..length % form.units.width()).map(byte).collect();
        let is_wide = form.units != Units::Bytes;
        let marked = self.is_marked[usize::from(is_wide)].code(coder, given.marked);
        let crlf = self.is_crlf.code(coder, given.crlf);
        let mut runs = Vec::new();
        if self.is_mixed.code(coder, !given.runs.is_empty()) {
            let more = self
                .run_count
                .code(coder, given.runs.len().saturating_sub(1) as u64);
            let mut lines = 0u64;
            for index in 0..=more as usize {
                let model = &mut self.runs[(index + usize::from(crlf)) % 2];
                let run = given.runs.get(index).map_or(0, |run| run - 1);
                let run = model.code(coder, run.into()).saturating_add(1);
                lines = lines.saturating_add(run);
                if lines > length as u64 {
                    return Err(Corrupt("a text has more lines than bytes"));
                }
                runs.push(run as u32);
            }
        }
        Ok(Encoding {
            form,
            marked,
            tail,
            crlf,
            runs,
        })
    }

    fn code_form(&mut self, coder: &mut Coder, given: Form) -> Form {
        let knows_more = self.version != Version::One;
        let mut units = Units::Bytes;
        if self.is_wide.code(coder, given.units != Units::Bytes) {
            let is_utf32 = knows_more && self.is_utf32.code(coder, given.units.width() == 4);
            let is_big_endian = self.is_big_endian.code(coder, given.units.is_big_endian());
            units = match (is_utf32, is_big_endian) {
                (false, false) => Units::Utf16Le,
                (false, true) => Units::Utf16Be,
                (true, false) => Units::Utf32Le,
                (true, true) => Units::Utf32Be,
            };
        }
        let has_lone_cr = knows_more && self.has_lone_cr.code(coder, given.has_lone_cr);
        Form { units, has_lone_cr }
    }

    /// Codes what is left of `length` bytes when their encoding is undone.
    pub fn code_plain_length(
        &self,
        coder: &mut Coder,
        encoding: &Encoding,
        length: usize,
        given: usize,
    ) -> Result<usize, Corrupt> {
        // A unit of UTF-16 becomes at most three bytes.
        let longest = length * 3 / 2;
        if self.version == Version::One {
            return Ok(coder.uniform(given as u64, longest as u64 + 1) as usize);
        }
        let (width, is_wide) = (
            encoding.form.units.width(),
            encoding.form.units != Units::Bytes,
        );
        let mark = usize::from(encoding.marked) * if is_wide { 1 } else { 3 };
        let units = (length / width).saturating_sub(mark);
        // Each CRLF makes the text a byte shorter, and a line has about 32.
        let usual = if encoding.crlf { units / 32 } else { 0 };
        let difference = code_near(coder, given.abs_diff(units), usual);
        let chance = if encoding.crlf { 1 << 13 } else { 7 << 13 };
        let plain = match is_wide && difference > 0 && coder.bit(given > units, chance) {
            true => Some(units + difference),
            false => units.checked_sub(difference),
        };
        (plain.filter(|&plain| plain <= longest)).ok_or(Corrupt("a text does not fit its piece"))
    }
}

/// Codes a number below 2^27 whose bit length is about that of `usual`.
fn code_near(coder: &mut Coder, value: usize, usual: usize) -> usize {
    let bits = |number: usize| (usize::BITS - number.leading_zeros()) as usize;
    let weights: [u32; 28] =
        std::array::from_fn(|it| 1 + (256 >> (2 * it.abs_diff(bits(usual))).min(9)));
    match coder.symbol(bits(value), &weights).checked_sub(1) {
        None => 0,
        Some(low) => 1 << low | coder.uniform((value % (1 << low)) as u64, 1 << low) as usize,
    }
}
