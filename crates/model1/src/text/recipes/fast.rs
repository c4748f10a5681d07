//! Levels 1 to 3: a few contexts, and gates that open early.

use super::contexts;
use crate::network::Rates;
use crate::text::facts::{Context, Fact::*};
use crate::text::gate::Patience;
use crate::text::plan::Plan;
use crate::text::recipe::{Extent, Guessing, Ingredients};

pub const FAST: Ingredients = Ingredients {
    plans: [
        // Choice
        Plan {
            contexts: contexts![
                Path2 Token1,
            ],
            known: 0,
            slots: &[],
            cues: &[(Node, 512)],
            weighted: &[],
            selector: (Nothing, 1),
            gate: Context::of(&[Path2, Kind1, Label]),
        },
        // Step
        Plan {
            contexts: contexts![
                Key Kind1 Gap Site,
            ],
            known: 0,
            slots: &[],
            cues: &[(Node, 32)],
            weighted: &[],
            selector: (Nothing, 1),
            gate: Context::of(&[Key, Kind1, Site, Gap]),
        },
        // Detail
        Plan {
            contexts: contexts![Key,],
            known: 0,
            slots: &[],
            cues: &[(Node, 256), (Vote2, 64)],
            weighted: &[],
            selector: (Nothing, 1),
            gate: Context::of(&[Key, LastCase]),
        },
        // Guess
        Plan {
            contexts: &[],
            known: 0,
            slots: contexts![
                Token2,
                SiteWord,
                Path2 Label,
            ],
            cues: &[(Attempt, 256)],
            weighted: &[],
            selector: (Nothing, 1),
            gate: Context::of(&[Path2, Label, Closed1]),
        },
        // Letter
        Plan {
            contexts: contexts![Part,],
            known: 0,
            slots: &[],
            cues: &[(Node, 256), (Vote1, 64)],
            weighted: &[],
            selector: (Nothing, 1),
            gate: Context::of(&[]),
        },
        // Prose
        Plan {
            contexts: contexts![Part, Order2,],
            known: 0,
            slots: &[],
            cues: &[(Node, 256), (Vote1, 64)],
            weighted: &[],
            selector: (Nothing, 1),
            gate: Context::of(&[]),
        },
        // Repeat
        Plan {
            contexts: &[],
            known: 0,
            slots: &[],
            cues: &[(Vote1, 64)],
            weighted: &[],
            selector: (Nothing, 1),
            gate: Context::of(&[]),
        },
    ],
    width: 0,
    rates: Rates {
        input: 16000,
        output: 0,
        tolerance: 0,
    },
    patience: Patience {
        run: 1,
        surprise: 65000,
    },
    guessing: Guessing {
        guesses: 2,
        hopeless: 6000,
        offers: 6,
        vocabulary_until: 20_000,
        weighs_past: false,
    },
    token_orders: &[],
    byte_orders: &[4],
    repeat_from: 65535,
    sure_from: 4,
    penance: 1,
    is_thorough: false,
    histories: Extent {
        per_kib: 4096,
        most: 1 << 18,
    },
    slots: Extent {
        per_kib: 256,
        most: 1 << 15,
    },
    gates: Extent {
        per_kib: 128,
        most: 1 << 13,
    },
    matches: Extent {
        per_kib: 256,
        most: 1 << 16,
    },
};
