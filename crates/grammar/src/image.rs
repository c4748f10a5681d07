//! The bytes in which `build.rs` hands a [`Compiled`] language to the program. They cost the Rust
//! compiler no time, and a process little. They never leave the binary, so nothing is checked.

use std::borrow::Cow;
use std::ops::Range;

use super::compiled::{Compiled, Reduction, Start, Tables};
use crate::{
    Anchor, Class, Column, Conditional, Contextual, Delimited, Effect, Grammar, Indentation, Jump,
    Keyword, Lexing, Nesting, Nonterminal, NonterminalId, Omission, Opening, Outcome, Part,
    Production, ProductionId, Readings, Role, Rule, Shape, Spelling, Step, Stretch, Symbol, Tags,
    Terminal, TerminalId,
};

pub trait Image {
    fn put(&self, image: &mut Vec<u8>);

    fn take(image: &mut &'static [u8]) -> Self;
}

macro_rules! numbers {
    ($($number:ty),*) => {$(
        impl Image for $number {
            fn put(&self, image: &mut Vec<u8>) {
                image.extend(self.to_le_bytes());
            }

            fn take(image: &mut &'static [u8]) -> Self {
                let (bytes, rest) = image.split_first_chunk().expect("the image is whole");
                *image = rest;
                Self::from_le_bytes(*bytes)
            }
        }
    )*};
}

macro_rules! structs {
    ($($name:ty { $($field:tt),* })*) => {$(
        impl Image for $name {
            fn put(&self, image: &mut Vec<u8>) {
                $(self.$field.put(image);)*
            }

            fn take(image: &mut &'static [u8]) -> Self {
                Self { $($field: Image::take(image)),* }
            }
        }
    )*};
}

macro_rules! enums {
    ($($name:ty { $($tag:literal $variant:ident $(($value:ident))?),* })*) => {$(
        impl Image for $name {
            fn put(&self, image: &mut Vec<u8>) {
                match self {
                    $(Self::$variant $(($value))? => {
                        image.push($tag);
                        $($value.put(image);)?
                    })*
                }
            }

            fn take(image: &mut &'static [u8]) -> Self {
                match u8::take(image) {
                    $($tag => {
                        $(let $value = Image::take(image);)?
                        Self::$variant $(($value))?
                    })*
                    _ => unreachable!("`put` writes no other tag"),
                }
            }
        }
    )*};
}

numbers!(u8, u16, u32);

structs! {
    Compiled { grammar, lexing, readings, reductions, starts, tables }
    Grammar { terminals, nonterminals, productions, start, has_header }
    Terminal { name, spelling, role }
    Nonterminal { name, shape, column, productions }
    Production { left, right }
    TerminalId { 0 }
    NonterminalId { 0 }
    ProductionId { 0 }
    Range<u16> { start, end }
    Lexing { modes, rules, word, keywords, unmatched, delimited, starts, contextual, openings, indentation, tags }
    Contextual { list, modes, firsts }
    Opening { opener, tag, closer, anchor, case_blind, stretch, by_line, after }
    Indentation { levels, newline, effects }
    Tags { start, end, unclosed, stray, self_closing, omissions }
    Omission { ended, before, shields }
    Delimited { terminal, opener, closer }
    Rule { outcome, jump, nesting, trailing, unreserves }
    Nesting { opener, closer, optional }
    Keyword { text, case_blind, rule, modes }
    Readings { soft, implied, guesses, wildcard, conditional }
    Conditional { open, otherwise, close }
    Reduction { left, right, template }
    Start { state, nonterminal, choice }
    Tables { terminals, width, cells }
}

enums! {
    Spelling { 0 Fixed(text), 1 CaseBlind(text), 2 Open(class) }
    Class { 0 Name, 1 Number, 2 String, 3 Prose }
    Role { 0 Plain, 1 Label, 2 Hint, 3 Echo }
    Shape { 0 Rule, 1 Helper, 2 Loop }
    Column { 0 None, 1 Row, 2 Field }
    Anchor { 0 Anywhere, 1 First, 2 Line }
    Stretch { 0 Token, 1 Body(id), 2 Heredoc(id) }
    Effect {
        0 OpensBracket, 1 ClosesBracket, 2 Unbracketed, 3 Continuation, 4 Hanging, 5 Indented,
        6 OnLine, 7 LastOnLine
    }
    Symbol { 0 Terminal(id), 1 Nonterminal(id) }
    Outcome { 0 Token(id), 1 Comment(id), 2 Layout }
    Jump { 0 Stay, 1 Switch(mode), 2 Push(mode), 3 Pop }
    Part { 0 Terminal(id), 1 Nonterminal(id) }
    Step { 0 Production(id), 1 Child }
}

impl Image for bool {
    fn put(&self, image: &mut Vec<u8>) {
        image.push(u8::from(*self));
    }

    fn take(image: &mut &'static [u8]) -> Self {
        u8::take(image) != 0
    }
}

impl<T: Image> Image for Option<T> {
    fn put(&self, image: &mut Vec<u8>) {
        self.is_some().put(image);
        self.iter().for_each(|value| value.put(image));
    }

    fn take(image: &mut &'static [u8]) -> Self {
        bool::take(image).then(|| T::take(image))
    }
}

impl<A: Image, B: Image> Image for (A, B) {
    fn put(&self, image: &mut Vec<u8>) {
        self.0.put(image);
        self.1.put(image);
    }

    fn take(image: &mut &'static [u8]) -> Self {
        (A::take(image), B::take(image))
    }
}

impl<T: Image> Image for Vec<T> {
    fn put(&self, image: &mut Vec<u8>) {
        (self.len() as u32).put(image);
        self.iter().for_each(|item| item.put(image));
    }

    fn take(image: &mut &'static [u8]) -> Self {
        (0..u32::take(image)).map(|_| T::take(image)).collect()
    }
}

impl Image for String {
    fn put(&self, image: &mut Vec<u8>) {
        self.as_bytes().to_vec().put(image);
    }

    fn take(image: &mut &'static [u8]) -> Self {
        String::from_utf8(Vec::take(image)).expect("`put` wrote a string")
    }
}

impl<const N: usize> Image for Cow<'static, [[u8; N]]> {
    fn put(&self, image: &mut Vec<u8>) {
        self.as_flattened().to_vec().put(image);
    }

    fn take(image: &mut &'static [u8]) -> Self {
        let len = u32::take(image) as usize;
        let (cells, rest) = image.split_at(len);
        *image = rest;
        Cow::Borrowed(cells.as_chunks().0)
    }
}
