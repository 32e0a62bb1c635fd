//! The tick that a market's prices lie on.

use parkett_engine::{Price, Ticks};
use std::collections::BTreeMap;

const CENT: i64 = Price::UNITS / 100;
/// So many different prices do not share a coarser grid by chance, however round people like them.
const MANY: usize = 20;
/// The same where the market has no usual tick to hold against them.
const SOME: usize = 5;

/// What is known of a market's tick before its prices are seen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Custom {
    /// A cent, and under a dollar a hundredth of one.
    AmericanShares,
    Cents,
    #[default]
    Unknown,
}

/// How often each price occurs.
#[derive(Default)]
pub(super) struct Grid(BTreeMap<i64, u64>);

fn divisor(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { divisor(b, a % b) }
}

/// The largest tick under 1 that exchanges use and that divides `step`.
fn usual_tick(step: i64) -> i64 {
    let decimal = (0..8).flat_map(|power| [10, 20, 25, 50].map(|it| it * 10_i64.pow(power) / 10));
    let binary = (1..=8).map(|power| Price::UNITS >> power);
    decimal.chain(binary).filter(|tick| step % tick == 0).max().unwrap_or(1)
}

impl Grid {
    pub fn add(&mut self, price: Price) {
        *self.0.entry(price.units()).or_default() += 1;
    }

    fn median(&self) -> Option<i64> {
        let mut left = self.0.values().sum::<u64>() / 2;
        let is_middle =
            |(_, count): &(&i64, &u64)| left.checked_sub(**count).map(|it| left = it).is_none();
        self.0.iter().find(is_middle).map(|(price, _)| *price)
    }

    /// Only prices near the market decide the tick. Stubs far from it get ranges of their own.
    /// Returns how many prices that rests on.
    pub fn ticks(&self, custom: Custom, trade: Option<Price>) -> Option<(Ticks, usize)> {
        let middle = trade.map(Price::units).or(self.median())?;
        let floor = if custom == Custom::AmericanShares { Price::UNITS } else { 0 };
        let (low, high) = ((middle / 2).max(floor), (2 * middle).max(floor));
        let near = || self.0.range(low..=high).map(|(price, _)| *price);
        let (step, count) = (near().fold(0, divisor), near().count());
        let is_whole = step % Price::UNITS == 0;
        let tick = match custom {
            Custom::Unknown if count >= if is_whole { MANY } else { SOME } => step,
            _ if count >= MANY && !is_whole => step,
            _ if step % CENT != 0 => usual_tick(step),
            Custom::Unknown if !is_whole && step % (25 * CENT) == 0 => 25 * CENT,
            _ => CENT,
        };
        let strays = || self.0.keys().copied().filter(|price| price % tick != 0);
        let (below, above) = (strays().filter(|it| *it < low), strays().filter(|it| *it > high));
        let start = below.clone().next_back().unwrap_or(0).max(floor).unsigned_abs();
        let start = start.next_multiple_of(tick.unsigned_abs()).cast_signed();
        let finest = if floor > 0 { divisor(tick, CENT / 100) } else { tick };
        let mut ranges = Vec::from_iter((start > 0).then(|| (0, below.fold(finest, divisor))));
        ranges.push((start, tick));
        if let Some(first) = above.clone().next() {
            ranges.push(((first / tick * tick).max(start + tick), above.fold(tick, divisor)));
        }
        let ranges =
            ranges.into_iter().map(|(start, size)| [start, size].map(Price::from_units).into());
        let ticks = match ranges.collect::<Vec<(Price, Price)>>() {
            ranges if ranges.len() == 1 => Ticks::fixed(ranges[0].1),
            ranges => Ticks::table(ranges),
        };
        Some((ticks.ok()?, count))
    }

    /// With the grounds in words.
    pub fn infer(&self, custom: Custom, trade: Option<Price>) -> Option<(Ticks, String)> {
        let (ticks, count) = self.ticks(custom, trade)?;
        let is_cent = ticks.size_at(Price::from_cents(10_000)) == Price::from_cents(1);
        let grounds = match count {
            MANY.. => format!("inferred from {count} different prices"),
            _ if custom == Custom::AmericanShares && is_cent => {
                "as for American shares, and the prices fit".into()
            }
            _ => "a guess from few prices; the key `tick` sets another".into(),
        };
        Some((ticks, grounds))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tick_is_that_of_the_prices_near_the_market() {
        use Custom::*;
        let nickels: Vec<String> =
            (0..30).map(|it| format!("{:.2}", 9.0 + 0.05 * f64::from(it))).collect();
        for (custom, prices, at, tick) in [
            (Unknown, "4800.25 4800.50", "4800", "0.25"),
            (Unknown, "4800.25 4800.50 4801 0.0001 199999.99", "4800", "0.25"),
            (Unknown, "101.00390625 101.01171875", "101", "0.00390625"),
            (Unknown, "110.5 110.515625 110.53125", "110", "0.015625"),
            (Unknown, "7.03 7.06 7.09 7.12 7.15 7.18", "7", "0.01"),
            (Unknown, "6.99 7.02 7.05 7.08 7.14", "7", "0.03"),
            // Round prices are no evidence.
            (Unknown, "100 101 99", "100", "0.01"),
            (AmericanShares, "20 20.25 20.50", "20", "0.01"),
            (AmericanShares, "20 20.01 0.0001", "20", "0.01"),
            (AmericanShares, "0.9 0.95", "0.9", "0.0001"),
            (AmericanShares, "0.9901 0.9950 1.01", "1.01", "0.01"),
            (AmericanShares, &nickels.join(" "), "9", "0.05"),
            (Cents, "2.995 3.01", "3", "0.005"),
        ] {
            let mut grid = Grid::default();
            let all = || prices.split(' ').map(|price| price.parse::<Price>().unwrap());
            all().for_each(|price| grid.add(price));
            let (ticks, _) = grid.ticks(custom, None).unwrap();
            assert_eq!(ticks.size_at(at.parse().unwrap()).to_string(), tick, "{prices}");
            assert!(all().all(|price| ticks.round_down(price) == price), "{prices}");
        }
    }
}
