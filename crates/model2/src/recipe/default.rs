//! Levels 4 to 6: the contexts that gain most for their time.

use super::{Settings, Slots, biases, contexts, known, selectors};
use crate::engine::{Network, Patience, Rates};
use crate::fact::{Context, Fact};

const CHOICE: Network = Network {
    recency: contexts![Choices8 Expected1, Choices3 Labels LineStart Path3, Kind1 NameMate Own, Token1 Site, Round Template, Site Round Head Closed1, Path5 Siblings NameSite Closed1],
    counts: contexts![],
    counts_with_recency: 0,
    shared: known![],
    own: known![Dense: Site Kind1, Sparse: Path3 Kinds3, Sparse: Token2],
    forecasts: &[(0, [0, 1, 1, 1]), (1, [0, 1, 1, 1])],
    hidden: 2,
    selectors: selectors![Key 128 Nothing 1, Kind1 128 Nothing 1, Progress 16 Trust 4],
    biases: biases![1024: Site, 1024: Own Expected1, 1024: Head Closed1],
};

const GAP: Network = Network {
    recency: contexts![Anchor Closed1 Gap Label, Alignment Gap Gaps3 Path3, Head Label Value Gap, Path2 Choices3 LineStart Gap1, Choices8 Gaps3 Column],
    counts: contexts![Kind1 Next Gap],
    counts_with_recency: 0,
    shared: known![Dense: Kind1 Next Gap],
    own: known![Dense: Site Kind1 Gap],
    forecasts: &[(1, [0, 1, 1, 1])],
    hidden: 2,
    selectors: selectors![Kind1 128 Nothing 1, Progress 16 Trust 4],
    biases: biases![256: Column Alignment, 1024: Next Gap, 1024: Kinds2 Gaps3],
};

const DETAIL: Network = Network {
    recency: contexts![Anchor Kind1 Alignment Gap, Expected1 Expected2 Gap, Path3 Label Alignment, Path3 Choices3 LineStart Column, Token1, Anchor Next Gap],
    counts: contexts![],
    counts_with_recency: 0,
    shared: known![Dense: Alignment, Dense: Kind1 Next Gap],
    own: known![Dense: Anchor Next Gap],
    forecasts: &[(1, [0, 1, 1, 1])],
    hidden: 2,
    selectors: selectors![Class 16 Progress 16, Kind1 128 Nothing 1, Alignment 256 Nothing 1],
    biases: biases![512: Kind1 LineStart, 512: Label Expected1],
};

const OFFER: Network = Network {
    recency: contexts![Closed2 Kinds7 Template Attempt, Choices3 Choices8 Place Trust, Siblings PlaceWord Trust Candidate, Candidate Token1],
    counts: contexts![],
    counts_with_recency: 0,
    shared: known![],
    own: known![],
    forecasts: &[
        (0, [0, 1, 2, 3]),
        (1, [1, 4, 5, 6]),
        (5, [0, 3, 4, 5]),
        (4, [2, 4, 5, 6]),
    ],
    hidden: 2,
    selectors: selectors![Place 256 Nothing 1, Kind1 128 Nothing 1, Estimate 256 Nothing 1],
    biases: biases![256: Attempt, 256: Estimate],
};

const NAME: Network = Network {
    recency: contexts![Order3, Prefix Paragraph, Part Part1, Prefix Label Closed2, Kinds2 Template Part, Choices3 Labels LineStart Order2],
    counts: contexts![Part],
    counts_with_recency: 0,
    shared: known![Dense: Order2, Sparse: Part, Sparse: Part Part1],
    own: known![Dense: Prefix Site, Sparse: Prefix Key, Sparse: Prefix Token1 Site],
    forecasts: &[(0, [0, 1, 2, 3]), (1, [0, 1, 2, 3]), (3, [0, 1, 2, 3])],
    hidden: 4,
    selectors: selectors![Place 256 Nothing 1, Classes 512 Nothing 1, Node 32 Progress 16],
    biases: biases![1024: Order1, 1024: Site Expected4, 1024: Prefix, 512: Expected3 Key],
};

const NUMBER: Network = Network {
    recency: contexts![Prefix Place Partner, Expected3 Length Place, Label Kinds7 Order6 Part1, Prefix Place Partner2, Prefix Name1 Template, Prefix],
    counts: contexts![Prefix Place, Order2, Length Place, Expected3 Order1 Shape],
    counts_with_recency: 0,
    shared: known![Dense: Order1],
    own: known![Sparse: Prefix Token1 Site],
    forecasts: &[
        (0, [0, 1, 2, 3]),
        (1, [0, 1, 2, 3]),
        (2, [0, 1, 2, 3]),
        (3, [0, 1, 2, 3]),
    ],
    hidden: 2,
    selectors: selectors![Length 32 Trust 4, Classes 64 Nothing 1, Place 256 Nothing 1],
    biases: biases![1024: Place Order1, 1024: Prefix],
};

const TEXT: Network = Network {
    recency: contexts![Part Part1, Order6, Order3, Prefix Place, Path3 FirstPart Field, Label Expected4 Classes],
    counts: contexts![Part, Key Value Order1],
    counts_with_recency: 0,
    shared: known![Dense: Order2, Sparse: Part, Sparse: Order4, Sparse: Part Part1],
    own: known![Sparse: Word Word1],
    forecasts: &[(0, [0, 1, 2, 3]), (1, [0, 1, 2, 3]), (2, [0, 1, 2, 3])],
    hidden: 4,
    selectors: selectors![Node 32 Progress 16, Classes 512 Nothing 1, Shape 512 Nothing 1, Place 256 Nothing 1],
    biases: biases![256: Margin Class, 1024: Path5 Shape, 1024: Own Value, 1024: Expected4 Class],
};

const DIFFERENCE: Network = Network {
    recency: contexts![Prefix Token2 Name3, Prefix Place Step LastStep, Prefix Place PlaceWord Partner, Prefix Place Partner, Prefix Choices8 Name2],
    counts: contexts![Prefix Place Attempt, Prefix Place LastStep, Prefix Place Step],
    counts_with_recency: 1,
    shared: known![],
    own: known![],
    forecasts: &[(0, [0, 0, 0, 0])],
    hidden: 2,
    selectors: selectors![Length 16 Attempt 4, Place 256 Nothing 1, Misses 256 Nothing 1],
    biases: biases![1024: Place Prefix, 1024: LastStep Prefix],
};

const RATES: Rates = Rates {
    input: 2500,
    selector: 6000,
    bias: 3500,
    local_bias: [30_000, 3000],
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
