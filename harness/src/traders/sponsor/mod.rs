//! Runs a strategy at a distance from the venue: its feed, its wire and its position limit.

mod feed;
mod line;

use super::built_in::BuiltIn;
use super::trader::{News, Strategies, Tidings, Trader, Turn};
use crate::base::{Result, Stream, fraction};
use crate::score::Scorer;
use crate::strategy::{Desk, Fill, Sight, Strategy, View};
use feed::{Feed, Notice};
use line::Line;
use parkett_engine::{
    Command, EventKind, OrderId, Participant, Quantity, Replica, Rules, Side, Time, TimeOfDay,
    Venue,
};
use parkett_scenarios::{InputError, Names, Quoting, Setup, Sponsor};
use std::cmp::Reverse;
use std::time::Duration;

/// A strategy that is called more often in one simulated second has run away.
const MOST_CALLS: u32 = 1_000_000;

/// What chance adds to each delay.
#[derive(Clone)]
struct Jitter {
    stream: Stream,
    most: Duration,
}

impl Jitter {
    fn arrival(&mut self, now: Time, delay: Duration) -> Time {
        now + delay + self.stream.up_to(self.most)
    }
}

#[derive(Clone)]
pub(super) struct Agent {
    /// Its place among the instrument's scorers.
    scorer: usize,
    name: String,
    settings: Quoting,
    rules: Rules,
    next_midnight: Time,
    /// It quotes unless the user gives a strategy.
    built_in: BuiltIn,
    desk: Desk,
    jitter: Jitter,
    noise: Stream,
    feed: Feed,
    signals: Line<Option<f64>>,
    /// The public estimate behind the last of them.
    signalled: f64,
    /// The public news under way, and the last that was sent.
    news: (Line<f64>, f64),
    wire: Line<Command>,
    /// What has arrived at one instant.
    arrived: Vec<Notice>,
    /// The start of a second, and the calls since.
    calls: (Time, u32),
}

impl Agent {
    /// One for each of an instrument's sponsors whose quotes come from a strategy.
    pub fn all(
        setup: &Setup,
        listing: usize,
        venue: &Venue,
        scorers: &[Scorer],
        names: &mut Names,
    ) -> Vec<Self> {
        let sponsors = setup.sponsors.iter().enumerate().filter(|(_, it)| it.listing == listing);
        let agent = |(scorer, (place, sponsor)): (usize, (usize, &Sponsor))| {
            let (name, settings) = (&sponsor.participant, sponsor.quoting.as_ref()?);
            let symbol = &setup.listings[listing].symbol;
            let stream = |what: &str| Stream::new(setup.seed, symbol, &format!("{what} of {name}"));
            let view = View::new(Sight::of(venue), &Replica::default(), &scorers[scorer]);
            let desk = Desk::new(setup, place, names.participant(name), view);
            Some(Self {
                scorer,
                name: name.clone(),
                settings: settings.clone(),
                rules: setup.rules.clone(),
                next_midnight: desk.now,
                built_in: BuiltIn::new(settings),
                jitter: Jitter { stream: stream("jitter"), most: settings.latency.jitter },
                noise: stream("signal"),
                feed: Feed::new(desk.participant, view, desk.now),
                signals: Line::new(),
                signalled: 0.0,
                news: (Line::new(), desk.news),
                wire: Line::new(),
                arrived: Vec::new(),
                calls: (desk.now, 0),
                desk,
            })
        };
        sponsors.enumerate().filter_map(agent).collect()
    }

    fn call_strategy(&mut self, now: Time, strategies: &mut Strategies<'_>) {
        let Self { desk, built_in, arrived, .. } = self;
        let strategy: &mut dyn Strategy = match strategies.get_mut(desk.sponsor) {
            Some(Some(own)) => &mut **own,
            _ => built_in,
        };
        let mut has_news = self.signals.receive_latest(now, &mut desk.signal);
        has_news |= self.news.0.receive_latest(now, &mut desk.news);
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

impl Trader for Agent {
    fn next_time(&self) -> Option<Time> {
        let earlier =
            |a: Option<Time>, b: Option<Time>| a.zip(b).map(|(a, b)| a.min(b)).or(a).or(b);
        let timer = self.desk.timers.peek().map(|Reverse(time)| *time);
        let feed = earlier(self.feed.views.next_time(), self.feed.notices.next_time());
        let tidings = earlier(self.signals.next_time(), self.news.0.next_time());
        earlier(earlier(feed, timer), earlier(self.wire.next_time(), tidings))
    }

    /// Sends the desk what it may know.
    fn see(&mut self, &News { events, is_own_doing, spot, venue, scorers }: &News<'_>) {
        let state = (Sight::of(venue), &scorers[self.scorer]);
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

    fn hear(&mut self, now: Time, Tidings { public, news, .. }: Tidings) {
        if std::mem::replace(&mut self.news.1, news) != news {
            self.news.0.send(self.jitter.arrival(now, self.settings.latency.feed_delay), news);
        }
        // A signal at each private move would give away that there was one.
        let has_moved = std::mem::replace(&mut self.signalled, public) != public;
        if let Some(signal) = self.settings.signal.filter(|_| has_moved) {
            let value = public * libm::exp(fraction(signal.noise) * self.noise.normal());
            let arrival = self.jitter.arrival(now, signal.delay);
            self.signals.send(arrival, Some(value));
        }
    }

    /// Hands over a command that has reached the venue, or else calls the strategy.
    fn act(&mut self, turn: &mut Turn<'_, '_>) -> Result<Option<Command>> {
        let (now, scorer) = (turn.now, &turn.scorers[self.scorer]);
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
            return Err(InputError::in_file(&self.name, cause).into());
        }
        if now >= self.next_midnight {
            self.next_midnight = now.date().plus_days(1).at(TimeOfDay::MIDNIGHT);
            self.desk.hours = self.rules.hours_on(now.date());
        }
        self.desk.now = now;
        self.call_strategy(now, turn.strategies);
        for command in self.desk.commands.drain(..) {
            self.wire.send(self.jitter.arrival(now, self.settings.latency.order_delay), command);
        }
        Ok(None)
    }

    fn follows_depth(&self) -> bool {
        true
    }
}

fn fills(event: &EventKind, who: Participant) -> impl Iterator<Item = Fill> + use<> {
    let trade = if let EventKind::Traded(trade) = event { Some(*trade) } else { None };
    Side::BOTH.into_iter().filter_map(move |side| {
        let trade = trade.filter(|trade| trade.party(side).participant == who)?;
        Some(Fill { id: trade.party(side).id, side, price: trade.price, quantity: trade.quantity })
    })
}
