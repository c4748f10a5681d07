//! x
pub const FAST: super::Settings = super::default::DEFAULT;
