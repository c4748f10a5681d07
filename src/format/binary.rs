//! The path for data that is not text: LZMA2, after the x86 branch filter where that helps, or the
//! bytes themselves where nothing would. In format 2, LZMA2 can start from the block's texts.

use std::io::{self, Read, Write};

use lzma_rust2::filter::bcj::{BcjReader, BcjWriter};
use lzma_rust2::{Lzma2Options, Lzma2Reader, Lzma2Writer};
use rustc_hash::FxHashSet;

use super::{Options, Version};
use crate::coder::Corrupt;

/// A section's first byte.
const STORED: u8 = 0;
const LZMA2: u8 = 1;
const X86_LZMA2: u8 = 2;
/// Is added to either of those two where the end of the texts is the preset dictionary.
const AFTER_TEXTS: u8 = 4;
const LARGEST_PRESET: usize = 8 << 20;

const SMALLEST_WINDOW: usize = 4096;
/// Below this level, speed counts for more than the last hundredth.
const TUNING_LEVEL: u8 = 4;
/// Bits of the byte before a literal, of a literal's position, and of a match's position: xz's
/// default, and then what suits records of 1, 2, 4 and 8 bytes.
const CONTEXTS: [[u32; 3]; 5] = [[3, 0, 2], [4, 0, 0], [3, 1, 1], [2, 2, 2], [1, 3, 3]];

#[derive(Clone, Copy)]
pub struct Settings {
    version: Version,
    level: u8,
}

impl Settings {
    pub fn of(options: &Options) -> Self {
        Settings {
            version: options.version(),
            level: options.level,
        }
    }

    fn preset(self) -> u8 {
        self.version.lzma_preset(self.level)
    }
}

/// The memory that [`pack`] needs, beyond its input.
pub fn memory(length: usize, how: Settings) -> u64 {
    u64::from(
        settings(length, how.preset())
            .lzma_options
            .get_memory_usage(),
    ) * 1024
        + length as u64
}

/// `texts` is empty unless `data` is to start from them.
pub fn pack(data: &[u8], texts: &[u8], how: Settings) -> Vec<u8> {
    let is_hopeless = texts.is_empty() && is_noise(data);
    let packed =
        (!is_hopeless).then(|| lzma2(data, preset_of(texts), how).expect("memory takes any write"));
    packed
        .filter(|packed| packed.len() <= data.len())
        .unwrap_or_else(|| [&[STORED], data].concat())
}

/// The bytes that `xz -6` would make of a short slice, without its container.
pub fn trial(slice: &[u8]) -> usize {
    coded_length(slice, settings(slice.len(), 6)).expect("memory takes any write")
}

fn coded_length(data: &[u8], options: Lzma2Options) -> io::Result<usize> {
    let mut writer = Lzma2Writer::new(Vec::new(), options);
    writer.write_all(data)?;
    Ok(writer.finish()?.len())
}

/// `texts` gives the content of the block's modelled texts, or nothing in format 1.
pub fn unpack(
    section: &[u8],
    length: usize,
    texts: impl FnOnce() -> Vec<u8>,
) -> Result<Vec<u8>, Corrupt> {
    let damaged = Corrupt("its binary data does not decode");
    let (&method, coded) = section.split_first().ok_or(damaged)?;
    let texts = (method & AFTER_TEXTS != 0).then(texts);
    let preset = texts.as_deref().map(preset_of);
    // No match reaches further back than the start, so the window need not be stated.
    let window = (length + preset.map_or(0, <[u8]>::len)).max(SMALLEST_WINDOW);
    let lzma2 = || Lzma2Reader::new(coded, window as u32, preset);
    let reader: Box<dyn Read> = match (method & !AFTER_TEXTS, preset) {
        (_, Some([])) => return Err(damaged),
        (STORED, None) => Box::new(coded),
        (LZMA2, _) => Box::new(lzma2()),
        (X86_LZMA2, _) => Box::new(BcjReader::new_x86(lzma2(), 0)),
        _ => return Err(damaged),
    };
    let mut data = Vec::with_capacity(length);
    match reader.take(length as u64 + 1).read_to_end(&mut data) {
        Ok(read) if read == length => Ok(data),
        _ => Err(damaged),
    }
}

