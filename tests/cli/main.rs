//! Tests that drive the real binary, or the public library. One module per command or subject.

mod support;
mod train;

mod archives;
mod carried;
mod compare;
mod factor;
mod files;
mod fingerprints;
mod format1;
mod golden;
mod golden_large;
mod grammar;
mod habits;
mod lambda;
mod manual;
mod parse;
mod parts;
mod pipes;
mod query;
mod system;
mod trees;
