//! Fitting an encoder's options to one another, so that its archive opens with the same options:
//! the level and the blocks to the memory limit, and the prior to the level.

use super::frame::LARGEST_BLOCK;
use super::{Options, Version, memory};
use crate::grammar::{Grammar, Shape, Symbol};
use crate::syntax::Tree;

/// In blocks of less than this, a lighter recipe or LZMA does better with the same memory.
const SMALLEST_USEFUL: usize = 32 << 10;
/// More than a walk takes for each node on its path.
const FRAME_MEMORY: u64 = 256;

/// The options that an encoder follows. A level that is too heavy for the memory limit gives way to
/// the highest that is not, and a prior that has nothing for the level is left out.
pub fn fitted(options: &Options) -> Options {
    let at = |level| options.clone().level(level);
    let lighter = (1..=options.level).rev().map(at).find(codes_text);
    let mut options = lighter.unwrap_or_else(|| options.clone());
    options.format = Some(options.version());
    let recipe = options.version().recipe_of_level(options.level);
    options.prior.take_if(|prior| !prior.has_recipe(recipe));
    options
}

/// Whether the memory limit has room for the text model. If not, all goes to LZMA.
pub fn codes_text(options: &Options) -> bool {
    text_fits(options, SMALLEST_USEFUL.min(wanted_block_size(options)))
}

/// The most bytes in a block that may hold text.
pub fn block_size(options: &Options) -> usize {
    let wanted = wanted_block_size(options);
    if !codes_text(options) {
        return wanted.min(largest_binary(options));
    }
    let steps = (0..=wanted.ilog2()).rev().map(|bit| 1 << bit);
    steps.fold(0, |size, step| {
        let fits = size + step <= wanted && text_fits(options, size + step);
        if fits { size + step } else { size }
    })
}

/// LZMA's window slides, so it loses more than the text model does by starting anew. It gets blocks
/// of three windows, as in xz.
pub fn binary_block_size(options: &Options) -> usize {
    let blocks_of_text = if options.is_bytewise() { 1 } else { 3 };
    let wanted = (options.block_size).unwrap_or(blocks_of_text * wanted_block_size(options));
    wanted.min(largest_binary(options))
}

/// The most bytes in a block that has grown over copies or holds wide characters. It is 0 where the
/// user or the format has fixed the size.
pub fn grown_block_size(options: &Options) -> usize {
    let is_fixed = options.version() == Version::One || options.block_size.is_some();
    match options.level {
        _ if is_fixed || options.budget.given_limit().is_some() => 0,
        ..=6 => 48 << 20,
        _ => LARGEST_BLOCK,
    }
}

/// Whether a decoder with the same limit can walk this tree, in a block of `length` bytes.
pub fn can_walk(options: &Options, length: usize, grammar: &Grammar, tree: &Tree) -> bool {
    options.budget.given_limit().is_none_or(|limit| {
        let room = limit.saturating_sub(memory::for_model(options, length));
        depth(grammar, tree) as u64 * FRAME_MEMORY <= room
    })
}

fn wanted_block_size(options: &Options) -> usize {
    options.block_size.unwrap_or(match options.level {
        // It is quick and needs little memory, and a copy is only found within its block.
        _ if options.is_bytewise() => 32 << 20,
        ..=6 => 8 << 20,
        7 | 8 => 16 << 20,
        _ => 32 << 20,
    })
}

fn text_fits(options: &Options, length: usize) -> bool {
    let limit = options.budget.given_limit();
    limit.is_none_or(|limit| memory::for_text(options, length) <= limit)
}

fn largest_binary(options: &Options) -> usize {
    let limit = options.budget.given_limit().unwrap_or(u64::MAX);
    memory::largest_binary(limit).min(LARGEST_BLOCK as u64) as usize
}

/// The most nodes on a path. A loop's next round takes the place of the last.
fn depth(grammar: &Grammar, tree: &Tree) -> usize {
    let root = [Symbol::Nonterminal(grammar.start)];
    let (mut path, mut most) = (vec![(root.iter(), false)], 0);
    let mut productions = tree.productions.iter();
    while let Some((symbols, is_round)) = path.last_mut() {
        let symbol = symbols.next();
        if symbol.is_none() || *is_round && symbols.len() == 0 {
            path.pop();
        }
        if let Some(&Symbol::Nonterminal(id)) = symbol
            && let Some(&production) = productions.next()
        {
            let is_round = grammar.nonterminal(id).shape == Shape::Loop;
            path.push((grammar.production(production).right.iter(), is_round));
            most = most.max(path.len());
        }
    }
    most
}
