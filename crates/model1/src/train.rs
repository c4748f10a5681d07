//! Training a prior. It is all integer arithmetic in a fixed order, so the same samples give the
//! same bytes.
//!
//! The networks learn how far to trust the statistics, so they must meet them on text that the
//! statistics have not seen. Some runs of neighbouring samples are therefore held out while the
//! statistics are gathered. Only then are they counted too.

use indexmap::IndexMap;
use synz_coder::{Coder, hash};
use synz_grammar::Tree;
use synz_grammar::{Grammar, Spelling};
use synz_model::TreeModel;

use super::session::Session;
use crate::network::{Network, Rates};
use crate::text::{Dialect, Knowledge, Prior, Recipe, Tally, Vocabulary, is_word, magnitude};

/// The samples are cut into this many runs, and one run in `HELD_OUT` is held out.
const RUNS: usize = 40;
const HELD_OUT: usize = 4;
/// The networks learn from at most about this many bytes, going round at most `EPOCHS` times.
const LESSON_BYTES: usize = 12 << 20;
const EPOCHS: usize = 2;
/// The vocabulary has at most one part in this many of a prior's room.
const VOCABULARY_SHARE: usize = 6;

/// About the room that a prior has, which is known only once its networks are packed.
const LIKELY_ROOM: usize = 1_300_000;

pub struct Sample {
    pub text: Vec<u8>,
    pub tree: Tree,
}

/// Is told the bytes of each sample that has been worked through, and how many there are in all.
pub type Progress<'p> = &'p mut dyn FnMut(usize, usize);

/// One text to learn from, and what the model knows while it does.
#[derive(Clone, Copy)]
struct Lesson<'a> {
    grammar: &'a Grammar,
    sample: &'a Sample,
    known: &'a Known,
}

/// A prior without its networks.
struct Known {
    statistics: Vec<[u8; 2]>,
    words: Vec<u8>,
}

impl Known {
    fn nothing() -> Known {
        Known {
            statistics: Vec::new(),
            words: Vocabulary::to_bytes(Vec::new()),
        }
    }
}

/// The samples of one language, and what has been counted of them.
struct Course<'a> {
    grammar: &'a Grammar,
    /// Those that are counted first, and those that are held out.
    parts: [Vec<&'a Sample>; 2],
    tally: Tally,
    /// The model whose errors say which statistics are needed.
    counting: Vec<Network>,
}

impl<'a> Course<'a> {
    fn new(grammar: &'a Grammar, samples: &[&'a Sample], counting: Vec<Network>) -> Course<'a> {
        let mut parts = [Vec::new(), Vec::new()];
        for (index, &sample) in samples.iter().enumerate() {
            let run = index * RUNS.min(samples.len()) / samples.len();
            parts[usize::from(run % HELD_OUT == 1)].push(sample);
        }
        Course {
            grammar,
            parts: parts.map(shuffled),
            tally: Tally::new(bytes(samples)),
            counting,
        }
    }

    /// Counts one more part, and returns what is known from all so far.
    fn count(&mut self, part: usize, room: usize, progress: &mut dyn FnMut(usize)) -> Known {
        // One file's habits say nothing of the next, unless there is little else to go by.
        let files = if self.parts[0].len() < 12 { 1 } else { 2 };
        let words = vocabulary(
            self.grammar,
            &self.parts[..=part].concat(),
            files,
            room / VOCABULARY_SHARE,
        );
        let mut known = Known {
            words,
            statistics: Vec::new(),
        };
        for &sample in &self.parts[part] {
            self.tally.next_file();
            let lesson = Lesson {
                grammar: self.grammar,
                sample,
                known: &known,
            };
            let rates = Recipe::Best.ingredients().rates;
            lesson.study(
                Recipe::Best,
                &mut self.counting,
                rates,
                Some(&mut self.tally),
            );
            progress(sample.text.len());
        }
        known.statistics = self.tally.statistics((room - known.words.len()) / 2, files);
        known
    }

    /// The held-out samples, going round until there are about `most` bytes.
    fn curriculum(&self, most: usize) -> Vec<&'a Sample> {
        let mut taken = 0;
        let is_wanted = |sample: &&Sample| {
            taken += sample.text.len();
            taken < most + sample.text.len()
        };
        std::iter::repeat_n(&self.parts[1], EPOCHS)
            .flatten()
            .copied()
            .take_while(is_wanted)
            .collect()
    }
}

/// The bytes of a prior for `grammar`. Samples that are related, such as the files of one folder,
/// should be neighbours.
pub fn train(grammar: &Grammar, samples: &[Sample], progress: Progress) -> Vec<u8> {
    let base = |recipe| Prior::start(None, recipe).0.networks;
    let samples: Vec<_> = samples.iter().collect();
    let mut course = Course::new(grammar, &samples, base(Recipe::Best));
    let curriculum = course.curriculum(LESSON_BYTES);
    let total = bytes(&samples) + Recipe::ALL.len() * bytes(&curriculum);
    let progress = &mut |bytes| progress(bytes, total);

    let known = &course.count(0, LIKELY_ROOM, progress);
    let lessons: Vec<_> = curriculum
        .iter()
        .map(|sample| Lesson {
            grammar,
            sample,
            known,
        })
        .collect();
    let networks = Recipe::ALL.map(|recipe| teach(base(recipe), recipe, &lessons, progress));
    let known = course.count(1, Prior::room(&networks), progress);
    Prior::assemble(
        grammar.fingerprint(),
        &known.statistics,
        &known.words,
        &networks,
    )
}

