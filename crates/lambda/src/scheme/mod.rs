//! The bit codings of Takeda, Kobayashi, Yaguchi and Shinohara, "Compact Bit Encoding Schemes for
//! Simply-Typed Lambda-Terms", with the baselines of its section 5.1 and `best`.
//!
//! A [`Code`] is all that a decoder needs but the constants' names. `file` adds those.

mod bits;
mod file;
mod gram;
mod packing;
mod reorder;
mod rewrite;
mod rules;
mod scope;
mod spine;
mod tagless;
#[cfg(test)]
mod tests;
mod tromp;
mod type_code;
mod typed;
mod vk;

use std::cell::OnceCell;

pub use file::{decode_file, encode_file};

use super::best;
use super::infer::{Typing, infer};
use super::term::{ConstId, Names, Term};
use bits::Bits;
use spine::{Head, Judgement};
use synz_coder::{Coder, Corrupt};

/// The largest term that is coded or decoded.
pub const MAX_SIZE: usize = 1 << 25;
/// The most bytes that a baseline may take. Its unary indices can grow as the square of the size.
const LONGEST_BASELINE: usize = 1 << 29;

/// On a term above this size, `best` runs only the likelier of its two models.
const LARGE: usize = 30_000;

/// The numbers are part of the file format.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scheme {
    /// Heads without tags, range coded
    TaglessMinus = 0,
    /// The same, numbering only the heads that fit the type
    Tagless = 1,
    /// The typing rules as a grammar
    Gram = 2,
    /// The same after rewriting and sorting lets; keeps the term up to βη
    GramOpt = 3,
    /// Binary lambda calculus; takes any term
    Tromp = 4,
    /// Vytiniotis and Kennedy's game
    Vk = 5,
    /// Binary lambda calculus, then bzip2; takes any term
    TrompBzip2 = 6,
    /// The game, then bzip2
    VkBzip2 = 7,
    /// Context mixing with no header; takes any term
    Best = 8,
}

/// A first byte of `best` from this on names another scheme, whose code follows. The number of
/// `best` itself stands for its typed model.
const ESCAPE: u8 = u8::MAX - Scheme::Best as u8;

/// Why a scheme cannot code a term.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("the term has no simple type")]
    Untypable,
    #[error("the term has more than {MAX_SIZE} nodes")]
    TooLarge,
    #[error("{0}")]
    Limit(#[from] Corrupt),
}

pub struct Code {
    pub bytes: Vec<u8>,
    /// How many of them are grammar information: types, and the rules that exist.
    pub information: usize,
    /// What a decoder gets, once it has the names.
    pub term: Term,
    /// The term's constants in the order that a decoder numbers them.
    order: Vec<ConstId>,
}

impl Code {
    /// The names for the constants of a decoded term.
    pub fn names(&self) -> Names {
        self.order
            .iter()
            .map(|&id| self.term.constant(id).into())
            .collect()
    }
}

/// A [`Code`] that says nothing of the term where it is the [`Subject`]'s own.
#[derive(Default)]
struct Draft {
    bytes: Vec<u8>,
    information: usize,
    rewritten: Option<Term>,
    order: Option<Vec<ConstId>>,
}

impl Draft {
    fn new(mut bytes: Vec<u8>, body: &[u8]) -> Self {
        let information = bytes.len();
        bytes.extend(body);
        Draft {
            bytes,
            information,
            ..Draft::default()
        }
    }

    fn plain(bytes: Vec<u8>) -> Self {
        Draft {
            bytes,
            ..Draft::default()
        }
    }
}

/// A term with its constants in order of occurrence, and what several schemes derive from it.
struct Subject {
    term: Term,
    typed: OnceCell<Option<(Typing, Vec<Head>)>>,
}

impl Subject {
    fn new(term: &Term) -> Result<Self, Refusal> {
        let term = (term.size() <= MAX_SIZE)
            .then(|| term.renumbered())
            .ok_or(Refusal::TooLarge)?;
        Ok(Subject {
            term,
            typed: OnceCell::new(),
        })
    }

