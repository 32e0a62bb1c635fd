//! What a strategy knows, and what it can do.

use super::limits::Stake;
use super::view::{Score, View};
use crate::base::to_price;
use crate::score::Duties;
use parkett_engine::{
    Amendment, Command, Conditions, Indication, Instrument, Limit, LiveOrder, Money, Order,
    OrderId, Participant, Phase, Price, Quantity, Quote, Replica, Side, Time, TimeOfDay, Window,
};
use parkett_scenarios::{DeskSettings, IssuerRequirements, Names, Post, Setup};
use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;
use std::time::Duration;

/// A place of work in one instrument. All that it shows is as old as the feed delay.
#[derive(Clone, Debug)]
pub struct Desk {
    /// Boxed, since a desk is moved twice in each call of a Python strategy.
    pub(crate) top: Box<Top>,
}

#[derive(Clone, Debug)]
pub(crate) struct Top {
    pub symbol: Arc<str>,
    instrument: Instrument,
    /// Its place among the scenario's posts.
    pub place: usize,
    pub participant: Participant,
    has_duties: bool,
    issuer_requirements: Option<IssuerRequirements>,
    feed_delay: Duration,
    /// Those of the present day.
    pub hours: Window,
    pub now: Time,
    pub view: Box<View>,
    pub signal: Option<f64>,
    pub news: f64,
    pub position: i128,
    pub orders: Replica,
    pub ahead: BTreeMap<OrderId, Quantity>,
    /// How far its position may go on each side: by its own limit, and by those that it shares.
    position_limit: Option<i128>,
    pub furthest: [Option<i128>; 2],
    entered: u64,
    /// The last `unsent` of them have yet to be put on the wire, and likewise the timers.
    pub in_flight: VecDeque<Command>,
    pub unsent: usize,
    pub timers: Vec<Time>,
}

impl Desk {
    pub(crate) fn new(
        setup: &Setup,
        post: &Post<'_>,
        settings: &DeskSettings,
        participant: Participant,
        view: View,
    ) -> Self {
        let listing = &setup.listings[post.listing];
        let (orders, ahead, in_flight, timers) = Default::default();
        let top = Top {
            symbol: listing.symbol.as_str().into(),
            instrument: listing.instrument.clone(),
            place: post.place,
            participant,
            has_duties: post.has_duties,
            issuer_requirements: listing.issuer_requirements,
            feed_delay: settings.latency.feed_delay,
            hours: setup.rules_of(post.listing).hours_on(setup.first_day()),
            now: setup.start.at(TimeOfDay::MIDNIGHT),
            view: Box::new(view),
            signal: None,
            news: 1.0,
            position: 0,
            orders,
            ahead,
            position_limit: settings.position_limit.map(|it| it.0.into()),
            furthest: [None; 2],
            entered: 0,
            in_flight,
            unsent: 0,
            timers,
        };
        Self { top: Box::new(top) }
    }

    pub(crate) fn stake(&self) -> Stake {
        let open = Side::BOTH.map(|side| self.open(side)).map(|(orders, quote)| orders + quote);
        Stake::new(self.position(), open, self.last_price(), self.instrument())
    }

    /// The exchange's, or the issuer's where those are stricter (S19).
    #[inline]
    pub(crate) fn strictest_duties(&self) -> Duties {
        self.duties().with_issuers(self.top.issuer_requirements, self.last_price())
    }

    /// The id of the order that stands for a quote with one side.
    pub(crate) fn lone_side(&self) -> OrderId {
        Names::strategys_order(self.top.place, 0)
    }

    #[inline]
    pub(crate) fn has_post(&self) -> bool {
        self.top.unsent > 0 || !self.top.timers.is_empty()
    }

    fn send(&mut self, command: Command) {
        self.top.in_flight.push_back(command);
        self.top.unsent += 1;
    }

    /// The instrument's symbol.
    pub fn symbol(&self) -> &str {
        &self.top.symbol
    }

    /// The time at the desk.
    pub fn now(&self) -> Time {
        self.top.now
    }

    /// The instrument's ticks, lot and corridors.
    pub fn instrument(&self) -> &Instrument {
        &self.top.instrument
    }

    /// From the start of today's opening call to the earliest end of its closing call.
    pub fn hours(&self) -> Window {
        self.top.hours
    }

