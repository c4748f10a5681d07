//! Counts a regular expression's large classes, before it is translated. `\pL` is three bytes, but
//! it becomes hundreds of ranges, and folding its letter case takes a look at each character.

use std::convert::Infallible;

use regex_syntax::ast::parse::Parser;
use regex_syntax::ast::{self, Ast, ClassPerl, ClassPerlKind, ClassSetItem, Flag, Visitor};

/// What a large class counts as in an expression that ignores case.
const FOLDED: usize = 25;
/// The characters in a range that is not yet large.
const SMALL_RANGE: u32 = 1_000;

/// An expression that is not valid has none.
pub fn large_classes(regex: &str) -> usize {
    let Ok(ast) = Parser::new().parse(regex) else {
        return 0;
    };
    let Ok(count) = ast::visit(&ast, Counter::default());
    count
}

#[derive(Default)]
struct Counter {
    classes: usize,
    ignores_case: bool,
}

impl Visitor for Counter {
    type Output = usize;
    type Err = Infallible;

    fn finish(self) -> Result<usize, Infallible> {
        Ok(self.classes * if self.ignores_case { FOLDED } else { 1 })
    }

    fn visit_pre(&mut self, ast: &Ast) -> Result<(), Infallible> {
        let flags = match ast {
            Ast::Flags(set) => Some(&set.flags),
            Ast::Group(group) => group.flags(),
            _ => None,
        };
        self.ignores_case |=
            flags.is_some_and(|it| it.flag_state(Flag::CaseInsensitive) == Some(true));
        self.classes += usize::from(match ast {
            Ast::ClassUnicode(_) => true,
            Ast::ClassPerl(class) => is_large(class),
            _ => false,
        });
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), Infallible> {
        self.classes += usize::from(match item {
            ClassSetItem::Unicode(_) => true,
            ClassSetItem::Perl(class) => is_large(class),
            ClassSetItem::Ascii(class) => class.negated,
            ClassSetItem::Bracketed(class) => class.negated,
            ClassSetItem::Range(range) => {
                u32::from(range.end.c) - u32::from(range.start.c) > SMALL_RANGE
            }
            _ => false,
        });
        Ok(())
    }
}

fn is_large(class: &ClassPerl) -> bool {
    class.negated || class.kind == ClassPerlKind::Word
}
