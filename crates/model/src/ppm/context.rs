//! The counts of one context. Only the alternatives that it has seen are kept, with cumulative
//! counts, so that a choice in a rule of thousands scans none of the others.

use std::ops::Range;

use synz_coder::Coder;

/// An entry has an alternative in so many low bits, and above them the sum of the counts up to and
/// including its own. So counting is one addition to each later entry, which is vectorised.
const ALTERNATIVE_BITS: u32 = 16;

/// An alternative with the count c weighs `scale × c − discount`.
#[derive(Clone, Copy)]
pub struct Weighing {
    pub scale: u64,
    pub discount: u64,
    /// The weight of the escape, which comes last. With 0 there is none.
    pub escape: u64,
}

impl Weighing {
    pub const PLAIN: Weighing = Weighing {
        scale: 1,
        discount: 0,
        escape: 0,
    };
}

#[derive(Default)]
pub struct Context {
    /// In the order of their alternatives.
    entries: Vec<u64>,
}

fn alternative_of(entry: u64) -> usize {
    entry as usize % (1 << ALTERNATIVE_BITS)
}

fn entry(alternative: usize, sum: u64) -> u64 {
    sum << ALTERNATIVE_BITS | alternative as u64
}

impl Context {
    pub const EMPTY: &Context = &Context {
        entries: Vec::new(),
    };

    /// One that has seen each of so many alternatives once.
    pub fn with_all(alternatives: usize) -> Context {
        let entries = (0..alternatives).map(|it| entry(it, it as u64 + 1));
        Context {
            entries: entries.collect(),
        }
    }

    /// How many alternatives it has seen.
    pub fn seen(&self) -> usize {
        self.entries.len()
    }

    pub fn first_unseen(&self) -> usize {
        let leading = self.entries.iter().enumerate();
        (leading.take_while(|&(place, &it)| alternative_of(it) == place)).count()
    }

    /// The sum of the counts before a place.
    fn before(&self, place: usize) -> u64 {
        (place.checked_sub(1)).map_or(0, |last| self.entries[last] >> ALTERNATIVE_BITS)
    }

    /// Where the alternative's entry is, or else belongs. That is not before `least`.
    fn place(&self, alternative: usize, least: usize) -> Result<usize, usize> {
        let Some(&first) = self.entries.get(least) else {
            return Err(least);
        };
        let most = least + alternative.saturating_sub(alternative_of(first));
        match self.entries.get(most) {
            Some(&it) if alternative_of(it) == alternative => Ok(most),
            _ => self.entries[least..most.min(self.seen())]
                .binary_search_by_key(&alternative, |&it| alternative_of(it))
                .map(|place| least + place)
                .map_err(|place| least + place),
        }
    }

    /// Codes one of its alternatives that `excluded` lacks, or else the escape. It has all of those
    /// that `excluded` has, and more. `gaps` is scratch space.
    pub fn code(
        &self,
        coder: &mut Coder,
        alternative: usize,
        weighing: Weighing,
        excluded: &Context,
        gaps: &mut Vec<Range<u64>>,
    ) -> Option<usize> {
        let start = |place| weighing.scale * self.before(place) - weighing.discount * place as u64;
        let (mut least, mut offered) = (0, start(self.seen()));
        gaps.clear();
        gaps.extend(excluded.entries.iter().map(|&it| {
            let place = self.place(alternative_of(it), least);
            let place = place.expect("a shorter context has seen as much");
            let gap = start(place)..start(place + 1);
            (least, offered) = (place + 1, offered - (gap.end - gap.start));
            gap
        }));
        let total = offered + weighing.escape;
        coder.interval(total, |target| {
            let mut skipped = 0;
            let place = match target {
                Some(target) if target < offered => {
                    for gap in gaps.iter() {
                        if gap.start > target + skipped {
                            break;
                        }
                        skipped += gap.end - gap.start;
                    }
                    Some(last_where(self.seen(), |it| start(it) <= target + skipped))
                }
                Some(_) => None,
                None => self.place(alternative, 0).ok().inspect(|&place| {
                    let below = gaps.iter().take_while(|gap| gap.start < start(place));
                    skipped = below.map(|gap| gap.end - gap.start).sum();
                }),
            };
            place.map_or((None, offered..total), |place| {
                let share = start(place) - skipped..start(place + 1) - skipped;
                (Some(alternative_of(self.entries[place])), share)
            })
        })
    }

    /// Counts the alternative once more, unless its count is `u32::MAX`, and returns that count.
    pub fn count(&mut self, alternative: usize) -> u64 {
        let place = self.place(alternative, 0).unwrap_or_else(|place| {
            let new = entry(alternative, self.before(place));
            self.entries.insert(place, new);
            place
        });
        let count = self.before(place + 1) - self.before(place);
        let step = u64::from(count < u32::MAX.into());
        for later in &mut self.entries[place..] {
            *later = later.wrapping_add(entry(0, step));
        }
        count + step
    }

    /// No count becomes 0.
    pub fn halve(&mut self) {
        let (mut old, mut new) = (0, 0);
        for it in &mut self.entries {
            let sum = *it >> ALTERNATIVE_BITS;
            (old, new) = (sum, new + (sum - old).div_ceil(2));
            *it = entry(alternative_of(*it), new);
        }
    }
}

/// The last of `0..length` that `holds`, which is true of 0 and of no number after one that fails.
fn last_where(length: usize, holds: impl Fn(usize) -> bool) -> usize {
    let (mut found, mut end) = (0, length);
    while end - found > 1 {
        match found.midpoint(end) {
            middle if holds(middle) => found = middle,
            middle => end = middle,
        }
    }
    found
}
