//! Writing tars.

const RECORD: usize = 512;

/// A header of this type, and the padded data.
pub fn member(path: &[u8], kind: u8, data: &[u8]) -> Vec<u8> {
    let mut bytes = vec![0; RECORD];
    let mut put = |at: usize, field: &[u8]| bytes[at..at + field.len()].copy_from_slice(field);
    put(0, &path[..path.len().min(100)]);
    put(100, b"0000644\x000001750\x000001750");
    put(
        124,
        format!("{:011o}\x0014000000000", data.len()).as_bytes(),
    );
    put(156, &[kind]);
    put(257, b"ustar\x0000user");
    seal(&mut bytes);
    bytes.extend(data);
    bytes.resize(bytes.len().next_multiple_of(RECORD), 0);
    bytes
}

/// Pads the bytes to whole records, and gives those that look like headers their checksums.
pub fn sealed(bytes: &[u8]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    bytes.resize(bytes.len().next_multiple_of(RECORD), 0);
    let is_header = |record: &&mut [u8]| record[257..].starts_with(b"ustar");
    bytes.chunks_mut(RECORD).filter(is_header).for_each(seal);
    bytes
}

fn seal(header: &mut [u8]) {
    header[148..156].fill(b' ');
    let sum: u32 = header.iter().copied().map(u32::from).sum();
    header[148..155].copy_from_slice(format!("{sum:06o}\0").as_bytes());
}
