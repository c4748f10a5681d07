//! Trains the built-in priors of format 2 from the material that `tools/training.py` lays out.
//! `tools/train-priors` runs both. The same material and options give the same bytes.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{fs, io, thread};

use clap::{Parser, ValueEnum};
use synz::internal::{Language, builtin, undo};
use synz_model2::train::{self, Material, Sample, Tables};
use synz_priors2_languages::LANGUAGES;

/// The files of the recipes' weights, in the order of their indices.
const RECIPES: [&str; 4] = ["fast", "default", "best", "small"];
/// A file that overruns its project's share is cut, but to no less than this.
const SHORTEST_CUT: usize = 30_000;

/// Sizes are in kB.
#[derive(Parser)]
struct Arguments {
    /// The folder that holds train/GRAMMAR/PROJECT/ and tune/GRAMMAR/PROJECT/
    material: PathBuf,

    /// The project whose crates/ take the result
    #[arg(long, default_value = env!("CARGO_MANIFEST_DIR"))]
    project: PathBuf,

    /// Train only this, and take the rest as it is
    #[arg(long)]
    only: Option<Stage>,

    /// The recipes whose weights are trained
    #[arg(long, value_delimiter = ',', value_parser = RECIPES, default_values = RECIPES)]
    recipes: Vec<String>,

    /// The room for the shared statistics
    #[arg(long, default_value_t = 6700)]
    shared_room: usize,

    /// The room for each language's statistics, as SIZE,GRAMMAR=SIZE,...
    #[arg(long, default_value = "300,pascal=1800,xml=600", value_parser = Sizes::read)]
    room: Sizes,

    /// How much of each language is counted, likewise
    #[arg(long, default_value = "40000", value_parser = Sizes::read)]
    counted: Sizes,

    /// How many of each language's projects the weights learn from
    #[arg(long, default_value_t = 7)]
    held_out: usize,

    /// How many of the first in tune/ are left for measuring
    #[arg(long, default_value_t = 0)]
    spared: usize,

    /// How much of each such project they learn from
    #[arg(long, default_value_t = 1000)]
    lesson: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Stage {
    Tables,
    Weights,
}

/// Bytes for most languages, and for the exceptions.
#[derive(Clone)]
struct Sizes(usize, Vec<(String, usize)>);

impl Sizes {
    fn read(text: &str) -> Result<Sizes, &'static str> {
        let bytes = |text: &str| text.parse::<usize>().ok()?.checked_mul(1000);
        let exception = |text: &str| {
            let (name, size) = text.split_once('=')?;
            Some((builtin(name)?.name().to_owned(), bytes(size)?))
        };
        let mut parts = text.split(',');
        let usual = parts.next().and_then(bytes);
        let sizes = usual.zip(parts.map(exception).collect());
        let (usual, exceptions) = sizes.ok_or("expected sizes such as 500,text=900")?;
        Ok(Sizes(usual, exceptions))
    }

    fn of(&self, name: &str) -> usize {
        let exception = self.1.iter().find(|(its, _)| its == name);
        exception.map_or(self.0, |&(_, size)| size)
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = &Arguments::parse();
    let shared = arguments.project.join("crates/priors2/priors");
    let own = arguments.project.join("crates/priors2-languages/priors");
    // The statistics that the weights learn from, which lack the projects in tune/.
    let blind = arguments.material.join("statistics");
    let materials = &arguments.materials()?;

    if arguments.only != Some(Stage::Weights) {
        fs::create_dir_all(&blind)?;
        let tables = train::tables(materials, arguments.shared_room * 1000, &mut |_| ());
        for (files, tables) in [cells(&blind, &blind), cells(&own, &shared)]
            .iter()
            .zip(tables)
        {
            for (file, bytes) in files
                .iter()
                .zip(tables.languages.iter().chain([&tables.shared]))
            {
                save(file, bytes)?;
            }
        }
    }
    if arguments.only == Some(Stage::Tables) {
        return Ok(());
    }
    let languages = cells(&blind, &blind)
        .into_iter()
        .map(|file| fs::read(&file).map_err(|error| named(&file, error)));
    let mut languages = languages.collect::<io::Result<Vec<_>>>()?;
    let tables = &Tables {
        shared: languages.pop().unwrap_or_default(),
        languages,
    };
    let recipes = (0..)
        .zip(RECIPES)
        .filter(|(_, name)| arguments.recipes.iter().any(|it| it == name));
    Ok(thread::scope(|scope| {
        let start = |(recipe, name)| {
            let file = shared.join(format!("{name}.weights"));
            let bytes = arguments.lesson * 1000;
            scope.spawn(move || {
                save(
                    &file,
                    &train::weights(recipe, materials, tables, bytes, &mut |_| ()),
                )
            })
        };
        let mut threads = Vec::from_iter(recipes.map(start)).into_iter();
        threads.try_for_each(|thread| thread.join().expect("training has failed"))
    })?)
}

/// The files of the languages' statistics, and then of the shared ones.
fn cells(own: &Path, shared: &Path) -> Vec<PathBuf> {
    let own = LANGUAGES
        .iter()
        .map(|(name, _)| own.join(format!("{name}.cells")));
    own.chain([shared.join("shared.cells")]).collect()
}

impl Arguments {
    /// In the order of [`LANGUAGES`].
    fn materials(&self) -> Result<Vec<Material<'static>>, Box<dyn Error>> {
        let material = |&(name, _): &(&str, _)| {
            let language = builtin(name).ok_or(format!("no grammar is named {name}"))?;
            let counted = match self.only {
                Some(Stage::Weights) => Vec::new(),
                _ => self.counted(language)?,
            };
            let held_out = self.held_out(language)?;
            let (count, bytes) = (counted.iter().chain(&held_out))
                .fold((0, 0), |(count, sum), it| (count + 1, sum + bytes(it)));
            eprintln!("{name}: {bytes} bytes of {count} projects");
            Ok(Material {
                grammar: language.grammar(),
                counted,
                held_out,
                room: self.room.of(name),
            })
        };
        LANGUAGES.iter().map(material).collect()
    }

