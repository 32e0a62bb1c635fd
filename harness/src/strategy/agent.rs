//! Runs a strategy at a distance from the venue: its feed, its wire and its position limit.

use super::view::View;
use super::{Desk, Fill, Strategy};
use crate::error::Result;
use crate::score::Scorer;
use crate::sim::Stream;
use crate::traders::fraction;
use parkett_engine::{
    Command, Event, EventKind, Order, OrderId, Participant, Quantity, Replica, Side, Time,
    TimeOfDay, Venue,
};
use parkett_scenarios::{InputError, Quoting, Setup};
use std::cmp::Reverse;
use std::collections::VecDeque;
use std::time::Duration;

/// A strategy that is called more often in one simulated second has run away.
const MOST_CALLS: u32 = 1_000_000;

#[allow(clippy::large_enum_variant, reason = "most updates are views")]
enum Update {
    View(View),
    /// With whether it is about the sponsor's own order or command.
    Event(EventKind, bool),
    /// The position limit held back a command about this order.
    Refusal(OrderId),
}

/// Messages under way. None overtakes another.
struct Line<T>(VecDeque<(Time, T)>);

impl<T> Line<T> {
    fn send(&mut self, arrival: Time, message: T) {
        let arrival = self.0.back().map_or(arrival, |(earlier, _)| arrival.max(*earlier));
        self.0.push_back((arrival, message));
    }

    fn next_time(&self) -> Option<Time> {
        self.0.front().map(|(time, _)| *time)
    }

    fn receive(&mut self, now: Time) -> Option<T> {
        self.0.pop_front_if(|(time, _)| *time <= now).map(|(_, message)| message)
    }
}

pub(crate) struct Agent<'a> {
    pub sponsor: usize,
    name: &'a str,
    settings: &'a Quoting,
    strategy: Box<dyn Strategy + 'a>,
    desk: Desk,
    jitter: Stream,
    noise: Stream,
    feed: Line<Update>,
    signals: Line<f64>,
    wire: Line<Command>,
    /// What has arrived at one instant.
    arrived: Vec<Update>,
    /// Its orders as the venue has them, and the view that it was last sent.
    orders: Replica,
    sent_view: View,
    /// The start of a second, and the calls since.
    calls: (Time, u32),
}

impl<'a> Agent<'a> {
    pub fn new(
        setup: &'a Setup,
        sponsor: usize,
        strategy: Box<dyn Strategy + 'a>,
        participant: Participant,
        venue: &Venue,
        scorer: &Scorer<'_>,
    ) -> Self {
        let (name, listing) = (
            &setup.sponsors[sponsor].participant,
            &setup.listings[setup.sponsors[sponsor].listing],
        );
        let stream =
            |what: &str| Stream::new(setup.seed, &listing.symbol, &format!("{what} of {name}"));
        let (view, now) =
            (View::new(venue, &Replica::default(), scorer), setup.start.at(TimeOfDay::MIDNIGHT));
        let (instrument, hours) = (listing.instrument.clone(), setup.rules.hours());
        let (signal, position, orders, entered, commands, timers) = Default::default();
        Self {
            sponsor,
            name,
            settings: setup.sponsors[sponsor].quoting.as_ref().expect("it has a strategy"),
            strategy,
            desk: Desk {
                instrument,
                hours,
                sponsor,
                participant,
                now,
                view,
                signal,
                position,
                orders,
                entered,
                commands,
                timers,
            },
            jitter: stream("jitter"),
            noise: stream("signal"),
            feed: Line(VecDeque::new()),
            signals: Line(VecDeque::new()),
            wire: Line(VecDeque::new()),
            arrived: Vec::new(),
            orders: Replica::default(),
            sent_view: view,
            calls: (now, 0),
        }
    }

    pub fn next_time(&self) -> Option<Time> {
        let timer = self.desk.timers.peek().map(|Reverse(time)| *time);
        [self.wire.next_time(), self.feed.next_time(), self.signals.next_time(), timer]
            .into_iter()
            .flatten()
            .min()
    }

    fn delayed(&mut self, now: Time, delay: Duration) -> Time {
        now + delay + self.jitter.up_to(self.settings.latency.jitter)
    }

    /// Whether `command`, which is about to be carried out, will change nothing that the desk sees.
    pub fn cannot_see(&self, command: &Command, venue: &Venue) -> bool {
        let is_deep = |order: &Order| {
            order.participant != self.desk.participant
                && self.sent_view.is_out_of_sight(order.side, order.limit)
        };
        match command {
            Command::Enter(order) => is_deep(order),
            Command::Cancel { id, .. } => venue.order(*id).is_some_and(|live| is_deep(&live.order)),
            _ => false,
        }
    }

    /// Sends the desk what it may know of `events`. `is_own_doing` says whether its command caused them.
    pub fn observe(
        &mut self,
        events: &[Event],
        is_own_doing: bool,
        venue: &Venue,
        scorer: &Scorer<'_>,
    ) {
        let Some(now) = events.last().map(|event| event.time) else { return };
        let mut updates = std::mem::take(&mut self.arrived);
        for Event { kind, .. } in events {
            let is_own = match kind {
                EventKind::Accepted(order) => order.participant == self.desk.participant,
                EventKind::Rejected { .. } => is_own_doing,
                _ => kind.orders().into_iter().flatten().any(|id| self.orders.order(id).is_some()),
            };
            if is_own {
                self.orders.apply(kind);
            }
            if is_own || matches!(kind, EventKind::Traded(_) | EventKind::PhaseChanged(_)) {
                updates.push(Update::Event(kind.clone(), is_own));
            }
        }
        let view = View::new(venue, &self.orders, scorer);
        if !updates.is_empty() || view.is_news_after(&self.sent_view) {
            self.sent_view = view;
            let arrival = self.delayed(now, self.settings.latency.feed_delay);
            updates
                .drain(..)
                .chain([Update::View(view)])
                .for_each(|update| self.feed.send(arrival, update));
        }
        self.arrived = updates;
    }

