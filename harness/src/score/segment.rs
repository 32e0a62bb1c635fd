//! Q17, Q18: what BOND-X and ETF Best-X ask.

use parkett_engine::{Distance, Offer, Price, Quantity, Time, TimeOfDay, TwoWay};
use parkett_scenarios::Segment;

pub(crate) fn maximum_spread(segment: Segment) -> Distance {
    match segment {
        Segment::BondX { federal } => {
            Distance::Amount(Price::from_cents(if federal { 15 } else { 75 }))
        }
        Segment::BestX { spread, .. } => Distance::Percent(spread),
    }
}

/// Q17: the nominal that an indication is good for: for one order, and for all together.
pub(super) fn nominal_duty(segment: Segment) -> Option<(Quantity, Quantity)> {
    match segment {
        Segment::BondX { federal: true } => Some((Quantity(500_000), Quantity(1_000_000))),
        Segment::BondX { federal: false } => Some((Quantity(100_000), Quantity(100_000))),
        Segment::BestX { .. } => None,
    }
}

pub(super) fn is_narrow(segment: Segment, quote: &TwoWay) -> bool {
    quote
        .bid
        .zip(quote.ask)
        .is_some_and(|(bid, ask)| maximum_spread(segment).covers(bid.price, ask.price))
}

/// A side without a size has no limit.
pub(super) fn is_large(segment: Segment, quote: &TwoWay) -> bool {
    let suffices = |Offer { price, size }: Offer| match (size, segment) {
        (None, _) => true,
        (Some(size), Segment::BestX { euros, .. }) => {
            price * size >= Price::from_cents(100) * Quantity(euros)
        }
        (Some(size), _) => nominal_duty(segment).is_some_and(|(one_order, _)| size >= one_order),
    };
    quote.bid.is_some_and(suffices) && quote.ask.is_some_and(suffices)
}

/// Q18: the day of `time` without early and late trading, which we take to be Xetra's hours.
pub(super) fn main_hours(time: Time) -> [Time; 2] {
    ["09:00", "17:30"].map(|text| time.date().at(text.parse::<TimeOfDay>().expect("a time")))
}
