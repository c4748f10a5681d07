//! What is wrong with a grammar file, and where.

use std::ops::Range;

/// A stretch of a grammar file, in bytes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

/// An error or a warning. Its texts may quote the file, control characters included.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Mistake {
    pub span: Span,
    pub message: String,
    /// Lines to show below the caret: an example, or what to do.
    pub notes: Vec<String>,
}

impl Mistake {
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Self {
            span,
            message: message.into(),
            notes: Vec::new(),
        }
    }

    /// The mistake of a grammar that needs more of `what` than the limit allows.
    pub fn beyond_limit(span: Span, limit: usize, what: &str) -> Self {
        Self::new(
            span,
            format!("the grammar grows beyond the limit of {limit} {what}"),
        )
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }
}
