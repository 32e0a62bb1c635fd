//! The noise traders' limit orders, which their owners withdraw when the estimate has passed them.

use super::knowledge::sign;
use super::scales::COST;
use super::scene::Scene;
use crate::base::to_price;
use parkett_engine::{OrderId, Participant, Price, Side, Time, Venue};
use std::collections::BinaryHeap;

/// So many are kept without a look at which of them are still live.
const FEW: usize = 256;

#[derive(Clone, Default)]
pub(super) struct Resting {
    /// For each side, with the most eager limit on top.
    orders: [BinaryHeap<(i64, OrderId, Participant)>; 2],
    kept_by_last_sweep: usize,
    /// As of the last look.
    estimate: f64,
}

fn eagerness(side: Side, limit: Price) -> i64 {
    if side == Side::Buy { limit.units() } else { -limit.units() }
}

impl Resting {
    pub fn add(&mut self, side: Side, limit: Price, (owner, id): (Participant, OrderId)) {
        self.orders[side as usize].push((eagerness(side, limit), id, owner));
    }

    /// Cancels those that the estimate has passed, unless it has moved by less than `slack`, as a
    /// share of the price. Returns whether any is left to be picked off.
    pub fn withdraw(&mut self, now: Time, slack: f64, scene: &mut Scene) -> bool {
        let (estimate, mut is_any_left) = (scene.knowledge.estimate(), false);
        let before = std::mem::replace(&mut self.estimate, estimate);
        let mut withdraw = |side: Side| {
            let passed = eagerness(side, to_price(estimate * (1.0 + sign(side) * slack.min(COST))));
            let orders = &mut self.orders[side as usize];
            while let Some(&(_, id, owner)) = orders.peek().filter(|it| it.0 > passed) {
                std::hint::cold_path();
                orders.pop();
                let is_noticed = (before / estimate - 1.0).abs() >= slack;
                if is_noticed {
                    scene.outbox.cancel(now + scene.scales.reaction(), (owner, id));
                }
                is_any_left = !is_noticed;
            }
        };
        withdraw(Side::Buy);
        withdraw(Side::Sell);
        is_any_left
    }

    /// Forgets those that have gone, so that memory follows the book. None may be under way.
    pub fn sweep(&mut self, venue: &Venue) {
        let count = |orders: &[BinaryHeap<_>; 2]| orders[0].len() + orders[1].len();
        if count(&self.orders) > FEW.max(2 * self.kept_by_last_sweep) {
            self.orders.iter_mut().for_each(|it| it.retain(|(_, id, _)| venue.find(*id).is_some()));
            self.kept_by_last_sweep = count(&self.orders);
        }
    }
}
