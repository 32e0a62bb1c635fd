//! Informed traders: they know the fair value, and pick off quotes that have not kept up.

use super::outbox::Outbox;
use crate::base::Stream;
use crate::base::fraction;
use crate::strategy::Sight;
use parkett_engine::{Command, Conditions, Limit, Side, Time};

/// What a trade must earn them, as a share of the price.
const COST: f64 = 0.0001;
/// Their orders, in usual sizes.
const SIZE: f64 = 3.0;

#[derive(Clone)]
pub(super) struct Informed(pub Stream);

impl Informed {
    /// The fair value has just moved.
    pub fn act(&mut self, now: Time, fair_value: f64, sight: Sight<'_>, outbox: &mut Outbox) {
        let stream = &mut self.0;
        let is_watching = stream.chance(fraction(outbox.flow.informed));
        let (mut order, arrival) =
            (outbox.draw_order(Side::Buy, SIZE, stream), outbox.arrival(now, stream));
        let bargain = |side: Side| {
            let (limit, (best, _)) =
                (outbox.limit(side, fair_value, COST), sight.depth(side.opposite()).next()?);
            (!side.is_better(best, limit)).then_some((side, limit))
        };
        if is_watching && let Some((side, limit)) = Side::BOTH.into_iter().find_map(bargain) {
            (order.side, order.limit, order.conditions) = (side, Limit::At(limit), Conditions::IOC);
            outbox.send(arrival, Command::Enter(order));
        }
    }
}
