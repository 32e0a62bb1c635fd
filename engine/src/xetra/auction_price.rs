//! A3-A7: the price of an auction. The indicative and the final price both come from here (A1).

use super::Xetra;
use crate::book::{Plateau, nearest};
use crate::{Candidates, Clearing, Price, Side};

impl Xetra {
    pub(super) fn auction_price(&self) -> Option<Clearing> {
        if Side::BOTH.iter().all(|&side| self.book.best_limit(side).is_none()) {
            // A7: with no limit to go by, market orders trade at the reference price.
            let clearing =
                self.book.curves().at(self.reference_price).clearing_at(self.reference_price);
            return (!clearing.volume.is_zero()).then_some(clearing);
        }
        // A4
        let candidates = self.book.curves().most_executable();
        match Plateau::ends_of_surplus(&candidates) {
            // A5
            (Some(end), None) | (None, Some(end)) if !self.is_open_end(end) => Some(end),
            // A6
            (Some(buy), Some(sell)) => nearest([buy, sell], self.reference_price),
            // A5 with an open end, and A6 without a surplus
            _ => Plateau::nearest(&candidates, self.reference_price, &self.instrument.ticks),
        }
    }

    /// A5: whether the surplus ran to the end of the grid because no limit stopped it.
    fn is_open_end(&self, end: Clearing) -> bool {
        let Some(side) = end.surplus_side else { return false };
        let edge = match side {
            Side::Buy => self.instrument.ticks.round_down(Price::MAX),
            Side::Sell => self.instrument.ticks.price(1),
        };
        self.model.rules.auction_price == Candidates::Ticks
            && end.price == edge
            && self.book.best_limit(side) != Some(edge)
    }
}
