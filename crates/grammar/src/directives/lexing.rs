//! The directives that steer the lexer: modes, keywords, nested comments and contextual tokens.

use super::firsts::firsts;
use super::{Arguments, Indentation, Opening, Tags, open, tags};
use crate::{
    Class, Definition, LexicalRule, Mistake, Outcome, Pattern, Span, Spelling, TerminalId, limits,
};

/// One for each bit of a set of modes.
const MODES: usize = u32::BITS as usize;

/// All that a lexer needs beside the patterns.
#[derive(Debug, Clone)]
pub struct Lexing {
    /// For each mode, the lexical rules that are matched in it. Mode 0 is `main`.
    /// After the modes comes a list for each contextual terminal, whose rules are in no other.
    pub modes: Vec<Vec<u16>>,
    /// One for each rule of [`Definition::lexicon`], but for the `starts` at its end.
    pub rules: Vec<Rule>,
    /// The terminal whose tokens are looked up among the keywords.
    pub word: Option<TerminalId>,
    /// Their rules are in no mode's list.
    pub keywords: Vec<Keyword>,
    pub unmatched: TerminalId,
    pub delimited: Vec<Delimited>,
    /// Rules that make no tokens, each with the mode in which a text begins if it starts with a
    /// match. They are the last of the lists.
    pub starts: Vec<(u16, u16)>,
    pub contextual: Vec<Contextual>,
    pub openings: Vec<Opening>,
    pub indentation: Option<Indentation>,
    pub tags: Option<Tags>,
}

/// A terminal that is matched only where the parser can accept it.
#[derive(Debug, Clone)]
pub struct Contextual {
    /// Its rules, as an index into [`Lexing::modes`].
    pub list: u16,
    /// Bit `n` is set if it is matched in mode `n`.
    pub modes: u32,
    /// The bytes with which its tokens can start.
    pub firsts: Vec<u8>,
}

/// A kind of long token, inside which a text may start.
#[derive(Debug, Clone)]
pub struct Delimited {
    pub terminal: TerminalId,
    pub opener: Vec<u8>,
    pub closer: Vec<u8>,
}

/// What a match of a lexical rule does.
#[derive(Debug, Clone)]
pub struct Rule {
    pub outcome: Outcome,
    pub jump: Jump,
    pub nesting: Option<Nesting>,
    /// An ending of the match that is left to the next token, with the blanks before it.
    pub trailing: Option<Vec<u8>>,
    /// Whether a word that touches the token's end is never a keyword.
    pub unreserves: bool,
}

/// How a token changes the lexer's mode.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Jump {
    Stay,
    Switch(u16),
    Push(u16),
    /// To the mode that was left by the last push, or to the one in which the text began.
    Pop,
}

/// The delimiters of a token that extends to the closer that balances its opener.
#[derive(Debug, Clone)]
pub struct Nesting {
    pub opener: Vec<u8>,
    pub closer: Vec<u8>,
    /// Whether it does so only if that closer would otherwise be left astray.
    pub optional: bool,
}

#[derive(Debug, Clone)]
pub struct Keyword {
    pub text: Vec<u8>,
    pub case_blind: bool,
    pub rule: u16,
    /// Bit `n` is set if it is a keyword in mode `n`.
    pub modes: u32,
}

/// The directives so far. They go by terminals, since others may yet remove lexical rules.
#[derive(Default)]
pub(super) struct Draft {
    /// The modes after `main`, each with the place of its first mention.
    names: Vec<(String, Span)>,
    /// Lexical rules go by their place in the file, which outlasts a change of outcome.
    members: Vec<(Span, u16)>,
    jumps: Vec<(TerminalId, Jump)>,
    nestings: Vec<(TerminalId, Nesting)>,
    trailings: Vec<(TerminalId, Vec<u8>)>,
    unreserving: Vec<TerminalId>,
    pub delimited: Vec<Delimited>,
    word: Option<TerminalId>,
    /// Each with the place of its mention.
    contextual: Vec<(TerminalId, Span)>,
    starts: Vec<(LexicalRule, u16)>,
    openings: Vec<Opening>,
    pub indentation: Option<Indentation>,
    pub tags: tags::Draft,
}

