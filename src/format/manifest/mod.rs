//! A block's manifest: the pieces that make up its content, in order. It holds tar headers whole,
//! and of texts and binary data only what is needed to put them in their places.

mod encoding;

use rustc_hash::FxHashMap;

use super::tar::{Header, HeaderModel, LARGEST_EXTENSION, RECORD};
use super::version::Version;
use crate::coder::{AdaptiveBit, AdaptiveNumber, Coder, Corrupt};
use crate::syntax::encoding::Encoding;
use encoding::EncodingModel;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Piece {
    Header(Box<Header>),
    /// The data of an extension header.
    Extension(Vec<u8>),
    Zeros(usize),
    /// The next so many bytes of the block's binary section.
    Binary(usize),
    Text(Text),
    /// A text that stands in the binary section as it is. Format 1 has none.
    Unparsed(Unparsed),
}

/// The fields are those of a [`Text`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Unparsed {
    pub length: usize,
    pub language: usize,
    pub continues: bool,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Text {
    pub length: usize,
    /// Its length with the encoding undone.
    pub plain_length: usize,
    pub encoding: Encoding,
    /// An index into the block's languages.
    pub language: usize,
    /// Whether its file began in an earlier block.
    pub continues: bool,
}

impl Piece {
    pub fn length(&self) -> usize {
        match self {
            Piece::Header(_) => RECORD,
            Piece::Extension(data) => data.len(),
            Piece::Zeros(length) | Piece::Binary(length) => *length,
            Piece::Text(text) => text.length,
            Piece::Unparsed(text) => text.length,
        }
    }

    /// The text, if it is one and leaves something for the text model.
    pub fn coded_text(&self) -> Option<&Text> {
        match self {
            Piece::Text(text) if text.plain_length > 0 => Some(text),
            _ => None,
        }
    }

