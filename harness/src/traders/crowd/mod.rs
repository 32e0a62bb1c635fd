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

use crate::sim::Stream;
use crate::traders::{fraction, to_price};
use arrivals::Arrivals;
use fair_value::FairValue;
use informed::Informed;
use makers::Makers;
use momentum::Momentum;
use noise::Noise;
use outbox::Outbox;
use parkett_engine::{Command, Date, Offer, Time, TwoWay, Venue};
use parkett_scenarios::import::Series;
use parkett_scenarios::{Market, Names, Setup};

pub(crate) struct Crowd<'a> {
    setup: &'a Setup,
    /// The next day to open, and how many are left.
    opening: (Date, u32),
    fair_value: FairValue<'a>,
    noise: Noise<'a>,
    momentum: Momentum<'a>,
    informed: Informed,
    makers: Makers,
    outbox: Outbox<'a>,
    /// The fair value, if it has moved since this was last taken.
    pub news: Option<f64>,
    next: Option<(Time, Turn)>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Turn {
    Opening,
    FairValue,
    Noise,
    Momentum,
    Outbox,
}

impl<'a> Crowd<'a> {
    pub fn new(
        setup: &'a Setup,
        listing: usize,
        series: Option<&'a Series>,
        names: &mut Names,
    ) -> Option<Self> {
        let listing = &setup.listings[listing];
        let (flow, price) = (listing.flow.as_ref()?, listing.instrument.reference_price);
        let stream = |name: &str| Stream::new(setup.seed, &listing.symbol, name);
        let arrivals = |name: &str, per_hour: f64| Arrivals::new(setup, per_hour, stream(name));
        let first = setup.first_day();
        let fair_value = match series.map(|series| &series.points) {
            Some(points) => FairValue::recorded(
                price,
                &points[points.partition_point(|it| it.time.date() < first)..],
            ),
            None => FairValue::simulated(
                price,
                flow,
                arrivals("move times", flow.moves_per_hour),
                stream("fair value"),
            ),
        };
        // Where a record says how much traded, the others only give liquidity.
        let is_passive = series.is_some_and(|series| series.has_activity);
        let momentum_times =
            arrivals("momentum times", if is_passive { 0.0 } else { flow.momentum_per_hour });
        let makers = if setup.market == Market::Stuttgart { 0 } else { flow.market_makers };
        let mut crowd = Self {
            setup,
            opening: (first, setup.days),
            fair_value,
            noise: Noise::new(arrivals("noise times", flow.orders_per_hour), is_passive, stream),
            momentum: Momentum::new(price, momentum_times, stream("momentum")),
            informed: Informed(stream("informed")),
            makers: Makers::new(makers, names, stream("market makers")),
            outbox: Outbox::new(flow, &listing.instrument, names),
            news: None,
            next: None,
        };
        crowd.plan();
        Some(crowd)
    }

    pub fn next_time(&self) -> Option<Time> {
        self.next.map(|(time, _)| time)
    }

    fn plan(&mut self) {
        let (day, days_left) = self.opening;
        let times = [
            ((days_left > 0).then(|| day.at(self.setup.rules.hours().start)), Turn::Opening),
            (self.fair_value.next_move(), Turn::FairValue),
            (self.noise.next_time(), Turn::Noise),
            (self.momentum.times.next, Turn::Momentum),
            (self.outbox.next_time(), Turn::Outbox),
        ];
        self.next = times.into_iter().filter_map(|(time, turn)| Some((time?, turn))).min();
    }

    /// Does one thing that is due at [`next_time`](Self::next_time).
    pub fn act(&mut self, venue: &Venue) -> Option<Command> {
        let (now, turn) = self.next?;
        let mut command = None;
        match turn {
            Turn::Opening => {
                let (day, days_left) = self.opening;
                if days_left < self.setup.days {
                    self.fair_value.pass_night();
                }
                self.opening = (self.setup.rules.calendar().after(day), days_left - 1);
                self.noise.plan_auctions(day, &self.setup.rules, &self.outbox);
                self.spread_news(now, venue);
            }
            Turn::FairValue => {
                if let Some(point) = self.fair_value.advance() {
                    self.noise.plan_trades(point);
                }
                self.spread_news(now, venue);
            }
            Turn::Noise => self.noise.act(now, self.fair_value.value, &mut self.outbox),
            Turn::Momentum => self.momentum.act(now, venue.reference_price(), &mut self.outbox),
            Turn::Outbox => command = self.outbox.deliver(venue),
        }
        self.plan();
        command
    }

    fn spread_news(&mut self, now: Time, venue: &Venue) {
        let (value, outbox) = (self.fair_value.value, &mut self.outbox);
        self.news = Some(value);
        self.informed.act(now, value, venue, outbox);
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
