//! Small inputs through the built-in languages. Every parse is checked for the tree's invariants.

mod advice;
mod braces;
mod closers;
mod contextual;
mod css;
mod directives;
mod html;
mod indentation;
mod json;
mod loaded;
mod markdown;
mod pascal;
mod python;
mod recovery;
mod samples;
mod tags;
mod xml;
mod yaml;

use std::path::Path;

use super::{Language, Parse, Token, builtin, detect};
use crate::grammar::{Spelling, Symbol};

/// A text, and how a language read it.
struct Read<'a> {
    language: &'a Language,
    text: &'a [u8],
    parse: Parse,
}

#[track_caller]
fn read<'a>(language: &'a Language, text: &'a (impl AsRef<[u8]> + ?Sized)) -> Read<'a> {
    let text = text.as_ref();
    let read = Read {
        language,
        text,
        parse: language.parse(text),
    };
    read.check_derivation();
    read.check_cover();
    read
}

fn language(name: &str) -> &'static Language {
    builtin(name).unwrap()
}

impl Read<'_> {
    #[track_caller]
    fn check_derivation(&self) {
        let (grammar, tree) = (self.language.grammar(), &self.parse.tree);
        let (mut productions, mut tokens) = (tree.productions.iter(), tree.tokens.iter());
        let mut pending = vec![Symbol::Nonterminal(grammar.start)];
        while let Some(symbol) = pending.pop() {
            match symbol {
                Symbol::Terminal(id) => assert_eq!(tokens.next().unwrap().terminal, id),
                Symbol::Nonterminal(id) => {
                    let production = grammar.production(*productions.next().unwrap());
                    assert_eq!(production.left, id);
                    pending.extend(production.right.iter().rev());
                }
            }
        }
        assert_eq!((productions.len(), tokens.len()), (0, 0));
    }

    /// Tokens and extras are in order, disjoint and rightly spelled, and leave only white space.
    #[track_caller]
    fn check_cover(&self) {
        let tree = &self.parse.tree;
        let mut end = 0;
        for token in &tree.tokens {
            assert!(token.start == end || (token.start > end && !token.is_missing()));
            end = token.end;
        }
        assert!(tree.extras.is_sorted_by_key(|extra| extra.start));
        let present = tree.tokens.iter().filter(|token| !token.is_missing());
        let mut all: Vec<_> = present.chain(&tree.extras).collect();
        all.sort_by_key(|token| token.start);
        let is_blank = |gap| {
            (String::from_utf8_lossy(gap).chars()).all(|it| it.is_whitespace() || it == '\x1e')
        };
        let mut end = 0;
        for token in all {
            assert!(is_blank(&self.text[end..token.start as usize]));
            let text = &self.text[token.range()];
            match &self.language.grammar().terminal(token.terminal).spelling {
                Spelling::Fixed(spelling) => assert_eq!(text, spelling),
                Spelling::CaseBlind(spelling) => assert_eq!(&text.to_ascii_lowercase(), spelling),
                Spelling::Open(_) => assert!(!text.is_empty()),
            }
            end = token.end as usize;
        }
        assert!(is_blank(&self.text[end..]));
        assert!(self.parse.recovered_tokens <= self.parse.tokens);
    }

    #[track_caller]
    fn clean(self) -> Self {
        let errors = self.errors();
        assert!(
            errors.is_empty(),
            "{errors:?} in {}",
            self.text.escape_ascii()
        );
        self
    }

    fn errors(&self) -> Vec<String> {
        let errors = self.parse.errors.iter();
        errors
            .map(|error| error.message(self.language.grammar(), self.text))
            .collect()
    }

    fn text_of(&self, token: &Token) -> String {
        String::from_utf8_lossy(&self.text[token.range()]).into_owned()
    }

    /// The texts of the derivation's tokens of one terminal.
    fn all(&self, terminal: &str) -> Vec<String> {
        let (grammar, tokens) = (self.language.grammar(), self.parse.tree.tokens.iter());
        let own = tokens.filter(|token| grammar.terminal(token.terminal).name == terminal);
        own.map(|token| self.text_of(token)).collect()
    }

    fn extras(&self) -> Vec<String> {
        let extras = self.parse.tree.extras.iter();
        extras.map(|token| self.text_of(token)).collect()
    }

    /// The tokens, with each node of the rule in angle brackets.
    fn outline(&self, rule: &str) -> String {
        let (grammar, tree) = (self.language.grammar(), &self.parse.tree);
        let (mut productions, mut tokens) = (tree.productions.iter(), tree.tokens.iter());
        let mut pending = vec![Some(Symbol::Nonterminal(grammar.start))];
        let mut words = Vec::new();
        while let Some(symbol) = pending.pop() {
            match symbol {
                None => words.push("⟩".to_owned()),
                Some(Symbol::Terminal(_)) => words.push(self.text_of(tokens.next().unwrap())),
                Some(Symbol::Nonterminal(id)) => {
                    if grammar.nonterminal(id).name == rule {
                        words.push("⟨".to_owned());
                        pending.push(None);
                    }
                    let production = grammar.production(*productions.next().unwrap());
                    pending.extend(production.right.iter().rev().copied().map(Some));
                }
            }
        }
        words.join(" ").replace("⟨ ", "⟨").replace(" ⟩", "⟩")
    }

    /// How many nodes the rule has.
    fn count(&self, rule: &str) -> usize {
        let (grammar, productions) = (self.language.grammar(), self.parse.tree.productions.iter());
        let lefts = productions.map(|&id| grammar.nonterminal(grammar.production(id).left));
        lefts.filter(|left| left.name == rule).count()
    }
}

