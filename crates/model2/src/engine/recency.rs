//! The state of a sparse context: its last three distinct outcomes in move-to-front order, and a
//! byte for how they came. It is to sixteen outcomes what a bit history is to two.
//!
//! ```text
//! check: 12 bits   third: 4   second: 4   front: 4   state: 8
//! ```
//!
//! While there are fewer than three, the spare places hold lane 0. What a state predicts is
//! left to the mixer.

use std::hint::select_unpredictable;

use bytemuck::Zeroable;
use synz_coder::{LANES, Lanes, Row};

use super::mixer::one_hot;

pub const STATES: usize = 256;
/// The bits of a slot that hold its check.
pub const CHECK: u32 = 0xfff0_0000;

/// States 1 to this are a context with one outcome, seen so many times.
const LONGEST_PURE_RUN: usize = 39;
/// In the other states, the front has been seen up to this many times in a row.
const LONGEST_RUN: usize = 12;

/// The state of a context with several outcomes. `distinct` is 0, 1 or 2 for two, three or more;
/// `returned` says that the front was second before its run; and `before` is 0, 1 or 2 where the
/// run before was of one, of two or three, or longer.
const fn mixed(distinct: usize, returned: bool, before: usize, run: usize) -> u8 {
    let kind = (distinct * 2 + returned as usize) * 3 + before;
    (LONGEST_PURE_RUN + kind * LONGEST_RUN + run) as u8
}

/// For each state, the next one by the class that the outcome had.
static NEXT: [[u8; 8]; STATES] = {
    const fn next(state: usize, class: usize) -> u8 {
        if state == 0 {
            return 1;
        }
        let is_pure = state <= LONGEST_PURE_RUN;
        let (distinct, run, longest) = match state.checked_sub(LONGEST_PURE_RUN + 1) {
            None => (0, state, LONGEST_PURE_RUN),
            Some(index) => (
                index / LONGEST_RUN / 6,
                index % LONGEST_RUN + 1,
                LONGEST_RUN,
            ),
        };
        if class & 1 != 0 {
            return (state + (run < longest) as usize) as u8;
        }
        let (returned, is_new) = (class & 2 != 0 && !is_pure, class == 0 || distinct == 0);
        let grows = is_new && !returned && !is_pure && distinct < 2;
        let before = (run > 1) as usize + (run > 3) as usize;
        mixed(distinct + grows as usize, returned, before, 1)
    }
    let mut table = [[0; 8]; STATES];
    let mut code = 0;
    while code < 8 * STATES {
        table[code / 8][code % 8] = next(code / 8, code % 8);
        code += 1;
    }
    table
};

/// The classes of the front and the second, by the byte that holds both.
static PAIRS: [Row; 256] = {
    let mut pairs = [Row([0; LANES]); 256];
    let mut pair = 0;
    while pair < 256 {
        pairs[pair].0[pair % 16] = 1 << 8;
        pairs[pair].0[pair / 16] |= 2 << 8;
        pair += 1;
    }
    pairs
};
static THIRDS: [Row; LANES] = one_hot(4 << 8);

/// A slot. A context never seen has nothing but its check.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Zeroable)]
pub struct Recency(pub u32);

impl Recency {
    /// What `slot` holds for the context with this check.
    #[inline(always)]
    pub fn read(slot: u32, check: u32) -> Recency {
        Recency(select_unpredictable(
            (slot ^ check) & CHECK == 0,
            slot,
            check,
        ))
    }

    pub fn of(lanes: [usize; 3], state: u8) -> Recency {
        Recency((lanes[2] << 16 | lanes[1] << 12 | lanes[0] << 8) as u32 | u32::from(state))
    }

    #[inline(always)]
    pub fn state(self) -> usize {
        self.0 as usize % STATES
    }

    #[inline(always)]
    pub fn front(self) -> usize {
        (self.0 >> 8) as usize % 16
    }

    /// A lane's class has bit 0 if it is the front, bit 1 if the second and bit 2 if the third.
    #[inline(always)]
    pub fn classes<L: Lanes>(self) -> L {
        L::load(&PAIRS[(self.0 >> 8) as usize % 256])
            .xor(L::load(&THIRDS[(self.0 >> 16) as usize % 16]))
    }

    /// After the outcome `lane`.
    #[inline(always)]
    pub fn next(self, lane: usize) -> Recency {
        let [pair, third] = [
            &PAIRS[(self.0 >> 8) as usize % 256],
            &THIRDS[(self.0 >> 16) as usize % 16],
        ];
        self.next_by(
            lane,
            (pair.0[lane % LANES] | third.0[lane % LANES]) as usize >> 8,
        )
    }

    /// The same, given the lane's class.
    #[inline(always)]
    pub fn next_by(self, lane: usize, class: usize) -> Recency {
        let class = class % 8;
        let (old, lane) = (self.0, (lane as u32) << 8);
        // Those before the outcome move back, and those after it stay.
        static MOVED: [u32; 8] = [0xff000, 0, 0x0f000, 0, 0xff000, 0, 0x0f000, 0];
        let lanes = lane | (old ^ (old << 4 ^ old) & MOVED[class]) & !0xfff;
        Recency(lanes | u32::from(NEXT[self.state()][class]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(lanes: &[usize]) -> Recency {
        lanes.iter().fold(Recency(0), |slot, &lane| slot.next(lane))
    }

    #[test]
    fn outcomes_move_to_the_front() {
        assert_eq!(after(&[0, 0, 0]), Recency::of([0; 3], 3));
        assert_eq!(
            after(&[5, 5, 9]),
            Recency::of([9, 5, 0], mixed(0, false, 1, 1))
        );
        assert_eq!(
            after(&[5, 9, 5, 5]),
            Recency::of([5, 9, 0], mixed(0, true, 0, 2))
        );
        assert_eq!(
            after(&[1, 2, 3, 1]),
            Recency::of([1, 3, 2], mixed(1, false, 0, 1))
        );
        assert_eq!(
            after(&[1, 2, 3, 4]),
            Recency::of([4, 3, 2], mixed(2, false, 0, 1))
        );
    }

    #[test]
    fn runs_saturate_and_the_states_fill_a_byte() {
        assert_eq!(after(&[7; 500]).state(), LONGEST_PURE_RUN);
        assert_eq!(usize::from(mixed(2, true, 2, LONGEST_RUN)), STATES - 1);
    }
}
