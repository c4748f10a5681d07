//! The members of the tar in an archive: going through them, and finding some by path.
//!
//! The `tar` crate's reader is not used, since it cannot start in the middle and puts no bound on a
//! long name. Its header is.

use std::collections::HashMap;
use std::io::{self, Read, Seek};
use std::ops::Range;

use tar::{EntryType, Header};

use super::sparse_map::{self, SparseMap};
use crate::cli::failure::printable;
use crate::format::{Error, Filter, RECORD, Skimmer, is_tar, pax_records, tidy};

/// The most bytes in a long name, a pax header or the map of a sparse file.
pub const LARGEST_EXTENSION: u64 = 16 << 20;
/// A hard link's target is the first name of its file, so only a strange tar has even two in a row.
const MOST_LINKS: usize = 8;

#[derive(Clone)]
pub struct Member {
    pub path: Vec<u8>,
    /// That of the file, with its holes.
    pub size: u64,
    kind: EntryType,
    target: Vec<u8>,
    /// Where its data stands in the tar.
    data: Range<u64>,
    map: Option<SparseMap>,
}

/// A stretch of a member's content.
pub enum Extent {
    /// These bytes of the tar.
    Data(Range<u64>),
    Zeros(u64),
    /// Nothing, but the block with this byte of the member's header must pass its checksum.
    Header(u64),
}

pub fn problem(message: impl std::fmt::Display) -> Error {
    Error::Io(io::Error::other(message.to_string()))
}

pub fn damaged(offset: u64) -> Error {
    problem(format_args!("the tar in it is damaged at offset {offset}"))
}

/// Shows `see` all the members, and reads to the archive's end.
pub fn for_each<E: From<Error>>(
    archive: &mut Skimmer<impl Read>,
    see: impl FnMut(Member) -> Result<(), E>,
) -> Result<(), E> {
    for_each_but(archive, &HashMap::new(), see)
}

/// The same, but where a member starts at a key of `skips`, it goes on at the value.
fn for_each_but<E: From<Error>>(
    archive: &mut Skimmer<impl Read>,
    skips: &HashMap<u64, u64>,
    mut see: impl FnMut(Member) -> Result<(), E>,
) -> Result<(), E> {
    let mut offset = 0;
    loop {
        if let Some(&end) = skips.get(&offset) {
            offset = end;
        } else if let Some(member) = next(archive, &mut offset)? {
            see(member)?;
        } else {
            break;
        }
    }
    match archive.finish_tar(offset)? < offset {
        true => Err(problem("the tar in it ends within a member").into()),
        false => Ok(()),
    }
}

/// What extension headers have said of the next member.
#[derive(Default)]
struct Extensions {
    path: Option<Vec<u8>>,
    target: Option<Vec<u8>>,
    size: Option<u64>,
    sparse: sparse_map::Records,
}

impl Extensions {
    fn read(&mut self, kind: u8, data: &[u8]) -> Option<()> {
        let string = || data.split(|&byte| byte == 0).next().map(<[u8]>::to_vec);
        match kind {
            b'L' => self.path = string(),
            b'K' => self.target = string(),
            b'g' => {}
            _ => {
                for record in pax_records(data)? {
                    match record.key {
                        b"path" => self.path = Some(record.value.to_vec()),
                        b"linkpath" => self.target = Some(record.value.to_vec()),
                        b"size" => self.size = Some(sparse_map::decimal(record.value)?),
                        key => self.sparse.read(key, record.value)?,
                    }
                }
            }
        }
        Some(())
    }
}

/// The member whose headers start at `offset`, which is moved past it.
fn next(archive: &mut Skimmer<impl Read>, offset: &mut u64) -> Result<Option<Member>, Error> {
    let mut extensions = Extensions::default();
    loop {
        let start = *offset;
        let record = archive.read_at(start, RECORD)?;
        if record.iter().all(|&byte| byte == 0) && (start > 0 || record.len() == RECORD) {
            return Ok(None);
        }
        if !is_tar(&record) {
            return Err(if start == 0 {
                problem("its content is no tar")
            } else {
                damaged(start)
            });
        }
        let header = Header::from_byte_slice(&record);
        let kind = header.entry_type().as_byte();
        // An empty field is 0 to tar, and an error to the crate.
        let stated = header.entry_size().unwrap_or(0);
        *offset += RECORD as u64;
        if !b"LKxXg".contains(&kind) {
            return member(archive, offset, header, stated, extensions).map(Some);
        }
        if stated > LARGEST_EXTENSION {
            return Err(problem(
                "the tar in it has an extended header of over 16 MiB",
            ));
        }
        let data = archive.read_at(*offset, stated as usize)?;
        extensions.read(kind, &data).ok_or_else(|| damaged(start))?;
        *offset += stated.next_multiple_of(RECORD as u64);
    }
}

