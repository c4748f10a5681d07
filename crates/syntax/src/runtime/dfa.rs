//! A deterministic automaton for the lexical rules of one mode.
//!
//! `regex-automata` does the subset construction, lazily. All its states are visited here, once and
//! within a budget, and copied into a plain table that threads can share.

use std::borrow::Cow;
use std::cmp::Reverse;

use regex_automata::hybrid::LazyStateID;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::{start, syntax};
use regex_automata::{Anchored, MatchKind};
use rustc_hash::FxHashMap;

use crate::Match;
use crate::grammar::image::Image;
use crate::grammar::{LexicalRule, limits};

/// The row of the state from which nothing matches.
const DEAD: u32 = 0;
const NO_RULE: u32 = u32::MAX;

pub struct Dfa {
    /// For each byte, its column.
    columns: [u16; 256],
    /// A row for each state: the rule that matches there, then for each column where the next
    /// state's row begins. A cell is bytes, so that a built-in's table is used where it lies.
    rows: Cow<'static, [[u8; 4]]>,
    start: u32,
}

impl Image for Dfa {
    fn put(&self, image: &mut Vec<u8>) {
        self.columns.iter().for_each(|column| column.put(image));
        self.rows.put(image);
        self.start.put(image);
    }

    fn take(image: &mut &'static [u8]) -> Self {
        Self {
            columns: std::array::from_fn(|_| Image::take(image)),
            rows: Image::take(image),
            start: Image::take(image),
        }
    }
}

/// A text that takes the automaton to a state where some rules match.
pub struct Witness {
    pub text: Vec<u8>,
    /// The winner comes first.
    pub rules: Vec<u16>,
}

/// What the automata of all modes may still take.
pub struct Budget {
    bytes: usize,
    steps: usize,
}

impl Budget {
    pub fn new() -> Self {
        Self {
            bytes: limits::LEXER_BYTES,
            steps: limits::LEXER_STEPS,
        }
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }
}

impl Dfa {
    /// The automaton for some of the rules, and a shortest witness of each set of them that can
    /// match together. Gives nothing if the budget runs out.
    pub fn new(
        lexicon: &[LexicalRule],
        rules: &[u16],
        budget: &mut Budget,
    ) -> Option<(Self, Vec<Witness>)> {
        let mut rules = rules.to_vec();
        rules.sort_by_key(|&rule| (Reverse(lexicon[usize::from(rule)].priority), rule));
        let patterns: Vec<_> = rules
            .iter()
            .map(|&it| lexicon[usize::from(it)].pattern.regex())
            .collect();
        Self::of_rules(&patterns, &rules, budget)
    }

    /// The automaton that finds any of these regular expressions, unless it is too large.
    pub fn of_patterns(patterns: &[String]) -> Option<Self> {
        let rules = vec![0; patterns.len()];
        Some(Self::of_rules(patterns, &rules, &mut Budget::new())?.0)
    }

    /// The earlier of two patterns wins a tie.
    fn of_rules(
        patterns: &[String],
        rules: &[u16],
        budget: &mut Budget,
    ) -> Option<(Self, Vec<Witness>)> {
        let mut explorer = Explorer::new(patterns, budget.bytes)?;
        let classes = *explorer.lazy.byte_classes();
        let width = classes.alphabet_len();
        let columns = std::array::from_fn(|byte| 1 + u16::from(classes.get(byte as u8)));
        let mut representatives: Vec<u8> = (0..=u8::MAX).collect();
        representatives.sort_by_key(|&byte| (classes.get(byte), oddness(byte)));
        representatives.dedup_by_key(|byte| classes.get(*byte));
        representatives.sort_by_key(|&byte| oddness(byte));

        let mut rows = vec![DEAD; width];
        let mut witnesses = indexmap::IndexMap::new();
        while let Some(&Visit { state, .. }) = explorer.visits.get(rows.len() / width - 1) {
            let (index, row) = (rows.len() / width - 1, rows.len());
            let matching: Vec<u16> = explorer
                .matching(state)?
                .into_iter()
                .map(|it| rules[it])
                .collect();
            rows.resize(row + width, DEAD);
            rows[row] = matching.first().map_or(NO_RULE, |&rule| rule.into());
            for &byte in &representatives {
                let next = explorer
                    .step(index, byte)?
                    .map_or(DEAD, |next| ((next + 1) * width) as u32);
                rows[row + usize::from(columns[usize::from(byte)])] = next;
            }
            if !matching.is_empty() && index > 0 {
                witnesses
                    .entry(matching)
                    .or_insert_with(|| explorer.text(index));
            }
            budget.steps.checked_sub(explorer.steps())?;
        }
        budget.steps -= explorer.steps();
        budget.bytes = budget.bytes.checked_sub(explorer.cache.memory_usage())?;

        cut_dead_ends(&mut rows, width);
        let witnesses = witnesses
            .into_iter()
            .map(|(rules, text)| Witness { text, rules });
        Some((
            Self {
                columns,
                rows: rows.into_iter().map(u32::to_le_bytes).collect(),
                start: width as u32,
            },
            witnesses.collect(),
        ))
    }