fn preset_of(texts: &[u8]) -> &[u8] {
    &texts[texts.len().saturating_sub(LARGEST_PRESET)..]
}

/// The preset of xz's level of the same number, with no more window than the data can use.
fn settings(length: usize, level: u8) -> Lzma2Options {
    let mut options = Lzma2Options::with_preset(level.into());
    let window = &mut options.lzma_options.dict_size;
    *window = length.clamp(SMALLEST_WINDOW, *window as usize) as u32;
    options
}

fn lzma2(data: &[u8], preset: &[u8], how: Settings) -> io::Result<Vec<u8>> {
    let filters = has_x86_calls(data) && (how.version == Version::One || !has_copied_calls(data));
    let mut method = if filters { X86_LZMA2 } else { LZMA2 };
    let mut options = settings(preset.len() + data.len(), how.preset());
    if how.level >= TUNING_LEVEL {
        tune(&mut options, data)?;
    }
    if !preset.is_empty() {
        options.lzma_options.preset_dict = Some(preset.to_vec());
        method |= AFTER_TEXTS;
    }
    let mut packed = write(data, method, options.clone())?;
    // On counters, LZMA's size swings by a factor of three with any setting, and no sample foretells it.
    let digits = || data.iter().filter(|it| it.is_ascii_digit()).count();
    if how.version != Version::One && packed.len() < data.len() / 3 && digits() > data.len() * 2 / 3
    {
        for &contexts in &CONTEXTS[2..] {
            set_contexts(&mut options, contexts);
            packed = std::cmp::min_by_key(packed, write(data, method, options.clone())?, Vec::len);
        }
    }
    Ok(packed)
}

fn write(data: &[u8], method: u8, options: Lzma2Options) -> io::Result<Vec<u8>> {
    let mut writer = Lzma2Writer::new(vec![method], options);
    if method & !AFTER_TEXTS == X86_LZMA2 {
        let mut filter = BcjWriter::new_x86(writer, 0);
        // The filter copies all that one call gives it.
        for chunk in data.chunks(1 << 16) {
            filter.write_all(chunk)?;
        }
        writer = filter.finish()?;
    } else {
        writer.write_all(data)?;
    }
    writer.finish()
}

fn set_contexts(options: &mut Lzma2Options, contexts: [u32; 3]) {
    let it = &mut options.lzma_options;
    [it.lc, it.lp, it.pb] = contexts;
}

/// Fits the model to the width of the data's records, by quick trials on a sample. LZMA2 states the
/// choice itself.
fn tune(options: &mut Lzma2Options, data: &[u8]) -> io::Result<()> {
    const SLICE: usize = 8192;
    let slices = data
        .chunks(SLICE)
        .step_by(data.len().div_ceil(16 * SLICE).max(1));
    let sample = slices.collect::<Vec<_>>().concat();
    let mut fewest = usize::MAX;
    for contexts in CONTEXTS {
        let mut trial = settings(sample.len(), 1);
        set_contexts(&mut trial, contexts);
        let length = coded_length(&sample, trial)?;
        if length < fewest {
            // A rival must win clearly, since the trial is not the real thing.
            fewest = length - length / 400;
            set_contexts(options, contexts);
        }
    }
    Ok(())
}

/// Whether there are many near `call` instructions, and they aim at fewer places than they have
/// distances. Making their targets absolute then turns them into repeats.
fn has_x86_calls(data: &[u8]) -> bool {
    let (mut distances, mut targets) = (FxHashSet::default(), FxHashSet::default());
    for (at, bytes) in data.array_windows().enumerate() {
        if let [0xe8, low, middle, high, sign @ (0 | 0xff)] = *bytes {
            let distance = u32::from_le_bytes([low, middle, high, sign]);
            distances.insert(distance);
            targets.insert(distance.wrapping_add(at as u32));
        }
    }
    distances.len().saturating_sub(targets.len()) > data.len() / 2000
}

