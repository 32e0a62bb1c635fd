//! What a share is really worth: a random walk with jumps and overnight gaps, or recorded prices.

use super::arrivals::Arrivals;
use crate::sim::Stream;
use crate::traders::{fraction, to_float};
use parkett_engine::{Price, Time};
use parkett_scenarios::Flow;
use parkett_scenarios::import::PricePoint;

pub(super) struct FairValue<'a> {
    pub value: f64,
    source: Source<'a>,
}

enum Source<'a> {
    Simulated { flow: &'a Flow, moves: Box<Arrivals<'a>>, stream: Box<Stream> },
    Recorded(&'a [PricePoint]),
}

impl<'a> FairValue<'a> {
    pub fn simulated(start: Price, flow: &'a Flow, moves: Arrivals<'a>, stream: Stream) -> Self {
        Self {
            value: to_float(start),
            source: Source::Simulated { flow, moves: Box::new(moves), stream: Box::new(stream) },
        }
    }

    pub fn recorded(start: Price, points: &'a [PricePoint]) -> Self {
        Self { value: to_float(start), source: Source::Recorded(points) }
    }

    pub fn next_move(&self) -> Option<Time> {
        match &self.source {
            Source::Simulated { moves, .. } => moves.next,
            Source::Recorded(points) => points.first().map(|point| point.time),
        }
    }

    /// Makes the next move, and returns the recorded point if it is one.
    pub fn advance(&mut self) -> Option<&'a PricePoint> {
        match &mut self.source {
            Source::Recorded(points) => {
                points.split_off_first().inspect(|point| self.value = to_float(point.price))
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
