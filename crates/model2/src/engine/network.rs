//! What one mixer is given: its inputs, selectors and biases, and where their rows lie.

use synz_coder::LANES;

use super::statistics::{DENSE_CATEGORIES, Density};
use crate::fact::{Context, Fact, FactSet};

pub const MAX_INPUTS: usize = 2 * LANES;
pub const MAX_SELECTORS: usize = 16;
pub const MAX_HIDDEN: usize = 16;
pub const MAX_BIASES: usize = 8;

/// The categories of an input of recency, of counts or of sparse statistics.
pub const STATES: usize = super::recency::STATES;
/// A forecast's strength is below this.
pub const STRENGTHS: usize = 63;
/// The categories of a forecast: none, or a strength at the root or below it.
pub const FORECAST_CATEGORIES: usize = 128;

/// The symbols that have a mixer each.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    /// A choice of production.
    Choice,
    /// A step of the white space before a token.
    Gap,
    /// Indentation, a keyword's letter case, and other small numbers.
    Detail,
    /// Whether a token goes on as a word that is offered.
    Offer,
    /// A symbol that spells a name,
    Name,
    /// a number,
    Number,
    /// a string,
    String,
    /// or a comment or running text.
    Text,
    /// A part of the difference between two values.
    Difference,
}

impl Stage {
    pub const COUNT: usize = 9;
    pub const ALL: [Stage; Stage::COUNT] = {
        use Stage::*;
        [
            Choice, Gap, Detail, Offer, Name, Number, String, Text, Difference,
        ]
    };

    pub const fn is_spelled(self) -> bool {
        self.family() == Stage::Name as u32
    }

    /// Stages of one family have the same symbols, and share their contexts.
    pub const fn family(self) -> u32 {
        match self {
            Stage::Number | Stage::String | Stage::Text => Stage::Name as u32,
            _ => self as u32,
        }
    }
}

/// Chooses a weight set by two facts, each taken modulo a number.
#[derive(Debug, Clone, Copy)]
pub struct Selector(pub [(Fact, u16); 2]);

impl Selector {
    pub const fn sets(&self) -> usize {
        self.0[0].1 as usize * self.0[1].1 as usize
    }

    pub const fn is_local(&self) -> bool {
        self.0[0].0.is_local() || self.0[1].0.is_local()
    }
}

/// The contexts of one stage for which priors hold statistics, the more general first.
#[derive(Debug, Clone, Copy)]
pub struct Counted {
    pub shared: &'static [(Context, Density)],
    pub own: &'static [(Context, Density)],
}

impl Counted {
    /// `facts`, and those that these contexts read.
    pub const fn facts_with(self, mut facts: FactSet) -> FactSet {
        let mut index = 0;
        while index < self.shared.len() + self.own.len() {
            let (context, _) = match index.checked_sub(self.shared.len()) {
                Some(index) => self.own[index],
                None => self.shared[index],
            };
            (facts, index) = (facts.with(&context.facts), index + 1);
        }
        facts
    }
}

/// The inputs of one mixer, in the order of their weights.
#[derive(Debug, Clone, Copy)]
pub struct Network {
    /// Sparse contexts, which keep their last outcomes.
    pub recency: &'static [Context],
    /// Dense contexts, which count their outcomes.
    pub counts: &'static [Context],
    /// How many of those, from the first, give their last outcomes as a second input.
    pub counts_with_recency: usize,
    /// Contexts of the shared prior, which are among the [`Counted`] ones.
    pub shared: &'static [(Context, Density)],
    /// Contexts of the language's prior, likewise.
    pub own: &'static [(Context, Density)],
    /// A forecast that gives the category, and up to four, in order, among which it is. A lane's class
    /// says which of those expect it.
    pub forecasts: &'static [(u8, &'static [u8])],
    /// The number of hidden units.
    pub hidden: usize,
    pub selectors: &'static [Selector],
    /// Contexts with so many rows of logits, learned by gradient descent.
    pub biases: &'static [(Context, u16)],
}

/// A kind of input, for those who walk over all of a network's.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Input {
    Recency,
    Counts,
    Statistics(Density),
    /// With the bit of its classes that stands for its own forecast.
    Forecast(u8),
}

impl Input {
    pub const fn categories(self) -> usize {
        match self {
            Input::Recency | Input::Counts | Input::Statistics(Density::Sparse) => STATES,
            Input::Statistics(Density::Dense) => DENSE_CATEGORIES,
            Input::Forecast(_) => FORECAST_CATEGORIES,
        }
    }
}

impl Network {
    /// The input with this number, if there are so many.
    pub const fn input(&self, mut index: usize) -> Option<Input> {
        let lists = [
            self.recency.len(),
            self.counts.len(),
            self.counts_with_recency,
            self.shared.len(),
            self.own.len(),
            self.forecasts.len(),
        ];
        let mut list = 0;
        while list < lists.len() && index >= lists[list] {
            index -= lists[list];
            list += 1;
        }
        Some(match list {
            0 | 2 => Input::Recency,
            1 => Input::Counts,
            3 => Input::Statistics(self.shared[index].1),
            4 => Input::Statistics(self.own[index].1),
            5 => {
                let ((own, among), mut bit) = (self.forecasts[index], 0);
                while among[bit] != own {
                    bit += 1;
                }
                Input::Forecast(bit as u8)
            }
            _ => return None,
        })
    }

