//! The model's Stuttgart auction: every set of FOKs, every tick of the frame, and one lot at a time.

use super::{Model, limit_allows};
use parkett_engine::{
    CancelReason, Clearing, Conditions, EventKind, Frame, Limit, Offer, Order, OrderId, Price,
    Quantity, Side, Suffix,
};

type Shares = Vec<(Order, Quantity)>;

fn executable(orders: &[Order], side: Side, price: Price) -> impl Iterator<Item = &Order> {
    orders.iter().filter(move |order| order.side == side && limit_allows(order, price))
}

fn foks(orders: &[Order]) -> impl Iterator<Item = &Order> {
    orders.iter().filter(|order| order.conditions == Conditions::FOK)
}

impl Model<'_> {
    /// The orders in the book, oldest first.
    fn booked(&self) -> Vec<Order> {
        let ids = self.oldest_first(|it| it.in_book).into_iter();
        ids.map(|id| self.find(id).expect("it is live").order.clone()).collect()
    }

    /// Q7
    fn with_qlp_at(&self, price: Price, frame: &Frame, orders: &[Order]) -> Clearing {
        let total =
            |side: Side| executable(orders, side, price).map(|it| it.quantity.0).sum::<u64>();
        let (mut demand, mut supply) = (total(Side::Buy), total(Side::Sell));
        let size = |offer: Offer| offer.size.map_or(u64::MAX, |size| size.0);
        if price == frame.bid.price && supply > demand {
            demand += size(frame.bid).min(supply - demand);
        }
        if price == frame.ask.price && demand > supply {
            supply += size(frame.ask).min(demand - supply);
        }
        let surplus_side =
            (demand != supply).then_some(if demand > supply { Side::Buy } else { Side::Sell });
        let (volume, surplus) = (Quantity(demand.min(supply)), Quantity(demand.abs_diff(supply)));
        Clearing { price, volume, surplus, surplus_side, suffix: None }
    }

    /// Q5-Q9, and the rule that singled the price out.
    fn frame_price(&self, frame: &Frame, orders: &[Order]) -> (Clearing, &'static str) {
        let ticks = &self.case.instrument.ticks;
        let next = |price: &Price| {
            (*price < frame.ask.price).then(|| ticks.round_up(Price::from_units(price.units() + 1)))
        };
        let prices = std::iter::successors(Some(frame.bid.price), next);
        let mut left: Vec<Clearing> =
            prices.map(|price| self.with_qlp_at(price, frame, orders)).collect();
        let most = left.iter().map(|it| it.volume).max().expect("a frame has a tick");
        if most.is_zero() {
            let price = self.last_price.max(frame.bid.price).min(frame.ask.price);
            return (self.with_qlp_at(price, frame, orders), "Q5");
        }
        left.retain(|it| it.volume == most);
        let least = left.iter().map(|it| it.surplus).min();
        left.retain(|it| Some(it.surplus) == least);
        let rule = if left.len() == 1 { "Q8" } else { "Q9" };

        let distance = |it: &Clearing| (it.price.units() - self.last_price.units()).abs();
        let highest_buy = left.iter().rfind(|it| it.surplus_side == Some(Side::Buy));
        let lowest_sell = left.iter().find(|it| it.surplus_side == Some(Side::Sell));
        // Of equally near ones, `min_by_key` takes the first.
        let ends = highest_buy.into_iter().chain(lowest_sell).min_by_key(|it| distance(it));
        (*ends.or(left.iter().rev().min_by_key(|it| distance(it))).expect("one is left"), rule)
    }

    /// Q11, Q12: each executable order of a side with what it gets, oldest first.
    fn shares(&self, side: Side, clearing: Clearing, frame: &Frame, orders: &[Order]) -> Shares {
        let orders = executable(orders, side, clearing.price);
        let mut shares: Shares = orders.map(|order| (order.clone(), Quantity::ZERO)).collect();
        let class = |order: &Order| match order.limit {
            _ if order.conditions == Conditions::FOK => 3,
            _ if frame.by_time => 0,
            limit => 1 + u8::from(limit == Limit::At(clearing.price)),
        };
        let (mut left, lot) = (clearing.volume, u128::from(self.case.instrument.lot.0));
        for number in 0..=3 {
            let mut members: Vec<_> =
                shares.iter_mut().filter(|(order, _)| class(order) == number).collect();
            let wanted: u128 = members.iter().map(|(order, _)| u128::from(order.quantity.0)).sum();
            let available = u128::from(left.0);
            for (order, given) in &mut members {
                *given = match number {
                    0 => order.quantity.min(left),
                    3 => Some(order.quantity).filter(|whole| *whole <= left).unwrap_or_default(),
                    _ => Quantity(
                        (u128::from(order.quantity.0) * available.min(wanted) / wanted / lot * lot)
                            as u64,
                    ),
                };
                left -= *given;
            }
            // The order that is owed most gets the next lot.
            while matches!(number, 1 | 2) && wanted > available && !left.is_zero() {
                let owed = |it: &(Order, Quantity)| {
                    (u128::from(it.0.quantity.0) * available)
                        .saturating_sub(u128::from(it.1.0) * wanted)
                };
                members.iter_mut().rev().max_by_key(|it| owed(it)).expect("there is one").1 +=
                    Quantity(lot as u64);
                left -= Quantity(lot as u64);
            }
        }
        shares
    }

    /// The volume of an auction of `orders`, and those of its FOKs that do not fill, oldest first.
    fn outcome(&self, frame: &Frame, orders: &[Order]) -> (Quantity, Vec<OrderId>) {
        let (clearing, _) = self.frame_price(frame, orders);
        let shares = Side::BOTH.map(|side| self.shares(side, clearing, frame, orders));
        let fills = |order: &Order| {
            shares.iter().flatten().any(|(it, given)| it.id == order.id && *given == order.quantity)
        };
        (clearing.volume, foks(orders).filter(|it| !fills(it)).map(|it| it.id).collect())
    }

    /// Q10: the plain orders, with the best of all sets of FOKs.
    fn taking_part(&self, frame: &Frame) -> Vec<Order> {
        let mut orders = self.booked();
        orders.retain(|order| {
            order.conditions != Conditions::FOK
                || limit_allows(order, frame.bid.price)
                || limit_allows(order, frame.ask.price)
        });
        while foks(&orders).count() > 12 {
            let Some(latest) = self.outcome(frame, &orders).1.pop() else { return orders };
            orders.retain(|order| order.id != latest);
        }
        let mut sets = vec![orders.clone()];
        for fok in foks(&orders) {
            let without =
                |set: &Vec<Order>| set.iter().filter(|it| it.id != fok.id).cloned().collect();
            sets.extend(sets.iter().map(without).collect::<Vec<_>>());
        }
        let merit = |set: &Vec<Order>| {
            let (volume, failures) = self.outcome(frame, set);
            let members: Vec<bool> = foks(&orders).map(|fok| set.contains(fok)).collect();
            (failures.is_empty(), volume, members)
        };
        sets.into_iter().max_by_key(merit).expect("there is a set")
    }

    /// Returns whether the price had turnover.
    pub(super) fn determine(&mut self, frame: &Frame) -> bool {
        let orders = self.taking_part(frame);
        let (clearing, rule) = self.frame_price(frame, &orders);
        let shares = Side::BOTH.map(|side| self.shares(side, clearing, frame, &orders));
        self.cancel_all("Q10", CancelReason::FillOrKill, |it| {
            it.in_book && !orders.contains(&it.order)
        });
        let Clearing { price, volume, surplus_side, .. } = clearing;
        let is_cut = |(order, given): &(Order, Quantity)| *given < order.quantity;
        let suffix = match (surplus_side, volume.is_zero()) {
            (None, true) => Suffix::Estimate,
            (Some(side), true) => Suffix::OneSided(side),
            (None, false) => Suffix::Paid,
            (Some(side), false)
                if shares[side as usize]
                    .iter()
                    .any(|it| is_cut(it) && it.0.limit != Limit::At(price)) =>
            {
                Suffix::Rationed(side)
            }
            (Some(side), false) => Suffix::PaidWithRest(side),
        };
        self.reached.extend([rule, "Q13"]);
        self.reached.extend(
            (frame.bid.price < price && price < frame.ask.price && !volume.is_zero())
                .then_some("Q6"),
        );
        if !volume.is_zero() && shares.iter().flatten().filter(|it| is_cut(it)).count() > 1 {
            self.reach(if frame.by_time { "Q12" } else { "Q11" });
        }

        let mut queues = shares.map(|side| -> Vec<_> {
            side.into_iter().map(|(order, given)| (order.id, given)).collect()
        });
        for (side, queue) in Side::BOTH.into_iter().zip(&mut queues) {
            let part = volume - queue.iter().map(|(_, given)| *given).sum();
            if !part.is_zero() {
                self.reach("Q7");
                let id = OrderId::of_quote(frame.participant, side);
                let mut order = Order::new(id, frame.participant, side, part, Limit::At(price));
                order.liquidity_provision = true;
                self.emit(EventKind::Accepted(order.clone()));
                self.arrive(order, self.day, None);
                queue.push((id, part));
            }
        }
        self.emit(EventKind::Uncrossed(Some(Clearing { suffix: Some(suffix), ..clearing })));
        while let [Some(buy), Some(sell)] =
            queues.each_mut().map(|it| it.iter_mut().find(|(_, left)| !left.is_zero()))
        {
            let quantity = buy.1.min(sell.1);
            (buy.1, sell.1) = (buy.1 - quantity, sell.1 - quantity);
            self.trade(buy.0, sell.0, None, price, quantity);
        }
        let is_third_party = |order: &Order| frame.orders.iter().any(|it| it.id == order.id);
        self.cancel_all("Q3", CancelReason::ImmediateOrCancel, |held| is_third_party(&held.order));
        self.last_price = price;
        !volume.is_zero()
    }
}
