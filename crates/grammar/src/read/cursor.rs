//! The words and marks of a grammar file, and the skipping of its comments and its Rust.

use super::lexemes::{block_len, character_len, raw_hashes, unescape, word_len};
use crate::{Argument, Atom, Directive, Mistake, Span, limits};

pub type Result<T> = std::result::Result<T, Mistake>;

/// A place in the file. Between calls it rests on something other than white space or a comment.
pub struct Cursor<'a> {
    source: &'a str,
    at: usize,
    /// Where the last thing taken ends.
    taken: usize,
    pub directives: Vec<Directive>,
    pub warnings: Vec<Mistake>,
}

impl<'a> Cursor<'a> {
    pub fn new(source: &'a str) -> Result<Self> {
        let at = source.len() - source.trim_start_matches('\u{feff}').len();
        let mut cursor = Self::within(source, at);
        cursor.skip_trivia()?;
        Ok(cursor)
    }

    fn within(source: &'a str, at: usize) -> Self {
        Self {
            source,
            at,
            taken: at,
            directives: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// A copy to look ahead with.
    pub fn fork(&self) -> Self {
        Self::within(self.source, self.at)
    }

    pub fn rest(&self) -> &'a str {
        &self.source[self.at..]
    }

    pub fn offset(&self) -> usize {
        self.at
    }

    /// From `start` to the end of the last thing taken.
    pub fn since(&self, start: usize) -> Span {
        Span {
            start,
            end: self.taken.max(start),
        }
    }

    fn next(&self, len: usize) -> Span {
        Span {
            start: self.at,
            end: self.at + len,
        }
    }

    fn take(&mut self, len: usize) -> Result<()> {
        self.at += len;
        self.taken = self.at;
        self.skip_trivia()
    }

    pub fn sees(&self, mark: &str) -> bool {
        self.rest().starts_with(mark)
    }

    /// Whether the last thing taken ends with `mark`.
    pub fn follows(&self, mark: &str) -> bool {
        self.source[..self.taken].ends_with(mark)
    }

    pub fn eat(&mut self, mark: &str) -> Result<bool> {
        let found = self.sees(mark);
        if found {
            self.take(mark.len())?;
        }
        Ok(found)
    }

    pub fn expect(&mut self, mark: &str) -> Result<()> {
        if self.eat(mark)? {
            Ok(())
        } else {
            Err(self.expected(&format!("`{mark}`")))
        }
    }

    pub fn expected(&self, what: &str) -> Mistake {
        let Some(first) = self.rest().chars().next() else {
            let end = Span {
                start: self.taken,
                end: self.taken,
            };
            return Mistake::new(end, format!("expected {what}, but the file ends"));
        };
        let found = self.peek_word().unwrap_or(&self.rest()[..first.len_utf8()]);
        let shown: String = found.chars().take(40).collect();
        Mistake::new(
            self.next(found.len()),
            format!("expected {what}, found `{shown}`"),
        )
    }

    pub fn peek_word(&self) -> Option<&'a str> {
        let rest = self.rest();
        let bare = rest.strip_prefix("r#").unwrap_or(rest);
        let is_word = bare.starts_with(|c: char| c.is_alphabetic() || c == '_');
        (is_word && raw_hashes(rest).is_none())
            .then(|| &rest[..rest.len() - bare.len() + word_len(bare)])
    }

    pub fn keyword(&mut self, word: &str) -> Result<bool> {
        Ok(self.peek_word() == Some(word) && self.eat(word)?)
    }

    /// Whether a macro's name comes next: a word with `<` directly after it.
    pub fn sees_call(&self) -> bool {
        self.peek_word()
            .is_some_and(|word| self.rest()[word.len()..].starts_with('<'))
    }

    /// A word, or any text between backquotes.
    pub fn name(&mut self) -> Result<Option<String>> {
        let (name, len) = if let Some(word) = self.peek_word() {
            (word, word.len())
        } else if let Some(quoted) = self.rest().strip_prefix('`') {
            let len = quoted.find('`').ok_or_else(|| self.unclosed("name", 1))?;
            (&quoted[..len], len + 2)
        } else {
            return Ok(None);
        };
        self.check_length(name, len)?;
        self.take(len)?;
        Ok(Some(name.to_owned()))
    }

    pub fn string(&mut self) -> Result<String> {
        if self.sees("\"")
            && let Some(Atom::Literal(text)) = self.atom()?
        {
            return Ok(text);
        }
        Err(self.expected("a string"))
    }

    pub fn atom(&mut self) -> Result<Option<Atom>> {
        let Some((atom, len)) = self.peek_quoted()? else {
            return Ok(self.name()?.map(Atom::Word));
        };
        self.take(len)?;
        Ok(Some(atom))
    }

