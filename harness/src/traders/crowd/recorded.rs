//! The trades of minute bars and their like, sent again into the simulated book.

use super::auctions::Interest;
use super::knowledge::sign;
use super::scene::Scene;
use crate::base::Stream;
use crate::base::format::{counted, grouped};
use crate::strategy::Sight;
use crate::traders::trader::Findings;
use parkett_engine::{Command, Phase, Side, Time, Trade};
use parkett_scenarios::import::PricePoint;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::RangeInclusive;

/// A run's volume over the record's. Outside this it gets a warning.
const NEAR: RangeInclusive<f64> = 0.67..=1.5;
/// In a simulated day this share of the orders' volume trades continuously.
const TRADED: f64 = 0.4;

/// What is left of one point's trades.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Batch {
    next: Time,
    end: Time,
    trades: u64,
    /// Zero if the record does not say.
    shares: u64,
}

#[derive(Clone)]
pub(super) struct RecordedTrades {
    stream: Stream,
    /// For what depends on the book.
    partners: Stream,
    batches: BinaryHeap<Reverse<Batch>>,
    /// Shares that other simulated traders have taken, which the record's trades then leave out.
    advance: u64,
    /// The record's shares so far: today, and on the days before with their number.
    today: f64,
    earlier: (f64, u32),
    /// The trades that all those shares came in.
    trades: f64,
    /// The run's shares, and those of them in auctions.
    traded: (u128, u128),
}

impl RecordedTrades {
    pub fn new(stream: Stream, partners: Stream) -> Self {
        let (batches, advance, today, earlier, trades, traded) = Default::default();
        Self { stream, partners, batches, advance, today, earlier, trades, traded }
    }

    pub fn next_time(&self) -> Option<Time> {
        self.batches.peek().map(|Reverse(batch)| batch.next)
    }

    /// Only the past sets the day's usual volume, so that no later row changes an earlier event.
    pub fn open(&mut self, scene: &mut Scene) {
        if self.today > 0.0 {
            self.earlier = (self.earlier.0 + std::mem::take(&mut self.today), self.earlier.1 + 1);
            scene.knowledge.pressure.daily_volume = self.earlier.0 / f64::from(self.earlier.1);
        }
    }

    /// The orders of a simulated day that would trade as much as the record does. Where its trades
    /// are small, so are the orders: else a single one could outweigh the day.
    pub fn interest(&self, scene: &Scene) -> Interest {
        let usual = self.earlier.0 / f64::from(self.earlier.1.max(1));
        let per_trade = (self.earlier.0 + self.today) / self.trades.max(1.0);
        let size = per_trade.clamp(1.0, scene.scales.flow.order_size.0 as f64);
        Interest { orders_per_day: self.today.max(usual) / TRADED / size, size }
    }

    pub fn plan(&mut self, point: &PricePoint) {
        self.today += point.volume.0 as f64;
        self.trades += point.trades as f64;
        let (trades, shares) = (point.trades, point.volume.0);
        self.queue(Batch { next: point.time, end: point.time + point.length, trades, shares });
    }

    /// With the earliest of so many even draws.
    fn queue(&mut self, batch: Batch) {
        if batch.trades > 0 {
            let share = 1.0 - libm::pow(self.stream.uniform(), 1.0 / batch.trades as f64);
            let next = batch.next + batch.end.since(batch.next).mul_f64(share);
            self.batches.push(Reverse(Batch { next, ..batch }));
        }
    }

    /// Sends one trade. If the price that it comes with is not public yet, its sender is informed.
    pub fn act(&mut self, now: Time, sight: Sight<'_>, scene: &mut Scene) {
        let Reverse(batch) = self.batches.pop().expect("it is due");
        let shares = batch.shares / batch.trades;
        self.queue(Batch { trades: batch.trades - 1, shares: batch.shares - shares, ..batch });

        let stream = &mut self.stream;
        let by_chance = if stream.chance(0.5) { Side::Buy } else { Side::Sell };
        let side = scene.knowledge.secret().map_or(by_chance, |(side, _)| side);
        let worth = scene.knowledge.informed_estimate();
        let limit = scene.protective_limit(now, side, worth, stream);
        let mut order = scene.draw_order(side, limit, stream);
        if shares > 0 {
            let done = shares.min(self.advance);
            self.advance -= done;
            if done == shares {
                return;
            }
            order.quantity = scene.quantity((shares - done) as f64, limit);
        }
        // The record proves that there was a partner, so one comes for what the book lacks.
        let lacking = order.quantity.0 as f64 - sight.offered(side, limit);
        let (phase, own) = (sight.phase(), side.opposite());
        let price = scene.limit(own, worth * libm::exp(sign(side) * scene.scales.half_spread));
        let price = if side.is_better(price, limit) { limit } else { price };
        let partner = (lacking > 0.0 && (phase == Phase::Continuous || phase.is_call()))
            .then(|| scene.order(own, lacking, price, &mut self.partners));
        match partner {
            Some(partner) if phase == Phase::Continuous => {
                let own = (partner.participant, partner.id);
                scene.outbox.send(now, Command::Enter(partner));
                scene.outbox.take(now, order);
                scene.outbox.cancel(now, own);
            }
            _ => partner.into_iter().chain([order]).for_each(|it| scene.outbox.take(now, it)),
        }
    }

    /// `is_extra` says that a simulated trader took liquidity without the record.
    pub fn count(&mut self, trade: &Trade, is_extra: bool) {
        let shares = trade.quantity.0;
        self.traded.0 += u128::from(shares);
        self.traded.1 += if trade.aggressor.is_none() { u128::from(shares) } else { 0 };
        self.advance += if is_extra { shares } else { 0 };
    }

    pub fn finish(&self, findings: &mut Findings) {
        let (recorded, (traded, in_auctions)) = (self.earlier.0 + self.today, self.traded);
        if recorded == 0.0 {
            return;
        }
        let ratio = traded as f64 / recorded;
        let text = format!(
            "The run traded {}, which is {:.0}% of the record's {}. Auctions had {} of them.",
            counted(traded, "share"),
            100.0 * ratio,
            grouped(recorded),
            grouped(in_auctions),
        );
        if NEAR.contains(&ratio) { &mut findings.notes } else { &mut findings.doubts }.push(text);
    }
}
