//! Value traders: they answer a price beyond the public estimate, in the book or in a call.

use super::knowledge::sign;
use super::scene::Scene;
use crate::base::{Stream, to_float};
use crate::strategy::Sight;
use parkett_engine::{Command, Conditions, Indication, OrderId, Participant, Price, Side, Time};
use std::time::Duration;

/// Their least order, in usual sizes.
const LEAST_SIZE: f64 = 2.0;
/// Even without any delay they let the clock move on.
const LEAST_PAUSE: Duration = Duration::from_millis(1);
/// Each doubles the one before, so these reach beyond the largest order.
const MOST_RUNGS: usize = 48;

#[derive(Clone)]
pub(super) struct ValueTraders {
    stream: Stream,
    /// What a trade in the book must earn them, as a share of the price.
    margin: f64,
    pub next: Option<Time>,
    /// Their orders on each side of the running call, and the estimate that those are priced off.
    ladders: [Vec<(Participant, OrderId)>; 2],
    basis: f64,
}

/// An order that they would send.
struct Offer {
    side: Side,
    shares: f64,
    limit: Price,
}

impl ValueTraders {
    pub fn new(margin: f64, stream: Stream) -> Self {
        Self { stream, margin, next: None, ladders: Default::default(), basis: 0.0 }
    }

    /// The book or the estimate has changed.
    #[inline]
    pub fn watch(&mut self, now: Time, sight: Sight<'_>, scene: &mut Scene) {
        if self.ladders.iter().any(|it| !it.is_empty()) {
            let drift = (scene.knowledge.estimate() / self.basis - 1.0).abs();
            if drift > scene.scales.half_spread || sight.indication().is_none() {
                let arrival = now + scene.scales.reaction();
                let rungs = self.ladders.iter_mut().flat_map(|it| it.drain(..));
                rungs.for_each(|rung| scene.outbox.cancel(arrival, rung));
            }
        }
        if self.next.is_none() && self.offer(sight, scene).is_some() {
            self.next = Some(scene.arrival(now, &mut self.stream).max(now + LEAST_PAUSE));
        }
    }

    /// The fastest of them are there first for what the noise traders leave.
    pub fn hurry(&mut self, now: Time, scene: &Scene) {
        self.next = Some(now + scene.scales.reaction());
    }

    pub fn act(&mut self, now: Time, sight: Sight<'_>, scene: &mut Scene) {
        self.next = None;
        let Some(Offer { side, shares, limit }) = self.offer(sight, scene) else { return };
        let mut order = scene.order(side, shares, limit, &mut self.stream);
        if sight.indication().is_some() {
            if self.ladders.iter().all(Vec::is_empty) {
                self.basis = scene.knowledge.estimate();
            }
            self.ladders[side as usize].push((order.participant, order.id));
            scene.outbox.take(now, order);
        } else {
            order.conditions = Conditions::IOC;
            scene.outbox.send(now, Command::Enter(order));
        }
    }

    #[inline(always)]
    fn offer(&self, sight: Sight<'_>, scene: &Scene) -> Option<Offer> {
        match sight.indication() {
            Some(indication) => {
                Side::BOTH.into_iter().find_map(|it| self.rung(it, indication, scene))
            }
            None => match bargain(Side::Buy, self.margin, sight, scene) {
                None => bargain(Side::Sell, self.margin, sight, scene),
                found => found,
            },
        }
    }

    /// In a call they lay out the pressure's curve, one order after another, as far as it is needed.
    /// Each earns against the estimate, so an order that is only for show gains nothing from them.
    #[inline(never)]
    fn rung(&self, side: Side, indication: Indication, scene: &Scene) -> Option<Offer> {
        let (price, surplus) = match indication {
            Indication::Crossed(it) => {
                (it.price, if it.surplus_side == Some(side.opposite()) { it.surplus.0 } else { 0 })
            }
            Indication::Apart { bid, ask } => (if side == Side::Buy { ask } else { bid }?, 0),
        };
        let place = Some(self.ladders[side as usize].len()).filter(|it| *it < MOST_RUNGS)?;
        let least = LEAST_SIZE * scene.scales.flow.order_size.0 as f64;
        let shares = least * (1_u64 << place) as f64;
        // The middle of this order, after all before it.
        let concession =
            scene.knowledge.pressure.factor_after(-sign(side) * (1.5 * shares - least));
        let margin = libm::exp(-sign(side) * scene.scales.half_spread);
        let limit = scene.limit(side, scene.knowledge.estimate() * concession * margin);
        (!side.is_better(price, limit) || surplus as f64 > shares).then_some(Offer {
            side,
            shares,
            limit,
        })
    }
}

/// What the book offers beyond the estimate, as far as the pressure lets them take it.
#[inline(always)]
fn bargain(side: Side, margin: f64, sight: Sight<'_>, scene: &Scene) -> Option<Offer> {
    let (estimate, mut offer) = (scene.knowledge.estimate(), None::<Offer>);
    for (limit, shown) in sight.depth(side.opposite()) {
        let (premium, taken) =
            (to_float(limit) / estimate, offer.as_ref().map_or(0.0, |it| it.shares));
        if sign(side) * (1.0 - premium) <= margin {
            break;
        }
        std::hint::cold_path();
        let least = LEAST_SIZE * scene.scales.flow.order_size.0 as f64;
        let wanted = scene.knowledge.pressure.shares_for(premium).max(least);
        if wanted <= taken {
            break;
        }
        offer = Some(Offer { side, shares: wanted.min(taken + shown.0 as f64), limit });
    }
    // An iceberg has more than it shows.
    offer.map(|it| Offer { shares: it.shares.max(scene.scales.flow.order_size.0 as f64), ..it })
}
