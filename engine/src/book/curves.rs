//! A3, A9: demand and supply by price.

use super::steps::{Change, Steps};
use crate::ticks::Tick;
use crate::{Candidates, Order, Price, Quantity, Side, Ticks};
use smallvec::SmallVec;

/// Neighbouring candidates with the same demand and supply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Plateau {
    pub low: Price,
    pub high: Price,
    pub demand: Quantity,
    pub supply: Quantity,
}

#[derive(Clone, Debug)]
pub(crate) struct Curves {
    ticks: Ticks,
    candidates: Candidates,
    all: Steps,
    /// The market orders alone, for A7 and A10.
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
        let plateaus = self.all.most_executable(self.ticks.last()).into_iter();
        plateaus
            .map(|(ticks, [demand, supply])| Plateau {
                low: self.ticks.price(*ticks.start()),
                high: self.ticks.price(*ticks.end()),
                demand: Quantity(demand.unsigned_abs()),
                supply: Quantity(supply.unsigned_abs()),
            })
            .collect()
    }

    /// The quantity of `side`'s market orders that count at `price`, which may be off the grid.
    pub fn market_quantity(&self, side: Side, price: Price) -> Quantity {
        let tick = match side {
            Side::Buy => self.ticks.floor(price),
            Side::Sell => self.ticks.ceiling(price),
        };
        Quantity(self.market.at(tick)[side as usize].unsigned_abs())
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
        let count_on = |steps: &mut Steps| {
            steps.change(from, Change { amounts, limits: 0 });
            if let Some(to) = to.filter(|&to: &Tick| to < self.ticks.last()) {
                steps.change(Some(to + 1), Change { amounts: amounts.map(|n| -n), limits: 0 });
            }
        };
        count_on(&mut self.all);
        match limit {
            Some(_) => self.all.change(limit, Change { amounts: [0, 0], limits: orders }),
            None => count_on(&mut self.market),
        }
    }
}
