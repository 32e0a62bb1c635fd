//! Decimal text to and from scaled integers, never through a float.

use crate::ParseError;
use std::fmt;

const DECIMALS: usize = 8;
/// The scaled value of 1.
pub(crate) const ONE: i64 = 10_i64.pow(DECIMALS as u32);

pub(crate) const POWERS_OF_TEN: [i64; 9] =
    [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, ONE];

/// The usual number in one pass: digits and a point, too few to overflow.
#[inline]
fn parse_short(text: &[u8]) -> Option<i64> {
    let (mut value, mut point) = (0, None);
    for (place, &byte) in text.iter().enumerate() {
        match byte {
            b'0'..=b'9' => value = 10 * value + i64::from(byte - b'0'),
            b'.' if point.is_none() && place > 0 => point = Some(place),
            _ => return None,
        }
    }
    Some(value * POWERS_OF_TEN[DECIMALS - point.map_or(0, |point| text.len() - point - 1)])
}

pub(crate) fn parse(text: &str) -> Result<i64, ParseError> {
    if let Some(value) =
        (1..=10).contains(&text.len()).then(|| parse_short(text.as_bytes())).flatten()
    {
        return Ok(value);
    }
    let (sign, digits) = text.strip_prefix('-').map_or((1, text), |digits| (-1, digits));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    if whole.len() + fraction.len() == 0 || !is_digits(whole) || !is_digits(fraction) {
        return Err(ParseError("expected a number such as 19.80"));
    }
    let fraction = fraction.trim_end_matches('0');
    if fraction.len() > DECIMALS {
        return Err(ParseError("it has more than 8 decimals"));
    }
    (whole.bytes().chain(fraction.bytes()))
        .try_fold(0_i64, |sum, digit| sum.checked_mul(10)?.checked_add(i64::from(digit - b'0')))
        .and_then(|value| value.checked_mul(10_i64.pow((DECIMALS - fraction.len()) as u32)))
        .map(|value| sign * value)
        .ok_or(ParseError("it is too large"))
}

/// Writes every decimal that is not a trailing zero, and at least `least` of them.
pub(crate) fn write(f: &mut fmt::Formatter<'_>, value: i128, least: usize) -> fmt::Result {
    let sign = if value < 0 { "-" } else { "" };
    let whole = value.unsigned_abs() / ONE as u128;
    let mut fraction = (value.unsigned_abs() % ONE as u128) as u64;
    let mut decimals = DECIMALS;
    while decimals > least && fraction.is_multiple_of(10) {
        fraction /= 10;
        decimals -= 1;
    }
    match decimals {
        0 => write!(f, "{sign}{whole}"),
        _ => write!(f, "{sign}{whole}.{fraction:0decimals$}"),
    }
}

/// Serde for an integer newtype: its text in formats for people, the integer in binary ones.
macro_rules! serde_as_text {
    ($name:ident) => {
        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
                if to.is_human_readable() { to.collect_str(self) } else { self.0.serialize(to) }
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                if from.is_human_readable() {
                    String::deserialize(from)?.parse().map_err(serde::de::Error::custom)
                } else {
                    serde::Deserialize::deserialize(from).map(Self)
                }
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Display::fmt(self, f)
            }
        }
    };
}
pub(crate) use serde_as_text;

#[cfg(test)]
mod tests {
    use crate::{Money, Percent, Price};

    #[test]
    fn text_is_read_exactly() {
        for (text, units) in [
            ("0.1", 10_000_000),
            ("1808.08", 180_808_000_000),
            (".5", 50_000_000),
            ("-3", -300_000_000),
            ("0.00000001", 1),
            ("19.800000000000", 1_980_000_000),
        ] {
            assert_eq!(text.parse(), Ok(Price::from_units(units)), "{text}");
        }
    }

    #[test]
    fn what_is_not_an_exact_decimal_is_refused() {
        for text in ["", ".", "-", "1e3", "1,5", "1.2.3", " 1", "0.000000001", "99999999999", "NaN"]
        {
            assert!(text.parse::<Price>().is_err(), "{text}");
        }
    }

    #[test]
    fn prices_show_two_decimals_or_all_they_have() {
        assert_eq!(Price::from_units(20_000_000_000).to_string(), "200.00");
        assert_eq!(Price::from_units(50_000).to_string(), "0.0005");
        assert_eq!(Money::from_units(-50_000_000).to_string(), "-0.50");
        assert_eq!("2.50%".parse::<Percent>().unwrap().to_string(), "2.5%");
        assert_eq!("3%".parse::<Percent>().unwrap().to_string(), "3%");
    }
}
