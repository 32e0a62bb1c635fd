//! A log's rows as the events that a venue would have given.

use parkett_engine::{
    CancelReason, Conditions, Date, Event, EventKind, Limit, Order, OrderId, Participant, Party,
    Phase, Price, Quantity, Side, Time, TimeOfDay, Trade,
};
use parkett_scenarios::Names;
use parkett_scenarios::desk_log::{Entry, Fill, Liquidity};
use std::time::Duration;

/// A quote can be the aggressor only as it arrives, and a desk may log the two this far apart.
const ARRIVAL: Duration = Duration::from_secs(1);

pub(super) struct Day {
    desk: Participant,
    /// One for each side, so that they never trade with themselves.
    others: [Participant; 2],
    pub date: Date,
    phase: Phase,
    /// Whether the running call has had its price determination.
    is_uncrossed: bool,
    /// What is left of each side of the quote, with its limit and its time.
    open: [Option<(Quantity, Price, Time)>; 2],
    /// The first side of a trade with itself.
    half_trade: Option<Party>,
    pub events: Vec<Event>,
    /// The fills that were taken for another order's, though the log does not say so.
    pub guessed: u64,
}

impl Day {
    pub fn new(desk: &str, date: Date, names: &mut Names) -> Self {
        let [desk, others @ ..] =
            [desk, "the buyers", "the sellers"].map(|it| names.participant(it));
        let (is_uncrossed, open, half_trade, events, guessed) = Default::default();
        Self {
            desk,
            others,
            date,
            phase: Phase::Closed,
            is_uncrossed,
            open,
            half_trade,
            events,
            guessed,
        }
    }

    pub fn add(&mut self, time: Time, entry: Entry, names: &mut Names) {
        match entry {
            Entry::Close(_) => {}
            Entry::Phase(phase, _) if phase == self.phase => {}
            // V4: an interruption that extends a scheduled auction is a part of it.
            Entry::Phase(Phase::VolatilityCall, _)
                if self.phase.is_scheduled_call() && !self.is_uncrossed => {}
            Entry::Phase(phase, _) => {
                // V6, D3: these calls end without a price determination.
                let is_cut_off = phase == Phase::Suspended
                    || (!self.phase.is_scheduled_call() && phase.is_scheduled_call());
                if !is_cut_off {
                    self.uncross(time);
                }
                if phase == Phase::Suspended {
                    // D3
                    Side::BOTH
                        .into_iter()
                        .for_each(|it| self.cancel(time, it, CancelReason::Suspended));
                }
                (self.phase, self.is_uncrossed) = (phase, false);
                // The day ends once, after its last row.
                self.emit(
                    time,
                    EventKind::PhaseChanged(if phase == Phase::Closed {
                        Phase::PostTrading
                    } else {
                        phase
                    }),
                );
            }
            Entry::Quote(sides) => {
                Side::BOTH.into_iter().for_each(|side| self.quote(time, side, sides[side as usize]))
            }
            Entry::Fill(fill) => self.fill(time, &fill, names),
            Entry::Trade { quantity, price, is_with_itself } => {
                self.trade(time, [None; 2], (!is_with_itself).then_some(Side::Buy), quantity, price)
            }
            Entry::Declared(state, on) => self.emit(time, EventKind::Declared { state, on }),
        }
    }

