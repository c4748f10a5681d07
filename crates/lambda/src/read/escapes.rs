//! Quoted names.

/// The bytes between the quotes, with their escapes undone.
pub fn unquoted(token: &[u8]) -> Option<Vec<u8>> {
    let hex = |digits: &[u8]| {
        digits.iter().try_fold(0u32, |high, &digit| {
            high.checked_mul(16)?
                .checked_add(char::from(digit).to_digit(16)?)
        })
    };
    let (mut rest, mut name) = (&token[1..token.len() - 1], Vec::new());
    loop {
        let byte;
        (byte, rest) = match rest {
            [] => return Some(name),
            [b'\\', b'x', high, low, rest @ ..] => (hex(&[*high, *low])? as u8, rest),
            [b'\\', b'u', b'{', after @ ..] => {
                let end = after
                    .iter()
                    .position(|&byte| byte == b'}')
                    .filter(|&end| end > 0)?;
                name.extend(
                    char::from_u32(hex(&after[..end])?)?
                        .encode_utf8(&mut [0; 4])
                        .bytes(),
                );
                rest = &after[end + 1..];
                continue;
            }
            [b'\\', letter, rest @ ..] => (
                b"\\\"'\n\r\t\0"[b"\\\"'nrt0".iter().position(|known| known == letter)?],
                rest,
            ),
            [byte, rest @ ..] => (*byte, rest),
        };
        name.push(byte);
    }
}
