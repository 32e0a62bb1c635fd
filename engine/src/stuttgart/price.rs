//! Q5-Q9: the price within a frame.

use super::Stuttgart;
use crate::book::{Curves, Plateau, Slot};
use crate::explanation::{Decision, Explanation, Ground};
use crate::{Clearing, Frame, Offer, Order, Quantity, Side};
use std::borrow::Cow;
use std::cmp::Reverse;

impl Stuttgart {
    /// The result of `frame` with `extra` orders beside the book's, and the FOK orders that it
    /// leaves out, oldest first.
    pub(super) fn find_price(&self, frame: &Frame, extra: &[Order]) -> (Clearing, Vec<Slot>) {
        let mut curves = Cow::Borrowed(self.book.curves());
        extra.iter().for_each(|order| curves.to_mut().add(order));
        match self.fill_or_kill_orders() {
            none if none.is_empty() => (self.clearing(&curves, frame), none),
            orders => self.choose_fill_or_kill(frame, curves.to_mut(), orders),
        }
    }

    pub(super) fn clearing(&self, curves: &Curves, frame: &Frame) -> Clearing {
        self.decide(curves, frame).clearing.expect("a frame has a price")
    }

    fn decide(&self, curves: &Curves, frame: &Frame) -> Decision {
        // Q6: the QLP takes part only at the two ends, so they are looked at on their own.
        let mut best = curves.most_executable_between(frame.bid.price, frame.ask.price);
        best.insert(0, with_qlp(curves.at(frame.bid.price), frame));
        best.push(with_qlp(curves.at(frame.ask.price), frame));
        // Q8
        let merit = |it: &Plateau| (it.volume(), Reverse(it.surplus()));
        let most = best.iter().map(merit).max();
        best.retain(|it| Some(merit(it)) == most);

        let last = self.reference_price;
        let distance = |it: &Clearing| it.price.units().abs_diff(last.units());
        // Q9
        let (clearing, ground) = match Plateau::ends_of_surplus(&best) {
            // Q5: the last price, moved into the frame.
            _ if best[0].volume().is_zero() => {
                let price = last.clamp(frame.bid.price, frame.ask.price);
                (Some(curves.at(price).clearing_at(price)), Ground::NoVolume)
            }
            (Some(end), None) => (Some(end), Ground::SurplusSide(Side::Buy)),
            (None, Some(end)) => (Some(end), Ground::SurplusSide(Side::Sell)),
            (Some(buy), Some(sell)) => {
                let nearer = if distance(&sell) < distance(&buy) { sell } else { buy };
                (Some(nearer), Ground::BothSurpluses([buy.price, sell.price]))
            }
            (None, None) => {
                (Plateau::nearest(&best, last, &self.instrument.ticks), Ground::NoSurplus)
            }
        };
        Decision { clearing, ground, best }
    }

    /// The FOK orders that Q10 leaves out must have gone.
    pub(crate) fn explain(&self, frame: &Frame) -> Explanation {
        let (curves, within) = (self.book.curves(), [frame.bid.price, frame.ask.price]);
        self.tabulate(&self.decide(curves, frame), Some(within), |it| {
            with_qlp(curves.at(it), frame)
        })
    }
}

/// Q7: at its bid the QLP buys what customers leave over, and at its ask it sells likewise.
fn with_qlp(customers: Plateau, frame: &Frame) -> Plateau {
    let Plateau { low: price, demand, supply, .. } = customers;
    let part = |offer: Offer, left_over: Quantity| match offer.size {
        _ if offer.price != price => Quantity::ZERO,
        Some(size) => size.min(left_over),
        None => left_over,
    };
    Plateau {
        demand: demand + part(frame.bid, supply.saturating_sub(demand)),
        supply: supply + part(frame.ask, demand.saturating_sub(supply)),
        ..customers
    }
}