fn member(
    archive: &mut Skimmer<impl Read>,
    offset: &mut u64,
    header: &Header,
    stated: u64,
    extensions: Extensions,
) -> Result<Member, Error> {
    let Extensions {
        path,
        target,
        size,
        mut sparse,
    } = extensions;
    let (kind, path) = (header.entry_type(), sparse.path.take().or(path));
    let map = match header.as_gnu().filter(|_| kind.is_gnu_sparse()) {
        Some(header) => Some(SparseMap::of_header(header, archive, offset)?),
        None => sparse.into_map(),
    };
    // Links, devices, folders and pipes have no data, whatever size they state.
    let has_data = !matches!(kind.as_byte(), b'1'..=b'6');
    let length = if has_data { size.unwrap_or(stated) } else { 0 };
    let start = *offset;
    let end = start.checked_add(length).filter(|&end| end < 1 << 62);
    let end = end.ok_or_else(|| damaged(start))?;
    *offset = end.next_multiple_of(RECORD as u64);
    Ok(Member {
        path: path.unwrap_or_else(|| header.path_bytes().into_owned()),
        size: map.as_ref().map_or(length, |map| map.size),
        kind,
        target: target.unwrap_or_else(|| header.link_name_bytes().unwrap_or_default().into_owned()),
        data: start..end,
        map,
    })
}

/// For each path, the content that extracting the tar would leave there, or why there is none.
/// Damage after all of them goes to `warn`, since it could hide only a later member of the same name.
pub fn contents(
    archive: &mut Skimmer<impl Read + Seek>,
    paths: &[&[u8]],
    warn: impl FnOnce(Error),
) -> Result<Vec<Result<Vec<Extent>, String>>, Error> {
    let filters = archive.filters();
    let wanted: Vec<_> = paths.iter().map(|&path| (path, u64::MAX)).collect();
    let (mut found, damage) = find(archive, &filters, &wanted)?;
    if let Some(damage) = damage {
        warn(damage);
    }
    for _ in 0..MOST_LINKS {
        let is_link =
            |it: &&mut Option<Member>| it.as_ref().is_some_and(|it| it.kind.is_hard_link());
        let links: Vec<_> = found.iter_mut().filter(is_link).collect();
        let targets = links.iter().flat_map(|it| it.as_ref());
        let targets: Vec<_> = targets.map(|it| (&it.target[..], it.data.start)).collect();
        let (targets, _) = find(archive, &filters, &targets)?;
        for (link, target) in links.into_iter().zip(targets) {
            *link = target.or(link.take());
        }
    }
    let content = |(member, path): (Option<Member>, &&[u8])| {
        let cause = match member {
            None => "the tar has no such member".into(),
            Some(member) => match member.obstacle() {
                Some(cause) => cause,
                None => return member.extents(archive).map(Ok),
            },
        };
        Ok(Err(format!("{}: {cause}", printable(path))))
    };
    found.into_iter().zip(paths).map(content).collect()
}

/// For each path, the last member of that name whose data starts before the given offset. With
/// them comes what ended the search early, if it had found them all.
fn find(
    archive: &mut Skimmer<impl Read + Seek>,
    filters: &[Filter],
    wanted: &[(&[u8], u64)],
) -> Result<(Vec<Option<Member>>, Option<Error>), Error> {
    let mut by_path: HashMap<_, Vec<_>> = HashMap::new();
    for (place, &(path, before)) in wanted.iter().enumerate() {
        by_path.entry(tidy(path)).or_default().push((place, before));
    }
    let mut found = vec![None; wanted.len()];
    if wanted.is_empty() {
        return Ok((found, None));
    }
    let lacks_all = |filter: &&Filter| !by_path.keys().any(|path| filter.may_have(path));
    let skips = filters.iter().filter(lacks_all);
    let skips = HashMap::from_iter(skips.map(|it| (it.extent.start, it.extent.end)));
    let searched = for_each_but::<Error>(archive, &skips, |member| {
        let askers = by_path.get(tidy(&member.path)).into_iter().flatten();
        for &(place, _) in askers.filter(|(_, before)| member.data.start < *before) {
            found[place] = Some(member.clone());
        }
        Ok(())
    });
    match searched {
        Err(error) if found.iter().any(Option::is_none) => Err(error),
        _ => Ok((found, searched.err())),
    }
}

impl Member {
    /// Why it has no content.
    fn obstacle(&self) -> Option<String> {
        let target = printable(&self.target);
        Some(match self.kind {
            EntryType::Link => format!("is a hard link to {target}, which the tar lacks"),
            EntryType::Symlink => format!("is a symbolic link to {target}"),
            _ if self.kind.is_dir() || self.path.ends_with(b"/") => "is a folder".into(),
            EntryType::Regular | EntryType::Continuous | EntryType::GNUSparse => return None,
            _ => "is no regular file".into(),
        })
    }

    fn extents(self, archive: &mut Skimmer<impl Read + Seek>) -> Result<Vec<Extent>, Error> {
        let header = Extent::Header(self.data.start - 1);
        let data = match self.map {
            Some(map) => map.extents(archive, self.data)?,
            None => vec![Extent::Data(self.data)],
        };
        Ok([header].into_iter().chain(data).collect())
    }
}
