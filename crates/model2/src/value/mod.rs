//! Values in tokens: a time, a decimal or a hexadecimal number, with any text around it.
//!
//! A value is read from one token, and another value is then written in the same notation. An
//! encoder checks that this gives its token, so no spelling is ever lost.

mod calendar;
mod time;

use bytemuck::{Pod, Zeroable};
use time::Pattern;

/// A longer token has no value.
pub const LONGEST: usize = 64;
/// The most digits after the point.
pub const FINEST: u8 = 14;
/// The most digits after the point of a time, which counts in seconds since 1970.
const FINEST_TIME: usize = 9;
/// No value is so large in size.
const LIMIT: i64 = 1 << 62;

const DECIMAL: u8 = 1;
const LOWER_HEX: u8 = 2;
const UPPER_HEX: u8 = 3;
/// This plus the number of a [`Pattern`].
const TIME: u8 = 4;
/// Is added where hexadecimal digits have had no letter yet.
const OPEN_CASE: u8 = 64;

/// A value, and how its token spells it. All zeros stand for none.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Value {
    /// In units of the last digit.
    pub number: i64,
    /// The digits after the point.
    pub scale: u8,
    form: u8,
    point: u8,
    /// The digits before the point, and the fewest that there may be.
    digits: u8,
    width: u8,
    /// Where it lies in its token, and the token's length.
    start: u8,
    end: u8,
    pub length: u8,
}

/// The text of a token with a value.
pub struct Written {
    bytes: [u8; 2 * LONGEST],
    length: usize,
}

impl Written {
    fn push(&mut self, bytes: &[u8]) {
        self.bytes[self.length..][..bytes.len()].copy_from_slice(bytes);
        self.length += bytes.len();
    }

    /// `number` in at least `width` digits, which is at most 20.
    #[inline(always)]
    fn push_digits(&mut self, mut number: u64, width: u8, digits: &[u8]) {
        let (mut spelled, mut at) = ([b'0'; 20], 20);
        while number > 0 {
            at -= 1;
            spelled[at] = digits[(number % digits.len() as u64) as usize];
            number /= digits.len() as u64;
        }
        self.push(&spelled[at.min(20 - usize::from(width))..]);
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.length]
    }
}

fn ten_to(power: u8) -> i64 {
    const POWERS: [i64; FINEST as usize + 1] = {
        let (mut powers, mut power) = ([1; FINEST as usize + 1], 1);
        while power < powers.len() {
            powers[power] = 10 * powers[power - 1];
            power += 1;
        }
        powers
    };
    POWERS[usize::from(power.min(FINEST))]
}

/// `number` with more digits after it, unless that is too large.
#[inline(always)]
fn extended(number: i64, digits: &[u8]) -> Option<i64> {
    let longer =
        |number: i64, &digit: &u8| number.checked_mul(10)?.checked_add((digit - b'0').into());
    digits
        .iter()
        .try_fold(number, longer)
        .filter(|number| number.unsigned_abs() < LIMIT as u64)
}

/// Where the run of such bytes starts that `text` ends with.
#[inline(always)]
fn run_start(text: &[u8], belongs: fn(&u8) -> bool) -> usize {
    text.len() - text.iter().rev().take_while(|&byte| belongs(byte)).count()
}

impl Value {
    /// The first time in a token, or else its last number.
    #[inline]
    pub fn find(text: &[u8]) -> Option<Value> {
        let first = text
            .iter()
            .take(LONGEST * usize::from(text.len() <= LONGEST))
            .position(u8::is_ascii_digit)?;
        let time = if text.len() - first >= 8 {
            Value::time(text, first)
        } else {
            None
        };
        let value = time
            .or_else(|| Value::hexadecimal(text, first))
            .or_else(|| Value::decimal(text))?;
        Some(Value {
            length: text.len() as u8,
            ..value
        })
    }

    fn time(text: &[u8], first: usize) -> Option<Value> {
        let (pattern, start, seconds) = Pattern::find(text, first)?;
        let end = start + pattern.len();
        let (point, fraction) = match &text[end..] {
            [point @ (b'.' | b',' | b':'), rest @ ..] if pattern.has_seconds() => {
                let digits = rest
                    .iter()
                    .take(FINEST_TIME)
                    .take_while(|byte| byte.is_ascii_digit());
                (*point, &rest[..digits.count()])
            }
            _ => (b'.', &[][..]),
        };
        Some(Value {
            number: extended(seconds, fraction)?,
            scale: fraction.len() as u8,
            form: TIME + pattern.0,
            point: if fraction.is_empty() { b'.' } else { point },
            start: start as u8,
            end: (end + fraction.len() + usize::from(!fraction.is_empty())) as u8,
            ..Value::default()
        })
    }

