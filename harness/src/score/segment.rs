//! Q17, Q18: what BOND-X and ETF Best-X ask.

use parkett_engine::{Distance, Offer, Price, Quantity, Rules, Time, TwoWay, Window};
use parkett_scenarios::{Listing, OffHours, Segment};

pub(crate) fn maximum_spread(segment: Segment) -> Distance {
    match segment {
        Segment::BondX { federal } => {
            Distance::Amount(Price::from_cents(if federal { 15 } else { 75 }))
        }
        Segment::BestX { spread, .. } => Distance::Percent(spread),
    }
}

/// Q17: the nominal that an indication is good for: for one order, and for all together.
pub(crate) fn nominal_duty(segment: Segment) -> Option<(Quantity, Quantity)> {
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

/// Xetra has no early or late trading.
pub(crate) fn main_hours(rules: &Rules) -> Window {
    if let Rules::Stuttgart(rules) = rules { rules.main_hours } else { rules.hours() }
}

pub(crate) fn off_hours(main_hours: Window, now: Time) -> Option<OffHours> {
    let time = now.time_of_day();
    (time < main_hours.start)
        .then_some(OffHours::Early)
        .or((time >= main_hours.end).then_some(OffHours::Late))
}

/// Q18: whether the reference quote lets the QLP indicate and frame.
pub(crate) fn is_plausible(
    segment: Option<Segment>,
    reference: &TwoWay,
    off_hours: Option<OffHours>,
) -> bool {
    !reference.is_exception()
        && match segment {
            Some(Segment::BestX { .. }) if off_hours.is_some() => {
                reference.bid.and(reference.ask).is_some()
            }
            Some(best_x @ Segment::BestX { .. }) => is_narrow(best_x, reference),
            _ => true,
        }
}

/// Q18: only a market maker's exception outlasts the close.
pub(crate) fn reference_overnight(listing: &Listing, reference: TwoWay) -> TwoWay {
    Some(reference)
        .filter(|it| it.is_exception() && listing.instrument.has_market_maker())
        .unwrap_or_default()
}
