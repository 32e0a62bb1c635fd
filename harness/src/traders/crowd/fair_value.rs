//! What a share is really worth: a random walk with jumps and overnight gaps, or recorded prices.

use super::arrivals::Arrivals;
use crate::base::Stream;
use crate::base::{fraction, to_float};
use parkett_engine::{Date, Price, Time};
use parkett_scenarios::Flow;
use parkett_scenarios::import::{PricePoint, Series};
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct FairValue {
    pub value: f64,
    source: Source,
}

#[derive(Clone)]
enum Source {
    Simulated {
        flow: Box<Flow>,
        moves: Box<Arrivals>,
        stream: Box<Stream>,
    },
    /// With the place of the next point.
    Recorded(Arc<Series>, usize),
}

impl FairValue {
    pub fn simulated(start: Price, flow: &Flow, moves: Arrivals, stream: Stream) -> Self {
        Self {
            value: to_float(start),
            source: Source::Simulated {
                flow: Box::new(flow.clone()),
                moves: Box::new(moves),
                stream: Box::new(stream),
            },
        }
    }

    pub fn recorded(start: Price, series: Arc<Series>, first_day: Date) -> Self {
        let next = series.points.partition_point(|point| point.time.date() < first_day);
        Self { value: to_float(start), source: Source::Recorded(series, next) }
    }

    pub fn next_move(&self) -> Option<Time> {
        match &self.source {
            Source::Simulated { moves, .. } => moves.next,
            Source::Recorded(series, next) => series.points.get(*next).map(|point| point.time),
        }
    }

    /// Makes the next move, and returns the recorded point if it is one.
    pub fn advance(&mut self) -> Option<&PricePoint> {
        match &mut self.source {
            Source::Recorded(series, next) => {
                *next += 1;
                series.points.get(*next - 1).inspect(|point| self.value = to_float(point.price))
            }
            Source::Simulated { flow, moves, stream } => {
                moves.advance();
                let expected_jumps = flow.jumps_per_day / moves.per_day;
                let jumps = libm::floor(expected_jumps + stream.uniform());
                let [volatility, jump] = [flow.volatility, flow.jump_size].map(fraction);
                let variance = volatility * volatility / moves.per_day + jumps * jump * jump;
                self.value = shocked(self.value, variance, stream);
                None
            }
        }
    }

    pub fn pass_night(&mut self) {
        if let Source::Simulated { flow, stream, .. } = &mut self.source {
            let gap = fraction(flow.overnight_gap);
            self.value = shocked(self.value, gap * gap, stream);
        }
    }
}

/// Less half the variance, so that holding the share earns nothing on average.
fn shocked(value: f64, variance: f64, stream: &mut Stream) -> f64 {
    (value * libm::exp(libm::sqrt(variance) * stream.normal() - variance / 2.0))
        .clamp(1e-8, to_float(Price::MAX))
}
