//! The predictors, one in each file. They keep facts and make forecasts; none of them codes.

pub mod byte_match;
pub mod candidates;
pub mod history;
pub mod indirect;
pub mod part_match;
pub mod partner;
pub mod place;
pub mod record;
pub mod series;
mod sums;
pub mod token_match;
pub mod tokens;
pub mod word;
