//! The simulated market: a fair value, and the traders around it.
//!
//! Each kind of trader draws from its own stream, and draws the same whatever the book looks like.
//! So every sponsor meets the same news and the same noise.

mod arrivals;
mod fair_value;
mod informed;
mod makers;
mod momentum;
mod noise;
mod outbox;

use super::trader::{Trader, Turn};
use crate::base::{Error, Result, Stream};
use crate::base::{fraction, to_price};
use crate::strategy::Sight;
use arrivals::Arrivals;
use fair_value::FairValue;
use informed::Informed;
use makers::Makers;
use momentum::Momentum;
use noise::Noise;
use outbox::Outbox;
use parkett_engine::{Command, Date, Offer, Time, TwoWay};
use parkett_scenarios::{Inputs, Market, Names, Setup};
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct Crowd {
    setup: Arc<Setup>,
    symbol: String,
    /// The next day to open, and how many are left.
    opening: (Date, u32),
    fair_value: FairValue,
    noise: Noise,
    momentum: Momentum,
    informed: Informed,
    makers: Makers,
    outbox: Outbox,
    /// The next of all tasks but the outbox's, which changes far more often.
    planned: Option<(Time, Task)>,
    next: Option<(Time, Task)>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Task {
    Opening,
    FairValue,
    Noise,
    Momentum,
    Outbox,
}

impl Crowd {
    pub fn new(
        setup: &Arc<Setup>,
        listing: usize,
        inputs: &Inputs,
        names: &mut Names,
    ) -> Option<Self> {
        let listing = &setup.listings[listing];
        let (flow, price) = (listing.flow.as_ref()?, listing.instrument.reference_price);
        let stream = |name: &str| Stream::new(setup.seed, &listing.symbol, name);
        let arrivals = |name: &str, per_hour: f64| Arrivals::new(setup, per_hour, stream(name));
        let first = setup.first_day();
        // Where a record says how much traded, the others only give liquidity.
        let is_passive = inputs.series.as_ref().is_some_and(|series| series.has_activity);
        let fair_value = match inputs.series.clone() {
            Some(series) => FairValue::recorded(price, series, first),
            None => FairValue::simulated(
                price,
                flow,
                arrivals("move times", flow.moves_per_hour),
                stream("fair value"),
            ),
        };
        let momentum_times =
            arrivals("momentum times", if is_passive { 0.0 } else { flow.momentum_per_hour });
        let makers = if setup.market == Market::Stuttgart { 0 } else { flow.market_makers };
        let mut crowd = Self {
            setup: setup.clone(),
            symbol: listing.symbol.clone(),
            opening: (first, setup.days),
            fair_value,
            noise: Noise::new(arrivals("noise times", flow.orders_per_hour), is_passive, stream),
            momentum: Momentum::new(price, momentum_times, stream("momentum")),
            informed: Informed(stream("informed")),
            makers: Makers::new(makers, names, stream("market makers")),
            outbox: Outbox::new(flow, &listing.instrument, inputs.price_known_from, names),
            planned: None,
            next: None,
        };
        crowd.plan();
        Some(crowd)
    }

    fn plan(&mut self) {
        let (day, days_left) = self.opening;
        let times = [
            ((days_left > 0).then(|| day.at(self.setup.rules.hours().start)), Task::Opening),
            (self.fair_value.next_move(), Task::FairValue),
            (self.noise.next_time(), Task::Noise),
            (self.momentum.times.next, Task::Momentum),
        ];
        self.planned = times.into_iter().filter_map(|(time, task)| Some((time?, task))).min();
        self.look_at_outbox();
    }

    #[inline]
    fn look_at_outbox(&mut self) {
        self.next = match self.outbox.next_time() {
            Some(time) if self.planned.is_none_or(|(planned, _)| time < planned) => {
                Some((time, Task::Outbox))
            }
            _ => self.planned,
        };
    }

    fn spread_news(&mut self, turn: &mut Turn<'_, '_>) {
        let (value, outbox) = (self.fair_value.value, &mut self.outbox);
        let (now, venue) = (turn.now, turn.venue);
        if outbox.opens.is_some_and(|opens| now < opens) {
            return;
        }
        turn.fair_value = Some(value);
        self.informed.act(now, value, Sight::of(venue), outbox);
        self.makers.act(now, value, venue, outbox);
        if let Some(spread) = outbox.flow.reference_spread {
            let [bid, ask] =
                [-0.5, 0.5].map(|half| to_price(value * (1.0 + half * fraction(spread))));
            let ticks = &outbox.instrument.ticks;
            let [bid, ask] = [ticks.round_down(bid), ticks.round_up(ask)]
                .map(|price| Some(Offer { price, size: None }));
            outbox.send(now, Command::Reference(TwoWay { bid, ask }));
        }
    }
}

impl Trader for Crowd {
    fn next_time(&self) -> Option<Time> {
        self.next.map(|(time, _)| time)
    }

    fn act(&mut self, turn: &mut Turn<'_, '_>) -> Result<Option<Command>> {
        let ((now, task), venue) = (self.next.expect("it is due"), turn.venue);
        let refused = |cause| Error::in_instrument(&self.symbol, cause);
        match task {
            Task::Opening => {
                let (day, days_left) = self.opening;
                if days_left < self.setup.days {
                    self.fair_value.pass_night();
                }
                self.opening = (self.setup.rules.calendar().after(day), days_left - 1);
                self.noise.plan_auctions(day, &self.setup.rules, &self.outbox).map_err(refused)?;
                self.spread_news(turn);
            }
            Task::FairValue => {
                if let Some(point) = self.fair_value.advance() {
                    self.noise.plan_trades(point).map_err(refused)?;
                }
                self.spread_news(turn);
            }
            Task::Noise => self.noise.act(now, self.fair_value.value, &mut self.outbox),
            Task::Momentum => {
                self.momentum.act(now, Sight::of(venue).last_price(), &mut self.outbox)
            }
            Task::Outbox => {
                let command = self.outbox.deliver(venue);
                self.look_at_outbox();
                return Ok(command);
            }
        }
        self.plan();
        Ok(None)
    }
}