    fn hexadecimal(text: &[u8], first: usize) -> Option<Value> {
        let rest = text[first..].strip_prefix(b"0x")?;
        let digits = &rest[..rest
            .iter()
            .take(15)
            .take_while(|byte| byte.is_ascii_hexdigit())
            .count()];
        Some(Value {
            number: i64::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()?,
            form: match digits.iter().rfind(|byte| byte.is_ascii_alphabetic()) {
                Some(b'a'..) => LOWER_HEX,
                Some(_) => UPPER_HEX,
                None => LOWER_HEX + OPEN_CASE,
            },
            digits: digits.len() as u8,
            width: if digits[0] == b'0' {
                digits.len() as u8
            } else {
                1
            },
            start: first as u8 + 2,
            end: (first + 2 + digits.len()) as u8,
            ..Value::default()
        })
    }

    fn decimal(text: &[u8]) -> Option<Value> {
        let end = run_start(text, |byte| !byte.is_ascii_digit());
        let last = run_start(&text[..end], u8::is_ascii_digit);
        let (mut whole, mut fraction, mut point) = (last..end, &[][..], b'.');
        if let [before @ .., mark @ (b'.' | b',')] = &text[..last] {
            let start = run_start(before, u8::is_ascii_digit);
            // An address or a version has more points.
            if start < before.len() && !before[..start].ends_with(&[*mark]) {
                (whole, fraction, point) = (start..last - 1, &text[last..end], *mark);
            }
        }
        let is_negative = matches!(
            text[..whole.start],
            [b'-'] | [.., b'"' | b'\'' | b' ', b'-']
        );
        let digits = &text[whole.clone()];
        let size = extended(extended(0, digits)?, fraction)?;
        (fraction.len() <= FINEST.into() && digits.len() <= 20).then(|| Value {
            number: if is_negative { -size } else { size },
            scale: fraction.len() as u8,
            form: DECIMAL,
            point,
            digits: digits.len() as u8,
            width: if digits[0] == b'0' {
                digits.len() as u8
            } else {
                1
            },
            start: (whole.start - usize::from(is_negative)) as u8,
            end: end as u8,
            length: 0,
        })
    }

    /// `real`, to as many digits as it can be trusted. No token spells it.
    #[inline(always)]
    pub fn of_real(real: f64) -> Value {
        let thousands = [1e1, 1e4, 1e7, 1e10]
            .into_iter()
            .filter(|&it| real.abs() >= it);
        let scale = FINEST - 3 * thousands.count() as u8;
        let number = real * ten_to(scale) as f64;
        let number = ((number + 0.5f64.copysign(number)) as i64).clamp(1 - LIMIT, LIMIT - 1);
        Value {
            number,
            scale,
            ..Value::default()
        }
    }

    #[inline(always)]
    pub fn real(self) -> f64 {
        self.number as f64 / ten_to(self.scale) as f64
    }

    pub fn is_none(self) -> bool {
        self.form == 0
    }

    fn is_hexadecimal(self) -> bool {
        matches!(self.form % OPEN_CASE, LOWER_HEX | UPPER_HEX)
    }

    pub fn is_time(self) -> bool {
        self.form % OPEN_CASE >= TIME
    }

    /// The same for values that are likely to be of one kind.
    pub fn shape(self) -> u32 {
        match self.is_time() {
            true => self.form.into(),
            false => u32::from_le_bytes([
                self.is_hexadecimal().into(),
                self.digits,
                self.scale.min(3),
                1,
            ]),
        }
    }

    /// Takes the letter case from `earlier`, if this value's digits have none.
    pub fn after(self, earlier: Value) -> Value {
        let is_open = self.form >= OPEN_CASE && earlier.is_hexadecimal();
        Value {
            form: if is_open { earlier.form } else { self.form },
            ..self
        }
    }

    /// The digits after the point.
    pub fn fraction(self) -> i64 {
        self.number % ten_to(self.scale)
    }