    fn peek_quoted(&self) -> Result<Option<(Atom, usize)>> {
        let rest = self.rest();
        if let Some(hashes) = raw_hashes(rest) {
            let len = self.raw_len(hashes)?;
            Ok(Some((
                Atom::Regex(rest[2 + hashes..len - 1 - hashes].to_owned()),
                len,
            )))
        } else if rest.starts_with('"') {
            let len = self.string_len()?;
            let text = unescape(&rest[1..len - 1], self.at + 1)?;
            self.check_length(&text, len)?;
            Ok(Some((Atom::Literal(text), len)))
        } else {
            Ok(None)
        }
    }

    fn check_length(&self, text: &str, len: usize) -> Result<()> {
        if text.len() <= limits::TEXT_BYTES {
            return Ok(());
        }
        let message = format!(
            "a name or literal is limited to {} bytes",
            limits::TEXT_BYTES
        );
        Err(Mistake::new(self.next(len), message))
    }

    fn unclosed(&self, what: &str, opener_len: usize) -> Mistake {
        Mistake::new(
            self.next(opener_len),
            format!("this {what} is never closed"),
        )
    }

    fn string_len(&self) -> Result<usize> {
        let mut bytes = self.rest().bytes().enumerate().skip(1);
        while let Some((index, byte)) = bytes.next() {
            match byte {
                b'"' => return Ok(index + 1),
                b'\\' => drop(bytes.next()),
                _ => {}
            }
        }
        Err(self.unclosed("string", 1))
    }

    fn raw_len(&self, hashes: usize) -> Result<usize> {
        let opener = 2 + hashes;
        let closer = format!("\"{}", "#".repeat(hashes));
        let body = self.rest()[opener..].find(&closer);
        Ok(opener + body.ok_or_else(|| self.unclosed("string", opener))? + closer.len())
    }

    /// Skips Rust up to a closing bracket that it did not open, or one of `ends` outside brackets.
    pub fn skip_rust(&mut self, ends: &str) -> Result<()> {
        let mut open = Vec::new();
        while let Some(first) = self.rest().chars().next() {
            let rest = self.rest();
            let len = match first {
                _ if open.is_empty() && ends.contains(first) => return Ok(()),
                '(' | '[' | '{' => {
                    open.push(self.next(1));
                    1
                }
                ')' | ']' | '}' if open.pop().is_none() => return Ok(()),
                '"' => self.string_len()?,
                '\'' => character_len(rest),
                'b' | 'c' if raw_hashes(&rest[1..]).is_some() => 1,
                _ => match raw_hashes(rest) {
                    Some(hashes) => self.raw_len(hashes)?,
                    None => word_len(rest).max(first.len_utf8()),
                },
            };
            self.take(len)?;
        }
        open.pop().map_or(Ok(()), |span| {
            Err(Mistake::new(span, "this bracket is never closed"))
        })
    }

    fn skip_trivia(&mut self) -> Result<()> {
        loop {
            self.skip_space();
            if self.sees("//") {
                let len = self.rest().find('\n').unwrap_or(self.rest().len());
                self.line_comment(len)?;
                self.at += len;
            } else if self.sees("/*") {
                self.at += block_len(self.rest()).ok_or_else(|| self.unclosed("comment", 2))?;
            } else {
                return Ok(());
            }
        }
    }

    fn skip_space(&mut self) {
        self.at = self.source.len() - self.rest().trim_start().len();
    }

    fn line_comment(&mut self, len: usize) -> Result<()> {
        let Some(text) = self.rest()[..len].strip_prefix("//@") else {
            return Ok(());
        };
        // Without the space it may well be an ordinary comment: `//@L ...`, `//@todo`.
        if text.starts_with(char::is_whitespace) {
            let mut line = Self::within(&self.source[..self.at + len], self.at + 3);
            let mut arguments = line.arguments()?.into_iter();
            let Some(Argument {
                atom: Atom::Word(word),
                span,
            }) = arguments.next()
            else {
                return Err(Mistake::new(self.next(3), "a directive starts with a word"));
            };
            self.directives.push(Directive {
                word,
                span,
                arguments: arguments.collect(),
            });
        } else if text.starts_with(char::is_lowercase) {
            let warning = Mistake::new(self.next(3), "this comment is not read as a directive");
            self.warnings
                .push(warning.note("a directive has a space after `//@`"));
        }
        Ok(())
    }

    fn arguments(&mut self) -> Result<Vec<Argument>> {
        let mut arguments = Vec::new();
        loop {
            self.skip_space();
            let Some(word) = self
                .rest()
                .split_whitespace()
                .next()
                .filter(|&word| word != "//")
            else {
                return Ok(arguments);
            };
            let quoted = self.peek_quoted()?;
            let (atom, len) = quoted.unwrap_or_else(|| (Atom::Word(word.to_owned()), word.len()));
            arguments.push(Argument {
                atom,
                span: self.next(len),
            });
            self.at += len;
        }
    }
}
