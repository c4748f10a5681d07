//! Telling binary data from text.

/// Escape colours logs, and the record separator divides JSON sequences (RFC 7464), so neither counts.
#[inline(always)]
pub fn is_control(byte: u8) -> bool {
    (byte < 8) | (byte.wrapping_sub(14) < 18) & (byte != 0x1b) & (byte != 0x1e)
}

/// Whether there are more control characters than any text has. Random bytes have one in eleven.
pub fn is_binary(bytes: &[u8]) -> bool {
    // Counts that fit in a byte are vectorised.
    let count = |chunk: &[u8]| {
        chunk
            .iter()
            .fold(0u8, |sum, &byte| sum + u8::from(is_control(byte)))
    };
    let controls: usize = bytes
        .chunks(224)
        .map(|chunk| usize::from(count(chunk)))
        .sum();
    controls > 4 + bytes.len() / 50
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stray_control_character_does_not_make_text_binary() {
        assert!(!is_binary(b"end.\r\n\x1a\0"));
        assert!(!is_binary(&b"\x1b[1m caf\xe9\t\x0c\n".repeat(100)));
        assert!(!is_binary(&b"\x1e1\n".repeat(100)));
        assert!(is_binary(&Vec::from_iter(0..=255)));
    }
}