    fn kind(&self) -> PieceKind {
        match self {
            Piece::Header(_) => PieceKind::Header,
            Piece::Extension(_) => PieceKind::Extension,
            Piece::Zeros(_) => PieceKind::Zeros,
            Piece::Binary(_) | Piece::Text(_) | Piece::Unparsed(_) => PieceKind::Data,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum PieceKind {
    Header,
    Extension,
    Zeros,
    Data,
}

const KINDS: [PieceKind; 4] = [
    PieceKind::Header,
    PieceKind::Extension,
    PieceKind::Zeros,
    PieceKind::Data,
];

/// What a block's data can be.
#[derive(Debug, Clone, Copy)]
pub struct DataKinds {
    pub languages: usize,
    pub has_binary: bool,
    pub version: Version,
}

/// Codes the pieces of a block of `length` bytes. A decoder gives none.
pub fn code(
    coder: &mut Coder,
    given: &[Piece],
    length: usize,
    data_kinds: DataKinds,
) -> Result<Vec<Piece>, Corrupt> {
    let (mut model, mut pieces, mut left) = (ManifestModel::new(data_kinds), Vec::new(), length);
    while left > 0 {
        coder.check()?;
        if pieces.len() > 16 + length / 128 {
            return Err(Corrupt("a block has too many pieces"));
        }
        let piece = model.code(
            coder,
            given.get(pieces.len()).unwrap_or(&Piece::Zeros(0)),
            left,
        )?;
        left -= piece.length();
        pieces.push(piece);
    }
    if data_kinds.version.checks_tar_headers() && model.headers.is_some() {
        let checksum = u64::from(checksum(&pieces));
        if coder.uniform(checksum, 1 << 16) != checksum && !crate::fuzzing::ignores_checksums() {
            return Err(Corrupt("its tar headers do not match their checksum"));
        }
    }
    Ok(pieces)
}

/// It lets a tar be listed safely with no text decoded.
fn checksum(pieces: &[Piece]) -> u16 {
    let mut hasher = crc32fast::Hasher::new();
    for piece in pieces {
        match piece {
            Piece::Header(header) => hasher.update(&header.0),
            Piece::Extension(data) => hasher.update(data),
            _ => hasher.update(&(piece.length() as u32).to_le_bytes()),
        }
    }
    hasher.finalize() as u16
}

struct ManifestModel {
    data_kinds: DataKinds,
    /// Made by the first header.
    headers: Option<Box<HeaderModel>>,
    /// What should come next in a sound tar, with its length, and the padding after that.
    expected: Option<(PieceKind, u64)>,
    padding: u64,
    is_expected: AdaptiveBit,
    has_expected_length: AdaptiveBit,
    length: AdaptiveNumber,
    /// A language, or the number of languages for binary data, by the ending of a member's name.
    by_ending: FxHashMap<Vec<u8>, usize>,
    latest_choice: usize,
    is_same_choice: [AdaptiveBit; 2],
    continues: AdaptiveBit,
    /// By whether the latest text was.
    is_unparsed: [AdaptiveBit; 2],
    was_unparsed: bool,
    encodings: EncodingModel,
}

/// A decision that starts out at `sixty_fourths` in favour.
fn expecting(sixty_fourths: u16) -> AdaptiveBit {
    AdaptiveBit::expecting(sixty_fourths << 10, 2)
}

impl ManifestModel {
    fn new(data_kinds: DataKinds) -> Self {
        ManifestModel {
            data_kinds,
            headers: None,
            expected: None,
            padding: 0,
            is_expected: expecting(62),
            has_expected_length: expecting(63),
            length: AdaptiveNumber::default(),
            by_ending: FxHashMap::default(),
            latest_choice: 0,
            is_same_choice: Default::default(),
            continues: expecting(1),
            is_unparsed: [expecting(4), expecting(60)],
            was_unparsed: false,
            encodings: EncodingModel::new(data_kinds.version),
        }
    }

    fn code(&mut self, coder: &mut Coder, given: &Piece, left: usize) -> Result<Piece, Corrupt> {
        let usual = if self.headers.is_some() {
            PieceKind::Header
        } else {
            PieceKind::Data
        };
        let (expected, expected_length) = self.expected.take().unwrap_or((usual, u64::MAX));
        let kind = if self.is_expected.code(coder, given.kind() == expected) {
            expected
        } else {
            KINDS[coder.uniform(given.kind() as u64, KINDS.len() as u64) as usize]
        };
        let expected_length = expected_length.min(left as u64);
        let length = match given.length() as u64 {
            _ if kind == PieceKind::Header => RECORD as u64,
            length
                if self
                    .has_expected_length
                    .code(coder, length == expected_length) =>
            {
                expected_length
            }
            length => self.length.code(coder, length),
        };
        let longest = if kind == PieceKind::Extension {
            LARGEST_EXTENSION
        } else {
            left
        };
        if length == 0 || length > left.min(longest) as u64 {
            return Err(Corrupt("a piece does not fit its block"));
        }
        let (length, padding) = (length as usize, std::mem::take(&mut self.padding));
        self.expected = (padding > 0).then_some((PieceKind::Zeros, padding));
        match kind {
            PieceKind::Header => self.code_header(coder, given),
            PieceKind::Extension => {
                let given = if let Piece::Extension(data) = given {
                    &data[..]
                } else {
                    &[]
                };
                let headers = self.headers();
                headers
                    .code_extension(coder, given, length)
                    .map(Piece::Extension)
            }
            PieceKind::Zeros => Ok(Piece::Zeros(length)),
            PieceKind::Data => self.code_data(coder, given, length),
        }
    }

    fn headers(&mut self) -> &mut HeaderModel {
        let new = || Box::new(HeaderModel::new(self.data_kinds.version));
        self.headers.get_or_insert_with(new)
    }

    fn code_header(&mut self, coder: &mut Coder, given: &Piece) -> Result<Piece, Corrupt> {
        let given = if let Piece::Header(header) = given {
            header
        } else {
            &Header([0; RECORD])
        };
        let headers = self.headers();
        let header = headers.code_header(coder, given)?;
        let size = headers.member.size;
        let kind = if header.is_extension() {
            PieceKind::Extension
        } else {
            PieceKind::Data
        };
        self.expected = (size > 0).then_some((kind, size));
        self.padding = size.wrapping_neg() % RECORD as u64;
        Ok(Piece::Header(Box::new(header)))
    }

    fn code_data(
        &mut self,
        coder: &mut Coder,
        given: &Piece,
        length: usize,
    ) -> Result<Piece, Corrupt> {
        let binary = self.data_kinds.languages;
        let is_unparsed = matches!(given, Piece::Unparsed(_));
        let (language, continues) = match given {
            Piece::Unparsed(text) => (text.language, text.continues),
            _ => (binary, false),
        };
        let none = Text {
            language,
            continues,
            ..Text::default()
        };
        let given = if let Piece::Text(text) = given {
            text
        } else {
            &none
        };
        let language = self.code_choice(coder, given.language)?;
        if language == binary {
            return Ok(Piece::Binary(length));
        }
        let continues = self.continues.code(coder, given.continues);
        if self.data_kinds.has_binary && self.data_kinds.version != Version::One {
            let model = &mut self.is_unparsed[usize::from(self.was_unparsed)];
            self.was_unparsed = model.code(coder, is_unparsed);
        }
        if self.was_unparsed {
            return Ok(Piece::Unparsed(Unparsed {
                length,
                language,
                continues,
            }));
        }
        let encoding = self.encodings.code(coder, &given.encoding, length)?;
        let plain_length = match encoding.plain_length(length) {
            Some(known) => known,
            None => {
                (self.encodings).code_plain_length(coder, &encoding, length, given.plain_length)?
            }
        };
        Ok(Piece::Text(Text {
            length,
            plain_length,
            encoding,
            language,
            continues,
        }))
    }

    fn code_choice(&mut self, coder: &mut Coder, given: usize) -> Result<usize, Corrupt> {
        let count = match self.data_kinds.languages + usize::from(self.data_kinds.has_binary) {
            0 => return Err(Corrupt("a block has data but no way to code it")),
            1 => return Ok(0),
            count => count,
        };
        let path = self
            .headers
            .as_ref()
            .map_or(&[][..], |headers| &headers.member.path);
        let dot = path.iter().rposition(|byte| b"./".contains(byte));
        let ending = dot.map_or(&[][..], |dot| &path[dot..path.len().min(dot + 16)]);
        let known = self.by_ending.get(ending).copied();
        let guess = known.unwrap_or(self.latest_choice);
        if !self.is_same_choice[usize::from(known.is_some())].code(coder, given == guess) {
            let other = given.saturating_sub(usize::from(given > guess));
            let other = coder.uniform(other as u64, count as u64 - 1) as usize;
            self.latest_choice = other + usize::from(other >= guess);
        } else {
            self.latest_choice = guess;
        }
        self.by_ending.insert(ending.to_vec(), self.latest_choice);
        Ok(self.latest_choice)
    }
}
