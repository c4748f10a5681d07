//! The fuzzers' targets (docs/testing.md). Each takes any bytes, and panics only on a fault of synz.

mod frame;
mod grammars;
mod samples;
mod settings;
mod tar;

mod targets {
    pub mod decoder;
    pub mod grammar_reader;
    pub mod priors;
    pub mod round_trip;
    pub mod seeking;
    pub mod terms;
}

pub struct Target {
    pub name: &'static str,
    pub run: fn(&[u8]),
    /// Inputs to start from. They are made afresh, so they follow any change of a model.
    pub seeds: fn() -> Vec<Vec<u8>>,
}

macro_rules! targets {
    ($($name:ident),*) => {
        pub const TARGETS: &[Target] = &[$(Target {
            name: stringify!($name),
            run: targets::$name::run,
            seeds: targets::$name::seeds,
        }),*];

        /// Each target takes some of its seeds, as they are and with a byte changed.
        #[cfg(test)]
        mod tests {
            $(#[test]
            fn $name() {
                super::try_seeds(super::targets::$name::seeds(), super::targets::$name::run);
            })*
        }
    };
}

targets!(round_trip, decoder, seeking, priors, grammar_reader, terms);

#[cfg(test)]
fn try_seeds(mut seeds: Vec<Vec<u8>>, run: fn(&[u8])) {
    assert!(seeds.len() >= 10, "there are only {} seeds", seeds.len());
    let mut random = fastrand::Rng::with_seed(1);
    random.shuffle(&mut seeds);
    for mut seed in seeds.into_iter().take(30) {
        run(&seed);
        let place = random.usize(..seed.len());
        seed[place] = random.u8(..);
        run(&seed);
    }
}
