//! Noise traders: they buy and sell at random, around the fair value.

use super::arrivals::Arrivals;
use super::outbox::Outbox;
use crate::base::Stream;
use crate::base::format::counted;
use crate::base::{fraction, in_lots};
use parkett_engine::{
    Boundary, Command, Conditions, Date, Limit, Order, Restriction, Rules, Side, Time, Window,
};
use parkett_scenarios::import::PricePoint;
use parkett_scenarios::memory;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::time::Duration;

/// Limits start this share of `limit_distance` through the fair value, so that some of them cross.
const EAGERNESS: f64 = 0.25;
/// The same for an order that is meant for an auction.
const AUCTION_EAGERNESS: f64 = 1.0;
/// The opening and an intraday call, as shares of the closing call's interest.
const OPENING_INTEREST: f64 = 0.25;
const INTRADAY_INTEREST: f64 = 0.05;
/// How far a recorded trade may reach, in `limit_distance`.
const REACH: f64 = 3.0;
/// So many need no look at the memory.
const FEW_ERRANDS: usize = 1000;

/// Or why there is no room for the plan.
type Planned = Result<(), String>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Errand {
    Opening,
    Intraday,
    Closing,
    /// One of a record's trades, of this many shares.
    Trade(u64),
}

#[derive(Clone)]
pub(super) struct Noise {
    times: Arrivals,
    is_passive: bool,
    stream: Stream,
    errand_times: Stream,
    errand_orders: Stream,
    errands: BinaryHeap<Reverse<(Time, Errand)>>,
}

impl Noise {
    pub fn new(times: Arrivals, is_passive: bool, stream: impl Fn(&str) -> Stream) -> Self {
        let [stream, errand_times, errand_orders] =
            ["noise", "errand times", "errands"].map(stream);
        Self { times, is_passive, stream, errand_times, errand_orders, errands: BinaryHeap::new() }
    }

    pub fn next_time(&self) -> Option<Time> {
        self.times.next.into_iter().chain(self.errands.peek().map(|Reverse((time, _))| *time)).min()
    }

    pub fn plan_auctions(&mut self, day: Date, rules: &Rules, outbox: &Outbox) -> Planned {
        let Rules::Xetra(rules) = rules else { return Ok(()) };
        let call = |boundary: Boundary| {
            if let Boundary::Auction(window) = boundary { Some(window) } else { None }
        };
        let calls =
            (call(rules.opening).map(|it| (it, OPENING_INTEREST, Errand::Opening)).into_iter())
                .chain(rules.intraday.iter().map(|it| (*it, INTRADAY_INTEREST, Errand::Intraday)))
                .chain(call(rules.close_on(day).0).map(|it| (it, 1.0, Errand::Closing)));
        for (Window { start, end }, interest, errand) in calls {
            let expected = interest * fraction(outbox.flow.closing_interest) * self.times.per_day;
            let count = (expected + self.errand_times.uniform()) as u64;
            self.plan(count, day.at(start), end.since(start), errand)?;
        }
        Ok(())
    }

    pub fn plan_trades(&mut self, point: &PricePoint) -> Planned {
        let shares = point.volume.0.checked_div(point.trades).unwrap_or(0);
        self.plan(point.trades, point.time, point.length, Errand::Trade(shares))
    }

    fn plan(&mut self, count: u64, start: Time, length: Duration, errand: Errand) -> Planned {
        let all = self.errands.len() as u64 + count;
        if all > self.errands.capacity().max(FEW_ERRANDS) as u64 {
            let purpose = || format!("{} that are planned from {start}", counted(all, "order"));
            memory::room_for(2 * all * size_of::<(Time, Errand)>() as u64, purpose)?;
        }
        self.errands
            .extend((0..count).map(|_| Reverse((start + self.errand_times.up_to(length), errand))));
        Ok(())
    }

    pub fn act(&mut self, now: Time, fair_value: f64, outbox: &mut Outbox) {
        if self.times.next != Some(now) {
            let Reverse((_, errand)) = self.errands.pop().expect("it is due");
            let order = run_errand(errand, fair_value, outbox, &mut self.errand_orders);
            return outbox.send(now, Command::Enter(order));
        }
        self.times.advance();
        let (stream, flow) = (&mut self.stream, &outbox.flow);
        let (market_orders, lifetime) = (fraction(flow.market_orders), flow.order_lifetime);
        let mut order =
            draw(if self.is_passive { 0.0 } else { EAGERNESS }, fair_value, outbox, stream);
        if stream.chance(market_orders) && !self.is_passive {
            order.limit = Limit::Market;
        }
        let (arrival, lifetime) =
            (outbox.arrival(now, stream), stream.exponential(lifetime.as_secs_f64()));
        let cancel = Command::Cancel { participant: order.participant, id: order.id };
        let end = (lifetime < 86_400.0).then(|| arrival + Duration::from_secs_f64(lifetime));
        // A market that opens with its first price has the limits that would be resting by then.
        let opens =
            outbox.opens.filter(|opens| opens.date() == now.date() && order.limit != Limit::Market);
        let arrival = opens
            .filter(|opens| end.is_none_or(|end| *opens < end))
            .map_or(arrival, |it| it.max(arrival));
        outbox.send(arrival, Command::Enter(order));
        end.into_iter().for_each(|end| outbox.send(end, cancel.clone()));
    }
}

fn draw(eagerness: f64, fair_value: f64, outbox: &mut Outbox, stream: &mut Stream) -> Order {
    let side = if stream.chance(0.5) { Side::Buy } else { Side::Sell };
    let mut order = outbox.draw_order(side, 1.0, stream);
    let distance =
        (stream.exponential(1.0 + eagerness) - eagerness) * fraction(outbox.flow.limit_distance);
    order.limit = Limit::At(outbox.limit(side, fair_value, distance));
    order
}

fn run_errand(errand: Errand, fair_value: f64, outbox: &mut Outbox, stream: &mut Stream) -> Order {
    let mut order = draw(AUCTION_EAGERNESS, fair_value, outbox, stream);
    match errand {
        Errand::Opening => order.set_terms(|terms| terms.restriction = Some(Restriction::Opening)),
        Errand::Intraday => {
            order.set_terms(|terms| terms.restriction = Some(Restriction::Auctions))
        }
        Errand::Closing => order.set_terms(|terms| terms.restriction = Some(Restriction::Closing)),
        Errand::Trade(shares) => {
            let reach = -REACH * fraction(outbox.flow.limit_distance);
            order.limit = Limit::At(outbox.limit(order.side, fair_value, reach));
            order.quantity =
                if shares > 0 { in_lots(shares, outbox.instrument.lot) } else { order.quantity };
            // Stuttgart has no IOC, and there the order waits for the next frame.
            order.conditions.set(Conditions::IOC, outbox.flow.reference_spread.is_none());
        }
    }
    order
}
