//! Runs a strategy at a distance from the venue: its feed, its wire and its position limit.

use super::feed::{Feed, Notice, Spot};
use super::line::Line;
use super::view::View;
use super::{Desk, Fill, Strategy};
use crate::error::Result;
use crate::score::Scorer;
use crate::sim::Stream;
use crate::traders::fraction;
use parkett_engine::{
    Command, Event, EventKind, OrderId, Participant, Quantity, Replica, Side, Time, TimeOfDay,
    Venue,
};
use parkett_scenarios::{InputError, Quoting, Setup};
use std::cmp::Reverse;
use std::time::Duration;

/// A strategy that is called more often in one simulated second has run away.
const MOST_CALLS: u32 = 1_000_000;

/// What chance adds to each delay.
struct Jitter {
    stream: Stream,
    most: Duration,
}

impl Jitter {
    fn arrival(&mut self, now: Time, delay: Duration) -> Time {
        now + delay + self.stream.up_to(self.most)
    }
}

pub(crate) struct Agent<'a> {
    pub sponsor: usize,
    name: &'a str,
    settings: &'a Quoting,
    strategy: Box<dyn Strategy + 'a>,
    desk: Desk,
    jitter: Jitter,
    noise: Stream,
    feed: Feed,
    signals: Line<Option<f64>>,
    wire: Line<Command>,
    /// What has arrived at one instant.
    arrived: Vec<Notice>,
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
        let settings = setup.sponsors[sponsor].quoting.as_ref().expect("it has a strategy");
        let stream =
            |what: &str| Stream::new(setup.seed, &listing.symbol, &format!("{what} of {name}"));
        let (view, now) =
            (View::new(venue, &Replica::default(), scorer), setup.start.at(TimeOfDay::MIDNIGHT));
        let (instrument, hours) = (Box::new(listing.instrument.clone()), setup.rules.hours());
        let (signal, position, orders, entered, commands, timers) = Default::default();
        Self {
            sponsor,
            name,
            settings,
            strategy,
            desk: Desk {
                instrument,
                hours,
                sponsor,
                participant,
                now,
                view: Box::new(view),
                signal,
                position,
                orders,
                entered,
                commands,
                timers,
            },
            jitter: Jitter { stream: stream("jitter"), most: settings.latency.jitter },
            noise: stream("signal"),
            feed: Feed::new(participant, view, now),
            signals: Line::new(),
            wire: Line::new(),
            arrived: Vec::new(),
            calls: (now, 0),
        }
    }

    #[inline]
    pub fn next_time(&self) -> Option<Time> {
        let earlier =
            |a: Option<Time>, b: Option<Time>| a.zip(b).map(|(a, b)| a.min(b)).or(a).or(b);
        let timer = self.desk.timers.peek().map(|Reverse(time)| *time);
        let feed = earlier(self.feed.views.next_time(), self.feed.notices.next_time());
        earlier(earlier(feed, timer), earlier(self.wire.next_time(), self.signals.next_time()))
    }

    /// Sends the desk what it may know of `events`. `is_own_doing` says whether its command caused
    /// them, and `spot` where that command met the book.
    #[inline]
    pub fn observe(
        &mut self,
        events: &[Event],
        is_own_doing: bool,
        spot: Option<Spot>,
        state: (&Venue, &Scorer<'_>),
    ) {
        let Some(now) = events.last().map(|event| event.time) else { return };
        let arrival = || self.jitter.arrival(now, self.settings.latency.feed_delay);
        match spot {
            // With any further event, such as an indication, there is more to see.
            Some(spot)
                if events.len() == 1 && !is_own_doing && spot.owner != self.desk.participant =>
            {
                self.feed.report_order(spot, state, arrival);
            }
            _ => self.feed.report(events, is_own_doing, state, arrival),
        }
    }

    /// The fair value has moved.
    pub fn hear(&mut self, now: Time, fair_value: f64) {
        if let Some(signal) = self.settings.signal {
            let value = fair_value * libm::exp(fraction(signal.noise) * self.noise.normal());
            let arrival = self.jitter.arrival(now, signal.delay);
            self.signals.send(arrival, Some(value));
        }
    }

    /// Hands over a command that has reached the venue, or else calls the strategy.
    pub fn act(&mut self, now: Time, scorer: &Scorer<'_>) -> Result<Option<Command>> {
        if let Some(command) = self.wire.receive(now) {
            let Some(id) = self.breaks_limit(&command, scorer.position()) else {
                return Ok(Some(command));
            };
            let arrival = self.jitter.arrival(now, self.settings.latency.feed_delay);
            self.feed.notify(arrival, Notice::Refusal(id));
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
        for command in self.desk.commands.drain(..) {
            self.wire.send(self.jitter.arrival(now, self.settings.latency.order_delay), command);
        }
        Ok(None)
    }

    fn call_strategy(&mut self, now: Time) {
        let Self { desk, strategy, arrived, .. } = self;
        let mut has_news = self.signals.receive_latest(now, &mut desk.signal);
        has_news |= self.feed.views.receive_latest(now, &mut desk.view);
        while let Some(notice) = self.feed.notices.receive(now) {
            if let Notice::Event(event, true) = &notice {
                desk.orders.apply(event);
                let signed = |fill: Fill| {
                    i128::from(fill.quantity.0) * if fill.side == Side::Buy { 1 } else { -1 }
                };
                desk.position += fills(event, desk.participant).map(signed).sum::<i128>();
            }
            has_news = true;
            arrived.push(notice);
        }
        for notice in arrived.drain(..) {
            match notice {
                Notice::Event(ref event @ EventKind::Traded(trade), _) => {
                    fills(event, desk.participant).for_each(|fill| strategy.on_fill(desk, fill));
                    strategy.on_trade(desk, trade.price, trade.quantity, trade.aggressor);
                }
                Notice::Event(EventKind::PhaseChanged(phase), _) => strategy.on_phase(desk, phase),
                Notice::Event(EventKind::Rejected { id: Some(id), reason }, _) => {
                    strategy.on_rejection(desk, id, &format!("{}: {reason}", reason.rule()));
                }
                Notice::Refusal(id) => {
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
        let own = &self.feed.orders.book;
        let breaks = |(id, side, quantity): &(OrderId, Side, Quantity)| {
            let others =
                own.orders().map(|live| &live.order).filter(|it| it.side == *side && it.id != *id);
            let open: i128 =
                others.map(|it| it.quantity).chain([*quantity]).map(|it| i128::from(it.0)).sum();
            open + if *side == Side::Buy { position } else { -position } > limit
        };
        let quote_side = |side: Side, size: Quantity| {
            (OrderId::of_quote(self.desk.participant, side), side, size)
        };
        let wanted = match command {
            Command::Enter(order) => vec![(order.id, order.side, order.quantity)],
            Command::Amend(it) => vec![(it.id, own.order(it.id)?.order.side, it.quantity)],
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