    fn typed(&self) -> Result<&(Typing, Vec<Head>), Refusal> {
        let typed = self.typed.get_or_init(|| {
            let typing = infer(&self.term)?;
            let heads = spine::heads(&self.term, &typing);
            Some((typing, heads))
        });
        typed.as_ref().ok_or(Refusal::Untypable)
    }

    /// `longest` limits the bytes of a baseline before bzip2.
    fn encode(&self, scheme: Scheme, longest: usize) -> Result<Draft, Refusal> {
        let mut bits = Bits::writer(longest);
        match scheme {
            Scheme::TaglessMinus | Scheme::Tagless | Scheme::Gram => {
                let (typing, heads) = self.typed()?;
                let (types, judgement) = (typing.types.clone(), Judgement::of(typing));
                return Ok(match scheme {
                    Scheme::Gram => gram::encode(types, judgement, heads, false)?,
                    _ => tagless::encode(types, judgement, heads, scheme == Scheme::Tagless)?,
                });
            }
            Scheme::GramOpt => return self.optimised(),
            Scheme::Best => return Ok(self.best()),
            Scheme::Tromp | Scheme::TrompBzip2 => {
                tromp::code(&mut bits, Some(&self.term), MAX_SIZE)?
            }
            Scheme::Vk | Scheme::VkBzip2 => {
                vk::code(&mut bits, Some((&self.term, &self.typed()?.0)), MAX_SIZE)?
            }
        };
        let bytes = bits.finish();
        Ok(Draft::plain(if scheme.is_packed() {
            packing::pack(&bytes)
        } else {
            bytes
        }))
    }

    fn optimised(&self) -> Result<Draft, Refusal> {
        // The rewrites can remove what has no type, but the scheme is for typed terms.
        self.typed()?;
        let term = rewrite::rewrite(&self.term).renumbered();
        let typing = infer(&term).ok_or(Refusal::Untypable)?;
        let (term, heads) = reorder::reorder(&term, &typing);
        let judgement = Judgement::of(&typing);
        let code = gram::encode(typing.types, judgement, &heads, true)?;
        Ok(Draft {
            rewritten: Some(term),
            ..code
        })
    }

    /// A lower bound on the bytes of grammar information: a bit for each arrow of the longest type
    /// in the judgement, unless bzip2 does better.
    fn least_information(&self) -> usize {
        let arrows = self.typed().ok().and_then(|(typing, _)| {
            let judgement = Judgement::of(typing);
            judgement.types().map(|ty| typing.types.arity(ty)).max()
        });
        (arrows.unwrap_or(0) as usize / 8).min(packing::SHORTEST)
    }

    /// Whether `gram-opt` codes this very term, which is quicker to find out than its code.
    fn is_optimised(&self) -> bool {
        self.typed().is_ok_and(|(typing, _)| {
            rewrite::rewrite(&self.term) == self.term
                && reorder::reorder(&self.term, typing).0 == self.term
        })
    }

    /// One of the two models, unless another scheme keeps the same term in two bytes fewer.
    fn best(&self) -> Draft {
        let is_large = self.term.size() > LARGE;
        let escaped = |scheme: Scheme, mut code: Draft| {
            code.bytes.insert(0, ESCAPE + scheme as u8);
            code
        };
        let typed = (self.typed().ok())
            .filter(|(typing, _)| !is_large || typed::suits(&self.term, typing))
            .and_then(|(typing, heads)| typed::encode(&self.term, typing, heads).ok());
        let mixed = (!is_large || typed.is_none()).then(|| {
            let mut coder = Coder::encoder();
            unescaped(&mut coder);
            let order = Some(best::encode(&mut coder, &self.term, None));
            Draft {
                order,
                ..Draft::plain(coder.finish())
            }
        });
        let models = mixed
            .into_iter()
            .chain(typed.map(|code| escaped(Scheme::Best, code)));
        let mut best = models
            .min_by_key(|code| code.bytes.len())
            .expect("one of the models was run");
        // On a large term bzip2 would take as long as the model, and it wins only by repetition.
        let longest_packed = match is_large {
            false => LONGEST_BASELINE,
            true if packing::is_repetitive(&self.term) => self
                .term
                .size()
                .saturating_mul(1 << 10)
                .min(LONGEST_BASELINE),
            true => self.term.size(),
        };
        for rival in Scheme::ALL {
            let code = match rival {
                Scheme::Best => continue,
                Scheme::TaglessMinus | Scheme::Tagless | Scheme::Gram | Scheme::GramOpt
                    if self.least_information() >= best.bytes.len() =>
                {
                    continue;
                }
                Scheme::GramOpt if !self.is_optimised() => continue,
                _ if !rival.is_packed() => self.encode(rival, best.bytes.len()),
                _ if best.bytes.len() <= packing::SHORTEST => continue,
                _ => self.encode(rival, longest_packed),
            };
            if let Ok(code) = code
                && code.bytes.len() + 1 < best.bytes.len()
            {
                best = escaped(rival, code);
            }
        }
        best
    }
}

