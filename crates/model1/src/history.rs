//! Bit histories: what a decision has done in one context, in seven bits.
//!
//! A state stands for a count of zeros, a count of ones and the last bit. A bit discounts the
//! count of the other, so the recent past weighs more. What a state predicts is left to the mixer.

/// The states are `0..STATES`, and 0 is that of a context never seen.
pub const STATES: usize = 128;

/// For each smaller count, the most that the larger one can be.
const CEILING: [usize; 5] = [24, 11, 7, 5, 4];
/// For each smaller count, the larger one from which it grows on one occasion in four only.
const SLOW: [usize; 5] = [12, 8, 7, 5, 4];

#[derive(Clone, Copy)]
struct Counts {
    of: [usize; 2],
    last: usize,
}

const fn is_allowed([zeros, ones]: [usize; 2]) -> bool {
    let (few, many) = if zeros < ones {
        (zeros, ones)
    } else {
        (ones, zeros)
    };
    few < CEILING.len() && many <= CEILING[few]
}

/// In order of their total, so that a small state is a young one.
const ALL: [Counts; STATES] = {
    let mut all = [Counts {
        of: [0, 0],
        last: 0,
    }; STATES];
    let (mut found, mut total) = (1, 1);
    while total <= CEILING[0] {
        let mut code = 0;
        while code < 2 * (total + 1) {
            let (ones, last) = (code / 2, code % 2);
            let of = [total - ones, ones];
            if is_allowed(of) && of[last] > 0 {
                all[found] = Counts { of, last };
                found += 1;
            }
            code += 1;
        }
        total += 1;
    }
    all
};

const fn after(Counts { mut of, .. }: Counts, bit: usize, eager: bool) -> u8 {
    let other = 1 - bit;
    if of[other] > 2 {
        of[other] = (of[other] + 4) / 2 - of[other].saturating_sub(10) / 4;
    }
    if eager || of[other] >= SLOW.len() || of[bit] < SLOW[of[other]] {
        of[bit] += 1;
    }
    while !is_allowed(of) {
        // The other count gives way, unless this is a pure run that has reached its ceiling.
        let shrinking = if of[other] > 0 { other } else { bit };
        of[shrinking] -= 1;
    }
    let mut state = 0;
    while ALL[state].of[0] != of[0] || ALL[state].of[1] != of[1] || ALL[state].last != bit {
        state += 1;
    }
    state as u8
}

static NEXT: [[[u8; STATES]; 2]; 2] = {
    let mut next = [[[0; STATES]; 2]; 2];
    let mut code = 0;
    while code < 4 * STATES {
        let (eager, bit, state) = (code % 2, code / 2 % 2, code / 4);
        next[eager][bit][state] = after(ALL[state], bit, eager == 1);
        code += 1;
    }
    next
};

/// Each state's successor after `bit`. `tick` counts decisions, and paces the long runs.
#[inline(always)]
pub fn successors(bit: bool, tick: u32) -> &'static [u8; STATES] {
    let eager = tick.wrapping_mul(0x9E37_79B1) >> 30 == 0;
    &NEXT[usize::from(eager)][usize::from(bit)]
}

/// How many bits a state remembers.
pub fn experience(state: u8) -> usize {
    static COUNTS: [Counts; STATES] = ALL;
    COUNTS[usize::from(state)].of.iter().sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn state_after(bits: impl IntoIterator<Item = bool>) -> Counts {
        let step = |state: u8, (tick, bit)| successors(bit, tick)[usize::from(state)];
        ALL[usize::from((0..).zip(bits).fold(0, step))]
    }

    #[test]
    fn short_histories_are_exact_and_long_runs_saturate() {
        let mixed = state_after([true, false, false]);
        assert_eq!((mixed.of, mixed.last), ([2, 1], 0));
        assert_eq!(state_after([true; 500]).of, [0, CEILING[0]]);
    }

    #[test]
    fn a_surprise_discounts_the_run_before_it() {
        let surprised = state_after([false; 500].into_iter().chain([true]));
        assert_eq!((surprised.of, surprised.last), ([11, 1], 1));
    }
}