    fn counted(&self, language: &Language) -> io::Result<Vec<Vec<Sample>>> {
        let (mut groups, mut left) = (Vec::new(), self.counted.of(language.name()));
        for project in scattered(entries(&self.material.join("train").join(language.name()))?) {
            if left == 0 {
                break;
            }
            let samples = load(language, &files(&project)?, usize::MAX, usize::MAX)?;
            left = left.saturating_sub(bytes(&samples));
            groups.push(samples);
        }
        Ok(groups)
    }

    /// Each group starts with neighbours, to be coded together, and ends with files from anywhere in
    /// the project, to be coded alone.
    fn held_out(&self, language: &Language) -> io::Result<Vec<Vec<Sample>>> {
        let projects = entries(&self.material.join("tune").join(language.name()))?;
        let group = |project: &PathBuf| {
            let (files, lesson) = (files(project)?, self.lesson * 1000);
            let mut samples = load(language, &files, lesson, usize::MAX)?;
            samples.extend(load(
                language,
                &scattered(files),
                lesson / 2,
                train::LONGEST_ALONE,
            )?);
            Ok(samples)
        };
        let chosen = projects.iter().skip(self.spared).take(self.held_out);
        chosen.map(group).collect()
    }
}

/// About `total` bytes of these files, with at most `each` of any one.
fn load(
    language: &Language,
    files: &[PathBuf],
    total: usize,
    each: usize,
) -> io::Result<Vec<Sample>> {
    let (mut samples, mut left) = (Vec::new(), total);
    for file in files {
        if left == 0 {
            break;
        }
        let mut text = undo(&fs::read(file)?).0.into_owned();
        let most = each.min(left.max(SHORTEST_CUT));
        if text.len() > most {
            let line_end = text[..most].iter().rposition(|&byte| byte == b'\n');
            text.truncate(line_end.map_or(most, |end| end + 1));
        }
        let tree = language.parse(&text).tree;
        if !text.is_empty() && synz_model::fits(&tree, text.len()) {
            left = left.saturating_sub(text.len());
            samples.push(Sample { text, tree });
        }
    }
    Ok(samples)
}

fn bytes(samples: &[Sample]) -> usize {
    samples.iter().map(|sample| sample.text.len()).sum()
}

fn named(path: &Path, error: io::Error) -> io::Error {
    io::Error::other(format!("{}: {error}", path.display()))
}

/// In the order of their names.
fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let paths = fs::read_dir(folder)
        .map_err(|error| named(folder, error))?
        .map(|entry| Ok(entry?.path()));
    let mut paths = paths.collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

fn files(path: &Path) -> io::Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.into()]);
    }
    let nested = entries(path)?.into_iter().map(|entry| files(&entry));
    Ok(nested.collect::<io::Result<Vec<_>>>()?.concat())
}

/// In an order that only their last names decide.
fn scattered(mut paths: Vec<PathBuf>) -> Vec<PathBuf> {
    paths.sort_by_cached_key(|path| {
        path.file_name()
            .map(|it| crc32fast::hash(it.as_encoded_bytes()))
    });
    paths
}

fn save(file: &Path, bytes: &[u8]) -> io::Result<()> {
    eprintln!("{}: {} bytes", file.display(), bytes.len());
    fs::write(file, bytes)
}
