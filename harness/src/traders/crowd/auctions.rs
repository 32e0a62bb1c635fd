//! The uninformed orders that come for a scheduled auction alone.

use super::scene::Scene;
use crate::base::{Stream, fraction};
use parkett_engine::{Boundary, Date, Restriction, Rules, Side, Time, Window};
use std::time::Duration;

/// The opening and an intraday call, as shares of the closing call's interest.
const OPENING_INTEREST: f64 = 0.25;
const INTRADAY_INTEREST: f64 = 0.05;
/// How far the limits scatter, in daily volatilities for each day's volume of orders. Any nearer, and
/// an auction would take a large order more cheaply than the pressure allows.
const SCATTER: f64 = 1.0;

/// What a call's orders are a share of: a day's orders, and their mean size.
#[derive(Clone, Copy)]
pub(super) struct Interest {
    pub orders_per_day: f64,
    pub size: f64,
}

#[derive(Clone, Copy)]
struct Call {
    start: Time,
    end: Time,
    interest: f64,
    restriction: Restriction,
}

#[derive(Clone)]
pub(super) struct Auctions {
    stream: Stream,
    /// Those of today that have not ended, the next one last.
    calls: Vec<Call>,
    /// How many orders the running call expects.
    expected: Option<f64>,
    pub next: Option<Time>,
}

impl Auctions {
    pub fn new(stream: Stream) -> Self {
        Self { stream, calls: Vec::new(), expected: None, next: None }
    }

    pub fn open(&mut self, day: Date, rules: &Rules) {
        let Rules::Xetra(rules) = rules else { return };
        let window = |it: Boundary| if let Boundary::Auction(it) = it { Some(it) } else { None };
        let opening = window(rules.opening).map(|it| (it, OPENING_INTEREST, Restriction::Opening));
        let intraday =
            rules.intraday.iter().map(|it| (*it, INTRADAY_INTEREST, Restriction::Auctions));
        let closing = window(rules.close_on(day).0).map(|it| (it, 1.0, Restriction::Closing));
        let call = |(Window { start, end }, interest, restriction)| {
            let [start, end] = [start, end].map(|time| day.at(time));
            Call { start, end, interest, restriction }
        };
        self.calls = opening.into_iter().chain(intraday).chain(closing).map(call).collect();
        self.calls.sort_by_key(|call| std::cmp::Reverse(call.start));
        self.next = self.calls.last().map(|call| call.start);
    }

    /// A record has an interest of its own.
    pub fn act(&mut self, now: Time, recorded: Option<Interest>, scene: &mut Scene) {
        let Interest { orders_per_day, size } = recorded.unwrap_or(Interest {
            orders_per_day: scene.scales.orders_per_day,
            size: scene.scales.flow.order_size.0 as f64,
        });
        let call = *self.calls.last().expect("it is due");
        let expected = match self.expected {
            Some(expected) => {
                self.send_order(now, call, (expected, size), scene);
                expected
            }
            None => call.interest * fraction(scene.scales.flow.closing_interest) * orders_per_day,
        };
        let wait = self.stream.exponential(call.end.since(call.start).as_secs_f64() / expected);
        if wait < call.end.since(now).as_secs_f64() {
            (self.next, self.expected) =
                (Some(now + Duration::from_secs_f64(wait)), Some(expected));
        } else {
            self.calls.pop();
            (self.next, self.expected) = (self.calls.last().map(|it| it.start.max(now)), None);
        }
    }

    fn send_order(
        &mut self,
        now: Time,
        call: Call,
        (expected, size): (f64, f64),
        scene: &mut Scene,
    ) {
        let (scales, stream) = (&scene.scales, &mut self.stream);
        let days = expected * size / scene.knowledge.pressure.daily_volume;
        let scatter = (SCATTER * scales.daily_volatility * days.min(1.0)).max(scales.half_spread);
        let side = if stream.chance(0.5) { Side::Buy } else { Side::Sell };
        let limit = scene.passive_limit(now, side, scatter * stream.normal());
        let mut order = scene.draw_order_of(size, side, limit, stream);
        order.set_terms(|terms| terms.restriction = Some(call.restriction));
        scene.outbox.take(now, order);
    }
}
