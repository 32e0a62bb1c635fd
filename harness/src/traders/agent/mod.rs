//! Runs a strategy at a distance from the venue: its feed, its wire and its gateway.

mod feed;
mod gateway;
mod line;
mod mind;
mod office;
mod queues;

pub(crate) use mind::Mind;
pub(crate) use office::Office;

use super::built_in::BuiltIn;
use super::trader::{News, Tidings, Trader, Turn};
use crate::base::{Result, Stream, fraction};
use crate::strategy::Desk;
use feed::{Feed, Notice};
use gateway::{Breach, Gateway};
use line::Line;
use mind::{Arrivals, Single, fills};
use parkett_engine::{Command, EventKind, Side, Time};
use parkett_scenarios::{DeskSettings, InputError, Post, Setup};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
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
    /// Its firm's place in the office, and its desk's in the firm.
    firm: usize,
    desk: usize,
    name: String,
    symbol: String,
    settings: DeskSettings,
    /// A sponsor's, which quotes unless the user gives a strategy.
    built_in: Option<BuiltIn>,
    jitter: Jitter,
    noise: Stream,
    feed: Feed,
    signals: Line<Option<f64>>,
    /// The public estimate behind the last of them.
    signalled: f64,
    /// The public news under way, and the last that was sent.
    news: (Line<f64>, f64),
    wire: Line<Command>,
    /// Whether the venue has got what goes before the wire's next command, and that command itself.
    is_prepared: bool,
    awaits_answer: bool,
    timers: BinaryHeap<Reverse<Time>>,
    /// What has arrived at one instant, and has a call of its own.
    arrived: Vec<Notice>,
    /// The start of a second, and the calls since.
    calls: (Time, u32),
}

#[inline(always)]
fn earlier(a: Option<Time>, b: Option<Time>) -> Option<Time> {
    match (a, b) {
        (Some(a), Some(b)) => Some(a.min(b)),
        (None, other) | (other, None) => other,
    }
}

impl Agent {
    /// One for each of an instrument's desks, in the order of its posts.
    pub fn all(setup: &Setup, listing: usize, office: &Office) -> Vec<Self> {
        let mut seats = Vec::new();
        for (place, firm) in office.firms.iter().enumerate() {
            let own = firm.seats.iter().enumerate().filter(|(_, seat)| seat.0 == listing);
            seats.extend(own.map(|(desk, seat)| (seat.1, place, desk)));
        }
        seats.sort_unstable();
        let posts = setup.posts().filter(|post| post.listing == listing && post.desk.is_some());
        let agent = |(post, (_, firm, desk))| Self::new(setup, post, (firm, desk), office);
        posts.zip(seats).filter_map(agent).collect()
    }

    fn new(
        setup: &Setup,
        post: Post<'_>,
        (firm, desk): (usize, usize),
        office: &Office,
    ) -> Option<Self> {
        let (name, symbol, settings) =
            (post.participant, &setup.listings[post.listing].symbol, post.desk?);
        let stream = |what: &str| Stream::new(setup.seed, symbol, &format!("{what} of {name}"));
        let own = &office.firms[firm].desks.0[desk];
        Some(Self {
            firm,
            desk,
            name: name.into(),
            symbol: symbol.clone(),
            settings: settings.clone(),
            built_in: post.quoting.map(BuiltIn::new),
            jitter: Jitter { stream: stream("jitter"), most: settings.latency.jitter },
            noise: stream("signal"),
            feed: Feed::new(own, post.place_in_listing),
            signals: Line::new(),
            signalled: 0.0,
            news: (Line::new(), own.news()),
            wire: Line::new(),
            is_prepared: false,
            awaits_answer: false,
            timers: BinaryHeap::new(),
            arrived: Vec::new(),
            calls: (own.now(), 0),
        })
    }

    /// Hands over the command that has reached the venue, or what must go before it.
    #[inline(never)]
    fn hand_over(&mut self, turn: &Turn<'_, '_>) -> Option<Command> {
        let (now, firm) = (turn.now, &turn.office.firms[self.firm]);
        let (command, desk) = (self.wire.peek(now)?, &firm.desks.0[self.desk]);
        let gateway = Gateway {
            participant: desk.top.participant,
            lone: desk.lone_side(),
            orders: &self.feed.orders.book,
        };
        if !std::mem::take(&mut self.is_prepared) {
            let (listing, post) = firm.seats[self.desk];
            let position = turn.ledgers[listing].post(post).0.account.position;
            let (own, shared) =
                (self.settings.position_limit, firm.furthest(self.desk, turn.ledgers));
            let breach = |limit, id: Option<_>| id.map(|id| Breach { id, limit });
            let breach = breach(
                "position",
                gateway.oversized(command, position, |_| own.map(|it| it.0.into())),
            )
            .or_else(|| {
                breach(
                    "exposure",
                    gateway.oversized(command, position, |side| shared[side as usize]),
                )
            });
            if let Some(breach) = breach {
                self.wire.receive(now);
                let arrival = self.jitter.arrival(now, self.settings.latency.feed_delay);
                self.feed.notify(arrival, Notice::Refusal(breach));
                self.feed.notify(arrival, Notice::Answer);
                return None;
            }
            if let Some(first) = gateway.preparation(command) {
                self.is_prepared = true;
                return Some(first);
            }
        }
        self.awaits_answer = true;
        self.wire.receive(now).map(|command| gateway.translated(command))
    }

