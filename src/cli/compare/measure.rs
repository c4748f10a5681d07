//! Running each back end and each peer on a file. A size counts only once its bytes have decoded.

use std::io::{self, Read};
use std::path::Path;
use std::time::{Duration, Instant};

use indexmap::IndexSet;

use super::peer::Peer;
use super::study::{Finding, Study, Trees};
use crate::cli::failure::{Failure, Outcome, name_of};
use crate::cli::input;
use crate::coder::Part;
use crate::format::{Backend, Decoder, Error, Grammar, MeteredText, Options, compress_metered};

/// In the order of the reports: the papers' methods, and then the default.
pub const BACKENDS: [Backend; 4] = [Backend::Lpn, Backend::Ppm, Backend::Lambda, Backend::Mix];

/// The name of the row for the default back end on plain text.
pub const NO_GRAMMAR: &str = "no-grammar";

/// The figures of one file, or the totals of several.
#[derive(Default)]
pub struct Measured {
    /// Of the latest file, fit to be shown.
    pub name: String,
    pub files: u64,
    pub input_bytes: u64,
    pub significant_productions: u64,
    pub grammars: IndexSet<String>,
    /// As [`BACKENDS`].
    pub methods: [Method; BACKENDS.len()],
    pub no_grammar: Method,
    /// As [`Peer::ALL`].
    pub peers: [Run; Peer::ALL.len()],
    pub findings: Vec<Finding>,
}

#[derive(Default)]
pub struct Method {
    pub run: Run,
    /// In bytes, by `Part as usize`.
    pub parts: [f64; Part::ALL.len()],
}

/// What a row of the reports stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Group {
    Backend,
    NoGrammar,
    Peer,
}

pub struct Row<'a> {
    pub group: Group,
    pub name: &'static str,
    pub run: Run,
    /// A peer has none.
    pub parts: Option<&'a [f64]>,
}

/// One trip through a compressor and back.
#[derive(Default, Clone, Copy)]
pub struct Run {
    pub bytes: u64,
    pub encoding: Duration,
    pub decoding: Duration,
}

/// Sees a file's texts once for each back end, in the order of [`BACKENDS`].
pub trait Observer {
    fn begin_file(&mut self, _name: &str) {}
    fn see(&mut self, _backend: usize, _text: &MeteredText) {}
}

impl Observer for () {}

pub fn file(
    path: &Path,
    options: &Options,
    studies: &[Study],
    observer: &mut impl Observer,
) -> Outcome<Measured> {
    of_content(path, input::read(path)?, options, studies, observer)
}

pub fn of_content(
    path: &Path,
    content: Vec<u8>,
    options: &Options,
    studies: &[Study],
    observer: &mut impl Observer,
) -> Outcome<Measured> {
    let mut measured = Measured {
        name: name_of(path),
        files: 1,
        input_bytes: content.len() as u64,
        ..Measured::default()
    };
    observer.begin_file(&measured.name);
    let mut trees = Trees::default();
    for (index, backend) in BACKENDS.into_iter().enumerate() {
        let mut options = options.clone().backend(backend);
        if options.is_bytewise() {
            // That recipe has no trees to compare.
            options = options.level(2);
        }
        options.file_name = input::file_name(path).map(Path::to_owned);
        let method = method(&content, &options, |text| {
            observer.see(index, &text);
            if index == 0 {
                measured.count(&text);
                if !studies.is_empty() {
                    trees.add(text);
                }
            }
        });
        measured.methods[index] = method.map_err(|error| Failure::at(path, error))?;
    }
    let plain = method(&content, &without_grammar(options), drop);
    measured.no_grammar = plain.map_err(|error| Failure::at(path, error))?;
    for (run, peer) in measured.peers.iter_mut().zip(Peer::ALL) {
        let timed = Run::of(
            peer.name(),
            &content,
            || peer.compress(&content),
            |packed| Ok(peer.reader(packed)),
        );
        *run = timed.map_err(|error| Failure::at(path, error))?;
    }
    let findings = studies.iter().map(|study| study.run(&trees, options.ppm));
    let findings = findings.collect::<io::Result<_>>();
    measured.findings = findings.map_err(|error| Failure::at(path, error))?;
    Ok(measured)
}