    pub const fn inputs(&self) -> usize {
        let mut count = 0;
        while self.input(count).is_some() {
            count += 1;
        }
        count
    }

    /// The vectors in a weight set.
    pub const fn width(&self) -> usize {
        if self.input(LANES).is_some() { 2 } else { 1 }
    }

    /// The rows of an input's category: its scores, and its weight set.
    pub const fn category_rows(&self) -> usize {
        1 + self.width()
    }

    /// The facts that it reads.
    pub const fn facts(&self) -> FactSet {
        let (shared, own) = (self.shared, self.own);
        let (mut facts, mut index) = (Counted { shared, own }.facts_with(FactSet::EMPTY), 0);
        while index < MAX_INPUTS {
            if index < self.recency.len() {
                facts = facts.with(&self.recency[index].facts);
            }
            if index < self.counts.len() {
                facts = facts.with(&self.counts[index].facts);
            }
            if index < self.biases.len() {
                facts = facts.with(&self.biases[index].0.facts);
            }
            if index < self.selectors.len() {
                let [(major, _), (minor, _)] = self.selectors[index].0;
                facts = facts.with(&[major, minor]);
            }
            index += 1;
        }
        facts
    }

    /// A bit for each forecast that it reads, as an input or as a fact.
    pub const fn forecasts_read(&self) -> u8 {
        let (mut read, mut index) = (0, 0);
        while index < 4 * self.forecasts.len() {
            let (_, among) = self.forecasts[index / 4];
            read |= 1 << among[index % 4 % among.len()];
            index += 1;
        }
        index = 0;
        while index < Fact::EXPECTED.len() {
            read |= (self.facts().has(Fact::EXPECTED[index]) as u8) << index;
            index += 1;
        }
        read
    }

    pub const fn layout(&self) -> Layout {
        let none = Span {
            first: 0,
            count: 1,
            length: 0,
        };
        let mut layout = Layout {
            inputs: [none; MAX_INPUTS],
            selectors: [none; MAX_SELECTORS],
            biases: [none; MAX_BIASES],
            hidden: 0,
            rows: 0,
        };
        let mut index = 0;
        while let Some(input) = self.input(index) {
            layout.inputs[index] = layout.take(input.categories(), self.category_rows());
            index += 1;
        }
        layout.hidden = layout.take(1, self.hidden * (index + 1)).first;
        index = 0;
        while index < self.selectors.len() {
            layout.selectors[index] = layout.take(self.selectors[index].sets(), self.width());
            index += 1;
        }
        index = 0;
        while index < self.biases.len() {
            layout.biases[index] = layout.take(self.biases[index].1 as usize, 1);
            index += 1;
        }
        layout
    }

    /// The rows that are trained beforehand and also learn in a block: all but the scores, the hidden
    /// units and the local rows.
    pub fn adaptive_rows(&self) -> impl Iterator<Item = usize> {
        let (length, mut first) = (self.category_rows(), 0);
        let weights = (0..self.layout().hidden).filter(move |row| row % length != 0);
        let others = self
            .tables()
            .enumerate()
            .flat_map(move |(table, (rows, is_local))| {
                first += rows;
                (first - rows..first).filter(move |_| table > 0 && !is_local)
            });
        weights.chain(others)
    }

    /// The number of rows of the inputs with the hidden units, each selector and each bias, and whether those rows are
    /// local. Such rows start each block at zero.
    pub fn tables(&self) -> impl Iterator<Item = (usize, bool)> {
        let selectors = self.selectors.iter();
        let selectors = selectors.map(|it| (it.sets() * self.width(), it.is_local()));
        let biases = self.biases.iter();
        let biases = biases.map(|&(context, rows)| (usize::from(rows), context.is_local));
        [(
            self.layout().hidden + self.hidden * (self.inputs() + 1),
            false,
        )]
        .into_iter()
        .chain(selectors)
        .chain(biases)
    }
}

/// A table among a mixer's rows.
#[derive(Debug, Clone, Copy)]
pub struct Span {
    pub first: usize,
    /// Its items, and the rows of each.
    count: usize,
    length: usize,
}

impl Span {
    /// The first row of an item.
    #[inline(always)]
    pub fn row(self, item: usize) -> usize {
        self.first + item % self.count * self.length
    }
}

/// Where a network's rows lie.
#[derive(Debug, Clone, Copy)]
pub struct Layout {
    pub inputs: [Span; MAX_INPUTS],
    /// For each input, a row of each hidden unit's weight; and then their biases.
    pub hidden: usize,
    pub selectors: [Span; MAX_SELECTORS],
    pub biases: [Span; MAX_BIASES],
    pub rows: usize,
}

impl Layout {
    const fn take(&mut self, count: usize, length: usize) -> Span {
        let first = self.rows;
        self.rows += count * length;
        Span {
            first,
            count,
            length,
        }
    }
}
