//! What moves the true value: a random walk with jumps and overnight gaps, or recorded prices.

use super::scales::Scales;
use super::tempo::Tempo;
use super::wider_market::WiderMarket;
use crate::base::{Stream, fraction};
use parkett_engine::{Date, Time};
use parkett_scenarios::Setup;
use parkett_scenarios::import::{PricePoint, Series};
use std::sync::Arc;
use std::time::Duration;

#[derive(Clone)]
pub(super) enum Source {
    Simulated(Box<RandomWalk>),
    /// With the place of the next point.
    Recorded(Arc<Series>, usize),
}

pub(super) enum Piece {
    /// The factor on the true value.
    Move(f64),
    Recorded(PricePoint),
}

impl Source {
    pub fn recorded(series: Arc<Series>, first_day: Date) -> Self {
        let next = series.points.partition_point(|point| point.time.date() < first_day);
        Self::Recorded(series, next)
    }

    pub fn next_time(&self) -> Option<Time> {
        match self {
            Self::Simulated(walk) => walk.next,
            Self::Recorded(series, next) => series.points.get(*next).map(|point| point.time),
        }
    }

    /// Returns the night's news.
    pub fn open(&mut self, scales: &Scales, tempo: &Tempo) -> Option<Piece> {
        let Self::Simulated(walk) = self else { return None };
        walk.open(scales, tempo).map(Piece::Move)
    }

    /// The piece that is due.
    pub fn advance(&mut self, now: Time, scales: &Scales, tempo: &Tempo) -> Piece {
        match self {
            Self::Simulated(walk) => Piece::Move(walk.step(now, scales, tempo)),
            Self::Recorded(series, next) => {
                *next += 1;
                Piece::Recorded(series.points[*next - 1])
            }
        }
    }
}

#[derive(Clone)]
pub(super) struct RandomWalk {
    stream: Stream,
    correlation: f64,
    market: Option<WiderMarket>,
    last: Option<Time>,
    next: Option<Time>,
}

impl RandomWalk {
    pub fn new(setup: &Setup, scales: &Scales, stream: Stream) -> Self {
        let correlation = fraction(scales.flow.correlation);
        let market = (correlation != 0.0).then(|| WiderMarket::new(setup));
        Self { stream, correlation, market, last: None, next: None }
    }

    fn open(&mut self, scales: &Scales, tempo: &Tempo) -> Option<f64> {
        let had_a_day = self.last.is_some();
        self.plan(tempo.start, scales, tempo);
        let (rest, night) =
            self.market.as_mut().map(|it| it.open(tempo.start.date())).unwrap_or_default();
        let [volatility, gap] = [scales.flow.volatility, scales.flow.overnight_gap].map(fraction);
        let factor = self.mixed(volatility, rest, 0.0) * self.mixed(gap, (night, 1.0), 1.0);
        had_a_day.then_some(factor)
    }

    fn step(&mut self, now: Time, scales: &Scales, tempo: &Tempo) -> f64 {
        let (flow, minute) = (&scales.flow, tempo.at(now));
        let passed = now.since(self.last.unwrap_or(now));
        let days = minute.activity * passed.div_duration_f64(scales.day);
        self.plan(now, scales, tempo);
        let shared = self.market.as_mut().map(|it| it.move_until(now)).unwrap_or_default();
        let factor = self.mixed(fraction(flow.volatility) * minute.unrest, shared, days);
        match libm::floor(flow.jumps_per_day * days + self.stream.uniform()) {
            0.0 => factor,
            jumps => {
                let size = fraction(flow.jump_size) * f64::sqrt(jumps);
                factor * fair(size * self.stream.normal(), size * size)
            }
        }
    }

    /// Steps come evenly, and the tempo sets their size. So a quiet share does not lag the market.
    fn plan(&mut self, now: Time, scales: &Scales, tempo: &Tempo) {
        let wait = self.stream.exponential(3600.0 / scales.flow.moves_per_hour);
        self.last = Some(now);
        self.next = Some(now + Duration::from_secs_f64(wait)).filter(|next| *next < tempo.end);
    }

    /// A move that is partly the wider market's, and partly a new one of the variance `own`.
    fn mixed(&mut self, size: f64, (shared, variance): (f64, f64), own: f64) -> f64 {
        let weight = self.correlation * self.correlation;
        let own = (1.0 - weight) * own;
        let moved = self.correlation * shared + f64::sqrt(own) * self.stream.normal();
        fair(size * moved, size * size * (weight * variance + own))
    }
}

/// Less half the variance, so that holding the share earns nothing on average.
fn fair(moved: f64, variance: f64) -> f64 {
    libm::exp(moved - variance / 2.0)
}
