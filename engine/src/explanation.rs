//! Why an auction has its price. It is asked of the code that finds the price, and is no part of the
//! stable interface.

use crate::book::Plateau;
use crate::floor::Floor;
use crate::stuttgart::Stuttgart;
use crate::xetra::Xetra;
use crate::{Clearing, Date, Frame, Instrument, Order, Price, Rules, Side};
use smallvec::SmallVec;
use std::collections::BTreeSet;

/// What chose among the candidates with the most volume and the least surplus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ground {
    /// A4, Q5
    NoVolume,
    /// A7
    MarketOrdersOnly,
    /// A5, Q9: all have their surplus on this side.
    SurplusSide(Side),
    /// A5: and no limit ends it.
    OpenEnd(Side),
    /// A6, Q9: the highest with a buy surplus, and the lowest with a sell surplus.
    BothSurpluses([Price; 2]),
    /// A6, Q9
    NoSurplus,
}

/// A price, and how it came about.
pub(crate) struct Decision {
    pub clearing: Option<Clearing>,
    pub ground: Ground,
    /// A4, Q8: those with the most volume and the least surplus.
    pub best: SmallVec<[Plateau; 4]>,
}

/// What became of a candidate, from the first way to drop out to the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fate {
    /// Others trade more, or nothing trades.
    LessVolume,
    /// Others leave less over.
    MoreSurplus,
    /// Another with a surplus on this side lies further that way.
    Outbid(Side),
    /// Another is nearer to the reference price.
    Farther,
    /// Another is as near, and wins the tie.
    EquallyNear,
    /// It is the price.
    Chosen,
}

/// One candidate, or a run of ticks that fare alike.
#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    /// Its ends. None is the end of the grid.
    pub range: [Option<Price>; 2],
    /// What buyers would take. In Stuttgart both sums include the QLP's part.
    pub demand: u64,
    /// What sellers would give.
    pub supply: u64,
    /// What became of it.
    pub fate: Fate,
}

/// An auction, step by step.
#[derive(Clone, Debug)]
pub struct Explanation {
    /// Its result.
    pub clearing: Option<Clearing>,
    /// Its last step.
    pub ground: Ground,
    /// Highest first.
    pub candidates: Vec<Candidate>,
}

/// Whether `order` takes part in an auction at `price`.
pub fn is_executable(order: &Order, price: Price) -> bool {
    order.accepts(price) && !order.misses_strike(price)
}

impl Explanation {
    /// The auction of `orders`, after the last price `reference`. Stuttgart needs its frame.
    pub fn of<'a>(
        instrument: &Instrument,
        rules: &Rules,
        reference: Price,
        orders: impl Iterator<Item = &'a Order>,
        frame: Option<&Frame>,
    ) -> Option<Self> {
        let instrument = Instrument { reference_price: reference, ..instrument.clone() };
        let day = Date::new(2000, 1, 3)?;
        Some(match rules {
            Rules::Xetra(rules) => {
                Xetra::open(instrument, rules.clone(), day, 0).holding(orders, day).explain()
            }
            Rules::Stuttgart(rules) => {
                Stuttgart::open(instrument, rules.clone(), day).holding(orders, day).explain(frame?)
            }
        })
    }
}

impl<M> Floor<M> {
    fn holding<'a>(mut self, orders: impl Iterator<Item = &'a Order>, day: Date) -> Self {
        for order in orders {
            let entry = self.stamp(order.clone(), day);
            self.book.insert(entry);
        }
        self
    }

    /// The candidates are the limits, or else all ticks `within` two.
    pub(crate) fn tabulate(
        &self,
        decision: &Decision,
        within: Option<[Price; 2]>,
        at: impl Fn(Price) -> Plateau,
    ) -> Explanation {
        let orders = self.book.select(|_| true).into_iter().map(|slot| &self.book[slot].order);
        let steps = orders.flat_map(|it| [it.limit.price(), within.and(it.terms().strike)]);
        let mut prices: BTreeSet<Price> = steps.flatten().collect();
        prices.extend(decision.clearing.map(|clearing| clearing.price));
        if let Ground::BothSurpluses(finalists) = decision.ground {
            prices.extend(finalists);
        }
        let ticks = &self.instrument.ticks;
        let ends = [ticks.price(1), ticks.price(ticks.last())];
        let mut runs: Vec<[Price; 2]> = Vec::new();
        if let Some([low, high]) = within {
            prices.extend([low, high].into_iter().filter(|price| !ends.contains(price)));
            prices.retain(|price| (low..=high).contains(price));
            let mut next = ticks.floor(low);
            for above in
                prices.iter().map(|price| ticks.ceiling(*price)).chain([ticks.floor(high) + 1])
            {
                runs.extend((next < above).then(|| [next, above - 1].map(|it| ticks.price(it))));
                next = above + 1;
            }
            runs.retain(|run| {
                run[0] != ends[0] && run[1] != ends[1] || !at(run[0]).volume().is_zero()
            });
        }
        runs.extend(prices.into_iter().map(|price| [price, price]));
        runs.sort_unstable();
        let candidate = |[low, high]: [Price; 2]| {
            let run = Plateau { high, ..at(low) };
            let bound = |price: Price, end: Price| (price != end || low == high).then_some(price);
            Candidate {
                range: [bound(low, ends[0]), bound(high, ends[1])],
                demand: run.demand.0,
                supply: run.supply.0,
                fate: decision.fate(&run, self.reference_price),
            }
        };
        let candidates = runs.into_iter().rev().map(candidate).collect();
        Explanation { clearing: decision.clearing, ground: decision.ground, candidates }
    }
}

impl Decision {
    fn fate(&self, run: &Plateau, reference: Price) -> Fate {
        let Some(Clearing { price, volume, .. }) = self.clearing else { return Fate::LessVolume };
        let distance = |price: Price| price.units().abs_diff(reference.units());
        let side = if run.demand > run.supply { Side::Buy } else { Side::Sell };
        match self.ground {
            _ if run.low == price => Fate::Chosen,
            _ if run.volume() < volume || volume.is_zero() => Fate::LessVolume,
            _ if !self.best.iter().any(|it| (it.low..=it.high).contains(&run.low)) => {
                Fate::MoreSurplus
            }
            Ground::SurplusSide(side) => Fate::Outbid(side),
            Ground::BothSurpluses(finalists) if !finalists.contains(&run.low) => Fate::Outbid(side),
            _ if distance(reference.clamp(run.low, run.high)) == distance(price) => {
                Fate::EquallyNear
            }
            _ => Fate::Farther,
        }
    }
}
