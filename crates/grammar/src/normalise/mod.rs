//! From a file as it is written to its [`Definition`]: the passes, in order.

mod classes;
mod expand;
mod external;
mod flatten;
mod inline;
mod lexicon;
mod lower;
mod nodes;
mod pattern;
mod precedence;
mod prune;
mod regex;
mod unicode;

use super::read::ast::File;
use super::{Definition, Mistake};

pub fn normalise(mut file: File) -> Result<Definition, Vec<Mistake>> {
    let alone = |mistake| vec![mistake];
    let mut warnings = std::mem::take(&mut file.warnings);
    if let Some(external) = &file.external {
        if file.blocks.is_empty() {
            return Err(vec![external::needs_lexer(external)]);
        }
        let message = "this external lexer is ignored, and the `match` block used instead";
        warnings.push(Mistake::new(external.span, message));
    }

    file.rules = precedence::split_levels(file.rules).map_err(alone)?;
    let mut rules = expand::expand(&file)?;
    let lexicon = lexicon::collect(&file, &rules)?;
    prune::prune(&file, &mut rules, &mut warnings)?;
    flatten::flatten(&mut rules);
    let lowered = lower::lower(&rules, &lexicon).map_err(alone)?;
    let parsing = inline::inline(&rules, &lowered).map_err(alone)?;

    Ok(Definition {
        grammar: lowered.grammar,
        parsing,
        lexicon: lexicon.rules,
        unmatched: lexicon.unmatched,
        skipping: lexicon.skipping,
        directives: file.directives,
        warnings,
        span: file.span,
    })
}