impl Draft {
    pub fn keywords(
        &mut self,
        arguments: &mut Arguments,
        definition: &Definition,
    ) -> Result<(), Mistake> {
        let word = arguments.terminal(definition)?;
        self.word = Some(word);
        match definition.grammar.terminal(word).spelling {
            Spelling::Open(_) => Ok(()),
            _ => Err(arguments.expected("the terminal of names, which is a regular expression")),
        }
    }

    pub fn names_after(
        &mut self,
        arguments: &mut Arguments,
        definition: &Definition,
    ) -> Result<(), Mistake> {
        if self.word.is_none() {
            return Err(arguments.expected("a `keywords` directive before it"));
        }
        self.unreserving.extend(arguments.terminals(definition)?);
        Ok(())
    }

    pub fn nested(
        &mut self,
        arguments: &mut Arguments,
        definition: &mut Definition,
    ) -> Result<(), Mistake> {
        let Delimited {
            terminal,
            opener,
            closer,
        } = arguments.delimited(definition)?;
        let optional = !arguments.is_empty();
        let ending = "`optional` here, or nothing";
        if optional && arguments.word(ending)? != "optional" {
            return Err(arguments.expected(ending));
        }
        let nesting = Nesting {
            opener,
            closer,
            optional,
        };
        self.nestings.push((terminal, nesting));
        Ok(())
    }

    pub fn trailing(
        &mut self,
        arguments: &mut Arguments,
        definition: &mut Definition,
    ) -> Result<(), Mistake> {
        let terminal = arguments.lexed_terminal(definition)?;
        open(definition, terminal, Class::Name);
        let ending = arguments.literal("the text that follows the token, in quotes")?;
        self.trailings.push((terminal, ending));
        Ok(())
    }

    pub fn opening(
        &mut self,
        read: fn(&mut Arguments, &mut Definition) -> Result<Opening, Mistake>,
        arguments: &mut Arguments,
        definition: &mut Definition,
    ) -> Result<(), Mistake> {
        if self.openings.len() == limits::OPENINGS {
            let what = "closers that depend on their openers";
            return Err(Mistake::beyond_limit(
                arguments.span,
                limits::OPENINGS,
                what,
            ));
        }
        self.openings.push(read(arguments, definition)?);
        Ok(())
    }

    pub fn contextual(
        &mut self,
        arguments: &mut Arguments,
        definition: &Definition,
    ) -> Result<(), Mistake> {
        for (terminal, span) in arguments.all(|it| Ok((it.terminal(definition)?, it.span)))? {
            if find(&self.contextual, Some(terminal)).is_none() {
                self.contextual.push((terminal, span));
            }
            if self.contextual.len() > limits::CONTEXTUAL {
                let what = "contextual terminals";
                return Err(Mistake::beyond_limit(span, limits::CONTEXTUAL, what));
            }
        }
        Ok(())
    }

    pub fn mode(
        &mut self,
        arguments: &mut Arguments,
        definition: &Definition,
    ) -> Result<(), Mistake> {
        let mode = self.number(arguments)?;
        for terminal in arguments.terminals(definition)? {
            let rules = definition.lexicon.iter();
            let before = self.members.len();
            let own = rules.filter(|rule| terminal_of(rule) == Some(terminal));
            self.members.extend(own.map(|rule| (rule.span, mode)));
            if self.members.len() == before {
                let name = &definition.grammar.terminal(terminal).name;
                let mistake = arguments.mistake(format!("the lexer makes no tokens of {name}"));
                return Err(mistake.note("a `layout` directive must come after the modes"));
            }
        }
        Ok(())
    }

