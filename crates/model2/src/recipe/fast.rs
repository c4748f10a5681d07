//! Levels 2 and 3: few contexts, small tables, and every short cut taken early.

use super::default::DEFAULT;
use super::{Settings, Slots, biases, contexts, known, selectors};
use crate::engine::{Network, Patience, Rates, Stage};

const CHOICE: Network = Network {
    recency: contexts![Path5 Choices8 Closed2 Gaps3, Path3 Round Head Closed1, Site Label NameMate],
    counts: contexts![],
    counts_with_recency: 0,
    shared: known![],
    own: known![Dense: Site Kind1, Sparse: Token1 Site],
    forecasts: &[(1, &[0, 1])],
    hidden: 0,
    selectors: selectors![Key 128 Nothing 1],
    biases: biases![1024: Own Expected1, 1024: Path5],
};

const GAP: Network = Network {
    recency: contexts![Head Label Value Gap, Path2 LineStart Gap1],
    counts: contexts![Kind1 Next Gap],
    counts_with_recency: 0,
    shared: known![Dense: Kind1 Next Gap],
    own: known![Dense: Site Kind1 Gap],
    forecasts: &[(1, &[0, 1])],
    hidden: 0,
    selectors: selectors![Kind1 128 Nothing 1],
    biases: biases![256: Column Alignment, 1024: Kinds2 Gaps3],
};

const DETAIL: Network = Network {
    recency: contexts![Path3 Label Alignment, Site Token2 Name1 Alignment, Round Kinds7 Gap Alignment, Choices8 Gap Column, Token1],
    counts: contexts![],
    counts_with_recency: 0,
    shared: known![Dense: Alignment],
    own: known![Dense: Anchor Next Gap],
    forecasts: &[(1, &[0, 1])],
    hidden: 0,
    selectors: selectors![Class 16 Progress 16],
    biases: biases![512: Kind1 LineStart, 512: Expected1 Expected2],
};

const OFFER: Network = Network {
    recency: contexts![Choices3 Anchor Label Estimate, Template Trust Attempt Gap1],
    counts: contexts![],
    counts_with_recency: 0,
    shared: known![],
    own: known![],
    forecasts: &[
        (0, &[0, 1, 2, 3]),
        (1, &[1, 4, 5, 6]),
        (5, &[0, 3, 4, 5]),
        (4, &[2, 4, 5, 6]),
    ],
    hidden: 0,
    selectors: selectors![Place 256 Nothing 1, Site 256 Nothing 1],
    biases: biases![256: Attempt],
};

const NAME: Network = Network {
    recency: contexts![Order4 Shape, Order8, Path5 Labels Closed1 Prefix],
    counts: contexts![Part],
    counts_with_recency: 0,
    shared: known![Sparse: Part],
    own: known![Sparse: Prefix Key],
    forecasts: &[(0, &[0, 3]), (3, &[0, 3])],
    hidden: 0,
    selectors: selectors![Classes 512 Nothing 1],
    biases: biases![1024: Order1, 1024: Site Expected4],
};

const NUMBER: Network = Network {
    recency: contexts![Prefix Place Partner, Order4 Classes],
    counts: contexts![Prefix Place, Above Length Place],
    counts_with_recency: 0,
    shared: known![],
    own: known![],
    forecasts: &[(0, &[0, 2, 3]), (2, &[0, 2, 3]), (3, &[0, 2, 3])],
    hidden: 0,
    selectors: selectors![Place 256 Nothing 1],
    biases: biases![1024: Place Order1],
};

const STRING: Network = Network {
    recency: contexts![Part Part1, Order4 Shape, Label Expected3 Order8 Shape],
    counts: contexts![Part],
    counts_with_recency: 0,
    shared: known![Dense: Order2, Sparse: Part],
    own: known![Sparse: Prefix Site],
    forecasts: &[(0, &[0, 2]), (2, &[0, 2])],
    hidden: 0,
    selectors: selectors![Classes 512 Nothing 1, Place 256 Nothing 1],
    biases: biases![1024: Path5 Shape],
};

const TEXT: Network = Network {
    recency: contexts![Part Part1, Order4 Shape, Label Expected3 Order8 Shape],
    counts: contexts![Part],
    counts_with_recency: 0,
    shared: known![Dense: Order2, Sparse: Part],
    own: known![],
    forecasts: &[(0, &[0, 2]), (2, &[0, 2])],
    hidden: 0,
    selectors: selectors![Classes 512 Nothing 1, Place 256 Nothing 1],
    biases: biases![1024: Path5 Shape],
};

const DIFFERENCE: Network = Network {
    recency: contexts![Prefix Place Partner, Prefix Place Step LastStep],
    counts: contexts![Prefix Place Attempt],
    counts_with_recency: 0,
    shared: known![],
    own: known![],
    forecasts: &[(0, &[0])],
    hidden: 0,
    selectors: selectors![Length 16 Attempt 4],
    biases: biases![1024: Place Prefix],
};

const RATES: Rates = Rates {
    input: 0,
    tolerance: 6000,
    update_tolerance: 4000,
    ..DEFAULT.rates[0]
};

const PATIENCE: Patience = Patience {
    run: 2,
    probability: 57_000,
    doubts: 0,
};

pub const FAST: Settings = Settings {
    networks: [
        CHOICE, GAP, DETAIL, OFFER, NAME, NUMBER, STRING, TEXT, DIFFERENCE,
    ],
    rates: [RATES; Stage::COUNT],
    patience: [PATIENCE; Stage::COUNT],
    byte_orders: &[6],
    files_tokens_until: 12,
    sure_from: 12,
    miss_penalty: 8,
    sure_ending_from: 58_000,
    candidate_contexts: 2,
    rating_period: 8,
    offers_until: [8, 1, 6, 0],
    offer_from: 28_000,
    sure_offer_from: 50_000,
    recency_slots: Slots {
        per_kib: 2048,
        most: 1 << 19,
    },
    count_slots: Slots {
        per_kib: 512,
        most: 1 << 16,
    },
    ..DEFAULT
};
