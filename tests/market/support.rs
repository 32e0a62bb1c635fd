//! The four profiles, strategies from closures, and means with their errors.

use parkett::engine::{Conditions, Limit, Phase, Price, Quantity, Side, TimeOfDay};
use parkett::strategy::{Desk, Strategy, to_float};
use parkett::{Run, Scenario};
use serde_json::Value;
use std::time::Duration;

pub struct Profile {
    pub name: &'static str,
    pub price: f64,
    tick_band: u8,
    /// A real share of its kind: from close to close, and in shares with the auctions.
    pub volatility: f64,
    pub volume: f64,
    pub order_value: f64,
    /// So many days, on so many seeds, are quick to run.
    pub days: u32,
    seeds: u64,
}

#[rustfmt::skip]
pub const PROFILES: [Profile; 4] = [
    Profile { name: "liquid-share", price: 60.0, tick_band: 6, volatility: 0.012, volume: 1_400_000.0, order_value: 24_000.0, days: 1, seeds: 3 },
    Profile { name: "small-cap", price: 20.0, tick_band: 4, volatility: 0.016, volume: 50_000.0, order_value: 5_600.0, days: 2, seeds: 8 },
    Profile { name: "illiquid-share", price: 10.0, tick_band: 2, volatility: 0.018, volume: 6_000.0, order_value: 7_000.0, days: 4, seeds: 8 },
    Profile { name: "etf", price: 100.0, tick_band: 6, volatility: 0.006, volume: 35_000.0, order_value: 56_000.0, days: 2, seeds: 8 },
];

impl Profile {
    /// `keys` are the instrument's, and may go on with further sections.
    pub fn scenario(&self, days: u32, keys: &str) -> Scenario {
        let Self { name, price, tick_band, .. } = self;
        let text = format!(
            "days = {days}\n[[instrument]]\nsymbol = 'X'\nreference_price = {price}\n\
             tick_band = {tick_band}\ndynamic_corridor = '2%'\nflow.profile = '{name}'\n{keys}"
        );
        Scenario::parse(&text).unwrap()
    }

    pub fn over_seeds(&self, measure: impl Fn(u64) -> f64) -> Mean {
        let effort = std::env::var("PARKETT_EFFORT").map_or(1, |it| it.parse().unwrap());
        let values: Vec<f64> = (0..effort * self.seeds).map(measure).collect();
        let count = values.len() as f64;
        let mean = values.iter().sum::<f64>() / count;
        let variance = values.iter().map(|it| (it - mean).powi(2)).sum::<f64>() / (count - 1.0);
        Mean { mean, error: (variance / count).sqrt() }
    }
}

#[derive(Debug)]
pub struct Mean {
    pub mean: f64,
    pub error: f64,
}

pub fn summary(run: Run<'_>) -> Value {
    serde_json::to_value(run.finish().unwrap()).unwrap()
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| value.as_str().unwrap().parse().unwrap())
}

/// Calls its closure in each minute from 08:51 to 17:35, with the minutes since 09:00.
pub struct EachMinute<F>(pub F);

impl<F: FnMut(&mut Desk, i64)> Strategy for EachMinute<F> {
    fn on_update(&mut self, _: &mut Desk) {}

    fn on_phase(&mut self, desk: &mut Desk, phase: Phase) {
        if phase == Phase::OpeningCall {
            desk.wake_after(Duration::from_secs(100));
        }
    }

    fn on_timer(&mut self, desk: &mut Desk) {
        let minute =
            (desk.now().time_of_day().since(TimeOfDay::MIDNIGHT).as_secs() / 60) as i64 - 540;
        self.0(desk, minute);
        if minute < 514 {
            desk.wake_after(Duration::from_secs(60));
        }
    }
}

fn side_of(shares: f64) -> Side {
    if shares > 0.0 { Side::Buy } else { Side::Sell }
}

/// The limit that lies `reach`, as a share of the last price, on the eager side of it.
pub fn limit(desk: &Desk, shares: f64, reach: f64) -> Price {
    desk.round_down(to_float(desk.last_price()) * (1.0 + shares.signum() * reach))
}

/// Buys, or sells if negative, with a limit that rests.
pub fn rest(desk: &mut Desk, shares: f64, limit: Price) {
    enter(desk, shares, limit, Conditions::empty());
}

/// The same at once, at up to 1.5 % from the last price.
pub fn take(desk: &mut Desk, shares: f64) {
    let conditions =
        if desk.phase() == Phase::Continuous { Conditions::IOC } else { Conditions::empty() };
    enter(desk, shares, limit(desk, shares, 0.015), conditions);
}

pub fn enter(desk: &mut Desk, shares: f64, limit: Price, conditions: Conditions) {
    if shares.abs() >= 1.0 {
        desk.enter(side_of(shares), Quantity(shares.abs() as u64), Limit::At(limit), conditions);
    }
}

pub fn cancel_all(desk: &mut Desk) {
    let ids: Vec<_> = desk.orders().map(|live| live.order.id).collect();
    ids.into_iter().for_each(|id| desk.cancel(id));
}

/// Trades towards a position.
pub fn reach(desk: &mut Desk, position: f64) {
    cancel_all(desk);
    take(desk, position - desk.position() as f64);
}

/// From 0 before `start` to 1 at `end`.
pub fn progress(minute: i64, start: i64, end: i64) -> f64 {
    ((minute - start) as f64 / (end - start) as f64).clamp(0.0, 1.0)
}
