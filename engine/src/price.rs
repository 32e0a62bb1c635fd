//! Prices, money and the distance between two prices, as integers with eight decimals.

use crate::decimal::{self, ONE, serde_as_text};
use crate::{ParseError, Quantity};
use serde::{Deserialize, Serialize};
use std::fmt;
use std::ops::{Add, AddAssign, Mul, Sub, SubAssign};
use std::str::FromStr;

/// The price of one share.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Price(i64);

impl Price {
    /// How many units make a price of 1.
    pub const UNITS: i64 = ONE;
    /// The highest price a venue takes: a billion.
    pub const MAX: Self = Self(1_000_000_000 * ONE);

    /// A price from hundred-millionths.
    pub const fn from_units(units: i64) -> Self {
        Self(units)
    }

    /// A price from hundredths.
    pub const fn from_cents(cents: i64) -> Self {
        Self(cents.saturating_mul(ONE / 100))
    }

    /// The price in hundred-millionths.
    pub const fn units(self) -> i64 {
        self.0
    }

    #[inline]
    pub(crate) fn is_in_range(self) -> bool {
        (1..=Self::MAX.0).contains(&self.0)
    }
}

/// An amount in the instrument's currency.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Money(i128);

impl Money {
    /// An amount from hundred-millionths.
    pub const fn from_units(units: i128) -> Self {
        Self(units)
    }

    /// The amount in hundred-millionths.
    pub const fn units(self) -> i128 {
        self.0
    }
}

/// A percentage, written `2.5%`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Percent(i64);

impl Percent {
    /// How many units make 100 %.
    pub const UNITS: i64 = 100 * ONE;

    /// A percentage from hundredths of a percent.
    pub const fn from_basis_points(points: i32) -> Self {
        Self(points as i64 * (ONE / 100))
    }

    /// The percentage in hundred-millionths of a percent.
    pub const fn units(self) -> i64 {
        self.0
    }
}

/// How far one price may lie from another: `2%` or `0.24`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Distance {
    /// A share of the price that it is measured from.
    Percent(Percent),
    /// The same amount at any price.
    Amount(Price),
}

impl Distance {
    /// The distance as an amount, measured from `base` and rounded down.
    #[inline]
    pub fn amount_at(self, base: Price) -> Price {
        match self {
            Self::Amount(amount) => amount,
            // Most products fit 64 bits, which divide many times faster.
            Self::Percent(percent) => Price(match base.0.checked_mul(percent.0) {
                Some(product) => product / Percent::UNITS,
                None => {
                    let product = i128::from(base.0) * i128::from(percent.0);
                    i64::try_from(product / i128::from(Percent::UNITS)).unwrap_or(i64::MAX)
                }
            }),
        }
    }

    /// Whether `price` lies within this distance of `base`. The edge is inside.
    #[inline]
    pub fn covers(self, base: Price, price: Price) -> bool {
        let gap = i128::from(base.0.abs_diff(price.0));
        match self {
            Self::Amount(amount) => gap <= i128::from(amount.0),
            Self::Percent(percent) => {
                gap * i128::from(Percent::UNITS) <= i128::from(base.0) * i128::from(percent.0)
            }
        }
    }

    /// Twice as far.
    #[doc(hidden)]
    #[inline]
    pub fn doubled(self) -> Self {
        match self {
            Self::Amount(amount) => Self::Amount(Price(amount.0.saturating_mul(2))),
            Self::Percent(percent) => Self::Percent(Percent(percent.0.saturating_mul(2))),
        }
    }

    /// Whether it is above zero, and at most 1,000 % or the highest price.
    #[doc(hidden)]
    #[inline]
    pub fn is_in_range(self) -> bool {
        match self {
            Self::Amount(amount) => amount.is_in_range(),
            Self::Percent(percent) => (1..=10 * Percent::UNITS).contains(&percent.0),
        }
    }
}

impl Mul<Quantity> for Price {
    type Output = Money;

    #[inline]
    fn mul(self, quantity: Quantity) -> Money {
        Money(i128::from(self.0) * i128::from(quantity.0))
    }
}

impl Add for Money {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Money {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl AddAssign for Money {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Money {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl FromStr for Price {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        decimal::parse(text).map(Self)
    }
}

impl FromStr for Money {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        decimal::parse(text).map(|units| Self(units.into()))
    }
}

impl FromStr for Percent {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let number =
            text.strip_suffix('%').ok_or(ParseError("expected a percentage such as 2%"))?;
        decimal::parse(number.trim_end()).map(Self)
    }
}

impl FromStr for Distance {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        if text.ends_with('%') {
            text.parse().map(Self::Percent)
        } else {
            text.parse().map(Self::Amount)
        }
    }
}

impl fmt::Display for Price {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        decimal::write(f, self.0.into(), 2)
    }
}

impl fmt::Display for Money {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        decimal::write(f, self.0, 2)
    }
}

impl fmt::Display for Percent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        decimal::write(f, self.0.into(), 0)?;
        f.write_str("%")
    }
}

impl fmt::Display for Distance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Amount(amount) => amount.fmt(f),
            Self::Percent(percent) => percent.fmt(f),
        }
    }
}

serde_as_text!(Price);
serde_as_text!(Money);
serde_as_text!(Percent);
