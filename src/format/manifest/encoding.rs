//! The model of what was taken from a text before it was parsed: its units, mark and line ends.

use super::expecting;
use crate::coder::{AdaptiveBit, AdaptiveNumber, Coder, Corrupt};
use crate::syntax::encoding::{Encoding, Units};

pub struct EncodingModel {
    is_wide: AdaptiveBit,
    is_big_endian: AdaptiveBit,
    is_marked: [AdaptiveBit; 2],
    is_crlf: AdaptiveBit,
    is_mixed: AdaptiveBit,
    run_count: AdaptiveNumber,
    /// For runs of LF and of CRLF.
    runs: [AdaptiveNumber; 2],
}

impl EncodingModel {
    pub fn new() -> Self {
        EncodingModel {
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
        let is_wide = self.is_wide.code(coder, given.units != Units::Bytes);
        let units = match is_wide {
            false => Units::Bytes,
            true if self
                .is_big_endian
                .code(coder, given.units == Units::Utf16Be) =>
            {
                Units::Utf16Be
            }
            true => Units::Utf16Le,
        };
        let odd_byte = (is_wide && length % 2 == 1)
            .then(|| coder.uniform(given.odd_byte.unwrap_or(0).into(), 256) as u8);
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
            units,
            marked,
            odd_byte,
            crlf,
            runs,
        })
    }
}
