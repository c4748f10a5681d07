//! Levels 4 to 6, for a small block: most of what it knows comes from the priors, and starting takes
//! much of its time.

use super::default::DEFAULT;
use super::{Settings, Slots, biases, contexts, known, selectors};
use crate::engine::{Network, Patience, Rates, Stage};

/// A small block has fewer bytes of text than this.
pub const SMALL_BLOCK: usize = 1 << 17;

const CHOICE: Network = Network {
    recency: contexts![Path2 Path3 Choices8 Label, Token1 Site, Round Template, Closed1, Key Path3 Head Closed1, Path5 Round Closed2 Token2],
    counts: contexts![],
    counts_with_recency: 0,
    shared: known![],
    own: known![Dense: Site Kind1, Sparse: Path3 Kinds3, Sparse: Token1 Site, Sparse: Token2, Sparse: Head Round Site, Sparse: Closed1 Label Site, Sparse: Choices8],
    forecasts: &[(0, &[0, 1])],
    hidden: 2,
    selectors: selectors![Kind1 128 Nothing 1, Progress 16 Trust 4, Site 256 Nothing 1],
    biases: biases![1024: Own Expected1, 1024: Label Cue],
};

const GAP: Network = Network {
    recency: contexts![Anchor Labels Gap, Head Label Value Gap, Template, Labels, Key Anchor Gap Gaps3],
    counts: contexts![Kind1 Next Gap],
    counts_with_recency: 0,
    shared: known![Dense: Kind1 Next Gap],
    own: known![Dense: Site Kind1 Gap, Sparse: Path3 Kinds3 Gap Gap1],
    forecasts: &[(1, &[0, 1])],
    hidden: 2,
    selectors: selectors![Kind1 128 Nothing 1, Progress 16 Trust 4],
    biases: biases![256: Column Alignment, 512: Next Gap, 1024: Kinds2 Gaps3, 512: Kind1 Gap, 256: Expected1 Gap, 1024: Kind1 Next, 512: Cue],
};

const DETAIL: Network = Network {
    recency: contexts![Site Gap Column Alignment, Expected1 Expected2 Gap, Anchor Next Gap, Anchor, Cue],
    counts: contexts![],
    counts_with_recency: 0,
    shared: known![Dense: Alignment, Dense: Kind1 Next Gap],
    own: known![Dense: Anchor Next Gap],
    forecasts: &[(1, &[0, 1])],
    hidden: 2,
    selectors: selectors![Class 16 Progress 16, Alignment 256 Nothing 1, Gap 32 Nothing 1],
    biases: biases![256: Kind1 LineStart, 256: Label Expected1, 512: Kinds2, 512: Next Gap, 512: Gap Alignment, 256: Site Gap],
};

const OFFER: Network = Network {
    recency: contexts![Closed2 Kinds7 Template Attempt, Choices3 Choices8 Place Trust, Siblings PlaceWord Trust Candidate, Candidate Token1],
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
    selectors: selectors![Place 256 Nothing 1, Kind1 128 Nothing 1, Estimate 256 Nothing 1],
    biases: biases![256: Attempt, 256: Estimate],
};

const NAME: Network = Network {
    recency: contexts![Key Paragraph Order1 Classes, Own Order3, Closed1 PlaceWord Word, Path5 Value Length Shape, Key Closed2 Prefix Shape],
    counts: contexts![Part],
    counts_with_recency: 0,
    shared: known![Dense: Order2, Sparse: Part, Sparse: Order4, Sparse: Part Part1],
    own: known![Dense: Prefix Site, Sparse: Prefix Name1, Sparse: Prefix Label Closed1],
    forecasts: &[(0, &[0, 1, 2, 3]), (1, &[0, 1, 2, 3]), (3, &[0, 1, 2, 3])],
    hidden: 2,
    selectors: selectors![Classes 512 Nothing 1, Node 32 Progress 16, Kind1 128 Nothing 1],
    biases: biases![1024: Order1, 1024: Site Expected4, 1024: Expected1 Shape, 1024: Kinds3 Part],
};