    #[inline]
    pub fn longest(&self, text: &[u8]) -> Match {
        let rows = &*self.rows;
        let cell = |state: u32, column: u16| {
            u32::from_le_bytes(rows[state as usize + usize::from(column)])
        };
        let next = |state: u32, byte: u8| cell(state, self.columns[usize::from(byte)]);
        let (mut state, mut at) = (self.start, 0);
        let (mut rule, mut len) = (NO_RULE, 0);
        while let Some(&byte) = text.get(at) {
            state = next(state, byte);
            if state == DEAD {
                break;
            }
            at += 1;
            // In a run the state is known in advance, so the loads need not wait for each other.
            while text.get(at).is_some_and(|&byte| next(state, byte) == state) {
                at += 1;
            }
            if cell(state, 0) != NO_RULE {
                (rule, len) = (cell(state, 0), at);
            }
        }
        Match {
            rule: u16::try_from(rule).ok(),
            len,
            looked: at,
        }
    }
}

/// The lazy automaton reports a match one byte late, so it has states that only do that.
fn cut_dead_ends(rows: &mut [u32], width: usize) {
    let is_dead_end = |row: &[u32]| row[0] == NO_RULE && row[1..].iter().all(|&next| next == DEAD);
    let dead_ends: Vec<bool> = rows.chunks(width).map(is_dead_end).collect();
    for next in rows.chunks_mut(width).flat_map(|row| &mut row[1..]) {
        if dead_ends[*next as usize / width] {
            *next = DEAD;
        }
    }
}

/// Orders bytes so that witnesses are easy to read.
fn oddness(byte: u8) -> (u8, u8) {
    let kind = match byte {
        b'a'..=b'z' => 0,
        b'1'..=b'9' => 1,
        b'0' | b'A'..=b'Z' => 2,
        _ if byte.is_ascii_graphic() => 3,
        b' ' => 4,
        _ => 5,
    };
    (kind, byte)
}

/// A breadth-first walk of the lazy automaton.
struct Explorer {
    lazy: DFA,
    cache: Cache,
    visits: Vec<Visit>,
    seen: FxHashMap<LazyStateID, usize>,
}

#[derive(Clone, Copy)]
struct Visit {
    state: LazyStateID,
    /// The visit before it, and the byte that led from there.
    from: Option<(usize, u8)>,
}

impl Explorer {
    fn new(patterns: &[String], bytes: usize) -> Option<Self> {
        // A full cache is an error, since clearing it would renumber the states.
        let config = DFA::config()
            .match_kind(MatchKind::All)
            .cache_capacity(bytes)
            .minimum_cache_clear_count(Some(0));
        let nfa = thompson::Config::new()
            .utf8(false)
            .which_captures(WhichCaptures::None)
            .nfa_size_limit(Some(bytes));
        let syntax = syntax::Config::new().utf8(false);
        let lazy = DFA::builder()
            .configure(config)
            .syntax(syntax)
            .thompson(nfa)
            .build_many(patterns)
            .ok()?;
        let mut cache = lazy.create_cache();
        let start = start::Config::new().anchored(Anchored::Yes);
        let state = lazy.start_state(&mut cache, &start).ok()?;
        // The start is not among the seen, so that coming back to it counts as a match of some bytes.
        let visits = vec![Visit { state, from: None }];
        Some(Self {
            lazy,
            cache,
            visits,
            seen: FxHashMap::default(),
        })
    }

    /// The visit that a byte leads to, unless its state is dead.
    fn step(&mut self, visit: usize, byte: u8) -> Option<Option<usize>> {
        let state = self
            .lazy
            .next_state(&mut self.cache, self.visits[visit].state, byte)
            .ok()?;
        let enter = || {
            self.visits.push(Visit {
                state,
                from: Some((visit, byte)),
            });
            self.visits.len() - 1
        };
        Some((!state.is_dead()).then(|| *self.seen.entry(state).or_insert_with(enter)))
    }

    /// An estimate of the work so far. A transition takes time in proportion to its state's set of
    /// NFA states, and those sets are what the cache holds beside the transitions.
    fn steps(&self) -> usize {
        let width = self.lazy.byte_classes().alphabet_len();
        let transitions = self.visits.len() * width.next_power_of_two() * size_of::<u32>();
        self.cache.memory_usage().saturating_sub(transitions) * width
    }

    /// The patterns that match if the text ends in this state, in order.
    fn matching(&mut self, state: LazyStateID) -> Option<Vec<usize>> {
        let end = self.lazy.next_eoi_state(&mut self.cache, state).ok()?;
        let count = if end.is_match() {
            self.lazy.match_len(&self.cache, end)
        } else {
            0
        };
        let pattern = |index| self.lazy.match_pattern(&self.cache, end, index).as_usize();
        let mut patterns: Vec<usize> = (0..count).map(pattern).collect();
        patterns.sort_unstable();
        Some(patterns)
    }

    fn text(&self, visit: usize) -> Vec<u8> {
        let steps = std::iter::successors(self.visits[visit].from, |&(it, _)| self.visits[it].from);
        let mut text: Vec<u8> = steps.map(|(_, byte)| byte).collect();
        text.reverse();
        text
    }
}
