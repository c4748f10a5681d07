//! `synz._native`: the least that the Python package needs of the library. Its types are stated in
//! `synz/_native.pyi`, and arguments have been checked by the time that they get here.

mod commands;
mod errors;
mod job;
mod settings;
mod streams;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::commands::{compare, locate_member, main, members, parse, train};
    #[pymodule_export]
    use crate::settings::{Grammar, Options, Prior, grammars};
    #[pymodule_export]
    use crate::streams::{Decoder, Encoder, Splitter, blocks, decompress_block};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const LONGEST_HEADER: usize = synz::internal::Splitter::LONGEST_HEADER;
}
