//! The price that the crowd asks for taking the other side of the scenario's own participants.
//!
//! It grows with the root of their net purchases, and fades. This is the model of Alfonsi, Fruth and
//! Schied (2010), in which a sale walks down the curve that the purchase walked up. So no round trip
//! earns, and a trade between two of them comes to nothing.

use super::scales::Scales;
use std::time::Duration;

/// Up to this share of a day's volume, the price moves in proportion.
const LINEAR: f64 = 0.01;
/// The trading days in which the purchases that count fall to a third.
const MEMORY: f64 = 1.5;
/// A longer time without a look is a night, and counts as this much.
const NIGHT: Duration = Duration::from_hours(3);

#[derive(Clone)]
pub(super) struct Pressure {
    volatility: f64,
    /// In shares.
    pub daily_volume: f64,
    memory: Duration,
    /// The net purchases that count, in days' volumes.
    bought: f64,
    /// Those for which more than the estimate was paid. Passive trades move `bought` only between
    /// this and zero: giving liquidity makes no pressure, but selling into one's own uses it up.
    forced: f64,
    factor: f64,
}

impl Pressure {
    pub fn new(scales: &Scales) -> Self {
        Self {
            volatility: scales.daily_volatility,
            daily_volume: scales.daily_volume,
            memory: scales.day.mul_f64(MEMORY),
            bought: 0.0,
            forced: 0.0,
            factor: 1.0,
        }
    }

    /// On the public estimate.
    pub fn factor(&self) -> f64 {
        self.factor
    }

    /// The logarithm of the factor, after these net purchases.
    fn curve(&self, bought: f64) -> f64 {
        self.volatility * (f64::sqrt(bought.abs() + LINEAR) - libm::sqrt(LINEAR)) * bought.signum()
    }

    /// The net purchases that lead to this factor.
    fn purchases_for(&self, factor: f64) -> f64 {
        let moved = libm::log(factor);
        let root = moved.abs() / self.volatility + f64::sqrt(LINEAR);
        (root * root - LINEAR) * moved.signum()
    }

    /// How many shares would move the estimate by a further `factor`.
    pub fn shares_for(&self, factor: f64) -> f64 {
        (self.purchases_for(self.factor * factor) - self.bought).abs() * self.daily_volume
    }

    /// The factor by which a purchase of so many more `shares` would move the estimate.
    pub fn factor_after(&self, shares: f64) -> f64 {
        libm::exp(self.curve(self.bought + shares / self.daily_volume)) / self.factor
    }

    /// Someone has bought `shares`, or sold them if negative, at `premium` times the estimate.
    pub fn add(&mut self, shares: f64, premium: f64) {
        // Seen from the trader's side, so that more is always a purchase.
        let (sign, amount) = (shares.signum(), shares.abs() / self.daily_volume);
        let (before, forced) = (sign * self.bought, sign * self.forced);
        let (after, forced) = if sign * (premium - 1.0) > 0.0 {
            // It never builds up beyond the price paid, or one cheap block could be sold back dear.
            let most = sign * self.purchases_for(self.factor * premium);
            let after = (before + amount).min(most.max(0.0));
            let forced = forced + after - before;
            (after, if after > 0.0 { forced.max(after) } else { forced.min(after) })
        } else {
            ((before + amount).min(forced.max(0.0)), forced)
        };
        self.set(sign * after, sign * forced);
    }

    pub fn fade(&mut self, passed: Duration) {
        if self.forced != 0.0 {
            let kept = libm::exp(-passed.min(NIGHT).div_duration_f64(self.memory));
            self.set(kept * self.bought, kept * self.forced);
        }
    }

    fn set(&mut self, bought: f64, forced: f64) {
        (self.bought, self.forced) = (bought, forced);
        self.factor = libm::exp(self.curve(bought).clamp(-20.0, 20.0));
    }
}
