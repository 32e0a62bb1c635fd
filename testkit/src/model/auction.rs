//! The model's auctions and corridors.

use super::checks::unless;
use super::{Held, Model, limit_allows, sign};
use parkett_engine::{
    CancelReason, Candidates, Clearing, Corridor, Distance, EventKind, Extension, Indication,
    Limit, Order, Percent, Phase, Price, Quantity, Reject, Side,
};

fn strike_allows(order: &Order, price: Price) -> bool {
    order
        .terms()
        .strike
        .is_none_or(|strike| sign(order.side) * (price.units() - strike.units()) >= 0)
}

/// V1: the edge is inside.
fn is_outside(width: Option<Distance>, times: i128, centre: Price, price: Price) -> bool {
    let (centre, gap) =
        (i128::from(centre.units()), i128::from((price.units() - centre.units()).abs()));
    match width {
        None => false,
        Some(Distance::Amount(amount)) => gap > times * i128::from(amount.units()),
        Some(Distance::Percent(it)) => {
            gap * i128::from(Percent::UNITS) > times * centre * i128::from(it.units())
        }
    }
}

impl Model<'_> {
    pub(super) fn breach(&self, price: Price) -> Option<EventKind> {
        let instrument = &self.case.instrument;
        let corridors = [
            (Corridor::Dynamic, instrument.dynamic_corridor, self.last_price),
            (Corridor::Static, instrument.static_corridor, self.last_auction_price),
        ];
        let (corridor, _, centre) = corridors
            .into_iter()
            .find(|(_, width, centre)| is_outside(*width, 1, *centre, price))?;
        Some(EventKind::CorridorBreached { price, corridor, centre })
    }

    fn in_book(&self) -> impl Iterator<Item = &Order> {
        self.orders.iter().filter(|held| held.in_book).map(|held| &held.order)
    }

    /// A3, A9
    fn clearing_at(&self, price: Price) -> Clearing {
        let counts = |order: &&Order| limit_allows(order, price) && strike_allows(order, price);
        let total = |side: Side| {
            self.in_book().filter(|it| it.side == side).filter(counts).map(|it| it.quantity).sum()
        };
        let (demand, supply): (Quantity, Quantity) = (total(Side::Buy), total(Side::Sell));
        let surplus_side =
            (demand != supply).then_some(if demand > supply { Side::Buy } else { Side::Sell });
        let volume = demand.min(supply);
        Clearing { price, volume, surplus: demand.max(supply) - volume, surplus_side, suffix: None }
    }

    /// Every tick on which anything changes, one more on each side, and the grid's two ends, which
    /// stand for all the ticks beyond.
    fn every_tick(&self) -> Vec<Price> {
        let ticks = &self.case.instrument.ticks;
        let mut marks = vec![self.last_price];
        marks.extend(self.in_book().flat_map(|it| [it.limit.price(), it.terms().strike]).flatten());
        marks.sort();
        let beside = |price: Price, by: i64| Price::from_units(price.units() + by);
        let (lowest, highest) =
            (ticks.round_up(Price::from_units(0)), ticks.round_down(Price::MAX));
        let mut prices = vec![lowest, ticks.round_down(beside(marks[0], -1))];
        while let Some(&last) =
            prices.last().filter(|it| **it <= marks[marks.len() - 1] && **it < highest)
        {
            prices.push(ticks.round_up(beside(last, 1)));
        }
        prices.push(highest);
        prices
    }

    /// The auction price, and the rule that singled it out.
    fn auction_price(&self) -> Option<(Clearing, &'static str)> {
        let mut limits: Vec<Price> =
            self.in_book().filter_map(|order| order.limit.price()).collect();
        if limits.is_empty() {
            return Some((self.clearing_at(self.last_price), "A7"))
                .filter(|(it, _)| !it.volume.is_zero());
        }
        limits.sort();
        let by_ticks = self.xetra().auction_price == Candidates::Ticks;
        let mut prices = if by_ticks { self.every_tick() } else { limits };
        prices.dedup();
        let mut left: Vec<Clearing> = prices.iter().map(|price| self.clearing_at(*price)).collect();

        let most = left.iter().map(|it| it.volume).max().filter(|most| !most.is_zero())?;
        left.retain(|it| it.volume == most);
        let least = left.iter().map(|it| it.surplus).min()?;
        left.retain(|it| it.surplus == least);
        if let [only] = left[..] {
            return Some((only, "A4"));
        }

        let highest_buy = left.iter().rfind(|it| it.surplus_side == Some(Side::Buy)).copied();
        let lowest_sell = left.iter().find(|it| it.surplus_side == Some(Side::Sell)).copied();
        let mut rule = "A6";
        if let Some(end) = highest_buy.xor(lowest_sell) {
            let edge = if highest_buy.is_some() { prices[prices.len() - 1] } else { prices[0] };
            let stops_it =
                |it: &Order| Some(it.side) == end.surplus_side && it.limit == Limit::At(edge);
            if !by_ticks || end.price != edge || self.in_book().any(stops_it) {
                return Some((end, "A5"));
            }
            rule = "A5";
        } else if let (Some(buy), Some(sell)) = (highest_buy, lowest_sell) {
            left = vec![buy, sell];
        }
        let distance = |it: &Clearing| (it.price.units() - self.last_price.units()).abs();
        let nearest = left.iter().map(distance).min()?;
        left.retain(|it| distance(it) == nearest);
        left.into_iter().max_by_key(|it| it.price).map(|it| (it, rule))
    }

    /// A10
    fn market_orders_fill(&self, clearing: Option<Clearing>) -> bool {
        let price = clearing.map_or(self.last_price, |it| it.price);
        Side::BOTH.into_iter().all(|side| {
            let is_market = |it: &&Order| {
                it.side == side && it.limit.price().is_none() && strike_allows(it, price)
            };
            let wanted: Quantity = self.in_book().filter(is_market).map(|it| it.quantity).sum();
            wanted <= clearing.map_or(Quantity::ZERO, |it| it.volume)
        })
    }

    /// A1. Returns whether the call's time was cut short.
    pub(super) fn look_at_call(&mut self) -> bool {
        let clearing = self.auction_price().map(|(clearing, _)| clearing);
        let [bid, ask] = Side::BOTH.map(|side| {
            self.queue(side)
                .iter()
                .filter(|it| !it.order.terms().hidden)
                .find_map(|it| it.order.limit.price())
        });
        let indication = clearing.map_or(Indication::Apart { bid, ask }, Indication::Crossed);
        if indication != self.call.indication.unwrap_or(Indication::Apart { bid: None, ask: None })
        {
            self.reach("A1");
            self.call.indication = Some(indication);
            self.emit(EventKind::Indicated(indication));
        }
        let may_lapse = self.phase != Phase::IntradayCall && self.phase != Phase::ClosingCall;
        let is_over = (self.call.waits_for_market_orders && self.market_orders_fill(clearing))
            || (self.call.extended && may_lapse && clearing.is_none());
        if is_over {
            self.end_call();
        }
        is_over
    }

    pub(super) fn release(&mut self) -> Result<(), Reject> {
        unless(self.phase.is_call() && self.call.extended, Reject::NothingToRelease)?;
        self.end_call();
        Ok(())
    }

    pub(super) fn end_call(&mut self) {
        let (clearing, rule) = self.auction_price().unzip();
        let rules = self.xetra();
        self.call.waits_for_market_orders = false;
        if let Some(length) = rules.market_order_interruption
            && self.phase.is_scheduled_call()
            && !self.call.has_waited_for_market_orders
            && !self.call.extended
            && !self.market_orders_fill(clearing)
        {
            self.reach("A10");
            (self.call.waits_for_market_orders, self.call.has_waited_for_market_orders) =
                (true, true);
            self.phase_end = self.now + length + self.unscheduled_draw();
            return self.emit(EventKind::CallExtended(Extension::MarketOrders));
        }
        let Some(breach) = clearing.and_then(|it| self.breach_at_end(it.price)) else {
            self.reached.extend(rule);
            return self.uncross(clearing);
        };
        self.emit(breach);
        let (rule, extension) = match self.call.interruptions {
            0 => ("V4", Extension::Volatility),
            count if count < self.case.instrument.corridor_expansion.len() => {
                ("V7", Extension::Expansion)
            }
            _ => ("V5", Extension::ExtendedInterruption),
        };
        self.reach(rule);
        self.call.interruptions += 1;
        self.call.extended = rule == "V5";
        let length = if self.call.extended {
            rules.extended_interruption
        } else {
            rules.interruption + self.unscheduled_draw()
        };
        self.phase_end = self.now + length;
        self.emit(EventKind::CallExtended(extension));
    }

    fn breach_at_end(&self, price: Price) -> Option<EventKind> {
        let (instrument, centre) = (&self.case.instrument, self.last_price);
        let outside = match (self.call.interruptions, &instrument.corridor_expansion[..]) {
            _ if self.call.extended => false,
            (0, _) => return self.breach(price),
            (_, []) => is_outside(instrument.dynamic_corridor, 2, centre, price),
            (count, steps) => is_outside(Some(steps[count - 1]), 1, centre, price),
        };
        outside.then_some(EventKind::CorridorBreached {
            price,
            corridor: Corridor::Widened,
            centre,
        })
    }

    fn uncross(&mut self, clearing: Option<Clearing>) {
        self.emit(EventKind::Uncrossed(clearing));
        self.auction = clearing.map(|clearing| (self.phase, clearing));
        if let Some(Clearing { price, .. }) = clearing {
            self.reach("A3");
            for id in self.oldest_first(|held| held.in_book && !strike_allows(&held.order, price)) {
                self.reach("A9");
                self.held(id).in_book = false;
                self.emit(EventKind::Parked(id));
            }
            let front = |model: &Self, side: Side| {
                model
                    .queue(side)
                    .first()
                    .map(|it| it.order.clone())
                    .filter(|it| limit_allows(it, price))
            };
            while let (Some(buy), Some(sell)) = (front(self, Side::Buy), front(self, Side::Sell)) {
                self.reach("A8");
                self.trade(buy.id, sell.id, None, price, buy.quantity.min(sell.quantity));
            }
            Side::BOTH.into_iter().for_each(|side| self.refill_icebergs(side));
            (self.last_price, self.last_auction_price) = (price, price);
        }
        self.settle_market_to_limit(clearing.map(|it| it.price));
        match (self.xetra().balancing, clearing.and_then(|it| it.surplus_side)) {
            (Some(length), Some(_)) => {
                self.phase_end = self.now + length;
                self.change_phase(Phase::Balancing);
            }
            _ => self.after_auction(),
        }
    }

    /// C9
    pub(super) fn settle_market_to_limit(&mut self, price: Option<Price>) {
        let is_open = |held: &Held| held.order.limit == Limit::MarketToLimit;
        let Some(price) = price else {
            return self.cancel_all("C9", CancelReason::NoAuctionPrice, is_open);
        };
        for id in self.oldest_first(is_open) {
            let ticks = &self.case.instrument.ticks;
            let limit = match self.held(id).order.side {
                Side::Buy => ticks.round_up(price),
                Side::Sell => ticks.round_down(price),
            };
            self.held(id).order.limit = Limit::At(limit);
            self.emit(EventKind::Converted { id, limit });
        }
    }
}
