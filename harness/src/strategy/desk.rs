//! What a strategy knows, and what it can do.

use super::view::{Score, View};
use crate::base::to_price;
use crate::score::Duties;
use parkett_engine::{
    Amendment, Command, Conditions, Indication, Instrument, Limit, LiveOrder, Order, OrderId,
    Participant, Phase, Price, Quantity, Quote, Replica, Side, Time, TimeOfDay, Window,
};
use parkett_scenarios::{Names, Setup};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::time::Duration;

/// A sponsor's place of work in one instrument. All that it shows is as old as the feed delay.
#[derive(Clone, Debug)]
pub struct Desk {
    /// The large parts are boxed, since a desk is moved twice in each call of a Python strategy.
    instrument: Box<Instrument>,
    /// Those of the present day.
    pub(crate) hours: Window,
    /// Its place among the scenario's sponsors.
    pub(crate) sponsor: usize,
    pub(crate) participant: Participant,
    pub(crate) now: Time,
    pub(crate) view: Box<View>,
    pub(crate) signal: Option<f64>,
    pub(crate) news: f64,
    pub(crate) position: i128,
    pub(crate) orders: Box<Replica>,
    entered: u64,
    pub(crate) commands: Vec<Command>,
    pub(crate) timers: BinaryHeap<Reverse<Time>>,
}

impl Desk {
    pub(crate) fn new(setup: &Setup, sponsor: usize, participant: Participant, view: View) -> Self {
        let listing = &setup.listings[setup.sponsors[sponsor].listing];
        Self {
            instrument: Box::new(listing.instrument.clone()),
            hours: setup.rules.hours_on(setup.first_day()),
            sponsor,
            participant,
            now: setup.start.at(TimeOfDay::MIDNIGHT),
            view: Box::new(view),
            signal: None,
            news: 1.0,
            position: 0,
            orders: Box::default(),
            entered: 0,
            commands: Vec::new(),
            timers: BinaryHeap::new(),
        }
    }

    /// The time at the desk.
    pub fn now(&self) -> Time {
        self.now
    }

    /// The instrument's ticks, lot and corridors.
    pub fn instrument(&self) -> &Instrument {
        &self.instrument
    }

    /// From the start of today's opening call to the earliest end of its closing call.
    pub fn hours(&self) -> Window {
        self.hours
    }

    /// The venue's phase.
    pub fn phase(&self) -> Phase {
        self.view.phase
    }

    /// Whether the phase takes quotes.
    pub fn can_quote(&self) -> bool {
        self.phase().is_call() || matches!(self.phase(), Phase::PreTrading | Phase::Continuous)
    }

    /// The last traded price.
    pub fn last_price(&self) -> Price {
        self.view.last_price
    }

    /// Up to five visible levels, best first, without the desk's own orders. There are none before
    /// the opening and after the close (D2), nor in a call unless the rules have open auctions (A1).
    pub fn depth(&self, side: Side) -> &[(Price, Quantity)] {
        self.view.depth[side as usize].as_slice()
    }

    /// The best visible limit of the others. A closed call shows it only while nothing crosses and
    /// the desk's own limit is behind it.
    pub fn best(&self, side: Side) -> Option<Price> {
        self.depth(side).first().map(|(price, _)| *price).or(self.view.best_limits[side as usize])
    }

    /// What a call shows.
    pub fn indication(&self) -> Option<Indication> {
        self.view.indication
    }

    /// What public news has done to the value since the run began, as a factor: at 1.02 it has
    /// added 2 %. It stays at 1 where the market is not simulated.
    pub fn news(&self) -> f64 {
        self.news
    }

    /// The last signal of the public estimate, if the scenario gives the sponsor one.
    pub fn signal(&self) -> Option<f64> {
        self.signal
    }

    /// How large and how narrow a valid quote is now.
    pub fn duties(&self) -> Duties {
        self.view.duties
    }

    /// How the sponsor stands this month.
    pub fn score(&self) -> Score {
        self.view.score
    }

    /// Shares bought less shares sold.
    pub fn position(&self) -> i128 {
        self.position
    }

    /// Its live orders, quote sides included.
    pub fn orders(&self) -> impl Iterator<Item = &LiveOrder> {
        self.orders.orders()
    }

    /// The highest tick at or below `price`.
    pub fn round_down(&self, price: f64) -> Price {
        self.instrument.ticks.round_down(to_price(price))
    }

    /// The lowest tick at or above `price`.
    pub fn round_up(&self, price: f64) -> Price {
        self.instrument.ticks.round_up(to_price(price))
    }

    /// Enters or replaces the quote. Each side is a size and a limit.
    pub fn quote(&mut self, bid: (Quantity, Price), ask: (Quantity, Price)) {
        self.commands.push(Command::Quote(Quote::new(self.participant, bid, ask)));
    }

    /// Deletes the quote.
    pub fn pull(&mut self) {
        self.commands.push(Command::Pull(self.participant));
    }

    /// Enters an order with the liquidity provision flag.
    pub fn enter(
        &mut self,
        side: Side,
        quantity: Quantity,
        limit: Limit,
        conditions: Conditions,
    ) -> OrderId {
        self.entered += 1;
        let id = Names::strategys_order(self.sponsor, self.entered);
        let mut order = Order::new(id, self.participant, side, quantity, limit);
        (order.conditions, order.liquidity_provision) = (conditions, true);
        self.commands.push(Command::Enter(order));
        id
    }

    /// Gives an order a new open quantity and limit.
    pub fn amend(&mut self, id: OrderId, quantity: Quantity, limit: Limit) {
        self.commands.push(Command::Amend(Amendment::new(id, self.participant, quantity, limit)));
    }

    /// Deletes an order.
    pub fn cancel(&mut self, id: OrderId) {
        self.commands.push(Command::Cancel { participant: self.participant, id });
    }

    /// Has [`on_timer`](super::Strategy::on_timer) called once, after `delay`.
    pub fn wake_after(&mut self, delay: Duration) {
        self.timers.push(Reverse(self.now + delay));
    }
}
