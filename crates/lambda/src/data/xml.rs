//! The element structure of an XML document. All else is skipped, but the tags must nest.

use super::PlainTree;
use crate::print::Spelled;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {problem}")]
pub struct XmlError {
    line: usize,
    problem: String,
}

pub(super) fn is_name(name: &[u8]) -> bool {
    name.first()
        .is_some_and(|first| !b"-.0123456789".contains(first))
        && name.iter().all(|&byte| is_name_byte(byte))
}

fn is_name_byte(byte: u8) -> bool {
    super::is_word_byte(byte) || b":-.".contains(&byte)
}

struct Element<'a> {
    name: &'a [u8],
    has_children: bool,
    has_sibling: bool,
}

/// Whether a tag opens an element, its name, and whether it closes one.
type Tag<'a> = (bool, &'a [u8], bool);

struct Scanner<'a> {
    text: &'a [u8],
    at: usize,
    /// Where the markup that is being read began.
    start: usize,
}

impl<'a> Scanner<'a> {
    fn fail(&self, problem: impl Into<String>) -> XmlError {
        XmlError {
            line: self.text[..self.start].split(|&byte| byte == b'\n').count(),
            problem: problem.into(),
        }
    }

    fn take(&mut self, prefix: &str) -> bool {
        let found = self.text[self.at..].starts_with(prefix.as_bytes());
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    fn skip_past(&mut self, end: &[u8]) -> Option<()> {
        let mut windows = self.text[self.at..].windows(end.len());
        self.at += windows.position(|window| window == end)? + end.len();
        Some(())
    }

    /// Skips to the first of `ends` outside quotes.
    fn skip_tag(&mut self, ends: &[u8]) -> Option<()> {
        loop {
            let byte = *self.text.get(self.at)?;
            self.at += 1;
            match byte {
                b'"' | b'\'' => self.skip_past(&[byte])?,
                b'<' => return None,
                _ if ends.contains(&byte) => return Some(()),
                _ => {}
            }
        }
    }

    /// The next start or end tag.
    fn next_tag(&mut self) -> Result<Option<Tag<'a>>, XmlError> {
        while self.skip_past(b"<").is_some() {
            self.start = self.at;
            let skipped = if self.take("!--") {
                self.skip_past(b"-->")
            } else if self.take("![CDATA[") {
                self.skip_past(b"]]>")
            } else if self.take("?") {
                self.skip_past(b"?>")
            } else if self.take("!") {
                // The declarations of an internal subset are then skipped one by one.
                self.skip_tag(b"[>")
            } else {
                let opens = !self.take("/");
                let rest = &self.text[self.at..];
                let name = &rest[..rest.iter().take_while(|&&byte| is_name_byte(byte)).count()];
                if !is_name(name) {
                    return Err(self.fail("`<` is not followed by a name"));
                }
                let ended = self.skip_tag(b">");
                ended.ok_or_else(|| self.fail("this tag does not end"))?;
                return Ok(Some((
                    opens,
                    name,
                    !opens || self.text[self.at - 2] == b'/',
                )));
            };
            skipped.ok_or_else(|| self.fail("this comment or declaration does not end"))?;
        }
        Ok(None)
    }
}

impl PlainTree {
    /// A document's elements, as a binary tree of first child and next sibling.
    pub fn from_xml(text: &[u8]) -> Result<Self, XmlError> {
        let (at, start) = (0, 0);
        let mut scanner = Scanner { text, at, start };
        let mut elements: Vec<Element> = Vec::new();
        let mut open: Vec<usize> = Vec::new();
        let mut just_closed: Option<usize> = None;
        while let Some((opens, name, closes)) = scanner.next_tag()? {
            if opens {
                match (just_closed.take(), open.last()) {
                    (Some(elder), _) => elements[elder].has_sibling = true,
                    (None, Some(&parent)) => elements[parent].has_children = true,
                    (None, None) => {}
                }
                open.push(elements.len());
                elements.push(Element {
                    name,
                    has_children: false,
                    has_sibling: false,
                });
            }
            if closes {
                just_closed = open.pop();
                let Some(expected) = just_closed.map(|index| elements[index].name) else {
                    return Err(scanner.fail(format!("{} ends but is not open", Spelled(name))));
                };
                if expected != name {
                    let (name, expected) = (Spelled(name), Spelled(expected));
                    return Err(scanner.fail(format!("{name} ends while {expected} is open")));
                }
            }
        }
        if let Some(&index) = open.last() {
            let name = Spelled(elements[index].name);
            return Err(scanner.fail(format!("the document ends while {name} is open")));
        }
        if elements.is_empty() {
            return Err(scanner.fail("there is no XML element"));
        }
        let (mut tree, mut name) = (PlainTree::default(), Vec::new());
        for element in elements {
            name.clear();
            name.extend(element.has_children.then_some(b'\''));
            name.extend(element.name);
            name.extend(element.has_sibling.then_some(b'\''));
            tree.push(&name, (name.len() - element.name.len()) as u32);
        }
        Ok(tree)
    }
}
