//! Where a participant's profit came from, and what it risked.

use parkett_engine::{
    Event, EventKind, Instrument, Money, Participant, Phase, Price, Replica, Side, Time, Trade,
};
use serde::Serialize;
use std::collections::VecDeque;
use std::time::Duration;

/// After how many seconds a fill is held against the market.
const HORIZONS: [u64; 4] = [1, 10, 60, 300];

/// What an instrument is worth between orders: the middle of the visible book in continuous
/// trading, and otherwise the last price.
#[derive(Clone)]
pub(crate) struct Mark {
    pub price: Price,
    last_price: Price,
    clock: Option<Time>,
    is_continuous: bool,
}

impl Mark {
    pub fn new(price: Price) -> Self {
        Self { price, last_price: price, clock: None, is_continuous: false }
    }

    /// `book` is the book before the event. While an order sweeps it, the mark stands still.
    #[inline]
    pub fn update(&mut self, event: &Event, book: &Replica) {
        let starts_order = matches!(event.kind, EventKind::Accepted(_) | EventKind::Amended { .. });
        if self.clock.replace(event.time) != Some(event.time) || starts_order {
            self.price = if self.is_continuous
                && let Some(bid) = book.best_visible(Side::Buy)
                && let Some(ask) = book.best_visible(Side::Sell)
            {
                Price::from_units(bid.units().midpoint(ask.units()))
            } else {
                self.last_price
            };
        }
        match event.kind {
            EventKind::PhaseChanged(phase) => self.is_continuous = phase == Phase::Continuous,
            EventKind::Traded(trade) => self.last_price = trade.price,
            _ => {}
        }
    }
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Attribution {
    /// Each fill's price against the mark before it. With the inventory result it is the profit.
    pub spread_earned: Money,
    /// The position times each move of the mark, up to the last price.
    pub inventory_result: Money,
    /// The deepest fall of the profit from its peak, trade by trade.
    pub drawdown: Money,
    /// Long or short.
    pub largest_position: u128,
    pub markouts: Vec<Markout>,
    pub fills: FillsByKind,
    /// What the warm-up left, and its gain up to the last price. With the fills' profits that is the profit.
    pub opening_position: i128,
    pub opening_position_result: Money,
}

/// How a fill came about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FillKind {
    /// The order was resting, and another met it.
    Passive,
    /// The order met one that was resting.
    Aggressive,
    /// It traded in an auction.
    Auction,
}

impl FillKind {
    pub(crate) fn of(trade: &Trade, side: Side) -> Self {
        match trade.passive.or(trade.aggressor.map(Side::opposite)) {
            Some(passive) if passive == side => Self::Passive,
            Some(_) => Self::Aggressive,
            None => Self::Auction,
        }
    }

    /// `passive`, `aggressive` or `auction`.
    pub fn name(self) -> &'static str {
        ["passive", "aggressive", "auction"][self as usize]
    }
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct FillsByKind {
    pub passive: Fills,
    pub aggressive: Fills,
    pub auction: Fills,
}

impl FillsByKind {
    pub fn all(&self) -> [(FillKind, &Fills); 3] {
        use FillKind::*;
        [(Passive, &self.passive), (Aggressive, &self.aggressive), (Auction, &self.auction)]
    }

    fn all_mut(&mut self) -> [&mut Fills; 3] {
        [&mut self.passive, &mut self.aggressive, &mut self.auction]
    }
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Fills {
    pub trades: u64,
    pub bought: u128,
    pub sold: u128,
    pub turnover: Money,
    /// Against the mark before each.
    pub spread_earned: Money,
    /// Against the last price of the run.
    pub profit: Money,
}

/// What the fills had earned against the mark, some time after each.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Markout {
    pub seconds: u64,
    pub total: Money,
    /// Of the turnover.
    pub basis_points: Option<f64>,
}

#[derive(Clone)]
pub(super) struct Attributor {
    participant: Participant,
    pub result: Attribution,
    position: i128,
    /// What the position was last valued at.
    valued_at: Price,
    /// Until the end, each kind's profit is as if the price were still this.
    opening_price: Price,
    peak: Money,
    turnover: Money,
    /// For each horizon: when a fill is due, its signed shares and its price.
    pending: [VecDeque<(Time, i128, Price)>; HORIZONS.len()],
}