/// Keeps the first byte below [`ESCAPE`], for a twentieth of a bit.
fn unescaped(coder: &mut Coder) {
    coder.symbol(0, &[ESCAPE.into(), ESCAPE.wrapping_neg().into()]);
}

impl Scheme {
    /// In the order of their numbers.
    pub const ALL: [Scheme; 9] = [
        Scheme::TaglessMinus,
        Scheme::Tagless,
        Scheme::Gram,
        Scheme::GramOpt,
        Scheme::Tromp,
        Scheme::Vk,
        Scheme::TrompBzip2,
        Scheme::VkBzip2,
        Scheme::Best,
    ];

    /// As on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Scheme::TaglessMinus => "tagless-minus",
            Scheme::Tagless => "tagless",
            Scheme::Gram => "gram",
            Scheme::GramOpt => "gram-opt",
            Scheme::Tromp => "tromp",
            Scheme::Vk => "vk",
            Scheme::TrompBzip2 => "tromp+bzip2",
            Scheme::VkBzip2 => "vk+bzip2",
            Scheme::Best => "best",
        }
    }

    fn is_packed(self) -> bool {
        matches!(self, Scheme::TrompBzip2 | Scheme::VkBzip2)
    }

    /// Codes a term, but not the names of its constants.
    pub fn encode(self, term: &Term) -> Result<Code, Refusal> {
        let subject = Subject::new(term)?;
        let Draft {
            bytes,
            information,
            rewritten,
            order,
        } = subject.encode(self, LONGEST_BASELINE)?;
        let term = rewritten.unwrap_or(subject.term);
        let order = order.unwrap_or_else(|| (0..term.constants().len() as ConstId).collect());
        Ok(Code {
            bytes,
            information,
            term,
            order,
        })
    }

    /// The term of at most `max_size` nodes, with its constants named by their numbers.
    pub fn decode(self, bytes: &[u8], max_size: usize) -> Result<Term, Corrupt> {
        let unpacked = self
            .is_packed()
            .then(|| packing::unpack(bytes, LONGEST_BASELINE))
            .transpose()?;
        let mut bits = Bits::reader(unpacked.as_ref().map_or(bytes, |(plain, _)| plain));
        let term = match (self, bytes) {
            (Scheme::TaglessMinus | Scheme::Tagless, _) => {
                return tagless::decode(bytes, self == Scheme::Tagless, max_size);
            }
            (Scheme::Gram | Scheme::GramOpt, _) => {
                return gram::decode(bytes, self == Scheme::GramOpt, max_size);
            }
            (Scheme::Best, [u8::MAX, rest @ ..]) => return typed::decode(rest, max_size),
            (Scheme::Best, [first @ ESCAPE..=u8::MAX, rest @ ..]) => {
                return Scheme::ALL[usize::from(first - ESCAPE)].decode(rest, max_size);
            }
            (Scheme::Best, _) => {
                let mut coder = Coder::decoder(bytes);
                unescaped(&mut coder);
                return best::decode(&mut coder, None, max_size);
            }
            (Scheme::Tromp | Scheme::TrompBzip2, _) => tromp::code(&mut bits, None, max_size)?,
            (Scheme::Vk | Scheme::VkBzip2, _) => vk::code(&mut bits, None, max_size)?,
        };
        Ok(term.expect("a reader returns the term"))
    }
}