const NUMBER: Network = Network {
    recency: contexts![Expected3 Length Place, Prefix Place Partner2, Prefix Name1 Template, Prefix],
    counts: contexts![Prefix Place, Prefix Place Partner, Order2, Length Place, Above Length Place],
    counts_with_recency: 0,
    shared: known![Dense: Order1, Sparse: Prefix Class],
    own: known![Sparse: Prefix Token1 Site],
    forecasts: &[
        (0, &[0, 1, 2, 3]),
        (1, &[0, 1, 2, 3]),
        (2, &[0, 1, 2, 3]),
        (3, &[0, 1, 2, 3]),
    ],
    hidden: 2,
    selectors: selectors![Length 32 Trust 4, Classes 64 Nothing 1, Place 256 Nothing 1],
    biases: biases![512: Place Order1, 512: Prefix, 1024: Above],
};

const STRING: Network = Network {
    recency: contexts![Head Kinds2 Expected2 Classes, Label Order2 Part1, NameSequel Paragraph Word Above, Anchor Kinds2 Partner Above, Expected3],
    counts: contexts![Part],
    counts_with_recency: 0,
    shared: known![Dense: Order2, Dense: Order3, Sparse: Part, Sparse: Order4, Sparse: Order6, Sparse: Part Part1],
    own: known![Sparse: Prefix Site, Sparse: Prefix Own Site],
    forecasts: &[(0, &[0, 1, 2, 3]), (1, &[0, 1, 2, 3])],
    hidden: 2,
    selectors: selectors![Node 32 Progress 16, Classes 512 Nothing 1, Shape 512 Nothing 1, Round 16 Column 32, Order1 128 Trust 4],
    biases: biases![1024: Path5 Shape, 1024: Expected4 Class, 1024: Cue Field, 1024: Shape],
};

const TEXT: Network = Network {
    recency: contexts![Labels Kind1 Classes, Path2 Expected4 Order3 Column, Order2 Above Next],
    counts: contexts![Part, Key Value Order1],
    counts_with_recency: 0,
    shared: known![Dense: Order2, Dense: Order3, Sparse: Part, Sparse: Order4, Sparse: Order6, Sparse: Part Part1, Sparse: Part Part1 Part2],
    own: known![Sparse: Prefix Site],
    forecasts: &[(0, &[0, 1, 2, 3]), (1, &[0, 1, 2, 3]), (2, &[0, 1, 2, 3])],
    hidden: 2,
    selectors: selectors![Node 32 Progress 16, Classes 512 Nothing 1, Shape 512 Nothing 1],
    biases: biases![256: Margin Class, 1024: Path5 Shape, 1024: Expected4 Class, 1024: Kinds2 Classes],
};

const DIFFERENCE: Network = DEFAULT.networks[Stage::Difference as usize];

const RATES: Rates = Rates {
    input: 4000,
    selector: 9000,
    bias: 3500,
    local_bias: [30_000, 3000],
    tolerance: 3000,
    update_tolerance: 1000,
};

const PATIENCE: Patience = Patience {
    run: 7,
    probability: 63_000,
    doubts: 0,
};

pub const SMALL: Settings = Settings {
    networks: [
        CHOICE, GAP, DETAIL, OFFER, NAME, NUMBER, STRING, TEXT, DIFFERENCE,
    ],
    rates: [RATES; Stage::COUNT],
    patience: [PATIENCE; Stage::COUNT],
    training_rate: RATES.input,
    byte_orders: &[4, 16],
    files_every_byte: true,
    sure_from: 48,
    rating_period: 1,
    offer_from: 50_000,
    sure_ending_from: 64_000,
    sure_offer_from: 64_000,
    recency_slots: Slots {
        per_kib: 6144,
        most: 1 << 20,
    },
    count_slots: Slots {
        per_kib: 1024,
        most: 1 << 18,
    },
    match_slots: Slots {
        per_kib: 1024,
        ..DEFAULT.match_slots
    },
    candidate_slots: Slots {
        per_kib: 512,
        ..DEFAULT.candidate_slots
    },
    ..DEFAULT
};
