//! A3-A7: the price of an auction. The indicative and the final price both come from here (A1).

use super::Venue;
use crate::book::Plateau;
use crate::{Candidates, Clearing, Price, Quantity, Side};
use std::cmp::{Ordering, Reverse};

impl Plateau {
    fn surplus_side(&self) -> Option<Side> {
        match self.demand.cmp(&self.supply) {
            Ordering::Greater => Some(Side::Buy),
            Ordering::Less => Some(Side::Sell),
            Ordering::Equal => None,
        }
    }

    /// A3: volume is the smaller of demand and supply, and surplus the difference.
    fn clearing_at(&self, price: Price) -> Clearing {
        Clearing {
            price,
            volume: self.demand.min(self.supply),
            surplus: Quantity(self.demand.0.abs_diff(self.supply.0)),
            surplus_side: self.surplus_side(),
        }
    }
}

impl Venue {
    pub(super) fn auction_price(&self) -> Option<Clearing> {
        if Side::BOTH.iter().all(|&side| self.book.best_limit(side).is_none()) {
            return self.market_orders_only();
        }
        // A4
        let candidates = self.book.curves().most_executable();
        let with_surplus =
            |side: Side| candidates.iter().filter(move |it| it.surplus_side() == Some(side));
        let highest_buy = with_surplus(Side::Buy).next_back().map(|it| it.clearing_at(it.high));
        let lowest_sell = with_surplus(Side::Sell).next().map(|it| it.clearing_at(it.low));
        match (highest_buy, lowest_sell) {
            // A5
            (Some(end), None) | (None, Some(end)) if !self.is_open_end(end) => Some(end),
            // A6
            (Some(buy), Some(sell)) => self.nearest_reference([buy, sell].into_iter()),
            // A5 with an open end, and A6 without a surplus
            _ => self.nearest_reference(candidates.iter().flat_map(|it| self.around_reference(it))),
        }
    }

    /// A7: with no limit to go by, market orders trade at the reference price.
    fn market_orders_only(&self) -> Option<Clearing> {
        let price = self.reference_price;
        let [demand, supply] =
            Side::BOTH.map(|side| self.book.curves().market_quantity(side, price));
        let clearing = Plateau { low: price, high: price, demand, supply }.clearing_at(price);
        (!clearing.volume.is_zero()).then_some(clearing)
    }

    /// A5: whether the surplus ran to the end of the grid because no limit stopped it.
    fn is_open_end(&self, end: Clearing) -> bool {
        let Some(side) = end.surplus_side else { return false };
        let edge = match side {
            Side::Buy => self.instrument.ticks.round_down(Price::MAX),
            Side::Sell => self.instrument.ticks.price(1),
        };
        self.rules.auction_price == Candidates::Ticks
            && end.price == edge
            && self.book.best_limit(side) != Some(edge)
    }

    /// The ticks of a plateau on either side of the reference price, which may be off the grid.
    fn around_reference(&self, plateau: &Plateau) -> [Clearing; 2] {
        let ticks = &self.instrument.ticks;
        [ticks.round_down(self.reference_price), ticks.round_up(self.reference_price)]
            .map(|price| plateau.clearing_at(price.clamp(plateau.low, plateau.high)))
    }

    /// A6: the nearest, and the higher of two equally near.
    fn nearest_reference(&self, candidates: impl Iterator<Item = Clearing>) -> Option<Clearing> {
        let reference = self.reference_price.units();
        candidates.min_by_key(|it| (it.price.units().abs_diff(reference), Reverse(it.price)))
    }
}
