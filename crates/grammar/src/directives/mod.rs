//! The meaning of `//@` comments: what LALRPOP's own syntax cannot say about a language.
//!
//! Some directives change the [`Definition`]. The others tell the lexer and the parser how to read
//! a text, and a decoder never needs them.

mod arguments;
mod closers;
mod columns;
mod firsts;
mod indentation;
mod lexing;
mod readings;
mod tags;
mod widen;

use arguments::Arguments;
pub use closers::{Anchor, Opening, Stretch, tag_matcher};
pub use indentation::{Effect, Indentation};
pub use lexing::{Contextual, Delimited, Jump, Keyword, Lexing, Nesting, Rule};
pub use readings::{Conditional, Readings};
pub use tags::{Omission, Tags};

use super::{
    Class, Column, Definition, Mistake, Outcome, Pattern, Role, Spelling, TerminalId, limits,
};

const WORDS: &str = "endings, names, content, yields, fallback, default, \
    class, label, hint, echo, row, field, header, \
    case-blind, keywords, names-after, comment, layout, no-layout, nested, cut, trailing, closer, \
    body, heredoc, mode, start, switch, push, pop, indentation, line-end, on-line, last-on-line, \
    brackets, unbracketed, continuation, hanging, indented, tags, self-closing, ends, contextual, \
    soft, implied, guess, wildcard, conditional";

/// What the directives of a grammar file say, beyond their changes to its [`Definition`].
#[derive(Debug, Clone)]
pub struct Directives {
    #[allow(dead_code, reason = "only build.rs reads it")]
    pub detection: Detection,
    pub lexing: Lexing,
    pub readings: Readings,
}

/// How the files of a built-in language are known.
#[derive(Debug, Clone, Default)]
pub struct Detection {
    /// In lower case, each with its dot.
    pub endings: Vec<String>,
    /// Whole names of files, in lower case.
    pub names: Vec<String>,
    /// Whether its endings and names count only where the content claims no other language.
    pub yields: bool,
    /// Whether it takes the files that are not in the language of their ending.
    pub is_fallback: bool,
    /// Regular expressions for the start of a text.
    pub content: Vec<String>,
    /// Whether the language takes the files that no other claims.
    pub is_default: bool,
}

/// Carries out the directives, and makes the lexical rules fit for text that is not UTF-8.
pub fn interpret(definition: &mut Definition) -> Result<Directives, Vec<Mistake>> {
    let mut interpreter = Interpreter::default();
    let mut mistakes = Vec::new();
    for directive in std::mem::take(&mut definition.directives) {
        let mut arguments = Arguments::of(&directive);
        let obeyed = interpreter.obey(&directive.word, &mut arguments, definition);
        mistakes.extend(obeyed.and_then(|()| arguments.finish()).err());
    }
    if mistakes.is_empty() {
        mistakes.extend(interpreter.columns.finish().err());
    }
    mistakes.truncate(limits::MISTAKES);
    if !mistakes.is_empty() {
        return Err(mistakes);
    }
    for rule in &mut definition.lexicon {
        if let Pattern::Regex(regex) = &mut rule.pattern {
            *regex = widen::widen(regex).unwrap_or_else(|_| regex.clone());
        }
    }
    let warnings = interpreter.lexing.warnings(definition);
    definition.warnings.extend(warnings);
    let lexing = interpreter.lexing.finish(definition);
    Ok(Directives {
        detection: interpreter.detection,
        lexing: lexing.map_err(|mistake| vec![mistake])?,
        readings: interpreter.readings,
    })
}

#[derive(Default)]
struct Interpreter {
    detection: Detection,
    columns: columns::Draft,
    lexing: lexing::Draft,
    readings: Readings,
}

