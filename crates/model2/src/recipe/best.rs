//! Levels 7 to 9: every context that gains, and hardly a short cut.

use super::default::DEFAULT;
use super::{Settings, Slots, biases, contexts, known, selectors};
use crate::engine::{Network, Patience, Rates, Stage};

const CHOICE: Network = Network {
    recency: contexts![Token2, Token3, Choices8 Expected1, Choices3 Labels LineStart Path3, Kind1 NameMate Own, Token1 Site, Round Template, Kinds7 Site, Site Round Head Closed1, Path5 Siblings NameSite Closed1, Name1 Path3, Paragraph Token1, NameBefore Kind1 Site, Round Closed2 Kinds7 NameMate, Path5 Choices8 Closed2 Gaps3],
    counts: contexts![Path3 Kind1, Siblings Site, Closed1 Label Path2, NameSite Site, Expected1 Expected2 Site],
    counts_with_recency: 3,
    shared: known![],
    own: known![Dense: Site Kind1, Sparse: Path3 Kinds3, Sparse: Token1 Site, Sparse: Token2, Sparse: Head Round Site, Sparse: Closed1 Label Site, Sparse: Choices8],
    forecasts: &[(0, &[0, 1]), (1, &[0, 1])],
    hidden: 4,
    selectors: selectors![Key 128 Nothing 1, Kind1 128 Nothing 1, Progress 16 Trust 4, Agreement 256 Nothing 1, Misses 256 Nothing 1],
    biases: biases![1024: Site, 2048: Own Expected1, 2048: Head Closed1, 4096: Token1],
};

const GAP: Network = Network {
    recency: contexts![Key Kind1 Gap Site, Anchor Closed1 Gap Label, Alignment Gap Gaps3 Path3, Token1 Next Gap, Template Next Gap, Head Label Value Gap, Path2 Choices3 LineStart Gap1, Choices8 Gaps3 Column, Anchor Labels Kinds2 Alignment, Key Anchor Gap Gaps3],
    counts: contexts![Kind1 Next Gap, Column Next Gap, Path3 Kinds2 Gap],
    counts_with_recency: 0,
    shared: known![Dense: Kind1 Next Gap],
    own: known![Dense: Site Kind1 Gap, Sparse: Path3 Kinds3 Gap Gap1],
    forecasts: &[(0, &[0, 1]), (1, &[0, 1])],
    hidden: 4,
    selectors: selectors![Key 128 Nothing 1, Kind1 128 Nothing 1, Progress 16 Trust 4, Label 256 Nothing 1],
    biases: biases![256: Column Alignment, 1024: Next Gap, 1024: Kinds2 Gaps3, 1024: Kind1 Gap],
};

const DETAIL: Network = Network {
    recency: contexts![Anchor Next Gap, Anchor Kind1 Alignment Gap, Expected1 Expected2 Gap, Path3 Label Alignment, Next Expected2, Path3 Choices3 LineStart Column, Token1, Round Token1 LineStart Gap, Site Token2 Name1 Alignment],
    counts: contexts![Alignment Gap],
    counts_with_recency: 0,
    shared: known![Dense: Alignment, Dense: Kind1 Next Gap],
    own: known![Dense: Anchor Next Gap],
    forecasts: &[(0, &[0, 1]), (1, &[0, 1])],
    hidden: 4,
    selectors: selectors![Class 16 Progress 16, Kind1 128 Nothing 1, Alignment 256 Nothing 1, Misses 256 Nothing 1],
    biases: biases![1024: Kind1 LineStart, 1024: Label Expected1, 1024: Token1],
};

const OFFER: Network = Network {
    recency: contexts![Candidate Token1, Path3 Kinds3 Attempt, Closed2 Kinds7 Template Attempt, Choices3 Choices8 Place Trust, Siblings PlaceWord Trust Candidate, Place Partner Candidate, Choices3 Anchor Label Estimate, Label Kinds7 Attempt Estimate, Site Place Candidate Attempt, NameMate PlaceWord Candidate Gaps3, Candidate Token2, Place Partner2 Candidate],
    counts: contexts![Place Attempt],
    counts_with_recency: 0,
    shared: known![],
    own: known![],
    forecasts: &[
        (0, &[0, 1, 2, 3]),
        (1, &[1, 4, 5, 6]),
        (5, &[0, 3, 4, 5]),
        (4, &[2, 4, 5, 6]),
        (2, &[0, 1, 2, 3]),
        (3, &[0, 1, 2, 3]),
        (6, &[4, 5, 6, 7]),
        (7, &[0, 1, 6, 7]),
    ],
    hidden: 4,
    selectors: selectors![Place 256 Nothing 1, Kind1 128 Nothing 1, Estimate 256 Nothing 1, Attempt 128 Nothing 1],
    biases: biases![256: Estimate, 512: Site, 256: Attempt],
};

