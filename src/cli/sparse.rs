//! Writing zeros as holes.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};

/// The size of a block in most file systems. A hole is whole blocks.
const BLOCK: usize = 4096;

/// Seeks over blocks of zeros. The file has its whole length only after [`Write::flush`].
pub struct SparseWriter<'a> {
    file: &'a File,
    /// Where the next byte belongs, or `None` if all bytes are to be written.
    offset: Option<u64>,
    /// The zeros before `offset` that are not in the file yet.
    skipped: u64,
}

impl<'a> SparseWriter<'a> {
    /// Holes are made only if they are `wanted`, and are sure to read as zeros.
    pub fn new(file: &'a File, wanted: bool) -> Self {
        SparseWriter {
            file,
            offset: wanted.then(|| end_of(file)).flatten(),
            skipped: 0,
        }
    }

    fn seek_over(&mut self, zeros: u64) -> io::Result<()> {
        if zeros > 0 {
            let distance = zeros.try_into().map_err(io::Error::other)?;
            self.file.seek(SeekFrom::Current(distance))?;
        }
        self.skipped -= zeros;
        Ok(())
    }
}

/// The length of a regular file that is written at its end, and not by appending, which would undo
/// each seek.
#[cfg(unix)]
fn end_of(mut file: &File) -> Option<u64> {
    use nix::fcntl::{FcntlArg, OFlag, fcntl};
    let length = file.metadata().ok().filter(|it| it.is_file())?.len();
    let appends = fcntl(file, FcntlArg::F_GETFL).ok()? & OFlag::O_APPEND.bits() != 0;
    (!appends && file.stream_position().ok()? == length).then_some(length)
}

#[cfg(not(unix))]
fn end_of(_: &File) -> Option<u64> {
    None
}

impl Write for SparseWriter<'_> {
    /// Takes one run of blocks that are all zeros, or of which none is.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Some(offset) = self.offset else {
            return self.file.write(bytes);
        };
        let is_zeros = |block: &[u8]| *block == [0; BLOCK][..block.len()];
        let to_boundary = BLOCK - (offset % BLOCK as u64) as usize;
        let (first, rest) = bytes.split_at(bytes.len().min(to_boundary));
        let is_hole = is_zeros(first);
        let alike = rest.chunks(BLOCK).take_while(|it| is_zeros(it) == is_hole);
        let mut length = first.len() + alike.map(<[u8]>::len).sum::<usize>();
        if is_hole {
            self.skipped += length as u64;
        } else {
            self.seek_over(self.skipped)?;
            length = self.file.write(&bytes[..length])?;
        }
        self.offset = Some(offset + length as u64);
        Ok(length)
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.skipped > 0 {
            // Not every file system can lengthen a file by truncating it.
            self.seek_over(self.skipped - 1)?;
            self.file.write_all(&[0])?;
            self.skipped = 0;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;

    #[test]
    fn all_bytes_come_back_however_they_are_cut() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..50 {
            let mut content = Vec::new();
            for _ in 0..random.usize(..8) {
                content.resize(content.len() + random.usize(..3 * BLOCK), random.u8(..2));
            }
            let mut file = tempfile::tempfile().unwrap();
            let mut writer = SparseWriter::new(&file, true);
            for piece in content.chunks(random.usize(1..4 * BLOCK)) {
                writer.write_all(piece).unwrap();
            }
            writer.flush().unwrap();
            let mut written = Vec::new();
            file.rewind().unwrap();
            file.read_to_end(&mut written).unwrap();
            assert!(written == content);
        }
    }
}
