//! Words that a substitution generates, as a step function and a numeral.
//!
//! Common contexts cannot reach the form of Kobayashi, Matsuda and Shinohara's Example 2.4, in
//! which a step passes several words on to a continuation (see their section 3, "Limitations").
//! So the substitution is looked for directly. If σ(a) begins with a, then σⁿ(a) is the image of
//! its own beginning, and only the length of each letter's image has to be guessed.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::runs::Numerals;
use crate::{Binder, Builder, ConstId, Expr, Names, Term};

type Letter = u8;

const MOST_LETTERS: usize = 12;
/// By how many letters the images together may be longer than the alphabet. Tried in turn.
const GROWTHS: [usize; 4] = [4, 12, 28, 64];
/// How far into the word its preimage may start, as when σ(a) begins with `+a`.
const MOST_OFFSET: usize = 4;
/// A word that hides a larger alphabet, as Rudin and Shapiro's does, shows it in blocks of these.
const BLOCK_LENGTHS: [usize; 6] = [1, 2, 3, 4, 8, 9];
/// A guess is followed for no more letters than this before it is put to the whole word.
const HORIZON: usize = 4096;
/// The work for one reading of the word: so much, and so much for each letter.
const WORK: (u64, u64) = (1 << 20, 16);

/// The word is the axiom, after so many rounds of replacing each letter by its image.
#[derive(Clone)]
struct System {
    images: Vec<Vec<Letter>>,
    axiom: Vec<Letter>,
    rounds: u32,
}

/// A string that a substitution generates.
pub struct Generated {
    system: System,
    /// What each letter stands for.
    blocks: Vec<Vec<ConstId>>,
    leaf: ConstId,
}

/// The shortest description that is found of a string, which ends in its leaf.
pub fn find(string: &[ConstId]) -> Option<Generated> {
    let (&leaf, links) = string.split_last()?;
    let lengths = BLOCK_LENGTHS
        .iter()
        .filter(|&length| links.len() % length == 0);
    let found = lengths.filter_map(|&length| {
        let mut blocks: IndexSet<&[ConstId], FxBuildHasher> = IndexSet::default();
        let letter = |block| Some(blocks.insert_full(block).0).filter(|&at| at < MOST_LETTERS);
        let letters = links.chunks(length).map(letter);
        let word: Option<Vec<Letter>> = letters.map(|index| Some(index? as Letter)).collect();
        Some(Generated {
            system: System::of(word?, blocks.len())?,
            blocks: blocks.into_iter().map(<[ConstId]>::to_vec).collect(),
            leaf,
        })
    });
    found.min_by_key(|found| found.system.length() + found.blocks.concat().len())
}

impl System {
    fn of(mut word: Vec<Letter>, letters: usize) -> Option<System> {
        let forwards = ImageSearch::best(&word, letters);
        // If σ(a) ends with a, the same holds from the other end.
        word.reverse();
        let mut backwards = ImageSearch::best(&word, letters);
        if let Some(System { images, axiom, .. }) = &mut backwards {
            images
                .iter_mut()
                .chain([axiom])
                .for_each(|word| word.reverse());
        }
        forwards
            .into_iter()
            .chain(backwards)
            .min_by_key(System::length)
    }

    /// Takes preimages of the word for as long as they shrink.
    fn undo(word: &[Letter], images: Vec<Vec<Letter>>) -> System {
        let (mut axiom, mut rounds) = (word.to_vec(), 0);
        // Slower growth than this would make the whole quadratic, and RePair does well on it.
        let shrinks = |shorter: &[Letter], than: usize| shorter.len() + than.div_ceil(16) <= than;
        while let Some(next) = preimage(&axiom, &images).filter(|next| shrinks(next, axiom.len())) {
            (axiom, rounds) = (next, rounds + 1);
        }
        System {
            images,
            axiom,
            rounds,
        }
    }

    /// The letters that are not their own image.
    fn moving(&self) -> impl Iterator<Item = usize> {
        (0..self.images.len()).filter(|&letter| self.images[letter] != [letter as Letter])
    }

    /// Roughly half the size of its term.
    fn length(&self) -> usize {
        let images = self.moving().map(|letter| self.images[letter].len() + 4);
        images.sum::<usize>() + self.axiom.len()
    }
}