/// Reads texts made of random pieces, for the sake of the checks that [`read`] makes.
fn read_jumbles(language: &Language, pieces: &[&str]) {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let count = random.usize(..60);
        let text: String = (0..count)
            .map(|_| pieces[random.usize(..pieces.len())])
            .collect();
        read(language, &text);
    }
}

#[test]
fn plain_text_is_whole_lines_and_no_layout() {
    let read = read(language("text"), b"  one \n\n\n\xff\rtwo").clean();
    assert_eq!(read.all("Line"), ["  one \n", "\n", "\n", "\u{fffd}\rtwo"]);
}

#[test]
fn the_ending_decides_before_the_content() {
    let name = |file: &str, text: &str| detect(Some(Path::new(file)), text.as_bytes()).name();
    assert_eq!(name("a.b/UNIT1.PAS", "<a/>"), "pascal");
    assert_eq!(name("queens.p", ""), "pascal");
    assert_eq!(name("icon.svg", ""), "xml");
    assert_eq!(name("notes.txt", "unit A;"), "text");
    assert_eq!(name("a.pas/notes", "unit tests are good"), "text");
}

#[test]
fn the_content_decides_where_the_ending_does_not() {
    for (text, name) in [
        (&b"{ caf\xe9 }\n(* b *) // c\nUNIT Some.Name;"[..], "pascal"),
        (b"program p(input, output);", "pascal"),
        (b"{$mode objfpc}", "pascal"),
        (b"\n<?xml version='1.0'?>", "xml"),
        (b"<!-- a -->", "xml"),
        (b"<a:b>", "xml"),
        (b"package A.B;\nrequires rtl;", "pascal"),
        (b"package A;\n{$R *.res}", "pascal"),
        (b"// a\n/* b */ {\n // c\n \"d\": 1}", "json"),
        (b"\x1e{\"a\":1}\n", "json"),
        (b"\x1e1\n\x1e2\n", "json"),
        (b"#!/usr/bin/env python3\n", "python"),
        (b"# a\n\"\"\"b\"\"\"\nfrom c import d", "python"),
        (b"<!-- a -->\n<!DOCTYPE html>", "html"),
        (b"/* a */\nbody {\n  margin: 0", "css"),
        (b"# A\n\nIt is a title.", "markdown"),
        (b"---\na: b\n---\n\n# C\n\n", "markdown"),
        (b"# a\nb:\n  c: d", "yaml"),
        (b"<<<<<<< ours", "text"),
        (b"program notes for the evening", "text"),
        (b"", "text"),
    ] {
        assert_eq!(detect(None, text).name(), name, "{}", text.escape_ascii());
    }
}
