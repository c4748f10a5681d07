//! The format, level and back end for an input that is to be compressed.

use synz::{Backend, Options, Version};

pub const BACKENDS: [Backend; 4] = [Backend::Mix, Backend::Lpn, Backend::Ppm, Backend::Lambda];

/// Each format's levels, with their shares of the inputs. Every block starts by unpacking its
/// recipe's weights, which for the highest levels takes longer than a whole input may on average.
const SHARES: [(Version, &[u8], usize); 7] = [
    (Version::Two, &[1], 11),
    (Version::Two, &[2, 3], 19),
    (Version::Two, &[4, 5, 6], 18),
    (Version::Two, &[7, 8, 9], 3),
    (Version::One, &[1, 2, 3], 9),
    (Version::One, &[4, 5, 6], 3),
    (Version::One, &[7, 8, 9], 1),
];

/// Choices that depend on all of an input. So they keep their shares, whatever the corpus favours.
pub fn dice(input: &[u8]) -> fastrand::Rng {
    fastrand::Rng::with_seed(crc32fast::hash(input).into())
}

pub fn format_and_level(dice: &mut fastrand::Rng) -> (Version, u8) {
    let shares = SHARES.iter().flat_map(|it| std::iter::repeat_n(it, it.2));
    let &(version, levels, _) = dice.choice(Vec::from_iter(shares)).unwrap();
    (version, levels[dice.usize(..levels.len())])
}

pub fn pick<T>(all: &[T], choice: u8) -> &T {
    &all[usize::from(choice) % all.len()]
}

/// The archive, after making sure that it decodes to `content`.
pub fn round_trip(options: &Options, content: &[u8]) -> Vec<u8> {
    let archive = options.compress(content).unwrap();
    assert_decodes(options, &archive, content);
    archive
}

pub fn assert_decodes(options: &Options, archive: &[u8], content: &[u8]) {
    let restored = options.decompress(archive);
    let restored = restored.unwrap_or_else(|error| panic!("{options:?}: {error}"));
    assert!(restored == content, "{options:?} gave other bytes");
}
