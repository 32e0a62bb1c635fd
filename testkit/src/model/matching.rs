//! What the model does with an incoming order.

use super::{Held, Model, full_peak, limit_allows, sign};
use parkett_engine::{
    CancelReason, Conditions, Date, Distance, EventKind, Limit, Order, OrderId, Party, Percent,
    Phase, Price, Quantity, Restriction, SelfMatchAction, Side, Trade,
};

impl Model<'_> {
    /// The order is held from the start, but joins the book only with what is left of it.
    pub(super) fn arrive(&mut self, order: Order, last_day: Date, trailed: Option<i64>) {
        let (id, terms) = (order.id, order.terms().clone());
        let takes_part = terms.stop.is_none() && terms.trail.is_none() && self.admits(&order);
        let breach = match self.phase {
            Phase::Continuous if takes_part => self.match_continuously(order, last_day),
            phase => {
                self.hold(order, last_day);
                match phase {
                    Phase::Balancing => self.accept_surplus(id),
                    Phase::TradeAtClose => self.trade_at_close(id),
                    _ => {}
                }
                None
            }
        };
        if let Some(side) = self.find(id).map(|held| held.order.side) {
            let trailing = terms.trail.map(|distance| self.trailing_stop(side, distance));
            let stop = terms.stop.or(terms.other_stop).map(Price::units).or(trailed).or(trailing);
            let time = self.next_time();
            let held = self.held(id);
            (held.in_book, held.stop) = (takes_part, stop.map(|stop| (stop, time)));
            if !takes_part {
                self.emit(EventKind::Parked(id));
            }
        }
        if let Some(breach) = breach {
            self.emit(breach);
            self.start_interruption(Phase::VolatilityCall);
        }
    }

    fn hold(&mut self, order: Order, last_day: Date) {
        let (shown, time) = (full_peak(&order), self.next_time());
        self.orders.push(Held {
            order,
            shown,
            time,
            last_day,
            in_book: false,
            stop: None,
            triggered: false,
        });
    }

    /// The model after `order` has come in with no condition.
    pub(super) fn trial(&mut self, order: &Order) -> Self {
        let mut trial = self.silent_copy();
        let mut order = order.clone();
        order.conditions = Conditions::empty();
        trial.arrive(order, self.day, None);
        trial
    }

    fn match_continuously(&mut self, mut order: Order, last_day: Date) -> Option<EventKind> {
        let (id, side, conditions) = (order.id, order.side, order.conditions);
        if order.limit == Limit::MarketToLimit {
            self.reach("C9");
            order.limit = self.queue(side.opposite())[0].order.limit;
            self.emit(EventKind::Converted {
                id,
                limit: order.limit.price().expect("it was checked"),
            });
        }
        let is_killed = conditions == Conditions::FOK && {
            let trial = self.trial(&order);
            if trial.phase != Phase::Continuous {
                self.reach("V3");
            }
            let traded = |event: &EventKind| {
                if let EventKind::Traded(it) = event { it.quantity } else { Quantity::ZERO }
            };
            trial.events.iter().map(|event| traded(&event.kind)).sum::<Quantity>() < order.quantity
        };
        self.hold(order, last_day);
        if is_killed {
            self.reach("C4");
            self.cancel(id, CancelReason::FillOrKill);
            return None;
        }

        let (prices, breach, has_new_peak) = self.sweep(id);
        if let Some(&last) = prices.last() {
            self.reach("C3");
            self.last_price = last;
            self.trigger_stops(&prices);
        }
        if breach.is_some() {
            self.reach("V1");
            self.reach(if conditions == Conditions::IOC { "V3" } else { "V2" });
        }
        match self.find(id).map(|held| held.shown) {
            Some(_) if conditions == Conditions::IOC => {
                self.reach("C4");
                self.cancel(id, CancelReason::ImmediateOrCancel);
            }
            Some(visible) if has_new_peak => self.emit(EventKind::Refilled { id, visible }),
            _ => {}
        }
        breach
    }

    /// Returns the prices, the breach that stopped it, and whether the order used up a peak.
    fn sweep(&mut self, id: OrderId) -> (Vec<Price>, Option<EventKind>, bool) {
        let (mut prices, mut has_new_peak) = (Vec::new(), false);
        while let Some(incoming) = self.find(id).cloned() {
            let (side, order) = (incoming.order.side, &incoming.order);
            let queue = self.queue(side.opposite());
            let Some(resting) = queue.first().map(|held| (*held).clone()) else { break };
            let mut bounds = vec![self.last_price];
            bounds.extend(
                queue.iter().filter_map(|it| it.order.limit.price()).chain(order.limit.price()),
            );
            let against_market =
                if side == Side::Sell { bounds.iter().max() } else { bounds.iter().min() };
            let price =
                resting.order.limit.price().or(against_market.copied()).expect("there is a bound");
            let has_rival = queue.len() > 1;
            if !limit_allows(order, price) {
                break;
            }
            if self.prevent_self_match(order, &resting.order) {
                continue;
            }
            if let Some(breach) = self.breach(price) {
                return (prices, Some(breach), has_new_peak);
            }
            self.reach(if resting.order.limit == Limit::Market { "C2" } else { "C1" });
            self.reached.extend(has_rival.then_some("O4"));
            self.reached.extend(resting.order.terms().hidden.then_some("C11"));
            let offered = if resting.order.terms().peak.is_some() {
                resting.shown
            } else {
                resting.order.quantity
            };
            let quantity = offered.min(order.quantity);
            self.trade(id, resting.order.id, Some(side), price, quantity);
            self.refill_icebergs(side.opposite());
            prices.push(price);

            // C10: the incoming iceberg's peaks are used up one after another.
            if let (Some(peak), Some(_)) = (order.terms().peak, self.find(id)) {
                let mut shown = incoming.shown;
                while shown <= quantity {
                    shown += peak;
                    has_new_peak = true;
                }
                self.held(id).shown = (shown - quantity).min(order.quantity - quantity);
            }
        }
        (prices, None, has_new_peak)
    }

    /// In an auction, `first` is the buy.
    pub(super) fn trade(
        &mut self,
        first: OrderId,
        second: OrderId,
        aggressor: Option<Side>,
        price: Price,
        quantity: Quantity,
    ) {
        let is_passive = self.held(first).order.conditions.is_passive();
        let mut parties = [first, second].map(|id| {
            let held = self.held(id);
            held.order.quantity -= quantity;
            held.shown -= quantity.min(held.shown);
            Party::from(&held.order)
        });
        self.orders.retain(|held| !held.order.quantity.is_zero());
        if aggressor == Some(Side::Sell) {
            parties.reverse();
        }
        let passive = aggressor.map(|side| if is_passive { side } else { side.opposite() });
        let passive = passive.filter(|_| self.phase == Phase::Continuous);
        let [buy, sell] = parties;
        self.emit(EventKind::Traded(Trade { price, quantity, buy, sell, aggressor, passive }));
    }

    pub(super) fn refill_icebergs(&mut self, side: Side) {
        let is_used_up = |it: &Held| {
            it.order.side == side && it.order.terms().peak.is_some() && it.shown.is_zero()
        };
        for id in self.oldest_first(is_used_up) {
            self.reach("C10");
            let (time, visible) = (self.next_time(), full_peak(&self.held(id).order));
            let held = self.held(id);
            (held.shown, held.time) = (visible, time);
            self.emit(EventKind::Refilled { id, visible });
        }
    }

    /// C14: returns whether the two orders were kept apart.
    fn prevent_self_match(&mut self, incoming: &Order, resting: &Order) -> bool {
        let (Some(own), Some(other)) = (incoming.terms().self_match, resting.terms().self_match)
        else {
            return false;
        };
        if incoming.participant != resting.participant || own.cross_id != other.cross_id {
            return false;
        }
        self.reach("C14");
        let quantity = incoming.quantity.min(resting.quantity);
        match own.action {
            SelfMatchAction::CancelIncoming => self.cancel(incoming.id, CancelReason::SelfMatch),
            SelfMatchAction::CancelResting => self.cancel(resting.id, CancelReason::SelfMatch),
            _ => {
                for id in [resting.id, incoming.id] {
                    let held = self.held(id);
                    if held.order.quantity == quantity {
                        self.cancel(id, CancelReason::SelfMatch);
                    } else {
                        held.order.quantity -= quantity;
                        held.shown = held.shown.min(held.order.quantity);
                        self.emit(EventKind::Shrunk { id, quantity });
                    }
                }
            }
        }
        true
    }

    /// A11
    fn accept_surplus(&mut self, id: OrderId) {
        let order = self.held(id).order.clone();
        let (call, mut auction) = self.auction.expect("balancing follows an auction");
        let can_trade =
            auction.surplus_side != Some(order.side) && limit_allows(&order, auction.price);
        if order.conditions == Conditions::FOK && (!can_trade || order.quantity > auction.surplus) {
            return self.cancel(id, CancelReason::FillOrKill);
        }
        while can_trade && !auction.surplus.is_zero() && self.find(id).is_some() {
            self.reach("A11");
            let resting = self.queue(order.side.opposite())[0].order.clone();
            let quantity = resting.quantity.min(self.held(id).order.quantity);
            self.trade(id, resting.id, Some(order.side), auction.price, quantity);
            auction.surplus -= quantity;
        }
        self.refill_icebergs(order.side.opposite());
        if self.find(id).is_some() {
            self.cancel(id, CancelReason::ImmediateOrCancel);
        }
        self.auction = Some((call, auction));
        if auction.surplus.is_zero() {
            self.after_auction();
        }
    }

    /// A12
    fn trade_at_close(&mut self, id: OrderId) {
        let price = self.last_auction_price;
        let takes_part = |order: &Order| {
            let stays_out = [Restriction::Opening, Restriction::MainAuctions, Restriction::Main];
            let terms = order.terms();
            terms.trade_at_close
                && limit_allows(order, price)
                && !stays_out.iter().any(|it| terms.restriction == Some(*it))
        };
        let order = self.held(id).order.clone();
        let mut prices = Vec::new();
        for other in
            self.oldest_first(|held| held.order.side != order.side && takes_part(&held.order))
        {
            if let Some(left) =
                self.find(id).filter(|_| takes_part(&order)).map(|held| held.order.quantity)
            {
                self.reach("A12");
                let quantity = left.min(self.held(other).order.quantity);
                self.trade(id, other, Some(order.side), price, quantity);
                prices.push(price);
            }
        }
        self.trigger_stops(&prices);
    }

    fn trailing_stop(&self, side: Side, distance: Distance) -> i64 {
        let last = self.last_price.units();
        let behind = match distance {
            Distance::Amount(amount) => amount.units(),
            Distance::Percent(it) => {
                (i128::from(last) * i128::from(it.units()) / i128::from(Percent::UNITS)) as i64
            }
        };
        last + sign(side) * behind
    }

    /// C12: the stops of one side, buys from the lowest and sells from the highest.
    pub(super) fn stops(&self, side: Side, triggered: bool) -> Vec<(i64, OrderId)> {
        let own =
            self.orders.iter().filter(|it| it.order.side == side && it.triggered == triggered);
        let mut stops: Vec<_> = own.filter_map(|it| Some((it.stop?, it.order.id))).collect();
        stops.sort_by_key(|((stop, time), _)| (sign(side) * stop, *time));
        stops.into_iter().map(|((stop, _), id)| (stop, id)).collect()
    }

    pub(super) fn trigger_side(&mut self, side: Side, prices: &[Price]) {
        for (stop, id) in self.stops(side, false) {
            if prices.iter().any(|price| sign(side) * (price.units() - stop) >= 0) {
                let held = self.held(id);
                (held.triggered, held.in_book) = (true, false);
                let rule = if held.order.terms().stop.is_some() { "C12" } else { "C13" };
                self.reach(rule);
                self.emit(EventKind::Triggered(id));
            }
        }
    }

    /// Then the trailing stops that are left follow the last price.
    pub(super) fn trigger_stops(&mut self, prices: &[Price]) {
        for side in Side::BOTH {
            self.trigger_side(side, prices);
            for (stop, id) in self.stops(side, false) {
                if let Some(distance) = self.held(id).order.terms().trail {
                    let followed = self.trailing_stop(side, distance);
                    let nearer =
                        if side == Side::Buy { stop.min(followed) } else { stop.max(followed) };
                    self.held(id).stop.iter_mut().for_each(|(stop, _)| *stop = nearer);
                }
            }
        }
    }

    pub(super) fn enter_triggered_stops(&mut self) {
        let mut last = Side::Sell;
        while let Some((_, id)) =
            [last.opposite(), last].iter().find_map(|side| self.stops(*side, true).first().copied())
        {
            let Held { mut order, last_day, .. } = self.held(id).clone();
            self.orders.retain(|held| held.order.id != id);
            if order.terms().other_stop.is_some() {
                order.limit = Limit::Market;
            }
            order.set_terms(|terms| {
                (terms.stop, terms.trail, terms.other_stop) = (None, None, None)
            });
            last = order.side;
            self.emit(EventKind::Activated(id));
            self.arrive(order, last_day, None);
        }
    }
}