    /// The number with so many digits after the point, or 0 if that is too large.
    #[inline(always)]
    pub fn at_scale(self, scale: u8) -> i64 {
        match scale.checked_sub(self.scale) {
            Some(0) => self.number,
            Some(more) => (self.number.checked_mul(ten_to(more)))
                .filter(|it| it.unsigned_abs() < LIMIT as u64)
                .unwrap_or(0),
            None => self.number / ten_to(self.scale - scale),
        }
    }

    /// Whether two tokens have values of one form, with the same text around them.
    #[inline(always)]
    pub fn is_framed_as(self, text: &[u8], other: Value, other_text: &[u8]) -> bool {
        fn frame(value: Value, text: &[u8]) -> [Option<&[u8]>; 2] {
            [text.get(..value.start.into()), text.get(value.end.into()..)]
        }
        let is_same_form =
            self.form == other.form || self.is_hexadecimal() && other.is_hexadecimal();
        is_same_form && frame(self, text) == frame(other, other_text)
    }

    /// This value's token, `text`, with another number that has `scale` digits after the point.
    pub fn rewrite(self, text: &[u8], number: i64, scale: u8) -> Written {
        let mut written = Written {
            bytes: [0; 2 * LONGEST],
            length: 0,
        };
        let (start, unit) = (usize::from(self.start), ten_to(scale));
        let mut size = number.unsigned_abs();
        written.push(&text[..start]);
        match self.form % OPEN_CASE {
            LOWER_HEX => written.push_digits(size, self.width, b"0123456789abcdef"),
            UPPER_HEX => written.push_digits(size, self.width, b"0123456789ABCDEF"),
            DECIMAL => {
                written.push(&b"-"[..usize::from(number < 0)]);
                written.push_digits(size / unit as u64, self.width, b"0123456789");
            }
            form => {
                let pattern = Pattern(form.wrapping_sub(TIME));
                written.push(&text[start..][..pattern.len()]);
                pattern.write(&mut written.bytes[start..], number.div_euclid(unit));
                size = number.rem_euclid(unit) as u64;
            }
        }
        if scale > 0 {
            written.push(&[self.point]);
            written.push_digits(size % unit as u64, scale.min(FINEST), b"0123456789");
        }
        written.push(&text[self.end.into()..]);
        written
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_is_taken_in_the_notation_of_the_value() {
        for (before, step, after) in [
            (
                "\"2023-12-31T23:59:59.900Z\"",
                250,
                "\"2024-01-01T00:00:00.150Z\"",
            ),
            (
                "[28/Feb/2024:23:59:58 +0100]",
                3,
                "[29/Feb/2024:00:00:01 +0100]",
            ),
            ("Jan 31 23:00:00", 3600, "Feb  1 00:00:00"),
            ("2024-03-01 10:00:00,999", 2, "2024-03-01 10:00:01,001"),
            ("12/31/1969", 86_400, "01/01/1970"),
            ("31.01.2024", 86_400, "01.02.2024"),
            ("20240131T235959Z", 1, "20240201T000000Z"),
            ("9.99", 2, "10.01"),
            ("0,25", -50, "-0,25"),
            ("order-0099/a", 1, "order-0100/a"),
            ("10.0.0.9", 1, "10.0.0.10"),
            ("\"0x8B3F\"", 1, "\"0x8B40\""),
            ("0x00f9u", 1, "0x00fau"),
        ] {
            let [value, next] = [before, after].map(|text| Value::find(text.as_bytes()).unwrap());
            let written = value.rewrite(before.as_bytes(), value.number + step, value.scale);
            assert_eq!(str::from_utf8(written.bytes()), Ok(after));
            assert_eq!(next.number - value.number, step, "{before}");
            assert!(value.is_framed_as(before.as_bytes(), next, after.as_bytes()));
        }
    }

    #[test]
    fn any_number_can_be_written_in_any_notation() {
        let mut random = fastrand::Rng::with_seed(5);
        let samples = [
            "x2024-01-31 23:59:59.123456789 1",
            "-00000000000000000001.5",
            "0x0000000000000001f",
            "Jan  1 00:00:00",
        ];
        for _ in 0..20_000 {
            let mut text = samples[random.usize(..samples.len())]
                .repeat(random.usize(1..3))
                .into_bytes();
            let at = random.usize(..text.len());
            text[at] = b"09:.-x "[random.usize(..7)];
            if let Some(value) = Value::find(&text) {
                let written = value.rewrite(
                    &text,
                    random.i64(..) >> random.u32(..64),
                    random.u8(..=FINEST),
                );
                assert!(written.bytes().starts_with(&text[..value.start.into()]));
            }
        }
    }
}