    /// Puts what has arrived on the desk, and returns whether any of it is news.
    fn receive(&mut self, now: Time, desk: &mut Desk) -> bool {
        let top = &mut *desk.top;
        let mut has_news = self.signals.receive_latest(now, &mut top.signal);
        has_news |= self.news.0.receive_latest(now, &mut top.news);
        has_news |= self.feed.receive_view(now, &mut top.view);
        self.arrived.clear();
        while let Some(notice) = self.feed.notices.receive(now) {
            has_news |= !matches!(notice, Notice::Answer);
            match notice {
                Notice::Event(ref event, true) => top.orders.apply(event),
                Notice::Ahead(id, Some(ahead)) => _ = top.ahead.insert(id, ahead),
                Notice::Ahead(id, None) => _ = top.ahead.remove(&id),
                Notice::Answer => _ = top.in_flight.pop_front(),
                _ => {}
            }
            if let Notice::Event(ref event @ EventKind::Traded(_), true) = notice {
                for fill in fills(event, top.participant) {
                    let shares = i128::from(fill.quantity.0);
                    top.position += if fill.side == Side::Buy { shares } else { -shares };
                }
            }
            if Arrivals::has_call_for(&notice) {
                self.arrived.push(notice);
            }
        }
        has_news
    }

    fn call_strategy(&mut self, turn: &mut Turn<'_, '_>) {
        let (now, Office { firms, woken }) = (turn.now, &mut *turn.office);
        let firm = &mut firms[self.firm];
        firm.set_clock(self.desk, now);
        let has_news = self.receive(now, &mut firm.desks.0[self.desk]);
        firm.share_out_limits();
        let has_timer = self.timers.peek().is_some_and(|Reverse(time)| *time <= now)
            && self.timers.pop().is_some();
        let participant = firm.desks.0[self.desk].top.participant;
        let arrivals = Arrivals {
            symbol: &self.symbol,
            participant,
            notices: &self.arrived,
            has_timer,
            has_news,
        };
        let Some(Some(mind)) = turn.strategies.get_mut(self.firm) else {
            if let Some(built_in) = &mut self.built_in {
                arrivals.tell(&mut Single(built_in, self.desk), &mut firm.desks);
            }
            return;
        };
        self.feed.queues.get_or_insert_default();
        match mind {
            Mind::Each(all) => {
                arrivals.tell(&mut Single(&mut *all[self.desk], self.desk), &mut firm.desks)
            }
            Mind::Whole(portfolio) => {
                (0..firm.seats.len()).for_each(|desk| firm.set_clock(desk, now));
                arrivals.tell(&mut **portfolio, &mut firm.desks);
                let others = firm
                    .desks
                    .iter()
                    .zip(&firm.seats)
                    .enumerate()
                    .filter(|(place, _)| *place != self.desk);
                woken.extend(
                    others.filter(|(_, (desk, _))| desk.has_post()).map(|(_, (_, seat))| seat.0),
                );
            }
        }
    }
}

impl Trader for Agent {
    fn next_time(&self) -> Option<Time> {
        let timer = self.timers.peek().map(|Reverse(time)| *time);
        let tidings = earlier(self.signals.next_time(), self.news.0.next_time());
        earlier(
            earlier(self.next_time_after_close(), timer),
            earlier(self.wire.next_time(), tidings),
        )
    }

    /// The desk still hears how the run ended.
    fn next_time_after_close(&self) -> Option<Time> {
        earlier(self.feed.views.next_time(), self.feed.notices.next_time())
    }

    /// Sends the desk what it may know.
    fn see(&mut self, news: &News<'_>) {
        let is_answer = news.is_own_doing && std::mem::take(&mut self.awaits_answer);
        if is_answer || !news.events.is_empty() {
            let arrival = || self.jitter.arrival(news.now, self.settings.latency.feed_delay);
            self.feed.report(news, is_answer, arrival);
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
        let now = turn.now;
        if turn.is_open && self.wire.peek(now).is_some() {
            return Ok(self.hand_over(turn));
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
        self.call_strategy(turn);
        self.collect(now, turn.office);
        Ok(None)
    }

    #[inline(always)]
    fn collect(&mut self, now: Time, office: &mut Office) {
        let desk = &mut office.firms[self.firm].desks.0[self.desk];
        if desk.has_post() {
            let top = &mut *desk.top;
            self.timers.extend(top.timers.drain(..).map(|time| Reverse(time.max(now))));
            let sent = top.in_flight.len().saturating_sub(std::mem::take(&mut top.unsent));
            for command in top.in_flight.range(sent..) {
                self.wire.send(
                    self.jitter.arrival(now, self.settings.latency.order_delay),
                    command.clone(),
                );
            }
        }
    }

    fn follows_depth(&self) -> bool {
        true
    }
}
