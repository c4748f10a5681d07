//! Writing entries as a tar in GNU's format, into an encoder.

use std::collections::HashMap;
use std::fs::{self, File, Metadata};
use std::io::{self, Read, Write};
use std::path::Path;

use tar::{Builder, EntryType, Header};

use super::Report;
use super::tree::Entry;
use crate::cli::files::Progress;
use crate::cli::identity::has_changed;
use crate::cli::input::CHANGED;
use crate::format::{Encoder, Summary};

const FIELD: usize = 100;

/// Shows how far the encoder has come.
struct Counted<'a> {
    encoder: Encoder<&'a File>,
    shown: u64,
    progress: Progress,
}

impl Write for Counted<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (taken, done) = (self.encoder.write(bytes)?, self.encoder.summary().content);
        (self.progress).advance(done - std::mem::replace(&mut self.shown, done));
        Ok(taken)
    }

    /// The encoder's own would end a block.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// An error is the output's. Those of the files go to `report`.
pub fn tar<'a>(
    entries: impl Iterator<Item = &'a Entry>,
    encoder: Encoder<&File>,
    report: &mut Report,
) -> io::Result<Summary> {
    let mut writer = Writer {
        builder: Builder::new(Counted {
            encoder,
            shown: 0,
            progress: report.progress.clone(),
        }),
        first_names: HashMap::new(),
        report,
    };
    for entry in entries {
        writer.add(entry)?;
    }
    let output = writer.builder.into_inner()?;
    Ok(output.encoder.finish_with_summary()?.1)
}

struct Writer<'a, 'o> {
    builder: Builder<Counted<'o>>,
    /// Of the files that have several names, by device and inode.
    first_names: HashMap<(u64, u64), Vec<u8>>,
    report: &'a mut Report,
}

impl Writer<'_, '_> {
    fn add(&mut self, entry: &Entry) -> io::Result<()> {
        let Entry {
            path,
            name,
            metadata,
            ..
        } = entry;
        let mut header = header_for(metadata);
        let inode = shared_inode(metadata);
        if let Some(target) = inode.and_then(|it| self.first_names.get(&it)).cloned() {
            header.set_entry_type(EntryType::Link);
            header.set_size(0);
            return self.append(header, name, &target, io::empty());
        }
        let added = match header.entry_type() {
            EntryType::Regular => open_regular(path).map(|it| self.add_file(entry, it)),
            EntryType::Symlink => fs::read_link(path).map(|target| {
                self.append(
                    header,
                    name,
                    target.as_os_str().as_encoded_bytes(),
                    io::empty(),
                )
            }),
            EntryType::Directory => {
                Ok(self.append(header, &[name, &b"/"[..]].concat(), b"", io::empty()))
            }
            EntryType::Fifo | EntryType::Char | EntryType::Block => {
                Ok(self.append(header, name, b"", io::empty()))
            }
            _ => {
                self.report
                    .warn(path, "left out, since a tar cannot hold a socket");
                return Ok(());
            }
        };
        match added {
            Ok(written) => written?,
            Err(error) => {
                self.report.fail(path, error);
                return Ok(());
            }
        }
        self.first_names.extend(inode.map(|it| (it, name.clone())));
        Ok(())
    }

    fn add_file(&mut self, entry: &Entry, (file, before): (File, Metadata)) -> io::Result<()> {
        let mut data = Padded {
            file: &file,
            error: None,
        };
        let header = header_for(&before);
        self.append(header, &entry.name, b"", (&mut data).take(before.len()))?;
        if let Some(error) = data.error {
            let cause = format_args!("{error}; the rest of it is zeros in the archive");
            self.report.fail(&entry.path, cause);
        } else if has_changed(&file, &before) {
            self.report.warn(&entry.path, CHANGED);
        }
        Ok(())
    }

