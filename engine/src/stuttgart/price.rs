//! Q5-Q10: the price within a frame.

use super::Stuttgart;
use crate::book::{Curves, Plateau, Slot};
use crate::explanation::{Decision, Explanation, Ground};
use crate::{Clearing, Conditions, Frame, Offer, Order, Price, Quantity, Side};
use std::borrow::Cow;
use std::cmp::Reverse;

impl Stuttgart {
    /// The result of `frame` with `extra` orders beside the book's, and the FOK orders left out.
    pub(super) fn find_price(&self, frame: &Frame, extra: &[Order]) -> (Clearing, Vec<Slot>) {
        let mut curves = Cow::Borrowed(self.book.curves());
        extra.iter().for_each(|order| curves.to_mut().add(order));
        let mut remaining = self.fill_or_kill_orders();
        let mut left_out = Vec::new();
        let (mut failing, mut judged) = (Vec::new(), None);
        loop {
            let clearing = self.decide(&curves, frame).clearing.expect("a frame has a price");
            // An order that fails takes nothing from the others. So while the result stays as it
            // is, so do the other failures.
            let result = Some((clearing.price, clearing.volume, clearing.surplus_side));
            if judged != result {
                (failing, judged) = (failures(&mut remaining, &curves, clearing), result);
            }
            // Q10: the latest is dropped first, and the search runs again.
            let Some(place) = failing.pop() else { return (clearing, left_out) };
            remaining[place].is_left_out = true;
            curves.to_mut().remove(&self.book[remaining[place].slot].order);
            left_out.push(remaining[place].slot);
        }
    }

    /// Oldest first.
    fn fill_or_kill_orders(&self) -> Vec<FillOrKill> {
        let mut slots: Vec<Slot> =
            self.model.fill_or_kill.iter().filter_map(|&id| self.book.find(id)).collect();
        slots.retain(|&slot| self.book[slot].order.conditions == Conditions::FOK);
        slots.sort_unstable_by_key(|&slot| self.book[slot].time);
        slots.dedup();
        let summary = |slot: Slot| {
            let Order { side, quantity, limit, .. } = self.book[slot].order;
            FillOrKill { slot, side, quantity, limit: limit.price(), is_left_out: false }
        };
        slots.into_iter().map(summary).collect()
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

/// What Q10 needs of an order, side by side, since it may be gone through once for each of them.
struct FillOrKill {
    slot: Slot,
    side: Side,
    quantity: Quantity,
    limit: Option<Price>,
    is_left_out: bool,
}

/// The places of the orders that would not fill, with the first to be dropped last. Those that
/// accept the price go before those that do not, which may yet accept the next one.
fn failures(orders: &mut Vec<FillOrKill>, curves: &Curves, clearing: Clearing) -> Vec<usize> {
    let Clearing { price, volume, .. } = clearing;
    orders.retain(|order| !order.is_left_out);
    let accepts = |it: &FillOrKill| it.limit.is_none_or(|limit| !it.side.is_better(price, limit));
    // Q11: they get what the plain orders leave, in order of entry.
    let customers = curves.at(price);
    let mut plain = [customers.demand, customers.supply];
    let mut failing = Vec::with_capacity(orders.len());
    for (place, order) in orders.iter().enumerate() {
        if accepts(order) {
            plain[order.side as usize] -= order.quantity
        } else {
            failing.push(place)
        }
    }
    let mut left = plain.map(|plain| volume.saturating_sub(plain));
    for (place, order) in orders.iter().enumerate().filter(|(_, order)| accepts(order)) {
        let left = &mut left[order.side as usize];
        if order.quantity <= *left { *left -= order.quantity } else { failing.push(place) }
    }
    failing
}
