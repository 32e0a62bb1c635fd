//! S6: whether a sponsor is quoting validly, and if not, why.

use super::Duties;
use super::OwnOrders;
use parkett_engine::{
    CancelReason, Distance, EventKind, Limit, OrderId, Participant, Price, Quantity, Side,
};
use serde::Serialize;

/// Why presence or an auction was lost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Cause {
    /// A side is missing: never entered, filled, or deleted by the exchange.
    NoQuote,
    /// A side is missing because the sponsor took it out.
    Pulled,
    TooSmall,
    TooWide,
    Unbalanced,
    /// S8: valid at the price determination, but not yet 60 seconds into the call.
    Late,
}

impl Cause {
    /// The name in tables, as JSON has it.
    pub fn name(self) -> String {
        self.describe().replace(' ', "_")
    }

    pub fn describe(self) -> &'static str {
        match self {
            Self::NoQuote => "no quote",
            Self::Pulled => "pulled",
            Self::TooSmall => "too small",
            Self::TooWide => "too wide",
            Self::Unbalanced => "unbalanced",
            Self::Late => "late",
        }
    }
}

/// A valid bid and ask.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Pair {
    pub bid: Price,
    pub ask: Price,
    /// Both together.
    pub sizes: Quantity,
}

impl Pair {
    /// S1: the spread as `gap / base`, where the base is the bid for a percentage and else 1.
    pub fn spread(self, maximum: Distance) -> (u128, u128) {
        let base = if matches!(maximum, Distance::Percent(_)) { self.bid.units() } else { 1 };
        (self.ask.units().abs_diff(self.bid.units()).into(), base.unsigned_abs().into())
    }

    fn is_narrower(self, other: Self, maximum: Distance) -> bool {
        let ((gap, base), (other_gap, other_base)) = (self.spread(maximum), other.spread(maximum));
        gap * other_base < other_gap * base
    }
}

/// A sponsor's quote and flagged orders, as far as they show in the book.
#[derive(Clone)]
pub(super) struct Quotes {
    pub orders: OwnOrders,
    /// By rising price. Sizes at one price add up.
    sizes: [Vec<(Price, Quantity)>; 2],
    /// Whether the sponsor itself emptied the side.
    pulled: [bool; 2],
}

impl Quotes {
    pub fn new(participant: Participant) -> Self {
        Self {
            orders: OwnOrders::quotes(participant),
            sizes: Default::default(),
            pulled: [false; 2],
        }
    }

    #[inline]
    pub fn is_own(&self, event: &EventKind) -> bool {
        self.orders.concerns(event)
    }

    pub fn apply(&mut self, event: &EventKind) {
        let ids = event.orders();
        let by_sponsor =
            matches!(event, EventKind::Cancelled { reason: CancelReason::Requested, .. });
        for id in ids {
            let Some((side, price, size)) = id.and_then(|id| self.shown(id)) else { continue };
            let sizes = &mut self.sizes[side as usize];
            if let Ok(place) = sizes.binary_search_by_key(&price, |it| it.0) {
                let left = &mut sizes[place].1;
                *left -= size.min(*left);
                if left.is_zero() {
                    sizes.remove(place);
                }
            }
            self.pulled[side as usize] = by_sponsor;
        }
        self.orders.book.apply(event);
        for id in ids {
            let Some((side, price, size)) = id.and_then(|id| self.shown(id)) else { continue };
            let sizes = &mut self.sizes[side as usize];
            match sizes.binary_search_by_key(&price, |it| it.0) {
                Ok(place) => sizes[place].1 += size,
                Err(place) => sizes.insert(place, (price, size)),
            }
        }
    }

    /// A quote that was pulled yesterday is merely missing today.
    pub fn start_day(&mut self) {
        self.pulled = [false; 2];
    }

    #[inline]
    fn shown(&self, id: OrderId) -> Option<(Side, Price, Quantity)> {
        let live =
            self.orders.book.order(id).filter(|live| !live.waiting && !live.visible.is_zero())?;
        Some((live.order.side, live.order.limit.price()?, live.visible))
    }

    /// The narrowest valid pair, or else what the pair that came nearest to one lacked.
    pub fn judge(&self, duties: Duties) -> Result<Pair, Cause> {
        let Duties { minimum_size, maximum_spread } = duties;
        let [bids, asks] = &self.sizes;
        if (0..2).any(|side| self.sizes[side].is_empty() && self.pulled[side]) {
            return Err(Cause::Pulled);
        }
        if bids.first().zip(asks.last()).is_none_or(|(bid, ask)| bid.0 >= ask.0) {
            return Err(Cause::NoQuote);
        }
        let mut verdict: Result<Pair, Cause> = Err(Cause::TooSmall);
        let is_large = |(_, size): &&(Price, Quantity)| *size >= minimum_size;
        for &(bid, bid_size) in bids.iter().rev().filter(is_large) {
            let above = &asks[asks.partition_point(|ask| ask.0 <= bid)..];
            for &(ask, ask_size) in above.iter().filter(is_large) {
                let pair = Pair { bid, ask, sizes: bid_size + ask_size };
                if verdict.is_ok_and(|best| !pair.is_narrower(best, maximum_spread)) {
                    break;
                }
                if !maximum_spread.covers(bid, ask) {
                    verdict = verdict.map_err(|cause| cause.max(Cause::TooWide));
                    break;
                }
                verdict = if is_balanced(bid_size, ask_size) {
                    Ok(pair)
                } else {
                    let sizes = self.balanced_part([bid, ask], minimum_size);
                    sizes.map_or(verdict.or(Err(Cause::Unbalanced)), |sizes| {
                        Ok(Pair { sizes, ..pair })
                    })
                };
            }
        }
        verdict
    }

    /// A further order never spoils a quote, so some of the orders at a limit may be left out.
    /// Returns both sides' sizes together.
    #[cold]
    fn balanced_part(&self, limits: [Price; 2], minimum: Quantity) -> Option<Quantity> {
        let [mut bids, mut asks] = Side::BOTH.map(|side| {
            let limit = Limit::At(limits[side as usize]);
            let orders = self.orders.book.queue(side).filter(|live| live.order.limit == limit);
            sums(orders.map(|live| live.visible).collect(), minimum)
        });
        loop {
            let (&bid, &ask) = bids.last().zip(asks.last())?;
            if is_balanced(bid, ask) {
                return Some(bid + ask);
            }
            if bid > ask {
                bids.pop()
            } else {
                asks.pop()
            };
        }
    }
}

/// Each size, and the sums from the smallest up, in rising order. If any choice of sizes adds up to
/// between an amount and its double, one of these does.
fn sums(mut sizes: Vec<Quantity>, minimum: Quantity) -> Vec<Quantity> {
    sizes.sort_unstable();
    let mut sum = Quantity::ZERO;
    for place in 0..sizes.len() {
        sum += sizes[place];
        sizes.push(sum);
    }
    sizes.retain(|size| *size >= minimum && !size.is_zero());
    sizes.sort_unstable();
    sizes
}

/// The sizes differ by at most half of the larger.
fn is_balanced(bid: Quantity, ask: Quantity) -> bool {
    2 * bid.0.abs_diff(ask.0) <= bid.max(ask).0
}
