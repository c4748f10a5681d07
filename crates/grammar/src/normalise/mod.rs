//! From a file as it is written to its [`Definition`]: the passes, in order.

mod classes;
mod expand;
mod flatten;
mod inline;
mod lexicon;
mod lower;
mod nodes;
mod pattern;
mod precedence;
mod prune;

use super::read::ast::{ExternalLexer, File};
use super::{Definition, Mistake};

pub fn normalise(mut file: File) -> Result<Definition, Vec<Mistake>> {
    let alone = |mistake| vec![mistake];
    let mut warnings = std::mem::take(&mut file.warnings);
    if let Some(external) = &file.external {
        if file.blocks.is_empty() {
            return Err(vec![needs_lexer(external)]);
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
        directives: file.directives,
        warnings,
        span: file.span,
    })
}

fn needs_lexer(external: &ExternalLexer) -> Mistake {
    let example: String = (external.open_terminals.iter().take(12))
        .map(|terminal| format!("    r\"...\" => {terminal},\n"))
        .collect();
    let more = if external.open_terminals.len() > 12 {
        "    ...\n"
    } else {
        ""
    };
    Mistake::new(
        external.span,
        "this grammar needs an external lexer, which synz cannot run",
    )
    .note(format!(
        "add a `match` block in place of this `enum`, with a pattern for each terminal that is \
             not\nspelled as it is named, and skip rules for white space and comments:\n\
             match {{\n{example}{more}    r\"\\s+\" => {{ }},\n    _\n}}"
    ))
}