    /// The venue's phase.
    pub fn phase(&self) -> Phase {
        self.top.view.state.phase
    }

    /// Whether the phase takes quotes.
    #[inline]
    pub fn can_quote(&self) -> bool {
        self.phase().is_call() || matches!(self.phase(), Phase::PreTrading | Phase::Continuous)
    }

    /// The last traded price.
    pub fn last_price(&self) -> Price {
        self.top.view.state.last_price
    }

    /// The visible levels, best first and as many as the key `levels` says, without the desk's own orders. There are none before
    /// the opening and after the close (D2), nor in a call unless the rules have open auctions (A1).
    #[inline]
    pub fn depth(&self, side: Side) -> &[(Price, Quantity)] {
        self.top.view.depth[side as usize].as_slice()
    }

    /// The best visible limit of the others. A closed call shows it only while nothing crosses and
    /// the desk's own limit is behind it. In Stuttgart it is the QLP's indication.
    #[inline]
    pub fn best(&self, side: Side) -> Option<Price> {
        self.depth(side)
            .first()
            .map(|(price, _)| *price)
            .or(self.top.view.state.best_limits[side as usize])
    }

    /// What a call shows.
    pub fn indication(&self) -> Option<Indication> {
        self.top.view.state.indication
    }

    /// What public news has done to the value since the run began, as a factor: at 1.02 it has
    /// added 2 %. It stays at 1 where the market is not simulated.
    pub fn news(&self) -> f64 {
        self.top.news
    }

    /// The last signal of the public estimate, if the scenario gives the desk one.
    pub fn signal(&self) -> Option<f64> {
        self.top.signal
    }

    /// How large and how narrow a valid quote is now. Without duties that is no size, and 100 %.
    pub fn duties(&self) -> Duties {
        self.top.view.state.duties
    }

    /// How the sponsor stands this month. Its clocks run on while nothing happens.
    #[inline(always)]
    pub fn score(&self) -> Score {
        self.top.view.score(self.top.now, self.top.feed_delay)
    }

    /// Shares bought less shares sold.
    pub fn position(&self) -> i128 {
        self.top.position
    }

    /// The position's value at the last price. It is below zero if the position is short.
    pub fn exposure(&self) -> Money {
        let units = self.position() * i128::from(self.last_price().units());
        self.instrument().in_money(Money::from_units(units))
    }

    /// Cash, plus the position at the last price, before any costs. It starts anew after the warm-up.
    pub fn profit(&self) -> Money {
        self.top.view.state.profit
    }

    /// Whether today is a day of the warm-up, which is not scored.
    pub fn is_warm_up(&self) -> bool {
        self.top.view.state.is_warm_up
    }

    /// How many shares its limits leave for a further order. None if it has no limit.
    pub fn room(&self, side: Side) -> Option<Quantity> {
        self.room_beside(side, |orders, quote| orders + quote)
    }

    /// The same for a side of a new quote, which replaces the one that stands.
    #[inline]
    pub fn quote_room(&self, side: Side) -> Option<Quantity> {
        self.room_beside(side, |orders, _| orders)
    }

    #[inline]
    fn room_beside(&self, side: Side, taken: fn(i128, i128) -> i128) -> Option<Quantity> {
        let top = &*self.top;
        let furthest = match (top.position_limit, top.furthest[side as usize]) {
            (Some(own), Some(shared)) => own.min(shared),
            (own, shared) => own.or(shared)?,
        };
        let (orders, quote) = self.open(side);
        let room = furthest
            - taken(orders, quote)
            - if side == Side::Buy { top.position } else { -top.position };
        let lot = top.instrument.lot.0;
        Some(Quantity(room.clamp(0, Quantity::MAX.0.into()) as u64 / lot * lot))
    }

    /// The most that its orders and its quote may have open on a side, with what is in flight.
    fn open(&self, side: Side) -> (i128, i128) {
        let (mut orders, mut quote) = (0, 0);
        let shares = |it: Quantity| i128::from(it.0);
        for it in self.orders().map(|live| &live.order).filter(|it| it.side == side) {
            let is_quote = it.id.as_quote().is_some() || it.id == self.lone_side();
            *(if is_quote { &mut quote } else { &mut orders }) += shares(it.quantity);
        }
        for command in self.in_flight() {
            match command {
                Command::Enter(it) if it.side == side => orders += shares(it.quantity),
                Command::Quote(it) => quote = quote.max(shares([it.bid, it.ask][side as usize].0)),
                Command::Amend(it) => {
                    let old = self.top.orders.order(it.id).filter(|old| old.order.side == side);
                    orders += old
                        .map_or(0, |old| (shares(it.quantity) - shares(old.order.quantity)).max(0));
                }
                _ => {}
            }
        }
        (orders, quote)
    }

