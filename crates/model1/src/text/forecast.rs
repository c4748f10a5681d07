//! What other models expect a symbol to be, and how they vote on each of its decisions.

#[derive(Debug, Clone, Copy)]
pub struct Forecast {
    pub value: u32,
    /// How much to believe it, 0 to 20. Only the mixer gives the numbers a meaning.
    pub strength: u32,
}

impl Forecast {
    pub const NONE: Forecast = Forecast {
        value: u32::MAX,
        strength: 0,
    };

    /// The value as a fact.
    #[inline(always)]
    pub fn fact(self) -> u32 {
        self.value.wrapping_add(1)
    }
}

/// A 1 in each of four lanes of 16 bits.
const ONES: u64 = 0x0001_0001_0001_0001;
const TOP: u32 = 15;

/// Up to four forecasts, one in each lane.
#[derive(Debug, Clone, Copy)]
pub struct Ballot {
    /// Each has its top bit set, so that a subtraction borrows from no other lane.
    values: u64,
    /// Three times the strengths.
    bases: u64,
    /// 1 for each forecast that the decisions so far have borne out.
    standing: u64,
}

/// The votes on one decision: 0 from a forecast that is out, 1 for false and 2 for true.
#[derive(Debug, Clone, Copy)]
pub struct Votes {
    bases: u64,
    votes: u64,
    for_true: u64,
}

impl Ballot {
    #[inline(always)]
    pub fn of<const N: usize>(forecasts: [Forecast; N]) -> Ballot {
        let mut ballot = Ballot {
            values: ONES << TOP,
            bases: 0,
            standing: 0,
        };
        for (shift, Forecast { value, strength }) in [0, 16, 32, 48].into_iter().zip(forecasts) {
            ballot.values |= u64::from(value as u16) << shift;
            ballot.bases |= u64::from(3 * strength) << shift;
            ballot.standing |= u64::from(value < 1 << TOP) << shift;
        }
        ballot
    }

    /// The votes on whether the value is at least `split`.
    #[inline(always)]
    pub fn on(self, split: u32) -> Votes {
        let for_true =
            self.values.wrapping_sub(ONES.wrapping_mul(split.into())) >> TOP & self.standing;
        Votes {
            bases: self.bases,
            votes: self.standing + for_true,
            for_true,
        }
    }

    /// Puts out the forecasts that voted against `bit`.
    #[inline(always)]
    pub fn settle(&mut self, votes: Votes, bit: bool) {
        self.standing &= votes.for_true ^ u64::from(bit).wrapping_sub(1);
    }
}

impl Votes {
    /// One forecast's vote with its strength, 0 to 62.
    #[inline(always)]
    pub fn of(self, forecast: u32) -> u32 {
        u32::from(((self.bases + self.votes) >> (16 * forecast)) as u16)
    }

    /// The first three votes as the digits of a number in base 3.
    #[inline(always)]
    pub fn joint(self) -> u32 {
        (self.votes.wrapping_mul(0x0001_0003_0009_0000) >> 48) as u32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_forecast_votes_until_it_is_contradicted() {
        let at = |value| Forecast { value, strength: 2 };
        let mut ballot = Ballot::of([at(5), Forecast::NONE, at(4), at(9)]);
        let votes = ballot.on(5);
        assert_eq!(
            ([0, 1, 2, 3].map(|index| votes.of(index)), votes.joint()),
            ([8, 0, 7, 8], 2 + 9)
        );
        ballot.settle(votes, true);
        assert_eq!(
            [0, 1, 2, 3].map(|index| ballot.on(7).of(index)),
            [7, 0, 6, 8]
        );
    }
}
