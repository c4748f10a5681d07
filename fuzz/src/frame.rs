//! Frames of one block, written and taken apart as docs/format.md describes them.

use synz::Version;

pub struct Block<'a> {
    pub version: Version,
    pub has_binary: bool,
    pub length: usize,
    /// Under 4 KiB, so that the header has no length check.
    pub payload: &'a [u8],
}

fn put_varint(bytes: &mut Vec<u8>, mut value: usize) {
    while value >= 0x80 {
        bytes.push(value as u8 | 0x80);
        value >>= 7;
    }
    bytes.push(value as u8);
}

fn take_varint(bytes: &mut &[u8]) -> usize {
    let length = bytes.iter().position(|&byte| byte < 0x80).unwrap() + 1;
    let digits = bytes.split_off(..length).unwrap().iter();
    digits.rfold(0, |high, byte| high << 7 | usize::from(byte & 0x7f))
}

/// Its checksum is right if the payload is the content. That of the note, if there is one, always is.
pub fn around(block: &Block, note: &[u8]) -> Vec<u8> {
    let mut bytes = vec![0xf9, 0x50 | block.version as u8];
    if !note.is_empty() {
        bytes.push(2);
        put_varint(&mut bytes, note.len());
        bytes.extend(note);
        bytes.extend(&crc32fast::hash(note).to_le_bytes()[..2]);
    }
    let sized = block.payload.len() << 2 | usize::from(block.has_binary) << 1 | 1;
    put_varint(&mut bytes, sized);
    put_varint(&mut bytes, block.length);
    bytes.extend(crc32fast::hash(block.payload).to_le_bytes());
    bytes.extend(block.payload);
    bytes
}

/// Archives in a row that hold `content` as it is. The first has the note.
pub fn stored(content: &[u8], mut note: &[u8]) -> Vec<u8> {
    let frame = |payload: &[u8]| {
        let block = Block {
            version: Version::Two,
            has_binary: true,
            length: payload.len(),
            payload,
        };
        around(&block, std::mem::take(&mut note))
    };
    content.chunks(2000).flat_map(frame).collect()
}

pub fn within(archive: &[u8]) -> Block<'_> {
    let mut rest = &archive[2..];
    let (sized, length) = (take_varint(&mut rest), take_varint(&mut rest));
    assert!(sized & 1 == 1 && sized >> 2 == rest.len() - 4);
    Block {
        version: [Version::Two, Version::One][usize::from(archive[1] & 1)],
        has_binary: sized & 2 != 0,
        length,
        payload: &rest[4..],
    }
}