    /// The crate's own setters tidy a path, and a link's target must stay as it is.
    fn append(
        &mut self,
        mut header: Header,
        name: &[u8],
        target: &[u8],
        data: impl Read,
    ) -> io::Result<()> {
        for (kind, text) in [
            (EntryType::GNULongLink, target),
            (EntryType::GNULongName, name),
        ] {
            if text.len() > FIELD {
                let text = [text, b"\0"].concat();
                let header = plain_header(kind, b"././@LongLink", text.len() as u64);
                self.builder.append(&header, &text[..])?;
            }
        }
        fill(&mut header.as_old_mut().name, name);
        fill(&mut header.as_old_mut().linkname, target);
        self.builder.append(&sealed(header), data)
    }
}

/// Opens what was a regular file when it was found. If it has been replaced since, this neither
/// follows a link nor waits on a pipe.
pub fn open_regular(path: &Path) -> io::Result<(File, Metadata)> {
    let mut options = File::options();
    #[cfg(unix)]
    {
        use nix::fcntl::OFlag;
        let flags = OFlag::O_NOFOLLOW | OFlag::O_NONBLOCK;
        std::os::unix::fs::OpenOptionsExt::custom_flags(&mut options, flags.bits());
    }
    let file = options.read(true).open(path)?;
    match file.metadata()? {
        metadata if metadata.is_file() => Ok((file, metadata)),
        _ => Err(io::Error::other("it is no longer a regular file")),
    }
}

/// A file's bytes, and zeros once it has failed or ended, since its header has promised a length.
struct Padded<'a> {
    file: &'a File,
    error: Option<io::Error>,
}

impl Read for Padded<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.error.is_none() && !buffer.is_empty() {
            self.error = Some(match self.file.read(buffer) {
                Ok(0) => io::Error::other("the file shrank while it was read"),
                Err(error) if error.kind() != io::ErrorKind::Interrupted => error,
                read => return read,
            });
        }
        buffer.fill(0);
        Ok(buffer.len())
    }
}

fn fill(field: &mut [u8; FIELD], text: &[u8]) {
    let length = text.len().min(FIELD);
    field[..length].copy_from_slice(&text[..length]);
}

/// For a member that stands for nothing on the disk.
fn plain_header(kind: EntryType, name: &[u8], size: u64) -> Header {
    let mut header = Header::new_gnu();
    fill(&mut header.as_old_mut().name, name);
    header.set_entry_type(kind);
    header.set_size(size);
    header.set_mode(0o644);
    header.set_uid(0);
    header.set_gid(0);
    sealed(header)
}

/// With the checksum as GNU tar spells it, which is what the model of headers expects.
fn sealed(mut header: Header) -> Header {
    header.set_cksum();
    let checksum = &mut header.as_old_mut().cksum;
    checksum.rotate_left(1);
    checksum[7] = b' ';
    header
}

/// Owners are given by number, so that the bytes do not depend on the machine's list of users.
fn header_for(metadata: &Metadata) -> Header {
    let mut header = Header::new_gnu();
    header.set_metadata(metadata);
    if let Some(fields) = header.as_gnu_mut() {
        (fields.dev_major, fields.dev_minor) = Default::default();
    }
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt;
        header.set_mode(metadata.mode() & 0o7777);
        if metadata.mtime() < 0 {
            let bytes = i128::from(metadata.mtime()).to_be_bytes();
            header.as_old_mut().mtime.copy_from_slice(&bytes[4..]);
        }
        if matches!(header.entry_type(), EntryType::Char | EntryType::Block) {
            let device = metadata.rdev() as nix::libc::dev_t;
            let _ = header.set_device_major(nix::libc::major(device) as _);
            let _ = header.set_device_minor(nix::libc::minor(device) as _);
        }
    }
    header
}

#[cfg(unix)]
fn shared_inode(metadata: &Metadata) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    (!metadata.is_dir() && metadata.nlink() > 1).then(|| (metadata.dev(), metadata.ino()))
}

#[cfg(not(unix))]
fn shared_inode(_: &Metadata) -> Option<(u64, u64)> {
    None
}