const NAME: Network = Network {
    recency: contexts![Part Part1, Prefix Paragraph, Order4 Shape, Key Paragraph Order1 Classes, Prefix Name1 Site, Prefix Head Round, Prefix Label Closed2, Order8, Choices3 Labels LineStart Order2, PlaceWord Order1 Order2 Classes, NameSequel Expected1 Order1 Order2, Path3 Kinds7 Indirect2 Above, Choices8 Label Expected5 Above, Path5 Expected2 Shape Above],
    counts: contexts![Part, Prefix Path2, Order3],
    counts_with_recency: 1,
    shared: known![Dense: Order2, Sparse: Part, Sparse: Order4, Sparse: Part Part1],
    own: known![Dense: Prefix Site, Sparse: Prefix Key, Sparse: Prefix Name1, Sparse: Prefix Label Closed1],
    forecasts: &[
        (0, &[0, 1, 2, 3]),
        (1, &[0, 1, 2, 3]),
        (2, &[0, 1, 2, 3]),
        (3, &[0, 1, 2, 3]),
        (5, &[4, 5, 6, 7]),
    ],
    hidden: 4,
    selectors: selectors![Place 256 Nothing 1, Classes 512 Nothing 1, Length 32 Trust 4, Kind1 128 Nothing 1, Misses 256 Nothing 1],
    biases: biases![1024: Order1, 4096: Site Expected4, 1024: Expected3 Key, 2048: Expected1 Shape, 16384: Prefix Site, 16384: Part Part1, 8192: Path5 Indirect1],
};

const NUMBER: Network = Network {
    recency: contexts![Prefix, Prefix Place Partner, Expected3 Length Place, Prefix PlaceWord, Order4, Prefix Name1 Template, Label Kinds7 Order6 Part1, Site Margin Field Above, Template Expected1 Expected4, NameSequel Length Classes Field, Own Name3 Expected5 Length, Key Shape, Label Partner2 Length Field, Name3 Length Margin Indirect2],
    counts: contexts![Prefix Place, Order2, Length Place, Expected3 Order1 Shape, Field Place, Prefix Place Partner, Above Length Place],
    counts_with_recency: 0,
    shared: known![Dense: Order1, Sparse: Prefix Class],
    own: known![Sparse: Prefix Token1 Site],
    forecasts: &[
        (0, &[0, 1, 2, 3]),
        (1, &[0, 1, 2, 3]),
        (2, &[0, 1, 2, 3]),
        (3, &[0, 1, 2, 3]),
        (4, &[4, 5, 6, 7]),
        (5, &[4, 5, 6, 7]),
        (6, &[4, 5, 6, 7]),
    ],
    hidden: 4,
    selectors: selectors![Length 32 Trust 4, Classes 512 Nothing 1, Place 256 Nothing 1, Misses 256 Nothing 1, Round 16 Nothing 1],
    biases: biases![1024: Above, 4096: Order2 Field, 4096: Field Above],
};

const STRING: Network = Network {
    recency: contexts![Part Part1, Prefix Place, Order6, Prefix Place Partner, Prefix Place Partner2, Path3 FirstPart Field, Label Expected4 Classes, Labels Order2 Shape Classes, Expected3 Shape Above, Kinds7 Expected1 Order1 Order2, Round Order8 Field, Label Paragraph Shape Classes, PlaceWord Length Word Field, Label LineStart Order2 Part2],
    counts: contexts![Part, Order3, Prefix Place, Above Length Place],
    counts_with_recency: 1,
    shared: known![Dense: Order2, Sparse: Part, Sparse: Order4, Sparse: Order6, Sparse: Part Part1],
    own: known![Sparse: Prefix Site, Sparse: Word Word1],
    forecasts: &[
        (0, &[0, 1, 2, 3]),
        (1, &[0, 1, 2, 3]),
        (2, &[0, 1, 2, 3]),
        (3, &[0, 1, 2, 3]),
        (4, &[0, 1, 3, 4]),
    ],
    hidden: 4,
    selectors: selectors![Class 8 Column 32, Agreement 256 Nothing 1, Classes 512 Nothing 1, Shape 512 Nothing 1, Place 256 Nothing 1, Misses 256 Nothing 1],
    biases: biases![256: Margin Class, 4096: Path5 Shape, 8192: Key Value Order1, 1024: Expected4 Class, 16384: Order2, 4096: Expected1 Order1, 32768: Part, 8192: Above Length Place],
};

