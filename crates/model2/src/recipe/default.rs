//! Levels 4 to 6: the contexts that gain most for their time.

use super::{Settings, Slots, biases, contexts, known, selectors};
use crate::engine::{Network, Patience, Rates};

const CHOICE: Network = Network {
    recency: contexts![Kind1 NameMate Own, Token1 Site, Site Round Head Closed1, Path5 Choices8 Closed2 Gaps3, Path3 Choices3 Cue],
    counts: contexts![],
    counts_with_recency: 0,
    shared: known![],
    own: known![Dense: Site Kind1, Sparse: Path3 Kinds3, Sparse: Token1 Site, Sparse: Choices8],
    forecasts: &[(1, &[0, 1])],
    hidden: 2,
    selectors: selectors![Key 128 Nothing 1],
    biases: biases![1024: Own Expected1, 1024: Site Path3],
};

const GAP: Network = Network {
    recency: contexts![Anchor Closed1 Gap Label, Alignment Gap Gaps3 Path3, Head Label Value Gap, Path2 Choices3 LineStart Gap1, Choices8 Gaps3 Column],
    counts: contexts![Kind1 Next Gap],
    counts_with_recency: 0,
    shared: known![Dense: Kind1 Next Gap],
    own: known![Dense: Site Kind1 Gap, Sparse: Path3 Kinds3 Gap Gap1],
    forecasts: &[(1, &[0, 1])],
    hidden: 2,
    selectors: selectors![Kind1 128 Nothing 1, Site 256 Nothing 1],
    biases: biases![256: Column Alignment, 1024: Next Gap, 1024: Kinds2 Gaps3, 1024: Kind1 Column],
};

const DETAIL: Network = Network {
    recency: contexts![Anchor Kind1 Alignment Gap, Expected1 Expected2 Gap, Path3 Label Alignment, Path3 Choices3 LineStart Column, Site Token2 Name1 Alignment, Round Kinds7 Gap Alignment],
    counts: contexts![],
    counts_with_recency: 0,
    shared: known![Dense: Alignment],
    own: known![Dense: Anchor Next Gap],
    forecasts: &[(1, &[0, 1])],
    hidden: 2,
    selectors: selectors![Class 16 Progress 16, Kind1 128 Nothing 1, Alignment 256 Nothing 1],
    biases: biases![512: Kind1 LineStart, 512: Label Expected1, 1024: Token1, 1024: Gap Alignment, 1024: Expected1 Expected2],
};

const OFFER: Network = Network {
    recency: contexts![Closed2 Kinds7 Template Attempt, Choices3 Choices8 Place Trust, Siblings PlaceWord Trust Candidate, Candidate Token1, Label Kinds7 Attempt Estimate, Site Place Candidate Attempt, Place Partner Candidate],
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
    hidden: 2,
    selectors: selectors![Place 256 Nothing 1, Estimate 256 Nothing 1, Attempt 128 Nothing 1, Kind1 128 Nothing 1],
    biases: biases![1024: Kinds7 Attempt],
};

const NAME: Network = Network {
    recency: contexts![Choices3 Labels LineStart Order2, Order4 Shape, PlaceWord Order1 Order2 Classes, NameSequel Expected1 Order1 Order2, Closed2 FirstPart Classes Field, Order8, Path5 Labels Closed1 Prefix],
    counts: contexts![Part],
    counts_with_recency: 0,
    shared: known![Dense: Order2, Sparse: Part, Sparse: Order4, Sparse: Part Part1],
    own: known![],
    forecasts: &[(0, &[0, 1, 2, 3]), (1, &[0, 1, 2, 3]), (3, &[0, 1, 2, 3])],
    hidden: 2,
    selectors: selectors![Place 256 Nothing 1, Classes 512 Nothing 1, Kind1 128 Nothing 1],
    biases: biases![1024: Order1, 1024: Site Expected4, 512: Expected3 Key],
};

const NUMBER: Network = Network {
    recency: contexts![Label Kinds7 Order6 Part1, Prefix Place Partner2, Prefix, Site Margin Field Above, Kinds2 Template Length Word, Template Expected1 Expected4, NameSequel Length Classes Field],
    counts: contexts![Prefix Place, Prefix Place Partner, Order2, Length Place, Above Length Place],
    counts_with_recency: 0,
    shared: known![Dense: Order1],
    own: known![],
    forecasts: &[(0, &[0, 1, 2, 3]), (1, &[0, 1, 2, 3]), (3, &[0, 1, 2, 3])],
    hidden: 2,
    selectors: selectors![Place 256 Nothing 1, Column 32 Nothing 1, Length 32 Round 16, Classes 512 Nothing 1],
    biases: biases![1024: Place Order1, 4096: Field Above, 4096: Expected1 Field, 4096: Length Field],
};

