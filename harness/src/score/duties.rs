//! S1-S4: how wide and how large a sponsor's quote must be.

use parkett_engine::{Distance, Percent, Price, Quantity};
use parkett_scenarios::{Edition, IssuerRequirements, Listing};

/// What a valid quote needs (S6).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Duties {
    /// On each side. Zero where there is none.
    pub minimum_size: Quantity,
    /// A percentage is of the bid.
    pub maximum_spread: Distance,
}

/// One liquidity class in one edition.
struct Class {
    /// S1: from EUR 8, in basis points.
    spread: i32,
    /// S1: under EUR 8, in cents. It applies from ten times that price, and 10 % below.
    spread_amount: i64,
    /// S2, S3: in euros.
    value: u64,
    most_shares: u64,
}

const fn class(spread: i32, spread_amount: i64, value: u64, most_shares: u64) -> Class {
    Class { spread, spread_amount, value, most_shares }
}

const CLASSES_2025: [Class; 4] = [
    class(200, 16, 10_000, 4_000),
    class(300, 24, 7_500, 3_000),
    class(400, 32, 5_000, 2_000),
    class(200, 16, 10_000, 4_000),
];

const CLASSES_V11: [Class; 4] = [
    class(250, 20, 20_000, 2_000),
    class(400, 32, 15_000, 2_000),
    class(500, 40, 10_000, 2_000),
    class(500, 40, 0, 0),
];

/// S3: where 200 shares are worth more than this many times the value, this many shares will do.
const DEAR_SHARES_V11: [(u128, u64); 3] = [(20, 10), (8, 25), (4, 50)];

impl Duties {
    /// For a share of a liquidity class from 1 to 4, at a price above zero.
    pub(crate) fn of_share(edition: Edition, class: u8, price: Price) -> Self {
        let classes = if edition == Edition::V11 { &CLASSES_V11 } else { &CLASSES_2025 };
        let class = &classes[usize::from(class) - 1];
        let minimum_size = Quantity(class.minimum_size(edition, price).min(class.most_shares));
        Self { minimum_size, maximum_spread: class.maximum_spread(price) }
    }

    /// S19: what satisfies both the exchange and the issuer, at about this price.
    #[inline]
    pub(crate) fn with_issuers(self, issuers: Option<IssuerRequirements>, price: Price) -> Self {
        let Some(issuers) = issuers else { return self };
        let is_narrower =
            |it: &Distance| it.amount_at(price) < self.maximum_spread.amount_at(price);
        Self {
            minimum_size: self.minimum_size.max(issuers.minimum_size.unwrap_or(self.minimum_size)),
            maximum_spread: issuers
                .maximum_spread
                .filter(is_narrower)
                .unwrap_or(self.maximum_spread),
        }
    }

    /// S4: by the previous week's last price, once there is one. An instrument's own values go first.
    pub(crate) fn of_listing(
        listing: &Listing,
        edition: Edition,
        class: u8,
        weekly_price: Option<Price>,
    ) -> Self {
        let is_outdated = listing.has_listed_class
            && (weekly_price.is_some() || class != listing.liquidity_class);
        let share = match listing.listed_duties.filter(|_| !is_outdated) {
            Some((minimum_size, maximum_spread)) => Self { minimum_size, maximum_spread },
            None => Self::of_share(
                edition,
                class,
                weekly_price.unwrap_or(listing.instrument.reference_price),
            ),
        };
        Self {
            minimum_size: listing.minimum_size.unwrap_or(share.minimum_size),
            maximum_spread: listing.maximum_spread.unwrap_or(share.maximum_spread),
        }
    }
}

impl Class {
    fn maximum_spread(&self, price: Price) -> Distance {
        let from = |cents: i64| price >= Price::from_cents(cents);
        if from(800) {
            Distance::Percent(Percent::from_basis_points(self.spread))
        } else if from(10 * self.spread_amount) {
            Distance::Amount(Price::from_cents(self.spread_amount))
        } else if from(100) {
            Distance::Percent(Percent::from_basis_points(1000))
        } else {
            Distance::Amount(Price::from_cents(10))
        }
    }

    fn minimum_size(&self, edition: Edition, price: Price) -> u64 {
        let (value, price) =
            (self.value * Price::UNITS.unsigned_abs(), price.units().unsigned_abs());
        let shares = value.div_ceil(price);
        if edition != Edition::V11 {
            return shares;
        }
        let is_dear = |times: u128| 200 * u128::from(price) > times * u128::from(value);
        let dear = DEAR_SHARES_V11.into_iter().find(|(times, _)| is_dear(*times));
        dear.map_or(shares.next_multiple_of(100), |(_, shares)| shares)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Edition::{Of2025, V11};

    #[test]
    fn sizes_follow_the_guides() {
        for (edition, class, price, size) in [
            // The guides' worked examples.
            (Of2025, 2, "21.50", 349),
            (V11, 2, "210.50", 100),
            (V11, 3, "610", 25),
            // S2: rounded up, and capped.
            (Of2025, 1, "100", 100),
            (Of2025, 1, "99.99", 101),
            (Of2025, 3, "2.51", 1993),
            (Of2025, 3, "2.49", 2000),
            (Of2025, 2, "0.01", 3000),
            (Of2025, 4, "0.01", 4000),
            // S3: 200 shares of class 3 are worth 4, 8 and 20 times 10,000 at 200, 400 and 1,000.
            (V11, 3, "50", 200),
            (V11, 3, "49.99", 300),
            (V11, 3, "200", 100),
            (V11, 3, "200.01", 50),
            (V11, 3, "400", 50),
            (V11, 3, "400.01", 25),
            (V11, 3, "1000", 25),
            (V11, 3, "1000.01", 10),
            (V11, 1, "9.99", 2000),
            (V11, 4, "20", 0),
        ] {
            let duties = Duties::of_share(edition, class, price.parse().unwrap());
            assert_eq!(duties.minimum_size, Quantity(size), "{edition:?} {class} {price}");
        }
    }

    #[test]
    fn spreads_change_at_each_price_step() {
        for (edition, class, percent, amount, from, just_under) in [
            (Of2025, 1, "2%", "0.16", "1.60", "1.5999"),
            (Of2025, 2, "3%", "0.24", "2.40", "2.3999"),
            (Of2025, 3, "4%", "0.32", "3.20", "3.1999"),
            (Of2025, 4, "2%", "0.16", "1.60", "1.5999"),
            (V11, 1, "2.5%", "0.20", "2.00", "1.9999"),
            (V11, 2, "4%", "0.32", "3.20", "3.1999"),
            (V11, 3, "5%", "0.40", "4.00", "3.9999"),
            (V11, 4, "5%", "0.40", "4.00", "3.9999"),
        ] {
            let spreads = ["8", "7.9999", from, just_under, "1", "0.9999"].map(|price| {
                Duties::of_share(edition, class, price.parse().unwrap()).maximum_spread.to_string()
            });
            assert_eq!(spreads, [percent, amount, amount, "10%", "10%", "0.10"]);
        }
    }
}