    fn fill(&mut self, time: Time, fill: &Fill, names: &mut Names) {
        let Fill { side, quantity, price, liquidity, .. } = *fill;
        let is_quotes = match &fill.order {
            Some(order) => {
                order.eq_ignore_ascii_case("quote") || names.order(order).as_quote().is_some()
            }
            None => fill.is_flagged && self.fits_quote(time, fill),
        };
        let is_at_limit = is_quotes && self.open[side as usize].is_some_and(|it| it.1 == price);
        let passive = match liquidity {
            Some(Liquidity::Auction) => None,
            Some(Liquidity::Passive | Liquidity::Own) => Some(side),
            None if is_at_limit => Some(side),
            Some(Liquidity::Aggressive) | None => Some(side.opposite()),
        };
        let id = if is_quotes {
            let open = &mut self.open[side as usize];
            *open = open
                .filter(|it| it.0 > quantity)
                .map(|(size, limit, since)| (size - quantity, limit, since));
            OrderId::of_quote(self.desk, side)
        } else {
            self.guessed += u64::from(fill.order.is_none() && fill.is_flagged);
            match &fill.order {
                Some(order) => names.order(order),
                None => names.unnamed_order(),
            }
        };
        let party =
            Party { id, participant: self.desk, liquidity_provision: is_quotes || fill.is_flagged };
        let mut own = [None; 2];
        own[side as usize] = Some(party);
        if liquidity == Some(Liquidity::Own) {
            let Some(other) = self.half_trade.take() else { return self.half_trade = Some(party) };
            own[side.opposite() as usize] = Some(other);
        }
        self.trade(time, own, passive, quantity, price);
    }

    /// Whether the quote can have traded so: at its limit while it rests (C1), and at or within it
    /// in an auction (A8) or as it arrives.
    fn fits_quote(&self, time: Time, fill: &Fill) -> bool {
        let Some((size, limit, since)) = self.open[fill.side as usize] else { return false };
        let (is_within, is_new) =
            (!fill.side.is_better(fill.price, limit), time.since(since) <= ARRIVAL);
        fill.quantity <= size
            && match fill.liquidity {
                _ if self.phase != Phase::Continuous => is_within,
                Some(Liquidity::Auction) => is_within,
                Some(Liquidity::Aggressive) => is_within && is_new,
                Some(Liquidity::Passive) => fill.price == limit,
                Some(Liquidity::Own) | None => fill.price == limit || is_within && is_new,
            }
    }

    fn uncross(&mut self, time: Time) {
        if self.phase.is_call() && !std::mem::replace(&mut self.is_uncrossed, true) {
            self.emit(time, EventKind::Uncrossed(None));
        }
    }

    fn quote(&mut self, time: Time, side: Side, offer: Option<(Quantity, Price)>) {
        self.cancel(
            time,
            side,
            if offer.is_some() { CancelReason::Replaced } else { CancelReason::Requested },
        );
        if let Some((size, price)) = offer {
            let mut order = Order::new(
                OrderId::of_quote(self.desk, side),
                self.desk,
                side,
                size,
                Limit::At(price),
            );
            order.liquidity_provision = true;
            self.open[side as usize] = Some((size, price, time));
            self.emit(time, EventKind::Accepted(order));
        }
    }

    fn cancel(&mut self, time: Time, side: Side, reason: CancelReason) {
        if let Some((quantity, ..)) = self.open[side as usize].take() {
            let id = OrderId::of_quote(self.desk, side);
            let (participant, conditions) = (self.desk, Conditions::empty());
            self.emit(time, EventKind::Cancelled { id, participant, conditions, quantity, reason });
        }
    }

    /// A trade during a call shows that its price has been determined.
    fn trade(
        &mut self,
        time: Time,
        own: [Option<Party>; 2],
        passive: Option<Side>,
        quantity: Quantity,
        price: Price,
    ) {
        self.uncross(time);
        let [buy, sell] = Side::BOTH.map(|side| {
            let participant = self.others[side as usize];
            let id = OrderId::of_quote(participant, side);
            own[side as usize].unwrap_or(Party { id, participant, liquidity_provision: false })
        });
        let passive = passive.filter(|_| self.phase == Phase::Continuous);
        let trade =
            Trade { price, quantity, buy, sell, aggressor: passive.map(Side::opposite), passive };
        self.emit(time, EventKind::Traded(trade));
    }

    /// O6: a quote lasts the day.
    pub fn close(&mut self, next_day: Date) {
        let time = self.date.at(TimeOfDay::LAST);
        Side::BOTH.into_iter().for_each(|side| self.cancel(time, side, CancelReason::Expired));
        self.emit(time, EventKind::PhaseChanged(Phase::Closed));
        (self.date, self.phase) = (next_day, Phase::Closed);
    }

    fn emit(&mut self, time: Time, kind: EventKind) {
        self.events.push(Event { time, kind });
    }
}
