//! Informed traders: they know the true value, and trade on what the public has yet to learn.

use super::knowledge::sign;
use super::scales::COST;
use super::scene::Scene;
use super::tempo::Arrivals;
use crate::base::Stream;
use crate::strategy::Sight;
use parkett_engine::{Price, Side, Time};

/// A secret that is too large to keep: they take what is offered, and then it is out.
#[derive(Clone, Copy)]
pub(super) enum Leak {
    Raid,
    Disclosure,
}

#[derive(Clone)]
pub(super) struct Informed {
    pub times: Arrivals,
    stream: Stream,
    pub leak: Option<(Time, Leak)>,
}

impl Informed {
    pub fn new(times: Arrivals, stream: Stream) -> Self {
        Self { times, stream, leak: None }
    }

    /// They hide among the others, with orders of the same sizes.
    pub fn look(&mut self, now: Time, scene: &mut Scene) {
        self.times.draw_after(now, &scene.tempo);
        let Some((side, gain)) = scene.knowledge.secret().filter(|(_, gain)| *gain > COST) else {
            return;
        };
        let order = scene.draw_order(side, limit(side, scene), &mut self.stream);
        let minute = scene.tempo.at(now);
        // With less to gain it reaches only an unusually narrow quote, and nobody takes notice.
        if gain > scene.scales.half_spread * minute.unrest {
            scene.knowledge.learn_from(&order, 0.0, &scene.scales, minute);
        }
        scene.outbox.take(now, order);
    }

    /// Starts a leak if they could gain more than `least`.
    pub fn mind_secret(&mut self, now: Time, least: f64, scene: &Scene) {
        if self.leak.is_none() && scene.knowledge.secret().is_some_and(|(_, gain)| gain > least) {
            self.leak = Some((scene.arrival(now, &mut self.stream), Leak::Raid));
        }
    }

    pub fn raid(&mut self, now: Time, sight: Sight<'_>, scene: &mut Scene) {
        // Were it out any later, whoever saw the raid could join in.
        self.leak = Some((now, Leak::Disclosure));
        let Some((side, gain)) = scene.knowledge.secret() else { return };
        let limit = limit(side, scene);
        let most = scene.knowledge.pressure.shares_for(libm::exp(sign(side) * gain));
        let shares = sight.offered(side, limit).min(most) + scene.scales.flow.order_size.0 as f64;
        let order = scene.order(side, shares, limit, &mut self.stream);
        scene.outbox.take(now, order);
    }
}

fn limit(side: Side, scene: &Scene) -> Price {
    scene.limit(side, scene.knowledge.informed_estimate() * (1.0 - sign(side) * COST))
}