    pub fn start(&mut self, arguments: &mut Arguments) -> Result<(), Mistake> {
        if self.starts.len() == limits::TOKENS {
            return Err(Mistake::beyond_limit(
                arguments.span,
                limits::TOKENS,
                "starts",
            ));
        }
        let mode = self.number(arguments)?;
        let rule = LexicalRule {
            pattern: Pattern::Regex(arguments.regex()?),
            priority: 0,
            outcome: Outcome::Layout,
            span: arguments.span,
        };
        self.starts.push((rule, mode));
        Ok(())
    }

    pub fn enter(
        &mut self,
        jump: fn(u16) -> Jump,
        arguments: &mut Arguments,
        definition: &Definition,
    ) -> Result<(), Mistake> {
        let mode = self.number(arguments)?;
        self.jump(jump(mode), arguments, definition)
    }

    pub fn jump(
        &mut self,
        jump: Jump,
        arguments: &mut Arguments,
        definition: &Definition,
    ) -> Result<(), Mistake> {
        for terminal in arguments.terminals(definition)? {
            if find(&self.jumps, Some(terminal)).is_some() {
                let name = &definition.grammar.terminal(terminal).name;
                return Err(arguments.mistake(format!("{name} changes the mode already")));
            }
            self.jumps.push((terminal, jump));
        }
        Ok(())
    }

    /// The number of the mode that the next argument names.
    fn number(&mut self, arguments: &mut Arguments) -> Result<u16, Mistake> {
        let name = arguments.word("the name of a mode")?;
        if name == "main" {
            return Ok(0);
        }
        let known = self.names.iter().position(|(known, _)| known == name);
        let index = known.unwrap_or(self.names.len());
        if index + 1 == MODES {
            return Err(arguments.mistake(format!("a lexer has {MODES} modes at most")));
        }
        if known.is_none() {
            self.names.push((name.to_owned(), arguments.span));
        }
        Ok(index as u16 + 1)
    }

    pub fn finish(mut self, definition: &mut Definition) -> Result<Lexing, Mistake> {
        for ((name, span), mode) in self.names.iter().zip(1..) {
            if self.members.iter().all(|member| member.1 != mode) {
                let mistake = Mistake::new(*span, format!("the mode `{name}` has no tokens"));
                return Err(mistake.note(format!("list them: //@ mode {name} ...")));
            }
        }
        let mut lexing = Lexing {
            modes: vec![Vec::new(); self.names.len() + 1],
            rules: Vec::new(),
            word: self.word,
            keywords: Vec::new(),
            unmatched: definition.unmatched,
            delimited: self.delimited.clone(),
            starts: Vec::new(),
            contextual: Vec::new(),
            openings: self.openings.clone(),
            indentation: self.indentation.clone(),
            tags: std::mem::take(&mut self.tags).finish(!self.contextual.is_empty())?,
        };
        let words = (definition.lexicon.iter()).filter(|rule| terminal_of(rule) == self.word);
        let word_modes = words.fold(0, |modes, rule| modes | self.modes_of(rule));
        for (rule, index) in definition.lexicon.iter().zip(0..) {
            let mut modes = self.modes_of(rule);
            if let (Some((text, case_blind)), Some(_)) = (as_word(&rule.pattern), self.word) {
                lexing.keywords.push(Keyword {
                    text: text.as_bytes().to_vec(),
                    case_blind,
                    rule: index,
                    modes,
                });
                modes &= !word_modes;
            }
            for (mode, rules) in lexing.modes.iter_mut().enumerate() {
                rules.extend((modes >> mode & 1 == 1).then_some(index));
            }
            let terminal = terminal_of(rule);
            lexing.rules.push(Rule {
                outcome: rule.outcome,
                jump: find(&self.jumps, terminal).unwrap_or(Jump::Stay),
                nesting: find(&self.nestings, terminal),
                trailing: find(&self.trailings, terminal),
                unreserves: terminal.is_some_and(|terminal| self.unreserving.contains(&terminal)),
            });
        }
        for &(terminal, span) in &self.contextual {
            self.set_apart(terminal, span, definition, &mut lexing)?;
        }
        for (rule, mode) in self.starts {
            lexing.starts.push((definition.lexicon.len() as u16, mode));
            definition.lexicon.push(rule);
        }
        if !lexing.starts.is_empty() {
            (lexing.modes).push(lexing.starts.iter().map(|start| start.0).collect());
        }
        Ok(lexing)
    }

