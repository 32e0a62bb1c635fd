//! Rates as exact fractions, so that 90 % meets 90 %.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};
use parkett_engine::Percent;
use std::collections::BTreeMap;
use std::ops::Add;
use std::time::Duration;

/// Not reduced: a month's spreads have thousands of denominators, and a gcd of that size is slow.
#[derive(Clone, Debug)]
pub(crate) struct Fraction {
    above: BigInt,
    below: BigInt,
}

impl Fraction {
    pub fn whole(number: u128) -> Self {
        Self { above: number.into(), below: 1.into() }
    }

    /// S9: a rate with nothing to measure is none.
    pub fn of(part: u128, whole: u128) -> Option<Self> {
        Self::whole(part).over(&Self::whole(whole))
    }

    /// Halves keep the factors of each product alike in size, which is what makes them fast.
    fn sum(mut terms: Vec<Self>) -> Self {
        match terms.len() {
            0 | 1 => terms.pop().unwrap_or(Self::whole(0)),
            count => Self::sum(terms.split_off(count / 2)) + Self::sum(terms),
        }
    }

    pub fn mean(terms: Vec<Self>) -> Option<Self> {
        let count = Self::whole(terms.len() as u128);
        Self::sum(terms).over(&count)
    }

    pub fn over(&self, other: &Self) -> Option<Self> {
        let (above, below) = (&self.above * &other.below, &self.below * &other.above);
        (!below.is_zero()).then_some(Self { above, below })
    }

    pub fn times(self, factor: u128) -> Self {
        Self { above: self.above * factor, ..self }
    }

    pub fn at_least(&self, percent: u8) -> bool {
        &self.above * 100 >= &self.below * percent
    }

    pub fn reaches(&self, share: Percent) -> bool {
        &self.above * Percent::UNITS >= &self.below * share.units()
    }

    pub fn at_most(&self, percent: u8) -> bool {
        &self.above * 100 <= &self.below * percent
    }

    /// How far it lies under `percent`.
    pub fn short_of(&self, percent: u8) -> Self {
        Self { above: &self.below * percent - &self.above * 100, below: &self.below * 100 }
    }

    pub fn to_f64(&self) -> f64 {
        BigRational::new_raw(self.above.clone(), self.below.clone()).to_f64().unwrap_or(f64::NAN)
    }
}

impl Add for Fraction {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            above: self.above * &other.below + other.above * &self.below,
            below: self.below * other.below,
        }
    }
}

/// A sum of fractions, gathered by denominator.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sum(BTreeMap<u128, u128>);

impl Sum {
    pub fn add(&mut self, above: u128, below: u128) {
        *self.0.entry(below).or_default() += above;
    }

    pub fn merge(&mut self, other: &Self) {
        other.0.iter().for_each(|(&below, &above)| self.add(above, below));
    }

    pub fn total(&self) -> Fraction {
        let term = |(below, above): (&u128, &u128)| {
            let common = above.gcd(below);
            Fraction { above: (above / common).into(), below: (below / common).into() }
        };
        Fraction::sum(self.0.iter().map(term).collect())
    }

    pub fn estimate(&self) -> f64 {
        self.0.iter().fold(0.0, |sum, (&below, &above)| sum + above as f64 / below as f64)
    }
}

/// Time with a valid quote, of the time that was measured.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Presence {
    valid: Duration,
    measured: Duration,
}

impl Presence {
    pub fn add(&mut self, time: Duration, is_valid: bool) {
        self.measured += time;
        if is_valid {
            self.valid += time;
        }
    }

    pub fn rate(self) -> Option<Fraction> {
        Fraction::of(self.valid.as_nanos(), self.measured.as_nanos())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thirds_and_sixths_add_up_to_exactly_three_quarters() {
        let mut sum = Sum::default();
        sum.add(1, 3);
        sum.add(5, 12);
        let total = sum.total();
        assert!(total.at_least(75) && total.at_most(75));
        assert_eq!(total.to_f64(), 0.75);

        sum.add(1, u128::MAX);
        assert!(!sum.total().at_most(75));
    }
}