const TEXT: Network = Network {
    recency: contexts![Part Part1, Part Part2, Part Part1 Part2, Order4, Order6, Prefix Place, Indirect2 Order1, Label Expected4 Classes, Labels Order2 Shape Classes, Label Expected3 Order8 Shape, Expected3 Shape Above, Key Name2 Order6 Word1, Name3 Template Shape Field],
    counts: contexts![Part, Order3, Part Value Label, Key Value Order2],
    counts_with_recency: 1,
    shared: known![Dense: Order2, Dense: Order3, Sparse: Part, Sparse: Order4, Sparse: Order6, Sparse: Part Part1, Sparse: Part Part1 Part2],
    own: known![Sparse: Prefix Site, Sparse: Word Word1],
    forecasts: &[
        (0, &[0, 1, 2, 3]),
        (1, &[0, 1, 2, 3]),
        (2, &[0, 1, 2, 3]),
        (3, &[0, 1, 2, 3]),
        (4, &[0, 1, 3, 4]),
    ],
    hidden: 4,
    selectors: selectors![Class 8 Column 32, Agreement 256 Nothing 1, Classes 512 Nothing 1, Shape 512 Nothing 1, Place 256 Nothing 1, Misses 256 Nothing 1],
    biases: biases![256: Margin Class, 4096: Path5 Shape, 8192: Key Value Order1, 1024: Expected4 Class, 16384: Order2, 4096: Expected1 Order1, 32768: Part, 8192: Above Length Place],
};

const DIFFERENCE: Network = Network {
    recency: contexts![Prefix Token2 Name3, Prefix Place PlaceWord Partner, Path2 Closed1 Kinds7 Expected1, Name1 Name2 LineStart Trust, Kinds7 Name1 Partner2 Trust, Kinds7 Name1 Template Expected1, Prefix Place Step LastStep, Prefix Place Partner2],
    counts: contexts![Prefix Place Attempt, Prefix Place LastStep, Prefix Place Step, Prefix Place Partner],
    counts_with_recency: 3,
    shared: known![],
    own: known![],
    forecasts: &[(0, &[0])],
    hidden: 2,
    selectors: selectors![Length 16 Attempt 4, Place 256 Nothing 1, Column 32 Nothing 1, Misses 256 Nothing 1],
    biases: biases![4096: Choices8 Prefix, 4096: Labels, 4096: Partner Prefix],
};

const RATES: Rates = Rates {
    input: 1700,
    selector: 7000,
    bias: 3500,
    local_bias: [12_000, 1500],
    tolerance: 30,
    update_tolerance: 0,
};

const PATIENCE: Patience = Patience {
    run: 200,
    probability: 65_400,
    doubts: 1,
};

pub const BEST: Settings = Settings {
    networks: [
        CHOICE, GAP, DETAIL, OFFER, NAME, NUMBER, STRING, TEXT, DIFFERENCE,
    ],
    rates: [RATES; Stage::COUNT],
    patience: [PATIENCE; Stage::COUNT],
    training_rate: RATES.input,
    byte_orders: &[4, 8, 16],
    files_every_byte: true,
    token_shifts: &[32, 11, 2],
    endings_from: u32::MAX,
    files_parts: true,
    files_tokens_until: u32::MAX,
    sure_from: 400,
    candidate_contexts: 4,
    contexts_until: 48,
    rating_period: 1,
    offers_until: [48, 32, 48, 16],
    offer_from: 62_000,
    sure_offer_from: 65_500,
    recency_slots: Slots {
        per_kib: 16384,
        most: 1 << 24,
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
    bypass_slots: Slots {
        per_kib: 256,
        most: 1 << 17,
    },
    ..DEFAULT
};