    /// Moves a contextual terminal's rules from the modes to a list of their own.
    fn set_apart(
        &self,
        terminal: TerminalId,
        span: Span,
        definition: &Definition,
        lexing: &mut Lexing,
    ) -> Result<(), Mistake> {
        let name = &definition.grammar.terminal(terminal).name;
        let rules = definition.lexicon.iter().zip(0..);
        let own = rules.filter(|rule| rule.0.outcome == Outcome::Token(terminal));
        let (rules, list): (Vec<_>, Vec<u16>) = own.unzip();
        if list.is_empty() {
            let message = format!("the lexer gives the parser no tokens of {name}");
            return Err(Mistake::new(span, message));
        }
        if self.word == Some(terminal) || lexing.keywords.iter().any(|it| list.contains(&it.rule)) {
            let message = format!("{name} is a keyword or a name, so it cannot be contextual");
            return Err(Mistake::new(span, message).note("`soft` lets a keyword be read as a name"));
        }
        for mode in &mut lexing.modes {
            mode.retain(|rule| !list.contains(rule));
        }
        lexing.contextual.push(Contextual {
            list: lexing.modes.len() as u16,
            modes: self.modes_of(rules[0]),
            firsts: rules.iter().flat_map(|it| firsts(&it.pattern)).collect(),
        });
        lexing.modes.push(list);
        Ok(())
    }

    /// Of each skip rule that looks like white space, yet belongs to `main` alone for lack of a list.
    pub fn warnings(&self, definition: &Definition) -> Vec<Mistake> {
        let Some((other, _)) = self.names.first() else {
            return Vec::new();
        };
        let is_suspect = |rule: &&LexicalRule| {
            matches!(rule.outcome, Outcome::Comment(_))
                && self.members.iter().all(|member| member.0 != rule.span)
                && firsts(&rule.pattern).iter().any(u8::is_ascii_whitespace)
        };
        let warn = |rule: &LexicalRule| {
            Mistake::new(
                rule.span,
                "this white space is skipped in the mode `main` only",
            )
            .note(format!(
                "the rule makes comments, since it is not white space alone, and the mode \
                     `{other}` does not list it"
            ))
            .note("give white space a skip rule of its own, or list this one in each mode")
        };
        (definition.lexicon.iter().filter(is_suspect).map(warn)).collect()
    }

    /// A rule that no mode lists belongs to `main`, or to every mode if it is layout.
    fn modes_of(&self, rule: &LexicalRule) -> u32 {
        let listed = self.members.iter().filter(|member| member.0 == rule.span);
        match listed.fold(0, |modes, member| modes | 1 << member.1) {
            0 if rule.outcome == Outcome::Layout => u32::MAX,
            0 => 1,
            modes => modes,
        }
    }
}

fn terminal_of(rule: &LexicalRule) -> Option<TerminalId> {
    match rule.outcome {
        Outcome::Token(terminal) | Outcome::Comment(terminal) => Some(terminal),
        Outcome::Layout => None,
    }
}

fn find<T: Clone>(pairs: &[(TerminalId, T)], terminal: Option<TerminalId>) -> Option<T> {
    let pair = pairs.iter().find(|pair| Some(pair.0) == terminal)?;
    Some(pair.1.clone())
}

/// The text of a literal that looks like a name, and whether it is blind to case.
fn as_word(pattern: &Pattern) -> Option<(&str, bool)> {
    let (text, case_blind) = match pattern {
        Pattern::Literal(text) => (text, false),
        Pattern::CaseBlind(text) => (text, true),
        Pattern::Regex(_) => return None,
    };
    let is_word = text.starts_with(|first: char| first.is_ascii_alphabetic())
        && (text.bytes()).all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    is_word.then_some((text, case_blind))
}
