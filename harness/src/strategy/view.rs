//! What the feed tells a sponsor about the market and about its own standing.

use super::sight::Sight;
use crate::score::{Duties, Scorer};
use parkett_engine::{Indication, Limit, Phase, Price, Quantity, Replica, Side};
use std::time::Duration;

/// How many levels of each side the feed carries.
const LEVELS: usize = 5;

/// How a sponsor stands this month, as of the last update.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Score {
    /// Whether it has the mandate today (S18).
    pub holds_mandate: bool,
    /// Whether it is being measured, which an exemption suspends (S12).
    pub is_measured: bool,
    /// Whether its quote is valid (S6).
    pub is_valid: bool,
    /// The effective trading time so far (S7).
    pub effective_time: Duration,
    /// The part of it without a valid quote.
    pub absence: Duration,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Depth {
    levels: [(Price, Quantity); LEVELS],
    count: usize,
}

impl Depth {
    /// Without the sponsor's own orders.
    fn of_others(sight: Sight<'_>, own: &Replica, side: Side) -> Self {
        let mut depth = Self { levels: [(Price::from_units(0), Quantity::ZERO); LEVELS], count: 0 };
        let mut own = own
            .queue(side)
            .filter_map(|live| Some((live.order.limit.price()?, sight.shown(live))))
            .peekable();
        for (price, mut quantity) in sight.depth(side) {
            while let Some((at, visible)) = own.next_if(|(at, _)| !side.is_better(price, *at)) {
                quantity -= if at == price { visible } else { Quantity::ZERO };
            }
            depth.levels[depth.count] = (price, quantity);
            depth.count += usize::from(!quantity.is_zero());
            if depth.count == LEVELS {
                return depth;
            }
        }
        depth.levels[depth.count] = (Price::from_units(0), Quantity::ZERO);
        depth
    }

    pub fn as_slice(&self) -> &[(Price, Quantity)] {
        &self.levels[..self.count]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct View {
    pub phase: Phase,
    pub last_price: Price,
    pub indication: Option<Indication>,
    pub depth: [Depth; 2],
    /// In a closed call: the best limit of each side, unless it is the sponsor's own.
    pub best_limits: [Option<Price>; 2],
    pub duties: Duties,
    pub score: Score,
}

impl View {
    pub fn new(sight: Sight<'_>, own: &Replica, scorer: &Scorer) -> Self {
        let (effective_time, absence) = scorer.month_so_far();
        Self {
            phase: sight.phase(),
            last_price: sight.last_price(),
            indication: sight.indication(),
            depth: Side::BOTH.map(|side| Depth::of_others(sight, own, side)),
            best_limits: Side::BOTH.map(|side| {
                let own = || {
                    own.queue(side)
                        .filter(|it| !it.visible.is_zero())
                        .find_map(|it| it.order.limit.price())
                };
                sight.best_limit(side).filter(|best| own() != Some(*best))
            }),
            duties: scorer.duties(),
            score: Score {
                holds_mandate: scorer.holds_mandate(),
                is_measured: scorer.is_measured(),
                is_valid: scorer.is_quoting_validly(),
                effective_time,
                absence,
            },
        }
    }

    /// Returns whether the side has changed.
    pub fn renew_depth(&mut self, side: Side, sight: Sight<'_>, own: &Replica) -> bool {
        let depth = Depth::of_others(sight, own, side);
        std::mem::replace(&mut self.depth[side as usize], depth) != depth
    }

    /// Whether an order at this limit stands behind all that the view has room for.
    pub fn is_out_of_sight(&self, side: Side, limit: Limit) -> bool {
        let worst = self.depth[side as usize].as_slice().get(LEVELS - 1);
        worst.zip(limit.price()).is_some_and(|((worst, _), price)| side.is_better(*worst, price))
    }

    /// The mere passing of time is no news. Were it sent, it would give away hidden orders.
    pub fn is_news_after(&self, earlier: &Self) -> bool {
        let Score { effective_time, absence, .. } = earlier.score;
        Self { score: Score { effective_time, absence, ..self.score }, ..*self } != *earlier
    }
}
