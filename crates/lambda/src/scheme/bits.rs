//! A plain string of bits, read and written by the same calls, as [`Coder`](synz_coder::Coder) is.

use synz_coder::Corrupt;

pub const TOO_LONG: Corrupt = Corrupt("the code would be too long");
const CUT: Corrupt = Corrupt("the code ends too early");
/// In bytes.
const LONG_RUN: usize = 32;

pub struct Bits<'a> {
    /// `None` in a writer.
    input: Option<&'a [u8]>,
    output: Vec<u8>,
    /// Long runs of 0xff that are left out of `output` until the end, so that a code that grows as
    /// the square of its term is refused before it takes any memory: the place, and the length.
    runs: Vec<(usize, usize)>,
    /// In bits. The first bit of a byte is its highest.
    position: u64,
    limit: u64,
}

impl<'a> Bits<'a> {
    /// A writer that fails with [`TOO_LONG`] after `limit` bytes.
    pub fn writer(limit: usize) -> Self {
        Bits {
            input: None,
            output: Vec::new(),
            runs: Vec::new(),
            position: 0,
            limit: 8 * limit as u64,
        }
    }

    pub fn reader(input: &'a [u8]) -> Self {
        Bits {
            input: Some(input),
            ..Bits::writer(0)
        }
    }

    #[inline]
    pub fn bit(&mut self, bit: bool) -> Result<bool, Corrupt> {
        let (index, mask) = ((self.position / 8) as usize, 0x80 >> (self.position % 8));
        self.position += 1;
        if let Some(input) = self.input {
            return Ok(input.get(index).ok_or(CUT)? & mask != 0);
        }
        if self.position > self.limit {
            return Err(TOO_LONG);
        }
        match self.output.last_mut() {
            Some(last) if mask != 0x80 => *last |= if bit { mask } else { 0 },
            _ => self.output.push(u8::from(bit) << 7),
        }
        Ok(bit)
    }

    /// A number from 0 to `most`: that many ones, then a zero unless it is `most`.
    pub fn unary(&mut self, value: u64, most: u64) -> Result<u64, Corrupt> {
        let mut count = 0;
        loop {
            if self.position.is_multiple_of(8) {
                count += self.whole_bytes_of_ones(value.saturating_sub(count), most - count)?;
            }
            if count == most || !self.bit(count < value)? {
                return Ok(count);
            }
            count += 1;
        }
    }

    /// The baselines spend most of their bits in long runs.
    fn whole_bytes_of_ones(&mut self, wanted: u64, most: u64) -> Result<u64, Corrupt> {
        let bytes = match self.input {
            Some(input) => {
                let rest = &input[(self.position / 8) as usize..];
                let rest = &rest[..(most / 8).min(rest.len() as u64) as usize];
                let words = rest.as_chunks::<16>().0.iter();
                let run = 16 * words.take_while(|word| **word == [0xff; 16]).count();
                run + rest[run..].iter().take_while(|&&byte| byte == 0xff).count()
            }
            None if self.position + wanted > self.limit => return Err(TOO_LONG),
            None => {
                let (place, bytes) = (self.output.len(), (wanted / 8) as usize);
                match bytes {
                    ..LONG_RUN => self.output.resize(place + bytes, 0xff),
                    _ => self.runs.push((place, bytes)),
                }
                bytes
            }
        };
        self.position += 8 * bytes as u64;
        Ok(8 * bytes as u64)
    }

    /// A number below `count`, in as many bits as the largest needs.
    pub fn below(&mut self, value: usize, count: usize) -> Result<usize, Corrupt> {
        let mut found = 0;
        for place in (0..count.next_power_of_two().ilog2()).rev() {
            found = found << 1 | usize::from(self.bit(value >> place & 1 == 1)?);
        }
        (found < count)
            .then_some(found)
            .ok_or(Corrupt("a number is out of range"))
    }

    /// A number below 2^31 in Elias's γ code.
    pub fn number(&mut self, value: usize) -> Result<usize, Corrupt> {
        let least = 1 << self.unary((value + 1).ilog2().into(), 30)?;
        Ok(least + self.below((value + 1).saturating_sub(least), least)? - 1)
    }

    /// What a reader has not reached, from the next whole byte.
    pub fn rest(&self) -> &'a [u8] {
        &self.input.unwrap_or_default()[self.position.div_ceil(8) as usize..]
    }

    /// What has been written, filled up to a byte with zeros.
    pub fn finish(self) -> Vec<u8> {
        if self.runs.is_empty() {
            return self.output;
        }
        let mut bytes = Vec::with_capacity(self.position.div_ceil(8) as usize);
        let mut copied = 0;
        for (place, length) in self.runs {
            bytes.extend(&self.output[copied..place]);
            bytes.resize(bytes.len() + length, 0xff);
            copied = place;
        }
        bytes.extend(&self.output[copied..]);
        bytes
    }

    #[cfg(test)]
    pub fn digits(&self) -> String {
        let digits = self.output.iter().map(|byte| format!("{byte:08b}"));
        digits.collect::<String>()[..self.position as usize].into()
    }
}