    /// The fair value has moved.
    pub fn hear(&mut self, now: Time, fair_value: f64) {
        if let Some(signal) = self.settings.signal {
            let value = fair_value * libm::exp(fraction(signal.noise) * self.noise.normal());
            let arrival = self.delayed(now, signal.delay);
            self.signals.send(arrival, value);
        }
    }

    /// Hands over a command that has reached the venue, or else calls the strategy.
    pub fn act(&mut self, now: Time, scorer: &Scorer<'_>) -> Result<Option<Command>> {
        if let Some(command) = self.wire.receive(now) {
            let Some(id) = self.breaks_limit(&command, scorer.position()) else {
                return Ok(Some(command));
            };
            let arrival = self.delayed(now, self.settings.latency.feed_delay);
            self.feed.send(arrival, Update::Refusal(id));
            return Ok(None);
        }
        self.calls = if now.since(self.calls.0).as_secs() == 0 {
            (self.calls.0, self.calls.1 + 1)
        } else {
            (now, 1)
        };
        if self.calls.1 > MOST_CALLS {
            let cause =
                format!("at {now} the strategy has been called a million times within a second");
            return Err(InputError::in_file(self.name, cause).into());
        }
        self.desk.now = now;
        self.call_strategy(now);
        for command in std::mem::take(&mut self.desk.commands) {
            let arrival = self.delayed(now, self.settings.latency.order_delay);
            self.wire.send(arrival, command);
        }
        Ok(None)
    }

    fn call_strategy(&mut self, now: Time) {
        let Self { desk, strategy, arrived, .. } = self;
        let mut has_news = false;
        while let Some(value) = self.signals.receive(now) {
            (desk.signal, has_news) = (Some(value), true);
        }
        while let Some(update) = self.feed.receive(now) {
            has_news = true;
            match update {
                Update::View(view) => desk.view = view,
                Update::Event(ref event, true) => {
                    desk.orders.apply(event);
                    let signed = |fill: Fill| {
                        i128::from(fill.quantity.0) * if fill.side == Side::Buy { 1 } else { -1 }
                    };
                    desk.position += fills(event, desk.participant).map(signed).sum::<i128>();
                    arrived.push(update);
                }
                _ => arrived.push(update),
            }
        }
        for update in arrived.drain(..) {
            match update {
                Update::Event(ref event @ EventKind::Traded(trade), _) => {
                    fills(event, desk.participant).for_each(|fill| strategy.on_fill(desk, fill));
                    strategy.on_trade(desk, trade.price, trade.quantity, trade.aggressor);
                }
                Update::Event(EventKind::PhaseChanged(phase), _) => strategy.on_phase(desk, phase),
                Update::Event(EventKind::Rejected { id: Some(id), reason }, _) => {
                    strategy.on_rejection(desk, id, &format!("{}: {reason}", reason.rule()));
                }
                Update::Refusal(id) => {
                    strategy.on_rejection(desk, id, "it could break the position limit")
                }
                _ => {}
            }
        }
        if desk.timers.peek().is_some_and(|Reverse(time)| *time <= now) {
            desk.timers.pop();
            strategy.on_timer(desk);
        }
        if has_news {
            strategy.on_update(desk);
        }
    }

    /// The order that would let the position pass its limit, if all open orders on its side filled.
    /// This is judged on arrival, so fills that the desk has yet to hear of count.
    fn breaks_limit(&self, command: &Command, position: i128) -> Option<OrderId> {
        let limit = i128::from(self.settings.position_limit?.0);
        let breaks = |(id, side, quantity): &(OrderId, Side, Quantity)| {
            let others = self
                .orders
                .orders()
                .map(|live| &live.order)
                .filter(|it| it.side == *side && it.id != *id);
            let open: i128 =
                others.map(|it| it.quantity).chain([*quantity]).map(|it| i128::from(it.0)).sum();
            open + if *side == Side::Buy { position } else { -position } > limit
        };
        let quote_side = |side: Side, size: Quantity| {
            (OrderId::of_quote(self.desk.participant, side), side, size)
        };
        let wanted = match command {
            Command::Enter(order) => vec![(order.id, order.side, order.quantity)],
            Command::Amend(it) => vec![(it.id, self.orders.order(it.id)?.order.side, it.quantity)],
            Command::Quote(quote) => {
                vec![quote_side(Side::Buy, quote.bid.0), quote_side(Side::Sell, quote.ask.0)]
            }
            _ => return None,
        };
        wanted.into_iter().find(breaks).map(|(id, ..)| id)
    }
}

fn fills(event: &EventKind, who: Participant) -> impl Iterator<Item = Fill> + use<> {
    let trade = if let EventKind::Traded(trade) = event { Some(*trade) } else { None };
    Side::BOTH.into_iter().filter_map(move |side| {
        let trade = trade.filter(|trade| trade.party(side).participant == who)?;
        Some(Fill { id: trade.party(side).id, side, price: trade.price, quantity: trade.quantity })
    })
}
