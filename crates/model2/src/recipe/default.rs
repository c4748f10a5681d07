//! Levels 4 to 6: the contexts that gain most for their time.

use super::{Settings, Slots, biases, contexts, known, selectors};
use crate::engine::{Network, Patience, Rates};
use crate::fact::{Context, Fact};

const CHOICE: Network = Network {
    recency: contexts![Token2, Choices8 Expected1, Choices3 Labels LineStart Path3, Kind1 NameMate Own, Token1 Site, Closed1 Label Path2],
    counts: contexts![Path3 Kind1, Siblings Site],
    counts_with_recency: 0,
    shared: known![],
    own: known![Dense: Site Kind1, Sparse: Path3 Kinds3, Sparse: Token2],
    forecasts: &[[0, 1, 0, 0], [1, 0, 1, 1]],
    has_estimate: false,
    selectors: selectors![Key 128 Nothing 1, Progress 16 Trust 4],
    biases: biases![1024: Site],
};

const GAP: Network = Network {
    recency: contexts![Key Kind1 Gap Site, Anchor Closed1 Gap Label, Alignment Gap Gaps3 Path3, Token1 Next Gap],
    counts: contexts![Kind1 Next Gap],
    counts_with_recency: 0,
    shared: known![Dense: Kind1 Next Gap],
    own: known![Dense: Site Kind1 Gap],
    forecasts: &[[0, 1, 0, 0], [1, 0, 1, 1]],
    has_estimate: false,
    selectors: selectors![Key 128 Nothing 1, Progress 16 Trust 4],
    biases: biases![256: Column Alignment],
};

const DETAIL: Network = Network {
    recency: contexts![Anchor Next Gap, Anchor Kind1 Alignment Gap, Expected1 Expected2 Gap, Path3 Label Alignment, Next Expected2],
    counts: contexts![Alignment Gap],
    counts_with_recency: 0,
    shared: known![Dense: Alignment, Dense: Kind1 Next Gap],
    own: known![Dense: Anchor Next Gap],
    forecasts: &[[0, 1, 0, 0], [1, 0, 1, 1]],
    has_estimate: false,
    selectors: selectors![Class 16 Progress 16],
    biases: biases![],
};

const OFFER: Network = Network {
    recency: contexts![Candidate Path2, Candidate Token1, Path3 Kinds3 Attempt],
    counts: contexts![],
    counts_with_recency: 0,
    shared: known![],
    own: known![],
    forecasts: &[[0, 1, 2, 3], [1, 4, 5, 6], [5, 0, 4, 3], [4, 5, 6, 2]],
    has_estimate: false,
    selectors: selectors![Attempt 128 Nothing 1],
    biases: biases![256: Estimate, 512: Site, 256: Attempt],
};

const NAME: Network = Network {
    recency: contexts![Part Part1, Order3, Prefix Token2, Prefix Paragraph, Prefix Name1 Site],
    counts: contexts![Part, Prefix Path2],
    counts_with_recency: 0,
    shared: known![Dense: Order2, Sparse: Part, Sparse: Part Part1],
    own: known![Dense: Prefix Site, Sparse: Prefix Key, Sparse: Prefix Token1 Site],
    forecasts: &[[0, 1, 2, 3], [1, 0, 2, 3], [2, 0, 1, 3], [3, 0, 1, 2]],
    has_estimate: false,
    selectors: selectors![Node 32 Progress 16, Length 32 Trust 4],
    biases: biases![1024: Order1],
};

const NUMBER: Network = Network {
    recency: contexts![Prefix Token2, Prefix, Prefix Place Partner, Expected3 Length Place],
    counts: contexts![Prefix Place, Order2, Length Place, Expected3 Order1 Shape],
    counts_with_recency: 0,
    shared: known![Dense: Order1, Sparse: Prefix Class],
    own: known![Sparse: Prefix Token1 Site],
    forecasts: &[[0, 1, 2, 3], [1, 0, 2, 3], [2, 0, 1, 3], [3, 0, 1, 2]],
    has_estimate: false,
    selectors: selectors![Node 32 Progress 16, Length 32 Trust 4],
    biases: biases![256: Order1],
};

const TEXT: Network = Network {
    recency: contexts![Part Part1, Order4, Order6, Prefix Place],
    counts: contexts![Part, Order2, Key Value Order1],
    counts_with_recency: 0,
    shared: known![Dense: Order2, Sparse: Part, Sparse: Order4, Sparse: Part Part1],
    own: known![Sparse: Part Part1],
    forecasts: &[[0, 1, 2, 3], [1, 0, 2, 3], [2, 0, 1, 3], [3, 0, 1, 2]],
    has_estimate: false,
    selectors: selectors![Node 32 Progress 16, Class 8 Column 32],
    biases: biases![1024: Order1, 256: Column Class],
};

const DIFFERENCE: Network = Network {
    recency: contexts![Prefix Place Partner, Prefix Place Step LastStep],
    counts: contexts![Prefix Place Attempt, Prefix Place Step, Prefix Place LastStep],
    counts_with_recency: 0,
    shared: known![],
    own: known![],
    forecasts: &[[0, 0, 0, 0]],
    has_estimate: false,
    selectors: selectors![Length 16 Attempt 4],
    biases: biases![512: Prefix Place],
};

const RATES: Rates = Rates {
    input: 1000,
    selector: 2000,
    bias: 3000,
    tolerance: 600,
};

const PATIENCE: Patience = Patience {
    run: 5,
    probability: 63_000,
};

pub const DEFAULT: Settings = Settings {
    networks: [CHOICE, GAP, DETAIL, OFFER, NAME, NUMBER, TEXT, DIFFERENCE],
    rates: [RATES; 8],
    patience: [PATIENCE; 8],
    bypasses: [
        Context::of(&[Fact::Expected1, Fact::Trust, Fact::Kind1, Fact::Label]),
        Context::of(&[Fact::Site, Fact::Expected1, Fact::Gap, Fact::Kind1]),
        Context::of(&[Fact::Anchor, Fact::Next, Fact::Expected1, Fact::Gap]),
    ],
    byte_shifts: &[16, 4, 1],
    token_shifts: &[16, 2],
    sure_from: 32,
    miss_penalty: 24,
    candidate_contexts: &[
        Context::of(&[]),
        Context::of(&[Fact::Token2]),
        Context::of(&[Fact::Place, Fact::Partner]),
    ],
    offers_until: [32, 16, 12, 0],
    offer_from: 50_000,
    sure_offer_from: 65_000,
    files_parts: true,
    is_thorough: false,
    recency_slots: Slots {
        per_kib: 4096,
        most: 1 << 22,
    },
    count_slots: Slots {
        per_kib: 1024,
        most: 1 << 20,
    },
    bypass_slots: Slots {
        per_kib: 256,
        most: 1 << 16,
    },
    match_slots: Slots {
        per_kib: 1024,
        most: 1 << 20,
    },
    token_slots: Slots {
        per_kib: 256,
        most: 1 << 19,
    },
    candidate_slots: Slots {
        per_kib: 1024,
        most: 1 << 20,
    },
    part_slots: Slots {
        per_kib: 128,
        most: 1 << 14,
    },
    word_slots: Slots {
        per_kib: 64,
        most: 1 << 16,
    },
    place_slots: Slots {
        per_kib: 64,
        most: 1 << 13,
    },
    series_slots: Slots {
        per_kib: 8,
        most: 1 << 11,
    },
    record_slots: Slots {
        per_kib: 8,
        most: 1 << 13,
    },
    noise_slots: Slots {
        per_kib: 64,
        most: 1 << 13,
    },
};
