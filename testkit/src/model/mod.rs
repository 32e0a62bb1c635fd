//! The reference model: both venues' rules a second time, as naively as they can be written.
//!
//! All orders are in one vector, which is sorted whenever priority matters. An auction walks over
//! every tick. To learn what an order would do, the model copies itself and tries.

mod auction;
mod checks;
mod commands;
mod day;
mod frame_auction;
mod matching;
mod stuttgart;

pub(crate) use stuttgart::Qlp;

use crate::Case;
use parkett_engine::{
    CancelReason, Clearing, Command, Date, Event, EventKind, Indication, Order, OrderId, Phase,
    Price, Quantity, Rules, Side, Time, TimeOfDay, XetraRules,
};

#[derive(Clone)]
pub(crate) struct Model<'a> {
    case: &'a Case,
    pub events: Vec<Event>,
    /// A rule's id, for each time that it decided something.
    pub reached: Vec<&'static str>,
    now: Time,
    pub day: Date,
    steps_taken: usize,
    draws_today: u64,
    pub phase: Phase,
    suspended: bool,
    /// When the running call, balancing or Trade-at-Close ends.
    pub phase_end: Time,
    call: Call,
    pub stuttgart: Option<Qlp<'a>>,
    /// The last auction: its call, and its result with the surplus that is left.
    auction: Option<(Phase, Clearing)>,
    orders: Vec<Held>,
    sequence: u64,
    last_price: Price,
    last_auction_price: Price,
}

#[derive(Clone, Default)]
struct Call {
    indication: Option<Indication>,
    /// How many times it has been prolonged for its price, an interruption's own start included.
    interruptions: usize,
    extended: bool,
    waits_for_market_orders: bool,
    has_waited_for_market_orders: bool,
}

#[derive(Clone)]
struct Held {
    order: Order,
    shown: Quantity,
    time: u64,
    last_day: Date,
    in_book: bool,
    /// In units, since a trailing stop may lie below zero. With its own time.
    stop: Option<(i64, u64)>,
    triggered: bool,
}

impl<'a> Model<'a> {
    pub fn new(case: &'a Case) -> Self {
        let midnight = case.start.at(TimeOfDay::MIDNIGHT);
        Self {
            case,
            events: Vec::new(),
            reached: Vec::new(),
            now: midnight,
            day: case.rules.calendar().on_or_after(case.start),
            steps_taken: 0,
            draws_today: 0,
            phase: Phase::Closed,
            suspended: false,
            phase_end: midnight,
            call: Call::default(),
            stuttgart: if let Rules::Stuttgart(it) = &case.rules {
                Some(Qlp::new(it))
            } else {
                None
            },
            auction: None,
            orders: Vec::new(),
            sequence: 0,
            last_price: case.instrument.reference_price,
            last_auction_price: case.instrument.reference_price,
        }
    }

    pub fn run(case: &'a Case) -> Self {
        let mut model = Self::new(case);
        case.commands.iter().for_each(|(time, command)| model.apply(*time, command));
        model.advance(case.end());
        model
    }

    pub fn apply(&mut self, time: Time, command: &Command) {
        self.advance(time);
        self.execute(command);
        self.settle();
    }

    pub fn live_orders(&self) -> impl DoubleEndedIterator<Item = &Order> {
        self.orders.iter().map(|held| &held.order)
    }

    pub fn advance(&mut self, until: Time) {
        if self.stuttgart.is_some() {
            self.advance_in_stuttgart(until)
        } else {
            self.advance_on_xetra(until)
        }
    }

    fn xetra(&self) -> &'a XetraRules {
        let Rules::Xetra(rules) = &self.case.rules else { unreachable!("the venue is Xetra") };
        rules
    }

    /// A copy to try things on.
    fn silent_copy(&mut self) -> Self {
        let history = (std::mem::take(&mut self.events), std::mem::take(&mut self.reached));
        let copy = self.clone();
        (self.events, self.reached) = history;
        copy
    }

    fn settle(&mut self) {
        loop {
            self.enter_triggered_stops();
            if !self.phase.is_call() || !self.look_at_call() {
                return;
            }
        }
    }

    fn emit(&mut self, kind: EventKind) {
        self.events.push(Event { time: self.now, kind });
    }

    fn reach(&mut self, rule: &'static str) {
        self.reached.push(rule);
    }

    fn next_time(&mut self) -> u64 {
        self.sequence += 1;
        self.sequence
    }

    fn find(&self, id: OrderId) -> Option<&Held> {
        self.orders.iter().find(|held| held.order.id == id)
    }

    fn held(&mut self, id: OrderId) -> &mut Held {
        self.orders.iter_mut().find(|held| held.order.id == id).expect("the order is live")
    }

    /// O4: market orders, then price, then visible before hidden, then time.
    fn queue(&self, side: Side) -> Vec<&Held> {
        let mut queue: Vec<&Held> =
            self.orders.iter().filter(|it| it.in_book && it.order.side == side).collect();
        queue.sort_by_key(|held| held.time);
        queue.sort_by_key(|held| held.order.terms().hidden);
        queue.sort_by_key(|held| held.order.limit.price().map(|price| -sign(side) * price.units()));
        queue
    }

    /// Each limit order in the book, with what the orders before it at that limit show.
    pub fn shown_ahead(&self) -> Vec<(Order, Quantity)> {
        let mut places = Vec::new();
        for queue in Side::BOTH.map(|side| self.queue(side)) {
            for (place, held) in queue.iter().enumerate() {
                let ahead = queue[..place].iter().filter(|it| it.order.limit == held.order.limit);
                places.push((held.order.clone(), Quantity(ahead.map(|it| it.shown.0).sum())));
            }
        }
        places.retain(|(order, _)| order.limit.price().is_some());
        places
    }

    /// The ids of the orders that `wanted` picks, oldest first.
    fn oldest_first(&self, wanted: impl Fn(&Held) -> bool) -> Vec<OrderId> {
        let mut picked: Vec<&Held> = self.orders.iter().filter(|held| wanted(held)).collect();
        picked.sort_by_key(|held| held.time);
        picked.iter().map(|held| held.order.id).collect()
    }

    fn cancel(&mut self, id: OrderId, reason: CancelReason) {
        let Order { participant, conditions, quantity, .. } = self.held(id).order;
        self.orders.retain(|held| held.order.id != id);
        self.emit(EventKind::Cancelled { id, participant, conditions, quantity, reason });
    }

    fn cancel_all(
        &mut self,
        rule: &'static str,
        reason: CancelReason,
        wanted: impl Fn(&Held) -> bool,
    ) {
        for id in self.oldest_first(wanted) {
            self.reach(rule);
            self.cancel(id, reason);
        }
    }
}

/// 1 for a buy and -1 for a sell: a higher signed price is a keener one.
fn sign(side: Side) -> i64 {
    if side == Side::Buy { 1 } else { -1 }
}

fn limit_allows(order: &Order, price: Price) -> bool {
    order.limit.price().is_none_or(|limit| sign(order.side) * (limit.units() - price.units()) >= 0)
}

fn full_peak(order: &Order) -> Quantity {
    match order.terms().peak {
        _ if order.terms().hidden => Quantity::ZERO,
        Some(peak) => peak.min(order.quantity),
        None => order.quantity,
    }
}