/// Whether many calls stand in copies of earlier code, which the filter would set apart.
fn has_copied_calls(data: &[u8]) -> bool {
    let calls = || {
        data.array_windows::<16>()
            .filter(|it| it[8] == 0xe8 && matches!(it[12], 0 | 0xff))
    };
    let distinct = FxHashSet::from_iter(calls().map(|&it| u128::from_le_bytes(it)));
    4 * distinct.len() < 3 * calls().count()
}

/// Whether the data is as even as random bytes and has no long repeats. Finding that out takes a
/// hundredth of the time that LZMA would spend on it.
fn is_noise(data: &[u8]) -> bool {
    const PAIRS: u64 = 1 << 16;
    if (data.len() as u64) < PAIRS {
        return false;
    }
    let mut counts = vec![0u32; PAIRS as usize];
    for &pair in data.array_windows() {
        counts[usize::from(u16::from_le_bytes(pair))] += 1;
    }
    // Pearson's χ² over the pairs of bytes. For noise it is 65,535, give or take 362.
    let total = data.len() as u128 - 1;
    let squares: u128 = counts.iter().map(|&count| u128::from(count).pow(2)).sum();
    if squares * u128::from(PAIRS) / total - total > u128::from(PAIRS) + 2500 {
        return false;
    }
    // Sampling by content takes the same places in each copy of a repeat.
    let mut seen = FxHashSet::default();
    let mut samples = data.array_windows::<8>().filter(|bytes| bytes[0] == 0x5a);
    samples.all(|&bytes| seen.insert(u64::from_le_bytes(bytes)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn noise(length: usize) -> Vec<u8> {
        let mut bytes = vec![0; length];
        fastrand::Rng::with_seed(1).fill(&mut bytes);
        bytes
    }

    fn packed(data: &[u8]) -> Vec<u8> {
        let section = pack(data, &[], Settings::of(&Options::new()));
        assert_eq!(unpack(&section, data.len(), Vec::new).unwrap(), data);
        assert!(unpack(&section, data.len() - 1, Vec::new).is_err());
        section
    }

    #[test]
    fn noise_is_stored() {
        assert!(is_noise(&noise(100_000)));
        for length in [100, 100_000] {
            assert_eq!(packed(&noise(length)).len(), length + 1);
        }
    }

    #[test]
    fn data_that_only_looks_even_is_compressed() {
        let once = noise(4_000_000);
        assert!(!is_noise(&[&once[..], &once[..20_000]].concat()));
        let walk = noise(100_000).into_iter().scan(0u8, |place, step| {
            *place = place.wrapping_add(step % 4);
            Some(*place)
        });
        assert!(packed(&walk.collect::<Vec<_>>()).len() < 70_000);
    }

    #[test]
    fn calls_to_one_place_are_filtered() {
        let mut code = Vec::new();
        for filler in noise(2000) {
            code.extend(std::iter::repeat_n(0x90, usize::from(filler % 4)));
            code.push(0xe8);
            code.extend((-(code.len() as i32)).to_le_bytes());
        }
        let section = packed(&code);
        assert_eq!(section[0], X86_LZMA2);
        assert!(section.len() < 2000, "{}", section.len());
        assert_eq!(packed(&code.repeat(2))[0], LZMA2);
    }

    #[test]
    fn data_can_start_from_the_texts() {
        let texts = noise(100_003);
        let data = [&texts[50_000..], b"\0\0\0", &texts[..30_000]].concat();
        let section = pack(&data, &texts, Settings::of(&Options::new().level(1)));
        assert!(section.len() < 200, "{}", section.len());
        assert_eq!(unpack(&section, data.len(), || texts).unwrap(), data);
        assert!(unpack(&section, data.len(), Vec::new).is_err());
    }
}
