//! Levels 2 and 3: few contexts, small tables, and every short cut taken early.

use super::default::DEFAULT;
use super::{Settings, Slots, biases, contexts, known, selectors};
use crate::engine::{Network, Patience, Rates};
use crate::fact::{Context, Fact};

const CHOICE: Network = Network {
    recency: contexts![Choices8 Expected1, Token1 Site, Site Round Head Closed1, Round Template],
    counts: contexts![],
    counts_with_recency: 0,
    shared: known![],
    own: known![Dense: Site Kind1],
    forecasts: &[(0, [0, 1, 1, 1])],
    hidden: 0,
    selectors: selectors![Key 128 Nothing 1],
    biases: biases![1024: Site],
};

const GAP: Network = Network {
    recency: contexts![Anchor Closed1 Gap Label, Path2 Choices3 LineStart Gap1],
    counts: contexts![],
    counts_with_recency: 0,
    shared: known![],
    own: known![Dense: Site Kind1 Gap],
    forecasts: &[(1, [0, 1, 1, 1])],
    hidden: 0,
    selectors: selectors![Kind1 128 Nothing 1],
    biases: biases![1024: Next Gap Kind1],
};

const DETAIL: Network = Network {
    recency: contexts![Anchor Kind1 Alignment Gap, Expected1 Expected2 Gap, Anchor Next Gap],
    counts: contexts![],
    counts_with_recency: 0,
    shared: known![Dense: Alignment],
    own: known![],
    forecasts: &[(1, [0, 1, 1, 1])],
    hidden: 0,
    selectors: selectors![Class 16 Progress 16],
    biases: biases![512: Kind1 LineStart],
};

const OFFER: Network = Network {
    recency: contexts![Choices3 Choices8 Place Trust, Candidate Token1],
    counts: contexts![],
    counts_with_recency: 0,
    shared: known![],
    own: known![],
    forecasts: &[(0, [0, 1, 2, 3]), (1, [1, 4, 5, 6]), (5, [0, 3, 4, 5])],
    hidden: 0,
    selectors: selectors![Estimate 256 Nothing 1],
    biases: biases![256: Estimate],
};

const NAME: Network = Network {
    recency: contexts![Prefix Paragraph, Part Part1, Prefix Token1 Label],
    counts: contexts![Part],
    counts_with_recency: 0,
    shared: known![Sparse: Part],
    own: known![Sparse: Prefix Key],
    forecasts: &[(0, [0, 1, 2, 3]), (3, [0, 1, 2, 3])],
    hidden: 0,
    selectors: selectors![Classes 512 Nothing 1],
    biases: biases![1024: Order1, 1024: Site Expected4],
};

const NUMBER: Network = Network {
    recency: contexts![Prefix Place Partner, Expected3 Length Place, Order4],
    counts: contexts![Prefix Place, Length Place],
    counts_with_recency: 0,
    shared: known![],
    own: known![],
    forecasts: &[(0, [0, 1, 2, 3]), (2, [0, 1, 2, 3]), (3, [0, 1, 2, 3])],
    hidden: 0,
    selectors: selectors![Place 256 Nothing 1],
    biases: biases![1024: Place Order1],
};

const TEXT: Network = Network {
    recency: contexts![Part Part1, Order3, Prefix Place],
    counts: contexts![Part],
    counts_with_recency: 0,
    shared: known![Dense: Order2, Sparse: Part],
    own: known![],
    forecasts: &[(0, [0, 1, 2, 3]), (1, [0, 1, 2, 3])],
    hidden: 0,
    selectors: selectors![Classes 512 Nothing 1],
    biases: biases![1024: Path5 Shape, 1024: Order1 Value],
};

const DIFFERENCE: Network = Network {
    recency: contexts![Prefix Place Partner, Prefix Place Step LastStep],
    counts: contexts![Prefix Place Attempt],
    counts_with_recency: 0,
    shared: known![],
    own: known![],
    forecasts: &[(0, [0, 0, 0, 0])],
    hidden: 0,
    selectors: selectors![Length 16 Attempt 4],
    biases: biases![1024: Place Prefix],
};

const RATES: Rates = Rates {
    tolerance: 6000,
    ..DEFAULT.rates[0]
};

const PATIENCE: Patience = Patience {
    run: 2,
    probability: 56_000,
};

pub const FAST: Settings = Settings {
    networks: [CHOICE, GAP, DETAIL, OFFER, NAME, NUMBER, TEXT, DIFFERENCE],
    rates: [RATES; 8],
    patience: [PATIENCE; 8],
    byte_shifts: &[11, 1],
    sure_from: 12,
    miss_penalty: 8,
    candidate_contexts: &[Context::of(&[]), Context::of(&[Fact::Place, Fact::Partner])],
    offers_until: [12, 8, 6, 0],
    offer_from: 32_000,
    sure_offer_from: 60_000,
    files_parts: false,
    recency_slots: Slots {
        per_kib: 2048,
        most: 1 << 20,
    },
    count_slots: Slots {
        per_kib: 256,
        most: 1 << 17,
    },
    ..DEFAULT
};
