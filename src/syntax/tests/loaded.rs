//! The generated parsers against those that are built at run time.

use std::fs;
use std::path::Path;

use fastrand::Rng;

use crate::grammar::{self, generate::Generator};
use crate::syntax::{Language, builtins, encoding};

#[test]
fn built_in_grammars_give_equal_trees_when_loaded() {
    let rng = &mut Rng::with_seed(5);
    let project = Path::new(env!("CARGO_MANIFEST_DIR"));
    let samples = fs::read_dir(project.join("corpus")).unwrap();
    let folders = fs::read_dir(project.join("corpus/languages")).unwrap();
    let samples = samples.chain(folders.flat_map(|it| fs::read_dir(it.unwrap().path()).unwrap()));
    let corpus: Vec<_> = (samples.map(|entry| entry.unwrap().path()))
        .filter(|path| path.is_file())
        .map(|path| fs::read(path).unwrap())
        .collect();
    for generated in builtins() {
        let name = format!("{}.lalrpop", generated.name());
        let source = fs::read_to_string(project.join("grammars").join(&name)).unwrap();
        let checked = Language::check(&name, &source, None).unwrap();
        assert!(checked.warnings.is_empty(), "{}", checked.warnings);
        let loaded = checked.language;
        assert_eq!(loaded.grammar(), generated.grammar(), "{name}");

        let mut definition = grammar::read(&source).unwrap();
        let directives = grammar::interpret(&mut definition).unwrap();
        let generator = Generator::with_directives(&definition, &directives, rng);
        let sentences: Vec<_> = (0..300)
            .map(|size| generator.sentence(rng, size).text)
            .collect();
        // The generator breaks lines at random, which spoils most sentences where line ends count.
        for (texts, at_least) in [(&corpus, 1), (&sentences, 20)] {
            let mut clean = 0;
            for text in texts {
                let (text, _) = encoding::undo(text);
                let (ours, theirs) = (loaded.parse(&text), generated.parse(&text));
                // The two automata may notice an error in different states, and mend it differently.
                if ours.errors.is_empty() || theirs.errors.is_empty() {
                    assert!(ours == theirs, "{name}: {}", String::from_utf8_lossy(&text));
                    clean += 1;
                }
            }
            assert!(clean >= at_least, "{name}: {clean}");
        }
    }
}

#[test]
fn the_lambda_crate_has_the_built_in_grammar_of_terms() {
    let builtin = crate::syntax::builtin("lambda").unwrap();
    assert_eq!(crate::lambda::language().grammar(), builtin.grammar());
}
