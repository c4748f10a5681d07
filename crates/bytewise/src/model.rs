//! The loop over the text, for both directions: a run where the match is long, and then one byte
//! as a guess or a literal.

use bytemuck::{Pod, Zeroable};
use synz_coder::{Coder, Corrupt, Isa, Kernel, Lanes, LargeTable, prefetch};

use crate::context::Contexts;
use crate::guess::{Candidate, Confidence, Learner, Network};
use crate::literal::{Hint, Literal, Literals, PRINTABLE_NODES};
use crate::match_model::{LongIndex, Match, Recovery};
use crate::recency::{Hashes, Recency};
use crate::run::{LONGEST_RUN, Penalties, Runs, SHORTEST_MATCH};
use crate::text::{self, START, Text};
use crate::weights::Weights;

/// They have fixed sizes and lie together, so one register reaches them all and no index needs a
/// bounds check.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Tables {
    literals: Literals,
    recency: Recency,
    penalties: Penalties,
    confidence: Confidence,
    network: Network,
}

const TABLE_BYTES: usize = text::room(size_of::<Tables>());

fn tables_in(memory: &mut [u8]) -> &mut Tables {
    bytemuck::from_bytes_mut(&mut memory[..size_of::<Tables>()])
}

pub struct Model {
    memory: LargeTable<u8>,
    index: LongIndex,
}

impl Model {
    /// For a text of this length.
    pub fn new(length: usize, weights: &Weights) -> Model {
        let mut memory = LargeTable::new(TABLE_BYTES);
        let tables = tables_in(&mut memory);
        tables.confidence = weights.confidence;
        tables.network.layers = weights.layers;
        tables.literals.hint_weights = weights.hint_weights;
        for (rows, trained) in tables.literals.order1.iter_mut().zip(&weights.order1) {
            rows[..PRINTABLE_NODES].copy_from_slice(trained);
        }
        for (rows, trained) in tables.literals.order1[128..]
            .iter_mut()
            .zip(&weights.order1_high)
        {
            rows[0] = *trained;
        }
        let index = LongIndex::new(length);
        Model { memory, index }
    }

    pub fn memory(length: usize) -> usize {
        TABLE_BYTES + LongIndex::memory(length)
    }

    /// Gives back the weights, with what has been learned.
    pub fn save(mut self, weights: &mut Weights) {
        let tables = tables_in(&mut self.memory);
        weights.confidence = tables.confidence;
        weights.layers = tables.network.layers;
        weights.hint_weights = tables.literals.hint_weights;
        for (rows, trained) in tables.literals.order1.iter().zip(&mut weights.order1) {
            trained.copy_from_slice(&rows[..PRINTABLE_NODES]);
        }
        weights.order1_high = std::array::from_fn(|byte| tables.literals.order1[128 + byte][0]);
    }

    /// With `TRAINING`, the confidences and the hints' weights learn too.
    pub fn code<const TRAINING: bool>(
        &mut self,
        isa: Isa,
        coder: &mut Coder,
        text: &mut Text,
    ) -> Result<(), Corrupt> {
        let tables = tables_in(&mut self.memory);
        isa.run(Pass::<TRAINING> {
            coder,
            end: START + text.length(),
            text: text.with_margins(),
            position: START,
            contexts: Contexts::default(),
            hashes: tables.recency.locate(Contexts::default()),
            current: Match::NONE,
            recovery: Recovery::default(),
            literals: 0,
            learner: Learner::default(),
            runs: &mut { Runs::NEW },
            index: &mut self.index,
            tables,
        })
    }
}

/// One pass over a text.
struct Pass<'a, 'c, const TRAINING: bool> {
    coder: &'a mut Coder<'c>,
    text: &'a mut [u8],
    end: usize,
    /// Of the next byte to code.
    position: usize,
    contexts: Contexts,
    hashes: Hashes,
    current: Match,
    recovery: Recovery,
    /// A bit for each of the last bytes, which is 1 for a literal.
    literals: u32,
    learner: Learner,
    runs: &'a mut Runs,
    index: &'a mut LongIndex,
    tables: &'a mut Tables,
}

/// Why a run has ended, or has not begun.
#[derive(PartialEq, Eq)]
enum Stop {
    /// The match may be wrong about the next byte.
    Doubt,
    /// The match is wrong about the next byte.
    Miss,
    /// The run was as long as it could be, and another may follow.
    Limit,
}

impl<const TRAINING: bool> Kernel for Pass<'_, '_, TRAINING> {
    type Output = Result<(), Corrupt>;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Self::Output {
        // As a local, its fields can live in registers.
        let mut pass = Pass { ..self };
        while pass.position < pass.end {
            let stop = pass.code_run();
            if stop != Stop::Limit {
                pass.code_byte::<L>(stop == Stop::Miss);
            }
            pass.coder.check()?;
        }
        Ok(())
    }
}