impl Interpreter {
    fn obey(
        &mut self,
        word: &str,
        arguments: &mut Arguments,
        definition: &mut Definition,
    ) -> Result<(), Mistake> {
        let lines = &mut self.lexing.indentation;
        match word {
            "endings" => self.detection.endings.extend(arguments.endings()?),
            "content" => self.detection.content.push(arguments.regex()?),
            "names" => {
                let names = arguments.all(|it| Ok(it.word("names of files")?.to_ascii_lowercase()));
                self.detection.names.extend(names?);
            }
            "yields" => self.detection.yields = true,
            "fallback" => self.detection.is_fallback = true,
            "default" => self.detection.is_default = true,

            "class" => set_class(arguments, definition)?,
            "label" => set_role(Role::Label, arguments, definition)?,
            "hint" => set_role(Role::Hint, arguments, definition)?,
            "echo" => set_role(Role::Echo, arguments, definition)?,
            "row" => self.columns.mark(Column::Row, arguments, definition)?,
            "field" => self.columns.mark(Column::Field, arguments, definition)?,
            "header" => self.columns.header(arguments, definition),

            "case-blind" => ignore_case(definition),
            "keywords" => self.lexing.keywords(arguments, definition)?,
            "names-after" => self.lexing.names_after(arguments, definition)?,
            "comment" => _ = set_outcome(Outcome::Comment, arguments, definition)?,
            "layout" => _ = set_outcome(|_| Outcome::Layout, arguments, definition)?,
            "no-layout" => (definition.lexicon).retain(|rule| rule.outcome != Outcome::Layout),
            "nested" => self.lexing.nested(arguments, definition)?,
            "cut" => (self.lexing.delimited).push(arguments.delimited(definition)?),
            "trailing" => self.lexing.trailing(arguments, definition)?,
            "closer" => self
                .lexing
                .opening(closers::closer, arguments, definition)?,
            "body" => self.lexing.opening(closers::body, arguments, definition)?,
            "heredoc" => self
                .lexing
                .opening(closers::heredoc, arguments, definition)?,
            "mode" => self.lexing.mode(arguments, definition)?,
            "start" => self.lexing.start(arguments)?,
            "switch" => self.lexing.enter(Jump::Switch, arguments, definition)?,
            "push" => self.lexing.enter(Jump::Push, arguments, definition)?,
            "pop" => self.lexing.jump(Jump::Pop, arguments, definition)?,

            "indentation" => indentation::declare(lines, arguments, definition)?,
            "line-end" => indentation::declare_line_end(lines, arguments, definition)?,
            "on-line" => indentation::add(Effect::OnLine, lines, arguments, definition)?,
            "last-on-line" => indentation::add(Effect::LastOnLine, lines, arguments, definition)?,
            "brackets" => indentation::add(Effect::OpensBracket, lines, arguments, definition)?,
            "unbracketed" => indentation::add(Effect::Unbracketed, lines, arguments, definition)?,
            "continuation" => indentation::add(Effect::Continuation, lines, arguments, definition)?,
            "hanging" => indentation::add(Effect::Hanging, lines, arguments, definition)?,
            "indented" => indentation::add(Effect::Indented, lines, arguments, definition)?,

            "tags" => self.lexing.tags.declare(arguments, definition)?,
            "self-closing" => self.lexing.tags.self_closing(arguments, definition)?,
            "ends" => self.lexing.tags.omit(arguments)?,

            "contextual" => self.lexing.contextual(arguments, definition)?,
            "soft" => self.readings.soften(arguments, definition)?,
            "implied" => (self.readings.implied).extend(readings::markers(arguments, definition)?),
            "guess" => (self.readings.guesses).extend(readings::markers(arguments, definition)?),
            "wildcard" => self.readings.set_wildcard(arguments, definition)?,
            "conditional" => self.readings.set_conditional(arguments, definition)?,

            _ => {
                let mistake = arguments.mistake(format!("there is no directive `{word}`"));
                return Err(mistake.note(format!("the directives are {WORDS}")));
            }
        }
        Ok(())
    }
}

fn set_class(arguments: &mut Arguments, definition: &mut Definition) -> Result<(), Mistake> {
    let classes = "a class: name, number, string or prose";
    let class = match arguments.word(classes)? {
        "name" => Class::Name,
        "number" => Class::Number,
        "string" => Class::String,
        "prose" => Class::Prose,
        _ => return Err(arguments.expected(classes)),
    };
    for terminal in arguments.terminals(definition)? {
        definition.grammar.terminals[terminal.index()].spelling = Spelling::Open(class);
    }
    Ok(())
}

fn set_role(
    role: Role,
    arguments: &mut Arguments,
    definition: &mut Definition,
) -> Result<(), Mistake> {
    for terminal in arguments.terminals(definition)? {
        open(definition, terminal, Class::Name);
        definition.grammar.terminals[terminal.index()].role = role;
    }
    Ok(())
}

/// Keeps tokens from the parser, and gives their terminals.
fn set_outcome(
    outcome: fn(TerminalId) -> Outcome,
    arguments: &mut Arguments,
    definition: &mut Definition,
) -> Result<Vec<TerminalId>, Mistake> {
    let terminals = arguments.unused_terminals(definition)?;
    for &terminal in &terminals {
        for rule in &mut definition.lexicon {
            if rule.outcome == Outcome::Token(terminal) {
                rule.outcome = outcome(terminal);
            }
        }
        if let Spelling::Open(class) = &mut definition.grammar.terminals[terminal.index()].spelling
        {
            *class = Class::Prose;
        }
    }
    Ok(terminals)
}

fn ignore_case(definition: &mut Definition) {
    let has_letters = |text: &[u8]| text.iter().any(u8::is_ascii_alphabetic);
    for rule in &mut definition.lexicon {
        if let Pattern::Literal(text) = &rule.pattern
            && has_letters(text.as_bytes())
        {
            rule.pattern = Pattern::CaseBlind(text.to_ascii_lowercase());
        }
    }
    for terminal in &mut definition.grammar.terminals {
        if let Spelling::Fixed(text) = &terminal.spelling
            && has_letters(text)
        {
            terminal.spelling = Spelling::CaseBlind(text.to_ascii_lowercase());
        }
    }
}

/// Lets the terminal's tokens have any text. One that is open already keeps its class.
fn open(definition: &mut Definition, terminal: TerminalId, class: Class) {
    let spelling = &mut definition.grammar.terminals[terminal.index()].spelling;
    if !matches!(spelling, Spelling::Open(_)) {
        *spelling = Spelling::Open(class);
    }
}
