//! Training priors: the built-in ones, and a user's on top of them.
//!
//! Statistics are counted while the model codes the samples, so that they hold what a text would not
//! have taught it anyway. Only what two groups of samples have in common is kept.

mod average;
mod lessons;
mod scores;
mod select;
mod tally;
mod trainer;

use synz_grammar::{Grammar, Tree};

use crate::engine::Statistics;
use crate::language::Language;
use crate::prior::{Prior, shared_statistics, shared_weights};
use crate::recipe::Recipe;
use crate::weights::Weights;
use lessons::{Lesson, scattered};
use tally::{SHARED, TableId, Tally};
use trainer::Trainer;

/// The most bytes of a user's statistics.
const LARGEST_USERS: usize = 4 << 20;
/// The most bytes of a file that is a lesson by itself.
pub const LONGEST_ALONE: usize = 30_000;
/// A user's samples are counted in at most this many groups.
const MOST_GROUPS: usize = 4096;

/// A text that is not empty, and a parse of it that [`fits`](synz_model::fits).
pub struct Sample {
    pub text: Vec<u8>,
    pub tree: Tree,
}

/// Is told the bytes of text that have just been worked through.
pub type Progress<'p> = &'p mut dyn FnMut(usize);

/// Statistics of the samples that `base` lacks, for [`Prior::with_users`]. Each sample is a group, so
/// there must be several.
pub fn for_user(
    grammar: &Grammar,
    base: &Prior,
    samples: &[Sample],
    progress: Progress,
) -> Vec<u8> {
    let language = Language::new(grammar, base.statistics());
    let mut tally = Tally::new(samples.iter().map(|sample| sample.text.len()).sum());
    let weights = shared_weights(Recipe::COUNTING);
    for samples in samples.chunks(samples.len().div_ceil(MOST_GROUPS).max(1)) {
        let lesson = Lesson {
            language: &language,
            samples,
        };
        lesson.study(
            Recipe::COUNTING,
            weights.clone(),
            shared_statistics(0),
            Trainer::counting(&mut tally, 1, false),
        );
        progress(lesson.bytes());
    }
    select::statistics(&tally, 1, LARGEST_USERS)
}

/// The material for one built-in language.
pub struct Material<'g> {
    pub grammar: &'g Grammar,
    /// Groups of samples, such as projects, whose statistics are counted.
    pub counted: Vec<Vec<Sample>>,
    /// Other groups, from which the weights learn how far the statistics can be trusted.
    pub held_out: Vec<Vec<Sample>>,
    /// The most bytes of its statistics.
    pub room: usize,
}

pub struct Tables {
    pub shared: Vec<u8>,
    /// For each language.
    pub languages: Vec<Vec<u8>>,
}

/// The built-in statistics, with at most `room` bytes of shared ones: without the groups that are held
/// out, for the weights to learn from, and then with them. There are under 256 languages.
pub fn tables(materials: &[Material], room: usize, progress: Progress) -> [Tables; 2] {
    let cold: Vec<_> = materials
        .iter()
        .map(|it| Language::new(it.grammar, [None; 2]))
        .collect();
    let lessons = |groups: for<'m> fn(&'m Material) -> &'m [Vec<Sample>]| {
        let mut lessons = Vec::new();
        for ((table, material), language) in (1..).zip(materials).zip(&cold) {
            let groups = groups(material).iter();
            lessons.extend(groups.map(|samples| (table, Lesson { language, samples })));
        }
        // In this order, no language has the advantage of being counted first.
        scattered(lessons, 0)
    };
    let rounds = [lessons(|it| &it.counted), lessons(|it| &it.held_out)];
    let first = rounds[0].iter().map(|(_, lesson)| lesson.first(20_000));
    let first: Vec<_> = first.take(150).collect();
    let weights = lessons::weights(Recipe::COUNTING, &first, Statistics::default(), &mut |_| ());

    let mut tally = Tally::new(rounds.iter().flatten().map(|(_, it)| it.bytes()).sum());
    rounds.map(|round| {
        for (table, lesson) in round {
            let trainer = Trainer::counting(&mut tally, table, true);
            lesson.study(
                Recipe::COUNTING,
                weights.clone(),
                Statistics::default(),
                trainer,
            );
            progress(lesson.bytes());
        }
        let languages = (1 as TableId..).zip(materials);
        Tables {
            shared: select::statistics(&tally, SHARED, room),
            languages: languages
                .map(|(table, it)| select::statistics(&tally, table, it.room))
                .collect(),
        }
    })
}

/// The weights of the recipe with this index, for these tables. About `bytes` of each group are coded,
/// together or file by file as the recipe will meet them.
pub fn weights(
    recipe: u8,
    materials: &[Material],
    tables: &Tables,
    bytes: usize,
    progress: Progress,
) -> Vec<u8> {
    let recipe = Recipe::ALL[usize::from(recipe)];
    learn(recipe, materials, tables, bytes, progress).to_bytes(recipe)
}

pub(crate) fn learn(
    recipe: Recipe,
    materials: &[Material],
    tables: &Tables,
    bytes: usize,
    progress: Progress,
) -> Weights {
    let languages: Vec<_> = (materials.iter().zip(&tables.languages))
        .map(|(it, own)| {
            [Statistics::from_bytes(own), None].map(|own| Language::new(it.grammar, [own, None]))
        })
        .collect();
    let (together, alone) = match recipe {
        Recipe::Default => (bytes, 0),
        Recipe::Small => (bytes / 8, bytes / 2),
        Recipe::Fast | Recipe::Best => (bytes / 2, bytes / 8),
    };
    let mut lessons = Vec::new();
    for (material, languages) in materials.iter().zip(&languages) {
        for samples in &material.held_out {
            // A fifth of the lessons do without the language's statistics, as a user's grammar must.
            let mut add = |samples| {
                let language = &languages[usize::from(lessons.len() % 5 == 0)];
                lessons.push(Lesson { language, samples });
            };
            let whole = Lesson {
                language: &languages[0],
                samples,
            };
            add(whole.first(together).samples);
            let mut room = alone;
            let alone = samples
                .chunks(1)
                .rev()
                .filter(|it| it[0].text.len() <= LONGEST_ALONE);
            alone
                .take_while(|it| {
                    room.checked_sub(it[0].text.len())
                        .map(|left| room = left)
                        .is_some()
                })
                .for_each(add);
        }
    }
    lessons::weights(
        recipe,
        &lessons,
        Statistics::from_bytes(&tables.shared).unwrap_or_default(),
        progress,
    )
}
