//! C12, C13: which stops a price triggers, and in which order they enter.

use crate::{Distance, Order, OrderId, Price, Side};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

/// A price with the sells' negated, so that on both sides a higher one triggers more stops.
type Reach = i64;

fn reach(side: Side, price: Price) -> Reach {
    match side {
        Side::Buy => price.units(),
        Side::Sell => -price.units(),
    }
}

/// Stops rank by price, then time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Place {
    reach: Reach,
    time: u64,
    id: OrderId,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Stop {
    side: Side,
    place: Place,
    /// A trailing stop's distance, and the most favourable reference price since its entry.
    trail: Option<(Distance, Price)>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct StopBook {
    stops: BTreeMap<OrderId, Stop>,
    waiting: [BTreeSet<Place>; 2],
    /// By the price that they trail, so that a new price touches only those that move.
    trailing: [BTreeSet<(Reach, OrderId)>; 2],
    triggered: [BTreeSet<Place>; 2],
    clock: u64,
}

fn trailing_reach(side: Side, (distance, from): (Distance, Price)) -> Reach {
    reach(side, from) + distance.amount_at(from).units()
}

impl StopBook {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.stops.is_empty()
    }

    #[inline]
    pub fn any_triggered(&self) -> bool {
        self.triggered.iter().any(|side| !side.is_empty())
    }

    /// Starts to watch an order's stop, if it has one. One that is watched gets a new time (O5).
    pub fn watch(&mut self, order: &Order, reference_price: Price) {
        let (terms, side) = (order.terms(), order.side);
        if !terms.has_stop() {
            return;
        }
        let trailed = self.forget(order.id).and_then(|stop| stop.trail);
        let trail = trailed.or(terms.trail.map(|distance| (distance, reference_price)));
        let fixed = terms.stop.or(terms.other_stop).map(|price| reach(side, price));
        let reach =
            fixed.or(trail.map(|trail| trailing_reach(side, trail))).expect("it has a stop");
        self.clock += 1;
        self.insert(Stop { side, place: Place { reach, time: self.clock, id: order.id }, trail });
    }

    fn insert(&mut self, stop: Stop) {
        let Stop { side, place, trail } = stop;
        self.stops.insert(place.id, stop);
        self.waiting[side as usize].insert(place);
        if let Some((_, from)) = trail {
            self.trailing[side as usize].insert((reach(side, from), place.id));
        }
    }

    pub fn unwatch(&mut self, id: OrderId) {
        self.forget(id);
    }

    fn forget(&mut self, id: OrderId) -> Option<Stop> {
        let stop @ Stop { side, place, trail } = self.stops.remove(&id)?;
        self.waiting[side as usize].remove(&place);
        if let Some((_, from)) = trail {
            self.trailing[side as usize].remove(&(reach(side, from), id));
        }
        Some(stop)
    }

    /// Whether `price` reaches a stop: a buy at or below it, or a sell at or above.
    pub fn is_reached(&self, side: Side, price: Price) -> bool {
        self.waiting[side as usize].first().is_some_and(|place| place.reach <= reach(side, price))
    }

    /// Triggers the next stop that `price` reaches.
    pub fn trigger_next(&mut self, side: Side, price: Price) -> Option<OrderId> {
        let place =
            *self.waiting[side as usize].first().filter(|_| self.is_reached(side, price))?;
        self.forget(place.id);
        self.triggered[side as usize].insert(place);
        Some(place.id)
    }

    /// The triggered stop that enters next on `side`.
    pub fn take_triggered(&mut self, side: Side) -> Option<OrderId> {
        self.triggered[side as usize].pop_first().map(|place| place.id)
    }

    /// C13: trailing stops follow the reference price, towards the market only.
    pub fn follow(&mut self, reference_price: Price) {
        for side in Side::BOTH {
            while let Some(&(from, id)) = self.trailing[side as usize].last()
                && from > reach(side, reference_price)
            {
                let mut stop = self.forget(id).expect("a trailing stop is watched");
                let trail = stop.trail.as_mut().expect("it trails");
                trail.1 = reference_price;
                stop.place.reach = trailing_reach(side, *trail);
                self.insert(stop);
            }
        }
    }
}
