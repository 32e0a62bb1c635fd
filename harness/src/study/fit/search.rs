//! The method of simulated moments: each knob is turned until one statistic meets its target.

use super::candidate::{Candidate, Knob};
use super::facts::{Fact, Facts, half_hours, nights};
use super::sample::Sample;
use super::trial::{Measured, measure};
use crate::base::{Result, fraction};

/// The first rounds set the levels alone. What the profile then gives is the prior of the rest.
const LEVEL_ROUNDS: u64 = 3;
const ROUNDS: u64 = 7;
/// The trades that a round simulates, as far as the bounds on its days allow.
const TRADES_PER_ROUND: f64 = 150_000.0;
const DAYS_PER_ROUND: (f64, f64) = (5.0, 400.0);
/// However wide a spread is given, the value keeps this share of the trades' volatility.
const LEAST_VOLATILITY: f64 = 0.4;

/// How one knob follows the data.
pub(super) struct Aim {
    pub knob: Knob,
    pub fact: Fact,
    /// How far the data counts against the profile, from 0 to 1.
    pub weight: f64,
    /// By how many percent the statistic rises with each percent of the knob.
    response: f64,
    /// The furthest factor on the profile's setting, either way.
    reach: f64,
}

/// A few days say little of a share's shape, and the profile then predicts it better than they do.
pub(super) fn aims(sample: &Sample, real: &Facts) -> Vec<Aim> {
    let whole_days = sample.days.iter().filter(|day| day.is_whole()).count();
    let against = |count: usize, prior: f64| count as f64 / (count as f64 + prior);
    let aims = [
        (Knob::Pace, Fact::Trades, 1.0, 1.0, 1e3),
        (Knob::Size, Fact::TradeValue, 1.0, 1.0, 1e6),
        (Knob::Volatility, Fact::Volatility, against(half_hours(&sample.days), 6.0), 1.0, 30.0),
        (Knob::Clustering, Fact::Burstiness, against(whole_days, 4.0), 1.6, 2.0),
        (Knob::Morning, Fact::FirstHour, against(whole_days, 10.0), 0.5, 6.0),
        (Knob::Night, Fact::Overnight, against(nights(&sample.days).len(), 12.0), 1.4, 3.0),
    ];
    let aim = |(knob, fact, weight, response, reach)| {
        let weight = if real[fact].is_some_and(|it| it > 0.0) { weight } else { 0.0 };
        Aim { knob, fact, weight, response, reach }
    };
    aims.into_iter().map(aim).collect()
}

pub(super) struct Search<'a> {
    pub sample: &'a Sample,
    pub real: &'a Facts,
    pub aims: &'a [Aim],
    /// The median spread, if the user gives it.
    pub spread: Option<f64>,
}

impl Search<'_> {
    /// Returns how the result does on seeds that the search has not seen.
    pub fn improve(&self, candidate: &mut Candidate) -> Result<Measured> {
        let mut targets: Vec<Option<f64>> = vec![None; self.aims.len()];
        for round in 0..ROUNDS {
            let measured = self.measure(candidate, round)?;
            let volatility = candidate.factors[Knob::Volatility as usize];
            // Later rounds take smaller steps, which averages out the chance in each.
            let stride = 1.0 / (1.0 + round.saturating_sub(LEVEL_ROUNDS) as f64 / 2.0);
            let mut turn = |knob: Knob, ratio: f64, response: f64, reach: f64| {
                let factor = &mut candidate.factors[knob as usize];
                *factor = (*factor * libm::pow(ratio, stride / response)).clamp(1.0 / reach, reach);
            };
            for (aim, target) in
                self.aims.iter().zip(&mut targets).filter(|(aim, _)| aim.weight > 0.0)
            {
                let is_level = matches!(aim.knob, Knob::Pace | Knob::Size | Knob::Volatility);
                let simulated = measured.facts[aim.fact].filter(|it| *it > 0.0);
                if let Some((real, simulated)) = self.real[aim.fact].zip(simulated)
                    && (is_level || round >= LEVEL_ROUNDS)
                {
                    let blend = simulated * libm::pow(real / simulated, aim.weight);
                    turn(
                        aim.knob,
                        *target.get_or_insert(blend) / simulated,
                        aim.response,
                        aim.reach,
                    );
                }
            }
            if let Some((given, simulated)) = self.spread.zip(measured.spread).filter(|_| round > 0)
            {
                turn(Knob::Spread, given / simulated, 1.0, 30.0);
            }
            if self.spread.is_some() {
                let turned = candidate.factors[Knob::Volatility as usize]
                    .max(self.least_volatility(candidate));
                candidate.factors[Knob::Volatility as usize] = turned;
                // A spread that is known does not follow the volatility.
                candidate.factors[Knob::Spread as usize] *=
                    if round > 0 { volatility / turned } else { 1.0 };
            }
        }
        self.measure(candidate, ROUNDS)
    }

    /// As a factor on the profile's.
    fn least_volatility(&self, candidate: &Candidate) -> f64 {
        let real = self.real[Fact::Volatility].unwrap_or(0.0) / 100.0;
        LEAST_VOLATILITY * real / fraction(candidate.flow().volatility)
    }

    pub fn is_spread_too_wide(&self, candidate: &Candidate) -> bool {
        self.spread.is_some()
            && candidate.factors[Knob::Volatility as usize] <= self.least_volatility(candidate)
    }

    /// Over as many days as the data has, since some statistics grow with their number.
    fn measure(&self, candidate: &Candidate, round: u64) -> Result<Measured> {
        let trades = self.real[Fact::Trades].unwrap_or(1.0);
        // The last round is the one that is shown.
        let effort = if round < LEVEL_ROUNDS {
            0.5
        } else if round < ROUNDS {
            1.0
        } else {
            2.0
        };
        let days = effort * (TRADES_PER_ROUND / trades).clamp(DAYS_PER_ROUND.0, DAYS_PER_ROUND.1);
        let length = self.sample.length().clamp(1.0, 22.0).min(days / 4.0).ceil();
        let first = 1_000_000 + 1000 * round;
        measure(
            &candidate.scenario(|_| String::new()),
            length as u32,
            first..first + (days / length).ceil() as u64,
        )
    }
}
