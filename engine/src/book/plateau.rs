//! Candidates of an auction, and the tie-breaks that both venues use.

use crate::{Clearing, Price, Quantity, Side, Ticks};
use std::cmp::{Ordering, Reverse};

/// Neighbouring candidates with the same demand and supply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Plateau {
    pub low: Price,
    pub high: Price,
    pub demand: Quantity,
    pub supply: Quantity,
}

impl Plateau {
    /// A3: the smaller of demand and supply.
    pub fn volume(&self) -> Quantity {
        self.demand.min(self.supply)
    }

    /// A3: their difference.
    pub fn surplus(&self) -> Quantity {
        Quantity(self.demand.0.abs_diff(self.supply.0))
    }

    fn surplus_side(&self) -> Option<Side> {
        match self.demand.cmp(&self.supply) {
            Ordering::Greater => Some(Side::Buy),
            Ordering::Less => Some(Side::Sell),
            Ordering::Equal => None,
        }
    }

    pub fn clearing_at(&self, price: Price) -> Clearing {
        let (volume, surplus, surplus_side) = (self.volume(), self.surplus(), self.surplus_side());
        Clearing { price, volume, surplus, surplus_side, suffix: None }
    }

    /// The highest candidate with a buy surplus and the lowest with a sell surplus, of plateaus
    /// that come lowest first.
    pub fn ends_of_surplus(candidates: &[Self]) -> (Option<Clearing>, Option<Clearing>) {
        let with_surplus =
            |side: Side| candidates.iter().filter(move |it| it.surplus_side() == Some(side));
        (
            with_surplus(Side::Buy).next_back().map(|it| it.clearing_at(it.high)),
            with_surplus(Side::Sell).next().map(|it| it.clearing_at(it.low)),
        )
    }

    /// The candidate nearest to `target`, which may be off the grid.
    pub fn nearest(candidates: &[Self], target: Price, ticks: &Ticks) -> Option<Clearing> {
        let beside = [ticks.round_down(target), ticks.round_up(target)];
        let within = |it: &Self| beside.map(|price| it.clearing_at(price.clamp(it.low, it.high)));
        nearest(candidates.iter().flat_map(within), target)
    }
}

/// The nearest, and the higher of two equally near.
pub(crate) fn nearest(
    candidates: impl IntoIterator<Item = Clearing>,
    target: Price,
) -> Option<Clearing> {
    candidates
        .into_iter()
        .min_by_key(|it| (it.price.units().abs_diff(target.units()), Reverse(it.price)))
}
