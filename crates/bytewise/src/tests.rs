use fastrand::Rng;

use super::*;

const BASE64: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

fn encoded(isa: Isa, bytes: &[u8]) -> Vec<u8> {
    let mut coder = Coder::encoder();
    code(isa, &mut coder, &mut Text::of(&[bytes])).unwrap();
    coder.finish()
}

/// The size of the code, which has been decoded.
fn size(bytes: &[u8]) -> usize {
    let coded = encoded(Isa::detect(), bytes);
    let decoded = decode(&mut Coder::decoder(&coded), bytes.len()).unwrap();
    assert!(decoded.as_ref() == bytes, "lost {}", bytes.escape_ascii());
    coded.len()
}

fn noise(random: &mut Rng, alphabet: &[u8], length: usize) -> Vec<u8> {
    let bytes = (0..length).map(|_| alphabet[random.usize(..alphabet.len())]);
    bytes.collect()
}

/// New bytes over alphabets of all sizes, and copies from near and far that may overlap.
fn mixture(seed: u64, length: usize) -> Vec<u8> {
    let (mut random, mut bytes) = (Rng::with_seed(seed), Vec::new());
    while bytes.len() < length {
        let count = 1 + (random.usize(..600) >> random.u32(..8));
        if bytes.is_empty() || random.bool() {
            let (first, last) = (random.u8(..), random.u8(..) >> random.u32(..8));
            bytes.extend((0..count / 4 + 1).map(|_| first.wrapping_add(random.u8(..=last))));
        } else {
            let distance = 1 + (random.usize(..bytes.len()) >> random.u32(..12));
            (0..count).for_each(|_| bytes.push(bytes[bytes.len() - distance]));
        }
    }
    bytes.truncate(length);
    bytes
}

#[test]
fn any_bytes_come_back() {
    for seed in 0..150 {
        size(&mixture(seed, (seed * seed) as usize / 3));
    }
}

#[test]
fn parts_are_one_text() {
    let mut coder = Coder::encoder();
    encode(&mut coder, &[b"one, ", b"", b"two"]);
    assert_eq!(coder.finish(), encoded(Isa::detect(), b"one, two"));
}

#[test]
fn the_instruction_sets_give_the_same_bits() {
    let text = [include_bytes!("model.rs"), &mixture(1, 30_000)[..]].concat();
    assert!(encoded(Isa::detect(), &text) == encoded(Isa::PORTABLE, &text));
}

#[test]
fn damage_gives_an_error_or_other_bytes() {
    let (mut random, bytes) = (Rng::with_seed(2), mixture(2, 4000));
    let coded = encoded(Isa::detect(), &bytes);
    for _ in 0..200 {
        let mut damaged = coded.clone();
        match random.usize(..coded.len() - 8) {
            at if random.bool() => damaged[at] ^= random.u8(1..),
            at => damaged[at..].fill(random.choice([0, 0xff]).unwrap()),
        }
        let decoded = decode(&mut Coder::decoder(&damaged), bytes.len());
        assert!(decoded.map_or(true, |decoded| decoded.as_ref() != bytes));
    }
}

#[test]
fn a_cut_code_is_an_error() {
    let bytes = noise(&mut Rng::with_seed(3), BASE64, 4000);
    let coded = encoded(Isa::detect(), &bytes);
    let decoded = decode(&mut Coder::decoder(&coded[..1000]), bytes.len());
    assert_eq!(
        decoded.err(),
        Some(Corrupt("the coded data ends too early"))
    );
}

#[test]
fn the_weights_know_english() {
    let text = b"This function returns the number of bytes that were written to the output file.";
    assert!(size(text) < text.len() * 6 / 10);
}

#[test]
fn noise_costs_little_more_than_its_entropy() {
    let all = Vec::from_iter(0..=255);
    for alphabet in [b"ACGT", &b"0123456789abcdef"[..], BASE64, &all] {
        for length in [3000, 40_000] {
            let entropy = length * alphabet.len().ilog2() as usize / 8;
            let size = size(&noise(&mut Rng::with_seed(4), alphabet, length));
            assert!(size < entropy * 109 / 100 + 125, "{size} for {entropy}");
        }
    }
}

#[test]
fn periods_cost_next_to_nothing() {
    for period in ["\0", "ab", "the same line, again\n"] {
        assert!(size(period.repeat(300_000 / period.len()).as_bytes()) < 50);
    }
    let (mut shorter, mut fibonacci) = (b"a".to_vec(), b"ab".to_vec());
    while fibonacci.len() < 300_000 {
        (fibonacci, shorter) = ([&fibonacci[..], &shorter].concat(), fibonacci);
    }
    assert!(size(&fibonacci) < 500);
}

#[test]
fn an_edit_in_a_copy_costs_a_few_bytes() {
    for alphabet in [b"01", &b"ACGT"[..], BASE64] {
        let mut random = Rng::with_seed(5);
        let mut version = noise(&mut random, alphabet, 10_000);
        let (first, mut all) = (size(&version), version.clone());
        for _ in 0..20 {
            for _ in 0..10 {
                let (at, added) = (random.usize(..version.len() - 4), random.usize(..4));
                version.splice(
                    at..at + random.usize(..4),
                    noise(&mut random, alphabet, added),
                );
            }
            all.extend(&version);
        }
        let for_each_edit = (size(&all) - first) / 200;
        assert!(for_each_edit < 10, "{for_each_edit}");
    }
}

#[test]
fn a_copy_is_found_after_the_contexts_have_forgotten_it() {
    let mut random = Rng::with_seed(6);
    let start = noise(&mut random, BASE64, 20_000);
    let once = [
        start.clone(),
        noise(&mut random, BASE64, 400_000),
        vec![b' '; 8 << 20],
    ]
    .concat();
    assert!(size(&[&once[..], &start].concat()) < size(&once) + 200);
}

#[test]
fn training_repeats_itself_and_learns() {
    let samples = vec![include_bytes!("model.rs").to_vec(); 4];
    let trained = train(&samples);
    assert!(trained == train(&samples));
    let size_with = |bytes: &[u8]| {
        let (text, mut coder) = (include_bytes!("run.rs"), Coder::encoder());
        let mut model = Model::new(text.len(), &Weights::from_bytes(bytes));
        let coded = model.code::<false>(Isa::detect(), &mut coder, &mut Text::of(&[text]));
        coded.map(|()| coder.finish().len()).unwrap()
    };
    assert!(size_with(&trained) < size_with(&train(&[Vec::new()])) * 8 / 10);
}
