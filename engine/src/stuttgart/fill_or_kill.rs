//! Q10: which FOK orders take part in a determination.

use super::Stuttgart;
use crate::book::{Curves, Slot};
use crate::{Clearing, Conditions, Frame, Order, Price, Quantity, Side};

/// The best set is a subset sum, so only this many orders are tried in every combination.
const MOST_COMBINED: usize = 12;

/// What is needed of an order, side by side, since it may be gone through once for each of them.
#[derive(Clone, Copy)]
struct FillOrKill {
    slot: Slot,
    side: Side,
    quantity: Quantity,
    limit: Option<Price>,
    is_left_out: bool,
}

impl FillOrKill {
    fn accepts(&self, price: Price) -> bool {
        self.limit.is_none_or(|limit| !self.side.is_better(price, limit))
    }
}

struct Search<'a> {
    venue: &'a Stuttgart,
    frame: &'a Frame,
    /// Of the plain orders, and of the FOK orders that are not left out.
    curves: &'a mut Curves,
    /// Oldest first.
    orders: Vec<FillOrKill>,
    /// The best feasible set so far, as its result and `orders` at that time.
    best: Option<(Clearing, Vec<FillOrKill>)>,
}

impl Stuttgart {
    /// The FOK orders in the book, oldest first.
    pub(super) fn fill_or_kill_orders(&self) -> Vec<Slot> {
        let mut slots: Vec<Slot> =
            self.model.fill_or_kill.iter().filter_map(|&id| self.book.find(id)).collect();
        slots.retain(|&slot| self.book[slot].order.conditions == Conditions::FOK);
        slots.sort_unstable_by_key(|&slot| self.book[slot].time);
        slots.dedup();
        slots
    }

    /// The result with the best set of `slots`, which `curves` all hold, and those outside that set.
    pub(super) fn choose_fill_or_kill(
        &self,
        frame: &Frame,
        curves: &mut Curves,
        mut slots: Vec<Slot>,
    ) -> (Clearing, Vec<Slot>) {
        let summary = |&slot: &Slot| {
            let Order { side, quantity, limit, .. } = self.book[slot].order;
            FillOrKill { slot, side, quantity, limit: limit.price(), is_left_out: false }
        };
        let orders = slots.iter().map(summary).collect();
        let mut search = Search { venue: self, frame, curves, orders, best: None };
        search.drop_those_outside_the_frame();
        search.drop_latest_failures();
        search.try_sets(0);
        let (clearing, orders) = search.best.expect("the empty set is feasible");
        let mut chosen = orders.iter().filter(|it| !it.is_left_out).peekable();
        slots.retain(|&slot| chosen.next_if(|it| it.slot == slot).is_none());
        (clearing, slots)
    }
}

impl Search<'_> {
    fn drop_those_outside_the_frame(&mut self) {
        for place in 0..self.orders.len() {
            let order = self.orders[place];
            if !order.accepts(self.frame.bid.price) && !order.accepts(self.frame.ask.price) {
                self.leave_out(place);
            }
        }
        self.orders.retain(|order| !order.is_left_out);
    }

    /// Goes on until few enough are left to combine, or none of them fails.
    fn drop_latest_failures(&mut self) {
        let (mut failing, mut judged, mut previous) = (Vec::new(), None, None);
        for _ in MOST_COMBINED..self.orders.len() {
            let clearing = self.clearing();
            let result = Some((clearing.price, clearing.volume));
            // While the result moves with each drop, judging all orders would take quadratic time.
            if std::mem::replace(&mut previous, result) != result
                && let Some(latest) = self.evident_failure(clearing)
            {
                self.leave_out(latest);
                self.orders.remove(latest);
                judged = None;
                continue;
            }
            // An order that fails takes nothing from the others. So while the result stays as it
            // is, so do the other failures.
            if judged != result {
                self.orders.retain(|order| !order.is_left_out);
                (failing, judged) = (self.failures(clearing).collect(), result);
            }
            let Some(latest) = failing.pop() else { break };
            self.leave_out(latest);
        }
        self.orders.retain(|order| !order.is_left_out);
    }

    /// The place of the latest order that would not fill, if the earlier ones cannot matter to that.
    fn evident_failure(&self, clearing: Clearing) -> Option<usize> {
        let Clearing { price, volume, surplus_side, .. } = clearing;
        let may_fail = |it: &FillOrKill| !it.accepts(price) || surplus_side == Some(it.side);
        let mut taking_part = self.orders.iter().enumerate().filter(|(_, it)| !it.is_left_out);
        let (place, order) = taking_part.rfind(|(_, it)| may_fail(it))?;
        (!order.accepts(price) || order.quantity > volume).then_some(place)
    }

    /// Tries the present set, and then those that lack some of its orders from `first` on. A set
    /// comes before all that it beats in a tie, and none trades more than a set that contains it.
    fn try_sets(&mut self, first: usize) {
        let clearing = self.clearing();
        if self.best.as_ref().is_some_and(|(best, _)| best.volume >= clearing.volume) {
            return;
        }
        if self.failures(clearing).next().is_none() {
            self.best = Some((clearing, self.orders.clone()));
            return;
        }
        for place in (first..self.orders.len()).rev() {
            self.leave_out(place);
            self.try_sets(place + 1);
            self.take_back(place);
        }
    }

    fn clearing(&self) -> Clearing {
        self.venue.clearing(self.curves, self.frame)
    }

    /// The places of the orders that would not fill, oldest first.
    fn failures(&self, Clearing { price, volume, .. }: Clearing) -> impl Iterator<Item = usize> {
        let present = || self.orders.iter().enumerate().filter(|(_, order)| !order.is_left_out);
        let customers = self.curves.at(price);
        let mut plain = [customers.demand, customers.supply];
        for (_, order) in present().filter(|(_, order)| order.accepts(price)) {
            plain[order.side as usize] -= order.quantity;
        }
        // Q11: they get what the plain orders leave, in order of entry.
        let mut left = plain.map(|plain| volume.saturating_sub(plain));
        present().filter_map(move |(place, order)| {
            let left = &mut left[order.side as usize];
            let fills = order.accepts(price) && order.quantity <= *left;
            if fills {
                *left -= order.quantity;
            }
            (!fills).then_some(place)
        })
    }

    fn leave_out(&mut self, place: usize) {
        self.orders[place].is_left_out = true;
        self.curves.remove(&self.venue.book[self.orders[place].slot].order);
    }

    fn take_back(&mut self, place: usize) {
        self.orders[place].is_left_out = false;
        self.curves.add(&self.venue.book[self.orders[place].slot].order);
    }
}