impl<const TRAINING: bool> Pass<'_, '_, TRAINING> {
    #[inline(always)]
    fn code_run(&mut self) -> Stop {
        let (current, position) = (self.current, self.position);
        if current.length < SHORTEST_MATCH {
            return Stop::Doubt;
        }
        let distance = position - current.source;
        let limit = distance.min(self.end - position).min(LONGEST_RUN);
        let predicted = &self.text[current.source..][..limit];
        let (length, mut after) = self
            .tables
            .penalties
            .reach(current, predicted, self.contexts);
        if length == 0 {
            return Stop::Doubt;
        }
        self.hashes = self.tables.recency.locate(after);

        let right = if self.coder.is_decoding() {
            text::copy(self.text, current.source, position, length);
            0
        } else {
            text::common_prefix(self.text, current.source, position, length)
        };
        let right = self.runs.code(self.coder, current, length, right);
        if right < length {
            let bytes = self.text[current.source..][..right].iter().copied();
            after = bytes.fold(self.contexts, Contexts::then);
            self.hashes = self.tables.recency.locate(after);
        }

        self.contexts = after;
        self.position += right;
        self.literals <<= right.min(31);
        self.current.hit(right);
        if right == distance {
            // The text has a period. Going back to its start doubles the room for the next run.
            self.current.source = current.source;
        }
        match right {
            _ if right == limit => Stop::Limit,
            _ if right == length => Stop::Doubt,
            _ => Stop::Miss,
        }
    }

    /// If `has_missed`, the byte is known not to be the match's.
    #[inline(always)]
    fn code_byte<L: Lanes>(&mut self, has_missed: bool) {
        let (tables, contexts, hashes) = (&mut *self.tables, self.contexts, self.hashes);
        let (slots, latest) = tables.recency.read(hashes);
        let (predicted, state) = (self.text[self.current.source], self.current.state());
        let held = |index: usize| Candidate {
            byte: slots[index].byte(),
            state: slots[index].state(),
        };
        let candidates = [
            held(0),
            held(1),
            held(2),
            Candidate {
                byte: predicted,
                state,
            },
        ];
        let guess = if has_missed {
            predicted
        } else {
            tables.confidence.choose(candidates)
        };

        // Most guesses are right, so the next byte's cache lines can be on their way already.
        self.contexts = contexts.then(guess);
        self.hashes = tables.recency.locate(self.contexts);
        prefetch(self.text, latest);

        let matched = state as u8 * 2 + u8::from(predicted == guess);
        let views = [
            slots[0].view(guess),
            slots[1].view(guess),
            slots[2].view(guess),
            matched,
        ];
        let given = self.text[self.position];
        let is_right = !has_missed
            && tables.network.code::<L>(
                self.coder,
                &mut self.learner,
                contexts,
                views,
                guess,
                given == guess,
            );
        let mut byte = guess;
        if is_right {
            tables
                .recency
                .update(hashes, slots, guess, self.position + 1);
        } else {
            let hint = |index: usize| Hint {
                byte: candidates[index].byte,
                view: views[index],
            };
            let hints = [hint(0), hint(1), hint(2), hint(3)];
            // At the start nearly all bytes are literals, and that is no sign of noise.
            let history = self.literals
                & if self.position < START + 256 {
                    0xff
                } else {
                    u32::MAX
                };
            let literal = Literal {
                contexts,
                guess,
                hints,
                history,
            };
            byte = tables
                .literals
                .code::<L, TRAINING>(self.coder, &literal, given);
            self.contexts = contexts.then(byte);
            self.hashes = tables.recency.locate(self.contexts);
            tables
                .recency
                .update(hashes, slots, byte, self.position + 1);
        }
        if TRAINING {
            tables.confidence.train(candidates, byte);
        }
        self.text[self.position] = byte;
        self.literals = self.literals << 1 | u32::from(!is_right);

        let lost = self.follow_match(contexts, predicted, byte);
        self.position += 1;
        let (current, text) = (&mut self.current, &*self.text);
        current.offer(slots[0], latest, byte);
        self.recovery
            .search(current, text, self.position, self.contexts);
        if !is_right {
            self.index.search(current, text, self.position, lost);
        }
    }

    /// Moves the match past the byte at this position. Returns its length if it has failed, or else 0.
    #[inline(always)]
    fn follow_match(&mut self, contexts: Contexts, predicted: u8, byte: u8) -> u32 {
        let current = self.current;
        if predicted == byte {
            self.tables.penalties.hit(contexts, predicted);
            self.current.hit(1);
            return 0;
        }
        self.tables.penalties.miss(contexts, predicted, current);
        self.current.miss();
        self.recovery.start(current, self.position);
        current.length
    }
}
