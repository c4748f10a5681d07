//! The sections of a coded block's payload: the binary section, if there is one, and the stream.

use super::Error;
use super::frame::{self, Packed};

pub fn join(binary: Option<Vec<u8>>, stream: Vec<u8>) -> Vec<u8> {
    let mut payload = Vec::new();
    if let Some(section) = binary {
        frame::put_varint(&mut payload, section.len());
        payload.extend(section);
    }
    payload.extend(stream);
    payload
}

/// The binary section and the coded stream.
pub fn split(block: &Packed) -> Result<(&[u8], &[u8]), Error> {
    sections(&block.payload, block.has_binary)
}

pub fn sections(mut rest: &[u8], has_binary: bool) -> Result<(&[u8], &[u8]), Error> {
    if !has_binary {
        return Ok((&[], rest));
    }
    let overrun = || Error::Damaged("a section does not fit its block");
    let length = frame::get_varint(|| rest.split_off_first().copied().ok_or_else(overrun))?;
    rest.split_at_checked(length).ok_or_else(overrun)
}
