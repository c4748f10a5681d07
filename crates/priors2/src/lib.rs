//! The prior of synz's model 2 that all grammars share.

/// What follows bytes, words and tokens in any language.
pub static SHARED: &[u8] = include_bytes!("../priors/shared.cells");

/// The mixers of each recipe.
pub static WEIGHTS: [&[u8]; 4] = [
    include_bytes!("../priors/fast.weights"),
    include_bytes!("../priors/default.weights"),
    include_bytes!("../priors/best.weights"),
    include_bytes!("../priors/small.weights"),
];
