//! A3, A9: demand and supply by price.

use super::Plateau;
use super::steps::{Change, Steps};
use crate::ticks::Tick;
use crate::{Candidates, Order, Price, Quantity, Side, Ticks};
use smallvec::SmallVec;
use std::ops::RangeInclusive;

#[derive(Clone, Debug)]
pub(crate) struct Curves {
    ticks: Ticks,
    candidates: Candidates,
    all: Steps,
    /// The market orders alone, for A10.
    market: Steps,
}

impl Curves {
    pub fn new(ticks: Ticks, candidates: Candidates) -> Self {
        Self { ticks, candidates, all: Steps::new(candidates), market: Steps::new(candidates) }
    }

    pub fn candidates(&self) -> Candidates {
        self.candidates
    }

    #[cold]
    pub fn add(&mut self, order: &Order) {
        self.change(order, order.quantity.0.cast_signed(), 1);
    }

    #[cold]
    pub fn remove(&mut self, order: &Order) {
        self.change(order, -order.quantity.0.cast_signed(), -1);
    }

    #[cold]
    pub fn reduce(&mut self, order: &Order, by: Quantity) {
        self.change(order, -by.0.cast_signed(), 0);
    }

    /// A4: the candidates with the most volume, and of those the least surplus, lowest first.
    pub fn most_executable(&self) -> SmallVec<[Plateau; 4]> {
        self.search(1..=self.ticks.last())
    }

    /// Q8: the same, of the ticks strictly between two.
    pub fn most_executable_between(&self, low: Price, high: Price) -> SmallVec<[Plateau; 4]> {
        self.search(self.ticks.floor(low) + 1..=self.ticks.floor(high) - 1)
    }

    fn search(&self, ticks: RangeInclusive<Tick>) -> SmallVec<[Plateau; 4]> {
        let plateaus = self.all.most_executable(ticks).into_iter();
        plateaus
            .map(|(ticks, [demand, supply])| Plateau {
                low: self.ticks.price(*ticks.start()),
                high: self.ticks.price(*ticks.end()),
                demand: Quantity(demand.unsigned_abs()),
                supply: Quantity(supply.unsigned_abs()),
            })
            .collect()
    }

    /// Demand and supply at `price`, which may be off the grid.
    pub fn at(&self, price: Price) -> Plateau {
        let [demand, supply] = Side::BOTH.map(|side| self.quantity(&self.all, side, price));
        Plateau { low: price, high: price, demand, supply }
    }

    /// The quantity of `side`'s market orders that count at `price`.
    pub fn market_quantity(&self, side: Side, price: Price) -> Quantity {
        self.quantity(&self.market, side, price)
    }

    /// Between two ticks, an order counts if it does on both. Strikes come with market orders
    /// alone there (A7), and limits without strikes (Q5), so that is the smaller of the two sums.
    fn quantity(&self, steps: &Steps, side: Side, price: Price) -> Quantity {
        let [below, above] = [self.ticks.floor(price), self.ticks.ceiling(price)];
        Quantity(steps.at(below)[side as usize].min(steps.at(above)[side as usize]).unsigned_abs())
    }

    /// An order counts on one run of ticks: a buy from its strike up to its limit, a sell from its
    /// limit up to its strike.
    fn change(&mut self, order: &Order, quantity: i64, orders: i32) {
        let tick = |price: Price| self.ticks.floor(price);
        let (limit, strike) = (order.limit.price().map(tick), order.terms().strike.map(tick));
        let (from, to) = if order.side == Side::Buy { (strike, limit) } else { (limit, strike) };
        let mut amounts = [0, 0];
        if from.zip(to).is_none_or(|(from, to)| from <= to) {
            amounts[order.side as usize] = quantity;
        }
        let count_on = |steps: &mut Steps, limits: i32| {
            steps.change(from, Change { amounts, limits });
            if let Some(to) = to.filter(|&to: &Tick| to < self.ticks.last()) {
                steps.change(Some(to + 1), Change { amounts: amounts.map(|n| -n), limits: 0 });
            }
        };
        // A sell's limit is where its run starts, so one change counts both.
        let starts_at_limit = limit.is_some() && order.side == Side::Sell;
        count_on(&mut self.all, if starts_at_limit { orders } else { 0 });
        match limit {
            Some(_) if starts_at_limit => {}
            Some(_) => self.all.change(limit, Change { amounts: [0, 0], limits: orders }),
            None => count_on(&mut self.market, 0),
        }
    }
}
