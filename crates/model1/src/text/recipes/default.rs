//! Levels 4 to 6: the contexts that gain most for their time.

use super::contexts;
use crate::network::Rates;
use crate::text::facts::{Context, Fact::*};
use crate::text::gate::Patience;
use crate::text::plan::Plan;
use crate::text::recipe::{Extent, Guessing, Ingredients};

pub const DEFAULT: Ingredients = Ingredients {
    plans: [
        // Choice
        Plan {
            contexts: contexts![
                Path3 Kind1,
                Token2,
                Choices8 Forecast1,
                Choices3 Labels LineStart Path3,
                Kind1 NameMate Own,
            ],
            known: 3,
            slots: &[],
            cues: &[(Node, 512), (Vote1, 64), (Vote2, 64), (Kind1, 128)],
            weighted: &[
                (Context::of(&[Path2]), 1024),
                (Context::of(&[Siblings]), 1024),
            ],
            selector: (Node, 128),
            gate: Context::of(&[Forecast1, Forecast2, Kind1, Label]),
        },
        // Step
        Plan {
            contexts: contexts![
                Key Kind1 Gap Site,
                Anchor Closed1 Gap Label,
                Alignment Gap Gaps3 Path3,
            ],
            known: 2,
            slots: &[],
            cues: &[
                (Node, 32),
                (Vote1, 64),
                (Vote2, 64),
                (Alignment, 32),
                (Column, 32),
                (Kind1, 128),
                (Key, 128),
            ],
            weighted: &[(Context::of(&[Anchor, Key]), 512)],
            selector: (Node, 32),
            gate: Context::of(&[Anchor, Key, Gap, Kind1]),
        },
        // Detail
        Plan {
            contexts: contexts![
                Key Site,
                Anchor Kind1,
                Forecast1 Gap,
                Alignment Gap,
                Anchor Forecast2 Gap Token1,
            ],
            known: 2,
            slots: &[],
            cues: &[(Node, 256), (Vote1, 64), (Vote2, 64), (Alignment, 32)],
            weighted: &[],
            selector: (Votes, 16),
            gate: Context::of(&[Key, LastCase, Forecast1]),
        },
        // Guess
        Plan {
            contexts: contexts![
                Attempt CandidateRole Fitness Path2,
                Candidate Path2 Kind1,
                CandidateRole Fitness Gaps3 Kinds7,
            ],
            known: 2,
            slots: contexts![
                Token3,
                Choices3 Kinds2 Name2,
                Label Closed1 Site,
                Path2 Token2,
                Forecast1 Head Path3,
                SiteWord,
                Path3 Kind1 Label,
                Forecast2,
            ],
            cues: &[
                (Attempt, 256),
                (Usage, 256),
                (Fitness, 64),
                (Vote1, 64),
                (Vote2, 64),
                (Kind1, 128),
            ],
            weighted: &[(Context::of(&[Path2, Attempt]), 512)],
            selector: (Votes, 32),
            gate: Context::of(&[Closed1, Key, Label, Path2]),
        },
        // Letter
        Plan {
            contexts: contexts![
                Part,
                Part Part1,
                Order3,
                Prefix Path2,
                Order1 Paragraph,
                Classes Forecast3 Site,
            ],
            known: 4,
            slots: &[],
            cues: &[
                (Node, 256),
                (Vote1, 64),
                (Vote2, 64),
                (Vote3, 64),
                (Vote4, 64),
                (Classes, 512),
            ],
            weighted: &[(Context::of(&[Order1]), 2048)],
            selector: (Node, 256),
            gate: Context::of(&[]),
        },
        // Prose
        Plan {
            contexts: contexts![
                Part,
                Order2,
                Order4,
                Classes Key Label Order1,
                Forecast4 Shape,
                Key Value1,
                Field Forecast1 Forecast3 Shape,
            ],
            known: 4,
            slots: &[],
            cues: &[
                (Node, 256),
                (Vote1, 64),
                (Vote2, 64),
                (Vote3, 64),
                (Classes, 512),
                (Column, 32),
            ],
            weighted: &[(Context::of(&[Order1]), 2048)],
            selector: (Node, 256),
            gate: Context::of(&[]),
        },
        // Repeat
        Plan {
            contexts: contexts![
                Favourite Forecast3 Order4,
            ],
            known: 0,
            slots: &[],
            cues: &[
                (Vote1, 64),
                (Vote2, 64),
                (Vote3, 64),
                (Classes, 512),
                (Favourite, 256),
                (Column, 32),
            ],
            weighted: &[],
            selector: (Votes, 32),
            gate: Context::of(&[]),
        },
    ],
    width: 1,
    rates: Rates {
        input: 12000,
        output: 5000,
        tolerance: 900,
    },
    patience: Patience {
        run: 5,
        surprise: 2500,
    },
    guessing: Guessing {
        guesses: 3,
        hopeless: 1500,
        offers: 7,
        vocabulary_until: 100_000,
        weighs_past: true,
    },
    token_orders: &[4],
    byte_orders: &[4],
    repeat_from: 44000,
    sure_from: 32,
    penance: 24,
    is_thorough: true,
    histories: Extent {
        per_kib: 8192,
        most: 1 << 22,
    },
    slots: Extent {
        per_kib: 512,
        most: 1 << 18,
    },
    gates: Extent {
        per_kib: 128,
        most: 1 << 14,
    },
    matches: Extent {
        per_kib: 256,
        most: 1 << 19,
    },
};
