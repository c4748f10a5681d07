//! Which runs become Church numerals (Furuya and Kida), and which are left to RePair's doubling.

use rustc_hash::FxHashMap;

use crate::numeral::{Form, Numeral};

/// What the doubling rules add to a term for each binary digit of the longest run, once pruned.
const SIZE_PER_DOUBLING: u64 = 6;
/// What a `let` adds to a run that occurs more than once: the redex, an abstraction and its seed.
const SHARING_SIZE: u64 = 4;
/// All lengths share one set of doubling rules, so numerals never pay for more than a few.
const MOST_NUMERALS: usize = 8;
/// No numeral is smaller than the plain chain below this.
const SHORTEST: u32 = 9;

/// The numerals of one form, each found once.
pub struct Numerals {
    form: Form,
    known: FxHashMap<u32, Numeral>,
}

impl Numerals {
    pub fn new(form: Form) -> Self {
        let known = FxHashMap::default();
        Numerals { form, known }
    }

    pub fn of(&mut self, count: u32) -> &Numeral {
        let find = || Numeral::new(count.into(), self.form);
        self.known.entry(count).or_insert_with(find)
    }

    /// Given the lengths of all runs of one symbol, those that are smaller as numerals. They are
    /// the longest, since only that lets doubling rules be left out.
    pub fn worthwhile(&mut self, mut lengths: Vec<u32>) -> Vec<u32> {
        lengths.sort_unstable_by(|left, right| right.cmp(left));
        let groups: Vec<&[u32]> = lengths.chunk_by(|left, right| left == right).collect();
        let doublings = |from: usize| {
            let longest = groups.get(from).map_or(1, |group| group[0]);
            SIZE_PER_DOUBLING * u64::from(longest.ilog2())
        };
        let digits = |group: &[u32]| 2 * u64::from(group[0].count_ones());
        let long = groups.iter().take_while(|group| group[0] >= SHORTEST);
        let (mut taken, mut best_saving) = (0, 0);
        let (mut spent, mut spared) = (0, 0);
        for (index, group) in long.take(MOST_NUMERALS).enumerate() {
            spent += self.of(group[0]).applied_size(1) + SHARING_SIZE * u64::from(group.len() > 1);
            spared += digits(group);
            let saving = (spared + doublings(0) - doublings(index + 1)).saturating_sub(spent);
            if saving > best_saving {
                (taken, best_saving) = (index + 1, saving);
            }
        }
        groups[..taken].iter().map(|group| group[0]).collect()
    }
}
