//! Where the data of a sparse member lies in its file, in GNU tar's old format and in its pax formats
//! 0.0, 0.1 and 1.0.

use std::io::{Read, Seek};
use std::ops::Range;

use tar::{GnuExtSparseHeader, GnuHeader, GnuSparseHeader};

use super::members::{Extent, LARGEST_EXTENSION, damaged};
use crate::format::{Error, RECORD, Skimmer};

#[derive(Clone)]
pub struct SparseMap {
    /// That of the file.
    pub size: u64,
    /// An offset and a length for each stretch of data. In format 1.0 they stand before the data.
    numbers: Option<Vec<u64>>,
}

/// What a pax header says of a sparse file.
#[derive(Default)]
pub struct Records {
    pub path: Option<Vec<u8>>,
    size: Option<u64>,
    numbers: Vec<u64>,
    is_in_data: bool,
}

pub fn decimal(digits: &[u8]) -> Option<u64> {
    str::from_utf8(digits).ok()?.parse().ok()
}

impl Records {
    pub fn read(&mut self, key: &[u8], value: &[u8]) -> Option<()> {
        match key.strip_prefix(b"GNU.sparse.").unwrap_or_default() {
            b"name" => self.path = Some(value.to_vec()),
            b"size" | b"realsize" => self.size = Some(decimal(value)?),
            b"major" => self.is_in_data = value != b"0",
            b"offset" | b"numbytes" | b"map" => {
                for digits in value.split(|&byte| byte == b',') {
                    self.numbers.push(decimal(digits)?);
                }
            }
            _ => {}
        }
        (self.numbers.len() as u64 <= LARGEST_EXTENSION).then_some(())
    }

    pub fn into_map(self) -> Option<SparseMap> {
        Some(SparseMap {
            size: self.size?,
            numbers: (!self.is_in_data).then_some(self.numbers),
        })
    }
}

impl SparseMap {
    /// Also reads the further records of the map, which start at `offset`, and moves that past them.
    pub fn of_header(
        header: &GnuHeader,
        archive: &mut Skimmer<impl Read>,
        offset: &mut u64,
    ) -> Result<Self, Error> {
        let (start, mut numbers) = (*offset, Vec::new());
        let mut add = |stretches: &[GnuSparseHeader]| {
            for stretch in stretches.iter().filter(|it| !it.is_empty()) {
                numbers.extend([stretch.offset().ok()?, stretch.length().ok()?]);
            }
            Some(())
        };
        add(&header.sparse).ok_or_else(|| damaged(start))?;
        let mut goes_on = header.is_extended();
        while goes_on {
            let (record, mut more) = (archive.read_at(*offset, RECORD)?, GnuExtSparseHeader::new());
            *more.as_mut_bytes() = record.try_into().map_err(|_| damaged(start))?;
            let added = add(more.sparse()).filter(|()| *offset - start < LARGEST_EXTENSION);
            added.ok_or_else(|| damaged(start))?;
            (goes_on, *offset) = (more.is_extended(), *offset + RECORD as u64);
        }
        Ok(SparseMap {
            size: header.real_size().map_err(|_| damaged(start))?,
            numbers: Some(numbers),
        })
    }

    /// `data` is where the member's data stands in the tar.
    pub fn extents(
        self,
        archive: &mut Skimmer<impl Read + Seek>,
        mut data: Range<u64>,
    ) -> Result<Vec<Extent>, Error> {
        let numbers = match self.numbers {
            Some(numbers) => numbers,
            None => read_lines(archive, &mut data)?,
        };
        let (mut extents, mut done) = (Vec::new(), 0);
        for &[offset, length] in numbers.as_chunks().0.iter().chain([&[self.size, 0]]) {
            let fits = (done..=self.size).contains(&offset)
                && length <= (self.size - offset).min(data.end.saturating_sub(data.start));
            if !fits {
                return Err(damaged(data.start));
            }
            extents.push(Extent::Zeros(offset - done));
            extents.push(Extent::Data(data.start..data.start + length));
            (done, data.start) = (offset + length, data.start + length);
        }
        Ok(extents)
    }
}

/// Takes the map of format 1.0 off the start of `data`: a count of pairs and the pairs, one number
/// to a line, padded to a record.
fn read_lines(
    archive: &mut Skimmer<impl Read + Seek>,
    data: &mut Range<u64>,
) -> Result<Vec<u64>, Error> {
    let (start, mut numbers, mut digits) = (data.start, Vec::new(), Vec::new());
    while data.start < data.end.min(start + LARGEST_EXTENSION) {
        let record = archive.read_at(data.start, RECORD)?;
        data.start += RECORD as u64;
        for byte in record {
            if byte != b'\n' {
                digits.push(byte);
                continue;
            }
            numbers.push(decimal(&std::mem::take(&mut digits)).ok_or_else(|| damaged(start))?);
            if numbers.len() as u64 > numbers[0].saturating_mul(2) {
                return Ok(numbers.split_off(1));
            }
        }
    }
    Err(damaged(start))
}