/// The networks that all others start from, as a prior with nothing else in it. They take half
/// their lessons knowing nothing, for a language without a prior. They take the others with
/// statistics, so that a few files are enough to train one.
pub fn train_base(languages: &[(&Grammar, &[Sample])], progress: Progress) -> Vec<u8> {
    let untrained = |recipe: Recipe| recipe.sizes().map(Network::untrained).collect();
    let (mut courses, mut total) = (Vec::new(), 0);
    for &(grammar, samples) in languages {
        let stride = bytes(&samples.iter().collect::<Vec<_>>())
            .div_ceil(LESSON_BYTES)
            .max(1);
        let samples: Vec<_> = samples.iter().step_by(stride).collect();
        let course = Course::new(grammar, &samples, untrained(Recipe::Best));
        let curriculum = course.curriculum(LESSON_BYTES / 2);
        total += bytes(&course.parts[0]) + Recipe::ALL.len() * bytes(&curriculum);
        courses.push((course, curriculum));
    }
    let progress = &mut |bytes| progress(bytes, total);

    let count = |(mut course, curriculum): (Course<'_>, _)| {
        (course.count(0, LIKELY_ROOM, progress), curriculum)
    };
    let counted: Vec<(Known, Vec<&Sample>)> = courses.into_iter().map(count).collect();
    let (nothing, mut lessons) = (Known::nothing(), Vec::new());
    for (&(grammar, _), (known, curriculum)) in languages.iter().zip(&counted) {
        let states = [known, &nothing].into_iter().cycle();
        lessons.extend(curriculum.iter().zip(states).map(|(sample, known)| Lesson {
            grammar,
            sample,
            known,
        }));
    }
    let lessons = shuffled(lessons);
    let networks = Recipe::ALL.map(|recipe| teach(untrained(recipe), recipe, &lessons, progress));
    Prior::assemble(0, &nothing.statistics, &nothing.words, &networks)
}

/// Trains networks and packs them. The rates fall in a straight line, so the last lessons only polish.
fn teach(
    mut networks: Vec<Network>,
    recipe: Recipe,
    lessons: &[Lesson],
    progress: &mut dyn FnMut(usize),
) -> Vec<u8> {
    for (index, lesson) in lessons.iter().enumerate() {
        let falling =
            |first: usize| (first / 16 + first * (lessons.len() - index) / lessons.len()) as i32;
        let rates = Rates {
            input: falling(16_000),
            output: falling(4000),
            ..recipe.ingredients().rates
        };
        lesson.study(recipe, &mut networks, rates, None);
        progress(lesson.sample.text.len());
    }
    Prior::pack(&networks)
}

impl Lesson<'_> {
    /// Codes one sample as if it were a file on its own, but keeps what the networks learn.
    fn study(
        self,
        recipe: Recipe,
        networks: &mut Vec<Network>,
        rates: Rates,
        tally: Option<&mut Tally>,
    ) {
        let Lesson {
            grammar,
            sample,
            known: Known { statistics, words },
        } = self;
        let mut session = Session::new(recipe, TreeModel::Mix, sample.text.len());
        let engine = &mut session.model.symbols.engine;
        (engine.rates, engine.tally) = (rates, tally);
        let knowledge = Knowledge::new(std::mem::take(networks), statistics);
        let vocabulary = Vocabulary::from_bytes(words).unwrap_or_default();
        let language = session.add_dialect(Dialect::new(grammar, knowledge, vocabulary));
        session.encode(&mut Coder::encoder(), language, &sample.text, &sample.tree);
        *networks = session.languages.swap_remove(0).0.knowledge.networks;
    }
}

fn bytes(samples: &[&Sample]) -> usize {
    samples.iter().map(|sample| sample.text.len()).sum()
}

fn shuffled<T>(items: Vec<T>) -> Vec<T> {
    let mut numbered: Vec<_> = (0..).zip(items).collect();
    numbered.sort_by_key(|&(index, _)| hash(hash(index, 0), 0));
    numbered.into_iter().map(|(_, item)| item).collect()
}

/// The words that most of the samples have, of those in at least `files` of them.
fn vocabulary(grammar: &Grammar, samples: &[&Sample], files: u16, mut room: usize) -> Vec<u8> {
    // For each word: the samples that have it, and the last of them.
    let mut counts = IndexMap::<&[u8], (u32, usize)>::new();
    for (number, Sample { text, tree }) in (1..).zip(samples) {
        for token in tree.tokens.iter().chain(&tree.extras) {
            let word = &text[token.range()];
            if matches!(grammar.terminal(token.terminal).spelling, Spelling::Open(_))
                && is_word(word)
            {
                let (count, last) = counts.entry(word).or_default();
                *count += u32::from(std::mem::replace(last, number) != number);
            }
        }
    }
    counts.retain(|_, &mut (count, _)| count >= files.into());
    counts.sort_by(|_, (left, _), _, (right, _)| right.cmp(left));

    let words = counts.iter().map_while(|(&word, &(count, _))| {
        room = room.checked_sub(word.len() + Vocabulary::OVERHEAD)?;
        Some((word, magnitude(count) as u8))
    });
    Vocabulary::to_bytes(words.collect())
}