fn gain(shares: i128, from: Price, to: Price) -> Money {
    Money::from_units(shares * i128::from(to.units() - from.units()))
}

impl Attributor {
    pub fn new(participant: Participant, position: i128, price: Price) -> Self {
        let markouts = HORIZONS
            .map(|seconds| Markout { seconds, total: Money::default(), basis_points: None })
            .into();
        let (peak, turnover, pending) = Default::default();
        Self {
            participant,
            result: Attribution {
                markouts,
                opening_position: position,
                largest_position: position.unsigned_abs(),
                ..Attribution::default()
            },
            opening_price: price,
            position,
            valued_at: price,
            peak,
            turnover,
            pending,
        }
    }

    /// `mark` has held until `now`, or for good without one.
    #[inline]
    pub fn pass_time(&mut self, now: Option<Time>, mark: Price) {
        // The longest horizon is the last to empty.
        if !self.pending[HORIZONS.len() - 1].is_empty() {
            self.settle(now, mark);
        }
    }

    #[inline(never)]
    fn settle(&mut self, now: Option<Time>, mark: Price) {
        for (pending, markout) in self.pending.iter_mut().zip(&mut self.result.markouts) {
            while let Some((_, shares, price)) =
                pending.pop_front_if(|(due, ..)| now.is_none_or(|now| *due < now))
            {
                markout.total += gain(shares, price, mark);
            }
        }
    }

    /// `profit` is the participant's after the trade, at its price.
    pub fn add_trade(&mut self, time: Time, trade: &Trade, mark: Price, profit: Money) {
        let mark = if trade.passive.is_some() { mark } else { trade.price };
        // A trade with itself changes nothing, and would only dilute the markouts.
        let is_with_another = trade.buy.participant != trade.sell.participant;
        for (side, sign) in [(Side::Buy, 1), (Side::Sell, -1)] {
            if trade.party(side).participant == self.participant && is_with_another {
                let shares = sign * i128::from(trade.quantity.0);
                self.revalue(mark);
                self.result.spread_earned += gain(shares, trade.price, mark);
                let fills = &mut *self.result.fills.all_mut()[FillKind::of(trade, side) as usize];
                fills.trades += 1;
                *(if sign > 0 { &mut fills.bought } else { &mut fills.sold }) +=
                    shares.unsigned_abs();
                fills.turnover += trade.price * trade.quantity;
                fills.spread_earned += gain(shares, trade.price, mark);
                fills.profit += gain(shares, trade.price, self.opening_price);
                (self.position, self.turnover) =
                    (self.position + shares, self.turnover + trade.price * trade.quantity);
                for (pending, seconds) in self.pending.iter_mut().zip(HORIZONS) {
                    pending.push_back((time + Duration::from_secs(seconds), shares, trade.price));
                }
            }
        }
        self.peak = self.peak.max(profit);
        self.result.drawdown = self.result.drawdown.max(self.peak - profit);
        self.result.largest_position =
            self.result.largest_position.max(self.position.unsigned_abs());
    }

    fn revalue(&mut self, mark: Price) {
        self.result.inventory_result +=
            gain(self.position, std::mem::replace(&mut self.valued_at, mark), mark);
    }

    pub fn finish(mut self, last_price: Price, instrument: &Instrument) -> Attribution {
        self.pass_time(None, last_price);
        self.revalue(last_price);
        for markout in self.result.markouts.iter_mut().filter(|_| self.turnover.units() > 0) {
            markout.basis_points =
                Some(1e4 * markout.total.units() as f64 / self.turnover.units() as f64);
        }
        let (mut result, moved) =
            (self.result, |shares| gain(shares, self.opening_price, last_price));
        result.opening_position_result = moved(result.opening_position);
        let mut amounts = vec![
            &mut result.spread_earned,
            &mut result.inventory_result,
            &mut result.opening_position_result,
        ];
        amounts.extend(result.markouts.iter_mut().map(|it| &mut it.total));
        for fills in result.fills.all_mut() {
            fills.profit += moved(fills.bought.cast_signed() - fills.sold.cast_signed());
            amounts.extend([&mut fills.turnover, &mut fills.spread_earned, &mut fills.profit]);
        }
        amounts.into_iter().for_each(|amount| *amount = instrument.in_money(*amount));
        result
    }
}
