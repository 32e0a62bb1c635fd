//! What all simulated traders share, and the orders that they have in common.

use super::knowledge::{Knowledge, sign};
use super::outbox::Outbox;
use super::scales::Scales;
use super::tempo::Tempo;
use crate::base::{Stream, fraction, in_lots, to_float, to_price};
use parkett_engine::{Instrument, Limit, Order, Participant, Price, Quantity, Side, Time};
use parkett_scenarios::Names;

/// The share of orders whose size is a round number.
const ROUND_LOTS: f64 = 0.75;
/// The least that a market order is ready to pay, as a share of the protection.
const LEAST_REACH: f64 = 0.25;

#[derive(Clone)]
pub(super) struct Scene {
    pub instrument: Instrument,
    pub scales: Scales,
    pub tempo: Tempo,
    pub knowledge: Knowledge,
    pub outbox: Outbox,
    pub traders: Vec<Participant>,
    pub orders: u64,
}

impl Scene {
    /// An order of any trader, with a heavy tail to its size.
    pub fn draw_order(&mut self, side: Side, limit: Price, stream: &mut Stream) -> Order {
        self.draw_order_of(self.scales.flow.order_size.0 as f64, side, limit, stream)
    }

    pub fn draw_order_of(
        &mut self,
        mean: f64,
        side: Side,
        limit: Price,
        stream: &mut Stream,
    ) -> Order {
        let spread = self.scales.flow.size_variation;
        let factor = libm::exp(spread * (stream.normal() - spread / 2.0));
        let shares = factor * mean;
        let dice = stream.uniform() / ROUND_LOTS;
        let shares = if dice < 1.0 { round_lot(shares, dice) } else { shares };
        self.order(side, shares, limit, stream)
    }

    pub fn order(&mut self, side: Side, shares: f64, limit: Price, stream: &mut Stream) -> Order {
        let trader = self.traders[(stream.uniform() * self.traders.len() as f64) as usize];
        self.orders += 1;
        let (id, quantity) = (Names::simulated_order(self.orders), self.quantity(shares, limit));
        Order::new(id, trader, side, quantity, Limit::At(limit))
    }

    /// In whole lots, and no more than the exchange takes.
    pub fn quantity(&self, shares: f64, limit: Price) -> Quantity {
        let Instrument { lot, maximum_quantity, maximum_value, .. } = self.instrument;
        let by_value = maximum_value.map(|it| (it.units() / i128::from(limit.units())) as u64);
        let most = by_value.into_iter().chain(maximum_quantity.map(|it| it.0)).min();
        in_lots((shares as u64).min(most.map_or(u64::MAX, |most| most / lot.0 * lot.0)), lot)
    }

    /// The nearest limit that is no worse for `side` than `price`.
    pub fn limit(&self, side: Side, price: f64) -> Price {
        let price = to_price(price.clamp(0.0, to_float(Price::MAX)));
        match side {
            Side::Buy => self.instrument.ticks.round_down(price),
            Side::Sell => self.instrument.ticks.round_up(price),
        }
    }

    /// The limit that earns `distance`, as a share, against the estimate. Unrest widens it.
    pub fn passive_limit(&self, now: Time, side: Side, distance: f64) -> Price {
        let distance = distance * self.tempo.at(now).unrest;
        self.limit(side, self.knowledge.estimate() * libm::exp(-sign(side) * distance))
    }

    /// The protective limit of a market order for something that is `worth` so much. Each is ready
    /// to pay a different price, so a wider quote gets fewer of them.
    pub fn protective_limit(
        &self,
        now: Time,
        side: Side,
        worth: f64,
        stream: &mut Stream,
    ) -> Price {
        let share = LEAST_REACH + (1.0 - LEAST_REACH) * stream.uniform();
        let reach = share * self.scales.protection * self.tempo.at(now).unrest
            + self.scales.flow.reference_spread.map_or(0.0, fraction) / 2.0;
        // It is rounded outwards, so that it reaches the next tick however coarse that is.
        self.limit(side.opposite(), worth * libm::exp(sign(side) * reach))
    }

    /// An uninformed trader takes liquidity, and the public learns from it.
    pub fn send_market_order(&mut self, now: Time, side: Side, expected: f64, stream: &mut Stream) {
        let limit = self.protective_limit(now, side, self.knowledge.estimate(), stream);
        let order = self.draw_order(side, limit, stream);
        self.knowledge.learn_from(&order, expected, &self.scales, self.tempo.at(now));
        self.outbox.take(now, order);
    }

    /// When the answer to something that happened at `now` reaches the venue.
    pub fn arrival(&self, now: Time, stream: &mut Stream) -> Time {
        now + self.scales.reaction() + stream.up_to(self.scales.flow.latency.jitter)
    }
}

/// To whole hundreds, or else tens. With `dice` from 0 to 1 the mean stays about the same.
pub(super) fn round_lot(shares: f64, dice: f64) -> f64 {
    let unit = [100.0, 10.0].into_iter().find(|unit| shares >= 0.6 * unit).unwrap_or(1.0);
    unit * libm::floor(shares / unit + dice).max(1.0)
}
