//! Numbers as numbers: what follows `item7` and `item8`, or `0x10` and `0x20`.

use std::ops::Range;

/// The last number in a text.
struct Numeral {
    digits: Range<usize>,
    radix: u32,
    value: u64,
}

fn last_numeral(text: &[u8]) -> Option<Numeral> {
    let run = |radix: u32| {
        let is_digit = |byte: &u8| char::from(*byte).is_digit(radix);
        let end = text.iter().rposition(is_digit)? + 1;
        let start = text[..end]
            .iter()
            .rposition(|byte| !is_digit(byte))
            .map_or(0, |before| before + 1);
        Some((start..end, radix))
    };
    let is_marked = |(digits, _): &(Range<usize>, u32)| {
        matches!(
            text[..digits.start],
            [.., b'0' | b'#', b'x' | b'X'] | [.., b'$' | b'#'] | [.., b'U', b'+']
        )
    };
    let (digits, radix) = run(16).filter(is_marked).or_else(|| run(10))?;
    let value = u64::from_str_radix(str::from_utf8(&text[digits.clone()]).ok()?, radix).ok()?;
    Some(Numeral {
        digits,
        radix,
        value,
    })
}

/// Writes `last` with its last number advanced: by the step from `before` if that is small, and
/// otherwise by one. Returns whether the step was taken from `before`.
pub fn successor(before: &[u8], last: &[u8], next: &mut Vec<u8>) -> bool {
    const LARGEST_STEP: u64 = 4096;
    next.clear();
    let Some(Numeral {
        digits,
        radix,
        value,
    }) = last_numeral(last)
    else {
        next.extend(last);
        return false;
    };
    let step = last_numeral(before)
        .filter(|earlier| before[..earlier.digits.start] == last[..digits.start])
        .filter(|earlier| (1..=LARGEST_STEP).contains(&earlier.value.abs_diff(value)))
        .map(|earlier| value.wrapping_sub(earlier.value) as i64);
    let mut value = value.saturating_add_signed(step.unwrap_or(1));

    let is_lower = last[digits.clone()].iter().any(u8::is_ascii_lowercase);
    let alphabet = if is_lower {
        b"0123456789abcdef"
    } else {
        b"0123456789ABCDEF"
    };
    let width = if last[digits.start] == b'0' {
        digits.len()
    } else {
        1
    };
    next.extend(&last[..digits.start]);
    while value > 0 || next.len() - digits.start < width {
        next.push(alphabet[(value % u64::from(radix)) as usize]);
        value /= u64::from(radix);
    }
    next[digits.start..].reverse();
    next.extend(&last[digits.end..]);
    step.is_some()
}

#[cfg(test)]
mod tests {
    #[test]
    fn counters_go_on() {
        for (before, last, expected) in [
            ("", "Button9", "Button10"),
            ("\"0x0FE0\"", "\"0x0FF0\"", "\"0x1000\""),
            ("$fd", "$fe", "$ff"),
            ("30px", "20px", "10px"),
            ("7", "3", "0"),
            ("008", "009", "010"),
            ("1", "none", "none"),
            ("", "99999999999999999999999", "99999999999999999999999"),
        ] {
            let mut next = Vec::new();
            super::successor(before.as_bytes(), last.as_bytes(), &mut next);
            assert_eq!(next, expected.as_bytes());
        }
    }
}
