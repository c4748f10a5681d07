//! Shows the mistakes of a grammar file with their lines and carets.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use crate::grammar::{Mistake, limits};

/// Why a grammar could not be loaded.
///
/// It displays as a report of several lines, with the file, the line and a caret for each mistake.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct GrammarError(String);

/// A grammar file.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub name: &'a str,
    pub text: &'a str,
}

impl Source<'_> {
    pub fn error(self, mistakes: &[Mistake]) -> GrammarError {
        GrammarError(self.render(Level::ERROR, mistakes))
    }

    pub fn warnings(self, mistakes: &[Mistake]) -> String {
        self.render(Level::WARNING, mistakes)
    }

    fn render(self, level: Level, mistakes: &[Mistake]) -> String {
        let shown = mistakes.iter().take(limits::MISTAKES);
        let mut reports: Vec<_> = shown
            .map(|mistake| self.render_one(&level, mistake))
            .collect();
        if mistakes.len() > reports.len() {
            reports.push(format!("and {} more", mistakes.len() - reports.len()));
        }
        reports.join("\n\n")
    }

    fn render_one(self, level: &Level, mistake: &Mistake) -> String {
        // Of a long alternative, the first line says enough.
        let span = mistake.span;
        let marked = self.text[span.range()].lines().next().unwrap_or_default();
        let snippet = Snippet::source(self.text)
            .path(self.name)
            .annotation(AnnotationKind::Primary.span(span.start..span.start + marked.len()));
        let notes = mistake.notes.iter().map(|note| Level::NOTE.message(note));
        let title = level.clone().primary_title(&mistake.message);
        Renderer::plain().render(&[title.element(snippet).elements(notes)])
    }
}