/// As `--grammar text` has them. A prior for another grammar is left out.
fn without_grammar(options: &Options) -> Options {
    let plain = Grammar::of_builtin(options.version().catalogue().plain());
    let mut options = options.clone().format(options.version());
    (options.prior).take_if(|prior| prior.grammar_fingerprint() != plain.fingerprint());
    options.backend(Backend::default()).grammar(plain)
}

/// Counting costs takes time, so the timed run is a second one, which counts none.
fn method(
    content: &[u8],
    options: &Options,
    see: impl FnMut(MeteredText),
) -> Result<Method, Error> {
    let metered = compress_metered(content, options, see)?;
    let (name, compress) = (options.backend.name(), || Ok(options.compress(content)?));
    let run = Run::of(name, content, compress, |archive| {
        if archive != metered.archive {
            return Err(io::Error::other(format!(
                "a bug: {name} does not repeat its archive"
            )));
        }
        Ok(Box::new(Decoder::with_options(archive, options)))
    })?;
    Ok(Method {
        run,
        parts: metered.parts,
    })
}

impl Method {
    fn add(&mut self, other: Method) {
        self.run.add(other.run);
        for (part, more) in self.parts.iter_mut().zip(other.parts) {
            *part += more;
        }
    }

    fn row(&self, group: Group, name: &'static str) -> Row<'_> {
        Row {
            group,
            name,
            run: self.run,
            parts: Some(&self.parts),
        }
    }
}

impl Run {
    fn of(
        name: &str,
        content: &[u8],
        compress: impl FnOnce() -> io::Result<Vec<u8>>,
        open: impl FnOnce(&[u8]) -> io::Result<Box<dyn Read + '_>>,
    ) -> io::Result<Run> {
        let began = Instant::now();
        let packed = compress()?;
        let encoding = began.elapsed();
        let mut restored = Vec::with_capacity(content.len());
        open(&packed)?.read_to_end(&mut restored)?;
        let decoding = began.elapsed() - encoding;
        if restored != content {
            return Err(io::Error::other(format!(
                "a bug: {name} does not restore it"
            )));
        }
        Ok(Run {
            bytes: packed.len() as u64,
            encoding,
            decoding,
        })
    }

    fn add(&mut self, other: Run) {
        self.bytes += other.bytes;
        self.encoding += other.encoding;
        self.decoding += other.decoding;
    }
}

impl Measured {
    fn count(&mut self, text: &MeteredText) {
        let language = text.grammar.language();
        let productions = text.tree.productions.iter();
        let significant = productions.filter(|&&id| language.grammar().is_significant(id));
        self.significant_productions += significant.count() as u64;
        self.grammars.insert(language.name().into());
    }

    pub fn add(&mut self, other: Measured) {
        self.name = other.name;
        self.files += other.files;
        self.input_bytes += other.input_bytes;
        self.significant_productions += other.significant_productions;
        self.grammars.extend(other.grammars);
        for (method, other) in self.methods.iter_mut().zip(other.methods) {
            method.add(other);
        }
        self.no_grammar.add(other.no_grammar);
        for (run, other) in self.peers.iter_mut().zip(other.peers) {
            run.add(other);
        }
        for (index, other) in other.findings.into_iter().enumerate() {
            match self.findings.get_mut(index) {
                Some(finding) => finding.add(&other),
                None => self.findings.push(other),
            }
        }
    }

    /// The back ends, synz with no grammar, and the peers.
    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        let methods = BACKENDS.iter().zip(&self.methods);
        let peers = Peer::ALL.iter().zip(self.peers);
        methods
            .map(|(backend, method)| method.row(Group::Backend, backend.name()))
            .chain([self.no_grammar.row(Group::NoGrammar, NO_GRAMMAR)])
            .chain(peers.map(|(peer, run)| Row {
                group: Group::Peer,
                name: peer.name(),
                run,
                parts: None,
            }))
    }

    /// The bits that so many bytes make for each significant production, if there is one.
    pub fn bits_per_production(&self, bytes: f64) -> Option<f64> {
        let count = self.significant_productions;
        (count > 0).then(|| 8.0 * bytes / count as f64)
    }
}