impl Generated {
    /// With one moving letter, `(\a. axiom) (n step a)` where `step = \a. σ(a)`. With more,
    /// `n step (\a b. axiom) a b` where `step = \k a b. k σ(a) σ(b)`.
    pub fn to_term(&self, constants: &Names, numerals: &mut Numerals) -> Term {
        let (system, mut builder) = (&self.system, Builder::with_constants(constants.clone()));
        let moving: Vec<usize> = system.moving().collect();
        let parameters: Vec<Binder> = moving.iter().map(|_| builder.binder("")).collect();
        let chain = |builder: &mut Builder, links: &[Expr], rest: Expr| {
            links
                .iter()
                .rfold(rest, |rest, &link| builder.app(link, rest))
        };
        let function = |builder: &mut Builder, links: &[Expr]| {
            let parameter = builder.binder("");
            let rest = builder.var(parameter);
            let body = chain(builder, links, rest);
            builder.abs(parameter, body)
        };
        let over_parameters = |builder: &mut Builder, body: Expr| {
            let parameters = parameters.iter();
            parameters.rfold(body, |body, &parameter| builder.abs(parameter, body))
        };
        // What each letter is written as: its block, but a parameter for one that moves.
        let mut letters: Vec<Vec<Expr>> = (self.blocks.iter())
            .map(|block| {
                block
                    .iter()
                    .map(|&link| builder.constant_by_id(link))
                    .collect()
            })
            .collect();
        let mut seeds = Vec::new();
        for (&letter, &parameter) in moving.iter().zip(&parameters) {
            seeds.push(function(&mut builder, &letters[letter]));
            letters[letter] = vec![builder.var(parameter)];
        }
        let spell = |word: &[Letter]| -> Vec<Expr> {
            let links = word
                .iter()
                .flat_map(|&letter| &letters[usize::from(letter)]);
            links.copied().collect()
        };
        let images: Vec<Expr> = (moving.iter())
            .map(|&letter| function(&mut builder, &spell(&system.images[letter])))
            .collect();
        let leaf = builder.constant_by_id(self.leaf);
        let axiom = chain(&mut builder, &spell(&system.axiom), leaf);
        let axiom = over_parameters(&mut builder, axiom);

        let (name, numeral) = (builder.binder(""), numerals.of(system.rounds));
        let named = builder.var(name);
        let (step, body) = if let ([image], [seed]) = (&images[..], &seeds[..]) {
            let iterated = numeral.apply(&mut builder, named, 1, *seed);
            (
                over_parameters(&mut builder, *image),
                builder.app(axiom, iterated),
            )
        } else {
            let continuation = builder.binder("");
            let next = builder.var(continuation);
            let call = builder.apply(next, images);
            let call = over_parameters(&mut builder, call);
            let iterated = numeral.apply(&mut builder, named, 1, axiom);
            (
                builder.abs(continuation, call),
                builder.apply(iterated, seeds),
            )
        };
        let root = builder.let_in(name, step, body);
        builder.finish(root)
    }
}

/// A word whose image is `word`, with the longest images that fit.
fn preimage(word: &[Letter], images: &[Vec<Letter>]) -> Option<Vec<Letter>> {
    // For each position from which the rest is an image, the letter to take there.
    let mut choices: Vec<Option<Letter>> = vec![None; word.len()];
    for at in (0..word.len()).rev() {
        let fits = |image: &[Letter]| {
            word[at..].starts_with(image) && choices.get(at + image.len()) != Some(&None)
        };
        let fitting = (0..).zip(images).filter(|(_, image)| fits(image));
        choices[at] = fitting
            .max_by_key(|(_, image)| image.len())
            .map(|(letter, _)| letter);
    }
    let (mut letters, mut at) = (Vec::new(), 0);
    while let Some(&choice) = choices.get(at) {
        letters.push(choice?);
        at += images[usize::from(choice?)].len();
    }
    Some(letters)
}

/// The search for images under which the word is the image of its own beginning.
struct ImageSearch<'a> {
    word: &'a [Letter],
    images: Vec<Option<&'a [Letter]>>,
    best: Option<System>,
    work_left: u64,
}

impl<'a> ImageSearch<'a> {
    fn best(word: &'a [Letter], letters: usize) -> Option<System> {
        let mut guess = ImageSearch {
            word,
            images: vec![None; letters],
            best: None,
            work_left: WORK.0 + WORK.1 * word.len() as u64,
        };
        for growth in GROWTHS {
            (0..=MOST_OFFSET).for_each(|offset| guess.extend(offset, 0, growth));
        }
        guess.best
    }

    /// Goes on from the letter at `source`, whose image is due at `target`. Each call guesses one
    /// more image, so the recursion is no deeper than the alphabet is large.
    fn extend(&mut self, mut source: usize, mut target: usize, growth: usize) {
        let word = self.word;
        while let Some(&letter) = word
            .get(source)
            .filter(|_| target < word.len().min(HORIZON))
        {
            if self.work_left == 0 {
                return;
            }
            self.work_left -= 1;
            let letter = usize::from(letter);
            let Some(image) = self.images[letter] else {
                for extra in 0..=growth.min(word.len() - target - 1) {
                    self.images[letter] = Some(&word[target..=target + extra]);
                    self.extend(source + 1, target + extra + 1, growth - extra);
                }
                self.images[letter] = None;
                return;
            };
            if !word[target..].starts_with(image) {
                break;
            }
            (source, target) = (source + 1, target + image.len());
        }
        // A longer axiom stops the match early, but a chance match stops it much earlier.
        let guessed: usize = self.images.iter().flatten().map(|image| image.len()).sum();
        if target > source && target >= (2 * guessed).max(word.len().min(HORIZON) / 8) {
            self.try_images();
        }
    }

    fn try_images(&mut self) {
        self.work_left = self.work_left.saturating_sub(4 * self.word.len() as u64);
        let image = |(letter, image): (Letter, &Option<&[Letter]>)| {
            image.map_or(vec![letter], <[Letter]>::to_vec)
        };
        let system = System::undo(self.word, (0..).zip(&self.images).map(image).collect());
        let is_shorter = |best: &System| system.length() < best.length();
        if system.rounds >= 2 && self.best.as_ref().is_none_or(is_shorter) {
            self.best = Some(system);
        }
    }
}
