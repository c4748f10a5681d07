//! A number as sums, products and towers of one base: tetration partitioning.
//!
//! Furuya and Kida, section 3.3. Recursion here is no deeper than the number has bits.

/// The search for a base stops here, which is the square root of 10^12.
const LARGEST_BASE: u64 = 1_000_000;

/// The bases worth trying for `n` (Lemma 3).
pub fn bases(n: u64) -> impl Iterator<Item = u64> {
    2..=n.isqrt().min(LARGEST_BASE)
}

/// The tetrations of `base` up to `n`, from that of height 0, which is 1.
pub fn towers(base: u64, n: u64) -> Vec<u64> {
    let next = |&below: &u64| base.checked_pow(u32::try_from(below).ok()?);
    let all = std::iter::successors(Some(1), next);
    all.take_while(|&tower| tower <= n).collect()
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Summand {
    /// So many copies of the tower of this height. At height 0 they are the remainder.
    Towers { height: u64, copies: u64 },
    /// The tower of this height times a sum.
    Product { height: u64, factor: Sum },
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Sum(pub Vec<Summand>);

impl Sum {
    /// `n` as ones.
    pub fn unary(n: u64) -> Sum {
        Sum::partition(n, n.saturating_add(1), &[1])
    }

    /// `factorizeByTetr` of Algorithm 1, with the remainder as the last summand.
    pub fn partition(mut n: u64, base: u64, towers: &[u64]) -> Sum {
        let mut summands = Vec::new();
        for (height, &tower) in towers.iter().enumerate().rev() {
            let (height, coefficient) = (height as u64, n / tower);
            let copies = coefficient % base;
            n %= tower;
            if coefficient > copies {
                let factor = Sum::partition(coefficient - copies, base, towers);
                summands.push(Summand::Product { height, factor });
            }
            if copies > 0 {
                summands.push(Summand::Towers { height, copies });
            }
        }
        Sum(summands)
    }

    /// Rewrites t·S + t + … + t as t·(S + 1 + … + 1) throughout, where `smaller` prefers that. A
    /// copy of 1 is half the size of a copy of the lowest tower, but the sum needs an abstraction.
    pub fn fold(self, smaller: &impl Fn(Sum, Sum) -> Sum) -> Sum {
        let mut folded: Vec<Summand> = Vec::new();
        for summand in self.0 {
            match summand {
                Summand::Product { height, factor } => {
                    let factor = factor.fold(smaller);
                    folded.push(Summand::Product { height, factor });
                }
                Summand::Towers { height: 0, .. } => folded.push(summand),
                Summand::Towers { height, copies } => {
                    let product = folded.pop_if(|last| last.height() == height);
                    let mut factor = match &product {
                        Some(Summand::Product { factor, .. }) => factor.clone(),
                        _ => Sum(Vec::new()),
                    };
                    factor.0.extend(Sum::unary(copies).0);
                    let apart = Sum(product.into_iter().chain([summand]).collect());
                    let together = Sum(vec![Summand::Product { height, factor }]);
                    folded.extend(smaller(apart, together).0);
                }
            }
        }
        Sum(folded)
    }

    /// The only summand, unless there is an addition at the top.
    pub fn single(&self) -> Option<&Summand> {
        match &self.0[..] {
            [only @ (Summand::Product { .. } | Summand::Towers { copies: 1, .. })] => Some(only),
            _ => None,
        }
    }

    /// Adds up `weight` of the height of each tower that is written, and of whether it is a leaf.
    pub fn total(&self, weight: &impl Fn(u64, bool) -> u64) -> u64 {
        let of = |summand: &Summand| match summand {
            Summand::Towers { height, copies } => copies * weight(*height, true),
            Summand::Product { height, factor } => weight(*height, false) + factor.total(weight),
        };
        self.0.iter().map(of).sum()
    }

    /// The size of the whole numeral as Lemma 1 reckons it: 2(2Np + Nm + Ne + φ + 6 + r).
    pub fn reckoned_size(&self, base: u64) -> u64 {
        let additions = self.total(&|height, leaf| u64::from(leaf && height > 0)) - 1;
        let multiplications = self.total(&|_, leaf| u64::from(!leaf));
        let powers = self.total(&|height, _| height.saturating_sub(1));
        let remainder = self.total(&|height, _| u64::from(height == 0));
        2 * (2 * additions + multiplications + powers + base + 6 + remainder)
    }
}

impl Summand {
    fn height(&self) -> u64 {
        match self {
            Summand::Towers { height, .. } | Summand::Product { height, .. } => *height,
        }
    }
}

/// Algorithm 1: the base φ* and the partition that Lemma 1 reckons smallest. Ties go to the
/// smaller base. There is none below 4.
pub fn best(n: u64) -> Option<(u64, Sum)> {
    let partitions = bases(n).map(|base| (base, Sum::partition(n, base, &towers(base, n))));
    partitions.min_by_key(|(base, sum)| sum.reckoned_size(*base))
}
