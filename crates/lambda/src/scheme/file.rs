//! The file that `synz lambda encode` writes: a scheme's code, the names, and a checksum.
//!
//! | Bytes | Content |
//! |---|---|
//! | 2 | `λ` in UTF-8 |
//! | 1 | The version (3 bits), whether the table is bzip2 (1 bit), and the scheme (4 bits) |
//! | 1 to 5 | The length of the code, 7 bits to a byte, the lowest first |
//! | | The code |
//! | | The table: a line for each constant, then, if any is annotated, one for each abstraction |
//! | 4 | The CRC-32 of all before it, the lowest byte first |

use synz_coder::Corrupt;

use super::packing::{pack_if_smaller, unpack};
use super::{Refusal, Scheme};
use crate::term::{Names, Node, NodeId, Term};
use crate::types::fold_annotation;

const MAGIC: &[u8] = "λ".as_bytes();
const VERSION: u8 = 1;
const PACKED: u8 = 0x10;
pub(super) const LONGEST_TABLE: usize = 1 << 28;
const BAD_TABLE: Corrupt = Corrupt("the table of names does not fit the term");

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum FileError {
    #[error("not a term written by `synz lambda encode`")]
    NotEncoded,
    #[error("written in version {0} of the format, and this synz reads version {VERSION}")]
    Version(u8),
    #[error("the encoded term is damaged: {0}")]
    Damaged(#[from] Corrupt),
}

fn abstractions(term: &Term) -> impl Iterator<Item = NodeId> {
    (0..term.size() as NodeId).filter(|&id| term.node(id) == Node::Abs)
}

fn write_table<'a>(lines: impl Iterator<Item = &'a [u8]>) -> Vec<u8> {
    let mut table = Vec::new();
    for line in lines {
        for &byte in line {
            table.extend(matches!(byte, b'\\' | b'\n').then_some(b'\\'));
            table.push(byte);
        }
        table.push(b'\n');
    }
    table
}

fn read_table(table: &[u8]) -> impl Iterator<Item = Box<[u8]>> {
    let mut bytes = table.iter().copied();
    std::iter::from_fn(move || {
        let mut line = Vec::new();
        loop {
            line.push(match bytes.next()? {
                b'\n' => return Some(line.into()),
                b'\\' => bytes.next()?,
                byte => byte,
            });
        }
    })
}

/// Keeps the constants' names and the annotations. The names of variables are not kept.
pub fn encode_file(term: &Term, scheme: Scheme) -> Result<Vec<u8>, Refusal> {
    let code = scheme.encode(term)?;
    let term = &code.term;
    let annotated = abstractions(term).any(|id| term.annotation(id).is_some());
    let annotations = abstractions(term).filter(|_| annotated);
    let annotations = annotations.map(|id| term.annotation(id).unwrap_or("").as_bytes());
    let table = write_table(
        code.order
            .iter()
            .map(|&id| term.constant(id))
            .chain(annotations),
    );
    if table.len() > LONGEST_TABLE {
        return Err(Corrupt("the names are too long").into());
    }
    let packed = pack_if_smaller(&table);

    let mut file = MAGIC.to_vec();
    file.push(VERSION << 5 | if packed.is_some() { PACKED } else { 0 } | scheme as u8);
    let mut length = code.bytes.len();
    while length >= 0x80 {
        file.push(length as u8 | 0x80);
        length >>= 7;
    }
    file.push(length as u8);
    file.extend(code.bytes);
    file.extend(packed.unwrap_or(table));
    file.extend(crc32fast::hash(&file).to_le_bytes());
    Ok(file)
}

/// Refuses a term of more than `max_size` nodes.
pub fn decode_file(file: &[u8], max_size: usize) -> Result<Term, FileError> {
    const CUT: Corrupt = Corrupt("it ends too early");
    let rest = file.strip_prefix(MAGIC).ok_or(FileError::NotEncoded)?;
    let (&mode, rest) = rest.split_first().ok_or(CUT)?;
    let (rest, checksum) = rest.split_last_chunk().ok_or(CUT)?;
    if crc32fast::hash(&file[..file.len() - checksum.len()]) != u32::from_le_bytes(*checksum) {
        // The text of a term can start with the same two bytes.
        return Err(match str::from_utf8(file) {
            Ok(_) => FileError::NotEncoded,
            Err(_) => Corrupt("the checksum does not match").into(),
        });
    }
    if mode >> 5 != VERSION {
        return Err(FileError::Version(mode >> 5));
    }
    let scheme = Scheme::ALL
        .get(usize::from(mode % PACKED))
        .ok_or(Corrupt("its scheme is unknown"))?;
    let digits = rest
        .iter()
        .take(5)
        .position(|&byte| byte < 0x80)
        .ok_or(CUT)?
        + 1;
    let length = rest[..digits]
        .iter()
        .rfold(0, |high, byte| high << 7 | usize::from(byte & 0x7f));
    let (code, table) = rest[digits..].split_at_checked(length).ok_or(CUT)?;
    let unpacked = (mode & PACKED != 0)
        .then(|| unpack(table, LONGEST_TABLE))
        .transpose()?;
    let table = unpacked.as_ref().map_or(table, |(table, _)| table);
    Ok(named(scheme.decode(code, max_size)?, table)?)
}

fn named(term: Term, table: &[u8]) -> Result<Term, Corrupt> {
    let mut lines = read_table(table);
    let constants: Names = lines.by_ref().take(term.constants().len()).collect();
    let mut annotations = Vec::new();
    for (id, line) in abstractions(&term)
        .zip(&mut lines)
        .filter(|(_, line)| !line.is_empty())
    {
        let text = str::from_utf8(&line)
            .ok()
            .filter(|text| fold_annotation(text, |_| ()).is_some());
        annotations.push((id, text.ok_or(BAD_TABLE)?.into()));
    }
    if constants.len() < term.constants().len() || lines.next().is_some() {
        return Err(BAD_TABLE);
    }
    Ok(term.with_constants(constants).with_annotations(annotations))
}
