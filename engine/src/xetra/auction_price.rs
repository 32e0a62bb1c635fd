//! A3-A7: the price of an auction. The indicative and the final price both come from here (A1).

use super::Xetra;
use crate::book::{Plateau, nearest};
use crate::explanation::{Decision, Explanation, Ground};
use crate::{Candidates, Clearing, Price, Side};
use smallvec::SmallVec;

impl Xetra {
    pub(super) fn auction_price(&self) -> Option<Clearing> {
        self.decide().clearing
    }

    pub(crate) fn explain(mut self) -> Explanation {
        let candidates = self.model.rules.auction_price;
        self.book.keep_curves(candidates);
        let (decision, ticks) = (self.decide(), &self.instrument.ticks);
        let all_ticks =
            candidates == Candidates::Ticks && decision.ground != Ground::MarketOrdersOnly;
        let within = all_ticks.then(|| [ticks.price(1), ticks.price(ticks.last())]);
        self.tabulate(&decision, within, |price| self.book.curves().at(price))
    }

    fn decide(&self) -> Decision {
        let (curves, reference) = (self.book.curves(), self.reference_price);
        if Side::BOTH.iter().all(|&side| self.book.best_limit(side).is_none()) {
            // A7: with no limit to go by, market orders trade at the reference price.
            let clearing = Some(curves.at(reference).clearing_at(reference));
            let clearing = clearing.filter(|it| !it.volume.is_zero());
            return Decision { clearing, ground: Ground::MarketOrdersOnly, best: SmallVec::new() };
        }
        // A4
        let best = curves.most_executable();
        let nearest_of_all = || Plateau::nearest(&best, reference, &self.instrument.ticks);
        let (clearing, ground) = match Plateau::ends_of_surplus(&best) {
            _ if best.is_empty() => (None, Ground::NoVolume),
            // A5
            (Some(end), None) | (None, Some(end)) => {
                let side = end.surplus_side.expect("it has a surplus");
                if self.is_open_end(side, end.price) {
                    (nearest_of_all(), Ground::OpenEnd(side))
                } else {
                    (Some(end), Ground::SurplusSide(side))
                }
            }
            // A6
            (Some(buy), Some(sell)) => {
                (nearest([buy, sell], reference), Ground::BothSurpluses([buy.price, sell.price]))
            }
            (None, None) => (nearest_of_all(), Ground::NoSurplus),
        };
        Decision { clearing, ground, best }
    }

    /// A5: whether the surplus ran to the end of the grid because no limit stopped it.
    fn is_open_end(&self, side: Side, end: Price) -> bool {
        let edge = match side {
            Side::Buy => self.instrument.ticks.round_down(Price::MAX),
            Side::Sell => self.instrument.ticks.price(1),
        };
        self.model.rules.auction_price == Candidates::Ticks
            && end == edge
            && self.book.best_limit(side) != Some(edge)
    }
}