    /// The visible quantity ahead of one of its orders at that order's limit, its own included. There
    /// is one only in continuous trading, for an order that rests in the book with a limit.
    pub fn queue_ahead(&self, id: OrderId) -> Option<Quantity> {
        self.top.ahead.get(&id).copied()
    }

    /// The commands that it has sent and has no answer to yet, oldest first.
    pub fn in_flight(&self) -> impl Iterator<Item = &Command> {
        self.top.in_flight.iter()
    }

    /// Its live orders, quote sides included.
    pub fn orders(&self) -> impl Iterator<Item = &LiveOrder> {
        self.top.orders.orders()
    }

    /// The highest tick at or below `price`.
    #[inline]
    pub fn round_down(&self, price: f64) -> Price {
        self.top.instrument.ticks.round_down(to_price(price))
    }

    /// The lowest tick at or above `price`.
    #[inline]
    pub fn round_up(&self, price: f64) -> Price {
        self.top.instrument.ticks.round_up(to_price(price))
    }

    /// Enters or replaces the quote. Each side is a size and a limit. A side without size is left out,
    /// and the other then stands as an order, since the exchange's quotes have two sides (O8).
    pub fn quote(&mut self, bid: (Quantity, Price), ask: (Quantity, Price)) {
        self.send(Command::Quote(Quote::new(self.top.participant, bid, ask)));
    }

    /// Deletes the quote.
    pub fn pull(&mut self) {
        self.send(Command::Pull(self.top.participant));
    }

    /// Enters a day order. At a desk with duties it has the liquidity provision flag.
    pub fn enter(
        &mut self,
        side: Side,
        quantity: Quantity,
        limit: Limit,
        conditions: Conditions,
    ) -> OrderId {
        self.enter_with(side, quantity, limit, |order| order.conditions = conditions)
    }

    /// Enters an order of any type, once `change` has set its conditions, terms and flags.
    ///
    /// ```
    /// # use parkett::engine::{Limit, Quantity, Side};
    /// # fn iceberg(desk: &mut parkett::strategy::Desk, limit: Limit) {
    /// desk.enter_with(Side::Buy, Quantity(5000), limit, |order| {
    ///     order.set_terms(|terms| terms.peak = Some(Quantity(500)));
    /// });
    /// # }
    /// ```
    pub fn enter_with(
        &mut self,
        side: Side,
        quantity: Quantity,
        limit: Limit,
        change: impl FnOnce(&mut Order),
    ) -> OrderId {
        self.top.entered += 1;
        let (id, participant) =
            (Names::strategys_order(self.top.place, self.top.entered), self.top.participant);
        let mut order = Order::new(id, participant, side, quantity, limit);
        order.liquidity_provision = self.top.has_duties;
        change(&mut order);
        (order.id, order.participant) = (id, participant);
        self.send(Command::Enter(order));
        id
    }

    /// Gives an order a new open quantity and limit.
    pub fn amend(&mut self, id: OrderId, quantity: Quantity, limit: Limit) {
        self.amend_with(id, quantity, limit, |_| {});
    }

    /// The same, where `change` may set a new peak or stop too.
    pub fn amend_with(
        &mut self,
        id: OrderId,
        quantity: Quantity,
        limit: Limit,
        change: impl FnOnce(&mut Amendment),
    ) {
        let mut amendment = Amendment::new(id, self.top.participant, quantity, limit);
        change(&mut amendment);
        amendment.participant = self.top.participant;
        self.send(Command::Amend(amendment));
    }

    /// Deletes an order.
    pub fn cancel(&mut self, id: OrderId) {
        self.send(Command::Cancel { participant: self.top.participant, id });
    }

    /// Has [`on_timer`](super::Strategy::on_timer) called once, after `delay`.
    pub fn wake_after(&mut self, delay: Duration) {
        self.top.timers.push(self.top.now + delay);
    }
}
