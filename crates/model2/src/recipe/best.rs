//! Levels 7 to 9: every context that gains, and no short cut that loses.

use super::default::DEFAULT;
use super::{Settings, Slots, biases, contexts, known, selectors};
use crate::engine::{Network, Patience, Rates};
use crate::fact::{Context, Fact};

const CHOICE: Network = Network {
    recency: contexts![Token2, Token3, Choices8 Expected1, Choices3 Labels LineStart Path3, Kind1 NameMate Own, Token1 Site, Closed1 Label Path2, Template, Kinds7 Site, Head Round Site, Name1 Path3, Paragraph Token1],
    counts: contexts![Path3 Kind1, Siblings Site, Path5, NameSite Site, Expected1 Expected2 Site],
    counts_with_recency: 2,
    shared: known![],
    own: known![Dense: Site Kind1, Sparse: Path3 Kinds3, Sparse: Token1 Site, Sparse: Token2, Sparse: Head Round Site],
    forecasts: &[[0, 1, 0, 0], [1, 0, 1, 1]],
    has_estimate: false,
    selectors: selectors![Key 128 Nothing 1, Progress 16 Trust 4, Agreement 256 Nothing 1],
    biases: biases![1024: Site],
};

const GAP: Network = Network {
    recency: contexts![Key Kind1 Gap Site, Anchor Closed1 Gap Label, Alignment Gap Gaps3 Path3, Token1 Next Gap, Template Next Gap, Head Round Gap Next],
    counts: contexts![Kind1 Next Gap, Column Next Gap, Path3 Kinds2 Gap],
    counts_with_recency: 1,
    shared: known![Dense: Kind1 Next Gap],
    own: known![Dense: Site Kind1 Gap, Sparse: Path3 Kinds3 Gap Gap1],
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
    recency: contexts![Candidate Path2, Candidate Token1, Path3 Kinds3 Attempt, Candidate Token2, Candidate Paragraph],
    counts: contexts![Place Attempt],
    counts_with_recency: 0,
    shared: known![],
    own: known![],
    forecasts: &[
        [0, 1, 2, 3],
        [1, 4, 5, 6],
        [5, 0, 4, 3],
        [4, 5, 6, 2],
        [2, 0, 1, 3],
        [3, 0, 1, 2],
        [6, 7, 4, 5],
        [7, 0, 1, 6],
    ],
    has_estimate: false,
    selectors: selectors![Attempt 128 Nothing 1],
    biases: biases![256: Estimate, 512: Site, 256: Attempt],
};

const NAME: Network = Network {
    recency: contexts![Part Part1, Order3, Prefix Token2, Prefix Paragraph, Prefix Name1 Site, Part Part1 Part2, Prefix Head Round, Prefix Name2 Kinds3, Part Paragraph],
    counts: contexts![Part, Prefix Path2, Prefix, Prefix Token1],
    counts_with_recency: 2,
    shared: known![Dense: Order2, Sparse: Part, Sparse: Order4, Sparse: Part Part1],
    own: known![Dense: Prefix Site, Sparse: Prefix Key, Sparse: Prefix Token1 Site, Sparse: Prefix Token2],
    forecasts: &[
        [0, 1, 2, 3],
        [1, 0, 2, 3],
        [2, 0, 1, 3],
        [3, 0, 1, 2],
        [4, 0, 1, 3],
        [5, 6, 7, 0],
        [6, 5, 7, 0],
    ],
    has_estimate: false,
    selectors: selectors![Node 32 Progress 16, Length 32 Trust 4, Agreement 256 Nothing 1],
    biases: biases![1024: Order1],
};

const NUMBER: Network = Network {
    recency: contexts![Prefix Token2, Prefix, Prefix Place Partner, Expected3 Length Place, Prefix Place Partner2, Prefix PlaceWord, Order4, Prefix Name1],
    counts: contexts![Prefix Place, Order2, Length Place, Expected3 Order1 Shape, Field Place],
    counts_with_recency: 1,
    shared: known![Dense: Order1, Sparse: Prefix Class],
    own: known![Sparse: Prefix Token1 Site],
    forecasts: &[
        [0, 1, 2, 3],
        [1, 0, 2, 3],
        [2, 0, 1, 3],
        [3, 0, 1, 2],
        [4, 0, 1, 3],
        [5, 6, 7, 0],
        [6, 5, 7, 0],
    ],
    has_estimate: false,
    selectors: selectors![Node 32 Progress 16, Length 32 Trust 4],
    biases: biases![256: Order1],
};

const TEXT: Network = Network {
    recency: contexts![Part Part1, Order4, Order6, Prefix Place, Order3, Part Part1 Part2, Part Part2, Order8, Prefix Place Partner, Indirect2 Order1],
    counts: contexts![Part, Order2, Key Value Order1, Part Value Label],
    counts_with_recency: 2,
    shared: known![Dense: Order2, Dense: Order3, Sparse: Part, Sparse: Order4, Sparse: Order6, Sparse: Part Part1, Sparse: Part Part1 Part2],
    own: known![Sparse: Prefix Site, Sparse: Part Part1],
    forecasts: &[
        [0, 1, 2, 3],
        [1, 0, 2, 3],
        [2, 0, 1, 3],
        [3, 0, 1, 2],
        [4, 0, 1, 3],
    ],
    has_estimate: false,
    selectors: selectors![Node 32 Progress 16, Class 8 Column 32, Agreement 256 Nothing 1],
    biases: biases![1024: Order1, 256: Column Class],
};

const DIFFERENCE: Network = DEFAULT.networks[7];

const RATES: Rates = Rates {
    input: 1000,
    selector: 2000,
    bias: 3000,
    tolerance: 100,
};

const PATIENCE: Patience = Patience {
    run: 24,
    probability: 65_000,
};

pub const BEST: Settings = Settings {
    networks: [CHOICE, GAP, DETAIL, OFFER, NAME, NUMBER, TEXT, DIFFERENCE],
    rates: [RATES; 8],
    patience: [PATIENCE; 8],
    byte_shifts: &[16, 8, 4, 1],
    token_shifts: &[32, 11, 2],
    sure_from: 200,
    candidate_contexts: &[
        Context::of(&[]),
        Context::of(&[Fact::Token2]),
        Context::of(&[Fact::Place, Fact::Partner]),
        Context::of(&[Fact::Place]),
    ],
    offer_from: 62_000,
    sure_offer_from: 65_500,
    is_thorough: true,
    recency_slots: Slots {
        per_kib: 16384,
        most: 1 << 25,
    },
    count_slots: Slots {
        per_kib: 2048,
        most: 1 << 22,
    },
    match_slots: Slots {
        per_kib: 2048,
        most: 1 << 22,
    },
    token_slots: Slots {
        per_kib: 512,
        most: 1 << 21,
    },
    candidate_slots: Slots {
        per_kib: 2048,
        most: 1 << 22,
    },
    ..DEFAULT
};