const STRING: Network = Network {
    recency: contexts![Order4, Path3 FirstPart Field, Expected3 Shape Above, Kinds7 Expected1 Order1 Order2, Round Order8 Field, Label Paragraph Shape Classes],
    counts: contexts![Part, Prefix Place Partner, Order2],
    counts_with_recency: 0,
    shared: known![Dense: Order2, Sparse: Part, Sparse: Order4, Sparse: Part Part1],
    own: known![],
    forecasts: &[(0, &[0, 1, 2, 3]), (1, &[0, 1, 2, 3]), (3, &[0, 1, 2, 3])],
    hidden: 2,
    selectors: selectors![Place 256 Nothing 1, Classes 512 Nothing 1, Trust 4 Nothing 1],
    biases: biases![1024: Path5 Shape, 1024: Own Value, 1024: Expected4 Class, 4096: Above Length Place, 4096: Cue Field, 4096: Order3 Above],
};

const TEXT: Network = Network {
    recency: contexts![Part Part1, Order6, Order3, Labels Order2 Shape Classes, Expected3 Shape Above],
    counts: contexts![Part, Key Value Order1],
    counts_with_recency: 1,
    shared: known![Dense: Order2, Sparse: Part, Sparse: Order4, Sparse: Part Part1],
    own: known![],
    forecasts: &[(0, &[0, 1, 2, 3]), (1, &[0, 1, 2, 3]), (2, &[0, 1, 2, 3])],
    hidden: 2,
    selectors: selectors![Shape 512 Nothing 1, Classes 512 Nothing 1],
    biases: biases![1024: Path5 Shape, 1024: Own Value, 256: Margin Class],
};

const DIFFERENCE: Network = Network {
    recency: contexts![Prefix Token2 Name3, Prefix Place PlaceWord Partner, Prefix Choices8 Name2, Path2 Closed1 Kinds7 Expected1, Kinds7 Name1 Template Expected1],
    counts: contexts![Prefix Place Attempt, Prefix Place LastStep, Prefix Place Step, Prefix Place Partner],
    counts_with_recency: 1,
    shared: known![],
    own: known![],
    forecasts: &[(0, &[0])],
    hidden: 2,
    selectors: selectors![Length 16 Attempt 4, Place 256 Nothing 1, Column 32 Nothing 1],
    biases: biases![1024: Name3 Prefix, 1024: Labels, 1024: Place Prefix],
};

const RATES: Rates = Rates {
    input: 2500,
    selector: 9000,
    bias: 3500,
    local_bias: [20_000, 2000],
    tolerance: 3000,
    update_tolerance: 2000,
};

/// Numbers are often drawn from one distribution throughout, which only exact counts can learn.
const NUMBER_RATES: Rates = Rates {
    selector: 7000,
    local_bias: [10_000, 1000],
    tolerance: 300,
    update_tolerance: 0,
    ..RATES
};

const PATIENCE: Patience = Patience {
    run: 4,
    probability: 62_000,
    doubts: 3,
};

const VALUE_PATIENCE: Patience = Patience {
    run: 10,
    probability: 64_000,
    doubts: 3,
};

pub const DEFAULT: Settings = Settings {
    networks: [
        CHOICE, GAP, DETAIL, OFFER, NAME, NUMBER, STRING, TEXT, DIFFERENCE,
    ],
    rates: [
        RATES,
        RATES,
        RATES,
        RATES,
        RATES,
        NUMBER_RATES,
        RATES,
        RATES,
        NUMBER_RATES,
    ],
    patience: [
        PATIENCE,
        PATIENCE,
        PATIENCE,
        VALUE_PATIENCE,
        PATIENCE,
        VALUE_PATIENCE,
        VALUE_PATIENCE,
        PATIENCE,
        VALUE_PATIENCE,
    ],
    training_rate: RATES.input,
    byte_orders: &[5, 16],
    files_every_byte: false,
    token_shifts: &[16, 2],
    files_tokens_until: 24,
    sure_from: 32,
    miss_penalty: 24,
    endings_from: 2,
    sure_ending_from: 62_500,
    candidate_contexts: 3,
    contexts_until: 0,
    rating_period: 2,
    offers_until: [16, 1, 8, 0],
    offer_from: 36_000,
    sure_offer_from: 64_500,
    files_parts: false,
    recency_slots: Slots {
        per_kib: 4096,
        most: 1 << 21,
    },
    count_slots: Slots {
        per_kib: 1024,
        most: 1 << 20,
    },
    bypass_slots: Slots {
        per_kib: 256,
        most: 1 << 15,
    },
    match_slots: Slots {
        per_kib: 512,
        most: 1 << 19,
    },
    token_slots: Slots {
        per_kib: 256,
        most: 1 << 18,
    },
    candidate_slots: Slots {
        per_kib: 256,
        most: 1 << 18,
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
